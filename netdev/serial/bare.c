// SPDX-License-Identifier: GPL-2.0
/* A rohc device directly on a line. Nothing is negotiated. */
#include <linux/nsproxy.h>
#include <linux/ppp_defs.h>

#include "../device.h"
#include "serial.h"

/* We send what PPP's default MRU allows, and take a full header on top of that. */
#define ROHC_BARE_MRU	2000

static const struct hdlc_format rohc_bare_format = {
	.omit_address	= true,
	.short_protocol	= true,
};

static bool rohc_bare_send(struct rohc_dev *rd, struct sk_buff *skb,
			   enum hc_frame frame)
{
	netif_stop_queue(rd->dev);
	return rohc_line_send(rd->lower_priv, &rohc_bare_format,
			      rohc_ppp_protocol(skb, frame), skb);
}

static void rohc_bare_detach(struct rohc_dev *rd)
{
	rohc_line_release(rd->lower_priv);
}

static const struct rohc_lower_ops rohc_bare_lower_ops = {
	.send	= rohc_bare_send,
	.detach	= rohc_bare_detach,
};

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
	skb = rohc_ppp_skb(frame);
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

static void rohc_bare_close(struct rohc_line *line)
{
	struct rohc_dev *rd = line->user;

	unregister_netdevice(rd->dev);
}

static const struct rohc_line_ops rohc_bare_ops = {
	.mru		= ROHC_BARE_MRU,
	.receive	= rohc_bare_receive,
	.wake		= rohc_bare_wake,
	.close		= rohc_bare_close,
};

int rohc_bare_open(struct rohc_line *line, struct rohc_tty_device __user *arg)
{
	char name[IFNAMSIZ];
	struct rohc_dev *rd;
	int err;

	if (copy_from_user(name, arg->name, sizeof(name)))
		return -EFAULT;
	if (!dev_valid_name(name))
		return -EINVAL;

	rd = rohc_dev_create(current->nsproxy->net_ns, name, &rohc_bare_lower_ops,
			     line, PPP_MRU);
	if (IS_ERR(rd))
		return PTR_ERR(rd);

	strscpy_pad(name, rd->dev->name, sizeof(name));
	err = copy_to_user(arg->name, name, sizeof(name)) ? -EFAULT :
	      rohc_link_configure(&rd->link, &line->cfg, true) ?:
	      rohc_line_claim(line, &rohc_bare_ops, rd);
	if (err)
		unregister_netdevice(rd->dev);
	else
		rohc_dev_fit_mtu(rd);
	return err;
}
