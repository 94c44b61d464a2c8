// SPDX-License-Identifier: GPL-2.0
/* Implements the codec interface with a ROHC compressor and decompressor. */
#include "channel.h"
#include "framing.h"

/*
 * After a change of profiles, the compressor waits this long before it uses a
 * new one. The decompressor switches after half the time, so that it is ready
 * first.
 */
#define ROHC_GRACE_US	(3 * USEC_PER_SEC)
/*
 * An IR of the uncompressed profile adds up to 6 octets to a packet. The other
 * 2 let most IRs of other profiles fit as well.
 */
#define ROHC_OVERHEAD	8

static void rohc_channel_destroy(struct hc_codec *codec)
{
	struct rohc_channel *ch = rohc_channel(codec);

	rohc_decomp_destroy(&ch->decomp);
	rohc_comp_destroy(&ch->comp);
	kvfree(ch);
}

static struct hc_codec *rohc_channel_create(const struct hc_config *cfg,
					    const hsiphash_key_t *key)
{
	struct rohc_channel *ch = kvzalloc(sizeof(*ch), GFP_KERNEL);

	if (!ch)
		return NULL;
	ch->codec.ops = &rohc_codec_ops;
	ch->cfg = *cfg;
	ch->own_tx = cfg->tx;
	ch->feedback.codec = &ch->codec;
	ch->feedback.compat = &ch->compat;
	ch->comp.compat = &ch->compat;
	ch->decomp.compat = &ch->compat;
	if (rohc_comp_init(&ch->comp, &ch->codec, &ch->cfg, &ch->feedback, key) ||
	    rohc_decomp_init(&ch->decomp, &ch->codec, &ch->cfg, &ch->feedback)) {
		rohc_channel_destroy(&ch->codec);
		return NULL;
	}
	ch->rx_frame = ch->comp.large_cid ? HC_FRAME_ROHC_LARGE : HC_FRAME_ROHC_SMALL;
	return &ch->codec;
}

static const struct rohc_table *rohc_channel_table(const struct hc_codec *codec,
						   enum hc_side side)
{
	const struct rohc_channel *ch = rohc_channel(codec);

	return side == HC_COMPRESSOR ? &ch->comp.table : &ch->decomp.table;
}

/* Calls @act on the context with this CID, or on every context for HC_ALL_CIDS. */
static int rohc_channel_each(struct hc_codec *codec, enum hc_side side, int cid,
			     void (*act)(struct rohc_channel *ch, u16 cid))
{
	const struct rohc_table *table = rohc_channel_table(codec, side);
	unsigned int i;

	if (cid != HC_ALL_CIDS) {
		if (!rohc_table_get(table, cid))
			return -ENOENT;
		act(rohc_channel(codec), cid);
		return 0;
	}
	for (i = 0; i < table->size; i++)
		if (rohc_table_get(table, i))
			act(rohc_channel(codec), i);
	return 0;
}

static void rohc_refresh_one(struct rohc_channel *ch, u16 cid)
{
	rohc_comp_restart(rohc_comp_ctx(&ch->comp, cid));
}

static void rohc_flush_comp(struct rohc_channel *ch, u16 cid)
{
	rohc_flows_remove(&ch->comp, rohc_comp_ctx(&ch->comp, cid));
}

static void rohc_flush_decomp(struct rohc_channel *ch, u16 cid)
{
	rohc_table_remove(&ch->decomp.table,
			  rohc_table_get(&ch->decomp.table, cid));
}

static int rohc_channel_refresh(struct hc_codec *codec, int cid)
{
	return rohc_channel_each(codec, HC_COMPRESSOR, cid, rohc_refresh_one);
}

static int rohc_channel_flush(struct hc_codec *codec, enum hc_side side, int cid)
{
	return rohc_channel_each(codec, side, cid, side == HC_COMPRESSOR ?
				 rohc_flush_comp : rohc_flush_decomp);
}

static bool rohc_channel_context(const struct hc_codec *codec, enum hc_side side,
				 unsigned int cid, struct hc_context_info *info)
{
	return rohc_table_describe(rohc_channel_table(codec, side), cid, info);
}

