// SPDX-License-Identifier: GPL-2.0
/* Reads the ROHC-TCP headers that set up a context: IR, IR-DYN and IR-CR. */
#include "../field/crc.h"
#include "decomp.h"

/* Reads tcp_dynamic up to the options, and returns its flags. */
static u16 tcp_get_fields(struct hc_reader *from, struct tcp_decoded *out)
{
	/* No store to the header can alias a local reader, so it stays in registers. */
	struct hc_reader r = *from;
	u16 flags = hc_get16(&r);
	u8 *th = out->th;

	out->ctl.ecn_used = flags & DYN_ECN_USED;
	out->ctl.msn = hc_get16(&r);
	hc_get(&r, th + TH_SEQ, 4);
	out->opts.ack = flags & DYN_ACK_ZERO ? 0 : hc_get32(&r);
	th_set32(th, TH_ACK, out->opts.ack);
	hc_get(&r, th + TH_WINDOW, 4);
	th_set16(th, TH_URG_PTR, flags & DYN_URP_ZERO ? 0 : hc_get16(&r));
	if (flags & DYN_ACK_STRIDE)
		out->ctl.ack_stride = hc_get16(&r);
	*from = r;
	return flags;
}

/* Reads the dynamic chain to the end of the header, and checks the CRC-8. */
static enum rohc_drop tcp_get_dynamic(struct rohc_decomp *decomp,
				      const struct rohc_chain *layout,
				      struct rohc_frame *frame,
				      struct tcp_decoded *out)
{
	struct hc_reader *r = &frame->r;
	u16 flags;

	rohc_chain_get(r, ROHC_CHAIN_DYNAMIC, layout, decomp->header,
		       &out->ctl.chain);
	flags = tcp_get_fields(r, out);
	tcp_options_get_list(r, &out->opts);
	tcp_options_restore(r, &out->opts, false);

	return tcp_decoded_finish(out, decomp, layout, frame, flags & ~THF_OFFSET) ?:
	       rohc_frame_crc8_ok(frame) ? ROHC_DROP_NONE : ROHC_DROP_CRC;
}

enum rohc_drop tcp_decompress_ir_dyn(struct rohc_decomp *decomp,
				     struct tcp_decomp *ctx,
				     struct rohc_frame *frame)
{
	u8 *th = decomp->header + ctx->layout.len;
	struct tcp_decoded out = { .ctl = ctx->ctl };
	enum rohc_drop why;

	frame->kind = ROHC_KIND_IR_DYN;
	if (frame->profile != ctx->base.base.profile)
		return ROHC_DROP_NO_CONTEXT;
	rohc_chain_copy(&ctx->layout, decomp->header, ctx->chain);
	memcpy(th, ctx->th, TH_LEN);
	tcp_decoded_start(&out, decomp, th, NULL);
	out.opts.option_static = ctx->option_static;
	why = tcp_get_dynamic(decomp, &ctx->layout, frame, &out);
	if (why)
		return why;

	frame->msn = rohc_msn_near(ctx->base.msn, out.ctl.msn);
	why = rohc_recovery_check_static(decomp, &ctx->base, frame, &ctx->layout, false);
	if (why || rohc_frame_is_late(decomp, &ctx->base, frame, false))
		return why;

	tcp_commit(decomp, ctx, frame, &out);
	if (!ctx->ack_sent || ctx->base.failures)
		rohc_decomp_ack(decomp, &ctx->base, frame, true);
	ctx->ack_sent = true;
	return ROHC_DROP_NONE;
}

static enum rohc_drop tcp_get_ir(struct rohc_decomp *decomp,
				 struct rohc_chain *layout,
				 struct rohc_frame *frame,
				 struct tcp_decoded *out)
{
	enum rohc_drop why;

	out->ctl.chain.esp_null = rohc_departs(decomp->compat, ROHC_DEPART_RFC4996_ESP);
	why = rohc_chain_get_static(&frame->r, layout, decomp->header,
				    &out->ctl.chain, false);
	if (why)
		return why;
	if (layout->protocol != IPPROTO_TCP)
		return ROHC_DROP_MALFORMED;
	tcp_decoded_start(out, decomp, decomp->header + layout->len, NULL);
	hc_get(&frame->r, out->th + TH_SRC_PORT, 4);
	return tcp_get_dynamic(decomp, layout, frame, out);
}

