/* SPDX-License-Identifier: GPL-2.0 */
/* The option with which IPCP and IPV6CP describe a ROHC decompressor (RFC 3241). */
#ifndef _HC_PPP_OPTION_H
#define _HC_PPP_OPTION_H

#include <hc/bytes.h>
#include <hc/config.h>

#define PPP_ROHC_SMALL		0x0003
#define PPP_ROHC_LARGE		0x0005

#define PPP_OPTION_COMPRESSION	2
/* The longest that ppp_option_put() writes. */
#define PPP_OPTION_ROHC_MAX	(12 + 2 * HC_PROFILE_COUNT)

enum ppp_verdict {
	PPP_OPTION_ACK,
	PPP_OPTION_NAK,		/* readable, but not acceptable as it is */
	PPP_OPTION_REJECT,
};

bool ppp_option_next(struct hc_reader *list, struct hc_reader *option);
bool ppp_option_is_rohc(struct hc_reader option);
void ppp_option_put(struct hc_writer *w, const struct hc_channel *channel);
enum ppp_verdict ppp_option_get(struct hc_reader option, u32 preferred,
				struct hc_channel *channel);

#endif /* _HC_PPP_OPTION_H */
