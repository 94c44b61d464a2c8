// SPDX-License-Identifier: GPL-2.0
/* Chooses and writes a compressed header of ROHCv2 (RFC 5225, section 6.8.2). */
#include "../field/crc.h"
#include "comp.h"

#define V2_CHANGES_TOS		(ROHC_CHANGE_DSCP | ROHC_CHANGE_ECN)
#define V2_CHANGES_OUTER	(ROHC_CHANGE_OUTER_TOS | ROHC_CHANGE_OUTER_TTL)
#define V2_CHANGES_IP_FLAGS	(V2_CHANGES_OUTER | ROHC_CHANGE_DF | \
				 ROHC_CHANGE_IP_ID_BEHAVIOR)
#define V2_CHANGES_FLAGS1	(V2_CHANGES_IP_FLAGS | V2_CHANGES_TOS | \
				 ROHC_CHANGE_TTL | V2_CHANGE_REORDER)
#define V2_CHANGES_FLAGS2	(V2_CHANGE_CSRCS | V2_CHANGE_PAYLOAD_TYPE | \
				 V2_CHANGE_TIME_STRIDE | V2_CHANGE_RTP_FLAGS | \
				 V2_CHANGE_COVERAGE)

static void v2_put_flags(struct hc_writer *w, const struct v2_control *ctl,
			 u32 pending, u32 *value)
{
	value[F_FLAGS1_IND] = !!(pending & (V2_CHANGES_IP_FLAGS | V2_CHANGE_COVERAGE));
	rohc_format_put(&v2_co_common, value, w);
	if (value[F_FLAGS1_IND] && ctl->protocol == IPPROTO_UDPLITE)
		rohc_format_put(&v2_profile_8_flags, value, w);
	else if (value[F_FLAGS1_IND])
		rohc_format_put(&v2_profile_2_3_4_flags, value, w);
}

static void v2_put_rtp_flags(struct hc_writer *w, const struct v2_control *ctl,
			     const struct v2_packet *cur, u32 *value)
{
	u8 flags = cur->th[UDP_LEN + RTP_FLAGS];
	u32 pending = cur->pending;

	value[F_MARKER] = cur->value[F_MARKER];
	value[F_FLAGS1_IND] = !!(pending & V2_CHANGES_FLAGS1);
	value[F_FLAGS2_IND] = !!(pending & V2_CHANGES_FLAGS2);
	value[F_TSC_IND] = cur->span[F_TS].hi < V2_ALL_BITS;
	value[F_TSS_IND] = !!(pending & V2_CHANGE_TS_STRIDE);
	value[F_TIS_IND] = !!(pending & V2_CHANGE_TIME_STRIDE);
	value[F_LIST_IND] = !!(pending & V2_CHANGE_CSRCS);
	value[F_PT_IND] = !!(pending & V2_CHANGE_PAYLOAD_TYPE);
	value[F_PAD] = FIELD_GET(RTP_PAD, flags);
	value[F_EXTENSION] = FIELD_GET(RTP_EXTENSION, flags);

	rohc_format_put(&v2_rtp_co_common, value, w);
	if (value[F_FLAGS1_IND])
		rohc_format_put(&v2_profile_1_7_flags1, value, w);
	if (value[F_FLAGS2_IND] && ctl->protocol == IPPROTO_UDPLITE)
		rohc_format_put(&v2_profile_7_flags2, value, w);
	else if (value[F_FLAGS2_IND])
		rohc_format_put(&v2_profile_1_flags2, value, w);
}

static void v2_put_rtp_fields(struct hc_writer *w, const struct v2_comp *ctx,
			      const struct v2_packet *cur, const u32 *value)
{
	if (value[F_TSC_IND])
		v2_sdvl_put(w, cur->value[F_TS], cur->span[F_TS].hi, 32);
	else
		v2_sdvl_put(w, cur->ref.ts, v2_unscaled_ts_bits(ctx, cur), 32);
	if (value[F_TSS_IND])
		v2_sdvl_put_value(w, ctx->ctl.ts_stride);
	if (value[F_TIS_IND])
		v2_sdvl_put_value(w, ctx->ctl.time_stride);
	if (value[F_LIST_IND])
		v2_csrcs_put(w, cur->th + UDP_LEN);
}

