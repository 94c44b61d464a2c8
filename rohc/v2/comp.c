// SPDX-License-Identifier: GPL-2.0
/*
 * Finds how a packet differs from its references, has the ROHCv2 header
 * written, and updates the compressor's context.
 */
#include "../field/crc.h"
#include "comp.h"

/* This exceeds any window, so that all references fit the new coverage behavior. */
#define V2_COVERAGE_RUN	(ROHC_WINDOW_SLOTS + 1)

bool rohc_v2_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_element *element, u64 now)
{
	struct rohc_feedback fb;

	if (!rohc_feedback_get(element, &fb, ROHC_FEEDBACK_RFC5225))
		return false;
	if (fb.has_clock)
		comp->clock_resolution = fb.clock_resolution;
	return rohc_comp_apply_feedback(base, &fb, now);
}

static u32 v2_coverage_changes(struct v2_comp *ctx, const struct v2_packet *cur)
{
	u16 coverage = get_unaligned_be16(cur->th + UDP_LENGTH);
	u8 fits = rohc_coverage_fits(&ctx->coverage, coverage,
				     cur->pkt->len - cur->pkt->chain.len);
	u8 old = ctx->ctl.coverage_behavior;

	ctx->ctl.coverage_behavior = rohc_coverage_choose(&ctx->coverage, old, coverage,
							  fits, V2_COVERAGE_RUN);
	return ctx->ctl.coverage_behavior != old ? V2_CHANGE_COVERAGE : 0;
}

static u32 v2_ip_id_changes(struct v2_comp *ctx, const struct v2_packet *cur)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	struct v2_control *ctl = &ctx->ctl;
	u8 old = ctl->chain.ip_id_behavior;
	u16 id = cur->ref.ip_id;

	/* An IP-ID that stands still costs as much in full as it does as an offset. */
	if (id != last->ip_id || !id)
		ctl->chain.ip_id_behavior =
			rohc_ip_id_choose(&ctx->ip_id_vote, old, last->ip_id, id,
					  v2_ip_id_max_step(ctl), ctx->base.base.packets);
	if (unlikely(ctl->chain.ip_id_behavior != old))
		return ROHC_CHANGE_IP_ID_BEHAVIOR;
	if (!v2_sequential(ctl) || v2_ip_id_offset(ctl, &cur->ref) == v2_ip_id_offset(ctl, last))
		return 0;
	return V2_CHANGE_IP_ID;
}

/* Only a dynamic chain can switch the checksum on or off. */
static u32 v2_checksum_changes(struct v2_comp *ctx, const struct v2_packet *cur)
{
	bool used = get_unaligned_be16(cur->th + UDP_CHECKSUM);

	if (likely(used == ctx->ctl.checksum_used))
		return 0;
	ctx->ctl.checksum_used = used;
	return ROHC_CHANGE_DYNAMIC;
}

/*
 * Returns whether a decompressor that miscounts the wraps of the MSN would
 * restore a wrong packet that no transport checksum reveals.
 */
static bool v2_wraps_matter(const struct v2_comp *ctx, const struct v2_packet *cur)
{
	if (v2_msn_generated(&ctx->ctl))
		return v2_sequential(&ctx->ctl);
	return !ctx->base.checksum_valid || v2_checksum_omitted(&ctx->ctl, cur->th);
}

/*
 * When a flow's transport checksum stops being valid, the decompressor suspects
 * its own context and drops the packet. It makes an exception for an IR, and
 * for a packet in sequence with a 7-bit CRC, so send one of those.
 */
static void v2_guard_checksum(struct v2_comp *ctx, struct v2_packet *cur)
{
	bool irregular = cur->pending & (V2_CHANGE_SN | ROHC_CHANGE_DYNAMIC);
	struct rohc_comp_ctx *base = &ctx->base;
	bool broken;

	if (unlikely(irregular))
		broken = rohc_comp_check_checksum(base, cur->pkt,
						  cur->pending & ROHC_CHANGE_IR);
	else
		broken = rohc_comp_guard_checksum(base, cur->pkt, cur->pending);
	if (likely(!broken) || v2_checksum_omitted(&ctx->ctl, cur->th))
		return;
	cur->changes |= irregular || base->reuse_countdown ?
			ROHC_CHANGE_STATIC : V2_CHANGE_NEEDS_CRC7;
	cur->pending |= cur->changes;
}

