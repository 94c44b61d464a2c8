// SPDX-License-Identifier: GPL-2.0
/*
 * A link's life, its settings and its counters.
 *
 * Locks, in the order in which they are taken:
 *
 * 1. RTNL guards the list of links, and every change of a link's settings, codec or
 *    device. A netlink request holds it to keep its link alive.
 * 2. A serial line's mutex (&rohc_line.lock) is held while the line hands frames
 *    to its user or wakes it, so that the user cannot go away meanwhile.
 * 3. The sending lock keeps frames in the order in which they were compressed. It is
 *    held from before compression until the carrier has the frame. For a rohc device
 *    it is the lock of its one transmit queue, or rohc_dev_lock(). For negotiated PPP
 *    it is &rohc_ppp.lock, which nests inside ppp_generic's own locks.
 * 4. The link's spinlock (&rohc_link.lock) guards the codec, the settings and the
 *    counters, for both directions. It is taken with bottom halves off, and is never
 *    held while a frame or a packet is passed on, since the device below may deliver
 *    to a link at once.
 *
 * Receiving needs only the last. Links share no lock but RTNL, except those of one
 * multipoint device; multipoint/neighbour.h says where its locks fit in.
 */
#include <linux/random.h>
#include <linux/rtnetlink.h>

#include "multipoint/multipoint.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define ROHC_EVENTS_PER_SECOND	1000
/*
 * Feedback waits this long for a packet to ride on. That is enough for a reply to
 * come, and little beside the delay of a slow link.
 */
#define ROHC_FEEDBACK_DELAY_MS	10

LIST_HEAD(rohc_links);

static struct hc_codec *rohc_link_codec(struct rohc_link *link,
					const struct hc_config *cfg)
{
	const struct hc_codec_ops *ops = hc_scheme_ops(cfg->scheme);
	struct hc_codec *codec;
	hsiphash_key_t key;

	get_random_bytes(&key, sizeof(key));
	codec = ops ? ops->create(cfg, &key) : NULL;
	if (codec)
		rohc_events_attach(link, codec);
	return codec;
}

static void rohc_feedback_work(struct work_struct *work)
{
	struct rohc_link *link = container_of(work, struct rohc_link,
					      feedback_work.work);

	link->carrier->flush(link);
}

/* Takes the settings that the codec has been given. */
static void rohc_link_set_config(struct rohc_link *link, const struct hc_config *cfg)
{
	link->cfg = *cfg;
	/* PPP has negotiated all that an announcement would say. */
	if (link->carrier && link->carrier->negotiated) {
		link->cfg.announce = HC_ANNOUNCE_OFF;
		link->cfg.fallback = false;
	}
	hc_peer_configure(&link->peer, &link->cfg, link->codec, get_random_u32(), rohc_now());
}

/* @link is zeroed. The caller also sets its carrier, limits and headroom. */
int rohc_link_init(struct rohc_link *link, const struct hc_config *cfg)
{
	spin_lock_init(&link->lock);
	INIT_LIST_HEAD(&link->node);
	INIT_DELAYED_WORK(&link->feedback_work, rohc_feedback_work);
	ratelimit_state_init(&link->events, HZ, ROHC_EVENTS_PER_SECOND);
	ratelimit_set_flags(&link->events, RATELIMIT_MSG_ON_RELEASE);
	link->codec = rohc_link_codec(link, cfg);
	if (!link->codec)
		return -ENOMEM;
	hc_peer_init(&link->peer);
	link->feedback_delay_ms = ROHC_FEEDBACK_DELAY_MS;
	if (link->carrier && link->carrier->set_timers)
		link->carrier->set_timers(link);
	rohc_link_set_config(link, cfg);
	return 0;
}

/* Nothing may send or receive any more. A second call does nothing. */
void rohc_link_destroy(struct rohc_link *link)
{
	if (!link->codec)
		return;
	cancel_delayed_work_sync(&link->feedback_work);
	link->codec->ops->destroy(link->codec);
	link->codec = NULL;
}

static void rohc_link_set_dev(struct rohc_link *link, struct net_device *dev)
{
	ASSERT_RTNL();
	spin_lock_bh(&link->lock);
	link->dev = dev;
	spin_unlock_bh(&link->lock);
}

