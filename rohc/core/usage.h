/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How much use a flow makes of a context, or would make of one. The same record
 * is kept for flows that hold a CID and for those that wait for one, and it
 * follows a flow from one state to the other.
 */
#ifndef _ROHC_USAGE_H
#define _ROHC_USAGE_H

#include <hc/base.h>

/* The record covers between half this many and this many of the latest packets. */
#define ROHC_USAGE_PACKETS	256
/* A flow has paused once it has been silent for this many of its mean intervals. */
#define ROHC_PAUSED_INTERVALS	8
/* It has ended if the pause has also lasted this long. */
#define ROHC_ENDED_US		USEC_PER_SEC

/**
 * struct rohc_usage - the recent packets of a flow
 * @since: when the first of them was sent, in microseconds
 * @last: when the last of them was sent
 * @packets: their number
 * @saving: the octets that a context saves on each
 */
struct rohc_usage {
	u64 since;
	u64 last;
	u16 packets;
	u16 saving;
};

/* Adds @packets, of which the last was sent at @last, and forgets old ones. */
static inline void rohc_usage_add(struct rohc_usage *usage, u32 packets, u64 last)
{
	u64 total = (u64)usage->packets + packets;

	for (; total > ROHC_USAGE_PACKETS; total /= 2)
		usage->since += (last - usage->since) / 2;
	usage->packets = total;
	usage->last = last;
}

/* A flow of one packet has no interval, and so has always paused. */
static inline bool rohc_usage_paused(const struct rohc_usage *usage, u64 now)
{
	return (now - usage->last) * usage->packets >=
	       ROHC_PAUSED_INTERVALS * (usage->last - usage->since);
}

static inline bool rohc_usage_ended(const struct rohc_usage *usage, u64 now)
{
	return now - usage->last > ROHC_ENDED_US && rohc_usage_paused(usage, now);
}

/*
 * Tells whether @a clearly saves more octets a second than @b. Each count is
 * moved against @a by an eighth and by four packets. Chance and short bursts
 * then seldom decide, so flows of the same rate do not replace one another.
 */
static inline bool rohc_usage_exceeds(const struct rohc_usage *a,
				      const struct rohc_usage *b, u64 now)
{
	int fewest_a = a->packets - a->packets / 8 - 4;
	int most_b = b->packets + b->packets / 8 + 4;

	return fewest_a > 0 && (now - b->since) * fewest_a * a->saving >
			       (now - a->since) * most_b * b->saving;
}

#endif /* _ROHC_USAGE_H */
