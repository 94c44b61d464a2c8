/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface between a profile and the recovery engine, which decides on every
 * compressed header that is not simply the next one. recovery.c has the rules.
 *
 * A reference is a decompressor context, or a copy of one. A reading is what a
 * header decodes to against one reference.
 */
#ifndef _ROHC_RECOVERY_H
#define _ROHC_RECOVERY_H

#include "decomp.h"

/* A silence of more than this many usual intervals may hide a wrap of the MSN. */
#define ROHC_SILENCE_INTERVALS	8

/* &rohc_decomp_ctx.ip_id_drift has this many fractional bits. */
#define ROHC_DRIFT_SHIFT	8
/* A larger step of the IP-ID offset is a jump, and says nothing about the next one. */
#define ROHC_DRIFT_MAX_STEP	64

/**
 * struct rohc_guess - how far a flow may have moved while its frames were lost
 * @msn: the number to add to the MSN, and to the fields that follow it
 * @packets: the number of packets by which to move the other fields on
 * @ip_id: the number to add to the IP-ID offset
 * @variant: which of the profile's ways of moving them to use. A guess that is
 *	all zeros leaves the reference as it is.
 */
struct rohc_guess {
	u16 msn;
	u16 packets;
	u16 ip_id;
	u8 variant;
};

/* Bounds a count of packets that a frame implies, so that no sum of a few can overflow. */
static inline s32 rohc_packet_count(s32 packets)
{
	return clamp(packets, -(1 << 24), 1 << 24);
}

/**
 * struct rohc_reading - what the engine needs to know about a decoded header
 * @chain: the layout of its IP headers, for the transport checksum
 * @progress: about how many packets it takes to get from the context to the fields
 *	that the checksum covers; only read if @variants is set and @msn_checked is not
 * @ip_id_offset: the IP-ID less the MSN, if @ip_id_follows
 * @ip_id_moved: how far that offset lies ahead of the reference's
 * @msn_bits: how many bits of the MSN the header has
 * @ip_id_bits: how many bits of the IP-ID offset it has
 * @crc_bits: the width of its CRC, which is 0 in
 * @variants: how many values &rohc_guess.variant may take; 0 if the checksum covers
 *	no field that is decoded against the reference
 * @reorder_ratio: how much reordering the compressor expects of the link
 * @msn_in_packet: the MSN is the packet's own number (RTP or ESP), so that gaps and
 *	disorder in it can also arise in front of the compressor
 * @msn_checked: the checksum covers the MSN
 * @msn_unchecked: the MSN shapes a field that no checksum covers, besides the IP-ID
 * @ip_id_follows: an IP-ID is sequential. No transport checksum covers it.
 */
struct rohc_reading {
	const struct rohc_chain *chain;
	s32 progress;
	u16 ip_id_offset;
	s16 ip_id_moved;
	u8 msn_bits;
	u8 ip_id_bits;
	u8 crc_bits;
	u8 variants;
	u8 reorder_ratio;
	bool msn_in_packet;
	bool msn_checked;
	bool msn_unchecked;
	bool ip_id_follows;
};

/**
 * struct rohc_recovery_ops - what a profile does for the engine
 * @read: parses the compressed header and rebuilds the original against @ref, in
 *	&rohc_decomp.header. Sets the frame's msn and crc_ok, and changes no context.
 * @describe: fills in a zeroed @reading for the header that was last read against
 *	@ref, which stems from @ctx
 * @advance: sets the fields of @ref, a copy of @ctx, as @guess has them
 * @commit: makes the header that was last read the reference in @ref, which is a
 *	copy. Sends no feedback, and returns false if the copy is too small for it.
 *
 * @decoded is the profile's own record of the header in hand.
 */
struct rohc_recovery_ops {
	enum rohc_drop (*read)(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ref,
			       struct rohc_frame *frame, void *decoded);
	void (*describe)(const struct rohc_decomp_ctx *ctx, const struct rohc_decomp_ctx *ref,
			 const struct rohc_frame *frame, void *decoded,
			 struct rohc_reading *reading);
	void (*advance)(struct rohc_decomp_ctx *ref, const struct rohc_decomp_ctx *ctx,
			const struct rohc_frame *frame, const void *decoded,
			const struct rohc_guess *guess);
	bool (*commit)(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ref,
		       const struct rohc_frame *frame, void *decoded);
};

enum rohc_drop rohc_recover(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			    struct rohc_frame *frame, const u8 *fields, void *decoded,
			    enum rohc_drop why);
enum rohc_drop rohc_recovery_check_static(struct rohc_decomp *decomp,
					  struct rohc_decomp_ctx *ctx,
					  const struct rohc_frame *frame,
					  const struct rohc_chain *chain, bool msn_in_packet);
bool rohc_recovery_reorders(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			    struct rohc_frame *frame, bool any_order);
void rohc_recovery_destroy(struct rohc_recovery *recovery);

/* Whether a header that has been read can be committed without asking the engine. */
static inline bool rohc_frame_is_next(const struct rohc_decomp_ctx *ctx,
				      const struct rohc_frame *frame)
{
	return likely(frame->crc_ok && frame->msn == ctx->msn + 1 && !(ctx->failures & 1) &&
		      !rohc_ctx_paused(&ctx->base, frame->now, ROHC_SILENCE_INTERVALS));
}

/*
 * To be called before a header with a dynamic chain, whose MSN is in @frame, is
 * committed. If the frame proves to be late, it is to be delivered without that.
 * @any_order says that disorder in the MSN more likely arose in front of the compressor.
 */
static inline bool rohc_frame_is_late(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
				      struct rohc_frame *frame, bool any_order)
{
	/* The silence has hidden nothing, but the flow's pace is no longer steady. */
	if (ctx->base.packets > 1 &&
	    rohc_ctx_paused(&ctx->base, frame->now, ROHC_SILENCE_INTERVALS)) {
		ctx->silence = 1;
		ctx->silence_at = ctx->base.packets;
	}
	return frame->msn != ctx->msn + 1 && ctx->base.packets &&
	       rohc_recovery_reorders(decomp, ctx, frame, any_order);
}

/* Makes the engine forget its copies of @ctx, whose static part or profile changes. */
static inline void rohc_recovery_forget(struct rohc_decomp_ctx *ctx)
{
	ctx->tag = 0;
}

/* Notes whether the transport checksum of a delivered packet was right. */
static inline void rohc_note_checksum(struct rohc_decomp_ctx *ctx, bool ok)
{
	ctx->checksums = ctx->checksums << 1 | ok;
}

/* Notes how far the IP-ID offset has moved from one packet to the next. */
static inline void rohc_note_ip_id_step(struct rohc_decomp_ctx *ctx, u16 step)
{
	/* A young flow has few steps to average, so each counts for more. */
	if (step <= ROHC_DRIFT_MAX_STEP)
		ctx->ip_id_drift += ((step << ROHC_DRIFT_SHIFT) - ctx->ip_id_drift) >>
				    (ctx->base.packets < 16 ? 2 : 4);
}

#endif /* _ROHC_RECOVERY_H */
