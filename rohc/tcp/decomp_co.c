// SPDX-License-Identifier: GPL-2.0
/*
 * Restores the headers from a compressed ROHC-TCP header. Reading changes no
 * context, so that the recovery engine can read the same frame again with other
 * references.
 */
#include "../field/crc.h"
#include "decomp.h"

/**
 * struct tcp_co - a base header that is being read
 * @value: each field, which starts as its reference
 * @carries: a bit for each field that the format has
 * @flags: the TCP flags, apart from PSH, RST, SYN and FIN
 * @ip_id_bits: how many bits of the IP-ID offset it has
 * @ip: the innermost IP header that is being restored
 */
struct tcp_co {
	u32 value[F_COUNT];
	u32 carries;
	u16 flags;
	u8 ip_id_bits;
	u8 *ip;
};

/*
 * Reads the header and returns its kind, if it has this format. Inlining lets
 * the compiler turn the constant format into plain shifts.
 */
static __always_inline int tcp_get_format(const struct rohc_format *format,
					  struct tcp_co *co,
					  const struct tcp_decomp *ctx,
					  struct rohc_frame *frame)
{
	u32 *value = co->value;

	if (!rohc_format_matches(format, frame->type))
		return 0;
	if (rohc_format_bits(format, F_SEQ_SCALED) && ctx->scaled_len)
		value[F_SEQ_SCALED] = ctx->scaled_seq / ctx->scaled_len;
	if (rohc_format_bits(format, F_ACK_SCALED) && ctx->ctl.ack_stride)
		value[F_ACK_SCALED] = value[F_ACK] / ctx->ctl.ack_stride;
	rohc_format_get(format, frame->type, &frame->r, value);

	if (rohc_format_bits(format, F_ACK_SCALED)) {
		u32 stride = ctx->ctl.ack_stride;

		if (stride)
			value[F_ACK] = value[F_ACK_SCALED] * stride +
				       th_get32(ctx->th, TH_ACK) % stride;
		else
			hc_reject(&frame->r);
	}
	co->carries = rohc_format_carries(format);
	co->ip_id_bits = rohc_format_bits(format, F_IP_ID);
	return format->kind;
}

static __always_inline u32 tcp_var32_get(struct hc_reader *r, u8 indicator, u32 ref)
{
	if (indicator == 1)
		return rohc_lsb_decode(ref, hc_get8(r), 8, tcp_var32[1].p);
	if (indicator == 2)
		return rohc_lsb_decode(ref, hc_get16(r), 16, tcp_var32[2].p);
	return indicator ? hc_get32(r) : ref;
}

/* co_common is rare, so it is kept out of line, away from the other formats. */
static noinline void tcp_get_common(struct tcp_co *co,
				    const struct tcp_decomp *ctx,
				    struct rohc_frame *frame,
				    struct tcp_decoded *out)
{
	struct rohc_chain_ctl *ctl = &out->ctl.chain;
	struct hc_reader *r = &frame->r;
	u32 *value = co->value;
	u8 dscp;

	rohc_format_get(&tcp_co_common, frame->type, r, value);
	co->carries = rohc_format_carries(&tcp_co_common);
	co->ip_id_bits = value[F_IP_ID_IND] ? 16 : 8;
	frame->kind = tcp_co_common.kind;

	co->flags &= ~THF_ACK;
	co->flags |= (value[F_ACK_FLAG] ? THF_ACK : 0) |
		     (value[F_URG_FLAG] ? THF_URG : 0);
	ctl->outer_ttl = value[F_OUTER_TTL];
	if (rohc_ip_is_v4(co->ip)) {
		rohc_ipv4_set_df(co->ip, value[F_DF]);
		ctl->ip_id_behavior = value[F_BEHAVIOR];
	} else if (value[F_DF] || rohc_ip_id_sequential(value[F_BEHAVIOR])) {
		hc_reject(r);
	}
	if (value[F_RESERVED])
		hc_reject(r);

	value[F_SEQ] = tcp_var32_get(r, value[F_SEQ_IND], value[F_SEQ]);
	value[F_ACK] = tcp_var32_get(r, value[F_ACK_IND], value[F_ACK]);
	if (value[F_STRIDE_IND])
		out->ctl.ack_stride = hc_get16(r);
	if (value[F_WINDOW_IND])
		value[F_WINDOW] = hc_get16(r);
	if (rohc_ip_id_sequential(ctl->ip_id_behavior)) {
		u16 ref = rohc_ip_id_offset(ctl->ip_id_behavior,
					    rohc_ipv4_id(co->ip), ctx->ctl.msn);

		value[F_IP_ID] = value[F_IP_ID_IND] ?
			rohc_ip_id_offset(ctl->ip_id_behavior, hc_get16(r),
					  value[F_MSN]) :
			rohc_lsb_decode(ref, hc_get8(r), 8, TCP_COMMON_IP_ID_P);
	}
	if (value[F_URG_PTR_IND])
		hc_get(r, out->th + TH_URG_PTR, 2);
	if (value[F_DSCP_IND]) {
		dscp = hc_get8(r);
		if (dscp & ~TOS_DSCP)
			hc_reject(r);
		rohc_ip_set_tos(co->ip, dscp | (rohc_ip_tos(co->ip) & TOS_ECN));
	}
	if (value[F_TTL_IND])
		value[F_TTL] = hc_get8(r);

