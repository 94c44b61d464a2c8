// SPDX-License-Identifier: GPL-2.0
/* Restores TCP options from list items, the item table and irregular items. */
#include "options_decomp.h"

/* These options have no contents, so they can be restored without a list item. */
#define ITEMS_ALWAYS_KNOWN	(BIT(ITEM_NOP) | BIT(ITEM_SACK_PERMITTED))

/* Returns the offset of an option in the table, or 0 if it has no contents. */
static unsigned int tcp_table_offset(enum tcp_index index)
{
	static const u8 offset[ITEM_GENERIC] = {
		[ITEM_MSS]	= offsetof(struct tcp_table, mss),
		[ITEM_WSCALE]	= offsetof(struct tcp_table, wscale),
		[ITEM_TS]	= offsetof(struct tcp_table, ts),
		[ITEM_SACK]	= offsetof(struct tcp_table, sack),
	};

	if (index < ITEM_GENERIC)
		return offset[index];
	return offsetof(struct tcp_table, generic) +
	       (index - ITEM_GENERIC) * OPTIONS_MAX_LEN;
}

static u32 tcp_sack_get_offset(struct hc_reader *r)
{
	unsigned int i;

	rohc_for_each_entry(i, tcp_sack_lsb)
		if (tcp_varint_matches(&tcp_sack_lsb[i], hc_peek8(r)))
			return tcp_varint_get(r, &tcp_sack_lsb[i]);
	if (hc_get8(r) != SACK_FULL_OFFSET)
		hc_reject(r);
	return hc_get32(r);
}

static u32 tcp_sack_get_rfc4996_offset(struct hc_reader *r)
{
	const struct tcp_varint *form = tcp_sack_rfc4996;

	/* Between them, the forms match any first octet. */
	while (!tcp_varint_matches(form, hc_peek8(r)))
		form++;
	return rohc_lsb_decode(0, tcp_varint_get(r, form), tcp_varint_bits(form), form->p);
}

static void tcp_sack_get(struct hc_reader *r, struct hc_writer *w,
			 const struct tcp_options_in *in)
{
	bool rfc4996 = rohc_departs(in->compat, ROHC_DEPART_RFC4996_SACK);
	unsigned int blocks = hc_get8(r), i;
	u32 edge = in->ack;

	if (!blocks || blocks > SACK_MAX_BLOCKS) {
		hc_reject(r);
		return;
	}
	hc_put8(w, tcp_item_option[ITEM_SACK].kind);
	hc_put8(w, OPTION_DATA + blocks * SACK_BLOCK_LEN);
	for (i = 0; i < 2 * blocks; i++) {
		edge += rfc4996 ? tcp_sack_get_rfc4996_offset(r) : tcp_sack_get_offset(r);
		hc_put32(w, edge);
	}
}

static void tcp_eol_put(struct hc_writer *w, unsigned int len)
{
	u8 *to = hc_reserve(w, len);

	if (to)
		memset(to, 0, len);
}

/* This and the next are inlined so that a fixed length needs no call to memcpy(). */
static __always_inline void tcp_option_get_data(struct hc_reader *r,
						struct hc_writer *w, u8 kind, u8 len)
{
	u8 *to = len >= OPTION_DATA ? hc_reserve(w, len) : NULL;

	if (!to) {
		hc_reject(r);
		return;
	}
	to[0] = kind;
	to[1] = len;
	hc_get(r, to + OPTION_DATA, len - OPTION_DATA);
}

static __always_inline void tcp_fixed_len_item_get(struct hc_reader *r,
						   struct hc_writer *w,
						   enum tcp_index index)
{
	tcp_option_get_data(r, w, tcp_item_option[index].kind, tcp_item_option[index].len);
}

static void tcp_item_get(struct hc_reader *r, struct hc_writer *w,
			 struct tcp_options_in *in, enum tcp_index index)
{
	u8 kind, len;

