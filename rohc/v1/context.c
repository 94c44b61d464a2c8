// SPDX-License-Identifier: GPL-2.0
/*
 * The updates and checks of a decompressor context that dynamic chains and
 * compressed headers share.
 */
#include "decomp.h"

/*
 * Grows @ctx if the current header has lists or is too long for it. Returns the
 * context, which may have moved, or NULL without memory; nothing has changed
 * then.
 */
struct v1_decomp *v1_grow_context(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				  const struct v1_layout *layout, u8 features)
{
	struct rohc_ctx *base = &ctx->base.base;

	if (ctx->has_lists || (layout->len <= V1_SMALL_HEADER &&
			       !v1_has_lists(decomp->header, layout, features)))
		return ctx;
	if (base->size < v1_decomp_size(true))
		base = rohc_table_grow(&decomp->table, base, v1_decomp_size(true));
	if (!base)
		return NULL;
	ctx = container_of(base, struct v1_decomp, base.base);
	ctx->has_lists = true;
	return ctx;
}

/*
 * Stores the lists that the frame carried. Later lists refer to one by its SN in
 * R-mode, and otherwise by its gen_id (section 5.8.2.1).
 */
void v1_keep_lists(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		   const struct rohc_frame *frame, u32 sn, bool updates)
{
	bool reliable = ctx->mode == ROHC_MODE_RELIABLE;
	struct v1_edits *edits = v1_edits(decomp);
	unsigned int i;

	for (i = 0; i < V1_LISTS && ctx->has_lists; i++) {
		struct v1_list_source from = v1_source(ctx, frame, i);
		struct v1_list *list = &edits->list[i];

		if (!(edits->lists & BIT(i)))
			continue;
		if (reliable)
			list->gen.id = sn;
		v1_list_keep(v1_decomp_list(ctx, i), list, &from,
			     updates && (reliable || list->has_gen_id));
	}
}

/* Stores the offsets of the AH and GRE sequence numbers from @sn. */
void v1_keep_ext_seqs(const struct rohc_decomp *decomp, struct v1_decomp *ctx,
		      const struct v1_layout *layout, u32 sn)
{
	unsigned int level, seq_type, at;

	for (level = 0; level <= v1_inner(layout) && !layout->plain; level++) {
		for (seq_type = 0; seq_type < V1_EXT_SEQS; seq_type++) {
			at = v1_ext_seq_at(decomp->header, layout, level, seq_type);
			if (at)
				ctx->ext_seq_offset[level][seq_type] =
					get_unaligned_be32(decomp->header + at) - sn;
		}
	}
}

bool v1_checksum_ok(const struct rohc_decomp *decomp, const struct rohc_frame *frame,
		    const struct v1_layout *layout)
{
	struct rohc_chain chain;

	v1_layout_chain(layout, &chain);
	return rohc_frame_checksum_ok(decomp, frame, &chain);
}
