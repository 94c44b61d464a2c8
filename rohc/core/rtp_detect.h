/* SPDX-License-Identifier: GPL-2.0 */
/* Recognises the UDP and RTP packets that a profile may take. */
#ifndef _ROHC_RTP_DETECT_H
#define _ROHC_RTP_DETECT_H

#include "../chain/transport.h"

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

/* For a profile's accepts(): they set the ports, the id and the header_len. */
bool rohc_udp_accepts(struct rohc_packet *pkt);
bool rohc_rtp_accepts(struct rohc_comp *comp, const struct rohc_profile *profile,
		      struct rohc_packet *pkt);

#endif /* _ROHC_RTP_DETECT_H */
