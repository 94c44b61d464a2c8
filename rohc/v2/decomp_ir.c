// SPDX-License-Identifier: GPL-2.0
/* Reads the headers that have a dynamic chain: IR and co_repair. */
#include "decomp.h"
#include "formats.h"

static bool v2_is_late(struct rohc_decomp *decomp, struct v2_decomp *ctx, struct rohc_frame *frame)
{
	return rohc_frame_is_late(decomp, &ctx->base, frame,
				  !v2_msn_generated(&ctx->ctl) && !ctx->ctl.chain.reorder_ratio);
}

/* Reads the dynamic chain to the end of the header, and completes the packet. */
static enum rohc_drop v2_get_dynamic_chain(struct rohc_decomp *decomp,
					   const struct rohc_chain *layout,
					   struct rohc_frame *frame, struct v2_decoded *out)
{
	static const struct v2_ref no_ref;
	u8 *ip = decomp->header + layout->inner, *th = decomp->header + layout->len;
	struct v2_control *ctl = &out->ctl;
	enum rohc_drop why;

	rohc_chain_get(&frame->r, ROHC_CHAIN_DYNAMIC, layout, decomp->header,
		       &ctl->chain);
	v2_get_dynamic(&frame->r, ctl, th, &out->list);
	why = rohc_frame_end(frame, layout->len + v2_transport_len(ctl, th));
	if (why)
		return why;

	out->sn = (struct v2_bits){ ctl->chain.msn, V2_ALL_BITS };
	if (ctl->protocol == IPPROTO_ESP)
		out->sn.value = get_unaligned_be32(th + ESP_SN);
	out->ip_id = (struct v2_bits){ rohc_ipv4_id(ip), V2_ALL_BITS };
	if (ctl->rtp)
		out->ts = (struct v2_bits){ get_unaligned_be32(th + UDP_LEN + RTP_TS),
					    V2_ALL_BITS };
	v2_resolve(out, ctl, &no_ref, layout, decomp->header, frame);
	ctl->chain.msn = out->ref.sn;
	return ROHC_DROP_NONE;
}

/* Continues the MSN of a dynamic chain from the context's, so that the two can be compared. */
static void v2_place_msn(const struct v2_decomp *ctx, struct rohc_frame *frame,
			 struct v2_decoded *out)
{
	out->ref.sn = v2_resolve_sn(out, &out->ctl, ctx->base.msn);
	frame->msn = out->ref.sn;
}

enum rohc_drop v2_decompress_repair(struct rohc_decomp *decomp,
				    struct v2_decomp *ctx, struct rohc_frame *frame)
{
	struct v2_decoded out = { .ctl = ctx->ctl };
	bool own_msn = !v2_msn_generated(&ctx->ctl), doubled;
	u32 value[F_COUNT];
	enum rohc_drop why;

	frame->kind = ROHC_KIND_CO_REPAIR;
	frame->strong_crc = true;
	rohc_format_get(&v2_co_repair, frame->type, &frame->r, value);
	if (value[F_RESERVED] || value[F_RESERVED2])
		return ROHC_DROP_MALFORMED;
	memcpy(decomp->header, ctx->header, ctx->header_len);
	why = v2_get_dynamic_chain(decomp, &ctx->layout, frame, &out);
	if (why)
		return why;
	if (value[F_CRC7] != rohc_crc7(decomp->header, frame->header_len) ||
	    value[F_CONTROL_CRC] != v2_control_crc(&out.ctl, &ctx->layout))
		return ROHC_DROP_CRC;

	v2_place_msn(ctx, frame, &out);
	why = rohc_recovery_check_static(decomp, &ctx->base, frame, &ctx->layout, own_msn);
	if (why || v2_is_late(decomp, ctx, frame))
		return why;

	/* A doubled packet comes in this form, and an ACK of it would save nothing. */
	doubled = own_msn && frame->msn == ctx->base.msn && !ctx->base.failures;
	v2_commit_long(decomp, ctx, frame, &out);
	if ((!ctx->ack_sent && !doubled) || ctx->base.failures)
		v2_ack(decomp, ctx, frame);
	ctx->ack_sent |= !doubled;
	ctx->base.failures &= 1;
	return ROHC_DROP_NONE;
}

static enum rohc_drop v2_get_ir(struct rohc_decomp *decomp, struct rohc_chain *layout,
				struct rohc_frame *frame, struct v2_decoded *out,
				bool bare)
{
	enum rohc_drop why;

	*out = (struct v2_decoded){};
	v2_control_init(&out->ctl, frame->profile);
	why = rohc_chain_get_static(&frame->r, layout, decomp->header,
				    &out->ctl.chain, bare);
	if (why)
		return why;
	if (out->ctl.protocol && out->ctl.protocol != layout->protocol)
		return ROHC_DROP_MALFORMED;
	v2_get_static(&frame->r, &out->ctl, decomp->header + layout->len);
	return v2_get_dynamic_chain(decomp, layout, frame, out) ?:
	       rohc_frame_crc8_ok(frame) ? ROHC_DROP_NONE : ROHC_DROP_CRC;
}

