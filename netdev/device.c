// SPDX-License-Identifier: GPL-2.0
/*
 * The net_device. It offers no segmentation and no scatter-gather, so the core
 * hands it whole, linear packets. It has one queue, whose lock keeps the frames
 * in the order in which they were compressed.
 */
#include <linux/if_arp.h>

#include "compat.h"
#include "device.h"
#include "multipoint/multipoint.h"

#define ROHC_QUEUE_LEN	100

/*
 * Takes the sending lock from outside the transmit path, with bottom halves off. The
 * result is for rohc_dev_unlock().
 *
 * A routing loop brings what is sent back to the qdisc, which would spin on the queue's
 * lock. The queue is therefore frozen instead, and the packet waits. Without a qdisc the
 * core ignores that, but it then drops a packet from the CPU that holds the lock.
 */
bool rohc_dev_lock(struct net_device *dev)
	__acquires(&dev->tx_global_lock)
{
	bool freeze = rohc_dev_has_queue(dev);

	if (freeze) {
		netif_tx_lock(dev);
		__acquire(&dev->tx_global_lock);
	} else {
		__netif_tx_lock(netdev_get_tx_queue(dev, 0), smp_processor_id());
	}
	return freeze;
}

void rohc_dev_unlock(struct net_device *dev, bool frozen)
	__releases(&dev->tx_global_lock)
{
	if (frozen) {
		__release(&dev->tx_global_lock);
		netif_tx_unlock(dev);
	} else {
		__netif_tx_unlock(netdev_get_tx_queue(dev, 0));
	}
}

/* Sends feedback that goes alone, in order with the device's other frames. */
void rohc_dev_flush(struct rohc_link *link)
{
	struct net_device *dev = rohc_dev_of(link)->dev;
	bool frozen;

	local_bh_disable();
	frozen = rohc_dev_lock(dev);
	if (netif_running(dev))
		rohc_link_flush(link);
	rohc_dev_unlock(dev, frozen);
	local_bh_enable();
}

static netdev_tx_t rohc_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct rohc_dev *rd = netdev_priv(dev);

	if (rd->link.carrier->busy && rd->link.carrier->busy(&rd->link))
		return NETDEV_TX_BUSY;
	if (rd->link.carrier->xmit)
		rd->link.carrier->xmit(&rd->link, skb);
	else
		rohc_link_send(&rd->link, skb);
	return NETDEV_TX_OK;
}

/* Takes a frame. Returns whether *@skb is now a packet for the device's stack. */
bool rohc_dev_receive(struct rohc_link *link, struct sk_buff **skb, enum hc_frame frame,
		      const struct hc_endpoints *ends)
{
	struct rohc_dev *rd = rohc_dev_of(link);

	if (unlikely(!netif_running(rd->dev))) {
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_LINK_DOWN);
		kfree_skb(*skb);
		return false;
	}
	*skb = rohc_link_receive_from(link, *skb, frame, ends);
	if (!*skb)
		return false;
	skb_scrub_packet(*skb, (*skb)->dev &&
			 !net_eq(dev_net((*skb)->dev), dev_net(rd->dev)));
	(*skb)->dev = rd->dev;
	return true;
}

static int rohc_open(struct net_device *dev)
{
	netif_start_queue(dev);
	return 0;
}

static int rohc_dev_leave(struct rohc_link *link, void *dev)
{
	bool frozen;

	local_bh_disable();
	frozen = rohc_dev_lock(dev);
	rohc_link_leave(link);
	rohc_dev_unlock(dev, frozen);
	local_bh_enable();
	return 0;
}

static int rohc_stop(struct net_device *dev)
{
	struct rohc_dev *rd = netdev_priv(dev);
	long serial = 0;

	rohc_multipoint_each(&rd->link, &serial, rohc_dev_leave, dev);
	netif_tx_disable(dev);
	rohc_link_error(&rd->link, ROHC_DROP_NONE);
	return 0;
}

static void rohc_uninit(struct net_device *dev)
{
	struct rohc_dev *rd = netdev_priv(dev);

	rohc_link_unregister(&rd->link);
	rd->link.carrier->detach(&rd->link);
}

/* When registration fails, the core may have called this before we do. */
static void rohc_free(struct net_device *dev)
{
	struct rohc_dev *rd = netdev_priv(dev);

	rohc_multipoint_destroy(&rd->link);
	rohc_link_destroy(&rd->link);
	if (rd->link.priv && rd->link.carrier->release)
		rd->link.carrier->release(&rd->link);
	rd->link.priv = NULL;
}

