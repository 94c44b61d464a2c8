/* SPDX-License-Identifier: GPL-2.0 */
/* Defines the state for deciding on a header for which the CRC alone is too weak. */
#ifndef _ROHC_V2_DOUBT_H
#define _ROHC_V2_DOUBT_H

#include "decomp.h"

/* Beyond this many packets, the estimates are too coarse to be worth the work. */
#define V2_MOST_MISSED		512

/**
 * struct v2_doubt - a header that needs more confirmation than its CRC
 * @decomp: the decompressor
 * @ctx: the context
 * @frame: the frame
 * @out: the header, as last resolved
 * @plain: its fields when resolved against the newest reference
 * @ahead: how far that MSN is ahead of the newest reference
 * @cycle: the number of values of the received MSN bits, or 0 if there are too
 *	many to have wrapped
 * @elapsed: how many packets the flow would have sent since the last one
 * @checked: the packet has a transport checksum that should be valid
 * @wrapped: so much time has passed that the MSN bits may have wrapped
 * @tried: the number of references that the search has tried
 * @overflow: the search found more candidates than a trial can hold
 * @winner: the reference of the last candidate that passed
 */
struct v2_doubt {
	struct rohc_decomp *decomp;
	struct v2_decomp *ctx;
	struct rohc_frame *frame;
	struct v2_decoded *out;
	struct v2_ref plain;
	s32 ahead;
	u32 cycle;
	s32 elapsed;
	bool checked;
	bool wrapped;

	unsigned int tried;
	bool overflow;
	struct v2_ref winner;
};

/* Returns whether the transport checksum is valid, or there is none to check. */
static inline bool v2_checksum_ok(const struct v2_doubt *s)
{
	return !s->checked || rohc_frame_checksum_ok(s->decomp, s->frame, &s->ctx->layout);
}

static inline bool v2_sn_checked(const struct v2_doubt *s)
{
	return s->out->ctl.rtp && s->checked;
}

/* Returns whether any field of the packet depends on the MSN. */
static inline bool v2_sn_matters(const struct v2_doubt *s)
{
	return !v2_msn_generated(&s->out->ctl) || v2_sequential(&s->out->ctl);
}

/* Whether the compressor must have allowed for a reference this far back. */
static inline bool v2_in_window(const struct v2_doubt *s, s32 ahead)
{
	return ahead > 0 && ahead <= s->decomp->cfg->repetitions;
}

static inline bool v2_same_packet(const struct v2_doubt *s, const struct v2_ref *a,
				  const struct v2_ref *b)
{
	return a->ip_id == b->ip_id && a->ts == b->ts &&
	       (a->sn == b->sn || v2_msn_generated(&s->out->ctl));
}

/* doubt.c */
bool v2_try(const struct v2_doubt *s, const struct v2_ref *ref);
struct v2_ref v2_extrapolate(const struct v2_doubt *s, s32 packets);

/* late.c */
enum rohc_drop v2_confirm_late(struct v2_doubt *s, bool plain_ok);
bool v2_may_be_late(const struct v2_doubt *s);
enum rohc_drop v2_confirm_very_late(struct v2_doubt *s, bool plain_ok);
bool v2_may_be_very_late(const struct v2_doubt *s, bool plain_ok);

/* repair.c */
bool v2_checksum_finds_wrap(struct v2_doubt *s);
enum rohc_drop v2_repair(struct v2_doubt *s, bool plain_ok, bool needs_crc7);

#endif /* _ROHC_V2_DOUBT_H */
