// SPDX-License-Identifier: GPL-2.0
/*
 * Writes and reads the chain items of IPv6's hop-by-hop, destination and
 * routing headers. The contents of the first two belong to the dynamic chain,
 * and those of a routing header to the static chain.
 */
#include "item.h"

enum {
	EXT_NEXT,
	EXT_LENGTH,
	EXT_VALUE,
};

static unsigned int ext_len(u8 length)
{
	return (length + 1) * 8;
}

static unsigned int ext_value_len(const u8 *h)
{
	return ext_len(h[EXT_LENGTH]) - EXT_VALUE;
}

static unsigned int ext_parse(const u8 *h, unsigned int left)
{
	if (left < EXT_VALUE || left < ext_len(h[EXT_LENGTH]))
		return 0;
	return ext_len(h[EXT_LENGTH]);
}

static u8 *ext_append(struct hc_reader *r, struct hc_writer *out, u8 next)
{
	u8 length = hc_get8(r);
	u8 *h = rohc_item_append(out, ext_len(length));

	if (h) {
		h[EXT_NEXT] = next;
		h[EXT_LENGTH] = length;
	}
	return h;
}

static void ext_put_value(struct hc_writer *w, const u8 *h,
			  struct rohc_place *at)
{
	hc_put(w, h + EXT_VALUE, ext_value_len(h));
}

static void ext_get_value(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	hc_get(r, h + EXT_VALUE, ext_value_len(h));
}

static u32 ext_changes(const u8 *h, const u8 *old, struct rohc_place *at,
		       unsigned int depth)
{
	return memcmp(h, old, ext_len(h[EXT_LENGTH])) ? ROHC_CHANGE_DYNAMIC : 0;
}

static void ext_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			      struct rohc_place *at)
{
	if (!ext_changes(h, base, at, 0)) {
		hc_put8(w, ROHC_REPLICATE_SAME);
		return;
	}
	hc_put8(w, ROHC_REPLICATE_NEW);
	hc_put8(w, h[EXT_LENGTH]);
	ext_put_value(w, h, at);
}

static void ext_get_replicate(struct hc_reader *r, struct hc_writer *out,
			      const u8 *base, struct rohc_place *at)
{
	u8 *h;

	if (rohc_item_replicates(r)) {
		rohc_item_clone(out, base, ext_len(base[EXT_LENGTH]));
		return;
	}
	h = ext_append(r, out, base[EXT_NEXT]);
	if (h)
		ext_get_value(r, h, at);
}

static void options_put_static(struct hc_writer *w, const u8 *h,
			       struct rohc_place *at)
{
	hc_put(w, h, EXT_VALUE);
}

static void options_get_static(struct hc_reader *r, struct hc_writer *out,
			       struct rohc_place *at)
{
	ext_append(r, out, hc_get8(r));
}

const struct rohc_item rohc_options_item = {
	.parse		= ext_parse,
	.next		= rohc_item_next_first,
	.put		= { options_put_static, ext_put_value },
	.get		= { NULL, ext_get_value },
	.get_static	= options_get_static,
	.put_replicate	= ext_put_replicate,
	.get_replicate	= ext_get_replicate,
	.changes	= ext_changes,
};

static void routing_put_static(struct hc_writer *w, const u8 *h,
			       struct rohc_place *at)
{
	hc_put(w, h, ext_len(h[EXT_LENGTH]));
}

static void routing_get_static(struct hc_reader *r, struct hc_writer *out,
			       struct rohc_place *at)
{
	u8 *h = ext_append(r, out, hc_get8(r));

	if (h)
		ext_get_value(r, h, at);
}

const struct rohc_item rohc_routing_item = {
	.parse		= ext_parse,
	.next		= rohc_item_next_first,
	.put		= { routing_put_static },
	.get_static	= routing_get_static,
	.put_replicate	= ext_put_replicate,
	.get_replicate	= ext_get_replicate,
};
