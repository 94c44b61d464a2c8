// SPDX-License-Identifier: GPL-2.0
/* Reads the co_common header of ROHCv2 (RFC 5225, section 6.8.2.4). */
#include "decomp.h"
#include "formats.h"

static void v2_get_flags(struct hc_reader *r, const struct v2_control *ctl,
			 u8 first, u32 *value)
{
	rohc_format_get(&v2_co_common, first, r, value);
	if (value[F_FLAGS1_IND] && ctl->protocol == IPPROTO_UDPLITE)
		v2_flags_get(&v2_profile_8_flags, r, value);
	else if (value[F_FLAGS1_IND])
		v2_flags_get(&v2_profile_2_3_4_flags, r, value);
}

static void v2_get_rtp_flags(struct hc_reader *r, const struct v2_control *ctl,
			     u8 first, u32 *value, u8 *rtp)
{
	rohc_format_get(&v2_rtp_co_common, first, r, value);
	v2_set_marker(rtp, value[F_MARKER]);
	if (value[F_FLAGS1_IND])
		v2_flags_get(&v2_profile_1_7_flags1, r, value);
	if (!value[F_FLAGS2_IND])
		return;

	if (ctl->protocol == IPPROTO_UDPLITE)
		v2_flags_get(&v2_profile_7_flags2, r, value);
	else
		v2_flags_get(&v2_profile_1_flags2, r, value);
	rtp[RTP_FLAGS] &= ~(RTP_PAD | RTP_EXTENSION);
	rtp[RTP_FLAGS] |= FIELD_PREP(RTP_PAD, value[F_PAD]) |
			  FIELD_PREP(RTP_EXTENSION, value[F_EXTENSION]);
}

static void v2_apply_flags(struct hc_reader *r, struct v2_control *ctl,
			   const u32 *value, u8 *ip)
{
	ctl->chain.outer_tos = value[F_OUTER_IND];
	ctl->chain.outer_ttl = value[F_OUTER_IND];
	ctl->chain.reorder_ratio = value[F_REORDER];
	ctl->coverage_behavior = value[F_COVERAGE];
	if (value[F_COVERAGE] > ROHC_COVERAGE_IRREGULAR)
		hc_reject(r);

	if (rohc_ip_is_v4(ip)) {
		ctl->chain.ip_id_behavior = value[F_BEHAVIOR];
		rohc_ipv4_set_df(ip, value[F_DF]);
	} else if (value[F_DF] || rohc_ip_id_sequential(value[F_BEHAVIOR])) {
		hc_reject(r);
	}
}

static void v2_get_payload_type(struct hc_reader *r, u8 *rtp)
{
	u8 type = hc_get8(r);

	if (type & ~RTP_PAYLOAD_TYPE)
		hc_reject(r);
	rtp[RTP_TYPE] = (rtp[RTP_TYPE] & RTP_MARKER) | type;
}

static void v2_get_rtp_fields(struct hc_reader *r, const struct v2_decomp *ctx,
			      const u32 *value, u8 *rtp, struct v2_decoded *out)
{
	if (value[F_TSC_IND] && value[F_TSS_IND])
		hc_reject(r);
	out->ts = v2_sdvl_get(r, 32);
	if (value[F_TSS_IND])
		out->ctl.ts_stride = v2_sdvl_get(r, 32).value;
	if (value[F_TIS_IND])
		out->ctl.time_stride = v2_sdvl_get(r, 32).value;
	if (value[F_LIST_IND])
		v2_csrcs_get(r, rtp, &ctx->csrcs, &out->list);
}

/* The caller must first copy the context's fields into @header and @out->ctl. */
void v2_get_common(struct hc_reader *r, const struct v2_decomp *ctx, u8 first,
		   u8 *header, struct v2_decoded *out)
{
	u8 *ip = header + ctx->layout.inner;
	u8 *rtp = header + ctx->layout.len + UDP_LEN;
	struct v2_control *ctl = &out->ctl;
	u32 value[F_COUNT] = {
		[F_DF]		= rohc_ip_df(ip),
		[F_BEHAVIOR]	= ctl->chain.ip_id_behavior,
		[F_REORDER]	= ctl->chain.reorder_ratio,
		[F_COVERAGE]	= ctl->coverage_behavior,
	};

	if (ctl->rtp)
		v2_get_rtp_flags(r, ctl, first, value, rtp);
	else
		v2_get_flags(r, ctl, first, value);
	v2_apply_flags(r, ctl, value, ip);
	out->crc = value[F_CRC7];
	out->control_crc = value[F_CONTROL_CRC];

	if (value[F_TOS_IND])
		rohc_ip_set_tos(ip, hc_get8(r));
	if (value[F_TTL_IND])
		rohc_ip_set_ttl(ip, hc_get8(r));
	if (value[F_PT_IND])
		v2_get_payload_type(r, rtp);

	if (v2_msn_generated(ctl))
		out->sn = (struct v2_bits){ hc_get8(r), V2_COMMON_MSN_BITS };
	else
		out->sn = v2_sdvl_get(r, ctl->rtp ? 16 : 32);

	if (!v2_sequential(ctl))
		out->ip_id = (struct v2_bits){};
	else if (value[F_IP_ID_IND])
		out->ip_id = (struct v2_bits){ hc_get16(r), V2_ALL_BITS };
	else
		out->ip_id = (struct v2_bits){ hc_get8(r), V2_COMMON_IP_ID_BITS };

	out->ts = (struct v2_bits){};
	out->ts_scaled = value[F_TSC_IND];
	if (ctl->rtp)
		v2_get_rtp_fields(r, ctx, value, rtp, out);
}
