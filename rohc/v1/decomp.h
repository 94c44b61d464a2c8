/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHCv1 decompressor, and the functions that its files share. */
#ifndef _ROHC_V1_DECOMP_H
#define _ROHC_V1_DECOMP_H

#include "../core/recovery.h"
#include "../field/ts_guess.h"
#include "formats.h"
#include "list.h"

/* This stands for the Mode field of a header that has none. */
#define V1_NO_MODE	0xff

/* The values of D_TRANS (section 5.6.1), and one of our own. */
enum v1_transition {
	V1_DONE,
	V1_INITIATED,
	V1_PENDING,
	V1_OFFERED,	/* We went from U-mode to O-mode, and repeat the request. */
};

/**
 * struct v1_state - what is needed to parse a header, beside the last header's
 *	octets
 * @ctl: the control fields
 * @layout: the layout of the uncompressed header
 */
struct v1_state {
	struct v1_control ctl;
	struct v1_layout layout;
};

/**
 * struct v1_decomp - the decompressor's context for one flow
 * @base: the part that the framework manages
 * @ref: the reference. In R-mode, &rohc_decomp_ctx.msn may be ahead of its SN.
 * @ts_clock: an early RTP timestamp, from which its rate is measured
 * @mode: D_MODE (section 5.6.1)
 * @target_mode: the mode that the current transition leads to
 * @transition: D_TRANS, an &enum v1_transition
 * @transition_acks: the ACKs sent in this step of the transition
 * @declined_mode: a mode that the compressor has declined, or 0
 * @jitter: the largest error of the timer seen so far, in strides
 * @mode_unconfirmed: R-mode was kept across an IR, but the compressor may have
 *	restarted in U-mode
 * @has_dynamic: a dynamic chain has been received
 * @has_uo1_header: @uo1_header is valid
 * @has_lists: @header is the start of a &struct v1_decomp_storage
 * @state: the control fields, and the layout of @header
 * @ext_seq_offset: each AH and GRE sequence number minus the SN
 * @uo1_header: the last header, if it came in a UO-1-ID whose extension 3 changed
 *	fields
 * @header: the header that the next one is built from
 */
struct v1_decomp {
	struct rohc_decomp_ctx base;
	struct v1_ref ref;
	struct rohc_ts_clock ts_clock;
	u8 mode;
	u8 target_mode;
	u8 transition;
	u8 transition_acks;
	u8 declined_mode;
	u8 jitter;
	bool mode_unconfirmed;
	bool has_dynamic;
	bool has_uo1_header;
	bool has_lists;
	struct v1_state state;
	u32 ext_seq_offset[V1_IP_LEVELS][V1_EXT_SEQS];
	u8 uo1_header[V1_SMALL_HEADER];
	u8 header[] __aligned(8);
};

/**
 * struct v1_decomp_storage - the end of a decompressor context that has lists
 * @header: room for the longest header
 * @lists: the state of each list
 */
struct v1_decomp_storage {
	u8 header[ROHC_MAX_HEADER];
	struct v1_decomp_list lists[V1_LISTS];
};

/**
 * struct v1_ip_edit - what extension 3 has sent for one IP level
 * @present: the IP header flags were sent
 * @flags: those flags, which say whether the next three fields are valid
 * @tos: the Type of Service or Traffic Class
 * @ttl: the Time to Live or Hop Limit
 * @protocol: the Protocol or Next Header
 * @seq_bits: how many bits of each &enum v1_ext_seq were sent: 0, 7 or 31
 * @seq: the values of those bits
 */
struct v1_ip_edit {
	bool present;
	u8 flags;
	u8 tos;
	u8 ttl;
	u8 protocol;
	u8 seq_bits[V1_EXT_SEQS];
	u32 seq[V1_EXT_SEQS];
};

/**
 * struct v1_edits - what a dynamic chain or extension 3 has sent
 * @state: the context's state with the edits applied
 * @lists: a bit for each entry of @list that was sent
 * @has_rtp: the RTP header flags were sent
 * @rtp_flags: those flags, which say whether the next three fields are valid
 * @pt: the octet of R-P and the payload type
 * @ts_stride: the new TS_STRIDE
 * @time_stride: the new TIME_STRIDE
 * @ip: the fields of each IP level
 * @list: the received lists
 *
 * It lives in &rohc_decomp.scratch, so that the context stays unchanged until the
 * header has been verified.
 */
struct v1_edits {
	struct v1_state state;
	u8 lists;
	bool has_rtp;
	u8 rtp_flags;
	u8 pt;
	u32 ts_stride;
	u32 time_stride;
	struct v1_ip_edit ip[V1_IP_LEVELS];
	struct v1_list list[V1_LISTS];
};

