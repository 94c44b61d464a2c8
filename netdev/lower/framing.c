// SPDX-License-Identifier: GPL-2.0
/*
 * The type and the padding of a frame on a lower device, which has no field for the
 * first and may need the second. The scheme's struct hc_framing says what they are.
 */
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "lower.h"

/* Whether @skb is well-formed IP from @offset on, as far as its length goes. */
bool rohc_skb_is_ip(const struct sk_buff *skb, unsigned int offset)
{
	u8 buf[6];
	const u8 *ip = skb_header_pointer(skb, offset, sizeof(buf), buf);
	unsigned int len = skb->len - offset;

	if (!ip || len < sizeof(struct iphdr))
		return false;
	if (*ip >> 4 == 6)
		return get_unaligned_be16(ip + 4) + sizeof(struct ipv6hdr) == len;
	return *ip >> 4 == 4 && (*ip & 0x0f) >= 5 && get_unaligned_be16(ip + 2) == len;
}

/* Takes the padding and the type off a linear @skb. Returns false without memory. */
bool rohc_frame_unwrap(struct sk_buff *skb, const struct hc_framing *framing,
		       enum hc_frame *frame)
{
	u8 first;

	while (skb->len && *skb->data == framing->padding)
		__skb_pull(skb, 1);

	first = skb->len ? *skb->data : 0;
	*frame = framing->classify(&first);
	if (!skb->len || first == *skb->data)
		return true;
	if (skb_cow(skb, 0))
		return false;
	*skb->data = first;
	return true;
}
