// SPDX-License-Identifier: GPL-2.0
/*
 * Sends the decompressor's feedback (section 5.7.6), and starts and follows mode
 * transitions (section 5.6). comp_feedback.c opens with an overview of the modes.
 */
#include "decomp.h"

/* The request for O-mode is sent twice, so that one loss does not matter. */
#define V1_OFFERS		2
/*
 * Each step of a transition acknowledges this many packets in a row, and is then
 * throttled.
 */
#define V1_UNTHROTTLED_ACKS	4
/* If the compressor declined a mode, we ask again once in this many packets. */
#define V1_DECLINE_PACKETS	1024
/*
 * This mask of &rohc_decomp_ctx.failures is six in a row, which shows that a NACK
 * has not helped.
 */
#define V1_NACK_FAILED		0x3f

/*
 * Queues a FEEDBACK-2. It always has a CRC option, because a transition requires
 * one (section 5.6.1) and a damaged ACK could retire the wrong reference.
 */
static void v1_send_feedback(struct rohc_decomp *decomp, const struct v1_decomp *ctx, u16 cid,
			     enum rohc_acktype type, unsigned int sn_bits)
{
	const struct hc_config *cfg = decomp->cfg;
	u8 data[ROHC_FEEDBACK_MAX_DATA], mode = cfg->mode;
	struct hc_writer w = hc_writer(data, sizeof(data));
	unsigned int more = 0;
	u32 sn = 0;

	if (ctx) {
		mode = ctx->transition ? ctx->target_mode : ctx->mode;
		sn = v1_features(ctx->base.base.profile) & V1_ESP ? ctx->ref.sn :
								    (u16)ctx->ref.sn;
	}
	/*
	 * In R-mode, feedback has at least as many SN bits as the header
	 * (section 5.5.2.2).
	 */
	while (mode == ROHC_MODE_RELIABLE && V1_FEEDBACK_SN_BITS + 8 * more < sn_bits)
		more++;

	hc_put16(&w, FIELD_PREP(V1_FEEDBACK_TYPE, type) | FIELD_PREP(V1_FEEDBACK_MODE, mode) |
		     (sn >> 8 * more & V1_FEEDBACK_SN));
	while (more--)
		hc_put16(&w, V1_OPTION_SN << 8 | (u8)(sn >> 8 * more));
	if (!ctx || !ctx->has_dynamic) {
		hc_put8(&w, V1_OPTION_SN_NOT_VALID);
	} else if (v1_features(ctx->base.base.profile) & V1_RTP) {
		if (cfg->clock_resolution)
			hc_put16(&w, V1_OPTION_CLOCK << 8 | cfg->clock_resolution);
		if (ctx->jitter)
			hc_put16(&w, V1_OPTION_JITTER << 8 | ctx->jitter);
	}
	hc_put16(&w, V1_OPTION_CRC << 8);
	rohc_element_queue(decomp->feedback, cid, data, w.pos - data, w.pos - data - 1,
			   ROHC_FEEDBACK_RFC5225);
}

static void v1_set_transition(struct v1_decomp *ctx, enum v1_transition transition, u8 target_mode)
{
	ctx->transition = transition;
	ctx->target_mode = target_mode;
	ctx->transition_acks = 0;
}

/* Advances the transition with the @mode field of an IR, an IR-DYN or a UOR-2. */
void v1_take_mode(struct v1_decomp *ctx, u8 mode)
{
	if (mode == V1_NO_MODE)
		return;
	/*
	 * Mode 0 means that the compressor declines our request (RFC 3843,
	 * section 3.4).
	 */
	if (!mode) {
		if (ctx->transition == V1_INITIATED &&
		    v1_features(ctx->base.base.profile) & V1_RFC3843) {
			ctx->declined_mode = ctx->target_mode;
			v1_set_transition(ctx, V1_PENDING, ctx->mode);
		}
		return;
	}

	if (ctx->transition == V1_OFFERED && mode != ROHC_MODE_RELIABLE) {
		if (mode == ctx->target_mode)
			ctx->transition = V1_DONE;
		return;
	}
	if (ctx->transition == V1_INITIATED ? mode == ctx->target_mode : mode != ctx->mode)
		v1_set_transition(ctx, mode == ROHC_MODE_UNIDIRECTIONAL && !ctx->transition ?
				  V1_DONE : V1_PENDING, mode);
	ctx->mode = mode;
	ctx->mode_unconfirmed = false;
}

static void v1_begin_transition(const struct hc_config *cfg, struct v1_decomp *ctx)
{
	if (ctx->declined_mode == cfg->mode && (u32)ctx->base.base.packets % V1_DECLINE_PACKETS)
		return;
	if (ctx->mode == ROHC_MODE_UNIDIRECTIONAL && cfg->mode == ROHC_MODE_OPTIMISTIC) {
		ctx->mode = ROHC_MODE_OPTIMISTIC;
		v1_set_transition(ctx, V1_OFFERED, cfg->mode);
	} else {
		v1_set_transition(ctx, V1_INITIATED, cfg->mode);
	}
}

static bool v1_transition_ack_due(struct v1_decomp *ctx, u64 now)
{
	if (ctx->transition_acks >= V1_UNTHROTTLED_ACKS)
		return rohc_throttle_passes(&ctx->base.ack, now);
	if (++ctx->transition_acks == V1_OFFERS && ctx->transition == V1_OFFERED)
		ctx->transition = V1_DONE;
	return true;
}

/*
 * Starts or ends a transition after a header was delivered, and sends an ACK if
 * one is due.
 */
void v1_acknowledge(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		    const struct rohc_frame *frame, unsigned int sn_bits)
{
	bool any_mode = frame->strong_crc && frame->kind != ROHC_KIND_R_0_CRC, due = false;

	/* Packet types 0 and 1 show that the compressor has finished the transition. */
	if (ctx->transition == V1_PENDING && !any_mode)
		ctx->transition = V1_DONE;
	if (!ctx->transition && ctx->mode != decomp->cfg->mode)
		v1_begin_transition(decomp->cfg, ctx);

	if (ctx->transition)
		due = v1_transition_ack_due(ctx, frame->now);
	else if (ctx->mode == ROHC_MODE_OPTIMISTIC && frame->crc)
		due = rohc_throttle_passes(&ctx->base.ack, frame->now);
	if (due || (ctx->mode == ROHC_MODE_RELIABLE && frame->strong_crc))
		v1_send_feedback(decomp, ctx, frame->cid, ROHC_ACK, sn_bits);
}

void rohc_v1_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		  const struct rohc_frame *frame, enum rohc_acktype type)
{
	const struct v1_decomp *ctx = base ? v1_decomp(base) : NULL;

	/*
	 * A compressor need not answer a NACK with a dynamic chain. So if the
	 * failures go on, we ask for an IR.
	 */
	if (base && (base->failures & V1_NACK_FAILED) == V1_NACK_FAILED)
		type = ROHC_STATIC_NACK;
	if (decomp->cfg->mode != ROHC_MODE_UNIDIRECTIONAL ||
	    (ctx && ctx->mode != ROHC_MODE_UNIDIRECTIONAL))
		v1_send_feedback(decomp, ctx, frame->cid, type, 0);
}
