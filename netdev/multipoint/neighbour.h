/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the multipoint core share. */
#ifndef _ROHC_NEIGHBOUR_H
#define _ROHC_NEIGHBOUR_H

#include <linux/hashtable.h>
#include <linux/siphash.h>

#include "multipoint.h"

#define ROHC_NEIGHBOUR_HASH_BITS	7

/**
 * struct rohc_neighbour - another station, or all of them together
 * @hash: its place in &rohc_multipoint.by_address, until it expires
 * @node: its place in &rohc_multipoint.new or &rohc_multipoint.ready
 * @address: its link-layer address, which is empty for the group link
 * @last_used: in jiffies, when a packet last went to it or came from it
 * @ready: @link has its codec, and nothing is @waiting
 * @unused: it has expired, and is freed after the RCU grace period that is under way
 * @waiting: the packets and frames that came before it was @ready
 * @link: the link to it
 */
struct rohc_neighbour {
	struct hlist_node hash;
	struct list_head node;
	struct hc_lladdr address;
	unsigned long last_used;
	bool ready;
	bool unused;
	struct sk_buff_head waiting;
	struct rohc_link link;
};

/**
 * struct rohc_multipoint - the neighbours of one device
 * @rd: the device
 * @group: the link for broadcast and multicast, which is also on @ready
 * @key: for the hash of addresses, which other stations choose
 * @work: gives new neighbours their codecs, and frees those that have expired
 * @netevent: hears when the kernel finds a neighbour unreachable
 * @mutex: held to change @ready, and guards the next two. It nests inside RTNL.
 * @cfg: the settings of the neighbours' links
 * @last_serial: the &rohc_link.serial of the newest link
 * @lock: guards all below, and each neighbour's @waiting. It nests inside the transmit
 *	lock and outside any link's.
 * @by_address: the neighbours that have not expired; readers need only RCU
 * @count: their number
 * @new: those that wait for a codec
 * @ready: those that have one, by rising serial
 * @waiting_bytes: the memory that all their waiting skbs take
 * @collected: how much of the device's counters stems from those on @ready
 * @growth: working memory for the change in that, which is too big for a stack
 */
struct rohc_multipoint {
	struct rohc_dev *rd;
	struct rohc_neighbour *group;
	hsiphash_key_t key;
	struct delayed_work work;
	struct notifier_block netevent;

	struct mutex mutex;	/* may be taken under RTNL */
	struct hc_config cfg;
	long last_serial;

	spinlock_t lock;	/* taken with bottom halves off */
	DECLARE_HASHTABLE(by_address, ROHC_NEIGHBOUR_HASH_BITS);
	unsigned int count;
	struct list_head new;
	struct list_head ready;
	unsigned int waiting_bytes;
	struct rohc_stats collected[2];
	struct rohc_stats growth[2];
};

/* table.c */
struct rohc_neighbour *rohc_neighbour_get(struct rohc_multipoint *mp,
					  const struct hc_endpoints *to);

/* counters.c */
void rohc_neighbour_keep_counts(struct rohc_multipoint *mp, struct rohc_neighbour *n);
void rohc_multipoint_forget_kinds(struct rohc_multipoint *mp);

/* traffic.c */
void rohc_neighbour_drain(struct rohc_multipoint *mp, struct rohc_neighbour *n);

/* ether.c */
bool rohc_ether_push_header(struct sk_buff *skb, const struct hc_endpoints *ends);

static inline unsigned long rohc_neighbour_idle(const struct rohc_neighbour *n)
{
	unsigned long last_used = READ_ONCE(n->last_used);

	/* Another CPU may have read the clock later than this one. */
	return max_t(long, jiffies - last_used, 0);
}

static inline unsigned long rohc_neighbour_timeout(const struct rohc_multipoint *mp)
{
	return READ_ONCE(mp->rd->link.cfg.neighbour_timeout) * (unsigned long)HZ;
}

#endif /* _ROHC_NEIGHBOUR_H */
