/* SPDX-License-Identifier: GPL-2.0 */
/* One set of words, tried on a link that loses nothing. */
#ifndef _TRIAL_H
#define _TRIAL_H

#include "bundler.h"
#include "framing.h"

/**
 * struct trial_end - one end of the link
 * @codec: its compressor, and its decompressor for the other direction
 * @under_way: the frames that it has sent and the other end has yet to get
 * @feedback_due: when its feedback goes in a frame of its own, or %TRIAL_NEVER
 * @bytes: what its frames have taken, with feedback and framing
 * @bundler: its bundles, if the link is a tunnel
 */
struct trial_end {
	struct hc_codec *codec;
	struct list_head under_way;
	u64 feedback_due;
	u64 bytes;
	struct bundler bundler;
};

#define TRIAL_NEVER	(~0ULL)

/**
 * struct trial - the link
 * @cfg: the words at both ends; with a remote it is a tunnel, and @framing adds nothing
 * @framing: its carrier
 * @delay: the time each way, in microseconds
 * @ends: the local end, and the far one
 */
struct trial {
	struct hc_config cfg;
	const struct framing *framing;
	u64 delay;
	struct trial_end ends[2];
};

static inline u64 trial_bytes(const struct trial *trial)
{
	return trial->ends[0].bytes + trial->ends[1].bytes;
}

void trial_start(struct trial *trial);
void trial_send(struct trial *trial, bool from_far, struct hc_packet *pkt);
void trial_finish(struct trial *trial);

#endif /* _TRIAL_H */