/* Shows the link over netlink as @dev, which must outlive that. */
void rohc_link_register(struct rohc_link *link, struct net_device *dev)
{
	static long last_serial;

	rohc_link_set_dev(link, dev);
	link->serial = ++last_serial;
	list_add_tail(&link->node, &rohc_links);
}

void rohc_link_unregister(struct rohc_link *link)
{
	rohc_link_set_dev(link, NULL);
	list_del_init(&link->node);
}

/* Keeps the contexts unless told to @restart, or the settings leave no choice. */
int rohc_link_configure(struct rohc_link *link, const struct hc_config *cfg,
			bool restart)
{
	struct hc_codec *codec = NULL;
	unsigned int side;

	ASSERT_RTNL();
	if (restart || !hc_config_keeps_contexts(&link->cfg, cfg)) {
		codec = rohc_link_codec(link, cfg);
		if (!codec)
			return -ENOMEM;
	}

	spin_lock_bh(&link->lock);
	if (codec)
		swap(codec, link->codec);
	else
		link->codec->ops->configure(link->codec, cfg, rohc_now());
	/* Each scheme numbers its packet types itself. */
	for (side = 0; cfg->scheme != link->cfg.scheme && side < 2; side++)
		memset(link->stats[side].kinds, 0, sizeof(link->stats[side].kinds));
	rohc_link_set_config(link, cfg);
	spin_unlock_bh(&link->lock);

	if (codec)
		codec->ops->destroy(codec);
	return 0;
}

void rohc_link_count_drop(struct rohc_link *link, enum hc_side side,
			  enum rohc_drop why)
{
	lockdep_assert_held(&link->lock);
	link->stats[side].drops[why]++;
	trace_rohc_drop(link, side, why);
}

void rohc_link_drop(struct rohc_link *link, enum hc_side side, enum rohc_drop why)
{
	spin_lock_bh(&link->lock);
	rohc_link_count_drop(link, side, why);
	spin_unlock_bh(&link->lock);
}

/*
 * Tells the codec that a frame was lost on its way in, and counts it. With
 * %ROHC_DROP_NONE, frames may have been lost and none is counted.
 */
void rohc_link_error(struct rohc_link *link, enum rohc_drop why)
{
	spin_lock_bh(&link->lock);
	if (why)
		rohc_link_count_drop(link, HC_DECOMPRESSOR, why);
	if (link->codec->ops->link_error)
		link->codec->ops->link_error(link->codec);
	spin_unlock_bh(&link->lock);
	rohc_multipoint_error(link);
}

void __rohc_link_count_feedback(struct rohc_link *link, enum hc_side side,
				const struct hc_packet *pkt)
{
	struct rohc_stats *stats = &link->stats[side];

	stats->feedback += pkt->feedback;
	stats->feedback_bytes += pkt->feedback_len;
	stats->feedback_ignored += pkt->feedback_ignored;
	trace_rohc_feedback(link, side, pkt);
}

static void rohc_tally(struct rohc_tally *tally, unsigned int header,
		       unsigned int compressed)
{
	tally->packets++;
	tally->header_bytes += header;
	tally->compressed_bytes += compressed;
}

/* Counts what a codec has done, by profile and by packet type. */
void rohc_link_count(struct rohc_link *link, enum hc_side side,
		     const struct hc_packet *pkt)
{
	bool tx = side == HC_COMPRESSOR;
	unsigned int header = tx ? pkt->consumed : pkt->head_len;
	unsigned int compressed = tx ? pkt->head_len : pkt->consumed;
	struct rohc_stats *stats = &link->stats[side];

	lockdep_assert_held(&link->lock);
	compressed -= pkt->feedback_len;
	stats->header_bytes += header;
	stats->compressed_bytes += compressed;
	rohc_tally(&stats->kinds[pkt->kind], header, compressed);
	if (link->codec->ops->has_profiles && (tx ? pkt->len : hc_output_len(pkt)))
		rohc_tally(&stats->profiles[pkt->profile], header, compressed);

	if (tx)
		trace_rohc_compress(link, pkt);
	else
		trace_rohc_decompress(link, pkt);
}
