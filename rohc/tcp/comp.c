// SPDX-License-Identifier: GPL-2.0
/* Works out how a TCP packet differs from its references, and remembers it. */
#include "comp.h"

/* Up to this step, four bits of offset serve the default window. */
#define TCP_IP_ID_MAX_STEP	4
/* An octet a packet soon costs more than to switch ecn_used off and on. */
#define TCP_ECN_QUIET		32
/* Packets that a new ack_stride would have shortened, before it is sent. */
#define TCP_STRIDE_VOTES	8

/* A window of steps up to this stays within the longest form of a timestamp. */
#define TCP_USUAL_STEP		(BIT(24) - 1)

/* With these items a change of contents needs a list item. */
#define ITEMS_WITHOUT_IRREGULAR	(BIT(ITEM_MSS) | BIT(ITEM_WSCALE))

#define TCP_CHANGES_ECN	(ROHC_CHANGE_ECN | ROHC_CHANGE_OUTER_TOS | \
			 TCP_CHANGE_RES_ECN)

/* librohc drops TCP under more than two IP headers. */
static bool tcp_nesting_ok(const struct rohc_comp *comp, const struct rohc_chain *chain)
{
	unsigned int i, ip_headers = 0;

	if (!rohc_peer_is_librohc(comp, 0))
		return true;
	for (i = 0; i < chain->count; i++)
		ip_headers += chain->type[i] <= ROHC_HEADER_IPV6;
	return ip_headers <= 2;
}

bool rohc_tcp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	unsigned int left = pkt->len - pkt->chain.len, len;
	const u8 *th = pkt->data + pkt->chain.len;

	if (left < TH_LEN || (pkt->chain.inner && !tcp_nesting_ok(comp, &pkt->chain)))
		return false;
	len = th_len(th);
	if (len < TH_LEN || len > left)
		return false;

	pkt->src_port = th_get16(th, TH_SRC_PORT);
	pkt->dst_port = th_get16(th, TH_DST_PORT);
	pkt->header_len = pkt->chain.len + len;
	pkt->ctx_size = sizeof(struct tcp_comp) + pkt->chain.len;
	pkt->priv = LIST_NOP_NOP_TS;
	return (len == TH_LEN + NOP_NOP_TS_LEN &&
		th_get32(th, TH_LEN) == NOP_NOP_TS_WORD) ||
	       tcp_options_parse(th + TH_LEN, len - TH_LEN, &pkt->priv);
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

static u32 tcp_watch_ip_id(struct tcp_comp *ctx, const struct tcp_job *job)
{
	u16 last = rohc_ipv4_id(ctx->chain + job->pkt->chain.inner);
	u8 behavior = ctx->ctl.ip_id_behavior;
	u16 id = rohc_ipv4_id(job->ip);

	if (likely(behavior == ROHC_IP_ID_SEQUENTIAL && id == last + 1 &&
		   !ctx->ip_id_vote.lead))
		return 0;
	ctx->ctl.ip_id_behavior =
		rohc_ip_id_choose(&ctx->ip_id_vote, behavior, last, id,
				  TCP_IP_ID_MAX_STEP,
				  ctx->base.base.packets < TCP_IP_ID_MAX_STEP);
	if (ctx->ctl.ip_id_behavior != behavior)
		return ROHC_CHANGE_IP_ID_BEHAVIOR | TCP_CHANGE_UNUSUAL;
	return rohc_ip_id_sequential(behavior) ? TCP_CHANGE_UNUSUAL : 0;
}

static u32 tcp_watch_ecn(struct tcp_comp *ctx, u32 changes)
{
	bool used = ctx->ecn_used;

	if (unlikely(changes & TCP_CHANGES_ECN)) {
		ctx->ecn_quiet = 0;
		ctx->ecn_used = true;
	} else if (unlikely(used) && ++ctx->ecn_quiet == TCP_ECN_QUIET) {
		ctx->ecn_used = false;
	}
	return ctx->ecn_used != used ? TCP_CHANGE_ECN_USED : 0;
}

/* Whether the residue stays, which it does not across a wrap. */
static bool tcp_steps_by(u32 value, u32 last, u32 stride)
{
	u32 distance = value >= last ? value - last : last - value;

	return stride && distance <= S32_MAX &&
	       (distance == stride || !(distance % stride));
}

