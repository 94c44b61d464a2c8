// SPDX-License-Identifier: GPL-2.0
/* Picks the link for each packet that goes down, and for each frame that comes up. */
#include <linux/if_arp.h>
#include <net/dst.h>

#include "../loop.h"
#include "neighbour.h"

/* The memory that skbs may take while their neighbours wait for a codec. */
#define ROHC_WAITING_BYTES	(4 << 20)

/**
 * struct rohc_waiting - what a waiting skb must remember, in front of its data
 * @ends: its addresses
 * @frame: for a frame that was received, its type
 * @received: it is such a frame, and not a packet to send
 */
struct rohc_waiting {
	struct hc_endpoints ends;
	u8 frame;
	bool received;
};

/* Returns whether it has taken @skb, because @n is not ready. */
static bool rohc_neighbour_hold(struct rohc_multipoint *mp, struct rohc_neighbour *n,
				struct sk_buff *skb, const struct rohc_waiting *waiting)
{
	bool ready, held = false;

	/* Pairs with the store in rohc_neighbour_drain(). */
	if (likely(smp_load_acquire(&n->ready)))
		return false;
	spin_lock(&mp->lock);
	ready = n->ready;
	if (!ready && mp->waiting_bytes < ROHC_WAITING_BYTES &&
	    !skb_cow_head(skb, sizeof(*waiting))) {
		memcpy(__skb_push(skb, sizeof(*waiting)), waiting, sizeof(*waiting));
		skb_dst_drop(skb);
		mp->waiting_bytes += skb->truesize;
		__skb_queue_tail(&n->waiting, skb);
		held = true;
	}
	spin_unlock(&mp->lock);

	if (!ready && !held) {
		rohc_link_drop(&mp->rd->link, waiting->received ? HC_DECOMPRESSOR : HC_COMPRESSOR,
			       ROHC_DROP_NO_MEMORY);
		kfree_skb(skb);
	}
	return !ready;
}

static void rohc_neighbour_touch(struct rohc_neighbour *n)
{
	WRITE_ONCE(n->last_used, jiffies);
}

/* Makes the link's next packets carry full headers. */
static void rohc_link_refresh(struct rohc_link *link)
{
	spin_lock(&link->lock);
	if (link->codec->ops->refresh)
		link->codec->ops->refresh(link->codec, HC_ALL_CIDS);
	spin_unlock(&link->lock);
}

static void rohc_neighbour_send(struct rohc_multipoint *mp, struct rohc_neighbour *n,
				struct sk_buff *skb, const struct hc_endpoints *ends)
{
	unsigned long timeout = rohc_neighbour_timeout(mp);

	/* Two stations do not expire each other at once, so the other may have done so. */
	if (unlikely(rohc_neighbour_idle(n) >= timeout - timeout / 8))
		rohc_link_refresh(&n->link);
	rohc_neighbour_touch(n);
	n->link.ends = *ends;
	rohc_link_send(&n->link, skb);
}

/* Whether a packet for the group link is better sent without its codec. */
static bool rohc_group_sends_plain(const struct rohc_link *link, const struct sk_buff *skb,
				   const struct hc_endpoints *ends)
{
	/* Not every station that listens may have a rohc device. */
	if (hc_config_falls_back(&link->cfg))
		return skb->len <= READ_ONCE(link->frame_limit);
	/* 6LoWPAN needs no contexts, and so saves bytes here too. */
	if (READ_ONCE(link->cfg.scheme) == ROHC_SCHEME_GHC)
		return false;
	/* A single station that has no room here would take the frame for its own link's. */
	return skb->len <= READ_ONCE(link->frame_limit) &&
	       (link->carrier->plain_ip || !ends->group);
}

static void rohc_group_send(struct rohc_multipoint *mp, struct sk_buff *skb,
			    const struct hc_endpoints *ends)
{
	struct rohc_link *group = &mp->group->link;

	group->ends = *ends;
	if (rohc_group_sends_plain(&mp->rd->link, skb, ends)) {
		rohc_link_send_as_is(group, skb);
	} else {
		rohc_link_refresh(group);
		rohc_link_send(group, skb);
	}
}

