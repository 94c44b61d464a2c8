// SPDX-License-Identifier: GPL-2.0
/*
 * From IP packets to frames. The link's lock is never held while a frame goes
 * down, since the lower link may deliver to us at once.
 */
#include "link.h"

/* If the codec has feedback to send, schedules that. Call it under the link's lock. */
void rohc_link_poll(struct rohc_link *link)
{
	struct hc_codec *codec = link->codec;

	if (codec->ops->pending && codec->ops->pending(codec))
		schedule_delayed_work(&link->feedback_work,
				      msecs_to_jiffies(link->feedback_delay_ms));
}

static void rohc_send_frame(struct rohc_link *link, struct sk_buff *skb,
			    enum hc_frame frame, unsigned int ip_len)
{
	struct rohc_stats *stats = &link->stats[HC_COMPRESSOR];
	unsigned int len = skb->len;
	bool sent = link->carrier->send(link, skb, frame);

	spin_lock(&link->lock);
	if (likely(sent)) {
		stats->packets += !!ip_len;
		stats->ip_bytes += ip_len;
		stats->frames++;
		stats->wire_bytes += len;
	} else {
		rohc_link_count_drop(link, HC_COMPRESSOR, ROHC_DROP_LINK_DOWN);
	}
	spin_unlock(&link->lock);
}

/* Sends one frame of the codec's own. Returns whether there was one. */
static bool rohc_emit(struct rohc_link *link, bool *more)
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
		rohc_link_count_feedback(link, HC_COMPRESSOR, &pkt);
		rohc_link_count(link, HC_COMPRESSOR, &pkt);
	} else if (emitted) {
		rohc_link_count_drop(link, HC_COMPRESSOR, ROHC_DROP_NO_MEMORY);
	}
	spin_unlock(&link->lock);

	if (skb)
		rohc_send_frame(link, skb, pkt.frame, 0);
	*more = pkt.more;
	return emitted;
}

/* Sends an announcement that is due, and the feedback that found no packet to ride on. */
void rohc_link_flush(struct rohc_link *link)
{
	bool more;

	rohc_link_announce(link);
	while (rohc_emit(link, &more))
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
	if (unlikely(rohc_frame_poses_as_announcement(skb, pkt->frame)))
		return ROHC_DROP_MALFORMED;
	hc_peer_sent(&link->peer, pkt->frame);
	rohc_link_count_feedback(link, HC_COMPRESSOR, pkt);
	rohc_link_count(link, HC_COMPRESSOR, pkt);
	rohc_link_poll(link);
	return ROHC_DROP_NONE;
}

/* @skb starts at the IP header. */
void rohc_link_send(struct rohc_link *link, struct sk_buff *skb)
{
	struct hc_packet pkt = {
		.len = skb->len,
		.limit = READ_ONCE(link->frame_limit),
		.now = rohc_now(),
		.ends = rohc_link_ends(link),
		.plain_ok = link->carrier->prefers_plain,
	};
	enum rohc_drop why = ROHC_DROP_NO_MEMORY;
	bool ready = !skb_linearize(skb) &&
		     (skb->ip_summed != CHECKSUM_PARTIAL || !skb_checksum_help(skb));
	bool plain;

	pkt.data = skb->data;
	spin_lock(&link->lock);
	plain = ready && !hc_peer_may_compress(&link->peer, pkt.now);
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
	if (likely(ready))
		why = rohc_compress_skb(link, skb, &pkt);
	if (unlikely(why))
		rohc_link_count_drop(link, HC_COMPRESSOR, why);
	spin_unlock(&link->lock);

	if (unlikely(why))
		kfree_skb(skb);
	else
		rohc_send_frame(link, skb, pkt.frame, pkt.len);

	while (unlikely(pkt.more))
		rohc_emit(link, &pkt.more);
}
