// SPDX-License-Identifier: GPL-2.0
/* Writes IR and IR-DYN headers (section 5.7.7). */
#include "comp.h"

static void v1_put_ip_static(struct hc_writer *w, const struct v1_packet *cur,
			     unsigned int level)
{
	const struct v1_layout *layout = &cur->layout;
	const u8 *ip = cur->pkt->data + layout->at[level];
	u8 next = v1_level_next(cur->pkt->data, layout, level), first = *ip & 0xf0;

	/*
	 * If the payload is one more IP header, mark the end of the chain
	 * (RFC 3843, section 3.1).
	 */
	if (level + 1 == layout->ip_levels && (next == IPPROTO_IPIP || next == IPPROTO_IPV6))
		first |= V1_STATIC_LAST;
	if (rohc_ip_is_v4(ip)) {
		hc_put16(w, first << 8 | next);
		hc_put(w, ip + IPV4_ADDRS, 8);
	} else {
		hc_put24(w, first << 16 | rohc_ipv6_label(ip));
		hc_put8(w, next);
		hc_put(w, ip + IPV6_ADDRS, 32);
	}
}

static void v1_put_static(struct hc_writer *w, const struct v1_packet *cur)
{
	unsigned int level;

	for (level = 0; level < cur->layout.ip_levels; level++)
		v1_put_ip_static(w, cur, level);
	/* The first four octets are the UDP ports or ESP's SPI. */
	if (cur->features & (V1_UDP | V1_ESP))
		hc_put(w, cur->transport, 4);
	if (cur->features & V1_RTP)
		hc_put(w, cur->transport + UDP_LEN + RTP_SSRC, 4);
}

/*
 * Writes a list with all its items. A list that has always been empty needs no
 * gen_id. Nor does one in R-mode, except during a transition, when the
 * decompressor may still be in the old mode.
 */
static void v1_put_chain_list(struct hc_writer *w, struct v1_comp *ctx,
			      const struct v1_packet *cur, unsigned int list)
{
	if (ctx->has_lists && v1_comp_list(ctx, list)->indexes)
		v1_list_put(w, v1_comp_list(ctx, list), v1_packet_list(cur, list),
			    ctx->mode != ROHC_MODE_RELIABLE ||
			    cur->pending & V1_CHANGE_MODE, 0);
	else
		hc_put8(w, 0);
}

static void v1_put_ip_dynamic(struct hc_writer *w, struct v1_comp *ctx,
			      const struct v1_packet *cur, unsigned int level)
{
	const u8 *ip = cur->pkt->data + cur->layout.at[level];

	hc_put8(w, rohc_ip_tos(ip));
	hc_put8(w, rohc_ip_ttl(ip));
	if (rohc_ip_is_v4(ip)) {
		hc_put16(w, rohc_ipv4_id(ip));
		hc_put8(w, (rohc_ip_df(ip) ? V1_DF : 0) | ctx->ctl.id_flags[level]);
	}
	v1_put_chain_list(w, ctx, cur, level);
}

static void v1_put_rtp_dynamic(struct hc_writer *w, const struct rohc_comp *comp,
			       struct v1_comp *ctx, const struct v1_packet *cur)
{
	const u8 *rtp = cur->transport + UDP_LEN;
	u8 rx = (rtp[RTP_FLAGS] & RTP_EXTENSION ? V1_RX_X : 0) |
		(ctx->sends_time_stride ? V1_RX_TIS : 0) |
		(ctx->ctl.ts_stride ? V1_RX_TSS : 0);
	bool has_rx = rx || ctx->mode != ROHC_MODE_UNIDIRECTIONAL ||
		      cur->pending & V1_CHANGE_MODE ||
		      rohc_departs(comp->compat, ROHC_DEPART_V1_RTP_X);

	hc_put8(w, (rtp[RTP_FLAGS] & ~RTP_EXTENSION) | (has_rx ? V1_DYNAMIC_RX : 0));
	hc_put(w, rtp + RTP_TYPE, RTP_SSRC - RTP_TYPE);
	v1_put_chain_list(w, ctx, cur, V1_CSRC_LIST);
	if (has_rx)
		hc_put8(w, rx | FIELD_PREP(V1_RX_MODE, ctx->mode));
	if (rx & V1_RX_TSS)
		v1_sdvl_put(w, ctx->ctl.ts_stride);
	if (rx & V1_RX_TIS)
		v1_sdvl_put(w, ctx->ctl.time_stride);
}

int v1_put_ir(struct hc_writer *w, const struct rohc_comp *comp, struct v1_comp *ctx,
	      const struct v1_packet *cur)
{
	bool ir = cur->pending & ROHC_CHANGE_IR;
	unsigned int level;

	rohc_put_ir(w, &ctx->base, ir ? ROHC_IR | V1_IR_DYNAMIC : ROHC_IR_DYN);
	if (ir)
		v1_put_static(w, cur);

	for (level = 0; level < cur->layout.ip_levels; level++)
		v1_put_ip_dynamic(w, ctx, cur, level);
	if (cur->features & V1_LITE)
		hc_put(w, cur->transport + UDP_LENGTH, 2);
	if (cur->features & V1_UDP)
		hc_put(w, cur->transport + UDP_CHECKSUM, 2);

	if (cur->features & V1_RTP)
		v1_put_rtp_dynamic(w, comp, ctx, cur);
	else if (cur->features & V1_ESP)
		hc_put32(w, cur->ref.sn);
	else
		hc_put16(w, cur->ref.sn);
	return ir ? ROHC_KIND_IR : ROHC_KIND_IR_DYN;
}
