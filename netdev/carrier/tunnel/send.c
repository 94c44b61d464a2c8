// SPDX-License-Identifier: GPL-2.0
/*
 * Fills bundles, and sends each when it is full or its first frame has waited long enough.
 *
 * The compressor must know whether a packet shares its bundle with the flow's last one.
 * So a packet's bundle is chosen before it is compressed, by the most that it can need.
 *
 * The outer header speaks for every packet of the bundle. They all have its DSCP. It is
 * ECN-capable only if all of them are, since a mark would cost any other its life.
 */
#include <linux/icmpv6.h>
#include <net/icmp.h>
#include <net/inet_ecn.h>

#include "../../compat.h"
#include "../../loop.h"
#include "tunnel.h"

#define rohc_for_each_bundle(bundle, tunnel)	\
	for (bundle = (tunnel)->bundles; bundle < (tunnel)->bundles + HC_BUNDLE_CLASSES; bundle++)

/* The most that the codec adds to a packet. Like rohc_link_framing(), it needs no lock. */
static unsigned int rohc_tunnel_overhead(const struct rohc_tunnel *tunnel)
{
	return hc_scheme_ops(READ_ONCE(tunnel->link->cfg.scheme))->overhead;
}

static unsigned int rohc_bundle_limit(const struct rohc_tunnel *tunnel, unsigned int path_mtu)
{
	return clamp_t(unsigned int, path_mtu, ETH_MIN_MTU, HC_BUNDLE_MAX_FRAME) -
	       tunnel->outer->header_len;
}

/* The longest packet that surely fits a bundle of @limit octets. */
static unsigned int rohc_inner_mtu(const struct rohc_tunnel *tunnel, unsigned int limit)
{
	int room = hc_bundle_room(limit, HC_BUNDLE_HEADER_LEN);

	return max_t(int, room - rohc_tunnel_overhead(tunnel), ETH_MIN_MTU);
}

static enum rohc_drop rohc_tunnel_route(const struct rohc_tunnel *tunnel, struct rohc_route *route)
{
	if (!tunnel->outer->route(tunnel, tunnel->socket->sock->sk, route))
		return ROHC_DROP_LINK_DOWN;
	if (route->dst->dev != rohc_tunnel_dev(tunnel))
		return ROHC_DROP_NONE;
	dst_release(route->dst);
	return ROHC_DROP_LOOP;
}

/* The MTU for a new device. It has room for IPv6 even where that takes fragments. */
unsigned int rohc_tunnel_mtu(const struct rohc_tunnel *tunnel)
{
	unsigned int path_mtu = ETH_DATA_LEN;
	struct rohc_route route;

	if (!rohc_tunnel_route(tunnel, &route)) {
		path_mtu = dst_mtu(route.dst);
		dst_release(route.dst);
	}
	return max_t(unsigned int, rohc_inner_mtu(tunnel, rohc_bundle_limit(tunnel, path_mtu)),
		     IPV6_MIN_MTU);
}

static unsigned int rohc_bundle_room(const struct rohc_bundle *bundle)
{
	return hc_bundle_room(bundle->size, bundle->skb->len);
}

/* Starts a bundle that has room for a frame of @len octets, whatever the path allows. */
static enum rohc_drop rohc_bundle_open(struct rohc_tunnel *tunnel, struct rohc_bundle *bundle,
				       unsigned int len)
{
	enum rohc_drop why = rohc_tunnel_route(tunnel, &bundle->route);
	const struct dst_entry *dst = bundle->route.dst;
	unsigned int headroom;

	if (why)
		return why;
	headroom = LL_RESERVED_SPACE(dst->dev) + dst->header_len + tunnel->outer->header_len;
	bundle->limit = rohc_bundle_limit(tunnel, dst_mtu(dst));
	bundle->size = max(bundle->limit, HC_BUNDLE_HEADER_LEN + HC_BUNDLE_MAX_PREFIX + len);
	bundle->skb = alloc_skb(headroom + bundle->size, HC_GFP_PACKET);
	if (!bundle->skb) {
		dst_release(bundle->route.dst);
		return ROHC_DROP_NO_MEMORY;
	}
	skb_reserve(bundle->skb, headroom);
	skb_put(bundle->skb, HC_BUNDLE_HEADER_LEN);
	bundle->due = ktime_add_ms(ktime_get(), READ_ONCE(tunnel->link->cfg.bundle_ms));
	bundle->serial = ++tunnel->serial ?: ++tunnel->serial;
	bundle->frames = 0;
	bundle->dsfield = 0;
	bundle->has_packets = false;
	bundle->dont_fragment = false;
	return ROHC_DROP_NONE;
}

/*
 * DF is set only for a packet that travels alone and has it too. That finds the path's
 * MTU, and yet short packets never depend on an ICMP error that may be filtered.
 */
