// SPDX-License-Identifier: GPL-2.0
/*
 * A multipoint device on an Ethernet segment. Its frames look like those of a
 * point-to-point device there, but each goes to the station that it is meant for.
 */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/if_vlan.h>

#include "../../lower/lower.h"
#include "../../multipoint/multipoint.h"
#include "owner.h"

/* A NIC pads a shorter frame at its end, where the padding would pass for payload. */
#define ROHC_SEGMENT_MIN_FRAME	(ETH_ZLEN - ETH_HLEN)
/* Sets the link-local address apart from the lower device's; any value but 0xfffe does. */
#define ROHC_SEGMENT_DEV_ID	0x22f1

static bool rohc_segment_xmit(struct rohc_link *link, struct sk_buff *skb, u16 ethertype,
			      const struct hc_lladdr *dst)
{
	rohc_stacked_prepare(link, skb, htons(ethertype));
	dev_hard_header(skb, link->lower, ethertype, dst->bytes, NULL, skb->len);
	return rohc_stacked_xmit(link, skb);
}

static bool rohc_segment_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	const struct hc_framing *framing = rohc_frame_mark(link, skb, frame);

	rohc_frame_pad(skb, framing, ROHC_SEGMENT_MIN_FRAME);
	return rohc_segment_xmit(link, skb, framing->ethertype, &link->ends.dst);
}

static bool rohc_segment_send_plain(struct rohc_link *link, struct sk_buff *skb)
{
	return rohc_segment_xmit(link, skb, ntohs(rohc_ip_protocol(skb)), &link->ends.dst);
}

static bool rohc_segment_send_arp(struct rohc_link *link, struct sk_buff *skb,
				  const struct hc_lladdr *dst)
{
	return rohc_segment_xmit(link, skb, ETH_P_ARP, dst);
}

static rx_handler_result_t rohc_segment_plain(struct rohc_dev *rd, struct sk_buff **pskb,
					      const struct hc_endpoints *ends)
{
	enum rohc_owner owner = rohc_plain_owner(rd, *pskb);
	struct sk_buff *skb;

	if (owner == ROHC_OWNER_LOWER)
		return RX_HANDLER_PASS;
	skb = owner == ROHC_OWNER_BOTH ? skb_clone(*pskb, HC_GFP_PACKET) :
					 skb_share_check(*pskb, HC_GFP_PACKET);
	if (!skb)
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_NO_MEMORY);
	else if (!rohc_multipoint_receive_plain(rd, &skb, skb->protocol, ends))
		skb = NULL;

	if (owner == ROHC_OWNER_BOTH) {
		if (skb)
			netif_rx(skb);
		return RX_HANDLER_PASS;
	}
	*pskb = skb;
	return skb ? RX_HANDLER_ANOTHER : RX_HANDLER_CONSUMED;
}

static rx_handler_result_t rohc_segment_receive(struct rohc_link *link, struct sk_buff **pskb)
{
	const struct sk_buff *skb = *pskb;
	int scheme = hc_scheme_by_ethertype(ntohs(skb->protocol));
	struct hc_endpoints ends;

	if (skb->pkt_type == PACKET_OTHERHOST || skb->pkt_type == PACKET_LOOPBACK ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)) ||
	    !is_valid_ether_addr(eth_hdr(skb)->h_source))
		return RX_HANDLER_PASS;
	if (scheme >= 0)
		return rohc_stacked_deliver(link, pskb, hc_scheme_ops(scheme)->framing);
	rohc_ether_endpoints(&ends, eth_hdr(skb)->h_source, eth_hdr(skb)->h_dest);
	return rohc_segment_plain(rohc_dev_of(link), pskb, &ends);
}

static bool rohc_segment_match(const struct rohc_request *req)
{
	return req->lower && req->lower->type == ARPHRD_ETHER && req->cfg->multipoint;
}

static int rohc_segment_attach(struct rohc_link *link, const struct rohc_request *req)
{
	static const struct rohc_stacking stacking = {
		.receive	= rohc_segment_receive,
		.backlog	= 32768,
		.headroom	= ROHC_SEGMENT_MIN_FRAME,
		.state_size	= sizeof(bool),
	};
	struct net_device *dev = rohc_dev_of(link)->dev;

	rohc_multipoint_ether_setup(dev, req->lower->dev_addr);
	/* A plain packet to a link-local address that both devices had could be for either. */
	if (hc_config_falls_back(req->cfg))
		dev->dev_id = ROHC_SEGMENT_DEV_ID;
	return rohc_stacked_attach(link, req, &stacking);
}

/* The lower device must pass the groups that the rohc device joins. */
static int rohc_segment_start(struct rohc_link *link, struct netlink_ext_ack *extack)
{
	bool *holds_allmulti = rohc_stacked_state(link);
	int err = dev_set_allmulti(link->lower, 1);

	if (err)
		return err;
	*holds_allmulti = true;
	return rohc_stacked_start(link, extack);
}

static void rohc_segment_detach(struct rohc_link *link)
{
	bool *holds_allmulti = rohc_stacked_state(link);

	rohc_stacked_detach(link);
	if (*holds_allmulti)
		dev_set_allmulti(link->lower, -1);
	*holds_allmulti = false;
}

const struct rohc_carrier_ops rohc_segment_carrier = {
	.id		= ROHC_CARRIER_ETHERNET,
	.multipoint	= true,
	.match		= rohc_segment_match,
	.attach		= rohc_segment_attach,
	.start		= rohc_segment_start,
	.busy		= rohc_stacked_busy,
	.xmit		= rohc_multipoint_ether_xmit,
	.send		= rohc_segment_send,
	.send_plain	= rohc_segment_send_plain,
	.send_arp	= rohc_segment_send_arp,
	.flush		= rohc_dev_flush,
	.detach		= rohc_segment_detach,
	.release	= rohc_stacked_release,
};
