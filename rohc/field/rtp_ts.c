// SPDX-License-Identifier: GPL-2.0
/* Chooses the ts_stride by which the RTP timestamp is scaled. */
#include "rtp_ts.h"

/*
 * This many equal steps of the timestamp replace the stride. If they are a
 * multiple of it, the old stride still scales them, so more are required.
 */
#define STRIDE_LEAD_MISFIT	3
#define STRIDE_LEAD_MULTIPLE	8

/**
 * rohc_stride_choose() - pick the ts_stride for a packet
 * @vote: the flow's history
 * @stride: the stride so far, or 0 for none
 * @sn_step: how far the sequence number has moved since the last packet
 * @ts_step: how far the timestamp has moved
 * @free: @stride is only a default, so the first evidence replaces it
 *
 * A single jump after silence does not change an established stride. Nor do the
 * packets of one video frame, which share a timestamp.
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
