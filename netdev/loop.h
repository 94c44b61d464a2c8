/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Ends routing loops. If the lower link is a tunnel whose far end is routed into the
 * link itself, each frame comes back as the payload of a new packet. No TTL runs out,
 * and the core notices nothing, since a queue lies in between.
 *
 * An skb therefore counts how often it has been compressed. The count lives in
 * tc_index, which tunnels and fragmentation preserve. A tag beside it tells it from
 * a value that a classifier has left there, and the low four bits stay free for GRED.
 */
#ifndef _ROHC_LOOP_H
#define _ROHC_LOOP_H

#include <linux/bitfield.h>
#include <linux/skbuff.h>

/* This many links may be nested in one another on purpose. */
#define ROHC_MAX_PASSES		3

#define ROHC_PASSES_TAG_MASK	0xff00
#define ROHC_PASSES_TAG		0xb500
#define ROHC_PASSES_MASK	0x00f0

#ifdef CONFIG_NET_SCHED
static inline unsigned int rohc_loop_passes(const struct sk_buff *skb)
{
	if ((skb->tc_index & ROHC_PASSES_TAG_MASK) != ROHC_PASSES_TAG)
		return 0;
	return FIELD_GET(ROHC_PASSES_MASK, skb->tc_index);
}

static inline void rohc_loop_set_passes(struct sk_buff *skb, unsigned int passes)
{
	skb->tc_index = passes ? ROHC_PASSES_TAG | FIELD_PREP(ROHC_PASSES_MASK, passes) : 0;
}
#else
static inline unsigned int rohc_loop_passes(const struct sk_buff *skb)
{
	return 0;
}

static inline void rohc_loop_set_passes(struct sk_buff *skb, unsigned int passes)
{
}
#endif

/* For a carrier that puts @frame into an skb of its own. */
static inline void rohc_loop_inherit(struct sk_buff *skb, const struct sk_buff *frame)
{
	rohc_loop_set_passes(skb, max(rohc_loop_passes(skb), rohc_loop_passes(frame)));
}

#endif /* _ROHC_LOOP_H */
