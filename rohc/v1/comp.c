// SPDX-License-Identifier: GPL-2.0
/* Holds a packet against its references, has it written, and remembers it. */
#include "comp.h"

/* In R-mode, references lie this far apart, so that a long round trip fits the window. */
#define V1_RENEW_PACKETS	8
/* R-0 has one more, which lasts until the new reference is acknowledged. */
#define V1_RENEW_SN_BITS	5
/* An SN this far back may still be in the feedback that is under way. */
#define V1_REPEAT_REACH		256
/* No header has so many bits of SN. */
#define V1_SN_TOO_MANY		15

/* Ends the chain where compressed headers could no longer describe it. */
static noinline void v1_cut_chain(struct rohc_packet *pkt, bool narrow)
{
	struct rohc_chain *chain = &pkt->chain;
	unsigned int levels = 0, items = 0, i;
	bool has_ah = false;

	for (i = 0; i < chain->count; i++) {
		u8 type = chain->type[i];

		if (type <= ROHC_HEADER_IPV6) {
			if (++levels > V1_LEVELS)
				break;
			items = 0;
			has_ah = false;
		} else if (++items > V1_LIST_ITEMS || (type == ROHC_HEADER_AH && has_ah) ||
			   (narrow && type > ROHC_HEADER_ROUTING)) {
			break;
		}
		has_ah |= type == ROHC_HEADER_AH;
	}
	/* GRE takes its protocol type from the IP header behind it. */
	rohc_chain_cut(chain, pkt->data, i - (chain->type[i - 1] == ROHC_HEADER_GRE));
}

static bool v1_accepts_transport(struct rohc_comp *comp,
				 const struct rohc_profile *profile,
				 struct rohc_packet *pkt)
{
	u8 traits = v1_traits(profile);

	if (traits & V1_RTP)
		return rohc_rtp_accepts(comp, profile, pkt) &&
		       !(pkt->data[pkt->chain.len + UDP_LEN] & RTP_CC && v1_narrow(comp));
	if (traits & V1_UDP)
		return rohc_udp_accepts(pkt);

	pkt->header_len = pkt->chain.len + (traits & V1_ESP ? V1_ESP_LEN : 0);
	if (traits & V1_ESP && pkt->header_len <= pkt->len)
		pkt->id = get_unaligned_be32(pkt->data + pkt->chain.len + V1_ESP_SPI);
	return true;
}

static void v1_find_layout(struct v1_layout *layout, const struct rohc_packet *pkt)
{
	const struct rohc_chain *chain = &pkt->chain;

	layout->len = pkt->header_len;
	layout->transport = chain->len;
	layout->levels = chain->inner ? 2 : 1;
	layout->protocol = chain->protocol;
	layout->plain = rohc_chain_is_single_ip(chain) &&
			pkt->header_len <= chain->len + UDP_LEN + RTP_LEN;
	layout->at[0] = 0;
	layout->at[1] = chain->inner;
}

static bool v1_needs_room(const struct rohc_packet *pkt)
{
	return pkt->chain.count > 1 + !!pkt->chain.inner ||
	       pkt->header_len > pkt->chain.len + UDP_LEN + RTP_LEN;
}

bool rohc_v1_accepts(struct rohc_comp *comp, const struct rohc_profile *profile,
		     struct rohc_packet *pkt)
{
	if (!rohc_chain_is_single_ip(&pkt->chain)) {
		struct rohc_chain whole = pkt->chain;

		/* Another profile may yet take what this one cannot. */
		v1_cut_chain(pkt, v1_narrow(comp));
		if (profile->protocol && pkt->chain.count != whole.count) {
			pkt->chain = whole;
			return false;
		}
	}
	/* An IR without a payload delivers nothing (section 5.7.7). */
	if (!v1_accepts_transport(comp, profile, pkt) || pkt->header_len >= pkt->len)
		return false;
	pkt->ctx_size = sizeof(struct v1_comp) +
			(v1_needs_room(pkt) ? sizeof(struct v1_comp_room) :
					      V1_SMALL_HEADER);
	return true;
}

