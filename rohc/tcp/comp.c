// SPDX-License-Identifier: GPL-2.0
/*
 * Finds how a TCP packet differs from its references, has the header written,
 * and updates the compressor's context.
 */
#include "comp.h"

/*
 * An IP-ID counts as sequential up to this step, at which four bits of offset
 * still reach all references of the default window.
 */
#define TCP_IP_ID_MAX_STEP	4
/*
 * ecn_used costs an octet in every packet, so it is cleared once the ECN bits
 * have not changed for this many packets. The changes of the
 * handshake do not recur, so after those it is cleared as soon as all references
 * have them.
 */
#define TCP_ECN_HANDSHAKE		4
#define TCP_ECN_UNCHANGED		32
/* A new ack_stride is sent once it would have shortened this many packets. */
#define TCP_STRIDE_VOTES	8
/* A step of more strides than this is too long to be sent scaled. */
#define TCP_STRIDE_REACH	4

/*
 * If no number rises by more than this in a packet, the rise over a whole
 * window fits the longest encoding of a timestamp.
 */
#define TCP_MAX_RISE		(BIT(24) - 1)

/* No TCP retransmits on a timeout sooner than this. */
#define TCP_LEAST_TIMEOUT_US	(200 * USEC_PER_MSEC)
/* A silence is unusual from this many of the flow's usual intervals on. */
#define TCP_UNUSUAL_INTERVALS	8

/* These options have no irregular item, so new contents need a list item. */
#define ITEMS_WITHOUT_IRREGULAR	(BIT(ITEM_MSS) | BIT(ITEM_WSCALE))

#define TCP_CHANGES_ECN	(ROHC_CHANGE_ECN | ROHC_CHANGE_OUTER_TOS | \
			 TCP_CHANGE_RES_ECN)

/*
 * Returns whether the peer can read a chain of several headers. If it cannot,
 * the packet is left to a simpler profile.
 */
static bool tcp_peer_reads_chain(const struct rohc_comp *comp, const struct rohc_chain *chain)
{
	unsigned int i, ip_headers = 0;

	for (i = 0; i < chain->count; i++) {
		ip_headers += chain->type[i] <= ROHC_HEADER_IPV6;
		if (chain->type[i] > ROHC_HEADER_ROUTING &&
		    rohc_departs(comp->compat, ROHC_DEPART_TCP_TUNNELS))
			return false;
	}
	return ip_headers <= 2 || !rohc_departs(comp->compat, ROHC_DEPART_TCP_NESTING);
}

bool rohc_tcp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	unsigned int left = pkt->len - pkt->chain.len, len;
	const u8 *th = pkt->data + pkt->chain.len;

	if (left < TH_LEN ||
	    (!rohc_chain_is_single_ip(&pkt->chain) && !tcp_peer_reads_chain(comp, &pkt->chain)))
		return false;
	len = th_len(th);
	if (len < TH_LEN || len > left)
		return false;

	pkt->ports = rohc_ports(th);
	pkt->header_len = pkt->chain.len + len;
	pkt->ctx_size = sizeof(struct tcp_comp) + pkt->chain.len;
	pkt->priv = LIST_NOP_NOP_TS;
	return (len == TH_LEN + NOP_NOP_TS_LEN &&
		th_get32(th, TH_LEN) == NOP_NOP_TS_WORD) ||
	       tcp_options_parse(comp->compat, th + TH_LEN, len - TH_LEN,
				 th_get32(th, TH_ACK), &pkt->priv);
}

bool rohc_tcp_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		       const struct rohc_element *element, u64 now)
{
	struct rohc_feedback fb;

	comp->priv[HC_PROFILE_TCP] |= TCP_CHANNEL_HAS_FEEDBACK;
	return rohc_feedback_get(element, &fb, ROHC_FEEDBACK_RFC6846) &&
	       rohc_comp_apply_feedback(base, &fb, now);
}

static const struct tcp_ref *tcp_last(const struct tcp_comp *ctx)
{
	return &ctx->refs[ctx->base.window.newest];
}

