/* SPDX-License-Identifier: GPL-2.0 */
/* Recognises the UDP and RTP packets that a profile may take. */
#ifndef _ROHC_RTP_DETECT_H
#define _ROHC_RTP_DETECT_H

#include "../chain/transport.h"

#define ROHC_RTP_CANDIDATES	16

struct rohc_comp;
struct rohc_packet;
struct rohc_profile;

/**
 * struct rohc_rtp_candidate - a flow that looks like RTP, but is not yet taken
 * for it
 * @ssrc: the SSRC of its last packet
 * @seen: when its SN last advanced, as the low 32 bits of the time in
 *	microseconds
 * @sn: the RTP sequence number of its last packet
 * @packets: how many packets in a row had this SSRC and an advancing SN
 */
struct rohc_rtp_candidate {
	u32 ssrc;
	u32 seen;
	u16 sn;
	u8 packets;
};

/*
 * A profile's accepts() calls one of these. They set the ports and header_len
 * in @pkt, and for RTP the id.
 */
bool rohc_udp_accepts(struct rohc_packet *pkt);
bool rohc_rtp_accepts(struct rohc_comp *comp, const struct rohc_profile *profile,
		      struct rohc_packet *pkt);

#endif /* _ROHC_RTP_DETECT_H */
