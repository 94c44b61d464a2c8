// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the readings of a frame, and guesses where a flow has got to in an outage.
 *
 * The search has up to three dimensions, which it takes in turn:
 *
 * 1. The fields that the transport checksum covers. The clock tells about how many
 *    packets are missing, and the checksum which guess near that number is right.
 * 2. The wraps of the MSN, if no checksum covers it. The estimate comes from how far
 *    the fields of step 1 have moved, or from the clock if there are none.
 * 3. The IP-ID offset, around where its recent drift would have taken it.
 *
 * Only the CRC can tell the guesses of steps 2 and 3 apart, so all that pass it become
 * candidates. The limits below bound a frame's cost at 128 readings and checksums.
 */
#include "../field/lsb.h"
#include "search.h"

/* Beyond this many missing packets, the estimates are too coarse to be worth the work. */
#define ROHC_MOST_MISSED	1024
/* How many wraps are tried to each side of the estimate, in each of the three steps. */
#define ROHC_CHECKED_WRAPS	3
#define ROHC_MSN_WRAPS		2
#define ROHC_IP_ID_WRAPS	5

/* Reads the frame against @ref. Returns false if it is malformed that way. */
bool rohc_search_read(struct rohc_search *s, struct rohc_decomp_ctx *ref)
{
	struct rohc_frame *frame = s->frame;

	s->rereads = true;
	frame->r = hc_reader(s->fields, frame->r.end - s->fields);
	if (s->ops->read(s->decomp, ref, frame, s->decoded))
		return false;
	s->last = (struct rohc_reading){};
	s->ops->describe(s->ctx, ref, frame, s->decoded, &s->last);
	return true;
}

static bool rohc_read_guess(struct rohc_search *s, const struct rohc_guess *guess)
{
	struct rohc_decomp_ctx *ref = s->decomp->recovery->guessed.ref;

	s->ops->advance(ref, s->ctx, s->frame, s->decoded, guess);
	return rohc_search_read(s, ref);
}

/* Makes the reading of @candidate the one in hand again. */
bool rohc_search_repeat(struct rohc_search *s, const struct rohc_candidate *candidate)
{
	if (candidate->copy)
		return rohc_search_read(s, candidate->copy->ref);
	/* The profile's advance() may look at the header as it reads against the context. */
	if (s->rereads && !rohc_search_read(s, s->ctx))
		return false;
	return !candidate->guessed || rohc_read_guess(s, &candidate->guess);
}

/* Whether the reading in hand has a right checksum, or there is none to go by. */
bool rohc_search_checksum_ok(const struct rohc_search *s)
{
	return !s->checked || rohc_frame_checksum_ok(s->decomp, s->frame, s->last.chain);
}

/* Adds the reading in hand. If an earlier one gave the same header, that stands for both. */
void rohc_search_add(struct rohc_search *s, struct rohc_candidate candidate)
{
	unsigned int i;

	candidate.digest = crc32_le(0, s->decomp->header, s->frame->header_len);
	candidate.msn = s->frame->msn;
	candidate.phase = rohc_search_phase(s);
	for (i = 0; i < min_t(unsigned int, s->count, ROHC_MOST_CANDIDATES); i++) {
		struct rohc_candidate *known = &s->candidate[i];

		if (known->digest == candidate.digest) {
			known->unproved = min(known->unproved, candidate.unproved);
			known->trusted |= candidate.trusted;
			return;
		}
	}
	if (s->count < ROHC_MOST_CANDIDATES)
		s->candidate[s->count] = candidate;
	s->count++;
}

/* How far the IP-ID offset tends to move in @step packets. */
static s32 rohc_ip_id_drift(const struct rohc_search *s, s32 step)
{
	return clamp(step, -ROHC_MOST_MISSED, ROHC_MOST_MISSED) * s->ctx->ip_id_drift /
	       (1 << ROHC_DRIFT_SHIFT);
}

/*
 * Whether an IP-ID offset that has @moved so far in @step packets is nearer to the
 * flow's drift than any other that ends in the same bits.
 */
