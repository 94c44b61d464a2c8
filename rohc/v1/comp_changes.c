// SPDX-License-Identifier: GPL-2.0
/* Finds what is new since a flow's last packet, and sets the control fields. */
#include "comp.h"

/* Up to these steps, an offset costs less than the whole IP-ID. */
#define V1_ID_MAX_STEP		24
#define V1_ID_MAX_STEP_RTP	48
/* While IRs are sent, other control fields are a free choice. */
#define V1_EARLY_PACKETS	4
/* So many checksums of 0 pay for the IR-DYNs that switch them off. */
#define V1_UNCHECKED_RUN	24
/* So many packets that agree on the coverage end its being sent. */
#define V1_COVERAGE_RUN		8
/* TIME_STRIDE is measured over so many strides. */
#define V1_TIMED_STRIDES	64

/* The payload types of G.711, whose timestamp counts octets (RFC 3551). */
#define RTP_PCMU		0
#define RTP_PCMA		8

/*
 * ROHC_IP_ID_ZERO stands for any constant. RFC 3095's own profiles have no flag for
 * that, and a decompressor that keeps to it would count such an IP-ID up.
 */
static u8 v1_id_flags(const struct v1_job *job, enum rohc_ip_id_behavior behavior)
{
	if (rohc_ip_id_sequential(behavior))
		return behavior == ROHC_IP_ID_SWAPPED ? 0 : V1_NBO;
	return V1_NBO | (behavior == ROHC_IP_ID_ZERO && job->traits & V1_RFC3843 ? V1_SID : V1_RND);
}

static enum rohc_ip_id_behavior v1_id_behavior(u8 flags)
{
	if (flags & V1_RND)
		return ROHC_IP_ID_RANDOM;
	return flags & V1_SID ? ROHC_IP_ID_ZERO : v1_id_order(flags);
}

static bool v1_early(const struct v1_comp *ctx)
{
	return ctx->base.base.packets < V1_EARLY_PACKETS;
}

static noinline u32 v1_choose_id(struct v1_comp *ctx, const struct v1_job *job,
				 unsigned int level, u16 id)
{
	u8 old = ctx->ctl.id_flags[level], flags;
	u16 max_step = job->traits & V1_RTP ? V1_ID_MAX_STEP_RTP : V1_ID_MAX_STEP;
	u16 last = ctx->last.id[level];

	if (id == last) {
		id = 0;
		last = 0;
	}
	flags = v1_id_flags(job, rohc_ip_id_choose(&ctx->id_vote[level], v1_id_behavior(old),
						   last, id, max_step, v1_early(ctx)));
	if (flags == old)
		return 0;
	ctx->ctl.id_flags[level] = flags;
	return (flags ^ old) & V1_SID ? ROHC_CHANGE_DYNAMIC :
					V1_AT(level, V1_CHANGE_ID_FLAGS);
}

static __always_inline u32 v1_watch_ip(struct v1_comp *ctx, const struct v1_job *job,
				       unsigned int level)
{
	const u8 *ip = job->pkt->data + (level ? job->layout.at[level] : 0);
	const u8 *old = ctx->header + (level ? ctx->layout.at[level] : 0);
	u32 changes = 0;
	u16 id;

	if (unlikely(rohc_ip_tos(ip) != rohc_ip_tos(old)))
		changes |= V1_AT(level, V1_CHANGE_TOS);
	if (unlikely(rohc_ip_ttl(ip) != rohc_ip_ttl(old)))
		changes |= V1_AT(level, V1_CHANGE_TTL);
	if (!rohc_ip_is_v4(ip))
		return changes;

	if (unlikely(ip[IPV4_FLAGS] != old[IPV4_FLAGS]))
		changes |= V1_AT(level, V1_CHANGE_DF);
	id = rohc_ipv4_id(ip);
	if (ctx->ctl.id_flags[level] != V1_NBO || ctx->id_vote[level].lead ||
	    (u16)(id - ctx->last.id[level] - 1) >= V1_ID_MAX_STEP)
		changes |= v1_choose_id(ctx, job, level, id);
	ctx->last.id[level] = id;
	return changes;
}

static u32 v1_watch_counters(const struct v1_comp *ctx, const struct v1_job *job,
			     unsigned int level)
{
	unsigned int counter, at, old_at;
	u32 changes = 0, seq, old;

	for (counter = 0; counter < V1_COUNTERS; counter++) {
		at = v1_counter_at(job->pkt->data, &job->layout, level, counter);
		old_at = v1_counter_at(ctx->header, &ctx->layout, level, counter);
		if (!at || !old_at)
			continue;
		seq = get_unaligned_be32(job->pkt->data + at);
		old = get_unaligned_be32(ctx->header + old_at);
		if (seq - old != job->now.sn - ctx->last.sn)
			changes |= V1_AT(level, V1_CHANGE_COUNTER);
		if ((seq ^ old) >> 7)
			changes |= V1_CHANGE_COUNTER_HIGH;
		if ((seq ^ old) >> 31)
			changes |= V1_AT(level, V1_CHANGE_LIST);
	}
	return changes;
}

