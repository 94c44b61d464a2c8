/* SPDX-License-Identifier: GPL-2.0 */
/* Hides a frame that is labelled as IPv4 from the qdiscs of the lower device. */
#ifndef _ROHC_CARRIER_IP_HIDE_H
#define _ROHC_CARRIER_IP_HIDE_H

#include <linux/ip.h>
#include <linux/netdevice.h>
#include <linux/workqueue.h>

/* The octets of an IPv4 header up to and including the one with the DSCP and ECN. */
#define ROHC_HIDE_HEADROOM	offsetofend(struct iphdr, tos)

/**
 * struct rohc_hide - what is known of the lower device's qdiscs
 * @lower: the lower device
 * @searched: when they were last searched for CAKE, in jiffies
 * @cake: one of them is CAKE
 * @work: asks each CAKE for its options, which needs the RTNL lock
 * @answered: when it last did so, in jiffies
 * @measured: one of them counts a packet's length from its network header
 */
struct rohc_hide {
	struct net_device *lower;
	unsigned long searched;
	bool cake;
	struct work_struct work;
	unsigned long answered;
	bool measured;
};

void rohc_hide_init(struct rohc_hide *hide, struct net_device *lower);
void rohc_hide_destroy(struct rohc_hide *hide);
void rohc_hide_frame(struct rohc_hide *hide, struct sk_buff *skb);

#endif /* _ROHC_CARRIER_IP_HIDE_H */