	/*
	 * These fields seldom change, so an ACK that stops their repetition
	 * pays off.
	 */
	out->wants_ack = value[F_STRIDE_IND] | value[F_IP_ID_IND] |
			 value[F_DSCP_IND] | value[F_TTL_IND] | value[F_OUTER_TTL] |
			 value[F_URG_PTR_IND];
}

static __always_inline void tcp_co_start(struct tcp_co *co, const struct tcp_decomp *ctx)
{
	const u8 *ip = ctx->chain + ctx->layout.inner;
	u32 *value = co->value;

	value[F_MSN] = ctx->ctl.msn;
	value[F_SEQ] = th_get32(ctx->th, TH_SEQ);
	value[F_ACK] = th_get32(ctx->th, TH_ACK);
	value[F_SEQ_SCALED] = 0;
	value[F_ACK_SCALED] = 0;
	value[F_IP_ID] = rohc_ip_id_offset(ctx->ctl.chain.ip_id_behavior,
					   rohc_ipv4_id(ip), ctx->ctl.msn);
	value[F_WINDOW] = th_get16(ctx->th, TH_WINDOW);
	value[F_TTL] = rohc_ip_ttl(ip);
	value[F_PSH] = 0;
	value[F_RSF] = 0;
	value[F_ECN_USED] = ctx->ctl.ecn_used;
	value[F_LIST] = 0;
	value[F_CRC3] = 0;
	value[F_CRC7] = 0;
	co->carries = 0;
	co->flags = (th_get16(ctx->th, TH_FLAGS) & THF_RES_ECN) | THF_ACK;
}

static __always_inline void tcp_get_irregular(struct hc_reader *r, struct tcp_co *co,
					      const struct tcp_decomp *ctx, u8 *header,
					      struct tcp_decoded *out, bool usual)
{
	out->ctl.chain.outer_tos = out->ctl.ecn_used;
	if (usual)
		rohc_ip_get_irregular(r, header, out->ctl.chain.ip_id_behavior);
	else
		rohc_chain_get_irregular(r, &ctx->layout, header, &out->ctl.chain);
	if (out->ctl.ecn_used) {
		u8 bits = hc_get8(r);

		rohc_ip_set_tos(co->ip, (rohc_ip_tos(co->ip) & TOS_DSCP) |
					FIELD_GET(IRR_IP_ECN, bits));
		co->flags &= ~THF_RES_ECN;
		co->flags |= FIELD_PREP(THF_RES_ECN, bits & IRR_RES_ECN);
	}
	hc_get(r, out->th + TH_CHECKSUM, 2);
	if (usual)
		tcp_options_restore_usual(r, &out->opts);
	else
		tcp_options_restore(r, &out->opts, true);
}

/*
 * The scaling factor is the payload size (section 6.4.8.1), which is known only
 * once the whole header has been read.
 */
static __always_inline void tcp_unscale_seq(struct tcp_co *co, const struct tcp_decomp *ctx,
					    struct hc_reader *r)
{
	if (!ctx->scaled_len || !hc_left(r))
		hc_reject(r);
	else
		co->value[F_SEQ] = co->value[F_SEQ_SCALED] * hc_left(r) +
				   ctx->scaled_seq % ctx->scaled_len;
}

/* With %ROHC_DEPART_TCP_RST, a run of bare RSTs comes in formats that imply the ACK flag. */
static bool tcp_passes_without_ack_flag(const struct rohc_decomp *decomp,
					const struct tcp_decomp *ctx,
					const struct rohc_frame *frame, u8 *th, u8 crc7)
{
	u16 flags = th_get16(th, TH_FLAGS);

	if (!rohc_departs(decomp->compat, ROHC_DEPART_TCP_RST) ||
	    frame->kind == ROHC_KIND_CO_COMMON || th_get16(ctx->th, TH_FLAGS) & THF_ACK ||
	    frame->msn != ctx->base.msn + 1)
		return false;
	th_set16(th, TH_FLAGS, flags & ~THF_ACK);
	if (rohc_crc7(decomp->header, frame->header_len) == crc7)
		return true;
	th_set16(th, TH_FLAGS, flags);
	return false;
}