static u8 v1_sn_bits(u8 traits, struct rohc_span span)
{
	unsigned int k = 4;

	/* Five bits, which ESP's headers may have, do not reach back as four do. */
	if (unlikely(span.lo < 0) && traits & V1_ESP)
		k = 6;
	while (k < V1_SN_TOO_MANY && !rohc_lsb_fits(span, k, v1_sn_p(traits, k)))
		k++;
	return k;
}

/* No header has fewer than five, if it has any. */
static u8 v1_ts_bits(struct rohc_span span, bool timed)
{
	unsigned int k = 5;

	while (k < 32 && !rohc_lsb_fits(span, k, v1_ts_p(timed, k)))
		k++;
	return k;
}

/* How far the scaled timestamp may be from what the far end's clock suggests. */
static noinline struct rohc_span v1_jitter(const struct rohc_comp *comp,
					   const struct v1_comp *ctx,
					   const struct v1_job *job)
{
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span span = ROHC_SPAN_EMPTY;
	u32 ms = ctx->ctl.time_stride, slack, age;

	slack = 2 + ctx->jitter +
		DIV_ROUND_UP(comp->clock_resolution + comp->cfg->clock_resolution, ms);
	for (age = 0; age < win->count; age++) {
		const struct v1_ref *ref = &ctx->refs[rohc_window_slot(win, age)];
		u32 error = (s32)(job->now.ts - ref->ts) / (s32)ctx->ctl.ts_stride -
			    v1_strides_since(ref, job->now.time, ms);

		rohc_span_add(&span, error - slack);
		rohc_span_add(&span, error + slack);
	}
	return span;
}

static void v1_measure_ts(const struct rohc_comp *comp, const struct v1_comp *ctx,
			  struct v1_job *job, struct rohc_span sn,
			  struct rohc_span ts, bool follows)
{
	const u32 rescaled = V1_CHANGE_TS_STRIDE | V1_CHANGE_TS_OFFSET |
			     V1_CHANGE_TIME_STRIDE;
	struct v1_need *need = &job->need;
	s32 stride = ctx->ctl.ts_stride;

	need->marker = job->transport[UDP_LEN + RTP_TYPE] & RTP_MARKER;
	need->ts_scaled = stride && !(job->pending & rescaled) && !v1_spill_restless(ctx);
	need->ts_follows = follows && need->ts_scaled;

	/* The RFCs leave open whether a timer applies to unscaled bits. */
	if (unlikely(!need->ts_scaled))
		need->ts = v1_spill_restless(ctx) || ctx->sends_time_stride ? 32 :
			   v1_ts_bits(ts, false);
	else if (unlikely(ctx->ctl.time_stride))
		need->ts = v1_ts_bits(v1_jitter(comp, ctx, job), true);
	else if (follows)
		need->ts = v1_ts_bits(sn, false);
	else
		need->ts = v1_ts_bits((struct rohc_span){ ts.lo / stride, ts.hi / stride },
				      false);
}

/* @moved has the bits in which the offset is ahead of some reference. */
static u8 v1_id_bits(const struct v1_comp *ctx, const struct v1_job *job,
		     unsigned int level, u16 moved)
{
	if (!v1_id_sequential(ctx->ctl.id_flags[level]))
		return 0;
	if (unlikely(job->pending & V1_AT(level, V1_CHANGE_ID_FLAGS)) || v1_spill_restless(ctx))
		return 16;
	return fls(moved);
}

static void v1_measure(const struct rohc_comp *comp, const struct v1_comp *ctx,
		       struct v1_job *job)
{
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span sn = ROHC_SPAN_EMPTY, ts = sn;
	const struct v1_ref *now = &job->now;
	struct v1_need *need = &job->need;
	u16 outer = 0, inner = 0;
	unsigned int age;
	u32 strays = 0;

