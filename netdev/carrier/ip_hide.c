// SPDX-License-Identifier: GPL-2.0
/*
 * Qdiscs and filters believe a frame's label, IPv4: they would read a flow and a DSCP from
 * the frame, and write ECN marks into it. They all look for the IP header at the network
 * header, and do without if there is no room for one. So that is put at the frame's end.
 *
 * CAKE with the option `overhead` counts the length from there, and would find none. For
 * it, and where the offset cannot reach the end, the network header is put on two zero
 * octets before the frame. They say that there is no IP header, no DSCP and no ECN. That
 * is second best, since the core logs a complaint when a tap meets it.
 */
#include <linux/rtnetlink.h>
#include <net/netlink.h>
#include <net/sch_generic.h>

#include "../compat.h"
#include "ip_hide.h"

/* No notifier tells of a change to a qdisc, so they are looked at this often. */
#define ROHC_LOOK_TIME	HZ

/* CAKE tells of its options only in the attributes that it gives to rtnetlink. */
static bool rohc_qdisc_measures(struct Qdisc *qdisc)
{
	struct sk_buff *msg;
	bool measures;

	if (strcmp(qdisc->ops->id, "cake"))
		return false;
	msg = alloc_skb(NLMSG_GOODSIZE, GFP_KERNEL);
	measures = !msg || qdisc->ops->dump(qdisc, msg) < 0 ||
		   !nla_find_nested((struct nlattr *)msg->data, TCA_CAKE_RAW);
	consume_skb(msg);
	return measures;
}

static bool rohc_any_qdisc_measures(struct net_device *dev)
{
#ifdef CONFIG_NET_SCHED
	struct Qdisc *child;
	unsigned int bucket;

	hash_for_each(dev->qdisc_hash, bucket, child, hash)
		if (rohc_qdisc_measures(child))
			return true;
#endif
	return rohc_qdisc_measures(rtnl_dereference(dev->qdisc));
}

static void rohc_hide_look(struct work_struct *work)
{
	struct rohc_hide *hide = container_of(work, struct rohc_hide, work);

	/* The lock's holder may be waiting for this work. The next frame tries again. */
	if (!rtnl_trylock())
		return;
	WRITE_ONCE(hide->measured, rohc_any_qdisc_measures(hide->lower));
	WRITE_ONCE(hide->looked, jiffies);
	rtnl_unlock();
}

void rohc_hide_init(struct rohc_hide *hide, struct net_device *lower)
{
	hide->lower = lower;
	hide->looked = jiffies - ROHC_LOOK_TIME;
	INIT_WORK(&hide->work, rohc_hide_look);
}

void rohc_hide_destroy(struct rohc_hide *hide)
{
	cancel_work_sync(&hide->work);
}

static bool rohc_is_measured(struct rohc_hide *hide)
{
	/* A default qdisc has no handle, and no options. */
	if (!rcu_dereference_bh(hide->lower->qdisc)->handle)
		return false;
	if (jiffies - READ_ONCE(hide->looked) >= ROHC_LOOK_TIME)
		queue_work(system_percpu_wq, &hide->work);
	return READ_ONCE(hide->measured);
}

/* @skb must have %ROHC_HIDE_HEADROOM. Call it under the sending lock. */
void rohc_hide_frame(struct rohc_hide *hide, struct sk_buff *skb)
{
	int offset = skb->len;

	if (rohc_is_measured(hide) || skb_headroom(skb) + skb->len >= U16_MAX) {
		offset = -(int)ROHC_HIDE_HEADROOM;
		memset(skb->data + offset, 0, ROHC_HIDE_HEADROOM);
	}
	skb_set_network_header(skb, offset);
	skb_set_transport_header(skb, offset);
}
