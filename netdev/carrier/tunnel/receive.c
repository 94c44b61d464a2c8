// SPDX-License-Identifier: GPL-2.0
/*
 * Puts the bundles of each class back in order, as lib/sequence.c decides, and hands
 * their frames to the link with what their numbers say about missing ones.
 *
 * A NAPI poll does this, and not the socket's callback. One datagram can hold hundreds of
 * packets, which would overflow the queue of netif_rx().
 */
#include <net/inet_ecn.h>

#include "../../compat.h"
#include "tunnel.h"

#define ROHC_MOST_RECEIVED	1000
/* With more waiting than this, the gap before them is given up at once. */
#define ROHC_MOST_WAITING	(HC_SEQUENCE_WINDOW / 2)
/* Most restored headers fit in front of their payload without a second copy. */
#define ROHC_FRAME_HEADROOM	96

/**
 * struct rohc_bundle_cb - what is kept with a received bundle
 * @header: its class and number
 * @dsfield: its outer DSCP and ECN
 */
struct rohc_bundle_cb {
	struct hc_bundle_header header;
	u8 dsfield;
};

#define ROHC_BUNDLE_CB(skb)	((struct rohc_bundle_cb *)(skb)->cb)

static void rohc_tunnel_drop(struct rohc_tunnel *tunnel, struct sk_buff *skb, enum rohc_drop why)
{
	rohc_link_drop(tunnel->link, HC_DECOMPRESSOR, why);
	kfree_skb(skb);
}

/* Takes a datagram from the far end, at its UDP header. */
void rohc_tunnel_receive(struct rohc_tunnel *tunnel, struct sk_buff *skb, u8 dsfield)
{
	if (unlikely(skb_queue_len_lockless(&tunnel->received) >= ROHC_MOST_RECEIVED) ||
	    skb_linearize(skb)) {
		rohc_tunnel_drop(tunnel, skb, ROHC_DROP_NO_MEMORY);
		return;
	}
	__skb_pull(skb, sizeof(struct udphdr));
	skb_scrub_packet(skb, true);
	skb_orphan(skb);
	skb->dev = NULL;
	ROHC_BUNDLE_CB(skb)->dsfield = dsfield;
	skb_queue_tail(&tunnel->received, skb);
	napi_schedule(&tunnel->napi);
}

/* Applies the outer ECN field as RFC 6040 says. Returns false if the packet must go instead. */
static bool rohc_tunnel_pass_ecn(struct sk_buff *skb, u8 outer)
{
	u8 inner = INET_ECN_NOT_ECT;

	if (skb->protocol == htons(ETH_P_IP) && skb->len >= sizeof(struct iphdr))
		inner = ipv4_get_dsfield(ip_hdr(skb));
	else if (skb->protocol == htons(ETH_P_IPV6) && skb->len >= sizeof(struct ipv6hdr))
		inner = ipv6_get_dsfield(ipv6_hdr(skb));
	return INET_ECN_decapsulate(skb, outer, inner) <= 1;
}

static void rohc_tunnel_deliver(struct rohc_tunnel *tunnel, const struct hc_bundle_frame *frame,
				u8 dsfield)
{
	struct sk_buff *skb = napi_alloc_skb(&tunnel->napi, ROHC_FRAME_HEADROOM + frame->len);
	struct rohc_link *link = tunnel->link;
	enum hc_frame type = HC_FRAME_IP;

	if (!skb) {
		rohc_link_error(link, ROHC_DROP_NO_MEMORY);
		return;
	}
	skb_reserve(skb, ROHC_FRAME_HEADROOM);
	skb_put_data(skb, frame->data, frame->len);
	if (!frame->plain)
		type = rohc_link_framing(link)->classify(skb->data);
	if (!rohc_dev_prepare_rx(rohc_dev_of(link), &skb, type))
		return;
	if (rohc_tunnel_pass_ecn(skb, dsfield))
		netif_receive_skb(skb);
	else
		rohc_tunnel_drop(tunnel, skb, ROHC_DROP_CONGESTION);
}

