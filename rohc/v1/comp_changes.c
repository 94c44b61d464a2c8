// SPDX-License-Identifier: GPL-2.0
/* Finds what has changed since a flow's last packet, and chooses the control fields. */
#include "comp.h"

/* Up to these steps between packets, an offset costs less than the full IP-ID. */
#define V1_ID_MAX_STEP		24
#define V1_ID_MAX_STEP_RTP	48
/* After this many UDP checksums of 0, switching the field off is worth the IR-DYNs. */
#define V1_ZERO_CHECKSUM_RUN	24
/* After this many packets with the same coverage, we stop sending it. */
#define V1_COVERAGE_RUN		8
/* TIME_STRIDE is measured over at least this many TS_STRIDEs. */
#define V1_TIMED_STRIDES	64

/* These are G.711's payload types, whose timestamp counts payload octets (RFC 3551). */
#define RTP_PCMU		0
#define RTP_PCMA		8

/*
 * Here ROHC_IP_ID_ZERO stands for any constant IP-ID. The profiles of RFC 3095
 * have no SID flag (RFC 4815, section 11), and their decompressor would count
 * such an IP-ID up. So with them it is sent as random.
 */
static u8 v1_id_flags(const struct v1_packet *cur, enum rohc_ip_id_behavior behavior)
{
	if (rohc_ip_id_sequential(behavior))
		return behavior == ROHC_IP_ID_SWAPPED ? 0 : V1_NBO;
	return V1_NBO |
	       (behavior == ROHC_IP_ID_ZERO && cur->features & V1_RFC3843 ? V1_SID : V1_RND);
}

static enum rohc_ip_id_behavior v1_id_behavior(u8 flags)
{
	if (flags & V1_RND)
		return ROHC_IP_ID_RANDOM;
	return flags & V1_SID ? ROHC_IP_ID_ZERO : v1_id_order(flags);
}

static u32 v1_choose_id(struct v1_comp *ctx, const struct v1_packet *cur,
			unsigned int level, u16 id)
{
	u8 old = ctx->ctl.id_flags[level], flags;
	u16 max_step = cur->features & V1_RTP ? V1_ID_MAX_STEP_RTP : V1_ID_MAX_STEP;
	u16 last = ctx->last.id[level];

	/*
	 * The shared classifier knows only 0 as a constant, so present any
	 * constant as 0.
	 */
	if (id == last) {
		id = 0;
		last = 0;
	}
	flags = v1_id_flags(cur, rohc_ip_id_choose(&ctx->id_vote[level], v1_id_behavior(old),
						   last, id, max_step, ctx->base.base.packets));
	if (flags == old)
		return 0;
	ctx->ctl.id_flags[level] = flags;
	/* Extension 3 has no SID flag, so changing that takes a dynamic chain. */
	return (flags ^ old) & V1_SID ? ROHC_CHANGE_DYNAMIC :
					V1_AT(level, V1_CHANGE_ID_FLAGS);
}

/* This is forced inline so that @level is a constant on the path of every packet. */
static __always_inline u32 v1_ip_changes(struct v1_comp *ctx, const struct v1_packet *cur,
					 unsigned int level)
{
	const u8 *ip = cur->pkt->data + (level ? cur->layout.at[level] : 0);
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
		changes |= v1_choose_id(ctx, cur, level, id);
	ctx->last.id[level] = id;
	return changes;
}

static u32 v1_ext_seq_changes(const struct v1_comp *ctx, const struct v1_packet *cur,
			      unsigned int level)
{
	unsigned int seq_type, at, old_at;
	u32 changes = 0, seq, old;

	for (seq_type = 0; seq_type < V1_EXT_SEQS; seq_type++) {
		at = v1_ext_seq_at(cur->pkt->data, &cur->layout, level, seq_type);
		old_at = v1_ext_seq_at(ctx->header, &ctx->layout, level, seq_type);
		if (!at || !old_at)
			continue;
		seq = get_unaligned_be32(cur->pkt->data + at);
		old = get_unaligned_be32(ctx->header + old_at);
		if (seq - old != cur->ref.sn - ctx->last.sn)
			changes |= V1_AT(level, V1_CHANGE_EXT_SEQ);
		if ((seq ^ old) >> 7)
			changes |= V1_CHANGE_EXT_SEQ_HIGH;
		/*
		 * Extension 3 carries at most 31 bits, so a new top bit needs the
		 * item itself.
		 */
		if ((seq ^ old) >> 31)
			changes |= V1_AT(level, V1_CHANGE_LIST);
	}
	return changes;
}

static bool v1_list_changed(struct v1_comp *ctx, const struct v1_packet *cur,
			    unsigned int list)
{
	struct v1_list_place old = { ctx->header, &ctx->layout, list };

	if (!v1_list_differs(v1_packet_list(cur, list), old))
		return false;
	v1_list_new_generation(v1_comp_list(ctx, list), v1_packet_list(cur, list));
	return true;
}

