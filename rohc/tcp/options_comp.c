// SPDX-License-Identifier: GPL-2.0
/*
 * Parses and compresses TCP options (RFC 6846, section 6.3).
 *
 * The compressor keeps no item table: it relies on an item only while every
 * reference had it. That costs nothing for the options that come and go, since
 * the list item of a SACK or a NOP is as short as its irregular item.
 */
#include "../field/format.h"
#include "options.h"

/* pad_len gives the padding in bits and is one octet, which limits an EOL. */
#define EOL_MAX_LEN	(1 + U8_MAX / 8)

/* This iterates over options that tcp_options_parse() has accepted. */
struct tcp_walk {
	const u8 *option;
	unsigned int len;
	unsigned int left;
	enum tcp_index index;
	unsigned int count;
	u64 list;
};

static struct tcp_walk tcp_walk(u64 list, const u8 *data, unsigned int len)
{
	return (struct tcp_walk){
		.option = data, .left = len,
		.count = tcp_list_count(list), .list = list,
	};
}

static bool tcp_walk_next(struct tcp_walk *it)
{
	if (!it->count--)
		return false;
	it->option += it->len;
	it->left -= it->len;
	it->index = tcp_list_index(it->list, 0);
	it->list >>= 4;
	it->len = tcp_option_len(it->index, it->option, it->left);
	return true;
}

/* Returns the index reserved for this kind and length, or else ITEM_GENERIC. */
static enum tcp_index tcp_option_index(u8 kind, unsigned int len)
{
	unsigned int index;

	if (kind == tcp_item_option[ITEM_SACK].kind)
		return len > OPTION_DATA && len % SACK_BLOCK_LEN == OPTION_DATA ?
		       ITEM_SACK : ITEM_GENERIC;
	rohc_unroll
	for (index = ITEM_MSS; index < ITEM_SACK; index++)
		if (kind == tcp_item_option[index].kind &&
		    len == tcp_item_option[index].len)
			return index;
	return ITEM_GENERIC;
}

static bool tcp_eol_fits(struct hc_reader *r)
{
	if (hc_left(r) + 1 > EOL_MAX_LEN)
		return false;
	while (hc_left(r))
		if (hc_get8(r))
			return false;
	return true;
}

/*
 * RFC 4996 can send a SACK item only if each edge lies above the one before. Any
 * other SACK option, such as one with its latest block first, goes as a generic item.
 */
static bool tcp_sack_fits(const struct rohc_compat *compat, const u8 *option,
			  unsigned int len, u32 ref)
{
	unsigned int at;

	if (!rohc_departs(compat, ROHC_DEPART_RFC4996_SACK))
		return true;
	for (at = OPTION_DATA; at < len; at += 4) {
		u32 edge = get_unaligned_be32(option + at);

		if (edge == ref || edge - ref > SACK_RFC4996_MAX_OFFSET)
			return false;
		ref = edge;
	}
	return true;
}

/* Returns false if the options are broken, or more than a list can hold. */
bool tcp_options_parse(const struct rohc_compat *compat, const u8 *data, unsigned int len,
		       u32 ack, u64 *list)
{
	struct hc_reader r = hc_reader(data, len);
	unsigned int generic = ITEM_GENERIC;
	u64 found = 0;
	u16 seen = 0;

	while (hc_left(&r)) {
		u8 kind = hc_get8(&r), size;
		enum tcp_index index;

		if (kind == tcp_item_option[ITEM_NOP].kind) {
			index = ITEM_NOP;
		} else if (kind == tcp_item_option[ITEM_EOL].kind) {
			index = ITEM_EOL;
			if (!tcp_eol_fits(&r))
				return false;
		} else {
			size = hc_get8(&r);
			if (size < OPTION_DATA || !hc_take(&r, size - OPTION_DATA))
				return false;
			index = tcp_option_index(kind, size);
			if (index == ITEM_GENERIC || seen & BIT(index) ||
			    (index == ITEM_SACK && !tcp_sack_fits(compat, r.pos - size, size, ack)))
				index = generic++;
		}
		if (index == ITEM_COUNT || tcp_list_count(found) == LIST_MAX)
			return false;
		seen |= BIT(index);
		found = tcp_list_append(found, index);
	}
	*list = found;
	return true;
}

