// SPDX-License-Identifier: GPL-2.0
/*
 * Accepts, repairs or drops a header for which its CRC alone is too little
 * evidence (sections 5.3.2.2.4 and 5.3.2.2.5).
 *
 * The UDP checksum confirms RTP's SN and TS, but no checksum covers an IP-ID or a
 * generated SN. So each count of wraparounds that passes the CRC becomes a
 * candidate reference. No header is delivered until one candidate is left and it
 * has decoded three headers in a row.
 */
#include "decomp.h"

/* A search goes this many wraps to each side of its estimate. */
#define V1_WRAPS_AROUND	2
/* Beyond this many missed packets, the estimates are too coarse for a search. */
#define V1_MOST_MISSED	1024
#define V1_LATE_PACKETS	4
#define V1_PASSES_NEEDED	3
#define V1_MAX_PASSES		24
/* After six failures in a row, more searches would only risk a false CRC match. */
#define V1_GIVE_UP	0x3f

struct v1_search {
	struct rohc_decomp *decomp;
	struct v1_decomp *ctx;
	const struct rohc_frame *frame;
	struct v1_decoded *out;
	s32 ahead;		/* how far the received SN bits lie past the reference */
	s32 cycle;		/* how many SNs those bits tell apart */
	s32 elapsed;		/* packets since the last, estimated from the clock */
	bool checksum_valid;	/* The transport checksum should verify. */
	bool checksum_ok;	/* It did, when it was last computed. */
	struct v1_ref survivor;
};

/* Also returns true if the flow has no valid checksum to go by. */
static bool v1_search_checksum_ok(struct v1_search *s)
{
	s->checksum_ok = v1_checksum_ok(s->decomp, s->frame, &s->out->state->layout);
	return s->checksum_ok || !s->checksum_valid;
}

static bool v1_try(struct v1_search *s, const struct v1_ref *ref)
{
	v1_rebuild(s->decomp, s->ctx, s->frame, ref, s->out);
	return s->out->crc_ok;
}

/* Returns whether the transport checksum confirms the SN. */
static bool v1_checksum_covers_sn(const struct v1_search *s)
{
	return s->out->features & V1_RTP && s->checksum_valid;
}

static bool v1_has_sequential_id(const struct v1_search *s)
{
	const u8 *flags = s->out->state->ctl.id_flags;

	return v1_id_sequential(flags[0]) || v1_id_sequential(flags[1]);
}

/* Returns whether a wrong reference could corrupt a field that no checksum covers. */
static bool v1_has_unchecked_field(const struct v1_search *s)
{
	return v1_has_sequential_id(s) || s->ctx->has_lists ||
	       (!v1_generates_sn(s->out->features) && !v1_checksum_covers_sn(s));
}

/* Returns how far the IP-ID offset is expected to move in this many @packets. */
static u32 v1_drift(const struct v1_search *s, s32 packets)
{
	if (!v1_has_sequential_id(s))
		return 0;
	return clamp(packets, 0, V1_MOST_MISSED) * s->ctx->id_drift >> V1_DRIFT_SHIFT;
}

static u32 v1_id_cycle(const struct v1_search *s)
{
	return BIT(min_t(unsigned int, s->out->bits[F_ID], 16));
}

static bool v1_id_may_wrap(const struct v1_search *s, s32 packets)
{
	return 2 * v1_drift(s, packets) >= v1_id_cycle(s);
}

/*
 * Returns the reference as it would be @packets later, with the IP-ID offset
 * @drifted.
 */
static struct v1_ref v1_advance(const struct v1_search *s, u32 packets, u16 drifted)
{
	const struct v1_control *ctl = &s->out->state->ctl;
	struct v1_ref ref = s->ctx->ref;
	unsigned int level;

	ref.sn += packets;
	/* With a timer, the bits that were sent follow the clock instead. */
	if (!ctl->time_stride || !s->out->bits[F_TS])
		ref.ts += packets * ctl->ts_stride;
	for (level = 0; level < V1_IP_LEVELS; level++) {
		u8 order = v1_id_order(ctl->id_flags[level]);
		u16 step = packets + (level == v1_id_level(ctl) ? drifted : 0);
		u16 counted = rohc_ip_id_offset(order, ref.id[level], 0);

		if (v1_id_sequential(ctl->id_flags[level]))
			ref.id[level] = rohc_ip_id_from_offset(order, step, counted);
	}
	return ref;
}

static bool v1_long_gap(const struct v1_search *s)
{
	return rohc_ctx_paused(&s->ctx->base.base, s->frame->now, ROHC_PAUSE_INTERVALS) &&
	       s->elapsed > s->ahead + s->cycle / 2;
}

static bool v1_in_window(const struct v1_search *s)
{
	return s->ahead > 0 && s->ahead <= s->decomp->cfg->repetitions;
}