static u32 tcp_ip_id_changes(struct tcp_comp *ctx, const struct tcp_packet *cur)
{
	u16 last = rohc_ipv4_id(ctx->chain + cur->pkt->chain.inner);
	u8 behavior = ctx->ctl.ip_id_behavior;
	u16 id = rohc_ipv4_id(cur->ip);

	if (likely(behavior == ROHC_IP_ID_SEQUENTIAL && id == last + 1 &&
		   !ctx->ip_id_vote.lead))
		return 0;
	ctx->ctl.ip_id_behavior =
		rohc_ip_id_choose(&ctx->ip_id_vote, behavior, last, id,
				  TCP_IP_ID_MAX_STEP, ctx->base.base.packets);
	if (ctx->ctl.ip_id_behavior != behavior)
		return ROHC_CHANGE_IP_ID_BEHAVIOR | TCP_CHANGE_ALL_REFS;
	return rohc_ip_id_sequential(behavior) ? TCP_CHANGE_ALL_REFS : 0;
}

static u32 tcp_ecn_changes(struct tcp_comp *ctx, u32 changes, unsigned int depth)
{
	bool used = ctx->ecn_used;

	if (unlikely(changes & TCP_CHANGES_ECN)) {
		ctx->ecn_unchanged = ctx->base.base.packets < TCP_ECN_HANDSHAKE ?
				     TCP_ECN_UNCHANGED - depth : 0;
		ctx->ecn_used = true;
	} else if (unlikely(used) && ++ctx->ecn_unchanged >= TCP_ECN_UNCHANGED &&
		   !(ctx->base.window.pending & TCP_CHANGES_ECN)) {
		ctx->ecn_used = false;
	}
	return ctx->ecn_used != used ? TCP_CHANGE_ECN_USED : 0;
}

/*
 * Returns whether @value has the same residue as @last. A wrap of the 32 bits
 * may change the residue, so it counts as a mismatch.
 */
static bool tcp_steps_by(u32 value, u32 last, u32 stride)
{
	u32 distance = value >= last ? value - last : last - value;

	return stride && distance <= S32_MAX &&
	       (distance == stride || !(distance % stride));
}

/*
 * Follows the steps of the acknowledgment number with a guess at their stride. One
 * long step, as when a hole has been filled, does not replace a guess that divides it.
 */
static void tcp_guess_stride(struct tcp_comp *ctx, u32 step)
{
	bool was_long = ctx->long_step;
	u16 guess = ctx->stride_guess;

	ctx->long_step = guess && step > TCP_STRIDE_REACH * guess;
	if (step == guess || !step || step > U16_MAX)
		return;
	if (guess && !(step % guess) && !(ctx->long_step && was_long))
		return;
	if (guess % step)
		ctx->stride_votes = 0;
	ctx->stride_guess = step;
}

/* Adopts the guess once it would have let enough packets go as seq_4 or rnd_4. */
static u32 tcp_learn_stride(struct tcp_comp *ctx, u32 step, bool same_window)
{
	tcp_guess_stride(ctx, step);
	if (!same_window || step > TCP_STRIDE_REACH * ctx->stride_guess ||
	    ctx->stride_guess == ctx->ack_stride || ++ctx->stride_votes < TCP_STRIDE_VOTES)
		return 0;
	ctx->stride_votes = 0;
	ctx->ack_stride = ctx->stride_guess;
	ctx->ack_scaled_run = 0;
	return TCP_CHANGE_ACK_STRIDE;
}

/* Counts the packets in a row that could be scaled, up to a full window. */
static u8 tcp_count_run(u8 run, bool scalable)
{
	return scalable ? min_t(int, run + 1, ROHC_WINDOW_SLOTS) : 0;
}

/* Tracks whether the two numbers can be sent scaled (section 6.4.8). */
static u32 tcp_scaling_changes(struct tcp_comp *ctx, const struct tcp_packet *cur)
{
	u32 payload_len = cur->pkt->len - cur->pkt->header_len;
	u32 seq = cur->value[F_SEQ], ack = cur->value[F_ACK];
	const struct tcp_ref *last = tcp_last(ctx);
	bool on_stride = tcp_steps_by(ack, last->ack, ctx->ack_stride);

	ctx->seq_scaled_run = tcp_count_run(ctx->seq_scaled_run,
					    payload_len == ctx->payload_len &&
					    tcp_steps_by(seq, last->seq, payload_len));
	ctx->ack_scaled_run = tcp_count_run(ctx->ack_scaled_run, on_stride);

	if (seq == last->seq)
		return tcp_learn_stride(ctx, ack - last->ack, cur->value[F_WINDOW] == last->window);
	ctx->stride_votes = 0;
	return 0;
}