	switch (index) {
	case ITEM_NOP:
		hc_put8(w, tcp_item_option[ITEM_NOP].kind);
		break;
	case ITEM_EOL:
		len = hc_get8(r);
		if (len % 8)
			hc_reject(r);
		tcp_eol_put(w, 1 + len / 8);
		break;
	case ITEM_MSS:
		tcp_fixed_len_item_get(r, w, ITEM_MSS);
		break;
	case ITEM_WSCALE:
		tcp_fixed_len_item_get(r, w, ITEM_WSCALE);
		break;
	case ITEM_TS:
		tcp_fixed_len_item_get(r, w, ITEM_TS);
		break;
	case ITEM_SACK_PERMITTED:
		tcp_fixed_len_item_get(r, w, ITEM_SACK_PERMITTED);
		break;
	case ITEM_SACK:
		tcp_sack_get(r, w, in);
		break;
	default:
		kind = hc_get8(r);
		len = hc_get8(r);
		in->option_static &= ~BIT(index);
		in->option_static |= len & GENERIC_STATIC ? BIT(index) : 0;
		tcp_option_get_data(r, w, kind, len & ~GENERIC_STATIC);
	}
}

/*
 * Reads the XIs of the list whose first octet is @first (section 6.3.3). It is inlined,
 * so that each width of XI gets a loop of its own.
 */
static __always_inline void tcp_get_xis(struct hc_reader *r, struct tcp_options_in *in, u8 first,
					bool wide)
{
	unsigned int count = first & LIST_COUNT, i;
	u8 reserved = first & ~(LIST_PS | LIST_COUNT);
	const u8 *xis = hc_take(r, wide ? count : (count + 1) / 2);
	u16 listed = 0;
	u64 list = 0;

	if (!xis)
		count = 0;
	if (!wide && count % 2)
		reserved |= xis[count / 2] & 0x0f;
	for (i = count; i--; ) {
		u8 xi = wide ? xis[i] : xis[i / 2] << 4 * (i % 2);
		u8 index = wide ? xi & 0x0f : xi >> 4 & 7;

		if (wide)
			reserved |= xi & ~(XI8_PRESENT | 0x0f);
		/* EOL takes all that is left, so nothing may follow it. */
		if (unlikely(index == ITEM_EOL) && i + 1 < count)
			reserved = 1;
		list = list << 4 | index;
		listed = listed << 1 | FIELD_GET(XI8_PRESENT, xi);
	}
	if (reserved)
		hc_reject(r);
	in->list = list << 4 | count;
	in->listed = listed;
}

/* This is kept out of line, so that the usual list saves no registers. */
static noinline void tcp_get_any_list(struct hc_reader *r, struct tcp_options_in *in)
{
	struct hc_writer w = hc_writer(in->items, sizeof(in->items));
	u8 first = hc_get8(r);
	u16 listed;
	u64 list;

	if (first & LIST_PS)
		tcp_get_xis(r, in, first, true);
	else
		tcp_get_xis(r, in, first, false);
	for (list = in->list, listed = in->listed; listed; listed >>= 1, list >>= 4)
		if (listed & 1)
			tcp_item_get(r, &w, in, tcp_list_index(list, 0));
	if (w.failed)
		hc_reject(r);
	in->items_len = w.pos - in->items;
}

/* Reads a compressed list, and keeps its items in @in for tcp_options_restore(). */
void tcp_options_get_list(struct hc_reader *r, struct tcp_options_in *in)
{
	struct hc_reader ahead = *r;

	if (hc_get24(&ahead) != NOP_NOP_TS_LISTED) {
		tcp_get_any_list(r, in);
		return;
	}
	put_unaligned_be32(NOP_NOP_TS_WORD, in->items);
	hc_get(&ahead, in->items + 4, 8);
	in->list = LIST_NOP_NOP_TS;
	in->listed = BIT(tcp_list_count(LIST_NOP_NOP_TS)) - 1;
	in->items_len = NOP_NOP_TS_LEN;
	*r = ahead;
}

/*
 * Appends an option from the table. Returns its start, or NULL if it has no
 * contents or does not fit.
 */
static u8 *tcp_table_put(struct hc_writer *w, const struct tcp_table *table,
			 enum tcp_index index)
{
	const u8 *item = (const u8 *)table + tcp_table_offset(index);
	u8 *to = w->pos;

