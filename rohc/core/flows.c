// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the compressor's context for a packet, or makes one on the CID that
 * admission.c gives the flow.
 *
 * A flow is the set of packets that have the same key, which consists of the
 * profile and the static fields. Each context is in a hash table by that key,
 * and on one of two lists in the order of use: "closing" if its flow has
 * announced its end, as with a TCP FIN, and "lru" otherwise.
 *
 * With small CIDs, CID 0 needs no Add-CID octet, so a long flow moves there when
 * that CID is free or idle.
 */
#include "flows.h"

/* The hash table starts with this many buckets, and grows with the CIDs in use. */
#define ROHC_FIRST_BUCKETS	16
/* A closing flow that sends this many more packets counts as open again. */
#define ROHC_CLOSING_PACKETS	8

static struct hlist_head *rohc_bucket(const struct rohc_comp *comp, u32 hash)
{
	return &comp->buckets[hash & comp->bucket_mask];
}

/*
 * Gives the hash table @count buckets, and &rohc_comp.freed_msn as many entries.
 * Returns false, with nothing changed, if there is no memory.
 */
static bool rohc_flows_resize(struct rohc_comp *comp, unsigned int count, gfp_t gfp)
{
	struct hlist_head *buckets = kcalloc(count, sizeof(*buckets) + sizeof(u16), gfp);
	struct rohc_comp_ctx *ctx;

	if (!buckets)
		return false;
	if (comp->buckets)
		memcpy(buckets + count, comp->freed_msn, (comp->bucket_mask + 1) * sizeof(u16));
	kfree(comp->buckets);
	comp->buckets = buckets;
	comp->freed_msn = (u16 *)(buckets + count);
	comp->bucket_mask = count - 1;
	list_for_each_entry(ctx, &comp->lru, lru)
		hlist_add_head(&ctx->hash, rohc_bucket(comp, ctx->key_hash));
	list_for_each_entry(ctx, &comp->closing, lru)
		hlist_add_head(&ctx->hash, rohc_bucket(comp, ctx->key_hash));
	return true;
}

int rohc_flows_init(struct rohc_comp *comp, struct hc_codec *codec)
{
	INIT_LIST_HEAD(&comp->lru);
	INIT_LIST_HEAD(&comp->closing);
	rohc_waiting_init(&comp->waiting);
	if (!rohc_flows_resize(comp, ROHC_FIRST_BUCKETS, GFP_KERNEL))
		return -ENOMEM;
	return rohc_table_init(&comp->table, codec, HC_COMPRESSOR, comp->cfg->tx.max_cid);
}

void rohc_flows_destroy(struct rohc_comp *comp)
{
	rohc_table_destroy(&comp->table);
	rohc_waiting_destroy(&comp->waiting);
	kfree(comp->buckets);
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
 * Builds the key of a packet's flow, with @id as the SPI or SSRC. This and the search
 * run for many packets, and with the kernel's flags gcc would not inline them unless forced.
 */
static __always_inline void rohc_key_make(struct rohc_key *key,
					  const struct rohc_profile *profile,
					  const struct rohc_packet *pkt, u32 id)
{
	const u8 *ip = pkt->data + pkt->chain.inner;

	/* All flows share the one context of the uncompressed profile. */
	if (unlikely(profile == &rohc_uncompressed_profile)) {
		key->words = ROHC_KEY_MIN;
		memset(key->word, 0, ROHC_KEY_MIN * sizeof(*key->word));
		return;
	}

	if (rohc_ip_is_v4(ip)) {
		key->words = ROHC_KEY_MIN;
		memcpy(&key->word[ROHC_KEY_ADDRS], ip + IPV4_ADDRS, 8);
	} else {
		key->words = ROHC_KEY_ADDRS + 4;
		memcpy(&key->word[ROHC_KEY_ADDRS], ip + IPV6_ADDRS, 32);
	}
	put_unaligned_le64(rohc_key_tag(profile, pkt, ip), &key->word[ROHC_KEY_TAG]);
	put_unaligned_le64(rohc_key_ports(pkt, id), &key->word[ROHC_KEY_PORTS]);
	if (!rohc_chain_is_single_ip(&pkt->chain))
		rohc_key_add_chain(key, profile, pkt);
}

/* Compares %ROHC_KEY_MIN words. The ports come first, since they differ most often. */
static __always_inline bool rohc_words_match(const __le64 *a, const __le64 *b)
{
	return a[1] == b[1] && a[0] == b[0] && a[2] == b[2];
}

static __always_inline bool rohc_key_matches(const struct rohc_key *key,
					     const struct rohc_comp_ctx *ctx)
{
	unsigned int left = key->words;

	if (!rohc_words_match(key->word, ctx->key) || left != ctx->key_words)
		return false;
	/* The last step may overlap the first. */
	while (left > ROHC_KEY_MIN) {
		left -= ROHC_KEY_MIN;
		if (!rohc_words_match(key->word + left, ctx->key + left))
			return false;
	}
	return true;
}

static u32 rohc_key_hash(const struct rohc_comp *comp)
{
	return hsiphash(comp->key.word, comp->key.words * 8, &comp->secret);
}

/* Looks up &rohc_comp.key, and leaves its hash there if it has no context. */
static __always_inline struct rohc_comp_ctx *rohc_flows_find(struct rohc_comp *comp)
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
	hlist_for_each_entry(ctx, rohc_bucket(comp, hash), hash)
		if (rohc_key_matches(&comp->key, ctx))
			return ctx;
	comp->key.hash = hash;
	return NULL;
}

