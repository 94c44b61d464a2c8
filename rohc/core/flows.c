// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the compressor's context for a packet, and decides which flow holds
 * which CID.
 *
 * A flow is the set of packets that have the same key, which consists of the
 * profile and the static fields. Each context is in a hash table by that key,
 * and on one of two lists in the order of use: "closing" if its flow has
 * announced its end, as with a TCP FIN, and "lru" otherwise.
 *
 * A new flow takes the first of these CIDs that exists:
 *
 *   1. that of the oldest closing flow, if that flow is idle;
 *   2. the lowest free one;
 *   3. that of the oldest closing flow;
 *   4. that of the least recently used flow, if rohc_flow_may_evict() agrees.
 *
 * If it gets none, its packet goes in the uncompressed profile, whose single
 * context may evict any flow. With small CIDs, CID 0 needs no Add-CID octet, so
 * a long flow moves there when that CID is free or idle.
 */
#include "comp.h"

/*
 * A flow is busy if it has sent this many packets, and the last one within this
 * time. After that time it is idle.
 */
#define ROHC_BUSY_PACKETS	8
#define ROHC_BUSY_US		(2 * USEC_PER_SEC)
/* A closing flow that sends this many more packets counts as open again. */
#define ROHC_CLOSING_PACKETS	8
/*
 * A flow tries to move to CID 0 each time it has sent this many packets. A move
 * costs IRs, which a shorter flow would not make up for.
 */
#define ROHC_PROMOTE_PACKETS	512

#define ROHC_TAG_LABEL		GENMASK_ULL(63, 32)

int rohc_flows_init(struct rohc_comp *comp, struct hc_codec *codec)
{
	unsigned int max_cid = comp->cfg->tx.max_cid;
	unsigned int buckets = roundup_pow_of_two(max_cid + 1);

	INIT_LIST_HEAD(&comp->lru);
	INIT_LIST_HEAD(&comp->closing);
	comp->bucket_mask = buckets - 1;
	comp->buckets = kvcalloc(buckets, sizeof(*comp->buckets), GFP_KERNEL);
	if (!comp->buckets)
		return -ENOMEM;
	return rohc_table_init(&comp->table, codec, HC_COMPRESSOR, max_cid);
}

void rohc_flows_destroy(struct rohc_comp *comp)
{
	rohc_table_destroy(&comp->table);
	kvfree(comp->buckets);
}

/* Appends the static fields of a chain that has more than one header. */
static void rohc_key_add_chain(struct rohc_key *key,
			       const struct rohc_profile *profile,
			       const struct rohc_packet *pkt)
{
	u8 *start = (u8 *)&key->word[key->words];
	struct hc_writer w = hc_writer(start, ROHC_MAX_COMPRESSED);
	const struct rohc_chain *chain = &pkt->chain;
	struct rohc_chain_ctl ctl = {};
	unsigned int i;

	if (!profile->ip_only_key)
		rohc_chain_put(&w, ROHC_CHAIN_STATIC, chain, pkt->data, &ctl);

	for (i = 0; profile->ip_only_key && chain->offset[i] < chain->inner; i++) {
		const u8 *ip = pkt->data + chain->offset[i];

		if (chain->type[i] == ROHC_HEADER_IPV4) {
			hc_put8(&w, 4);
			hc_put(&w, ip + IPV4_ADDRS, 8);
		} else if (chain->type[i] == ROHC_HEADER_IPV6) {
			hc_put32(&w, 6 << 28 | rohc_ipv6_label(ip));
			hc_put(&w, ip + IPV6_ADDRS, 32);
		}
	}

	while ((w.pos - start) % 8)
		hc_put8(&w, 0);
	key->words += (w.pos - start) / 8;
}

/*
 * Builds the key of a packet's flow. This runs for every packet, and with the
 * kernel's flags gcc would not inline it unless forced.
 */