static noinline int v2_put_common(struct hc_writer *w, const struct v2_comp *ctx,
				  const struct v2_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	const struct v2_control *ctl = &ctx->ctl;
	u32 value[F_COUNT] = {
		[F_CRC7]	= rohc_crc7(pkt->data, pkt->header_len),
		[F_CONTROL_CRC]	= v2_control_crc(ctl, &pkt->chain),
		[F_IP_ID_IND]	= v2_sequential(ctl) && cur->whole_ip_id,
		[F_OUTER_IND]	= ctl->chain.outer_ttl,
		[F_TTL_IND]	= !!(cur->pending & ROHC_CHANGE_TTL),
		[F_TOS_IND]	= !!(cur->pending & V2_CHANGES_TOS),
		[F_DF]		= rohc_ip_df(cur->ip),
		[F_BEHAVIOR]	= ctl->chain.ip_id_behavior,
		[F_REORDER]	= ctl->chain.reorder_ratio,
		[F_COVERAGE]	= ctl->coverage_behavior,
	};

	if (ctl->rtp)
		v2_put_rtp_flags(w, ctl, cur, value);
	else
		v2_put_flags(w, ctl, cur->pending, value);

	if (value[F_TOS_IND])
		hc_put8(w, rohc_ip_tos(cur->ip));
	if (value[F_TTL_IND])
		hc_put8(w, rohc_ip_ttl(cur->ip));
	if (value[F_PT_IND])
		hc_put8(w, cur->th[UDP_LEN + RTP_TYPE] & RTP_PAYLOAD_TYPE);
	if (v2_msn_generated(ctl))
		hc_put8(w, cur->ref.sn);
	else
		v2_sdvl_put(w, cur->ref.sn, cur->span[F_MSN].hi, ctl->rtp ? 16 : 32);
	if (value[F_IP_ID_IND])
		hc_put16(w, cur->ref.ip_id);
	else if (v2_sequential(ctl))
		hc_put8(w, cur->value[F_IP_ID]);
	if (ctl->rtp)
		v2_put_rtp_fields(w, ctx, cur, value);
	return ROHC_KIND_CO_COMMON;
}

/* This is inlined so that each constant format becomes plain code. */
static __always_inline int v2_put_short(const struct rohc_format *format,
					struct hc_writer *w, struct v2_packet *cur)
{
	bool crc7 = rohc_format_bits(format, F_CRC7);

	if (!rohc_format_fits(format, cur->need, 0, cur->span))
		return 0;
	cur->value[crc7 ? F_CRC7 : F_CRC3] =
		rohc_header_crc(crc7, cur->pkt->data, cur->pkt->header_len);
	rohc_format_put(format, cur->value, w);
	return format->kind;
}

int v2_put_co(struct hc_writer *w, struct v2_comp *ctx, struct v2_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	struct v2_control *ctl = &ctx->ctl;
	int kind = 0;

	ctl->chain.outer_tos = cur->pending & V2_CHANGES_OUTER;
	ctl->chain.outer_ttl = ctl->chain.outer_tos;
	ctl->chain.long_seq = cur->pending & ROHC_CHANGE_SEQ_JUMP;

	if (likely(!(cur->pending & V2_CHANGES_COMMON_ONLY)))
		kind = v2_first_format(ctl->rtp, v2_sequential(ctl), v2_put_short, w, cur);
	if (unlikely(!kind))
		kind = v2_put_common(w, ctx, cur);

	rohc_chain_put_irregular(w, &pkt->chain, pkt->data, &ctl->chain);
	v2_put_irregular(w, ctl, cur->th);
	return kind;
}
