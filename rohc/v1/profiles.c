// SPDX-License-Identifier: GPL-2.0
/*
 * Defines the six ROHCv1 profiles, and which packets each accepts. They share all code
 * and differ only in their features.
 */
#include "../core/accept_udp.h"
#include "../profiles.h"
#include "comp.h"

const u8 v1_profile_features[HC_PROFILE_COUNT] = {
	[HC_PROFILE_V1_RTP]		= V1_UDP | V1_RTP,
	[HC_PROFILE_V1_UDP]		= V1_UDP,
	[HC_PROFILE_V1_ESP]		= V1_ESP,
	[HC_PROFILE_V1_IP]		= V1_RFC3843,
	[HC_PROFILE_V1_RTP_UDPLITE]	= V1_UDP | V1_LITE | V1_RTP | V1_RFC3843,
	[HC_PROFILE_V1_UDPLITE]		= V1_UDP | V1_LITE | V1_RFC3843,
};

/*
 * Ends the chain at the first header that the formats cannot describe, or that a
 * peer with @limited_lists cannot read. The rest of the packet becomes payload.
 */
static void v1_cut_chain(struct rohc_packet *pkt, bool limited_lists)
{
	struct rohc_chain *chain = &pkt->chain;
	unsigned int ip_levels = 0, items = 0, i;
	bool has_ah = false;

	for (i = 0; i < chain->count; i++) {
		u8 type = chain->type[i];

		if (type <= ROHC_HEADER_IPV6) {
			if (++ip_levels > V1_IP_LEVELS)
				break;
			items = 0;
			has_ah = false;
		} else if (++items > V1_LIST_ITEMS || (type == ROHC_HEADER_AH && has_ah) ||
			   (limited_lists && type > ROHC_HEADER_ROUTING)) {
			break;
		}
		has_ah |= type == ROHC_HEADER_AH;
	}
	/*
	 * GRE's protocol type is inferred from the next IP header, so GRE cannot
	 * come last.
	 */
	rohc_chain_cut(chain, pkt->data, i - (chain->type[i - 1] == ROHC_HEADER_GRE));
}

/* Cuts a chain of several headers. A transport profile needs it whole, and leaves it so. */
static noinline bool v1_accepts_chain(const struct rohc_comp *comp, enum hc_profile id,
				      struct rohc_packet *pkt)
{
	struct rohc_chain full = pkt->chain;

	v1_cut_chain(pkt, v1_lists_limited(comp));
	if (!rohc_profiles[id]->protocol || pkt->chain.count == full.count)
		return true;
	pkt->chain = full;
	return false;
}

/* This and the next are inlined, so that each profile's features are a constant. */
static __always_inline bool v1_accepts_transport(struct rohc_comp *comp, enum hc_profile id,
						 struct rohc_packet *pkt)
{
	u8 features = v1_profile_features[id];

	if (features & V1_RTP)
		return rohc_rtp_accepts(comp, rohc_profiles[id], pkt) &&
		       !(pkt->data[pkt->chain.len + UDP_LEN] & RTP_CC && v1_lists_limited(comp));
	if (features & V1_UDP)
		return rohc_udp_accepts(pkt);

	pkt->header_len = pkt->chain.len + (features & V1_ESP ? V1_ESP_LEN : 0);
	if (features & V1_ESP && pkt->header_len <= pkt->len)
		pkt->id = get_unaligned_be32(pkt->data + pkt->chain.len + V1_ESP_SPI);
	return true;
}

static __always_inline bool v1_accepts(struct rohc_comp *comp, enum hc_profile id,
				       struct rohc_packet *pkt)
{
	if (!rohc_chain_is_single_ip(&pkt->chain) && !v1_accepts_chain(comp, id, pkt))
		return false;
	/* An IR without a payload delivers no packet (section 5.7.7), so we need one. */
	if (!v1_accepts_transport(comp, id, pkt) || pkt->header_len >= pkt->len)
		return false;
	pkt->ctx_size = sizeof(struct v1_comp) +
			(v1_needs_lists(pkt) ? sizeof(struct v1_comp_storage) : V1_SMALL_HEADER);
	return true;
}

#define V1_PROFILE(name, number, proto)					\
static bool name##_accepts(struct rohc_comp *comp, struct rohc_packet *pkt) \
{									\
	return v1_accepts(comp, number, pkt);				\
}									\
									\
const struct rohc_profile rohc_##name##_profile = {			\
	.id		= number,					\
	.protocol	= proto,					\
	.ip_only_key	= true,						\
	.accepts	= name##_accepts,				\
	.compress	= rohc_v1_compress,				\
	.feedback	= rohc_v1_feedback,				\
	.decompress_ir	= rohc_v1_decompress_ir,			\
	.decompress	= rohc_v1_decompress,				\
	.nack		= rohc_v1_nack,					\
	.recovery	= &rohc_v1_recovery,				\
}

V1_PROFILE(v1_rtp, HC_PROFILE_V1_RTP, IPPROTO_UDP);
V1_PROFILE(v1_udp, HC_PROFILE_V1_UDP, IPPROTO_UDP);
V1_PROFILE(v1_esp, HC_PROFILE_V1_ESP, IPPROTO_ESP);
V1_PROFILE(v1_ip, HC_PROFILE_V1_IP, 0);
V1_PROFILE(v1_rtp_udplite, HC_PROFILE_V1_RTP_UDPLITE, IPPROTO_UDPLITE);
V1_PROFILE(v1_udplite, HC_PROFILE_V1_UDPLITE, IPPROTO_UDPLITE);
