// SPDX-License-Identifier: GPL-2.0
/*
 * Writes and reads the chain items of IPv4 and IPv6 (RFC 6846, section 8.2;
 * RFC 5225, section 6.8.2.4).
 */
#include "item.h"

/* These flags are in the first octet of ipv4_static and ipv6_static. */
#define STATIC_V6		0x80
#define STATIC_INNERMOST	0x40	/* RFC 5225 only */
#define STATIC_LABEL		0x10

/* ipv4_static has those flags, the protocol and the addresses. */
#define IPV4_STATIC_LEN		10

/* These fields are in the first octet of ipv4_dynamic. */
#define DYNAMIC_REORDER		0x18	/* profile 0x0104 only */
#define DYNAMIC_DF		0x04
#define DYNAMIC_BEHAVIOR	0x03

/* These fields are in the first octet of ipv4_replicate. */
#define REPLICATE_BEHAVIOR	0x0c
#define REPLICATE_TTL		0x02
#define REPLICATE_DF		0x01

static u8 ip_innermost_flag(const struct rohc_place *at)
{
	return at->ctl->v2 && at->innermost ? STATIC_INNERMOST : 0;
}

/* Takes a static item's @flags, records innermost_ip in @at, and returns the rest. */
static u8 ip_static_flags(u8 flags, struct rohc_place *at)
{
	if (!at->ctl->v2)
		return flags;
	at->innermost = flags & STATIC_INNERMOST;
	return flags & ~STATIC_INNERMOST;
}

static bool ip_is_endpoint(const struct rohc_place *at)
{
	return at->innermost && at->ctl->endpoint;
}

static void ip_put_outer(struct hc_writer *w, const u8 *h, struct rohc_place *at)
{
	if (at->innermost)
		return;
	if (at->ctl->outer_tos)
		hc_put8(w, rohc_ip_tos(h));
	if (at->ctl->outer_ttl)
		hc_put8(w, rohc_ip_ttl(h));
}

static void ip_get_outer(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	if (at->innermost)
		return;
	if (at->ctl->outer_tos)
		rohc_ip_set_tos(h, hc_get8(r));
	if (at->ctl->outer_ttl)
		rohc_ip_set_ttl(h, hc_get8(r));
}

static u32 ip_changes(const u8 *h, const u8 *old, struct rohc_place *at,
		      unsigned int depth)
{
	return (rohc_ip_tos(h) != rohc_ip_tos(old) ? ROHC_CHANGE_OUTER_TOS : 0) |
	       (rohc_ip_ttl(h) != rohc_ip_ttl(old) ? ROHC_CHANGE_OUTER_TTL : 0);
}

static enum rohc_ip_id_behavior ipv4_behavior(const struct rohc_place *at)
{
	if (at->innermost)
		return at->ctl->ip_id_behavior;
	return at->ctl->outer_zero & BIT(at->position) ? ROHC_IP_ID_ZERO :
							 ROHC_IP_ID_RANDOM;
}

static void ipv4_set_behavior(struct hc_reader *r, struct rohc_place *at,
			      enum rohc_ip_id_behavior behavior)
{
	if (at->innermost)
		at->ctl->ip_id_behavior = behavior;
	else if (behavior == ROHC_IP_ID_ZERO)
		at->ctl->outer_zero |= BIT(at->position);
	else if (behavior == ROHC_IP_ID_RANDOM)
		at->ctl->outer_zero &= ~BIT(at->position);
	else	/* Only the innermost IP-ID may be sequential. */
		hc_reject(r);
}

static __always_inline void ipv4_put_id(struct hc_writer *w, const u8 *h, struct rohc_place *at)
{
	if (ipv4_behavior(at) != ROHC_IP_ID_ZERO)
		hc_put16(w, rohc_ipv4_id(h));
}

static __always_inline void ipv4_get_id(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	rohc_ipv4_set_id(h, ipv4_behavior(at) != ROHC_IP_ID_ZERO ?
			    hc_get16(r) : 0);
}

static unsigned int ipv4_parse(const u8 *h, unsigned int left)
{
	return rohc_ipv4_inferable(h, left) ? IPV4_LEN : 0;
}

static u8 ipv4_next(const u8 *h)
{
	return h[IPV4_PROTOCOL];
}

static void ipv4_put_static(struct hc_writer *w, const u8 *h,
			    struct rohc_place *at)
{
	u8 *item = hc_reserve(w, IPV4_STATIC_LEN);

	if (!item)
		return;
	item[0] = ip_innermost_flag(at);
	item[1] = h[IPV4_PROTOCOL];
	memcpy(item + 2, h + IPV4_ADDRS, 8);
}

