// SPDX-License-Identifier: GPL-2.0
/* Guesses where an RTP timestamp has got to while frames were lost. */
#include "lsb.h"
#include "ts_guess.h"

/**
 * rohc_ts_guess() - a reference to decode a timestamp against after an outage
 * @first: an early timestamp of the flow, from which its rate is measured
 * @last: the last timestamp that arrived
 * @now: the time, in microseconds
 * @header: what the header in hand has of its timestamp
 * @missed: the number of packets in between
 * @variant: 0 takes a stride for each packet, as in continuous speech. The others go
 *	by the clock, as silence and video need, with 0, -1, 1, -2 or 2 wraps of the bits.
 *
 * Return: the timestamp of the reference.
 */
u32 rohc_ts_guess(const struct rohc_ts_clock *first, struct rohc_ts_clock last, u32 now,
		  const struct rohc_ts_header *header, u32 missed, unsigned int variant)
{
	u32 stride = header->stride ?: 1, strides = (last.ts - first->ts) / stride;
	u32 us_per_stride = strides ? (last.time - first->time) / strides : 0;
	u32 cycle = BIT(min_t(int, header->bits, 24));

	/* A timer moves the reference on by itself. */
	if (header->timer && header->scaled && header->bits)
		return last.ts;
	if (!variant)
		return last.ts + missed * header->stride;

	strides = us_per_stride ? (now - last.time + us_per_stride / 2) / us_per_stride : missed;
	if (header->bits && !header->scaled)
		return last.ts + strides * stride + rohc_around(variant - 1) * cycle - cycle / 4;
	/* The interval reaches a quarter back, and without bits the MSN adds one stride. */
	strides += rohc_around(variant - 1) * cycle - max(cycle / 4, 1U);
	return last.ts + strides * stride;
}