/**
 * struct v1_decoded - a parsed compressed header, beside the octets in
 *	&rohc_decomp.header
 * @state: the context's state, or the edited copy in &struct v1_edits
 * @last: the header that this one is built from
 * @value: the received bits of each LSB-encoded field
 * @bits: how many bits each entry of @value has
 * @features: the profile's &enum v1_feature flags
 * @crc: the received CRC
 * @crc_bits: its width: 0, 3 or 7
 * @ext_set: the &enum v1_extension_set of the base header
 * @mode: the Mode field, or %V1_NO_MODE
 * @cce: the type octet of a CCE, or 0
 * @seqs_in_list: for each IP level, a bit for each &enum v1_ext_seq that came in a
 *	list item
 * @seqs_as_lsb: likewise, for those that came as low bits
 * @marker: the RTP marker bit
 * @unscaled: the TS bits are not scaled
 * @extended: an extension follows the base header
 * @edited: it is extension 3, so &struct v1_edits is valid
 * @ref: the decoded fields
 * @chain: the layout in the form that the recovery engine takes
 */
struct v1_decoded {
	const struct v1_state *state;
	const u8 *last;
	u32 value[F_SPLIT];
	u8 bits[F_SPLIT];
	u8 features;
	u8 crc;
	u8 crc_bits;
	u8 ext_set;
	u8 mode;
	u8 cce;
	u8 seqs_in_list[V1_IP_LEVELS];
	u8 seqs_as_lsb[V1_IP_LEVELS];
	bool marker;
	bool unscaled;
	bool extended;
	bool edited;
	struct v1_ref ref;
	struct rohc_chain chain;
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

static inline unsigned int v1_decomp_size(bool has_lists)
{
	return sizeof(struct v1_decomp) +
	       (has_lists ? sizeof(struct v1_decomp_storage) : V1_SMALL_HEADER);
}

/* Returns the state of a list, or NULL if there is no @ctx or it has no lists. */
static inline struct v1_decomp_list *v1_decomp_list(struct v1_decomp *ctx, unsigned int list)
{
	if (!ctx || !ctx->has_lists)
		return NULL;
	return &((struct v1_decomp_storage *)ctx->header)->lists[list];
}

static inline struct v1_list_source v1_source(struct v1_decomp *ctx,
					      const struct rohc_frame *frame,
					      unsigned int list)
{
	return (struct v1_list_source){ frame, v1_decomp_list(ctx, list), list == V1_CSRC_LIST };
}

static inline void v1_add_bits(struct v1_decoded *out, enum v1_field field,
			       u32 value, unsigned int bits)
{
	out->value[field] = out->value[field] << bits | value;
	out->bits[field] += bits;
}

/* The offset from the SN of the IP-ID that base headers carry. */
static inline u16 v1_ref_id_offset(const struct v1_control *ctl, const struct v1_ref *ref)
{
	unsigned int level = v1_id_level(ctl);

	return rohc_ip_id_offset(v1_id_order(ctl->id_flags[level]), ref->id[level], ref->sn);
}

/*
 * Fills in the length fields and IPv4 header checksums of a packet of @len octets.
 * It is forced inline because it runs for every packet.
 */
static __always_inline void v1_infer(u8 *header, const struct v1_layout *layout,
				     u8 features, unsigned int len)
{
	unsigned int level;

	rohc_ip_infer(header, len);
	for (level = 1; unlikely(level < layout->ip_levels); level++)
		rohc_ip_infer(header + layout->at[level], len - layout->at[level]);
	if ((features & (V1_UDP | V1_LITE)) == V1_UDP)
		put_unaligned_be16(len - layout->transport,
				   header + layout->transport + UDP_LENGTH);
}

/* decomp.c */
enum rohc_drop v1_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		       struct rohc_frame *frame, void *decoded);
struct v1_decomp *v1_commit(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			    const struct rohc_frame *frame, struct v1_decoded *out);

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
struct v1_decomp *v1_grow_context(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				  const struct v1_layout *layout, u8 features);
void v1_keep_lists(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		   const struct rohc_frame *frame, u32 sn, bool updates);
void v1_keep_ext_seqs(const struct rohc_decomp *decomp, struct v1_decomp *ctx,
		      const struct v1_layout *layout, u32 sn);
bool v1_checksum_ok(const struct rohc_decomp *decomp, const struct rohc_frame *frame,
		    const struct v1_layout *layout);

/* decomp_feedback.c */
void v1_take_mode(struct v1_decomp *ctx, u8 mode);
void v1_acknowledge(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		    const struct rohc_frame *frame, unsigned int sn_bits);

#endif /* _ROHC_V1_DECOMP_H */
