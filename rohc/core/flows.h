/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the context of a packet that is of the same flow as the last one, without a call. */
#ifndef _ROHC_FLOWS_H
#define _ROHC_FLOWS_H

#include "comp.h"

/*
 * A flow tries to move to CID 0 each time it has sent this many packets. A move
 * costs IRs, which a shorter flow would not make up for.
 */
#define ROHC_PROMOTE_PACKETS	512

/* @ip is the innermost IP header. */
static __always_inline u64 rohc_key_tag(const struct rohc_profile *profile,
					const struct rohc_packet *pkt, const u8 *ip)
{
	u64 tag = profile->id | pkt->chain.protocol << 8;

	if (rohc_ip_is_v4(ip))
		return tag;
	return tag | FIELD_PREP(ROHC_TAG_LABEL, rohc_ipv6_label(ip)) | BIT(16);
}

static __always_inline u64 rohc_key_ports(const struct rohc_packet *pkt, u32 id)
{
	return (u64)id << 32 | pkt->ports;
}

static __always_inline bool rohc_word_is(const __le64 *word, const u8 *octets)
{
	return get_unaligned_le64(word) == get_unaligned_le64(octets);
}

/*
 * Returns the context of the open flow that sent last, if the packet has one IP header and
 * belongs to it. @profile must not be the uncompressed one.
 */
static __always_inline struct rohc_comp_ctx *
rohc_flows_latest(const struct rohc_comp *comp, const struct rohc_profile *profile,
		  const struct rohc_packet *pkt)
{
	const u8 *ip = pkt->data;
	struct rohc_comp_ctx *ctx;
	const __le64 *addrs;

	if (unlikely(list_empty(&comp->lru)) || !rohc_chain_is_single_ip(&pkt->chain))
		return NULL;
	ctx = list_first_entry(&comp->lru, struct rohc_comp_ctx, lru);
	if (get_unaligned_le64(&ctx->key[ROHC_KEY_PORTS]) != rohc_key_ports(pkt, pkt->id) ||
	    get_unaligned_le64(&ctx->key[ROHC_KEY_TAG]) != rohc_key_tag(profile, pkt, ip))
		return NULL;

	addrs = &ctx->key[ROHC_KEY_ADDRS];
	if (rohc_ip_is_v4(ip))
		return ctx->key_words == ROHC_KEY_MIN && rohc_word_is(addrs, ip + IPV4_ADDRS) ?
		       ctx : NULL;
	ip += IPV6_ADDRS;
	return ctx->key_words == ROHC_KEY_ADDRS + 4 && rohc_word_is(addrs, ip) &&
	       rohc_word_is(addrs + 1, ip + 8) && rohc_word_is(addrs + 2, ip + 16) &&
	       rohc_word_is(addrs + 3, ip + 24) ? ctx : NULL;
}

static __always_inline bool rohc_flow_outgrows(const struct rohc_comp_ctx *ctx,
					       const struct rohc_packet *pkt)
{
	return (u8 *)ctx->key - (u8 *)ctx < pkt->ctx_size;
}

static __always_inline bool rohc_flow_may_promote(const struct rohc_comp_ctx *ctx)
{
	return ctx->base.cid && !(((u32)ctx->base.packets + 1) % ROHC_PROMOTE_PACKETS);
}

/* Returns the packet's context, which may be new, or NULL if it can have none. */
static __always_inline struct rohc_comp_ctx *
rohc_flows_get(struct rohc_comp *comp, const struct rohc_profile *profile,
	       const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *ctx = rohc_flows_latest(comp, profile, pkt);

	if (likely(ctx && !rohc_flow_outgrows(ctx, pkt) && !rohc_flow_may_promote(ctx)))
		return ctx;
	return rohc_flows_search(comp, profile, pkt);
}

#endif /* _ROHC_FLOWS_H */