/*
 * With %ROHC_DEPART_V2_BARE_IP, the headers behind the last IP header may be in the
 * payload, and nothing but the CRC-8 tells. The RFC's reading comes first. If its
 * last item is GRE that no IP header follows, its CRC may hold by chance, so the
 * other reading wins if that holds too.
 */
static enum rohc_drop v2_get_ir_or_bare(struct rohc_decomp *decomp, struct rohc_chain *layout,
					struct rohc_frame *frame, struct v2_decoded *out)
{
	struct hc_reader chains = frame->r;
	enum rohc_drop why = v2_get_ir(decomp, layout, frame, out, false);

	if (frame->profile->protocol || !rohc_departs(decomp->compat, ROHC_DEPART_V2_BARE_IP) ||
	    (!why && !v2_gre_lacks_ip(layout, frame->r.pos, hc_left(&frame->r))))
		return why;
	frame->r = chains;
	if (!v2_get_ir(decomp, layout, frame, out, true))
		return ROHC_DROP_NONE;
	frame->r = chains;
	return why ?: v2_get_ir(decomp, layout, frame, out, false);
}

/*
 * Returns whether the IR's static chain equals the context's, outer headers
 * included.
 */
static bool v2_same_chain(struct rohc_decomp *decomp, struct v2_decomp *ctx,
			  const struct rohc_frame *frame)
{
	struct hc_writer w = hc_writer(decomp->scratch, sizeof(decomp->scratch));
	const u8 *sent = frame->crc + 1;
	unsigned int len;

	rohc_chain_put(&w, ROHC_CHAIN_STATIC, &ctx->layout, ctx->header,
		       &ctx->ctl.chain);
	len = w.pos - decomp->scratch;
	return !w.failed && len <= frame->r.pos - sent &&
	       !memcmp(decomp->scratch, sent, len);
}

static struct v2_decomp *v2_claim(struct rohc_decomp *decomp,
				  const struct rohc_frame *frame,
				  const struct rohc_chain *layout,
				  const struct v2_control *ctl)
{
	unsigned int room = layout->len + UDP_LEN + (ctl->rtp ? RTP_MAX_LEN : 0);
	const u8 *th = decomp->header + layout->len;
	struct rohc_decomp_ctx *base;
	struct hc_flow flow;

	rohc_chain_flow(layout, decomp->header, &flow);
	if (ctl->protocol == IPPROTO_ESP) {
		flow.id = get_unaligned_be32(th + ESP_SPI);
	} else if (ctl->protocol) {
		flow.src_port = get_unaligned_be16(th + UDP_SRC_PORT);
		flow.dst_port = get_unaligned_be16(th + UDP_DST_PORT);
	}
	if (ctl->rtp)
		flow.id = get_unaligned_be32(th + UDP_LEN + RTP_SSRC);

	base = rohc_decomp_claim(decomp, frame, &flow, sizeof(struct v2_decomp) +
				 max_t(unsigned int, room, V2_USUAL_HEADER));
	return base ? v2_decomp(base) : NULL;
}

enum rohc_drop rohc_v2_decompress_ir(struct rohc_decomp *decomp,
				     struct rohc_decomp_ctx *base,
				     struct rohc_frame *frame)
{
	struct v2_csrc_table csrcs = {};
	struct rohc_chain layout;
	struct v2_decoded out;
	struct v2_decomp *ctx;
	enum rohc_drop why;
	bool new_flow;

	frame->kind = ROHC_KIND_IR;
	if (frame->type != V2_IR)
		return ROHC_DROP_MALFORMED;
	why = v2_get_ir_or_bare(decomp, &layout, frame, &out);
	if (why)
		return why;

	/* The item table outlasts even a change of flow (RFC 5225, section 6.6.13.5). */
	if (base && base->base.profile == frame->profile)
		csrcs = v2_decomp(base)->csrcs;
	ctx = v2_claim(decomp, frame, &layout, &out.ctl);
	if (!ctx)
		return ROHC_DROP_NO_MEMORY;
	ctx->csrcs = csrcs;
	v2_place_msn(ctx, frame, &out);
	new_flow = !ctx->base.base.packets || ctx->layout.len != layout.len ||
		   !v2_same_chain(decomp, ctx, frame);
	if (new_flow) {
		rohc_recovery_forget(&ctx->base);
		ctx->layout = layout;
	} else if (v2_is_late(decomp, ctx, frame)) {
		return ROHC_DROP_NONE;
	}

	rohc_note_checksum(&ctx->base, rohc_frame_checksum_ok(decomp, frame, &layout));
	rohc_ts_clock_note(&ctx->ts_clock, out.ref.ts, frame->now, new_flow);
	ctx->ack_sent = false;
	v2_commit_long(decomp, ctx, frame, &out);
	v2_ack(decomp, ctx, frame);
	return ROHC_DROP_NONE;
}
