// SPDX-License-Identifier: GPL-2.0
/* A rohc device stacked on another: Ethernet, or one that takes only IP. */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/inetdevice.h>

#include "device.h"

/* Two full frames keep a serial line busy; a NIC frees its frames in batches. */
#define ROHC_BACKLOG_IP		4096
#define ROHC_BACKLOG_ETHERNET	32768

static bool rohc_on_ethernet(const struct rohc_dev *rd)
{
	return rd->link.carrier == ROHC_CARRIER_ETHERNET;
}

static bool rohc_lower_send(struct rohc_dev *rd, struct sk_buff *skb,
			    enum hc_frame frame)
{
	enum rohc_scheme scheme = READ_ONCE(rd->link.cfg.scheme);
	struct net_device *lower = rd->link.lower;
	int status;

	if (frame != HC_FRAME_IP)
		scheme = hc_frame_scheme(frame);
	rohc_frame_wrap(skb, scheme, frame, rohc_on_ethernet(rd));

	skb_scrub_packet(skb, !net_eq(dev_net(rd->dev), dev_net(lower)));
	skb_clear_tstamp(skb);
	skb_reset_network_header(skb);
	skb_reset_transport_header(skb);
	skb->dev = lower;
	skb->ip_summed = CHECKSUM_NONE;
	skb->encapsulation = 0;
	skb->protocol = rohc_on_ethernet(rd) ? rohc_ethertype(scheme) : htons(ETH_P_IP);
	if (rohc_on_ethernet(rd))
		dev_hard_header(skb, lower, ntohs(skb->protocol), rd->link.cfg.peer,
				NULL, skb->len);

	/* One flow of one priority, so that no qdisc below reorders the frames. */
	rohc_backlog_charge(&rd->backlog, skb);
	skb_set_hash(skb, rd->dev->ifindex, PKT_HASH_TYPE_L4);
	skb->priority = 0;
	skb->mark = 0;
	skb->ooo_okay = 0;

	status = dev_queue_xmit(skb);
	rohc_backlog_check(&rd->backlog);
	return !net_xmit_eval(status);
}

/*
 * VJ and GHC send some packets as they are, which look like the lower device's
 * own. They are ours if it could do nothing with them.
 */
static bool rohc_claims_plain_ip(const struct sk_buff *skb, enum rohc_scheme scheme)
{
	struct in_device *in_dev = __in_dev_get_rcu(skb->dev);
	u8 buf;
	const u8 *first = skb_header_pointer(skb, 0, 1, &buf);

	if (scheme == ROHC_SCHEME_ROHC)
		return false;
	if (*first >> 4 == 6)
		return scheme == ROHC_SCHEME_VJ;
	return !in_dev || !rcu_access_pointer(in_dev->ifa_list);
}

static bool rohc_lower_claims(struct rohc_dev *rd, const struct sk_buff *skb,
			      enum rohc_scheme scheme)
{
	const u8 *peer = rd->link.cfg.peer;
	enum rohc_scheme other;

	if (!rohc_on_ethernet(rd))
		return skb->protocol == htons(ETH_P_IP) &&
		       (!rohc_frame_is_ip(skb) || rohc_claims_plain_ip(skb, scheme));

	if (skb->pkt_type == PACKET_OTHERHOST || skb->pkt_type == PACKET_LOOPBACK ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)) ||
	    (!(*peer & 1) && memcmp(eth_hdr(skb)->h_source, peer, ETH_ALEN)))
		return false;
	if (skb->protocol == rohc_ethertype(scheme))
		return true;
	for (other = ROHC_SCHEME_ROHC; other <= ROHC_SCHEME_GHC; other++)
		if (skb->protocol == rohc_ethertype(other))
			rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_SCHEME);
	return false;
}

static rx_handler_result_t rohc_lower_receive(struct sk_buff **pskb)
{
	struct rohc_dev *rd = rcu_dereference((*pskb)->dev->rx_handler_data);
	enum rohc_scheme scheme = READ_ONCE(rd->link.cfg.scheme);
	struct sk_buff *skb = *pskb;
	enum hc_frame frame;

	if (!rohc_lower_claims(rd, skb, scheme))
		return RX_HANDLER_PASS;

	skb = skb_share_check(skb, HC_GFP_PACKET);
	if (!skb || skb_linearize(skb) || !rohc_frame_unwrap(skb, scheme, &frame)) {
		rohc_link_error(&rd->link, ROHC_DROP_NO_MEMORY);
		kfree_skb(skb);
		return RX_HANDLER_CONSUMED;
	}
	__vlan_hwaccel_clear_tag(skb);
	if (!rohc_dev_prepare_rx(rd, &skb, frame))
		return RX_HANDLER_CONSUMED;
	*pskb = skb;
	return RX_HANDLER_ANOTHER;
}