	for (age = 0; age < win->count; age++) {
		const struct v1_ref *ref = &ctx->refs[rohc_window_slot(win, age)];

		rohc_span_add(&sn, now->sn - ref->sn);
		rohc_span_add(&ts, now->ts - ref->ts);
		strays |= now->ts - ref->ts - (now->sn - ref->sn) * ctx->ctl.ts_stride;
		outer |= now->id[0] - ref->id[0];
		inner |= now->id[1] - ref->id[1];
	}
	if (unlikely(ctx->spill.used)) {
		const struct v1_ref *oldest = v1_oldest(ctx, 0);

		rohc_span_add(&sn, now->sn - ctx->spill.first_sn);
		rohc_span_add(&ts, now->ts - oldest->ts +
			      (oldest->sn - ctx->spill.first_sn) * ctx->ctl.ts_stride);
	}

	*need = (struct v1_need){ .ts_follows = true, .ts_scaled = true };
	need->jumps = sn.lo < 1 || sn.hi > win->count;
	need->sn = v1_sn_bits(job->traits, sn);
	need->id = v1_id_bits(ctx, job, 0, outer);
	if (unlikely(v1_id_level(&ctx->ctl))) {
		need->id2 = need->id;
		need->id = v1_id_bits(ctx, job, 1, inner);
	}
	if (job->traits & V1_RTP)
		v1_measure_ts(comp, ctx, job, sn, ts, !strays);
}

static void v1_choose_crc(const struct v1_comp *ctx, struct v1_job *job)
{
	struct v1_need *need = &job->need;
	bool calm;

	if (likely(ctx->mode != ROHC_MODE_RELIABLE)) {
		/* To the far end, a jump may be an outage or a late packet. */
		need->crc7 = job->bad_checksum || ctx->repeats || need->jumps;
		return;
	}
	calm = need->ts_follows && !need->id && !need->id2 && need->sn <= V1_RENEW_SN_BITS;
	need->crc7 = job->bad_checksum || job->pending ||
		     (ctx->since_update >= V1_RENEW_PACKETS && !calm);
	need->no_crc = !need->crc7;
}

static noinline void v1_age_lists(struct v1_comp *ctx, const struct v1_job *job)
{
	unsigned int references = ctx->base.window.count, list;

	for (list = 0; list < V1_LISTS; list++) {
		if (job->changes & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC))
			v1_list_doubt(v1_comp_list(ctx, list),
				      job->pkt->forced & ~ROHC_CHANGE_REFRESH);
		v1_list_age(v1_comp_list(ctx, list),
			    ctx->spill.used ? U8_MAX + 1 : references);
	}
}

static unsigned int v1_depth(const struct rohc_comp *comp, const struct v1_comp *ctx)
{
	return max_t(u8, comp->cfg->repetitions, ctx->loss + 1);
}

static void v1_add_reference(const struct rohc_comp *comp, struct v1_comp *ctx,
			     const struct v1_job *job)
{
	unsigned int depth = v1_depth(comp, ctx);
	struct rohc_window *win = &ctx->base.window;

	if (unlikely(v1_secure(ctx, job->pending))) {
		depth = ROHC_WINDOW_SLOTS;
		if (win->count == depth)
			v1_spill_oldest(ctx);
	}
	ctx->refs[rohc_window_push(win, job->now.sn, job->changes, depth)] = job->now;
	ctx->since_update = 0;
	if (unlikely(ctx->roomy))
		v1_age_lists(ctx, job);
}

/* Counts down the packets for which a repeated SN may be in the window. */
static void v1_note_repeats(struct v1_comp *ctx, u32 sn, unsigned int depth)
{
	if (unlikely(ctx->top_sn - sn < V1_REPEAT_REACH) && ctx->layout.levels) {
		ctx->repeats = depth;
		return;
	}
	ctx->top_sn = sn;
	ctx->repeats -= !!ctx->repeats;
}

static void v1_remember(const struct rohc_comp *comp, struct v1_comp *ctx,
			struct v1_job *job, int kind)
{
	bool whole = kind == ROHC_KIND_IR || kind == ROHC_KIND_IR_DYN;

	/* Without RTP, the dynamic chain has no room for the mode. */
	ctx->owed = 0;
	if (unlikely(whole) && !(job->traits & V1_RTP) && v1_secure(ctx, job->pending)) {
		ctx->owed = V1_CHANGE_MODE;
		job->changes &= ~V1_CHANGE_MODE;
	}

