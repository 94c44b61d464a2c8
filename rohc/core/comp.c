// SPDX-License-Identifier: GPL-2.0
/*
 * Turns an IP packet into a frame. It picks the profile and the context, lets
 * the profile write the header, and adds the CID, the CRC-8 and any feedback.
 */
#include "../field/crc.h"
#include "flows.h"

/*
 * Once feedback has arrived, periodic refreshes matter only if the return path
 * fails. A refresh then waits until both of these have passed.
 */
#define ROHC_RARE_REFRESH_US		(60ULL * USEC_PER_SEC)
#define ROHC_RARE_REFRESH_PACKETS	256
/*
 * Unless the user has set the period, a flow is not refreshed by time before it
 * has sent this many packets. That bounds the share of refreshes in a slow flow.
 */
#define ROHC_MIN_REFRESH_PACKETS	32

/*
 * Sets the profiles in use. The IP-only profiles accept any protocol, so they
 * are tried after all others.
 */
static void rohc_comp_use(struct rohc_comp *comp, u32 profiles)
{
	unsigned int n = 0, any, id;

	comp->profiles = profiles;
	rohc_compat_resolve(comp->compat, comp->cfg->compat, profiles);
	for (any = 0; any <= 1; any++) {
		for (id = HC_PROFILE_UNCOMPRESSED + 1; id < HC_PROFILE_COUNT; id++) {
			const struct rohc_profile *profile = rohc_profiles[id];

			if (profile && profiles & BIT(id) &&
			    any == !profile->protocol)
				comp->order[n++] = profile;
		}
	}
	comp->order[n] = NULL;

	memset(comp->first_try, n, sizeof(comp->first_try));
	while (n--) {
		u8 protocol = comp->order[n]->protocol;

		if (protocol)
			comp->first_try[protocol % ROHC_PROTOCOL_SLOTS] = n;
		else
			memset(comp->first_try, n, sizeof(comp->first_try));
	}
}

int rohc_comp_init(struct rohc_comp *comp, struct hc_codec *codec,
		   const struct hc_config *cfg,
		   struct rohc_feedback_queue *feedback,
		   const hsiphash_key_t *secret)
{
	comp->cfg = cfg;
	comp->feedback = feedback;
	/*
	 * Over PPP a frame and the feedback in it have one size of CID
	 * (RFC 3241, section 4). Feedback names CIDs of the other direction, so
	 * large CIDs are used if either direction needs them.
	 */
	comp->large_cid = max(cfg->tx.max_cid, cfg->rx.max_cid) > HC_MAX_SMALL_CID;
	feedback->large_cid = comp->large_cid;
	comp->secret = *secret;
	rohc_comp_use(comp, cfg->tx.profiles);
	return rohc_flows_init(comp, codec) ?:
	       rohc_unit_init(&comp->unit, cfg->tx.mrru, comp->compat);
}

void rohc_comp_destroy(struct rohc_comp *comp)
{
	rohc_unit_destroy(&comp->unit);
	rohc_flows_destroy(comp);
}

/*
 * Applies a new set of profiles. A removed profile stops at once. If the
 * channel has carried a flow, an added one waits until @grace_until, because
 * the peer may be reconfigured later than this end.
 */
void rohc_comp_configure(struct rohc_comp *comp, u64 grace_until)
{
	u32 wanted = comp->cfg->tx.profiles;

	rohc_comp_use(comp, comp->created ? comp->profiles & wanted : wanted);
	comp->grace_until = comp->profiles != wanted ? grace_until : 0;
}

void rohc_comp_end_grace(struct rohc_comp *comp, u64 now)
{
	if (!comp->grace_until || now < comp->grace_until)
		return;
	comp->grace_until = 0;
	rohc_comp_use(comp, comp->cfg->tx.profiles);
}

/*
 * Records whether the packet's transport checksum is valid. If it is wrong in a
 * flow whose checksums were valid, the result asks for an IR, unless @ir says
 * that the packet goes in one already. See rohc_comp_guard_checksum().
 */
u32 rohc_comp_check_checksum(struct rohc_comp_ctx *ctx,
			     const struct rohc_packet *pkt, bool ir)
{
	unsigned int len = pkt->chain.len;
	bool expected = ctx->checksum_valid;

	ctx->checksum_valid = rohc_checksum_ok(&pkt->chain, pkt->data, len,
						    pkt->data + len, pkt->len - len);
	return !ir && expected && !ctx->checksum_valid ?
	       ROHC_CHANGE_REFRESH : 0;
}

