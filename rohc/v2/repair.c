// SPDX-License-Identifier: GPL-2.0
/*
 * Repairs the context after an outage.
 *
 * The arrival time gives an estimate of how often the MSN has wrapped, and the
 * history of how far the timestamp and the IP-ID have moved meanwhile. A UDP
 * checksum confirms the RTP fields, but nothing covers an IP-ID, an ESP number
 * or a generated MSN. So all references near the estimate become candidates,
 * and frames are dropped until their CRCs have left only one.
 */
#include "doubt.h"

/* The wraps that are tried to each side of an estimate. */
#define V2_SN_WRAPS		2
#define V2_SN_WRAPS_CHECKED	4
#define V2_IP_ID_WRAPS		3
#define V2_TRIAL_FRAMES		64

/* The bits of CRC that a reading must pass: the only one, or one among others. */
#define V2_PROOF_ALONE		6
#define V2_PROOF_AMONG		10

/* Adds the fields just decoded, which have passed the CRC, to the candidates. */
static void v2_add_candidate(struct v2_doubt *s, const struct v2_ref *ref)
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
static void v2_search_ip_id(struct v2_doubt *s, struct v2_ref ref, s32 missed)
{
	const struct v2_control *ctl = &s->out->ctl;
	s32 moved = v2_drift(s->ctx) * (missed + 1) / 16;
	u16 offset = v2_ip_id_offset(ctl, &ref);
	unsigned int k = s->out->ip_id.k, wraps = 0, i;

	if (v2_sequential(ctl) && k != V2_ALL_BITS && !v2_in_window(s, missed + 1)) {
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
			v2_add_candidate(s, &ref);
	}
}

/* The timestamp of now, at the pace that the history shows. */
static u32 v2_ts_by_clock(const struct v2_doubt *s)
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
static void v2_search_wraps(struct v2_doubt *s, int wraps)
{
	s32 missed = s->ahead + wraps * (s32)s->cycle - 1;
	struct v2_ref ref;

	if (missed < 0 || missed > V2_MOST_MISSED)
		return;
	ref = v2_extrapolate(s, v2_in_window(s, missed + 1) ? 0 : missed);
	if (v2_sn_checked(s)) {
		v2_try(s, &ref);
		if (!v2_checksum_ok(s)) {
			if (!s->out->ts_scaled)
				return;
			ref.ts = v2_ts_by_clock(s);
			ref.time = s->frame->now;
			v2_try(s, &ref);
			if (!v2_checksum_ok(s))
				return;
		}
	}
	v2_search_ip_id(s, ref, missed);
}

static void v2_search(struct v2_doubt *s)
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
	if (guess > around + least &&
	    (!(s->ctx->base.failures & 1) || s->ctx->until_steady))
		v2_search_wraps(s, least);
}

/*
 * Returns whether a wrap of the MSN makes the checksum valid, and restores the
 * header.
 */
bool v2_checksum_finds_wrap(struct v2_doubt *s)
{
	bool found;

	v2_search(s);
	found = s->tried || s->overflow;
	s->ctx->trial.count = 0;
	s->tried = 0;
	s->overflow = false;
	v2_try(s, v2_history(s->ctx, 0));
	return found;
}

/*
 * A number that is off by a multiple of 16 fools a CRC alike until a carry passes
 * its low bits. So a further CRC tells something new only as this value moves.
 */
static u8 v2_epoch(const struct v2_doubt *s)
{
	const struct v2_ref *ref = &s->ctx->trial.candidate[0];
	const struct v2_control *ctl = &s->out->ctl;

	return (ref->sn + (v2_sequential(ctl) ? v2_ip_id_offset(ctl, ref) : 0)) / 8;
}

/* Counts this frame's CRC, and returns whether the trial is decided. */
static bool v2_trial_decided(struct v2_doubt *s)
{
	struct v2_trial *trial = &s->ctx->trial;
	u8 epoch = v2_epoch(s);

	if (s->frame->strong_crc)
		trial->crc_bits_needed -= 7;
	else if (!trial->needs_new_epoch || !trial->frames || epoch != trial->epoch)
		trial->crc_bits_needed -= 3;
	trial->epoch = epoch;
	return trial->count == 1 && trial->crc_bits_needed <= 0 && v2_try(s, &s->winner);
}

/* Tests each candidate on the frame, and returns whether any is left. */
static bool v2_trial_goes_on(struct v2_doubt *s)
{
	struct v2_trial *trial = &s->ctx->trial;
	unsigned int count = trial->count, i;

	trial->count = 0;
	if (!count || ++trial->frames > V2_TRIAL_FRAMES)
		return false;
	for (i = 0; i < count; i++) {
		struct v2_ref ref = trial->candidate[i];
		s32 ahead = v2_resolve_sn(s->out, ref.sn) - ref.sn;

		/* All candidates end in the same bits, and a late frame tests none. */
		if (ahead <= 0 && ahead > -V2_LATE && !i) {
			s->frame->late = true;
			trial->count = count;
			break;
		}
		if (v2_in_window(s, ahead) && v2_try(s, &ref) && v2_checksum_ok(s))
			v2_add_candidate(s, &ref);
	}
	return trial->count;
}

/* Sets how many bits of CRC a candidate must pass before it is accepted. */
static void v2_set_crc_bits_needed(const struct v2_doubt *s, bool plain_ok)
{
	bool guessed = s->wrapped && v2_sn_matters(s) && !v2_sn_checked(s);
	struct v2_trial *trial = &s->ctx->trial;
	u16 failures = s->ctx->base.failures;
	/* Each failure has been one more chance for a wrong reading. */
	bool retried = (failures & 3) == 3;

	trial->frames = 0;
	trial->needs_new_epoch = v2_sn_matters(s) &&
				 (retried || guessed || (s->wrapped && s->tried > 1));
	if (retried || guessed)
		trial->crc_bits_needed = V2_PROOF_AMONG;
	/* Gaps in a packet's own numbers also arise in front of the compressor. */
	else if (!(failures & 1) && plain_ok && s->ahead > 0 &&
		 (v2_in_window(s, s->ahead) || !v2_msn_generated(&s->out->ctl)))
		trial->crc_bits_needed = 0;
	else if (s->tried > 1)
		trial->crc_bits_needed = V2_PROOF_AMONG;
	else
		trial->crc_bits_needed = s->checked && !v2_sequential(&s->out->ctl) ?
					 0 : V2_PROOF_ALONE;
}

static enum rohc_drop v2_open_trial(struct v2_doubt *s, bool plain_ok)
{
	struct v2_decomp *ctx = s->ctx;
	struct v2_trial *trial = &ctx->trial;

	if (!s->out->ctl.rtp && !v2_checksum_ok(s))
		return ROHC_DROP_CRC;

	v2_search(s);
	if (s->overflow)
		trial->count = 0;
	if (!trial->count)
		return plain_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;

	v2_set_crc_bits_needed(s, plain_ok &&
			       v2_same_packet(s, &s->plain, &trial->candidate[0]));
	return v2_trial_decided(s) ? ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
}

/*
 * With @needs_crc7, the context's state lets this header end a trial, but not
 * open one.
 */
enum rohc_drop v2_repair(struct v2_doubt *s, bool plain_ok, bool needs_crc7)
{
	if (!v2_trial_goes_on(s))
		return needs_crc7 ? ROHC_DROP_DAMAGED : v2_open_trial(s, plain_ok);
	return !s->frame->late && v2_trial_decided(s) ? ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
}
