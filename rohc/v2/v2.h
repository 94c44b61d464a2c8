/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Defines what the compressor and the decompressor of ROHCv2 (RFC 5225) share.
 * The same code serves all six profiles, which differ in their transport
 * headers.
 */
#ifndef _ROHC_V2_H
#define _ROHC_V2_H

#include "../chain/chain.h"
#include "../chain/transport.h"
#include "../chain/tunnel.h"
#include "../core/profile.h"
#include "../field/coverage.h"
#include "../field/rtp_ts.h"

#define V2_IR			(ROHC_IR | 1)
#define V2_TS_STRIDE_DEFAULT	160
#define V2_CSRC_INDEXES		(RTP_MAX_CSRCS + 1)

/*
 * A packet whose MSN is less than this behind the newest may look late to the
 * decompressor, which then need not update its context (section 5.2.2).
 */
#define V2_LATE			16

/**
 * enum v2_change - what a packet changes, beside the fields of its IP headers
 * @V2_CHANGE_REORDER: the control field reorder_ratio
 * @V2_CHANGE_COVERAGE: the control field coverage_behavior
 * @V2_CHANGE_TS_STRIDE: the control field ts_stride
 * @V2_CHANGE_TIME_STRIDE: the control field time_stride
 * @V2_CHANGE_RTP_FLAGS: RTP's padding or extension bit
 * @V2_CHANGE_PAYLOAD_TYPE: RTP's payload type
 * @V2_CHANGE_CSRCS: the CSRC list
 * @V2_CHANGE_TS_OFFSET: the residue of the timestamp modulo ts_stride
 * @V2_CHANGE_SN: the MSN has not advanced by exactly one
 * @V2_CHANGE_TS: the timestamp has not advanced in step with the MSN
 * @V2_CHANGE_IP_ID: the offset of the IP-ID from the MSN
 * @V2_CHANGE_NEEDS_CRC7: no field, but the decompressor may take the packet for
 *	the end of an outage or for a wrong header unless it has a 7-bit CRC
 */
enum v2_change {
	V2_CHANGE_REORDER	= ROHC_PROFILE_CHANGE(0),
	V2_CHANGE_COVERAGE	= ROHC_PROFILE_CHANGE(1),
	V2_CHANGE_TS_STRIDE	= ROHC_PROFILE_CHANGE(2),
	V2_CHANGE_TIME_STRIDE	= ROHC_PROFILE_CHANGE(3),
	V2_CHANGE_RTP_FLAGS	= ROHC_PROFILE_CHANGE(4),
	V2_CHANGE_PAYLOAD_TYPE	= ROHC_PROFILE_CHANGE(5),
	V2_CHANGE_CSRCS		= ROHC_PROFILE_CHANGE(6),
	V2_CHANGE_TS_OFFSET	= ROHC_PROFILE_CHANGE(7),
	V2_CHANGE_SN		= ROHC_PROFILE_CHANGE(8),
	V2_CHANGE_TS		= ROHC_PROFILE_CHANGE(9),
	V2_CHANGE_IP_ID		= ROHC_PROFILE_CHANGE(10),
	V2_CHANGE_NEEDS_CRC7		= ROHC_PROFILE_CHANGE(11),
};

/* The pt_0, pt_1 and pt_2 formats can carry these changes. */
#define V2_CHANGES_OFTEN	(V2_CHANGE_SN | V2_CHANGE_TS | V2_CHANGE_IP_ID | \
				 V2_CHANGE_NEEDS_CRC7 | ROHC_CHANGE_SEQ_JUMP)

/**
 * struct v2_control - the control fields (section 6.3), and the profile
 * @chain: those of the IP headers, the MSN and the reorder ratio
 * @ts_stride: the usual step of the RTP timestamp
 * @time_stride: the milliseconds of one ts_stride, or 0 without timer-based
 *	compression
 * @coverage_behavior: how UDP-Lite's coverage is sent, as enum rohc_coverage
 * @checksum_used: whether the irregular chain carries the transport checksum
 * @protocol: the profile's transport protocol, or 0 for the IP-only profile
 * @rtp: whether the profile has an RTP header
 */
struct v2_control {
	struct rohc_chain_ctl chain;
	u32 ts_stride;
	u32 time_stride;
	u8 coverage_behavior;
	bool checksum_used;
	u8 protocol;
	bool rtp;
};

/**
 * struct v2_ref - the fields of a packet that later ones are encoded against
 * @sn: the MSN, extended to 32 bits
 * @ts: the RTP timestamp, or 0
 * @time: when the packet was sent or received, in microseconds
 * @ip_id: the innermost IP-ID, or 0 for IPv6
 */
struct v2_ref {
	u32 sn;
	u32 ts;
	u32 time;
	u16 ip_id;
};

/**
 * struct v2_csrc_list - a CSRC list, as indexes into the item table
 * @indexes: four bits for each item, with the first item lowest
 * @count: the number of items
 */
struct v2_csrc_list {
	u64 indexes;
	u8 count;
};

/**
 * struct v2_csrc_table - the decompressor's item table (section 6.6.13)
 * @known: a bit for each index that has been received
 * @item: the CSRC at each index
 */
struct v2_csrc_table {
	u16 known;
	u8 item[V2_CSRC_INDEXES][4];
};

