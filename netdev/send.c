// SPDX-License-Identifier: GPL-2.0
/*
 * From IP packets to frames. The link's lock is never held while a frame goes
 * down, since the lower link may deliver to us at once.
 */
#include "link.h"
#include "loop.h"

/* Adds a frame to the counters, or with an @n of -1 takes it back. */
static void rohc_count_frame(struct rohc_link *link, int n, int len, int ip_len)
{
	struct rohc_stats *stats = &link->stats[HC_COMPRESSOR];

	stats->packets += ip_len ? n : 0;
	stats->ip_bytes += n * ip_len;
	stats->frames += n;
	stats->wire_bytes += n * len;
}

/* The frame has been counted in advance, so that only a failure needs the lock again. */
static __always_inline void rohc_send_frame(struct rohc_link *link, struct sk_buff *skb,
					    const struct hc_packet *pkt)
{
	unsigned int len = skb->len;

	ROHC_SKB_CB(skb)->context = pkt->context;
	if (likely(link->carrier->send(link, skb, pkt->frame)))
		return;
	spin_lock(&link->lock);
	rohc_count_frame(link, -1, len, pkt->len);
	rohc_link_count_drop(link, HC_COMPRESSOR, ROHC_DROP_LINK_DOWN);
	spin_unlock(&link->lock);
}

/* Sends one frame of the codec's own, and returns whether there was one. */
static bool rohc_emit(struct rohc_link *link, unsigned int passes, bool *more)
{
	struct hc_packet pkt = {
		.limit = READ_ONCE(link->frame_limit),
		.now = rohc_now(),
		.ends = rohc_link_ends(link),
	};
	unsigned int headroom = READ_ONCE(link->headroom);
	struct sk_buff *skb = NULL;
	bool emitted;

	spin_lock(&link->lock);
	emitted = link->codec->ops->emit && link->codec->ops->emit(link->codec, &pkt);
	if (emitted)
		skb = alloc_skb(headroom + pkt.head_len, HC_GFP_PACKET);
	if (skb) {
		skb_reserve(skb, headroom);
		skb_put_data(skb, pkt.head, pkt.head_len);
		rohc_loop_set_passes(skb, passes);
		rohc_link_count_feedback(link, HC_COMPRESSOR, &pkt);
		rohc_link_count(link, HC_COMPRESSOR, &pkt);
		rohc_count_frame(link, 1, skb->len, 0);
	} else if (emitted) {
		rohc_link_count_drop(link, HC_COMPRESSOR, ROHC_DROP_NO_MEMORY);
	}
	spin_unlock(&link->lock);

	if (skb)
		rohc_send_frame(link, skb, &pkt);
	*more = pkt.more;
	return emitted;
}

/* Sends an announcement that is due, and the feedback that found no packet to ride on. */
void rohc_link_flush(struct rohc_link *link)
{
	bool more;

	rohc_link_announce(link);
	while (rohc_emit(link, 1, &more))
		;
}

static enum rohc_drop rohc_compress_skb(struct rohc_link *link,
					struct sk_buff *skb, struct hc_packet *pkt)
{
	enum rohc_drop why = link->codec->ops->compress(link->codec, pkt);

	if (unlikely(why == ROHC_DROP_TOO_BIG || why == ROHC_DROP_NO_MEMORY) &&
	    link->carrier->plain_ip && skb->len <= pkt->limit) {
		*pkt = (struct hc_packet){ .len = skb->len, .frame = HC_FRAME_IP };
		return ROHC_DROP_NONE;
	}
	if (unlikely(why))
		return why;
	if (rohc_skb_rewrite(skb, pkt, READ_ONCE(link->headroom)))
		return ROHC_DROP_NO_MEMORY;
	if (skb->len <= HC_ANNOUNCEMENT_MAX && rohc_frame_poses_as_announcement(skb, pkt->frame))
		return ROHC_DROP_MALFORMED;
	hc_peer_sent(&link->peer, pkt->frame);
	rohc_link_count_feedback(link, HC_COMPRESSOR, pkt);
	rohc_link_count(link, HC_COMPRESSOR, pkt);
	rohc_link_poll(link);
	return ROHC_DROP_NONE;
}

/* Makes a packet fit for the codec, as the @passes-th that compresses it. */
static __always_inline enum rohc_drop rohc_skb_admit(struct sk_buff *skb, unsigned int passes)
{
	if (unlikely(passes > ROHC_MAX_PASSES))
		return ROHC_DROP_LOOP;
	if (skb_linearize(skb) || (skb->ip_summed == CHECKSUM_PARTIAL && skb_checksum_help(skb)))
		return ROHC_DROP_NO_MEMORY;
	rohc_loop_set_passes(skb, passes);
	ROHC_SKB_CB(skb)->context = ROHC_PLAIN_CONTEXT;
	return ROHC_DROP_NONE;
}

/* As rohc_link_send(), for a packet that is to go as plain IP whatever the peer can do. */
void rohc_link_send_as_is(struct rohc_link *link, struct sk_buff *skb)
{
	enum rohc_drop why = rohc_skb_admit(skb, rohc_loop_passes(skb) + 1);

	if (likely(!why)) {
		rohc_link_send_plain(link, skb);
		return;
	}
	rohc_link_drop(link, HC_COMPRESSOR, why);
	kfree_skb(skb);
}

/* @skb starts at the IP header. */
void rohc_link_send(struct rohc_link *link, struct sk_buff *skb)
{
	unsigned int passes = rohc_loop_passes(skb) + 1;
	enum rohc_drop why = rohc_skb_admit(skb, passes);
	struct hc_packet pkt = {
		.data = skb->data,
		.len = skb->len,
		.limit = link->bundle_room ?: READ_ONCE(link->frame_limit),
		.bundle = link->bundle[HC_COMPRESSOR],
		.now = rohc_now(),
		.ends = rohc_link_ends(link),
		.plain_ok = link->carrier->prefers_plain,
	};
	bool plain;

	spin_lock(&link->lock);
	plain = !why && !hc_peer_may_compress(&link->peer, pkt.now);
	if (unlikely(plain || hc_peer_due(&link->peer))) {
		/* The announcement goes first, since the peer may need it to read the frame. */
		spin_unlock(&link->lock);
		rohc_link_announce(link);
		if (plain) {
			rohc_link_send_plain(link, skb);
			return;
		}
		spin_lock(&link->lock);
	}
	if (likely(!why))
		why = rohc_compress_skb(link, skb, &pkt);
	/* Under `transparent on`, packets are as long as the lower device's MTU. */
	plain = why == ROHC_DROP_TOO_BIG && link->cfg.transparent;
	if (likely(!why))
		rohc_count_frame(link, 1, skb->len, pkt.len);
	else if (!plain)
		rohc_link_count_drop(link, HC_COMPRESSOR, why);
	spin_unlock(&link->lock);

	if (likely(!why))
		rohc_send_frame(link, skb, &pkt);
	else if (plain)
		rohc_link_send_plain(link, skb);
	else
		kfree_skb(skb);

	while (unlikely(pkt.more))
		rohc_emit(link, passes, &pkt.more);
}