static void ipv4_get_static(struct hc_reader *r, struct hc_writer *out,
			    struct rohc_place *at)
{
	u8 *h = rohc_item_append(out, IPV4_LEN);
	const u8 *item = h ? hc_take(r, IPV4_STATIC_LEN) : NULL;

	if (!item)
		return;
	if (ip_static_flags(item[0], at))
		hc_reject(r);
	h[0] = IPV4_NO_OPTIONS;
	h[IPV4_PROTOCOL] = item[1];
	memcpy(h + IPV4_ADDRS, item + 2, 8);
}

static void ipv4_put_dynamic(struct hc_writer *w, const u8 *h,
			     struct rohc_place *at)
{
	u8 flags = ipv4_behavior(at) | (rohc_ip_df(h) ? DYNAMIC_DF : 0);

	if (ip_is_endpoint(at))
		flags |= FIELD_PREP(DYNAMIC_REORDER, at->ctl->reorder_ratio);
	hc_put24(w, flags << 16 | h[IPV4_TOS] << 8 | h[IPV4_TTL]);
	ipv4_put_id(w, h, at);
	if (ip_is_endpoint(at))
		hc_put16(w, at->ctl->msn);
}

static void ipv4_get_dynamic(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	const u8 *item = hc_take(r, 3);
	u8 flags;

	if (!item)
		return;
	flags = item[0];
	ipv4_set_behavior(r, at, flags & DYNAMIC_BEHAVIOR);
	/* The checksum will read these octets in pairs, which is slow unless they are written so. */
	put_unaligned_le16(IPV4_NO_OPTIONS | item[1] << 8, h);
	put_unaligned_le16(flags & DYNAMIC_DF ? IPV4_DF : 0, h + IPV4_FLAGS);
	put_unaligned_le16(item[2] | h[IPV4_PROTOCOL] << 8, h + IPV4_TTL);
	ipv4_get_id(r, h, at);
	if (ip_is_endpoint(at)) {
		at->ctl->reorder_ratio = FIELD_GET(DYNAMIC_REORDER, flags);
		at->ctl->msn = hc_get16(r);
		flags &= ~DYNAMIC_REORDER;
	}
	if (flags & ~(DYNAMIC_DF | DYNAMIC_BEHAVIOR))
		hc_reject(r);
}

static void ipv4_put_irregular(struct hc_writer *w, const u8 *h,
			       struct rohc_place *at)
{
	if (!rohc_ip_id_sequential(ipv4_behavior(at)))
		ipv4_put_id(w, h, at);
	ip_put_outer(w, h, at);
}

static void ipv4_get_irregular(struct hc_reader *r, u8 *h,
			       struct rohc_place *at)
{
	if (!rohc_ip_id_sequential(ipv4_behavior(at)))
		ipv4_get_id(r, h, at);
	ip_get_outer(r, h, at);
}

static void ipv4_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			       struct rohc_place *at)
{
	bool ttl = h[IPV4_TTL] != base[IPV4_TTL];

	hc_put8(w, FIELD_PREP(REPLICATE_BEHAVIOR, ipv4_behavior(at)) |
		   (ttl ? REPLICATE_TTL : 0) |
		   (rohc_ip_df(h) ? REPLICATE_DF : 0));
	hc_put8(w, h[IPV4_TOS]);
	ipv4_put_id(w, h, at);
	if (ttl)
		hc_put8(w, h[IPV4_TTL]);
}

static void ipv4_get_replicate(struct hc_reader *r, struct hc_writer *out,
			       const u8 *base, struct rohc_place *at)
{
	u8 *h = rohc_item_clone(out, base, IPV4_LEN);
	u8 flags = hc_get8(r);

	if (!h)
		return;
	if (flags & 0xf0)
		hc_reject(r);
	ipv4_set_behavior(r, at, FIELD_GET(REPLICATE_BEHAVIOR, flags));
	rohc_ipv4_set_df(h, flags & REPLICATE_DF);
	h[IPV4_TOS] = hc_get8(r);
	ipv4_get_id(r, h, at);
	if (flags & REPLICATE_TTL)
		h[IPV4_TTL] = hc_get8(r);
}

static u32 ipv4_changes(const u8 *h, const u8 *old, struct rohc_place *at,
			unsigned int depth)
{
	bool zero = !rohc_ipv4_id(h) && !rohc_ipv4_id(old);

	if (zero != (ipv4_behavior(at) == ROHC_IP_ID_ZERO)) {
		at->ctl->outer_zero ^= BIT(at->position);
		return ROHC_CHANGE_DYNAMIC;
	}
	if (rohc_ip_df(h) != rohc_ip_df(old))
		return ROHC_CHANGE_DYNAMIC;
	return ip_changes(h, old, at, depth);
}

