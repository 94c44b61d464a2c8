// SPDX-License-Identifier: GPL-2.0
/* Reads IR and IR-DYN headers (section 5.7.7), and sets up the context from them. */
#include "decomp.h"

/* What an IR or IR-DYN yields, beside the header and &struct v1_edits. */
struct v1_ir {
	struct v1_ref ref;
	u8 features;
	u8 mode;
	u8 rx;
};

static unsigned int v1_transport_len(u8 features)
{
	return (features & (V1_UDP | V1_ESP) ? UDP_LEN : 0) + (features & V1_RTP ? RTP_LEN : 0);
}

/* Appends an IP header, and returns the first octet of its static part. */
static u8 v1_get_ip_static(struct hc_reader *r, u8 *header, struct v1_layout *layout)
{
	u8 first = hc_get8(r), *ip = header + layout->transport;

	if ((first & ~V1_STATIC_LAST) == 0x40) {
		memset(ip, 0, IPV4_LEN);
		ip[0] = IPV4_NO_OPTIONS;
		ip[IPV4_PROTOCOL] = hc_get8(r);
		hc_get(r, ip + IPV4_ADDRS, 8);
	} else {
		if ((first & 0x70) != 0x60)
			hc_reject(r);
		put_unaligned_be32(6 << 28 | (first & 0x0f) << 16 | hc_get16(r), ip);
		put_unaligned_be32(hc_get8(r) << 8, ip + IPV6_LENGTH);
		hc_get(r, ip + IPV6_ADDRS, 32);
	}

	layout->at[layout->ip_levels++] = layout->transport;
	layout->transport += v1_ip_len(ip);
	layout->protocol = ip[v1_ip_next_offset(ip)];
	return first;
}

static_assert(V1_MAX_IP_LEVELS * IPV6_LEN + UDP_LEN + RTP_LEN <= ROHC_MAX_HEADER);

static enum rohc_drop v1_get_static(struct rohc_frame *frame, u8 *header,
				    struct v1_layout *layout, u8 features)
{
	unsigned int most = features & V1_RFC3843 ? V1_MAX_IP_LEVELS : V1_IP_LEVELS;
	struct hc_reader *r = &frame->r;
	u8 first, *transport;

	do {
		if (layout->ip_levels == most)
			return ROHC_DROP_LIMIT;
		first = v1_get_ip_static(r, header, layout);
	} while (!r->failed && !(first & V1_STATIC_LAST) &&
		 (layout->protocol == IPPROTO_IPIP || layout->protocol == IPPROTO_IPV6));

	transport = header + layout->transport;
	layout->len = layout->transport + v1_transport_len(features);
	layout->plain = layout->ip_levels == 1;
	memset(transport, 0, v1_transport_len(features));
	if (features & (V1_UDP | V1_ESP)) {
		if (layout->protocol != frame->profile->protocol)
			hc_reject(r);
		hc_get(r, transport, 4);
	}
	if (features & V1_RTP)
		hc_get(r, transport + UDP_LEN + RTP_SSRC, 4);
	return r->failed ? ROHC_DROP_MALFORMED : ROHC_DROP_NONE;
}

/*
 * With %ROHC_DEPART_V1_OMITTED_LIST, an empty list without a gen_id stands for IPv6
 * extension headers that have not changed. Outside R-mode such a list could not
 * update the context anyway (section 5.8.2.1).
 */
static bool v1_list_left_out(struct rohc_decomp *decomp, const struct v1_decomp *ctx,
			     const struct rohc_frame *frame, unsigned int level)
{
	return rohc_departs(decomp->compat, ROHC_DEPART_V1_OMITTED_LIST) &&
	       ctx && frame->type == ROHC_IR_DYN && !hc_peek8(&frame->r) &&
	       level < V1_IP_LEVELS && ctx->mode != ROHC_MODE_RELIABLE &&
	       rohc_ip_is_v6(decomp->header + v1_edits(decomp)->state.layout.at[level]);
}

/*
 * Reads and restores a list of a dynamic chain. Levels beyond the second have no
 * translation table, so their lists are not kept.
 */
