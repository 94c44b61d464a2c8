/* SPDX-License-Identifier: GPL-2.0 */
/* Guesses where an RTP timestamp has got to while frames were lost. */
#ifndef _ROHC_TS_GUESS_H
#define _ROHC_TS_GUESS_H

#include <hc/base.h>

/* The number of variants that rohc_ts_guess() has. */
#define ROHC_TS_GUESSES	6

/**
 * struct rohc_ts_clock - a timestamp, and when it arrived
 * @ts: the timestamp
 * @time: the low bits of the time, in microseconds
 */
struct rohc_ts_clock {
	u32 ts;
	u32 time;
};

/**
 * struct rohc_ts_header - how a compressed header carries the timestamp
 * @stride: the context's ts_stride, or 0
 * @bits: how many bits the header has; with none, the timestamp follows the MSN
 * @scaled: they are bits of the timestamp divided by @stride
 * @timer: timer-based compression is in use
 */
struct rohc_ts_header {
	u32 stride;
	u8 bits;
	bool scaled;
	bool timer;
};

/* Keeps a flow's @first timestamp, and renews it well before the 32 bits of time wrap. */
static inline void rohc_ts_clock_note(struct rohc_ts_clock *clock, u32 ts, u32 now, bool first)
{
	if (first || now - clock->time > BIT(30))
		*clock = (struct rohc_ts_clock){ ts, now };
}

u32 rohc_ts_guess(const struct rohc_ts_clock *first, struct rohc_ts_clock last, u32 now,
		  const struct rohc_ts_header *header, u32 missed, unsigned int variant);

#endif /* _ROHC_TS_GUESS_H */
