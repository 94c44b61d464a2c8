// SPDX-License-Identifier: GPL-2.0
/* What PPP calls the codecs' frames. */
#include <hc/ppp_option.h>
#include <linux/ppp_defs.h>

#include "serial.h"

/* 6LoWPAN has no PPP number. This one is reserved, as ROHC's once were. */
#define PPP_LOWPAN	0x001f

/* Room to restore all but unusual headers without a second copy. */
#define ROHC_RX_HEADROOM	128

static const u16 rohc_ppp_protocols[] = {
	[HC_FRAME_IP]			= PPP_IP,
	[HC_FRAME_ROHC_SMALL]		= PPP_ROHC_SMALL,
	[HC_FRAME_ROHC_LARGE]		= PPP_ROHC_LARGE,
	[HC_FRAME_VJ_UNCOMPRESSED]	= PPP_VJC_UNCOMP,
	[HC_FRAME_VJ_COMPRESSED]	= PPP_VJC_COMP,
	[HC_FRAME_LOWPAN]		= PPP_LOWPAN,
};

u16 rohc_ppp_protocol(const struct sk_buff *skb, enum hc_frame frame)
{
	if (frame == HC_FRAME_IP && *skb->data >> 4 == 6)
		return PPP_IPV6;
	return rohc_ppp_protocols[frame];
}

/* Returns an enum hc_frame, or -ENOENT. */
int rohc_ppp_frame(u16 protocol)
{
	int frame;

	if (protocol == PPP_IPV6)
		return HC_FRAME_IP;
	for (frame = 0; frame < ARRAY_SIZE(rohc_ppp_protocols); frame++)
		if (rohc_ppp_protocols[frame] == protocol)
			return frame;
	return -ENOENT;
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
