// SPDX-License-Identifier: GPL-2.0
/*
 * A multipoint device shares its MAC address with the lower device. ARP always crosses
 * the segment as it is, and IP does under `fallback on`, so such a packet may be meant for
 * either device. It belongs to the one whose IP addresses are closer to its destination,
 * or else to its source.
 */
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "owner.h"

/* How close a device is to an address, from the farthest. */
enum rohc_closeness {
	ROHC_UNCONFIGURED,	/* it has no address of that family, or only link-local ones */
	ROHC_ELSEWHERE,
	ROHC_IN_SUBNET,
	ROHC_OWN_ADDRESS,
};

/* IPv4 addresses are held in their IPv4-mapped form. */
static enum rohc_closeness rohc_closeness4(const struct net_device *dev,
					   const struct in6_addr *addr)
{
	const struct in_device *in_dev = __in_dev_get_rcu(dev);
	enum rohc_closeness best = ROHC_UNCONFIGURED;
	const struct in_ifaddr *ifa;

	if (!in_dev)
		return best;
	in_dev_for_each_ifa_rcu(ifa, in_dev) {
		if (ifa->ifa_local == addr->s6_addr32[3])
			return ROHC_OWN_ADDRESS;
		if (inet_ifa_match(addr->s6_addr32[3], ifa))
			best = ROHC_IN_SUBNET;
		else if (best < ROHC_ELSEWHERE)
			best = ROHC_ELSEWHERE;
	}
	return best;
}

static enum rohc_closeness rohc_closeness6(const struct net_device *dev,
					   const struct in6_addr *addr)
{
	enum rohc_closeness best = ROHC_UNCONFIGURED;
	struct inet6_dev *idev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;

	if (!idev)
		return best;
	read_lock_bh(&idev->lock);
	list_for_each_entry(ifa, &idev->addr_list, if_list) {
		enum rohc_closeness closeness = ROHC_ELSEWHERE;

		if (ipv6_addr_equal(&ifa->addr, addr))
			closeness = ROHC_OWN_ADDRESS;
		else if (ifa->scope == IFA_LINK)
			continue;
		else if (ipv6_prefix_equal(&ifa->addr, addr, ifa->prefix_len))
			closeness = ROHC_IN_SUBNET;
		best = max(best, closeness);
	}
	read_unlock_bh(&idev->lock);
	return best;
}

static enum rohc_closeness rohc_closeness(const struct net_device *dev,
					  const struct in6_addr *addr)
{
	return ipv6_addr_v4mapped(addr) ? rohc_closeness4(dev, addr) : rohc_closeness6(dev, addr);
}

/* Returns false if the packet is cut short, or is neither ARP nor IP. */
static bool rohc_read_addresses(const struct sk_buff *skb, struct in6_addr *src,
				struct in6_addr *dst)
{
	unsigned int src_at, dst_at;

	switch (ntohs(skb->protocol)) {
	case ETH_P_IPV6:
		return !skb_copy_bits(skb, offsetof(struct ipv6hdr, saddr), src, sizeof(*src)) &&
		       !skb_copy_bits(skb, offsetof(struct ipv6hdr, daddr), dst, sizeof(*dst));
	case ETH_P_IP:
		src_at = offsetof(struct iphdr, saddr);
		dst_at = offsetof(struct iphdr, daddr);
		break;
	case ETH_P_ARP:
		src_at = sizeof(struct arphdr) + ETH_ALEN;
		dst_at = src_at + sizeof(__be32) + ETH_ALEN;
		break;
	default:
		return false;
	}
	ipv6_addr_set_v4mapped(0, src);
	ipv6_addr_set_v4mapped(0, dst);
	return !skb_copy_bits(skb, src_at, &src->s6_addr32[3], sizeof(__be32)) &&
	       !skb_copy_bits(skb, dst_at, &dst->s6_addr32[3], sizeof(__be32));
}

/* Says whose a packet is that the lower device has received. Call it under RCU. */
enum rohc_owner rohc_plain_owner(const struct rohc_dev *rd, const struct sk_buff *skb)
{
	bool falls_back = hc_config_falls_back(&rd->link.cfg);
	enum rohc_closeness ours, lower;
	struct in6_addr addrs[2];
	unsigned int i;

	if (!netif_running(rd->dev) || !rohc_read_addresses(skb, &addrs[1], &addrs[0]))
		return ROHC_OWNER_LOWER;
	for (i = 0; i < ARRAY_SIZE(addrs); i++) {
		ours = rohc_closeness(rd->dev, &addrs[i]);
		lower = rohc_closeness(rd->link.lower, &addrs[i]);
		if (ours != lower && max(ours, lower) >= ROHC_IN_SUBNET)
			return ours > lower ? ROHC_OWNER_ROHC : ROHC_OWNER_LOWER;
	}

	/* What is left is being forwarded, is link-local, or comes before any address does. */
	if (!falls_back)
		return ROHC_OWNER_LOWER;
	if (skb->pkt_type != PACKET_HOST)
		return ROHC_OWNER_BOTH;
	return ours > lower ? ROHC_OWNER_ROHC : ROHC_OWNER_LOWER;
}