static int rohc_init(struct net_device *dev)
{
	netdev_lockdep_set_classes(dev);
	return 0;
}

static u64 rohc_drops(const struct rohc_stats *stats)
{
	unsigned int why;
	u64 sum = 0;

	for (why = 0; why < HC_DROP_COUNT; why++)
		sum += stats->drops[why];
	return sum;
}

/* Packets and bytes are those of IP. A frame that could not be used is an error. */
static void rohc_get_stats64(struct net_device *dev, struct rtnl_link_stats64 *out)
{
	struct rohc_dev *rd = netdev_priv(dev);
	const struct rohc_stats *tx = &rd->link.stats[HC_COMPRESSOR];
	const struct rohc_stats *rx = &rd->link.stats[HC_DECOMPRESSOR];

	rohc_multipoint_collect(&rd->link);
	spin_lock_bh(&rd->link.lock);
	out->tx_packets = tx->packets;
	out->tx_bytes = tx->ip_bytes;
	out->tx_dropped = rohc_drops(tx);
	out->rx_packets = rx->packets;
	out->rx_bytes = rx->ip_bytes;
	out->rx_dropped = rx->drops[ROHC_DROP_NO_MEMORY] +
			  rx->drops[ROHC_DROP_LINK_DOWN];
	out->rx_otherhost_dropped = rx->drops[ROHC_DROP_FOREIGN];
	out->rx_errors = rohc_drops(rx) - out->rx_dropped - out->rx_otherhost_dropped;
	out->rx_crc_errors = rx->drops[ROHC_DROP_CRC];
	out->rx_frame_errors = rx->drops[ROHC_DROP_MALFORMED] +
			       rx->drops[ROHC_DROP_LINK_ERROR];
	out->rx_length_errors = rx->drops[ROHC_DROP_TOO_BIG];
	spin_unlock_bh(&rd->link.lock);
}

static int rohc_get_iflink(const struct net_device *dev)
{
	const struct rohc_dev *rd = netdev_priv(dev);
	const struct net_device *lower = READ_ONCE(rd->link.lower);

	return READ_ONCE((lower ?: dev)->ifindex);
}

/*
 * An MTU that needs segments is accepted even while `reorder` forbids them. It is
 * lowered, so that the stack fragments the packets that would otherwise be dropped.
 */
static unsigned int rohc_dev_usable_mtu(const struct rohc_dev *rd, unsigned int mtu)
{
	return min(mtu, hc_config_segments(&rd->link.cfg) ? rd->dev->max_mtu : rd->whole_mtu);
}

static int rohc_change_mtu(struct net_device *dev, int mtu)
{
	WRITE_ONCE(dev->mtu, rohc_dev_usable_mtu(netdev_priv(dev), mtu));
	return 0;
}

static const struct net_device_ops rohc_netdev_ops = {
	.ndo_init		= rohc_init,
	.ndo_uninit		= rohc_uninit,
	.ndo_open		= rohc_open,
	.ndo_stop		= rohc_stop,
	.ndo_start_xmit		= rohc_xmit,
	.ndo_change_mtu		= rohc_change_mtu,
	.ndo_get_stats64	= rohc_get_stats64,
	.ndo_get_iflink		= rohc_get_iflink,
};

void rohc_dev_setup(struct net_device *dev)
{
	static const struct device_type type = { .name = "rohc" };
	struct rohc_dev *rd = netdev_priv(dev);

	rd->dev = dev;
	SET_NETDEV_DEVTYPE(dev, &type);
	dev->netdev_ops = &rohc_netdev_ops;
	dev->ethtool_ops = &rohc_ethtool_ops;
	dev->needs_free_netdev = true;
	dev->priv_destructor = rohc_free;
	dev->type = ARPHRD_NONE;
	dev->flags = IFF_POINTOPOINT | IFF_NOARP | IFF_MULTICAST;
	/*
	 * Checksum offload is off by default, so that taps see what is sent. It can be
	 * turned on because UDP_SEGMENT needs it before Linux 6.11.
	 */
	dev->hw_features |= NETIF_F_HW_CSUM;
	/*
	 * TCP makes GSO packets for any device. Each leaves the qdisc as one, and on a slow
	 * link it would keep a call waiting for as long as all its segments take.
	 */
	dev->gso_max_segs = 1;
	dev->tx_queue_len = ROHC_QUEUE_LEN;
	dev->min_mtu = ETH_MIN_MTU;
	dev->max_mtu = ETH_MAX_MTU;
}