static __always_inline void rohc_key_make(struct rohc_key *key,
					  const struct rohc_profile *profile,
					  const struct rohc_packet *pkt)
{
	const u8 *ip = pkt->data + pkt->chain.inner;
	u64 tag = profile->id;

	/* All flows share the one context of the uncompressed profile. */
	if (unlikely(profile == &rohc_uncompressed_profile)) {
		key->words = 1;
		key->word[ROHC_KEY_TAG] = 0;
		return;
	}

	if (rohc_ip_is_v4(ip)) {
		key->words = ROHC_KEY_ADDRS + 1;
		memcpy(&key->word[ROHC_KEY_ADDRS], ip + IPV4_ADDRS, 8);
	} else {
		key->words = ROHC_KEY_ADDRS + 4;
		memcpy(&key->word[ROHC_KEY_ADDRS], ip + IPV6_ADDRS, 32);
		tag |= FIELD_PREP(ROHC_TAG_LABEL, rohc_ipv6_label(ip)) | BIT(16);
	}
	put_unaligned_le64(tag | pkt->chain.protocol << 8,
			   &key->word[ROHC_KEY_TAG]);
	put_unaligned_le64((u64)pkt->id << 32 | (u32)pkt->dst_port << 16 |
			   pkt->src_port, &key->word[ROHC_KEY_PORTS]);
	if (!rohc_chain_is_single_ip(&pkt->chain))
		rohc_key_add_chain(key, profile, pkt);
}

static inline bool rohc_key_matches(const struct rohc_key *key,
				    const struct rohc_comp_ctx *ctx)
{
	unsigned int i;

	if (key->words != ctx->key_words)
		return false;
	for (i = 0; i < key->words; i++)
		if (key->word[i] != ctx->key[i])
			return false;
	return true;
}

static u32 rohc_key_hash(const struct rohc_comp *comp)
{
	return hsiphash(comp->key.word, comp->key.words * 8, &comp->secret);
}

static inline struct rohc_comp_ctx *rohc_flows_find(struct rohc_comp *comp)
{
	struct rohc_comp_ctx *ctx;
	unsigned int tries = 2;
	u32 hash;

	/* Packets come in bursts, so try the last two flows before hashing. */
	list_for_each_entry(ctx, &comp->lru, lru) {
		if (rohc_key_matches(&comp->key, ctx))
			return ctx;
		if (!--tries)
			break;
	}

	hash = rohc_key_hash(comp);
	hlist_for_each_entry(ctx, &comp->buckets[hash & comp->bucket_mask], hash)
		if (rohc_key_matches(&comp->key, ctx))
			return ctx;
	comp->key.hash = hash;
	return NULL;
}

/* Tells whether the packet's flow has a context of @profile. */
bool rohc_flows_known(struct rohc_comp *comp, const struct rohc_profile *profile,
		      const struct rohc_packet *pkt)
{
	rohc_key_make(&comp->key, profile, pkt);
	return rohc_flows_find(comp);
}

static void rohc_flows_unlink(struct rohc_comp_ctx *ctx)
{
	list_del(&ctx->lru);
	hlist_del(&ctx->hash);
}

void rohc_flows_remove(struct rohc_comp *comp, struct rohc_comp_ctx *ctx)
{
	comp->first_free = min_t(unsigned int, comp->first_free, ctx->base.cid);
	rohc_flows_unlink(ctx);
	rohc_table_remove(&comp->table, &ctx->base);
}

/* Notes that the flow has announced its end, so that its CID is reused first. */
void rohc_flows_close(struct rohc_comp *comp, struct rohc_comp_ctx *ctx)
{
	ctx->closing = ROHC_CLOSING_PACKETS;
	list_move(&ctx->lru, &comp->closing);
}

static bool rohc_flow_idle(const struct rohc_comp_ctx *ctx, u64 now)
{
	return now - ctx->base.last_used > ROHC_BUSY_US;
}

