// SPDX-License-Identifier: GPL-2.0
/* From frames to IP packets. */
#include "link.h"
#include "loop.h"

/*
 * The stack reads IP headers by words, but a restored header starts at any address.
 * Move the packet on machines that want their drivers to align it. ARMv7 is one: it
 * claims efficient unaligned access, but traps when an IPv6 address is copied.
 */
static int rohc_skb_align(struct sk_buff *skb)
{
	unsigned int len = skb->len, excess;

	if (!NET_IP_ALIGN || IS_ALIGNED((unsigned long)skb->data, 4))
		return 0;
	if (skb_cow(skb, 3))
		return -ENOMEM;
	excess = (unsigned long)skb->data % 4;
	memmove(skb->data - excess, skb->data, len);
	__skb_push(skb, excess);
	__skb_trim(skb, len);
	return 0;
}

static enum rohc_drop rohc_decompress_skb(struct rohc_link *link,
					  struct sk_buff *skb, enum hc_frame frame,
					  const struct hc_endpoints *ends)
{
	struct hc_packet pkt = {
		.data = skb->data,
		.len = skb->len,
		.limit = READ_ONCE(link->packet_limit),
		.now = rohc_now(),
		.ends = ends,
		.bundle = link->bundle[HC_DECOMPRESSOR],
		.frame = frame,
	};
	struct hc_codec *codec = link->codec;
	enum rohc_drop why;

	if (unlikely(rohc_link_hear(link, &pkt))) {
		__skb_trim(skb, 0);
		return ROHC_DROP_NONE;
	}
	if (frame == HC_FRAME_IP) {
		hc_peer_decoded(&link->peer, frame, pkt.now);
		return ROHC_DROP_NONE;
	}
	if (hc_frame_scheme(frame) != link->cfg.scheme)
		return ROHC_DROP_SCHEME;

	why = codec->ops->decompress(codec, &pkt);
	rohc_link_count_feedback(link, HC_DECOMPRESSOR, &pkt);
	rohc_link_poll(link);
	if (unlikely(why))
		return why;
	hc_peer_decoded(&link->peer, frame, pkt.now);
	if (rohc_skb_rewrite(skb, &pkt, 0))
		return ROHC_DROP_NO_MEMORY;
	rohc_link_count(link, HC_DECOMPRESSOR, &pkt);
	return ROHC_DROP_NONE;
}

static enum rohc_drop rohc_skb_as_ip(struct sk_buff *skb)
{
	if (rohc_skb_align(skb))
		return ROHC_DROP_NO_MEMORY;

	switch (*skb->data >> 4) {
	case 4:
		skb->protocol = htons(ETH_P_IP);
		break;
	case 6:
		skb->protocol = htons(ETH_P_IPV6);
		break;
	default:
		return ROHC_DROP_NOT_IP;
	}

	/*
	 * A checksum or a hash from the lower device was of the frame, not the
	 * packet.
	 */
	skb->ip_summed = CHECKSUM_NONE;
	skb_clear_hash(skb);
	rohc_loop_set_passes(skb, 0);
	skb_reset_mac_header(skb);
	skb_reset_network_header(skb);
	skb_reset_transport_header(skb);
	skb_reset_mac_len(skb);
	return ROHC_DROP_NONE;
}

/* Takes an unshared skb. Returns it as an IP packet, or NULL if it held none. */
struct sk_buff *rohc_link_receive_from(struct rohc_link *link, struct sk_buff *skb,
				       enum hc_frame frame, const struct hc_endpoints *ends)
{
	struct rohc_stats *stats = &link->stats[HC_DECOMPRESSOR];
	enum rohc_drop why = ROHC_DROP_NONE;

	if (unlikely(!skb->len))
		why = ROHC_DROP_MALFORMED;
	else if (skb_linearize(skb))
		why = ROHC_DROP_NO_MEMORY;

	spin_lock(&link->lock);
	stats->frames++;
	stats->wire_bytes += skb->len;
	if (likely(!why))
		why = rohc_decompress_skb(link, skb, frame, ends);
	if (likely(!why && skb->len))
		why = rohc_skb_as_ip(skb);
	if (unlikely(why)) {
		rohc_link_count_drop(link, HC_DECOMPRESSOR, why);
	} else {
		stats->packets += !!skb->len;
		stats->ip_bytes += skb->len;
	}
	spin_unlock(&link->lock);

	if (likely(!why && skb->len))
		return skb;
	if (why)
		kfree_skb(skb);
	else
		consume_skb(skb);
	return NULL;
}
