/* SPDX-License-Identifier: GPL-2.0 */
/* What the compressor keeps while it finds out whether a flow is RTP. */
#ifndef _ROHC_RTP_DETECT_H
#define _ROHC_RTP_DETECT_H

#include "../chain/transport.h"

struct rohc_comp;
struct rohc_packet;
struct rohc_profile;

/**
 * struct rohc_rtp_candidate - a flow that looks like RTP, but is not yet taken
 * for it
 * @ssrc: the SSRC that is being followed
 * @sn: the RTP sequence number of the last packet with that SSRC
 * @others_left: how many packets with other SSRCs may pass before one of those is
 *	followed instead
 * @followed: a packet has set the other fields
 */
struct rohc_rtp_candidate {
	u32 ssrc;
	u16 sn;
	u8 others_left;
	bool followed;
};

void rohc_rtp_start(struct rohc_comp *comp, const struct rohc_profile *profile,
		    const struct rohc_packet *pkt);

#endif /* _ROHC_RTP_DETECT_H */
