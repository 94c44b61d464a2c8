// SPDX-License-Identifier: GPL-2.0
/*
 * Decides on a header that its CRC alone cannot vouch for: one that is late, or
 * that follows a gap or a failure.
 *
 * After an outage the arrival time tells about how often the MSN has wrapped,
 * and the history how far the timestamp and the IP-ID have moved meanwhile. A
 * UDP checksum confirms the RTP fields, but nothing covers an IP-ID, an ESP
 * number or a generated MSN. So all readings near the estimate stand trial, and
 * frames are dropped until their CRCs have left only one.
 */
#include "decomp.h"

/* Beyond this, the estimates are too coarse to be worth the work. */
#define V2_MOST_MISSED		512
/* The wraps that are tried to each side of an estimate. */
#define V2_SN_WRAPS		2
#define V2_SN_WRAPS_CHECKED	4
#define V2_IP_ID_WRAPS		3
#define V2_TRIAL_FRAMES		64

/* The bits of CRC that a reading must pass: the only one, or one among others. */
#define V2_PROOF_ALONE		6
#define V2_PROOF_AMONG		10

struct v2_search {
	struct rohc_decomp *decomp;
	struct v2_decomp *ctx;
	struct rohc_frame *frame;
	struct v2_decoded *out;
	struct v2_ref plain;	/* the reading from the newest reference */
	s32 ahead;		/* of that reference */
	u32 cycle;		/* of the MSN's bits; 0 if they cannot have wrapped */
	s32 elapsed;		/* packets, by the clock */
	bool checked;		/* the packet has a checksum that ought to hold */
	bool wrapped;		/* the clock says so */
	unsigned int tried;
	bool overflow;
	struct v2_ref winner;	/* the reference of the last reading that passed */
};

static bool v2_try(const struct v2_search *s, const struct v2_ref *ref)
{
	return v2_verify(s->decomp, s->ctx, s->frame, s->out, ref);
}

/* True also if there is none to go by. */
static bool v2_checksum_agrees(const struct v2_search *s)
{
	return !s->checked || rohc_frame_checksum_ok(s->decomp, s->frame, &s->ctx->layout);
}

static bool v2_sn_checked(const struct v2_search *s)
{
	return s->out->ctl.rtp && s->checked;
}

/* Whether the MSN shapes the packet. */
static bool v2_sn_matters(const struct v2_search *s)
{
	return !v2_msn_generated(&s->out->ctl) || v2_sequential(&s->out->ctl);
}

/* Whether the compressor must have allowed for a reference this far back. */
static bool v2_in_window(const struct v2_search *s, s32 ahead)
{
	return ahead > 0 && ahead <= s->decomp->cfg->repetitions;
}

static bool v2_same_packet(const struct v2_search *s, const struct v2_ref *a,
			   const struct v2_ref *b)
{
	return a->ip_id == b->ip_id && a->ts == b->ts &&
	       (a->sn == b->sn || v2_msn_generated(&s->out->ctl));
}

/*
 * Finds the packet that came last before a late one. It serves if the context
 * has not changed since.
 */
static const struct v2_ref *v2_predecessor(const struct v2_search *s, u32 sn)
{
	unsigned int age;

	for (age = 0; age < s->ctx->settled; age++) {
		const struct v2_ref *ref = v2_history(s->ctx, age);
		s32 ahead = sn - ref->sn;

		if (ahead > 0)
			return v2_in_window(s, ahead) || s->frame->strong ? ref : NULL;
	}
	return NULL;
}

/*
 * If the link delayed the packet, it was encoded against its predecessor. If it
 * came to the compressor out of order, against the newest reference.
 */
static enum rohc_drop v2_confirm_late(struct v2_search *s, bool plain_ok)
{
	const struct v2_ref *ref = v2_predecessor(s, s->plain.sn);