static void tcp_get_port(const struct rohc_compat *compat, struct hc_reader *r, u8 *th,
			 unsigned int field, u8 form)
{
	if (form == REP_PORT_LSB && rohc_departs(compat, ROHC_DEPART_TCP_PORT))
		th[field + 1] = hc_get8(r);
	else if (form == REP_PORT_LSB)
		th_set16(th, field, rohc_lsb_decode(th_get16(th, field),
						    hc_get8(r), 8, REP_PORT_P));
	else if (form == REP_PORT_IRREGULAR)
		hc_get(r, th + field, 2);
	else if (form != REP_PORT_STATIC)
		hc_reject(r);
}

/* Reads tcp_replicate over the base's header, and returns the TCP flags. */
static u16 tcp_get_replicate(struct hc_reader *r, struct tcp_decoded *out)
{
	u8 *th = out->th, res_ecn = FIELD_GET(THF_RES_ECN, th_get16(th, TH_FLAGS));
	u16 flags = hc_get16(r);

	out->ctl.ecn_used = flags & REP_ECN_USED;
	out->ctl.msn = hc_get16(r);
	hc_get(r, th + TH_SEQ, 4);
	tcp_get_port(out->opts.compat, r, th, TH_SRC_PORT, FIELD_GET(REP_SRC_PORT, flags));
	tcp_get_port(out->opts.compat, r, th, TH_DST_PORT, FIELD_GET(REP_DST_PORT, flags));
	if (flags & REP_WINDOW)
		hc_get(r, th + TH_WINDOW, 2);
	if (flags & REP_URG_PTR)
		hc_get(r, th + TH_URG_PTR, 2);
	if (flags & REP_ACK)
		hc_get(r, th + TH_ACK, 4);
	if (out->ctl.ecn_used)
		res_ecn = hc_get8(r);
	hc_get(r, th + TH_CHECKSUM, 2);
	if (flags & REP_ACK_STRIDE)
		out->ctl.ack_stride = hc_get16(r);
	if (flags & REP_RESERVED || res_ecn & ~IRR_RES_ECN)
		hc_reject(r);

	out->opts.ack = th_get32(th, TH_ACK);
	if (flags & REP_LIST)
		tcp_options_get_list(r, &out->opts);
	tcp_options_restore(r, &out->opts, false);
	return FIELD_PREP(THF_RES_ECN, res_ecn) | (flags & REP_FLAGS) |
	       rsf_from_index(FIELD_GET(REP_RSF, flags));
}

static struct tcp_decomp *tcp_get_base(struct rohc_decomp *decomp,
				       struct rohc_frame *frame, bool has_cid)
{
	struct rohc_decomp_ctx *base;
	u16 cid = frame->cid;

	if (has_cid && (frame->large_cid || frame->extended_cids))
		cid = rohc_get_large_cid(&frame->r);
	else if (has_cid)
		cid = hc_get8(&frame->r);
	if (!frame->large_cid && !frame->extended_cids && cid > HC_MAX_SMALL_CID)
		hc_reject(&frame->r);

	base = rohc_decomp_ctx(decomp, cid);
	if (!base || base->base.profile != frame->profile ||
	    base->base.state == ROHC_STATE_NO_CONTEXT)
		return NULL;
	return tcp_decomp(base);
}

static enum rohc_drop tcp_get_ir_cr(struct rohc_decomp *decomp,
				    struct rohc_chain *layout,
				    struct rohc_frame *frame,
				    struct tcp_decoded *out)
{
	u8 first = hc_get8(&frame->r);
	struct tcp_decomp *base = tcp_get_base(decomp, frame,
					       first & CR_HAS_BASE_CID);
	enum rohc_drop why;

	if (frame->r.failed)
		return ROHC_DROP_MALFORMED;
	if (!base)
		return ROHC_DROP_NO_CONTEXT;

	out->ctl = base->ctl;
	why = rohc_chain_get_replicate(&frame->r, layout, decomp->header,
				       &base->layout, base->chain,
				       &out->ctl.chain);
	if (why)
		return why;
	tcp_decoded_start(out, decomp, decomp->header + layout->len, base);
	memcpy(out->th, base->th, TH_LEN);
	why = tcp_decoded_finish(out, decomp, layout, frame,
				 tcp_get_replicate(&frame->r, out));
	if (why)
		return why;

