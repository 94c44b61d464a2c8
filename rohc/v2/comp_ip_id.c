// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the behaviour of the innermost IP-ID. Real stacks step unevenly, by
 * amounts at which either of two behaviours may be the cheaper, so the choice
 * goes by the octets that each would have taken.
 */
#include "comp.h"

/* A change and the change back cost about this much for each repetition. */
#define V2_IP_ID_CHANGE_COST	8
/* The largest step that looks sequential while there is no more to go by. */
#define V2_IP_ID_MAX_STEP	32

/* Returns 0 if the IP-ID follows the MSN from every reference. */
unsigned int v2_ip_id_bits(const struct v2_comp *ctx, const struct v2_job *job,
			   u8 behavior)
{
	u16 offset = rohc_ip_id_offset(behavior, job->ref.ip_id, job->ref.sn);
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

/* The behaviour that the last step alone speaks for. */
static u8 v2_ip_id_seen(const struct v2_comp *ctx, const struct v2_job *job)
{
	u16 id = job->ref.ip_id, last = v2_comp_ref(ctx, 0)->ip_id;
	u16 step = id - last, swapped = swab16(id) - swab16(last);

	if (!id && !last)
		return ROHC_IP_ID_ZERO;
	if (min(step, swapped) > V2_IP_ID_MAX_STEP)
		return ROHC_IP_ID_RANDOM;
	return step <= swapped ? ROHC_IP_ID_SEQUENTIAL : ROHC_IP_ID_SWAPPED;
}

static int v2_ip_id_cost(const struct v2_comp *ctx, const struct v2_job *job,
			 u8 behavior)
{
	return v2_co_len(ctx, job, rohc_ip_id_sequential(behavior),
			 v2_ip_id_bits(ctx, job, behavior)) +
	       (behavior == ROHC_IP_ID_RANDOM ? 2 : 0);
}

/* Counts what the likeliest other behaviour would have saved on this packet. */
void v2_review_ip_id(struct v2_comp *ctx, const struct v2_job *job)
{
	u8 now = ctx->ctl.chain.ip_id_behavior, seen = v2_ip_id_seen(ctx, job);
	u8 rival = seen != now ? seen : ROHC_IP_ID_RANDOM;
	int saved;

	if (rival == now) {
		ctx->ip_id_lead /= 2;
		return;
	}
	if (rival != ctx->ip_id_rival)
		ctx->ip_id_lead = 0;
	ctx->ip_id_rival = rival;
	saved = v2_ip_id_cost(ctx, job, now) - v2_ip_id_cost(ctx, job, rival);
	ctx->ip_id_lead = clamp(ctx->ip_id_lead + saved, 0, U8_MAX);
}

u32 v2_watch_ip_id(struct v2_comp *ctx, const struct v2_job *job,
		   unsigned int repetitions)
{
	u8 *behavior = &ctx->ctl.chain.ip_id_behavior, next = *behavior;

	/* The first step, and any from zero, have no history to go by. */
	if (ctx->base.base.packets == 1 ||
	    (next == ROHC_IP_ID_ZERO && job->ref.ip_id))
		next = v2_ip_id_seen(ctx, job);
	else if (ctx->ip_id_lead > V2_IP_ID_CHANGE_COST * repetitions &&
		 (ctx->ip_id_rival != ROHC_IP_ID_ZERO || !job->ref.ip_id))
		next = ctx->ip_id_rival;

	if (unlikely(next != *behavior)) {
		*behavior = next;
		ctx->ip_id_lead = 0;
		return ROHC_CHANGE_IP_ID_BEHAVIOR;
	}
	return v2_sequential(&ctx->ctl) &&
	       v2_ip_id_offset(&ctx->ctl, &job->ref) !=
	       v2_ip_id_offset(&ctx->ctl, v2_comp_ref(ctx, 0)) ? V2_CHANGE_IP_ID : 0;
}
