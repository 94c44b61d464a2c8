// SPDX-License-Identifier: GPL-2.0
/*
 * Moves announcements and plain packets between a link and its carrier. lib/peer.c
 * decides when. All of this runs with bottom halves off.
 */
#include <linux/jhash.h>

#include "device.h"

/* The bytes of an announcement count as feedback, so that all on the wire add up. */
static void rohc_count_sent(struct rohc_link *link, unsigned int len, bool packet,
			    enum rohc_drop why)
{
	struct rohc_stats *stats = &link->stats[HC_COMPRESSOR];

	lockdep_assert_held(&link->lock);
	if (why) {
		rohc_link_count_drop(link, HC_COMPRESSOR, why);
		return;
	}
	stats->packets += packet;
	stats->ip_bytes += packet ? len : 0;
	stats->feedback_bytes += packet ? 0 : len;
	stats->frames++;
	stats->wire_bytes += len;
}

/* One that cannot be sent is no dropped packet, and is not counted as one. */
static void rohc_send_announcement(struct rohc_link *link, const struct hc_announcement *a)
{
	unsigned int headroom = READ_ONCE(link->headroom), len;
	struct sk_buff *skb = alloc_skb(headroom + HC_ANNOUNCEMENT_MAX, HC_GFP_PACKET);
	enum hc_frame frame;

	if (!skb)
		return;
	skb_reserve(skb, headroom);
	len = hc_announcement_write(skb->data, a, &frame);
	skb_put(skb, len);
	if (!link->carrier->send(link, skb, frame))
		return;
	spin_lock(&link->lock);
	rohc_count_sent(link, len, false, ROHC_DROP_NONE);
	spin_unlock(&link->lock);
}

/* Sends the announcement that is due, if any. Call it under the sending lock. */
void rohc_link_announce(struct rohc_link *link)
{
	struct hc_announcement a;
	bool due;

	spin_lock(&link->lock);
	due = hc_peer_emit(&link->peer, &a);
	spin_unlock(&link->lock);
	if (due)
		rohc_send_announcement(link, &a);
}

/* Tells a known peer that this end stops receiving. Call it under the sending lock. */
void rohc_link_leave(struct rohc_link *link)
{
	struct hc_announcement a;
	bool known;

	spin_lock(&link->lock);
	known = hc_peer_leave(&link->peer, &a, rohc_now());
	spin_unlock(&link->lock);
	if (known)
		rohc_send_announcement(link, &a);
}

/* Sends a packet that hc_peer_may_compress() has refused. Call it under the sending lock. */
void rohc_link_send_plain(struct rohc_link *link, struct sk_buff *skb)
{
	unsigned int limit = link->lower ? READ_ONCE(link->lower->mtu) : READ_ONCE(link->frame_limit);
	const struct rohc_carrier_ops *carrier = link->carrier;
	enum rohc_drop why = ROHC_DROP_NONE;
	unsigned int len = skb->len;

	if (len > limit)
		why = ROHC_DROP_TOO_BIG;
	else if (skb_cow(skb, READ_ONCE(link->headroom)))
		why = ROHC_DROP_NO_MEMORY;

	if (why)
		kfree_skb(skb);
	else if (carrier->send_plain ? !carrier->send_plain(link, skb) :
				       !carrier->send(link, skb, HC_FRAME_IP))
		why = ROHC_DROP_LINK_DOWN;

	spin_lock(&link->lock);
	rohc_count_sent(link, len, true, why);
	spin_unlock(&link->lock);
}

/* Without the sending lock, an announcement is left to the work item. */
static void rohc_link_announce_soon(struct rohc_link *link)
{
	if (unlikely(hc_peer_due(&link->peer)))
		schedule_delayed_work(&link->feedback_work, 0);
}

/*
 * For a packet that can go its own way instead of through rohc_link_send(). Returns
 * whether it should, and has then counted it as plain IP.
 */
bool rohc_link_bypass(struct rohc_link *link, unsigned int len)
{
	u64 now = rohc_now();
	bool plain;

	spin_lock(&link->lock);
	plain = hc_peer_gets_plain(&link->peer, now) && !hc_peer_may_compress(&link->peer, now);
	if (plain) {
		rohc_count_sent(link, len, true, ROHC_DROP_NONE);
		rohc_link_announce_soon(link);
	}
	spin_unlock(&link->lock);
	return plain;
}

/*
 * Plain IP has arrived beside the link. It may come from a peer that waits for our
 * announcement before it compresses.
 */
void rohc_link_plain_received(struct rohc_link *link)
{
	/* A stale value only delays the question by a packet. */
	if (!data_race(link->peer.falls_back) || rohc_link_peer_known(link) ||
	    !netif_running(rohc_dev_of(link)->dev))
		return;
	spin_lock(&link->lock);
	hc_peer_traffic(&link->peer, rohc_now());
	rohc_link_announce_soon(link);
	spin_unlock(&link->lock);
}

/* On Ethernet, names the sender of the frame that comes next. */
void rohc_link_station(struct rohc_link *link, const u8 *addr)
{
	/* The sender seldom changes, and a stale value only delays the news by a frame. */
	if (likely(data_race(!memcmp(link->station, addr, ETH_ALEN))))
		return;
	spin_lock(&link->lock);
	memcpy(link->station, addr, ETH_ALEN);
	hc_peer_station(&link->peer, jhash(addr, ETH_ALEN, 0), rohc_now());
	spin_unlock(&link->lock);
}

/*
 * Looks at each frame that arrives, under the link's lock. Returns whether it was an
 * announcement, which is not for the codec.
 */
bool rohc_link_hear(struct rohc_link *link, const struct hc_packet *pkt)
{
	struct hc_announcement a;
	bool found = !link->carrier->negotiated && pkt->len <= HC_ANNOUNCEMENT_MAX &&
		     hc_announcement_read(pkt->data, pkt->len, pkt->frame, &a);

	lockdep_assert_held(&link->lock);
	if (unlikely(found)) {
		link->stats[HC_DECOMPRESSOR].feedback_bytes += pkt->len;
		hc_peer_hear(&link->peer, &a, pkt->now);
	} else {
		hc_peer_traffic(&link->peer, pkt->now);
	}
	rohc_link_announce_soon(link);
	return found;
}

/*
 * Whether the peer would take this frame for an announcement. Whoever can send packets
 * through the link could otherwise choose a payload that makes one.
 */
bool rohc_frame_poses_as_announcement(const struct sk_buff *skb, enum hc_frame frame)
{
	struct hc_announcement a;

	return hc_announcement_read(skb->data, skb->len, frame, &a);
}