/* Sets the limits, and returns the longest packet that needs no segments. */
static unsigned int rohc_dev_set_limits(struct rohc_dev *rd)
{
	struct rohc_link *link = &rd->link;
	int segment_overhead = link->codec->ops->framing->segment_overhead;
	int overhead = link->codec->ops->overhead, whole, segmented = 0;

	whole = clamp_t(int, link->frame_limit - overhead, ETH_MIN_MTU, ETH_MAX_MTU);
	if (segment_overhead)
		segmented = link->cfg.tx.mrru - segment_overhead - overhead;

	rd->dev->max_mtu = max(whole, segmented);
	rd->dev->needed_headroom = link->headroom + overhead;
	/* The far end may leave less for its overhead than we do. */
	WRITE_ONCE(link->packet_limit,
		   max_t(unsigned int, rd->dev->max_mtu + overhead + 1, ETH_DATA_LEN));
	rohc_multipoint_fit(link);
	return whole;
}

/*
 * Call this when the frame limit or the settings have changed. The default MTU follows
 * them; one that the operator chose stays unless it has become too large.
 */
void rohc_dev_fit_mtu(struct rohc_dev *rd)
{
	bool follows = rd->dev->mtu == rd->whole_mtu;

	rd->whole_mtu = rohc_dev_set_limits(rd);
	dev_set_mtu(rd->dev, follows ? rd->whole_mtu : rohc_dev_usable_mtu(rd, rd->dev->mtu));
}

/* The caller has set the link's carrier, frame limit and headroom. */
static int rohc_dev_register(struct net_device *dev, const struct hc_config *cfg,
			     bool keep_mtu, struct netlink_ext_ack *extack)
{
	struct rohc_dev *rd = netdev_priv(dev);
	int err;

	err = rohc_link_init(&rd->link, cfg);
	if (err)
		goto free;

	rd->whole_mtu = rohc_dev_set_limits(rd);
	if (!keep_mtu)
		dev->mtu = rd->whole_mtu;
	if (dev->mtu < dev->min_mtu || dev->mtu > dev->max_mtu) {
		NL_SET_ERR_MSG_MOD(extack, "mtu must be at least 68, and leave room in the lower link's MTU or in mrru");
		err = -EINVAL;
		goto free;
	}
	dev->mtu = rohc_dev_usable_mtu(rd, dev->mtu);

	err = rohc_multipoint_init(&rd->link) ?: register_netdevice(dev);
	if (err)
		goto free;
	rohc_link_register(&rd->link, dev);
	return 0;

free:
	rohc_free(dev);
	return err;
}

/* Gives a device that rtnetlink has allocated its carrier, and registers it. */
int rohc_dev_newlink(struct net_device *dev, const struct rohc_request *req, bool keep_mtu)
{
	const struct rohc_carrier_ops *carrier = rohc_carrier_for_request(req);
	struct rohc_dev *rd = netdev_priv(dev);
	int err;

	if (!carrier)
		return -EINVAL;
	rd->link.carrier = carrier;
	err = rohc_carrier_settle(carrier, req->cfg, NULL, req->extack) ?:
	      carrier->attach(&rd->link, req) ?:
	      rohc_dev_register(dev, req->cfg, keep_mtu, req->extack);
	if (err)
		return err;

	err = carrier->start(&rd->link, req->extack);
	if (err)
		unregister_netdevice(dev);
	return err;
}

/*
 * For a carrier that does not come from `ip link add`. It sets the link's carrier,
 * priv and frame limit, and the MTU if it wants one, and then calls rohc_dev_add().
 */
struct rohc_dev *rohc_dev_alloc(struct net *net, const char *name)
{
	struct net_device *dev;

	dev = alloc_netdev(sizeof(struct rohc_dev), name,
			   strchr(name, '%') ? NET_NAME_ENUM : NET_NAME_USER, rohc_dev_setup);
	if (!dev)
		return NULL;
	dev_net_set(dev, net);
	dev->rtnl_link_ops = &rohc_rtnl_ops;
	return netdev_priv(dev);
}

/* Registers the device under RTNL. If that fails, it frees it and the link's priv. */
int rohc_dev_add(struct rohc_dev *rd, const struct hc_config *cfg)
{
	int err = rohc_dev_register(rd->dev, cfg, rd->dev->mtu, NULL);

	if (err)
		free_netdev(rd->dev);
	return err;
}
