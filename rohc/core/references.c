// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the copies of contexts that the recovery engine reads headers against.
 *
 * A late frame was encoded against the frames before it, so a context is copied when
 * a frame leaves a gap behind it, and at no other time. A link that loses and reorders
 * nothing therefore costs neither time nor memory here.
 *
 * Copies belong to the decompressor and name their context by a tag. They expire by
 * themselves, so nothing has to be done when a context ends. Without memory for a
 * copy, the frames that would have needed it are dropped.
 */
#include "search.h"

/* Returns NULL without memory. */
struct rohc_recovery *rohc_recovery_get(struct rohc_decomp *decomp)
{
	if (unlikely(!decomp->recovery))
		decomp->recovery = kzalloc(sizeof(*decomp->recovery), HC_GFP_PACKET);
	return decomp->recovery;
}

void rohc_recovery_destroy(struct rohc_recovery *recovery)
{
	unsigned int set, i;

	if (!recovery)
		return;
	for (set = 0; set < ROHC_COPY_SETS; set++) {
		for (i = 0; recovery->set[set] && i < ROHC_COPIES_IN_SET; i++)
			kfree(recovery->set[set][i].ref);
		kfree(recovery->set[set]);
	}
	kfree(recovery->guessed.ref);
	kfree(recovery);
}

/* Makes @copy hold the same as @from. Returns false without memory. */
bool rohc_copy_fill(struct rohc_copy *copy, const struct rohc_decomp_ctx *from)
{
	unsigned int size = from->base.size;

	if (copy->size < size) {
		void *larger = kmalloc(size, HC_GFP_PACKET);

		if (!larger)
			return false;
		kfree(copy->ref);
		copy->ref = larger;
		copy->size = size;
	}
	memcpy(copy->ref, from, size);
	return true;
}

/* A candidate lasts until a packet is delivered, and a gap for as long as frames can be late. */
static bool rohc_copy_serves(const struct rohc_copy *copy, const struct rohc_decomp_ctx *ctx)
{
	u32 age = (u32)ctx->base.packets - copy->packets;

	return copy->role && copy->tag == ctx->tag &&
	       age <= (copy->role == ROHC_COPY_BEFORE_GAP ? ROHC_MOST_LATE : 0);
}

/* The next copy of @ctx in this @role behind @after, which is NULL at first. */
struct rohc_copy *rohc_copy_next(const struct rohc_recovery *recovery,
				 const struct rohc_decomp_ctx *ctx, enum rohc_copy_role role,
				 struct rohc_copy *after)
{
	struct rohc_copy *set = recovery->set[ctx->base.cid % ROHC_COPY_SETS], *copy;

	if (!set || !ctx->tag)
		return NULL;
	for (copy = after ? after + 1 : set; copy < set + ROHC_COPIES_IN_SET; copy++)
		if (copy->role == role && rohc_copy_serves(copy, ctx))
			return copy;
	return NULL;
}

/*
 * Takes an expired copy of this CID, or else an unused one, one of another CID, or the
 * oldest gap. The candidates of @ctx and the copy that holds @from are never taken.
 */
static struct rohc_copy *rohc_copy_victim(struct rohc_copy *set, const struct rohc_decomp_ctx *ctx,
					  const struct rohc_decomp_ctx *from)
{
	struct rohc_copy *copy, *foreign = NULL, *oldest = NULL;

	for (copy = set; copy < set + ROHC_COPIES_IN_SET; copy++) {
		if (copy->ref == from)
			continue;
		if (copy->role && copy->ref->base.cid != ctx->base.cid)
			foreign = copy;
		else if (!rohc_copy_serves(copy, ctx))
			return copy;
		else if (copy->role == ROHC_COPY_BEFORE_GAP &&
			 (!oldest || (s32)(copy->packets - oldest->packets) < 0))
			oldest = copy;
	}
	return foreign ?: oldest;
}

/* Keeps a copy of @from, which is @ctx or a copy of it. Returns NULL if there is no room. */
struct rohc_copy *rohc_copy_new(struct rohc_recovery *recovery, struct rohc_decomp_ctx *ctx,
				const struct rohc_decomp_ctx *from, enum rohc_copy_role role)
{
	struct rohc_copy **set = &recovery->set[ctx->base.cid % ROHC_COPY_SETS], *copy;

	if (!*set)
		*set = kzalloc(ROHC_COPIES_IN_SET * sizeof(**set), HC_GFP_PACKET);
	if (!*set)
		return NULL;
	while (!ctx->tag)
		ctx->tag = ++recovery->tags;

	copy = rohc_copy_victim(*set, ctx, from);
	if (!copy || !rohc_copy_fill(copy, from))
		return NULL;
	copy->role = role;
	copy->tag = ctx->tag;
	copy->packets = ctx->base.packets;
	return copy;
}

/* Gives @ctx the fields of @copy, and frees that. A context never gets smaller than a copy. */
void rohc_copy_adopt(struct rohc_decomp_ctx *ctx, struct rohc_copy *copy)
{
	memcpy(ctx + 1, copy->ref + 1, copy->ref->base.size - sizeof(*ctx));
	ctx->msn = copy->ref->msn;
	copy->role = ROHC_COPY_FREE;
}

/*
 * To be called before @ctx moves to an @msn that is not the next. If it moves ahead,
 * the frames in between may still come. If it moves back, those that follow the
 * present MSN may.
 */
void rohc_gap_open(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx, u32 msn)
{
	struct rohc_recovery *recovery = rohc_recovery_get(decomp);
	s32 step = msn - ctx->msn;
	struct rohc_copy *copy;

	if (!recovery)
		return;
	rohc_for_each_copy(copy, recovery, ctx, ROHC_COPY_BEFORE_GAP) {
		if (rohc_gap_holds(copy, msn))
			copy->gap_end = msn;
		if (copy->gap_end == copy->ref->msn + 1)
			copy->role = ROHC_COPY_FREE;
	}

	if (step == 0 || step == 1 || step <= -ROHC_MOST_LATE)
		return;
	copy = rohc_copy_new(recovery, ctx, ctx, ROHC_COPY_BEFORE_GAP);
	if (copy)
		copy->gap_end = step > 0 ? msn : ctx->msn + decomp->cfg->repetitions + 1;
}
