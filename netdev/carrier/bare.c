// SPDX-License-Identifier: GPL-2.0
/* A rohc device directly on a line. Nothing is negotiated. */
#include <linux/ppp_defs.h>

#include "../device.h"
#include "../serial/serial.h"

/* We send what PPP's default MRU allows, and take a full header on top of that. */
#define ROHC_BARE_MRU	2000

static const struct hdlc_format rohc_bare_format = {
	.omit_address	= true,
	.short_protocol	= true,
};

static bool rohc_bare_send(struct rohc_link *link, struct sk_buff *skb,
			   enum hc_frame frame)
{
	netif_stop_queue(rohc_dev_of(link)->dev);
	return rohc_line_send(link->priv, &rohc_bare_format,
			      rohc_ppp_protocol(skb, frame), skb);
}

static void rohc_bare_detach(struct rohc_link *link)
{
	rohc_line_release(link->priv);
}

static void rohc_bare_receive(struct rohc_line *line, const struct hdlc_frame *frame)
{
	struct rohc_dev *rd = line->user;
	struct sk_buff *skb;
	int type;

	if (!frame) {
		rohc_link_error(&rd->link, ROHC_DROP_LINK_ERROR);
		return;
	}
	type = rohc_ppp_frame(frame->protocol);
	if (type < 0) {
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_NOT_IP);
		return;
	}
	skb = rohc_line_skb(frame->data, frame->len);
	if (!skb)
		rohc_link_error(&rd->link, ROHC_DROP_NO_MEMORY);
	else if (rohc_dev_prepare_rx(rd, &skb, type))
		netif_rx(skb);
}

static void rohc_bare_wake(struct rohc_line *line)
{
	struct rohc_dev *rd = line->user;

	netif_wake_queue(rd->dev);
}

static const struct rohc_line_ops rohc_bare_ops = {
	.mru		= ROHC_BARE_MRU,
	.receive	= rohc_bare_receive,
	.wake		= rohc_bare_wake,
	.close		= rohc_line_dev_close,
};

static int rohc_bare_open(struct rohc_line *line, void __user *arg)
{
	struct rohc_dev *rd = rohc_line_dev_alloc(arg);

	if (IS_ERR(rd))
		return PTR_ERR(rd);
	rd->link.carrier = &rohc_bare_carrier;
	rd->link.priv = line;
	rd->link.frame_limit = PPP_MRU;
	return rohc_line_dev_add(line, &rohc_bare_ops, rd, arg);
}

const struct rohc_carrier_ops rohc_bare_carrier = {
	.id		= ROHC_CARRIER_SERIAL,
	.plain_ip	= true,
	.line_ioctl	= ROHC_TTY_DEVICE,
	.line_open	= rohc_bare_open,
	.send		= rohc_bare_send,
	.flush		= rohc_dev_flush,
	.detach		= rohc_bare_detach,
};
