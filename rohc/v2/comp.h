/* SPDX-License-Identifier: GPL-2.0 */
/* Defines the state of the ROHCv2 compressor. */
#ifndef _ROHC_V2_COMP_H
#define _ROHC_V2_COMP_H

#include "../core/comp.h"
#include "encodings.h"
#include "formats.h"
#include "v2.h"

/* These changes need co_common, but no dynamic chain. */
#define V2_CHANGES_COMMON_ONLY	(~(V2_CHANGES_OFTEN | ROHC_CHANGE_IR | \
				   ROHC_CHANGE_DYNAMIC))

/**
 * struct v2_comp - the compressor's context of a ROHCv2 flow
 * @base: the part that all profiles have
 * @ctl: the control fields
 * @top_sn: the MSN of the newest packet that was not out of order
 * @keep_refs: the number of packets for which no reference leaves the window,
 *	after a packet that was out of order
 * @coverage: what UDP-Lite's coverage has lately been
 * @ip_id_vote: the evidence for another IP-ID behavior
 * @ts_history: the evidence for another ts_stride
 * @refs: the references, by their slot in the window
 * @header: the headers of the last packet; the fields that &struct v2_ref holds
 *	and those that every packet carries may be older
 */
struct v2_comp {
	struct rohc_comp_ctx base;
	struct v2_control ctl;
	u32 top_sn;
	u8 keep_refs;
	struct rohc_coverage_history coverage;
	struct rohc_ip_id_vote ip_id_vote;
	struct rohc_ts_history ts_history;
	struct v2_ref refs[ROHC_WINDOW_SLOTS];
	u8 header[];
};

/**
 * struct v2_packet - the packet that is being compressed
 * @pkt: the packet as the framework has parsed it
 * @ip: its innermost IP header
 * @th: its transport header
 * @whole_ip_id: co_common cannot send the IP-ID as an offset
 * @ref: the reference that it will become
 * @changes: what differs from the last packet
 * @pending: those changes, and the earlier ones that must still be repeated
 * @need: a bit for each field that the base header must carry
 * @value: the value of each field of the base header
 * @span: for each LSB-encoded field, the number of bits that it needs, in hi
 */
struct v2_packet {
	const struct rohc_packet *pkt;
	const u8 *ip;
	const u8 *th;
	bool whole_ip_id;
	struct v2_ref ref;
	u32 changes;
	u32 pending;
	u32 need;
	u32 value[F_SHORT_COUNT];
	struct rohc_span span[F_SPANS];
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

/* Returns up to which step between packets an offset costs less than the full IP-ID. */
static inline u16 v2_ip_id_max_step(const struct v2_control *ctl)
{
	return ctl->rtp ? 8 : 4;
}

/* comp.c */
int v2_compress_any(struct rohc_comp *comp, struct v2_comp *ctx,
		    const struct rohc_packet *pkt, struct hc_writer *w);

/* comp_co.c */
int v2_put_co(struct hc_writer *w, struct v2_comp *ctx, struct v2_packet *cur);

/* comp_ts.c */
u32 v2_ts_changes(const struct rohc_comp *comp, struct v2_comp *ctx,
		  const struct v2_packet *cur);
unsigned int v2_scaled_ts_bits(const struct rohc_comp *comp,
			       const struct v2_comp *ctx, const struct v2_packet *cur);
unsigned int v2_unscaled_ts_bits(const struct v2_comp *ctx,
				 const struct v2_packet *cur);

#endif /* _ROHC_V2_COMP_H */