static bool v1_watch_list(struct v1_comp *ctx, const struct v1_job *job,
			  unsigned int list)
{
	struct v1_list_place old = { ctx->header, &ctx->layout, list };

	if (!v1_list_differs(v1_job_list(job, list), old))
		return false;
	v1_list_learn(v1_comp_list(ctx, list), v1_job_list(job, list));
	return true;
}

static noinline u32 v1_watch_lists(const struct rohc_comp *comp, struct v1_comp *ctx,
				   const struct v1_job *job)
{
	unsigned int level;
	u32 changes = 0;

	for (level = 0; level < job->layout.levels; level++) {
		if (v1_watch_list(ctx, job, level))
			changes |= v1_narrow(comp) ? ROHC_CHANGE_DYNAMIC :
						     V1_AT(level, V1_CHANGE_LIST);
		changes |= v1_watch_counters(ctx, job, level);
	}
	if (job->traits & V1_RTP && v1_watch_list(ctx, job, V1_CSRC_LIST))
		changes |= V1_CHANGE_CSRC;
	return changes;
}

static noinline u32 v1_watch_stride(struct v1_comp *ctx, const struct v1_job *job)
{
	s32 sn_step = job->now.sn - ctx->last.sn, step = job->now.ts - ctx->last.ts;
	u32 old = ctx->ctl.ts_stride, stride;

	/* A stride of 1 stands in while the timestamp has not moved. */
	stride = rohc_stride_choose(&ctx->stride_vote, old, sn_step, step,
				    old == 1 || v1_early(ctx));
	if (!stride && !v1_early(ctx))
		stride = 1;
	if (stride != old && stride <= V1_SDVL_MAX) {
		ctx->ctl.ts_stride = stride;
		ctx->anchor = job->now;
		return V1_CHANGE_TS_STRIDE;
	}

	/* A wrap changes the offset too (RFC 4815, section 4.4.2). */
	if (!old || step % (s32)old || (step < 0) != (job->now.ts < ctx->last.ts)) {
		ctx->anchor = job->now;
		return V1_CHANGE_TS_OFFSET;
	}
	return 0;
}

static noinline u32 v1_watch_clock(const struct rohc_comp *comp,
				   struct v1_comp *ctx, const struct v1_job *job)
{
	u32 old = ctx->ctl.time_stride, stride = ctx->ctl.ts_stride, strides, ms;
	bool told = ctx->sends_time_stride;

	strides = stride ? (job->now.ts - ctx->anchor.ts) / stride : 0;
	if (!comp->clock_resolution || !comp->cfg->clock_resolution) {
		ctx->ctl.time_stride = 0;
	} else if (strides >= V1_TIMED_STRIDES && strides <= U16_MAX) {
		ms = v1_strides_since(&ctx->anchor, job->now.time, 1);
		ms = (ms + strides / 2) / strides;
		if (ms < old - old / 8 || ms > old + old / 8)
			ctx->ctl.time_stride = ms;
		ctx->anchor = job->now;
	}

	/* Even 0 is told once: the far end may have one from before a restart. */
	ctx->sends_time_stride = true;
	return told && ctx->ctl.time_stride == old ? 0 : V1_CHANGE_TIME_STRIDE;
}

static u32 v1_watch_rtp(const struct rohc_comp *comp, struct v1_comp *ctx,
			const struct v1_job *job)
{
	const u8 *old = ctx->header + ctx->layout.transport + UDP_LEN;
	u16 flags = get_unaligned_be16(job->transport + UDP_LEN) ^ get_unaligned_be16(old);
	u32 stride = ctx->ctl.ts_stride, changes = 0;

	if (unlikely(flags & RTP_EXTENSION << 8))
		changes |= V1_CHANGE_RTP_X;
	if (unlikely(flags & (RTP_PAD << 8 | RTP_PAYLOAD_TYPE)))
		changes |= V1_CHANGE_PT;
	if (job->now.ts - ctx->last.ts != stride || job->now.ts < stride ||
	    !stride || ctx->stride_vote.lead)
		changes |= v1_watch_stride(ctx, job);
	if (unlikely(comp->clock_resolution || ctx->ctl.time_stride))
		changes |= v1_watch_clock(comp, ctx, job);
	return changes;
}