/* Returns whether the compressor generates the MSN itself (section 6.3.1). */
static inline bool v2_msn_generated(const struct v2_control *ctl)
{
	return !ctl->rtp && ctl->protocol != IPPROTO_ESP;
}

static inline bool v2_sequential(const struct v2_control *ctl)
{
	return rohc_ip_id_sequential(ctl->chain.ip_id_behavior);
}

static inline u16 v2_ip_id_offset(const struct v2_control *ctl,
				  const struct v2_ref *ref)
{
	return rohc_ip_id_offset(ctl->chain.ip_id_behavior, ref->ip_id, ref->sn);
}

/* Returns whether @chain ends in GRE, and the @len octets behind it are no IP packet. */
static inline bool v2_gre_lacks_ip(const struct rohc_chain *chain, const u8 *next,
				   unsigned int len)
{
	if (chain->type[chain->count - 1] != ROHC_HEADER_GRE)
		return false;
	if (chain->protocol == IPPROTO_IPV6)
		return !rohc_ipv6_inferable(next, len);
	return len < IPV4_LEN || !rohc_ip_is_v4(next) ||
	       get_unaligned_be16(next + IPV4_LENGTH) != len;
}

/* From here on, @th is the transport header: UDP with any RTP, UDP-Lite or ESP. */
static inline unsigned int v2_transport_len(const struct v2_control *ctl,
					    const u8 *th)
{
	if (ctl->rtp)
		return UDP_LEN + rohc_rtp_len(th + UDP_LEN);
	return ctl->protocol ? UDP_LEN : 0;
}

static_assert((int)UDP_LEN == ESP_LEN);

/* Returns whether the checksum is 0, which a sender may choose for any packet. */
static inline bool v2_checksum_omitted(const struct v2_control *ctl, const u8 *th)
{
	return ctl->protocol && !get_unaligned_be16(th + UDP_CHECKSUM);
}

/* Returns the changes in the RTP fields that seldom change, as enum v2_change. */
static inline u32 v2_transport_changes(const struct v2_control *ctl, const u8 *th,
				       const u8 *last)
{
	const u8 *rtp = th + UDP_LEN, *old = last + UDP_LEN;
	u32 changes = 0;
	u8 flags;

	if (!ctl->rtp)
		return 0;
	flags = rtp[RTP_FLAGS] ^ old[RTP_FLAGS];
	if (unlikely(flags & (RTP_PAD | RTP_EXTENSION)))
		changes |= V2_CHANGE_RTP_FLAGS;
	if (unlikely((rtp[RTP_TYPE] ^ old[RTP_TYPE]) & RTP_PAYLOAD_TYPE))
		changes |= V2_CHANGE_PAYLOAD_TYPE;
	if (unlikely((flags | rtp[RTP_FLAGS]) & RTP_CC) &&
	    (flags & RTP_CC ||
	     memcmp(rtp + RTP_LEN, old + RTP_LEN, rohc_rtp_len(rtp) - RTP_LEN)))
		changes |= V2_CHANGE_CSRCS;
	return changes;
}

static inline void v2_put_irregular(struct hc_writer *w,
				    const struct v2_control *ctl, const u8 *th)
{
	if (unlikely(ctl->coverage_behavior == ROHC_COVERAGE_IRREGULAR))
		hc_put(w, th + UDP_LENGTH, 2);
	if (ctl->checksum_used)
		hc_put(w, th + UDP_CHECKSUM, 2);
}

static inline void v2_get_irregular(struct hc_reader *r,
				    const struct v2_control *ctl, u8 *th)
{
	if (unlikely(ctl->coverage_behavior == ROHC_COVERAGE_IRREGULAR))
		hc_get(r, th + UDP_LENGTH, 2);
	if (ctl->checksum_used)
		hc_get(r, th + UDP_CHECKSUM, 2);
}

/* control.c */
void v2_control_init(struct v2_control *ctl, const struct rohc_profile *profile);
u8 v2_control_crc(const struct v2_control *ctl, const struct rohc_chain *chain);

/* transport.c */
void v2_put_static(struct hc_writer *w, const struct v2_control *ctl, const u8 *th);
void v2_get_static(struct hc_reader *r, const struct v2_control *ctl, u8 *th);
void v2_put_dynamic(struct hc_writer *w, const struct v2_control *ctl, const u8 *th);
void v2_get_dynamic(struct hc_reader *r, struct v2_control *ctl, u8 *th,
		    struct v2_csrc_list *list);

/* csrc.c */
void v2_csrcs_put(struct hc_writer *w, const u8 *rtp);
void v2_csrcs_get(struct hc_reader *r, u8 *rtp, const struct v2_csrc_table *table,
		  struct v2_csrc_list *list);
void v2_csrcs_store(struct v2_csrc_table *table, const struct v2_csrc_list *list,
		    const u8 *rtp);

/* These implement the operations of struct rohc_profile. */
int rohc_v2_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w);
bool rohc_v2_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_element *element, u64 now);
enum rohc_drop rohc_v2_decompress_ir(struct rohc_decomp *decomp,
				     struct rohc_decomp_ctx *base,
				     struct rohc_frame *frame);
enum rohc_drop rohc_v2_decompress(struct rohc_decomp *decomp,
				  struct rohc_decomp_ctx *base,
				  struct rohc_frame *frame);

extern const struct rohc_recovery_ops rohc_v2_recovery;

#endif /* _ROHC_V2_H */