/* Adopts a stride once it would have let enough packets go as seq_4 or rnd_4. */
static noinline u32 tcp_learn_stride(struct tcp_comp *ctx, u32 step)
{
	u16 guess = ctx->stride_guess;

	if (step > U16_MAX)
		return 0;
	if (!guess || step % guess) {
		if (guess % step)
			ctx->stride_votes = 0;
		ctx->stride_guess = step;
	} else if (step / guess > 4) {
		ctx->stride_votes = 0;
		ctx->stride_guess = step;
	}
	if (++ctx->stride_votes < TCP_STRIDE_VOTES ||
	    ctx->stride_guess == ctx->ack_stride)
		return 0;
	ctx->stride_votes = 0;
	ctx->ack_stride = ctx->stride_guess;
	ctx->ack_scaled = 0;
	return TCP_CHANGE_ACK_STRIDE;
}

static u8 tcp_run(u8 run, bool holds)
{
	return holds ? min_t(int, run + 1, ROHC_WINDOW_SLOTS) : 0;
}

static u32 tcp_watch_scaling(struct tcp_comp *ctx, const struct tcp_job *job)
{
	u32 payload_len = job->pkt->len - job->pkt->header_len;
	u32 seq = job->value[F_SEQ], ack = job->value[F_ACK];
	const struct tcp_ref *last = tcp_last(ctx);
	bool on_stride = tcp_steps_by(ack, last->ack, ctx->ack_stride);

	ctx->seq_scaled = tcp_run(ctx->seq_scaled,
				  payload_len == ctx->payload_len &&
				  tcp_steps_by(seq, last->seq, payload_len));
	ctx->ack_scaled = tcp_run(ctx->ack_scaled, on_stride);

	if (seq != last->seq)
		ctx->stride_votes = 0;
	else if (ack != last->ack && job->value[F_WINDOW] == last->window)
		return tcp_learn_stride(ctx, ack - last->ack);
	return 0;
}

/* Finds what is new since the last packet, and sets the control fields. */
static u32 tcp_watch(struct tcp_comp *ctx, const struct tcp_job *job,
		     unsigned int depth)
{
	const struct rohc_packet *pkt = job->pkt;
	const struct tcp_ref *last = tcp_last(ctx);
	u16 flags = job->flags ^ th_get16(ctx->th, TH_FLAGS);
	u32 changes;

	changes = rohc_chain_changes(&pkt->chain, pkt->data, ctx->chain,
				     &ctx->ctl, depth);
	if (rohc_ip_is_v4(job->ip))
		changes |= tcp_watch_ip_id(ctx, job);
	if (flags & (THF_ACK | THF_URG))
		changes |= TCP_CHANGE_FLAGS;
	if (flags & THF_RES_ECN)
		changes |= TCP_CHANGE_RES_ECN;
	if (th_get16(job->th, TH_URG_PTR) != th_get16(ctx->th, TH_URG_PTR))
		changes |= TCP_CHANGE_URG_PTR;
	if (job->opts.list != ctx->list)
		changes |= TCP_CHANGE_LIST | TCP_CHANGE_UNUSUAL;
	if (job->value[F_WINDOW] != last->window)
		changes |= TCP_CHANGE_WINDOW;
	if (((job->value[F_SEQ] - last->seq) | (job->value[F_ACK] - last->ack) |
	     (job->opts.ts[0] - last->ts[0]) | (job->opts.ts[1] - last->ts[1])) >
	    TCP_USUAL_STEP)
		changes |= TCP_CHANGE_UNUSUAL;
	return changes | tcp_watch_ecn(ctx, changes) | tcp_watch_scaling(ctx, job);
}

static u32 tcp_watch_options(struct tcp_comp *ctx, struct tcp_job *job)
{
	struct tcp_options *opts = &job->opts;
	unsigned int slot;
	u16 lost;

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
	lost = (opts->resized & ~BIT(ITEM_SACK)) |
	       (opts->altered & ITEMS_WITHOUT_IRREGULAR);
	for (slot = 0; opts->altered && slot < ctx->base.window.count; slot++) {
		struct tcp_ref *ref =
			&ctx->refs[rohc_window_slot(&ctx->base.window, slot)];

		ref->holds &= ~lost;
		ref->same &= ~opts->altered;
	}
	return TCP_CHANGE_UNUSUAL;
}

