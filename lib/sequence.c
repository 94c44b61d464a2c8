// SPDX-License-Identifier: GPL-2.0
/*
 * Puts the bundles of a class back in order, and finds those that came twice.
 *
 * A decompressor copes with loss much better than with disorder, so a bundle behind a gap
 * waits for the missing ones. It waits half as long again as overtaken bundles have
 * lately taken. Each gap that stays open shortens the wait, so on a path that only
 * loses, a loss soon delays nothing.
 *
 * A sender starts at a random number, and nothing announces that. So a bundle that has
 * no place in the sequence starts a new one, but only if the old one has gone quiet.
 */
#include <hc/config.h>
#include <hc/sequence.h>

#define SLOT_ARRIVED		1U
#define DIGEST_LEN		64U

/* The lateness to assume of an unknown path. */
#define FIRST_LATENESS_US	40000
/* Two CPUs can swap bundles on any path. */
#define LEAST_WAIT_US		2000
#define MOST_WAIT_US		300000
/* A bundle is not taken for a missing one after this time. */
#define MOST_LATE_US		10000000
#define QUIET_US		100000
/* This many bundles before the first to come may still be under way. */
#define BEFORE_FIRST		HC_MAX_REPETITIONS

static u32 *slot_of(struct hc_sequence *seq, u16 number)
{
	return &seq->slot[number % HC_SEQUENCE_WINDOW];
}

/* Makes @number the highest, and notes those that it skips as missing. */
static void raise_top(struct hc_sequence *seq, u16 number, u64 now)
{
	for (; (u16)(number - seq->top) % HC_BUNDLE_NUMBERS; seq->top++)
		*slot_of(seq, seq->top) = now & ~SLOT_ARRIVED;
	seq->top++;
}

static void restart(struct hc_sequence *seq, u16 number, u64 now)
{
	if (!seq->started)
		seq->lateness = FIRST_LATENESS_US;
	seq->started = true;
	seq->missing += BEFORE_FIRST;
	memset(seq->slot, 0xff, sizeof(seq->slot));
	seq->top = number - BEFORE_FIRST;
	seq->next = number;
	raise_top(seq, number, now);
}

static enum hc_arrival place(struct hc_sequence *seq, u16 number, u32 digest, u64 now)
{
	bool known = (u16)(seq->top - 1 - number) % HC_BUNDLE_NUMBERS < HC_SEQUENCE_WINDOW;
	bool ahead = hc_sequence_ahead(seq, number) < HC_SEQUENCE_WINDOW;
	u32 slot = *slot_of(seq, number), age = (u32)now - slot;

	if (!known) {
		if (!ahead)
			return HC_ARRIVAL_STRAY;
		raise_top(seq, number, now);
		return HC_ARRIVAL_NEWEST;
	}
	if (slot & SLOT_ARRIVED)
		return slot == digest ? HC_ARRIVAL_DUPLICATE : HC_ARRIVAL_STRAY;
	if (age > MOST_LATE_US)
		return HC_ARRIVAL_STRAY;
	seq->reorders = true;
	seq->lateness = max(seq->lateness, min_t(u32, age, MOST_WAIT_US));
	return ahead ? HC_ARRIVAL_OVERTAKEN : HC_ARRIVAL_LATE;
}

/* Notes a well-formed @bundle. The caller keeps those that wait, sorted by hc_sequence_ahead(). */
enum hc_arrival hc_sequence_arrive(struct hc_sequence *seq, u16 number, const u8 *bundle,
				   unsigned int len, u64 now)
{
	u32 digest = crc32_le(len, bundle, min(len, DIGEST_LEN)) | SLOT_ARRIVED;
	enum hc_arrival arrival = seq->started ? place(seq, number, digest, now) : HC_ARRIVAL_STRAY;
	bool quiet = !hc_sequence_ahead(seq, seq->top) && now - seq->last_arrival >= QUIET_US;

	if (arrival == HC_ARRIVAL_STRAY && (!seq->started || quiet)) {
		restart(seq, number, now);
		arrival = HC_ARRIVAL_NEWEST;
	}
	if (arrival <= HC_ARRIVAL_LATE) {
		*slot_of(seq, number) = digest;
		seq->last_arrival = now;
	}
	return arrival;
}

/* For how many more microseconds @number, the first of the waiting bundles, has to wait. */
u32 hc_sequence_wait(const struct hc_sequence *seq, u16 number, u64 now)
{
	u32 wait = min_t(u32, LEAST_WAIT_US + seq->lateness * 3 / 2, MOST_WAIT_US);
	u32 age = (u32)now - seq->slot[(u16)(number - 1) % HC_SEQUENCE_WINDOW];

	return hc_sequence_ahead(seq, number) && age < wait ? wait - age : 0;
}

/* Gives the first of the waiting bundles its turn. Returns how many before it are given up. */
unsigned int hc_sequence_take(struct hc_sequence *seq, u16 number)
{
	unsigned int missing = hc_sequence_ahead(seq, number);

	if (missing)
		seq->lateness -= seq->lateness / (seq->reorders ? 16 : 2);
	seq->missing += missing;
	seq->next = number + 1;
	return missing;
}
