// SPDX-License-Identifier: GPL-2.0
/*
 * Reads extension 3 (sections 5.7.5 and 5.11.4). Its fields are applied twice:
 * first to the header being rebuilt and, once that is verified, to the header in
 * the context.
 */
#include "decomp.h"

static void v1_get_ext_seq(struct hc_reader *r, struct v1_ip_edit *edit,
			   enum v1_ext_seq seq_type)
{
	bool is_long = hc_peek8(r) & 0x80;

	edit->seq_bits[seq_type] = is_long ? 31 : 7;
	edit->seq[seq_type] = is_long ? hc_get32(r) & ~BIT(31) : hc_get8(r);
}

static void v1_get_list(struct v1_edits *edits, struct v1_decomp *ctx,
			struct rohc_frame *frame, unsigned int list)
{
	struct v1_list_source from = v1_source(ctx, frame, list);

	edits->lists |= BIT(list);
	v1_list_get(&frame->r, &edits->list[list], &from);
}

static void v1_get_ip_fields(struct v1_edits *edits, struct v1_decomp *ctx,
			     struct rohc_frame *frame, unsigned int level)
{
	struct v1_ip_edit *edit = &edits->ip[level];
	struct hc_reader *r = &frame->r;
	u8 ipx;

	if (edit->flags & IP_FLAG_TOS)
		edit->tos = hc_get8(r);
	if (edit->flags & IP_FLAG_TTL)
		edit->ttl = hc_get8(r);
	if (edit->flags & IP_FLAG_PR)
		edit->protocol = hc_get8(r);

	ipx = edit->flags & IP_FLAG_IPX ? hc_get8(r) : 0;
	if (ipx & IPX_AH_SEQ)
		v1_get_ext_seq(r, edit, V1_SEQ_AH);
	/*
	 * We accept no ESP header as a list item, so there is no such sequence
	 * number.
	 */
	if (ipx & IPX_ESP_SEQ)
		hc_reject(r);
	if (ipx & IPX_GRE_SEQ)
		v1_get_ext_seq(r, edit, V1_SEQ_GRE);
	if (ipx & IPX_LIST)
		v1_get_list(edits, ctx, frame, level);
}

static void v1_get_rtp_fields(struct v1_edits *edits, struct v1_decomp *ctx,
			      struct rohc_frame *frame, struct v1_decoded *out)
{
	struct hc_reader *r = &frame->r;
	u8 flags = hc_get8(r);

	/*
	 * Every base header but UO-1-ID has its own M bit, and the two must agree
	 * (RFC 4815, section 8.4).
	 */
	if (frame->kind != ROHC_KIND_UO_1_ID && out->marker != !!(flags & RTP_FLAG_M))
		hc_reject(r);
	out->marker = flags & RTP_FLAG_M;
	out->mode = FIELD_GET(RTP_FLAG_MODE, flags);

	edits->has_rtp = true;
	edits->rtp_flags = flags;
	if (flags & RTP_FLAG_PT)
		edits->pt = hc_get8(r);
	if (flags & RTP_FLAG_CSRC)
		v1_get_list(edits, ctx, frame, V1_CSRC_LIST);
	if (flags & RTP_FLAG_TSS)
		edits->ts_stride = v1_sdvl_get(r);
	if (flags & RTP_FLAG_TIS)
		edits->time_stride = v1_sdvl_get(r);
}

static void v1_get_ip_flags(struct hc_reader *r, struct v1_ip_edit *edit)
{
	edit->present = true;
	edit->flags = hc_get8(r);
}

void v1_get_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
		 struct rohc_frame *frame, struct v1_decoded *out)
{
	unsigned int inner = v1_inner(&ctx->state.layout), bits;
	struct v1_edits *edits = v1_edits(decomp);
	struct hc_reader *r = &frame->r;
	bool rtp = out->features & V1_RTP, ip2;
	u8 flags = hc_get8(r);

	memset(edits, 0, offsetof(struct v1_edits, list));
	out->edited = true;
	out->unscaled = rtp && !(flags & EXT3_TSC);
	if (!rtp)
		out->mode = FIELD_GET(EXT3_MODE, flags);

