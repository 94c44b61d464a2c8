// SPDX-License-Identifier: GPL-2.0
/* Applies received feedback to the compressor's contexts. */
#include "comp.h"

/* After a REJECT, a flow goes uncompressed for this long. */
#define ROHC_REJECT_US	(10 * USEC_PER_SEC)

/*
 * Starts the flow again with IRs, as if the decompressor had no context.
 * Feedback for packets sent before now no longer counts as this flow's.
 */
void rohc_comp_restart(struct rohc_comp_ctx *ctx)
{
	ctx->forced |= ROHC_CHANGE_STATIC;
	ctx->acked_with_crc = false;
	ctx->window.msn_span = 0;
}

/*
 * Applies an ACK, a NACK or a REJECT. Returns false for an ACK of a packet that
 * this flow never sent.
 */
bool rohc_comp_apply_feedback(struct rohc_comp_ctx *ctx,
			      const struct rohc_feedback *fb, u64 now)
{
	bool sent_by_flow = fb->msn_bits &&
			    rohc_window_ack(&ctx->window, fb->msn, fb->msn_bits);

	if (fb->reject) {
		ctx->rejected_until = now + ROHC_REJECT_US;
		rohc_comp_restart(ctx);
		return true;
	}

	if (fb->type == ROHC_ACK) {
		if (!sent_by_flow)
			return false;
		ctx->feedback_seen = true;
		ctx->acked_with_crc |= fb->msn_bits > 8;
		if (!(ctx->window.pending & ROHC_CHANGE_STATIC))
			ctx->base.state = ROHC_STATE_ACKNOWLEDGED;
		return true;
	}

	/*
	 * A dynamic chain passes its CRC even on top of another flow's static
	 * part. It therefore answers a NACK only if the decompressor is known
	 * to have this flow, and otherwise IRs do.
	 */
	if (fb->type == ROHC_NACK && sent_by_flow && ctx->acked_with_crc)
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

	/*
	 * The profile could not use the element. A decompressor without the
	 * context cannot know its profile, so try the element as a NACK in the
	 * format that ROHC-TCP and ROHCv2 share.
	 */
	if (!rohc_feedback_get(element, &fb, ROHC_FEEDBACK_RFC5225) ||
	    fb.type == ROHC_ACK)
		return false;
	/* Nothing can replace the uncompressed profile, so ignore its REJECT. */
	fb.reject &= ctx->base.profile != &rohc_uncompressed_profile;
	fb.type = ROHC_STATIC_NACK;
	fb.msn_bits = 0;
	return rohc_comp_apply_feedback(ctx, &fb, now);
}

/*
 * Applies the feedback elements at @r. If one of them is truncated, it applies
 * none and returns false.
 */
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
