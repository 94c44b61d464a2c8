// SPDX-License-Identifier: GPL-2.0
/*
 * 6LoWPAN on an IEEE 802.15.4 radio, in place of the kernel's lowpan device. The device
 * is always multipoint, and takes packets of 1280 bytes, which the codec cuts into
 * fragments. It has no link-layer header, so taps see plain IPv6.
 */
#include <linux/if_arp.h>
#include <linux/ipv6.h>
#include <net/ipv6.h>

#include "../../multipoint/multipoint.h"
#include "wpan.h"

/* A frame whose first octet lacks both of these bits is not 6LoWPAN (RFC 4944, 5.1). */
#define ROHC_LOWPAN_DISPATCH	GENMASK(7, 6)

/*
 * Multicast goes to the broadcast address (RFC 4944, section 3). So does a packet from a
 * packet socket, which has no route. Returns false if the neighbour has just been lost.
 */
static bool rohc_wpan_destination(struct sk_buff *skb, struct hc_endpoints *ends)
{
	struct neighbour *entry;
	bool known;

	ends->group = ipv6_addr_is_multicast(&ipv6_hdr(skb)->daddr) || !skb_dst(skb);
	if (ends->group) {
		ends->dst = (struct hc_lladdr){ IEEE802154_SHORT_ADDR_LEN, { 0xff, 0xff } };
		return true;
	}
	entry = dst_neigh_lookup_skb(skb_dst(skb), skb);
	if (!entry)
		return false;
	known = entry->dev == skb->dev && READ_ONCE(entry->nud_state) & NUD_VALID;
	if (known && !rohc_wpan_second_address(entry, &ends->dst)) {
		ends->dst.len = IEEE802154_EXTENDED_ADDR_LEN;
		neigh_ha_snapshot(ends->dst.bytes, entry, entry->dev);
	}
	neigh_release(entry);
	return known;
}

static void rohc_wpan_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	struct hc_endpoints ends = { .src.len = IEEE802154_EXTENDED_ADDR_LEN };
	enum rohc_drop why = ROHC_DROP_NONE;

	skb_reset_network_header(skb);
	if (skb->protocol != htons(ETH_P_IPV6) || !pskb_may_pull(skb, sizeof(struct ipv6hdr)))
		why = ROHC_DROP_NOT_IP;
	else if (!rohc_wpan_destination(skb, &ends))
		why = ROHC_DROP_LINK_DOWN;
	if (why) {
		rohc_link_drop(link, HC_COMPRESSOR, why);
		kfree_skb(skb);
		return;
	}
	if (!rohc_wpan_short_address(link->lower, &ends.src))
		memcpy(ends.src.bytes, link->lower->dev_addr, IEEE802154_EXTENDED_ADDR_LEN);
	rohc_wpan_set_frame_limit(link, &ends);
	rohc_multipoint_send(link, skb, &ends);
}

static bool rohc_wpan_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	int missing = link->lower->needed_tailroom - skb_tailroom(skb);

	rohc_stacked_prepare(link, skb, htons(ETH_P_IEEE802154));
	if ((missing > 0 && pskb_expand_head(skb, 0, missing, HC_GFP_PACKET)) ||
	    rohc_wpan_write_header(link, skb)) {
		kfree_skb(skb);
		return false;
	}
	return rohc_stacked_xmit(link, skb);
}

static rx_handler_result_t rohc_wpan_receive(struct rohc_link *link, struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct hc_endpoints ends;

	if (skb->protocol != htons(ETH_P_IEEE802154) || skb->pkt_type == PACKET_OTHERHOST ||
	    !skb_headlen(skb) || !(*skb->data & ROHC_LOWPAN_DISPATCH) ||
	    !rohc_wpan_read_header(skb, &ends))
		return RX_HANDLER_PASS;
	rohc_wpan_set_frame_limit(link, &ends);

	skb = skb_share_check(skb, HC_GFP_PACKET);
	if (!skb) {
		rohc_link_drop(link, HC_DECOMPRESSOR, ROHC_DROP_NO_MEMORY);
		return RX_HANDLER_CONSUMED;
	}
	if (!rohc_multipoint_receive(rohc_dev_of(link), &skb, HC_FRAME_LOWPAN, &ends))
		return RX_HANDLER_CONSUMED;
	*pskb = skb;
	return RX_HANDLER_ANOTHER;
}

