// SPDX-License-Identifier: GPL-2.0
/*
 * A rohc device stacked on another device. It takes frames with an rx_handler, and
 * follows the lower device's state, MTU and life. The carrier decides what a frame
 * looks like there.
 */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/netfilter_netdev.h>

#include "../compat.h"
#include "../multipoint/multipoint.h"
#include "lower.h"

void *rohc_stacked_state(const struct rohc_link *link)
{
	return ((struct rohc_stacked *)link->priv)->state;
}

/* Makes a frame the lower device's. The carrier may then add a link-layer header. */
void rohc_stacked_prepare(struct rohc_link *link, struct sk_buff *skb, __be16 protocol)
{
	const struct rohc_stacked *stacked = link->priv;

	skb_scrub_packet(skb, !net_eq(dev_net(stacked->rd->dev), dev_net(link->lower)));
	skb_clear_tstamp(skb);
	skb_reset_network_header(skb);
	skb_reset_transport_header(skb);
	skb->dev = link->lower;
	skb->ip_summed = CHECKSUM_NONE;
	skb->encapsulation = 0;
	skb->protocol = protocol;
}

/* Sends a prepared frame. Returns false if the lower device dropped it. */
bool rohc_stacked_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	struct rohc_stacked *stacked = link->priv;
	int status;

	if (READ_ONCE(stacked->hooked)) {
		/* The lower device's egress rules, and our own hook, have had the packet. */
		nf_skip_egress(skb, true);
		stacked->sent_packet |= rohc_transparent_is_packet(skb);
	}
	rohc_order_frame(stacked, skb);
	status = rohc_backlog_xmit(&stacked->backlog, skb);
	return !net_xmit_eval(status);
}

bool rohc_stacked_busy(struct rohc_link *link)
{
	struct rohc_stacked *stacked = link->priv;

	return rohc_backlog_would_pass(&stacked->backlog);
}

/* On Ethernet, the frame's addresses may name its neighbour, and 6LoWPAN may need them. */
static noinline bool rohc_stacked_restore_from(struct rohc_link *link, struct sk_buff **pskb,
					       enum hc_frame frame)
{
	struct hc_endpoints ends;

	rohc_ether_endpoints(&ends, eth_hdr(*pskb)->h_source, eth_hdr(*pskb)->h_dest);
	if (link->multipoint)
		return rohc_multipoint_receive(rohc_dev_of(link), pskb, frame, &ends);
	return rohc_dev_receive(link, pskb, frame, &ends);
}

static bool rohc_stacked_restore(struct rohc_link *link, struct sk_buff **pskb, enum hc_frame frame)
{
	if (link->lower->type == ARPHRD_ETHER && (link->multipoint || frame == HC_FRAME_LOWPAN))
		return rohc_stacked_restore_from(link, pskb, frame);
	return rohc_dev_receive(link, pskb, frame, NULL);
}

/* Decompresses a frame that the carrier has found to be ours, for the rx_handler. */
rx_handler_result_t rohc_stacked_deliver(struct rohc_link *link, struct sk_buff **pskb,
					 const struct hc_framing *framing)
{
	struct sk_buff *skb = skb_share_check(*pskb, HC_GFP_PACKET);
	bool transparent = READ_ONCE(link->cfg.transparent);
	u8 sender[ETH_ALEN];
	enum hc_frame frame;

	if (!skb || skb_linearize(skb) || !rohc_frame_unwrap(skb, framing, &frame)) {
		rohc_link_error(link, ROHC_DROP_NO_MEMORY);
		kfree_skb(skb);
		return RX_HANDLER_CONSUMED;
	}
	__vlan_hwaccel_clear_tag(skb);
	if (transparent && skb->dev->type == ARPHRD_ETHER)
		memcpy(sender, eth_hdr(skb)->h_source, ETH_ALEN);
	if (!rohc_stacked_restore(link, &skb, frame))
		return RX_HANDLER_CONSUMED;
	*pskb = skb;
	return transparent ? rohc_transparent_deliver(link, skb, sender) : RX_HANDLER_ANOTHER;
}

