// SPDX-License-Identifier: GPL-2.0
/*
 * The ROHCv1 decompressor's main path. It reads a compressed header, rebuilds and
 * verifies the original, and updates the context.
 *
 * The functions that work on one format are forced inline, so that the format is a
 * constant and the compiler reduces its table entry to a few shifts and masks. The
 * steps that the repair paths share are forced inline to spare every packet a call.
 */
#include "decomp.h"

static __always_inline void v1_take_field(const struct rohc_format *format,
					  enum v1_field field, const u32 *value,
					  struct v1_decoded *out)
{
	if (rohc_format_bits(format, field))
		v1_add_bits(out, field, value[field], rohc_format_bits(format, field));
}

static __always_inline void v1_get_format(const struct rohc_format *format, u8 first,
					  struct hc_reader *r, u32 *value,
					  struct v1_decoded *out)
{
	rohc_format_get(format, first, r, value);
	v1_take_field(format, F_SN, value, out);
	v1_take_field(format, F_TS, value, out);
	v1_take_field(format, F_ID, value, out);
	v1_take_field(format, F_ID2, value, out);
}

static __always_inline bool v1_try_base(const struct v1_base *base, struct rohc_frame *frame,
					u8 first, u8 ctx_type, struct v1_decoded *out)
{
	const struct rohc_format *format = &base->format;
	u32 value[F_COUNT] = {};

	if (!rohc_format_matches(format, first) || !(base->ctx_types & ctx_type) ||
	    (base->t_mask && !!(hc_peek8(&frame->r) & base->t_mask) != base->ext_set))
		return false;
	v1_get_format(format, first, &frame->r, value, out);
	out->marker = value[F_M];
	out->extended = value[F_X];
	out->crc = value[F_CRC3] | value[F_CRC7];
	out->crc_bits = rohc_format_bits(format, F_CRC3) + rohc_format_bits(format, F_CRC7);
	out->ext_set = base->ext_set;
	frame->kind = format->kind;
	frame->strong_crc = rohc_format_bits(format, F_CRC7);
	return true;
}

static __always_inline void v1_get_base(struct rohc_frame *frame, u8 first, u8 mode,
					u8 ctx_type, struct v1_decoded *out)
{
	if (!v1_first_base(mode, v1_try_base, frame, first, ctx_type, out))
		hc_reject(&frame->r);
}

static __always_inline bool v1_try_extension(const struct rohc_format *ext, struct hc_reader *r,
					     struct v1_decoded *out)
{
	u32 value[F_COUNT] = {};

	if (!rohc_format_matches(ext, hc_peek8(r)))
		return false;
	v1_get_format(ext, hc_get8(r), r, value, out);
	return true;
}

/*
 * If extension 3 changes an RND flag, the UOR-2 in front of it has the format
 * that the new flags select (section 5.7.5.1). Both are then parsed again.
 */
static void v1_reread_base(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			   struct rohc_frame *frame, u8 first, struct hc_reader rest,
			   struct v1_decoded *out)
{
	struct v1_control ctl = ctx->state.ctl;
	unsigned int level;

	for (level = 0; level <= v1_inner(&ctx->state.layout); level++) {
		const struct v1_ip_edit *edit = &v1_edits(decomp)->ip[level];

		if (edit->present && rohc_ip_is_v4(ctx->header + ctx->state.layout.at[level]))
			ctl.id_flags[level] = edit->flags & IP_FLAG_RND ? V1_RND : 0;
	}
	if (v1_context_type(out->features, &ctl) == v1_context_type(out->features, &ctx->state.ctl))
		return;

	memset(out->value, 0, sizeof(out->value));
	memset(out->bits, 0, sizeof(out->bits));
	frame->r = rest;
	v1_get_base(frame, first, ctx->mode, v1_context_type(out->features, &ctl), out);
	v1_get_ext3(decomp, ctx, frame, out);
}

/*
 * @rest points behind the base header's @first octet, in case that must be parsed
 * again.
 */