/*
 * Returns the context that the packet's flow has under @profile, with @id as its
 * SPI or SSRC. If there is none, &rohc_comp.key holds the key and its hash.
 */
struct rohc_comp_ctx *rohc_flows_lookup(struct rohc_comp *comp,
					const struct rohc_profile *profile,
					const struct rohc_packet *pkt, u32 id)
{
	rohc_key_make(&comp->key, profile, pkt, id);
	return rohc_flows_find(comp);
}

static void rohc_flows_unlink(struct rohc_comp *comp, struct rohc_comp_ctx *ctx)
{
	comp->freed_msn[ctx->base.cid & comp->bucket_mask] = rohc_window_msn(&ctx->window);
	list_del(&ctx->lru);
	hlist_del(&ctx->hash);
}

void rohc_flows_remove(struct rohc_comp *comp, struct rohc_comp_ctx *ctx)
{
	comp->first_free = min_t(unsigned int, comp->first_free, ctx->base.cid);
	rohc_flows_unlink(comp, ctx);
	rohc_table_remove(&comp->table, &ctx->base);
}

/* Notes that the flow has announced its end, so that its CID is reused first. */
void rohc_flows_close(struct rohc_comp *comp, struct rohc_comp_ctx *ctx)
{
	ctx->closing = ROHC_CLOSING_PACKETS;
	list_move(&ctx->lru, &comp->closing);
}

/* Makes a context for &rohc_comp.key on @cid, in place of any that is there. */
static struct rohc_comp_ctx *
rohc_flows_add(struct rohc_comp *comp, u16 cid, const struct rohc_profile *profile,
	       const struct hc_flow *flow, const struct rohc_packet *pkt,
	       const struct rohc_usage *usage)
{
	struct rohc_comp_ctx *old = rohc_comp_ctx(comp, cid), *ctx;
	unsigned int key_at = ALIGN(pkt->ctx_size, 8);
	const struct rohc_key *key = &comp->key;
	struct rohc_ctx *base;
	u16 msn;

	base = rohc_table_alloc(&comp->table, cid, key_at + key->words * 8);
	if (!base)
		return NULL;

	if (old) {
		if (old->key_hash != key->hash)
			rohc_admission_evicted(comp, old, pkt->now);
		rohc_flows_unlink(comp, old);
	}
	/* If this fails, the chains just get longer. */
	if (cid > comp->bucket_mask)
		rohc_flows_resize(comp, roundup_pow_of_two(cid + 1), HC_GFP_PACKET);
	rohc_table_install(&comp->table, base, cid, profile, flow, pkt->now);
	ctx = container_of(base, struct rohc_comp_ctx, base);

	/*
	 * If the CID was ever used, the peer may still hold its old context. The
	 * MSN then continues from that flow's, so that late feedback for it does
	 * not match a packet of this one. Otherwise the MSN starts at a value
	 * that is hard to predict.
	 */
	comp->created++;
	if (cid < comp->first_unused) {
		msn = comp->freed_msn[cid & comp->bucket_mask];
		ctx->reuse_countdown = ROHC_REUSE_PACKETS;
	} else {
		msn = (key->hash >> 16) + comp->created * 0x9e37;
		comp->first_unused = cid + 1;
	}

	ctx->key = memcpy((u8 *)ctx + key_at, key->word, key->words * 8);
	ctx->key_words = key->words;
	ctx->key_hash = key->hash;
	ctx->usage = *usage;
	if (profile == &rohc_uncompressed_profile)
		comp->admission.uncompressed_cid = cid;
	ctx->forced = ROHC_CHANGE_STATIC;
	/*
	 * The window starts with an empty reference, which stands for a
	 * decompressor that has no context. IRs are sent until it leaves the
	 * window.
	 */
	ctx->window.count = 1;
	ctx->window.msn[0] = msn;
	list_add(&ctx->lru, &comp->lru);
	hlist_add_head(&ctx->hash, rohc_bucket(comp, key->hash));
	return ctx;
}

