/* SPDX-License-Identifier: GPL-2.0 */
/* The decompressor's view of TCP options. The usual list is restored inline. */
#ifndef _ROHC_TCP_OPTIONS_DECOMP_H
#define _ROHC_TCP_OPTIONS_DECOMP_H

#include "../field/format.h"
#include "options.h"

/**
 * struct tcp_table - the decompressor's item table (section 6.3.2)
 * @known: a bit for each index that has been received
 * @eol_len: the length of the EOL option with its padding
 * @mss: the maximum segment size option
 * @wscale: the window scale option
 * @ts: the timestamps option
 * @sack: the SACK option
 * @generic: the options from %ITEM_GENERIC on
 *
 * Each option is stored as in a packet, with its kind and length.
 */
struct tcp_table {
	u16 known;
	u8 eol_len;
	u8 mss[4];
	u8 wscale[3];
	u8 ts[10];
	u8 sack[OPTION_DATA + SACK_MAX_BLOCKS * SACK_BLOCK_LEN];
	u8 generic[ITEM_GENERIC_COUNT][OPTIONS_MAX_LEN];
};

/* Most flows have no generic option, so most of the table need not be copied. */
static inline struct tcp_table *tcp_table_copy(struct tcp_table *to, const struct tcp_table *from)
{
	memcpy(to, from, offsetof(struct tcp_table, generic));
	if (from->known >= BIT(ITEM_GENERIC))
		memcpy(to->generic, from->generic, sizeof(to->generic));
	return to;
}

/**
 * struct tcp_options_in - the options of the packet that is being restored
 * @compat: the departures from the RFCs that the peer is allowed
 * @table: the item table, or NULL if every item must be in the packet
 * @list: their indexes
 * @ack: the acknowledgment number, which the first SACK block is relative to
 * @option_static: a bit for each index whose generic option was declared static
 * @listed: a bit for each position in the list that came with a list item
 * @data: where the restored options are written
 * @len: their length in octets
 * @items: the options that came as list items, one after another
 * @items_len: their length in octets
 */
struct tcp_options_in {
	const struct rohc_compat *compat;
	const struct tcp_table *table;
	u64 list;
	u32 ack;
	u16 option_static;
	u16 listed;
	u8 *data;
	unsigned int len;
	u8 items[OPTIONS_MAX_LEN];
	unsigned int items_len;
};

void tcp_options_get_list(struct hc_reader *r, struct tcp_options_in *in);
void tcp_options_restore_any(struct hc_reader *r, struct tcp_options_in *in, bool irregular);
void tcp_table_update_any(struct tcp_table *table, u64 list, const u8 *data, unsigned int len);

static __always_inline bool tcp_varint_matches(const struct tcp_varint *form,
					       u8 first)
{
	return first >> (8 - form->prefix_bits) == form->prefix;
}

static __always_inline u32 tcp_varint_get(struct hc_reader *r,
					  const struct tcp_varint *form)
{
	u32 value = form->len == 1 ? hc_get8(r) : form->len == 2 ? hc_get16(r) :
		    form->len == 3 ? hc_get24(r) : hc_get32(r);

	return rohc_low_bits(value, tcp_varint_bits(form));
}

static __always_inline u32 tcp_ts_get(struct hc_reader *r, u32 ref)
{
	u8 first = hc_peek8(r);
	unsigned int i;

	rohc_for_each_entry(i, tcp_ts_lsb) {
		const struct tcp_varint *form = &tcp_ts_lsb[i];

		if (tcp_varint_matches(form, first))
			return rohc_lsb_decode(ref, tcp_varint_get(r, form),
					       tcp_varint_bits(form), form->p);
	}
	return 0;
}

static __always_inline void tcp_ts_get_both(struct hc_reader *r, u8 *to,
					    const struct tcp_options_in *in)
{
	const u8 *ref = in->table->ts + OPTION_DATA;

	put_unaligned_be32(tcp_ts_get(r, get_unaligned_be32(ref)), to);
	put_unaligned_be32(tcp_ts_get(r, get_unaligned_be32(ref + 4)), to + 4);
}

/* Whether the options are none, or timestamps that have an irregular item. */
static __always_inline bool tcp_options_are_usual(const struct tcp_table *table, u64 list)
{
	return !list || (list == LIST_NOP_NOP_TS && table->known & BIT(ITEM_TS));
}

static __always_inline void tcp_options_restore_usual(struct hc_reader *r, struct tcp_options_in *in)
{
	in->len = in->list ? NOP_NOP_TS_LEN : 0;
	if (!in->list)
		return;
	put_unaligned_be32(NOP_NOP_TS_WORD, in->data);
	tcp_ts_get_both(r, in->data + 4, in);
}

/*
 * Assembles the options. Those without a list item are taken from the table,
 * and are updated from @r if the packet has an @irregular chain.
 */
static __always_inline void tcp_options_restore(struct hc_reader *r, struct tcp_options_in *in,
						bool irregular)
{
	if (irregular && !in->listed && tcp_options_are_usual(in->table, in->list))
		tcp_options_restore_usual(r, in);
	else
		tcp_options_restore_any(r, in, irregular);
}

/* Stores the options of a verified packet in the item table. */
static __always_inline void tcp_table_update(struct tcp_table *table, u64 list, const u8 *data,
					     unsigned int len)
{
	if (likely(list == LIST_NOP_NOP_TS)) {
		memcpy(table->ts, data + 2, OPTION_DATA);
		memcpy(table->ts + OPTION_DATA, data + 4, 8);
		table->known |= BIT(ITEM_TS);
	} else if (list) {
		tcp_table_update_any(table, list, data, len);
	}
}

#endif /* _ROHC_TCP_OPTIONS_DECOMP_H */