static enum rohc_drop v1_get_extension(struct rohc_decomp *decomp,
				       struct v1_decomp *ctx, struct rohc_frame *frame,
				       u8 first, const u8 *rest, struct v1_decoded *out)
{
	if (v1_first_extension(out->ext_set, v1_try_extension, &frame->r, out))
		return ROHC_DROP_NONE;

	v1_get_ext3(decomp, ctx, frame, out);
	if (frame->strong_crc && !frame->r.failed)
		v1_reread_base(decomp, ctx, frame, first,
			       hc_reader(rest, frame->r.end - rest), out);
	/*
	 * A header with Tsc = 0 and no TS bits must be discarded (RFC 4815,
	 * section 4.2).
	 */
	if (frame->r.failed || (out->unscaled && !out->bits[F_TS]))
		return ROHC_DROP_MALFORMED;
	return v1_apply_ext3(decomp, ctx, frame, out);
}

static __always_inline void v1_get_random_id(struct hc_reader *r, u8 *ip, u8 flags)
{
	if (flags & V1_RND && rohc_ip_is_v4(ip))
		hc_get(r, ip + IPV4_ID, 2);
}

/*
 * Reads the random IP-IDs, AH data and GRE checksums that follow the base header
 * (section 5.7).
 */
static enum rohc_drop v1_get_irregular(struct rohc_decomp *decomp,
				       struct rohc_frame *frame, struct v1_decoded *out)
{
	const struct v1_layout *layout = &out->state->layout;
	enum rohc_drop why = ROHC_DROP_NONE;
	u8 *header = decomp->header;
	struct v1_ext ext, part;
	unsigned int level;

	for (level = 0; level <= v1_inner(layout); level++) {
		v1_get_random_id(&frame->r, header + layout->at[level],
				 out->state->ctl.id_flags[level]);
		v1_for_each_ext(ext, header, layout, level) {
			part = v1_ext_irregular(header, ext);
			if (!(out->seqs_in_list[level] & BIT(v1_ext_seq_type(ext.type))))
				hc_get(&frame->r, header + part.at, part.len);
		}
	}

	/*
	 * Levels beyond the second come as in a dynamic chain (RFC 3843,
	 * section 3.2).
	 */
	if (level < layout->ip_levels && !out->edited) {
		v1_edits(decomp)->state = *out->state;
		out->state = &v1_edits(decomp)->state;
	}
	for (; level < layout->ip_levels && !why; level++)
		why = v1_get_ip_dynamic(decomp, NULL, frame, level);
	return why;
}

/*
 * Restores the UDP-Lite coverage (RFC 4019, section 5.5). The two checksum octets
 * are still unread, so they are subtracted from the length.
 */
static void v1_get_coverage(struct hc_reader *r, u8 *udp, const struct v1_decoded *out)
{
	const struct v1_control *ctl = &out->state->ctl;
	u16 coverage = ctl->coverage;

	if (out->cce || ctl->coverage_kind == ROHC_COVERAGE_IRREGULAR)
		coverage = hc_get16(r);
	else if (ctl->coverage_kind == ROHC_COVERAGE_INFERRED)
		coverage = out->state->layout.len - out->state->layout.transport +
			   hc_left(r) - 2;
	put_unaligned_be16(coverage, udp + UDP_LENGTH);
}

/*
 * Parses the header, and puts every field that does not depend on the reference
 * into &rohc_decomp.header.
 */
static __always_inline enum rohc_drop
v1_parse(struct rohc_decomp *decomp, struct v1_decomp *ctx, struct rohc_frame *frame,
	 struct v1_decoded *out)
{
	struct hc_reader *r = &frame->r;
	enum rohc_drop why;
	u8 first = frame->type, *udp;
	const u8 *rest;

	if (unlikely(first >= V1_CCE) && out->features & V1_LITE) {
		out->cce = first;
		first = hc_get8(r);
	}
	v1_header_copy(decomp->header, out->last, ctx->state.layout.len);
	rest = r->pos;
	v1_get_base(frame, first, ctx->mode, v1_context_type(out->features, &ctx->state.ctl), out);
	if (unlikely(out->extended)) {
		why = v1_get_extension(decomp, ctx, frame, first, rest, out);
		if (why)
			return why;
	}

