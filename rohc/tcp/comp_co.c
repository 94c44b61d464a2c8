// SPDX-License-Identifier: GPL-2.0
/* Chooses and writes a compressed header of ROHC-TCP (RFC 6846, section 8.2). */
#include "../field/crc.h"
#include "comp.h"

#define TCP_CHANGES_COMMON_ONLY						\
	(ROHC_CHANGE_DSCP | ROHC_CHANGE_DF | ROHC_CHANGE_IP_ID_BEHAVIOR | \
	 ROHC_CHANGE_OUTER_TTL | TCP_CHANGE_FLAGS | TCP_CHANGE_URG_PTR | \
	 TCP_CHANGE_ACK_STRIDE)

static u8 tcp_var32_indicator(struct rohc_span span)
{
	u8 indicator;

	if (!rohc_span_changed(span))
		return 0;
	rohc_unroll
	for (indicator = 1; indicator < 3; indicator++)
		if (rohc_lsb_fits(span, 8 * tcp_var32[indicator].len,
				  tcp_var32[indicator].p))
			break;
	return indicator;
}

static void tcp_var32_put(struct hc_writer *w, u8 indicator, u32 value)
{
	unsigned int len = tcp_var32[indicator].len;

	while (len--)
		hc_put8(w, value >> 8 * len);
}

/* Returns the length of co_common for a packet that also fits another format. */
static unsigned int tcp_common_len(const struct tcp_packet *cur, u32 need,
				   bool sequential)
{
	return rohc_format_len(&tcp_co_common) + sequential +
	       tcp_var32[tcp_var32_indicator(cur->span[F_SEQ])].len +
	       tcp_var32[tcp_var32_indicator(cur->span[F_ACK])].len +
	       (need & BIT(F_WINDOW) ? 2 : 0) + !!(need & BIT(F_TTL));
}

/* co_common is rare, so it is kept out of line, away from the other formats. */
static noinline int tcp_put_common(struct hc_writer *w, struct tcp_comp *ctx,
				   struct tcp_packet *cur)
{
	bool sequential = rohc_ip_id_sequential(ctx->ctl.ip_id_behavior);
	u32 *value = cur->value, pending = cur->pending;

	value[F_OUTER_TTL] = ctx->ctl.outer_ttl;
	value[F_ACK_FLAG] = !!(cur->flags & THF_ACK);
	value[F_URG_FLAG] = !!(cur->flags & THF_URG);
	value[F_SEQ_IND] = tcp_var32_indicator(cur->span[F_SEQ]);
	value[F_ACK_IND] = tcp_var32_indicator(cur->span[F_ACK]);
	value[F_STRIDE_IND] = !!(pending & TCP_CHANGE_ACK_STRIDE);
	value[F_WINDOW_IND] = rohc_span_changed(cur->span[F_WINDOW]);
	value[F_IP_ID_IND] = sequential &&
			     !rohc_lsb_fits(cur->span[F_IP_ID], 8,
					    TCP_COMMON_IP_ID_P);
	value[F_URG_PTR_IND] = !!(pending & TCP_CHANGE_URG_PTR);
	value[F_RESERVED] = 0;
	value[F_DSCP_IND] = !!(pending & ROHC_CHANGE_DSCP);
	value[F_TTL_IND] = !!(pending & ROHC_CHANGE_TTL);
	value[F_BEHAVIOR] = ctx->ctl.ip_id_behavior;
	value[F_DF] = rohc_ip_df(cur->ip);
	value[F_CRC7] = rohc_crc7(cur->pkt->data, cur->pkt->header_len);
	rohc_format_put(&tcp_co_common, value, w);

	tcp_var32_put(w, value[F_SEQ_IND], value[F_SEQ]);
	tcp_var32_put(w, value[F_ACK_IND], value[F_ACK]);
	if (value[F_STRIDE_IND])
		hc_put16(w, ctx->ack_stride);
	if (value[F_WINDOW_IND])
		hc_put16(w, value[F_WINDOW]);
	if (value[F_IP_ID_IND])
		hc_put16(w, rohc_ipv4_id(cur->ip));
	else if (sequential)
		hc_put8(w, value[F_IP_ID]);
	if (value[F_URG_PTR_IND])
		hc_put(w, cur->th + TH_URG_PTR, 2);
	if (value[F_DSCP_IND])
		hc_put8(w, rohc_ip_tos(cur->ip) & TOS_DSCP);
	if (value[F_TTL_IND])
		hc_put8(w, value[F_TTL]);
	return ROHC_KIND_CO_COMMON;
}

