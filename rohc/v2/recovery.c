// SPDX-License-Identifier: GPL-2.0
/* ROHCv2's operations for the recovery engine. */
#include "decomp.h"

static void v2_describe(const struct rohc_decomp_ctx *ctx, const struct rohc_decomp_ctx *ref,
			const struct rohc_frame *frame, void *decoded,
			struct rohc_reading *reading)
{
	const struct v2_decomp *from = container_of(ref, struct v2_decomp, base);
	const struct v2_decoded *out = decoded;
	const struct v2_control *ctl = &out->ctl;

	reading->chain = &from->layout;
	reading->msn_bits = out->sn.k;
	reading->crc_bits = frame->strong_crc ? 7 : 3;
	reading->variants = ctl->rtp ? ROHC_TS_GUESSES : 0;
	reading->reorder_ratio = ctl->chain.reorder_ratio;
	reading->msn_in_packet = !v2_msn_generated(ctl);
	reading->msn_checked = ctl->rtp;
	reading->msn_unchecked = ctl->protocol == IPPROTO_ESP;
	reading->ip_id_follows = v2_sequential(ctl);
	if (reading->ip_id_follows) {
		reading->ip_id_bits = out->ip_id.k;
		reading->ip_id_offset = v2_ip_id_offset(ctl, &out->ref);
		reading->ip_id_moved = reading->ip_id_offset - v2_ip_id_offset(ctl, &from->ref);
	}
}

static void v2_advance(struct rohc_decomp_ctx *ref, const struct rohc_decomp_ctx *ctx,
		       const struct rohc_frame *frame, const void *decoded,
		       const struct rohc_guess *guess)
{
	const struct v2_decomp *from = container_of(ctx, struct v2_decomp, base);
	const struct v2_control *ctl = &from->ctl;
	const struct v2_decoded *out = decoded;
	struct v2_ref *to = &v2_decomp(ref)->ref;
	struct rohc_ts_header ts = {
		.stride = ctl->ts_stride, .bits = out->ts.k, .scaled = out->ts_scaled,
		.timer = ctl->time_stride,
	};

	*to = from->ref;
	to->sn += guess->msn;
	if (ctl->rtp)
		to->ts = rohc_ts_guess(&from->ts_clock, (struct rohc_ts_clock){ to->ts, to->time },
				       frame->now, &ts, guess->msn, guess->variant);
	if (v2_sequential(ctl))
		to->ip_id = rohc_ip_id_from_offset(ctl->chain.ip_id_behavior,
						   v2_ip_id_offset(ctl, &from->ref) + guess->ip_id,
						   to->sn);
}

static bool v2_commit_copy(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ref,
			   const struct rohc_frame *frame, void *decoded)
{
	v2_commit_long(decomp, v2_decomp(ref), frame, decoded);
	return true;
}

const struct rohc_recovery_ops rohc_v2_recovery = {
	.read		= v2_read,
	.describe	= v2_describe,
	.advance	= v2_advance,
	.commit		= v2_commit_copy,
};
