// SPDX-License-Identifier: GPL-2.0
/*
 * A peer may stop escaping control characters as soon as it has acknowledged our
 * Async-Control-Character-Map (RFC 1662, section 7.1). Its next frame can arrive
 * before pppd has read the Configure-Ack and told us, and would lose those
 * characters. So the channel watches for the acknowledgment itself.
 */
#include <hc/ppp_option.h>

#include "lcp.h"

#define LCP_CONFIGURE_REQUEST	1
#define LCP_CONFIGURE_ACK	2
#define LCP_OPTION_ACCM		(2 << 8 | 6)	/* Type and Length */

void rohc_lcp_sent(struct rohc_lcp_request *request, struct hc_reader packet)
{
	struct hc_reader option;

	if (hc_get8(&packet) != LCP_CONFIGURE_REQUEST)
		return;
	request->pending = true;
	request->identifier = hc_get8(&packet);
	request->accm = U32_MAX;
	/* pppd does not pad, so the Length field tells nothing. */
	hc_get16(&packet);
	while (ppp_option_next(&packet, &option))
		if (hc_get16(&option) == LCP_OPTION_ACCM)
			request->accm = hc_get32(&option);
}

/* The map comes from our request, so a false acknowledgment cannot choose one. */
void rohc_lcp_received(struct rohc_lcp_request *request, struct hc_reader packet, u32 *accm)
{
	if (request->pending && hc_get8(&packet) == LCP_CONFIGURE_ACK &&
	    hc_get8(&packet) == request->identifier) {
		request->pending = false;
		*accm = request->accm;
	}
}