static rx_handler_result_t rohc_stacked_receive(struct sk_buff **pskb)
{
	struct rohc_dev *rd = rcu_dereference((*pskb)->dev->rx_handler_data);
	const struct rohc_stacked *stacked = rd->link.priv;

	return stacked->stacking->receive(&rd->link, pskb);
}

static bool rohc_is_lower(const struct net_device *dev)
{
	return rcu_access_pointer(dev->rx_handler) == rohc_stacked_receive;
}

static void rohc_stacked_measure(struct rohc_link *link)
{
	const struct rohc_stacked *stacked = link->priv;
	const struct rohc_stacking *stacking = stacked->stacking;
	unsigned int mtu = max(link->lower->mtu, stacking->overhead + 1);

	WRITE_ONCE(link->frame_limit, stacking->frame_limit ?: mtu - stacking->overhead);
	WRITE_ONCE(link->headroom, LL_RESERVED_SPACE(link->lower) + stacking->headroom);
}

/* The TUN driver tells of its flags only in the attributes that it gives to rtnetlink. */
static bool rohc_is_tun_without_info(const struct net_device *dev)
{
	const struct rtnl_link_ops *ops = dev->rtnl_link_ops;
	const struct nlattr *info = NULL;
	struct sk_buff *msg;
	bool without;

	if (dev->type != ARPHRD_NONE || !ops || strcmp(ops->kind, "tun"))
		return false;
	msg = alloc_skb(ops->get_size(dev), GFP_KERNEL | __GFP_NOFAIL);
	if (!ops->fill_info(msg, dev))
		info = nla_find((struct nlattr *)msg->data, msg->len, IFLA_TUN_PI);
	without = info && !nla_get_u8(info);
	consume_skb(msg);
	return without;
}

static void rohc_stacked_follow_state(struct rohc_dev *rd)
{
	const struct net_device *lower = rd->link.lower;
	struct rohc_stacked *stacked = rd->link.priv;

	/* Each program that opens a persistent TUN sets its flags anew. */
	WRITE_ONCE(stacked->needs_version, rohc_is_tun_without_info(lower));
	if (lower->flags & IFF_UP && netif_carrier_ok(lower)) {
		netif_carrier_on(rd->dev);
	} else {
		netif_carrier_off(rd->dev);
		rohc_link_error(&rd->link, ROHC_DROP_NONE);
	}
}

static int rohc_stacked_check(const struct net_device *lower, struct netlink_ext_ack *extack)
{
	bool busy = rcu_access_pointer(lower->rx_handler);

	if (lower->rtnl_link_ops == &rohc_rtnl_ops)
		NL_SET_ERR_MSG(extack,
			       "link is a rohc device, whose headers are compressed already");
	else if (rohc_is_lower(lower))
		NL_SET_ERR_MSG(extack, "link has a rohc device already");
	else if (busy)
		NL_SET_ERR_MSG(extack, "link is in use by a bridge, a bond or the like");
	else
		return 0;
	return busy ? -EBUSY : -EINVAL;
}

int rohc_stacked_attach(struct rohc_link *link, const struct rohc_request *req,
			const struct rohc_stacking *stacking)
{
	int err = rohc_stacked_check(req->lower, req->extack);
	struct rohc_stacked *stacked;

	if (err)
		return err;
	stacked = kzalloc(sizeof(*stacked) + stacking->state_size, GFP_KERNEL);
	if (!stacked)
		return -ENOMEM;
	stacked->rd = rohc_dev_of(link);
	stacked->stacking = stacking;
	err = rohc_backlog_init(&stacked->backlog, stacked->rd->dev, stacking->backlog);
	if (err) {
		kfree(stacked);
		return err;
	}
	stacked->backlog.lower = req->lower;
	/* Router solicitations of its own would be traffic that the link did not have. */
	if (req->cfg->transparent)
		rohc_dev_forgo_addrconf(stacked->rd->dev);

	/* The core may ask our device for its lower one until ours is freed. */
	dev_hold(req->lower);
	link->lower = req->lower;
	link->priv = stacked;
	rohc_stacked_measure(link);
	return 0;
}

