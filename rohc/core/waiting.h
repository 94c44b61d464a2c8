/* SPDX-License-Identifier: GPL-2.0 */
/* What the compressor remembers about flows that have no context. */
#ifndef _ROHC_WAITING_H
#define _ROHC_WAITING_H

#include "rtp_detect.h"
#include "usage.h"

/* A call that starts takes two records, one as UDP and one as a candidate for RTP. */
#define ROHC_WAITING_MAX	2048
#define ROHC_WAITING_BUCKETS	128

/**
 * struct rohc_waiting_flow - a flow that waits for a CID, or to be taken for RTP
 * @queue: the link in &rohc_waiting.queue
 * @next: the next record in the same bucket
 * @usage: the flow's recent packets
 * @hash: the hash of the flow's key. Flows with the same hash share the record,
 *	which can only cost bytes.
 * @added: when the record was made, as the low 32 bits of the time in
 *	microseconds
 * @rtp: what the flow's last packet would have said as RTP
 */
struct rohc_waiting_flow {
	struct list_head queue;
	struct rohc_waiting_flow *next;
	struct rohc_usage usage;
	u32 hash;
	u32 added;
	struct rohc_rtp_candidate rtp;
};

/**
 * struct rohc_waiting - the records of a compressor's flows without a context
 * @queue: the records, oldest first
 * @count: their number
 * @buckets: the records, by their hash; allocated with the first record
 */
struct rohc_waiting {
	struct list_head queue;
	unsigned int count;
	struct rohc_waiting_flow **buckets;
};

void rohc_waiting_init(struct rohc_waiting *waiting);
void rohc_waiting_destroy(struct rohc_waiting *waiting);
struct rohc_waiting_flow *rohc_waiting_find(struct rohc_waiting *waiting, u32 hash,
					    u64 now);
struct rohc_waiting_flow *rohc_waiting_add(struct rohc_waiting *waiting, u32 hash,
					   u64 now);
void rohc_waiting_remove(struct rohc_waiting *waiting, struct rohc_waiting_flow *flow);

#endif /* _ROHC_WAITING_H */
