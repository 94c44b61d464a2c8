// SPDX-License-Identifier: GPL-2.0
/*
 * A line as a PPP channel. ppp_generic knows no ROHC, so the channel compresses
 * the IP frames that it is given, and hands up IP frames for those it receives.
 */
#include <hc/ppp_option.h>
#include <linux/if_arp.h>
#include <linux/nsproxy.h>
#include <linux/ppp-ioctl.h>
#include <linux/ppp_defs.h>
#include <linux/rtnetlink.h>

#include "../../compat.h"
#include "../../serial/serial.h"
#include "imports.h"
#include "lcp.h"

/* The largest MRU that pppd asks for. */
#define ROHC_PPP_MRU		16384
#define PPP_PROTOCOL_LEN	2

/**
 * struct rohc_ppp - a PPP channel that compresses
 * @chan: the channel, as ppp_generic knows it
 * @line: the tty below
 * @lock: keeps the frames in order, and guards all below
 * @format: the framing that LCP agreed on
 * @request: our last LCP Configure-Request
 * @families: the ROHC_TTY_IPV* families that the peer takes compressed
 * @linked: @link exists; this changes only under RTNL and the line's lock as well
 * @link: the codec, while an agreement on ROHC lasts
 */
struct rohc_ppp {
	struct ppp_channel chan;
	struct rohc_line *line;

	spinlock_t lock;	/* netdev/link.c has the lock order */
	struct hdlc_format format;
	struct rohc_lcp_request request;
	u32 families;
	bool linked;
	struct rohc_link link;
};

static bool rohc_ppp_send(struct rohc_link *link, struct sk_buff *skb,
			  enum hc_frame frame)
{
	struct rohc_ppp *ch = link->priv;

	return rohc_line_send(ch->line, &ch->format, rohc_ppp_protocol(skb, frame), skb);
}

static void rohc_ppp_flush(struct rohc_link *link)
{
	struct rohc_ppp *ch = link->priv;

	spin_lock_bh(&ch->lock);
	if (ch->linked)
		rohc_link_flush(link);
	spin_unlock_bh(&ch->lock);
}

static int rohc_ppp_xmit(struct ppp_channel *chan, struct sk_buff *skb)
{
	struct rohc_ppp *ch = chan->private;
	u16 protocol;

	if (READ_ONCE(ch->line->busy))
		return 0;
	if (skb->len < PPP_PROTOCOL_LEN || skb_linearize(skb)) {
		kfree_skb(skb);
		return 1;
	}
	protocol = get_unaligned_be16(skb_pull_data(skb, PPP_PROTOCOL_LEN));

	spin_lock_bh(&ch->lock);
	if (protocol == PPP_LCP)
		rohc_lcp_sent(&ch->request, hc_reader(skb->data, skb->len));
	if (skb->len && ((protocol == PPP_IP && ch->families & ROHC_TTY_IPV4) ||
			 (protocol == PPP_IPV6 && ch->families & ROHC_TTY_IPV6)))
		rohc_link_send(&ch->link, skb);
	else
		rohc_line_send(ch->line, &ch->format, protocol, skb);
	spin_unlock_bh(&ch->lock);
	return 1;
}

static void rohc_ppp_lost(struct rohc_ppp *ch, enum rohc_drop why)
{
	if (ch->linked)
		rohc_link_error(&ch->link, why);
	ppp_call_input_error(rohc_ppp_generic.input_error, &ch->chan);
}

static void rohc_ppp_receive(struct rohc_line *line, const struct hdlc_frame *frame)
{
	struct rohc_ppp *ch = line->user;
	struct sk_buff *skb = frame ? rohc_line_skb(frame->data, frame->len) : NULL;
	u16 protocol;

	if (!skb) {
		rohc_ppp_lost(ch, frame ? ROHC_DROP_NO_MEMORY : ROHC_DROP_LINK_ERROR);
		return;
	}

	protocol = frame->protocol;
	if (protocol == PPP_LCP) {
		spin_lock_bh(&ch->lock);
		rohc_lcp_received(&ch->request, hc_reader(frame->data, frame->len),
				  &line->deframer.ignored);
		spin_unlock_bh(&ch->lock);
	}
	if (protocol == PPP_ROHC_SMALL || protocol == PPP_ROHC_LARGE) {
		/*
		 * The frame may arrive before pppd has told us of the agreement. Drop it
		 * here, since pppd would answer with a Protocol-Reject, which is final.
		 */
		if (!ch->linked) {
			rohc_ppp_lost(ch, ROHC_DROP_LINK_DOWN);
			kfree_skb(skb);
			return;
		}
		skb = rohc_link_receive(&ch->link, skb, rohc_ppp_frame(protocol));
		if (!skb)
			return;
		protocol = rohc_ppp_protocol(skb, HC_FRAME_IP);
	}

	if (skb_cow_head(skb, PPP_HDRLEN)) {
		rohc_ppp_lost(ch, ROHC_DROP_NO_MEMORY);
		kfree_skb(skb);
		return;
	}
	put_unaligned_be16(protocol, skb_push(skb, PPP_PROTOCOL_LEN));
	rohc_ppp_generic.input(&ch->chan, skb);
}

