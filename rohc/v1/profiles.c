// SPDX-License-Identifier: GPL-2.0
/*
 * Defines the six ROHCv1 profiles, which share all code and differ only in their
 * features.
 */
#include "../profiles.h"
#include "v1.h"

const u8 v1_profile_features[HC_PROFILE_COUNT] = {
	[HC_PROFILE_V1_RTP]		= V1_UDP | V1_RTP,
	[HC_PROFILE_V1_UDP]		= V1_UDP,
	[HC_PROFILE_V1_ESP]		= V1_ESP,
	[HC_PROFILE_V1_IP]		= V1_RFC3843,
	[HC_PROFILE_V1_RTP_UDPLITE]	= V1_UDP | V1_LITE | V1_RTP | V1_RFC3843,
	[HC_PROFILE_V1_UDPLITE]		= V1_UDP | V1_LITE | V1_RFC3843,
};

#define V1_PROFILE(name, number, proto)					\
static bool name##_accepts(struct rohc_comp *comp, struct rohc_packet *pkt) \
{									\
	return rohc_v1_accepts(comp, rohc_profiles[number], pkt);	\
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