bool rohc_search_ip_id_usual(const struct rohc_search *s, s32 step, s32 moved)
{
	return !s->last.ip_id_follows || s->last.ip_id_bits >= 16 ||
	       abs(moved - rohc_ip_id_drift(s, step)) <= (s32)BIT(s->last.ip_id_bits) / 2;
}

/* Adds the guess in hand, which lies @step packets ahead, if it has passed. */
static void rohc_add_guess(struct rohc_search *s, const struct rohc_guess *guess, s32 step,
			   bool expected)
{
	int proof = ROHC_PROOF_UNEXPECTED;

	if (!s->frame->crc_ok || !rohc_search_checksum_ok(s))
		return;
	if (rohc_search_retried(s))
		proof = ROHC_PROOF_RETRIED;
	else if (expected && rohc_search_ip_id_usual(s, step, guess->ip_id + s->last.ip_id_moved))
		proof = ROHC_PROOF_EXPECTED;
	rohc_search_add(s, (struct rohc_candidate){
		.guess = *guess, .guessed = true, .unproved = proof - s->last.crc_bits,
	});
}

/* Step 3: tries the offsets within half the expected movement, or all of it after a drop. */
static void rohc_guess_ip_id(struct rohc_search *s, struct rohc_guess guess, s32 step,
			     bool expected)
{
	s32 cycle = BIT(min_t(int, s->rfc.ip_id_bits, 16)), drift = 0, spread = 0, wraps, i, moved;

	if (s->rfc.ip_id_follows && s->rfc.ip_id_bits < 16 && !rohc_in_window(s->decomp, step)) {
		drift = rohc_ip_id_drift(s, step);
		spread = max(s->ctx->failures & 1 ? drift : drift / 2, cycle / 2);
	}
	wraps = drift ? (spread + cycle) / cycle : 0;
	/* The right offset would too often be missing from a search that is cut short. */
	if (wraps > 2 * ROHC_IP_ID_WRAPS)
		return;
	wraps = min_t(s32, wraps, ROHC_IP_ID_WRAPS);

	for (i = -wraps; i <= wraps; i++) {
		guess.ip_id = drift ? drift + i * cycle - cycle / 2 : 0;
		if (!rohc_read_guess(s, &guess))
			continue;
		moved = (s16)guess.ip_id + s->last.ip_id_moved;
		if (!drift || abs(moved - drift) <= spread)
			rohc_add_guess(s, &guess, step, expected);
	}
}

/* The step nearest to @packets that the MSN's bits allow and that leads ahead. */
static s32 rohc_step_near(const struct rohc_search *s, s32 packets)
{
	s32 step = s->step + max(packets - s->step + s->cycle / 2, 0) / s->cycle * s->cycle;

	return step > 0 ? step : step + s->cycle;
}

/* Inside the window, the compressor's bits serve against the context as it is. */
static u16 rohc_missed(const struct rohc_search *s, s32 step)
{
	return rohc_in_window(s->decomp, step) ? 0 : step - 1;
}

/* The step that stands @i-th in the order 0, -1, 1, -2, 2 wraps from @nearest, or 0. */
static s32 rohc_step_around(const struct rohc_search *s, s32 nearest, int i)
{
	s32 step = nearest + rohc_around(i) * s->cycle;

	return step > 0 && step <= ROHC_MOST_MISSED ? step : 0;
}

static bool rohc_guess_variants(struct rohc_search *s, struct rohc_guess *guess, s32 step)
{
	*guess = (struct rohc_guess){ rohc_missed(s, step), rohc_missed(s, step) };
	for (; step && guess->variant < s->rfc.variants; guess->variant++)
		if (rohc_read_guess(s, guess) && rohc_search_checksum_ok(s))
			return true;
	return false;
}

