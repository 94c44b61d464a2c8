// SPDX-License-Identifier: GPL-2.0
/*
 * Reads lists in all four encoding schemes (section 5.8.6), and restores their
 * items.
 */
#include "../core/decomp.h"
#include "list.h"

#define MASK_LONG	0x80
#define GRE_VERSION	0x07

/* The XIs of a list, each widened to the 8-bit form. */
struct v1_xis {
	unsigned int count;
	u8 xi[V1_LIST_ITEMS];
};

/* An insertion or removal bit mask. */
struct v1_mask {
	u16 bits;		/* The first item has the highest bit. */
	unsigned int len;
};

/*
 * A GRE item may start with its own type or, as in section 5.8.4.4, with that of
 * the IP header behind it. Both are accepted.
 */
static u8 v1_item_type(u8 first)
{
	return first == IPPROTO_IPIP || first == IPPROTO_IPV6 ? IPPROTO_GRE : first;
}

/* Returns the uncompressed length of the item at @r, or 0 if its type is unknown. */
static unsigned int v1_item_restored_len(struct hc_reader r, bool csrc)
{
	u8 type = v1_item_type(hc_get8(&r)), second = hc_get8(&r);

	if (csrc)
		return 4;
	if (type == IPPROTO_GRE && second & GRE_VERSION)
		return 0;
	return v1_ext_len(type, second, second);
}

/* Steps over an item, and returns a reader that covers just that item. */
static struct hc_reader v1_item_take(struct hc_reader *r, bool csrc)
{
	unsigned int len = v1_item_restored_len(*r, csrc);
	struct hc_reader item = *r;

	/*
	 * A GRE item omits the protocol type, and the reserved octets behind a
	 * checksum.
	 */
	if (len && !csrc && v1_item_type(hc_get8(&item)) == IPPROTO_GRE)
		len -= hc_get8(&item) & GRE_HAS_CHECKSUM ? 4 : 2;
	item.pos = r->pos;
	if (!len)
		hc_reject(r);
	item.end = hc_take(r, len) ? r->pos : item.pos;
	return item;
}

static struct hc_reader v1_list_item(const struct v1_list *list, unsigned int i,
				     const struct v1_list_source *from)
{
	struct hc_reader r = { from->frame->start + list->at[i], from->frame->r.end };

	if (list->at[i])
		return v1_item_take(&r, from->csrc);
	return from->held ? v1_table_get(&from->held->table, list->gen.index[i]) :
			    hc_reader(r.pos, 0);
}

/* In the insertion schemes, the first 4-bit XI is in the list's @first octet. */
static void v1_get_xis(struct hc_reader *r, struct v1_xis *xis, u8 first)
{
	unsigned int skipped = !!(first & LIST_INSERTS), i;
	u8 pair = first, xi;

	for (i = 0; i < xis->count; i++) {
		if (first & LIST_PS) {
			xis->xi[i] = hc_get8(r);
			continue;
		}
		if (i % 2 == skipped)
			pair = hc_get8(r);
		xi = i % 2 == skipped ? pair >> 4 : pair;
		xis->xi[i] = (xi & XI_SHORT_SENT ? XI_SENT : 0) | (xi & XI_SHORT_INDEX);
	}
}

static struct v1_mask v1_get_mask(struct hc_reader *r)
{
	if (hc_peek8(r) & MASK_LONG)
		return (struct v1_mask){ hc_get16(r) << 1, 15 };
	return (struct v1_mask){ hc_get8(r) << 9, 7 };
}

/* Past its end a mask reads as 0, so later items stay (RFC 4815, section 5.3). */
static bool v1_mask_next(struct v1_mask *mask)
{
	bool set = mask->bits & BIT(15);

	mask->bits <<= 1;
	return set;
}

static void v1_get_reference(struct hc_reader *r, struct v1_generation *ref,
			     const struct v1_decomp_list *held)
{
	u8 id = hc_get8(r);
	unsigned int i;

	/*
	 * A context without tables has seen only empty lists, so the reference is
	 * empty.
	 */
	if (!held)
		return;
	for (i = 0; i < held->generations; i++) {
		if (held->generation[i].id == id) {
			*ref = held->generation[i];
			return;
		}
	}
	hc_reject(r);
}