/* Returns what has changed since the last packet, and updates the control fields. */
static u32 tcp_find_changes(struct tcp_comp *ctx, const struct tcp_packet *cur,
			    unsigned int depth)
{
	const struct rohc_packet *pkt = cur->pkt;
	const struct tcp_ref *last = tcp_last(ctx);
	u16 flags = cur->flags ^ th_get16(ctx->th, TH_FLAGS);
	u32 changes;

	changes = rohc_chain_changes(&pkt->chain, pkt->data, ctx->chain,
				     &ctx->ctl, depth);
	if (rohc_ip_is_v4(cur->ip))
		changes |= tcp_ip_id_changes(ctx, cur);
	if (flags & (THF_ACK | THF_URG))
		changes |= TCP_CHANGE_FLAGS;
	if (flags & THF_RES_ECN)
		changes |= TCP_CHANGE_RES_ECN;
	if (th_get16(cur->th, TH_URG_PTR) != th_get16(ctx->th, TH_URG_PTR))
		changes |= TCP_CHANGE_URG_PTR;
	if (cur->opts.list != ctx->list)
		changes |= TCP_CHANGE_LIST | TCP_CHANGE_ALL_REFS;
	if (cur->value[F_WINDOW] != last->window)
		changes |= TCP_CHANGE_WINDOW;
	if (((cur->value[F_SEQ] - last->seq) | (cur->value[F_ACK] - last->ack) |
	     (cur->opts.ts[0] - last->ts[0]) | (cur->opts.ts[1] - last->ts[1])) >
	    TCP_MAX_RISE)
		changes |= TCP_CHANGE_ALL_REFS;
	return changes | tcp_ecn_changes(ctx, changes, depth) | tcp_scaling_changes(ctx, cur);
}

/* Parses the options, and marks in every reference the items that have changed. */
static u32 tcp_options_changes(struct tcp_comp *ctx, struct tcp_packet *cur)
{
	struct tcp_options *opts = &cur->opts;
	unsigned int slot;
	u16 invalid;

	if (likely(opts->list == LIST_NOP_NOP_TS)) {
		opts->present = BIT(ITEM_NOP) | BIT(ITEM_TS);
		opts->ts[0] = th_get32(opts->data, 4);
		opts->ts[1] = th_get32(opts->data, 8);
		return 0;
	}
	if (!opts->list)
		return 0;

	tcp_options_compare(opts, ctx->list == LIST_NOP_NOP_TS ? 0 : ctx->list,
			    ctx->th + TH_LEN, th_len(ctx->th) - TH_LEN);
	invalid = (opts->replaced & ~BIT(ITEM_SACK)) |
		  (opts->changed & ITEMS_WITHOUT_IRREGULAR);
	for (slot = 0; opts->changed && slot < ctx->base.window.count; slot++) {
		struct tcp_ref *ref =
			&ctx->refs[rohc_window_slot(&ctx->base.window, slot)];

		ref->has_item &= ~invalid;
		ref->same_contents &= ~opts->changed;
	}
	return TCP_CHANGE_ALL_REFS;
}

/* Finds the span of each field by comparing the packet with every reference. */
static void tcp_measure_all(const struct tcp_comp *ctx, struct tcp_packet *cur)
{
	struct rohc_span seq = ROHC_SPAN_EMPTY, ack = seq, id = seq;
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span tsval = seq, tsecho = seq;
	struct tcp_options *opts = &cur->opts;
	u16 has_item = U16_MAX, same_contents = U16_MAX;
	const u32 *value = cur->value;
	unsigned int age;

	for (age = 0; age < win->count; age++) {
		const struct tcp_ref *ref = &ctx->refs[rohc_window_slot(win, age)];

		rohc_span_add(&seq, value[F_SEQ] - ref->seq);
		rohc_span_add(&ack, value[F_ACK] - ref->ack);
		rohc_span_add(&id, (s16)(value[F_IP_ID] - ref->ip_id_offset));
		rohc_span_add(&tsval, opts->ts[0] - ref->ts[0]);
		rohc_span_add(&tsecho, opts->ts[1] - ref->ts[1]);
		has_item &= ref->has_item;
		same_contents &= ref->same_contents;
	}

	cur->span[F_SEQ] = seq;
	cur->span[F_ACK] = ack;
	cur->span[F_IP_ID] = cur->pending & ROHC_CHANGE_IP_ID_BEHAVIOR ?
			     ROHC_SPAN_ANY : id;
	opts->ts_span[0] = tsval;
	opts->ts_span[1] = tsecho;
	opts->stable = same_contents;
	opts->as_item = opts->present & ~has_item;
	if (opts->present & BIT(ITEM_TS) && !tcp_ts_fits(opts))
		opts->as_item |= BIT(ITEM_TS);
}

