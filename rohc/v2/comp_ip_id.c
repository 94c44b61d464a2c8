// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the behavior of the innermost IP-ID (RFC 5225, section 6.3.3). Real
 * stacks step the IP-ID unevenly, by amounts at which either of two behaviors
 * may be cheaper, so the choice goes by the octets that each would have taken.
 */
#include "comp.h"

/*
 * Changing the behavior and changing it back cost about this many octets a
 * repetition.
 */
#define V2_IP_ID_CHANGE_COST	8
/* A single step of up to this size suggests a sequential behavior. */
#define V2_IP_ID_MAX_STEP	32

/* Returns how many bits of offset are needed, or 0 if all references have the same. */
unsigned int v2_ip_id_bits(const struct v2_comp *ctx, const struct v2_packet *cur,
			   u8 behavior)
{
	u16 offset = rohc_ip_id_offset(behavior, cur->ref.ip_id, cur->ref.sn);
	struct rohc_span span = {};
	unsigned int age;

	if (!rohc_ip_id_sequential(behavior))
		return 0;
	for (age = 0; age < ctx->base.window.count; age++) {
		const struct v2_ref *ref = v2_comp_ref(ctx, age);

		rohc_span_add(&span, (s16)(offset - rohc_ip_id_offset(behavior, ref->ip_id,
								      ref->sn)));
	}
	return rohc_span_changed(span) ? v2_bits_for(span, V2_QUARTER) : 0;
}

/* Returns the behavior that the step from the last packet suggests. */
static u8 v2_ip_id_of_last_step(const struct v2_comp *ctx, const struct v2_packet *cur)
{
	u16 id = cur->ref.ip_id, last = v2_comp_ref(ctx, 0)->ip_id;
	u16 step = id - last, swapped = swab16(id) - swab16(last);

	if (!id && !last)
		return ROHC_IP_ID_ZERO;
	if (min(step, swapped) > V2_IP_ID_MAX_STEP)
		return ROHC_IP_ID_RANDOM;
	return step <= swapped ? ROHC_IP_ID_SEQUENTIAL : ROHC_IP_ID_SWAPPED;
}

static int v2_ip_id_cost(const struct v2_comp *ctx, const struct v2_packet *cur,
			 u8 behavior)
{
	return v2_co_len(ctx, cur, rohc_ip_id_sequential(behavior),
			 v2_ip_id_bits(ctx, cur, behavior)) +
	       (behavior == ROHC_IP_ID_RANDOM ? 2 : 0);
}

/* Adds up the octets that the likeliest other behavior would have saved. */
void v2_review_ip_id(struct v2_comp *ctx, const struct v2_packet *cur)
{
	u8 now = ctx->ctl.chain.ip_id_behavior, seen = v2_ip_id_of_last_step(ctx, cur);
	u8 candidate = seen != now ? seen : ROHC_IP_ID_RANDOM;
	int saved;

	if (candidate == now) {
		ctx->ip_id_savings /= 2;
		return;
	}
	if (candidate != ctx->ip_id_candidate)
		ctx->ip_id_savings = 0;
	ctx->ip_id_candidate = candidate;
	saved = v2_ip_id_cost(ctx, cur, now) - v2_ip_id_cost(ctx, cur, candidate);
	ctx->ip_id_savings = clamp(ctx->ip_id_savings + saved, 0, U8_MAX);
}

u32 v2_ip_id_changes(struct v2_comp *ctx, const struct v2_packet *cur,
		     unsigned int repetitions)
{
	u8 *behavior = &ctx->ctl.chain.ip_id_behavior, next = *behavior;

	/*
	 * Decide at once on the flow's second packet, which has no history to
	 * go by, and when the IP-ID stops being zero, which that behavior
	 * cannot send.
	 */
	if (ctx->base.base.packets == 1 ||
	    (next == ROHC_IP_ID_ZERO && cur->ref.ip_id))
		next = v2_ip_id_of_last_step(ctx, cur);
	else if (ctx->ip_id_savings > V2_IP_ID_CHANGE_COST * repetitions &&
		 (ctx->ip_id_candidate != ROHC_IP_ID_ZERO || !cur->ref.ip_id))
		next = ctx->ip_id_candidate;

	if (unlikely(next != *behavior)) {
		*behavior = next;
		ctx->ip_id_savings = 0;
		return ROHC_CHANGE_IP_ID_BEHAVIOR;
	}
	return v2_sequential(&ctx->ctl) &&
	       v2_ip_id_offset(&ctx->ctl, &cur->ref) !=
	       v2_ip_id_offset(&ctx->ctl, v2_comp_ref(ctx, 0)) ? V2_CHANGE_IP_ID : 0;
}