/* Step 1: leaves a @guess in hand whose checksum holds, or returns false. */
static bool rohc_guess_checked(struct rohc_search *s, struct rohc_guess *guess, s32 estimate)
{
	s32 nearest = rohc_step_near(s, estimate), least = rohc_step_near(s, 0);
	int i;

	*guess = (struct rohc_guess){};
	if (rohc_search_checksum_ok(s))
		return true;
	for (i = 0; i <= 2 * ROHC_CHECKED_WRAPS; i++)
		if (rohc_guess_variants(s, guess, rohc_step_around(s, nearest, i)))
			return true;
	return nearest - least > ROHC_CHECKED_WRAPS * s->cycle &&
	       rohc_guess_variants(s, guess, least);
}

/* Returns how far from the @estimate a step may lie. @counted is as in rohc_guess_msn(). */
static s32 rohc_msn_spread(const struct rohc_search *s, s32 estimate, bool counted)
{
	s32 nearest = rohc_step_near(s, estimate);

	/* If the clock and the checksummed fields both point to one step, no other is tried. */
	if (counted && abs(nearest - estimate) <= 1 && abs(nearest - s->elapsed) <= s->cycle / 4)
		return 0;
	if (s->ctx->failures & 1)
		return estimate + s->cycle;
	/* The gap may have arisen in front of the compressor, so a rival must fit well. */
	return s->count && s->rfc.msn_in_packet ? estimate / 4 : estimate / 2;
}

/*
 * Step 2: tries the steps around the @estimate, and that of a mere pause. @checked says that
 * step 1 has fixed the checksummed fields, and @counted that the estimate comes from them.
 */
static void rohc_guess_msn(struct rohc_search *s, struct rohc_guess guess, s32 estimate,
			   bool checked, bool counted)
{
	s32 nearest = rohc_step_near(s, estimate), least = rohc_step_near(s, 0), step;
	bool matters = rohc_search_wraps_matter(s), tried_least = false;
	s32 spread = rohc_msn_spread(s, estimate, counted);
	int i;

	for (i = 0; i <= 2 * ROHC_MSN_WRAPS + 1; i++) {
		step = i <= 2 * ROHC_MSN_WRAPS ? rohc_step_around(s, nearest, i) : least;
		if (!step || (step == least ? tried_least : i && abs(step - estimate) > spread))
			continue;
		tried_least |= step == least;
		guess.msn = rohc_missed(s, step);
		if (!checked)
			guess.packets = guess.msn;
		rohc_guess_ip_id(s, guess, step, !i && (counted || !matters || step == s->step));
		if (!matters)
			return;
	}

	/* Retransmissions move no number on, so the clock's step competes if it lies further. */
	step = rohc_step_around(s, rohc_step_near(s, s->elapsed), 0);
	if (counted && step > nearest && step - estimate > spread) {
		guess.msn = rohc_missed(s, step);
		rohc_guess_ip_id(s, guess, step, false);
	}
}

/*
 * Adds the readings that would be right if frames before this one were lost. Returns
 * whether the checksum has confirmed a guess, even if none has passed the CRC.
 */
bool rohc_search_guess(struct rohc_search *s)
{
	bool checked = s->checked && s->rfc.variants, counted;
	const struct rohc_decomp_ctx *ctx = s->ctx;
	struct rohc_guess guess = {};
	s32 estimate = s->elapsed;

	/* The last silence may have been an outage, which a CRC failed to notice. */
	if ((u32)ctx->base.packets - ctx->silence_at <= 2 * ROHC_MOST_LATE && ctx->failures & 1)
		estimate += ctx->silence;
	if (!rohc_copy_fill(&s->decomp->recovery->guessed, ctx) || !rohc_search_read(s, s->ctx))
		return false;
	if (checked && !rohc_guess_checked(s, &guess, estimate))
		return false;

	if (checked && s->rfc.msn_checked) {
		rohc_guess_ip_id(s, guess, s->frame->msn - ctx->msn, true);
		return true;
	}
	/* Numbers that have stood nearly still, as in duplicate ACKs, count no packets. */
	counted = checked && 2 * s->last.progress >= rohc_step_near(s, 0);
	rohc_guess_msn(s, guess, counted ? s->last.progress : estimate, checked, counted);
	return checked;
}
