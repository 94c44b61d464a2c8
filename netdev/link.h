/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A link: a codec with its lock, settings and counters, between skbs of IP and
 * skbs of frames. A rohc device has one, and so has a negotiated PPP session.
 */
#ifndef _ROHC_LINK_H
#define _ROHC_LINK_H

#include <hc/codec.h>
#include <hc/settings.h>
#include <linux/netdevice.h>
#include <linux/ratelimit.h>
#include <linux/workqueue.h>
#include <net/netlink.h>

struct rohc_tally {
	u64 packets;
	u64 header_bytes;
	u64 compressed_bytes;
};

struct rohc_stats {
	u64 packets;
	u64 ip_bytes;
	u64 frames;
	u64 wire_bytes;
	u64 header_bytes;
	u64 compressed_bytes;
	u64 feedback;
	u64 feedback_bytes;
	u64 feedback_ignored;
	u64 drops[HC_DROP_COUNT];
	struct rohc_tally profiles[HC_PROFILE_COUNT];
	struct rohc_tally kinds[HC_MAX_KINDS];
};

struct rohc_link;

/**
 * struct rohc_link_ops - the owner of a link
 * @send: takes a frame; returns false if it had to drop it
 * @flush: calls rohc_link_flush(), under the lock that the owner holds around
 *	rohc_link_send() to keep the frames in order
 */
struct rohc_link_ops {
	bool (*send)(struct rohc_link *link, struct sk_buff *skb,
		     enum hc_frame frame);
	void (*flush)(struct rohc_link *link);
};

struct rohc_link {
	const struct rohc_link_ops *ops;
	struct net_device *lower;	/* or NULL */
	struct list_head node;		/* in rohc_links */
	long serial;			/* rises along that list */
	enum rohc_carrier carrier;
	unsigned int frame_limit;	/* the longest frame to send */
	unsigned int packet_limit;	/* the longest packet to restore */
	unsigned int headroom;		/* that send() needs */
	bool plain_ip;			/* send() takes HC_FRAME_IP under any scheme */
	struct delayed_work feedback_work;
	struct ratelimit_state events;

	spinlock_t lock;		/* for all below; dev and cfg change under RTNL too */
	struct net_device *dev;		/* that names the link, while it is registered */
	struct hc_codec *codec;
	struct hc_config cfg;
	struct rohc_stats stats[2];	/* by enum hc_side */
};

/* All registered links, under RTNL. */
extern struct list_head rohc_links;

/* link.c */
int rohc_link_init(struct rohc_link *link, const struct rohc_link_ops *ops,
		   const struct hc_config *cfg);
void rohc_link_destroy(struct rohc_link *link);
void rohc_link_register(struct rohc_link *link, struct net_device *dev);
void rohc_link_unregister(struct rohc_link *link);
int rohc_link_configure(struct rohc_link *link, const struct hc_config *cfg,
			bool restart);
void rohc_link_drop(struct rohc_link *link, enum hc_side side, enum rohc_drop why);
void rohc_link_error(struct rohc_link *link, enum rohc_drop why);
void rohc_link_count_drop(struct rohc_link *link, enum hc_side side,
			  enum rohc_drop why);
void rohc_link_count_feedback(struct rohc_link *link, enum hc_side side,
			      const struct hc_packet *pkt);
void rohc_link_count(struct rohc_link *link, enum hc_side side,
		     const struct hc_packet *pkt);
int rohc_skb_rewrite(struct sk_buff *skb, const struct hc_packet *pkt,
		     unsigned int headroom);

/* send.c and receive.c; call them with bottom halves off */
void rohc_link_send(struct rohc_link *link, struct sk_buff *skb);
void rohc_link_poll(struct rohc_link *link);
void rohc_link_flush(struct rohc_link *link);
struct sk_buff *rohc_link_receive(struct rohc_link *link, struct sk_buff *skb,
				  enum hc_frame frame);

/* settings.c */
extern const struct nla_policy rohc_settings_policy[IFLA_ROHC_MAX + 1];
int rohc_link_may_change(const struct net_device *lower,
			 struct netlink_ext_ack *extack);
int rohc_settings_parse(struct hc_config *cfg, struct nlattr *data[],
			struct netlink_ext_ack *extack);
int rohc_settings_put(struct sk_buff *msg, const struct hc_config *cfg,
		      const struct hc_channel *channel);

/* report.c */
bool rohc_put_name(struct sk_buff *msg, const struct rohc_link *link);
bool rohc_put_link(struct sk_buff *msg, struct rohc_link *link);
bool rohc_put_context(struct sk_buff *msg, const struct hc_context_info *info);

/* netlink.c and events.c */
extern struct genl_family rohc_genl_family;
void rohc_events_attach(struct rohc_link *link, struct hc_codec *codec);

/* Under the link's lock. */
static inline void rohc_link_name(const struct rohc_link *link, char *name)
{
	strscpy(name, link->dev ? link->dev->name : "", IFNAMSIZ);
}

static inline u64 rohc_now(void)
{
	return ktime_to_us(ktime_get());
}

#endif /* _ROHC_LINK_H */
