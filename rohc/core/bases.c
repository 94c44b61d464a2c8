// SPDX-License-Identifier: GPL-2.0
/*
 * Finds and keeps base contexts for context replication (RFC 4164; RFC 6846,
 * section 5.2.3).
 *
 * A base must have been acknowledged. On a long path, a short connection ends and
 * its CID is reused before the ACK arrives, so no context would ever become one.
 * One context for each pair of hosts is therefore kept: admission.c reuses its CID
 * only when no other is to spare. It is kept until its ACK is overdue, and after the
 * ACK for as long as new flows between those hosts keep coming.
 */
#include "comp.h"

/* A context is kept for this long, which exceeds the round trip of a slow link. */
#define ROHC_KEEP_US		(5 * USEC_PER_SEC)
/* At most one CID in this many is kept. */
#define ROHC_KEEP_SHARE		4

/* Tells whether two flows differ in no static field but the ports and the flow label. */
static bool rohc_flows_related(const struct rohc_comp_ctx *a,
			       const struct rohc_comp_ctx *b)
{
	u64 tags = get_unaligned_le64(&a->key[ROHC_KEY_TAG]) ^
		   get_unaligned_le64(&b->key[ROHC_KEY_TAG]);

	return !(tags & ~ROHC_TAG_LABEL) && a->key_words == b->key_words &&
	       a->key[ROHC_KEY_ADDRS] == b->key[ROHC_KEY_ADDRS] &&
	       !memcmp(a->key + ROHC_KEY_ADDRS, b->key + ROHC_KEY_ADDRS,
		       (a->key_words - ROHC_KEY_ADDRS) * 8);
}

/* Makes sure, if there is room, that a context is kept for the hosts of the new flow @ctx. */
void rohc_bases_keep(struct rohc_comp *comp, struct rohc_comp_ctx *ctx, u64 now)
{
	unsigned int i = min_t(unsigned int, comp->table.size / ROHC_KEEP_SHARE, ROHC_KEPT_BASES);
	u16 *vacant = NULL;

	while (i--) {
		struct rohc_comp_ctx *kept = rohc_comp_ctx(comp, comp->kept_cid[i]);

		if (!kept || !rohc_ctx_is_kept(kept, now) || kept->kept_slot != i) {
			vacant = &comp->kept_cid[i];
		} else if (rohc_flows_related(ctx, kept)) {
			if (kept->acked_with_crc)
				kept->kept_until = now + ROHC_KEEP_US;
			return;
		}
	}
	/* CID 0 is the cheapest, so it is left to the flows that still send. */
	if (!vacant || !ctx->base.cid)
		return;
	*vacant = ctx->base.cid;
	ctx->kept_slot = vacant - comp->kept_cid;
	ctx->kept_until = now + ROHC_KEEP_US;
}

static bool rohc_is_base_for(const struct rohc_comp_ctx *ctx, const struct rohc_comp_ctx *other)
{
	return other && other->acked_with_crc && other != ctx && rohc_flows_related(ctx, other);
}

/*
 * Finds acknowledged bases for @ctx among the @max latest open flows and as many
 * closing ones, and among the kept contexts. Returns how many it has stored in
 * @found, at most @max.
 */
unsigned int rohc_bases_find(const struct rohc_comp *comp, const struct rohc_comp_ctx *ctx,
			     struct rohc_comp_ctx **found, unsigned int max)
{
	const struct list_head *lists[] = { &comp->lru, &comp->closing };
	unsigned int n = 0, i, looked;
	struct rohc_comp_ctx *other;

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		looked = 0;
		list_for_each_entry(other, lists[i], lru) {
			if (n == max || looked++ == max)
				break;
			if (rohc_is_base_for(ctx, other))
				found[n++] = other;
		}
	}
	for (i = 0; i < ROHC_KEPT_BASES && n < max; i++) {
		other = rohc_comp_ctx(comp, comp->kept_cid[i]);
		if (rohc_is_base_for(ctx, other))
			found[n++] = other;
	}
	return n;
}
