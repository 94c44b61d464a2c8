// SPDX-License-Identifier: GPL-2.0
/* Decides on a header that is late, or that follows a gap or a failure. */
#include "doubt.h"

bool v2_try(const struct v2_doubt *s, const struct v2_ref *ref)
{
	return v2_verify(s->decomp, s->ctx, s->frame, s->out, ref);
}

/* Returns what the newest reference would be after so many regular @packets. */
struct v2_ref v2_extrapolate(const struct v2_doubt *s, s32 packets)
{
	const struct v2_control *ctl = &s->out->ctl;
	struct v2_ref ref = *v2_history(s->ctx, 0);
	u16 offset = v2_ip_id_offset(ctl, &ref);

	ref.sn += packets;
	/* A timer moves the timestamp on by itself. */
	if (!ctl->time_stride || !s->out->ts_scaled)
		ref.ts += packets * ctl->ts_stride;
	ref.ip_id = rohc_ip_id_from_offset(ctl->chain.ip_id_behavior, offset, ref.sn);
	return ref;
}

/* Whether a header that has passed all checks as it stands needs no trial. */
static bool v2_plausible(const struct v2_doubt *s)
{
	u16 failures = s->ctx->base.failures;

	if (!(failures & 1)) {
		/* The next MSN is all that a pause on a healthy link looks like. */
		if (s->ahead == 1 || s->frame->strong_crc)
			return true;
		if (v2_sn_checked(s))
			return v2_in_window(s, s->ahead) || !v2_sequential(&s->out->ctl);
		return v2_in_window(s, s->ahead) && (!s->wrapped || s->ctx->until_steady);
	}
	/*
	 * After one failure, accept only a header that shows the context to be
	 * intact.
	 */
	return !(failures & 2) && !s->wrapped &&
	       (s->ahead == 1 || (v2_in_window(s, s->ahead) &&
				  (s->frame->strong_crc || s->checked)));
}

/*
 * Whether a packet that passed its CRC had a wrong checksum from the start. If a
 * wrap of the RTP number makes it right, it did not.
 */
static bool v2_checksum_at_fault(struct v2_doubt *s)
{
	const struct rohc_decomp_ctx *base = &s->ctx->base;

	if (base->failures & 1 || base->base.reuse_countdown)
		return false;
	if (s->frame->strong_crc)
		return v2_in_window(s, s->ahead);
	if (s->ahead != 1)
		return !s->out->ctl.rtp && v2_plausible(s);
	return !s->wrapped || !v2_sn_checked(s) || !v2_checksum_finds_wrap(s);
}

static enum rohc_drop v2_decide(struct v2_doubt *s, bool crc_ok)
{
	struct rohc_decomp_ctx *base = &s->ctx->base;
	bool needs_crc7 = base->base.state == ROHC_STATE_REPAIR && !s->frame->strong_crc;
	bool plain_ok = crc_ok && v2_checksum_ok(s);
	enum rohc_drop why;

	if (crc_ok && !needs_crc7 && !v2_is_late(s->ctx, s->plain.sn) &&
	    (plain_ok ? v2_plausible(s) : v2_checksum_at_fault(s))) {
		base->base.checksum_valid &= plain_ok;
		return ROHC_DROP_NONE;
	}
	if (!needs_crc7 && v2_may_be_late(s))
		return v2_confirm_late(s, plain_ok);
	if (!needs_crc7 && v2_may_be_very_late(s, plain_ok)) {
		why = v2_confirm_very_late(s, plain_ok);
		if (s->frame->late)
			return why;
	}
	return v2_repair(s, plain_ok, needs_crc7);
}

/*
 * A change that an outage has swallowed passes a 3-bit CRC one time in eight, and
 * may then go on passing. So we ask for a repair even though the packet is taken.
 */
static void v2_request_repair(const struct v2_doubt *s)
{
	s32 ahead = s->out->ref.sn - v2_history(s->ctx, 0)->sn;
	struct rohc_decomp_ctx *base = &s->ctx->base;
	struct rohc_feedback fb = { ROHC_NACK, base->msn, 14 };

	if (s->frame->strong_crc || base->failures & 1 || !s->decomp->cfg->feedback)
		return;
	if ((!v2_in_window(s, ahead) ||
	     (s->wrapped && !s->ctx->until_steady && !v2_sn_checked(s))) &&
	    rohc_throttle_passes(&base->nack, s->frame->now))
		rohc_feedback_queue(s->decomp->feedback, s->frame->cid, &fb);
}

/**
 * v2_confirm() - accept, repair or drop a header that is in doubt
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame; marked if its packet is late
 * @out: the header, resolved against the newest reference; replaced by a repair
 * @crc_ok: whether that passed
 *
 * At most 64 more CRCs and 48 checksums are spent on a frame.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop v2_confirm(struct rohc_decomp *decomp, struct v2_decomp *ctx,
			  struct rohc_frame *frame, struct v2_decoded *out,
			  bool crc_ok)
{
	struct v2_doubt s = {
		.decomp = decomp, .ctx = ctx, .frame = frame, .out = out,
		.plain = out->ref,
		.ahead = out->ref.sn - v2_history(ctx, 0)->sn,
		.cycle = out->sn.k <= 8 ? BIT(out->sn.k) : 0,
		.elapsed = min_t(u32, rohc_ctx_elapsed(&ctx->base.base, frame->now),
				 2 * V2_MOST_MISSED),
	};
	enum rohc_drop why;

	s.checked = ctx->base.base.checksum_valid &&
		    !v2_checksum_omitted(&out->ctl, decomp->header + ctx->layout.len);
	s.wrapped = s.cycle && s.elapsed >= s.ahead + (s32)s.cycle / 2 &&
		    s.elapsed > decomp->cfg->repetitions;

	why = v2_decide(&s, crc_ok);
	if (!why && !frame->late)
		v2_request_repair(&s);
	return why;
}