/* Sends CIDs of the size that the peer reads, and none above @max_cid. */
static void rohc_channel_limit_cids(struct rohc_channel *ch, bool large, u16 max_cid)
{
	struct rohc_comp *comp = &ch->comp;
	unsigned int cid;

	for (cid = max_cid + 1; cid < comp->table.size; cid++)
		if (rohc_table_get(&comp->table, cid))
			rohc_flush_comp(ch, cid);
	comp->table.size = max_cid + 1;

	if (large == comp->large_cid)
		return;
	/* The peer could read neither the headers so far, nor the feedback that waits. */
	comp->large_cid = large;
	ch->feedback.large_cid = large;
	ch->feedback.len = 0;
	rohc_channel_refresh(&ch->codec, HC_ALL_CIDS);
}

/*
 * Sets the direction in which we send to what both ends have. Only the sender adapts:
 * what this end receives never depends on the offer. @old_profiles were sent so far.
 */
static void rohc_channel_fit(struct rohc_channel *ch, u32 old_profiles, u64 now)
{
	bool large = ch->rx_frame == HC_FRAME_ROHC_LARGE;
	const struct hc_offer *offer = &ch->offer;
	struct hc_channel *tx = &ch->cfg.tx;

	*tx = ch->own_tx;
	ch->compat.peer_announced = ch->has_offer && offer->announced;
	ch->compat.peer_takes_bare_ip = ch->has_offer && offer->bare_ip;
	if (ch->compat.peer_announced) {
		tx->profiles &= offer->profiles | BIT(HC_PROFILE_UNCOMPRESSED);
		tx->mrru = min(tx->mrru, offer->mrru);
		large = offer->large_cids;
		tx->max_cid = min_t(u16, hc_config_max_cid(&ch->cfg, tx),
				    large ? HC_MAX_CID : ROHC_MAX_EXTENDED_CID);
	}
	if (ch->has_offer)
		tx->max_cid = min(tx->max_cid, offer->max_cid);

	rohc_channel_limit_cids(ch, large, tx->max_cid);
	ch->comp.unit.mrru = tx->mrru;
	rohc_compat_resolve(&ch->compat, ch->cfg.compat, ch->comp.profiles);
	if (tx->profiles != old_profiles)
		rohc_comp_configure(&ch->comp, now + ROHC_GRACE_US);
}

static void rohc_channel_configure(struct hc_codec *codec,
				   const struct hc_config *cfg, u64 now)
{
	struct rohc_channel *ch = rohc_channel(codec);
	u32 tx_profiles = ch->cfg.tx.profiles, rx_profiles = ch->cfg.rx.profiles;

	/*
	 * The window has forgotten the references that more repetitions would
	 * cover, so every flow starts again with IRs.
	 */
	if (cfg->repetitions > ch->cfg.repetitions)
		rohc_channel_refresh(codec, HC_ALL_CIDS);
	/*
	 * A grace period ends only when a packet passes. On an idle link the
	 * previous change may still be pending, so complete it first.
	 */
	rohc_comp_end_grace(&ch->comp, now);
	rohc_decomp_end_grace(&ch->decomp, now);
	ch->cfg = *cfg;
	ch->own_tx = cfg->tx;
	rohc_channel_fit(ch, tx_profiles, now);
	if (cfg->rx.profiles != rx_profiles)
		rohc_decomp_configure(&ch->decomp, now + ROHC_GRACE_US / 2);
}

static void rohc_channel_agree(struct hc_codec *codec, const struct hc_offer *offer, u64 now)
{
	struct rohc_channel *ch = rohc_channel(codec);

	ch->has_offer = offer;
	if (offer)
		ch->offer = *offer;
	/* This is never taken back: we may forget a peer that still relies on it. */
	if (offer && offer->announced) {
		ch->decomp.table.size = hc_config_max_cid(&ch->cfg, &ch->cfg.rx) + 1;
		ch->decomp.extended_cids = ch->decomp.table.size > ch->cfg.rx.max_cid + 1;
	}
	rohc_comp_end_grace(&ch->comp, now);
	rohc_channel_fit(ch, ch->cfg.tx.profiles, now);
}

static void rohc_channel_compat(const struct hc_codec *codec, struct hc_compat *compat)
{
	rohc_compat_describe(&rohc_channel(codec)->compat, compat);
}

static void rohc_channel_shortage(const struct hc_codec *codec, u64 now,
				  struct hc_shortage *shortage)
{
	rohc_admission_report(&rohc_channel(codec)->comp, now, shortage);
}