/* Holds the packet against every reference. */
static noinline void tcp_measure_all(const struct tcp_comp *ctx, struct tcp_job *job)
{
	struct rohc_span seq = ROHC_SPAN_EMPTY, ack = seq, id = seq;
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span tsval = seq, tsecho = seq;
	struct tcp_options *opts = &job->opts;
	u16 holds = U16_MAX, same = U16_MAX;
	const u32 *value = job->value;
	unsigned int age;

	for (age = 0; age < win->count; age++) {
		const struct tcp_ref *ref = &ctx->refs[rohc_window_slot(win, age)];

		rohc_span_add(&seq, value[F_SEQ] - ref->seq);
		rohc_span_add(&ack, value[F_ACK] - ref->ack);
		rohc_span_add(&id, (s16)(value[F_IP_ID] - ref->ip_id_offset));
		rohc_span_add(&tsval, opts->ts[0] - ref->ts[0]);
		rohc_span_add(&tsecho, opts->ts[1] - ref->ts[1]);
		holds &= ref->holds;
		same &= ref->same;
	}

	job->span[F_SEQ] = seq;
	job->span[F_ACK] = ack;
	job->span[F_IP_ID] = job->pending & ROHC_CHANGE_IP_ID_BEHAVIOR ?
			     ROHC_SPAN_ANY : id;
	opts->ts_span[0] = tsval;
	opts->ts_span[1] = tsecho;
	opts->stable = same;
	opts->whole = opts->present & ~holds;
	if (opts->present & BIT(ITEM_TS) && !tcp_ts_fits(opts))
		opts->whole |= BIT(ITEM_TS);
}

static struct rohc_span tcp_rise(u32 value, u32 newest, u32 oldest)
{
	return (struct rohc_span){ value - newest, value - oldest };
}

/* While all only rises, the newest and the oldest reference bound the others. */
static void tcp_measure_ends(const struct tcp_comp *ctx, struct tcp_job *job)
{
	const struct rohc_window *win = &ctx->base.window;
	const struct tcp_ref *old = &ctx->refs[rohc_window_slot(win, win->count - 1)];
	const struct tcp_ref *new = tcp_last(ctx);
	struct tcp_options *opts = &job->opts;

	job->span[F_SEQ] = tcp_rise(job->value[F_SEQ], new->seq, old->seq);
	job->span[F_ACK] = tcp_rise(job->value[F_ACK], new->ack, old->ack);
	job->span[F_IP_ID] = (struct rohc_span){};
	opts->ts_span[0] = tcp_rise(opts->ts[0], new->ts[0], old->ts[0]);
	opts->ts_span[1] = tcp_rise(opts->ts[1], new->ts[1], old->ts[1]);
	opts->whole = 0;
}

static void tcp_measure(const struct tcp_comp *ctx, struct tcp_job *job)
{
	const struct rohc_window *win = &ctx->base.window;
	struct rohc_span window = {}, ttl = {};
	unsigned int age;

	if (unlikely(job->pending & TCP_CHANGE_UNUSUAL))
		tcp_measure_all(ctx, job);
	else
		tcp_measure_ends(ctx, job);

	for (age = 0; job->pending & (TCP_CHANGE_WINDOW | ROHC_CHANGE_TTL) &&
		      age < win->count; age++) {
		unsigned int slot = rohc_window_slot(win, age);

		rohc_span_add(&window, (s16)(job->value[F_WINDOW] - ctx->refs[slot].window));
		rohc_span_add(&ttl, job->value[F_TTL] - ctx->ttl[slot]);
	}
	job->span[F_MSN] = (struct rohc_span){ 1, win->count };
	job->span[F_WINDOW] = window;
	job->span[F_TTL] = ttl;
}

/* Offers @scaled for @field, if its residue has held for the whole window. */
static __always_inline void tcp_scale(struct tcp_job *job, enum tcp_field scaled,
				      enum tcp_field field, u32 stride, bool ready)
{
	if (!ready) {
		job->refuse |= BIT(scaled);
		return;
	}
	job->value[scaled] = job->value[field] / stride;
	job->span[scaled].lo = job->span[field].lo / (s32)stride;
	job->span[scaled].hi = job->span[field].hi / (s32)stride;
}