/* Returns what has changed since the last packet, and updates the control fields. */
static u32 v2_find_changes(const struct rohc_comp *comp, struct v2_comp *ctx,
			   const struct v2_packet *cur, unsigned int depth)
{
	const struct rohc_packet *pkt = cur->pkt;
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	u32 step = cur->ref.sn - last->sn, changes;
	struct v2_control *ctl = &ctx->ctl;

	changes = rohc_chain_changes(&pkt->chain, pkt->data, ctx->header,
				     &ctl->chain, depth) |
		  v2_transport_changes(ctl, cur->th, ctx->header + pkt->chain.len);
	if (unlikely(step != 1))
		changes |= V2_CHANGE_SN;
	if (unlikely(ctl->chain.reorder_ratio != comp->cfg->reorder)) {
		ctl->chain.reorder_ratio = comp->cfg->reorder;
		changes |= V2_CHANGE_REORDER;
	}
	if (rohc_comp_ends_pause(&ctx->base, pkt->now) && v2_wraps_matter(ctx, cur))
		changes |= V2_CHANGE_NEEDS_CRC7;

	if (rohc_ip_is_v4(cur->ip) &&
	    (ctl->chain.ip_id_behavior != ROHC_IP_ID_SEQUENTIAL ||
	     cur->ref.ip_id != (u16)(last->ip_id + step) || ctx->ip_id_vote.lead))
		changes |= v2_ip_id_changes(ctx, cur);
	if (ctl->protocol == IPPROTO_UDP)
		changes |= v2_checksum_changes(ctx, cur);
	else if (ctl->protocol == IPPROTO_UDPLITE)
		changes |= v2_coverage_changes(ctx, cur);
	if (ctl->rtp)
		changes |= v2_ts_changes(comp, ctx, cur);
	return changes;
}

static void v2_start(const struct rohc_comp *comp, struct v2_comp *ctx,
		     const struct v2_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	struct v2_control *ctl = &ctx->ctl;

	rohc_chain_start(&pkt->chain, pkt->data, &ctl->chain);
	ctl->chain.reorder_ratio = comp->cfg->reorder;
	if (ctl->protocol == IPPROTO_UDP)
		v2_checksum_changes(ctx, cur);
	if (ctl->protocol != IPPROTO_UDPLITE)
		return;
	ctx->coverage.last = get_unaligned_be16(cur->th + UDP_LENGTH);
	if (ctx->coverage.last != pkt->len - pkt->chain.len)
		ctl->coverage_behavior = ROHC_COVERAGE_STATIC;
}

/*
 * Returns whether the decompressor may take @sn for late, with any of the
 * references.
 */
static bool v2_is_behind(const struct v2_comp *ctx, u32 sn)
{
	unsigned int age;

	for (age = 0; age < ctx->base.window.count; age++)
		if (v2_comp_ref(ctx, age)->sn - sn < V2_LATE)
			return true;
	/*
	 * The decompressor may have missed the newest packets, so look twice as
	 * far back.
	 */
	return ctx->top_sn - sn < 2 * V2_LATE;
}

/* Returns whether the packet has the same header as the newest one. */
static bool v2_is_doubled(const struct v2_comp *ctx, const struct v2_packet *cur)
{
	const struct v2_ref *last = v2_comp_ref(ctx, 0);

	return cur->changes == V2_CHANGE_SN && cur->ref.sn == ctx->top_sn &&
	       cur->ref.sn == last->sn && cur->ref.ts == last->ts &&
	       cur->ref.ip_id == last->ip_id && rohc_chain_is_single_ip(&cur->pkt->chain);
}

/*
 * A packet that reaches the compressor out of order looks late to the
 * decompressor, which may or may not make it its reference. So it is sent with
 * the dynamic chain, and the window keeps all references until @repetitions
 * more packets have been sent. A doubled packet looks late too, but leaves the
 * same reference either way.
 *
 * Returns the depth of the window.
 */
static unsigned int v2_handle_reordering(struct v2_comp *ctx, struct v2_packet *cur,
					 bool behind, unsigned int repetitions)
{
	if (behind)
		cur->pending |= ROHC_CHANGE_DYNAMIC;
	if (behind && !v2_is_doubled(ctx, cur)) {
		cur->changes |= ROHC_CHANGE_SEQ_JUMP;
		ctx->keep_refs = repetitions;
	} else if (!ctx->keep_refs || !--ctx->keep_refs) {
		if (behind)
			cur->changes = 0;
		return repetitions;
	}
	if (ctx->base.window.count == ROHC_WINDOW_SLOTS)
		cur->changes |= ROHC_CHANGE_DYNAMIC;
	return ROHC_WINDOW_SLOTS;
}

