// SPDX-License-Identifier: GPL-2.0
/*
 * Takes feedback at the compressor (section 5.7.6), and changes modes (section 5.6).
 *
 * Each context is in one of three modes (section 4.4):
 *
 * U-mode  Unidirectional, in which a context starts. The compressor repeats each
 *         change a fixed number of times, and refreshes the context periodically.
 * O-mode  Optimistic. The formats are those of U-mode, but the decompressor
 *         reports damage with a NACK, so the refreshes become rare.
 * R-mode  Reliable. Only headers with a 7- or 8-bit CRC update the context, and
 *         the decompressor acknowledges them. The compressor repeats a change,
 *         and keeps older references, until an ACK arrives. have
 *         no CRC at all.
 *
 * The decompressor chooses the mode, and names it in feedback that has a CRC.
 * From U-mode to O-mode, that one message is the whole transition. Every other
 * transition is a handshake, because packet types 0 and 1 have different formats
 * in R-mode:
 *
 *   Compressor                                          Decompressor
 *                  <---- ACK or NACK (new mode) ----    D_TRANS = I
 *   C_MODE = new
 *   C_TRANS = P    --- IR, IR-DYN or UOR-2 (new) -->    D_MODE = new
 *                                                       D_TRANS = P
 *   C_TRANS = D    <------- ACK (SN, new mode) -----
 *                  ------ packet type 0 or 1 ------>    D_TRANS = D
 *
 * C_MODE is &v1_comp.mode, and C_TRANS is P while V1_CHANGE_MODE is pending. For
 * that time we send only the formats that all modes share, and ignore requests
 * for another mode. Each side repeats its step until it sees the next, so any
 * message may be lost. decomp_feedback.c has the decompressor's side.
 */
#include "../field/crc.h"
#include "comp.h"

/* A flow with fewer packets than this cannot have wrapped four bits of SN unnoticed. */
#define V1_SN_CYCLE		16
/*
 * After a larger SN step between evicted references, the few SN bits of an ACK
 * could name the wrong one. Such a step counts as a change of the dynamic chain.
 */
#define V1_EVICTED_MAX_STEP	64

/*
 * The six profiles share this entry of &rohc_comp.priv. It is 0 until the
 * decompressor first asks for R-mode, and from then on the last mode it asked for.
 */
#define V1_CHANNEL_MODE		HC_PROFILE_V1_RTP

struct v1_feedback {
	struct rohc_feedback common;
	u8 mode;		/* This is 0 unless a CRC protects it. */
	u8 jitter;
	u8 loss;
};

/*
 * Returns whether every CRC option holds @crc, and that is the element's CRC with
 * the options' values taken as zero (RFC 4815, sections 2.3 and 8.6).
 */
static bool v1_feedback_crc_ok(const struct rohc_element *element, u8 crc)
{
	struct hc_reader r = element->data;
	const u8 *done = element->body, zero = 0;
	u8 computed = ROHC_CRC8_INIT;

	hc_get16(&r);
	while (hc_left(&r)) {
		u8 option = hc_get8(&r);
		const u8 *data = hc_take(&r, option & 0x0f);

		if (option != V1_OPTION_CRC)
			continue;
		if (*data != crc)
			return false;
		computed = rohc_crc8(rohc_crc8(computed, done, data - done), &zero, 1);
		done = r.pos;
	}
	return rohc_crc8(computed, done, r.end - done) == crc;
}

/* Parses FEEDBACK-1 or FEEDBACK-2. Returns false if the element must be ignored. */
static bool v1_feedback_get(const struct rohc_element *element, struct v1_feedback *fb)
{
	struct rohc_feedback *common = &fb->common;
	struct hc_reader r = element->data;
	bool has_crc = false, has_sn = true;
	u16 first;
	u8 crc = 0;

	*fb = (struct v1_feedback){};
	if (hc_left(&r) == 1)
		return rohc_feedback_get(element, common, ROHC_FEEDBACK_RFC5225);

	first = hc_get16(&r);
	common->type = FIELD_GET(V1_FEEDBACK_TYPE, first);
	common->msn = first & V1_FEEDBACK_SN;
	common->msn_bits = V1_FEEDBACK_SN_BITS;
	while (hc_left(&r)) {
		u8 option = hc_get8(&r), value = hc_peek8(&r);

		hc_take(&r, option & 0x0f);
		switch (option) {
		case V1_OPTION_CRC:
			has_crc = true;
			crc = value;
			break;
		case V1_OPTION_REJECT:
		case V1_OPTION_CONTEXT_MEMORY:
			common->reject = true;
			break;
		case V1_OPTION_SN_NOT_VALID:
			has_sn = false;
			break;
		case V1_OPTION_SN:
			common->msn = common->msn << 8 | value;
			common->msn_bits = 16;
			break;
		case V1_OPTION_CLOCK:
			common->has_clock = true;
			common->clock_resolution = value;
			break;
		case V1_OPTION_JITTER:
			fb->jitter = value;
			break;
		case V1_OPTION_LOSS:
			fb->loss = min(value, (u8)(ROHC_WINDOW_SLOTS - 1));
			break;
		}
	}

	if (!has_sn)
		common->msn_bits = 0;
	if (r.failed || common->type > ROHC_STATIC_NACK || !(first & V1_FEEDBACK_MODE))
		return false;
	if (!has_crc)
		return !common->reject;
	fb->mode = FIELD_GET(V1_FEEDBACK_MODE, first);
	return v1_feedback_crc_ok(element, crc);
}