static void v1_get_removal(struct hc_reader *r, struct v1_generation *ref)
{
	struct v1_mask mask = v1_get_mask(r);
	unsigned int kept = 0, i;

	for (i = 0; i < max_t(unsigned int, mask.len, ref->count); i++) {
		if (v1_mask_next(&mask))
			continue;
		if (i >= ref->count) {
			hc_reject(r);
			break;
		}
		ref->index[kept++] = ref->index[i];
	}
	ref->count = kept;
}

void v1_list_get(struct hc_reader *r, struct v1_list *list,
		 const struct v1_list_source *from)
{
	struct v1_mask inserted = { .bits = U16_MAX };
	unsigned int old = 0, new = 0, i;
	struct v1_generation ref = {};
	struct v1_xis xis = {};
	u8 first = hc_get8(r);

	list->has_gen_id = first & LIST_GP;
	list->gen.id = list->has_gen_id ? hc_get8(r) : 0;
	list->gen.count = 0;
	if (first & (LIST_REMOVES | LIST_INSERTS)) {
		v1_get_reference(r, &ref, from->held);
		if (first & LIST_REMOVES)
			v1_get_removal(r, &ref);
		inserted = first & LIST_INSERTS ? v1_get_mask(r) : (struct v1_mask){};
		xis.count = hweight16(inserted.bits);
	} else {
		xis.count = first & LIST_COUNT;
	}
	v1_get_xis(r, &xis, first);
	if (ref.count + xis.count > V1_LIST_ITEMS)
		hc_reject(r);

	for (i = 0; i < ref.count + xis.count && !r->failed; i++) {
		list->at[i] = 0;
		if (v1_mask_next(&inserted)) {
			list->gen.index[i] = xis.xi[new] & XI_INDEX;
			if (xis.xi[new++] & XI_SENT)
				list->at[i] = v1_item_take(r, from->csrc).pos -
					      from->frame->start;
		} else if (old < ref.count) {
			list->gen.index[i] = ref.index[old++];
		} else {
			hc_reject(r);
		}
		list->gen.count++;
	}
	if (r->pos - from->frame->start > U16_MAX)
		hc_reject(r);
}

/* Returns the length of the restored list, or an errno if it cannot be restored. */
static int v1_list_measure(const struct v1_list *list,
			   const struct v1_list_source *from, bool ip_follows)
{
	unsigned int len = 0, i;
	bool has_ah = false;

	for (i = 0; i < list->gen.count; i++) {
		struct hc_reader item = v1_list_item(list, i, from);
		u8 type = from->csrc ? 0 : v1_item_type(hc_peek8(&item));

		if (!hc_left(&item))
			return -ENOENT;
		if (type == IPPROTO_GRE && (!ip_follows || i + 1 < list->gen.count))
			return -EINVAL;
		if (type == IPPROTO_AH && has_ah)
			return -E2BIG;
		has_ah |= type == IPPROTO_AH;
		len += v1_item_restored_len(item, from->csrc);
	}
	return len;
}

static void v1_restore_gre(struct hc_reader *item, u8 *h, u8 next)
{
	u8 flags = hc_get8(item) & GRE_HAS_ANY;

	memset(h, 0, gre_len(flags));
	h[0] = flags;
	put_unaligned_be16(next == IPPROTO_IPV6 ? GRE_TYPE_IPV6 : GRE_TYPE_IPV4,
			   h + GRE_TYPE);
	if (flags & GRE_HAS_CHECKSUM)
		hc_get(item, h + GRE_FIXED_LEN, 2);
	hc_get(item, h + gre_key(h), hc_left(item));
}

/*
 * Writes the extension headers behind @ip. Returns a bit for each &enum
 * v1_ext_seq whose header was sent in the frame.
 */