static enum rohc_drop v1_get_chain_list(struct rohc_decomp *decomp, struct v1_decomp *ctx,
					struct rohc_frame *frame, unsigned int level,
					bool csrc)
{
	unsigned int number = csrc ? V1_CSRC_LIST : level;
	struct v1_list_source from = { frame, NULL, csrc };
	struct v1_edits *edits = v1_edits(decomp);
	struct v1_list temporary, *list = &temporary;
	u8 seqs_in_list;

	if (!csrc && v1_list_left_out(decomp, ctx, frame, level)) {
		hc_get8(&frame->r);
		return ROHC_DROP_NONE;
	}
	if (csrc || level < V1_IP_LEVELS) {
		/* By the RFC, a dynamic chain has all its items (section 5.7.7.3). */
		if (rohc_departs(decomp->compat, ROHC_DEPART_V1_OMITTED_LIST))
			from.held = v1_decomp_list(ctx, number);
		list = &edits->list[number];
		edits->lists |= BIT(number);
	}
	v1_list_get(&frame->r, list, &from);
	if (frame->r.failed)
		return ROHC_DROP_MALFORMED;
	return v1_list_restore(list, &from, decomp->header, &edits->state.layout, level,
			       &seqs_in_list);
}

/* Reads one IP level's dynamic part into &rohc_decomp.header and &v1_edits.state. */
enum rohc_drop v1_get_ip_dynamic(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				 struct rohc_frame *frame, unsigned int level)
{
	struct v1_state *state = &v1_edits(decomp)->state;
	u8 *ip = decomp->header + state->layout.at[level], flags = V1_RND;
	struct hc_reader *r = &frame->r;

	rohc_ip_set_tos(ip, hc_get8(r));
	rohc_ip_set_ttl(ip, hc_get8(r));
	if (rohc_ip_is_v4(ip)) {
		hc_get(r, ip + IPV4_ID, 2);
		flags = hc_get8(r);
		rohc_ipv4_set_df(ip, flags & V1_DF);
	}
	if (!(v1_features(frame->profile) & V1_RFC3843) &&
	    !rohc_departs(decomp->compat, ROHC_DEPART_V1_SID))
		flags &= ~V1_SID;
	if (level < V1_IP_LEVELS)
		state->ctl.id_flags[level] = flags & (V1_RND | V1_NBO | V1_SID);
	return v1_get_chain_list(decomp, ctx, frame, level, false);
}

/* With %ROHC_DEPART_V1_RTP_X, returns the extension bit that the flow of @rtp last had. */
static u8 v1_omitted_x(const struct rohc_decomp *decomp, const struct v1_decomp *ctx,
		       const u8 *rtp)
{
	const u8 *last;

	if (!ctx || !ctx->has_dynamic || !rohc_departs(decomp->compat, ROHC_DEPART_V1_RTP_X))
		return 0;
	last = ctx->header + ctx->state.layout.transport + UDP_LEN;
	return memcmp(last + RTP_SSRC, rtp + RTP_SSRC, 4) ? 0 : last[RTP_FLAGS] & RTP_EXTENSION;
}

static enum rohc_drop v1_get_rtp_dynamic(struct rohc_decomp *decomp, struct v1_decomp *ctx,
					 struct rohc_frame *frame, struct v1_ir *out)
{
	struct v1_edits *edits = v1_edits(decomp);
	u8 *rtp = decomp->header + edits->state.layout.transport + UDP_LEN;
	struct hc_reader *r = &frame->r;
	u8 first = hc_get8(r);
	enum rohc_drop why;

	if ((first & RTP_VERSION_MASK) != RTP_VERSION_2)
		return ROHC_DROP_MALFORMED;
	hc_get(r, rtp + RTP_TYPE, RTP_SSRC - RTP_TYPE);
	out->ref.sn = get_unaligned_be16(rtp + RTP_SN);
	out->ref.ts = get_unaligned_be32(rtp + RTP_TS);
	/* The list's count overrides CC (RFC 4815, section 5.2). */
	rtp[RTP_FLAGS] = first & (RTP_VERSION_MASK | RTP_PAD);
	why = v1_get_chain_list(decomp, ctx, frame, 0, true);

