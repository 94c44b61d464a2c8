// SPDX-License-Identifier: GPL-2.0
/* Decides which UDP flows are RTP, either by their port or by their behaviour. */
#include "comp.h"

/* RTCP may share the port of RTP. Its second octet is in this range (RFC 5761). */
#define RTCP_FIRST_TYPE		192
#define RTCP_LAST_TYPE		223

/*
 * A flow counts as RTP after this many packets with one SSRC, if the SN
 * advances by 1 to RTP_PROOF_STEP from each to the next.
 */
#define RTP_PROOF_PACKETS	3
#define RTP_PROOF_STEP		16
/* For this long, another flow cannot take a candidate's slot. */
#define RTP_CANDIDATE_US	(250 * USEC_PER_MSEC)
/* This many of the latest contexts are searched for a new RTP flow's UDP context. */
#define RTP_RECENT		16

/*
 * The UDP length is never sent, so it must match the packet. UDP-Lite has the
 * checksum coverage in its place, which may hold any value.
 */
bool rohc_udp_accepts(struct rohc_packet *pkt)
{
	unsigned int left = pkt->len - pkt->chain.len;
	const u8 *udp = pkt->data + pkt->chain.len;

	if (left < UDP_LEN || (pkt->chain.protocol == IPPROTO_UDP &&
			       get_unaligned_be16(udp + UDP_LENGTH) != left))
		return false;
	pkt->src_port = get_unaligned_be16(udp + UDP_SRC_PORT);
	pkt->dst_port = get_unaligned_be16(udp + UDP_DST_PORT);
	pkt->header_len = pkt->chain.len + UDP_LEN;
	return true;
}

/* STUN and DTLS may share the port too, but they fail the test of the version. */
static bool rtp_well_formed(const u8 *rtp, unsigned int len)
{
	return (rtp[RTP_FLAGS] & RTP_VERSION_MASK) == RTP_VERSION_2 &&
	       (rtp[RTP_TYPE] < RTCP_FIRST_TYPE || rtp[RTP_TYPE] > RTCP_LAST_TYPE) &&
	       rohc_rtp_len(rtp) <= len;
}

static bool rtp_port_listed(const struct hc_config *cfg, u16 port)
{
	unsigned int i;

	for (i = 0; i < cfg->n_rtp_ports; i++)
		if (port >= cfg->rtp_ports[i].first && port <= cfg->rtp_ports[i].last)
			return true;
	return false;
}

/*
 * Removes the UDP context that carried the flow until it was recognised as RTP.
 * The RTP context can then have its CID, which may be the cheap CID 0.
 */
static void rtp_remove_udp_context(struct rohc_comp *comp,
				   const struct rohc_packet *pkt)
{
	unsigned int tries = RTP_RECENT;
	struct rohc_comp_ctx *ctx;

	list_for_each_entry(ctx, &comp->lru, lru) {
		const struct hc_flow *flow = &ctx->base.flow;

		if (!flow->id && flow->src_port == pkt->src_port &&
		    flow->dst_port == pkt->dst_port &&
		    ctx->base.packets < RTP_PROOF_PACKETS) {
			rohc_flows_remove(comp, ctx);
			return;
		}
		if (!--tries)
			return;
	}
}

/*
 * Counts a packet of a flow that looks like RTP, and returns true once the flow
 * is taken for RTP. The slot depends on the ports alone, so that a flow with
 * random data where the SSRC would be occupies one slot and not all of them.
 */
static bool rtp_track_candidate(struct rohc_comp *comp,
				const struct rohc_packet *pkt, u16 sn)
{
	unsigned int slot = (pkt->src_port * 31 + pkt->dst_port) / 2;
	struct rohc_rtp_candidate *it = &comp->rtp[slot % ROHC_RTP_CANDIDATES];

	if (it->ssrc != pkt->id && it->packets && it->packets < RTP_PROOF_PACKETS &&
	    (u32)pkt->now - it->seen < RTP_CANDIDATE_US)
		return false;

	if (it->ssrc != pkt->id || (u16)(sn - it->sn - 1) >= RTP_PROOF_STEP)
		it->packets = 0;
	/*
	 * Refresh the entry only while its SN advances, so that a flow that
	 * merely looks like RTP times out.
	 */
	if (it->packets || it->ssrc != pkt->id)
		it->seen = pkt->now;
	it->ssrc = pkt->id;
	it->sn = sn;
	it->packets += it->packets < RTP_PROOF_PACKETS;
	return it->packets == RTP_PROOF_PACKETS;
}

bool rohc_rtp_accepts(struct rohc_comp *comp, const struct rohc_profile *profile,
		      struct rohc_packet *pkt)
{
	unsigned int at = pkt->chain.len + UDP_LEN;
	const u8 *rtp = pkt->data + at;

	if (pkt->len < at + RTP_LEN || !rtp_well_formed(rtp, pkt->len - at) ||
	    !rohc_udp_accepts(pkt))
		return false;
	pkt->id = get_unaligned_be32(rtp + RTP_SSRC);
	pkt->header_len += rohc_rtp_len(rtp);

	if (comp->cfg->rtp_detect != HC_RTP_DETECT_AUTO)
		return comp->cfg->rtp_detect == HC_RTP_DETECT_PORTS &&
		       rtp_port_listed(comp->cfg, pkt->dst_port);

	if (rohc_flows_known(comp, profile, pkt))
		return true;
	if (!rtp_track_candidate(comp, pkt, get_unaligned_be16(rtp + RTP_SN)))
		return false;
	rtp_remove_udp_context(comp, pkt);
	return true;
}
