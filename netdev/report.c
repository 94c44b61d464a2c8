// SPDX-License-Identifier: GPL-2.0
/* Links and contexts as netlink attributes. Each function returns true if full. */
#include <net/netlink.h>

#include "multipoint/multipoint.h"
#include "stats.h"

static bool rohc_put_tally(struct sk_buff *msg, int attr, const char *name, u32 id,
			   const struct rohc_tally *tally)
{
	struct nlattr *nest;

	if (!tally->packets)
		return false;
	nest = nla_nest_start(msg, attr);
	if (!nest || nla_put_string(msg, ROHC_A_TALLY_NAME, name) ||
	    nla_put_u64_64bit(msg, ROHC_A_TALLY_PACKETS, tally->packets,
			      ROHC_A_TALLY_PAD))
		return true;
	/* Packet types go by their names alone. */
	if (attr != ROHC_A_STATS_TYPE && nla_put_u32(msg, ROHC_A_TALLY_ID, id))
		return true;
	if (attr != ROHC_A_STATS_DROP &&
	    (nla_put_u64_64bit(msg, ROHC_A_TALLY_HEADER_BYTES, tally->header_bytes,
			       ROHC_A_TALLY_PAD) ||
	     nla_put_u64_64bit(msg, ROHC_A_TALLY_COMPRESSED_BYTES,
			       tally->compressed_bytes, ROHC_A_TALLY_PAD)))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

static bool rohc_put_stats(struct sk_buff *msg, int attr,
			   const struct hc_codec_ops *ops,
			   const struct rohc_stats *stats)
{
	struct nlattr *nest = nla_nest_start(msg, attr);
	bool full = !nest;
	unsigned int i;

	for (i = 0; !full && i < ARRAY_SIZE(rohc_totals); i++)
		full = nla_put_u64_64bit(msg, rohc_totals[i].attr,
					 rohc_total(stats, i), ROHC_A_STATS_PAD);
	for (i = 0; !full && i < HC_PROFILE_COUNT; i++)
		full = rohc_put_tally(msg, ROHC_A_STATS_PROFILE, hc_profiles[i].name,
				      hc_profiles[i].id, &stats->profiles[i]);
	for (i = 0; !full && i < ops->n_kinds; i++)
		full = rohc_put_tally(msg, ROHC_A_STATS_TYPE, ops->kinds[i], 0,
				      &stats->kinds[i]);
	for (i = 0; !full && i < HC_DROP_COUNT; i++)
		full = rohc_put_tally(msg, ROHC_A_STATS_DROP, hc_drop_names[i], i,
				      &(struct rohc_tally){ stats->drops[i] });
	if (!full)
		nla_nest_end(msg, nest);
	return full;
}

static bool rohc_put_settings(struct sk_buff *msg, int attr,
			      const struct hc_config *cfg,
			      const struct hc_channel *channel)
{
	struct nlattr *nest = nla_nest_start(msg, attr);

	if (!nest || rohc_settings_put(msg, cfg, channel))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

bool rohc_put_name(struct sk_buff *msg, const struct rohc_link *link)
{
	return nla_put_u32(msg, ROHC_A_IFINDEX, link->dev->ifindex) ||
	       nla_put_string(msg, ROHC_A_IFNAME, link->dev->name) ||
	       rohc_put_neighbour(msg, link);
}

static bool rohc_put_compat(struct sk_buff *msg, const struct hc_codec *codec)
{
	struct hc_compat compat;

	if (!codec->ops->compat)
		return false;
	codec->ops->compat(codec, &compat);
	return nla_put_u32(msg, ROHC_A_COMPAT, compat.resolved) ||
	       nla_put_string(msg, ROHC_A_DEPARTURES, compat.departures);
}

static bool rohc_put_announcement(struct sk_buff *msg, const struct hc_announcement *a)
{
	u16 ids[HC_PROFILE_COUNT];
	unsigned int i, n = 0;

	for (i = 0; i < HC_PROFILE_COUNT; i++)
		if (a->offer.profiles & BIT(i))
			ids[n++] = hc_profiles[i].id;
	return nla_put_u32(msg, ROHC_A_PEER_VERSION, a->version) ||
	       nla_put_u32(msg, ROHC_A_PEER_SCHEME, a->offer.scheme) ||
	       nla_put(msg, ROHC_A_PEER_PROFILES, n * sizeof(*ids), ids) ||
	       nla_put_u32(msg, ROHC_A_PEER_MAX_CID, a->offer.max_cid) ||
	       nla_put_u32(msg, ROHC_A_PEER_MRRU, a->offer.mrru) ||
	       (a->offer.large_cids && nla_put_flag(msg, ROHC_A_PEER_LARGE_CIDS));
}

/* Under the link's lock. */
bool rohc_put_peer(struct sk_buff *msg, const struct rohc_link *link)
{
	struct nlattr *nest = nla_nest_start(msg, ROHC_A_PEER);
	const struct hc_peer *peer = &link->peer;
	const int pad = ROHC_A_PEER_PAD;
	u64 now = rohc_now();

	if (!nest || nla_put_u32(msg, ROHC_A_PEER_STATE, peer->state) ||
	    (peer->state != ROHC_PEER_UNKNOWN && rohc_put_announcement(msg, &peer->heard)) ||
	    (hc_peer_gets_plain(peer, now) && nla_put_flag(msg, ROHC_A_PEER_PLAIN)) ||
	    (hc_peer_silent(peer, now) && nla_put_flag(msg, ROHC_A_PEER_SILENT)) ||
	    (hc_peer_shared(peer, now) && nla_put_flag(msg, ROHC_A_PEER_SHARED)) ||
	    nla_put_u64_64bit(msg, ROHC_A_PEER_SENT, peer->sent, pad) ||
	    nla_put_u64_64bit(msg, ROHC_A_PEER_RECEIVED, peer->received, pad) ||
	    nla_put_u64_64bit(msg, ROHC_A_PEER_PLAIN_PACKETS, peer->plain_packets, pad))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

static bool rohc_put_shortage(struct sk_buff *msg, const struct hc_codec *codec)
{
	struct hc_shortage shortage;

	if (!codec->ops->shortage)
		return false;
	codec->ops->shortage(codec, rohc_now(), &shortage);
	return nla_put_u32(msg, ROHC_A_MAX_CONTEXTS, shortage.contexts) ||
	       nla_put_u32(msg, ROHC_A_WAITING_FLOWS, shortage.flows) ||
	       nla_put_u64_64bit(msg, ROHC_A_DENIED_PACKETS, shortage.packets, ROHC_A_PAD);
}

/* Under RTNL. */
bool rohc_put_link(struct sk_buff *msg, struct rohc_link *link)
{
	const struct hc_config *cfg = &link->cfg;
	bool full;

	if (rohc_put_name(msg, link) ||
	    (!link->parent && nla_put_u32(msg, ROHC_A_CARRIER, link->carrier->id)) ||
	    (link->lower && nla_put_string(msg, ROHC_A_LOWER, link->lower->name)) ||
	    (link->carrier->report && link->carrier->report(msg, link)) ||
	    rohc_put_settings(msg, ROHC_A_SETTINGS, cfg, &cfg->tx) ||
	    (link->carrier->negotiated &&
	     rohc_put_settings(msg, ROHC_A_RX_SETTINGS, cfg, &cfg->rx)))
		return true;

	rohc_multipoint_collect(link);
	spin_lock_bh(&link->lock);
	full = rohc_put_compat(msg, link->codec) || rohc_put_shortage(msg, link->codec) ||
	       (!link->carrier->negotiated && !link->multipoint && rohc_put_peer(msg, link)) ||
	       rohc_put_stats(msg, ROHC_A_TX, link->codec->ops,
			      &link->stats[HC_COMPRESSOR]) ||
	       rohc_put_stats(msg, ROHC_A_RX, link->codec->ops,
			      &link->stats[HC_DECOMPRESSOR]);
	spin_unlock_bh(&link->lock);
	return full;
}

static bool rohc_put_flow(struct sk_buff *msg, const struct hc_flow *flow)
{
	unsigned int len = flow->ip_version == 4 ? 4 : 16;

	return nla_put(msg, ROHC_A_CONTEXT_SRC, len, flow->src) ||
	       nla_put(msg, ROHC_A_CONTEXT_DST, len, flow->dst) ||
	       nla_put_u32(msg, ROHC_A_CONTEXT_PROTOCOL, flow->protocol) ||
	       nla_put_u32(msg, ROHC_A_CONTEXT_SRC_PORT, flow->src_port) ||
	       nla_put_u32(msg, ROHC_A_CONTEXT_DST_PORT, flow->dst_port) ||
	       nla_put_u32(msg, ROHC_A_CONTEXT_FLOW_ID, flow->id);
}

static_assert((int)HC_COMPRESSOR == ROHC_SIDE_COMPRESSOR &&
	      (int)HC_DECOMPRESSOR == ROHC_SIDE_DECOMPRESSOR);

bool rohc_put_context(struct sk_buff *msg, const struct hc_context_info *info)
{
	struct nlattr *nest = nla_nest_start(msg, ROHC_A_CONTEXT);
	const int pad = ROHC_A_CONTEXT_PAD;
	u64 now = rohc_now();

	if (!nest || nla_put_u32(msg, ROHC_A_CONTEXT_SIDE, info->side) ||
	    nla_put_u32(msg, ROHC_A_CONTEXT_CID, info->cid) ||
	    nla_put_u32(msg, ROHC_A_CONTEXT_PROFILE, hc_profiles[info->profile].id) ||
	    nla_put_u32(msg, ROHC_A_CONTEXT_STATE, info->state) ||
	    nla_put_u64_64bit(msg, ROHC_A_CONTEXT_AGE_US, now - info->created, pad) ||
	    nla_put_u64_64bit(msg, ROHC_A_CONTEXT_IDLE_US, now - info->last_used, pad) ||
	    nla_put_u64_64bit(msg, ROHC_A_CONTEXT_PACKETS, info->packets, pad) ||
	    nla_put_s64(msg, ROHC_A_CONTEXT_BYTES_SAVED, info->bytes_saved, pad) ||
	    (info->flow.ip_version && rohc_put_flow(msg, &info->flow)))
		return true;
	nla_nest_end(msg, nest);
	return false;
}
