// SPDX-License-Identifier: GPL-2.0
/*
 * Decides on a header for which the CRC alone is too weak, and repairs the
 * context after an outage.
 *
 * The TCP checksum confirms the sequence numbers and timestamps, so these can
 * be searched for. It does not cover the IP-ID, which follows the MSN, of which
 * only four bits are sent. How far the confirmed numbers have moved gives an
 * estimate of how often the MSN has wrapped, and the CRC must single out one
 * count.
 */
#include "decomp.h"

/* Both searches go this many wraps to each side of their estimate. */
#define TCP_WRAPS_AROUND	2
/* Beyond this, the estimates are too coarse to be worth the work. */
#define TCP_MOST_MISSED		512
/* This is half the shortest interval of a timestamp, and centres it on the estimate. */
#define TCP_TS_SLACK		64

struct tcp_search {
	struct rohc_decomp *decomp;
	const struct tcp_decomp *ctx;
	struct rohc_frame *frame;
	struct hc_reader header;
	struct tcp_decoded *out;
	struct tcp_shift shift;
	/* The MSN's low bits put the packet this far ahead of the context: -4 to 11. */
	int ahead;
};

static bool tcp_try(struct tcp_search *s)
{
	s->frame->r = s->header;
	return !tcp_decode_co(s->decomp, s->ctx, s->frame, &s->shift, s->out);
}

static bool tcp_checksum_ok(const struct tcp_search *s)
{
	return rohc_frame_checksum_ok(s->decomp, s->frame, &s->ctx->layout);
}

/* How many packets it takes, at the usual steps, to reach the decoded numbers. */
static int tcp_progress(const struct tcp_search *s)
{
	const struct tcp_decomp *ctx = s->ctx;
	s32 seq = th_get32(s->out->th, TH_SEQ) - th_get32(ctx->th, TH_SEQ);
	s32 ack = th_get32(s->out->th, TH_ACK) - th_get32(ctx->th, TH_ACK);
	s32 step = max_t(u32, ctx->seq_step + ctx->ack_step,
			 hc_left(&s->frame->r) << (TCP_STEP_SHIFT - 1)) ?: 1;
	s32 moved = clamp((s64)seq + ack, -(s64)BIT(26), (s64)BIT(26));

	return moved * (1 << TCP_STEP_SHIFT) / step;
}

/* The wraps of the MSN that come closest to this many @packets. */
static int tcp_wraps(const struct tcp_search *s, int packets)
{
	return max(packets - s->ahead + TCP_MSN_CYCLE / 2, 0) / TCP_MSN_CYCLE;
}

/* The short timestamps only count upwards, but a late packet's are older. */
static bool tcp_find_earlier(struct tcp_search *s)
{
	s->shift.ts = -TCP_TS_SLACK;
	return tcp_try(s) && tcp_checksum_ok(s);
}

/* Moves the references on until the checksum holds. */
static bool tcp_find_numbers(struct tcp_search *s, unsigned int elapsed)
{
	const struct tcp_decomp *ctx = s->ctx;
	u32 ms = rohc_ctx_gap(&ctx->base.base, s->frame->now) / (u32)USEC_PER_MSEC;
	int i, wraps;

	if (elapsed > TCP_MOST_MISSED)
		return false;
	/* Most stacks count their timestamps in milliseconds. */
	s->shift.ts = ms > TCP_TS_SLACK ? ms - TCP_TS_SLACK : 0;

	for (i = 0; i <= 2 * TCP_WRAPS_AROUND; i++) {
		u32 missed;

		wraps = tcp_wraps(s, elapsed) + (i % 2 ? -(i + 1) / 2 : i / 2);
		if (wraps < 0 || s->ahead + wraps * TCP_MSN_CYCLE <= 0)
			continue;
		missed = s->ahead + wraps * TCP_MSN_CYCLE - 1;
		s->shift.seq = missed * ctx->seq_step >> TCP_STEP_SHIFT;
		s->shift.ack = missed * ctx->ack_step >> TCP_STEP_SHIFT;
		if (tcp_try(s) && tcp_checksum_ok(s))
			return true;
	}
	return false;
}

