// SPDX-License-Identifier: GPL-2.0
/*
 * Compresses the traffic of the lower device itself.
 *
 * A netfilter egress hook takes the packets for the peer from the lower device, after
 * routing, NAT and every firewall rule, and queues them on the rohc device. They return
 * as frames. A packet that is restored from a frame is received by the lower device once
 * more. While the peer is not known to decompress, the hook takes nothing.
 */
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/netfilter.h>
#include <net/pkt_cls.h>
#include <net/xfrm.h>

#include "../compat.h"
#include "lower.h"

static unsigned int rohc_link_header_len(const struct net_device *lower)
{
	return lower->type == ARPHRD_ETHER ? ETH_HLEN : 0;
}

/* Whether what the lower device is about to send is one whole IP packet. */
bool rohc_transparent_is_packet(const struct sk_buff *skb)
{
	unsigned int offset = rohc_link_header_len(skb->dev);

	return (skb->protocol == htons(ETH_P_IP) || skb->protocol == htons(ETH_P_IPV6)) &&
	       skb_headlen(skb) >= offset && rohc_skb_is_ip(skb, offset);
}

/* Puts a link header before a packet. Returns its length, or an error. */
static int rohc_push_link_header(struct sk_buff *skb, const u8 *to, const u8 *from)
{
	unsigned int len = rohc_link_header_len(skb->dev);

	if (!len)
		return 0;
	return skb_cow_head(skb, LL_RESERVED_SPACE(skb->dev)) ?:
	       dev_hard_header(skb, skb->dev, ntohs(skb->protocol), to, from, skb->len);
}

/*
 * Makes a restored packet the lower device's, as if @sender had sent it plain, and
 * answers for the rx_handler.
 */
rx_handler_result_t rohc_transparent_deliver(struct rohc_link *link, struct sk_buff *skb,
					     const u8 *sender)
{
	/* Anything else would come back to the rx_handler as a frame, perhaps for ever. */
	enum rohc_drop why = rohc_skb_is_ip(skb, 0) ? ROHC_DROP_NONE : ROHC_DROP_NOT_IP;
	int len;

	skb->dev = link->lower;
	len = rohc_push_link_header(skb, link->lower->dev_addr, sender);
	if (unlikely(why || len < 0)) {
		rohc_link_drop(link, HC_DECOMPRESSOR, why ?: ROHC_DROP_NO_MEMORY);
		kfree_skb(skb);
		return RX_HANDLER_CONSUMED;
	}
	skb_reset_mac_header(skb);
	__skb_pull(skb, len);
	skb_reset_mac_len(skb);
	return RX_HANDLER_ANOTHER;
}

/* The device's xmit. Taps on the lower device also see each packet that goes as a frame. */
void rohc_transparent_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	struct rohc_stacked *stacked = link->priv;
	u8 station[ETH_ALEN] __aligned(2) = {};
	struct sk_buff *copy;

	if (likely(!READ_ONCE(stacked->hooked) || !dev_nit_active(link->lower))) {
		rohc_link_send(link, skb);
		return;
	}
	copy = skb_clone(skb, HC_GFP_PACKET);
	stacked->sent_packet = false;
	rohc_link_send(link, skb);
	if (copy && !stacked->sent_packet) {
		copy->dev = link->lower;
		if (stacked->stacking->station)
			stacked->stacking->station(link, station);
		if (rohc_push_link_header(copy, station, NULL) >= 0)
			dev_queue_xmit_nit(copy, link->lower);
	}
	consume_skb(copy);
}

/* The hook needs the bit by which our own frames pass it. */
#ifdef CONFIG_NETFILTER_SKIP_EGRESS

/* The lower device has yet to add a tag, to encrypt or to note the time. */
static bool rohc_needs_lower_device(struct sk_buff *skb)
{
	return skb_vlan_tag_present(skb) || xfrm_offload(skb) ||
	       skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP;
}

/*
 * Whether the packet may be for the peer. The far end restores the link header from that
 * of the frame, so the two must have the same addresses.
 */
static bool rohc_is_for_peer(struct rohc_stacked *stacked, const struct sk_buff *skb, bool *sure)
{
	const struct ethhdr *eth = skb_eth_hdr(skb);
	u8 station[ETH_ALEN] __aligned(2);

	*sure = true;
	if (!stacked->stacking->station)
		return true;
	if (eth->h_proto != skb->protocol || *eth->h_dest & 1 ||
	    memcmp(eth->h_source, skb->dev->dev_addr, ETH_ALEN))
		return false;
	*sure = stacked->stacking->station(&stacked->rd->link, station);
	return !*sure || !memcmp(eth->h_dest, station, ETH_ALEN);
}

