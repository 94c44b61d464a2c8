// SPDX-License-Identifier: GPL-2.0
/*
 * Decides which flows hold the CIDs.
 *
 * The CIDs go to the flows that save the most octets a second, as usage.h
 * measures it. A flow without a context takes the first of these that exists:
 *
 *   1. the CID of the oldest closing flow, if that flow is idle;
 *   2. the lowest free CID;
 *   3. the CID of the oldest closing flow;
 *   4. the CID of a flow that has ended, or that clearly saves less than it
 *      would itself. For a new session (see rohc_flow_is_session()), it is
 *      enough that the other flow has paused after only a few packets.
 *
 * Among closing flows, those that bases.c keeps come last.
 *
 * If it gets none, it waits: its packets go in the one context of the
 * uncompressed profile, and waiting.c keeps its usage. A flow that loses its
 * CID keeps its usage too, so it does not return as a new flow.
 *
 * An IR can be longer than the header that it carries. So while contexts for
 * new datagram flows have kept failing to save anything, as with DNS, such a
 * flow waits until it has shown that it goes on, even if CIDs are free.
 */
#include "comp.h"

/* The length of a typical compressed header, until a flow's own is known. */
#define ROHC_TYPICAL_HEADER	4
/* After this many packets, the set-up no longer dominates what a context has saved. */
#define ROHC_MEASURED_PACKETS	64
/* A flow that pauses before it has sent this many packets has probably ended. */
#define ROHC_BRIEF_PACKETS	8
/* A waiting flow is compared with this many contexts for each packet, in turn. */
#define ROHC_COMPARED_CONTEXTS	4
/*
 * A flow that has ended gives way even though a CID is free, if it has been
 * silent for this long and the free CID takes more than one octet.
 */
#define ROHC_ABANDONED_US	(120ULL * USEC_PER_SEC)
/* After this many contexts for datagram flows have saved nothing, */
#define ROHC_UNPAID_CONTEXTS	16
/* such a flow must first send this many packets without one. */
#define ROHC_PROVING_PACKETS	2
/* The uncompressed profile gives way to a flow that was its only user for this long. */
#define ROHC_SOLE_USER_PACKETS	32

static bool rohc_is_uncompressed(const struct rohc_comp_ctx *ctx)
{
	return ctx->base.profile == &rohc_uncompressed_profile;
}

/* Tells whether @cid takes at most one octet in a frame. */
static bool rohc_cid_is_short(const struct rohc_comp *comp, unsigned int cid)
{
	return cid <= (comp->large_cid ? 0x7f : HC_MAX_SMALL_CID);
}

/*
 * Brings a context's usage up to date, and returns it. This is done on demand,
 * so that it costs nothing while there are enough CIDs.
 */
const struct rohc_usage *rohc_comp_usage(struct rohc_comp_ctx *ctx)
{
	const struct rohc_ctx *base = &ctx->base;
	s64 saved = max_t(s64, base->bytes_saved, 0);
	u64 packets = base->packets;

	rohc_usage_add(&ctx->usage, (u32)packets - ctx->counted, base->last_used);
	ctx->counted = packets;
	if (packets < ROHC_MEASURED_PACKETS)
		return &ctx->usage;
	/* A 32-bit machine has no 64-bit division. */
	for (; saved > U32_MAX || packets > U32_MAX; saved >>= 8)
		packets >>= 8;
	ctx->usage.saving = (u32)saved / (u32)packets;
	return &ctx->usage;
}

static struct rohc_comp_ctx *rohc_oldest(const struct list_head *list)
{
	return list_empty(list) ? NULL : list_last_entry(list, struct rohc_comp_ctx, lru);
}

/* Returns the oldest closing flow, but one that is kept as a base only if all are. */
static struct rohc_comp_ctx *rohc_oldest_closing(const struct rohc_comp *comp, u64 now)
{
	struct rohc_comp_ctx *ctx;

	list_for_each_entry_reverse(ctx, &comp->closing, lru)
		if (!rohc_ctx_is_kept(ctx, now))
			return ctx;
	return rohc_oldest(&comp->closing);
}

