// SPDX-License-Identifier: GPL-2.0
/*
 * The ROHCv1 compressor's main path. It works out how many bits of each field a
 * packet needs against the references in the window (section 4.5.2), has the
 * header written, and updates the context.
 */
#include "comp.h"

/*
 * In R-mode we send a new reference only after this many packets without a CRC,
 * so that the window spans a long round trip.
 */
#define V1_RENEW_PACKETS	8
/*
 * While only the SN changes, the new reference can wait until the SN needs more
 * than this many bits. R-0 has six, and the spare one lasts until the ACK
 * arrives.
 */
#define V1_RENEW_SN_BITS	5
/*
 * An SN at most this far behind the highest counts as repeated, because an ACK
 * for its first use may still be under way.
 */
#define V1_REPEAT_REACH		256
/* No compressed header has this many bits of SN, so needing them forces an IR-DYN. */
#define V1_SN_TOO_MANY		15

static void v1_find_layout(struct v1_layout *layout, const struct rohc_packet *pkt)
{
	const struct rohc_chain *chain = &pkt->chain;

	layout->len = pkt->header_len;
	layout->transport = chain->len;
	layout->ip_levels = chain->inner ? 2 : 1;
	layout->protocol = chain->protocol;
	layout->plain = rohc_chain_is_single_ip(chain) &&
			pkt->header_len <= chain->len + UDP_LEN + RTP_LEN;
	layout->at[0] = 0;
	layout->at[1] = chain->inner;
}

static u8 v1_sn_bits(u8 features, struct rohc_span span)
{
	unsigned int k = 4;

	if (likely(span.lo > 0 && span.hi < 15))
		return k;
	/*
	 * With five bits, which ESP's formats offer, p is 0 and the interval
	 * cannot reach backwards as it does with four. So a step back needs at
	 * least six.
	 */
	if (unlikely(span.lo < 0) && features & V1_ESP)
		k = 6;
	while (k < V1_SN_TOO_MANY && !rohc_lsb_fits(span, k, v1_sn_p(features, k)))
		k++;
	return k;
}

/* Starts at five bits, because no format with a TS field has fewer. */
static u8 v1_ts_bits(struct rohc_span span, bool timed)
{
	unsigned int k = 5;

	if (likely(rohc_lsb_fits(span, k, v1_ts_p(timed, k))))
		return k;
	while (k < 32 && !rohc_lsb_fits(span, k, v1_ts_p(timed, k)))
		k++;
	return k;
}

/*
 * Returns how far the scaled TS may lie from the value that the decompressor
 * estimates from its clock (section 4.5.4).
 */
static struct rohc_span v1_jitter(const struct rohc_comp *comp,
				  const struct v1_comp *ctx,
				  const struct v1_packet *cur)
{
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span span = ROHC_SPAN_EMPTY;
	u32 ms = ctx->ctl.time_stride, slack, age;

	slack = 2 + ctx->jitter +
		DIV_ROUND_UP(comp->clock_resolution + comp->cfg->clock_resolution, ms);
	for (age = 0; age < win->count; age++) {
		const struct v1_ref *ref = &ctx->refs[rohc_window_slot(win, age)];
		u32 error = (s32)(cur->ref.ts - ref->ts) / (s32)ctx->ctl.ts_stride -
			    rohc_ts_timer(cur->ref.time - ref->time, ms);

		rohc_span_add(&span, error - slack);
		rohc_span_add(&span, error + slack);
	}
	return span;
}

static void v1_measure_ts(const struct rohc_comp *comp, const struct v1_comp *ctx,
			  struct v1_packet *cur, struct rohc_span sn,
			  struct rohc_span ts, bool follows)
{
	const u32 rescaled = V1_CHANGE_TS_STRIDE | V1_CHANGE_TS_OFFSET |
			     V1_CHANGE_TIME_STRIDE;
	struct v1_need *need = &cur->need;
	s32 stride = ctx->ctl.ts_stride;

	need->marker = cur->transport[UDP_LEN + RTP_TYPE] & RTP_MARKER;
	need->ts_scaled = stride && !(cur->pending & rescaled) && !v1_evicted_irregular(ctx);
	need->ts_follows = follows && need->ts_scaled;

