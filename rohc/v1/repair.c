// SPDX-License-Identifier: GPL-2.0
/*
 * Decides on a header that its CRC alone cannot vouch for, and makes the repairs
 * of sections 5.3.2.2.4 and 5.3.2.2.5.
 *
 * A UDP checksum confirms RTP's numbers. None covers an IP-ID or a generated SN,
 * so the CRC must single out one count of wraps, and two more headers must agree
 * with it before any is delivered.
 */
#include "decomp.h"

/* A search goes this many wraps to each side of its estimate. */
#define V1_WRAPS_AROUND	2
/* Beyond this, the estimates are too coarse to be worth the work. */
#define V1_MOST_MISSED	1024
#define V1_TRIALS	3
/* After these failures in a row, further searches would only invite an accident. */
#define V1_GIVE_UP	0x3f

struct v1_search {
	struct rohc_decomp *decomp;
	struct v1_decomp *ctx;
	const struct rohc_frame *frame;
	struct v1_decoded *out;
	s32 ahead;		/* by the SN's low bits */
	s32 cycle;		/* how many SNs they tell apart */
	s32 elapsed;		/* packets, by the clock */
	bool summed;		/* the checksum holds */
};

static bool v1_sum(struct v1_search *s)
{
	s->summed = v1_checksum_ok(s->decomp, s->frame, &s->out->state->layout);
	return s->summed || !s->ctx->base.base.checksummed;
}

static bool v1_try(struct v1_search *s, const struct v1_ref *ref)
{
	v1_rebuild(s->decomp, s->ctx, s->frame, ref, s->out);
	return s->out->crc_ok;
}

/* Whether the checksum is a witness for the SN. */
static bool v1_sn_summed(const struct v1_search *s)
{
	return s->out->traits & V1_RTP && s->ctx->base.base.checksummed;
}

static bool v1_has_sequential_id(const struct v1_search *s)
{
	const u8 *flags = s->out->state->ctl.id_flags;

	return v1_id_sequential(flags[0]) || v1_id_sequential(flags[1]);
}

/* Whether a wrong reference could show in the header, and the checksum not tell. */
static bool v1_exposed(const struct v1_search *s)
{
	return v1_has_sequential_id(s) || s->ctx->roomy ||
	       (!v1_generates_sn(s->out->traits) && !v1_sn_summed(s));
}

/* How far the IP-ID's offset tends to move in so many @packets. */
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

/* The reference as it would be @packets on, with the IP-ID's offset @drifted. */
static struct v1_ref v1_advance(const struct v1_search *s, u32 packets, u16 drifted)
{
	const struct v1_control *ctl = &s->out->state->ctl;
	struct v1_ref ref = s->ctx->ref;
	unsigned int level;

	ref.sn += packets;
	/* With a timer, the bits that were sent follow the clock instead. */
	if (!ctl->time_stride || !s->out->bits[F_TS])
		ref.ts += packets * ctl->ts_stride;
	for (level = 0; level < V1_LEVELS; level++) {
		u8 order = v1_id_order(ctl->id_flags[level]);
		u16 step = packets + (level == v1_id_level(ctl) ? drifted : 0);

		if (v1_id_sequential(ctl->id_flags[level]))
			ref.id[level] = rohc_ip_id_from_offset(order, step,
							       rohc_ip_id_offset(order, ref.id[level], 0));
	}
	return ref;
}

static bool v1_long_gap(const struct v1_search *s)
{
	return rohc_ctx_paused(&s->ctx->base.base, s->frame->now, ROHC_PAUSE) &&
	       s->elapsed > s->ahead + s->cycle / 2;
}

static bool v1_in_window(const struct v1_search *s)
{
	return s->ahead > 0 && s->ahead <= s->decomp->cfg->repetitions;
}

/* Other compressors do not warn of a checksum that was wrong to begin with. */
static bool v1_beyond_suspicion(const struct v1_search *s)
{
	const struct rohc_decomp_ctx *base = &s->ctx->base;

	if (s->frame->strong && s->out->ref.sn - s->ctx->last_sn - 1 <
				s->decomp->cfg->repetitions)
		return true;
	return v1_in_window(s) && (base->base.packets > 1 ?
				   !rohc_decomp_wary(base, s->frame->now) :
				   !base->failures && !base->base.probation);
}

/* Whether a header that has passed its checks may yet be some wraps off. */
static bool v1_in_doubt(const struct v1_search *s)
{
	u16 failures = s->ctx->base.failures;

	if (!v1_exposed(s))
		return false;
	/* This is all that a pause looks like, with the loss that we promise to bear. */
	if (v1_in_window(s) && !(failures & 1))
		return false;
	if (s->ahead == 1 || (failures & 3) == 3)
		return true;
	if (!v1_sn_summed(s) && v1_long_gap(s))
		return true;
	/* A late packet looks like one that is far ahead, but comes too soon. */
	if (v1_generates_sn(s->out->traits) && s->ahead > s->cycle / 2 &&
	    s->elapsed < s->ahead / 4)
		return true;
	return s->ahead > s->decomp->cfg->repetitions && s->elapsed > s->ahead / 2 &&
	       v1_id_may_wrap(s, s->ahead);
}

/* The one count of the SN's wraps that passes, or -1. */
static int v1_find_sn(struct v1_search *s)
{
	int guess = max(s->elapsed - s->ahead + s->cycle / 2, 0) / s->cycle;
	int wraps, found = -1;

	for (wraps = 0; wraps <= guess + V1_WRAPS_AROUND;
	     wraps = max(wraps + 1, guess - V1_WRAPS_AROUND)) {
		struct v1_ref ref = v1_advance(s, wraps * s->cycle, 0);
		bool crc_ok = v1_try(s, &ref);

		if (v1_sn_summed(s) ? !v1_sum(s) : !crc_ok)
			continue;
		if (found >= 0)
			return -1;
		found = wraps;
	}
	return found;
}