/*
 * The filters of the lower qdisc can read no header from a frame, so ask them now. A
 * priority that names a class then takes their place. Returns false if they drop it.
 */
static bool rohc_classify_below(struct sk_buff *skb)
{
	struct Qdisc *qdisc = rcu_dereference_bh(netdev_get_tx_queue(skb->dev, 0)->qdisc);
	struct tcf_result result = {};
	struct tcf_block *block;
	struct tcf_chain *chain;

	if (!rohc_qdisc_has_classes(qdisc) || TC_H_MAJ(skb->priority) == qdisc->handle)
		return true;
	block = qdisc->ops->cl_ops->tcf_block(qdisc, 0, NULL);
	chain = block ? READ_ONCE(block->chain0.chain) : NULL;
	if (!chain)
		return true;

	switch (tcf_classify(skb, NULL, rcu_dereference_bh(chain->filter_chain), &result, false)) {
	case TC_ACT_UNSPEC:
		return true;
	case TC_ACT_SHOT:
	case TC_ACT_STOLEN:
	case TC_ACT_QUEUED:
	case TC_ACT_TRAP:
		return false;
	default:
		if (TC_H_MIN(result.classid))
			skb->priority = TC_H_MAKE(qdisc->handle, result.classid);
		return true;
	}
}

/*
 * Queues a packet on the rohc device. A GSO packet is split first, as a shaper below would
 * have done, so that other flows can get between its segments.
 */
static void rohc_transparent_queue(struct sk_buff *skb)
{
	struct sk_buff *segments = NULL, *next;

	if (skb_is_gso(skb))
		segments = skb_gso_segment(skb, netif_skb_features(skb) & ~NETIF_F_GSO_MASK);
	if (IS_ERR_OR_NULL(segments)) {
		dev_queue_xmit(skb);
		return;
	}
	consume_skb(skb);
	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		dev_queue_xmit(skb);
	}
}

static unsigned int rohc_transparent_hook(void *priv, struct sk_buff *skb,
					  const struct nf_hook_state *state)
{
	unsigned int offset = rohc_link_header_len(skb->dev);
	struct rohc_stacked *stacked = priv;
	struct rohc_dev *rd = stacked->rd;
	bool sure;

	/* The rohc device has no qdisc while it is down, nor just after its carrier returns. */
	if (qdisc_tx_is_noop(rd->dev) || !rohc_transparent_is_packet(skb) ||
	    rohc_needs_lower_device(skb) || !rohc_is_for_peer(stacked, skb, &sure))
		return NF_ACCEPT;
	if (rohc_link_bypass(&rd->link, skb->len - offset) || !sure)
		return NF_ACCEPT;
	if (!rohc_classify_below(skb))
		return NF_DROP;

	__skb_pull(skb, offset);
	skb->dev = rd->dev;
	rohc_transparent_queue(skb);
	return NF_STOLEN;
}

/* Starts or stops taking the lower device's packets. Call it under RTNL. */
int rohc_transparent_set(struct rohc_stacked *stacked, bool on, struct netlink_ext_ack *extack)
{
	struct net_device *lower = stacked->rd->link.lower;
	int err = 0;

	if (on == stacked->hooked)
		return 0;
	if (on) {
		stacked->hook = (struct nf_hook_ops){
			.hook		= rohc_transparent_hook,
			.dev		= lower,
			.priv		= stacked,
			.pf		= NFPROTO_NETDEV,
			.hooknum	= NF_NETDEV_EGRESS,
			.priority	= INT_MAX,
		};
		err = nf_register_net_hook(dev_net(lower), &stacked->hook);
	} else {
		nf_unregister_net_hook(dev_net(lower), &stacked->hook);
	}
	if (!err)
		WRITE_ONCE(stacked->hooked, on);
	return err;
}

#else

int rohc_transparent_set(struct rohc_stacked *stacked, bool on, struct netlink_ext_ack *extack)
{
	if (!on)
		return 0;
	NL_SET_ERR_MSG(extack,
		       "transparent needs a kernel with CONFIG_NETFILTER_EGRESS and CONFIG_NET_CLS_ACT");
	return -EOPNOTSUPP;
}

#endif