	/*
	 * The RFCs leave open whether the timer applies to unscaled bits. So once
	 * we have sent a TIME_STRIDE, an unscaled TS goes in full.
	 */
	if (unlikely(!need->ts_scaled))
		need->ts = v1_evicted_irregular(ctx) || ctx->sends_time_stride ? 32 :
			   v1_ts_bits(ts, false);
	else if (unlikely(ctx->ctl.time_stride))
		need->ts = v1_ts_bits(v1_jitter(comp, ctx, cur), true);
	else if (follows)
		need->ts = v1_ts_bits(sn, false);
	else
		need->ts = v1_ts_bits((struct rohc_span){ ts.lo / stride, ts.hi / stride },
				      false);
}

static __always_inline u8 v1_id_bits(const struct v1_comp *ctx, const struct v1_packet *cur,
				     unsigned int level)
{
	const struct rohc_window *win = &ctx->base.window;
	unsigned int age;
	u16 moved = 0;

	if (!v1_id_sequential(ctx->ctl.id_flags[level]))
		return 0;
	if (unlikely(cur->pending & V1_AT(level, V1_CHANGE_ID_FLAGS)) || v1_evicted_irregular(ctx))
		return 16;
	for (age = 0; age < win->count; age++)
		moved |= cur->ref.id[level] - ctx->refs[rohc_window_slot(win, age)].id[level];
	return fls(moved);
}

/* Whether the packet is one SN and one TS_STRIDE ahead of the newest reference. */
static __always_inline bool v1_in_step(const struct v1_comp *ctx, const struct v1_packet *cur)
{
	const struct v1_ref *last = &ctx->refs[ctx->base.window.newest];

	return !cur->changes && cur->ref.sn == last->sn + 1 &&
	       cur->ref.ts == last->ts + ctx->ctl.ts_stride;
}

/* Finds the spans of the SN and the TS. Returns whether the TS follows from the SN. */
static __always_inline bool v1_find_spans(const struct v1_comp *ctx, const struct v1_packet *cur,
					  struct rohc_span *sn, struct rohc_span *ts)
{
	const struct rohc_window *win = &ctx->base.window;
	const struct v1_ref *now = &cur->ref;
	u32 stride = ctx->ctl.ts_stride, deviation = 0;
	unsigned int age;

	if (likely(ctx->in_step + 1 >= win->count && v1_in_step(ctx, cur) && stride <= U16_MAX)) {
		*sn = (struct rohc_span){ 1, win->count };
		*ts = (struct rohc_span){ stride, win->count * stride };
		return true;
	}
	*sn = ROHC_SPAN_EMPTY;
	*ts = ROHC_SPAN_EMPTY;
	for (age = 0; age < win->count; age++) {
		const struct v1_ref *ref = &ctx->refs[rohc_window_slot(win, age)];

		rohc_span_add(sn, now->sn - ref->sn);
		rohc_span_add(ts, now->ts - ref->ts);
		deviation |= now->ts - ref->ts - (now->sn - ref->sn) * stride;
	}
	return !deviation;
}

/*
 * Sets @cur->need so that the header decodes against any reference that may be in
 * use.
 */
static __always_inline void v1_measure(const struct rohc_comp *comp, const struct v1_comp *ctx,
				       struct v1_packet *cur)
{
	const struct rohc_window *win = &ctx->base.window;
	const struct v1_ref *now = &cur->ref;
	struct v1_need *need = &cur->need;
	struct rohc_span sn, ts;
	bool ts_follows = v1_find_spans(ctx, cur, &sn, &ts);

	if (unlikely(ctx->evicted.used)) {
		const struct v1_ref *oldest = v1_oldest_ref(ctx, 0);

		rohc_span_add(&sn, now->sn - ctx->evicted.first_sn);
		rohc_span_add(&ts, now->ts - oldest->ts +
			      (oldest->sn - ctx->evicted.first_sn) * ctx->ctl.ts_stride);
	}

	*need = (struct v1_need){ .ts_follows = true, .ts_scaled = true };
	need->sn_jumps = sn.lo < 1 || sn.hi > win->count;
	need->sn = v1_sn_bits(cur->features, sn);
	need->id = v1_id_bits(ctx, cur, 0);
	if (unlikely(v1_id_level(&ctx->ctl))) {
		need->id2 = need->id;
		need->id = v1_id_bits(ctx, cur, 1);
	}
	if (cur->features & V1_RTP)
		v1_measure_ts(comp, ctx, cur, sn, ts, ts_follows);
}

