/* SPDX-License-Identifier: GPL-2.0 */
/* The rohc device: a link whose IP side is a net_device of its own. */
#ifndef _ROHC_DEVICE_H
#define _ROHC_DEVICE_H

#include <net/rtnetlink.h>
#include <net/sch_generic.h>

#include "link.h"

/**
 * struct rohc_dev - the private data of a rohc device
 * @dev: the device
 * @whole_mtu: the longest packet that needs no segments
 * @link: its codec, settings, counters and carrier
 */
struct rohc_dev {
	struct net_device *dev;
	unsigned int whole_mtu;
	struct rohc_link link;
};

/* @link must be the one inside a rohc device, or that of one of its neighbours. */
static inline struct rohc_dev *rohc_dev_of(struct rohc_link *link)
{
	return container_of(link->parent ?: link, struct rohc_dev, link);
}

/* Whether a qdisc holds the packets back while the device's queue is stopped. */
static inline bool rohc_dev_has_queue(const struct net_device *dev)
{
	const struct Qdisc *qdisc = rcu_dereference_bh(netdev_get_tx_queue(dev, 0)->qdisc);

	return qdisc->enqueue && !(qdisc->flags & TCQ_F_BUILTIN);
}

/* device.c */
void rohc_dev_setup(struct net_device *dev);
int rohc_dev_newlink(struct net_device *dev, const struct rohc_request *req, bool keep_mtu);
struct rohc_dev *rohc_dev_alloc(struct net *net, const char *name);
int rohc_dev_add(struct rohc_dev *rd, const struct hc_config *cfg);
bool rohc_dev_lock(struct net_device *dev);
void rohc_dev_unlock(struct net_device *dev, bool frozen);
void rohc_dev_flush(struct rohc_link *link);
void rohc_dev_fit_mtu(struct rohc_dev *rd);
bool rohc_dev_receive(struct rohc_link *link, struct sk_buff **skb, enum hc_frame frame,
		      const struct hc_endpoints *ends);

/* For a carrier whose frames have no addresses. */
static inline bool rohc_dev_prepare_rx(struct rohc_dev *rd, struct sk_buff **skb,
				       enum hc_frame frame)
{
	return rohc_dev_receive(&rd->link, skb, frame, NULL);
}

/* rtnl.c */
extern struct rtnl_link_ops rohc_rtnl_ops;

/* ethtool.c */
extern const struct ethtool_ops rohc_ethtool_ops;

#endif /* _ROHC_DEVICE_H */
