// SPDX-License-Identifier: GPL-2.0
/* Lists the profiles, so that the core need not know them by name. */
#include "profiles.h"

const struct rohc_profile *const rohc_profiles[HC_PROFILE_COUNT] = {
	[HC_PROFILE_UNCOMPRESSED]	= &rohc_uncompressed_profile,
	[HC_PROFILE_TCP]		= &rohc_tcp_profile,
	[HC_PROFILE_V2_RTP]		= &rohc_v2_rtp_profile,
	[HC_PROFILE_V2_UDP]		= &rohc_v2_udp_profile,
	[HC_PROFILE_V2_ESP]		= &rohc_v2_esp_profile,
	[HC_PROFILE_V2_IP]		= &rohc_v2_ip_profile,
	[HC_PROFILE_V2_RTP_UDPLITE]	= &rohc_v2_rtp_udplite_profile,
	[HC_PROFILE_V2_UDPLITE]		= &rohc_v2_udplite_profile,
	[HC_PROFILE_V1_RTP]		= &rohc_v1_rtp_profile,
	[HC_PROFILE_V1_UDP]		= &rohc_v1_udp_profile,
	[HC_PROFILE_V1_ESP]		= &rohc_v1_esp_profile,
	[HC_PROFILE_V1_IP]		= &rohc_v1_ip_profile,
	[HC_PROFILE_V1_RTP_UDPLITE]	= &rohc_v1_rtp_udplite_profile,
	[HC_PROFILE_V1_UDPLITE]		= &rohc_v1_udplite_profile,
};
