/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Scaled RTP timestamps (RFC 3095, section 4.5.3; RFC 5225, section 6.6.8), and
 * the timer that may predict them (sections 4.5.4 and 6.6.9).
 */
#ifndef _ROHC_RTP_TS_H
#define _ROHC_RTP_TS_H

#include <hc/base.h>

/* In a flow's first packets, which may still go in IRs, a new stride costs little. */
#define ROHC_TS_EARLY_PACKETS	4

/**
 * struct rohc_ts_history - what a flow's timestamps say about its stride
 * @step: the size of the latest step that differed from the stride
 * @divisor: the greatest common divisor of the last @steps steps
 * @repeats: how often @step has occurred since another step last did
 * @steps: how many steps have passed since one cast doubt on the stride, or 0
 * @misfits: how many of them were no multiple of the stride
 * @known: the stride comes from a step of the flow, and is not just a default
 */
struct rohc_ts_history {
	u32 step;
	u32 divisor;
	u8 repeats;
	u8 steps;
	u8 misfits;
	bool known;
};

/**
 * enum rohc_ts_change - what a timestamp does to the scaling
 * @ROHC_TS_SCALES: nothing, so it can be sent scaled
 * @ROHC_TS_NEW_OFFSET: it has another residue, so it must be sent unscaled
 * @ROHC_TS_NEW_STRIDE: the stride has changed, and must be sent as well
 */
enum rohc_ts_change {
	ROHC_TS_SCALES,
	ROHC_TS_NEW_OFFSET,
	ROHC_TS_NEW_STRIDE,
};

enum rohc_ts_change rohc_ts_follow(struct rohc_ts_history *history, u32 *stride,
				   s32 sn_step, u32 last, u32 ts, u64 packets);

/*
 * Tells whether @ts is one stride after @last, in a flow whose stride is not in
 * doubt. rohc_ts_follow() then has nothing to do.
 */
static inline bool rohc_ts_steady(const struct rohc_ts_history *history, u32 stride,
				  u32 last, u32 ts)
{
	return ts == (u64)last + stride && history->known && !history->steps;
}

/* Returns how many strides the timer adds to a reference that is @us old. */
static inline u32 rohc_ts_timer(u32 us, u32 time_stride)
{
	return us / (u32)USEC_PER_MSEC / time_stride;
}

#endif /* _ROHC_RTP_TS_H */
