/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A link: a codec with its lock, settings and counters, between skbs of IP and
 * skbs of frames. A rohc device has one, and so has a negotiated PPP session.
 */
#ifndef _ROHC_LINK_H
#define _ROHC_LINK_H

#include <hc/codec.h>
#include <hc/peer.h>
#include <hc/settings.h>
#include <linux/netdevice.h>
#include <linux/ratelimit.h>
#include <linux/workqueue.h>
#include <net/netlink.h>

#include "carrier/carrier.h"

/**
 * struct rohc_tally - the counters of one profile or packet type
 * @packets: how many packets it handled
 * @header_bytes: the bytes of their headers
 * @compressed_bytes: the bytes that stood for those on the link
 */
struct rohc_tally {
	u64 packets;
	u64 header_bytes;
	u64 compressed_bytes;
};

/**
 * struct rohc_stats - the counters of one direction of a link
 * @packets: the IP packets sent or delivered
 * @ip_bytes: their bytes
 * @frames: the frames sent or received, segments and lone feedback included
 * @wire_bytes: their bytes, without what the carrier adds
 * @header_bytes: the bytes of the headers that went through the codec
 * @compressed_bytes: the bytes that stood for those on the link, without feedback
 * @feedback: the feedback elements
 * @feedback_bytes: their bytes
 * @feedback_ignored: how many received elements were unusable
 * @outer_packets: the datagrams of a tunnel
 * @outer_bytes: their bytes, with the outer IP and UDP headers
 * @outer_missing: how many had not come when the receiver stopped waiting for them
 * @outer_reordered: how many came after a later one
 * @drops: the packets or frames dropped, by enum rohc_drop
 * @profiles: the tallies by enum hc_profile
 * @kinds: the tallies by packet type, as in &hc_codec_ops.kinds
 */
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
	u64 outer_packets;
	u64 outer_bytes;
	u64 outer_missing;
	u64 outer_reordered;
	u64 drops[HC_DROP_COUNT];
	struct rohc_tally profiles[HC_PROFILE_COUNT];
	struct rohc_tally kinds[HC_MAX_KINDS];
};

/**
 * struct rohc_link - a codec with all that it needs in the kernel
 * @carrier: what carries its frames
 * @priv: the carrier's own state
 * @lower: the device that the frames go through, or NULL
 * @multipoint: in the own link of a multipoint device, its neighbours; else NULL
 * @parent: in the link of such a neighbour, that own link; else NULL
 * @ends: the link-layer addresses of the frames being sent, if the carrier has any. It
 *	is guarded by the sending lock.
 * @net: the namespace of a tunnel's socket, or NULL
 * @node: its place in rohc_links
 * @serial: a number that rises along that list, by which a dump resumes
 * @frame_limit: the longest frame to send
 * @packet_limit: the longest packet to restore
 * @headroom: the room that the carrier needs in front of a frame
 * @feedback_delay_ms: how long feedback waits for a packet to ride on
 * @bundle: by enum hc_side, where a tunnel has the frame in hand; zero on other links
 * @bundle_room: if not 0, the longest frame to make of the packet in hand
 * @feedback_work: sends the feedback that no packet has carried in time
 * @events: limits the rate of netlink notifications
 * @lock: guards all below; @dev, @codec and @cfg change only under RTNL as well
 * @dev: the device that names the link over netlink, or NULL while none does
 * @codec: the compressor and the decompressor
 * @cfg: the settings
 * @peer: what is known of the far end
 * @station: on Ethernet, the address from which the last frame came, or zeros
 * @stats: the counters, by enum hc_side
 */
struct rohc_link {
	const struct rohc_carrier_ops *carrier;
	void *priv;
	struct net_device *lower;
	struct net *net;
	struct rohc_multipoint *multipoint;
	struct rohc_link *parent;
	struct hc_endpoints ends;
	struct list_head node;
	long serial;
	unsigned int frame_limit;
	unsigned int packet_limit;
	unsigned int headroom;
	unsigned int feedback_delay_ms;
	struct hc_bundle_place bundle[2];
	unsigned int bundle_room;
	struct delayed_work feedback_work;
	struct ratelimit_state events;

	spinlock_t lock;	/* link.c has the lock order */
	struct net_device *dev;
	struct hc_codec *codec;
	struct hc_config cfg;
	struct hc_peer peer;
	u8 station[ETH_ALEN];
	struct rohc_stats stats[2];
};

/**
 * struct rohc_skb_cb - what a carrier learns about a frame that it is to send
 * @context: as in &hc_packet.context; frames that have the same must stay in order.
 *	It is %ROHC_PLAIN_CONTEXT for a packet that no codec has touched.
 */
struct rohc_skb_cb {
	u16 context;
};

#define ROHC_PLAIN_CONTEXT	U16_MAX
#define ROHC_SKB_CB(skb)	((struct rohc_skb_cb *)(skb)->cb)

/* All registered links, under RTNL. */
extern struct list_head rohc_links;

/* link.c */
int rohc_link_init(struct rohc_link *link, const struct hc_config *cfg);
void rohc_link_destroy(struct rohc_link *link);
void rohc_link_register(struct rohc_link *link, struct net_device *dev);
void rohc_link_unregister(struct rohc_link *link);
int rohc_link_configure(struct rohc_link *link, const struct hc_config *cfg,
			bool restart);
void rohc_link_drop(struct rohc_link *link, enum hc_side side, enum rohc_drop why);
void rohc_link_error(struct rohc_link *link, enum rohc_drop why);
void rohc_link_count_drop(struct rohc_link *link, enum hc_side side,
			  enum rohc_drop why);