static void tcp_remember(struct tcp_comp *ctx, const struct tcp_job *job,
			 unsigned int depth)
{
	const struct rohc_packet *pkt = job->pkt;
	unsigned int slot = rohc_window_push(&ctx->base.window, job->value[F_MSN],
					     job->changes, depth);

	ctx->refs[slot] = (struct tcp_ref){
		.seq = job->value[F_SEQ],
		.ack = job->value[F_ACK],
		.ts = { job->opts.ts[0], job->opts.ts[1] },
		.ip_id_offset = job->value[F_IP_ID],
		.window = job->value[F_WINDOW],
		.holds = job->opts.present,
		.same = job->opts.present,
	};
	ctx->ttl[slot] = job->value[F_TTL];
	ctx->payload_len = pkt->len - pkt->header_len;
	ctx->list = job->opts.list;
	rohc_chain_copy(&pkt->chain, ctx->chain, pkt->data);
	memcpy(ctx->th, job->th, TH_LEN);
	/* Timestamps are never compared, so the usual options need no copy. */
	if (unlikely(ctx->list && ctx->list != LIST_NOP_NOP_TS))
		memcpy(ctx->th + TH_LEN, job->opts.data, job->opts.len);
}

static void tcp_job_start(struct tcp_job *job, const struct tcp_comp *ctx,
			  const struct rohc_packet *pkt)
{
	const u8 *th = pkt->data + pkt->chain.len;

	job->pkt = pkt;
	job->ip = pkt->data + pkt->chain.inner;
	job->th = th;
	job->refuse = 0;
	job->flags = th_get16(th, TH_FLAGS);
	job->value[F_MSN] = (u16)(rohc_window_msn(&ctx->base.window) + 1);
	job->value[F_SEQ] = th_get32(th, TH_SEQ);
	job->value[F_ACK] = th_get32(th, TH_ACK);
	job->value[F_WINDOW] = th_get16(th, TH_WINDOW);
	job->value[F_TTL] = rohc_ip_ttl(job->ip);

	job->opts.data = th + TH_LEN;
	job->opts.len = pkt->header_len - pkt->chain.len - TH_LEN;
	job->opts.list = pkt->priv;
	job->opts.ack = job->value[F_ACK];
	job->opts.present = 0;
	job->opts.altered = 0;
	job->opts.resized = 0;
	job->opts.ts[0] = 0;
	job->opts.ts[1] = 0;
}

int rohc_tcp_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_packet *pkt, struct hc_writer *w)
{
	unsigned int depth = comp->cfg->repetitions, refs = base->window.count;
	struct tcp_comp *ctx = tcp_comp(base);
	struct tcp_job job;
	int kind;

	tcp_job_start(&job, ctx, pkt);
	job.changes = pkt->forced | tcp_watch_options(ctx, &job);
	if (likely(base->base.packets)) {
		job.changes |= tcp_watch(ctx, &job, depth);
	} else {
		rohc_chain_start(&pkt->chain, pkt->data, &ctx->ctl);
		ctx->ecn_used = job.flags & THF_RES_ECN;
	}
	job.value[F_IP_ID] = rohc_ip_id_offset(ctx->ctl.ip_id_behavior,
					       rohc_ipv4_id(job.ip),
					       job.value[F_MSN]);

	job.pending = job.changes | base->window.pending;
	job.pending |= rohc_comp_guard_checksum(base, pkt, job.pending);
	/* No base header has these, nor an MSN that reaches so far back. */
	if (unlikely(!rsf_has_index(job.flags) || refs > TCP_MSN_REACH))
		job.pending |= ROHC_CHANGE_DYNAMIC;

	if (unlikely(job.pending & (ROHC_CHANGE_IR | ROHC_CHANGE_DYNAMIC))) {
		kind = tcp_put_ir(w, comp, ctx, &job);
	} else {
		tcp_measure(ctx, &job);
		tcp_scale(&job, F_SEQ_SCALED, F_SEQ, ctx->payload_len,
			  ctx->seq_scaled >= refs);
		tcp_scale(&job, F_ACK_SCALED, F_ACK, ctx->ack_stride,
			  ctx->ack_scaled >= refs);
		kind = tcp_put_co(w, ctx, &job);
	}

	tcp_remember(ctx, &job, depth);
	if (unlikely(job.flags & (THF_FIN | THF_RST)))
		rohc_flows_close(comp, base);
	return kind;
}