/* Returns a CID by rules 1 to 3, which harm no flow that goes on, or -EBUSY. */
static int rohc_spare_cid(struct rohc_comp *comp, u64 now)
{
	struct rohc_comp_ctx *closing = rohc_oldest_closing(comp, now);
	struct rohc_comp_ctx *open = rohc_oldest(&comp->lru);

	if (closing && rohc_flow_idle(closing, now) && !rohc_ctx_is_kept(closing, now))
		return closing->base.cid;

	while (rohc_table_get(&comp->table, comp->first_free))
		comp->first_free++;
	if (comp->first_free >= comp->table.size)
		return closing ? closing->base.cid : -EBUSY;

	if (!rohc_cid_is_short(comp, comp->first_free) && open &&
	    now - open->base.last_used > ROHC_ABANDONED_US &&
	    rohc_usage_ended(rohc_comp_usage(open), now))
		return open->base.cid;
	return comp->first_free;
}

/*
 * Tells whether @holder is sending at least as fast as @usage right now. Its
 * own usage may cover a long quiet time before, and then understates it.
 */
static bool rohc_keeps_pace(const struct rohc_comp_ctx *holder,
			    const struct rohc_usage *usage, u64 now)
{
	u64 interval = max_t(u64, holder->base.interval, now - holder->base.last_used);

	return holder->base.packets > 1 &&
	       (now - usage->since) * holder->usage.saving >=
	       interval * usage->packets * usage->saving;
}

/* Tells whether @holder must give its CID to a flow with @usage, by rule 4. */
static bool rohc_gives_way(struct rohc_comp_ctx *holder,
			   const struct rohc_usage *usage, bool session, u64 now)
{
	const struct rohc_usage *held = rohc_comp_usage(holder);

	/* A flow that has waited before is itself a sign that the profile is needed. */
	if (rohc_is_uncompressed(holder))
		return !usage->packets && rohc_usage_ended(held, now);
	if (session && !usage->packets && held->packets > 1 &&
	    held->packets < ROHC_BRIEF_PACKETS && now > held->last && rohc_usage_paused(held, now))
		return true;
	return rohc_usage_ended(held, now) ||
	       (rohc_usage_exceeds(usage, held, now) && !rohc_keeps_pace(holder, usage, now));
}

/* Returns a CID by rule 4, or -EBUSY. Every CID must be in use by an open flow. */
static int rohc_contested_cid(struct rohc_comp *comp, const struct rohc_usage *usage,
			      bool session, u64 now)
{
	struct rohc_comp_ctx *holder = rohc_oldest(&comp->lru);
	struct rohc_admission *adm = &comp->admission;
	unsigned int tries = ROHC_COMPARED_CONTEXTS;

	/* With a single CID, going uncompressed would evict its holder too. */
	if (comp->table.size == 1 && !usage->packets && !rohc_is_uncompressed(holder))
		return 0;

	while (!rohc_gives_way(holder, usage, session, now)) {
		if (!tries--)
			return -EBUSY;
		if (++adm->compared_cid >= comp->table.size)
			adm->compared_cid = 0;
		holder = rohc_comp_ctx(comp, adm->compared_cid);
	}
	return holder->base.cid;
}

/*
 * Counts a packet of the flow with @hash that is about to go uncompressed.
 * Returns the CID of the uncompressed profile if that has long served this flow
 * alone, so that as many flows as CIDs are all compressed. Otherwise -EBUSY.
 */
static int rohc_sole_user_cid(struct rohc_comp *comp, u32 hash)
{
	struct rohc_admission *adm = &comp->admission;
	struct rohc_comp_ctx *ctx = rohc_comp_ctx(comp, adm->uncompressed_cid);

	if (!ctx || !rohc_is_uncompressed(ctx))
		return -EBUSY;
	if (adm->sole_hash != hash ||
	    adm->sole_from + adm->sole_packets != (u32)ctx->base.packets) {
		adm->sole_hash = hash;
		adm->sole_from = ctx->base.packets;
		adm->sole_packets = 0;
	}
	return adm->sole_packets++ < ROHC_SOLE_USER_PACKETS ? -EBUSY : ctx->base.cid;
}

/*
 * Returns a CID for the uncompressed profile, which must have one. It carries
 * all waiting flows, so it needs a short CID, and CID 0 among equals.
 */
static int rohc_uncompressed_cid(struct rohc_comp *comp, u64 now)
{
	unsigned int end = min_t(unsigned int, comp->table.size, HC_MAX_SMALL_CID + 1), cid;
	const struct rohc_usage *least = NULL;
	int found = rohc_spare_cid(comp, now);

	if (found >= 0 && rohc_cid_is_short(comp, found))
		return found;
	for (cid = 0; cid < end; cid++) {
		struct rohc_comp_ctx *holder = rohc_comp_ctx(comp, cid);
		const struct rohc_usage *held = holder ? rohc_comp_usage(holder) : NULL;

		if (!holder || holder->closing || rohc_usage_ended(held, now))
			return cid;
		if (!least || rohc_usage_exceeds(least, held, now)) {
			least = held;
			found = cid;
		}
	}
	return found;
}

