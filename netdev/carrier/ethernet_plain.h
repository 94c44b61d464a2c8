/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _ROHC_CARRIER_ETHERNET_PLAIN_H
#define _ROHC_CARRIER_ETHERNET_PLAIN_H

#include "../link.h"

bool rohc_ethernet_station(struct rohc_link *link, u8 *addr);
bool rohc_ethernet_send_plain(struct rohc_link *link, struct sk_buff *skb);

#endif /* _ROHC_CARRIER_ETHERNET_PLAIN_H */