static struct rohc_span v2_sn_span(const struct v2_comp *ctx,
				   const struct v2_packet *cur)
{
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;

	if (likely(!(cur->pending & V2_CHANGE_SN)))
		return (struct rohc_span){ 1, ctx->base.window.count };
	for (age = 0; age < ctx->base.window.count; age++)
		rohc_span_add(&span, cur->ref.sn - v2_comp_ref(ctx, age)->sn);
	return span;
}

static struct rohc_span v2_ip_id_span(const struct v2_comp *ctx, u16 offset)
{
	struct rohc_span span = {};
	unsigned int age;

	for (age = 0; age < ctx->base.window.count; age++)
		rohc_span_add(&span,
			      (s16)(offset - v2_ip_id_offset(&ctx->ctl, v2_comp_ref(ctx, age))));
	return span;
}

/* Finds how many bits of the IP-ID's offset are needed, which may be none. */
static void v2_measure_ip_id(const struct rohc_comp *comp, const struct v2_comp *ctx,
			     struct v2_packet *cur)
{
	struct rohc_span span = {};
	unsigned int bits = 0;

	cur->value[F_IP_ID] = v2_ip_id_offset(&ctx->ctl, &cur->ref);
	if (cur->pending & ROHC_CHANGE_IP_ID_BEHAVIOR)
		span = ROHC_SPAN_ANY;
	else if (cur->pending & V2_CHANGE_IP_ID && v2_sequential(&ctx->ctl))
		span = v2_ip_id_span(ctx, cur->value[F_IP_ID]);
	if (rohc_span_changed(span)) {
		bits = v2_bits_for(span, V2_QUARTER);
		cur->need |= BIT(F_IP_ID);
	}
	cur->span[F_IP_ID].hi = bits;
	cur->whole_ip_id = bits > V2_COMMON_IP_ID_BITS ||
			   (span.lo < -V2_DEPARTING_IP_ID_P &&
			    rohc_departs(comp->compat, ROHC_DEPART_V2_IP_ID));
}

/* Finds the fields that the header needs, and how many bits of each. */
static void v2_measure(const struct rohc_comp *comp, const struct v2_comp *ctx,
		       struct v2_packet *cur)
{
	struct rohc_span sn = v2_sn_span(ctx, cur);
	const struct v2_control *ctl = &ctx->ctl;

	cur->need = 0;
	cur->value[F_MSN] = cur->ref.sn;
	cur->span[F_MSN].hi = v2_bits_for(sn, ctl->chain.reorder_ratio);

	/*
	 * A pause or a gap in the MSN looks like an outage to the decompressor,
	 * which then does not trust a 3-bit CRC.
	 */
	if (unlikely(cur->pending & V2_CHANGE_NEEDS_CRC7) ||
	    (unlikely(sn.hi > comp->cfg->repetitions) &&
	     (v2_sequential(ctl) || v2_wraps_matter(ctx, cur))))
		cur->need |= BIT(F_CRC7);

	v2_measure_ip_id(comp, ctx, cur);

	if (!ctl->rtp)
		return;
	cur->value[F_MARKER] = FIELD_GET(RTP_MARKER, cur->th[UDP_LEN + RTP_TYPE]);
	cur->need |= (cur->value[F_MARKER] ? BIT(F_MARKER) : 0) |
		     (cur->pending & V2_CHANGE_TS ? BIT(F_TS) : 0);
	cur->value[F_TS] = cur->ref.ts / ctl->ts_stride;
	if (likely(!(cur->pending & (V2_CHANGE_TS | V2_CHANGES_COMMON_ONLY)) &&
		   !ctl->time_stride))
		cur->span[F_TS].hi = v2_bits_for(sn, V2_QUARTER);
	else
		cur->span[F_TS].hi = v2_scaled_ts_bits(comp, ctx, cur);
}

/*
 * Writes an IR or a co_repair. Like v2_put_common(), it is rare and has a large
 * array of fields, so it is kept out of the stack frame of its caller.
 */
