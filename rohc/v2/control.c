// SPDX-License-Identifier: GPL-2.0
/* Initializes the control fields of ROHCv2, and computes their CRC. */
#include "../field/crc.h"
#include "v2.h"

void v2_control_init(struct v2_control *ctl, const struct rohc_profile *profile)
{
	*ctl = (struct v2_control){
		.chain		= { .v2 = true, .endpoint = !profile->protocol },
		.ts_stride	= V2_TS_STRIDE_DEFAULT,
		.checksum_used	= profile->protocol == IPPROTO_UDPLITE,
		.protocol	= profile->protocol,
		.rtp		= profile->id == HC_PROFILE_V2_RTP ||
				  profile->id == HC_PROFILE_V2_RTP_UDPLITE,
	};
}

/*
 * Computes control_crc3_encoding (RFC 5225, section 6.6.11). By erratum 2703,
 * an IPv6 header adds no IP-ID behavior.
 */
u8 v2_control_crc(const struct v2_control *ctl, const struct rohc_chain *chain)
{
	u8 fields[1 + 4 + 4 + 1 + ROHC_MAX_CHAIN_HEADERS];
	struct hc_writer w = hc_writer(fields, sizeof(fields));
	unsigned int i;

	hc_put8(&w, ctl->chain.reorder_ratio);
	if (ctl->rtp) {
		hc_put32(&w, ctl->ts_stride);
		hc_put32(&w, ctl->time_stride);
	}
	if (v2_msn_generated(ctl))
		hc_put16(&w, ctl->chain.msn);
	if (ctl->protocol == IPPROTO_UDPLITE)
		hc_put8(&w, ctl->coverage_behavior);

	for (i = 0; i < chain->count; i++) {
		if (chain->type[i] != ROHC_HEADER_IPV4)
			continue;
		if (chain->offset[i] == chain->inner)
			hc_put8(&w, ctl->chain.ip_id_behavior);
		else if (ctl->chain.outer_zero & BIT(i))
			hc_put8(&w, ROHC_IP_ID_ZERO);
		else
			hc_put8(&w, ROHC_IP_ID_RANDOM);
	}
	return rohc_crc3(fields, w.pos - fields);
}