static bool rohc_is_lower(const struct net_device *dev)
{
	return rcu_access_pointer(dev->rx_handler) == rohc_lower_receive;
}

static void rohc_lower_detach(struct rohc_dev *rd)
{
	struct net_device *lower = rd->link.lower;

	if (netdev_has_upper_dev(lower, rd->dev))
		netdev_upper_dev_unlink(lower, rd->dev);
	if (rohc_is_lower(lower) && rtnl_dereference(lower->rx_handler_data) == rd)
		netdev_rx_handler_unregister(lower);
}

static const struct rohc_lower_ops rohc_lower_ops = {
	.send	= rohc_lower_send,
	.detach	= rohc_lower_detach,
};

static void rohc_lower_measure(struct rohc_dev *rd)
{
	const struct net_device *lower = rd->link.lower;
	bool ethernet = rohc_on_ethernet(rd);

	/* A long frame may get an octet of padding, except on Ethernet. */
	WRITE_ONCE(rd->link.frame_limit, max(lower->mtu, 2U) - !ethernet);
	WRITE_ONCE(rd->link.headroom, LL_RESERVED_SPACE(lower) +
		   (ethernet ? ETH_ZLEN - ETH_HLEN : 2));
}

static void rohc_lower_follow_state(struct rohc_dev *rd)
{
	const struct net_device *lower = rd->link.lower;

	if (lower->flags & IFF_UP && netif_carrier_ok(lower)) {
		netif_carrier_on(rd->dev);
	} else {
		netif_carrier_off(rd->dev);
		rohc_link_error(&rd->link, ROHC_DROP_NONE);
	}
}

static const char *rohc_lower_objection(const struct net_device *lower)
{
	if (lower->rtnl_link_ops == &rohc_rtnl_ops)
		return "link is a rohc device, whose headers are compressed already";
	if (rohc_is_lower(lower))
		return "link has a rohc device already";
	if (rcu_access_pointer(lower->rx_handler))
		return "link is in use by a bridge, a bond or the like";

	switch (lower->type) {
	case ARPHRD_ETHER:
	case ARPHRD_PPP:
	case ARPHRD_SLIP:
	case ARPHRD_SLIP6:
	case ARPHRD_NONE:
	case ARPHRD_RAWIP:
		return NULL;
	case ARPHRD_CSLIP:
	case ARPHRD_CSLIP6:
	case ARPHRD_SLIP + ARPHRD_ADAPT:
		return "link runs CSLIP, which would take our frames for its own; use slattach -p slip";
	default:
		return "link must be an Ethernet, PPP, SLIP or TUN device";
	}
}

int rohc_lower_newlink(struct net_device *dev, struct net_device *lower,
		       const struct hc_config *cfg, bool keep_mtu,
		       struct netlink_ext_ack *extack)
{
	const char *objection = rohc_lower_objection(lower);
	bool ethernet = lower->type == ARPHRD_ETHER;
	struct rohc_dev *rd = netdev_priv(dev);
	int err;

	if (objection) {
		if (extack)
			extack->_msg = objection;
		return rcu_access_pointer(lower->rx_handler) ? -EBUSY : -EINVAL;
	}

	err = rohc_backlog_init(&rd->backlog, dev,
				ethernet ? ROHC_BACKLOG_ETHERNET : ROHC_BACKLOG_IP);
	if (err)
		return err;

	/* Our device is asked for its lower one until it is freed. */
	dev_hold(lower);
	rd->link.lower = lower;
	rd->lower_ops = &rohc_lower_ops;
	rd->link.carrier = ethernet ? ROHC_CARRIER_ETHERNET : ROHC_CARRIER_IP;
	rohc_lower_measure(rd);
	err = rohc_dev_register(dev, cfg, keep_mtu, extack);
	if (err)
		return err;

	err = netdev_upper_dev_link(lower, dev, extack) ?:
	      netdev_rx_handler_register(lower, rohc_lower_receive, rd);
	if (err) {
		unregister_netdevice(dev);
		return err;
	}
	rohc_lower_follow_state(rd);
	linkwatch_fire_event(dev);
	return 0;
}

static int rohc_lower_event(struct notifier_block *block, unsigned long event,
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
		rohc_lower_follow_state(rd);
		break;
	case NETDEV_CHANGEMTU:
		rohc_lower_measure(rd);
		rohc_dev_fit_mtu(rd);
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
			rohc_lower_detach(rd);
		break;
	}
	return NOTIFY_DONE;
}

struct notifier_block rohc_lower_notifier = {
	.notifier_call = rohc_lower_event,
};