static noinline int v2_put_dynamic_chain(struct hc_writer *w, struct v2_comp *ctx,
					 const struct v2_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	bool ir = cur->pending & ROHC_CHANGE_IR;
	struct v2_control *ctl = &ctx->ctl;

	if (ir) {
		rohc_put_ir(w, &ctx->base, V2_IR);
		rohc_chain_put(w, ROHC_CHAIN_STATIC, &pkt->chain, pkt->data,
			       &ctl->chain);
		v2_put_static(w, ctl, cur->th);
	} else {
		u32 value[F_COUNT] = {
			[F_CRC7] = rohc_crc7(pkt->data, pkt->header_len),
			[F_CONTROL_CRC] = v2_control_crc(ctl, &pkt->chain),
		};

		rohc_format_put(&v2_co_repair, value, w);
	}
	rohc_chain_put(w, ROHC_CHAIN_DYNAMIC, &pkt->chain, pkt->data, &ctl->chain);
	v2_put_dynamic(w, ctl, cur->th);
	return ir ? ROHC_KIND_IR : ROHC_KIND_CO_REPAIR;
}

static void v2_packet_start(struct v2_packet *cur, const struct v2_comp *ctx,
			    const struct rohc_packet *pkt)
{
	const u8 *th = pkt->data + pkt->chain.len;
	struct v2_ref *ref = &cur->ref;

	cur->pkt = pkt;
	cur->ip = pkt->data + pkt->chain.inner;
	cur->th = th;
	cur->changes = pkt->forced;
	cur->pending = 0;

	ref->time = pkt->now;
	ref->ip_id = rohc_ip_is_v4(cur->ip) ? rohc_ipv4_id(cur->ip) : 0;
	ref->ts = 0;
	if (ctx->ctl.rtp) {
		ref->sn = rohc_msn_near(ctx->top_sn,
				     get_unaligned_be16(th + UDP_LEN + RTP_SN));
		ref->ts = get_unaligned_be32(th + UDP_LEN + RTP_TS);
	} else if (ctx->ctl.protocol == IPPROTO_ESP) {
		ref->sn = get_unaligned_be32(th + ESP_SN);
	} else {
		ref->sn = ctx->top_sn + 1;
	}
}

static void v2_update_context(struct v2_comp *ctx, const struct v2_packet *cur,
			      unsigned int depth)
{
	const struct rohc_packet *pkt = cur->pkt;

	/*
	 * Record the highest MSN instead of the packet's own, so that an ACK
	 * never leaves a packet that was out of order as the only reference.
	 */
	ctx->refs[rohc_window_push(&ctx->base.window, ctx->top_sn, cur->changes,
				   depth)] = cur->ref;
	if (unlikely(cur->changes & ~V2_CHANGES_OFTEN) || !rohc_chain_is_single_ip(&pkt->chain))
		memcpy(ctx->header, pkt->data, pkt->header_len);
}

int v2_compress_any(struct rohc_comp *comp, struct v2_comp *ctx,
		    const struct rohc_packet *pkt, struct hc_writer *w)
{
	struct rohc_comp_ctx *base = &ctx->base;
	unsigned int depth = base->window.depth;
	bool first = !base->base.packets;
	struct v2_packet cur;
	bool behind;
	int kind;

	if (unlikely(first)) {
		v2_control_init(&ctx->ctl, base->base.profile);
		ctx->top_sn = rohc_window_msn(&base->window);
	}
	v2_packet_start(&cur, ctx, pkt);
	ctx->ctl.chain.msn = cur.ref.sn;

	behind = unlikely(cur.ref.sn != ctx->top_sn + 1 || ctx->keep_refs) && !first &&
		 v2_is_behind(ctx, cur.ref.sn);
	if (unlikely(behind || ctx->keep_refs))
		depth = ROHC_WINDOW_SLOTS;
	if (likely(!behind))
		ctx->top_sn = cur.ref.sn;

	if (likely(!first))
		cur.changes |= v2_find_changes(comp, ctx, &cur, depth);
	else
		v2_start(comp, ctx, &cur);
	if (unlikely(behind || ctx->keep_refs))
		depth = v2_handle_reordering(ctx, &cur, behind, base->window.depth);

	cur.pending |= cur.changes | base->window.pending;
	v2_guard_checksum(ctx, &cur);

	if (cur.pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC)) {
		kind = v2_put_dynamic_chain(w, ctx, &cur);
	} else {
		v2_measure(comp, ctx, &cur);
		kind = v2_put_co(w, ctx, &cur);
	}
	v2_update_context(ctx, &cur, depth);
	return kind;
}
