// SPDX-License-Identifier: GPL-2.0
/* Works out how a packet differs from its references, and remembers it. */
#include "../field/crc.h"
#include "comp.h"

/* More than any window, so that all references have the coverage in question. */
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

static bool v2_coverage_inferable(const struct v2_job *job)
{
	return get_unaligned_be16(job->th + UDP_LENGTH) ==
	       job->pkt->len - job->pkt->chain.len;
}

/* A coverage that breaks its pattern is sent until it has kept one for a while. */
static noinline u32 v2_watch_coverage(struct v2_comp *ctx, const struct v2_job *job)
{
	const u8 *last = ctx->header + job->pkt->chain.len;
	u8 *behavior = &ctx->ctl.coverage_behavior, possible = 0;

	if (v2_coverage_inferable(job))
		possible |= BIT(V2_COVERAGE_INFERRED);
	if (!memcmp(job->th + UDP_LENGTH, last + UDP_LENGTH, 2))
		possible |= BIT(V2_COVERAGE_STATIC);
	if (possible & BIT(*behavior))
		return 0;

	ctx->coverage_seen &= possible;
	if (*behavior != V2_COVERAGE_IRREGULAR) {
		*behavior = V2_COVERAGE_IRREGULAR;
		ctx->coverage_seen = 0;
		return V2_CHANGE_COVERAGE;
	}
	if (!ctx->coverage_seen) {
		ctx->coverage_seen = possible;
		ctx->coverage_run = 0;
	}
	if (++ctx->coverage_run < V2_COVERAGE_RUN)
		return 0;
	*behavior = __ffs(ctx->coverage_seen);
	return V2_CHANGE_COVERAGE;
}

/* Only a dynamic chain can switch the checksum on or off. */
static u32 v2_watch_checksum(struct v2_comp *ctx, const struct v2_job *job)
{
	bool used = get_unaligned_be16(job->th + UDP_CHECKSUM);

	if (likely(used == ctx->ctl.checksum_used))
		return 0;
	ctx->ctl.checksum_used = used;
	return ROHC_CHANGE_DYNAMIC;
}

/* Whether a wrong count of MSN wraps gives a wrong packet that no checksum shows. */
static bool v2_wraps_matter(const struct v2_comp *ctx, const struct v2_job *job)
{
	if (v2_msn_generated(&ctx->ctl))
		return v2_sequential(&ctx->ctl);
	return !ctx->base.base.checksum_valid || v2_checksum_omitted(&ctx->ctl, job->th);
}

static u32 v2_watch_pace(struct v2_comp *ctx, const struct v2_job *job)
{
	bool steady = !ctx->unsteady;

	ctx->unsteady -= !steady;
	if (likely(!rohc_ctx_paused(&ctx->base.base, job->pkt->now, ROHC_PAUSE_INTERVALS)) ||
	    ctx->base.base.packets < V2_STEADY_FROM_START)
		return 0;
	ctx->unsteady = V2_STEADY_FROM_PAUSE;
	return steady && v2_wraps_matter(ctx, job) ? V2_CHANGE_DOUBT : 0;
}

/*
 * The far end takes a checksum that stops holding for a wrong header, unless the
 * packet comes in sequence with a 7-bit CRC, or in an IR.
 */
static void v2_vouch(struct v2_comp *ctx, struct v2_job *job)
{
	bool irregular = job->pending & (V2_CHANGE_SN | ROHC_CHANGE_DYNAMIC);
	struct rohc_comp_ctx *base = &ctx->base;
	bool broken;

	if (unlikely(irregular))
		broken = rohc_comp_check_checksum(base, job->pkt, job->pending & ROHC_CHANGE_IR);
	else
		broken = rohc_comp_guard_checksum(base, job->pkt, job->pending);
	if (likely(!broken) || v2_checksum_omitted(&ctx->ctl, job->th))
		return;
	job->changes |= irregular || base->base.reuse_countdown ? ROHC_CHANGE_STATIC :
							    V2_CHANGE_DOUBT;
	job->pending |= job->changes;
}

