/* SPDX-License-Identifier: GPL-2.0 */
/* TCP options as a compressed list (RFC 6846, section 6.3). */
#ifndef _ROHC_TCP_OPTIONS_H
#define _ROHC_TCP_OPTIONS_H

#include <hc/bytes.h>

#include "../field/lsb.h"

#define OPTIONS_MAX_LEN	40

/* The item table, section 6.3.4 */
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

/* Each option's kind and, if that is fixed, its length. */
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

#define OPTION_DATA	2	/* behind the kind and the length */
#define SACK_BLOCK_LEN	8
#define SACK_MAX_BLOCKS	4

/* The first octet of a list, and the XIs */
#define LIST_PS		0x10
#define LIST_COUNT	0x0f
#define XI4_PRESENT	0x08
#define XI8_PRESENT	0x80

#define GENERIC_STATIC	0x80	/* in the length octet of a list item */
#define GENERIC_STABLE	0xff
#define GENERIC_FULL	0x00
#define SACK_UNCHANGED	0x00

/*
 * A list is a u64, so that two compare at once: the count in the low four bits,
 * then four for each index.
 */
#define LIST_MAX	15
#define LIST_NOP_NOP_TS	(3 | ITEM_NOP << 4 | ITEM_NOP << 8 | ITEM_TS << 12)
/* That list is what nearly every segment has, and gets a short cut. */
#define NOP_NOP_TS_WORD	0x0101080a
#define NOP_NOP_TS_LEN	12
#define NOP_NOP_TS_LISTED 0x0388c0	/* the count and the XIs, all items present */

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

/* The indexes in @list, as a mask. */
static inline u16 tcp_list_items(u64 list)
{
	unsigned int i;
	u16 items = 0;

	for (i = 0; i < tcp_list_count(list); i++)
		items |= BIT(tcp_list_index(list, i));
	return items;
}

/* The length of an option that is known to be sound, @left from the end. */
static inline unsigned int tcp_option_len(enum tcp_index index, const u8 *option,
					  unsigned int left)
{
	if (index == ITEM_EOL)
		return left;
	return index == ITEM_NOP ? 1 : option[1];
}

/* Numbers of one to four octets, behind a prefix that tells how many. */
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

/* sack_pure_lsb; larger offsets follow SACK_FULL_OFFSET whole. */
static const struct tcp_varint tcp_sack_lsb[] __maybe_unused = {
	{ 0b0, 1, 2 },
	{ 0b10, 2, 3 },
	{ 0b110, 3, 4 },
};

#define SACK_FULL_OFFSET	0xff

static __always_inline unsigned int tcp_varint_bits(const struct tcp_varint *form)
{
	return 8 * form->len - form->prefix_bits;
}

/* The options of a packet, for the compressor. */
struct tcp_options {
	const u8 *data;
	unsigned int len;
	u64 list;
	u32 ack;		/* the base of the SACK blocks */
	u16 present;		/* masks by index */
	u16 altered;		/* differ from the last packet's */
	u16 resized;		/* and are no longer the same kind and length */
	u16 whole;		/* go as list items */
	u16 stable;		/* are the same in all references */
	u32 ts[2];
	struct rohc_span ts_span[2];
};

/* The items that a decompressor has received. */
struct tcp_table {
	u16 known;
	u8 eol_len;
	u8 mss[4];
	u8 wscale[3];
	u8 ts[10];
	u8 sack[OPTION_DATA + SACK_MAX_BLOCKS * SACK_BLOCK_LEN];
	u8 generic[ITEM_COUNT - ITEM_GENERIC][OPTIONS_MAX_LEN];
};

/* The options of a packet, for the decompressor. */
struct tcp_options_in {
	const struct tcp_table *table;
	u64 list;
	u32 ack;
	u32 ts_shift;		/* added to both references */
	u16 fixed;		/* by index: option_static is set */
	u16 listed;		/* by position: came as a list item */
	u8 *data;		/* gets the options */
	unsigned int len;
	u8 items[OPTIONS_MAX_LEN];
	unsigned int items_len;
};

/* options_comp.c */
bool tcp_options_parse(const u8 *data, unsigned int len, u64 *list);
void tcp_options_compare(struct tcp_options *opts, u64 last_list,
			 const u8 *last, unsigned int last_len);
bool tcp_ts_fits(const struct tcp_options *opts);
void tcp_options_put_list(struct hc_writer *w, const struct tcp_options *opts);
void tcp_options_put_irregular(struct hc_writer *w,
			       const struct tcp_options *opts);

/* options_decomp.c */
void tcp_options_get_list(struct hc_reader *r, struct tcp_options_in *in);
void tcp_options_restore(struct hc_reader *r, struct tcp_options_in *in,
			 bool irregular);
void tcp_table_update(struct tcp_table *table, u64 list, const u8 *data,
		      unsigned int len);

#endif /* _ROHC_TCP_OPTIONS_H */
