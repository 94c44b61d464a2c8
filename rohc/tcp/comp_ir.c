// SPDX-License-Identifier: GPL-2.0
/* Writes IR, IR-DYN and IR-CR, and picks the base context of an IR-CR (RFC 4164). */
#include "../field/crc.h"
#include "comp.h"

#define TCP_BASES_TRIED	8

/*
 * While one of these changes is pending, the decompressor's copy of a context
 * may differ from ours, so that context cannot be a base.
 */
#define TCP_CHANGES_UNFIT_BASE						\
	(ROHC_CHANGE_STATIC | ROHC_CHANGE_DYNAMIC | ROHC_CHANGE_TTL |	\
	 ROHC_CHANGE_OUTER_TTL)

static void tcp_put_dynamic(struct hc_writer *w, const struct tcp_comp *ctx,
			    const struct tcp_packet *cur)
{
	u16 urg_ptr = th_get16(cur->th, TH_URG_PTR);
	u32 ack = cur->value[F_ACK];

	hc_put16(w, (cur->flags & ~THF_OFFSET) |
		    (ctx->ecn_used ? DYN_ECN_USED : 0) |
		    (ctx->ack_stride ? DYN_ACK_STRIDE : 0) |
		    (ack ? 0 : DYN_ACK_ZERO) | (urg_ptr ? 0 : DYN_URP_ZERO));
	hc_put16(w, cur->value[F_MSN]);
	hc_put32(w, cur->value[F_SEQ]);
	if (ack)
		hc_put32(w, ack);
	hc_put(w, cur->th + TH_WINDOW, 4);
	if (urg_ptr)
		hc_put16(w, urg_ptr);
	if (ctx->ack_stride)
		hc_put16(w, ctx->ack_stride);
	tcp_options_put_list(w, &cur->opts);
}

static u8 tcp_port_form(const struct rohc_comp *comp, const u8 *th, const u8 *base,
			unsigned int field)
{
	s32 distance = th_get16(th, field) - th_get16(base, field);

	if (!distance)
		return REP_PORT_STATIC;
	if (th[field] != base[field] && rohc_departs(comp->compat, ROHC_DEPART_TCP_PORT))
		return REP_PORT_IRREGULAR;
	return rohc_lsb_fits((struct rohc_span){ distance, distance }, 8,
			     REP_PORT_P) ? REP_PORT_LSB : REP_PORT_IRREGULAR;
}

/* Returns the flags of tcp_replicate for the fields that @base cannot supply. */
static u16 tcp_replicate_presence(const struct rohc_comp *comp, const struct tcp_comp *ctx,
				  const struct tcp_comp *base,
				  const struct tcp_packet *cur)
{
	const struct rohc_window *win = &base->base.window;
	unsigned int age;
	u16 flags;

	flags = FIELD_PREP(REP_SRC_PORT,
			   tcp_port_form(comp, cur->th, base->th, TH_SRC_PORT)) |
		FIELD_PREP(REP_DST_PORT,
			   tcp_port_form(comp, cur->th, base->th, TH_DST_PORT));
	for (age = 0; age < win->count; age++) {
		const struct tcp_ref *ref = &base->refs[rohc_window_slot(win, age)];

		flags |= ref->window != cur->value[F_WINDOW] ? REP_WINDOW : 0;
		flags |= ref->ack != cur->value[F_ACK] ? REP_ACK : 0;
	}
	if (win->pending & TCP_CHANGE_URG_PTR ||
	    th_get16(base->th, TH_URG_PTR) != th_get16(cur->th, TH_URG_PTR))
		flags |= REP_URG_PTR;
	/*
	 * A flow without an ack_stride may inherit that of the base, since it
	 * sends its own before it scales any number.
	 */
	if (ctx->ack_stride)
		flags |= REP_ACK_STRIDE;
	return flags;
}