	if (first & V1_DYNAMIC_RX) {
		out->rx = hc_get8(r);
		out->mode = FIELD_GET(V1_RX_MODE, out->rx);
	} else {
		rtp[RTP_FLAGS] |= v1_omitted_x(decomp, ctx, rtp);
	}
	if (out->rx & V1_RX_X)
		rtp[RTP_FLAGS] |= RTP_EXTENSION;
	if (out->rx & V1_RX_TSS)
		edits->state.ctl.ts_stride = v1_sdvl_get(r);
	if (out->rx & V1_RX_TIS)
		edits->state.ctl.time_stride = v1_sdvl_get(r);
	return why;
}

static enum rohc_drop v1_get_dynamic(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				     struct rohc_frame *frame, struct v1_ir *out)
{
	struct v1_state *state = &v1_edits(decomp)->state;
	struct hc_reader *r = &frame->r;
	enum rohc_drop why;
	unsigned int level;
	u8 *transport;

	state->ctl.id_flags[1] = V1_RND;
	for (level = 0; level < state->layout.ip_levels; level++) {
		why = v1_get_ip_dynamic(decomp, ctx, frame, level);
		if (why)
			return why;
		if (level < V1_IP_LEVELS)
			out->ref.id[level] = rohc_ipv4_id(decomp->header + state->layout.at[level]);
	}

	transport = decomp->header + state->layout.transport;
	if (out->features & V1_LITE)
		hc_get(r, transport + UDP_LENGTH, 2);
	if (out->features & V1_UDP)
		hc_get(r, transport + UDP_CHECKSUM, 2);
	state->ctl.udp_checksum = out->features & V1_LITE ||
				  (out->features & V1_UDP &&
				   get_unaligned_be16(transport + UDP_CHECKSUM));

	if (out->features & V1_RTP)
		return v1_get_rtp_dynamic(decomp, ctx, frame, out);
	out->ref.sn = out->features & V1_ESP ? hc_get32(r) : hc_get16(r);
	if (out->features & V1_ESP)
		put_unaligned_be32(out->ref.sn, transport + V1_ESP_SN);
	return ROHC_DROP_NONE;
}

/*
 * Checks the CRC-8 once the chains are read, and fills in what follows from the
 * length.
 */
static enum rohc_drop v1_finish_ir(struct rohc_decomp *decomp, struct rohc_frame *frame,
				   u8 features)
{
	struct v1_state *state = &v1_edits(decomp)->state;
	const struct v1_layout *layout = &state->layout;
	enum rohc_drop why = rohc_frame_end(frame, layout->len);
	unsigned int len = rohc_frame_packet_len(frame);

	if (why)
		return why;
	if (!rohc_frame_crc8_ok(frame))
		return ROHC_DROP_CRC;
	v1_infer(decomp->header, layout, features, len);

	/*
	 * A dynamic chain sets CFP and CFI from its coverage (RFC 4019,
	 * section 5.2.2).
	 */
	state->ctl.coverage_kind = ROHC_COVERAGE_INFERRED;
	if (features & V1_LITE && len - layout->transport !=
	    get_unaligned_be16(decomp->header + layout->transport + UDP_LENGTH))
		state->ctl.coverage_kind = ROHC_COVERAGE_IRREGULAR;
	return ROHC_DROP_NONE;
}

static void v1_describe(const u8 *header, const struct v1_layout *layout, u8 features,
			struct hc_flow *flow)
{
	const u8 *transport = header + layout->transport;
	struct rohc_chain chain;

	v1_layout_chain(layout, &chain);
	rohc_chain_flow(&chain, header, flow);
	if (features & V1_UDP) {
		flow->src_port = get_unaligned_be16(transport + UDP_SRC_PORT);
		flow->dst_port = get_unaligned_be16(transport + UDP_DST_PORT);
	}
	if (features & (V1_RTP | V1_ESP))
		flow->id = get_unaligned_be32(transport + (features & V1_RTP ?
					      UDP_LEN + RTP_SSRC : V1_ESP_SPI));
}