	if (likely(out->state->layout.plain)) {
		v1_get_random_id(r, decomp->header, out->state->ctl.id_flags[0]);
	} else {
		why = v1_get_irregular(decomp, frame, out);
		if (why)
			return why;
	}
	udp = decomp->header + out->state->layout.transport;
	if (unlikely(out->features & V1_LITE)) {
		if (out->cce > V1_CCE && !out->crc_bits)
			hc_reject(r);
		v1_get_coverage(r, udp, out);
	}
	if (out->state->ctl.udp_checksum)
		hc_get(r, udp + UDP_CHECKSUM, 2);
	return rohc_frame_end(frame, out->state->layout.len);
}

static __always_inline u32 v1_decode_ts(const struct v1_decoded *out,
					const struct v1_control *ctl, const struct v1_ref *ref)
{
	u32 stride = out->unscaled ? 1 : ctl->ts_stride ?: 1, scaled = ref->ts / stride;
	bool timed = ctl->time_stride && !out->unscaled;
	unsigned int k = out->bits[F_TS];
	u32 guess = scaled, sent = out->value[F_TS];

	if (timed)
		guess += rohc_ts_timer(out->ref.time - ref->time, ctl->time_stride);
	if (k < 32)
		sent = rohc_lsb_decode(guess, sent, k, v1_ts_p(timed, k));
	return ref->ts + (sent - scaled) * stride;
}

static __always_inline void v1_rebuild_id(u8 *ip, const struct v1_ref *ref,
					  unsigned int level, enum v1_field field,
					  struct v1_decoded *out)
{
	u8 flags = out->state->ctl.id_flags[level];
	unsigned int k = min_t(unsigned int, out->bits[field], 16);
	u16 id = ref->id[level], offset;

	if (flags & V1_RND) {
		out->ref.id[level] = rohc_ipv4_id(ip);
		return;
	}
	if (!(flags & V1_SID)) {
		offset = rohc_ip_id_offset(v1_id_order(flags), id, ref->sn);
		if (k)
			offset = rohc_lsb_decode(offset, out->value[field], k, 0);
		id = rohc_ip_id_from_offset(v1_id_order(flags), offset, out->ref.sn);
	}
	out->ref.id[level] = id;
	rohc_ipv4_set_id(ip, id);
}

static void v1_rebuild_ip_levels(u8 *header, const struct v1_decomp *ctx,
				 const struct v1_ref *ref, struct v1_decoded *out)
{
	const struct v1_layout *layout = &out->state->layout;
	bool two = v1_inner(layout);
	unsigned int level, seq_type, at;

	v1_rebuild_id(header, ref, 0, v1_id_level(&out->state->ctl) ||
		      (two && out->bits[F_ID2]) ? F_ID2 : F_ID, out);
	if (two)
		v1_rebuild_id(header + layout->at[1], ref, 1, F_ID, out);

	for (level = 0; level <= two; level++) {
		u8 sent = out->seqs_in_list[level] | out->seqs_as_lsb[level];

		for (seq_type = 0; seq_type < V1_EXT_SEQS; seq_type++) {
			at = v1_ext_seq_at(header, layout, level, seq_type);
			if (at && !(sent & BIT(seq_type)))
				put_unaligned_be32(out->ref.sn +
						   ctx->ext_seq_offset[level][seq_type],
						   header + at);
		}
	}
}

/* Decodes the LSB-encoded fields, completes the header and checks its CRC. */
static __always_inline void v1_rebuild(struct rohc_decomp *decomp, const struct v1_decomp *ctx,
				       struct rohc_frame *frame, struct v1_decoded *out, bool plain)
{
	const struct v1_ref *ref = &ctx->ref;
	const struct v1_layout *layout = &out->state->layout;
	u8 *header = decomp->header, *transport = header + layout->transport;
	unsigned int k = out->bits[F_SN];
	u8 *rtp = transport + UDP_LEN;
	u32 sn;

