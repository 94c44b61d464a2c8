// SPDX-License-Identifier: GPL-2.0
/* Removes acknowledged references from the window, which window.h describes. */
#include "../field/lsb.h"
#include "window.h"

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
