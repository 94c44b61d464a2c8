// SPDX-License-Identifier: GPL-2.0
/* Allocates, replaces and reports the contexts in a table of CIDs. */
#include "context.h"
#include "profile.h"

int rohc_table_init(struct rohc_table *table, struct hc_codec *codec,
		    enum hc_side side, unsigned int max_cid)
{
	table->ctx = kvcalloc(max_cid + 1, sizeof(*table->ctx), GFP_KERNEL);
	if (!table->ctx)
		return -ENOMEM;
	table->allocated = max_cid + 1;
	table->size = max_cid + 1;
	table->side = side;
	table->codec = codec;
	return 0;
}

void rohc_table_destroy(struct rohc_table *table)
{
	unsigned int cid;

	for (cid = 0; cid < table->allocated; cid++)
		kfree(table->ctx[cid]);
	kvfree(table->ctx);
}

/* Makes room for @cid, which only an announcement can have allowed. */
static bool rohc_table_extend(struct rohc_table *table, u16 cid)
{
	unsigned int allocated = roundup_pow_of_two(cid + 1);
	struct rohc_ctx **ctx = kcalloc(allocated, sizeof(*ctx), HC_GFP_PACKET);

	if (!ctx)
		return false;
	memcpy(ctx, table->ctx, table->allocated * sizeof(*ctx));
	kvfree(table->ctx);
	table->ctx = ctx;
	table->allocated = allocated;
	return true;
}

/*
 * Returns memory for the next flow on @cid, which is the present context if
 * that is large enough. The table does not change yet. Unless the result is
 * NULL, the caller must pass new memory on to rohc_table_install().
 */
struct rohc_ctx *rohc_table_alloc(struct rohc_table *table, u16 cid,
				  unsigned int size)
{
	struct rohc_ctx *ctx = rohc_table_get(table, cid);

	if (ctx && ctx->size >= size)
		return ctx;
	if (cid >= table->allocated && !rohc_table_extend(table, cid))
		return NULL;
	ctx = kmalloc(size, HC_GFP_PACKET);
	if (ctx)
		ctx->size = size;
	return ctx;
}

/* Removes the flow that holds @cid, and makes @ctx an empty context for @flow. */
void rohc_table_install(struct rohc_table *table, struct rohc_ctx *ctx, u16 cid,
			const struct rohc_profile *profile,
			const struct hc_flow *flow, u64 now)
{
	struct rohc_ctx *old = table->ctx[cid];
	unsigned int size = ctx->size;

	if (old)
		rohc_table_notify(table, old, ROHC_EVENT_REMOVED);
	if (old != ctx)
		kfree(old);

	memset(ctx, 0, size);
	ctx->profile = profile;
	ctx->cid = cid;
	ctx->size = size;
	ctx->state = table->side == HC_COMPRESSOR ? ROHC_STATE_INITIALIZING :
						    ROHC_STATE_FULL_CONTEXT;
	ctx->created = now;
	ctx->last_used = now;
	ctx->flow = *flow;
	table->ctx[cid] = ctx;
	rohc_table_notify(table, ctx, ROHC_EVENT_CREATED);
}

/*
 * Moves a context to a larger allocation. If memory is short, it returns NULL
 * and the context stays as it was.
 */
struct rohc_ctx *rohc_table_grow(struct rohc_table *table, struct rohc_ctx *ctx,
				 unsigned int size)
{
	struct rohc_ctx *grown;

	/* The recovery engine's copies of a context keep their size. */
	if (table->ctx[ctx->cid] != ctx)
		return NULL;
	grown = kzalloc(size, HC_GFP_PACKET);
	if (!grown)
		return NULL;
	memcpy(grown, ctx, ctx->size);
	grown->size = size;
	table->ctx[ctx->cid] = grown;
	kfree(ctx);
	return grown;
}

void rohc_table_remove(struct rohc_table *table, struct rohc_ctx *ctx)
{
	rohc_table_notify(table, ctx, ROHC_EVENT_REMOVED);
	table->ctx[ctx->cid] = NULL;
	kfree(ctx);
}

static void rohc_ctx_describe(const struct rohc_table *table,
			      const struct rohc_ctx *ctx,
			      struct hc_context_info *info)
{
	*info = (struct hc_context_info){
		.side		= table->side,
		.cid		= ctx->cid,
		.profile	= ctx->profile->id,
		.state		= ctx->state,
		.flow		= ctx->flow,
		.created	= ctx->created,
		.last_used	= ctx->last_used,
		.packets	= ctx->packets,
		.bytes_saved	= ctx->bytes_saved,
	};
}

void rohc_table_notify(const struct rohc_table *table,
		       const struct rohc_ctx *ctx, enum rohc_event event)
{
	struct hc_context_info info;

	if (!table->codec->event)
		return;
	rohc_ctx_describe(table, ctx, &info);
	table->codec->event(table->codec, event, &info);
}

/* Describes the first context at or above @cid. Returns false if there is none. */
bool rohc_table_describe(const struct rohc_table *table, unsigned int cid,
			 struct hc_context_info *info)
{
	for (; cid < table->allocated; cid++) {
		if (table->ctx[cid]) {
			rohc_ctx_describe(table, table->ctx[cid], info);
			return true;
		}
	}
	return false;
}
