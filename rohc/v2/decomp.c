// SPDX-License-Identifier: GPL-2.0
/* Decompresses a ROHCv2 header, and updates the context once it is verified. */
#include "decomp.h"
#include "formats.h"

static __always_inline void v2_commit(struct v2_decomp *ctx, const struct v2_decoded *out)
{
	/* A copy of the whole would make gcc put it together in memory first. */
	ctx->ref = (struct v2_ref){ out->ref.sn, out->ref.ts, out->ref.time, out->ref.ip_id };
	ctx->base.msn = out->ref.sn;
}

/* Updates the context from a header that may change more than &struct v2_ref holds. */
void v2_commit_long(struct rohc_decomp *decomp, struct v2_decomp *ctx,
		    const struct rohc_frame *frame, const struct v2_decoded *out)
{
	v2_commit(ctx, out);
	ctx->ctl = out->ctl;
	ctx->ctl.chain.outer_tos = false;
	ctx->ctl.chain.outer_ttl = false;
	ctx->header_len = frame->header_len;
	memcpy(ctx->header, decomp->header, frame->header_len);
	v2_csrcs_store(&ctx->csrcs, &out->list,
		       ctx->header + ctx->layout.len + UDP_LEN);
}

/*
 * Sends an ACK. For RTP it carries the CLOCK_RESOLUTION option (section 6.9.2),
 * which offers timer-based compression or, with 0, declines it.
 */
void v2_ack(struct rohc_decomp *decomp, struct v2_decomp *ctx,
	    const struct rohc_frame *frame)
{
	struct rohc_feedback fb = {
		.type = ROHC_ACK, .msn = ctx->base.msn, .msn_bits = 14,
		.has_clock = true, .clock_resolution = decomp->cfg->clock_resolution,
	};

	if (!ctx->ctl.rtp || !(fb.clock_resolution || ctx->ctl.time_stride))
		rohc_decomp_ack(decomp, &ctx->base, frame, true);
	else if (decomp->cfg->feedback &&
		 (!frame->crc || rohc_throttle_passes(&ctx->base.ack, frame->now)))
		rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
}

/* This and the next are inlined so that each constant format becomes plain code. */
static __always_inline struct v2_bits v2_field_bits(const struct rohc_format *format,
						    const u32 *value, enum v2_field field)
{
	return (struct v2_bits){ value[field], rohc_format_bits(format, field) };
}

static __always_inline bool v2_get_short(const struct rohc_format *format,
					 struct rohc_frame *frame,
					 struct v2_decoded *out, u8 *th, bool rtp)
{
	u32 value[F_SHORT_COUNT] = {};

	if (!rohc_format_matches(format, frame->type))
		return false;
	rohc_format_get(format, frame->type, &frame->r, value);
	out->sn = v2_field_bits(format, value, F_MSN);
	out->ip_id = v2_field_bits(format, value, F_IP_ID);
	out->ts = v2_field_bits(format, value, F_TS);
	out->ts_scaled = out->ts.k;
	out->crc = value[F_CRC3] | value[F_CRC7];
	if (rtp)
		v2_set_marker(th + UDP_LEN, value[F_MARKER]);
	frame->strong_crc = rohc_format_bits(format, F_CRC7);
	frame->kind = format->kind;
	return true;
}

static __always_inline void v2_copy_header(u8 *to, const struct v2_decomp *ctx)
{
	if (ctx->header_len <= V2_USUAL_HEADER / 2)
		memcpy(to, ctx->header, V2_USUAL_HEADER / 2);
	else if (likely(ctx->header_len <= V2_USUAL_HEADER))
		memcpy(to, ctx->header, V2_USUAL_HEADER);
	else
		memcpy(to, ctx->header, ctx->header_len);
}

/* Reads the base header and the irregular chain over the context's headers. */
static enum rohc_drop v2_get_co(struct rohc_decomp *decomp,
				const struct v2_decomp *ctx,
				struct rohc_frame *frame, struct v2_decoded *out)
{
	u8 *th = decomp->header + ctx->layout.len;
	struct v2_control *ctl = &out->ctl;
	enum rohc_drop why;

	v2_copy_header(decomp->header, ctx);
	*ctl = ctx->ctl;
	out->list.count = 0;
	out->ip_id_departs = false;
	out->long_form = !v2_first_format(ctl->rtp, v2_sequential(ctl), v2_get_short,
					  frame, out, th, ctl->rtp);
	if (unlikely(out->long_form)) {
		if (!rohc_format_matches(&v2_co_common, frame->type))
			return ROHC_DROP_MALFORMED;
		v2_get_common(&frame->r, ctx, frame->type, decomp->header, out);
		out->ip_id_departs = rohc_departs(decomp->compat, ROHC_DEPART_V2_IP_ID);
		frame->strong_crc = true;
		frame->kind = ROHC_KIND_CO_COMMON;
	}
	rohc_chain_get_irregular(&frame->r, &ctx->layout, decomp->header, &ctl->chain);
	v2_get_irregular(&frame->r, ctl, th);

	why = rohc_frame_end(frame, ctx->layout.len + v2_transport_len(ctl, th));
	/*
	 * A scaled timestamp with a ts_stride of 0 counts as a failed CRC
	 * (section 6.6.8).
	 */
	if (unlikely(out->ts_scaled && !ctl->ts_stride) && !why)
		return ROHC_DROP_CRC;
	return why;
}