/* Continues a 16-bit SN from the context's, so that the two can be compared. */
static void v1_place_sn(const struct v1_decomp *ctx, struct rohc_frame *frame, struct v1_ir *out)
{
	if (!(out->features & V1_ESP))
		out->ref.sn = rohc_msn_near(ctx->base.msn, out->ref.sn);
	frame->msn = out->ref.sn;
}

static void v1_commit_ir(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			 struct rohc_frame *frame, const struct v1_ir *out)
{
	ctx->state = v1_edits(decomp)->state;
	memcpy(ctx->header, decomp->header, ctx->state.layout.len);
	ctx->ref = out->ref;
	ctx->base.msn = out->ref.sn;
	rohc_ts_clock_note(&ctx->ts_clock, out->ref.ts, out->ref.time, !ctx->has_dynamic);
	ctx->has_dynamic = true;
	ctx->has_uo1_header = false;

	v1_take_mode(ctx, out->mode);
	v1_keep_lists(decomp, ctx, frame, out->ref.sn, true);
	v1_keep_ext_seqs(decomp, ctx, &ctx->state.layout, out->ref.sn);
	if (decomp->cfg->feedback && rohc_decomp_ack_pays(&ctx->base))
		v1_acknowledge(decomp, ctx, frame, out->features & V1_ESP ? 32 : 16);
}

/*
 * An IR-DYN may switch to a profile whose static chain is a prefix of the
 * context's (section 5.11.1). Returns false for any other profile.
 */
static bool v1_shorten_chain(struct v1_layout *layout, u8 from, u8 to)
{
	if (!to || to & ~from & ~V1_RFC3843 || (to & V1_UDP && (from ^ to) & V1_LITE))
		return false;
	layout->len = layout->transport + v1_transport_len(to);
	return true;
}

enum rohc_drop v1_decompress_ir_dyn(struct rohc_decomp *decomp,
				    struct v1_decomp *ctx, struct rohc_frame *frame)
{
	struct v1_ir out = { { .time = frame->now }, v1_features(frame->profile), V1_NO_MODE };
	struct v1_edits *edits = v1_edits(decomp);
	struct v1_layout *layout = &edits->state.layout;
	const struct rohc_profile *old = ctx->base.base.profile;
	bool own_sn = !v1_generates_sn(out.features);
	struct rohc_chain chain;
	enum rohc_drop why;

	frame->kind = ROHC_KIND_IR_DYN;
	edits->state = ctx->state;
	edits->lists = 0;
	if (frame->profile != old && !v1_shorten_chain(layout, v1_features(old), out.features))
		return ROHC_DROP_NO_CONTEXT;
	memcpy(decomp->header, ctx->header, layout->len);
	why = v1_get_dynamic(decomp, ctx, frame, &out) ?: v1_finish_ir(decomp, frame, out.features);
	if (why)
		return why;

	v1_place_sn(ctx, frame, &out);
	v1_layout_chain(layout, &chain);
	why = rohc_recovery_check_static(decomp, &ctx->base, frame, &chain, own_sn);
	if (why || (frame->profile == old && rohc_frame_is_late(decomp, &ctx->base, frame, own_sn)))
		return why;

	ctx = v1_grow_context(decomp, ctx, layout, out.features);
	if (!ctx)
		return ROHC_DROP_NO_MEMORY;
	if (frame->profile != old) {
		rohc_recovery_forget(&ctx->base);
		ctx->base.base.profile = frame->profile;
		v1_describe(decomp->header, layout, out.features, &ctx->base.base.flow);
		ctx->mode = ROHC_MODE_UNIDIRECTIONAL;
		ctx->transition = V1_DONE;
		ctx->mode_unconfirmed = false;
	}
	v1_commit_ir(decomp, ctx, frame, &out);
	return ROHC_DROP_NONE;
}

