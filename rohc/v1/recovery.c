// SPDX-License-Identifier: GPL-2.0
/*
 * ROHCv1's operations for the recovery engine, which makes the repairs of sections
 * 5.3.2.2.4 and 5.3.2.2.5.
 */
#include "decomp.h"

static void v1_describe_reading(const struct rohc_decomp_ctx *ctx, const struct rohc_decomp_ctx *ref,
				const struct rohc_frame *frame, void *decoded,
				struct rohc_reading *reading)
{
	const struct v1_decomp *from = container_of(ref, struct v1_decomp, base);
	struct v1_decoded *out = decoded;
	const struct v1_control *ctl = &out->state->ctl;
	unsigned int level = v1_id_level(ctl);
	bool rtp = out->features & V1_RTP;

	v1_layout_chain(&out->state->layout, &out->chain);
	reading->chain = &out->chain;
	reading->msn_bits = out->bits[F_SN];
	reading->crc_bits = out->crc_bits;
	reading->variants = rtp ? ROHC_TS_GUESSES : 0;
	reading->msn_in_packet = !v1_generates_sn(out->features);
	reading->msn_checked = rtp;
	/* An outer IP-ID and the sequence numbers of AH and GRE follow the SN too. */
	reading->msn_unchecked = out->features & V1_ESP || from->has_lists ||
				 (level && v1_id_sequential(ctl->id_flags[0]));
	reading->ip_id_follows = v1_id_sequential(ctl->id_flags[level]);
	if (reading->ip_id_follows) {
		reading->ip_id_bits = out->bits[F_ID];
		reading->ip_id_offset = v1_ref_id_offset(ctl, &out->ref);
		reading->ip_id_moved = reading->ip_id_offset - v1_ref_id_offset(ctl, &from->ref);
	}
}

static void v1_advance(struct rohc_decomp_ctx *ref, const struct rohc_decomp_ctx *ctx,
		       const struct rohc_frame *frame, const void *decoded,
		       const struct rohc_guess *guess)
{
	const struct v1_decomp *from = container_of(ctx, struct v1_decomp, base);
	const struct v1_control *ctl = &from->state.ctl;
	const struct v1_decoded *out = decoded;
	struct v1_ref *to = &v1_decomp(ref)->ref;
	struct rohc_ts_header ts = {
		.stride = ctl->ts_stride, .bits = out->bits[F_TS], .scaled = !out->unscaled,
		.timer = ctl->time_stride,
	};
	unsigned int level;

	*to = from->ref;
	to->sn += guess->msn;
	to->ts = rohc_ts_guess(&from->ts_clock, (struct rohc_ts_clock){ to->ts, to->time },
			       frame->now, &ts, guess->msn, guess->variant);

	for (level = 0; level < V1_IP_LEVELS; level++) {
		u8 order = v1_id_order(ctl->id_flags[level]);
		u16 offset = rohc_ip_id_offset(order, to->id[level], from->ref.sn);

		if (level == v1_id_level(ctl))
			offset += guess->ip_id;
		if (v1_id_sequential(ctl->id_flags[level]))
			to->id[level] = rohc_ip_id_from_offset(order, offset, to->sn);
	}
}

static bool v1_commit_copy(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ref,
			   const struct rohc_frame *frame, void *decoded)
{
	return v1_commit(decomp, v1_decomp(ref), frame, decoded);
}

const struct rohc_recovery_ops rohc_v1_recovery = {
	.read		= v1_read,
	.describe	= v1_describe_reading,
	.advance	= v1_advance,
	.commit		= v1_commit_copy,
};