u32 v1_watch(struct rohc_comp *comp, struct v1_comp *ctx, struct v1_job *job)
{
	u32 changes = v1_watch_ip(ctx, job, 0);

	/* In R-mode, the far end would take a jump without a CRC for a late packet. */
	if (unlikely(job->now.sn != ctx->last.sn + 1) && ctx->mode == ROHC_MODE_RELIABLE)
		changes |= V1_CHANGE_STUMBLE;
	if (unlikely(job->layout.levels > 1))
		changes |= v1_watch_ip(ctx, job, 1);
	if (unlikely(ctx->roomy))
		changes |= v1_watch_lists(comp, ctx, job);
	if (job->traits & V1_RTP)
		changes |= v1_watch_rtp(comp, ctx, job);
	if ((job->traits & (V1_UDP | V1_LITE)) != V1_UDP)
		return changes;

	/* Only a dynamic chain switches the checksum on or off. */
	if (get_unaligned_be16(job->transport + UDP_CHECKSUM)) {
		ctx->unchecked = 0;
		if (unlikely(!ctx->ctl.udp_checksum))
			changes |= ROHC_CHANGE_DYNAMIC;
	} else if (ctx->ctl.udp_checksum && ++ctx->unchecked >= V1_UNCHECKED_RUN) {
		changes |= ROHC_CHANGE_DYNAMIC;
	}
	return changes;
}

/* Guesses the control fields from a flow's first packet. */
void v1_watch_first(struct v1_comp *ctx, struct v1_job *job)
{
	const struct rohc_packet *pkt = job->pkt;
	unsigned int level;
	u8 type;

	memset(ctx->ctl.id_flags, V1_RND, sizeof(ctx->ctl.id_flags));
	for (level = 0; level < job->layout.levels; level++) {
		const u8 *ip = pkt->data + job->layout.at[level];

		if (ctx->roomy)
			v1_list_learn(v1_comp_list(ctx, level), v1_job_list(job, level));
		if (!rohc_ip_is_v4(ip))
			continue;
		ctx->last.id[level] = rohc_ipv4_id(ip);
		ctx->ctl.id_flags[level] = v1_id_flags(job, rohc_ip_id_first(rohc_ipv4_id(ip)));
	}
	if (!(job->traits & V1_RTP))
		return;

	if (ctx->roomy)
		v1_list_learn(v1_comp_list(ctx, V1_CSRC_LIST),
			      v1_job_list(job, V1_CSRC_LIST));
	ctx->anchor = job->now;
	type = job->transport[UDP_LEN + RTP_TYPE] & RTP_PAYLOAD_TYPE;
	if (type == RTP_PCMU || type == RTP_PCMA)
		ctx->ctl.ts_stride = pkt->len - pkt->header_len;
}

/* RFC 4019, sections 5.2.2 and 5.4 */
static u32 v1_watch_coverage(struct v1_comp *ctx, struct v1_job *job, bool whole)
{
	u16 coverage = get_unaligned_be16(job->transport + UDP_LENGTH);
	bool is_length = coverage == job->pkt->len - job->layout.transport;
	u8 kind = is_length ? V1_COVERAGE_INFERRED : V1_COVERAGE_STATIC;
	bool pending = job->pending & V1_CHANGE_COVERAGE;
	struct v1_control *ctl = &ctx->ctl;
	u16 pattern = is_length ? 1 : coverage;
	bool fits, was_steady = ctx->coverage_run >= V1_COVERAGE_RUN;

	fits = ctl->coverage_kind == kind && (is_length || ctl->coverage == coverage);
	ctx->coverage_run = pattern == ctx->last_coverage ?
			    min(ctx->coverage_run + 1, V1_COVERAGE_RUN) : 0;
	ctx->last_coverage = pattern;

	if (whole) {
		kind = is_length ? V1_COVERAGE_INFERRED : V1_COVERAGE_PRESENT;
	} else if (ctl->coverage_kind == V1_COVERAGE_PRESENT) {
		if (ctx->coverage_run < V1_COVERAGE_RUN)
			kind = V1_COVERAGE_PRESENT;
	} else if (!fits && was_steady && !pending) {
		job->cce = V1_CCE;
		return 0;
	} else if (!fits) {
		kind = V1_COVERAGE_PRESENT;
	}

	if (pending || kind != ctl->coverage_kind)
		job->cce = kind == V1_COVERAGE_PRESENT ? V1_CCE_ON : V1_CCE_OFF;
	if (kind == ctl->coverage_kind)
		return 0;
	ctl->coverage_kind = kind;
	ctl->coverage = coverage;
	return V1_CHANGE_COVERAGE;
}

/* The control fields that a dynamic chain, if the header is @whole, sets by itself. */
u32 v1_watch_udp(struct v1_comp *ctx, struct v1_job *job, bool whole)
{
	bool had = ctx->ctl.udp_checksum;

	if (job->traits & V1_LITE) {
		ctx->ctl.udp_checksum = true;
		return v1_watch_coverage(ctx, job, whole);
	}
	if (whole)
		ctx->ctl.udp_checksum = get_unaligned_be16(job->transport + UDP_CHECKSUM);
	return ctx->ctl.udp_checksum != had ? ROHC_CHANGE_DYNAMIC : 0;
}
