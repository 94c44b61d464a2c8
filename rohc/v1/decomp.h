/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHCv1 decompressor. */
#ifndef _ROHC_V1_DECOMP_H
#define _ROHC_V1_DECOMP_H

#include "../core/decomp.h"
#include "formats.h"
#include "list.h"

/* The drift of the IP-ID's offset is kept in 1/256. */
#define V1_DRIFT_SHIFT	8
#define V1_MAX_TRIALS	3
/* In place of the mode that a header announces. */
#define V1_NO_MODE	0xff

/* D_TRANS, section 5.6.1 */
enum v1_transition {
	V1_DONE,
	V1_INITIATED,
	V1_PENDING,
	V1_OFFERED,	/* from U-mode to O-mode, which nothing confirms */
};

/* All that shapes a header, beside the last one's bytes. */
struct v1_state {
	struct v1_control ctl;
	struct v1_layout layout;
};

struct v1_decomp {
	struct rohc_decomp_ctx base;
	struct v1_ref ref;
	struct v1_ref before;	/* "ref -1" of section 5.3.2.2.5 */
	struct v1_ref trial[V1_MAX_TRIALS];	/* where a repair might have the flow */
	u32 last_sn;		/* delivered; in R-mode, ahead of the reference */
	u32 id_drift;		/* of the offset in a packet, smoothed */
	u8 trials;		/* how many of those are left */
	u8 agreed;		/* headers that they have passed */
	u8 mode;		/* D_MODE */
	u8 target;		/* of the transition */
	u8 transition;
	u8 asked;		/* feedback sent in this step of it */
	u8 declined;		/* a mode that the compressor will not take */
	u8 jitter;		/* the most that was seen, in strides */
	bool mode_unsure;	/* in R-mode: an IR has come from who knows whom */
	bool has_dynamic;
	bool has_aside;
	bool roomy;		/* it has lists, and room for any header */
	struct v1_state state;
	u32 counter_offset[V1_LEVELS][V1_COUNTERS];	/* from the SN */
	u8 aside[V1_SMALL_HEADER];	/* the last header, if a UO-1-ID edited it */
	u8 header[] __aligned(8);
};

struct v1_decomp_room {
	u8 header[ROHC_MAX_HEADER];
	struct v1_decomp_list lists[V1_LISTS];
};

struct v1_ip_edit {
	bool present;
	u8 flags;
	u8 tos;
	u8 ttl;
	u8 protocol;
	u8 counter_bits[V1_COUNTERS];
	u32 counter[V1_COUNTERS];
};

/* What a dynamic chain or extension 3 has sent; it lives in &rohc_decomp.scratch. */
struct v1_edits {
	struct v1_state state;		/* the result */
	u8 lists;			/* those that came, as a mask */
	bool has_rtp;
	u8 rtp_flags;
	u8 pt;
	u32 ts_stride;
	u32 time_stride;
	struct v1_ip_edit ip[V1_LEVELS];
	struct v1_list list[V1_LISTS];
};

/* A compressed header, beside the bytes in &rohc_decomp.header. */
struct v1_decoded {
	const struct v1_state *state;
	const u8 *last;		/* the header that it builds on */
	u32 value[F_SPLIT];
	u8 bits[F_SPLIT];
	u8 traits;
	u8 crc;
	u8 crc_bits;
	u8 set;
	u8 mode;		/* that it announces */
	u8 cce;
	u8 sent_whole[V1_LEVELS];	/* the counters that came in a list */
	u8 sent_low[V1_LEVELS];		/* and those that came as low bits */
	bool marker;
	bool unscaled;
	bool extended;
	bool edited;		/* by extension 3 */

	/* set by v1_rebuild() */
	bool crc_ok;
	struct v1_ref ref;
};

static inline struct v1_decomp *v1_decomp(struct rohc_decomp_ctx *base)
{
	return container_of(base, struct v1_decomp, base);
}

static inline struct v1_edits *v1_edits(struct rohc_decomp *decomp)
{
	BUILD_BUG_ON(sizeof(struct v1_edits) > sizeof(decomp->scratch));
	return (struct v1_edits *)decomp->scratch;
}

static inline unsigned int v1_decomp_size(bool roomy)
{
	return sizeof(struct v1_decomp) +
	       (roomy ? sizeof(struct v1_decomp_room) : V1_SMALL_HEADER);
}

/* NULL if there is no @ctx, or if it has no lists. */
static inline struct v1_decomp_list *v1_held(struct v1_decomp *ctx, unsigned int list)
{
	if (!ctx || !ctx->roomy)
		return NULL;
	return &((struct v1_decomp_room *)ctx->header)->lists[list];
}

static inline struct v1_list_source v1_source(struct v1_decomp *ctx,
					      const struct rohc_frame *frame,
					      unsigned int list)
{
	return (struct v1_list_source){ frame, v1_held(ctx, list), list == V1_CSRC_LIST };
}

static inline void v1_add_bits(struct v1_decoded *out, enum v1_field field,
			       u32 value, unsigned int bits)
{
	out->value[field] = out->value[field] << bits | value;
	out->bits[field] += bits;
}

/* Fills in the lengths and checksums of a packet of @len bytes. */
static __always_inline void v1_infer(u8 *header, const struct v1_layout *layout,
				     u8 traits, unsigned int len)
{
	unsigned int level;

	rohc_ip_infer(header, len);
	for (level = 1; unlikely(level < layout->levels); level++)
		rohc_ip_infer(header + layout->at[level], len - layout->at[level]);
	if ((traits & (V1_UDP | V1_LITE)) == V1_UDP)
		put_unaligned_be16(len - layout->transport,
				   header + layout->transport + UDP_LENGTH);
}

/* decomp.c */
void v1_rebuild(struct rohc_decomp *decomp, const struct v1_decomp *ctx,
		const struct rohc_frame *frame, const struct v1_ref *ref,
		struct v1_decoded *out);

/* decomp_ir.c */
enum rohc_drop v1_get_ip_dynamic(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				 struct rohc_frame *frame, unsigned int level);
enum rohc_drop v1_decompress_ir_dyn(struct rohc_decomp *decomp,
				    struct v1_decomp *ctx, struct rohc_frame *frame);

/* decomp_ext3.c */
void v1_get_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		 struct rohc_frame *frame, struct v1_decoded *out);
enum rohc_drop v1_apply_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			     const struct rohc_frame *frame, struct v1_decoded *out);
struct v1_decomp *v1_commit_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				 const struct rohc_frame *frame,
				 const struct v1_decoded *out);

/* context.c */
struct v1_decomp *v1_make_room(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			       const struct v1_layout *layout, u8 traits);
void v1_keep_lists(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		   const struct rohc_frame *frame, u32 sn, bool updates);
void v1_keep_counters(const struct rohc_decomp *decomp, struct v1_decomp *ctx,
		      const struct v1_layout *layout, u32 sn);
bool v1_expects_checksum(const struct rohc_decomp *decomp, const struct v1_decomp *ctx,
			 const struct v1_layout *layout);
bool v1_checksum_ok(const struct rohc_decomp *decomp, const struct rohc_frame *frame,
		    const struct v1_layout *layout);

/* repair.c */
enum rohc_drop v1_confirm(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			  struct rohc_frame *frame, struct v1_decoded *out);

/* decomp_feedback.c */
void v1_take_mode(struct v1_decomp *ctx, u8 mode);
void v1_answer(struct rohc_decomp *decomp, struct v1_decomp *ctx,
	       const struct rohc_frame *frame, unsigned int sn_bits);

#endif /* _ROHC_V1_DECOMP_H */
