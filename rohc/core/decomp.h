/* SPDX-License-Identifier: GPL-2.0 */
/* The decompressor's side of a channel, as the profiles see it. */
#ifndef _ROHC_DECOMP_H
#define _ROHC_DECOMP_H

#include "../chain/chain.h"
#include "context.h"
#include "profile.h"
#include "segment.h"
#include "window.h"

#define ROHC_NO_CONTEXT_THROTTLES	16
#define ROHC_DECOMP_SCRATCH	512

/* A header and its payload on their way to a profile. */
struct rohc_frame {
	struct hc_reader r;	/* past the CID; in an IR, past the CRC-8 */
	const u8 *start;	/* of the header, with any Add-CID octet */
	const u8 *crc;		/* the CRC-8 of an IR or an IR-DYN */
	const struct rohc_profile *profile;
	u64 now;
	unsigned int limit;
	u16 cid;
	u8 type;		/* the first octet */
	bool large_cid;
	bool probe;		/* only asks whether this is a valid IR */

	/* set by the profile */
	bool strong_crc;		/* it has a CRC of 7 or 8 bits */
	bool late;		/* so its failure says nothing of the context */
	u8 kind;
	unsigned int header_len;
};

/* Keeps a run of like events from being answered one by one. */
struct rohc_throttle {
	u64 until;
	u8 skip;
};

/* The start of each profile's decompressor context. */
struct rohc_decomp_ctx {
	struct rohc_ctx base;
	u16 msn;		/* the profile keeps this up, for feedback */
	u16 failures;		/* a bit for each recent frame, the last lowest */
	u8 strong_failures;
	struct rohc_throttle ack;
	struct rohc_throttle nack;
};

struct rohc_decomp {
	const struct hc_config *cfg;
	struct rohc_feedback_queue *feedback;
	bool used;
	u32 profiles;
	u64 grace_until;
	struct rohc_table table;
	struct rohc_throttle no_context_nacks[ROHC_NO_CONTEXT_THROTTLES];
	struct rohc_unit unit;
	u8 header[ROHC_MAX_HEADER] __aligned(8);
	/* For what a profile must keep across rohc_decomp_claim(). */
	u8 scratch[ROHC_DECOMP_SCRATCH] __aligned(8);
};

static inline struct rohc_decomp_ctx *
rohc_decomp_ctx(const struct rohc_decomp *decomp, unsigned int cid)
{
	struct rohc_ctx *base = rohc_table_get(&decomp->table, cid);

	return base ? container_of(base, struct rohc_decomp_ctx, base) : NULL;
}

/* decomp.c */
int rohc_decomp_init(struct rohc_decomp *decomp, struct hc_codec *codec,
		     const struct hc_config *cfg,
		     struct rohc_feedback_queue *feedback);
void rohc_decomp_destroy(struct rohc_decomp *decomp);
void rohc_decomp_configure(struct rohc_decomp *decomp, u64 grace_until);
void rohc_decomp_end_grace(struct rohc_decomp *decomp, u64 now);
enum rohc_drop rohc_decompress(struct rohc_decomp *decomp, struct hc_reader *r,
			       struct hc_packet *out);
bool rohc_frame_crc8_ok(const struct rohc_frame *frame);
struct rohc_decomp_ctx *rohc_decomp_claim(struct rohc_decomp *decomp,
					  const struct rohc_frame *frame,
					  const struct hc_flow *flow,
					  unsigned int size);

/* health.c */
bool rohc_throttle_passes(struct rohc_throttle *throttle, u64 now);
void rohc_decomp_ack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		     const struct rohc_frame *frame, bool with_crc);
void rohc_decomp_recovered(struct rohc_decomp *decomp,
			   struct rohc_decomp_ctx *ctx,
			   const struct rohc_frame *frame);
void rohc_decomp_failed(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			const struct rohc_frame *frame, enum rohc_drop why);

/*
 * To be called once the header is read. Notes the length of the restored one,
 * and says why the packet cannot be delivered, if so.
 */
static inline enum rohc_drop rohc_frame_end(struct rohc_frame *frame,
					    unsigned int header_len)
{
	unsigned int len = header_len + hc_left(&frame->r);

	frame->header_len = header_len;
	if (unlikely(frame->r.failed))
		return ROHC_DROP_MALFORMED;
	/* Only a packet that keeps its header can exceed IP's length fields. */
	if (unlikely(len > frame->limit || (len > U16_MAX && header_len > 1)))
		return ROHC_DROP_TOO_BIG;
	return ROHC_DROP_NONE;
}

/* The length of the restored packet, after rohc_frame_end(). */
static inline unsigned int rohc_frame_packet_len(const struct rohc_frame *frame)
{
	return frame->header_len + hc_left(&frame->r);
}

static inline bool rohc_frame_checksum_ok(const struct rohc_decomp *decomp,
					  const struct rohc_frame *frame,
					  const struct rohc_chain *chain)
{
	return rohc_checksum_ok(chain, decomp->header, frame->header_len,
				frame->r.pos, hc_left(&frame->r));
}

/*
 * Whether a CRC alone is too little for this frame, even if its MSN is the next.
 * rohc_comp_guard_checksum() is the compressor's half of this.
 */
static inline bool rohc_decomp_needs_confirmation(const struct rohc_decomp_ctx *ctx, u64 now)
{
	return unlikely(ctx->failures || ctx->base.reuse_countdown ||
			rohc_ctx_paused(&ctx->base, now, ROHC_PAUSE_INTERVALS));
}

#endif /* _ROHC_DECOMP_H */
