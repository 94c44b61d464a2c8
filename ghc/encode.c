// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the shortest GHC bytecode. No instruction's cost depends on those before
 * it, so the best code from each position on follows from the later positions.
 */
#include "bytecode.h"

#define GHC_EXTEND_S_MAX	15

/* Each prefix octet adds one unit of length, and up to 15 of distance. */
static unsigned int ghc_prefixes(unsigned int len, unsigned int distance)
{
	return max((len - GHC_RUN_MIN) / GHC_EXTEND_UNIT,
		   DIV_ROUND_UP((distance - len) / GHC_EXTEND_UNIT, GHC_EXTEND_S_MAX));
}

static void ghc_offer(struct ghc_step *at, unsigned int cost, unsigned int len,
		      unsigned int distance)
{
	cost += at[len].cost;
	if (cost < at->cost)
		*at = (struct ghc_step){ cost, len, distance };
}

static void ghc_index(struct ghc_encoder *e)
{
	unsigned int pos;

	memset(e->latest, 0, sizeof(e->latest));
	memset(e->match, 0, e->end * sizeof(*e->match));
	for (pos = 0; pos + GHC_RUN_MIN <= e->end; pos++) {
		u32 hash = get_unaligned_be16(e->window + pos) * 0x9e3779b1;
		u16 *latest = &e->latest[hash >> (32 - GHC_HASH_BITS)];

		e->earlier[pos] = *latest;
		*latest = pos + 1;
	}
}

/* Positions come last to first, so a match grows at its front in one step. */
static unsigned int ghc_match_len(struct ghc_encoder *e, unsigned int pos,
				  unsigned int distance)
{
	struct ghc_match *match = &e->match[distance];
	const u8 *here = e->window + pos, *there = here - distance;
	unsigned int len = GHC_RUN_MIN;

	if (memcmp(here, there, GHC_RUN_MIN))
		return 0;
	if (match->start == pos + 1) {
		len = match->len + 1;
	} else if (*here) {
		/* It may run into the zeros at the end, which were not searched. */
		while (pos + len < e->end && !here[len] && !there[len])
			len++;
	}
	*match = (struct ghc_match){ pos, len };
	/* A copy cannot overlap its own output. */
	return min(len, distance);
}

/*
 * Candidates come nearest first, and a nearer copy never costs more, so each
 * length is tried once. Lengths up to @covered have a cheaper code already.
 */
static void ghc_offer_copies(struct ghc_encoder *e, unsigned int pos,
			     unsigned int covered)
{
	bool full = e->steps_left > 0;
	unsigned int tries = full ? GHC_WINDOW : GHC_SEARCH_FEW;
	unsigned int from, steps = 0;

	for (from = e->earlier[pos]; from && tries--; from = e->earlier[from - 1]) {
		unsigned int distance = pos - (from - 1);
		unsigned int len = ghc_match_len(e, pos, distance);

		for (steps++; covered < len; steps++) {
			covered = full ? covered + 1 : len;
			ghc_offer(&e->plan[pos], 1 + ghc_prefixes(covered, distance),
				  covered, distance);
		}
	}
	e->steps_left -= steps;
}

/*
 * Turns the best code that starts with a literal at the next position into that
 * for this one. On a tie the shorter literal wins: it can grow for longer.
 */
static void ghc_grow_literal(struct ghc_step *literal, const struct ghc_step *next)
{
	if (literal->len == GHC_LITERAL_MAX || next->cost < literal->cost) {
		literal->cost = next->cost + 1;
		literal->len = 0;
	}
	literal->cost++;
	literal->len++;
}

/* Returns the length of the code that ghc_encode() would write for @data. */
unsigned int ghc_plan(struct ghc_encoder *e, const u8 *addresses, const u8 *data,
		      unsigned int len)
{
	struct ghc_step literal = { .cost = 1, .distance = GHC_STEP_LITERAL };
	unsigned int pos, n, zeros = 0;

	e->end = GHC_DICTIONARY_LEN + len;
	ghc_dictionary(e->window, addresses);
	memcpy(e->window + GHC_DICTIONARY_LEN, data, len);
	ghc_index(e);

	e->plan[e->end].cost = 0;
	for (pos = e->end - 1; pos >= GHC_DICTIONARY_LEN; pos--) {
		struct ghc_step *at = &e->plan[pos];

		ghc_grow_literal(&literal, at + 1);
		*at = literal;
		zeros = e->window[pos] ? 0 : zeros + 1;
		for (n = GHC_RUN_MIN; n <= zeros && n <= GHC_ZEROS_MAX; n++)
			ghc_offer(at, 1, n, GHC_STEP_ZEROS);
		if (pos + max(zeros, 1U) < e->end)
			ghc_offer_copies(e, pos, max(zeros, 1U));
	}
	return e->plan[GHC_DICTIONARY_LEN].cost;
}

static void ghc_put_copy(struct hc_writer *w, unsigned int len,
			 unsigned int distance)
{
	unsigned int n = len - GHC_RUN_MIN, s = distance - len;

	while (n >= GHC_EXTEND_UNIT || s >= GHC_EXTEND_UNIT) {
		unsigned int na = n >= GHC_EXTEND_UNIT;
		unsigned int sa = min_t(unsigned int, s / GHC_EXTEND_UNIT, GHC_EXTEND_S_MAX);

		hc_put8(w, GHC_EXTEND | FIELD_PREP(GHC_EXTEND_N, na) | sa);
		n -= na * GHC_EXTEND_UNIT;
		s -= sa * GHC_EXTEND_UNIT;
	}
	hc_put8(w, GHC_COPY | FIELD_PREP(GHC_COPY_N, n) | s);
}

/* Writes the code of the last ghc_plan(). */
void ghc_encode(const struct ghc_encoder *e, struct hc_writer *w)
{
	unsigned int pos;

	for (pos = GHC_DICTIONARY_LEN; pos < e->end; pos += e->plan[pos].len) {
		const struct ghc_step *step = &e->plan[pos];

		if (step->distance == GHC_STEP_LITERAL) {
			hc_put8(w, step->len);
			hc_put(w, e->window + pos, step->len);
		} else if (step->distance == GHC_STEP_ZEROS) {
			hc_put8(w, GHC_ZEROS + step->len - GHC_RUN_MIN);
		} else {
			ghc_put_copy(w, step->len, step->distance);
		}
	}
}
