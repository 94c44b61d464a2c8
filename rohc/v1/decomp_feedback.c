// SPDX-License-Identifier: GPL-2.0
/* The decompressor's half of feedback and mode transitions, sections 5.6 and 5.7.6. */
#include "decomp.h"

/* O-mode is offered twice, so that one loss does not matter. */
#define V1_OFFERS		2
/* A transition's step gets an answer to so many packets in a row, and then to some. */
#define V1_EAGER_ANSWERS	4
/* A mode that was declined is asked for again after so many packets. */
#define V1_DECLINE_PACKETS	1024
/* These failures in a row show that a NACK has not helped. */
#define V1_UNANSWERED		0x3f

/* Always with a CRC, which a transition needs and a secure reference deserves. */
static void v1_send(struct rohc_decomp *decomp, const struct v1_decomp *ctx, u16 cid,
		    enum rohc_acktype type, unsigned int sn_bits)
{
	const struct hc_config *cfg = decomp->cfg;
	u8 data[ROHC_FEEDBACK_MAX_DATA], mode = cfg->mode;
	struct hc_writer w = hc_writer(data, sizeof(data));
	unsigned int more = 0;
	u32 sn = 0;

	if (ctx) {
		mode = ctx->transition ? ctx->target : ctx->mode;
		sn = v1_traits(ctx->base.base.profile) & V1_ESP ? ctx->ref.sn :
								  (u16)ctx->ref.sn;
	}
	/* In R-mode it has as many bits as the header had (section 5.5.2.2). */
	while (mode == ROHC_MODE_RELIABLE && V1_FEEDBACK_SN_BITS + 8 * more < sn_bits)
		more++;

	hc_put16(&w, FIELD_PREP(V1_FEEDBACK_TYPE, type) | FIELD_PREP(V1_FEEDBACK_MODE, mode) |
		     (sn >> 8 * more & V1_FEEDBACK_SN));
	while (more--)
		hc_put16(&w, V1_OPTION_SN << 8 | (u8)(sn >> 8 * more));
	if (!ctx || !ctx->has_dynamic) {
		hc_put8(&w, V1_OPTION_SN_NOT_VALID);
	} else if (v1_traits(ctx->base.base.profile) & V1_RTP) {
		if (cfg->clock_resolution)
			hc_put16(&w, V1_OPTION_CLOCK << 8 | cfg->clock_resolution);
		if (ctx->jitter)
			hc_put16(&w, V1_OPTION_JITTER << 8 | ctx->jitter);
	}
	hc_put16(&w, V1_OPTION_CRC << 8);
	rohc_element_queue(decomp->feedback, cid, data, w.pos - data, w.pos - data - 1);
}

static void v1_enter(struct v1_decomp *ctx, enum v1_transition transition, u8 target)
{
	ctx->transition = transition;
	ctx->target = target;
	ctx->asked = 0;
}

/* Takes the @mode field of an IR, an IR-DYN or a UOR-2. */
void v1_take_mode(struct v1_decomp *ctx, u8 mode)
{
	if (mode == V1_NO_MODE)
		return;
	/* RFC 3843, section 3.4 */
	if (!mode) {
		if (ctx->transition == V1_INITIATED &&
		    v1_traits(ctx->base.base.profile) & V1_RFC3843) {
			ctx->declined = ctx->target;
			v1_enter(ctx, V1_PENDING, ctx->mode);
		}
		return;
	}

	if (ctx->transition == V1_OFFERED && mode != ROHC_MODE_RELIABLE) {
		if (mode == ctx->target)
			ctx->transition = V1_DONE;
		return;
	}
	if (ctx->transition == V1_INITIATED ? mode == ctx->target : mode != ctx->mode)
		v1_enter(ctx, mode == ROHC_MODE_UNIDIRECTIONAL && !ctx->transition ?
			 V1_DONE : V1_PENDING, mode);
	ctx->mode = mode;
	ctx->mode_unsure = false;
}

static void v1_begin(const struct hc_config *cfg, struct v1_decomp *ctx)
{
	if (ctx->declined == cfg->mode && (u32)ctx->base.base.packets % V1_DECLINE_PACKETS)
		return;
	if (ctx->mode == ROHC_MODE_UNIDIRECTIONAL && cfg->mode == ROHC_MODE_OPTIMISTIC) {
		ctx->mode = ROHC_MODE_OPTIMISTIC;
		v1_enter(ctx, V1_OFFERED, cfg->mode);
	} else {
		v1_enter(ctx, V1_INITIATED, cfg->mode);
	}
}

static bool v1_transition_answers(struct v1_decomp *ctx, u64 now)
{
	if (ctx->asked >= V1_EAGER_ANSWERS)
		return rohc_throttle_passes(&ctx->base.ack, now);
	if (++ctx->asked == V1_OFFERS && ctx->transition == V1_OFFERED)
		ctx->transition = V1_DONE;
	return true;
}

/* Acknowledges a header that has been delivered, if the mode calls for that. */
void v1_answer(struct rohc_decomp *decomp, struct v1_decomp *ctx,
	       const struct rohc_frame *frame, unsigned int sn_bits)
{
	bool any_mode = frame->strong_crc && frame->kind != ROHC_KIND_R_0_CRC, due = false;

	if (ctx->transition == V1_PENDING && !any_mode)
		ctx->transition = V1_DONE;
	if (!ctx->transition && ctx->mode != decomp->cfg->mode)
		v1_begin(decomp->cfg, ctx);

	if (ctx->transition)
		due = v1_transition_answers(ctx, frame->now);
	else if (ctx->mode == ROHC_MODE_OPTIMISTIC && frame->crc)
		due = rohc_throttle_passes(&ctx->base.ack, frame->now);
	if (due || (ctx->mode == ROHC_MODE_RELIABLE && frame->strong_crc))
		v1_send(decomp, ctx, frame->cid, ROHC_ACK, sn_bits);
}

void rohc_v1_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		  const struct rohc_frame *frame, enum rohc_acktype type)
{
	const struct v1_decomp *ctx = base ? v1_decomp(base) : NULL;

	/* A NACK need not bring a dynamic chain, and librohc sends none for it. */
	if (base && (base->failures & V1_UNANSWERED) == V1_UNANSWERED)
		type = ROHC_STATIC_NACK;
	if (decomp->cfg->mode != ROHC_MODE_UNIDIRECTIONAL ||
	    (ctx && ctx->mode != ROHC_MODE_UNIDIRECTIONAL))
		v1_send(decomp, ctx, frame->cid, type, 0);
}
