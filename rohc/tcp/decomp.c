// SPDX-License-Identifier: GPL-2.0
/* Takes a ROHC-TCP header into its context, once it can be trusted. */
#include "decomp.h"

/* Up to here the 8 bits of a FEEDBACK-1 cannot be taken for an earlier MSN. */
#define TCP_SHORT_ACK_PACKETS	128

void tcp_commit(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
		const struct rohc_frame *frame, const struct tcp_decoded *out)
{
	ctx->base.msn = out->ctl.msn;
	ctx->ctl = out->ctl;
	ctx->list = out->opts.list;
	ctx->fixed = out->opts.fixed;
	ctx->held = false;
	if (hc_left(&frame->r)) {
		ctx->scaled_len = hc_left(&frame->r);
		ctx->scaled_seq = th_get32(out->th, TH_SEQ);
	}
	rohc_chain_copy(&ctx->layout, ctx->chain, decomp->header);
	memcpy(ctx->th, out->th, TH_LEN);
	tcp_table_update(&ctx->table, ctx->list, out->opts.data, out->opts.len);
}

static u32 tcp_smooth_step(u32 step, const struct tcp_decomp *ctx, const u8 *th,
			   unsigned int field)
{
	u32 moved = th_get32(th, field) - th_get32(ctx->th, field);

	if (moved > U16_MAX)
		return step;
	/* It rises fast, lest the start of a transfer look like an outage. */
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
	if (unlikely(!out.crc_ok || !next || rohc_decomp_needs_confirmation(base, frame->now))) {
		why = tcp_confirm(decomp, ctx, frame, header, &out);
		/* A late packet is delivered, but is no reference. */
		if (why || (s16)(out.ctl.msn - ctx->ctl.msn) <= 0)
			return why;
	}

	if (likely(next)) {
		ctx->seq_step = tcp_smooth_step(ctx->seq_step, ctx, out.th, TH_SEQ);
		ctx->ack_step = tcp_smooth_step(ctx->ack_step, ctx, out.th, TH_ACK);
	}
	tcp_commit(decomp, ctx, frame, &out);

	/* If the repetitions come all the same, more ACKs would be too late too. */
	if (unlikely(out.costly && !ctx->answered))
		rohc_decomp_ack(decomp, base, frame,
				base->base.packets >= TCP_SHORT_ACK_PACKETS);
	ctx->answered = out.costly;
	return ROHC_DROP_NONE;
}
