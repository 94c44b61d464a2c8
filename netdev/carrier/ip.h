/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of the IP-only carrier that its KUnit tests call. */
#ifndef _ROHC_CARRIER_IP_H
#define _ROHC_CARRIER_IP_H

#include "carrier.h"

void rohc_ip_pad(struct sk_buff *skb, const struct hc_framing *framing, enum hc_frame frame);

#endif /* _ROHC_CARRIER_IP_H */
