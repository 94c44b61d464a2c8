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
	ctx->base.msn = out->ctl.msn;
	ctx->ctl = out->ctl;
	ctx->list = out->opts.list;
	ctx->option_static = out->opts.option_static;
	ctx->awaits_next = false;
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
	static const struct tcp_shift no_shift;
	struct tcp_decomp *ctx = tcp_decomp(base);
	struct hc_reader header = frame->r;
	struct tcp_decoded out;
	enum rohc_drop why;
	bool next;

	if (unlikely(frame->type == ROHC_IR_DYN))
		return tcp_decompress_ir_dyn(decomp, ctx, frame);

	why = tcp_decode_co(decomp, ctx, frame, &no_shift, &out);
	if (unlikely(why))
		return why;

	next = out.ctl.msn == (u16)(ctx->ctl.msn + 1);
	if (unlikely(!out.crc_ok || !next ||
		     rohc_decomp_needs_confirmation(base, frame->now))) {
		why = tcp_confirm(decomp, ctx, frame, header, &out);
		/* A late packet is delivered, but does not update the context. */
		if (why || (s16)(out.ctl.msn - ctx->ctl.msn) <= 0)
			return why;
	}

	if (likely(next)) {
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