/*
 * Decides whether a new flow may take the CID of @victim. An uncompressed
 * packet costs no more than an IR, so evicting a busy flow pays only if the new
 * flow sends more often. It must have sent two packets while @victim sent none,
 * and goes uncompressed until then.
 */
static bool rohc_flow_may_evict(struct rohc_comp *comp,
				const struct rohc_comp_ctx *victim, u64 now)
{
	struct rohc_waiting_flow *waiting =
		&comp->waiting[comp->key.hash % ROHC_WAITING_FLOWS];

	if (victim->base.packets < ROHC_BUSY_PACKETS ||
	    rohc_flow_idle(victim, now) || comp->table.size == 1)
		return true;
	if (waiting->hash == comp->key.hash &&
	    waiting->seen > victim->base.last_used)
		return true;
	*waiting = (struct rohc_waiting_flow){ comp->key.hash, now };
	return false;
}

/*
 * Returns a CID for a new flow, or -EBUSY if no flow may be evicted. With
 * @force there is always one.
 */
static int rohc_flows_pick(struct rohc_comp *comp, bool force, u64 now)
{
	struct rohc_comp_ctx *closed = NULL, *oldest;

	if (!list_empty(&comp->closing)) {
		closed = list_last_entry(&comp->closing, typeof(*closed), lru);
		if (rohc_flow_idle(closed, now))
			return closed->base.cid;
	}

	while (rohc_table_get(&comp->table, comp->first_free))
		comp->first_free++;
	if (comp->first_free < comp->table.size)
		return comp->first_free;
	if (closed)
		return closed->base.cid;

	oldest = list_last_entry(&comp->lru, typeof(*oldest), lru);
	return force || rohc_flow_may_evict(comp, oldest, now) ?
	       oldest->base.cid : -EBUSY;
}

static struct rohc_comp_ctx *rohc_flows_add(struct rohc_comp *comp, u16 cid,
					    const struct rohc_profile *profile,
					    const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *old = rohc_comp_ctx(comp, cid), *ctx;
	unsigned int key_at = ALIGN(pkt->ctx_size, 8);
	const struct rohc_key *key = &comp->key;
	struct hc_flow flow = {};
	struct rohc_ctx *base;
	u16 msn;

	base = rohc_table_alloc(&comp->table, cid, key_at + key->words * 8);
	if (!base)
		return NULL;

	/*
	 * On a reused CID the MSN continues from the previous flow's, so that
	 * late feedback for that flow does not match a packet of this one. On a
	 * free CID it starts at a value that is hard to predict.
	 */
	comp->created++;
	msn = (key->hash >> 16) + comp->created * 0x9e37;
	if (old) {
		msn = rohc_window_msn(&old->window);
		rohc_flows_unlink(old);
	}

	if (profile != &rohc_uncompressed_profile) {
		rohc_chain_flow(&pkt->chain, pkt->data, &flow);
		flow.src_port = pkt->src_port;
		flow.dst_port = pkt->dst_port;
		flow.id = pkt->id;
	}
	rohc_table_install(&comp->table, base, cid, profile, &flow, pkt->now);
	ctx = container_of(base, struct rohc_comp_ctx, base);
	/* If the CID was ever used, the peer may still hold its old context. */
	if (cid < comp->first_unused)
		ctx->reuse_countdown = ROHC_REUSE_PACKETS;
	else
		comp->first_unused = cid + 1;

	ctx->key = memcpy((u8 *)ctx + key_at, key->word, key->words * 8);
	ctx->key_words = key->words;
	ctx->forced = ROHC_CHANGE_STATIC;
	/*
	 * The window starts with an empty reference, which stands for a
	 * decompressor that has no context. IRs are sent until it leaves the
	 * window.
	 */
	ctx->window.count = 1;
	ctx->window.msn[0] = msn;
	list_add(&ctx->lru, &comp->lru);
	hlist_add_head(&ctx->hash, &comp->buckets[key->hash & comp->bucket_mask]);
	return ctx;
}

