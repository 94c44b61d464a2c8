// SPDX-License-Identifier: GPL-2.0
/*
 * The states of a context, and the feedback that the decompressor sends about
 * them.
 *
 * The decompressor has the states of RFC 5225, section 5.2.1, for all profiles.
 * RFC 3095 and RFC 6846 call the middle one Static Context.
 *
 *   FULL_CONTEXT  Every packet type is decompressed. A valid IR creates a
 *                 context in this state.
 *   REPAIR        The dynamic part may be damaged, so a 3-bit CRC only
 *                 counts for candidates that recovery.c already has.
 *   NO_CONTEXT    The static part may be damaged too. Only an IR is accepted.
 *
 *   FULL_CONTEXT -> REPAIR   Too many of the last 16 frames have failed.
 *   REPAIR -> NO_CONTEXT     ROHC_DAMAGE_STATIC headers with a CRC of 7 or 8
 *                            bits have failed as well.
 *   any -> NO_CONTEXT        The first IR-CR of another flow has failed.
 *   any -> FULL_CONTEXT      A frame is decompressed.
 *
 * A failure is answered at once, without waiting for a change of state. The
 * answer is a STATIC-NACK if there is no usable context or an IR or IR-DYN has
 * failed, and otherwise a NACK. Both are rate-limited.
 *
 * The compressor's state is only reported to the user, since the window (see
 * window.h) decides what is sent. comp.c and comp_feedback.c set it.
 *
 *   INITIALIZING  The decompressor may lack the static part, so IRs are sent.
 *   OPTIMISTIC    Headers are compressed, and no ACK has arrived.
 *   ACKNOWLEDGED  Headers are compressed, and an ACK has arrived, so periodic
 *                 refreshes are rare.
 *
 *   INITIALIZING -> OPTIMISTIC  The IR has been sent "repetitions" times.
 *   any -> ACKNOWLEDGED         An ACK has arrived, now or earlier, and no IR
 *                               remains to be repeated.
 *   any -> INITIALIZING         The flow restarts, after a STATIC-NACK, a
 *                               REJECT, a NACK that a dynamic chain cannot
 *                               answer, a header that could not be sent, or
 *                               a request by the user.
 */
#include "decomp.h"

/*
 * After an event is answered, similar ones go unanswered until this many have
 * occurred or this much time has passed.
 */
#define ROHC_THROTTLE_EVENTS	4
#define ROHC_THROTTLE_US	(250 * USEC_PER_MSEC)

/*
 * This many failures among the last 16 frames mean context damage. The first
 * limit is for flows without a valid transport checksum, the second for flows
 * with one.
 */
#define ROHC_DAMAGE_UNCHECKED	3
#define ROHC_DAMAGE_CHECKSUMMED	16
/* After this many failed repairs, the static part counts as damaged too. */
#define ROHC_DAMAGE_STATIC	8

/* Counts an event, and tells whether it is to be answered. */
bool rohc_throttle_passes(struct rohc_throttle *throttle, u64 now)
{
	if (throttle->skip && now < throttle->until) {
		throttle->skip--;
		return false;
	}
	throttle->skip = ROHC_THROTTLE_EVENTS;
	throttle->until = now + ROHC_THROTTLE_US;
	return true;
}

/*
 * Tells whether an ACK of the frame that was just restored is likely to save
 * more than it costs. It ends the repetition of IRs, so it is wasted on a flow
 * of one packet, which a datagram flow is until it sends another.
 */
bool rohc_decomp_ack_pays(const struct rohc_decomp_ctx *ctx)
{
	return ctx->base.packets || rohc_flow_is_session(&ctx->base.flow);
}

/*
 * Acknowledges the context's MSN, in FEEDBACK-2 if @with_crc is set. The
 * compressor repeats its IRs, so the ACKs for them are rate-limited.
 */
void rohc_decomp_ack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		     const struct rohc_frame *frame, bool with_crc)
{
	struct rohc_feedback fb = { ROHC_ACK, ctx->msn, with_crc ? 14 : 8 };

	if (!decomp->cfg->feedback || !rohc_decomp_ack_pays(ctx))
		return;
	if (rohc_is_ir(frame->type) && !rohc_throttle_passes(&ctx->ack, frame->now))
		return;
	fb.rules = ctx->base.profile->feedback_rules;
	rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
}

/*
 * Records that a frame was decompressed after recent failures. An IR or IR-DYN
 * has replaced the dynamic part, so it clears the record of failures.
 */
