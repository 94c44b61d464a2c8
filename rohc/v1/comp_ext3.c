// SPDX-License-Identifier: GPL-2.0
/* Writes extension 3 (sections 5.7.5 and 5.11.4). */
#include "comp.h"

static u32 v1_pending_at_level(const struct v1_packet *cur, unsigned int level)
{
	return cur->pending >> V1_LEVEL_BITS * level & V1_LEVEL_CHANGES;
}

static u8 v1_ip_flags(const struct v1_comp *ctx, const struct v1_packet *cur,
		      unsigned int level)
{
	const u8 *ip = cur->pkt->data + cur->layout.at[level];
	u8 id = rohc_ip_is_v4(ip) ? ctx->ctl.id_flags[level] : 0;
	u32 changes = v1_pending_at_level(cur, level);

	return (changes & V1_CHANGE_TOS ? IP_FLAG_TOS : 0) |
	       (changes & V1_CHANGE_TTL ? IP_FLAG_TTL : 0) |
	       (rohc_ip_df(ip) ? IP_FLAG_DF : 0) |
	       (changes & (V1_CHANGE_LIST | V1_CHANGE_EXT_SEQ) ? IP_FLAG_IPX : 0) |
	       (id & V1_NBO ? IP_FLAG_NBO : 0) | (id & V1_RND ? IP_FLAG_RND : 0);
}

static void v1_put_list(struct hc_writer *w, struct v1_comp *ctx,
			const struct v1_packet *cur, unsigned int list)
{
	v1_list_put(w, v1_comp_list(ctx, list), v1_packet_list(cur, list),
		    ctx->mode != ROHC_MODE_RELIABLE, v1_comp_list(ctx, list)->known);
}

/*
 * Writes the low bits of the AH and GRE sequence numbers. They are not
 * LSB-encoded, but replace those of the reference (RFC 4815, section 8.9).
 */
static void v1_put_ext_seqs(struct hc_writer *w, const struct v1_packet *cur,
			    unsigned int level)
{
	unsigned int at[V1_EXT_SEQS], i;

	for (i = 0; i < V1_EXT_SEQS; i++)
		at[i] = v1_ext_seq_at(cur->pkt->data, &cur->layout, level, i);
	hc_put8(w, (at[V1_SEQ_AH] ? IPX_AH_SEQ : 0) |
		   (at[V1_SEQ_GRE] ? IPX_GRE_SEQ : 0));

	for (i = 0; i < V1_EXT_SEQS; i++) {
		u32 seq = get_unaligned_be32(cur->pkt->data + at[i]);

		if (at[i] && cur->pending & V1_CHANGE_EXT_SEQ_HIGH)
			hc_put32(w, BIT(31) | seq);
		else if (at[i])
			hc_put8(w, seq & 0x7f);
	}
}

static void v1_put_ip_fields(struct hc_writer *w, struct v1_comp *ctx,
			     const struct v1_packet *cur, unsigned int level)
{
	const u8 *ip = cur->pkt->data + cur->layout.at[level];
	u32 changes = v1_pending_at_level(cur, level);

	if (changes & V1_CHANGE_TOS)
		hc_put8(w, rohc_ip_tos(ip));
	if (changes & V1_CHANGE_TTL)
		hc_put8(w, rohc_ip_ttl(ip));
	if (changes & V1_CHANGE_LIST) {
		hc_put8(w, IPX_LIST);
		v1_put_list(w, ctx, cur, level);
	} else if (changes & V1_CHANGE_EXT_SEQ) {
		v1_put_ext_seqs(w, cur, level);
	}
}

static void v1_put_rtp_fields(struct hc_writer *w, struct v1_comp *ctx,
			      const struct v1_packet *cur)
{
	const u8 *rtp = cur->transport + UDP_LEN;
	bool pad = rtp[RTP_FLAGS] & RTP_PAD;
	u8 flags = FIELD_PREP(RTP_FLAG_MODE, ctx->mode);

	/*
	 * An absent R-P reads as 0 (RFC 4815, section 6.4), so padding needs the
	 * R-PT octet.
	 */
	flags |= (pad || cur->pending & V1_CHANGE_PT ? RTP_FLAG_PT : 0) |
		 (cur->need.marker ? RTP_FLAG_M : 0) |
		 (rtp[RTP_FLAGS] & RTP_EXTENSION ? RTP_FLAG_X : 0) |
		 (cur->pending & V1_CHANGE_CSRC ? RTP_FLAG_CSRC : 0) |
		 (cur->pending & V1_CHANGE_TS_STRIDE ? RTP_FLAG_TSS : 0) |
		 (cur->pending & V1_CHANGE_TIME_STRIDE ? RTP_FLAG_TIS : 0);
	hc_put8(w, flags);
	if (flags & RTP_FLAG_PT)
		hc_put8(w, (pad ? RTP_PT_PAD : 0) | (rtp[RTP_TYPE] & RTP_PAYLOAD_TYPE));
	if (flags & RTP_FLAG_CSRC)
		v1_put_list(w, ctx, cur, V1_CSRC_LIST);
	if (flags & RTP_FLAG_TSS)
		v1_sdvl_put(w, ctx->ctl.ts_stride);
	if (flags & RTP_FLAG_TIS)
		v1_sdvl_put(w, ctx->ctl.time_stride);
}

/*
 * @value holds the full fields, indexed by &enum v1_field. @ext says how much of
 * each to send.
 */
void v1_put_ext3(struct hc_writer *w, struct v1_comp *ctx,
		 const struct v1_packet *cur, struct v1_ext3 ext, const u32 *value)
{
	unsigned int inner = v1_inner(&cur->layout);
	bool rtp = cur->features & V1_RTP;
	bool ip2 = inner && (v1_pending_at_level(cur, 0) || cur->need.id2);
	bool ip = v1_pending_at_level(cur, inner) || (rtp && ip2);
	u8 flags = EXT3_TYPE | (ext.sn ? EXT3_S : 0) | (ext.id ? EXT3_I : 0) |
		   (ip ? EXT3_IP : 0);

	if (rtp)
		flags |= (ext.ts ? EXT3_R_TS : 0) | (ext.rtp_flags ? EXT3_RTP : 0) |
			 (cur->need.ts_scaled ? EXT3_TSC : 0);
	else
		flags |= FIELD_PREP(EXT3_MODE, ctx->mode) | (ip2 ? EXT3_IP2 : 0);
	hc_put8(w, flags);
	if (ip)
		hc_put8(w, v1_ip_flags(ctx, cur, inner) | (rtp && ip2 ? IP_FLAG_IP2 : 0));
	if (ip2)
		hc_put8(w, v1_ip_flags(ctx, cur, 0) | (cur->need.id2 ? IP_FLAG_I2 : 0));

	if (ext.sn)
		hc_put8(w, value[F_SN]);
	if (ext.ts)
		v1_sdvl_put_bits(w, value[F_TS], ext.ts);
	if (ip)
		v1_put_ip_fields(w, ctx, cur, inner);
	if (ext.id)
		hc_put16(w, value[F_ID]);
	if (ip2)
		v1_put_ip_fields(w, ctx, cur, 0);
	if (cur->need.id2)
		hc_put16(w, value[F_ID2]);
	if (ext.rtp_flags)
		v1_put_rtp_fields(w, ctx, cur);
}
