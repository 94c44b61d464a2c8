// SPDX-License-Identifier: GPL-2.0
/* Learns the step of the RTP timestamp. */
#include "rtp_ts.h"

/* Equal steps that replace a stride which does not divide them, or which does. */
#define STRIDE_LEAD_MISFIT	3
#define STRIDE_LEAD_MULTIPLE	8

/**
 * rohc_stride_choose() - pick the ts_stride for a packet
 * @vote: the flow's history
 * @stride: the stride so far, or 0 for none
 * @sn_step: how far the sequence number has moved since the last packet
 * @ts_step: and the timestamp
 * @free: @stride is only a default, so the first evidence replaces it
 *
 * Silence, and the packets of one video frame, leave the stride alone.
 *
 * Return: the stride, which this step need not be a multiple of.
 */
u32 rohc_stride_choose(struct rohc_stride_vote *vote, u32 stride, s32 sn_step,
		       s32 ts_step, bool free)
{
	unsigned int lead = STRIDE_LEAD_MISFIT;

	if (sn_step != 1 || ts_step <= 0)
		return stride;
	if (ts_step == stride) {
		vote->lead = 0;
		return stride;
	}

	if (ts_step != vote->stride)
		*vote = (struct rohc_stride_vote){ .stride = ts_step };
	if (free || !stride)
		lead = 1;
	else if (!(ts_step % stride))
		lead = STRIDE_LEAD_MULTIPLE;
	if (++vote->lead < lead)
		return stride;
	vote->lead = 0;
	return ts_step;
}