static __always_inline const struct rohc_profile *rohc_classify(struct rohc_comp *comp,
								struct rohc_packet *pkt)
{
	const struct rohc_profile *const *profile;

	if (pkt->len > U16_MAX || !rohc_chain_parse(&pkt->chain, pkt->data, pkt->len))
		return NULL;

	profile = comp->order + comp->first_try[pkt->chain.protocol % ROHC_PROTOCOL_SLOTS];
	for (; *profile; profile++) {
		u8 protocol = (*profile)->protocol;

		if (protocol && protocol != pkt->chain.protocol)
			continue;
		pkt->ports = 0;
		pkt->id = 0;
		if ((*profile)->accepts(comp, pkt) &&
		    pkt->header_len <= (comp->cfg->tx.max_header ?: ROHC_MAX_HEADER))
			return *profile;
	}
	return NULL;
}

static inline bool rohc_refresh_due(const struct rohc_comp_ctx *ctx,
				    const struct hc_config *cfg, u64 now)
{
	u64 period = (u64)cfg->refresh_ms * USEC_PER_MSEC;
	u64 age = now - ctx->last_ir;

	if (ctx->feedback_seen)
		return age >= ROHC_RARE_REFRESH_US && period && age >= period &&
		       ctx->since_ir >= ROHC_RARE_REFRESH_PACKETS;
	if (unlikely(age >= period) && period &&
	    (ctx->since_ir >= ROHC_MIN_REFRESH_PACKETS ||
	     hc_config_given(cfg, IFLA_ROHC_REFRESH_MS)))
		return true;
	return cfg->refresh_packets && ctx->since_ir >= cfg->refresh_packets;
}

/*
 * Adds the CID to the header at @start, and returns the header's new start. An
 * Add-CID octet goes before the first octet and a large CID after it (RFC 5795,
 * section 5.2.1.3).
 */
static inline u8 *rohc_insert_cid(const struct rohc_comp *comp, u16 cid, u8 *start)
{
	unsigned int len = cid < 0x80 ? 1 : 2;
	struct hc_writer w;

	if (!comp->large_cid)
		return rohc_prepend_add_cid(start, cid);
	w = hc_writer(start - len, len + 1);
	hc_put8(&w, *start);
	rohc_put_large_cid(&w, cid);
	return start - len;
}

static void rohc_seal_ir(const struct rohc_profile *profile, const u8 *start,
			 u8 *crc, const u8 *end)
{
	/*
	 * In profile 0x0000 the CRC-8 covers only the octets up to the profile
	 * octet (RFC 5795, section 5.4.1).
	 */
	if (profile == &rohc_uncompressed_profile)
		end = crc;
	*crc = rohc_crc8(ROHC_CRC8_INIT, start, end - start);
}

static inline void rohc_comp_sent(struct rohc_comp_ctx *ctx, bool ir,
				  const struct hc_packet *out, int saved)
{
	ctx->forced = 0;
	ctx->reuse_countdown -= !!ctx->reuse_countdown;
	ctx->since_ir++;
	if (ir) {
		ctx->since_ir = 1;
		ctx->last_ir = out->now;
	}
	if (ctx->window.pending & ROHC_CHANGE_STATIC)
		ctx->base.state = ROHC_STATE_INITIALIZING;
	else
		ctx->base.state = ctx->feedback_seen ? ROHC_STATE_ACKNOWLEDGED :
						       ROHC_STATE_OPTIMISTIC;
	rohc_ctx_account(&ctx->base, out->now, saved);
}

/* This is inlined, which saves a call for every packet. */
static __always_inline enum rohc_drop
rohc_compress_with(struct rohc_comp *comp, const struct rohc_profile *profile,
		   struct rohc_comp_ctx *ctx, struct rohc_packet *pkt, struct hc_packet *out)
{
	u8 *header = comp->frame + sizeof(comp->frame) - ROHC_MAX_COMPRESSED;
	struct hc_writer w = hc_writer(header, ROHC_MAX_COMPRESSED);
	unsigned int len;
	u8 *start, type;
	int kind, saved;

	if (unlikely(!ctx))
		return ROHC_DROP_NO_MEMORY;
	if (unlikely(pkt->now < ctx->rejected_until))
		return ROHC_DROP_PROFILE;