const struct rohc_item rohc_ipv4_item = {
	.parse		= ipv4_parse,
	.next		= ipv4_next,
	.put		= { ipv4_put_static, ipv4_put_dynamic, ipv4_put_irregular },
	.get		= { NULL, ipv4_get_dynamic, ipv4_get_irregular },
	.get_static	= ipv4_get_static,
	.put_replicate	= ipv4_put_replicate,
	.get_replicate	= ipv4_get_replicate,
	.changes	= ipv4_changes,
	.infer		= rohc_ip_infer,
};

/* Writes the flow label as fl_enc, after the three high bits of @flags. */
static void ipv6_put_label(struct hc_writer *w, const u8 *h, u8 flags)
{
	u32 label = rohc_ipv6_label(h);

	if (label)
		hc_put24(w, (flags | STATIC_LABEL) << 16 | label);
	else
		hc_put8(w, flags);
}

/* Reads fl_enc. @first is its first octet, with the caller's own flags cleared. */
static void ipv6_get_label(struct hc_reader *r, u8 *h, u8 first)
{
	u32 label = 0;

	if ((first & 0xf0) == STATIC_LABEL)
		label = (first & 0x0f) << 16 | hc_get16(r);
	else if (first)
		hc_reject(r);
	put_unaligned_be32(6 << 28 | label, h);
}

static unsigned int ipv6_parse(const u8 *h, unsigned int left)
{
	return rohc_ipv6_inferable(h, left) ? IPV6_LEN : 0;
}

static u8 ipv6_next(const u8 *h)
{
	return h[IPV6_NEXT];
}

static void ipv6_put_static(struct hc_writer *w, const u8 *h,
			    struct rohc_place *at)
{
	ipv6_put_label(w, h, STATIC_V6 | ip_innermost_flag(at));
	hc_put8(w, h[IPV6_NEXT]);
	hc_put(w, h + IPV6_ADDRS, 32);
}

static void ipv6_get_static(struct hc_reader *r, struct hc_writer *out,
			    struct rohc_place *at)
{
	u8 *h = rohc_item_append(out, IPV6_LEN);

	if (!h)
		return;
	ipv6_get_label(r, h, ip_static_flags(hc_get8(r), at) ^ STATIC_V6);
	h[IPV6_NEXT] = hc_get8(r);
	hc_get(r, h + IPV6_ADDRS, 32);
}

static void ipv6_put_dynamic(struct hc_writer *w, const u8 *h,
			     struct rohc_place *at)
{
	hc_put8(w, rohc_ip_tos(h));
	hc_put8(w, h[IPV6_HOP_LIMIT]);
	if (ip_is_endpoint(at)) {
		hc_put8(w, at->ctl->reorder_ratio);
		hc_put16(w, at->ctl->msn);
	}
}

static void ipv6_get_dynamic(struct hc_reader *r, u8 *h, struct rohc_place *at)
{
	rohc_ip_set_tos(h, hc_get8(r));
	h[IPV6_HOP_LIMIT] = hc_get8(r);
	if (at->innermost)
		at->ctl->ip_id_behavior = ROHC_IP_ID_RANDOM;
	if (ip_is_endpoint(at)) {
		at->ctl->reorder_ratio = hc_get8(r);
		at->ctl->msn = hc_get16(r);
		if (at->ctl->reorder_ratio > ROHC_REORDER_THREE_QUARTERS)
			hc_reject(r);
	}
}

/* ipv6_replicate has no hop limit, so the caller must pick a base with the same one. */
static void ipv6_put_replicate(struct hc_writer *w, const u8 *h, const u8 *base,
			       struct rohc_place *at)
{
	hc_put8(w, rohc_ip_tos(h));
	ipv6_put_label(w, h, 0);
}

static void ipv6_get_replicate(struct hc_reader *r, struct hc_writer *out,
			       const u8 *base, struct rohc_place *at)
{
	u8 *h = rohc_item_clone(out, base, IPV6_LEN);
	u8 tos = hc_get8(r);

	if (!h)
		return;
	ipv6_get_label(r, h, hc_get8(r));
	rohc_ip_set_tos(h, tos);
}

const struct rohc_item rohc_ipv6_item = {
	.parse		= ipv6_parse,
	.next		= ipv6_next,
	.put		= { ipv6_put_static, ipv6_put_dynamic, ip_put_outer },
	.get		= { NULL, ipv6_get_dynamic, ip_get_outer },
	.get_static	= ipv6_get_static,
	.put_replicate	= ipv6_put_replicate,
	.get_replicate	= ipv6_get_replicate,
	.changes	= ip_changes,
	.infer		= rohc_ip_infer,
};