	plain_ok &= !v2_msn_generated(&s->out->ctl);
	if (!ref) {
		s->frame->late = true;
		return ROHC_DROP_UNCONFIRMED;
	}
	if (v2_try(s, ref) && s->out->ref.sn == s->plain.sn && v2_checksum_agrees(s)) {
		s->frame->late = true;
		return !plain_ok || v2_same_packet(s, &s->out->ref, &s->plain) ?
		       ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
	}
	s->frame->late = plain_ok && v2_try(s, v2_history(s->ctx, 0));
	return s->frame->late ? ROHC_DROP_NONE : ROHC_DROP_CRC;
}

/* Where the newest reference would be after so many @packets of the usual kind. */
static struct v2_ref v2_extrapolate(const struct v2_search *s, s32 packets)
{
	const struct v2_control *ctl = &s->out->ctl;
	struct v2_ref ref = *v2_history(s->ctx, 0);
	u16 offset = v2_ip_id_offset(ctl, &ref);

	ref.sn += packets;
	/* A timer moves the timestamp on by itself. */
	if (!ctl->time_stride || !s->out->ts_scaled)
		ref.ts += packets * ctl->ts_stride;
	ref.ip_id = rohc_ip_id_from_offset(ctl->chain.ip_id_behavior, offset, ref.sn);
	return ref;
}

/* Whether a frame that comes too soon for its gap passes as a very late one. */
static bool v2_may_be_late(const struct v2_search *s)
{
	u32 sn = s->plain.sn - s->cycle;
	struct v2_ref guess;

	if (s->frame->strong || !v2_sn_matters(s) || v2_in_window(s, s->ahead) ||
	    s->elapsed > s->ahead / 2 || !v2_is_late(s->ctx, sn))
		return false;
	guess = v2_extrapolate(s, s->ahead - s->cycle - 1);
	return v2_try(s, v2_predecessor(s, sn) ?: &guess) && v2_checksum_agrees(s);
}

/* Keeps the reading in hand, which has passed. */
static void v2_admit(struct v2_search *s, const struct v2_ref *ref)
{
	struct v2_trial *trial = &s->ctx->trial;
	unsigned int i;

	for (i = 0; i < trial->count; i++)
		if (v2_same_packet(s, &trial->candidate[i], &s->out->ref))
			return;
	if (trial->count == V2_CANDIDATES) {
		s->overflow = true;
		return;
	}
	s->winner = *ref;
	trial->candidate[trial->count++] = s->out->ref;
}

/* The i-th of 0, -1, 1, -2, 2 and so on. */
static int v2_around(unsigned int i)
{
	return i % 2 ? -(int)(i + 1) / 2 : i / 2;
}

/* How far the IP-ID offset has moved lately, in 1/16 for each MSN. */
static s32 v2_drift(const struct v2_decomp *ctx)
{
	const struct v2_ref *new = v2_history(ctx, 0);
	const struct v2_ref *old = v2_history(ctx, ctx->count - 1);
	s16 moved = v2_ip_id_offset(&ctx->ctl, new) - v2_ip_id_offset(&ctx->ctl, old);
	s32 packets = new->sn - old->sn;

	return packets > 0 && v2_sequential(&ctx->ctl) ? moved * 16 / packets : 0;
}

/* Tries the IP-ID offsets that @missed packets may have led to, from @ref. */
static void v2_search_ip_id(struct v2_search *s, struct v2_ref ref, s32 missed)
{
	const struct v2_control *ctl = &s->out->ctl;
	s32 moved = v2_drift(s->ctx) * (missed + 1) / 16;
	u16 offset = v2_ip_id_offset(ctl, &ref);
	unsigned int k = s->out->ip_id.k, wraps = 0, i;

	if (v2_sequential(ctl) && k != V2_WHOLE && !v2_in_window(s, missed + 1)) {
		/* Half as far again as expected, or half as far, is no surprise. */
		wraps = DIV_ROUND_UP(abs(moved) / 2, BIT(k));
		if (wraps > 2 * V2_IP_ID_WRAPS || (moved && !k)) {
			s->overflow = true;
			return;
		}
		wraps = min_t(unsigned int, wraps, V2_IP_ID_WRAPS);
		offset += moved ? moved - (s32)BIT(k) / 4 : 0;
	}

	for (i = 0; i <= 2 * wraps; i++) {
		ref.ip_id = rohc_ip_id_from_offset(ctl->chain.ip_id_behavior,
						   offset + (wraps ? v2_around(i) * BIT(k) : 0),
						   ref.sn);
		s->tried++;
		if (v2_try(s, &ref))
			v2_admit(s, &ref);
	}
}

