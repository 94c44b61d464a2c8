// SPDX-License-Identifier: GPL-2.0
/* What the compressor does with the feedback it gets. */
#include "comp.h"

/* How long a flow goes uncompressed after a REJECT. */
#define ROHC_REJECT_US	(10 * USEC_PER_SEC)

/* Assumes that the decompressor has nothing, and discounts older feedback. */
void rohc_comp_restart(struct rohc_comp_ctx *ctx)
{
	ctx->forced |= ROHC_CHANGE_STATIC;
	ctx->acked_with_crc = false;
	ctx->window.msn_span = 0;
}

/* Returns false for an ACK of a packet that this flow never sent. */
bool rohc_comp_apply_feedback(struct rohc_comp_ctx *ctx,
			      const struct rohc_feedback *fb, u64 now)
{
	bool ours = fb->msn_bits &&
		    rohc_window_ack(&ctx->window, fb->msn, fb->msn_bits);

	if (fb->reject) {
		ctx->rejected_until = now + ROHC_REJECT_US;
		rohc_comp_restart(ctx);
		return true;
	}

	if (fb->type == ROHC_ACK) {
		if (!ours)
			return false;
		ctx->feedback_seen = true;
		ctx->acked_with_crc |= fb->msn_bits > 8;
		if (!(ctx->window.pending & ROHC_CHANGE_STATIC))
			ctx->base.state = ROHC_STATE_ACKNOWLEDGED;
		return true;
	}

	/*
	 * A dynamic chain on top of another flow's static part would pass its
	 * CRC, so it is enough only if the far end is known to have this flow.
	 */
	if (fb->type == ROHC_NACK && ours && ctx->acked_with_crc)
		ctx->forced |= ROHC_CHANGE_DYNAMIC;
	else
		rohc_comp_restart(ctx);
	return true;
}

static bool rohc_comp_take_element(struct rohc_comp *comp,
				   const struct rohc_element *element, u64 now)
{
	struct rohc_comp_ctx *ctx = rohc_comp_ctx(comp, element->cid);
	struct rohc_feedback fb;

	if (!ctx)
		return false;
	if (ctx->base.profile->feedback(comp, ctx, element, now))
		return true;

	/* A decompressor that lacks the context cannot know its profile. */
	if (!rohc_feedback_get(element, &fb, ROHC_FEEDBACK_RFC5225) || fb.type == ROHC_ACK)
		return false;
	/* The uncompressed profile is the last resort, and cannot be refused. */
	fb.reject &= ctx->base.profile != &rohc_uncompressed_profile;
	fb.type = ROHC_STATIC_NACK;
	fb.msn_bits = 0;
	return rohc_comp_apply_feedback(ctx, &fb, now);
}

/* Takes the elements at @r, or none of them if one is cut short. */
bool rohc_comp_take_feedback(struct rohc_comp *comp, struct hc_reader *r,
			     struct hc_packet *pkt)
{
	bool large_cid = rohc_large_cids(pkt, comp->large_cid);
	struct hc_reader ahead = *r;
	struct rohc_element element;

	while (rohc_is_feedback(hc_peek8(&ahead)))
		rohc_element_get(&ahead, &element, large_cid);
	if (ahead.failed)
		return false;

	pkt->feedback_len = ahead.pos - r->pos;
	while (r->pos < ahead.pos) {
		pkt->feedback++;
		if (!rohc_element_get(r, &element, large_cid) ||
		    !rohc_comp_take_element(comp, &element, pkt->now))
			pkt->feedback_ignored++;
	}
	return true;
}