static struct rohc_span tcp_rise(u32 value, u32 newest, u32 oldest)
{
	return (struct rohc_span){ value - newest, value - oldest };
}

/*
 * Finds the spans while every field only rises. The newest and the oldest
 * reference then bound the others, so only those two are compared.
 */
static void tcp_measure_ends(const struct tcp_comp *ctx, struct tcp_packet *cur)
{
	const struct rohc_window *win = &ctx->base.window;
	const struct tcp_ref *old = &ctx->refs[rohc_window_slot(win, win->count - 1)];
	const struct tcp_ref *new = tcp_last(ctx);
	struct tcp_options *opts = &cur->opts;

	cur->span[F_SEQ] = tcp_rise(cur->value[F_SEQ], new->seq, old->seq);
	cur->span[F_ACK] = tcp_rise(cur->value[F_ACK], new->ack, old->ack);
	cur->span[F_IP_ID] = (struct rohc_span){};
	opts->ts_span[0] = tcp_rise(opts->ts[0], new->ts[0], old->ts[0]);
	opts->ts_span[1] = tcp_rise(opts->ts[1], new->ts[1], old->ts[1]);
	opts->as_item = 0;
}

static void tcp_measure(const struct tcp_comp *ctx, struct tcp_packet *cur)
{
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span window = {}, ttl = {};
	unsigned int age;

	if (unlikely(cur->pending & TCP_CHANGE_ALL_REFS))
		tcp_measure_all(ctx, cur);
	else
		tcp_measure_ends(ctx, cur);

	for (age = 0; cur->pending & (TCP_CHANGE_WINDOW | ROHC_CHANGE_TTL) &&
	     age < win->count; age++) {
		unsigned int slot = rohc_window_slot(win, age);

		rohc_span_add(&window, (s16)(cur->value[F_WINDOW] - ctx->refs[slot].window));
		rohc_span_add(&ttl, cur->value[F_TTL] - ctx->ttl[slot]);
	}
	cur->span[F_MSN] = (struct rohc_span){ 1, win->count };
	cur->span[F_WINDOW] = window;
	cur->span[F_TTL] = ttl;
}

/*
 * Lets a base header send @scaled in place of @field if @ready, which says that
 * all references have the same residue.
 */
static void tcp_scale(struct tcp_packet *cur, enum tcp_field scaled,
		      enum tcp_field field, u32 stride, bool ready)
{
	if (!ready) {
		cur->unusable |= BIT(scaled);
		return;
	}
	cur->value[scaled] = cur->value[field] / stride;
	cur->span[scaled].lo = cur->span[field].lo / (s32)stride;
	cur->span[scaled].hi = cur->span[field].hi / (s32)stride;
}

/*
 * Returns whether a packet that follows a silence suggests an outage: a retransmission, a
 * duplicate ACK, or an ACK after a silence that is unusual for the flow. TCP would back off
 * again if it could not be decompressed, and a NACK comes too late to prevent that.
 */
static bool tcp_may_end_outage(struct tcp_comp *ctx, const struct tcp_packet *cur)
{
	u32 silence = rohc_ctx_gap(&ctx->base.base, cur->pkt->now), usual = ctx->last_silence;
	const struct tcp_ref *last = tcp_last(ctx);

	ctx->last_silence = silence;
	if (cur->pkt->len > cur->pkt->header_len || cur->flags & THF_FIN)
		return (s32)(cur->value[F_SEQ] - last->seq - ctx->payload_len) < 0 ||
		       cur->flags & th_get16(ctx->th, TH_FLAGS) & THF_FIN;
	/* Timeouts double, so a silence like the last one is the flow's own, as in keepalives. */
	if (ctx->payload_len || (2 * silence < 3 * usual && 2 * usual < 3 * silence))
		return false;
	return (cur->value[F_ACK] == last->ack && cur->value[F_SEQ] == last->seq) ||
	       rohc_ctx_paused(&ctx->base.base, cur->pkt->now, TCP_UNUSUAL_INTERVALS);
}

