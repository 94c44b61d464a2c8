// SPDX-License-Identifier: GPL-2.0
/*
 * Plain IP on an Ethernet device. Our frames may go to the broadcast address, but a
 * host neither forwards nor gives to TCP what arrives in that way. A plain packet
 * therefore needs the far end's own address.
 */
#include <linux/etherdevice.h>
#include <linux/inetdevice.h>
#include <net/dst_metadata.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "../lower/lower.h"
#include "ethernet_plain.h"

/* The word `peer` may name the station, and otherwise its frames may have. */
bool rohc_ethernet_station(struct rohc_link *link, u8 *addr)
{
	spin_lock(&link->lock);
	memcpy(addr, link->cfg.peer, ETH_ALEN);
	if (is_multicast_ether_addr(addr) && link->peer.state != ROHC_PEER_GONE &&
	    !hc_peer_shared(&link->peer, rohc_now()))
		memcpy(addr, link->station, ETH_ALEN);
	spin_unlock(&link->lock);
	return is_valid_ether_addr(addr);
}

static const struct dst_entry *rohc_route(const struct sk_buff *skb, unsigned short family)
{
	return skb_valid_dst(skb) && skb_dst(skb)->ops->family == family ? skb_dst(skb) : NULL;
}

/* A route through a point-to-point device often has no gateway; its peer address is one. */
static __be32 rohc_next_hop4(const struct net_device *dev, const struct sk_buff *skb)
{
	const struct dst_entry *dst = rohc_route(skb, AF_INET);
	const struct in_device *in_dev = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa = in_dev ? rcu_dereference(in_dev->ifa_list) : NULL;
	__be32 hop = 0;

	skb_copy_bits(skb, offsetof(struct iphdr, daddr), &hop, sizeof(hop));
	if (ifa && ifa->ifa_address != ifa->ifa_local && ifa->ifa_prefixlen == 32)
		hop = ifa->ifa_address;
	return dst ? rt_nexthop(container_of(dst, struct rtable, dst), hop) : hop;
}

static void rohc_next_hop6(const struct sk_buff *skb, struct in6_addr *hop)
{
	const struct dst_entry *dst = rohc_route(skb, AF_INET6);

	skb_copy_bits(skb, offsetof(struct ipv6hdr, daddr), hop, sizeof(*hop));
	if (dst)
		*hop = *rt6_nexthop(container_of(dst, struct rt6_info, dst), hop);
}

/* Leaves the address to ARP or neighbour discovery on the lower device. */
static bool rohc_send_to_next_hop(struct rohc_link *link, struct sk_buff *skb, __be16 protocol)
{
	bool ipv6 = protocol == htons(ETH_P_IPV6);
	struct in6_addr hop = {};
	int status;

	rcu_read_lock();
	if (ipv6)
		rohc_next_hop6(skb, &hop);
	else
		hop.s6_addr32[0] = rohc_next_hop4(rohc_dev_of(link)->dev, skb);
	rohc_stacked_prepare(link, skb, protocol);
	status = neigh_xmit(ipv6 ? NEIGH_ND_TABLE : NEIGH_ARP_TABLE, link->lower, &hop, skb);
	rcu_read_unlock();
	return !net_xmit_eval(status);
}

bool rohc_ethernet_send_plain(struct rohc_link *link, struct sk_buff *skb)
{
	__be16 protocol = rohc_ip_protocol(skb);
	u8 station[ETH_ALEN] __aligned(2);

	if (!rohc_ethernet_station(link, station))
		return rohc_send_to_next_hop(link, skb, protocol);
	rohc_stacked_prepare(link, skb, protocol);
	dev_hard_header(skb, link->lower, ntohs(protocol), station, NULL, skb->len);
	return rohc_stacked_xmit(link, skb);
}
