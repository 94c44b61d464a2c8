// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the frames of each context in order below, and lets contexts pass each other.
 *
 * A lower device keeps the order of frames that have the same hash, class and transmit
 * queue. The hash is therefore made from the context and not from the flow, whose CID
 * may pass to another. The class is the packet's priority and mark. If those change,
 * the context keeps its old class until none of its frames waits below.
 */
#include <linux/hash.h>
#include <net/sch_generic.h>

#include "lower.h"

/* After this long without a packet for a class, the queue forms above again. */
#define ROHC_CLASSES_TIME	(10 * HZ)

/* Such a qdisc, as HTB or prio, chooses among several others. */
bool rohc_qdisc_has_classes(const struct Qdisc *qdisc)
{
	const struct Qdisc_class_ops *ops = qdisc->ops->cl_ops;

	return ops && ops->graft && ops->tcf_block;
}

/*
 * If the operator divides the lower link among classes, the queue must form there.
 * The frames of a slow class would otherwise stop the queue for all.
 */
static bool rohc_order_names_class(const struct sk_buff *skb)
{
	bool named;

	if (likely(!skb->mark && !TC_H_MAJ(skb->priority)))
		return false;
	rcu_read_lock();
	named = rohc_qdisc_has_classes(rcu_dereference(skb->dev->qdisc));
	rcu_read_unlock();
	return named;
}

static bool rohc_lane_is_empty(const struct rohc_lane *lane, const struct rohc_backlog *backlog)
{
	if (lane->last)
		return !skb_cloned(lane->last);
	return !lane->used || rohc_backlog_is_empty(backlog);
}

/* Returns whether @skb had to take another class than its own. */
static bool rohc_lane_set_class(struct rohc_lane *lane, const struct rohc_backlog *backlog,
				struct sk_buff *skb)
{
	if (likely(skb->priority == lane->priority && skb->mark == lane->mark))
		return false;
	if (rohc_lane_is_empty(lane, backlog)) {
		lane->priority = skb->priority;
		lane->mark = skb->mark;
		return false;
	}
	skb->priority = lane->priority;
	skb->mark = lane->mark;
	return true;
}

static void rohc_order_in_lane(struct rohc_stacked *stacked, struct sk_buff *skb,
			       struct rohc_lane *lane)
{
	bool watch = rohc_lane_set_class(lane, &stacked->backlog, skb);

	watch |= !rohc_backlog_charge(&stacked->backlog, skb);
	if (unlikely(watch || lane->last)) {
		consume_skb(lane->last);
		lane->last = watch ? skb_clone(skb, HC_GFP_PACKET) : NULL;
	}
	lane->used = true;
}

static void rohc_order_context(struct rohc_stacked *stacked, struct sk_buff *skb, u16 context)
{
	if (unlikely(!stacked->lanes))
		stacked->lanes = kcalloc(ROHC_LANES, sizeof(*stacked->lanes), HC_GFP_PACKET);
	if (likely(stacked->lanes))
		rohc_order_in_lane(stacked, skb, &stacked->lanes[context % ROHC_LANES]);
	else
		rohc_backlog_charge(&stacked->backlog, skb);
	skb_set_hash(skb, __hash_32(stacked->rd->dev->ifindex << 16 | context), PKT_HASH_TYPE_L4);
}

/* Charges a frame to the backlog, and gives it its place below. Under the sending lock. */
void rohc_order_frame(struct rohc_stacked *stacked, struct sk_buff *skb)
{
	u16 context = ROHC_SKB_CB(skb)->context;

	if (rohc_order_names_class(skb))
		rohc_backlog_suspend(&stacked->backlog, ROHC_CLASSES_TIME);
	if (context == ROHC_PLAIN_CONTEXT)
		rohc_backlog_charge(&stacked->backlog, skb);
	else
		rohc_order_context(stacked, skb, context);
	skb->ooo_okay = 0;
#ifdef CONFIG_XPS
	/* XPS picks a queue by the CPU that sends, so name the same one each time. */
	skb->sender_cpu = 1;
#endif
}

void rohc_order_destroy(struct rohc_stacked *stacked)
{
	unsigned int i;

	for (i = 0; stacked->lanes && i < ROHC_LANES; i++)
		consume_skb(stacked->lanes[i].last);
	kfree(stacked->lanes);
}