static u32 v1_list_changes(const struct rohc_comp *comp, struct v1_comp *ctx,
			   const struct v1_packet *cur)
{
	unsigned int level;
	u32 changes = 0;

	for (level = 0; level < cur->layout.ip_levels; level++) {
		if (v1_list_changed(ctx, cur, level))
			changes |= v1_lists_limited(comp) ? ROHC_CHANGE_DYNAMIC :
							    V1_AT(level, V1_CHANGE_LIST);
		changes |= v1_ext_seq_changes(ctx, cur, level);
	}
	if (cur->features & V1_RTP && v1_list_changed(ctx, cur, V1_CSRC_LIST))
		changes |= V1_CHANGE_CSRC;
	return changes;
}

static u32 v1_stride_changes(struct v1_comp *ctx, const struct v1_packet *cur)
{
	u64 packets = ctx->base.base.packets;
	enum rohc_ts_change change;

	change = rohc_ts_follow(&ctx->ts_history, &ctx->ctl.ts_stride, cur->ref.sn - ctx->last.sn,
				ctx->last.ts, cur->ref.ts, packets);
	if (change == ROHC_TS_SCALES)
		return 0;
	/* If no stride has been found by now, use 1, which scales any timestamp. */
	if (!ctx->ctl.ts_stride && packets >= ROHC_TS_EARLY_PACKETS) {
		ctx->ctl.ts_stride = 1;
		change = ROHC_TS_NEW_STRIDE;
	}
	ctx->timer_start = cur->ref;
	return change == ROHC_TS_NEW_STRIDE ? V1_CHANGE_TS_STRIDE : V1_CHANGE_TS_OFFSET;
}

/*
 * Measures TIME_STRIDE if both ends have a clock, and follows a change of over an
 * eighth.
 */
static u32 v1_clock_changes(const struct rohc_comp *comp, struct v1_comp *ctx,
			    const struct v1_packet *cur)
{
	u32 old = ctx->ctl.time_stride, stride = ctx->ctl.ts_stride, strides, ms;
	bool was_sent = ctx->sends_time_stride;

	strides = stride ? (cur->ref.ts - ctx->timer_start.ts) / stride : 0;
	if (!comp->clock_resolution || !comp->cfg->clock_resolution) {
		ctx->ctl.time_stride = 0;
	} else if (strides >= V1_TIMED_STRIDES && strides <= U16_MAX) {
		ms = rohc_ts_timer(cur->ref.time - ctx->timer_start.time, 1);
		ms = (ms + strides / 2) / strides;
		if (ms < old - old / 8 || ms > old + old / 8)
			ctx->ctl.time_stride = ms;
		ctx->timer_start = cur->ref;
	}

	/*
	 * Even 0 is sent once, because the decompressor may hold a value from
	 * before we restarted.
	 */
	ctx->sends_time_stride = true;
	return was_sent && ctx->ctl.time_stride == old ? 0 : V1_CHANGE_TIME_STRIDE;
}

static u32 v1_rtp_changes(const struct rohc_comp *comp, struct v1_comp *ctx,
			  const struct v1_packet *cur)
{
	const u8 *old = ctx->header + ctx->layout.transport + UDP_LEN;
	u16 flags = get_unaligned_be16(cur->transport + UDP_LEN) ^ get_unaligned_be16(old);
	u32 changes = 0;

	if (unlikely(flags & RTP_EXTENSION << 8))
		changes |= V1_CHANGE_RTP_X;
	if (unlikely(flags & (RTP_PAD << 8 | RTP_PAYLOAD_TYPE)))
		changes |= V1_CHANGE_PT;
	if (!rohc_ts_steady(&ctx->ts_history, ctx->ctl.ts_stride, ctx->last.ts, cur->ref.ts))
		changes |= v1_stride_changes(ctx, cur);
	if (unlikely(comp->clock_resolution || ctx->ctl.time_stride))
		changes |= v1_clock_changes(comp, ctx, cur);
	return changes;
}

u32 v1_find_changes(struct rohc_comp *comp, struct v1_comp *ctx, struct v1_packet *cur)
{
	u32 changes = v1_ip_changes(ctx, cur, 0);

	/*
	 * have no CRC, and the decompressor would take a jump in them
	 * for a late packet. Recording it as a change forces a header with a CRC.
	 */
	if (unlikely(cur->ref.sn != ctx->last.sn + 1) && ctx->mode == ROHC_MODE_RELIABLE)
		changes |= V1_CHANGE_SN_JUMP;
	if (unlikely(cur->layout.ip_levels > 1))
		changes |= v1_ip_changes(ctx, cur, 1);
	if (unlikely(ctx->has_lists))
		changes |= v1_list_changes(comp, ctx, cur);
	if (cur->features & V1_RTP)
		changes |= v1_rtp_changes(comp, ctx, cur);
	if ((cur->features & (V1_UDP | V1_LITE)) != V1_UDP)
		return changes;

	/*
	 * Only a dynamic chain can switch the UDP checksum on or off
	 * (section 5.7).
	 */
	if (get_unaligned_be16(cur->transport + UDP_CHECKSUM)) {
		ctx->zero_checksum_run = 0;
		if (unlikely(!ctx->ctl.udp_checksum))
			changes |= ROHC_CHANGE_DYNAMIC;
	} else if (ctx->ctl.udp_checksum && ++ctx->zero_checksum_run >= V1_ZERO_CHECKSUM_RUN) {
		changes |= ROHC_CHANGE_DYNAMIC;
	}
	return changes;
}

