/* SPDX-License-Identifier: GPL-2.0 */
/* The part of a context that both sides have, and the table that maps CIDs to it. */
#ifndef _ROHC_CONTEXT_H
#define _ROHC_CONTEXT_H

#include <hc/codec.h>

/* A flow's interval says something once it has sent this many packets. */
#define ROHC_PACE_PACKETS	6
/* After a silence, its pace counts as steady again once it has sent this many without one. */
#define ROHC_STEADY_PACKETS	256

struct rohc_profile;

/**
 * struct rohc_ctx - the part of a context that both sides have
 * @profile: the profile that owns the rest of the context
 * @last_used: when the last packet passed, in microseconds
 * @packets: how many packets have passed
 * @bytes_saved: the length of their headers, less that of the compressed
 *	headers
 * @interval: the smoothed time between packets, in microseconds
 * @cid: the context identifier
 * @size: the size of the allocation, including the profile's part
 * @state: an &enum rohc_context_state; states.c describes the transitions
 * @created: when the flow got the context, in microseconds
 * @flow: the addresses and ports, as they are reported to the user
 */
struct rohc_ctx {
	const struct rohc_profile *profile;
	u64 last_used;
	u64 packets;
	s64 bytes_saved;
	u32 interval;
	u16 cid;
	u16 size;
	u8 state;
	u64 created;
	struct hc_flow flow;
};

/**
 * struct rohc_table - the contexts of one side of a channel
 * @ctx: the context of each CID, or NULL
 * @allocated: the length of @ctx
 * @size: the number of CIDs, which is MAX_CID + 1; an announcement may change it
 * @side: whether these are the compressor's or the decompressor's contexts
 * @codec: the codec that reports events on them
 */
struct rohc_table {
	struct rohc_ctx **ctx;
	unsigned int allocated;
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
	return cid < table->allocated ? table->ctx[cid] : NULL;
}

/*
 * Tells whether one packet of @flow promises more: it is TCP, or has the SPI of
 * ESP or the SSRC of RTP. The others are called datagram flows.
 */
static inline bool rohc_flow_is_session(const struct hc_flow *flow)
{
	return flow->protocol == IPPROTO_TCP || flow->id;
}

/* Tells whether a context has saved more than its IRs alone can, and than an ACK costs. */
static inline bool rohc_ctx_has_paid(const struct rohc_ctx *ctx)
{
	return ctx->bytes_saved > 8;
}

/* Returns the microseconds since the last packet, up to about four minutes. */
static inline u32 rohc_ctx_gap(const struct rohc_ctx *ctx, u64 now)
{
	return min_t(u64, now - ctx->last_used, BIT(28));
}

/*
 * Tells whether the flow has been silent for more than @intervals of its usual
 * intervals. @intervals must be below 16, or the product may overflow.
 */
static inline bool rohc_ctx_paused(const struct rohc_ctx *ctx, u64 now,
				   unsigned int intervals)
{
	return rohc_ctx_gap(ctx, now) > intervals * ctx->interval;
}

/* Returns how many packets the flow would have sent since its last one. */
static inline u32 rohc_ctx_elapsed(const struct rohc_ctx *ctx, u64 now)
{
	u32 interval = ctx->interval ?: 1;

	return (rohc_ctx_gap(ctx, now) + interval / 2) / interval;
}

static inline void rohc_ctx_account(struct rohc_ctx *ctx, u64 now, int saved)
{
	u32 gap = rohc_ctx_gap(ctx, now);

	/*
	 * Limit the weight of a long silence. It would otherwise raise the
	 * average so far that a burst of loss soon after it would not count as
	 * a pause.
	 */
	if (likely(ctx->packets > 1))
		ctx->interval += (s32)(min(gap, 4 * ctx->interval + 1000) -
				       ctx->interval) / 8;
	else
		ctx->interval = gap;
	ctx->last_used = now;
	ctx->packets++;
	ctx->bytes_saved += saved;
}

#endif /* _ROHC_CONTEXT_H */
