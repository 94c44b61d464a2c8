/* SPDX-License-Identifier: GPL-2.0 */
/* The rohc device: a link whose IP side is a net_device of its own. */
#ifndef _ROHC_DEVICE_H
#define _ROHC_DEVICE_H

#include <net/rtnetlink.h>

#include "link.h"

struct rohc_dev;

/**
 * struct rohc_lower_ops - what carries a device's frames
 * @send: takes a frame, under the device's transmit lock; returns false if it
 *	had to drop it. It stops the device's queue while it is busy, so that
 *	packets wait above the compressor.
 * @detach: the device is going away; called under RTNL. After it returns and an
 *	RCU grace period, nothing may be received.
 */
struct rohc_lower_ops {
	bool (*send)(struct rohc_dev *rd, struct sk_buff *skb, enum hc_frame frame);
	void (*detach)(struct rohc_dev *rd);
};

/* How many of our frames wait in a lower device; see backlog.c. */
struct rohc_backlog {
	struct socket *socket;
	struct wait_queue_entry wait;
	struct net_device *dev;
};

struct rohc_dev {
	struct net_device *dev;
	const struct rohc_lower_ops *lower_ops;
	void *lower_priv;
	unsigned int whole_mtu;		/* the largest that needs no segments */
	struct rohc_backlog backlog;
	struct rohc_link link;
};

/* device.c */
void rohc_dev_setup(struct net_device *dev);
int rohc_dev_register(struct net_device *dev, const struct hc_config *cfg,
		      bool keep_mtu, struct netlink_ext_ack *extack);
struct rohc_dev *rohc_dev_create(struct net *net, const char *name,
				 const struct rohc_lower_ops *ops, void *priv,
				 unsigned int frame_limit);
void rohc_dev_fit_mtu(struct rohc_dev *rd);
bool rohc_dev_prepare_rx(struct rohc_dev *rd, struct sk_buff **skb,
			 enum hc_frame frame);

/* rtnl.c */
extern struct rtnl_link_ops rohc_rtnl_ops;

/* lower.c */
extern struct notifier_block rohc_lower_notifier;
int rohc_lower_newlink(struct net_device *dev, struct net_device *lower,
		       const struct hc_config *cfg, bool keep_mtu,
		       struct netlink_ext_ack *extack);

/* framing.c */
void rohc_frame_wrap(struct sk_buff *skb, enum rohc_scheme scheme,
		     enum hc_frame frame, bool ethernet);
bool rohc_frame_unwrap(struct sk_buff *skb, enum rohc_scheme scheme,
		       enum hc_frame *frame);
bool rohc_frame_is_ip(const struct sk_buff *skb);
__be16 rohc_ethertype(enum rohc_scheme scheme);

/* backlog.c */
int rohc_backlog_init(struct rohc_backlog *backlog, struct net_device *dev,
		      unsigned int limit);
void rohc_backlog_destroy(struct rohc_backlog *backlog);
void rohc_backlog_charge(struct rohc_backlog *backlog, struct sk_buff *skb);
void rohc_backlog_check(struct rohc_backlog *backlog);

/* ethtool.c */
extern const struct ethtool_ops rohc_ethtool_ops;

#endif /* _ROHC_DEVICE_H */
