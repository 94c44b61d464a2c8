// SPDX-License-Identifier: GPL-2.0
/*
 * Frames on a device that takes only IP: PPP, SLIP or TUN. They are labelled as IPv4
 * and share the link with real IP, so one that could pass for IP is padded in front.
 */
#include <linux/if_arp.h>
#include <linux/inetdevice.h>
#include <linux/ip.h>

#include "../lower/lower.h"
#include "ip.h"
#include "ip_hide.h"

/* The SLIP driver takes anything shorter for line noise. */
#define SLIP_MIN_FRAME	3
/*
 * A TUN without packet information takes only what starts with an IP version. There
 * each frame starts with this octet: version 4, and a header length that no packet has.
 */
#define ROHC_TUN_PREFIX	0x40

/* The lower link's own VJ compressor takes a frame for TCP on this evidence alone. */
static bool rohc_frame_is_like_tcp(const struct sk_buff *skb)
{
	return skb->len >= sizeof(struct iphdr) && *skb->data >> 4 == 4 &&
	       skb->data[offsetof(struct iphdr, protocol)] == IPPROTO_TCP;
}

/* Pads a frame that the lower link would drop or misread. */
void rohc_ip_pad(struct sk_buff *skb, const struct hc_framing *framing, enum hc_frame frame)
{
	bool misread = frame != HC_FRAME_IP &&
		       (rohc_skb_is_ip(skb, 0) || rohc_frame_is_like_tcp(skb));

	rohc_frame_pad(skb, framing, misread ? skb->len + 1 : SLIP_MIN_FRAME);
}

static bool rohc_ip_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	const struct hc_framing *framing = rohc_frame_mark(link, skb, frame);
	const struct rohc_stacked *stacked = link->priv;

	if (READ_ONCE(stacked->needs_version))
		*(u8 *)skb_push(skb, 1) = ROHC_TUN_PREFIX;
	else
		rohc_ip_pad(skb, framing, frame);
	rohc_stacked_prepare(link, skb, htons(ETH_P_IP));
	rohc_hide_frame(rohc_stacked_state(link), skb);
	return rohc_stacked_xmit(link, skb);
}

static bool rohc_ip_send_plain(struct rohc_link *link, struct sk_buff *skb)
{
	rohc_stacked_prepare(link, skb, rohc_ip_protocol(skb));
	return rohc_stacked_xmit(link, skb);
}

/*
 * Some schemes send packets as they are, and those look like the lower device's own.
 * They are ours if it could do nothing with them: IPv6 that is labelled as IPv4, or
 * IPv4 while the device has no address and is not where we would deliver them.
 */
static bool rohc_ip_claims_plain(const struct rohc_link *link, const struct sk_buff *skb)
{
	const struct hc_framing *framing = rohc_link_framing(link);
	struct in_device *in_dev = __in_dev_get_rcu(skb->dev);
	u8 buf;
	const u8 *first = skb_header_pointer(skb, 0, 1, &buf);

	if (*first >> 4 == 6)
		return framing->plain_ipv6;
	return framing->plain_ipv4 && !READ_ONCE(link->cfg.transparent) &&
	       (!in_dev || !rcu_access_pointer(in_dev->ifa_list));
}

static rx_handler_result_t rohc_ip_receive(struct rohc_link *link, struct sk_buff **pskb)
{
	const struct hc_framing *framing = rohc_link_framing(link);
	const struct rohc_stacked *stacked = link->priv;
	struct sk_buff *skb = *pskb;

	if (skb->protocol != htons(ETH_P_IP) ||
	    (rohc_skb_is_ip(skb, 0) && !rohc_ip_claims_plain(link, skb))) {
		rohc_link_plain_received(link);
		return RX_HANDLER_PASS;
	}
	/* The TUN driver has read the first octet, and passes on an skb of its own. */
	if (READ_ONCE(stacked->needs_version) && skb_headlen(skb) &&
	    *skb->data == ROHC_TUN_PREFIX)
		__skb_pull(skb, 1);
	return rohc_stacked_deliver(link, pskb, framing);
}

static bool rohc_is_cslip(const struct net_device *dev)
{
	return dev->type == ARPHRD_CSLIP || dev->type == ARPHRD_CSLIP6 ||
	       dev->type == ARPHRD_SLIP + ARPHRD_ADAPT;
}

static bool rohc_ip_match(const struct rohc_request *req)
{
	if (!req->lower)
		return false;

	switch (req->lower->type) {
	case ARPHRD_PPP:
	case ARPHRD_SLIP:
	case ARPHRD_SLIP6:
	case ARPHRD_NONE:
	case ARPHRD_RAWIP:
		return true;
	default:
		/* CSLIP matches so that rohc_ip_attach() can say what to use instead. */
		return rohc_is_cslip(req->lower);
	}
}

/* WireGuard and its like read each packet's header, to route it or to copy its fields. */
static bool rohc_is_ip_tunnel(const struct net_device *dev)
{
	const struct rtnl_link_ops *ops = dev->rtnl_link_ops;

	return dev->type == ARPHRD_NONE && ops && ops != &rohc_rtnl_ops &&
	       strcmp(ops->kind, "tun");
}

static int rohc_ip_attach(struct rohc_link *link, const struct rohc_request *req)
{
	static const struct rohc_stacking stacking = {
		.receive	= rohc_ip_receive,
		/* Two full frames keep a serial line busy. */
		.backlog	= 4096,
		.headroom	= SLIP_MIN_FRAME - 1 + ROHC_HIDE_HEADROOM,
		/* Even the longest frame may need an octet of padding. */
		.overhead	= 1,
		.state_size	= sizeof(struct rohc_hide),
	};
	int err;

	if (rohc_is_cslip(req->lower)) {
		NL_SET_ERR_MSG(req->extack,
			       "link runs CSLIP, which would take our frames for its own; use slattach -p slip");
		return -EINVAL;
	}
	if (rohc_is_ip_tunnel(req->lower)) {
		NL_SET_ERR_MSG(req->extack,
			       "link is a tunnel that carries only well-formed IP; in place of link, give remote and the far end's address in that tunnel");
		return -EINVAL;
	}
	err = rohc_stacked_attach(link, req, &stacking);
	if (!err)
		rohc_hide_init(rohc_stacked_state(link), link->lower);
	return err;
}

static void rohc_ip_release(struct rohc_link *link)
{
	rohc_hide_destroy(rohc_stacked_state(link));
	rohc_stacked_release(link);
}

const struct rohc_carrier_ops rohc_ip_carrier = {
	.id		= ROHC_CARRIER_IP,
	.transparent	= true,
	.match		= rohc_ip_match,
	.attach		= rohc_ip_attach,
	.start		= rohc_stacked_start,
	.configure	= rohc_stacked_configure,
	.xmit		= rohc_transparent_xmit,
	.send		= rohc_ip_send,
	.send_plain	= rohc_ip_send_plain,
	.flush		= rohc_dev_flush,
	.detach		= rohc_stacked_detach,
	.release	= rohc_ip_release,
};