/*
 * Other compressors pass on a checksum that was wrong at the source. So a header
 * with a good CRC is accepted despite its checksum if nothing else suggests
 * damage.
 */
static bool v1_crc_suffices(const struct v1_search *s)
{
	const struct rohc_decomp_ctx *base = &s->ctx->base;

	if (s->frame->strong_crc && s->out->ref.sn - s->ctx->last_sn - 1 <
				s->decomp->cfg->repetitions)
		return true;
	return v1_in_window(s) && (base->base.packets > 1 ?
				   !rohc_decomp_needs_confirmation(base, s->frame->now) :
				   !base->failures && !base->base.reuse_countdown);
}

/* Returns whether a header that passed its checks may still be off by some wraps. */
static bool v1_may_have_wrapped(const struct v1_search *s)
{
	u16 failures = s->ctx->base.failures;

	if (!v1_has_unchecked_field(s))
		return false;
	/*
	 * A pause with no more loss than the repetitions cover looks like this,
	 * and must cost no packet.
	 */
	if (v1_in_window(s) && !(failures & 1))
		return false;
	if (s->ahead == 1 || (failures & 3) == 3)
		return true;
	if (!v1_checksum_covers_sn(s) && v1_long_gap(s))
		return true;
	return s->ahead > s->decomp->cfg->repetitions &&
	       (s->elapsed > s->ahead / 2 || failures & 1) && v1_id_may_wrap(s, s->ahead);
}

/*
 * Returns whether the packet was probably overtaken, which the interpretation
 * intervals hardly allow for. It then seems far ahead but comes too soon, or may
 * have an IP-ID offset below the reference's.
 */
static bool v1_late(const struct v1_search *s)
{
	if (s->frame->strong_crc)
		return false;
	if (s->ahead <= 0)
		return s->ahead && s->elapsed < V1_LATE_PACKETS && s->out->bits[F_ID] < 16 &&
		       (s->out->bits[F_ID] || v1_drift(s, V1_MOST_MISSED));
	return !v1_checksum_covers_sn(s) && v1_has_unchecked_field(s) && !v1_in_window(s) &&
	       s->ahead > s->cycle - 2 * V1_LATE_PACKETS && s->elapsed < s->ahead / 3;
}

/*
 * Makes the rebuilt header a candidate. Those that do not fit are still counted,
 * so that the caller sees that the search was ambiguous.
 */
static void v1_add_candidate(struct v1_search *s)
{
	struct v1_decomp *ctx = s->ctx;

	if (ctx->candidates < V1_MAX_CANDIDATES)
		ctx->candidate[ctx->candidates] = s->out->ref;
	ctx->candidates++;
}

/* With the SN known to be @skipped further on, looks for the IP-ID. */
static void v1_find_id(struct v1_search *s, u32 skipped)
{
	u32 cycle = v1_id_cycle(s);
	int guess = v1_drift(s, skipped + s->ahead) / cycle, wraps;

	/* Farther than this, the true count could be outside the search. */
	if (!s->out->bits[F_ID] || guess > 2 * V1_WRAPS_AROUND)
		return;
	for (wraps = max(guess - V1_WRAPS_AROUND, 0); wraps <= guess + V1_WRAPS_AROUND; wraps++) {
		struct v1_ref ref = v1_advance(s, skipped, wraps * cycle);

		if (v1_try(s, &ref))
			v1_add_candidate(s);
	}
}

/* Tries no wrap of the SN, as after a pause, and those that the clock suggests. */
static void v1_find_sn(struct v1_search *s)
{
	int guess = max(s->elapsed - s->ahead + s->cycle / 2, 0) / s->cycle, wraps;

	if (s->elapsed > V1_MOST_MISSED ||
	    (!v1_checksum_covers_sn(s) && v1_id_may_wrap(s, max(s->elapsed, s->ahead))))
		return;
	for (wraps = 0; wraps <= guess + V1_WRAPS_AROUND;
	     wraps = max(wraps + 1, guess - V1_WRAPS_AROUND)) {
		struct v1_ref ref = v1_advance(s, wraps * s->cycle, 0);
		bool crc_ok = v1_try(s, &ref);

		if (v1_checksum_covers_sn(s) && v1_search_checksum_ok(s)) {
			if (v1_id_may_wrap(s, wraps * s->cycle + s->ahead))
				v1_find_id(s, wraps * s->cycle);
			else if (crc_ok)
				v1_add_candidate(s);
			return;
		}
		if (!v1_checksum_covers_sn(s) && crc_ok && v1_search_checksum_ok(s))
			v1_add_candidate(s);
	}
}