static void rohc_ppp_wake(struct rohc_line *line)
{
	struct rohc_ppp *ch = line->user;

	rohc_ppp_generic.output_wakeup(&ch->chan);
}

/* What pppd tells an asynchronous channel of LCP's results. */
static int rohc_ppp_lcp_ioctl(struct ppp_channel *chan, unsigned int cmd,
			      unsigned long arg)
{
	struct rohc_ppp *ch = chan->private;
	struct hdlc_format format = ch->format;
	u32 __user *user = (u32 __user *)arg;
	u32 value;

	switch (cmd) {
	case PPPIOCGFLAGS:
		return put_user((format.omit_address ? SC_COMP_AC : 0) |
				(format.short_protocol ? SC_COMP_PROT : 0), user);
	case PPPIOCSFLAGS:
		if (get_user(value, user))
			return -EFAULT;
		format.omit_address = value & SC_COMP_AC;
		format.short_protocol = value & SC_COMP_PROT;
		break;
	case PPPIOCSASYNCMAP:
		if (get_user(format.escaped[0], user))
			return -EFAULT;
		break;
	case PPPIOCSXASYNCMAP:
		if (copy_from_user(format.escaped, user, sizeof(format.escaped)))
			return -EFAULT;
		/* Escaping would turn these into control characters and the flag. */
		format.escaped[1] = 0;
		format.escaped[2] &= ~BIT((PPP_FLAG ^ PPP_TRANS) % 32);
		break;
	case PPPIOCSRASYNCMAP:
		if (get_user(value, user))
			return -EFAULT;
		mutex_lock(&ch->line->lock);
		ch->line->deframer.ignored = value;
		mutex_unlock(&ch->line->lock);
		return 0;
	case PPPIOCSMRU:
		if (get_user(value, user))
			return -EFAULT;
		return value <= ROHC_PPP_MRU ? 0 : -EINVAL;
	default:
		return -ENOTTY;
	}

	spin_lock_bh(&ch->lock);
	ch->format = format;
	spin_unlock_bh(&ch->lock);
	return 0;
}

static const struct ppp_channel_ops rohc_ppp_channel_ops = {
	.start_xmit	= rohc_ppp_xmit,
	.ioctl		= rohc_ppp_lcp_ioctl,
};

static void rohc_ppp_switch(struct rohc_ppp *ch, bool linked, u32 families)
{
	mutex_lock(&ch->line->lock);
	spin_lock_bh(&ch->lock);
	ch->linked = linked;
	ch->families = families;
	spin_unlock_bh(&ch->lock);
	mutex_unlock(&ch->line->lock);
}

static void rohc_ppp_unlink(struct rohc_ppp *ch)
{
	if (!ch->linked)
		return;
	rohc_ppp_switch(ch, false, 0);
	rohc_link_unregister(&ch->link);
	rohc_link_destroy(&ch->link);
}

/* Returns the channel's unit, if it has one. RTNL keeps it, and its name, from going. */
static struct net_device *rohc_ppp_unit(struct rohc_ppp *ch)
{
	struct net_device *dev;
	const char *name;

	rcu_read_lock();
	name = rohc_ppp_generic.dev_name(&ch->chan);
	dev = name ? dev_get_by_name_rcu(current->nsproxy->net_ns, name) : NULL;
	rcu_read_unlock();
	return dev && dev->type == ARPHRD_PPP ? dev : NULL;
}

static int rohc_ppp_link(struct rohc_ppp *ch, const struct hc_config *cfg)
{
	struct net_device *unit = rohc_ppp_unit(ch);
	struct rohc_link *link = &ch->link;
	int err;

	if (!unit)
		return -ENODEV;
	memset(link, 0, sizeof(*link));
	link->carrier = &rohc_ppp_carrier;
	link->priv = ch;
	link->packet_limit = ROHC_PPP_MRU;
	err = rohc_link_init(link, cfg);
	if (!err)
		rohc_link_register(link, unit);
	return err;
}

static bool rohc_ppp_direction(struct hc_channel *channel,
			       const struct rohc_tty_direction *agreed)
{
	struct hc_reader list = hc_reader(agreed->option, sizeof(agreed->option));
	struct hc_reader option;

	*channel = (struct hc_channel){ .profiles = BIT(HC_PROFILE_UNCOMPRESSED) };
	return !agreed->families ||
	       (!(agreed->families & ~(ROHC_TTY_IPV4 | ROHC_TTY_IPV6)) &&
		ppp_option_next(&list, &option) &&
		ppp_option_get(option, 0, channel) == PPP_OPTION_ACK);
}

