// SPDX-License-Identifier: GPL-2.0
/* The RTP timestamp: scaled (section 6.6.8) and timer-based (section 6.6.9). */
#include "comp.h"

/* What a timer allows for: the link may delay one frame this much more than another. */
#define V2_LINK_JITTER_MS	100
/* The bits of ts_scaled in the short formats, which a timer is to keep in use. */
#define V2_SHORT_TS_BITS	5

/* Until these have arrived, the far end may scale the timestamp in another way. */
#define V2_CHANGES_SCALING	(V2_CHANGE_TS_STRIDE | V2_CHANGE_TIME_STRIDE | \
				 V2_CHANGE_TS_OFFSET)

static unsigned int v2_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_job *job,
			       u32 time_stride)
{
	u32 stride = ctx->ctl.ts_stride, scaled = job->ref.ts / stride;
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;
	s32 jitter;

	for (age = 0; age < ctx->base.window.count; age++) {
		const struct v2_ref *ref = v2_comp_ref(ctx, age);
		u32 expected = ref->ts / stride;

		if (time_stride)
			expected += v2_timer_steps(job->ref.time - ref->time,
						   time_stride);
		rohc_span_add(&span, scaled - expected);
	}

	/* Appendix B.3 */
	if (time_stride) {
		if (!rohc_lsb_fits(span, V2_MOST_BITS, BIT(V2_MOST_BITS - 1)))
			return V2_WHOLE;
		jitter = (V2_LINK_JITTER_MS + comp->clock_resolution) / time_stride + 2;
		span.lo -= jitter;
		span.hi += jitter;
	}
	return v2_bits_for(span, v2_ts_ratio(time_stride));
}

/* Returns %V2_WHOLE if the timestamp has to go unscaled. */
unsigned int v2_scaled_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_job *job)
{
	if (job->pending & V2_CHANGES_SCALING)
		return V2_WHOLE;
	return v2_ts_bits(comp, ctx, job, ctx->ctl.time_stride);
}

unsigned int v2_unscaled_ts_bits(const struct v2_comp *ctx,
				 const struct v2_job *job)
{
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;

	for (age = 0; age < ctx->base.window.count; age++)
		rohc_span_add(&span, job->ref.ts - v2_comp_ref(ctx, age)->ts);
	return v2_bits_for(span, V2_QUARTER);
}

/* After a silence too long for the short formats: would a timer have bridged it? */
static u32 v2_watch_silence(const struct rohc_comp *comp, struct v2_comp *ctx,
			    const struct v2_job *job)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	s32 steps = job->ref.ts / ctx->ctl.ts_stride - last->ts / ctx->ctl.ts_stride;
	u32 ms = (job->ref.time - last->time) / (u32)USEC_PER_MSEC, time_stride;

	if (steps <= 0 ||
	    v2_ts_bits(comp, ctx, job, ctx->ctl.time_stride) <= V2_SHORT_TS_BITS)
		return 0;
	time_stride = (ms + steps / 2) / steps;
	if (v2_ts_bits(comp, ctx, job, time_stride) > V2_SHORT_TS_BITS)
		time_stride = 0;
	if (time_stride == ctx->ctl.time_stride)
		return 0;
	ctx->ctl.time_stride = time_stride;
	return V2_CHANGE_TIME_STRIDE;
}

static noinline u32 v2_watch_ts_step(const struct rohc_comp *comp,
				     struct v2_comp *ctx, const struct v2_job *job)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	s32 sn_step = job->ref.sn - last->sn, ts_step = job->ref.ts - last->ts;
	struct v2_control *ctl = &ctx->ctl;
	u32 stride, changes = 0;

	stride = rohc_stride_choose(&ctx->stride_vote, ctl->ts_stride, sn_step,
				    ts_step, !ctx->stride_known);
	ctx->stride_known |= sn_step == 1 && ts_step > 0;
	if (stride != ctl->ts_stride)
		changes |= V2_CHANGE_TS_STRIDE;
	/* A wrap counts as a new residue even where it leaves the old one. */
	else if (job->ref.ts % stride != last->ts % stride ||
		 (ts_step < 0) != (job->ref.ts < last->ts))
		changes |= V2_CHANGE_TS_OFFSET;
	if (ts_step != sn_step * stride)
		changes |= V2_CHANGE_TS;
	ctl->ts_stride = stride;

	if (ctl->time_stride &&
	    (changes & V2_CHANGE_TS_STRIDE || !comp->clock_resolution)) {
		ctl->time_stride = 0;
		changes |= V2_CHANGE_TIME_STRIDE;
	} else if (comp->clock_resolution && changes == V2_CHANGE_TS) {
		changes |= v2_watch_silence(comp, ctx, job);
	}
	return changes;
}

u32 v2_watch_ts(const struct rohc_comp *comp, struct v2_comp *ctx,
		const struct v2_job *job)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);

	if (likely(job->ref.sn == last->sn + 1 &&
		   job->ref.ts == (u64)last->ts + ctx->ctl.ts_stride &&
		   ctx->stride_known && !ctx->stride_vote.lead &&
		   !ctx->ctl.time_stride))
		return 0;
	return v2_watch_ts_step(comp, ctx, job);
}