/*
 * Sends an IP packet from the device whose own link is @link, under its transmit lock.
 * A station for which the table has no room gets its packets by the group link.
 */
void rohc_multipoint_send(struct rohc_link *link, struct sk_buff *skb,
			  const struct hc_endpoints *ends)
{
	struct rohc_multipoint *mp = link->multipoint;
	struct rohc_waiting waiting = { .ends = *ends };
	struct rohc_neighbour *n;

	rcu_read_lock();
	n = ends->group ? NULL : rohc_neighbour_get(mp, ends);
	if (!n)
		rohc_group_send(mp, skb, ends);
	else if (!rohc_neighbour_hold(mp, n, skb, &waiting))
		rohc_neighbour_send(mp, n, skb, ends);
	rcu_read_unlock();
}

/* Gives a packet of the device the link-layer header that its taps and its stack expect. */
static bool rohc_present(struct rohc_link *link, struct sk_buff *skb,
			 const struct hc_endpoints *ends)
{
	skb->pkt_type = ends->group ? PACKET_MULTICAST : PACKET_HOST;
	if (skb->dev->type != ARPHRD_ETHER || rohc_ether_push_header(skb, ends))
		return true;
	rohc_link_drop(link, HC_DECOMPRESSOR, ROHC_DROP_NO_MEMORY);
	kfree_skb(skb);
	return false;
}

static bool rohc_neighbour_receive(struct rohc_neighbour *n, struct sk_buff **skb,
				   enum hc_frame frame, const struct hc_endpoints *ends)
{
	rohc_neighbour_touch(n);
	return rohc_dev_receive(&n->link, skb, frame, ends) && rohc_present(&n->link, *skb, ends);
}

/* The station that has sent a frame with these addresses. */
static struct rohc_neighbour *rohc_sender(struct rohc_multipoint *mp,
					  const struct hc_endpoints *ends)
{
	struct hc_endpoints back = {
		.src		= ends->group ? (struct hc_lladdr){} : ends->dst,
		.dst		= ends->src,
		.frame_limit	= ends->frame_limit,
	};

	if (!back.src.len) {
		back.src.len = mp->rd->dev->addr_len;
		memcpy(back.src.bytes, mp->rd->dev->dev_addr, back.src.len);
	}
	return rohc_neighbour_get(mp, &back);
}

/* Returns NULL, and the reason in *@why, if the frame has no link. */
static struct rohc_neighbour *rohc_receiver(struct rohc_multipoint *mp, enum hc_frame frame,
					    const struct hc_endpoints *ends, enum rohc_drop *why)
{
	bool stateless = frame == HC_FRAME_IP || frame == HC_FRAME_LOWPAN;
	struct rohc_neighbour *n;

	*why = ROHC_DROP_LINK_DOWN;
	if (!netif_running(mp->rd->dev))
		return NULL;
	/* A 6LoWPAN frame to the group may be a fragment, or show that its sender knows GHC. */
	if (ends->group && frame != HC_FRAME_LOWPAN) {
		/* VJ would mix up the slots of different senders, and has no CRC to notice. */
		*why = ROHC_DROP_NO_CONTEXT;
		return stateless || hc_frame_scheme(frame) != ROHC_SCHEME_VJ ? mp->group : NULL;
	}
	*why = ROHC_DROP_NEIGHBOURS;
	n = rohc_sender(mp, ends);
	return n || !stateless ? n : mp->group;
}

/*
 * Takes an unshared frame for this station or for a group. Returns whether *@skb is now
 * a packet for the device's stack.
 */
bool rohc_multipoint_receive(struct rohc_dev *rd, struct sk_buff **skb, enum hc_frame frame,
			     const struct hc_endpoints *ends)
{
	struct rohc_waiting waiting = { .ends = *ends, .frame = frame, .received = true };
	struct rohc_multipoint *mp = rd->link.multipoint;
	struct rohc_neighbour *n;
	enum rohc_drop why;
	bool packet = false;

	rcu_read_lock();
	n = rohc_receiver(mp, frame, ends, &why);
	if (!n) {
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, why);
		kfree_skb(*skb);
	} else if (!rohc_neighbour_hold(mp, n, *skb, &waiting)) {
		packet = rohc_neighbour_receive(n, skb, frame, ends);
	}
	rcu_read_unlock();
	return packet;
}

