/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHC-TCP decompressor. */
#ifndef _ROHC_TCP_DECOMP_H
#define _ROHC_TCP_DECOMP_H

#include "../core/decomp.h"
#include "formats.h"
#include "options.h"
#include "tcp.h"

/* The usual steps are kept in 1/16 octets, as a keystroke moves by less than 1. */
#define TCP_STEP_SHIFT	4

/* The control fields, which a header sets together with the header fields. */
struct tcp_control {
	struct rohc_chain_ctl chain;
	u16 msn;
	u16 ack_stride;
	bool ecn_used;
};

struct tcp_decomp {
	struct rohc_decomp_ctx base;
	struct tcp_control ctl;
	u64 list;
	u16 fixed;		/* by index: option_static is set */
	/* Of the last packet with a payload: what a scaled number refers to. */
	u16 scaled_len;
	u32 scaled_seq;
	/* How far the numbers move in a packet, smoothed. */
	u32 seq_step;
	u32 ack_step;
	bool held;		/* the last header passed its CRC, but was dropped */
	bool answered;		/* it was acknowledged */
	u8 th[TH_LEN];		/* of the last packet */
	struct tcp_table table;
	struct rohc_chain layout;
	u8 chain[];
};

/* A guess at how far the references have moved during an outage. */
struct tcp_shift {
	u16 msn;
	u32 seq;
	u32 ack;
	u32 ts;
	bool no_ack_flag;
};

/* What a header decodes to, beside the bytes in &rohc_decomp.header. */
struct tcp_decoded {
	struct tcp_control ctl;
	bool crc_ok;
	bool costly;		/* an ACK would spare its repetitions */
	u8 *th;
	struct tcp_options_in opts;
};

static inline struct tcp_decomp *tcp_decomp(struct rohc_decomp_ctx *base)
{
	return container_of(base, struct tcp_decomp, base);
}

/* Starts the options from those of @ctx, which is NULL for an IR. */
static inline void tcp_decoded_start(struct tcp_decoded *out, u8 *th,
				     const struct tcp_decomp *ctx)
{
	out->th = th;
	out->opts.data = th + TH_LEN;
	out->opts.table = ctx ? &ctx->table : NULL;
	out->opts.list = ctx ? ctx->list : 0;
	out->opts.fixed = ctx ? ctx->fixed : 0;
	out->opts.listed = 0;
}

/* Sets all that follows from the length, once the options are restored. */
static __always_inline enum rohc_drop
tcp_decoded_finish(struct tcp_decoded *out, struct rohc_decomp *decomp,
		   const struct rohc_chain *layout, struct rohc_frame *frame,
		   u16 flags)
{
	unsigned int len = TH_LEN + out->opts.len;
	enum rohc_drop why = rohc_frame_end(frame, layout->len + len);

	th_set16(out->th, TH_FLAGS, FIELD_PREP(THF_OFFSET, len / 4) | flags);
	rohc_chain_infer(layout, decomp->header, rohc_frame_packet_len(frame));
	return why;
}

enum rohc_drop tcp_decode_co(struct rohc_decomp *decomp,
			     const struct tcp_decomp *ctx,
			     struct rohc_frame *frame,
			     const struct tcp_shift *shift,
			     struct tcp_decoded *out);
enum rohc_drop tcp_decompress_ir_dyn(struct rohc_decomp *decomp,
				     struct tcp_decomp *ctx,
				     struct rohc_frame *frame);
enum rohc_drop tcp_confirm(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
			   struct rohc_frame *frame, struct hc_reader header,
			   struct tcp_decoded *out);
void tcp_commit(struct rohc_decomp *decomp, struct tcp_decomp *ctx,
		const struct rohc_frame *frame, const struct tcp_decoded *out);

#endif /* _ROHC_TCP_DECOMP_H */