/* Finds what is new since the last packet, and sets the control fields. */
static u32 v2_watch(const struct rohc_comp *comp, struct v2_comp *ctx,
		    const struct v2_job *job, unsigned int depth)
{
	const struct rohc_packet *pkt = job->pkt;
	const struct v2_ref *last = v2_comp_ref(ctx, 0);
	u32 step = job->ref.sn - last->sn, changes;
	struct v2_control *ctl = &ctx->ctl;

	changes = rohc_chain_changes(&pkt->chain, pkt->data, ctx->header,
				     &ctl->chain, depth) |
		  v2_transport_changes(ctl, job->th, ctx->header + pkt->chain.len);
	if (unlikely(step != 1))
		changes |= V2_CHANGE_SN;
	if (unlikely(ctl->chain.reorder_ratio != comp->cfg->reorder)) {
		ctl->chain.reorder_ratio = comp->cfg->reorder;
		changes |= V2_CHANGE_REORDER;
	}
	changes |= v2_watch_pace(ctx, job);

	if (rohc_ip_is_v4(job->ip) &&
	    (ctl->chain.ip_id_behavior != ROHC_IP_ID_SEQUENTIAL ||
	     job->ref.ip_id != (u16)(last->ip_id + step) || ctx->ip_id_lead))
		changes |= v2_watch_ip_id(ctx, job, comp->cfg->repetitions);
	if (ctl->protocol == IPPROTO_UDP)
		changes |= v2_watch_checksum(ctx, job);
	else if (ctl->protocol == IPPROTO_UDPLITE)
		changes |= v2_watch_coverage(ctx, job);
	if (ctl->rtp)
		changes |= v2_watch_ts(comp, ctx, job);
	return changes;
}

static noinline void v2_start(const struct rohc_comp *comp, struct v2_comp *ctx,
			      const struct v2_job *job)
{
	const struct rohc_packet *pkt = job->pkt;
	struct v2_control *ctl = &ctx->ctl;

	rohc_chain_start(&pkt->chain, pkt->data, &ctl->chain);
	ctl->chain.reorder_ratio = comp->cfg->reorder;
	if (ctl->protocol == IPPROTO_UDP)
		v2_watch_checksum(ctx, job);
	if (ctl->protocol == IPPROTO_UDPLITE && !v2_coverage_inferable(job))
		ctl->coverage_behavior = V2_COVERAGE_STATIC;
}

/* Whether the far end may take number @sn for a late one, whichever reference it has. */
static noinline bool v2_is_behind(const struct v2_comp *ctx, u32 sn)
{
	unsigned int age;

	for (age = 0; age < ctx->base.window.count; age++)
		if (v2_comp_ref(ctx, age)->sn - sn < V2_LATE)
			return true;
	/* Twice as far back as it looks, since it may lack the top. */
	return ctx->top_sn - sn < 2 * V2_LATE;
}

/*
 * A packet that came to us out of order looks late to the far end, which may or
 * may not take it for a reference. So it goes with the dynamic chain, and the
 * window grows by it until the next `repetitions` packets have been sent.
 *
 * Returns the depth of the window.
 */
static noinline unsigned int v2_disorder(struct v2_comp *ctx, struct v2_job *job,
					 bool behind, unsigned int repetitions)
{
	ctx->held = behind ? repetitions : ctx->held - 1;
	if (!ctx->held)
		return repetitions;
	if (behind) {
		job->changes |= ROHC_CHANGE_SEQ_JUMP;
		job->pending |= ROHC_CHANGE_DYNAMIC;
	}
	if (ctx->base.window.count == ROHC_WINDOW_SLOTS)
		job->changes |= ROHC_CHANGE_DYNAMIC;
	return ROHC_WINDOW_SLOTS;
}