/* Returns the number of octets that depend on @base, or -EINVAL if it is unfit. */
static int tcp_replicate_cost(const struct rohc_comp *comp, const struct tcp_comp *ctx,
			      const struct tcp_comp *base,
			      const struct tcp_packet *cur)
{
	u16 flags = tcp_replicate_presence(comp, ctx, base, cur);
	u32 pending = base->base.window.pending | base->base.forced;
	const struct rohc_packet *pkt = cur->pkt;
	struct rohc_chain_ctl ctl = ctx->ctl;
	u32 changes;

	changes = rohc_chain_changes(&pkt->chain, pkt->data, base->chain, &ctl, 1);
	if (pending & TCP_CHANGES_UNFIT_BASE || changes & ROHC_CHANGE_OUTER_TTL ||
	    (changes & ROHC_CHANGE_TTL && rohc_ip_is_v6(cur->ip)))
		return -EINVAL;
	if (rohc_departs(comp->compat, ROHC_DEPART_TCP_LABEL) && rohc_ip_is_v6(cur->ip) &&
	    !rohc_ipv6_label(cur->ip) && rohc_ipv6_label(base->chain + pkt->chain.inner))
		return -EINVAL;
	if (!ctx->ecn_used &&
	    (pending & TCP_CHANGE_RES_ECN ||
	     (cur->flags ^ th_get16(base->th, TH_FLAGS)) & THF_RES_ECN))
		return -EINVAL;
	/*
	 * If the base had valid TCP checksums, our decompressor drops an IR-CR
	 * whose checksum is wrong.
	 */
	if (base->base.checksum_valid && !ctx->base.checksum_valid)
		return -EINVAL;

	return FIELD_GET(REP_SRC_PORT, flags) + FIELD_GET(REP_DST_PORT, flags) +
	       (flags & REP_WINDOW ? 2 : 0) + (flags & REP_URG_PTR ? 2 : 0) +
	       (flags & REP_ACK ? 4 : 0) + !!(changes & ROHC_CHANGE_TTL);
}

static struct tcp_comp *tcp_pick_base(struct rohc_comp *comp,
				      const struct tcp_comp *ctx,
				      const struct tcp_packet *cur)
{
	struct rohc_comp_ctx *found[TCP_BASES_TRIED];
	struct tcp_comp *best = NULL;
	int least = INT_MAX;
	unsigned int n, i;

	n = rohc_bases_find(comp, &ctx->base, found, ARRAY_SIZE(found));
	for (i = 0; i < n; i++) {
		int cost = tcp_replicate_cost(comp, ctx, tcp_comp(found[i]), cur);

		if (cost >= 0 && cost < least) {
			least = cost;
			best = tcp_comp(found[i]);
		}
	}
	return best;
}

static void tcp_put_port(struct hc_writer *w, const u8 *port, u8 form)
{
	hc_put(w, port + 2 - form, form);
}

static void tcp_put_replicate(struct hc_writer *w, const struct rohc_comp *comp,
			      const struct tcp_comp *ctx, const struct tcp_comp *base,
			      const struct tcp_packet *cur)
{
	u16 flags = tcp_replicate_presence(comp, ctx, base, cur);
	const u8 *th = cur->th;

	hc_put16(w, flags | REP_LIST | (cur->flags & REP_FLAGS) |
		    FIELD_PREP(REP_RSF, rsf_to_index(cur->flags)) |
		    (ctx->ecn_used ? REP_ECN_USED : 0));
	hc_put16(w, cur->value[F_MSN]);
	hc_put32(w, cur->value[F_SEQ]);
	tcp_put_port(w, th + TH_SRC_PORT, FIELD_GET(REP_SRC_PORT, flags));
	tcp_put_port(w, th + TH_DST_PORT, FIELD_GET(REP_DST_PORT, flags));
	if (flags & REP_WINDOW)
		hc_put(w, th + TH_WINDOW, 2);
	if (flags & REP_URG_PTR)
		hc_put(w, th + TH_URG_PTR, 2);
	if (flags & REP_ACK)
		hc_put(w, th + TH_ACK, 4);
	if (ctx->ecn_used)
		hc_put8(w, FIELD_GET(THF_RES_ECN, cur->flags));
	hc_put(w, th + TH_CHECKSUM, 2);
	if (flags & REP_ACK_STRIDE)
		hc_put16(w, ctx->ack_stride);
	tcp_options_put_list(w, &cur->opts);
}