	if (flags & EXT3_IP)
		v1_get_ip_flags(r, &edits->ip[inner]);
	ip2 = rtp ? edits->ip[inner].flags & IP_FLAG_IP2 : flags & EXT3_IP2;
	if (ip2 && !inner)
		hc_reject(r);
	if (ip2)
		v1_get_ip_flags(r, &edits->ip[0]);

	if (flags & EXT3_S)
		v1_add_bits(out, F_SN, hc_get8(r), 8);
	if (rtp && flags & EXT3_R_TS) {
		bits = v1_sdvl_bits(v1_sdvl_peek_len(r));
		v1_add_bits(out, F_TS, v1_sdvl_get(r), bits);
	}
	v1_get_ip_fields(edits, ctx, frame, inner);
	if (flags & EXT3_I)
		v1_add_bits(out, F_ID, hc_get16(r), 16);
	if (ip2)
		v1_get_ip_fields(edits, ctx, frame, 0);
	if (ip2 && edits->ip[0].flags & IP_FLAG_I2)
		v1_add_bits(out, F_ID2, hc_get16(r), 16);
	if (rtp && flags & EXT3_RTP)
		v1_get_rtp_fields(edits, ctx, frame, out);
}

/*
 * Applies the Protocol field, and returns whether it is acceptable. With
 * extension headers, the list decides it instead. Only the IP-only profile's last
 * level can change its protocol.
 */
static bool v1_edit_protocol(u8 *header, struct v1_layout *layout,
			     unsigned int level, u8 protocol, u8 features)
{
	u8 *ip = header + layout->at[level];

	if (v1_ext_first(header, layout, level).len ||
	    protocol == v1_level_next(header, layout, level))
		return true;
	if (features & (V1_UDP | V1_ESP) || level + 1 < layout->ip_levels)
		return false;
	ip[v1_ip_next_offset(ip)] = protocol;
	layout->protocol = protocol;
	return true;
}

static void v1_edit_ip(const struct v1_ip_edit *edit, u8 *ip, u8 *id_flags)
{
	if (edit->flags & IP_FLAG_TOS)
		rohc_ip_set_tos(ip, edit->tos);
	if (edit->flags & IP_FLAG_TTL)
		rohc_ip_set_ttl(ip, edit->ttl);
	if (!edit->present || !rohc_ip_is_v4(ip))
		return;
	rohc_ipv4_set_df(ip, edit->flags & IP_FLAG_DF);
	*id_flags = (*id_flags & V1_SID) | (edit->flags & IP_FLAG_NBO ? V1_NBO : 0) |
		    (edit->flags & IP_FLAG_RND ? V1_RND : 0);
}

static void v1_edit_rtp(const struct v1_edits *edits, u8 *rtp)
{
	rtp[RTP_FLAGS] &= ~(RTP_PAD | RTP_EXTENSION);
	rtp[RTP_FLAGS] |= (edits->pt & RTP_PT_PAD ? RTP_PAD : 0) |
			  (edits->rtp_flags & RTP_FLAG_X ? RTP_EXTENSION : 0);
	if (edits->rtp_flags & RTP_FLAG_PT)
		rtp[RTP_TYPE] = edits->pt & RTP_PAYLOAD_TYPE;
}

/* Applies the received fields to @header, and the lists that have a bit in @lists. */
static enum rohc_drop v1_edit(const struct v1_edits *edits, struct v1_decomp *ctx,
			      const struct rohc_frame *frame, u8 lists, u8 *header,
			      struct v1_state *state, u8 *seqs_in_list)
{
	struct v1_layout *layout = &state->layout;
	enum rohc_drop why;
	unsigned int i;

	for (i = 0; i < V1_LISTS; i++) {
		struct v1_list_source from = v1_source(ctx, frame, i);

		if (!(lists & BIT(i)))
			continue;
		why = v1_list_restore(&edits->list[i], &from, header, layout,
				      i % V1_IP_LEVELS, seqs_in_list + i % V1_IP_LEVELS);
		if (why)
			return why;
	}
	for (i = 0; i <= v1_inner(layout); i++) {
		const struct v1_ip_edit *edit = &edits->ip[i];

		v1_edit_ip(edit, header + layout->at[i], &state->ctl.id_flags[i]);
		if (edit->flags & IP_FLAG_PR &&
		    !v1_edit_protocol(header, layout, i, edit->protocol,
				      v1_features(ctx->base.base.profile)))
			return ROHC_DROP_MALFORMED;
	}
	if (edits->has_rtp)
		v1_edit_rtp(edits, header + layout->transport + UDP_LEN);
	return ROHC_DROP_NONE;
}