/* Counts plain IP, which may also come from a station that waits for our announcement. */
static void rohc_count_plain(struct rohc_multipoint *mp, unsigned int len,
			     const struct hc_endpoints *ends)
{
	struct rohc_neighbour *n = ends->group ? NULL : rohc_sender(mp, ends);
	struct rohc_stats *stats;

	/* Pairs with the store in rohc_neighbour_drain(). */
	if (n && smp_load_acquire(&n->ready)) {
		rohc_neighbour_touch(n);
		rohc_link_plain_received(&n->link);
	} else {
		n = mp->group;
	}
	stats = &n->link.stats[HC_DECOMPRESSOR];
	spin_lock(&n->link.lock);
	stats->packets++;
	stats->frames++;
	stats->ip_bytes += len;
	stats->wire_bytes += len;
	spin_unlock(&n->link.lock);
}

/*
 * As rohc_multipoint_receive(), for ARP or IP that has crossed the link as it is. The skb
 * keeps its state of offloads.
 */
bool rohc_multipoint_receive_plain(struct rohc_dev *rd, struct sk_buff **pskb, __be16 protocol,
				   const struct hc_endpoints *ends)
{
	struct sk_buff *skb = *pskb;

	if (!netif_running(rd->dev)) {
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_LINK_DOWN);
		kfree_skb(skb);
		return false;
	}
	if (protocol != htons(ETH_P_ARP)) {
		rcu_read_lock();
		rohc_count_plain(rd->link.multipoint, skb->len, ends);
		rcu_read_unlock();
	}
	skb_scrub_packet(skb, skb->dev && !net_eq(dev_net(skb->dev), dev_net(rd->dev)));
	rohc_loop_set_passes(skb, 0);
	skb_reset_network_header(skb);
	skb->dev = rd->dev;
	skb->protocol = protocol;
	return rohc_present(&rd->link, skb, ends);
}

static void rohc_resume(struct rohc_multipoint *mp, struct rohc_neighbour *n, struct sk_buff *skb)
{
	struct net_device *dev = mp->rd->dev;
	enum rohc_drop why = ROHC_DROP_NONE;
	struct rohc_waiting waiting;
	bool frozen;

	memcpy(&waiting, skb->data, sizeof(waiting));
	__skb_pull(skb, sizeof(waiting));
	if (!n->link.codec) {
		why = ROHC_DROP_NO_MEMORY;
	} else if (!waiting.received) {
		frozen = rohc_dev_lock(dev);
		if (netif_running(dev))
			rohc_neighbour_send(mp, n, skb, &waiting.ends);
		else
			why = ROHC_DROP_LINK_DOWN;
		rohc_dev_unlock(dev, frozen);
	} else if (rohc_neighbour_receive(n, &skb, waiting.frame, &waiting.ends)) {
		netif_receive_skb(skb);
	}
	if (why) {
		rohc_link_drop(&mp->rd->link, waiting.received ? HC_DECOMPRESSOR : HC_COMPRESSOR,
			       why);
		kfree_skb(skb);
	}
}

/*
 * Passes on what has waited for @n, in order, and then lets new traffic go straight to
 * its link. If it got no codec, that is dropped. Call it from the work item.
 */
void rohc_neighbour_drain(struct rohc_multipoint *mp, struct rohc_neighbour *n)
{
	struct sk_buff *skb;

	do {
		local_bh_disable();
		spin_lock(&mp->lock);
		skb = __skb_dequeue(&n->waiting);
		if (skb)
			mp->waiting_bytes -= skb->truesize;
		else	/* Whoever sees this without the lock also sees the codec. */
			smp_store_release(&n->ready, true);
		spin_unlock(&mp->lock);
		if (skb)
			rohc_resume(mp, n, skb);
		local_bh_enable();
		cond_resched();
	} while (skb);
}
