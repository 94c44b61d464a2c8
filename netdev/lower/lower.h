/* SPDX-License-Identifier: GPL-2.0 */
/* What the carriers that stack a rohc device on another device have in common. */
#ifndef _ROHC_LOWER_H
#define _ROHC_LOWER_H

#include <linux/netfilter.h>

#include "../device.h"

/**
 * struct rohc_stacking - a carrier's arguments to rohc_stacked_attach()
 * @receive: sees all that the lower device receives, and answers as an rx_handler
 * @station: where others share the lower link: gives the peer's address, and returns
 *	whether it is known
 * @backlog: the bytes of memory that our frames may take in the lower device
 * @headroom: the most that the carrier puts in front of a frame, not counting the
 *	lower device's own header
 * @overhead: the bytes of the lower device's MTU that a frame must leave free
 * @frame_limit: if not 0, it takes the place of what that MTU leaves
 * @state_size: the size of the carrier's own state, for rohc_stacked_state()
 */
struct rohc_stacking {
	rx_handler_result_t (*receive)(struct rohc_link *link, struct sk_buff **pskb);
	bool (*station)(struct rohc_link *link, u8 *addr);
	unsigned int backlog;
	unsigned int headroom;
	unsigned int overhead;
	unsigned int frame_limit;
	unsigned int state_size;
};

/**
 * struct rohc_backlog - the account of our frames that wait in a lower device
 * @socket: the socket that they are charged to
 * @wait: on the socket's wait queue, to learn when it has room again
 * @dev: the rohc device, whose queue stops while it has none
 * @lower: the device whose qdisc shows that the link is busy, or NULL
 * @limit: the most that may be charged
 * @input_cpu: the CPU in whose input queue frames may wait, or a negative constant
 * @watchdog: starts the queue again if the frames never leave
 * @watched: what was charged when it last looked
 * @suspended: no frame is charged and the queue does not stop
 * @suspended_until: when that ends, in jiffies
 */
struct rohc_backlog {
	struct socket *socket;
	struct wait_queue_entry wait;
	struct net_device *dev;
	const struct net_device *lower;
	unsigned int limit;
	int input_cpu;
	struct delayed_work watchdog;
	unsigned int watched;
	bool suspended;
	unsigned long suspended_until;
};

#define ROHC_LANES	64

/**
 * struct rohc_lane - the class below of the contexts that are equal modulo %ROHC_LANES
 * @priority: the priority of their latest frame
 * @mark: its mark
 * @last: a clone of that frame, by which to see when it has left; NULL if the backlog
 *	must tell
 * @used: there has been such a frame
 */
struct rohc_lane {
	u32 priority;
	u32 mark;
	struct sk_buff *last;
	bool used;
};

/**
 * struct rohc_stacked - the @priv of a stacked link
 * @rd: the rohc device
 * @stacking: what its carrier asked for
 * @backlog: our frames that wait in the lower device
 * @needs_version: the lower device is a TUN that takes only what starts with an IP version
 * @group: the multicast address that the lower device has joined for us, or zero
 * @hook: takes the lower device's packets under `transparent on`
 * @hooked: it is registered
 * @sent_packet: under that word, a plain packet has gone down since this was cleared
 * @lanes: the classes of the contexts, under the sending lock; NULL on an idle link
 * @state: the carrier's own, which starts as zeros
 */
struct rohc_stacked {
	struct rohc_dev *rd;
	const struct rohc_stacking *stacking;
	struct rohc_backlog backlog;
	bool needs_version;
	u8 group[ETH_ALEN] __aligned(2);
	struct nf_hook_ops hook;
	bool hooked;
	bool sent_packet;
	struct rohc_lane *lanes;
	unsigned long state[];
};

/* stacked.c */
extern struct notifier_block rohc_stacked_notifier;
int rohc_stacked_attach(struct rohc_link *link, const struct rohc_request *req,
			const struct rohc_stacking *stacking);
int rohc_stacked_start(struct rohc_link *link, struct netlink_ext_ack *extack);
int rohc_stacked_configure(struct rohc_link *link, const struct hc_config *cfg,
			   struct netlink_ext_ack *extack);
void rohc_stacked_detach(struct rohc_link *link);
void rohc_stacked_release(struct rohc_link *link);
void *rohc_stacked_state(const struct rohc_link *link);
void rohc_stacked_prepare(struct rohc_link *link, struct sk_buff *skb, __be16 protocol);
bool rohc_stacked_busy(struct rohc_link *link);
bool rohc_stacked_xmit(struct rohc_link *link, struct sk_buff *skb);
rx_handler_result_t rohc_stacked_deliver(struct rohc_link *link, struct sk_buff **pskb,
					 const struct hc_framing *framing);

/* transparent.c */
int rohc_transparent_set(struct rohc_stacked *stacked, bool on, struct netlink_ext_ack *extack);
bool rohc_transparent_is_packet(const struct sk_buff *skb);
void rohc_transparent_xmit(struct rohc_link *link, struct sk_buff *skb);
rx_handler_result_t rohc_transparent_deliver(struct rohc_link *link, struct sk_buff *skb,
					     const u8 *sender);

/* framing.c */
bool rohc_skb_is_ip(const struct sk_buff *skb, unsigned int offset);
bool rohc_frame_unwrap(struct sk_buff *skb, const struct hc_framing *framing,
		       enum hc_frame *frame);

/* Writes the type into a linear, private @skb. Returns the framing that applies. */
static inline const struct hc_framing *
rohc_frame_mark(const struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	const struct hc_framing *framing;

	if (frame == HC_FRAME_IP)
		return rohc_link_framing(link);

	/* The link's scheme may have been changed since the frame was made. */
	framing = hc_frame_framing(frame);
	*skb->data |= framing->type_bits[frame];
	return framing;
}

/* Pads @skb in front until it has @len bytes. It must have the headroom. */
static inline void rohc_frame_pad(struct sk_buff *skb, const struct hc_framing *framing,
				  unsigned int len)
{
	unsigned int missing = len - min(len, skb->len);

	if (missing)
		memset(skb_push(skb, missing), framing->padding, missing);
}

/* backlog.c */
int rohc_backlog_init(struct rohc_backlog *backlog, struct net_device *dev,
		      unsigned int limit);
void rohc_backlog_destroy(struct rohc_backlog *backlog);
bool rohc_backlog_charge(struct rohc_backlog *backlog, struct sk_buff *skb);
void rohc_backlog_check(struct rohc_backlog *backlog);
int rohc_backlog_xmit(struct rohc_backlog *backlog, struct sk_buff *skb);
bool rohc_backlog_would_pass(struct rohc_backlog *backlog);
void rohc_backlog_suspend(struct rohc_backlog *backlog, unsigned long time);
bool rohc_backlog_is_empty(const struct rohc_backlog *backlog);

/* order.c */
bool rohc_qdisc_has_classes(const struct Qdisc *qdisc);
void rohc_order_frame(struct rohc_stacked *stacked, struct sk_buff *skb);
void rohc_order_destroy(struct rohc_stacked *stacked);

#endif /* _ROHC_LOWER_H */
