/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHCv1 compressor. */
#ifndef _ROHC_V1_COMP_H
#define _ROHC_V1_COMP_H

#include "../core/comp.h"
#include "../field/rtp_ts.h"
#include "formats.h"
#include "list.h"

/* These come once for each level; V1_AT() moves them there. */
enum v1_level_change {
	V1_CHANGE_TOS		= ROHC_PROFILE_CHANGE(0),
	V1_CHANGE_TTL		= ROHC_PROFILE_CHANGE(1),
	V1_CHANGE_DF		= ROHC_PROFILE_CHANGE(2),
	V1_CHANGE_ID_FLAGS	= ROHC_PROFILE_CHANGE(3),
	V1_CHANGE_LIST		= ROHC_PROFILE_CHANGE(4),
	V1_CHANGE_COUNTER	= ROHC_PROFILE_CHANGE(5),	/* it left the SN */
};

#define V1_LEVEL_BITS		6
#define V1_LEVEL_CHANGES	(ROHC_PROFILE_CHANGE(V1_LEVEL_BITS) - V1_CHANGE_TOS)
#define V1_AT(level, changes)	((changes) << V1_LEVEL_BITS * (level))

#define V1_CHANGE_RTP_X		ROHC_PROFILE_CHANGE(12)
#define V1_CHANGE_PT		ROHC_PROFILE_CHANGE(13)	/* or the padding bit */
#define V1_CHANGE_CSRC		ROHC_PROFILE_CHANGE(14)
#define V1_CHANGE_TS_STRIDE	ROHC_PROFILE_CHANGE(15)
#define V1_CHANGE_TIME_STRIDE	ROHC_PROFILE_CHANGE(16)
#define V1_CHANGE_MODE		ROHC_PROFILE_CHANGE(17)	/* pending is C_TRANS = P */
#define V1_CHANGE_TS_OFFSET	ROHC_PROFILE_CHANGE(18)
#define V1_CHANGE_COVERAGE	ROHC_PROFILE_CHANGE(19)
#define V1_CHANGE_COUNTER_HIGH	ROHC_PROFILE_CHANGE(20)	/* above its low 7 bits */
#define V1_CHANGE_STUMBLE	ROHC_CHANGE_SEQ_JUMP	/* of the SN, in R-mode */

#define V1_CHANGES_RTP_FLAGS						\
	(V1_CHANGE_RTP_X | V1_CHANGE_PT | V1_CHANGE_CSRC | V1_CHANGE_MODE | \
	 V1_CHANGE_TS_STRIDE | V1_CHANGE_TIME_STRIDE)
/* What only UOR-2 with extension 3 can tell. */
#define V1_CHANGES_EXT3 \
	(V1_CHANGES_RTP_FLAGS | V1_LEVEL_CHANGES | V1_AT(1, V1_LEVEL_CHANGES))

/*
 * In R-mode a reference is good until a later one is acknowledged, which may
 * take longer than the window is deep. This sums up those that have left it.
 */
struct v1_spill {
	bool used;
	u32 changes;		/* that some of them have not seen */
	u32 first_sn;
	u32 settled_sn;		/* from here on, the SN rose and nothing changed */
	u32 steady_sn;		/* and the TS and the IP-IDs followed it */
};

struct v1_comp {
	struct rohc_comp_ctx base;
	struct v1_control ctl;
	struct v1_ref last;
	u32 owed;		/* changes for the next packet */
	u32 top_sn;
	u8 repeats;		/* not 0 if an SN was lately sent again */
	u8 mode;		/* C_MODE */
	bool inherited;		/* from the channel, and not confirmed yet */
	bool roomy;		/* it has lists, and room for any header */
	bool sends_time_stride;
	u8 since_update;	/* packets without a CRC */
	u8 loss;		/* the far end's LOSS and JITTER options */
	u8 jitter;
	u8 unchecked;		/* packets in a row with a UDP checksum of 0 */
	u8 coverage_run;	/* packets in a row that agree on the coverage */
	u16 last_coverage;	/* 1 if it was the length */
	struct rohc_ip_id_vote id_vote[V1_LEVELS];
	struct rohc_stride_vote stride_vote;
	struct v1_ref anchor;	/* where the measuring of TIME_STRIDE began */
	struct v1_spill spill;
	struct v1_layout layout;
	struct v1_ref refs[ROHC_WINDOW_SLOTS];	/* with offsets for IP-IDs */
	u8 header[] __aligned(8);		/* of the last packet that mattered */
};

