/* SPDX-License-Identifier: GPL-2.0 */
/* The totals of struct rohc_stats, for netlink and ethtool to walk. */
#ifndef _ROHC_STATS_H
#define _ROHC_STATS_H

#include "link.h"

#define ROHC_TOTAL(attr, member) \
	{ ROHC_A_STATS_##attr, offsetof(struct rohc_stats, member), #member }

/**
 * struct rohc_total - one counter of struct rohc_stats
 * @attr: its netlink attribute
 * @offset: where it lies in the structure
 * @name: its name in `ethtool -S`
 */
struct rohc_total {
	u16 attr;
	u16 offset;
	const char *name;
};

static const struct rohc_total rohc_totals[] = {
	ROHC_TOTAL(PACKETS, packets),
	ROHC_TOTAL(IP_BYTES, ip_bytes),
	ROHC_TOTAL(FRAMES, frames),
	ROHC_TOTAL(WIRE_BYTES, wire_bytes),
	ROHC_TOTAL(HEADER_BYTES, header_bytes),
	ROHC_TOTAL(COMPRESSED_BYTES, compressed_bytes),
	ROHC_TOTAL(FEEDBACK, feedback),
	ROHC_TOTAL(FEEDBACK_BYTES, feedback_bytes),
	ROHC_TOTAL(FEEDBACK_IGNORED, feedback_ignored),
	ROHC_TOTAL(OUTER_PACKETS, outer_packets),
	ROHC_TOTAL(OUTER_BYTES, outer_bytes),
	ROHC_TOTAL(OUTER_MISSING, outer_missing),
	ROHC_TOTAL(OUTER_REORDERED, outer_reordered),
};

static inline u64 rohc_total(const struct rohc_stats *stats, unsigned int i)
{
	return *(const u64 *)((const u8 *)stats + rohc_totals[i].offset);
}

#endif /* _ROHC_STATS_H */
