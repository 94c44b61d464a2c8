// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a bounded number of records of flows that have no context. Memory is
 * taken as such flows come, and given back as new ones find old records stale.
 */
#include "waiting.h"

/* A flow that is silent for this long counts as new when it returns. */
#define ROHC_WAITING_STALE_US	(20ULL * 60 * USEC_PER_SEC)
/*
 * When all records are in use, each is kept for at least this long. Flows that
 * take turns would otherwise push out each record before its second packet.
 */
#define ROHC_WAITING_KEEP_US	(2 * USEC_PER_SEC)

void rohc_waiting_init(struct rohc_waiting *waiting)
{
	INIT_LIST_HEAD(&waiting->queue);
}

static struct rohc_waiting_flow *rohc_waiting_oldest(struct rohc_waiting *waiting)
{
	return list_first_entry(&waiting->queue, struct rohc_waiting_flow, queue);
}

void rohc_waiting_destroy(struct rohc_waiting *waiting)
{
	while (waiting->count)
		rohc_waiting_remove(waiting, rohc_waiting_oldest(waiting));
	kfree(waiting->buckets);
}

void rohc_waiting_remove(struct rohc_waiting *waiting, struct rohc_waiting_flow *flow)
{
	struct rohc_waiting_flow **link = &waiting->buckets[flow->hash % ROHC_WAITING_BUCKETS];

	while (*link != flow)
		link = &(*link)->next;
	*link = flow->next;
	list_del(&flow->queue);
	waiting->count--;
	kfree(flow);
}

/* Removes @flow if it is stale, and tells whether it did. */
static bool rohc_waiting_expire(struct rohc_waiting *waiting,
				struct rohc_waiting_flow *flow, u64 now)
{
	if (now - flow->usage.last < ROHC_WAITING_STALE_US)
		return false;
	rohc_waiting_remove(waiting, flow);
	return true;
}

struct rohc_waiting_flow *rohc_waiting_find(struct rohc_waiting *waiting, u32 hash,
					    u64 now)
{
	struct rohc_waiting_flow *flow;

	if (!waiting->count)
		return NULL;
	for (flow = waiting->buckets[hash % ROHC_WAITING_BUCKETS]; flow; flow = flow->next)
		if (flow->hash == hash)
			return rohc_waiting_expire(waiting, flow, now) ? NULL : flow;
	return NULL;
}

static bool rohc_waiting_make_room(struct rohc_waiting *waiting, u64 now)
{
	unsigned int tries = 2;

	while (tries-- && waiting->count)
		if (!rohc_waiting_expire(waiting, rohc_waiting_oldest(waiting), now))
			break;
	if (waiting->count < ROHC_WAITING_MAX)
		return true;
	if ((u32)now - rohc_waiting_oldest(waiting)->added < ROHC_WAITING_KEEP_US)
		return false;
	rohc_waiting_remove(waiting, rohc_waiting_oldest(waiting));
	return true;
}

/*
 * Returns a new record without packets, or NULL if there is no room for one.
 * Any other record may be freed.
 */
struct rohc_waiting_flow *rohc_waiting_add(struct rohc_waiting *waiting, u32 hash,
					   u64 now)
{
	struct rohc_waiting_flow *flow, **bucket;

	if (!waiting->buckets)
		waiting->buckets = kcalloc(ROHC_WAITING_BUCKETS, sizeof(*waiting->buckets),
					   HC_GFP_PACKET);
	if (!waiting->buckets || !rohc_waiting_make_room(waiting, now))
		return NULL;
	flow = kmalloc(sizeof(*flow), HC_GFP_PACKET);
	if (!flow)
		return NULL;

	bucket = &waiting->buckets[hash % ROHC_WAITING_BUCKETS];
	*flow = (struct rohc_waiting_flow){
		.next = *bucket, .usage = { now, now }, .hash = hash, .added = now,
	};
	*bucket = flow;
	list_add_tail(&flow->queue, &waiting->queue);
	waiting->count++;
	return flow;
}
