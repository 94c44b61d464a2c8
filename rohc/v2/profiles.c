// SPDX-License-Identifier: GPL-2.0
/* Defines the six ROHCv2 profiles, and which packets each accepts. */
#include "../core/accept_udp.h"
#include "../profiles.h"
#include "comp.h"

/* With %ROHC_DEPART_V2_CHAIN, the peer reads this many IP headers and no other item. */
#define V2_LIMITED_DEPTH	2

/* Returns how many headers of @chain the peer can decompress. */
static unsigned int v2_chain_limit(const struct rohc_comp *comp,
				   const struct rohc_chain *chain)
{
	unsigned int count = 1;

	if (rohc_chain_is_single_ip(chain) ||
	    !rohc_departs(comp->compat, ROHC_DEPART_V2_CHAIN))
		return chain->count;
	while (count < V2_LIMITED_DEPTH && chain->type[count] <= ROHC_HEADER_IPV6)
		count++;
	return count;
}

static bool v2_accepted(struct rohc_packet *pkt, unsigned int transport_room)
{
	pkt->ctx_size = sizeof(struct v2_comp) + pkt->chain.len + transport_room;
	return true;
}

static bool v2_rtp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	return rohc_rtp_accepts(comp, pkt->chain.protocol == IPPROTO_UDP ?
				      &rohc_v2_rtp_profile :
				      &rohc_v2_rtp_udplite_profile, pkt) &&
	       v2_accepted(pkt, UDP_LEN + RTP_MAX_LEN);
}

static bool v2_udp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	return v2_chain_limit(comp, &pkt->chain) == pkt->chain.count &&
	       rohc_udp_accepts(pkt) && v2_accepted(pkt, UDP_LEN);
}

static bool v2_esp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	pkt->header_len = pkt->chain.len + ESP_LEN;
	if (pkt->len < pkt->header_len ||
	    v2_chain_limit(comp, &pkt->chain) != pkt->chain.count)
		return false;
	pkt->id = get_unaligned_be32(pkt->data + pkt->chain.len + ESP_SPI);
	return v2_accepted(pkt, ESP_LEN);
}

/*
 * Returns whether the static chain may end here. It can end in front of an IP
 * header, but not in front of any other header that has a chain item. GRE that
 * carries Ethernet or PPP fits no item, so its IP header is compressed only for a
 * peer that takes a chain without one.
 */
static bool v2_chain_can_end(const struct rohc_comp *comp, const struct rohc_packet *pkt)
{
	const struct rohc_chain *chain = &pkt->chain;
	enum rohc_header_type next =
		rohc_header_type(chain->protocol, rohc_ip_is_v4(pkt->data + chain->inner));

	if (next == ROHC_HEADER_GRE)
		return chain->offset[chain->count - 1] == chain->inner &&
		       rohc_departs(comp->compat, ROHC_DEPART_V2_BARE_GRE);
	/* The peer could take an IR of this kind for one whose GRE is payload. */
	if (v2_gre_lacks_ip(chain, pkt->data + chain->len, pkt->len - chain->len))
		return false;
	return next == ROHC_HEADER_NONE || next <= ROHC_HEADER_IPV6;
}

static bool v2_ip_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	struct rohc_chain *chain = &pkt->chain;

	rohc_chain_cut(chain, pkt->data, v2_chain_limit(comp, chain));
	while (!v2_chain_can_end(comp, pkt)) {
		if (chain->count == 1)
			return false;
		rohc_chain_cut(chain, pkt->data, chain->count - 1);
	}
	pkt->header_len = chain->len;
	return v2_accepted(pkt, 0);
}

#define V2_PROFILE(which, transport, test) {		\
	.id		= which,			\
	.protocol	= transport,			\
	.accepts	= test,				\
	.compress	= rohc_v2_compress,		\
	.feedback	= rohc_v2_feedback,		\
	.decompress_ir	= rohc_v2_decompress_ir,	\
	.decompress	= rohc_v2_decompress,		\
	.recovery	= &rohc_v2_recovery,		\
}

const struct rohc_profile rohc_v2_rtp_profile =
	V2_PROFILE(HC_PROFILE_V2_RTP, IPPROTO_UDP, v2_rtp_accepts);
const struct rohc_profile rohc_v2_udp_profile =
	V2_PROFILE(HC_PROFILE_V2_UDP, IPPROTO_UDP, v2_udp_accepts);
const struct rohc_profile rohc_v2_esp_profile =
	V2_PROFILE(HC_PROFILE_V2_ESP, IPPROTO_ESP, v2_esp_accepts);
const struct rohc_profile rohc_v2_ip_profile =
	V2_PROFILE(HC_PROFILE_V2_IP, 0, v2_ip_accepts);
const struct rohc_profile rohc_v2_rtp_udplite_profile =
	V2_PROFILE(HC_PROFILE_V2_RTP_UDPLITE, IPPROTO_UDPLITE, v2_rtp_accepts);
const struct rohc_profile rohc_v2_udplite_profile =
	V2_PROFILE(HC_PROFILE_V2_UDPLITE, IPPROTO_UDPLITE, v2_udp_accepts);
