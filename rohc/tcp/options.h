/* SPDX-License-Identifier: GPL-2.0 */
/* Defines how TCP options are held as a compressed list (RFC 6846, section 6.3). */
#ifndef _ROHC_TCP_OPTIONS_H
#define _ROHC_TCP_OPTIONS_H

#include <hc/bytes.h>

#include "../core/compat.h"
#include "../field/lsb.h"

#define OPTIONS_MAX_LEN	40

/* These are the indexes of the item table (section 6.3.4). */
enum tcp_index {
	ITEM_NOP,
	ITEM_EOL,
	ITEM_MSS,
	ITEM_WSCALE,
	ITEM_TS,
	ITEM_SACK_PERMITTED,
	ITEM_SACK,
	ITEM_GENERIC,
	ITEM_COUNT = 16,
};

#define ITEM_GENERIC_COUNT	(ITEM_COUNT - ITEM_GENERIC)

/* Each index stands for an option kind, with its length if that never varies. */
static const struct {
	u8 kind;
	u8 len;
} tcp_item_option[ITEM_GENERIC] __maybe_unused = {
	[ITEM_NOP]		= { 1, 1 },
	[ITEM_EOL]		= { 0 },
	[ITEM_MSS]		= { 2, 4 },
	[ITEM_WSCALE]		= { 3, 3 },
	[ITEM_TS]		= { 8, 10 },
	[ITEM_SACK_PERMITTED]	= { 4, 2 },
	[ITEM_SACK]		= { 5 },
};

/* An option's contents follow its kind and its length. */
#define OPTION_DATA	2
#define SACK_BLOCK_LEN	8
#define SACK_MAX_BLOCKS	4

/* These are the bits of a list's first octet and of its XIs (section 6.3.3). */
#define LIST_PS		0x10
#define LIST_COUNT	0x0f
#define XI4_PRESENT	0x08
#define XI8_PRESENT	0x80

/* option_static is the top bit of the length octet of a generic list item. */
#define GENERIC_STATIC	0x80
#define GENERIC_STABLE	0xff
#define GENERIC_FULL	0x00
#define SACK_UNCHANGED	0x00

/*
 * A list is held in a u64, so that two lists compare in one step. The low four
 * bits are the count, and each further four are an index.
 */
#define LIST_MAX	15
#define LIST_NOP_NOP_TS	(3 | ITEM_NOP << 4 | ITEM_NOP << 8 | ITEM_TS << 12)
/*
 * Nearly every segment has the options NOP, NOP, timestamps, so they get a fast
 * path.
 */
#define NOP_NOP_TS_WORD	0x0101080a
#define NOP_NOP_TS_LEN	12
/* These are the first octet and the XIs of that list when all items are present. */
#define NOP_NOP_TS_LISTED 0x0388c0

static inline unsigned int tcp_list_count(u64 list)
{
	return list & 0xf;
}

static inline enum tcp_index tcp_list_index(u64 list, unsigned int i)
{
	return list >> 4 * (i + 1) & 0xf;
}

static inline u64 tcp_list_append(u64 list, enum tcp_index index)
{
	return (list | (u64)index << 4 * (tcp_list_count(list) + 1)) + 1;
}

/* Returns the indexes in @list as a mask. */
static inline u16 tcp_list_items(u64 list)
{
	unsigned int i;
	u16 items = 0;

	for (i = 0; i < tcp_list_count(list); i++)
		items |= BIT(tcp_list_index(list, i));
	return items;
}

/* Returns the length of a valid option that starts @left octets from the end. */
static inline unsigned int tcp_option_len(enum tcp_index index, const u8 *option,
					  unsigned int left)
{
	if (index == ITEM_EOL)
		return left;
	return index == ITEM_NOP ? 1 : option[1];
}

/**
 * struct tcp_varint - one form of a number whose prefix tells its length
 * @prefix: the discriminator
 * @prefix_bits: the width of the discriminator
 * @len: the length in octets, with the discriminator
 * @p: the offset of the interpretation interval
 */
struct tcp_varint {
	u8 prefix;
	u8 prefix_bits;
	u8 len;
	s32 p;
};

static const struct tcp_varint tcp_ts_lsb[] __maybe_unused = {
	{ 0b0, 1, 1, -1 },
	{ 0b10, 2, 2, -1 },
	{ 0b110, 3, 3, 0x40000 },
	{ 0b111, 3, 4, 0x4000000 },
};

/*
 * These are the forms of sack_pure_lsb. A larger offset is sent as
 * SACK_FULL_OFFSET and all 32 bits.
 */
static const struct tcp_varint tcp_sack_lsb[] __maybe_unused = {
	{ 0b0, 1, 2 },
	{ 0b10, 2, 3 },
	{ 0b110, 3, 4 },
};

#define SACK_FULL_OFFSET	0xff

/* These are the forms of RFC 4996's sack_var_length_enc, which has no longer one. */
static const struct tcp_varint tcp_sack_rfc4996[] __maybe_unused = {
	{ 0b0, 1, 2, -1 },
	{ 0b10, 2, 3, -1 },
	{ 0b11, 2, 4, -1 },
};

#define SACK_RFC4996_MAX_OFFSET	(BIT(30) - 1)

/*
 * The functions that handle a form or a timestamp are always inlined, so that
 * the forms become constants. Nearly every packet has two timestamps.
 */
static __always_inline unsigned int tcp_varint_bits(const struct tcp_varint *form)
{
	return 8 * form->len - form->prefix_bits;
}

/**
 * struct tcp_options - the options of the packet that is being compressed
 * @compat: the departures from the RFCs that the peer is allowed
 * @data: the options in the packet
 * @len: their length in octets
 * @list: their indexes
 * @ack: the acknowledgment number, which the first SACK block is relative to
 * @present: a bit for each index in the list
 * @changed: a bit for each index whose option differs from the last packet's
 * @replaced: a bit for each of those that is new, or has another kind or length
 * @as_item: a bit for each index that is sent as a list item
 * @stable: a bit for each index whose option is the same in all references
 * @ts: TSval and TSecr
 * @ts_span: how far each of the two lies from its references
 */
struct tcp_options {
	const struct rohc_compat *compat;
	const u8 *data;
	unsigned int len;
	u64 list;
	u32 ack;
	u16 present;
	u16 changed;
	u16 replaced;
	u16 as_item;
	u16 stable;
	u32 ts[2];
	struct rohc_span ts_span[2];
};

/* options_comp.c */
bool tcp_options_parse(const struct rohc_compat *compat, const u8 *data, unsigned int len,
		       u32 ack, u64 *list);
void tcp_options_compare(struct tcp_options *opts, u64 last_list,
			 const u8 *last, unsigned int last_len);
bool tcp_ts_fits(const struct tcp_options *opts);
void tcp_options_put_list(struct hc_writer *w, const struct tcp_options *opts);
void tcp_options_put_irregular(struct hc_writer *w,
			       const struct tcp_options *opts);

#endif /* _ROHC_TCP_OPTIONS_H */
