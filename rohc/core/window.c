// SPDX-License-Identifier: GPL-2.0
#include "../field/lsb.h"
#include "window.h"

void rohc_window_recount(struct rohc_window *win)
{
	unsigned int age;

	/* What the oldest reference changed, all of them have. */
	win->pending = 0;
	for (age = 0; age + 1 < win->count; age++)
		win->pending |= win->changes[rohc_window_slot(win, age)];
}

/*
 * Drops the references before the one whose MSN ends in these @bits. Returns
 * false if this flow sent no such MSN, as when an earlier user of the CID did.
 */
bool rohc_window_ack(struct rohc_window *win, u16 msn, unsigned int bits)
{
	unsigned int age = win->count;

	/* Oldest first, which is the safe choice if an MSN was sent twice. */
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