/* Guesses the control fields from a flow's first packet. */
void v1_init_control(struct v1_comp *ctx, struct v1_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	unsigned int level;
	u8 type;

	memset(ctx->ctl.id_flags, V1_RND, sizeof(ctx->ctl.id_flags));
	for (level = 0; level < cur->layout.ip_levels; level++) {
		const u8 *ip = pkt->data + cur->layout.at[level];

		if (ctx->has_lists)
			v1_list_new_generation(v1_comp_list(ctx, level),
					       v1_packet_list(cur, level));
		if (!rohc_ip_is_v4(ip))
			continue;
		ctx->last.id[level] = rohc_ipv4_id(ip);
		ctx->ctl.id_flags[level] = v1_id_flags(cur, rohc_ip_id_first(rohc_ipv4_id(ip)));
	}
	if (!(cur->features & V1_RTP))
		return;

	if (ctx->has_lists)
		v1_list_new_generation(v1_comp_list(ctx, V1_CSRC_LIST),
				       v1_packet_list(cur, V1_CSRC_LIST));
	ctx->timer_start = cur->ref;
	type = cur->transport[UDP_LEN + RTP_TYPE] & RTP_PAYLOAD_TYPE;
	if (type == RTP_PCMU || type == RTP_PCMA)
		ctx->ctl.ts_stride = pkt->len - pkt->header_len;
}

/*
 * Chooses how the UDP-Lite coverage is sent, and which CCE announces that
 * (RFC 4019, sections 5.2.2 and 5.4). A single exception goes in a CCE(), which
 * leaves the context alone.
 */
static u32 v1_coverage_changes(struct v1_comp *ctx, struct v1_packet *cur, bool dynamic_chain)
{
	u16 coverage = get_unaligned_be16(cur->transport + UDP_LENGTH);
	struct rohc_coverage_history *history = &ctx->coverage, before = *history;
	u8 fits = rohc_coverage_fits(history, coverage, cur->pkt->len - cur->layout.transport);
	bool is_length = fits & BIT(ROHC_COVERAGE_INFERRED);
	bool pending = cur->pending & V1_CHANGE_COVERAGE;
	struct v1_control *ctl = &ctx->ctl;
	enum rohc_coverage kind;

	/* A CCE(OFF) whose coverage is the length always announces an inferred one. */
	if (is_length)
		fits = BIT(ROHC_COVERAGE_INFERRED);
	kind = rohc_coverage_choose(history, ctl->coverage_kind, coverage, fits, V1_COVERAGE_RUN);

	if (dynamic_chain) {
		kind = is_length ? ROHC_COVERAGE_INFERRED : ROHC_COVERAGE_IRREGULAR;
	} else if (kind == ROHC_COVERAGE_IRREGULAR && kind != ctl->coverage_kind &&
		   before.run >= V1_COVERAGE_RUN && !pending) {
		/* The decompressor keeps its static coverage, so the next packet may use it. */
		if (ctl->coverage_kind == ROHC_COVERAGE_STATIC)
			history->last = before.last;
		cur->cce = V1_CCE;
		return 0;
	}

	if (pending || kind != ctl->coverage_kind)
		cur->cce = kind == ROHC_COVERAGE_IRREGULAR ? V1_CCE_ON : V1_CCE_OFF;
	if (kind == ctl->coverage_kind)
		return 0;
	ctl->coverage_kind = kind;
	return V1_CHANGE_COVERAGE;
}

/*
 * Updates the UDP control fields once the header type is known, because a
 * @dynamic_chain sets them implicitly from the values that it carries.
 */
u32 v1_udp_changes(struct v1_comp *ctx, struct v1_packet *cur, bool dynamic_chain)
{
	bool had = ctx->ctl.udp_checksum;

	if (cur->features & V1_LITE) {
		ctx->ctl.udp_checksum = true;
		return v1_coverage_changes(ctx, cur, dynamic_chain);
	}
	if (dynamic_chain)
		ctx->ctl.udp_checksum = get_unaligned_be16(cur->transport + UDP_CHECKSUM);
	return ctx->ctl.udp_checksum != had ? ROHC_CHANGE_DYNAMIC : 0;
}
