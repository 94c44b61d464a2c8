// SPDX-License-Identifier: GPL-2.0
/*
 * Compresses the usual packet of a steady flow, which follows from its MSN alone.
 * Nothing need be measured for it, and only the window changes. Any other packet is
 * left to comp.c, which would send the same header for this one.
 */
#include "../field/crc.h"
#include "comp.h"

/* Four bits of MSN reach this many packets ahead under any reorder ratio. */
#define V2_STEADY_REFS	4

/* Returns whether all references agree, and the packet's checksum need not be verified. */
static bool v2_flow_is_steady(const struct rohc_comp *comp, const struct v2_comp *ctx,
			      const struct rohc_packet *pkt)
{
	const struct rohc_comp_ctx *base = &ctx->base;

	return !(pkt->forced | base->window.pending | ctx->keep_refs | ctx->ip_id_vote.lead) &&
	       base->window.count <= V2_STEADY_REFS &&
	       ctx->ctl.chain.reorder_ratio == comp->cfg->reorder &&
	       !rohc_comp_must_verify(base, pkt->now);
}

static bool v2_ip_id_follows(const struct v2_control *ctl, const struct v2_ref *last,
			     const struct v2_ref *ref)
{
	if (likely(v2_sequential(ctl)))
		return v2_ip_id_offset(ctl, ref) == v2_ip_id_offset(ctl, last);
	return rohc_ip_id_seen(last->ip_id, ref->ip_id, v2_ip_id_max_step(ctl)) ==
	       ctl->chain.ip_id_behavior;
}

static bool v2_rtp_follows(const struct v2_comp *ctx, const struct rohc_packet *pkt,
			   const struct v2_ref *last, struct v2_ref *ref)
{
	unsigned int at = pkt->chain.len + UDP_LEN;
	const u8 *rtp = pkt->data + at;

	ref->ts = get_unaligned_be32(rtp + RTP_TS);
	return rtp[RTP_FLAGS] == ctx->header[at + RTP_FLAGS] && !(rtp[RTP_FLAGS] & RTP_CC) &&
	       rtp[RTP_TYPE] == (ctx->header[at + RTP_TYPE] & RTP_PAYLOAD_TYPE) &&
	       get_unaligned_be16(rtp + RTP_SN) == (u16)ref->sn && !ctx->ctl.time_stride &&
	       rohc_ts_steady(&ctx->ts_history, ctx->ctl.ts_stride, last->ts, ref->ts);
}

/* Returns whether the packet follows from the last one, and completes @ref if so. */
static bool v2_packet_follows(struct v2_comp *ctx, const struct rohc_packet *pkt,
			      struct v2_ref *ref)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	const u8 *th = pkt->data + pkt->chain.len;
	struct v2_control *ctl = &ctx->ctl;

	if (!rohc_chain_is_single_ip(&pkt->chain) || rohc_ip_changes(pkt->data, ctx->header))
		return false;
	if (rohc_ip_is_v4(pkt->data)) {
		ref->ip_id = rohc_ipv4_id(pkt->data);
		if (!v2_ip_id_follows(ctl, last, ref))
			return false;
	}

	switch (ctl->protocol) {
	case IPPROTO_UDP:
		return ctl->checksum_used == !!get_unaligned_be16(th + UDP_CHECKSUM) &&
		       (!ctl->rtp || v2_rtp_follows(ctx, pkt, last, ref));
	case IPPROTO_ESP:
		return get_unaligned_be32(th + ESP_SN) == ref->sn;
	default:
		return ctl->protocol != IPPROTO_UDPLITE;
	}
}

int rohc_v2_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w)
{
	struct v2_comp *ctx = v2_comp(base);
	struct v2_ref ref = { .sn = ctx->top_sn + 1, .time = pkt->now };
	u32 value[F_SHORT_COUNT] = { [F_MSN] = ref.sn };

	if (!v2_flow_is_steady(comp, ctx, pkt) || !v2_packet_follows(ctx, pkt, &ref))
		return v2_compress_any(comp, ctx, pkt, w);

	ctx->top_sn = ref.sn;
	ctx->refs[rohc_window_push(&base->window, ref.sn, 0, base->window.depth)] = ref;

	/* pt_0_crc3 is the same in every set of formats, so any set serves. */
	value[F_CRC3] = rohc_crc3(pkt->data, pkt->header_len);
	rohc_format_put(&v2_rnd_formats[0], value, w);
	rohc_chain_put_irregular(w, &pkt->chain, pkt->data, &ctx->ctl.chain);
	v2_put_irregular(w, &ctx->ctl, pkt->data + pkt->chain.len);
	return ROHC_KIND_PT_0_CRC3;
}