	pkt->forced = ctx->forced |
		      rohc_window_plan(&ctx->window, out->bundle.serial, comp->cfg->repetitions);
	if (rohc_refresh_due(ctx, comp->cfg, pkt->now))
		pkt->forced |= ROHC_CHANGE_REFRESH;
	kind = profile->compress(comp, ctx, pkt, &w);
	if (unlikely(kind < 0 || w.failed))
		goto unsent;

	type = *header;
	start = rohc_insert_cid(comp, ctx->base.cid, header);
	if (unlikely(rohc_names_profile(type)))
		rohc_seal_ir(profile, start, header + 2, w.pos);

	out->head = start;
	out->head_len = w.pos - start;
	out->consumed = pkt->header_len;
	/* Segments name no CID, so a channel that has them keeps one order for all. */
	out->context = comp->cfg->tx.mrru ? 0 : ctx->base.cid + 1;
	out->profile = profile->id;
	out->kind = kind;
	saved = out->consumed - out->head_len;
	len = hc_output_len(out);

	if (unlikely(len > out->limit)) {
		if (!hc_config_segments(comp->cfg) || !rohc_unit_load(&comp->unit, out))
			goto unsent;
		rohc_unit_next(&comp->unit, out);
	} else if (unlikely(comp->feedback->len)) {
		len = rohc_feedback_take(comp->feedback, start,
					 out->limit - len, out);
		out->head -= len;
		out->head_len += len;
	}
	rohc_comp_sent(ctx, rohc_is_ir(type), out, saved);
	return ROHC_DROP_NONE;

unsent:
	/*
	 * The profile may have recorded this header as a reference, but the
	 * peer will never see it. The flow therefore starts again with IRs.
	 */
	ctx->forced |= ROHC_CHANGE_STATIC;
	return ROHC_DROP_TOO_BIG;
}

static noinline enum rohc_drop
rohc_send_uncompressed(struct rohc_comp *comp, struct rohc_packet *pkt, struct hc_packet *out)
{
	const struct rohc_profile *profile = &rohc_uncompressed_profile;

	if (!profile->accepts(comp, pkt))
		return ROHC_DROP_NOT_IP;
	/* Plain IP has no room for feedback, which would then need a frame of its own. */
	if (out->plain_ok && !comp->feedback->len && out->len <= out->limit) {
		out->frame = HC_FRAME_IP;
		out->head_len = 0;
		out->consumed = 0;
		out->profile = HC_PROFILE_UNCOMPRESSED;
		out->kind = ROHC_KIND_NORMAL;
		return ROHC_DROP_NONE;
	}
	return rohc_compress_with(comp, profile, rohc_flows_search(comp, profile, pkt), pkt, out);
}

static enum hc_frame rohc_comp_frame(const struct rohc_comp *comp)
{
	return comp->large_cid ? HC_FRAME_ROHC_LARGE : HC_FRAME_ROHC_SMALL;
}

/* Compresses a packet, and falls back on the uncompressed profile if that fails. */
enum rohc_drop rohc_compress(struct rohc_comp *comp, struct hc_packet *out)
{
	const struct rohc_profile *profile;
	struct rohc_packet pkt;

	if (unlikely(comp->grace_until))
		rohc_comp_end_grace(comp, out->now);

	out->frame = rohc_comp_frame(comp);
	pkt.data = out->data;
	pkt.len = out->len;
	pkt.now = out->now;
	profile = rohc_classify(comp, &pkt);
	if (likely(profile &&
		   !rohc_compress_with(comp, profile, rohc_flows_get(comp, profile, &pkt), &pkt, out)))
		return ROHC_DROP_NONE;
	return rohc_send_uncompressed(comp, &pkt, out);
}

/*
 * Makes @out the next segment, or else a frame of feedback alone. Returns false
 * if there is neither to send.
 */
bool rohc_comp_emit(struct rohc_comp *comp, struct hc_packet *out)
{
	u8 *end = comp->frame + ROHC_FEEDBACK_QUEUE;

	out->frame = rohc_comp_frame(comp);
	out->kind = ROHC_KIND_SEGMENT;
	if (rohc_unit_next(&comp->unit, out))
		return true;

	out->kind = ROHC_KIND_FEEDBACK;
	out->head_len = rohc_feedback_take(comp->feedback, end, out->limit, out);
	out->head = end - out->head_len;
	return out->head_len;
}
