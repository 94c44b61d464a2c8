// SPDX-License-Identifier: GPL-2.0
/*
 * ROHC-TCP's operations for the recovery engine.
 *
 * The TCP checksum confirms the sequence numbers and timestamps. It does not cover the
 * IP-ID, which follows the MSN, but how far the numbers have moved tells about how
 * often the four bits of the MSN have wrapped.
 */
#include "decomp.h"

/* Half the shortest interval of a timestamp, which centres that on the estimate. */
#define TCP_TS_SLACK	64

/* Which timestamps a guess moves on by the clock. Most stacks count milliseconds. */
enum tcp_variant {
	TCP_MOVE_NO_TS,
	TCP_MOVE_BOTH_TS,
	TCP_MOVE_TSVAL,
	TCP_VARIANTS
};

/* How many packets it takes, at the usual steps, to get from @ctx to the header @th. */
static s32 tcp_progress(const struct tcp_decomp *ctx, const u8 *th, unsigned int payload_len)
{
	s32 seq = th_get32(th, TH_SEQ) - th_get32(ctx->th, TH_SEQ);
	s32 ack = th_get32(th, TH_ACK) - th_get32(ctx->th, TH_ACK);
	/* Before the first payload, there is only this one to go by. */
	u32 least = (payload_len << TCP_STEP_SHIFT) / (ctx->seq_step > BIT(TCP_STEP_SHIFT) ? 2 : 1);
	s32 step = max_t(u32, ctx->seq_step + ctx->ack_step, least);
	s32 moved = clamp((s64)seq + ack, -(s64)BIT(26), (s64)BIT(26));

	return rohc_packet_count(moved * (1 << TCP_STEP_SHIFT) / (step ?: 1));
}

static void tcp_describe(const struct rohc_decomp_ctx *base, const struct rohc_decomp_ctx *ref,
			 const struct rohc_frame *frame, void *decoded,
			 struct rohc_reading *reading)
{
	const struct tcp_decomp *ctx = container_of(base, struct tcp_decomp, base);
	const struct tcp_decomp *from = container_of(ref, struct tcp_decomp, base);
	const struct tcp_decoded *out = decoded;
	u8 behavior = out->ctl.chain.ip_id_behavior;

	reading->chain = &from->layout;
	reading->progress = tcp_progress(ctx, out->th, hc_left(&frame->r));
	reading->msn_bits = TCP_MSN_BITS;
	reading->crc_bits = frame->strong_crc ? 7 : 3;
	reading->variants = tcp_list_items(out->opts.list) & BIT(ITEM_TS) ? TCP_VARIANTS : 1;
	reading->ip_id_follows = rohc_ip_id_sequential(behavior);
	if (reading->ip_id_follows) {
		const u8 *ip = out->th - from->layout.len + from->layout.inner;

		reading->ip_id_bits = out->ip_id_bits;
		reading->ip_id_moved = out->ip_id_moved;
		reading->ip_id_offset = rohc_ip_id_offset(behavior, rohc_ipv4_id(ip), out->ctl.msn);
	}
}

/* A scaled number keeps its residue only if it moves by a multiple of its @stride. */
static u32 tcp_moved(u32 step, u32 packets, u32 stride)
{
	u32 moved = step * packets >> TCP_STEP_SHIFT;

	return stride ? moved - moved % stride : moved;
}

static void tcp_advance(struct rohc_decomp_ctx *ref, const struct rohc_decomp_ctx *base,
			const struct rohc_frame *frame, const void *decoded,
			const struct rohc_guess *guess)
{
	const struct tcp_decomp *ctx = container_of(base, struct tcp_decomp, base);
	u32 seq = tcp_moved(ctx->seq_step, guess->packets, ctx->scaled_len);
	u32 ack = tcp_moved(ctx->ack_step, guess->packets, ctx->ctl.ack_stride);
	u32 ms = rohc_ctx_gap(&base->base, frame->now) / (u32)USEC_PER_MSEC;
	const u8 *ip = ctx->chain + ctx->layout.inner, *ts = ctx->table.ts + OPTION_DATA;
	u8 behavior = ctx->ctl.chain.ip_id_behavior;
	struct tcp_decomp *to = tcp_decomp(ref);
	u16 offset;

	ref->msn = base->msn + guess->msn;
	to->ctl.msn = ref->msn;
	if (rohc_ip_id_sequential(behavior)) {
		offset = rohc_ip_id_offset(behavior, rohc_ipv4_id(ip), ctx->ctl.msn) + guess->ip_id;
		rohc_ipv4_set_id(to->chain + ctx->layout.inner,
				 rohc_ip_id_from_offset(behavior, offset, to->ctl.msn));
	}

	to->scaled_seq = ctx->scaled_seq + seq;
	th_set32(to->th, TH_SEQ, th_get32(ctx->th, TH_SEQ) + seq);
	th_set32(to->th, TH_ACK, th_get32(ctx->th, TH_ACK) + ack);

	ms = guess->variant == TCP_MOVE_NO_TS ? 0 : ms - TCP_TS_SLACK;
	put_unaligned_be32(get_unaligned_be32(ts) + ms, to->table.ts + OPTION_DATA);
	put_unaligned_be32(get_unaligned_be32(ts + 4) + (guess->variant == TCP_MOVE_TSVAL ? 0 : ms),
			   to->table.ts + OPTION_DATA + 4);
}

static bool tcp_commit_copy(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ref,
			    const struct rohc_frame *frame, void *decoded)
{
	tcp_commit(decomp, tcp_decomp(ref), frame, decoded);
	return true;
}

const struct rohc_recovery_ops rohc_tcp_recovery = {
	.read		= tcp_read,
	.describe	= tcp_describe,
	.advance	= tcp_advance,
	.commit		= tcp_commit_copy,
};
