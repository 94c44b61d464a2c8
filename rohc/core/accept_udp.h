/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tells whether a UDP or RTP profile may take a packet. A profile's accepts() calls one of
 * the two functions, which set the ports and header_len in @pkt, and for RTP the id.
 */
#ifndef _ROHC_ACCEPT_UDP_H
#define _ROHC_ACCEPT_UDP_H

#include "comp.h"

/* RTCP may share the port of RTP. Its second octet is in this range (RFC 5761). */
#define RTCP_FIRST_TYPE		192
#define RTCP_LAST_TYPE		223

bool rohc_rtp_flow_accepted(struct rohc_comp *comp, const struct rohc_profile *profile,
			    struct rohc_packet *pkt, const u8 *rtp);

/*
 * The UDP length is never sent, so it must match the packet. UDP-Lite has the
 * checksum coverage in its place, which may hold any value.
 */
static __always_inline bool rohc_udp_accepts(struct rohc_packet *pkt)
{
	unsigned int left = pkt->len - pkt->chain.len;
	const u8 *udp = pkt->data + pkt->chain.len;

	if (left < UDP_LEN || (pkt->chain.protocol == IPPROTO_UDP &&
			       get_unaligned_be16(udp + UDP_LENGTH) != left))
		return false;
	pkt->ports = rohc_ports(udp);
	pkt->header_len = pkt->chain.len + UDP_LEN;
	return true;
}

/* STUN and DTLS may share the port too, but they fail the test of the version. */
static __always_inline bool rtp_well_formed(const u8 *rtp, unsigned int len)
{
	return (rtp[RTP_FLAGS] & RTP_VERSION_MASK) == RTP_VERSION_2 &&
	       (rtp[RTP_TYPE] < RTCP_FIRST_TYPE || rtp[RTP_TYPE] > RTCP_LAST_TYPE) &&
	       rohc_rtp_len(rtp) <= len;
}

static __always_inline bool
rohc_rtp_accepts(struct rohc_comp *comp, const struct rohc_profile *profile, struct rohc_packet *pkt)
{
	unsigned int at = pkt->chain.len + UDP_LEN;

	return pkt->len >= at + RTP_LEN && rtp_well_formed(pkt->data + at, pkt->len - at) &&
	       rohc_rtp_flow_accepted(comp, profile, pkt, pkt->data + at);
}

#endif /* _ROHC_ACCEPT_UDP_H */