/*
 * The received bits of an AH or GRE sequence number replace the low bits of the
 * reference (RFC 4815, section 8.9). Returns false if there is no such header.
 */
static bool v1_edit_ext_seqs(struct rohc_decomp *decomp, const struct v1_decomp *ctx,
			     unsigned int level, struct v1_decoded *out)
{
	const struct v1_ip_edit *edit = &v1_edits(decomp)->ip[level];
	unsigned int i, at, bits;
	u32 last;

	for (i = 0; i < V1_EXT_SEQS; i++) {
		bits = edit->seq_bits[i];
		if (!bits)
			continue;
		at = v1_ext_seq_at(decomp->header, &out->state->layout, level, i);
		if (!at)
			return false;
		last = ctx->ref.sn + ctx->ext_seq_offset[level][i];
		put_unaligned_be32(last >> bits << bits | edit->seq[i],
				   decomp->header + at);
		out->seqs_as_lsb[level] |= BIT(i);
	}
	return true;
}

enum rohc_drop v1_apply_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			     const struct rohc_frame *frame, struct v1_decoded *out)
{
	struct v1_edits *edits = v1_edits(decomp);
	enum rohc_drop why;
	unsigned int level;

	edits->state = ctx->state;
	out->state = &edits->state;
	why = v1_edit(edits, ctx, frame, edits->lists, decomp->header, &edits->state,
		      out->seqs_in_list);
	for (level = 0; level <= v1_inner(&ctx->state.layout) && !why; level++)
		if (!v1_edit_ext_seqs(decomp, ctx, level, out))
			why = ROHC_DROP_MALFORMED;
	return why;
}

/*
 * Updates the context from a verified extension 3. Returns the context, which may
 * have moved, or NULL without memory.
 */
struct v1_decomp *v1_commit_ext3(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				 const struct rohc_frame *frame,
				 const struct v1_decoded *out)
{
	const struct v1_edits *edits = v1_edits(decomp);
	bool uo1_updates = rohc_departs(decomp->compat, ROHC_DEPART_V1_UO1_UPDATES);
	u8 lists = edits->lists, seqs_in_list[V1_IP_LEVELS];
	unsigned int i;

	ctx = v1_grow_context(decomp, ctx, &edits->state.layout, out->features);
	if (!ctx)
		return NULL;

	/*
	 * The fields of a UO-1-ID apply to that header alone (RFC 4815,
	 * section 6.2).
	 */
	if (frame->strong_crc) {
		v1_take_mode(ctx, out->mode);
		/* Outside R-mode, so does a list without a gen_id (section 5.8.2.1). */
		for (i = 0; i < V1_LISTS && ctx->mode != ROHC_MODE_RELIABLE; i++)
			if (lists & BIT(i) && !edits->list[i].has_gen_id)
				lists &= ~BIT(i);
		v1_edit(edits, ctx, frame, lists, ctx->header, &ctx->state, seqs_in_list);
	} else if (uo1_updates && !ctx->has_lists &&
		   (edits->has_rtp || edits->ip[v1_inner(&ctx->state.layout)].present)) {
		memcpy(ctx->uo1_header, decomp->header, ctx->state.layout.len);
		ctx->has_uo1_header = true;
	}
	v1_keep_lists(decomp, ctx, frame, out->ref.sn, frame->strong_crc);
	v1_keep_ext_seqs(decomp, ctx, &edits->state.layout, out->ref.sn);

	if (!frame->strong_crc && !uo1_updates)
		return ctx;
	/* TS_STRIDE is ignored beside a scaled TS (RFC 4815, section 4.6). */
	if (edits->rtp_flags & RTP_FLAG_TSS && out->unscaled)
		ctx->state.ctl.ts_stride = edits->ts_stride;
	if (edits->rtp_flags & RTP_FLAG_TIS)
		ctx->state.ctl.time_stride = edits->time_stride;
	return ctx;
}
