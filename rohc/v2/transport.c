// SPDX-License-Identifier: GPL-2.0
/* Writes and reads the static and dynamic chain items of UDP, UDP-Lite, ESP and RTP. */
#include "encodings.h"
#include "formats.h"
#include "v2.h"

/* The static item is the two ports, or ESP's SPI. */
#define STATIC_LEN	4

void v2_put_static(struct hc_writer *w, const struct v2_control *ctl, const u8 *th)
{
	if (ctl->protocol)
		hc_put(w, th, STATIC_LEN);
	if (ctl->rtp)
		hc_put(w, th + UDP_LEN + RTP_SSRC, 4);
}

void v2_get_static(struct hc_reader *r, const struct v2_control *ctl, u8 *th)
{
	if (ctl->protocol)
		hc_get(r, th, STATIC_LEN);
	if (ctl->rtp)
		hc_get(r, th + UDP_LEN + RTP_SSRC, 4);
}

static void get_reorder_ratio(struct hc_reader *r, struct v2_control *ctl)
{
	u8 octet = hc_get8(r);

	if (octet > ROHC_REORDER_THREE_QUARTERS)
		hc_reject(r);
	ctl->chain.reorder_ratio = octet;
}

static void udp_put_dynamic(struct hc_writer *w, const struct v2_control *ctl,
			    const u8 *udp)
{
	hc_put(w, udp + UDP_CHECKSUM, 2);
	if (!ctl->rtp) {
		hc_put16(w, ctl->chain.msn);
		hc_put8(w, ctl->chain.reorder_ratio);
	}
}

static void udp_get_dynamic(struct hc_reader *r, struct v2_control *ctl, u8 *udp)
{
	hc_get(r, udp + UDP_CHECKSUM, 2);
	ctl->checksum_used = get_unaligned_be16(udp + UDP_CHECKSUM);
	if (!ctl->rtp) {
		ctl->chain.msn = hc_get16(r);
		get_reorder_ratio(r, ctl);
	}
}

/* By erratum 3248 of RFC 5225, an inferred coverage is not sent. */
static void udp_lite_put_dynamic(struct hc_writer *w, const struct v2_control *ctl,
				 const u8 *udp)
{
	u32 value[F_COUNT] = {
		[F_COVERAGE] = ctl->coverage_behavior,
		[F_REORDER] = ctl->chain.reorder_ratio,
	};

	if (ctl->rtp)
		rohc_format_put(&v2_udp_lite_regular_dynamic, value, w);
	else
		rohc_format_put(&v2_udp_lite_endpoint_dynamic, value, w);
	if (ctl->coverage_behavior != ROHC_COVERAGE_INFERRED)
		hc_put(w, udp + UDP_LENGTH, 2);
	hc_put(w, udp + UDP_CHECKSUM, 2);
	if (!ctl->rtp)
		hc_put16(w, ctl->chain.msn);
}

static void udp_lite_get_dynamic(struct hc_reader *r, struct v2_control *ctl,
				 u8 *udp)
{
	u32 value[F_COUNT];

	if (ctl->rtp) {
		v2_flags_get(&v2_udp_lite_regular_dynamic, r, value);
	} else {
		v2_flags_get(&v2_udp_lite_endpoint_dynamic, r, value);
		ctl->chain.reorder_ratio = value[F_REORDER];
	}
	ctl->coverage_behavior = value[F_COVERAGE];
	if (ctl->coverage_behavior > ROHC_COVERAGE_IRREGULAR)
		hc_reject(r);
	if (ctl->coverage_behavior != ROHC_COVERAGE_INFERRED)
		hc_get(r, udp + UDP_LENGTH, 2);
	hc_get(r, udp + UDP_CHECKSUM, 2);
	if (!ctl->rtp)
		ctl->chain.msn = hc_get16(r);
}