/* With @usual, the caller has asked tcp_may_be_usual(), and a header with a list is refused. */
static __always_inline enum rohc_drop
tcp_get_co(struct rohc_decomp *decomp, const struct tcp_decomp *ctx, struct rohc_frame *frame,
	   struct tcp_decoded *out, bool usual)
{
	u8 *header = decomp->header, *th = header + ctx->layout.len;
	struct hc_reader *r = &frame->r;
	enum rohc_drop why;
	struct tcp_co co;
	u32 *value = co.value;
	u16 ip_id_offset;

	rohc_chain_copy(&ctx->layout, header, ctx->chain);
	memcpy(th, ctx->th, TH_LEN);
	co.ip = header + ctx->layout.inner;
	tcp_co_start(&co, ctx);
	ip_id_offset = value[F_IP_ID];
	tcp_decoded_start(out, decomp, th, ctx);
	out->ctl = ctx->ctl;
	out->ctl.chain.outer_ttl = false;
	out->wants_ack = false;

	if (!usual && rohc_format_matches(&tcp_co_common, frame->type))
		tcp_get_common(&co, ctx, frame, out);
	else if (rohc_ip_id_sequential(ctx->ctl.chain.ip_id_behavior))
		frame->kind = rohc_first_of(tcp_seq_formats, tcp_get_format, &co, ctx, frame);
	else
		frame->kind = rohc_first_of(tcp_rnd_formats, tcp_get_format, &co, ctx, frame);
	if (unlikely(!frame->kind || (usual && value[F_LIST])))
		return ROHC_DROP_MALFORMED;

	frame->strong_crc = co.carries & BIT(F_CRC7);
	frame->msn = rohc_msn_near(ctx->base.msn, value[F_MSN]);
	out->ctl.msn = value[F_MSN];
	out->ip_id_moved = value[F_IP_ID] - ip_id_offset;
	out->ip_id_bits = co.ip_id_bits;
	out->ctl.ecn_used = value[F_ECN_USED];
	out->opts.ack = value[F_ACK];
	if (unlikely(value[F_LIST])) {
		tcp_options_get_list(r, &out->opts);
		out->wants_ack |= out->opts.list != ctx->list;
	}
	tcp_get_irregular(r, &co, ctx, header, out, usual);
	if (co.carries & BIT(F_SEQ_SCALED))
		tcp_unscale_seq(&co, ctx, r);

	if (rohc_ip_id_sequential(out->ctl.chain.ip_id_behavior))
		rohc_ipv4_set_id(co.ip,
				 rohc_ip_id_from_offset(out->ctl.chain.ip_id_behavior,
							value[F_IP_ID],
							value[F_MSN]));
	if (co.carries & (BIT(F_TTL) | BIT(F_TTL_IND)))
		rohc_ip_set_ttl(co.ip, value[F_TTL]);
	th_set32(th, TH_SEQ, value[F_SEQ]);
	th_set32(th, TH_ACK, value[F_ACK]);
	th_set16(th, TH_WINDOW, value[F_WINDOW]);
	why = tcp_decoded_finish(out, decomp, &ctx->layout, frame,
				 co.flags | (value[F_PSH] ? THF_PSH : 0) |
				 rsf_from_index(value[F_RSF]));
	if (unlikely(why))
		return why;

	if (frame->strong_crc)
		frame->crc_ok = value[F_CRC7] == rohc_crc7(header, frame->header_len) ||
				tcp_passes_without_ack_flag(decomp, ctx, frame, th, value[F_CRC7]);
	else
		frame->crc_ok = value[F_CRC3] == rohc_crc3(header, frame->header_len);
	return ROHC_DROP_NONE;
}

/* Implements &rohc_recovery_ops.read. A failed CRC is no error, but is noted in @frame. */
enum rohc_drop tcp_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
			struct rohc_frame *frame, void *decoded)
{
	return tcp_get_co(decomp, tcp_decomp(base), frame, decoded, false);
}

/*
 * Restores the usual packet, which has the next MSN. Nothing outside sees @out, so it stays
 * in registers. A frame that needs a closer look is passed on with the context unchanged.
 */
enum rohc_drop tcp_decompress_usual(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
				    struct rohc_frame *frame)
{
	const u8 *fields = frame->r.pos;
	struct tcp_decoded out;

	if (unlikely(tcp_get_co(decomp, ctx, frame, &out, true) ||
		     !rohc_frame_is_next(&ctx->base, frame))) {
		rohc_frame_rewind(frame, fields);
		return tcp_decompress_any(decomp, ctx, frame);
	}
	tcp_note_steps(ctx, &out);
	tcp_take_fields(decomp, ctx, frame, &out);
	ctx->ack_sent = false;
	return ROHC_DROP_NONE;
}
