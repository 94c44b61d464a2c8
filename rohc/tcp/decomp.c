// SPDX-License-Identifier: GPL-2.0
/* Decompresses a ROHC-TCP header, and updates the context once it is verified. */
#include "decomp.h"

/*
 * A FEEDBACK-1 has only 8 bits of MSN. After this many packets the compressor
 * could take them for an earlier MSN, so a FEEDBACK-2 is sent.
 */
#define TCP_SHORT_ACK_PACKETS	128

void tcp_commit(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
		const struct rohc_frame *frame, const struct tcp_decoded *out)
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

/* Returns the new average of how far @field advances in a packet. */
static u32 tcp_smooth_step(u32 step, const struct tcp_decomp *ctx, const u8 *th,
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

enum rohc_drop rohc_tcp_decompress(struct rohc_decomp *decomp,
				   struct rohc_decomp_ctx *base,
				   struct rohc_frame *frame)
{
	struct tcp_decomp *ctx = tcp_decomp(base);
	const u8 *fields = frame->r.pos;
	struct tcp_decoded out;
	enum rohc_drop why;

	if (unlikely(frame->type == ROHC_IR_DYN))
		return tcp_decompress_ir_dyn(decomp, ctx, frame);

	why = tcp_read(decomp, base, frame, &out);
	if (unlikely(why || !rohc_frame_is_next(base, frame))) {
		why = rohc_recover(decomp, base, frame, fields, &out, why);
		if (why || frame->late)
			return why;
	}

	if (likely(frame->msn == base->msn + 1)) {
		if (unlikely(out.ip_id_moved | base->ip_id_drift))
			rohc_note_ip_id_step(base, out.ip_id_moved);
		ctx->seq_step = tcp_smooth_step(ctx->seq_step, ctx, out.th, TH_SEQ);
		ctx->ack_step = tcp_smooth_step(ctx->ack_step, ctx, out.th, TH_ACK);
	}
	tcp_commit(decomp, ctx, frame, &out);

	/*
	 * Acknowledge only the first of a run of such headers. If repetitions
	 * still arrive, further ACKs would also come too late to stop them.
	 */
	if (unlikely(out.wants_ack && !ctx->ack_sent))
		rohc_decomp_ack(decomp, base, frame,
				base->base.packets >= TCP_SHORT_ACK_PACKETS);
	ctx->ack_sent = out.wants_ack;
	return ROHC_DROP_NONE;
}