static void rohc_bundle_transmit(struct rohc_tunnel *tunnel, struct rohc_bundle *bundle)
{
	struct rohc_link *link = tunnel->link;
	struct sk_buff *skb = bundle->skb;
	struct hc_writer w = hc_writer(skb->data, HC_BUNDLE_HEADER_LEN);

	hc_bundle_put_header(&w, &(struct hc_bundle_header){
		.class = bundle - tunnel->bundles, .number = bundle->number++,
	});
	spin_lock(&link->lock);
	link->stats[HC_COMPRESSOR].outer_packets++;
	link->stats[HC_COMPRESSOR].outer_bytes += skb->len + tunnel->outer->header_len;
	spin_unlock(&link->lock);

	skb->ignore_df = 1;
	rohc_backlog_charge(&tunnel->backlog, skb);
	tunnel->outer->send(tunnel, tunnel->socket->sock->sk, bundle,
			    bundle->dont_fragment && bundle->frames == 1 &&
			    skb->len <= bundle->limit);
	rohc_backlog_check(&tunnel->backlog);
}

/* Sends the bundle, if there is one and it has got a frame. */
static void rohc_bundle_close(struct rohc_tunnel *tunnel, struct rohc_bundle *bundle)
{
	if (!bundle->skb)
		return;
	if (bundle->frames) {
		rohc_bundle_transmit(tunnel, bundle);
	} else {
		consume_skb(bundle->skb);
		dst_release(bundle->route.dst);
	}
	bundle->skb = NULL;
}

/* Leaves @bundle open, with room for a frame of @len octets. */
static enum rohc_drop rohc_bundle_reserve(struct rohc_tunnel *tunnel, struct rohc_bundle *bundle,
					  unsigned int len)
{
	if (bundle->skb && len > rohc_bundle_room(bundle))
		rohc_bundle_close(tunnel, bundle);
	return bundle->skb ? ROHC_DROP_NONE : rohc_bundle_open(tunnel, bundle, len);
}

/* The open bundle that is due first, or NULL. */
static struct rohc_bundle *rohc_bundle_first(struct rohc_tunnel *tunnel)
{
	struct rohc_bundle *bundle, *first = NULL;

	rohc_for_each_bundle(bundle, tunnel)
		if (bundle->skb && (!first || ktime_before(bundle->due, first->due)))
			first = bundle;
	return first;
}

/* A timer that runs out early does no harm, so it is moved only forward. */
static void rohc_tunnel_schedule(struct rohc_tunnel *tunnel)
{
	struct rohc_bundle *first = rohc_bundle_first(tunnel);
	struct hrtimer *timer = &tunnel->send_timer;

	if (first && (!hrtimer_is_queued(timer) ||
		      ktime_before(first->due, hrtimer_get_expires(timer))))
		hrtimer_start(timer, first->due, HRTIMER_MODE_ABS_SOFT);
}

static void rohc_tunnel_send_due(struct rohc_tunnel *tunnel, ktime_t now)
{
	struct net_device *dev = rohc_tunnel_dev(tunnel);
	struct rohc_bundle *bundle;
	bool frozen;

	rcu_read_lock_bh();
	frozen = rohc_dev_lock(dev);
	while ((bundle = rohc_bundle_first(tunnel)) && !ktime_after(bundle->due, now))
		rohc_bundle_close(tunnel, bundle);
	rohc_tunnel_schedule(tunnel);
	rohc_dev_unlock(dev, frozen);
	rcu_read_unlock_bh();
}

/*
 * With a `bundle-ms` of 0 the timer has run out at once. As a softirq it still waits
 * for the qdisc's run or the NAPI poll to end, so what was queued goes together.
 */
static enum hrtimer_restart rohc_tunnel_send_timer(struct hrtimer *timer)
{
	rohc_tunnel_send_due(container_of(timer, struct rohc_tunnel, send_timer), ktime_get());
	return HRTIMER_NORESTART;
}

void rohc_tunnel_send_init(struct rohc_tunnel *tunnel)
{
	struct rohc_bundle *bundle;

	hrtimer_setup(&tunnel->send_timer, rohc_tunnel_send_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_SOFT);
	rohc_for_each_bundle(bundle, tunnel)
		bundle->number = get_random_u16();
}

/* Sends what still waits. The device must be down. */
void rohc_tunnel_send_stop(struct rohc_tunnel *tunnel)
{
	rohc_tunnel_send_due(tunnel, KTIME_MAX);
	hrtimer_cancel(&tunnel->send_timer);
}

static void rohc_bundle_note_packet(struct rohc_bundle *bundle, const struct rohc_inner *inner)
{
	if (!bundle->has_packets)
		bundle->dsfield = inner->dsfield;
	else if (bundle->dsfield != inner->dsfield)
		bundle->dsfield &= ~INET_ECN_MASK;
	bundle->has_packets = true;
	bundle->dont_fragment = inner->dont_fragment;
}

