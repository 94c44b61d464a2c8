/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of UDP and RTP headers, for the ROHCv1 and ROHCv2 profiles. */
#ifndef _ROHC_TRANSPORT_H
#define _ROHC_TRANSPORT_H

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

/* These fields are in the octet at RTP_FLAGS. */
#define RTP_VERSION_MASK	0xc0
#define RTP_VERSION_2		0x80
#define RTP_PAD			0x20
#define RTP_EXTENSION		0x10
#define RTP_CC			0x0f
/* These fields are in the octet at RTP_TYPE. */
#define RTP_MARKER		0x80
#define RTP_PAYLOAD_TYPE	0x7f

#define RTP_MAX_CSRCS		15
#define RTP_MAX_LEN		(RTP_LEN + 4 * RTP_MAX_CSRCS)

/* Returns the header's length with its CSRCs. A header extension counts as payload. */
static inline unsigned int rohc_rtp_len(const u8 *rtp)
{
	return RTP_LEN + 4 * (rtp[RTP_FLAGS] & RTP_CC);
}

#endif /* _ROHC_TRANSPORT_H */
