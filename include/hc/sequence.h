/* SPDX-License-Identifier: GPL-2.0 */
/* What a tunnel's receiver knows about the bundle numbers of one class. */
#ifndef _HC_SEQUENCE_H
#define _HC_SEQUENCE_H

#include <hc/bundle.h>

/* How many numbers ahead of and behind the expected one belong to the sequence. */
#define HC_SEQUENCE_WINDOW	512

/**
 * enum hc_arrival - how a bundle relates to those before it
 * @HC_ARRIVAL_NEWEST: no later one has come. It waits for its turn.
 * @HC_ARRIVAL_OVERTAKEN: later ones have come, and wait for it. It waits for its turn too.
 * @HC_ARRIVAL_LATE: later ones have been unpacked. It is unpacked at once.
 * @HC_ARRIVAL_DUPLICATE: it has come before, and is dropped
 * @HC_ARRIVAL_STRAY: it has no place in a sequence that is in use, and is dropped
 */
enum hc_arrival {
	HC_ARRIVAL_NEWEST,
	HC_ARRIVAL_OVERTAKEN,
	HC_ARRIVAL_LATE,
	HC_ARRIVAL_DUPLICATE,
	HC_ARRIVAL_STRAY,
};

/**
 * struct hc_sequence - the state of a class; it starts zeroed
 * @last_arrival: when a bundle was last accepted, in microseconds
 * @lateness: how long a missing bundle has lately taken to come, in microseconds
 * @missing: how many bundles have been given up; it jumps when the sender starts anew
 * @next: the number whose turn it is
 * @top: the number after the highest that has come
 * @started: a bundle has come
 * @reorders: a bundle has been overtaken
 * @slot: for the numbers below @top. If bit 0 is set, a digest of the bundle; otherwise
 *	the low bits of the time at which it was found to be missing.
 */
struct hc_sequence {
	u64 last_arrival;
	u32 lateness;
	u32 missing;
	u16 next;
	u16 top;
	bool started;
	bool reorders;
	u32 slot[HC_SEQUENCE_WINDOW];
};

/* How many bundles must come before this one has its turn. */
static inline unsigned int hc_sequence_ahead(const struct hc_sequence *seq, u16 number)
{
	return (u16)(number - seq->next) % HC_BUNDLE_NUMBERS;
}

enum hc_arrival hc_sequence_arrive(struct hc_sequence *seq, u16 number, const u8 *bundle,
				   unsigned int len, u64 now);
u32 hc_sequence_wait(const struct hc_sequence *seq, u16 number, u64 now);
unsigned int hc_sequence_take(struct hc_sequence *seq, u16 number);

#endif /* _HC_SEQUENCE_H */
