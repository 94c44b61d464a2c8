/* SPDX-License-Identifier: GPL-2.0 */
/* Defines the state of the ROHC-TCP decompressor. */
#ifndef _ROHC_TCP_DECOMP_H
#define _ROHC_TCP_DECOMP_H

#include "../core/recovery.h"
#include "formats.h"
#include "options_decomp.h"
#include "tcp.h"

/*
 * The average steps are kept in 1/16 octets, since those of an interactive flow
 * are less than one octet a packet.
 */
#define TCP_STEP_SHIFT	4

/**
 * struct tcp_control - the control fields (RFC 6846, section 6.1)
 * @chain: those of the IP headers
 * @msn: the master sequence number
 * @ack_stride: the scaling factor of the acknowledgment number, or 0
 * @ecn_used: whether the irregular chain carries the ECN bits
 */
struct tcp_control {
	struct rohc_chain_ctl chain;
	u16 msn;
	u16 ack_stride;
	bool ecn_used;
};

/**
 * struct tcp_decomp - the decompressor's context of a TCP flow
 * @base: the part that all profiles have
 * @ctl: the control fields
 * @list: the option list of the last packet
 * @option_static: a bit for each list index whose generic option was declared
 *	static, and so has no irregular item
 * @scaled_len: the size of the last payload that was not empty
 * @scaled_seq: the sequence number of that payload, from which the scaled
 *	reference and the residue are derived
 * @seq_step: the average advance of the sequence number in a packet, shifted
 *	left by %TCP_STEP_SHIFT
 * @ack_step: the same for the acknowledgment number
 * @ack_sent: the last header called for an ACK, so its repetitions get none
 * @th: the TCP header of the last packet, without options
 * @table: the item table of the options
 * @layout: the types and offsets of the headers in front of TCP
 * @chain: those headers, as in the last packet
 */
struct tcp_decomp {
	struct rohc_decomp_ctx base;
	struct tcp_control ctl;
	u64 list;
	u16 option_static;
	u16 scaled_len;
	u32 scaled_seq;
	u32 seq_step;
	u32 ack_step;
	bool ack_sent;
	u8 th[TH_LEN];
	struct tcp_table table;
	struct rohc_chain layout;
	u8 chain[];
};

/**
 * struct tcp_decoded - what a header decodes to, beside &rohc_decomp.header
 * @ctl: the control fields after this header
 * @ip_id_moved: how far the IP-ID offset lies ahead of the reference's
 * @ip_id_bits: how many bits of that offset the header has
 * @wants_ack: the header carries a rare change, whose repetitions an ACK would
 *	stop
 * @th: the restored TCP header, within &rohc_decomp.header
 * @opts: its options
 */
struct tcp_decoded {
	struct tcp_control ctl;
	s16 ip_id_moved;
	u8 ip_id_bits;
	bool wants_ack;
	u8 *th;
	struct tcp_options_in opts;
};

static inline struct tcp_decomp *tcp_decomp(struct rohc_decomp_ctx *base)
{
	return container_of(base, struct tcp_decomp, base);
}

/* Starts the options from those of @ctx, which is NULL for an IR. */
static inline void tcp_decoded_start(struct tcp_decoded *out, const struct rohc_decomp *decomp,
				     u8 *th, const struct tcp_decomp *ctx)
{
	out->th = th;
	out->opts.compat = decomp->compat;
	out->opts.data = th + TH_LEN;
	out->opts.table = ctx ? &ctx->table : NULL;
	out->opts.list = ctx ? ctx->list : 0;
	out->opts.option_static = ctx ? ctx->option_static : 0;
	out->opts.listed = 0;
}

/* Sets the flags and all length fields. The options must be restored first. */
static __always_inline enum rohc_drop
tcp_decoded_finish(struct tcp_decoded *out, struct rohc_decomp *decomp,
		   const struct rohc_chain *layout, struct rohc_frame *frame, u16 flags)
{
	unsigned int len = TH_LEN + out->opts.len;
	enum rohc_drop why = rohc_frame_end(frame, layout->len + len);

	th_set16(out->th, TH_FLAGS, FIELD_PREP(THF_OFFSET, len / 4) | flags);
	rohc_chain_infer(layout, decomp->header, rohc_frame_packet_len(frame));
	return why;
}

/* Returns the new average of how far @field advances in a packet. */
static __always_inline u32 tcp_smooth_step(u32 step, const struct tcp_decomp *ctx, const u8 *th,
					   unsigned int field)
{
	u32 moved = th_get32(th, field) - th_get32(ctx->th, field);

	if (moved > U16_MAX)
		return step;
	/*
	 * Follow a sharp rise quickly, or the start of a transfer would look
	 * like an outage.
	 */
	moved <<= TCP_STEP_SHIFT;
	return moved > 4 * step ? (step + moved) / 2 :
				  step + (s32)(moved - step) / 8;
}

/* Learns the flow's pace from a header with the next MSN, before it is committed. */
static __always_inline void tcp_note_steps(struct tcp_decomp *ctx, const struct tcp_decoded *out)
{
	if (unlikely(out->ip_id_moved | ctx->base.ip_id_drift))
		rohc_note_ip_id_step(&ctx->base, out->ip_id_moved);
	ctx->seq_step = tcp_smooth_step(ctx->seq_step, ctx, out->th, TH_SEQ);
	ctx->ack_step = tcp_smooth_step(ctx->ack_step, ctx, out->th, TH_ACK);
}

/* Makes the header in hand the reference. tcp_commit() is the same, out of line. */
static __always_inline void tcp_take_fields(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
					    const struct rohc_frame *frame,
					    const struct tcp_decoded *out)
{
	ctx->base.msn = frame->msn;
	ctx->ctl = out->ctl;
	ctx->list = out->opts.list;
	ctx->option_static = out->opts.option_static;
	if (hc_left(&frame->r)) {
		ctx->scaled_len = hc_left(&frame->r);
		ctx->scaled_seq = th_get32(out->th, TH_SEQ);
	}
	rohc_chain_copy(&ctx->layout, ctx->chain, decomp->header);
	memcpy(ctx->th, out->th, TH_LEN);
	tcp_table_update(&ctx->table, ctx->list, out->opts.data, out->opts.len);
}

enum rohc_drop tcp_decompress_usual(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
				    struct rohc_frame *frame);
enum rohc_drop tcp_decompress_any(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
				  struct rohc_frame *frame);
enum rohc_drop tcp_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
			struct rohc_frame *frame, void *decoded);
enum rohc_drop tcp_decompress_ir_dyn(struct rohc_decomp *decomp,
				     struct tcp_decomp *ctx,
				     struct rohc_frame *frame);
void tcp_commit(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
		const struct rohc_frame *frame, const struct tcp_decoded *out);

#endif /* _ROHC_TCP_DECOMP_H */
