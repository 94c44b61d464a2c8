// SPDX-License-Identifier: GPL-2.0
/* The compressor's half of feedback and mode transitions, sections 5.6 and 5.7.6. */
#include "../field/crc.h"
#include "comp.h"

/* Before so many packets, a generated SN cannot have wrapped unseen. */
#define V1_SN_CYCLE		16
/* A larger step between spilled references would blur what an ACK names. */
#define V1_SPILL_MAX_STEP	64

/*
 * The six profiles share this entry of &rohc_comp.priv. It is 0 until the
 * decompressor first asks for R-mode, and from then on the last mode it asked for.
 */
#define V1_CHANNEL_MODE		HC_PROFILE_V1_RTP

struct v1_feedback {
	struct rohc_feedback common;
	u8 mode;		/* 0 unless a CRC protects it */
	u8 jitter;
	u8 loss;
};

/* Whether the CRC options, which count as zero, all hold this @crc. */
static bool v1_feedback_crc_ok(const struct rohc_element *element, u8 crc)
{
	struct hc_reader r = element->data;
	const u8 *done = element->body, zero = 0;
	u8 sum = ROHC_CRC8_INIT;

	hc_get16(&r);
	while (hc_left(&r)) {
		u8 option = hc_get8(&r);
		const u8 *data = hc_take(&r, option & 0x0f);

		if (option != V1_OPTION_CRC)
			continue;
		if (*data != crc)
			return false;
		sum = rohc_crc8(rohc_crc8(sum, done, data - done), &zero, 1);
		done = r.pos;
	}
	return rohc_crc8(sum, done, r.end - done) == crc;
}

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
 * The far end may still be in R-mode for this CID (RFC 4815, section 7.2.1), and
 * would misread our short headers. So where it has ever asked for that mode, a
 * flow starts in the one that it last asked for, and waits to be heard.
 */
void v1_start_mode(const struct rohc_comp *comp, struct v1_comp *ctx)
{
	ctx->inherited = comp->priv[V1_CHANNEL_MODE];
	ctx->mode = comp->priv[V1_CHANNEL_MODE] ?: ROHC_MODE_UNIDIRECTIONAL;
	ctx->owed = ctx->inherited ? V1_CHANGE_MODE : 0;
}

/* The window is full, and its oldest reference is about to leave. */
void v1_spill_oldest(struct v1_comp *ctx)
{
	const struct v1_ref *oldest = v1_oldest(ctx, 0), *next = v1_oldest(ctx, 1);
	u32 changes = ctx->base.window.changes[next - ctx->refs];
	struct v1_spill *spill = &ctx->spill;

	if (!spill->used)
		*spill = (struct v1_spill){ true, 0, oldest->sn, oldest->sn, oldest->sn };
	if (next->sn - oldest->sn - 1 >= V1_SPILL_MAX_STEP || changes & ROHC_CHANGE_STATIC)
		changes |= ROHC_CHANGE_DYNAMIC;
	if (changes)
		spill->settled_sn = next->sn;
	spill->changes |= changes;
	if (changes || memcmp(next->id, oldest->id, sizeof(next->id)) || ctx->ctl.time_stride ||
	    next->ts - oldest->ts != (next->sn - oldest->sn) * ctx->ctl.ts_stride)
		spill->steady_sn = next->sn;
}

/* The window has taken the acknowledgment already. */
static void v1_spill_ack(struct v1_comp *ctx, const struct rohc_feedback *fb)
{
	struct v1_spill *spill = &ctx->spill;
	u32 oldest = v1_oldest(ctx, 0)->sn;
	u32 back = rohc_low_bits(oldest - fb->msn, fb->msn_bits);

	if (back > oldest - spill->settled_sn) {
		spill->changes &= ~ROHC_CHANGE_STATIC;
		return;
	}
	spill->used = back;
	spill->changes = 0;
	spill->first_sn = oldest - back;
	spill->settled_sn = spill->first_sn;
	if (back <= oldest - spill->steady_sn)
		spill->steady_sn = spill->first_sn;
}

static void v1_change_mode(struct v1_comp *ctx, u8 mode)
{
	bool handshake = ctx->mode != ROHC_MODE_UNIDIRECTIONAL ||
			 mode != ROHC_MODE_OPTIMISTIC;

	ctx->mode = mode;
	if (!handshake && !ctx->inherited)
		return;
	ctx->owed |= V1_CHANGE_MODE;
	/* The handshake counts on the far end's SN, which no CRC may have covered. */
	if (v1_generates_sn(v1_traits(ctx->base.base.profile)) &&
	    ctx->base.base.packets >= V1_SN_CYCLE &&
	    !(v1_pending(ctx) & ROHC_CHANGE_STATIC))
		ctx->owed |= ROHC_CHANGE_DYNAMIC;
}

bool rohc_v1_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_element *element, u64 now)
{
	struct v1_comp *ctx = v1_comp(base);
	struct v1_feedback fb;
	bool used;

	if (!v1_feedback_get(element, &fb))
		return false;
	/* Only a CRC may end a transition (RFC 4815, section 3.2). */
	if (!fb.mode && v1_pending(ctx) & V1_CHANGE_MODE && !ctx->inherited)
		fb.common.msn_bits = 0;
	/* It may be meant for the SN's first use, which has left the window. */
	if (ctx->repeats && !v1_secure(ctx, v1_pending(ctx)))
		fb.common.msn_bits = 0;

	used = rohc_comp_apply_feedback(base, &fb.common, now);
	if (used && fb.common.type == ROHC_ACK && fb.common.msn_bits && ctx->spill.used)
		v1_spill_ack(ctx, &fb.common);
	ctx->inherited &= !!(v1_pending(ctx) & V1_CHANGE_MODE);
	if (!v1_secure(ctx, v1_pending(ctx)))
		ctx->spill = (struct v1_spill){};

	if (fb.mode) {
		if (fb.mode != ctx->mode &&
		    (ctx->inherited || !(v1_pending(ctx) & V1_CHANGE_MODE))) {
			v1_change_mode(ctx, fb.mode);
			ctx->inherited = false;
			used = true;
		}
		if (fb.mode == ROHC_MODE_RELIABLE || comp->priv[V1_CHANNEL_MODE])
			comp->priv[V1_CHANNEL_MODE] = fb.mode;
		if (fb.common.has_clock)
			comp->clock_resolution = fb.common.clock_resolution;
		ctx->jitter = max(ctx->jitter, fb.jitter);
		ctx->loss = max(ctx->loss, fb.loss);
	}
	/* In U-mode the far end sends no NACK, so the refreshes must go on. */
	base->feedback_seen = ctx->mode != ROHC_MODE_UNIDIRECTIONAL;
	return used;
}