static void v1_choose_crc(const struct v1_comp *ctx, struct v1_packet *cur)
{
	struct v1_need *need = &cur->need;
	bool only_sn_changes;

	if (likely(ctx->mode != ROHC_MODE_RELIABLE)) {
		/*
		 * The decompressor cannot tell a jump or a repeat of the SN from
		 * an outage or a late packet, nor a pause, so these get the 7-bit CRC.
		 */
		need->crc7 = cur->bad_checksum || ctx->repeat_countdown || need->sn_jumps ||
			     ctx->pause_countdown;
		return;
	}
	/* In R-mode, only a header with a CRC updates the context (section 5.5.1.2). */
	only_sn_changes = need->ts_follows && !need->id && !need->id2 &&
			  need->sn <= V1_RENEW_SN_BITS;
	need->crc7 = cur->bad_checksum || cur->pending ||
		     (ctx->since_update >= V1_RENEW_PACKETS && !only_sn_changes);
	need->no_crc = !need->crc7;
}

static void v1_age_lists(struct v1_comp *ctx, const struct v1_packet *cur)
{
	unsigned int references = ctx->base.window.count, list;

	for (list = 0; list < V1_LISTS; list++) {
		if (cur->changes & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC))
			v1_list_mark_unknown(v1_comp_list(ctx, list),
					     cur->pkt->forced & ~ROHC_CHANGE_REFRESH);
		v1_list_age(v1_comp_list(ctx, list),
			    ctx->evicted.used ? U8_MAX + 1 : references);
	}
}

static unsigned int v1_window_depth(const struct v1_comp *ctx)
{
	return max_t(u8, ctx->base.window.depth, ctx->loss + 1);
}

static void v1_add_reference(struct v1_comp *ctx, const struct v1_packet *cur)
{
	unsigned int depth = v1_window_depth(ctx);
	struct rohc_window *win = &ctx->base.window;

	if (unlikely(v1_needs_ack(ctx, cur->pending))) {
		depth = ROHC_WINDOW_SLOTS;
		if (win->count == depth)
			v1_evict_oldest(ctx);
	}
	ctx->in_step = v1_in_step(ctx, cur) ? ctx->in_step + (ctx->in_step < ROHC_WINDOW_SLOTS) : 0;
	ctx->refs[rohc_window_push(win, cur->ref.sn, cur->changes, depth)] = cur->ref;
	ctx->since_update = 0;
	if (unlikely(ctx->has_lists))
		v1_age_lists(ctx, cur);
}

/* Tracks for how many more packets a repeated SN may be in the window. */
static void v1_note_repeats(struct v1_comp *ctx, u32 sn, unsigned int depth)
{
	if (unlikely(ctx->top_sn - sn < V1_REPEAT_REACH) && ctx->layout.ip_levels) {
		ctx->repeat_countdown = depth;
		return;
	}
	ctx->top_sn = sn;
	ctx->repeat_countdown -= !!ctx->repeat_countdown;
}

/* Whether a wrap of the SN would change a field that no valid checksum covers. */
static bool v1_wraps_matter(const struct v1_comp *ctx, const struct v1_packet *cur)
{
	if (!v1_generates_sn(cur->features))
		return !ctx->base.checksum_valid;
	return ctx->has_lists || v1_id_sequential(ctx->ctl.id_flags[0]) ||
	       v1_id_sequential(ctx->ctl.id_flags[v1_id_level(&ctx->ctl)]);
}

/* Tracks for how many more packets a pause in a steady flow is in the window. */
static void v1_note_pause(struct v1_comp *ctx, const struct v1_packet *cur, u64 now,
			  unsigned int depth)
{
	ctx->pause_countdown -= !!ctx->pause_countdown;
	if (rohc_comp_ends_pause(&ctx->base, now) && v1_wraps_matter(ctx, cur))
		ctx->pause_countdown = depth;
}

static void v1_update_context(struct v1_comp *ctx, struct v1_packet *cur, int kind)
{
	bool dynamic_chain = kind == ROHC_KIND_IR || kind == ROHC_KIND_IR_DYN;

	/*
	 * Without RTP, the dynamic chain has no Mode field. So its ACK must not
	 * end a transition, and the next packet has to announce the mode.
	 */
	ctx->deferred_changes = 0;
	if (unlikely(dynamic_chain) && !(cur->features & V1_RTP) &&
	    v1_needs_ack(ctx, cur->pending)) {
		ctx->deferred_changes = V1_CHANGE_MODE;
		cur->changes &= ~V1_CHANGE_MODE;
	}

	if (!dynamic_chain && cur->need.no_crc)
		ctx->since_update++;
	else
		v1_add_reference(ctx, cur);

	ctx->last.sn = cur->ref.sn;
	ctx->last.ts = cur->ref.ts;
	if (unlikely(cur->changes || ctx->has_lists)) {
		ctx->layout = cur->layout;
		memcpy(ctx->header, cur->pkt->data, cur->layout.len);
	}
}

