// SPDX-License-Identifier: GPL-2.0
/* Writes and reads LOWPAN_IPHC (RFC 6282, 3.1 and 3.2). */
#include "iphc.h"

/* The first word of an IPv6 header. */
#define GHC_IP6_VERSION		0x60000000
#define GHC_IP6_DSCP		GENMASK(27, 22)
#define GHC_IP6_ECN		GENMASK(21, 20)
#define GHC_IP6_FLOW		GENMASK(19, 0)

/* In line, ECN comes first, whatever follows it. */
#define GHC_TF_ECN		GENMASK(7, 6)
#define GHC_TF_DSCP		GENMASK(5, 0)

enum ghc_tf { GHC_TF_ALL, GHC_TF_NO_DSCP, GHC_TF_NO_FLOW, GHC_TF_NONE };

/* By HLIM; 0 stands for "in line". */
static const u8 ghc_hop_limits[] = { 0, 1, 64, 255 };

static enum ghc_tf ghc_tf_put(struct hc_writer *w, u32 word)
{
	u32 dscp = FIELD_GET(GHC_IP6_DSCP, word), flow = word & GHC_IP6_FLOW;
	u32 ecn = FIELD_GET(GHC_IP6_ECN, word);
	u32 class = FIELD_PREP(GHC_TF_ECN, ecn) | dscp;

	if (flow && dscp) {
		hc_put32(w, class << 24 | flow);
		return GHC_TF_ALL;
	}
	if (flow) {
		hc_put24(w, class << 16 | flow);
		return GHC_TF_NO_DSCP;
	}
	if (class) {
		hc_put8(w, class);
		return GHC_TF_NO_FLOW;
	}
	return GHC_TF_NONE;
}

static u32 ghc_tf_get(struct hc_reader *r, enum ghc_tf tf)
{
	u32 class = 0, flow = 0, ecn;

	if (tf == GHC_TF_NO_DSCP)
		class = hc_peek8(r) & GHC_TF_ECN;
	else if (tf != GHC_TF_NONE)
		class = hc_get8(r);
	if (tf == GHC_TF_ALL || tf == GHC_TF_NO_DSCP)
		flow = hc_get24(r) & GHC_IP6_FLOW;
	ecn = FIELD_GET(GHC_TF_ECN, class);
	return GHC_IP6_VERSION | FIELD_PREP(GHC_IP6_DSCP, class & GHC_TF_DSCP) |
	       FIELD_PREP(GHC_IP6_ECN, ecn) | flow;
}

/* For the outermost IPv6 header. @ends is NULL on a link without addresses. */
void ghc_outer_link(struct ghc_outer *outer, const struct hc_endpoints *ends)
{
	*outer = (struct ghc_outer){};
	if (ends && hc_lladdr_iid(&ends->src, outer->derived[0]))
		outer->src = outer->derived[0];
	if (ends && !ends->group && hc_lladdr_iid(&ends->dst, outer->derived[1]))
		outer->dst = outer->derived[1];
}

/* For an IPv6 header inside the header @ip. */
void ghc_outer_ipv6(struct ghc_outer *outer, const u8 *ip)
{
	outer->src = ip + GHC_IP6_SRC + GHC_IID;
	outer->dst = ip + GHC_IP6_DST + GHC_IID;
}

/*
 * Writes the header @ip in at most as many bytes. The Next Header field is in
 * line; returns where.
 */
u8 *ghc_iphc_put(struct hc_writer *w, const struct hc_prefix *prefixes,
		 const struct ghc_outer *outer, const u8 *ip)
{
	struct ghc_addr src = { .prefixes = prefixes, .iid = outer->src, .is_source = true };
	struct ghc_addr dst = { .prefixes = prefixes, .iid = outer->dst };
	unsigned int hlim = ARRAY_SIZE(ghc_hop_limits) - 1, tf;
	struct hc_writer base = *w;
	u8 contexts, *next;

	ghc_addr_choose(&src, ip + GHC_IP6_SRC);
	ghc_addr_choose(&dst, ip + GHC_IP6_DST);
	contexts = src.context << 4 | dst.context;
	while (hlim && ghc_hop_limits[hlim] != ip[GHC_IP6_HOP_LIMIT])
		hlim--;

	hc_reserve(w, 2);
	if (contexts)
		hc_put8(w, contexts);
	tf = ghc_tf_put(w, get_unaligned_be32(ip));
	next = w->pos;
	hc_put8(w, ip[GHC_IP6_NEXT]);
	if (!hlim)
		hc_put8(w, ip[GHC_IP6_HOP_LIMIT]);
	ghc_addr_put(w, &src, ip + GHC_IP6_SRC);
	ghc_addr_put(w, &dst, ip + GHC_IP6_DST);

	hc_put8(&base, GHC_IPHC_DISPATCH | FIELD_PREP(GHC_IPHC_TF, tf) | hlim);
	hc_put8(&base, (contexts ? GHC_IPHC_CID : 0) |
		       FIELD_PREP(GHC_IPHC_SRC, src.mode) | dst.mode);
	return next;
}

/* Fills in @ip, but for its length and a Next Header that is not in line. */
enum rohc_drop ghc_iphc_get(struct hc_reader *r, const struct hc_prefix *prefixes,
			    struct ghc_outer *outer, u8 *ip)
{
	struct ghc_addr src = { .prefixes = prefixes, .iid = outer->src, .is_source = true };
	struct ghc_addr dst = { .prefixes = prefixes, .iid = outer->dst };
	u8 first = hc_get8(r);
	u8 second = hc_get8(r);
	u8 contexts = second & GHC_IPHC_CID ? hc_get8(r) : 0;

	if ((first & GHC_IPHC_DISPATCH_MASK) != GHC_IPHC_DISPATCH)
		return ROHC_DROP_MALFORMED;
	put_unaligned_be32(ghc_tf_get(r, FIELD_GET(GHC_IPHC_TF, first)), ip);
	if (!(first & GHC_IPHC_NH))
		ip[GHC_IP6_NEXT] = hc_get8(r);
	ip[GHC_IP6_HOP_LIMIT] = ghc_hop_limits[first & GHC_IPHC_HLIM] ?: hc_get8(r);

	src.mode = FIELD_GET(GHC_IPHC_SRC, second);
	src.context = contexts >> 4;
	dst.mode = FIELD_GET(GHC_IPHC_DST, second);
	dst.context = contexts & 0xf;
	outer->used = ghc_addr_is_derived(&src) || ghc_addr_is_derived(&dst);
	return ghc_addr_get(r, &src, ip + GHC_IP6_SRC) ?:
	       ghc_addr_get(r, &dst, ip + GHC_IP6_DST);
}
