// SPDX-License-Identifier: GPL-2.0
/* How ROHC frames are marked and padded on a link. */
#include <hc/ppp_option.h>

#include "framework.h"
#include "framing.h"

#define ROHC_ETHERTYPE		0x22f1
/* A reconstructed unit ends with a CRC-32 (RFC 5795, section 5.2.5). */
#define ROHC_UNIT_CRC_LEN	4

/* A ROHC packet names its own type, so the link needs no bits for that. */
static enum hc_frame rohc_frame_type(u8 *first)
{
	return HC_FRAME_ROHC;
}

const struct hc_framing rohc_framing = {
	.ethertype		= ROHC_ETHERTYPE,
	.ppp_protocol		= {
		[HC_FRAME_ROHC_SMALL]	= PPP_ROHC_SMALL,
		[HC_FRAME_ROHC_LARGE]	= PPP_ROHC_LARGE,
	},
	.classify		= rohc_frame_type,
	.padding		= ROHC_PADDING,
	.segment_overhead	= ROHC_UNIT_CRC_LEN,
};