/* Returns a context for a flow that has none, or NULL if the flow must wait. */
static noinline struct rohc_comp_ctx *
rohc_flows_start(struct rohc_comp *comp, const struct rohc_profile *profile,
		 const struct rohc_packet *pkt)
{
	struct hc_flow flow = {};
	struct rohc_usage usage;
	int cid;

	if (profile != &rohc_uncompressed_profile) {
		rohc_chain_flow(&pkt->chain, pkt->data, &flow);
		flow.src_port = pkt->ports;
		flow.dst_port = pkt->ports >> 16;
		flow.id = pkt->id;
		rohc_rtp_start(comp, profile, pkt);
	}
	cid = rohc_admit(comp, profile, &flow, pkt, &usage);
	return cid < 0 ? NULL : rohc_flows_add(comp, cid, profile, &flow, pkt, &usage);
}

/* Starts the flow of @ctx again, in a new context on @cid. NULL changes nothing. */
static noinline struct rohc_comp_ctx *
rohc_flows_move(struct rohc_comp *comp, struct rohc_comp_ctx *ctx, u16 cid,
		const struct rohc_packet *pkt)
{
	struct rohc_usage usage = *rohc_comp_usage(ctx);
	struct hc_flow flow = ctx->base.flow;
	bool same_cid = cid == ctx->base.cid;
	struct rohc_comp_ctx *moved;

	comp->key.hash = ctx->key_hash;
	moved = rohc_flows_add(comp, cid, ctx->base.profile, &flow, pkt, &usage);
	if (moved && !same_cid)
		rohc_flows_remove(comp, ctx);
	return moved;
}

/*
 * Moves a flow to CID 0 if that is free or idle, which saves the Add-CID octet
 * in every frame. Returns the flow's context, whether it moved or not.
 */
static struct rohc_comp_ctx *
rohc_flows_promote(struct rohc_comp *comp, struct rohc_comp_ctx *ctx,
		   const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *holder = rohc_comp_ctx(comp, 0);

	if (comp->large_cid || (holder && !rohc_flow_idle(holder, pkt->now)))
		return ctx;
	return rohc_flows_move(comp, ctx, 0, pkt) ?: ctx;
}

/* Does the work of rohc_flows_get() for any packet. */
struct rohc_comp_ctx *rohc_flows_search(struct rohc_comp *comp, const struct rohc_profile *profile,
					const struct rohc_packet *pkt)
{
	struct rohc_comp_ctx *ctx;

	rohc_key_make(&comp->key, profile, pkt, pkt->id);
	ctx = rohc_flows_find(comp);
	if (unlikely(!ctx))
		return rohc_flows_start(comp, profile, pkt);

	/*
	 * Headers that are not part of the key may have grown beyond the
	 * context's room. The flow then starts again in a larger context on the
	 * same CID.
	 */
	if (unlikely(rohc_flow_outgrows(ctx, pkt)))
		return rohc_flows_move(comp, ctx, ctx->base.cid, pkt);

	if (unlikely(ctx->closing) && --ctx->closing)
		list_move(&ctx->lru, &comp->closing);
	else if (comp->lru.next != &ctx->lru)
		list_move(&ctx->lru, &comp->lru);

	if (unlikely(rohc_flow_may_promote(ctx)))
		return rohc_flows_promote(comp, ctx, pkt);
	return ctx;
}