/* A frame that comes without a packet, such as feedback, joins the bundle that leaves first. */
bool rohc_tunnel_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame type)
{
	struct hc_bundle_frame frame = { skb->data, skb->len, type == HC_FRAME_IP };
	struct rohc_tunnel *tunnel = link->priv;
	struct rohc_bundle *bundle = tunnel->inner.bundle ?: rohc_bundle_first(tunnel) ?:
				     tunnel->bundles;
	unsigned int cost = hc_bundle_cost(&frame);
	struct hc_writer w;

	if (skb->len > HC_BUNDLE_MAX_FRAME || rohc_bundle_reserve(tunnel, bundle, skb->len)) {
		kfree_skb(skb);
		return false;
	}
	if (!frame.plain)
		rohc_frame_mark(link, skb, type);
	w = hc_writer(skb_put(bundle->skb, cost), cost);
	hc_bundle_put_frame(&w, &frame);
	bundle->frames++;
	if (tunnel->inner.bundle)
		rohc_bundle_note_packet(bundle, &tunnel->inner);
	rohc_loop_inherit(bundle->skb, skb);
	consume_skb(skb);

	if (rohc_bundle_room(bundle) < HC_BUNDLE_FULL)
		rohc_bundle_close(tunnel, bundle);
	else
		rohc_tunnel_schedule(tunnel);
	return true;
}

/* Returns false if @skb is not IP. IPv6 must carry 1280 octets, in fragments if need be. */
static bool rohc_inner_read(struct rohc_inner *inner, struct sk_buff *skb)
{
	u8 dsfield;

	if (skb->protocol == htons(ETH_P_IP) && pskb_network_may_pull(skb, sizeof(struct iphdr))) {
		dsfield = ipv4_get_dsfield(ip_hdr(skb));
		inner->dont_fragment = ip_hdr(skb)->frag_off & htons(IP_DF);
	} else if (skb->protocol == htons(ETH_P_IPV6) &&
		   pskb_network_may_pull(skb, sizeof(struct ipv6hdr))) {
		dsfield = ipv6_get_dsfield(ipv6_hdr(skb));
		inner->dont_fragment = skb->len > IPV6_MIN_MTU;
	} else {
		return false;
	}
	inner->dsfield = INET_ECN_encapsulate(dsfield, dsfield);
	return true;
}

/* Tells the sender of a packet that is too long for the path and must not be fragmented. */
static bool rohc_tunnel_too_big(const struct rohc_tunnel *tunnel, struct sk_buff *skb,
				const struct rohc_bundle *bundle)
{
	unsigned int mtu = rohc_inner_mtu(tunnel, bundle->limit);

	if (likely(skb->len <= mtu) || !tunnel->inner.dont_fragment)
		return false;
	if (skb->protocol == htons(ETH_P_IP)) {
		skb_dst_update_pmtu_no_confirm(skb, mtu);
		icmp_ndo_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(mtu));
	} else {
		mtu = max_t(unsigned int, mtu, IPV6_MIN_MTU);
		skb_dst_update_pmtu_no_confirm(skb, mtu);
		icmpv6_ndo_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
	}
	return true;
}

/* Chooses the packet's bundle, or says why the packet cannot go. */
static enum rohc_drop rohc_tunnel_admit(struct rohc_tunnel *tunnel, struct sk_buff *skb)
{
	struct rohc_inner *inner = &tunnel->inner;
	struct rohc_bundle *bundle;
	enum rohc_drop why;

	if (!rohc_inner_read(inner, skb))
		return ROHC_DROP_NOT_IP;
	bundle = &tunnel->bundles[hc_bundle_class(inner->dsfield)];
	if (bundle->has_packets && (bundle->dsfield ^ inner->dsfield) & ~INET_ECN_MASK)
		rohc_bundle_close(tunnel, bundle);
	why = rohc_bundle_reserve(tunnel, bundle, skb->len + rohc_tunnel_overhead(tunnel));
	if (why)
		return why;
	inner->bundle = bundle;
	return rohc_tunnel_too_big(tunnel, skb, bundle) ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
}

void rohc_tunnel_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	struct rohc_tunnel *tunnel = link->priv;
	enum rohc_drop why = rohc_tunnel_admit(tunnel, skb);
	struct rohc_bundle *bundle = tunnel->inner.bundle;

	if (unlikely(why)) {
		rohc_link_drop(link, HC_COMPRESSOR, why);
		kfree_skb(skb);
	} else {
		link->bundle[HC_COMPRESSOR].serial = bundle->serial;
		link->bundle_room = rohc_bundle_room(bundle);
		rohc_link_send(link, skb);
	}
	if (bundle && !bundle->frames)
		rohc_bundle_close(tunnel, bundle);
	tunnel->inner.bundle = NULL;
}