/* With the SN known to be @skipped further on, rebuilds with the one IP-ID that passes. */
static bool v1_find_id(struct v1_search *s, u32 skipped)
{
	u32 cycle = v1_id_cycle(s), drift = v1_drift(s, skipped + s->ahead);
	int guess = drift / cycle, wraps, found = -1;
	struct v1_ref ref;

	/* Farther than this, the true count could be outside the search. */
	if (!s->out->bits[F_ID] || guess > 2 * V1_WRAPS_AROUND)
		return false;
	for (wraps = max(guess - V1_WRAPS_AROUND, 0); wraps <= guess + V1_WRAPS_AROUND; wraps++) {
		ref = v1_advance(s, skipped, wraps * cycle);
		if (!v1_try(s, &ref))
			continue;
		if (found >= 0)
			return false;
		found = wraps;
	}
	ref = v1_advance(s, skipped, found * cycle);
	return found >= 0 && v1_try(s, &ref);
}

/* Returns whether the header, as it is now rebuilt, is the only plausible one. */
static bool v1_find_wraps(struct v1_search *s)
{
	int wraps = s->elapsed > V1_MOST_MISSED ? -1 : v1_find_sn(s);
	struct v1_ref ref;

	if (wraps < 0)
		return false;
	if (v1_sn_summed(s) && v1_id_may_wrap(s, wraps * s->cycle + s->ahead))
		return v1_find_id(s, wraps * s->cycle);
	if (!v1_sn_summed(s) && v1_id_may_wrap(s, max(s->elapsed, wraps * s->cycle + s->ahead)))
		return false;
	ref = v1_advance(s, wraps * s->cycle, 0);
	return v1_try(s, &ref) && v1_sum(s);
}

/* Section 5.3.2.2.5: the last header may have passed its CRC by accident. */
static bool v1_try_before(struct v1_search *s)
{
	u32 sn = s->ctx->ref.sn + s->ahead;

	return v1_try(s, &s->ctx->before) && s->out->ref.sn != sn && v1_sum(s);
}

static enum rohc_drop v1_hold(struct v1_search *s)
{
	if (++s->ctx->trials == V1_TRIALS)
		return ROHC_DROP_NONE;
	s->ctx->trial = s->out->ref;
	return ROHC_DROP_UNCONFIRMED;
}

static enum rohc_drop v1_repair(struct v1_search *s, bool sound)
{
	enum rohc_drop why = s->out->crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	struct v1_decomp *ctx = s->ctx;
	u16 failures = ctx->base.failures;

	if (ctx->trials && v1_try(s, &ctx->trial) && v1_sum(s) &&
	    s->out->ref.sn - ctx->trial.sn - 1 < s->decomp->cfg->repetitions)
		return v1_hold(s);
	ctx->trials = 0;
	if (ctx->base.base.state == ROHC_STATE_REPAIR && !s->frame->strong)
		return ROHC_DROP_DAMAGED;
	if ((failures & V1_GIVE_UP) == V1_GIVE_UP)
		return why;

	if (!sound && !v1_long_gap(s) && !(failures & 1))
		return v1_try_before(s) ? v1_hold(s) : why;
	if (!v1_find_wraps(s))
		return why;
	return v1_exposed(s) ? v1_hold(s) : ROHC_DROP_NONE;
}

/* have no CRC, and count on a link that neither reorders nor corrupts. */
static enum rohc_drop v1_confirm_bare(struct v1_search *s)
{
	s32 step = s->out->ref.sn - s->ctx->last_sn;

	if (s->ctx->base.base.state == ROHC_STATE_REPAIR)
		return ROHC_DROP_DAMAGED;
	if (!v1_sum(s) || (s->ctx->mode_unsure && !(v1_sn_summed(s) && s->summed)) ||
	    (v1_exposed(s) && step > ROHC_WINDOW_SLOTS && s->elapsed < step / 4))
		return ROHC_DROP_UNCONFIRMED;
	return ROHC_DROP_NONE;
}

/**
 * v1_confirm() - accept, repair or drop a header that is in doubt
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame
 * @out: the result of plain decoding; replaced by that of a repair
 *
 * At most 13 more decodings and 8 checksums are spent on a frame.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop v1_confirm(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			  const struct rohc_frame *frame, struct v1_decoded *out)
{
	struct v1_search s = {
		.decomp = decomp, .ctx = ctx, .frame = frame, .out = out,
		.ahead = out->ref.sn - ctx->ref.sn,
		.cycle = BIT(out->bits[F_SN]),
		.elapsed = rohc_ctx_elapsed(&ctx->base.base, frame->now),
	};
	bool sound;

	if (!out->crc_bits)
		return v1_confirm_bare(&s);

	sound = out->crc_ok && v1_sum(&s);
	if ((frame->strong && sound) || (out->crc_ok && v1_beyond_suspicion(&s))) {
		ctx->base.base.checksummed &= s.summed;
		ctx->mode_unsure &= frame->kind != ROHC_KIND_R_0_CRC;
		return ROHC_DROP_NONE;
	}
	if (ctx->mode == ROHC_MODE_RELIABLE)
		return out->crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	if (sound && ctx->base.base.state == ROHC_STATE_FULL_CONTEXT && !v1_in_doubt(&s))
		return ROHC_DROP_NONE;
	return v1_repair(&s, sound);
}
