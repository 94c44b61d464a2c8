// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the stride by which a compressor scales the RTP timestamp.
 *
 * The flow's first step is its first stride. Two kinds of evidence replace it:
 *
 *   - The same other step comes several times in a row, as when a call changes
 *     its packet time. That step becomes the stride.
 *   - Uneven steps have another common divisor, as in video with B-frames, whose
 *     timestamps go back and forth by whole frames. That divisor becomes the
 *     stride.
 *
 * A single jump after silence is neither. The packets of one video frame share a
 * timestamp, and are no evidence at all.
 */
#include "rtp_ts.h"

/*
 * This many equal steps replace the stride. If they are a multiple of it, the
 * old stride still scales them, so more are required.
 */
#define TS_REPEATS_MISFIT	3
#define TS_REPEATS_MULTIPLE	8
/*
 * The divisor of uneven steps replaces the stride after this many that are no
 * multiple of the stride, or after TS_STEPS that all are. The count then starts
 * again.
 */
#define TS_MISFITS		4
#define TS_STEPS		32
/* A divisor that leaves a step larger than this saves too few bits to be a stride. */
#define TS_MAX_SCALED_STEP	64
/* ROHCv1 can send no greater stride. */
#define TS_MAX_STRIDE		(BIT(29) - 1)

static bool ts_step_repeats(struct rohc_ts_history *history, u32 step, bool misfit)
{
	history->repeats = step == history->step ? history->repeats + 1 : 1;
	history->step = step;
	return history->repeats >= (misfit ? TS_REPEATS_MISFIT : TS_REPEATS_MULTIPLE);
}

/* Returns false if the step shares no useful divisor with those before, and starts anew. */
static bool ts_add_to_divisor(struct rohc_ts_history *history, u32 step, bool misfit)
{
	u32 divisor = gcd(history->divisor, step);
	bool shared = max(step, history->divisor) / divisor <= TS_MAX_SCALED_STEP;

	if (!shared) {
		divisor = step;
		history->steps = 0;
		history->misfits = 0;
	}
	history->divisor = divisor;
	history->steps++;
	history->misfits += misfit;
	return shared;
}

/* Returns the stride once the evidence is complete, and 0 while it is not. */
static u32 ts_weigh_step(struct rohc_ts_history *history, u32 stride, u32 step, bool early)
{
	bool misfit;

	if (!history->known || (step == stride && !history->misfits))
		return step;

	misfit = step % stride;
	if (ts_step_repeats(history, step, misfit))
		return step;
	/* So early, the stride rests on a step or two, which count as evidence too. */
	if (early && misfit && !history->steps)
		history->divisor = stride;
	if (ts_add_to_divisor(history, step, misfit) &&
	    history->misfits >= (early ? 1 : TS_MISFITS))
		return history->divisor;
	if (history->steps == TS_STEPS)
		return history->misfits ? stride : history->divisor;
	return 0;
}

/**
 * rohc_ts_follow() - take a packet's timestamp into account
 * @history: the flow's evidence
 * @stride: the stride, which is updated; 0 if there is none yet
 * @sn_step: how far the sequence number has moved since the last packet
 * @last: the timestamp of that packet
 * @ts: the timestamp of this one
 * @packets: how many packets the flow has sent before this one
 *
 * Return: what the decompressor must be told.
 */
enum rohc_ts_change rohc_ts_follow(struct rohc_ts_history *history, u32 *stride,
				   s32 sn_step, u32 last, u32 ts, u64 packets)
{
	bool back = (s32)(ts - last) < 0;
	u32 step = back ? last - ts : ts - last, old = *stride;

	if (sn_step == 1 && step && step <= TS_MAX_STRIDE) {
		u32 chosen = ts_weigh_step(history, old, step, packets < ROHC_TS_EARLY_PACKETS);

		if (chosen) {
			*history = (struct rohc_ts_history){ .known = true };
			*stride = chosen;
		}
	}
	if (*stride != old)
		return ROHC_TS_NEW_STRIDE;
	/* A wrap of the timestamp counts as a new offset (RFC 4815, section 4.4.2). */
	return !old || step % old || back != (ts < last) ? ROHC_TS_NEW_OFFSET : ROHC_TS_SCALES;
}