static u8 v1_restore_exts(const struct v1_list *list,
			  const struct v1_list_source *from, u8 *ip, u8 next)
{
	u8 *link = ip + v1_ip_next_offset(ip), *h = ip + v1_ip_len(ip), seqs_in_list = 0;
	unsigned int i;

	for (i = 0; i < list->gen.count; i++) {
		struct hc_reader item = v1_list_item(list, i, from);

		*link = v1_item_type(hc_get8(&item));
		if (list->at[i] && v1_ext_has_seq(*link))
			seqs_in_list |= BIT(v1_ext_seq_type(*link));
		if (*link == IPPROTO_GRE) {
			v1_restore_gre(&item, h, next);
			return seqs_in_list;
		}
		link = h;
		h += 1 + hc_left(&item);
		hc_get(&item, link + 1, hc_left(&item));
	}
	*link = next;
	return seqs_in_list;
}

static void v1_restore_csrcs(const struct v1_list *list,
			     const struct v1_list_source *from, u8 *rtp)
{
	unsigned int i;

	rtp[RTP_FLAGS] = (rtp[RTP_FLAGS] & ~RTP_CC) | list->gen.count;
	for (i = 0; i < list->gen.count; i++) {
		struct hc_reader item = v1_list_item(list, i, from);

		hc_get(&item, rtp + RTP_LEN + 4 * i, 4);
	}
}

/**
 * v1_list_restore() - replace one of a header's lists
 * @list: the new list
 * @from: where its items are, and whether they are CSRCs
 * @header: has room for the result, which is at most %ROHC_MAX_HEADER long
 * @layout: the layout of @header, which is updated
 * @level: the IP level, if the items are extension headers
 * @seqs_in_list: gets a bit for each &enum v1_ext_seq whose header was sent
 *
 * Return: %ROHC_DROP_NONE, or why the list is unusable; nothing has changed then.
 */
enum rohc_drop v1_list_restore(const struct v1_list *list,
			       const struct v1_list_source *from, u8 *header,
			       struct v1_layout *layout, unsigned int level,
			       u8 *seqs_in_list)
{
	unsigned int start = layout->transport + UDP_LEN + RTP_LEN, end = layout->len;
	int len = v1_list_measure(list, from, level + 1 < layout->ip_levels), growth;
	u8 *ip = header + layout->at[level], next = v1_level_next(header, layout, level);

	if (len < 0)
		return len == -E2BIG ? ROHC_DROP_LIMIT : ROHC_DROP_MALFORMED;
	if (!from->csrc) {
		start = layout->at[level] + v1_ip_len(ip);
		end = v1_level_end(layout, level);
	}
	growth = len - (end - start);
	if (layout->len + growth > ROHC_MAX_HEADER)
		return ROHC_DROP_LIMIT;

	memmove(header + start + len, header + end, layout->len - end);
	layout->len += growth;
	layout->plain &= !len;
	if (from->csrc) {
		v1_restore_csrcs(list, from, header + start - RTP_LEN);
		return ROHC_DROP_NONE;
	}

	layout->transport += growth;
	for (end = level + 1; end < layout->ip_levels; end++)
		layout->at[end] += growth;
	*seqs_in_list = v1_restore_exts(list, from, ip, next);
	return ROHC_DROP_NONE;
}

/*
 * Stores the items that were sent and, if @as_reference, the list itself. Call
 * this only after the header has been verified.
 */
void v1_list_keep(struct v1_decomp_list *held, const struct v1_list *list,
		  const struct v1_list_source *from, bool as_reference)
{
	unsigned int i;

	for (i = 0; i < list->gen.count; i++) {
		struct hc_reader item = v1_list_item(list, i, from);
		unsigned int len = hc_left(&item);

		if (list->at[i])
			hc_get(&item, v1_table_put(&held->table, list->gen.index[i], len),
			       len);
	}
	if (!as_reference)
		return;

	/*
	 * The list replaces one with the same identifier, or the oldest if there
	 * is no room.
	 */
	for (i = 0; i < held->generations && i < V1_GENERATIONS - 1; i++)
		if (held->generation[i].id == list->gen.id)
			break;
	held->generations = max_t(unsigned int, held->generations, i + 1);
	memmove(held->generation + 1, held->generation, i * sizeof(list->gen));
	held->generation[0] = list->gen;
}
