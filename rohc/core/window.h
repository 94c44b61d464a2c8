/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The packets of which the decompressor holds at least one: the last
 * `repetitions`, or fewer once one is acknowledged. A header is safe if it
 * decodes against each of them.
 *
 * A profile keeps its lsb fields in an array of its own, by the same slots.
 * Fields that seldom change need no copies: each packet has a mask of what it
 * changed, and a change is sent until the packets before it have left.
 */
#ifndef _ROHC_WINDOW_H
#define _ROHC_WINDOW_H

#include <hc/config.h>

#include "../chain/change.h"

#define ROHC_WINDOW_SLOTS	HC_MAX_REPETITIONS

struct rohc_window {
	u32 pending;	/* changes that some reference has not seen */
	u32 msn_span;	/* how many MSNs back the flow's first IR lies, plus 1 */
	u8 count;
	u8 newest;
	u16 msn[ROHC_WINDOW_SLOTS];
	u32 changes[ROHC_WINDOW_SLOTS];
};

/* The slot of the reference that is @age packets older than the newest. */
static inline unsigned int rohc_window_slot(const struct rohc_window *win,
					    unsigned int age)
{
	return (win->newest - age) % ROHC_WINDOW_SLOTS;
}

/* After a recycled CID, that of its last user: the MSN runs on from there. */
static inline u16 rohc_window_msn(const struct rohc_window *win)
{
	return win->msn[win->newest];
}

void rohc_window_recount(struct rohc_window *win);
bool rohc_window_ack(struct rohc_window *win, u16 msn, unsigned int bits);

/* Records a packet that was sent, and returns its slot. */
static inline unsigned int rohc_window_push(struct rohc_window *win, u16 msn,
					    u32 changes, unsigned int depth)
{
	s16 step = msn - rohc_window_msn(win);

	if (win->msn_span <= U16_MAX)
		win->msn_span += win->msn_span ? max_t(int, step, 0) : 1;
	win->count = min_t(unsigned int, win->count + 1, depth);
	win->newest = (win->newest + 1) % ROHC_WINDOW_SLOTS;
	win->msn[win->newest] = msn;
	win->changes[win->newest] = changes & ~ROHC_CHANGE_REFRESH;
	if (win->pending | changes)
		rohc_window_recount(win);
	return win->newest;
}

#endif /* _ROHC_WINDOW_H */