	if (index == ITEM_EOL) {
		tcp_eol_put(w, table->eol_len);
	} else if (BIT(index) & ITEMS_ALWAYS_KNOWN) {
		hc_put8(w, tcp_item_option[index].kind);
		if (index != ITEM_NOP)
			hc_put8(w, tcp_item_option[index].len);
	} else {
		hc_put(w, item, item[1]);
		return w->failed ? NULL : to;
	}
	return NULL;
}

static void tcp_irregular_get(struct hc_reader *r, struct hc_writer *w,
			      const struct tcp_options_in *in,
			      enum tcp_index index)
{
	u8 *option, form;

	if (index == ITEM_SACK && hc_peek8(r) != SACK_UNCHANGED) {
		tcp_sack_get(r, w, in);
		return;
	}
	option = tcp_table_put(w, in->table, index);
	if (!option)
		return;

	if (index == ITEM_TS) {
		tcp_ts_get_both(r, option + OPTION_DATA, in);
	} else if (index == ITEM_SACK) {
		hc_get8(r);
	} else if (index >= ITEM_GENERIC && !(in->option_static & BIT(index))) {
		form = hc_get8(r);
		if (form == GENERIC_FULL)
			hc_get(r, option + OPTION_DATA, option[1] - OPTION_DATA);
		else if (form != GENERIC_STABLE)
			hc_reject(r);
	}
}

static noinline void tcp_restore_items(struct hc_reader *r, struct tcp_options_in *in,
				       bool irregular)
{
	struct hc_writer w = hc_writer(in->data, OPTIONS_MAX_LEN);
	u16 known = ITEMS_ALWAYS_KNOWN | (in->table ? in->table->known : 0);
	unsigned int i, at = 0, len;

	for (i = 0; i < tcp_list_count(in->list) && !r->failed; i++) {
		enum tcp_index index = tcp_list_index(in->list, i);

		if (in->listed & BIT(i)) {
			len = tcp_option_len(index, in->items + at,
					     in->items_len - at);
			hc_put(&w, in->items + at, len);
			at += len;
		} else if (!in->table || !(known & BIT(index))) {
			hc_reject(r);
		} else if (irregular) {
			tcp_irregular_get(r, &w, in, index);
		} else {
			tcp_table_put(&w, in->table, index);
		}
	}

	in->len = w.pos - in->data;
	if (w.failed || in->len % 4)
		hc_reject(r);
}

/* Does the work of tcp_options_restore() for any list. */
void tcp_options_restore_any(struct hc_reader *r, struct tcp_options_in *in, bool irregular)
{
	if (in->listed == BIT(tcp_list_count(in->list)) - 1) {
		in->len = in->list ? in->items_len : 0;
		if (in->len == NOP_NOP_TS_LEN)
			memcpy(in->data, in->items, NOP_NOP_TS_LEN);
		else if (in->len)
			memcpy(in->data, in->items, in->len);
		if (in->len % 4)
			hc_reject(r);
	} else {
		tcp_restore_items(r, in, irregular);
	}
}

/* Does the work of tcp_table_update() for any list. */
void tcp_table_update_any(struct tcp_table *table, u64 list, const u8 *data, unsigned int len)
{
	unsigned int i;

	for (i = 0; i < tcp_list_count(list); i++) {
		enum tcp_index index = tcp_list_index(list, i);
		unsigned int size = tcp_option_len(index, data, len);

		table->known |= BIT(index);
		if (index == ITEM_EOL)
			table->eol_len = size;
		else if (index == ITEM_TS)
			memcpy(table->ts, data, sizeof(table->ts));
		else if (index == ITEM_MSS)
			memcpy(table->mss, data, sizeof(table->mss));
		else if (index == ITEM_WSCALE)
			memcpy(table->wscale, data, sizeof(table->wscale));
		else if (index >= ITEM_SACK)
			memcpy((u8 *)table + tcp_table_offset(index), data, size);
		data += size;
		len -= size;
	}
}
