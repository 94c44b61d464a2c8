// SPDX-License-Identifier: GPL-2.0
/*
 * Turns a frame into an IP packet. It reads the CID and the packet type, finds
 * the context, and lets the context's profile restore the headers.
 */
#include "../field/crc.h"
#include "recovery.h"

int rohc_decomp_init(struct rohc_decomp *decomp, struct hc_codec *codec,
		     const struct hc_config *cfg,
		     struct rohc_feedback_queue *feedback)
{
	decomp->cfg = cfg;
	decomp->feedback = feedback;
	decomp->profiles = cfg->rx.profiles;
	return rohc_table_init(&decomp->table, codec, HC_DECOMPRESSOR,
			       cfg->rx.max_cid) ?:
	       rohc_unit_init(&decomp->unit, cfg->rx.mrru, decomp->compat);
}

void rohc_decomp_destroy(struct rohc_decomp *decomp)
{
	rohc_recovery_destroy(decomp->recovery);
	rohc_unit_destroy(&decomp->unit);
	rohc_table_destroy(&decomp->table);
}

/*
 * Applies a new set of profiles. The peer may be reconfigured later than this
 * end, so once the channel is in use a removed profile is still accepted. The
 * ROHCv1 and ROHCv2 versions of a profile share their profile octet (RFC 5795,
 * section 5.1.2), so one replaces the other, but only at @grace_until.
 */
void rohc_decomp_configure(struct rohc_decomp *decomp, u64 grace_until)
{
	u32 wanted = decomp->cfg->rx.profiles;

	if (!decomp->used)
		decomp->profiles = 0;
	decomp->profiles |= wanted & ~hc_profile_rivals(decomp->profiles);
	decomp->grace_until = wanted & ~decomp->profiles ? grace_until : 0;
}

void rohc_decomp_end_grace(struct rohc_decomp *decomp, u64 now)
{
	u32 wanted = decomp->cfg->rx.profiles;

	if (likely(!decomp->grace_until) || now < decomp->grace_until)
		return;
	decomp->grace_until = 0;
	decomp->profiles &= ~hc_profile_rivals(wanted);
	decomp->profiles |= wanted;
}

static const struct rohc_profile *rohc_decomp_profile(struct rohc_decomp *decomp,
						      u8 octet, u64 now)
{
	u32 left;

	rohc_decomp_end_grace(decomp, now);
	if (!octet)
		return &rohc_uncompressed_profile;
	left = decomp->profiles & ~BIT(HC_PROFILE_UNCOMPRESSED);
	for (; left; left &= left - 1)
		if ((u8)hc_profiles[__ffs(left)].id == octet)
			return rohc_profiles[__ffs(left)];
	return NULL;
}

/* Verifies the CRC-8 of an IR or IR-DYN whose header has been read to its end. */
bool rohc_frame_crc8_ok(const struct rohc_frame *frame)
{
	return *frame->crc ==
	       rohc_crc8_around(frame->start, frame->crc, frame->r.pos);
}

/* Gives the frame's CID an empty context in place of @old, if there is memory for it. */
static struct rohc_decomp_ctx *
rohc_decomp_replace(struct rohc_decomp *decomp, const struct rohc_decomp_ctx *old,
		    const struct rohc_frame *frame, const struct hc_flow *flow, unsigned int size)
{
	struct rohc_ctx *base = rohc_table_alloc(&decomp->table, frame->cid, size);
	u16 old_msn = old ? old->msn : 0;
	struct rohc_decomp_ctx *ctx;

	if (!base)
		return NULL;
	rohc_table_install(&decomp->table, base, frame->cid, frame->profile, flow, frame->now);
	ctx = container_of(base, struct rohc_decomp_ctx, base);
	ctx->reused = !!old;
	ctx->last_flow_msn = old_msn;
	return ctx;
}

/**
 * rohc_decomp_claim() - get the context for an IR that has proved valid
 * @decomp: the decompressor
 * @frame: the IR
 * @flow: the flow that it describes
 * @size: the size of the profile's context
 *
 * Return: the present context if the IR refreshes its flow, and otherwise a
 * zeroed context that has replaced it. If the result is NULL, nothing has
 * changed and the profile must return %ROHC_DROP_NO_MEMORY.
 */
