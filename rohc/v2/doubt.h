/* SPDX-License-Identifier: GPL-2.0 */
/* A compressed header that its CRC alone cannot vouch for. */
#ifndef _ROHC_V2_DOUBT_H
#define _ROHC_V2_DOUBT_H

#include "decomp.h"

/* Beyond this many packets, the estimates are too coarse to be worth the work. */
#define V2_MOST_MISSED		512

struct v2_doubt {
	struct rohc_decomp *decomp;
	struct v2_decomp *ctx;
	struct rohc_frame *frame;
	struct v2_decoded *out;
	struct v2_ref plain;	/* the reading from the newest reference */
	s32 ahead;		/* of that reference */
	u32 cycle;		/* of the MSN's bits; 0 if they cannot have wrapped */
	s32 elapsed;		/* packets, by the clock */
	bool checked;		/* the packet has a checksum that ought to hold */
	bool wrapped;		/* the clock says so */

	/* of the search in repair.c */
	unsigned int tried;
	bool overflow;
	struct v2_ref winner;	/* the reference of the last reading that passed */
};

/* True also if there is none to go by. */
static inline bool v2_checksum_agrees(const struct v2_doubt *s)
{
	return !s->checked || rohc_frame_checksum_ok(s->decomp, s->frame, &s->ctx->layout);
}

static inline bool v2_sn_checked(const struct v2_doubt *s)
{
	return s->out->ctl.rtp && s->checked;
}

/* Whether the MSN shapes the packet. */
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
enum rohc_drop v2_repair(struct v2_doubt *s, bool plain_ok, bool barred);

#endif /* _ROHC_V2_DOUBT_H */
