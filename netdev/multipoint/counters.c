// SPDX-License-Identifier: GPL-2.0
/*
 * A multipoint device reports the sum of all its links' counters. Each link counts by
 * itself, and the sum is brought up to date when someone is about to read it.
 */
#include "neighbour.h"

/* Adds @sign times the counters of both directions. Each of them is a u64. */
static void rohc_stats_add(struct rohc_stats *to, const struct rohc_stats *from, int sign)
{
	unsigned int i;

	for (i = 0; i < 2 * sizeof(*to) / sizeof(u64); i++)
		((u64 *)to)[i] += sign * ((const u64 *)from)[i];
}

/* The device's counters change in one step, so that no reader sees them fall. */
static void rohc_collect(struct rohc_multipoint *mp)
{
	struct rohc_stats *growth = mp->growth;
	struct rohc_link *link = &mp->rd->link;
	struct rohc_neighbour *n;

	memset(mp->growth, 0, sizeof(mp->growth));
	list_for_each_entry(n, &mp->ready, node) {
		spin_lock(&n->link.lock);
		rohc_stats_add(growth, n->link.stats, 1);
		spin_unlock(&n->link.lock);
	}
	rohc_stats_add(growth, mp->collected, -1);
	rohc_stats_add(mp->collected, growth, 1);
	spin_lock(&link->lock);
	rohc_stats_add(link->stats, growth, 1);
	spin_unlock(&link->lock);
}

/* Call this before reading the counters of a link that may be a multipoint device's. */
void rohc_multipoint_collect(struct rohc_link *link)
{
	struct rohc_multipoint *mp = link->multipoint;

	if (!mp)
		return;
	spin_lock_bh(&mp->lock);
	rohc_collect(mp);
	spin_unlock_bh(&mp->lock);
}

/* Leaves the counts of a neighbour that is about to go with the device for good. */
void rohc_neighbour_keep_counts(struct rohc_multipoint *mp, struct rohc_neighbour *n)
{
	lockdep_assert_held(&mp->lock);
	spin_lock(&n->link.lock);
	rohc_stats_add(mp->collected, n->link.stats, -1);
	spin_unlock(&n->link.lock);
}

/* After a change of scheme, every link counts its packet types from zero. */
void rohc_multipoint_forget_kinds(struct rohc_multipoint *mp)
{
	struct rohc_link *link = &mp->rd->link;
	unsigned int side;

	spin_lock_bh(&mp->lock);
	spin_lock(&link->lock);
	for (side = 0; side < 2; side++) {
		memset(mp->collected[side].kinds, 0, sizeof(mp->collected[side].kinds));
		memset(link->stats[side].kinds, 0, sizeof(link->stats[side].kinds));
	}
	spin_unlock(&link->lock);
	spin_unlock_bh(&mp->lock);
}