static void tcp_update_context(struct tcp_comp *ctx, const struct tcp_packet *cur,
			       unsigned int depth)
{
	const struct rohc_packet *pkt = cur->pkt;
	unsigned int slot = rohc_window_push(&ctx->base.window, cur->value[F_MSN],
					     cur->changes, depth);

	ctx->refs[slot] = (struct tcp_ref){
		.seq = cur->value[F_SEQ],
		.ack = cur->value[F_ACK],
		.ts = { cur->opts.ts[0], cur->opts.ts[1] },
		.ip_id_offset = cur->value[F_IP_ID],
		.window = cur->value[F_WINDOW],
		.has_item = cur->opts.present,
		.same_contents = cur->opts.present,
	};
	ctx->ttl[slot] = cur->value[F_TTL];
	ctx->payload_len = pkt->len - pkt->header_len;
	ctx->list = cur->opts.list;
	rohc_chain_copy(&pkt->chain, ctx->chain, pkt->data);
	memcpy(ctx->th, cur->th, TH_LEN);
	/* The timestamps are kept in the references, so this list needs no copy. */
	if (unlikely(ctx->list && ctx->list != LIST_NOP_NOP_TS))
		memcpy(ctx->th + TH_LEN, cur->opts.data, cur->opts.len);
}

static void tcp_packet_start(struct tcp_packet *cur, const struct tcp_comp *ctx,
			     const struct rohc_packet *pkt)
{
	const u8 *th = pkt->data + pkt->chain.len;

	cur->pkt = pkt;
	cur->ip = pkt->data + pkt->chain.inner;
	cur->th = th;
	cur->unusable = 0;
	cur->flags = th_get16(th, TH_FLAGS);
	cur->value[F_MSN] = (u16)(rohc_window_msn(&ctx->base.window) + 1);
	cur->value[F_SEQ] = th_get32(th, TH_SEQ);
	cur->value[F_ACK] = th_get32(th, TH_ACK);
	cur->value[F_WINDOW] = th_get16(th, TH_WINDOW);
	cur->value[F_TTL] = rohc_ip_ttl(cur->ip);

	cur->opts.data = th + TH_LEN;
	cur->opts.len = pkt->header_len - pkt->chain.len - TH_LEN;
	cur->opts.list = pkt->priv;
	cur->opts.ack = cur->value[F_ACK];
	cur->opts.present = 0;
	cur->opts.changed = 0;
	cur->opts.replaced = 0;
	cur->opts.ts[0] = 0;
	cur->opts.ts[1] = 0;
}

int rohc_tcp_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_packet *pkt, struct hc_writer *w)
{
	unsigned int depth = base->window.depth, refs = base->window.count;
	struct tcp_comp *ctx = tcp_comp(base);
	struct tcp_packet cur;
	int kind;

	tcp_packet_start(&cur, ctx, pkt);
	cur.opts.compat = comp->compat;
	cur.changes = pkt->forced | tcp_options_changes(ctx, &cur);
	if (likely(base->base.packets)) {
		cur.changes |= tcp_find_changes(ctx, &cur, depth);
	} else {
		rohc_chain_start(&pkt->chain, pkt->data, &ctx->ctl);
		ctx->ecn_used = cur.flags & THF_RES_ECN;
	}
	cur.value[F_IP_ID] = rohc_ip_id_offset(ctx->ctl.ip_id_behavior,
					       rohc_ipv4_id(cur.ip),
					       cur.value[F_MSN]);

	cur.pending = cur.changes | base->window.pending;
	cur.pending |= rohc_comp_guard_checksum(base, pkt, cur.pending);
	/*
	 * No base header can carry more than one of RST, SYN and FIN, or an MSN
	 * that is so far ahead of the oldest reference. Send the dynamic chain.
	 */
	if (unlikely(!rsf_has_index(cur.flags) || refs > TCP_MSN_REACH))
		cur.pending |= ROHC_CHANGE_DYNAMIC;
	/* Only a flow that has outrun the window can have lost its reference. */
	if (unlikely(pkt->now - base->base.last_used >= TCP_LEAST_TIMEOUT_US) &&
	    base->base.packets > depth && tcp_may_end_outage(ctx, &cur))
		cur.pending |= ROHC_CHANGE_DYNAMIC;

	if (unlikely(cur.pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC))) {
		kind = tcp_put_ir(w, comp, ctx, &cur);
	} else {
		tcp_measure(ctx, &cur);
		tcp_scale(&cur, F_SEQ_SCALED, F_SEQ, ctx->payload_len,
			  ctx->seq_scaled_run >= refs);
		tcp_scale(&cur, F_ACK_SCALED, F_ACK, ctx->ack_stride,
			  ctx->ack_scaled_run >= refs);
		kind = tcp_put_co(w, ctx, &cur);
	}

	tcp_update_context(ctx, &cur, depth);
	if (unlikely(cur.flags & (THF_FIN | THF_RST)))
		rohc_flows_close(comp, base);
	return kind;
}