static void tcp_option_compare(struct tcp_options *opts,
			       const struct tcp_walk *it, struct tcp_walk last)
{
	while (tcp_walk_next(&last)) {
		if (last.index != it->index)
			continue;
		if (last.len != it->len || *last.option != *it->option)
			break;
		if (memcmp(last.option, it->option, it->len))
			opts->changed |= BIT(it->index);
		return;
	}
	opts->changed |= BIT(it->index);
	opts->replaced |= BIT(it->index);
}

/* Sets the masks present, changed and replaced, and the timestamps. */
void tcp_options_compare(struct tcp_options *opts, u64 last_list,
			 const u8 *last, unsigned int last_len)
{
	struct tcp_walk it = tcp_walk(opts->list, opts->data, opts->len);

	while (tcp_walk_next(&it)) {
		opts->present |= BIT(it.index);
		if (it.index == ITEM_TS) {
			opts->ts[0] = get_unaligned_be32(it.option + OPTION_DATA);
			opts->ts[1] = get_unaligned_be32(it.option + OPTION_DATA + 4);
		} else if (it.index != ITEM_NOP) {
			tcp_option_compare(opts, &it,
					   tcp_walk(last_list, last, last_len));
		}
	}
}

static __always_inline void tcp_varint_put(struct hc_writer *w,
					   const struct tcp_varint *form,
					   u32 value)
{
	unsigned int bits = tcp_varint_bits(form);

	value = (u32)form->prefix << bits | rohc_low_bits(value, bits);
	if (form->len == 1)
		hc_put8(w, value);
	else if (form->len == 2)
		hc_put16(w, value);
	else if (form->len == 3)
		hc_put24(w, value);
	else
		hc_put32(w, value);
}

bool tcp_ts_fits(const struct tcp_options *opts)
{
	const struct tcp_varint *longest = &tcp_ts_lsb[ARRAY_SIZE(tcp_ts_lsb) - 1];
	unsigned int bits = tcp_varint_bits(longest);

	return rohc_lsb_fits(opts->ts_span[0], bits, longest->p) &&
	       rohc_lsb_fits(opts->ts_span[1], bits, longest->p);
}

static __always_inline void tcp_ts_put(struct hc_writer *w, u32 value,
				       struct rohc_span span)
{
	unsigned int i;

	rohc_for_each_entry(i, tcp_ts_lsb) {
		const struct tcp_varint *form = &tcp_ts_lsb[i];

		if (rohc_lsb_fits(span, tcp_varint_bits(form), form->p)) {
			tcp_varint_put(w, form, value);
			return;
		}
	}
}

static void tcp_sack_put_offset(struct hc_writer *w, u32 offset, bool rfc4996)
{
	unsigned int i;

	rohc_for_each_entry(i, tcp_sack_lsb) {
		const struct tcp_varint *form = rfc4996 ? &tcp_sack_rfc4996[i] : &tcp_sack_lsb[i];

		if (!(offset >> tcp_varint_bits(form))) {
			tcp_varint_put(w, form, offset);
			return;
		}
	}
	hc_put8(w, SACK_FULL_OFFSET);
	hc_put32(w, offset);
}

/* Each edge is sent as its distance from the one before. */
static void tcp_sack_put(struct hc_writer *w, const struct tcp_walk *it,
			 const struct tcp_options *opts)
{
	bool rfc4996 = rohc_departs(opts->compat, ROHC_DEPART_RFC4996_SACK);
	u32 ref = opts->ack;
	unsigned int at;

	hc_put8(w, it->len / SACK_BLOCK_LEN);
	for (at = OPTION_DATA; at < it->len; at += 4) {
		u32 edge = get_unaligned_be32(it->option + at);

		tcp_sack_put_offset(w, edge - ref, rfc4996);
		ref = edge;
	}
}