struct rohc_decomp_ctx *rohc_decomp_claim(struct rohc_decomp *decomp,
					  const struct rohc_frame *frame,
					  const struct hc_flow *flow,
					  unsigned int size)
{
	struct rohc_decomp_ctx *ctx = rohc_decomp_ctx(decomp, frame->cid);
	unsigned int slot = frame->cid % ROHC_NO_CONTEXT_THROTTLES;

	if (frame->probe)
		return NULL;
	if (!ctx || ctx->base.size < size || ctx->base.profile != frame->profile ||
	    memcmp(&ctx->base.flow, flow, sizeof(*flow)))
		ctx = rohc_decomp_replace(decomp, ctx, frame, flow, size);
	if (!ctx)
		return NULL;
	if (decomp->refusals[slot].cid == frame->cid)
		decomp->refusals[slot].count = 0;
	decomp->used = true;
	return ctx;
}

/* Reads the CID and the first octet, from the start of the header. */
static __always_inline enum rohc_drop rohc_frame_open(struct rohc_frame *frame)
{
	struct hc_reader *r = &frame->r;

	frame->cid = 0;
	if (likely(r->pos < r->end && *r->pos < ROHC_FIRST_RESERVED && !frame->large_cid)) {
		frame->type = *r->pos++;
		return ROHC_DROP_NONE;
	}

	frame->type = hc_get8(r);
	if (rohc_is_add_cid(frame->type)) {
		if (frame->large_cid)
			return ROHC_DROP_CID_SIZE;
		frame->cid = frame->type & ~ROHC_ADD_CID_MASK;
		if (frame->extended_cids)
			frame->cid = rohc_get_extended_cid(r, frame->cid);
		frame->type = hc_get8(r);
	} else if (frame->large_cid) {
		frame->cid = rohc_get_large_cid(r);
	}

	if (unlikely(r->failed))
		return ROHC_DROP_MALFORMED;
	if (likely(frame->type < ROHC_FIRST_RESERVED))
		return ROHC_DROP_NONE;
	return rohc_is_add_cid(frame->type) || rohc_is_feedback(frame->type) ||
	       rohc_is_segment(frame->type) ? ROHC_DROP_MALFORMED : ROHC_DROP_NONE;
}

/* Reads the profile and the CRC-8 of an IR or an IR-DYN. */
static __always_inline enum rohc_drop rohc_frame_open_ir(struct rohc_decomp *decomp,
							 struct rohc_frame *frame)
{
	const u8 *octets = hc_take(&frame->r, 2);

	frame->strong_crc = true;
	if (!octets)
		return ROHC_DROP_MALFORMED;
	frame->crc = octets + 1;
	frame->profile = rohc_decomp_profile(decomp, *octets, frame->now);
	return frame->profile ? ROHC_DROP_NONE : ROHC_DROP_PROFILE;
}

/*
 * Tells whether an IR that failed would be valid with the other size of CID. A
 * probe gets no context from rohc_decomp_claim(), so a valid IR ends in
 * ROHC_DROP_NO_MEMORY and changes nothing.
 */
static noinline bool rohc_is_other_cid_size(struct rohc_decomp *decomp,
					    const struct rohc_frame *failed)
{
	struct rohc_frame frame = *failed;

	frame.r = hc_reader(frame.start, frame.r.end - frame.start);
	frame.large_cid = !frame.large_cid;
	frame.probe = true;
	return !rohc_frame_open(&frame) && !rohc_frame_open_ir(decomp, &frame) &&
	       frame.profile->decompress_ir(decomp, NULL, &frame) ==
	       ROHC_DROP_NO_MEMORY;
}

static noinline enum rohc_drop
rohc_decompress_ir(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx, struct rohc_frame *frame)
{
	enum rohc_drop why = rohc_frame_open_ir(decomp, frame);

	if (frame->cid >= decomp->table.size)
		why = ROHC_DROP_CID;
	if (!why)
		why = frame->profile->decompress_ir(decomp, ctx, frame);
	if (why && why != ROHC_DROP_NO_MEMORY &&
	    rohc_is_other_cid_size(decomp, frame))
		return ROHC_DROP_CID_SIZE;
	return why;
}

