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

/* No notifier tells of a change to CAKE's options, so it is asked this often. */
#define ROHC_ASK_TIME		HZ
#define ROHC_CAKE_OPTIONS_SIZE	1024

static bool rohc_qdisc_is_cake(struct Qdisc *qdisc)
{
	return !strcmp(qdisc->ops->id, "cake");
}

/* CAKE tells of its options only in what it gives to rtnetlink, under the RTNL lock. */
static bool rohc_qdisc_measures(struct Qdisc *qdisc)
{
	struct sk_buff *msg;
	bool measures;

	if (!rohc_qdisc_is_cake(qdisc))
		return false;
	msg = alloc_skb(ROHC_CAKE_OPTIONS_SIZE, GFP_ATOMIC);
	measures = !msg || qdisc->ops->dump(qdisc, msg) < 0 ||
		   !nla_find_nested((struct nlattr *)msg->data, TCA_CAKE_RAW);
	consume_skb(msg);
	return measures;
}

/* Call it under rcu_read_lock_bh(). */
static bool rohc_any_qdisc(struct net_device *dev, bool (*test)(struct Qdisc *qdisc))
{
#ifdef CONFIG_NET_SCHED
	struct Qdisc *child;
	unsigned int bucket;

	hash_for_each_rcu(dev->qdisc_hash, bucket, child, hash)
		if (test(child))
			return true;
#endif
	return test(rcu_dereference_bh(dev->qdisc));
}

static void rohc_hide_ask(struct work_struct *work)
{
	struct rohc_hide *hide = container_of(work, struct rohc_hide, work);

	/* The lock's holder may be waiting for this work. The next frame tries again. */
	if (!rtnl_trylock())
		return;
	rcu_read_lock_bh();
	WRITE_ONCE(hide->measured, rohc_any_qdisc(hide->lower, rohc_qdisc_measures));
	rcu_read_unlock_bh();
	WRITE_ONCE(hide->answered, jiffies);
	rtnl_unlock();
}

void rohc_hide_init(struct rohc_hide *hide, struct net_device *lower)
{
	hide->lower = lower;
	hide->searched = jiffies - 1;
	INIT_WORK(&hide->work, rohc_hide_ask);
}

void rohc_hide_destroy(struct rohc_hide *hide)
{
	cancel_work_sync(&hide->work);
}

/*
 * The answer may be long in coming, while others hold the RTNL lock. Until then a new CAKE
 * is taken to measure: a needless complaint does less harm than a link that is not shaped.
 */
static void rohc_hide_search(struct rohc_hide *hide, unsigned long now)
{
	bool cake = rohc_any_qdisc(hide->lower, rohc_qdisc_is_cake);

	if (cake && !hide->cake) {
		WRITE_ONCE(hide->measured, true);
		WRITE_ONCE(hide->answered, now - ROHC_ASK_TIME);
	}
	if (cake && now - READ_ONCE(hide->answered) >= ROHC_ASK_TIME)
		queue_work(system_percpu_wq, &hide->work);
	hide->cake = cake;
	hide->searched = now;
}

static bool rohc_is_measured(struct rohc_hide *hide)
{
	unsigned long now = jiffies;

	/* A device may have thousands of qdiscs, so they are searched at most once a tick. */
	if (hide->searched != now)
		rohc_hide_search(hide, now);
	return hide->cake && READ_ONCE(hide->measured);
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