	sn = rohc_lsb_decode(ref->sn, out->value[F_SN], k, v1_sn_p(out->features, k));
	out->ref.sn = sn;
	if (plain)
		v1_rebuild_id(header, ref, 0, F_ID, out);
	else
		v1_rebuild_ip_levels(header, ctx, ref, out);

	if (out->features & V1_RTP) {
		/*
		 * New strides apply only from the next header on (RFC 4815,
		 * section 8.11).
		 */
		u32 ts = out->bits[F_TS] ? v1_decode_ts(out, &ctx->state.ctl, ref) :
			 ref->ts + (sn - ref->sn) * ctx->state.ctl.ts_stride;
		u32 first = (get_unaligned_be16(rtp) & ~RTP_MARKER) |
			    (out->marker ? RTP_MARKER : 0);

		out->ref.ts = ts;
		put_unaligned_be64((u64)(first << 16 | (u16)sn) << 32 | ts, rtp);
	} else if (out->features & V1_ESP) {
		put_unaligned_be32(sn, transport + V1_ESP_SN);
	}

	v1_infer(header, layout, out->features, rohc_frame_packet_len(frame));
	frame->msn = sn;
	frame->crc_ok = !out->crc_bits ||
			out->crc == v1_crc(header, out->edited ? header : out->last, layout,
					   out->features, frame->strong_crc);
}

/* CCE(ON) and CCE(OFF) update the context (RFC 4019, sections 5.3.2.2 and 5.3.2.3). */
static void v1_commit_coverage(const struct rohc_decomp *decomp, struct v1_control *ctl,
			       const struct rohc_frame *frame,
			       const struct v1_decoded *out)
{
	unsigned int at = out->state->layout.transport;

	ctl->coverage = get_unaligned_be16(decomp->header + at + UDP_LENGTH);
	if (out->cce == V1_CCE_ON)
		ctl->coverage_kind = ROHC_COVERAGE_IRREGULAR;
	else if (ctl->coverage == rohc_frame_packet_len(frame) - at)
		ctl->coverage_kind = ROHC_COVERAGE_INFERRED;
	else
		ctl->coverage_kind = ROHC_COVERAGE_STATIC;
}

/*
 * Tracks the value for the JITTER option (section 5.7.6.8), against the last
 * reference only.
 */
static void v1_note_jitter(struct v1_decomp *ctx, const struct v1_decoded *out)
{
	const struct v1_control *ctl = &ctx->state.ctl;
	u32 error = (s32)(out->ref.ts - ctx->ref.ts) / (s32)(ctl->ts_stride ?: 1) -
		    rohc_ts_timer(out->ref.time - ctx->ref.time, ctl->time_stride);

	error = min(error, -error);
	if (!out->unscaled && error <= U8_MAX)
		ctx->jitter = max_t(u8, ctx->jitter, error);
}

static __always_inline void v1_note_ip_id_step(struct v1_decomp *ctx, const struct v1_decoded *out)
{
	if (unlikely(out->bits[F_ID] | ctx->base.ip_id_drift))
		rohc_note_ip_id_step(&ctx->base, v1_ref_id_offset(&ctx->state.ctl, &out->ref) -
						 v1_ref_id_offset(&ctx->state.ctl, &ctx->ref));
}

/* Makes the header in hand the reference. Returns @ctx, which may have moved, or NULL. */
struct v1_decomp *v1_commit(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			    const struct rohc_frame *frame, struct v1_decoded *out)
{
	bool next = out->ref.sn == ctx->ref.sn + 1;

	ctx->has_uo1_header = false;
	if (unlikely(out->edited && out->crc_bits)) {
		ctx = v1_commit_ext3(decomp, ctx, frame, out);
		if (!ctx)
			return NULL;
		out->state = &v1_edits(decomp)->state;
	}
	ctx->base.msn = out->ref.sn;
	/* have no CRC, and so update nothing (section 5.5.1.2). */
	if (unlikely(!out->crc_bits))
		return ctx;

