// SPDX-License-Identifier: GPL-2.0
/* What PPP calls the codecs' frames. */
#include <linux/ppp_defs.h>

#include "serial.h"

u16 rohc_ppp_protocol(const struct sk_buff *skb, enum hc_frame frame)
{
	if (frame == HC_FRAME_IP)
		return *skb->data >> 4 == 6 ? PPP_IPV6 : PPP_IP;
	return hc_frame_framing(frame)->ppp_protocol[frame];
}

/* Returns an enum hc_frame, or -ENOENT. */
int rohc_ppp_frame(u16 protocol)
{
	if (protocol == PPP_IP || protocol == PPP_IPV6)
		return HC_FRAME_IP;
	return hc_frame_by_ppp_protocol(protocol);
}
