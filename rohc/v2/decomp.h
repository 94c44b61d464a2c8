/* SPDX-License-Identifier: GPL-2.0 */
/* Defines the state of the ROHCv2 decompressor. */
#ifndef _ROHC_V2_DECOMP_H
#define _ROHC_V2_DECOMP_H

#include "../core/recovery.h"
#include "../field/crc.h"
#include "../field/ts_guess.h"
#include "encodings.h"
#include "v2.h"

/* Headers up to this length are copied at this length or half of it, which is faster. */
#define V2_USUAL_HEADER	64

/**
 * struct v2_decomp - the decompressor's context of a ROHCv2 flow
 * @base: the part that all profiles have
 * @ctl: the control fields
 * @ref: the fields of the last packet that change in every packet
 * @ts_clock: an early RTP timestamp, from which its rate is measured
 * @ack_sent: the last header was a co_common or a co_repair, so its repetitions
 *	get no ACK
 * @header_len: the length of the stored headers
 * @csrcs: the item table of the CSRC list
 * @layout: the types and offsets of the headers in front of the transport
 *	header
 * @header: the headers of a recent packet; @ref has the fields that change in
 *	every packet
 */
struct v2_decomp {
	struct rohc_decomp_ctx base;
	struct v2_control ctl;
	struct v2_ref ref;
	struct rohc_ts_clock ts_clock;
	bool ack_sent;
	u16 header_len;
	struct v2_csrc_table csrcs;
	struct rohc_chain layout;
	u8 header[];
};

/**
 * struct v2_decoded - what a header decodes to, beside &rohc_decomp.header
 * @ctl: the control fields after this header
 * @sn: the received bits of the MSN
 * @ip_id: the received bits of the IP-ID offset, or all of the IP-ID itself
 * @ts: the received bits of the timestamp
 * @ts_scaled: whether those are bits of the scaled timestamp
 * @long_form: the header is a co_common, which can change any dynamic field and
 *	has a control CRC
 * @ip_id_departs: %ROHC_DEPART_V2_IP_ID applies to @ip_id
 * @crc: the received CRC of the headers
 * @control_crc: the received CRC of the control fields
 * @list: the CSRC list, if one was sent
 * @ref: the decoded fields, which v2_resolve() sets
 */
struct v2_decoded {
	struct v2_control ctl;
	struct v2_bits sn;
	struct v2_bits ip_id;
	struct v2_bits ts;
	bool ts_scaled;
	bool long_form;
	bool ip_id_departs;
	u8 crc;
	u8 control_crc;
	struct v2_csrc_list list;
	struct v2_ref ref;
};

static inline struct v2_decomp *v2_decomp(struct rohc_decomp_ctx *base)
{
	return container_of(base, struct v2_decomp, base);
}

static inline void v2_set_marker(u8 *rtp, bool marker)
{
	rtp[RTP_TYPE] = (rtp[RTP_TYPE] & RTP_PAYLOAD_TYPE) | (marker ? RTP_MARKER : 0);
}

/* From here on, @ctl has the control fields after the header, and @out->ctl is not read. */
static __always_inline u32 v2_resolve_ts(const struct v2_decoded *out, const struct v2_control *ctl,
					 const struct v2_ref *ref, u32 now)
{
	u32 stride = ctl->ts_stride, timer = ctl->time_stride, scaled;

	if (!out->ts.k)
		return ref->ts + (out->ref.sn - ref->sn) * stride;
	if (!out->ts_scaled)
		return v2_bits_decode(out->ts, ref->ts, V2_QUARTER);

	scaled = ref->ts / stride;
	if (unlikely(timer))
		scaled += rohc_ts_timer(now - ref->time, timer);
	return v2_bits_decode(out->ts, scaled, v2_ts_ratio(timer)) * stride +
	       ref->ts % stride;
}

static __always_inline u16 v2_resolve_ip_id(const struct v2_decoded *out,
					    const struct v2_control *ctl, const struct v2_ref *ref)
{
	u16 offset = v2_ip_id_offset(ctl, ref);

	if (unlikely(out->ip_id.k == V2_ALL_BITS))
		return out->ip_id.value;
	if (out->ip_id.k && unlikely(out->ip_id_departs))
		offset = rohc_lsb_decode(offset, out->ip_id.value, out->ip_id.k,
					 V2_DEPARTING_IP_ID_P);
	else if (out->ip_id.k)
		offset = v2_bits_decode(out->ip_id, offset, V2_QUARTER);
	return rohc_ip_id_from_offset(ctl->chain.ip_id_behavior, offset,
				      out->ref.sn);
}

static __always_inline u32 v2_resolve_sn(const struct v2_decoded *out, const struct v2_control *ctl,
					 u32 ref)
{
	u32 sn = v2_bits_decode(out->sn, ref, ctl->chain.reorder_ratio);

	return ctl->protocol == IPPROTO_ESP ? sn : rohc_msn_near(ref, sn);
}

/*
 * Completes @header with the fields that depend on @ref or on the length. It is
 * inlined because every packet runs it.
 */
static __always_inline void v2_resolve(struct v2_decoded *out, const struct v2_control *ctl,
				       const struct v2_ref *ref,
				       const struct rohc_chain *layout, u8 *header,
				       const struct rohc_frame *frame)
{
	unsigned int len = rohc_frame_packet_len(frame);
	u8 *ip = header + layout->inner, *th = header + layout->len;

	out->ref.sn = v2_resolve_sn(out, ctl, ref->sn);
	out->ref.time = frame->now;
	out->ref.ts = 0;

	if (v2_sequential(ctl)) {
		out->ref.ip_id = v2_resolve_ip_id(out, ctl, ref);
		rohc_ipv4_set_id(ip, out->ref.ip_id);
	} else {
		out->ref.ip_id = rohc_ip_is_v4(ip) ? rohc_ipv4_id(ip) : 0;
	}

	if (ctl->rtp) {
		out->ref.ts = v2_resolve_ts(out, ctl, ref, frame->now);
		put_unaligned_be16(out->ref.sn, th + UDP_LEN + RTP_SN);
		put_unaligned_be32(out->ref.ts, th + UDP_LEN + RTP_TS);
	}
	if (ctl->protocol == IPPROTO_ESP)
		put_unaligned_be32(out->ref.sn, th + ESP_SN);
	else if (ctl->protocol && ctl->coverage_behavior == ROHC_COVERAGE_INFERRED)
		put_unaligned_be16(len - layout->len, th + UDP_LENGTH);
	rohc_chain_infer(layout, header, len);
}

/* decomp.c */
enum rohc_drop v2_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		       struct rohc_frame *frame, void *decoded);
void v2_commit_long(struct rohc_decomp *decomp, struct v2_decomp *ctx,
		    const struct rohc_frame *frame, const struct v2_decoded *out);
void v2_ack(struct rohc_decomp *decomp, struct v2_decomp *ctx,
	    const struct rohc_frame *frame);

/* decomp_common.c */
void v2_get_common(struct hc_reader *r, const struct v2_decomp *ctx, u8 first,
		   u8 *header, struct v2_decoded *out);

/* decomp_ir.c */
enum rohc_drop v2_decompress_repair(struct rohc_decomp *decomp,
				    struct v2_decomp *ctx, struct rohc_frame *frame);

#endif /* _ROHC_V2_DECOMP_H */