static bool rohc_wpan_match(const struct rohc_request *req)
{
	return req->lower && req->lower->type == ARPHRD_IEEE802154 && req->lower->ieee802154_ptr;
}

/* The radio carries standard 6LoWPAN and nothing else, so that is the default. */
static const char *rohc_wpan_settle(struct hc_config *cfg)
{
	if (hc_config_given(cfg, IFLA_ROHC_SCHEME) && cfg->scheme != ROHC_SCHEME_GHC)
		return "scheme must be ghc on an IEEE 802.15.4 link";
	if (hc_config_given(cfg, IFLA_ROHC_MULTIPOINT) && !cfg->multipoint)
		return "multipoint must be on for an IEEE 802.15.4 link";
	if (hc_config_falls_back(cfg))
		return "fallback must be off on an IEEE 802.15.4 link, which has no plain IP";
	cfg->scheme = ROHC_SCHEME_GHC;
	cfg->multipoint = true;
	cfg->announce = HC_ANNOUNCE_OFF;
	return NULL;
}

static int rohc_wpan_attach(struct rohc_link *link, const struct rohc_request *req)
{
	static const struct rohc_stacking stacking = {
		.receive	= rohc_wpan_receive,
		.backlog	= 8192,
		/* The device leaves one byte of this for the dispatch. */
		.frame_limit	= IPV6_MIN_MTU + 1,
		.state_size	= sizeof(struct rohc_wpan),
	};
	/* With any such table, even an empty one, the stack runs neighbour discovery. */
	static const struct header_ops no_header;
	struct net_device *dev = rohc_dev_of(link)->dev;
	struct rohc_wpan *wpan;
	int err;

	if (req->lower->ieee802154_ptr->lowpan_dev) {
		NL_SET_ERR_MSG(req->extack, "link has a lowpan device; delete that first");
		return -EBUSY;
	}
	err = rohc_stacked_attach(link, req, &stacking);
	if (err)
		return err;
	wpan = rohc_stacked_state(link);
	wpan->security_overhead = ROHC_WPAN_MAX_SECURITY;

	dev->flags = IFF_BROADCAST | IFF_MULTICAST;
	dev->header_ops = &no_header;
	dev->ndisc_ops = &rohc_wpan_ndisc_ops;
	dev->neigh_priv_len = sizeof(struct rohc_wpan_neighbour);
	dev->addr_len = IEEE802154_EXTENDED_ADDR_LEN;
	dev_addr_set(dev, req->lower->dev_addr);
	memset(dev->broadcast, 0xff, IEEE802154_EXTENDED_ADDR_LEN);
	netif_keep_dst(dev);
	return 0;
}

static int rohc_wpan_init(void)
{
	return register_netdevice_notifier(&rohc_wpan_notifier);
}

static void rohc_wpan_exit(void)
{
	unregister_netdevice_notifier(&rohc_wpan_notifier);
}

const struct rohc_carrier_ops rohc_wpan_carrier = {
	.id		= ROHC_CARRIER_IEEE802154,
	.multipoint	= true,
	.init		= rohc_wpan_init,
	.exit		= rohc_wpan_exit,
	.match		= rohc_wpan_match,
	.settle		= rohc_wpan_settle,
	.attach		= rohc_wpan_attach,
	.start		= rohc_stacked_start,
	.xmit		= rohc_wpan_xmit,
	.send		= rohc_wpan_send,
	.second_address	= rohc_wpan_second_address,
	.flush		= rohc_dev_flush,
	.detach		= rohc_stacked_detach,
	.release	= rohc_stacked_release,
};
