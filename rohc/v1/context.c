// SPDX-License-Identifier: GPL-2.0
/* What whole headers and extension 3 both do to a decompressor's context. */
#include "decomp.h"

/*
 * Grows @ctx if the header in hand needs that, and returns its new place. On NULL
 * nothing has changed.
 */
struct v1_decomp *v1_make_room(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			       const struct v1_layout *layout, u8 traits)
{
	struct rohc_ctx *base = &ctx->base.base;

	if (ctx->roomy || (layout->len <= V1_SMALL_HEADER &&
			   !v1_has_lists(decomp->header, layout, traits)))
		return ctx;
	if (base->size < v1_decomp_size(true))
		base = rohc_table_grow(&decomp->table, base, v1_decomp_size(true));
	if (!base)
		return NULL;
	ctx = container_of(base, struct v1_decomp, base.base);
	ctx->roomy = true;
	return ctx;
}

/* In R-mode a list goes by its SN, otherwise by its generation (section 5.8.2.1). */
void v1_keep_lists(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		   const struct rohc_frame *frame, u32 sn, bool updates)
{
	bool reliable = ctx->mode == ROHC_MODE_RELIABLE;
	struct v1_edits *edits = v1_edits(decomp);
	unsigned int i;

	for (i = 0; i < V1_LISTS && ctx->roomy; i++) {
		struct v1_list_source from = v1_source(ctx, frame, i);
		struct v1_list *list = &edits->list[i];

		if (!(edits->lists & BIT(i)))
			continue;
		if (reliable)
			list->is.id = sn;
		v1_list_keep(v1_held(ctx, i), list, &from,
			     updates && (reliable || list->has_gen_id));
	}
}

void v1_keep_counters(const struct rohc_decomp *decomp, struct v1_decomp *ctx,
		      const struct v1_layout *layout, u32 sn)
{
	unsigned int level, counter, at;

	for (level = 0; level <= v1_inner(layout) && !layout->plain; level++) {
		for (counter = 0; counter < V1_COUNTERS; counter++) {
			at = v1_counter_at(decomp->header, layout, level, counter);
			if (at)
				ctx->counter_offset[level][counter] =
					get_unaligned_be32(decomp->header + at) - sn;
		}
	}
}

/* Whether the header in hand should have a checksum that holds. UDP may switch it off. */
bool v1_expects_checksum(const struct rohc_decomp *decomp, const struct v1_decomp *ctx,
			 const struct v1_layout *layout)
{
	return ctx->base.base.checksum_valid &&
	       (layout->len == layout->transport ||
		get_unaligned_be16(decomp->header + layout->transport + UDP_CHECKSUM));
}

bool v1_checksum_ok(const struct rohc_decomp *decomp, const struct rohc_frame *frame,
		    const struct v1_layout *layout)
{
	struct rohc_chain chain;

	v1_layout_chain(layout, &chain);
	return rohc_frame_checksum_ok(decomp, frame, &chain);
}