	if (unlikely(out->cce > V1_CCE))
		v1_commit_coverage(decomp, &ctx->state.ctl, frame, out);
	if (unlikely(ctx->state.ctl.time_stride))
		v1_note_jitter(ctx, out);
	if (next)
		v1_note_ip_id_step(ctx, out);
	ctx->ref = out->ref;
	return ctx;
}

/* Reads a compressed header, and rebuilds the original as it follows from header @last. */
static enum rohc_drop v1_read_from(struct rohc_decomp *decomp, struct v1_decomp *ctx,
				   struct rohc_frame *frame, const u8 *last,
				   struct v1_decoded *out)
{
	enum rohc_drop why;

	memset(out, 0, offsetof(struct v1_decoded, ref));
	out->state = &ctx->state;
	out->last = last;
	out->features = v1_features(ctx->base.base.profile);
	out->mode = V1_NO_MODE;
	out->ref = (struct v1_ref){ .time = frame->now };

	why = v1_parse(decomp, ctx, frame, out);
	if (likely(!why))
		v1_rebuild(decomp, ctx, frame, out, out->state->layout.plain);
	return why;
}

enum rohc_drop v1_read(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		       struct rohc_frame *frame, void *decoded)
{
	struct v1_decomp *ctx = v1_decomp(base);

	if (unlikely(!ctx->has_dynamic))
		return ROHC_DROP_DAMAGED;
	return v1_read_from(decomp, ctx, frame, ctx->header, decoded);
}

/* Returns 0 if @frame fails its CRC when it follows header @last, and 2 if its checksum holds. */
static int v1_checks_passed(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			    struct rohc_frame *frame, const u8 *last, struct v1_decoded *out)
{
	struct hc_reader fields = frame->r;
	int passed = 0;

	if (!v1_read_from(decomp, ctx, frame, last, out) && frame->crc_ok)
		passed = 1 + v1_checksum_ok(decomp, frame, &out->state->layout);
	frame->r = fields;
	return passed;
}

/*
 * The extension 3 fields of a UO-1-ID apply to that header alone (RFC 4815,
 * section 6.2), but with %ROHC_DEPART_V1_UO1_UPDATES they may be meant to last. We
 * adopt them if the next header passes more checks with them than without them.
 */
static void v1_try_uo1_header(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			      struct rohc_frame *frame, struct v1_decoded *out)
{
	if (v1_checks_passed(decomp, ctx, frame, ctx->uo1_header, out) >
	    v1_checks_passed(decomp, ctx, frame, ctx->header, out))
		memcpy(ctx->header, ctx->uo1_header, ctx->state.layout.len);
}

/*
 * While the compressor may have restarted in U-mode, an may be a misread
 * UO-0 or UO-1. Only a checksum that covers the SN can rule that out.
 */
static bool v1_confirm_mode(struct rohc_decomp *decomp, struct v1_decomp *ctx,
			    const struct rohc_frame *frame, const struct v1_decoded *out)
{
	if (!out->crc_bits &&
	    !(out->features & V1_RTP && v1_checksum_ok(decomp, frame, &out->state->layout)))
		return false;
	if (frame->kind == ROHC_KIND_R_0_CRC && frame->crc_ok)
		ctx->mode_unconfirmed = false;
	return true;
}

static __always_inline bool v1_mode_needs_feedback(const struct rohc_decomp *decomp,
						   const struct v1_decomp *ctx)
{
	return decomp->cfg->feedback && (ctx->transition || ctx->mode != decomp->cfg->mode);
}

/* This is kept out of line, so that the usual packet does not pay for its stack frame. */
static noinline enum rohc_drop v1_decompress_any(struct rohc_decomp *decomp,
						 struct v1_decomp *ctx, struct rohc_frame *frame)
{
	struct rohc_decomp_ctx *base = &ctx->base;
	const u8 *fields = frame->r.pos;
	struct v1_decoded out;
	enum rohc_drop why;

