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
	tcp_take_fields(decomp, ctx, frame, out);
}

enum rohc_drop tcp_decompress_any(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
				  struct rohc_frame *frame)
{
	struct rohc_decomp_ctx *base = &ctx->base;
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

	if (likely(frame->msn == base->msn + 1))
		tcp_note_steps(ctx, &out);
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

/* Whether the frame has a short format, in a flow with one IP header and the usual options. */
static bool tcp_may_be_usual(const struct tcp_decomp *ctx, const struct rohc_frame *frame)
{
	return frame->type < ROHC_FIRST_RESERVED && rohc_chain_is_single_ip(&ctx->layout) &&
	       tcp_options_are_usual(&ctx->table, ctx->list);
}

enum rohc_drop rohc_tcp_decompress(struct rohc_decomp *decomp,
				   struct rohc_decomp_ctx *base,
				   struct rohc_frame *frame)
{
	struct tcp_decomp *ctx = tcp_decomp(base);

	if (likely(tcp_may_be_usual(ctx, frame)))
		return tcp_decompress_usual(decomp, ctx, frame);
	return tcp_decompress_any(decomp, ctx, frame);
}
