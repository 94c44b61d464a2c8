/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _ROHC_PPP_LCP_H
#define _ROHC_PPP_LCP_H

#include <hc/bytes.h>

/**
 * struct rohc_lcp_request - what the channel remembers of pppd's Configure-Request
 * @pending: it has not been acknowledged yet
 * @identifier: its Identifier field
 * @accm: the Async-Control-Character-Map that it asks for
 */
struct rohc_lcp_request {
	bool pending;
	u8 identifier;
	u32 accm;
};

void rohc_lcp_sent(struct rohc_lcp_request *request, struct hc_reader packet);
void rohc_lcp_received(struct rohc_lcp_request *request, struct hc_reader packet, u32 *accm);

#endif /* _ROHC_PPP_LCP_H */