/* The timestamp of now, at the pace that the history shows. */
static u32 v2_ts_by_clock(const struct v2_search *s)
{
	const struct v2_ref *new = v2_history(s->ctx, 0);
	const struct v2_ref *old = v2_history(s->ctx, s->ctx->count - 1);
	u32 stride = s->out->ctl.ts_stride, steps = (new->ts - old->ts) / stride;
	u32 us = steps ? (new->time - old->time) / steps : 0;

	/* The interval reaches further ahead than back. */
	steps = us ? ((u32)s->frame->now - new->time) / us : 0;
	steps -= min_t(u32, steps, BIT(min_t(int, s->out->ts.k, V2_MOST_BITS) - 2));
	return new->ts + steps * stride;
}

/* Tries the readings in which the MSN has wrapped so often. */
static void v2_search_wraps(struct v2_search *s, int wraps)
{
	s32 missed = s->ahead + wraps * (s32)s->cycle - 1;
	struct v2_ref ref;

	if (missed < 0 || missed > V2_MOST_MISSED)
		return;
	ref = v2_extrapolate(s, v2_in_window(s, missed + 1) ? 0 : missed);
	if (v2_sn_checked(s)) {
		v2_try(s, &ref);
		if (!v2_checksum_agrees(s)) {
			if (!s->out->ts_scaled)
				return;
			ref.ts = v2_ts_by_clock(s);
			ref.time = s->frame->now;
			v2_try(s, &ref);
			if (!v2_checksum_agrees(s))
				return;
		}
	}
	v2_search_ip_id(s, ref, missed);
}

static void v2_search(struct v2_search *s)
{
	int least = s->ahead <= 0, guess = least, around = 0;
	unsigned int i;

	/* Without an IP-ID to follow it, a generated MSN may as well be too low. */
	if (s->wrapped && v2_sn_matters(s)) {
		guess = (s->elapsed - s->ahead + s->cycle / 2) / s->cycle;
		around = min_t(int, 1 + s->elapsed / (4 * s->cycle), V2_SN_WRAPS);
	}
	if (v2_sn_checked(s) && s->cycle)
		around = V2_SN_WRAPS_CHECKED;

	for (i = 0; i <= 2 * around; i++) {
		v2_search_wraps(s, guess + v2_around(i));
		if (v2_sn_checked(s) && (s->tried || s->overflow))
			return;
	}
	/* The flow may just have paused. */
	if (guess > around + least && !(s->ctx->base.failures & 1))
		v2_search_wraps(s, least);
}

/*
 * A number that is off by a multiple of 16 fools a CRC alike until a carry passes
 * its low bits. So a further CRC tells something new only as this value moves.
 */
static u8 v2_epoch(const struct v2_search *s)
{
	const struct v2_ref *ref = &s->ctx->trial.candidate[0];
	const struct v2_control *ctl = &s->out->ctl;

	return (ref->sn + (v2_sequential(ctl) ? v2_ip_id_offset(ctl, ref) : 0)) / 8;
}

