// SPDX-License-Identifier: GPL-2.0
/* Fits the window, which window.h describes, to acknowledgments and to bundles. */
#include "../field/lsb.h"
#include "window.h"

/* The short headers of ROHC-TCP reach no further back, and the others grow long. */
#define ROHC_MOST_FOR_BUNDLES	11

/* Recomputes which changes some reference in the window lacks. */
void rohc_window_recount(struct rohc_window *win)
{
	unsigned int age;

	/* Every reference includes the changes of the oldest one, so skip that. */
	win->pending = 0;
	for (age = 0; age + 1 < win->count; age++)
		win->pending |= win->changes[rohc_window_slot(win, age)];
}

/*
 * Applies an ACK that gives the low @bits of @msn, by dropping the references
 * older than that packet. Returns false if this flow sent no such MSN, as when
 * the ACK is for an earlier flow on the CID.
 */
bool rohc_window_ack(struct rohc_window *win, u16 msn, unsigned int bits)
{
	unsigned int age = win->count;

	/* If several references match, the oldest is the safe choice. */
	while (age--) {
		if (rohc_low_bits(win->msn[rohc_window_slot(win, age)] ^ msn,
				  bits))
			continue;
		win->count = age + 1;
		rohc_window_recount(win);
		break;
	}
	return rohc_low_bits(rohc_window_msn(win) - msn, bits) < win->msn_span;
}

/* How many references the next packet needs if it starts a bundle, or more than there can be. */
static unsigned int rohc_window_need(const struct rohc_window *win, unsigned int repetitions)
{
	unsigned int age, bundles = 1;

	for (age = 0; bundles < repetitions && age < ROHC_WINDOW_SLOTS; age++)
		bundles += !(win->joined & BIT(age));
	return age + 1;
}

/* The part of rohc_window_plan() for a packet that will travel in @bundle. */
u32 rohc_window_plan_bundle(struct rohc_window *win, u32 bundle, unsigned int repetitions)
{
	unsigned int reach = win->reach ?: ROHC_WINDOW_SLOTS, need;
	bool joins = bundle == win->bundle;
	bool short_of_references = !joins && rohc_window_need(win, repetitions) > reach;

	win->bundle = bundle;
	win->joined = win->joined << 1 | joins;
	need = rohc_window_need(win, repetitions);
	if (need <= ROHC_MOST_FOR_BUNDLES)
		win->depth = need;
	win->reach = min_t(unsigned int, reach + 1, win->depth);
	return short_of_references ? ROHC_CHANGE_REFRESH : 0;
}
