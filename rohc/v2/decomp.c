// SPDX-License-Identifier: GPL-2.0
/* Reads a compressed header, and takes it into the context once it is trusted. */
#include "decomp.h"
#include "formats.h"

/*
 * A late packet finds its GRE or AH number only up to 31 behind the context's,
 * which allows two for each MSN. At this depth a larger step counts as a jump.
 */
#define V2_SEQ_DEPTH	48

/* Whether the history lacks this number. */
bool v2_missing(const struct v2_decomp *ctx, u32 sn)
{
	unsigned int age;

	for (age = 0; age < ctx->count; age++)
		if (v2_history(ctx, age)->sn == sn)
			return false;
	return true;
}

/* A generated MSN that comes twice is that of a compressor that has started anew. */
bool v2_is_late(const struct v2_decomp *ctx, u32 sn)
{
	return ctx->count && v2_history(ctx, 0)->sn - sn < V2_LATE &&
	       (!v2_msn_generated(&ctx->ctl) || v2_missing(ctx, sn));
}

/*
 * Our compressor marks only the first of a flow's pauses, so we must count each
 * one that it does. Loss blurs our view, hence the margins.
 */
static __always_inline void v2_watch_pace(struct v2_decomp *ctx,
					  const struct rohc_frame *frame, u32 ahead)
{
	const struct rohc_ctx *base = &ctx->base.base;

	ctx->unsteady -= !!ctx->unsteady;
	if (unlikely(frame->kind == ROHC_KIND_PT_0_CRC7) ||
	    (unlikely(rohc_ctx_paused(base, frame->now, ROHC_PAUSE_INTERVALS / 2)) &&
	     base->packets >= V2_STEADY_FROM_START / 2 &&
	     (ahead >= V2_LATE / 2 ? frame->strong_crc :
				     rohc_ctx_paused(base, frame->now, ahead + 2))))
		ctx->unsteady = V2_STEADY_FROM_PAUSE;
}

static __always_inline void v2_commit(struct v2_decomp *ctx, const struct rohc_frame *frame,
				      const struct v2_ref *ref)
{
	s32 ahead = ref->sn - v2_history(ctx, 0)->sn;

	v2_watch_pace(ctx, frame, ahead);
	if (unlikely(ahead <= 0)) {
		ctx->count = 0;
		ctx->settled = 0;
	}
	ctx->newest = (ctx->newest + 1) % V2_HISTORY;
	ctx->history[ctx->newest] = *ref;
	ctx->count += ctx->count < V2_HISTORY;
	ctx->settled += ctx->settled < V2_HISTORY;
	ctx->base.msn = ref->sn;
	ctx->trial.count = 0;
}

/* Whether a packet from before this one would now come out differently. */
static bool v2_unsettles(const struct v2_decomp *ctx, const u8 *header,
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

/* For a header that may have changed more than the fields of a reference. */
void v2_commit_long(struct rohc_decomp *decomp, struct v2_decomp *ctx,
		    const struct rohc_frame *frame, const struct v2_decoded *out)
{
	if (ctx->settled && v2_unsettles(ctx, decomp->header, out))
		ctx->settled = 0;
	v2_commit(ctx, frame, &out->ref);
	ctx->ctl = out->ctl;
	ctx->ctl.chain.outer_tos = false;
	ctx->ctl.chain.outer_ttl = false;
	ctx->header_len = frame->header_len;
	memcpy(ctx->header, decomp->header, frame->header_len);
	v2_csrcs_store(&ctx->csrcs, &out->list,
		       ctx->header + ctx->layout.len + UDP_LEN);
}

/* For RTP it offers our timer, or turns down one that we did not offer. */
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

static __always_inline struct v2_bits v2_sent(const struct rohc_format *format,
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
	out->sn = v2_sent(format, value, F_MSN);
	out->ip_id = v2_sent(format, value, F_IP_ID);
	out->ts = v2_sent(format, value, F_TS);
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
	/* Section 6.6.8 has this count as a failed CRC. */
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

	/* If the repetitions come all the same, more ACKs would be too late too. */
	if (unlikely(out.long_form && !ctx->answered))
		v2_ack(decomp, ctx, frame);
	ctx->answered = out.long_form;
	return ROHC_DROP_NONE;
}