static void esp_put_dynamic(struct hc_writer *w, const struct v2_control *ctl,
			    const u8 *esp)
{
	hc_put(w, esp + ESP_SN, 4);
	hc_put8(w, ctl->chain.reorder_ratio);
}

static void esp_get_dynamic(struct hc_reader *r, struct v2_control *ctl, u8 *esp)
{
	hc_get(r, esp + ESP_SN, 4);
	ctl->chain.msn = get_unaligned_be32(esp + ESP_SN);
	get_reorder_ratio(r, ctl);
}

static void rtp_put_dynamic(struct hc_writer *w, const struct v2_control *ctl,
			    const u8 *rtp)
{
	u32 value[F_COUNT] = {
		[F_REORDER] = ctl->chain.reorder_ratio,
		[F_LIST_IND] = !!(rtp[RTP_FLAGS] & RTP_CC),
		[F_TSS_IND] = ctl->ts_stride != V2_TS_STRIDE_DEFAULT,
		[F_TIS_IND] = !!ctl->time_stride,
		[F_PAD] = FIELD_GET(RTP_PAD, rtp[RTP_FLAGS]),
		[F_EXTENSION] = FIELD_GET(RTP_EXTENSION, rtp[RTP_FLAGS]),
	};

	rohc_format_put(&v2_rtp_dynamic, value, w);
	hc_put(w, rtp + RTP_TYPE, RTP_SSRC - RTP_TYPE);
	if (value[F_TSS_IND])
		v2_sdvl_put_value(w, ctl->ts_stride);
	if (value[F_TIS_IND])
		v2_sdvl_put_value(w, ctl->time_stride);
	if (value[F_LIST_IND])
		v2_csrcs_put(w, rtp);
}

static void rtp_get_dynamic(struct hc_reader *r, struct v2_control *ctl, u8 *rtp,
			    struct v2_csrc_list *list)
{
	u32 value[F_COUNT];

	v2_flags_get(&v2_rtp_dynamic, r, value);
	rtp[RTP_FLAGS] = RTP_VERSION_2 | FIELD_PREP(RTP_PAD, value[F_PAD]) |
			 FIELD_PREP(RTP_EXTENSION, value[F_EXTENSION]);
	hc_get(r, rtp + RTP_TYPE, RTP_SSRC - RTP_TYPE);
	ctl->chain.reorder_ratio = value[F_REORDER];
	ctl->chain.msn = get_unaligned_be16(rtp + RTP_SN);
	ctl->ts_stride = value[F_TSS_IND] ? v2_sdvl_get(r, 32).value :
					    V2_TS_STRIDE_DEFAULT;
	ctl->time_stride = value[F_TIS_IND] ? v2_sdvl_get(r, 32).value : 0;
	if (value[F_LIST_IND])
		v2_csrcs_get(r, rtp, NULL, list);
}

void v2_put_dynamic(struct hc_writer *w, const struct v2_control *ctl, const u8 *th)
{
	if (ctl->protocol == IPPROTO_UDP)
		udp_put_dynamic(w, ctl, th);
	else if (ctl->protocol == IPPROTO_UDPLITE)
		udp_lite_put_dynamic(w, ctl, th);
	else if (ctl->protocol == IPPROTO_ESP)
		esp_put_dynamic(w, ctl, th);
	if (ctl->rtp)
		rtp_put_dynamic(w, ctl, th + UDP_LEN);
}

void v2_get_dynamic(struct hc_reader *r, struct v2_control *ctl, u8 *th,
		    struct v2_csrc_list *list)
{
	if (ctl->protocol == IPPROTO_UDP)
		udp_get_dynamic(r, ctl, th);
	else if (ctl->protocol == IPPROTO_UDPLITE)
		udp_lite_get_dynamic(r, ctl, th);
	else if (ctl->protocol == IPPROTO_ESP)
		esp_get_dynamic(r, ctl, th);
	if (ctl->rtp)
		rtp_get_dynamic(r, ctl, th + UDP_LEN, list);
}