static int rohc_ppp_agree(struct rohc_ppp *ch,
			  const struct rohc_tty_agreement *agreed)
{
	struct hc_config *cfg;
	int err = -EINVAL;

	if (!agreed->peer_mru) {
		rohc_ppp_unlink(ch);
		return 0;
	}
	cfg = kmemdup(&ch->line->cfg, sizeof(*cfg), GFP_KERNEL);
	if (!cfg)
		return -ENOMEM;

	cfg->scheme = ROHC_SCHEME_ROHC;
	/* Feedback, too, goes in frames that the peer must have asked for. */
	cfg->feedback &= !!agreed->tx.families;
	if (agreed->peer_mru >= ETH_MIN_MTU &&
	    rohc_ppp_direction(&cfg->tx, &agreed->tx) &&
	    rohc_ppp_direction(&cfg->rx, &agreed->rx))
		err = ch->linked ? rohc_link_configure(&ch->link, cfg, false) :
				   rohc_ppp_link(ch, cfg);
	kfree(cfg);
	if (err)
		return err;
	WRITE_ONCE(ch->link.frame_limit, min_t(u32, agreed->peer_mru, U16_MAX));
	rohc_ppp_switch(ch, true, agreed->tx.families);
	return 0;
}

static int rohc_ppp_ioctl(struct rohc_line *line, unsigned int cmd, void __user *arg)
{
	struct rohc_ppp *ch = line->user;
	struct rohc_tty_agreement *agreed;
	int err;

	if (cmd == PPPIOCGCHAN)
		return put_user(rohc_ppp_generic.channel_index(&ch->chan), (int __user *)arg);

	agreed = memdup_user(arg, sizeof(*agreed));
	if (IS_ERR(agreed))
		return PTR_ERR(agreed);
	err = rohc_ppp_agree(ch, agreed);
	kfree(agreed);
	return err;
}

static void rohc_ppp_close(struct rohc_line *line)
{
	struct rohc_ppp *ch = line->user;

	rohc_ppp_unlink(ch);
	rohc_line_release(line);
	rohc_ppp_generic.unregister_channel(&ch->chan);
	kfree(ch);
}

static const struct rohc_line_ops rohc_ppp_line_ops = {
	.mru		= ROHC_PPP_MRU,
	.receive	= rohc_ppp_receive,
	.wake		= rohc_ppp_wake,
	.ioctl		= rohc_ppp_ioctl,
	.close		= rohc_ppp_close,
};

static int rohc_ppp_open(struct rohc_line *line, void __user *arg)
{
	struct rohc_ppp *ch;
	int err;

	if (!rohc_ppp_generic.register_channel)
		return -ENOPKG;
	ch = kzalloc(sizeof(*ch), GFP_KERNEL);
	if (!ch)
		return -ENOMEM;

	spin_lock_init(&ch->lock);
	ch->line = line;
	ch->format.escaped[0] = U32_MAX;
	ch->chan.private = ch;
	ch->chan.ops = &rohc_ppp_channel_ops;
	ch->chan.mtu = PPP_MRU;
	err = rohc_ppp_generic.register_channel(&ch->chan);
	if (err)
		goto free;
	err = rohc_line_claim(line, &rohc_ppp_line_ops, ch);
	if (!err)
		return 0;

	rohc_ppp_generic.unregister_channel(&ch->chan);
free:
	kfree(ch);
	return err;
}

/* A pppd that is killed may lose its unit before its tty. */
static int rohc_ppp_event(struct notifier_block *block, unsigned long event,
			  void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct rohc_link *link, *next;

	if (event != NETDEV_UNREGISTER || dev->type != ARPHRD_PPP ||
	    dev->reg_state != NETREG_UNREGISTERING)
		return NOTIFY_DONE;
	list_for_each_entry_safe(link, next, &rohc_links, node)
		if (link->carrier == &rohc_ppp_carrier && link->dev == dev)
			rohc_ppp_unlink(link->priv);
	return NOTIFY_DONE;
}

static struct notifier_block rohc_ppp_notifier = {
	.notifier_call = rohc_ppp_event,
};

static int rohc_ppp_init(void)
{
	return register_netdevice_notifier(&rohc_ppp_notifier);
}

static void rohc_ppp_exit(void)
{
	unregister_netdevice_notifier(&rohc_ppp_notifier);
}

const struct rohc_carrier_ops rohc_ppp_carrier = {
	.id		= ROHC_CARRIER_PPP,
	.plain_ip	= true,
	.negotiated	= true,
	.init		= rohc_ppp_init,
	.exit		= rohc_ppp_exit,
	.line_ioctl	= ROHC_TTY_PPP,
	.line_open	= rohc_ppp_open,
	.send		= rohc_ppp_send,
	.flush		= rohc_ppp_flush,
};