/*
 * A CID keeps its mode from flow to flow (RFC 4815, section 7.2.1), but a
 * restarted compressor is in U-mode, and its UO-0 would be misread as R-0. So
 * unless the IR continues the old SN, R-mode needs confirmation, or ends if we
 * would not ask for it.
 */
static void v1_inherit_mode(const struct hc_config *cfg, struct v1_decomp *ctx,
			    u8 mode, bool same_sender)
{
	ctx->mode = mode;
	if (mode != ROHC_MODE_RELIABLE || same_sender)
		return;
	ctx->mode_unconfirmed = cfg->feedback && cfg->mode == ROHC_MODE_RELIABLE;
	if (!ctx->mode_unconfirmed)
		ctx->mode = ROHC_MODE_UNIDIRECTIONAL;
}

/*
 * An IR without a dynamic chain delivers no packet. It leaves a complete context
 * alone, and gives a new one its static part.
 */
static void v1_commit_static(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			     struct rohc_frame *frame)
{
	if (!ctx->has_dynamic) {
		ctx->state = v1_edits(decomp)->state;
		memcpy(ctx->header, decomp->header, ctx->state.layout.len);
	}
	frame->header_len = 0;
	hc_take(&frame->r, hc_left(&frame->r));
}

enum rohc_drop rohc_v1_decompress_ir(struct rohc_decomp *decomp,
				     struct rohc_decomp_ctx *base,
				     struct rohc_frame *frame)
{
	struct v1_ir out = { { .time = frame->now }, v1_features(frame->profile), V1_NO_MODE };
	struct v1_decomp *ctx = base && base->base.profile == frame->profile ?
				v1_decomp(base) : NULL;
	u8 mode = ctx ? ctx->mode : ROHC_MODE_UNIDIRECTIONAL;
	struct v1_edits *edits = v1_edits(decomp);
	struct v1_state *state = &edits->state;
	bool dynamic = frame->type & V1_IR_DYNAMIC, has_lists;
	struct hc_flow flow;
	enum rohc_drop why;

	frame->kind = ROHC_KIND_IR;
	*state = (struct v1_state){ .ctl.ts_stride = 1 };
	edits->lists = 0;
	why = v1_get_static(frame, decomp->header, &state->layout, out.features);
	if (!why && dynamic)
		why = v1_get_dynamic(decomp, ctx, frame, &out);
	why = why ?: v1_finish_ir(decomp, frame, out.features);
	if (why)
		return why;

	v1_describe(decomp->header, &state->layout, out.features, &flow);
	has_lists = state->layout.len > V1_SMALL_HEADER ||
		    v1_has_lists(decomp->header, &state->layout, out.features);
	base = rohc_decomp_claim(decomp, frame, &flow, v1_decomp_size(has_lists));
	if (!base)
		return ROHC_DROP_NO_MEMORY;
	ctx = v1_decomp(base);
	v1_place_sn(ctx, frame, &out);
	if (dynamic && rohc_frame_is_late(decomp, base, frame, !v1_generates_sn(out.features)))
		return ROHC_DROP_NONE;
	ctx->has_lists |= has_lists;
	v1_inherit_mode(decomp->cfg, ctx, mode,
			ctx->has_dynamic && v1_generates_sn(out.features) &&
			out.ref.sn - base->msn <= ROHC_WINDOW_SLOTS);
	if (!dynamic) {
		v1_commit_static(decomp, ctx, frame);
		return ROHC_DROP_NONE;
	}

	/*
	 * An IR for a known flow keeps the strides that it omits (RFC 4815,
	 * section 6.3).
	 */
	if (ctx->has_dynamic && !(out.rx & V1_RX_TSS))
		state->ctl.ts_stride = ctx->state.ctl.ts_stride;
	if (!(out.rx & V1_RX_TIS))
		state->ctl.time_stride = ctx->state.ctl.time_stride;
	rohc_note_checksum(base, v1_checksum_ok(decomp, frame, &state->layout));
	v1_commit_ir(decomp, ctx, frame, &out);
	return ROHC_DROP_NONE;
}