/*
 * Writes @format and returns its kind, if it can carry the packet and co_common
 * is no shorter. Inlining lets the compiler turn the constant format into plain
 * shifts.
 */
static __always_inline int tcp_try_format(const struct rohc_format *format,
					  struct hc_writer *w, struct tcp_packet *cur,
					  u32 need)
{
	bool sequential = rohc_format_bits(format, F_IP_ID);
	bool crc7 = rohc_format_bits(format, F_CRC7);
	const struct rohc_packet *pkt = cur->pkt;

	if (!rohc_format_fits(format, need, cur->unusable, cur->span) ||
	    (crc7 && tcp_common_len(cur, need, sequential) < rohc_format_len(format)))
		return 0;
	cur->value[crc7 ? F_CRC7 : F_CRC3] =
		rohc_header_crc(crc7, pkt->data, pkt->header_len);
	rohc_format_put(format, cur->value, w);
	return format->kind;
}

/* Returns the fields that the base header must carry, as a mask. */
static u32 tcp_needs(const struct tcp_packet *cur)
{
	return (rohc_span_changed(cur->span[F_SEQ]) ? BIT(F_SEQ) : 0) |
	       (rohc_span_changed(cur->span[F_ACK]) ? BIT(F_ACK) : 0) |
	       (rohc_span_changed(cur->span[F_WINDOW]) ? BIT(F_WINDOW) : 0) |
	       (cur->pending & ROHC_CHANGE_TTL ? BIT(F_TTL) : 0) |
	       (cur->pending & TCP_CHANGE_ECN_USED ? BIT(F_ECN_USED) : 0) |
	       (cur->value[F_RSF] ? BIT(F_RSF) : 0) |
	       (cur->value[F_LIST] ? BIT(F_LIST) : 0);
}

static void tcp_put_irregular(struct hc_writer *w, struct tcp_comp *ctx,
			      const struct tcp_packet *cur)
{
	rohc_chain_put_irregular(w, &cur->pkt->chain, cur->pkt->data, &ctx->ctl);
	if (ctx->ecn_used)
		hc_put8(w, FIELD_PREP(IRR_IP_ECN, rohc_ip_tos(cur->ip) & TOS_ECN) |
			   FIELD_GET(THF_RES_ECN, cur->flags));
	hc_put(w, cur->th + TH_CHECKSUM, 2);
	tcp_options_put_irregular(w, &cur->opts);
}

int tcp_put_co(struct hc_writer *w, struct tcp_comp *ctx, struct tcp_packet *cur)
{
	u32 *value = cur->value;
	int kind = 0;

	value[F_PSH] = !!(cur->flags & THF_PSH);
	value[F_RSF] = rsf_to_index(cur->flags);
	value[F_ECN_USED] = ctx->ecn_used;
	value[F_LIST] = cur->pending & TCP_CHANGE_LIST || cur->opts.as_item;
	ctx->ctl.outer_tos = ctx->ecn_used;
	ctx->ctl.outer_ttl = cur->pending & ROHC_CHANGE_OUTER_TTL;
	ctx->ctl.long_seq = cur->pending & ROHC_CHANGE_SEQ_JUMP;

	if (likely(!(cur->pending & TCP_CHANGES_COMMON_ONLY) &&
		   (cur->flags & (THF_ACK | THF_URG)) == THF_ACK)) {
		u32 need = tcp_needs(cur);

		if (rohc_ip_id_sequential(ctx->ctl.ip_id_behavior))
			kind = rohc_first_of(tcp_seq_formats, tcp_try_format, w, cur, need);
		else
			kind = rohc_first_of(tcp_rnd_formats, tcp_try_format, w, cur, need);
	}
	if (!kind)
		kind = tcp_put_common(w, ctx, cur);

	if (value[F_LIST])
		tcp_options_put_list(w, &cur->opts);
	tcp_put_irregular(w, ctx, cur);
	return kind;
}
