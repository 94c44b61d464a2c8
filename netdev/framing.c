// SPDX-License-Identifier: GPL-2.0
/*
 * Frames on a lower device, which has no field for their type and may misread,
 * drop or lengthen some. Padding in front cures all three.
 */
#include <hc/bytes.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "../rohc/core/framework.h"
#include "device.h"

#define ETH_P_ROHC	0x22f1
#define ETH_P_LOWPAN	0xa0ed

/* CSLIP's type bits */
#define VJ_UNCOMPRESSED	0x70
#define VJ_COMPRESSED	0x80

/* No frame of VJ or 6LoWPAN starts with this. */
#define OTHER_PADDING	0x00
/* The SLIP driver takes anything shorter for line noise. */
#define SLIP_MIN_FRAME	3
#define LOWPAN_IPV6	0x41

__be16 rohc_ethertype(enum rohc_scheme scheme)
{
	if (scheme == ROHC_SCHEME_VJ)
		return htons(ETH_P_802_EX1);
	return htons(scheme == ROHC_SCHEME_GHC ? ETH_P_LOWPAN : ETH_P_ROHC);
}

/* Whether this is well-formed IP, as far as its length goes. */
bool rohc_frame_is_ip(const struct sk_buff *skb)
{
	u8 buf[6];
	const u8 *ip = skb_header_pointer(skb, 0, sizeof(buf), buf);

	if (!ip || skb->len < sizeof(struct iphdr))
		return false;
	if (*ip >> 4 == 6)
		return get_unaligned_be16(ip + 4) + sizeof(struct ipv6hdr) == skb->len;
	return *ip >> 4 == 4 && (*ip & 0x0f) >= 5 &&
	       get_unaligned_be16(ip + 2) == skb->len;
}

/* The lower link's own VJ looks no closer than this. */
static bool rohc_frame_is_like_tcp(const struct sk_buff *skb)
{
	return skb->len >= sizeof(struct iphdr) && *skb->data >> 4 == 4 &&
	       skb->data[offsetof(struct iphdr, protocol)] == IPPROTO_TCP;
}

/* @skb is linear and private, and has room for the padding. */
void rohc_frame_wrap(struct sk_buff *skb, enum rohc_scheme scheme,
		     enum hc_frame frame, bool ethernet)
{
	int padding = (ethernet ? ETH_ZLEN - ETH_HLEN : SLIP_MIN_FRAME) - skb->len;

	if (frame == HC_FRAME_VJ_UNCOMPRESSED)
		*skb->data |= VJ_UNCOMPRESSED;
	else if (frame == HC_FRAME_VJ_COMPRESSED)
		*skb->data |= VJ_COMPRESSED;

	if (!ethernet && frame != HC_FRAME_IP &&
	    (rohc_frame_is_ip(skb) || rohc_frame_is_like_tcp(skb)))
		padding = 1;
	if (padding > 0)
		memset(skb_push(skb, padding),
		       scheme == ROHC_SCHEME_ROHC ? ROHC_PADDING : OTHER_PADDING,
		       padding);
}

/* Finds the type of a linear @skb, and undoes the above. False without memory. */
bool rohc_frame_unwrap(struct sk_buff *skb, enum rohc_scheme scheme,
		       enum hc_frame *frame)
{
	u8 padding = scheme == ROHC_SCHEME_ROHC ? ROHC_PADDING : OTHER_PADDING;
	struct hc_reader r = hc_reader(skb->data, skb->len);
	u8 first;

	while (hc_left(&r) && hc_peek8(&r) == padding)
		hc_get8(&r);
	first = hc_peek8(&r);
	__skb_pull(skb, r.pos - skb->data);

	if (scheme == ROHC_SCHEME_ROHC) {
		*frame = HC_FRAME_ROHC;
	} else if (scheme == ROHC_SCHEME_GHC) {
		*frame = first >> 4 == 4 && first != LOWPAN_IPV6 ? HC_FRAME_IP :
								    HC_FRAME_LOWPAN;
	} else if (first < VJ_UNCOMPRESSED) {
		*frame = HC_FRAME_IP;
	} else {
		if (skb_cow(skb, 0))
			return false;
		*frame = first & VJ_COMPRESSED ? HC_FRAME_VJ_COMPRESSED :
						 HC_FRAME_VJ_UNCOMPRESSED;
		*skb->data = first & VJ_COMPRESSED ? first & ~VJ_COMPRESSED :
						     0x40 | (first & 0x0f);
	}
	return true;
}