static enum rohc_drop rohc_channel_compress(struct hc_codec *codec,
					    struct hc_packet *pkt)
{
	return rohc_compress(&rohc_channel(codec)->comp, pkt);
}

static void rohc_skip_padding(struct hc_reader *r)
{
	while (unlikely(hc_peek8(r) == ROHC_PADDING))
		hc_get8(r);
}

/* For a frame that may start with padding or feedback, or be a segment. */
static noinline enum rohc_drop rohc_channel_unwrap(struct rohc_channel *ch, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);

	rohc_skip_padding(&r);
	if (rohc_is_feedback(hc_peek8(&r))) {
		if (!rohc_comp_take_feedback(&ch->comp, &r, pkt))
			return ROHC_DROP_MALFORMED;
		if (!hc_left(&r)) {
			pkt->kind = ROHC_KIND_FEEDBACK;
			pkt->consumed = pkt->len;
			return ROHC_DROP_NONE;
		}
	}
	if (rohc_is_segment(hc_peek8(&r)))
		return rohc_decompress_segment(&ch->decomp, pkt, &r);
	return rohc_decompress(&ch->decomp, pkt, r.pos, r.end);
}

static enum rohc_drop rohc_channel_decompress(struct hc_codec *codec,
					      struct hc_packet *pkt)
{
	struct rohc_channel *ch = rohc_channel(codec);
	const u8 *data = pkt->data;

	if (pkt->frame != HC_FRAME_ROHC_SMALL && pkt->frame != HC_FRAME_ROHC_LARGE)
		pkt->frame = ch->rx_frame;
	pkt->head = ch->decomp.header;
	rohc_feedback_earn(&ch->feedback, pkt->len);
	if (unlikely(!pkt->len || *data == ROHC_PADDING || *data >= ROHC_FEEDBACK))
		return rohc_channel_unwrap(ch, pkt);
	return rohc_decompress(&ch->decomp, pkt, data, data + pkt->len);
}

static bool rohc_channel_pending(const struct hc_codec *codec)
{
	const struct rohc_channel *ch = rohc_channel(codec);

	return ch->feedback.len;
}

static bool rohc_channel_emit(struct hc_codec *codec, struct hc_packet *pkt)
{
	return rohc_comp_emit(&rohc_channel(codec)->comp, pkt);
}

static enum rohc_drop rohc_channel_feedback(struct hc_codec *codec,
					    struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len), ahead;
	struct rohc_comp *comp = &rohc_channel(codec)->comp;
	struct rohc_element element;

	pkt->frame = rohc_channel(codec)->rx_frame;
	rohc_skip_padding(&r);
	ahead = r;
	do {
		if (!rohc_is_feedback(hc_peek8(&ahead)))
			return ROHC_DROP_MALFORMED;
		rohc_element_get(&ahead, &element, pkt->frame == HC_FRAME_ROHC_LARGE);
	} while (hc_left(&ahead));

	pkt->kind = ROHC_KIND_FEEDBACK;
	pkt->consumed = pkt->len;
	return rohc_comp_take_feedback(comp, &r, pkt) ? ROHC_DROP_NONE :
							ROHC_DROP_MALFORMED;
}

#define ROHC_KIND_NAME(kind, name)	name,

static const char *const rohc_kind_names[] = { ROHC_KINDS(ROHC_KIND_NAME) };
static_assert(ROHC_KIND_COUNT <= HC_MAX_KINDS);

const struct hc_codec_ops rohc_codec_ops = {
	.kinds		= rohc_kind_names,
	.n_kinds	= ROHC_KIND_COUNT,
	.overhead	= ROHC_OVERHEAD,
	.has_profiles	= true,
	.framing	= &rohc_framing,
	.create		= rohc_channel_create,
	.destroy	= rohc_channel_destroy,
	.configure	= rohc_channel_configure,
	.agree		= rohc_channel_agree,
	.compress	= rohc_channel_compress,
	.decompress	= rohc_channel_decompress,
	.pending	= rohc_channel_pending,
	.emit		= rohc_channel_emit,
	.feedback	= rohc_channel_feedback,
	.compat		= rohc_channel_compat,
	.shortage	= rohc_channel_shortage,
	.context	= rohc_channel_context,
	.refresh	= rohc_channel_refresh,
	.flush		= rohc_channel_flush,
};