/* Counts this frame's CRC, and returns whether the trial is decided. */
static bool v2_verdict(struct v2_search *s)
{
	struct v2_trial *trial = &s->ctx->trial;
	u8 epoch = v2_epoch(s);

	if (s->frame->strong)
		trial->owed -= 7;
	else if (!trial->patient || !trial->frames || epoch != trial->epoch)
		trial->owed -= 3;
	trial->epoch = epoch;
	return trial->count == 1 && trial->owed <= 0 && v2_try(s, &s->winner);
}

/* Holds the frame against each candidate, and returns whether any is left. */
static bool v2_trial_goes_on(struct v2_search *s)
{
	struct v2_trial *trial = &s->ctx->trial;
	unsigned int count = trial->count, i;

	trial->count = 0;
	if (!count || ++trial->frames > V2_TRIAL_FRAMES)
		return false;
	for (i = 0; i < count; i++) {
		struct v2_ref ref = trial->candidate[i];

		if (v2_try(s, &ref) && v2_in_window(s, s->out->ref.sn - ref.sn) &&
		    v2_checksum_agrees(s))
			v2_admit(s, &ref);
	}
	return trial->count;
}

/* Sets how much the search's result has to prove. */
static void v2_set_burden(const struct v2_search *s, bool plain_ok)
{
	bool guessed = s->wrapped && v2_sn_matters(s) && !v2_sn_checked(s);
	struct v2_trial *trial = &s->ctx->trial;
	u16 failures = s->ctx->base.failures;
	/* Each failure has been one more chance for a wrong reading. */
	bool retried = (failures & 3) == 3;

	trial->frames = 0;
	trial->patient = v2_sn_matters(s) && (retried || guessed || (s->wrapped && s->tried > 1));
	if (retried || guessed)
		trial->owed = V2_PROOF_AMONG;
	/* Gaps in a packet's own numbers also arise in front of the compressor. */
	else if (!(failures & 1) && plain_ok && s->ahead > 0 &&
		 (v2_in_window(s, s->ahead) || !v2_msn_generated(&s->out->ctl)))
		trial->owed = 0;
	else if (s->tried > 1)
		trial->owed = V2_PROOF_AMONG;
	else
		trial->owed = s->checked && !v2_sequential(&s->out->ctl) ? 0 : V2_PROOF_ALONE;
}

static enum rohc_drop v2_open_trial(struct v2_search *s, bool plain_ok)
{
	struct v2_decomp *ctx = s->ctx;
	struct v2_trial *trial = &ctx->trial;

	if (!(plain_ok && v2_sn_checked(s)) && v2_may_be_late(s)) {
		s->frame->late = true;
		return ROHC_DROP_UNCONFIRMED;
	}
	if (!s->out->ctl.rtp && !v2_checksum_agrees(s))
		return ROHC_DROP_CRC;

	v2_search(s);
	if (s->overflow)
		trial->count = 0;
	if (!trial->count)
		return plain_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;

	v2_set_burden(s, plain_ok && v2_same_packet(s, &s->plain, &trial->candidate[0]));
	return v2_verdict(s) ? ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
}

/* Whether a header that has passed all checks as it stands needs no trial. */
static bool v2_plausible(const struct v2_search *s)
{
	u16 failures = s->ctx->base.failures;

	if (!(failures & 1)) {
		/* The next MSN is all that a pause on a healthy link looks like. */
		if (s->ahead == 1 || s->frame->strong)
			return true;
		if (v2_sn_checked(s))
			return v2_in_window(s, s->ahead) || !v2_sequential(&s->out->ctl);
		return v2_in_window(s, s->ahead) && (!s->wrapped || s->ctx->unsteady);
	}
	/* One failure: a stray frame, or a damaged one if a checksum says so. */
	return !(failures & 2) && !s->wrapped &&
	       (s->ahead == 1 || (v2_in_window(s, s->ahead) &&
				  (s->frame->strong || s->checked)));
}

/*
 * Whether a packet that passed its CRC had a wrong checksum from the start. If a
 * wrap of the RTP number makes it right, it did not.
 */