/* Section 5.3.2.2.5: the last header may have passed its CRC by accident. */
static void v1_try_prev_ref(struct v1_search *s)
{
	if (v1_try(s, &s->ctx->prev_ref) && s->out->ref.sn != s->ctx->ref.sn + s->ahead &&
	    v1_search_checksum_ok(s))
		v1_add_candidate(s);
}

/* Keeps the candidates against which this header decodes correctly. */
static void v1_filter_candidates(struct v1_search *s)
{
	struct v1_decomp *ctx = s->ctx;
	unsigned int count = ctx->candidates, i;

	ctx->candidates = 0;
	for (i = 0; i < count && ctx->candidate_passes < V1_MAX_PASSES; i++)
		if (v1_try(s, &ctx->candidate[i]) && v1_search_checksum_ok(s) &&
		    s->out->ref.sn - ctx->candidate[i].sn - 1 < s->decomp->cfg->repetitions) {
			s->survivor = ctx->candidate[i];
			v1_add_candidate(s);
		}
}

static enum rohc_drop v1_repair(struct v1_search *s, bool verified)
{
	enum rohc_drop why = s->out->crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	struct v1_decomp *ctx = s->ctx;
	u16 failures = ctx->base.failures;

	v1_filter_candidates(s);
	if (ctx->candidates) {
		if (++ctx->candidate_passes < V1_PASSES_NEEDED || ctx->candidates > 1)
			return ROHC_DROP_UNCONFIRMED;
		v1_try(s, &s->survivor);
		return ROHC_DROP_NONE;
	}

	if (ctx->base.base.state == ROHC_STATE_REPAIR && !s->frame->strong_crc)
		return ROHC_DROP_DAMAGED;
	if ((failures & V1_GIVE_UP) == V1_GIVE_UP)
		return why;
	if (!verified && !v1_long_gap(s) && !(failures & 1)) {
		v1_try_prev_ref(s);
	} else {
		v1_find_sn(s);
		/* The checksum has confirmed every field that could be wrong. */
		if (ctx->candidates && v1_checksum_covers_sn(s) && !v1_has_unchecked_field(s))
			return ROHC_DROP_NONE;
	}

	ctx->candidate_passes = 1;
	if (ctx->candidates > V1_MAX_CANDIDATES)
		ctx->candidates = 0;
	return ctx->candidates ? ROHC_DROP_UNCONFIRMED : why;
}

/*
 * have no CRC to show that they are late and meant for an older
 * reference, so the clock and the checksum decide.
 */
static enum rohc_drop v1_confirm_without_crc(struct v1_search *s, struct rohc_frame *frame)
{
	s32 step = s->out->ref.sn - s->ctx->last_sn;

	if (s->ctx->base.base.state == ROHC_STATE_REPAIR)
		return ROHC_DROP_DAMAGED;
	if (s->ctx->mode_unconfirmed && !v1_checksum_covers_sn(s))
		return ROHC_DROP_UNCONFIRMED;
	frame->late = v1_has_unchecked_field(s) &&
		      (s->ahead < 0 || (step > ROHC_WINDOW_SLOTS && s->elapsed < step / 4));
	return frame->late || !v1_search_checksum_ok(s) ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_NONE;
}

/**
 * v1_confirm() - accept, repair or drop a header that is in doubt
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame
 * @out: the result of plain decoding; replaced by that of a repair
 *
 * At most 14 more decodings and 10 checksums are spent on a frame.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop v1_confirm(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			  struct rohc_frame *frame, struct v1_decoded *out)
{
	struct v1_search s = {
		.decomp = decomp, .ctx = ctx, .frame = frame, .out = out,
		.ahead = out->ref.sn - ctx->ref.sn,
		.cycle = BIT(out->bits[F_SN]),
		.elapsed = rohc_ctx_elapsed(&ctx->base.base, frame->now),
		.checksum_valid = v1_expects_checksum(decomp, ctx, &out->state->layout),
	};
	bool verified;

	if (!out->crc_bits)
		return v1_confirm_without_crc(&s, frame);

	verified = out->crc_ok && v1_search_checksum_ok(&s);
	if ((frame->strong_crc && verified) || (out->crc_ok && v1_crc_suffices(&s))) {
		ctx->base.base.checksum_valid &= s.checksum_ok;
		ctx->mode_unconfirmed &= frame->kind != ROHC_KIND_R_0_CRC;
		return ROHC_DROP_NONE;
	}
	if (ctx->mode == ROHC_MODE_RELIABLE)
		return out->crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	frame->late = v1_late(&s);
	if (frame->late)
		return ROHC_DROP_UNCONFIRMED;
	if (verified && ctx->base.base.state == ROHC_STATE_FULL_CONTEXT && !v1_may_have_wrapped(&s))
		return ROHC_DROP_NONE;
	return v1_repair(&s, verified);
}
