/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compressor's sliding window of references (RFC 3095, section 4.5.2).
 *
 * A reference is a packet that the decompressor may have been the last to
 * restore. By the optimistic approach (RFC 5225, section 5.1.1), it has
 * received at least one of the last "repetitions" packets, so those form the
 * window. An ACK removes the references before the packet that it names. A
 * header is safe to send if it decodes correctly against every reference.
 *
 * The window is a ring of slots, and holds only what all profiles need. A
 * profile keeps its LSB-encoded fields in an array of its own, indexed by the
 * same slots.
 *
 * Fields that seldom change need no copies. Each slot has a mask of what its
 * packet changed, and the change stays pending, and is sent again, until all
 * older references have left the window. With 3 repetitions and a new TTL in
 * packet 5:
 *
 *   after packet   window   pending
 *   5              3 4 5    TTL
 *   6              4 5 6    TTL
 *   7              5 6 7    nothing
 *
 * A link that bundles frames loses whole bundles. There the window reaches back to the
 * flow's last packet in each of its last "repetitions" bundles. Where that would take too
 * many references, the flow's first packet in a bundle is an IR, which needs none.
 */
#ifndef _ROHC_WINDOW_H
#define _ROHC_WINDOW_H

#include <hc/config.h>

#include "../chain/change.h"

#define ROHC_WINDOW_SLOTS	HC_MAX_REPETITIONS

/**
 * struct rohc_window - the references that the decompressor may hold
 * @pending: the changes (&enum rohc_change) that some reference lacks
 * @msn_span: how many MSNs the flow has covered since it last started with IRs.
 *	Feedback for an MSN further back is not for this flow.
 * @bundle: the &hc_bundle_place.serial of the latest packet
 * @joined: bit n is set if the packet of age n shared a bundle with the one before it
 * @depth: how many references to keep after the packet in hand
 * @reach: how many there would be without ACKs; 0 before the flow's first bundle
 * @count: the number of references
 * @newest: the slot of the latest reference
 * @msn: the MSN of the packet in each slot
 * @changes: what the packet in each slot changed
 */
struct rohc_window {
	u32 pending;
	u32 msn_span;
	u32 bundle;
	u16 joined;
	u8 depth;
	u8 reach;
	u8 count;
	u8 newest;
	u16 msn[ROHC_WINDOW_SLOTS];
	u32 changes[ROHC_WINDOW_SLOTS];
};

/* Returns the slot of the reference that is @age packets older than the newest. */
static inline unsigned int rohc_window_slot(const struct rohc_window *win,
					    unsigned int age)
{
	return (win->newest - age) % ROHC_WINDOW_SLOTS;
}

/*
 * Returns the MSN of the last packet. Before a flow's first packet, it is the
 * value from which the flow's MSNs continue.
 */
static inline u16 rohc_window_msn(const struct rohc_window *win)
{
	return win->msn[win->newest];
}

void rohc_window_recount(struct rohc_window *win);
bool rohc_window_ack(struct rohc_window *win, u16 msn, unsigned int bits);
u32 rohc_window_plan_bundle(struct rohc_window *win, u32 bundle, unsigned int repetitions);

/* Sets the depth for the packet in hand, and returns the changes that it must carry. */
static inline u32 rohc_window_plan(struct rohc_window *win, u32 bundle, unsigned int repetitions)
{
	win->depth = repetitions;
	return unlikely(bundle) ? rohc_window_plan_bundle(win, bundle, repetitions) : 0;
}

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