void rohc_decomp_recovered(struct rohc_decomp *decomp,
			   struct rohc_decomp_ctx *ctx,
			   const struct rohc_frame *frame)
{
	ctx->failures = frame->crc ? 0 : ctx->failures << 1;
	ctx->strong_failures = 0;
	if (frame->crc)
		ctx->nack.skip = 0;
	if (ctx->base.state != ROHC_STATE_FULL_CONTEXT) {
		ctx->base.state = ROHC_STATE_FULL_CONTEXT;
		/* Start counting afresh, so that one more failure does not mean damage. */
		ctx->failures = 0;
		rohc_table_notify(&decomp->table, &ctx->base, ROHC_EVENT_REPAIRED);
	}
}

/*
 * Records a failure, and moves to a lower state if there were too many. A valid
 * transport checksum catches the wrong headers that pass a 3-bit CRC, so a flow
 * that has one stays in Full Context much longer.
 */
static void rohc_decomp_degrade(struct rohc_decomp *decomp,
				struct rohc_decomp_ctx *ctx,
				const struct rohc_frame *frame)
{
	unsigned int most = rohc_checksums_hold(ctx) ? ROHC_DAMAGE_CHECKSUMMED :
						       ROHC_DAMAGE_UNCHECKED;

	ctx->failures = ctx->failures << 1 | 1;
	if (ctx->base.state == ROHC_STATE_FULL_CONTEXT) {
		if (hweight16(ctx->failures) < most)
			return;
		ctx->base.state = ROHC_STATE_REPAIR;
		rohc_table_notify(&decomp->table, &ctx->base, ROHC_EVENT_DAMAGED);
	} else if (frame->strong_crc &&
		   ++ctx->strong_failures >= ROHC_DAMAGE_STATIC) {
		ctx->base.state = ROHC_STATE_NO_CONTEXT;
	}
}

/* Puts a context into No Context, because its CID has passed to a flow that we missed. */
void rohc_decomp_invalidate(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx)
{
	bool was_sound = ctx->base.state == ROHC_STATE_FULL_CONTEXT;

	ctx->failures |= 1;
	ctx->base.state = ROHC_STATE_NO_CONTEXT;
	if (was_sound)
		rohc_table_notify(&decomp->table, &ctx->base, ROHC_EVENT_DAMAGED);
}

/* Returns the profile octet of an IR or IR-DYN, and 0 for any other header. */
static u8 rohc_named_octet(const struct rohc_frame *frame)
{
	return frame->crc ? frame->crc[-1] : 0;
}

/*
 * Returns the feedback rules of the profile that the frame names. If it names
 * none, they are RFC 6846's as soon as a profile in use has those.
 */
static enum rohc_feedback_rules rohc_rules_for(const struct rohc_decomp *decomp,
					       const struct rohc_frame *frame)
{
	unsigned int id;

	for (id = 0; id < HC_PROFILE_COUNT; id++) {
		const struct rohc_profile *profile = rohc_profiles[id];

		if (profile && profile->feedback_rules == ROHC_FEEDBACK_RFC6846 &&
		    (frame->crc ? rohc_profile_octet(profile) == rohc_named_octet(frame) :
				  decomp->profiles & BIT(id)))
			return ROHC_FEEDBACK_RFC6846;
	}
	return ROHC_FEEDBACK_RFC5225;
}

/*
 * Without a context the frame's profile may be unknown. A STATIC-NACK is
 * therefore sent in the format that ROHC-TCP and ROHCv2 share, and with each of
 * their CRCs for a peer that may insist on the difference. Unless it is a REJECT,
 * one more follows if a profile in use has a format of its own.
 */
static void rohc_nack_without_context(struct rohc_decomp *decomp,
				      const struct rohc_frame *frame,
				      bool reject)
{
	struct rohc_feedback fb = { .type = ROHC_STATIC_NACK, .reject = reject };
	unsigned int slot = frame->cid % ROHC_NO_CONTEXT_THROTTLES, id;
	enum rohc_feedback_rules rules;

	if (!rohc_throttle_passes(&decomp->no_context_nacks[slot], frame->now))
		return;
	rules = rohc_rules_for(decomp, frame);
	fb.rules = frame->crc ? rules : ROHC_FEEDBACK_RFC5225;
	rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
	if (fb.rules != rules && !decomp->compat->peer_announced &&
	    rohc_feedback_crc_covers_type(decomp->feedback, rules)) {
		fb.rules = rules;
		rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
	}

	for (id = 0; id < HC_PROFILE_COUNT && !reject; id++) {
		const struct rohc_profile *profile = rohc_profiles[id];

		if (profile && profile->nack && decomp->profiles & BIT(id)) {
			profile->nack(decomp, NULL, frame, ROHC_STATIC_NACK);
			break;
		}
	}
}