static bool v2_checksum_at_fault(struct v2_search *s)
{
	const struct rohc_decomp_ctx *base = &s->ctx->base;

	if (base->failures & 1 || base->base.probation)
		return false;
	if (s->frame->strong)
		return v2_in_window(s, s->ahead);
	if (s->ahead != 1)
		return !s->out->ctl.rtp && v2_plausible(s);
	if (!s->wrapped || !v2_sn_checked(s))
		return true;

	v2_search(s);
	s->ctx->trial.count = 0;
	if (!s->tried && !s->overflow)
		return v2_try(s, v2_history(s->ctx, 0));
	s->tried = 0;
	s->overflow = false;
	return false;
}

static enum rohc_drop v2_judge(struct v2_search *s, bool crc_ok)
{
	struct rohc_decomp_ctx *base = &s->ctx->base;
	bool barred = base->base.state == ROHC_STATE_REPAIR && !s->frame->strong;
	bool plain_ok = crc_ok && v2_checksum_agrees(s);
	bool late = v2_is_late(s->ctx, s->plain.sn);

	if (crc_ok && !barred && !late &&
	    (plain_ok ? v2_plausible(s) : v2_checksum_at_fault(s))) {
		base->base.checksummed &= plain_ok;
		return ROHC_DROP_NONE;
	}
	if (late && !s->wrapped && !(base->failures & 1) && !barred)
		return v2_confirm_late(s, plain_ok);
	if (v2_trial_goes_on(s))
		return v2_verdict(s) ? ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
	return barred ? ROHC_DROP_DAMAGED : v2_open_trial(s, plain_ok);
}

/*
 * A change that an outage has swallowed passes a 3-bit CRC one time in eight, and
 * may then go on passing. So we ask for a repair even though the packet is taken.
 */
static void v2_insure(const struct v2_search *s)
{
	s32 ahead = s->out->ref.sn - v2_history(s->ctx, 0)->sn;
	struct rohc_decomp_ctx *base = &s->ctx->base;
	struct rohc_feedback fb = { ROHC_NACK, base->msn, 14 };

	if (s->frame->strong || base->failures & 1 || !s->decomp->cfg->feedback)
		return;
	if ((!v2_in_window(s, ahead) ||
	     (s->wrapped && !s->ctx->unsteady && !v2_sn_checked(s))) &&
	    rohc_throttle_passes(&base->nack, s->frame->now))
		rohc_feedback_queue(s->decomp->feedback, s->frame->cid, &fb);
}

/**
 * v2_confirm() - accept, repair or drop a header that is in doubt
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame; marked if its packet is late
 * @out: the header, resolved against the newest reference; replaced by a repair
 * @crc_ok: whether that passed
 *
 * At most 64 more CRCs and 32 checksums are spent on a frame.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop v2_confirm(struct rohc_decomp *decomp, struct v2_decomp *ctx,
			  struct rohc_frame *frame, struct v2_decoded *out,
			  bool crc_ok)
{
	struct v2_search s = {
		.decomp = decomp, .ctx = ctx, .frame = frame, .out = out,
		.plain = out->ref,
		.ahead = out->ref.sn - v2_history(ctx, 0)->sn,
		.cycle = out->sn.k <= 8 ? BIT(out->sn.k) : 0,
		.elapsed = min_t(u32, rohc_ctx_elapsed(&ctx->base.base, frame->now),
				 2 * V2_MOST_MISSED),
	};
	enum rohc_drop why;

	s.checked = ctx->base.base.checksummed &&
		    !v2_checksum_omitted(&out->ctl, decomp->header + ctx->layout.len);
	s.wrapped = s.cycle && s.elapsed >= s.ahead + (s32)s.cycle / 2 &&
		    s.elapsed > decomp->cfg->repetitions;

	why = v2_judge(&s, crc_ok);
	if (!why && !frame->late)
		v2_insure(&s);
	return why;
}