/* Implements &rohc_recovery_ops.read. A failed CRC is no error, but is noted in @frame. */
enum rohc_drop v2_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		       struct rohc_frame *frame, void *decoded)
{
	const struct v2_decomp *ctx = v2_decomp(base);
	struct v2_decoded *out = decoded;
	enum rohc_drop why = v2_get_co(decomp, ctx, frame, out);

	if (unlikely(why))
		return why;
	v2_resolve(out, &out->ctl, &ctx->ref, &ctx->layout, decomp->header, frame);
	out->ctl.chain.msn = out->ref.sn;
	frame->msn = out->ref.sn;
	frame->crc_ok = out->crc == rohc_header_crc(frame->strong_crc, decomp->header,
						    frame->header_len) &&
			(likely(!out->long_form) ||
			 out->control_crc == v2_control_crc(&out->ctl, &ctx->layout));
	return ROHC_DROP_NONE;
}

static __always_inline void v2_note_ip_id_step(struct v2_decomp *ctx, const struct v2_decoded *out,
					       const struct v2_control *ctl)
{
	if (unlikely(out->ip_id.k | ctx->base.ip_id_drift))
		rohc_note_ip_id_step(&ctx->base, v2_ip_id_offset(ctl, &out->ref) -
						 v2_ip_id_offset(ctl, &ctx->ref));
}

/* This is kept out of line, so that a steady flow does not pay for its stack frame. */
static noinline enum rohc_drop v2_decompress_any(struct rohc_decomp *decomp,
						 struct v2_decomp *ctx, struct rohc_frame *frame)
{
	struct rohc_decomp_ctx *base = &ctx->base;
	const u8 *fields = frame->r.pos;
	struct v2_decoded out;
	enum rohc_drop why;

	if (unlikely(rohc_format_matches(&v2_co_repair, frame->type)))
		return v2_decompress_repair(decomp, ctx, frame);
	why = v2_read(decomp, base, frame, &out);
	if (unlikely(why || !rohc_frame_is_next(base, frame))) {
		why = rohc_recover(decomp, base, frame, fields, &out, why);
		if (why || frame->late)
			return why;
	}

	if (frame->msn == base->msn + 1)
		v2_note_ip_id_step(ctx, &out, &out.ctl);
	if (likely(!out.long_form && rohc_chain_is_single_ip(&ctx->layout) &&
		   out.ctl.protocol != IPPROTO_UDPLITE))
		v2_commit(ctx, &out);
	else
		v2_commit_long(decomp, ctx, frame, &out);

	/*
	 * Acknowledge only the first of a run of co_common headers. If
	 * repetitions still arrive, further ACKs would also come too late to
	 * stop them.
	 */
	if (unlikely(out.long_form && !ctx->ack_sent))
		v2_ack(decomp, ctx, frame);
	ctx->ack_sent = out.long_form;
	return ROHC_DROP_NONE;
}

/*
 * Restores the usual packet: one IP header, a short format and the next MSN. Nothing
 * outside sees @out, so it stays in registers. Returns false, with the context unchanged,
 * if the frame needs a closer look.
 */
static __always_inline bool v2_decompress_usual(struct rohc_decomp *decomp, struct v2_decomp *ctx,
						struct rohc_frame *frame)
{
	u8 *header = decomp->header, *th = header + ctx->layout.len;
	const struct v2_control *ctl = &ctx->ctl;
	struct v2_decoded out;

	out.ip_id_departs = false;
	v2_copy_header(header, ctx);
	if (!v2_first_format(ctl->rtp, v2_sequential(ctl), v2_get_short, frame, &out, th, ctl->rtp))
		return false;
	rohc_ip_get_irregular(&frame->r, header, ctl->chain.ip_id_behavior);
	v2_get_irregular(&frame->r, ctl, th);
	if (rohc_frame_end(frame, ctx->header_len) || (out.ts_scaled && !ctl->ts_stride))
		return false;
	v2_resolve(&out, ctl, &ctx->ref, &ctx->layout, header, frame);
	frame->msn = out.ref.sn;
	frame->crc_ok = out.crc == rohc_header_crc(frame->strong_crc, header, frame->header_len);
	if (!rohc_frame_is_next(&ctx->base, frame))
		return false;

	v2_note_ip_id_step(ctx, &out, ctl);
	v2_commit(ctx, &out);
	/* The coverage of UDP-Lite may become static, and then stays as it last was. */
	if (unlikely(ctl->protocol == IPPROTO_UDPLITE))
		memcpy(ctx->header + ctx->layout.len + UDP_LENGTH, th + UDP_LENGTH, 2);
	ctx->ack_sent = false;
	return true;
}

enum rohc_drop rohc_v2_decompress(struct rohc_decomp *decomp,
				  struct rohc_decomp_ctx *base,
				  struct rohc_frame *frame)
{
	struct v2_decomp *ctx = v2_decomp(base);
	const u8 *fields = frame->r.pos;

	if (rohc_chain_is_single_ip(&ctx->layout)) {
		if (likely(v2_decompress_usual(decomp, ctx, frame)))
			return ROHC_DROP_NONE;
		rohc_frame_rewind(frame, fields);
	}
	return v2_decompress_any(decomp, ctx, frame);
}