/*
 * Records a refused header, and tells whether the last one on its CID was alike.
 * The CRC of a header that cannot be parsed cannot be verified, so a single one
 * may be a bit error. It draws a STATIC-NACK, and only the next draws a REJECT.
 */
static bool rohc_refused_before(struct rohc_decomp *decomp, const struct rohc_frame *frame)
{
	unsigned int slot = frame->cid % ROHC_NO_CONTEXT_THROTTLES;
	struct rohc_refusal *last = &decomp->refusals[slot];

	if (!last->count || last->cid != frame->cid || last->octet != rohc_named_octet(frame))
		*last = (struct rohc_refusal){ frame->cid, rohc_named_octet(frame) };
	/* The STATIC-NACK must not hold back the REJECT. */
	if (last->count == 1)
		decomp->no_context_nacks[slot].skip = 0;
	last->count += last->count < U8_MAX;
	return last->count > 1;
}

/*
 * Tells whether a frame that failed may be of profile 0x0000, which has no
 * FEEDBACK-2 (RFC 5795, section 5.4.5). Only a run of frames that do not start
 * like IP shows that the CID has passed to another profile, whose IRs were lost.
 */
static bool rohc_may_be_uncompressed(struct rohc_decomp_ctx *ctx, const struct rohc_frame *frame)
{
	bool first;

	if (frame->profile != &rohc_uncompressed_profile)
		return false;
	if (frame->crc || rohc_ip_is_v4(&frame->type) || rohc_ip_is_v6(&frame->type))
		return true;
	first = !(ctx->failures & 1);
	ctx->failures |= 1;
	return first;
}

/* Asks the compressor to repair @ctx. */
void rohc_decomp_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		      const struct rohc_frame *frame)
{
	struct rohc_feedback fb = { ROHC_NACK, ctx->msn, 14 };

	if (!decomp->cfg->feedback || !rohc_throttle_passes(&ctx->nack, frame->now))
		return;
	/* The compressor may answer with an IR, whose ACK must not be skipped. */
	ctx->ack.skip = 0;

	if (frame->crc || ctx->base.state == ROHC_STATE_NO_CONTEXT)
		fb.type = ROHC_STATIC_NACK;
	fb.rules = ctx->base.profile->feedback_rules;
	if (ctx->base.profile->nack)
		ctx->base.profile->nack(decomp, ctx, frame, fb.type);
	else
		rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
}

/*
 * Updates the state and sends feedback for a frame that was dropped. @ctx is
 * the context of the frame's CID, or NULL.
 */
void rohc_decomp_failed(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			const struct rohc_frame *frame, enum rohc_drop why)
{
	bool refused = false;

	if (frame->late)
		return;

	switch (why) {
	case ROHC_DROP_TOO_BIG:
		return;
	case ROHC_DROP_CID_SIZE:
		/*
		 * The peer has restarted with the other size of CID, so the
		 * context may be stale. Send no feedback, since the peer would
		 * misread its CID too.
		 */
		if (ctx)
			ctx->failures |= ROHC_FAILURE_RUN;
		return;
	case ROHC_DROP_PROFILE:
	case ROHC_DROP_LIMIT:
	case ROHC_DROP_NO_MEMORY:
		/*
		 * A new flow's IR was refused. The frames that follow it must
		 * not be restored from the old context, so they are
		 * treated like those that follow an outage.
		 */
		if (ctx)
			ctx->failures |= ROHC_FAILURE_RUN;
		refused = true;
		break;
	case ROHC_DROP_CRC:
	case ROHC_DROP_UNCONFIRMED:
	case ROHC_DROP_DAMAGED:
		if (ctx)
			rohc_decomp_degrade(decomp, ctx, frame);
		break;
	default:
		/*
		 * A wrong context can make a valid frame look malformed, so
		 * send a NACK.
		 */
		break;
	}

	if (!decomp->cfg->feedback || rohc_may_be_uncompressed(ctx, frame))
		return;
	if (refused)
		rohc_nack_without_context(decomp, frame, why == ROHC_DROP_NO_MEMORY ||
					  rohc_refused_before(decomp, frame));
	else if (!ctx || ctx->base.profile == &rohc_uncompressed_profile ||
		 (frame->profile && frame->profile != ctx->base.profile))
		rohc_nack_without_context(decomp, frame, false);
	else
		rohc_decomp_nack(decomp, ctx, frame);
}
