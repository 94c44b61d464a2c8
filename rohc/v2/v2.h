/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the compressor and the decompressor of ROHCv2 (RFC 5225) share. One
 * engine serves all six profiles, which differ in their transport headers.
 */
#ifndef _ROHC_V2_H
#define _ROHC_V2_H

#include "../chain/chain.h"
#include "../chain/transport.h"
#include "../core/profile.h"

#define V2_IR			(ROHC_IR | 1)
#define V2_TS_STRIDE_DEFAULT	160

/* A packet that lies less than this behind the newest is late, and no reference. */
#define V2_LATE			16

/*
 * A flow is steady after so many packets from its start, or from its last pause.
 * Only then is a silence taken for an outage, unless a 7-bit CRC ends it.
 */
#define V2_STEADY_FROM_START	64
#define V2_STEADY_FROM_PAUSE	256

enum {
	ESP_SPI = 0,
	ESP_SN = 4,
	ESP_LEN = 8,
};

enum v2_coverage {
	V2_COVERAGE_INFERRED,
	V2_COVERAGE_STATIC,
	V2_COVERAGE_IRREGULAR,
};

enum v2_change {
	V2_CHANGE_REORDER	= ROHC_PROFILE_CHANGE(0),
	V2_CHANGE_COVERAGE	= ROHC_PROFILE_CHANGE(1),	/* its behaviour */
	V2_CHANGE_TS_STRIDE	= ROHC_PROFILE_CHANGE(2),
	V2_CHANGE_TIME_STRIDE	= ROHC_PROFILE_CHANGE(3),
	V2_CHANGE_RTP_FLAGS	= ROHC_PROFILE_CHANGE(4),	/* P or X */
	V2_CHANGE_PAYLOAD_TYPE	= ROHC_PROFILE_CHANGE(5),
	V2_CHANGE_CSRCS		= ROHC_PROFILE_CHANGE(6),
	V2_CHANGE_TS_OFFSET	= ROHC_PROFILE_CHANGE(7),	/* the residue */
	/* Steps that the MSN does not explain; the short formats carry these. */
	V2_CHANGE_SN		= ROHC_PROFILE_CHANGE(8),
	V2_CHANGE_TS		= ROHC_PROFILE_CHANGE(9),
	V2_CHANGE_IP_ID		= ROHC_PROFILE_CHANGE(10),
	/* The far end may doubt this packet, so it needs a 7-bit CRC. */
	V2_CHANGE_DOUBT		= ROHC_PROFILE_CHANGE(11),
};

#define V2_CHANGES_OFTEN	(V2_CHANGE_SN | V2_CHANGE_TS | V2_CHANGE_IP_ID | \
				 V2_CHANGE_DOUBT | ROHC_CHANGE_SEQ_JUMP)

/* The control fields of section 6.3. The MSN and the reorder ratio are the chain's. */
struct v2_control {
	struct rohc_chain_ctl chain;
	u32 ts_stride;
	u32 time_stride;	/* in ms */
	u8 coverage_behavior;
	bool checksum_used;
	/* the profile */
	u8 protocol;
	bool rtp;
};

/* The fields of one packet that others are encoded against. */
struct v2_ref {
	u32 sn;			/* the MSN, continued to 32 bits */
	u32 ts;
	u32 time;		/* microseconds */
	u16 ip_id;
};

/* Which places of the item table a CSRC list names. */
struct v2_csrc_list {
	u64 indexes;		/* four bits each, the first lowest */
	u8 count;
};

struct v2_csrc_table {
	u16 known;
	u8 item[RTP_MAX_CSRCS + 1][4];
};

/* Whether the MSN is the compressor's own count, and no field of the packet. */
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

/* The number closest to @near that ends in @msn. */
static inline u32 v2_sn_near(u32 near, u16 msn)
{
	return near + (s16)(msn - near);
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

/* A sender may leave out the checksum of any one packet. */
static inline bool v2_checksum_omitted(const struct v2_control *ctl, const u8 *th)
{
	return ctl->protocol && !get_unaligned_be16(th + UDP_CHECKSUM);
}

/* What differs in the fields that seldom change, as enum v2_change. */
static __always_inline u32 v2_transport_changes(const struct v2_control *ctl,
						const u8 *th, const u8 *last)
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

static __always_inline void v2_put_irregular(struct hc_writer *w,
					     const struct v2_control *ctl,
					     const u8 *th)
{
	if (unlikely(ctl->coverage_behavior == V2_COVERAGE_IRREGULAR))
		hc_put(w, th + UDP_LENGTH, 2);
	if (ctl->checksum_used)
		hc_put(w, th + UDP_CHECKSUM, 2);
}

static __always_inline void v2_get_irregular(struct hc_reader *r,
					     const struct v2_control *ctl, u8 *th)
{
	if (unlikely(ctl->coverage_behavior == V2_COVERAGE_IRREGULAR))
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

/* The members of struct rohc_profile */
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

#endif /* _ROHC_V2_H */