static void tcp_put_ir_cr(struct hc_writer *w, const struct rohc_comp *comp,
			  struct tcp_comp *ctx, const struct tcp_comp *base,
			  const struct tcp_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;

	rohc_put_ir(w, &ctx->base, TCP_IR_CR);
	hc_put8(w, CR_HAS_BASE_CID | rohc_crc7(pkt->data, pkt->header_len));
	/* An extended CID is coded as a large one here, which is the same up to 15. */
	if (comp->large_cid || base->base.base.cid > HC_MAX_SMALL_CID)
		rohc_put_large_cid(w, base->base.base.cid);
	else
		hc_put8(w, base->base.base.cid);
	rohc_chain_put_replicate(w, &pkt->chain, pkt->data, base->chain,
				 &ctx->ctl);
	tcp_put_replicate(w, comp, ctx, base, cur);
}

/*
 * Returns the base for an IR-CR, or NULL for an IR. Only a flow's first packets
 * are replicated, and none after a NACK or a refresh. If the static chain is
 * asked for, the base may be lost, so it is not used again until it is
 * acknowledged anew.
 */
static struct tcp_comp *tcp_find_base(struct rohc_comp *comp,
				      struct tcp_comp *ctx,
				      const struct tcp_packet *cur)
{
	struct rohc_comp_ctx *failed;
	struct tcp_comp *base;

	if (!ctx->base.base.packets) {
		ctx->replicating = comp->priv[HC_PROFILE_TCP] & TCP_CHANNEL_HAS_FEEDBACK;
		ctx->base_cid = ctx->base.base.cid;
		rohc_bases_keep(comp, &ctx->base, cur->pkt->now);
	} else if (ctx->replicating && cur->pkt->forced) {
		ctx->replicating = false;
		failed = rohc_comp_ctx(comp, ctx->base_cid);
		if (failed && cur->pkt->forced & ROHC_CHANGE_STATIC)
			failed->acked_with_crc = false;
	}
	if (!ctx->replicating || !rsf_has_index(cur->flags) ||
	    ctx->base.base.packets >= comp->cfg->repetitions)
		return NULL;

	base = tcp_pick_base(comp, ctx, cur);
	if (base)
		ctx->base_cid = base->base.base.cid;
	return base;
}

int tcp_put_ir(struct hc_writer *w, struct rohc_comp *comp, struct tcp_comp *ctx,
	       struct tcp_packet *cur)
{
	const struct rohc_packet *pkt = cur->pkt;
	bool ir = cur->pending & ROHC_CHANGE_IR;
	struct tcp_comp *base = ir ? tcp_find_base(comp, ctx, cur) : NULL;

	cur->opts.as_item = cur->opts.present;
	if (base) {
		tcp_put_ir_cr(w, comp, ctx, base, cur);
		return ROHC_KIND_IR_CR;
	}

	rohc_put_ir(w, &ctx->base, ir ? TCP_IR : ROHC_IR_DYN);
	if (ir) {
		rohc_chain_put(w, ROHC_CHAIN_STATIC, &pkt->chain, pkt->data,
			       &ctx->ctl);
		hc_put(w, cur->th + TH_SRC_PORT, 4);
	}
	rohc_chain_put(w, ROHC_CHAIN_DYNAMIC, &pkt->chain, pkt->data, &ctx->ctl);
	tcp_put_dynamic(w, ctx, cur);
	return ir ? ROHC_KIND_IR : ROHC_KIND_IR_DYN;
}
