// SPDX-License-Identifier: GPL-2.0
/* Frames on an Ethernet device, under the Ethernet type of their scheme. */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/if_vlan.h>

#include "../lower/lower.h"
#include "../multipoint/multipoint.h"
#include "ethernet_plain.h"

/* A NIC pads a shorter frame at its end, where the padding would pass for payload. */
#define ROHC_ETHERNET_MIN_FRAME	(ETH_ZLEN - ETH_HLEN)

static bool rohc_ethernet_send(struct rohc_link *link, struct sk_buff *skb,
			       enum hc_frame frame)
{
	const struct hc_framing *framing = rohc_frame_mark(link, skb, frame);
	u8 station[ETH_ALEN] __aligned(2);
	const u8 *to = link->cfg.peer;

	/*
	 * What was unicast stays so, since a switch floods a broadcast and Wi-Fi slows it.
	 * But a 6LoWPAN frame has been compressed for the address in `peer`.
	 */
	if (READ_ONCE(link->cfg.transparent) && frame != HC_FRAME_LOWPAN &&
	    rohc_link_peer_known(link) && rohc_ethernet_station(link, station))
		to = station;
	rohc_frame_pad(skb, framing, ROHC_ETHERNET_MIN_FRAME);
	rohc_stacked_prepare(link, skb, htons(framing->ethertype));
	dev_hard_header(skb, link->lower, framing->ethertype, to, NULL, skb->len);
	return rohc_stacked_xmit(link, skb);
}

/* 6LoWPAN leaves out what follows from the addresses that the frame will have. */
static void rohc_ethernet_xmit(struct rohc_link *link, struct sk_buff *skb)
{
	if (READ_ONCE(link->cfg.scheme) == ROHC_SCHEME_GHC)
		rohc_ether_endpoints(&link->ends, link->lower->dev_addr, link->cfg.peer);
	rohc_transparent_xmit(link, skb);
}

/* With a multicast address as the peer, any station may be the sender. */
static bool rohc_ethernet_from_peer(const struct sk_buff *skb, const u8 *peer)
{
	if (skb->pkt_type == PACKET_OTHERHOST || skb->pkt_type == PACKET_LOOPBACK ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)))
		return false;
	return *peer & 1 || !memcmp(eth_hdr(skb)->h_source, peer, ETH_ALEN);
}

/* Another scheme's frames go to the link too, which reads announcements and counts the rest. */
static rx_handler_result_t rohc_ethernet_receive(struct rohc_link *link,
						 struct sk_buff **pskb)
{
	int scheme = hc_scheme_by_ethertype(ntohs((*pskb)->protocol));

	if (!rohc_ethernet_from_peer(*pskb, link->cfg.peer))
		return RX_HANDLER_PASS;
	if (scheme < 0) {
		if ((*pskb)->pkt_type == PACKET_HOST)
			rohc_link_plain_received(link);
		return RX_HANDLER_PASS;
	}
	rohc_link_station(link, eth_hdr(*pskb)->h_source);
	return rohc_stacked_deliver(link, pskb, hc_scheme_ops(scheme)->framing);
}

static bool rohc_ethernet_match(const struct rohc_request *req)
{
	return req->lower && req->lower->type == ARPHRD_ETHER;
}

static int rohc_ethernet_attach(struct rohc_link *link, const struct rohc_request *req)
{
	static const struct rohc_stacking stacking = {
		.receive	= rohc_ethernet_receive,
		.station	= rohc_ethernet_station,
		/* A NIC frees its frames in batches, so it needs many to stay busy. */
		.backlog	= 32768,
		.headroom	= ROHC_ETHERNET_MIN_FRAME,
	};

	/* A plain packet's route names the station to send it to. */
	netif_keep_dst(rohc_dev_of(link)->dev);
	return rohc_stacked_attach(link, req, &stacking);
}

const struct rohc_carrier_ops rohc_ethernet_carrier = {
	.id		= ROHC_CARRIER_ETHERNET,
	.transparent	= true,
	.match		= rohc_ethernet_match,
	.attach		= rohc_ethernet_attach,
	.start		= rohc_stacked_start,
	.busy		= rohc_stacked_busy,
	.xmit		= rohc_ethernet_xmit,
	.configure	= rohc_stacked_configure,
	.send		= rohc_ethernet_send,
	.send_plain	= rohc_ethernet_send_plain,
	.flush		= rohc_dev_flush,
	.detach		= rohc_stacked_detach,
	.release	= rohc_stacked_release,
};