/*
 * Returns how many contexts may go to new datagram flows before one has paid.
 * Whoever sets more CIDs than there are records for waiting flows expects more
 * flows than could prove themselves there.
 */
static unsigned int rohc_unpaid_limit(const struct rohc_comp *comp)
{
	return comp->table.size > ROHC_WAITING_MAX ? comp->table.size : ROHC_UNPAID_CONTEXTS;
}

/* Tells whether a datagram flow with @usage is likely to make up for its IRs. */
static bool rohc_context_may_pay(struct rohc_comp *comp, const struct rohc_usage *usage)
{
	struct rohc_admission *adm = &comp->admission;
	const struct rohc_comp_ctx *latest = rohc_comp_ctx(comp, adm->datagram_cid);

	if (latest && !rohc_flow_is_session(&latest->base.flow) &&
	    rohc_ctx_has_paid(&latest->base))
		adm->unpaid = 0;
	return adm->unpaid < rohc_unpaid_limit(comp) || usage->packets >= ROHC_PROVING_PACKETS;
}

/**
 * rohc_admit() - find a CID for a flow that has none
 * @comp: the compressor, with the flow's key and its hash in &rohc_comp.key
 * @profile: the flow's profile
 * @flow: its addresses and ports
 * @pkt: its packet
 * @usage: filled in with its usage before that packet
 *
 * Return: a CID, whose present holder the caller evicts, or -EBUSY if the
 * packet is to go uncompressed.
 */
int rohc_admit(struct rohc_comp *comp, const struct rohc_profile *profile,
	       const struct hc_flow *flow, const struct rohc_packet *pkt,
	       struct rohc_usage *usage)
{
	struct rohc_admission *adm = &comp->admission;
	bool session = rohc_flow_is_session(flow), wanted;
	struct rohc_waiting_flow *waiting;
	u32 hash = comp->key.hash;
	int cid = -EBUSY;

	*usage = (struct rohc_usage){ pkt->now, pkt->now };
	if (profile == &rohc_uncompressed_profile)
		return rohc_uncompressed_cid(comp, pkt->now);

	usage->saving = pkt->header_len - ROHC_TYPICAL_HEADER;
	waiting = rohc_waiting_find(&comp->waiting, hash, pkt->now);
	if (waiting)
		*usage = waiting->usage;
	wanted = session || rohc_context_may_pay(comp, usage);
	if (wanted)
		cid = rohc_spare_cid(comp, pkt->now);
	if (wanted && cid < 0)
		cid = rohc_contested_cid(comp, usage, session, pkt->now);
	if (wanted && cid < 0)
		cid = rohc_sole_user_cid(comp, hash);

	if (cid < 0) {
		adm->denied += wanted;
		waiting = waiting ?: rohc_waiting_add(&comp->waiting, hash, pkt->now);
		if (waiting) {
			waiting->usage = *usage;
			rohc_usage_add(&waiting->usage, 1, pkt->now);
		}
		return cid;
	}

	if (waiting)
		rohc_waiting_remove(&comp->waiting, waiting);
	if (!session) {
		adm->unpaid += adm->unpaid < rohc_unpaid_limit(comp);
		adm->datagram_cid = cid;
	}
	return cid;
}

/* Keeps the usage of a flow that loses its CID, in case it goes on. */
void rohc_admission_evicted(struct rohc_comp *comp, struct rohc_comp_ctx *ctx, u64 now)
{
	struct rohc_waiting_flow *waiting;

	if (ctx->closing || rohc_is_uncompressed(ctx))
		return;
	waiting = rohc_waiting_add(&comp->waiting, ctx->key_hash, now);
	if (waiting)
		waiting->usage = *rohc_comp_usage(ctx);
}

/* Reports how far the CIDs fall short of the flows. */
void rohc_admission_report(const struct rohc_comp *comp, u64 now,
			   struct hc_shortage *shortage)
{
	const struct rohc_waiting_flow *flow;

	*shortage = (struct hc_shortage){
		.packets = comp->admission.denied,
		.contexts = comp->table.size,
	};
	list_for_each_entry(flow, &comp->waiting.queue, queue)
		shortage->flows += flow->usage.packets > ROHC_PROVING_PACKETS &&
				   !rohc_usage_ended(&flow->usage, now);
}
