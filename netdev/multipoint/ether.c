// SPDX-License-Identifier: GPL-2.0
/*
 * A multipoint device that looks like Ethernet to the stack. The kernel's ARP and
 * neighbour discovery then find each packet's station, and name it in the header.
 */
#include <linux/etherdevice.h>

#include "neighbour.h"

/* Call it before the device is registered. */
void rohc_multipoint_ether_setup(struct net_device *dev, const u8 *address)
{
	unsigned int mtu = dev->mtu, queue_len = dev->tx_queue_len;

	ether_setup(dev);
	dev->mtu = mtu;
	dev->max_mtu = ETH_MAX_MTU;
	dev->tx_queue_len = queue_len;
	/* Packets are rewritten in place, and their source address does not cross the link. */
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->priv_flags |= IFF_DONT_BRIDGE;
	dev->features |= NETIF_F_VLAN_CHALLENGED;
	eth_hw_addr_set(dev, address);
}

void rohc_ether_endpoints(struct hc_endpoints *ends, const u8 *src, const u8 *dst)
{
	*ends = (struct hc_endpoints){ .src.len = ETH_ALEN, .dst.len = ETH_ALEN };
	ends->group = *dst & 1;
	memcpy(ends->src.bytes, src, ETH_ALEN);
	memcpy(ends->dst.bytes, dst, ETH_ALEN);
}

static enum rohc_drop rohc_ether_send(struct rohc_link *link, struct sk_buff *skb)
{
	struct hc_endpoints ends;
	struct ethhdr header;

	if (skb_copy_bits(skb, 0, &header, sizeof(header)) || !pskb_pull(skb, sizeof(header)))
		return ROHC_DROP_MALFORMED;
	rohc_ether_endpoints(&ends, rohc_dev_of(link)->dev->dev_addr, header.h_dest);

	switch (ntohs(header.h_proto)) {
	case ETH_P_IP:
	case ETH_P_IPV6:
		rohc_multipoint_send(link, skb, &ends);
		return ROHC_DROP_NONE;
	case ETH_P_ARP:
		if (skb_linearize(skb) || skb_cow(skb, READ_ONCE(link->headroom)))
			return ROHC_DROP_NO_MEMORY;
		ROHC_SKB_CB(skb)->context = ROHC_PLAIN_CONTEXT;
		if (!link->carrier->send_arp(link, skb, &ends.dst))
			rohc_link_drop(link, HC_COMPRESSOR, ROHC_DROP_LINK_DOWN);
		return ROHC_DROP_NONE;
	default:
		return ROHC_DROP_NOT_IP;
	}
}

/* The @xmit of a carrier whose devices look like Ethernet if they are multipoint. */
void rohc_multipoint_ether_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	enum rohc_drop why;

	if (!link->multipoint) {
		rohc_link_send(link, skb);
		return;
	}
	why = rohc_ether_send(link, skb);
	if (why) {
		rohc_link_drop(link, HC_COMPRESSOR, why);
		kfree_skb(skb);
	}
}

/* For a received packet that has its device and protocol. Returns false without memory. */
bool rohc_ether_push_header(struct sk_buff *skb, const struct hc_endpoints *ends)
{
	struct ethhdr *header;

	if (skb_cow_head(skb, ETH_HLEN))
		return false;
	skb_set_mac_header(skb, -ETH_HLEN);
	skb_reset_mac_len(skb);
	header = eth_hdr(skb);
	memcpy(header->h_dest, ends->dst.bytes, ETH_ALEN);
	memcpy(header->h_source, ends->src.bytes, ETH_ALEN);
	header->h_proto = skb->protocol;
	if (!memcmp(header->h_dest, skb->dev->broadcast, ETH_ALEN))
		skb->pkt_type = PACKET_BROADCAST;
	return true;
}
