/* SPDX-License-Identifier: GPL-2.0 */
/* UDP and RTP as both versions of their profiles see them. */
#ifndef _ROHC_RTP_H
#define _ROHC_RTP_H

#include <hc/base.h>

enum {
	UDP_SRC_PORT = 0,
	UDP_DST_PORT = 2,
	UDP_LENGTH = 4,		/* in UDP-Lite, the checksum coverage */
	UDP_CHECKSUM = 6,
	UDP_LEN = 8,

	RTP_FLAGS = 0,
	RTP_TYPE = 1,
	RTP_SN = 2,
	RTP_TS = 4,
	RTP_SSRC = 8,
	RTP_LEN = 12,		/* the CSRCs follow */
};

/* At RTP_FLAGS */
#define RTP_VERSION_MASK	0xc0
#define RTP_VERSION_2		0x80
#define RTP_PAD			0x20
#define RTP_EXTENSION		0x10
#define RTP_CC			0x0f
/* At RTP_TYPE */
#define RTP_MARKER		0x80
#define RTP_PAYLOAD_TYPE	0x7f

#define RTP_MAX_CSRCS		15
#define RTP_MAX_LEN		(RTP_LEN + 4 * RTP_MAX_CSRCS)

#define ROHC_RTP_CANDIDATES	16

struct rohc_comp;
struct rohc_packet;
struct rohc_profile;

/* A flow that looks like RTP, but has yet to behave like it. */
struct rohc_rtp_candidate {
	u32 ssrc;
	u32 seen;		/* microseconds */
	u16 sn;
	u8 packets;
};

/* The case for another ts_stride. */
struct rohc_stride_vote {
	u32 stride;
	u8 lead;
};

/* With the CSRCs. A header extension counts as payload. */
static inline unsigned int rohc_rtp_len(const u8 *rtp)
{
	return RTP_LEN + 4 * (rtp[RTP_FLAGS] & RTP_CC);
}

/* For a profile's accepts(): they set the ports, the id and the header_len. */
bool rohc_udp_accepts(struct rohc_packet *pkt);
bool rohc_rtp_accepts(struct rohc_comp *comp, const struct rohc_profile *profile,
		      struct rohc_packet *pkt);

u32 rohc_stride_choose(struct rohc_stride_vote *vote, u32 stride, s32 sn_step,
		       s32 ts_step, bool free);

#endif /* _ROHC_RTP_H */