	if (!whole && job->need.no_crc)
		ctx->since_update++;
	else
		v1_add_reference(comp, ctx, job);

	ctx->last.sn = job->now.sn;
	ctx->last.ts = job->now.ts;
	if (unlikely(job->changes || ctx->roomy)) {
		ctx->layout = job->layout;
		memcpy(ctx->header, job->pkt->data, job->layout.len);
	}
}

static void v1_job_start(struct v1_job *job, const struct v1_comp *ctx,
			 const struct rohc_packet *pkt)
{
	const u8 *transport = pkt->data + pkt->chain.len;
	u32 last = ctx->last.sn;

	job->pkt = pkt;
	job->transport = transport;
	job->traits = v1_traits(ctx->base.base.profile);
	job->cce = 0;
	job->bad_checksum = false;
	job->now.time = pkt->now;
	job->now.ts = 0;
	v1_find_layout(&job->layout, pkt);

	if (job->traits & V1_RTP) {
		job->now.sn = last + (s16)(get_unaligned_be16(transport + UDP_LEN + RTP_SN) - last);
		job->now.ts = get_unaligned_be32(transport + UDP_LEN + RTP_TS);
	} else if (job->traits & V1_ESP) {
		job->now.sn = get_unaligned_be32(transport + V1_ESP_SN);
	} else {
		job->now.sn = (ctx->layout.levels ? last : rohc_window_msn(&ctx->base.window)) + 1;
	}
}

static u16 v1_id_offset(const struct v1_comp *ctx, unsigned int level, u32 sn)
{
	u8 flags = ctx->ctl.id_flags[level];

	if (!v1_id_sequential(flags))
		return 0;
	return rohc_ip_id_offset(v1_id_order(flags), ctx->last.id[level], sn);
}

static int v1_put(struct hc_writer *w, struct rohc_comp *comp, struct v1_comp *ctx,
		  struct v1_job *job)
{
	bool whole = job->pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC);
	int kind = -ENOENT;

	if (likely(!whole)) {
		if (unlikely(job->traits & V1_LITE)) {
			job->changes |= v1_watch_udp(ctx, job, false);
			job->pending |= job->changes;
		}
		v1_measure(comp, ctx, job);
		v1_choose_crc(ctx, job);
		kind = v1_put_co(w, ctx, job);
	}
	if (likely(kind >= 0))
		return kind;

	/* A 7-bit CRC stands in for a wrong checksum, but an IR-DYN's does not. */
	if (job->bad_checksum) {
		job->changes |= ROHC_CHANGE_REFRESH;
		job->pending |= ROHC_CHANGE_REFRESH;
	}
	if (job->traits & V1_UDP)
		job->changes |= v1_watch_udp(ctx, job, true);
	return v1_put_ir(w, ctx, job);
}

int rohc_v1_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w)
{
	struct v1_comp *ctx = v1_comp(base);
	struct v1_job job;
	int kind;

	v1_job_start(&job, ctx, pkt);
	v1_note_repeats(ctx, job.now.sn, v1_depth(comp, ctx));
	job.changes = pkt->forced;
	if (unlikely(!ctx->layout.levels)) {
		ctx->roomy = v1_needs_room(pkt);
		v1_start_mode(comp, ctx);
		v1_watch_first(ctx, &job);
	} else {
		job.changes |= v1_watch(comp, ctx, &job);
	}
	job.now.id[0] = v1_id_offset(ctx, 0, job.now.sn);
	job.now.id[1] = v1_id_offset(ctx, 1, job.now.sn);

	job.changes |= ctx->owed;
	job.pending = job.changes | v1_pending(ctx);
	/* The far end consults the checksum whenever the SN is not the next. */
	if (likely(job.now.sn == ctx->last.sn + 1))
		job.bad_checksum = rohc_comp_guard_checksum(base, pkt, job.pending);
	else
		job.changes |= rohc_comp_check_checksum(base, pkt,
							job.pending & ROHC_CHANGE_IR);
	job.pending |= job.changes;

	kind = v1_put(w, comp, ctx, &job);
	v1_remember(comp, ctx, &job, kind);
	return kind;
}
