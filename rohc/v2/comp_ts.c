// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses how the RTP timestamp is compressed: scaled (RFC 5225, section 6.6.8)
 * or timer-based (section 6.6.9).
 */
#include "comp.h"

/* Timer-based compression allows for this much jitter on the link. */
#define V2_LINK_JITTER_MS	100
/*
 * The pt_1 formats have this many bits of ts_scaled. A timer is used only if it
 * brings the timestamp within them.
 */
#define V2_SHORT_TS_BITS	5

/* While one of these is pending, the decompressor may scale in another way. */
#define V2_CHANGES_SCALING	(V2_CHANGE_TS_STRIDE | V2_CHANGE_TIME_STRIDE | \
				 V2_CHANGE_TS_OFFSET)

static unsigned int v2_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_packet *cur,
			       u32 time_stride)
{
	u32 stride = ctx->ctl.ts_stride, scaled = cur->ref.ts / stride;
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;
	s32 jitter;

	for (age = 0; age < ctx->base.window.count; age++) {
		const struct v2_ref *ref = v2_comp_ref(ctx, age);
		u32 expected = ref->ts / stride;

		if (time_stride)
			expected += rohc_ts_timer(cur->ref.time - ref->time, time_stride);
		rohc_span_add(&span, scaled - expected);
	}

	/* Widen the span by the jitter and the error of both clocks (appendix B.3). */
	if (time_stride) {
		if (!rohc_lsb_fits(span, V2_MOST_BITS, BIT(V2_MOST_BITS - 1)))
			return V2_ALL_BITS;
		jitter = (V2_LINK_JITTER_MS + comp->clock_resolution) / time_stride + 2;
		span.lo -= jitter;
		span.hi += jitter;
	}
	return v2_bits_for(span, v2_ts_ratio(time_stride));
}

/*
 * Returns the bits of ts_scaled that are needed, or %V2_ALL_BITS to send it
 * unscaled.
 */
unsigned int v2_scaled_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_packet *cur)
{
	if (cur->pending & V2_CHANGES_SCALING)
		return V2_ALL_BITS;
	return v2_ts_bits(comp, ctx, cur, ctx->ctl.time_stride);
}

unsigned int v2_unscaled_ts_bits(const struct v2_comp *ctx,
				 const struct v2_packet *cur)
{
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;

	for (age = 0; age < ctx->base.window.count; age++)
		rohc_span_add(&span, cur->ref.ts - v2_comp_ref(ctx, age)->ts);
	return v2_bits_for(span, V2_QUARTER);
}

/*
 * After a silence that is too long for the pt_1 formats, sets the time_stride
 * with which a timer would have bridged it, or 0 if there is none.
 */
static u32 v2_time_stride_changes(const struct rohc_comp *comp, struct v2_comp *ctx,
				  const struct v2_packet *cur)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	s32 steps = cur->ref.ts / ctx->ctl.ts_stride - last->ts / ctx->ctl.ts_stride;
	u32 ms = (cur->ref.time - last->time) / (u32)USEC_PER_MSEC, time_stride;

	if (steps <= 0 ||
	    v2_ts_bits(comp, ctx, cur, ctx->ctl.time_stride) <= V2_SHORT_TS_BITS)
		return 0;
	time_stride = (ms + steps / 2) / steps;
	if (v2_ts_bits(comp, ctx, cur, time_stride) > V2_SHORT_TS_BITS)
		time_stride = 0;
	if (time_stride == ctx->ctl.time_stride)
		return 0;
	ctx->ctl.time_stride = time_stride;
	return V2_CHANGE_TIME_STRIDE;
}

/*
 * Handles a timestamp that may not have advanced by one stride. It is kept out
 * of line so that the common case in v2_ts_changes() saves no registers.
 */
static noinline u32 v2_ts_step_changes(const struct rohc_comp *comp,
				       struct v2_comp *ctx, const struct v2_packet *cur)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	s32 sn_step = cur->ref.sn - last->sn, ts_step = cur->ref.ts - last->ts;
	struct v2_control *ctl = &ctx->ctl;
	enum rohc_ts_change change;
	u32 changes = 0;

	change = rohc_ts_follow(&ctx->ts_history, &ctl->ts_stride, sn_step, last->ts,
				cur->ref.ts, ctx->base.base.packets);
	if (change)
		changes = change == ROHC_TS_NEW_STRIDE ? V2_CHANGE_TS_STRIDE : V2_CHANGE_TS_OFFSET;
	if (ts_step != sn_step * ctl->ts_stride)
		changes |= V2_CHANGE_TS;

	if (ctl->time_stride &&
	    (changes & V2_CHANGE_TS_STRIDE || !comp->clock_resolution)) {
		ctl->time_stride = 0;
		changes |= V2_CHANGE_TIME_STRIDE;
	} else if (comp->clock_resolution && changes == V2_CHANGE_TS) {
		changes |= v2_time_stride_changes(comp, ctx, cur);
	}
	return changes;
}

u32 v2_ts_changes(const struct rohc_comp *comp, struct v2_comp *ctx,
		  const struct v2_packet *cur)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);

	if (likely(cur->ref.sn == last->sn + 1 &&
		   rohc_ts_steady(&ctx->ts_history, ctx->ctl.ts_stride, last->ts, cur->ref.ts) &&
		   !ctx->ctl.time_stride))
		return 0;
	return v2_ts_step_changes(comp, ctx, cur);
}