static struct rohc_span v2_sn_span(const struct v2_comp *ctx,
				   const struct v2_job *job)
{
	struct rohc_span span = ROHC_SPAN_EMPTY;
	unsigned int age;

	if (likely(!(job->pending & V2_CHANGE_SN)))
		return (struct rohc_span){ 1, ctx->base.window.count };
	for (age = 0; age < ctx->base.window.count; age++)
		rohc_span_add(&span, job->ref.sn - v2_comp_ref(ctx, age)->sn);
	return span;
}

/* Finds the fields that the header needs, and how many bits of each. */
static void v2_measure(const struct rohc_comp *comp, const struct v2_comp *ctx,
		       struct v2_job *job)
{
	struct rohc_span sn = v2_sn_span(ctx, job);
	const struct v2_control *ctl = &ctx->ctl;

	job->need = 0;
	job->value[F_MSN] = job->ref.sn;
	job->span[F_MSN].hi = v2_bits_for(sn, ctl->chain.reorder_ratio);

	/* To the far end these look like an outage, so a 3-bit CRC will not do. */
	if (unlikely(job->pending & V2_CHANGE_DOUBT) ||
	    (unlikely(sn.hi > comp->cfg->repetitions) &&
	     (v2_sequential(ctl) || v2_wraps_matter(ctx, job))))
		job->need |= BIT(F_CRC7);

	job->value[F_IP_ID] = v2_ip_id_offset(ctl, &job->ref);
	job->span[F_IP_ID].hi = 0;
	if (job->pending & ROHC_CHANGE_IP_ID_BEHAVIOR)
		job->span[F_IP_ID].hi = V2_WHOLE;
	else if (job->pending & V2_CHANGE_IP_ID)
		job->span[F_IP_ID].hi = v2_ip_id_bits(ctx, job,
						      ctl->chain.ip_id_behavior);

	if (!ctl->rtp)
		return;
	job->value[F_MARKER] = FIELD_GET(RTP_MARKER, job->th[UDP_LEN + RTP_TYPE]);
	job->need |= (job->value[F_MARKER] ? BIT(F_MARKER) : 0) |
		     (job->pending & V2_CHANGE_TS ? BIT(F_TS) : 0);
	job->value[F_TS] = job->ref.ts / ctl->ts_stride;
	if (likely(!(job->pending & (V2_CHANGE_TS | V2_CHANGES_COMMON_ONLY)) &&
		   !ctl->time_stride))
		job->span[F_TS].hi = v2_bits_for(sn, V2_QUARTER);
	else
		job->span[F_TS].hi = v2_scaled_ts_bits(comp, ctx, job);
}

/* Whether pt_0_crc3 is plainly right, with nothing to measure and no choice to make. */
static bool v2_is_usual(const struct v2_comp *ctx, const struct v2_job *job)
{
	/* Its four bits reach this far ahead under any reorder ratio. */
	return !job->pending && ctx->base.window.count <= 4 &&
	       rohc_chain_is_single_ip(&job->pkt->chain) &&
	       !(rohc_ip_is_v4(job->ip) && v2_ip_id_in_question(ctx, 1)) &&
	       !(ctx->ctl.rtp && job->th[UDP_LEN + RTP_TYPE] & RTP_MARKER);
}

/* pt_0_crc3 is the first of every set. */
static int v2_put_usual(struct hc_writer *w, const struct v2_comp *ctx,
			const struct v2_job *job)
{
	u32 value[F_SHORT_COUNT] = {
		[F_MSN] = job->ref.sn,
		[F_CRC3] = rohc_crc3(job->pkt->data, job->pkt->header_len),
	};

	rohc_format_put(&v2_rnd_formats[0], value, w);
	v2_put_irregular(w, &ctx->ctl, job->th);
	return ROHC_KIND_PT_0_CRC3;
}