static void v1_packet_init(struct v1_packet *cur, const struct v1_comp *ctx,
			   const struct rohc_packet *pkt)
{
	const u8 *transport = pkt->data + pkt->chain.len;
	u32 last = ctx->last.sn;

	cur->pkt = pkt;
	cur->transport = transport;
	cur->features = v1_features(ctx->base.base.profile);
	cur->cce = 0;
	cur->bad_checksum = false;
	cur->ref.time = pkt->now;
	cur->ref.ts = 0;
	v1_find_layout(&cur->layout, pkt);

	if (cur->features & V1_RTP) {
		cur->ref.sn = last + (s16)(get_unaligned_be16(transport + UDP_LEN + RTP_SN) - last);
		cur->ref.ts = get_unaligned_be32(transport + UDP_LEN + RTP_TS);
	} else if (cur->features & V1_ESP) {
		cur->ref.sn = get_unaligned_be32(transport + V1_ESP_SN);
	} else {
		cur->ref.sn = (ctx->layout.ip_levels ? last :
			       rohc_window_msn(&ctx->base.window)) + 1;
	}
}

static u16 v1_id_offset(const struct v1_comp *ctx, unsigned int level, u32 sn)
{
	u8 flags = ctx->ctl.id_flags[level];

	if (!v1_id_sequential(flags))
		return 0;
	return rohc_ip_id_offset(v1_id_order(flags), ctx->last.id[level], sn);
}

/* Writes a compressed header if one will do, and otherwise an IR or an IR-DYN. */
static int v1_put(struct hc_writer *w, struct rohc_comp *comp, struct v1_comp *ctx,
		  struct v1_packet *cur)
{
	bool dynamic_chain = cur->pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC);
	int kind = -ENOENT;

	if (likely(!dynamic_chain)) {
		if (unlikely(cur->features & V1_LITE)) {
			cur->changes |= v1_udp_changes(ctx, cur, false);
			cur->pending |= cur->changes;
		}
		v1_measure(comp, ctx, cur);
		v1_choose_crc(ctx, cur);
		kind = v1_put_co(w, ctx, cur);
	}
	if (likely(kind >= 0))
		return kind;

	/*
	 * The decompressor excuses a wrong transport checksum under a 7-bit CRC,
	 * but not in an IR-DYN. So such a packet goes in an IR.
	 */
	if (cur->bad_checksum) {
		cur->changes |= ROHC_CHANGE_REFRESH;
		cur->pending |= ROHC_CHANGE_REFRESH;
	}
	if (cur->features & V1_UDP)
		cur->changes |= v1_udp_changes(ctx, cur, true);
	return v1_put_ir(w, comp, ctx, cur);
}

int rohc_v1_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w)
{
	struct v1_comp *ctx = v1_comp(base);
	struct v1_packet cur;
	int kind;

	v1_packet_init(&cur, ctx, pkt);
	v1_note_repeats(ctx, cur.ref.sn, v1_window_depth(ctx));
	v1_note_pause(ctx, &cur, pkt->now, comp->cfg->repetitions);
	cur.changes = pkt->forced;
	if (unlikely(!ctx->layout.ip_levels)) {
		ctx->has_lists = v1_needs_lists(pkt);
		v1_start_mode(comp, ctx);
		v1_init_control(ctx, &cur);
	} else {
		cur.changes |= v1_find_changes(comp, ctx, &cur);
	}
	cur.ref.id[0] = v1_id_offset(ctx, 0, cur.ref.sn);
	cur.ref.id[1] = v1_id_offset(ctx, 1, cur.ref.sn);

	cur.changes |= ctx->deferred_changes;
	cur.pending = cur.changes | v1_pending(ctx);
	/*
	 * If the SN is not the next, the decompressor always verifies the
	 * transport checksum, so we must check it too.
	 */
	if (likely(cur.ref.sn == ctx->last.sn + 1))
		cur.bad_checksum = rohc_comp_guard_checksum(base, pkt, cur.pending);
	else
		cur.changes |= rohc_comp_check_checksum(base, pkt,
							cur.pending & ROHC_CHANGE_IR);
	cur.pending |= cur.changes;

	kind = v1_put(w, comp, ctx, &cur);
	v1_update_context(ctx, &cur, kind);
	return kind;
}