void __rohc_link_count_feedback(struct rohc_link *link, enum hc_side side,
				const struct hc_packet *pkt);
void rohc_link_count(struct rohc_link *link, enum hc_side side,
		     const struct hc_packet *pkt);

/* Every packet runs the next three, so they are spared a call. */
static __always_inline void rohc_link_count_feedback(struct rohc_link *link, enum hc_side side,
						     const struct hc_packet *pkt)
{
	if (unlikely(pkt->feedback))
		__rohc_link_count_feedback(link, side, pkt);
}

/* If the codec has feedback to send, schedules that. Call it under the link's lock. */
static __always_inline void rohc_link_poll(struct rohc_link *link)
{
	struct hc_codec *codec = link->codec;

	if (codec->ops->pending && codec->ops->pending(codec))
		schedule_delayed_work(&link->feedback_work,
				      msecs_to_jiffies(link->feedback_delay_ms));
}

/*
 * Puts the codec's head in place of what it consumed. The data is copied only if
 * a clone reads it or there is too little room in front.
 */
static __always_inline int rohc_skb_rewrite(struct sk_buff *skb, const struct hc_packet *pkt,
					    unsigned int headroom)
{
	if (pkt->head_len > pkt->consumed)
		headroom += pkt->head_len - pkt->consumed;
	if (skb_cow(skb, headroom))
		return -ENOMEM;
	__skb_pull(skb, pkt->consumed);
	if (pkt->head_len)
		memcpy(__skb_push(skb, pkt->head_len), pkt->head, pkt->head_len);
	return 0;
}

/* send.c and receive.c; call them with bottom halves off */
void rohc_link_send(struct rohc_link *link, struct sk_buff *skb);
void rohc_link_send_as_is(struct rohc_link *link, struct sk_buff *skb);
void rohc_link_flush(struct rohc_link *link);
struct sk_buff *rohc_link_receive_from(struct rohc_link *link, struct sk_buff *skb,
				       enum hc_frame frame, const struct hc_endpoints *ends);

/* For a carrier whose frames have no addresses. */
static inline struct sk_buff *rohc_link_receive(struct rohc_link *link, struct sk_buff *skb,
						enum hc_frame frame)
{
	return rohc_link_receive_from(link, skb, frame, NULL);
}

/* announce.c; likewise */
void rohc_link_announce(struct rohc_link *link);
void rohc_link_leave(struct rohc_link *link);
void rohc_link_send_plain(struct rohc_link *link, struct sk_buff *skb);
bool rohc_link_bypass(struct rohc_link *link, unsigned int len);
void rohc_link_plain_received(struct rohc_link *link);
void rohc_link_station(struct rohc_link *link, const u8 *addr);
bool rohc_link_hear(struct rohc_link *link, const struct hc_packet *pkt);
bool rohc_frame_poses_as_announcement(const struct sk_buff *skb, enum hc_frame frame);

/* settings.c */
extern const struct nla_policy rohc_settings_policy[IFLA_ROHC_MAX + 1];
int rohc_link_may_change(const struct net *below, struct netlink_ext_ack *extack);
int rohc_settings_parse(struct hc_config *cfg, struct nlattr *data[],
			struct netlink_ext_ack *extack);
int rohc_settings_check_tunnel(const struct hc_config *old, const struct hc_config *cfg,
			       struct nlattr *data[], struct netlink_ext_ack *extack);
int rohc_settings_put(struct sk_buff *msg, const struct hc_config *cfg,
		      const struct hc_channel *channel);

/* report.c */
bool rohc_put_name(struct sk_buff *msg, const struct rohc_link *link);
bool rohc_put_link(struct sk_buff *msg, struct rohc_link *link);
bool rohc_put_peer(struct sk_buff *msg, const struct rohc_link *link);
bool rohc_put_context(struct sk_buff *msg, const struct hc_context_info *info);

/* netlink.c and events.c */
extern struct genl_family rohc_genl_family;
void rohc_events_attach(struct rohc_link *link, struct hc_codec *codec);

/* Under the link's lock. */
static inline void rohc_link_name(const struct rohc_link *link, char *name)
{
	strscpy(name, link->dev ? link->dev->name : "", IFNAMSIZ);
}

/* The framing of the link's scheme. It needs no lock, as it does not read the codec. */
static inline const struct hc_framing *rohc_link_framing(const struct rohc_link *link)
{
	return hc_scheme_ops(READ_ONCE(link->cfg.scheme))->framing;
}

/* Whether a peer has announced itself and, under fallback, answered. It needs no lock. */
static inline bool rohc_link_peer_known(const struct rohc_link *link)
{
	/* A stale value only decides the way of one more packet. */
	return data_race(link->peer.confirmed);
}

/* The Ethernet type of the IP packet that a linear @skb starts with. */
static inline __be16 rohc_ip_protocol(const struct sk_buff *skb)
{
	return htons(*skb->data >> 4 == 6 ? ETH_P_IPV6 : ETH_P_IP);
}

/* For &hc_packet.ends of a frame that is being sent. */
static inline const struct hc_endpoints *rohc_link_ends(const struct rohc_link *link)
{
	return link->ends.src.len ? &link->ends : NULL;
}

/* The namespace that the frames go through, or NULL if they go through none. */
static inline struct net *rohc_link_net(const struct rohc_link *link)
{
	return link->lower ? dev_net(link->lower) : link->net;
}

static inline u64 rohc_now(void)
{
	return ktime_to_us(ktime_get());
}

#endif /* _ROHC_LINK_H */
