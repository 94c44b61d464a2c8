/* SPDX-License-Identifier: GPL-2.0 */
/* The scaling of the RTP timestamp. */
#ifndef _ROHC_RTP_TS_H
#define _ROHC_RTP_TS_H

#include <hc/base.h>

/* The case for another ts_stride. */
struct rohc_stride_vote {
	u32 stride;
	u8 lead;
};

u32 rohc_stride_choose(struct rohc_stride_vote *vote, u32 stride, s32 sn_step,
		       s32 ts_step, bool free);

#endif /* _ROHC_RTP_TS_H */