	if (!rohc_frame_crc8_ok(frame) ||
	    (first & CR_CRC7) != rohc_crc7(decomp->header, frame->header_len))
		return ROHC_DROP_CRC;
	return ROHC_DROP_NONE;
}

static void tcp_describe(const struct rohc_decomp *decomp, const struct rohc_chain *layout,
			 const struct tcp_decoded *out, struct hc_flow *flow)
{
	rohc_chain_flow(layout, decomp->header, flow);
	flow->src_port = th_get16(out->th, TH_SRC_PORT);
	flow->dst_port = th_get16(out->th, TH_DST_PORT);
}

/*
 * Reads an IR-CR. If the first one of a flow fails, the context on its CID is
 * that of an earlier flow, and must not be used again (RFC 4164, section 3.4.3).
 */
static enum rohc_drop tcp_replicate(struct rohc_decomp *decomp, struct rohc_decomp_ctx *old,
				    struct rohc_chain *layout, struct rohc_frame *frame,
				    struct tcp_decoded *out)
{
	enum rohc_drop why = tcp_get_ir_cr(decomp, layout, frame, out);
	struct hc_flow flow;

	if (!why || !old)
		return why;
	if (why == ROHC_DROP_CRC || why == ROHC_DROP_TOO_BIG) {
		tcp_describe(decomp, layout, out, &flow);
		if (!memcmp(&flow, &old->base.flow, sizeof(flow)))
			return why;
	}
	rohc_decomp_invalidate(decomp, old);
	return why;
}

/*
 * An IR never clears a context of its own profile, even for a new flow (RFC 5795,
 * section 5.2.2). So what it leaves out stays as it is in @old.
 */
static enum rohc_drop tcp_get_ir_over(struct rohc_decomp *decomp, struct rohc_decomp_ctx *old,
				      struct rohc_chain *layout, struct rohc_frame *frame,
				      struct tcp_decoded *out)
{
	const struct tcp_decomp *ctx =
		old && old->base.profile == frame->profile ? tcp_decomp(old) : NULL;
	enum rohc_drop why;

	out->ctl = (struct tcp_control){ .ack_stride = ctx ? ctx->ctl.ack_stride : 0 };
	why = tcp_get_ir(decomp, layout, frame, out);
	if (why || !ctx)
		return why;
	out->opts.table = &ctx->table;
	if (ctx->option_static)
		out->opts.option_static |= ctx->option_static & ~tcp_list_items(out->opts.list);
	return ROHC_DROP_NONE;
}

static_assert(sizeof(struct tcp_table) <= ROHC_DECOMP_SCRATCH);

enum rohc_drop rohc_tcp_decompress_ir(struct rohc_decomp *decomp,
				      struct rohc_decomp_ctx *base,
				      struct rohc_frame *frame)
{
	bool replica = frame->type == TCP_IR_CR;
	struct rohc_chain layout;
	struct tcp_decoded out;
	struct tcp_decomp *ctx;
	struct hc_flow flow;
	enum rohc_drop why;

	frame->kind = replica ? ROHC_KIND_IR_CR : ROHC_KIND_IR;
	why = replica ? tcp_replicate(decomp, base, &layout, frame, &out) :
			tcp_get_ir_over(decomp, base, &layout, frame, &out);
	if (why)
		return why;

	tcp_describe(decomp, &layout, &out, &flow);
	/* The item table may lie in the context that is about to be replaced. */
	if (out.opts.table)
		out.opts.table = tcp_table_copy((void *)decomp->scratch, out.opts.table);
	base = rohc_decomp_claim(decomp, frame, &flow, sizeof(*ctx) + layout.len);
	if (!base)
		return ROHC_DROP_NO_MEMORY;
	frame->msn = rohc_msn_near(base->msn, out.ctl.msn);
	if (rohc_frame_is_late(decomp, base, frame, false))
		return ROHC_DROP_NONE;

	ctx = tcp_decomp(base);
	if (out.opts.table)
		tcp_table_copy(&ctx->table, out.opts.table);
	ctx->layout = layout;
	ctx->ack_sent = false;
	rohc_note_checksum(base, rohc_frame_checksum_ok(decomp, frame, &layout));
	tcp_commit(decomp, ctx, frame, &out);
	rohc_decomp_ack(decomp, base, frame, true);
	return ROHC_DROP_NONE;
}