struct v1_comp_room {
	u8 header[ROHC_MAX_HEADER];
	struct v1_comp_list lists[V1_LISTS];
};

/* The bits that a header must have, so that it decodes against any reference. */
struct v1_need {
	u8 sn;
	u8 ts;			/* if any are sent */
	u8 id;			/* of the level that base headers name */
	u8 id2;			/* of the one around it */
	bool ts_follows;	/* no bits will do as well */
	bool ts_scaled;
	bool jumps;		/* the SN did, somewhere in the window */
	bool marker;
	bool crc7;
	bool no_crc;		/* it is to be no reference */
};

/* What is known of the packet in hand. */
struct v1_job {
	const struct rohc_packet *pkt;
	const u8 *transport;
	u32 changes;		/* new in this packet */
	u32 pending;		/* those, and the pending ones */
	u8 traits;
	bool bad_checksum;	/* which the far end may count on */
	u8 cce;			/* the type octet of a CCE, or 0 */
	struct v1_ref now;	/* with offsets for IP-IDs */
	struct v1_need need;
	struct v1_layout layout;
};

/* The lengths of the fields that extension 3 adds to a base header. */
struct v1_ext3 {
	u8 sn;
	u8 ts;
	u8 id;
	bool rtp_flags;
};

static inline struct v1_comp *v1_comp(struct rohc_comp_ctx *base)
{
	return container_of(base, struct v1_comp, base);
}

static inline struct v1_comp_list *v1_comp_list(struct v1_comp *ctx,
						unsigned int list)
{
	return &((struct v1_comp_room *)ctx->header)->lists[list];
}

static inline struct v1_list_place v1_job_list(const struct v1_job *job,
					       unsigned int list)
{
	return (struct v1_list_place){ job->pkt->data, &job->layout, list };
}

/* librohc reads no list but one of IPv6's headers in a dynamic chain. */
static inline bool v1_narrow(const struct rohc_comp *comp)
{
	return rohc_peer_is_librohc(comp, BIT(HC_PROFILE_V1_UDP) | BIT(HC_PROFILE_V1_ESP) |
					 BIT(HC_PROFILE_V1_IP));
}

static inline u32 v1_pending(const struct v1_comp *ctx)
{
	return ctx->owed | ctx->base.window.pending | ctx->spill.changes;
}

static inline const struct v1_ref *v1_oldest(const struct v1_comp *ctx, unsigned int skip)
{
	const struct rohc_window *win = &ctx->base.window;

	return &ctx->refs[rohc_window_slot(win, win->count - 1 - skip)];
}

/* Whether a spilled reference may have any TS and IP-IDs. */
static inline bool v1_spill_restless(const struct v1_comp *ctx)
{
	return unlikely(ctx->spill.steady_sn != ctx->spill.first_sn);
}

/* Only an acknowledgment retires a reference in R-mode, and between modes. */
static inline bool v1_secure(const struct v1_comp *ctx, u32 pending)
{
	return ctx->mode == ROHC_MODE_RELIABLE || pending & V1_CHANGE_MODE;
}

/* watch.c */
void v1_watch_first(struct v1_comp *ctx, struct v1_job *job);
u32 v1_watch(struct rohc_comp *comp, struct v1_comp *ctx, struct v1_job *job);
u32 v1_watch_udp(struct v1_comp *ctx, struct v1_job *job, bool whole);

/* comp_ir.c, comp_co.c, comp_ext3.c */
int v1_put_ir(struct hc_writer *w, struct v1_comp *ctx, const struct v1_job *job);
int v1_put_co(struct hc_writer *w, struct v1_comp *ctx, const struct v1_job *job);
void v1_put_ext3(struct hc_writer *w, struct v1_comp *ctx,
		 const struct v1_job *job, struct v1_ext3 ext, const u32 *value);

/* comp_feedback.c */
void v1_start_mode(const struct rohc_comp *comp, struct v1_comp *ctx);
void v1_spill_oldest(struct v1_comp *ctx);

#endif /* _ROHC_V1_COMP_H */