static void rohc_stacked_leave_group(struct rohc_stacked *stacked)
{
	if (!is_zero_ether_addr(stacked->group))
		dev_mc_del(stacked->rd->link.lower, stacked->group);
	eth_zero_addr(stacked->group);
}

/* A NIC passes on the frames of a multicast address only if it has been told to. */
static int rohc_stacked_join_group(struct rohc_stacked *stacked, const u8 *peer)
{
	struct net_device *lower = stacked->rd->link.lower;
	u8 group[ETH_ALEN] __aligned(2);
	bool wanted;
	int err;

	memcpy(group, peer, ETH_ALEN);
	wanted = lower->type == ARPHRD_ETHER && is_multicast_ether_addr(group) &&
		 !is_broadcast_ether_addr(group);
	err = wanted ? dev_mc_add(lower, group) : 0;
	if (err)
		return err;
	rohc_stacked_leave_group(stacked);
	if (wanted)
		ether_addr_copy(stacked->group, group);
	return 0;
}

int rohc_stacked_configure(struct rohc_link *link, const struct hc_config *cfg,
			   struct netlink_ext_ack *extack)
{
	return rohc_stacked_join_group(link->priv, cfg->peer) ?:
	       rohc_transparent_set(link->priv, cfg->transparent, extack);
}

int rohc_stacked_start(struct rohc_link *link, struct netlink_ext_ack *extack)
{
	struct rohc_dev *rd = rohc_dev_of(link);
	int err;

	err = netdev_upper_dev_link(link->lower, rd->dev, extack) ?:
	      netdev_rx_handler_register(link->lower, rohc_stacked_receive, rd) ?:
	      rohc_stacked_configure(link, &link->cfg, extack);
	if (err)
		return err;
	rohc_stacked_follow_state(rd);
	linkwatch_fire_event(rd->dev);
	return 0;
}

void rohc_stacked_detach(struct rohc_link *link)
{
	struct rohc_dev *rd = rohc_dev_of(link);
	struct net_device *lower = link->lower;

	rohc_transparent_set(link->priv, false, NULL);
	rohc_stacked_leave_group(link->priv);
	if (netdev_has_upper_dev(lower, rd->dev))
		netdev_upper_dev_unlink(lower, rd->dev);
	if (rohc_is_lower(lower) && rtnl_dereference(lower->rx_handler_data) == rd)
		netdev_rx_handler_unregister(lower);
}

void rohc_stacked_release(struct rohc_link *link)
{
	struct rohc_stacked *stacked = link->priv;

	rohc_order_destroy(stacked);
	rohc_backlog_destroy(&stacked->backlog);
	kfree(stacked);
	dev_put(link->lower);
	link->lower = NULL;
}

static int rohc_stacked_event(struct notifier_block *block, unsigned long event,
			      void *info)
{
	struct net_device *lower = netdev_notifier_info_to_dev(info);
	struct rohc_dev *rd;

	if (!rohc_is_lower(lower))
		return NOTIFY_DONE;
	rd = rtnl_dereference(lower->rx_handler_data);

	switch (event) {
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
		rohc_stacked_follow_state(rd);
		break;
	case NETDEV_CHANGEMTU:
		rohc_stacked_measure(&rd->link);
		rohc_dev_fit_mtu(rd);
		break;
	case NETDEV_CHANGEADDR:
		/* A multipoint device shares the lower one's address. */
		if (!rd->dev->addr_len)
			break;
		dev_addr_set(rd->dev, lower->dev_addr);
		call_netdevice_notifiers(NETDEV_CHANGEADDR, rd->dev);
		break;
	case NETDEV_PRE_TYPE_CHANGE:
		return NOTIFY_BAD;
	case NETDEV_UNREGISTER:
		/* The same event tells of a move to another namespace. */
		if (lower->reg_state != NETREG_UNREGISTERING)
			break;
		/* Both may be going in one batch, the lower one first. */
		if (rd->dev->reg_state == NETREG_REGISTERED)
			unregister_netdevice(rd->dev);
		else
			rd->link.carrier->detach(&rd->link);
		break;
	}
	return NOTIFY_DONE;
}

struct notifier_block rohc_stacked_notifier = {
	.notifier_call = rohc_stacked_event,
};