/* Returns the number of frames. */
static int rohc_tunnel_unpack(struct rohc_tunnel *tunnel, struct sk_buff *skb, bool late)
{
	const struct rohc_bundle_cb *cb = ROHC_BUNDLE_CB(skb);
	struct hc_reader r = hc_reader(skb->data, skb->len);
	u32 missing = tunnel->arrivals[cb->header.class].sequence.missing;
	struct hc_bundle_frame frame;
	int frames = 0;

	/* The counts of two classes lie far apart, since one says nothing about the other. */
	tunnel->link->bundle[HC_DECOMPRESSOR] = (struct hc_bundle_place){
		.serial = 1,
		.missing = missing + cb->header.class * (U32_MAX / HC_BUNDLE_CLASSES),
		.late = late,
	};
	hc_take(&r, HC_BUNDLE_HEADER_LEN);
	for (; hc_bundle_next(&r, &frame); frames++)
		rohc_tunnel_deliver(tunnel, &frame, cb->dsfield);
	consume_skb(skb);
	return frames;
}

static void rohc_arrivals_insert(struct rohc_arrivals *arrivals, struct sk_buff *skb)
{
	const struct hc_sequence *seq = &arrivals->sequence;
	unsigned int ahead = hc_sequence_ahead(seq, ROHC_BUNDLE_CB(skb)->header.number);
	struct sk_buff *before;

	skb_queue_reverse_walk(&arrivals->waiting, before)
		if (hc_sequence_ahead(seq, ROHC_BUNDLE_CB(before)->header.number) < ahead)
			break;
	__skb_queue_after(&arrivals->waiting, before, skb);
}

/* Unpacks the first waiting bundle, and gives up any before it. Returns the number of frames. */
static int rohc_arrivals_take(struct rohc_tunnel *tunnel, struct rohc_arrivals *arrivals)
{
	struct sk_buff *skb = __skb_dequeue(&arrivals->waiting);
	struct rohc_link *link = tunnel->link;
	unsigned int missing;

	missing = hc_sequence_take(&arrivals->sequence, ROHC_BUNDLE_CB(skb)->header.number);
	if (unlikely(missing)) {
		spin_lock(&link->lock);
		link->stats[HC_DECOMPRESSOR].outer_missing += missing;
		spin_unlock(&link->lock);
		rohc_link_error(link, ROHC_DROP_NONE);
	}
	return rohc_tunnel_unpack(tunnel, skb, false);
}

/* Finds the place of a datagram. Returns the number of frames that it has unpacked. */
static int rohc_tunnel_sort(struct rohc_tunnel *tunnel, struct sk_buff *skb)
{
	struct rohc_stats *stats = &tunnel->link->stats[HC_DECOMPRESSOR];
	struct hc_bundle_header *header = &ROHC_BUNDLE_CB(skb)->header;
	struct hc_reader r = hc_reader(skb->data, skb->len);
	enum hc_arrival arrival = HC_ARRIVAL_STRAY;
	bool valid = hc_bundle_open(&r, header);
	int frames = 0;

	if (valid)
		arrival = hc_sequence_arrive(&tunnel->arrivals[header->class].sequence,
					     header->number, skb->data, skb->len, rohc_now());
	spin_lock(&tunnel->link->lock);
	stats->outer_packets++;
	stats->outer_bytes += skb->len + tunnel->outer->header_len;
	stats->outer_reordered += arrival == HC_ARRIVAL_OVERTAKEN || arrival == HC_ARRIVAL_LATE;
	spin_unlock(&tunnel->link->lock);

	switch (arrival) {
	case HC_ARRIVAL_NEWEST:
	case HC_ARRIVAL_OVERTAKEN:
		rohc_arrivals_insert(&tunnel->arrivals[header->class], skb);
		break;
	case HC_ARRIVAL_LATE:
		/* VJ's deltas hold neither for this bundle nor for the next. */
		rohc_link_error(tunnel->link, ROHC_DROP_NONE);
		frames = rohc_tunnel_unpack(tunnel, skb, true);
		rohc_link_error(tunnel->link, ROHC_DROP_NONE);
		break;
	default:
		rohc_tunnel_drop(tunnel, skb, valid ? ROHC_DROP_DUPLICATE : ROHC_DROP_MALFORMED);
	}
	return frames;
}