/* Writes an IR or a co_repair. */
static noinline int v2_put_full(struct hc_writer *w, struct v2_comp *ctx,
				const struct v2_job *job)
{
	const struct rohc_packet *pkt = job->pkt;
	bool ir = job->pending & ROHC_CHANGE_IR;
	struct v2_control *ctl = &ctx->ctl;

	if (ir) {
		rohc_put_ir(w, &ctx->base, V2_IR);
		rohc_chain_put(w, ROHC_CHAIN_STATIC, &pkt->chain, pkt->data,
			       &ctl->chain);
		v2_put_static(w, ctl, job->th);
	} else {
		u32 value[F_COUNT] = {
			[F_CRC7] = rohc_crc7(pkt->data, pkt->header_len),
			[F_CONTROL_CRC] = v2_control_crc(ctl, &pkt->chain),
		};

		rohc_format_put(&v2_co_repair, value, w);
	}
	rohc_chain_put(w, ROHC_CHAIN_DYNAMIC, &pkt->chain, pkt->data, &ctl->chain);
	v2_put_dynamic(w, ctl, job->th);
	return ir ? ROHC_KIND_IR : ROHC_KIND_CO_REPAIR;
}

static void v2_job_start(struct v2_job *job, const struct v2_comp *ctx,
			 const struct rohc_packet *pkt)
{
	const u8 *th = pkt->data + pkt->chain.len;
	struct v2_ref *ref = &job->ref;

	job->pkt = pkt;
	job->ip = pkt->data + pkt->chain.inner;
	job->th = th;
	job->changes = pkt->forced;
	job->pending = 0;

	ref->time = pkt->now;
	ref->ip_id = rohc_ip_is_v4(job->ip) ? rohc_ipv4_id(job->ip) : 0;
	ref->ts = 0;
	if (ctx->ctl.rtp) {
		ref->sn = v2_sn_near(ctx->top_sn,
				     get_unaligned_be16(th + UDP_LEN + RTP_SN));
		ref->ts = get_unaligned_be32(th + UDP_LEN + RTP_TS);
	} else if (ctx->ctl.protocol == IPPROTO_ESP) {
		ref->sn = get_unaligned_be32(th + ESP_SN);
	} else {
		ref->sn = ctx->top_sn + 1;
	}
}

static void v2_remember(struct v2_comp *ctx, const struct v2_job *job,
			unsigned int depth)
{
	const struct rohc_packet *pkt = job->pkt;

	/* By the highest number, so that no ACK singles out a packet behind it. */
	ctx->refs[rohc_window_push(&ctx->base.window, ctx->top_sn, job->changes,
				   depth)] = job->ref;
	if (unlikely(job->changes & ~V2_CHANGES_OFTEN) ||
	    !rohc_chain_is_single_ip(&pkt->chain) || ctx->ctl.protocol == IPPROTO_UDPLITE)
		memcpy(ctx->header, pkt->data, pkt->header_len);
}

int rohc_v2_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w)
{
	unsigned int depth = comp->cfg->repetitions;
	struct v2_comp *ctx = v2_comp(base);
	bool first = !base->base.packets;
	struct v2_job job;
	bool behind;
	int kind;

	if (unlikely(first)) {
		v2_control_init(&ctx->ctl, base->base.profile);
		ctx->top_sn = rohc_window_msn(&base->window);
	}
	v2_job_start(&job, ctx, pkt);
	ctx->ctl.chain.msn = job.ref.sn;

	behind = unlikely(job.ref.sn != ctx->top_sn + 1 || ctx->held) && !first &&
		 v2_is_behind(ctx, job.ref.sn);
	if (unlikely(behind || ctx->held))
		depth = v2_disorder(ctx, &job, behind, depth);
	if (likely(!behind))
		ctx->top_sn = job.ref.sn;

	if (likely(!first))
		job.changes |= v2_watch(comp, ctx, &job, depth);
	else
		v2_start(comp, ctx, &job);

	job.pending |= job.changes | base->window.pending;
	v2_vouch(ctx, &job);

	if (likely(v2_is_usual(ctx, &job))) {
		kind = v2_put_usual(w, ctx, &job);
	} else if (job.pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC)) {
		kind = v2_put_full(w, ctx, &job);
	} else {
		v2_measure(comp, ctx, &job);
		kind = v2_put_co(w, ctx, &job);
	}
	v2_remember(ctx, &job, depth);
	return kind;
}
