// SPDX-License-Identifier: GPL-2.0
/*
 * Decides which UDP flows are RTP, either by their port or by their behaviour.
 *
 * By behaviour, a flow is RTP from the packet that has the SSRC of an earlier
 * one and a slightly higher SN. Until then it goes as UDP, and a record in
 * waiting.c holds the two fields. A wrong guess can only cost bytes, since the
 * RTP profiles restore any header that is well formed.
 */
#include "accept_udp.h"
#include "flows.h"

/* The SN may advance by up to this much, since packets can be lost before us. */
#define RTP_PROOF_STEP		16
/* Up to this many streams can share their ports, take turns, and all be found. */
#define RTP_SHARED_STREAMS	32
/* A UDP context with no more packets than this has carried only the start of a call. */
#define RTP_START_PACKETS	4

static bool rtp_port_listed(const struct hc_config *cfg, u16 port)
{
	unsigned int i;

	for (i = 0; i < cfg->n_rtp_ports; i++)
		if (port >= cfg->rtp_ports[i].first && port <= cfg->rtp_ports[i].last)
			return true;
	return false;
}

/*
 * Returns the hash under which the packet's flow is a candidate. It leaves out
 * the SSRC, so that a flow with random data there takes one record and not many.
 * It is inverted to differ from that of a flow whose SSRC is 0.
 */
static u32 rtp_candidate_hash(struct rohc_comp *comp, const struct rohc_profile *profile,
			      const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *ctx = rohc_flows_lookup(comp, profile, pkt, 0);

	return ~(ctx ? ctx->key_hash : comp->key.hash);
}

/* Notes a packet that looks like RTP, and tells whether it proves to be. */
static noinline bool rtp_proven(struct rohc_comp *comp, const struct rohc_profile *profile,
				const struct rohc_packet *pkt, u16 sn)
{
	struct rohc_waiting_flow *flow;
	bool proven;
	u32 hash;

	/* A flow that waits for a CID under this profile was proven before. */
	if (rohc_waiting_find(&comp->waiting, comp->key.hash, pkt->now))
		return true;

	hash = rtp_candidate_hash(comp, profile, pkt);
	flow = rohc_waiting_find(&comp->waiting, hash, pkt->now) ?:
	       rohc_waiting_add(&comp->waiting, hash, pkt->now);
	if (!flow)
		return false;
	flow->usage.last = pkt->now;
	if (flow->rtp.ssrc != pkt->id && flow->rtp.others_left) {
		flow->rtp.others_left--;
		return false;
	}

	proven = flow->rtp.followed && flow->rtp.ssrc == pkt->id &&
		 (u16)(sn - flow->rtp.sn - 1) < RTP_PROOF_STEP;
	if (!flow->rtp.followed || flow->rtp.ssrc != pkt->id)
		flow->rtp.others_left = RTP_SHARED_STREAMS - 1;
	flow->rtp.followed = true;
	flow->rtp.ssrc = pkt->id;
	flow->rtp.sn = sn;
	return proven;
}

/* The part of rohc_rtp_accepts() for a packet with a well-formed header at @rtp. */
bool rohc_rtp_flow_accepted(struct rohc_comp *comp, const struct rohc_profile *profile,
			    struct rohc_packet *pkt, const u8 *rtp)
{
	if (!rohc_udp_accepts(pkt))
		return false;
	pkt->id = get_unaligned_be32(rtp + RTP_SSRC);
	pkt->header_len += rohc_rtp_len(rtp);

	if (comp->cfg->rtp_detect != HC_RTP_DETECT_AUTO)
		return comp->cfg->rtp_detect == HC_RTP_DETECT_PORTS &&
		       rtp_port_listed(comp->cfg, pkt->ports >> 16);

	return rohc_flows_latest(comp, profile, pkt) ||
	       rohc_flows_lookup(comp, profile, pkt, pkt->id) ||
	       rtp_proven(comp, profile, pkt, get_unaligned_be16(rtp + RTP_SN));
}

static void rtp_forget(struct rohc_comp *comp, u32 hash, u64 now)
{
	struct rohc_waiting_flow *flow = rohc_waiting_find(&comp->waiting, hash, now);

	if (flow)
		rohc_waiting_remove(&comp->waiting, flow);
}

/*
 * Called for a packet that @profile has accepted and has no context for. If it
 * has just proved its flow to be RTP, this removes what the flow had as UDP, so
 * that it can keep its CID. &rohc_comp.key ends up as it was.
 */
void rohc_rtp_start(struct rohc_comp *comp, const struct rohc_profile *profile,
		    const struct rohc_packet *pkt)
{
	const struct rohc_profile *const *other;
	struct rohc_comp_ctx *ctx;

	if ((profile->protocol != IPPROTO_UDP && profile->protocol != IPPROTO_UDPLITE) ||
	    pkt->header_len == pkt->chain.len + UDP_LEN ||
	    comp->cfg->rtp_detect != HC_RTP_DETECT_AUTO ||
	    rohc_waiting_find(&comp->waiting, comp->key.hash, pkt->now))
		return;

	rtp_forget(comp, rtp_candidate_hash(comp, profile, pkt), pkt->now);
	for (other = comp->order; *other; other++) {
		if (*other == profile || (*other)->protocol != profile->protocol)
			continue;
		ctx = rohc_flows_lookup(comp, *other, pkt, 0);
		if (!ctx)
			rtp_forget(comp, comp->key.hash, pkt->now);
		else if (ctx->base.packets <= RTP_START_PACKETS)
			rohc_flows_remove(comp, ctx);
	}
	rohc_flows_lookup(comp, profile, pkt, pkt->id);
}