/* With the numbers confirmed, finds the one MSN for which the CRC holds. */
static bool tcp_find_msn(struct tcp_search *s)
{
	int packets = tcp_progress(s), guess = tcp_wraps(s, packets);
	int wraps, found = -1;

	if (packets > TCP_MOST_MISSED)
		return false;
	if (!rohc_ip_id_sequential(s->out->ctl.chain.ip_id_behavior)) {
		found = max_t(int, guess, s->ahead <= 0);
	} else {
		for (wraps = max(guess - TCP_WRAPS_AROUND, 0);
		     wraps <= guess + TCP_WRAPS_AROUND; wraps++) {
			s->shift.msn = wraps * TCP_MSN_CYCLE;
			if (!tcp_try(s) || !s->out->crc_ok)
				continue;
			if (found >= 0)
				return false;
			found = wraps;
		}
		/* The true count may lie just outside, next to a false one. */
		if (found < 0 || abs(found - guess) == TCP_WRAPS_AROUND)
			return false;
	}
	s->shift.msn = found * TCP_MSN_CYCLE;
	return tcp_try(s) && s->out->crc_ok;
}

/* Returns whether the gap is one that the compressor's repetitions cover. */
static bool tcp_within_window(const struct tcp_search *s)
{
	return s->ahead > 0 && s->ahead <= s->decomp->cfg->repetitions &&
	       !(s->ctx->base.failures & 1);
}

/* Whether the header, though it passed both checks, may be a wrap further on. */
static bool tcp_may_have_wrapped(const struct tcp_search *s, int elapsed)
{
	u16 failures = s->ctx->base.failures;

	if (s->ahead <= 0)
		return tcp_progress(s) > 0;
	if (s->frame->strong_crc || tcp_within_window(s))
		return false;
	return (failures & 3) == 3 ||
	       (tcp_wraps(s, tcp_progress(s)) && tcp_wraps(s, 2 * elapsed));
}

/* Without a checksum, a doubtful header needs the next one to agree. */
static enum rohc_drop tcp_confirm_by_headers(const struct tcp_search *s,
					     struct tcp_decomp *ctx, int elapsed)
{
	bool awaits_next = ctx->awaits_next;

	ctx->awaits_next = s->out->crc_ok;
	if (!s->out->crc_ok)
		return ROHC_DROP_CRC;
	if (awaits_next || s->frame->strong_crc || tcp_within_window(s))
		return ROHC_DROP_NONE;
	if (ctx->base.failures & 1 || s->ahead <= 0 || tcp_wraps(s, elapsed))
		return ROHC_DROP_UNCONFIRMED;
	return ROHC_DROP_NONE;
}

/**
 * tcp_confirm() - accept, repair or drop a header that is in doubt
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame
 * @header: its reader as it was before decoding
 * @out: the result of plain decoding; replaced by that of a repair
 *
 * At most 14 more decodings and 7 checksums are spent on a frame.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop tcp_confirm(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
			   struct rohc_frame *frame, struct hc_reader header,
			   struct tcp_decoded *out)
{
	enum rohc_drop why = out->crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	int elapsed = rohc_ctx_elapsed(&ctx->base.base, frame->now);
	struct tcp_search s = {
		.decomp = decomp, .ctx = ctx, .frame = frame, .header = header,
		.out = out, .ahead = (s16)(out->ctl.msn - ctx->ctl.msn),
	};
	bool confirmed;

	if (ctx->base.base.state == ROHC_STATE_REPAIR && !frame->strong_crc)
		return ROHC_DROP_DAMAGED;

	/* librohc sends a run of bare RSTs in formats that imply the ACK flag. */
	if (!out->crc_ok && frame->strong_crc &&
	    !(th_get16(ctx->th, TH_FLAGS) & THF_ACK)) {
		s.shift.no_ack_flag = true;
		if (tcp_try(&s) && out->crc_ok && s.ahead == 1)
			return ROHC_DROP_NONE;
		s.shift.no_ack_flag = false;
		tcp_try(&s);
	}

	confirmed = tcp_checksum_ok(&s);
	if (!confirmed && !ctx->base.base.checksum_valid)
		return tcp_confirm_by_headers(&s, ctx, elapsed);

	if (s.ahead <= 0 && !tcp_wraps(&s, elapsed)) {
		if (!confirmed)
			confirmed = tcp_find_earlier(&s);
		frame->late = !(ctx->base.failures & 1);
	}

	if (!confirmed || !out->crc_ok || tcp_may_have_wrapped(&s, elapsed)) {
		if (!confirmed && !tcp_find_numbers(&s, elapsed))
			return why;
		if (!tcp_find_msn(&s))
			return why;
	}
	ctx->base.base.checksum_valid = true;
	return ROHC_DROP_NONE;
}