static void tcp_item_put(struct hc_writer *w, const struct tcp_walk *it,
			 const struct tcp_options *opts)
{
	switch (it->index) {
	case ITEM_NOP:
	case ITEM_SACK_PERMITTED:
		break;
	case ITEM_EOL:
		hc_put8(w, (it->len - 1) * 8);
		break;
	case ITEM_MSS:
		hc_put(w, it->option + OPTION_DATA, 2);
		break;
	case ITEM_WSCALE:
		hc_put(w, it->option + OPTION_DATA, 1);
		break;
	case ITEM_TS:
		hc_put(w, it->option + OPTION_DATA, 8);
		break;
	case ITEM_SACK:
		tcp_sack_put(w, it, opts);
		break;
	default:
		hc_put(w, it->option, it->len);
	}
}

/* This and tcp_put_irregular_items() are kept out of line, to spare the usual list. */
static noinline void tcp_put_any_list(struct hc_writer *w, const struct tcp_options *opts)
{
	struct tcp_walk it = tcp_walk(opts->list, opts->data, opts->len);
	unsigned int count = tcp_list_count(opts->list), i;
	bool wide = opts->present >= BIT(XI4_PRESENT);
	u8 pair = 0;

	hc_put8(w, count | (wide ? LIST_PS : 0));
	for (i = 0; i < count; i++) {
		enum tcp_index index = tcp_list_index(opts->list, i);
		bool as_item = opts->as_item & BIT(index);

		if (wide) {
			hc_put8(w, index | (as_item ? XI8_PRESENT : 0));
			continue;
		}
		pair = pair << 4 | index | (as_item ? XI4_PRESENT : 0);
		if (i % 2)
			hc_put8(w, pair);
	}
	if (!wide && count % 2)
		hc_put8(w, pair << 4);

	while (tcp_walk_next(&it))
		if (opts->as_item & BIT(it.index))
			tcp_item_put(w, &it, opts);
}

void tcp_options_put_list(struct hc_writer *w, const struct tcp_options *opts)
{
	if (likely(opts->list == LIST_NOP_NOP_TS && opts->as_item == opts->present)) {
		hc_put24(w, NOP_NOP_TS_LISTED);
		hc_put(w, opts->data + 4, 8);
	} else {
		tcp_put_any_list(w, opts);
	}
}

static noinline void tcp_put_irregular_items(struct hc_writer *w, const struct tcp_options *opts)
{
	struct tcp_walk it = tcp_walk(opts->list, opts->data, opts->len);

	while (tcp_walk_next(&it)) {
		bool stable = opts->stable & BIT(it.index);

		if (opts->as_item & BIT(it.index))
			continue;
		if (it.index == ITEM_TS) {
			tcp_ts_put(w, opts->ts[0], opts->ts_span[0]);
			tcp_ts_put(w, opts->ts[1], opts->ts_span[1]);
		} else if (it.index == ITEM_SACK) {
			if (stable)
				hc_put8(w, SACK_UNCHANGED);
			else
				tcp_sack_put(w, &it, opts);
		} else if (it.index >= ITEM_GENERIC) {
			hc_put8(w, stable ? GENERIC_STABLE : GENERIC_FULL);
			if (!stable)
				hc_put(w, it.option + OPTION_DATA,
				       it.len - OPTION_DATA);
		}
	}
}

void tcp_options_put_irregular(struct hc_writer *w,
			       const struct tcp_options *opts)
{
	if (likely(opts->list == LIST_NOP_NOP_TS && !opts->as_item)) {
		tcp_ts_put(w, opts->ts[0], opts->ts_span[0]);
		tcp_ts_put(w, opts->ts[1], opts->ts_span[1]);
	} else if (opts->list) {
		tcp_put_irregular_items(w, opts);
	}
}
