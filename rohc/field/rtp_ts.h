/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stride for scaled RTP timestamps (RFC 3095, section 4.5.3; RFC 5225,
 * section 6.6.8).
 */
#ifndef _ROHC_RTP_TS_H
#define _ROHC_RTP_TS_H

#include <hc/base.h>

/**
 * struct rohc_stride_vote - the evidence for a change of ts_stride
 * @stride: the latest step of the timestamp that differed from the stride
 * @lead: how often that step has occurred since the stride itself last did
 */
struct rohc_stride_vote {
	u32 stride;
	u8 lead;
};

u32 rohc_stride_choose(struct rohc_stride_vote *vote, u32 stride, s32 sn_step,
		       s32 ts_step, bool free);

#endif /* _ROHC_RTP_TS_H */
