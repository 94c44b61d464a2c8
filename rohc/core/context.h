/* SPDX-License-Identifier: GPL-2.0 */
/* What a context is on both sides, and the table that maps CIDs to them. */
#ifndef _ROHC_CONTEXT_H
#define _ROHC_CONTEXT_H

#include <hc/codec.h>

/* A gap of this many of a flow's usual intervals could hide a wrap of the MSN. */
#define ROHC_PAUSE_INTERVALS	6
/* For this many packets after a CID changes hands, a frame may be a stale one. */
#define ROHC_REUSE_PACKETS	16

struct rohc_profile;

struct rohc_ctx {
	const struct rohc_profile *profile;
	u64 last_used;
	u64 packets;
	s64 bytes_saved;
	u32 interval;		/* between packets, smoothed, in microseconds */
	u16 cid;
	u16 size;		/* of the allocation */
	u8 state;		/* enum rohc_context_state */
	u8 reuse_countdown;		/* packets whose checksum will be looked at */
	bool checksum_valid;	/* the flow's transport checksums hold */
	u64 created;
	struct hc_flow flow;
};

struct rohc_table {
	struct rohc_ctx **ctx;
	unsigned int size;
	enum hc_side side;
	struct hc_codec *codec;
};

int rohc_table_init(struct rohc_table *table, struct hc_codec *codec,
		    enum hc_side side, unsigned int max_cid);
void rohc_table_destroy(struct rohc_table *table);
struct rohc_ctx *rohc_table_alloc(struct rohc_table *table, u16 cid,
				  unsigned int size);
void rohc_table_install(struct rohc_table *table, struct rohc_ctx *ctx, u16 cid,
			const struct rohc_profile *profile,
			const struct hc_flow *flow, u64 now);
struct rohc_ctx *rohc_table_grow(struct rohc_table *table, struct rohc_ctx *ctx,
				 unsigned int size);
void rohc_table_remove(struct rohc_table *table, struct rohc_ctx *ctx);
void rohc_table_notify(const struct rohc_table *table,
		       const struct rohc_ctx *ctx, enum rohc_event event);
bool rohc_table_describe(const struct rohc_table *table, unsigned int cid,
			 struct hc_context_info *info);

static inline struct rohc_ctx *rohc_table_get(const struct rohc_table *table,
					      unsigned int cid)
{
	return cid < table->size ? table->ctx[cid] : NULL;
}

/* Microseconds since the last packet, up to about four minutes. */
static inline u32 rohc_ctx_gap(const struct rohc_ctx *ctx, u64 now)
{
	return min_t(u64, now - ctx->last_used, BIT(28));
}

/* Whether the flow has been silent for more than @intervals, which is under 16. */
static inline bool rohc_ctx_paused(const struct rohc_ctx *ctx, u64 now,
				   unsigned int intervals)
{
	return rohc_ctx_gap(ctx, now) > intervals * ctx->interval;
}

/* How many packets the flow would have sent by now at its usual pace. */
static inline u32 rohc_ctx_elapsed(const struct rohc_ctx *ctx, u64 now)
{
	u32 interval = ctx->interval ?: 1;

	return (rohc_ctx_gap(ctx, now) + interval / 2) / interval;
}

static inline void rohc_ctx_account(struct rohc_ctx *ctx, u64 now, int saved)
{
	u32 gap = rohc_ctx_gap(ctx, now);

	/* One long silence must not blind us to an outage soon after it. */
	if (likely(ctx->packets > 1))
		ctx->interval += (s32)(min(gap, 4 * ctx->interval + 1000) -
				       ctx->interval) / 8;
	else
		ctx->interval = gap;
	ctx->last_used = now;
	ctx->packets++;
	ctx->bytes_saved += saved;
	ctx->reuse_countdown -= !!ctx->reuse_countdown;
}

#endif /* _ROHC_CONTEXT_H */