	if (unlikely(frame->type == ROHC_IR_DYN))
		return v1_decompress_ir_dyn(decomp, ctx, frame);
	if (unlikely(!ctx->has_dynamic))
		return ROHC_DROP_DAMAGED;
	if (unlikely(ctx->has_uo1_header))
		v1_try_uo1_header(decomp, ctx, frame, &out);

	why = v1_read_from(decomp, ctx, frame, ctx->header, &out);
	if (unlikely(ctx->mode_unconfirmed) && !why && !v1_confirm_mode(decomp, ctx, frame, &out))
		return ROHC_DROP_UNCONFIRMED;
	if (unlikely(why || !rohc_frame_is_next(base, frame))) {
		why = rohc_recover(decomp, base, frame, fields, &out, why);
		if (why || frame->late)
			return why;
	}

	ctx = v1_commit(decomp, ctx, frame, &out);
	if (unlikely(!ctx))
		return ROHC_DROP_NO_MEMORY;
	if (v1_mode_needs_feedback(decomp, ctx) ||
	    (frame->strong_crc && ctx->mode == ROHC_MODE_RELIABLE && decomp->cfg->feedback))
		v1_acknowledge(decomp, ctx, frame, out.bits[F_SN]);
	return ROHC_DROP_NONE;
}

/* Whether the context has a plain header, and has settled in U-mode or O-mode. */
static __always_inline bool v1_context_is_usual(const struct rohc_decomp *decomp,
						const struct v1_decomp *ctx, u8 features)
{
	return ctx->has_dynamic && ctx->state.layout.plain && ctx->mode != ROHC_MODE_RELIABLE &&
	       !(features & V1_LITE || ctx->state.ctl.time_stride || ctx->has_uo1_header ||
		 ctx->mode_unconfirmed || v1_mode_needs_feedback(decomp, ctx));
}

/*
 * Restores the usual packet of such a context, which has the next SN and no extension.
 * Nothing outside sees @out, so it stays in registers. Returns false, with the context
 * unchanged, if the frame needs a closer look.
 */
static __always_inline bool v1_decompress_usual(struct rohc_decomp *decomp, struct v1_decomp *ctx,
						struct rohc_frame *frame, u8 features)
{
	const struct v1_state *state = &ctx->state;
	struct v1_decoded out = {
		.state = state, .last = ctx->header, .features = features, .ref.time = frame->now,
	};

	v1_get_base(frame, frame->type, ROHC_MODE_OPTIMISTIC,
		    v1_context_type(features, &state->ctl), &out);
	if (out.extended)
		return false;
	v1_header_copy(decomp->header, ctx->header, state->layout.len);
	v1_get_random_id(&frame->r, decomp->header, state->ctl.id_flags[0]);
	if (state->ctl.udp_checksum)
		hc_get(&frame->r, decomp->header + state->layout.transport + UDP_CHECKSUM, 2);
	if (rohc_frame_end(frame, state->layout.len))
		return false;
	v1_rebuild(decomp, ctx, frame, &out, true);
	if (!rohc_frame_is_next(&ctx->base, frame))
		return false;

	if (out.ref.sn == ctx->ref.sn + 1)
		v1_note_ip_id_step(ctx, &out);
	ctx->base.msn = out.ref.sn;
	ctx->ref = out.ref;
	return true;
}

enum rohc_drop rohc_v1_decompress(struct rohc_decomp *decomp,
				  struct rohc_decomp_ctx *base,
				  struct rohc_frame *frame)
{
	u8 features = v1_features(base->base.profile);
	struct v1_decomp *ctx = v1_decomp(base);
	const u8 *fields = frame->r.pos;

	if (likely(v1_context_is_usual(decomp, ctx, features))) {
		if (likely(v1_decompress_usual(decomp, ctx, frame, features)))
			return ROHC_DROP_NONE;
		rohc_frame_rewind(frame, fields);
	}
	return v1_decompress_any(decomp, ctx, frame);
}
