// SPDX-License-Identifier: GPL-2.0
/* What PPP calls the codecs' frames. */
#include <linux/ppp_defs.h>

#include "serial.h"

/* Room to restore all but unusual headers without a second copy. */
#define ROHC_RX_HEADROOM	128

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

/* The information field in an skb of its own, or NULL. */
struct sk_buff *rohc_ppp_skb(const struct hdlc_frame *frame)
{
	struct sk_buff *skb = alloc_skb(ROHC_RX_HEADROOM + frame->len, HC_GFP_PACKET);

	if (skb) {
		skb_reserve(skb, ROHC_RX_HEADROOM);
		skb_put_data(skb, frame->data, frame->len);
	}
	return skb;
}
