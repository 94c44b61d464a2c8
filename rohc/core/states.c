// SPDX-License-Identifier: GPL-2.0
/* The decompressor's three states, and the feedback that tells of them. */
#include "decomp.h"

/* After an answer, so many like events or so much time pass without one. */
#define ROHC_THROTTLE_EVENTS	4
#define ROHC_THROTTLE_US	(250 * USEC_PER_MSEC)

/* Failures among the last 16 frames that mean a damaged context. */
#define ROHC_DAMAGE_UNCHECKED	3
#define ROHC_DAMAGE_CHECKSUMMED	16
/* Failed repairs that put the static part in doubt too. */
#define ROHC_DAMAGE_STATIC	8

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

/* Acknowledges the context's MSN. A run of IRs gets one answer. */
void rohc_decomp_ack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		     const struct rohc_frame *frame, bool with_crc)
{
	struct rohc_feedback fb = { ROHC_ACK, ctx->msn, with_crc ? 14 : 8 };

	if (!decomp->cfg->feedback)
		return;
	if (rohc_is_ir(frame->type) && !rohc_throttle_passes(&ctx->ack, frame->now))
		return;
	rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
}

/* A frame has decoded, and not long ago one did not. */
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
		ctx->failures &= 2;
		rohc_table_notify(&decomp->table, &ctx->base, ROHC_EVENT_REPAIRED);
	}
}

/*
 * While a checksum can confirm each header, a 3-bit CRC does no harm, and the
 * context is given up late. Without one it is given up early.
 */
static void rohc_decomp_degrade(struct rohc_decomp *decomp,
				struct rohc_decomp_ctx *ctx,
				const struct rohc_frame *frame)
{
	unsigned int most = ctx->base.checksum_valid ? ROHC_DAMAGE_CHECKSUMMED :
						    ROHC_DAMAGE_UNCHECKED;

	ctx->failures = ctx->failures << 1 | 1;
	if (ctx->base.state == ROHC_STATE_FULL_CONTEXT) {
		if (hweight16(ctx->failures) < most)
			return;
		ctx->base.state = ROHC_STATE_REPAIR;
		rohc_table_notify(&decomp->table, &ctx->base, ROHC_EVENT_DAMAGED);
	} else if (frame->strong_crc && ++ctx->strong_failures >= ROHC_DAMAGE_STATIC) {
		ctx->base.state = ROHC_STATE_NO_CONTEXT;
	}
}

/*
 * Without a context the profile is unknown. The form that ROHC-TCP and ROHCv2
 * share always goes out, and another if a profile in use has its own.
 */
static void rohc_nack_without_context(struct rohc_decomp *decomp,
			    const struct rohc_frame *frame, bool reject)
{
	struct rohc_feedback fb = { .type = ROHC_STATIC_NACK, .reject = reject };
	unsigned int id;

	if (!rohc_throttle_passes(&decomp->no_context_nacks[frame->cid % ROHC_NO_CONTEXT_THROTTLES],
				  frame->now))
		return;
	rohc_feedback_queue(decomp->feedback, frame->cid, &fb);

	for (id = 0; id < HC_PROFILE_COUNT && !reject; id++) {
		const struct rohc_profile *profile = rohc_profiles[id];

		if (profile && profile->nack && decomp->profiles & BIT(id)) {
			profile->nack(decomp, NULL, frame, ROHC_STATIC_NACK);
			break;
		}
	}
}

static void rohc_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		      const struct rohc_frame *frame)
{
	struct rohc_feedback fb = { ROHC_NACK, ctx->msn, 14 };

	if (!rohc_throttle_passes(&ctx->nack, frame->now))
		return;
	/* The IR that this asks for deserves an ACK of its own. */
	ctx->ack.skip = 0;

	if (frame->crc || ctx->base.state == ROHC_STATE_NO_CONTEXT)
		fb.type = ROHC_STATIC_NACK;
	if (ctx->base.profile->nack)
		ctx->base.profile->nack(decomp, ctx, frame, fb.type);
	else
		rohc_feedback_queue(decomp->feedback, frame->cid, &fb);
}

/* @ctx holds the frame's CID, or is NULL. */
void rohc_decomp_failed(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			const struct rohc_frame *frame, enum rohc_drop why)
{
	bool reject = false;

	if (frame->late)
		return;

	switch (why) {
	case ROHC_DROP_TOO_BIG:
		return;
	case ROHC_DROP_CID_SIZE:
		/* The far end has started afresh; feedback would be misread too. */
		if (ctx)
			ctx->base.reuse_countdown = ROHC_REUSE_PACKETS;
		return;
	case ROHC_DROP_PROFILE:
	case ROHC_DROP_LIMIT:
	case ROHC_DROP_NO_MEMORY:
		/* The frames that follow are not meant for the old context. */
		if (ctx)
			ctx->base.reuse_countdown = ROHC_REUSE_PACKETS;
		reject = true;
		break;
	case ROHC_DROP_CRC:
	case ROHC_DROP_UNCONFIRMED:
	case ROHC_DROP_DAMAGED:
		if (ctx)
			rohc_decomp_degrade(decomp, ctx, frame);
		break;
	default:
		/* A wrong context can make a sound frame look malformed. */
		break;
	}

	if (!decomp->cfg->feedback)
		return;
	if (!ctx || reject || ctx->base.profile == &rohc_uncompressed_profile)
		rohc_nack_without_context(decomp, frame, reject);
	else
		rohc_nack(decomp, ctx, frame);
}