/*
 * Chooses a new flow's mode. The decompressor may still be in R-mode for this CID
 * (RFC 4815, section 7.2.1), and would misread UO-0 as R-0. So if it has ever
 * asked for R-mode, the flow starts with a transition to the mode that it last
 * asked for.
 */
void v1_start_mode(const struct rohc_comp *comp, struct v1_comp *ctx)
{
	ctx->mode_inherited = comp->priv[V1_CHANNEL_MODE];
	ctx->mode = comp->priv[V1_CHANNEL_MODE] ?: ROHC_MODE_UNIDIRECTIONAL;
	ctx->deferred_changes = ctx->mode_inherited ? V1_CHANGE_MODE : 0;
}

/*
 * Adds the oldest reference of a full window to the summary, before it is
 * overwritten.
 */
void v1_evict_oldest(struct v1_comp *ctx)
{
	const struct v1_ref *oldest = v1_oldest_ref(ctx, 0), *next = v1_oldest_ref(ctx, 1);
	u32 changes = ctx->base.window.changes[next - ctx->refs];
	struct v1_evicted *evicted = &ctx->evicted;

	if (!evicted->used)
		*evicted = (struct v1_evicted){ true, 0, oldest->sn, oldest->sn, oldest->sn };
	if (next->sn - oldest->sn - 1 >= V1_EVICTED_MAX_STEP || changes & ROHC_CHANGE_STATIC)
		changes |= ROHC_CHANGE_DYNAMIC;
	if (changes)
		evicted->settled_sn = next->sn;
	evicted->changes |= changes;
	if (changes || memcmp(next->id, oldest->id, sizeof(next->id)) || ctx->ctl.time_stride ||
	    next->ts - oldest->ts != (next->sn - oldest->sn) * ctx->ctl.ts_stride)
		evicted->steady_sn = next->sn;
}

/*
 * Drops the evicted references that are older than the one @fb acknowledges. The
 * framework has already applied the ACK to the window.
 */
static void v1_evicted_ack(struct v1_comp *ctx, const struct rohc_feedback *fb)
{
	struct v1_evicted *evicted = &ctx->evicted;
	u32 oldest = v1_oldest_ref(ctx, 0)->sn;
	u32 back = rohc_low_bits(oldest - fb->msn, fb->msn_bits);

	if (back > oldest - evicted->settled_sn) {
		evicted->changes &= ~ROHC_CHANGE_STATIC;
		return;
	}
	evicted->used = back;
	evicted->changes = 0;
	evicted->first_sn = oldest - back;
	evicted->settled_sn = evicted->first_sn;
	if (back <= oldest - evicted->steady_sn)
		evicted->steady_sn = evicted->first_sn;
}

static void v1_change_mode(struct v1_comp *ctx, u8 mode)
{
	bool handshake = ctx->mode != ROHC_MODE_UNIDIRECTIONAL ||
			 mode != ROHC_MODE_OPTIMISTIC;

	ctx->mode = mode;
	if (!handshake && !ctx->mode_inherited)
		return;
	ctx->deferred_changes |= V1_CHANGE_MODE;
	/*
	 * The handshake needs an ACK with the right SN. No CRC covers a generated
	 * SN, so the decompressor's may be off by some wraps. An IR-DYN corrects
	 * it.
	 */
	if (v1_generates_sn(v1_features(ctx->base.base.profile)) &&
	    ctx->base.base.packets >= V1_SN_CYCLE &&
	    !(v1_pending(ctx) & ROHC_CHANGE_STATIC))
		ctx->deferred_changes |= ROHC_CHANGE_DYNAMIC;
}

bool rohc_v1_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_element *element, u64 now)
{
	struct v1_comp *ctx = v1_comp(base);
	struct v1_feedback fb;
	bool used;

	if (!v1_feedback_get(element, &fb))
		return false;
	/* Feedback without a CRC must not end a transition (RFC 4815, section 3.2). */
	if (!fb.mode && v1_pending(ctx) & V1_CHANGE_MODE && !ctx->mode_inherited)
		fb.common.msn_bits = 0;
	/*
	 * After a repeated SN, an ACK may be for its first use, so its SN is
	 * ignored.
	 */
	if (ctx->repeat_countdown && !v1_needs_ack(ctx, v1_pending(ctx)))
		fb.common.msn_bits = 0;

	used = rohc_comp_apply_feedback(base, &fb.common, now);
	if (used && fb.common.type == ROHC_ACK && fb.common.msn_bits && ctx->evicted.used)
		v1_evicted_ack(ctx, &fb.common);
	ctx->mode_inherited &= !!(v1_pending(ctx) & V1_CHANGE_MODE);
	if (!v1_needs_ack(ctx, v1_pending(ctx)))
		ctx->evicted = (struct v1_evicted){};

	if (fb.mode) {
		if (fb.mode != ctx->mode &&
		    (ctx->mode_inherited || !(v1_pending(ctx) & V1_CHANGE_MODE))) {
			v1_change_mode(ctx, fb.mode);
			ctx->mode_inherited = false;
			used = true;
		}
		if (fb.mode == ROHC_MODE_RELIABLE || comp->priv[V1_CHANNEL_MODE])
			comp->priv[V1_CHANNEL_MODE] = fb.mode;
		if (fb.common.has_clock)
			comp->clock_resolution = fb.common.clock_resolution;
		ctx->jitter = max(ctx->jitter, fb.jitter);
		ctx->loss = max(ctx->loss, fb.loss);
	}
	/*
	 * In U-mode the decompressor sends no NACK, so the periodic refreshes
	 * must go on.
	 */
	base->feedback_seen = ctx->mode != ROHC_MODE_UNIDIRECTIONAL;
	return used;
}
