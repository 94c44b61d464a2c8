// SPDX-License-Identifier: GPL-2.0
/* Decompresses a ROHCv2 header, and updates the context once it is verified. */
#include "decomp.h"
#include "formats.h"

/*
 * The GRE or AH sequence number of a late packet can be decoded only up to 31
 * behind the context's, which allows a step of two for each MSN. With this
 * depth, rohc_chain_changes() reports any larger step as a jump.
 */
#define V2_SEQ_DEPTH	48

/* Returns whether no packet in the history has the MSN @sn. */
bool v2_missing(const struct v2_decomp *ctx, u32 sn)
{
	unsigned int age;

	for (age = 0; age < ctx->count; age++)
		if (v2_history(ctx, age)->sn == sn)
			return false;
	return true;
}

/*
 * Returns whether @sn is that of a late packet. A generated MSN that is already
 * in the history is not late: it comes from a compressor that has restarted.
 */
bool v2_is_late(const struct v2_decomp *ctx, u32 sn)
{
	return ctx->count && v2_history(ctx, 0)->sn - sn < V2_LATE &&
	       (!v2_msn_generated(&ctx->ctl) || v2_missing(ctx, sn));
}

/*
 * Our compressor sends a 7-bit CRC only after a pause in a steady flow, so the
 * decompressor must see every pause that the compressor sees. Loss and jitter
 * distort the gaps and the packet count here, so the thresholds are half of the
 * compressor's.
 */
static void v2_track_pauses(struct v2_decomp *ctx, const struct rohc_frame *frame,
			    u32 ahead)
{
	const struct rohc_ctx *base = &ctx->base.base;

	ctx->until_steady -= !!ctx->until_steady;
	if (unlikely(frame->kind == ROHC_KIND_PT_0_CRC7) ||
	    (unlikely(rohc_ctx_paused(base, frame->now, ROHC_PAUSE_INTERVALS / 2)) &&
	     base->packets >= V2_STEADY_FROM_START / 2 &&
	     (ahead >= V2_LATE / 2 ? frame->strong_crc :
				     rohc_ctx_paused(base, frame->now, ahead + 2))))
		ctx->until_steady = V2_STEADY_FROM_PAUSE;
}

/* Adds @ref to the history. It is inlined because every packet runs it. */
static __always_inline void v2_commit(struct v2_decomp *ctx, const struct rohc_frame *frame,
				      const struct v2_ref *ref)
{
	s32 ahead = ref->sn - v2_history(ctx, 0)->sn;

	v2_track_pauses(ctx, frame, ahead);
	if (unlikely(ahead <= 0)) {
		ctx->count = 0;
		ctx->usable_refs = 0;
	}
	ctx->newest = (ctx->newest + 1) % V2_HISTORY;
	ctx->history[ctx->newest] = *ref;
	ctx->count += ctx->count < V2_HISTORY;
	ctx->usable_refs += ctx->usable_refs < V2_HISTORY;
	ctx->base.msn = ref->sn;
	ctx->trial.count = 0;
}

/*
 * Returns whether this header changes the context so that an earlier packet, if
 * it arrives late, can no longer be restored from it.
 */
static bool v2_invalidates_history(const struct v2_decomp *ctx, const u8 *header,
				   const struct v2_decoded *out)
{
	const u8 *th = header + ctx->layout.len, *last = ctx->header + ctx->layout.len;
	u32 ahead = out->ref.sn - v2_history(ctx, 0)->sn;
	const struct v2_control *new = &out->ctl, *old = &ctx->ctl;
	struct rohc_chain_ctl scratch = new->chain;

	return ahead - 1 >= V2_LATE ||
	       new->chain.ip_id_behavior != old->chain.ip_id_behavior ||
	       new->chain.outer_zero != old->chain.outer_zero ||
	       new->chain.reorder_ratio != old->chain.reorder_ratio ||
	       new->ts_stride != old->ts_stride ||
	       new->time_stride != old->time_stride ||
	       new->checksum_used != old->checksum_used ||
	       new->coverage_behavior != old->coverage_behavior ||
	       (new->coverage_behavior == V2_COVERAGE_STATIC &&
		memcmp(th + UDP_LENGTH, last + UDP_LENGTH, 2)) ||
	       v2_transport_changes(new, th, last) ||
	       rohc_chain_changes(&ctx->layout, header, ctx->header, &scratch,
				  DIV_ROUND_UP(V2_SEQ_DEPTH, ahead));
}

/* Updates the context from a header that may change more than &struct v2_ref holds. */
void v2_commit_long(struct rohc_decomp *decomp, struct v2_decomp *ctx,
		    const struct rohc_frame *frame, const struct v2_decoded *out)
{
	if (ctx->usable_refs && v2_invalidates_history(ctx, decomp->header, out))
		ctx->usable_refs = 0;
	v2_commit(ctx, frame, &out->ref);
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
					 struct v2_decoded *out, u8 *th)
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
	if (out->ctl.rtp)
		v2_set_marker(th + UDP_LEN, value[F_MARKER]);
	frame->strong_crc = rohc_format_bits(format, F_CRC7);
	frame->kind = format->kind;
	return true;
}

static void v2_copy_header(u8 *to, const struct v2_decomp *ctx)
{
	if (likely(ctx->header_len <= V2_USUAL_HEADER))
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
	out->long_form = !v2_first_format(ctl->rtp, v2_sequential(ctl), v2_get_short,
					  frame, out, th);
	if (unlikely(out->long_form)) {
		if (!rohc_format_matches(&v2_co_common, frame->type))
			return ROHC_DROP_MALFORMED;
		v2_get_common(&frame->r, ctx, frame->type, decomp->header, out);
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

enum rohc_drop rohc_v2_decompress(struct rohc_decomp *decomp,
				  struct rohc_decomp_ctx *base,
				  struct rohc_frame *frame)
{
	struct v2_decomp *ctx = v2_decomp(base);
	const struct v2_ref *last = v2_history(ctx, 0);
	struct v2_decoded out;
	enum rohc_drop why;
	bool crc_ok;

	if (unlikely(rohc_format_matches(&v2_co_repair, frame->type)))
		return v2_decompress_repair(decomp, ctx, frame);
	why = v2_get_co(decomp, ctx, frame, &out);
	if (unlikely(why))
		return why;

	crc_ok = v2_verify(decomp, ctx, frame, &out, last);
	if (unlikely(!crc_ok || out.ref.sn != last->sn + 1 ||
		     rohc_decomp_needs_confirmation(base, frame->now))) {
		why = v2_confirm(decomp, ctx, frame, &out, crc_ok);
		if (why || frame->late)
			return why;
	}

	if (likely(!out.long_form && rohc_chain_is_single_ip(&ctx->layout) &&
		   out.ctl.protocol != IPPROTO_UDPLITE))
		v2_commit(ctx, frame, &out.ref);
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