/*
 * Moves a flow to CID 0 if that is free or idle, which saves the Add-CID octet
 * in every frame. Returns the flow's context, whether it moved or not.
 */
static struct rohc_comp_ctx *
rohc_flows_promote(struct rohc_comp *comp, struct rohc_comp_ctx *ctx,
		   const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *holder = rohc_comp_ctx(comp, 0), *moved;

	if (comp->large_cid || (holder && !rohc_flow_idle(holder, pkt->now)))
		return ctx;
	comp->key.hash = rohc_key_hash(comp);
	moved = rohc_flows_add(comp, 0, ctx->base.profile, pkt);
	if (!moved)
		return ctx;
	rohc_flows_remove(comp, ctx);
	return moved;
}

/* Returns the packet's context, which may be new, or NULL if it can have none. */
struct rohc_comp_ctx *rohc_flows_get(struct rohc_comp *comp,
				     const struct rohc_profile *profile,
				     const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *ctx;
	int cid;

	rohc_key_make(&comp->key, profile, pkt);
	ctx = rohc_flows_find(comp);
	if (unlikely(!ctx)) {
		cid = rohc_flows_pick(comp, profile == &rohc_uncompressed_profile,
				      pkt->now);
		return cid < 0 ? NULL : rohc_flows_add(comp, cid, profile, pkt);
	}

	/*
	 * Headers that are not part of the key may have grown beyond the
	 * context's room. The flow then starts again in a larger context on the
	 * same CID.
	 */
	if (unlikely((u8 *)ctx->key - (u8 *)ctx < pkt->ctx_size)) {
		comp->key.hash = rohc_key_hash(comp);
		return rohc_flows_add(comp, ctx->base.cid, profile, pkt);
	}

	if (unlikely(ctx->closing) && --ctx->closing)
		list_move(&ctx->lru, &comp->closing);
	else if (comp->lru.next != &ctx->lru)
		list_move(&ctx->lru, &comp->lru);

	if (unlikely((u32)ctx->base.packets % ROHC_PROMOTE_PACKETS ==
		     ROHC_PROMOTE_PACKETS - 1) && ctx->base.cid)
		return rohc_flows_promote(comp, ctx, pkt);
	return ctx;
}

static bool rohc_flows_related(const struct rohc_comp_ctx *a,
			       const struct rohc_comp_ctx *b)
{
	u64 tags = get_unaligned_le64(&a->key[ROHC_KEY_TAG]) ^
		   get_unaligned_le64(&b->key[ROHC_KEY_TAG]);

	return !(tags & ~ROHC_TAG_LABEL) && a->key_words == b->key_words &&
	       !memcmp(a->key + ROHC_KEY_ADDRS, b->key + ROHC_KEY_ADDRS,
		       (a->key_words - ROHC_KEY_ADDRS) * 8);
}

/*
 * Finds base contexts for context replication (RFC 6846, section 5.2.3): those
 * that are acknowledged and differ from @ctx in no static field but the ports
 * and the flow label. It searches the @max latest open flows and as many
 * closing ones, and returns how many it has stored in @found, at most @max.
 */
unsigned int rohc_flows_relatives(const struct rohc_comp *comp,
				  const struct rohc_comp_ctx *ctx,
				  struct rohc_comp_ctx **found,
				  unsigned int max)
{
	const struct list_head *lists[] = { &comp->lru, &comp->closing };
	unsigned int n = 0, i, looked;
	struct rohc_comp_ctx *other;

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		looked = 0;
		list_for_each_entry(other, lists[i], lru) {
			if (n == max || looked++ == max)
				break;
			if (other->acked_with_crc && other != ctx &&
			    rohc_flows_related(ctx, other))
				found[n++] = other;
		}
	}
	return n;
}
