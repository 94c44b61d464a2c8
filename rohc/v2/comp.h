/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHCv2 compressor. */
#ifndef _ROHC_V2_COMP_H
#define _ROHC_V2_COMP_H

#include "../core/comp.h"
#include "../field/rtp_ts.h"
#include "encodings.h"
#include "formats.h"
#include "v2.h"

/* What only co_common carries, of the headers that need no dynamic chain. */
#define V2_CHANGES_COMMON_ONLY	(~(V2_CHANGES_OFTEN | ROHC_CHANGE_IR | \
				   ROHC_CHANGE_DYNAMIC))

struct v2_comp {
	struct rohc_comp_ctx base;
	struct v2_control ctl;
	u32 top_sn;		/* the highest so far */
	u16 unsteady;		/* packets until the flow is steady */
	u8 held;		/* packets for which no reference leaves the window */
	u8 coverage_run;	/* packets that a cheaper behaviour would have served */
	u8 coverage_seen;
	u8 ip_id_rival;
	u8 ip_id_lead;		/* the octets that it would have saved */
	bool stride_known;
	struct rohc_stride_vote stride_vote;
	struct v2_ref refs[ROHC_WINDOW_SLOTS];
	u8 header[];		/* the last packet's, but for the fields of refs */
};

/* What is known of the packet in hand. */
struct v2_job {
	const struct rohc_packet *pkt;
	const u8 *ip;
	const u8 *th;
	struct v2_ref ref;
	u32 changes;		/* new in this packet */
	u32 pending;		/* those, and the window's pending ones */
	u32 need;		/* the fields that the header must carry */
	u32 value[F_SHORT_COUNT];
	struct rohc_span span[F_SPANS];	/* hi is the number of bits needed */
};

static inline struct v2_comp *v2_comp(struct rohc_comp_ctx *base)
{
	return container_of(base, struct v2_comp, base);
}

static inline const struct v2_ref *v2_comp_ref(const struct v2_comp *ctx,
					       unsigned int age)
{
	return &ctx->refs[rohc_window_slot(&ctx->base.window, age)];
}

/* A random IP-ID takes three octets with its base header, so @len may beat it. */
static inline bool v2_ip_id_in_question(const struct v2_comp *ctx, unsigned int len)
{
	return len > 3 || ctx->ip_id_lead ||
	       ctx->ctl.chain.ip_id_behavior == ROHC_IP_ID_RANDOM;
}

/* comp_co.c */
int v2_put_co(struct hc_writer *w, struct v2_comp *ctx, struct v2_job *job);
unsigned int v2_co_len(const struct v2_comp *ctx, const struct v2_job *job,
		       bool sequential, unsigned int ip_id_bits);

/* comp_ip_id.c */
u32 v2_watch_ip_id(struct v2_comp *ctx, const struct v2_job *job,
		   unsigned int repetitions);
unsigned int v2_ip_id_bits(const struct v2_comp *ctx, const struct v2_job *job,
			   u8 behavior);
void v2_review_ip_id(struct v2_comp *ctx, const struct v2_job *job);

/* comp_ts.c */
u32 v2_watch_ts(const struct rohc_comp *comp, struct v2_comp *ctx,
		const struct v2_job *job);
unsigned int v2_scaled_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_job *job);
unsigned int v2_unscaled_ts_bits(const struct v2_comp *ctx,
				 const struct v2_job *job);

#endif /* _ROHC_V2_COMP_H */