/* A class whose first waiting bundle is in turn, or has too many behind it; or NULL. */
static struct rohc_arrivals *rohc_arrivals_ready(struct rohc_tunnel *tunnel)
{
	struct rohc_arrivals *arrivals = tunnel->arrivals;

	for (; arrivals < tunnel->arrivals + HC_BUNDLE_CLASSES; arrivals++) {
		struct sk_buff *first = skb_peek(&arrivals->waiting);

		if (!first)
			continue;
		if (!hc_sequence_ahead(&arrivals->sequence, ROHC_BUNDLE_CB(first)->header.number) ||
		    skb_queue_len(&arrivals->waiting) > ROHC_MOST_WAITING)
			return arrivals;
	}
	return NULL;
}

/* A class whose first waiting bundle has waited long enough. If there is none, sets the timer. */
static struct rohc_arrivals *rohc_arrivals_overdue(struct rohc_tunnel *tunnel)
{
	struct rohc_arrivals *arrivals = tunnel->arrivals;
	u32 least = U32_MAX;

	for (; arrivals < tunnel->arrivals + HC_BUNDLE_CLASSES; arrivals++) {
		struct sk_buff *first = skb_peek(&arrivals->waiting);

		if (!first)
			continue;
		least = min(least, hc_sequence_wait(&arrivals->sequence,
						    ROHC_BUNDLE_CB(first)->header.number,
						    rohc_now()));
		if (!least)
			return arrivals;
	}
	if (least != U32_MAX)
		hrtimer_start(&tunnel->receive_timer, ns_to_ktime((u64)least * NSEC_PER_USEC),
			      HRTIMER_MODE_REL_SOFT);
	return NULL;
}

/* No gap is given up for its age while the datagram that fills it may be in our own queue. */
static int rohc_tunnel_poll(struct napi_struct *napi, int budget)
{
	struct rohc_tunnel *tunnel = container_of(napi, struct rohc_tunnel, napi);
	int work = 0;

	while (work < budget) {
		struct rohc_arrivals *arrivals = rohc_arrivals_ready(tunnel);
		struct sk_buff *skb = arrivals ? NULL : skb_dequeue(&tunnel->received);

		if (skb) {
			work += 1 + rohc_tunnel_sort(tunnel, skb);
			continue;
		}
		arrivals = arrivals ?: rohc_arrivals_overdue(tunnel);
		if (!arrivals) {
			napi_complete_done(napi, work);
			return work;
		}
		work += rohc_arrivals_take(tunnel, arrivals);
	}
	return budget;
}

static enum hrtimer_restart rohc_tunnel_receive_timer(struct hrtimer *timer)
{
	napi_schedule(&container_of(timer, struct rohc_tunnel, receive_timer)->napi);
	return HRTIMER_NORESTART;
}

void rohc_tunnel_receive_start(struct rohc_tunnel *tunnel)
{
	unsigned int class;

	skb_queue_head_init(&tunnel->received);
	for (class = 0; class < HC_BUNDLE_CLASSES; class++)
		__skb_queue_head_init(&tunnel->arrivals[class].waiting);
	hrtimer_setup(&tunnel->receive_timer, rohc_tunnel_receive_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_REL_SOFT);
	netif_napi_add(rohc_tunnel_dev(tunnel), &tunnel->napi, rohc_tunnel_poll);
	napi_enable(&tunnel->napi);
}

/* The socket must have stopped handing us datagrams. */
void rohc_tunnel_receive_stop(struct rohc_tunnel *tunnel)
{
	unsigned int class;

	napi_disable(&tunnel->napi);
	hrtimer_cancel(&tunnel->receive_timer);
	netif_napi_del(&tunnel->napi);
	skb_queue_purge(&tunnel->received);
	for (class = 0; class < HC_BUNDLE_CLASSES; class++)
		__skb_queue_purge(&tunnel->arrivals[class].waiting);
}