static __always_inline enum rohc_drop
rohc_decompress_co(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx, struct rohc_frame *frame)
{
	enum rohc_drop why;

	if (unlikely(!ctx || ctx->base.state == ROHC_STATE_NO_CONTEXT))
		return frame->cid < decomp->table.size ? ROHC_DROP_NO_CONTEXT :
							 ROHC_DROP_CID;

	/*
	 * An IR-DYN may name another profile than the context has (RFC 5795,
	 * section 5.2.2.2). The context's profile decides whether to allow
	 * that.
	 */
	frame->profile = ctx->base.profile;
	if (unlikely(frame->type == ROHC_IR_DYN)) {
		why = rohc_frame_open_ir(decomp, frame);
		if (why)
			return why;
	}
	return ctx->base.profile->decompress(decomp, ctx, frame);
}

/* Decompresses the header and the payload from @start to @end. */
enum rohc_drop rohc_decompress(struct rohc_decomp *decomp, struct hc_packet *out,
			       const u8 *start, const u8 *end)
{
	/* Every member is named, which spares clearing them all first. */
	struct rohc_frame frame = {
		.r = { start, end, false }, .start = start, .crc = NULL, .profile = NULL,
		.bundle = &out->bundle, .now = out->now, .limit = out->limit, .cid = 0, .type = 0,
		.large_cid = out->frame == HC_FRAME_ROHC_LARGE,
		.extended_cids = decomp->extended_cids, .probe = false, .strong_crc = false,
		.crc_ok = false, .late = false, .kind = 0, .header_len = 0, .msn = 0,
	};
	struct rohc_decomp_ctx *ctx;
	enum rohc_drop why;

	/* Any header but a segment's aborts reassembly (RFC 5795, section 5.2.5.2). */
	decomp->unit.len = 0;
	why = rohc_frame_open(&frame);
	if (unlikely(why))
		return why;

	ctx = rohc_decomp_ctx(decomp, frame.cid);
	why = unlikely(rohc_is_ir(frame.type)) ? rohc_decompress_ir(decomp, ctx, &frame) :
						 rohc_decompress_co(decomp, ctx, &frame);
	if (unlikely(why)) {
		rohc_decomp_failed(decomp, ctx, &frame, why);
		return why;
	}

	/* The context may be new, or may have moved. */
	ctx = container_of(decomp->table.ctx[frame.cid], struct rohc_decomp_ctx, base);
	if (unlikely(ctx->failures) && !frame.late)
		rohc_decomp_recovered(decomp, ctx, &frame);
	if (likely(!out->bundle.late))
		ctx->bundles_missing = out->bundle.missing;
	rohc_ctx_account(&ctx->base, frame.now,
			 frame.header_len - (frame.r.pos - frame.start));

	out->head_len = frame.header_len;
	out->consumed = out->len - hc_left(&frame.r);
	out->profile = ctx->base.profile->id;
	out->kind = frame.kind;
	return ROHC_DROP_NONE;
}

/* Takes the segment at @r, and decompresses the unit if that completes it. */
enum rohc_drop rohc_decompress_segment(struct rohc_decomp *decomp, struct hc_packet *out,
				       struct hc_reader *r)
{
	enum rohc_drop why = rohc_unit_add(&decomp->unit, r, out->frame);
	unsigned int payload_len;
	u8 *packet;

	out->kind = ROHC_KIND_SEGMENT;
	out->consumed = out->len;
	if (why || !hc_left(r))
		return why;
	if (hc_peek8(r) == ROHC_PADDING)
		return ROHC_DROP_MALFORMED;
	why = rohc_decompress(decomp, out, r->pos, r->end);
	if (why)
		return why;

	/*
	 * The payload lies in the reassembled unit and not in this frame, so
	 * the whole packet is returned as the head.
	 */
	payload_len = out->len - out->consumed;
	packet = decomp->unit.data + hc_left(r) - payload_len - out->head_len;
	out->head = memcpy(packet, out->head, out->head_len);
	out->head_len += payload_len;
	out->consumed = out->len;
	return ROHC_DROP_NONE;
}
