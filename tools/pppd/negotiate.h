/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _PPPD_NEGOTIATE_H
#define _PPPD_NEGOTIATE_H

#include <hc/config.h>

/* One direction of the channel that IPCP and IPV6CP share. */
struct direction {
	struct hc_channel channel;
	bool ipv4;
	bool ipv6;
};

typedef void agreed_fn(const struct direction *tx, const struct direction *rx);

void negotiate_init(const struct hc_channel *offer, agreed_fn *agreed);
void negotiate_forget(void);

#endif /* _PPPD_NEGOTIATE_H */
