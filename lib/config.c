// SPDX-License-Identifier: GPL-2.0
/* Defaults, and what the settings mean for each other. */
#include <hc/config.h>

const struct hc_profile_name hc_profiles[HC_PROFILE_COUNT] = {
	[HC_PROFILE_UNCOMPRESSED]	= { 0x0000, "uncompressed" },
	[HC_PROFILE_TCP]		= { 0x0006, "tcp" },
	[HC_PROFILE_V2_RTP]		= { 0x0101, "rtp" },
	[HC_PROFILE_V2_UDP]		= { 0x0102, "udp" },
	[HC_PROFILE_V2_ESP]		= { 0x0103, "esp" },
	[HC_PROFILE_V2_IP]		= { 0x0104, "ip" },
	[HC_PROFILE_V2_RTP_UDPLITE]	= { 0x0107, "rtp-udplite" },
	[HC_PROFILE_V2_UDPLITE]		= { 0x0108, "udplite" },
	[HC_PROFILE_V1_RTP]		= { 0x0001, "v1-rtp" },
	[HC_PROFILE_V1_UDP]		= { 0x0002, "v1-udp" },
	[HC_PROFILE_V1_ESP]		= { 0x0003, "v1-esp" },
	[HC_PROFILE_V1_IP]		= { 0x0004, "v1-ip" },
	[HC_PROFILE_V1_RTP_UDPLITE]	= { 0x0007, "v1-rtp-udplite" },
	[HC_PROFILE_V1_UDPLITE]		= { 0x0008, "v1-udplite" },
};

void hc_config_init(struct hc_config *cfg)
{
	memset(cfg, 0, sizeof(*cfg));
	cfg->scheme = ROHC_SCHEME_ROHC;
	cfg->announce = HC_ANNOUNCE_DEFAULT;
	cfg->tx.profiles = GENMASK(HC_PROFILE_V2_UDPLITE, 0);
	cfg->tx.max_cid = HC_MAX_SMALL_CID;
	cfg->rx = cfg->tx;
	cfg->feedback = true;
	cfg->repetitions = 4;
	cfg->refresh_packets = 128;
	cfg->refresh_ms = 10000;
	cfg->reorder = ROHC_REORDER_NONE;
	cfg->mode = ROHC_MODE_OPTIMISTIC;
	cfg->rtp_detect = HC_RTP_DETECT_AUTO;
	cfg->slots = 16;
	memset(cfg->peer, 0xff, sizeof(cfg->peer));
	cfg->max_neighbours = 256;
	cfg->neighbour_timeout = 600;
	cfg->ghc = ROHC_GHC_USE_AUTO;
	cfg->port = 5795;
}

/* Whether a codec can take @new as it runs, or must be made anew. */
bool hc_config_keeps_contexts(const struct hc_config *old,
			      const struct hc_config *new)
{
	return old->scheme == new->scheme && old->slots == new->slots &&
	       old->tx.max_cid == new->tx.max_cid &&
	       old->rx.max_cid == new->rx.max_cid &&
	       hc_config_max_cid(old, &old->rx) == hc_config_max_cid(new, &new->rx) &&
	       old->tx.mrru == new->tx.mrru && old->rx.mrru == new->rx.mrru;
}

/* Returns an enum hc_profile, or -ENOENT. */
int hc_profile_by_id(u16 id)
{
	int i;

	for (i = 0; i < HC_PROFILE_COUNT; i++)
		if (hc_profiles[i].id == id)
			return i;
	return -ENOENT;
}

/*
 * The other versions of @profiles. A frame carries only the low octet of the
 * identifier, so a valid set shares no bit with its rivals.
 */
u32 hc_profile_rivals(u32 profiles)
{
	u32 rivals = 0;
	int i;

	for (i = 0; i < HC_PROFILE_COUNT; i++) {
		int rival = hc_profile_by_id(hc_profiles[i].id ^ 0x0100);

		if (profiles & BIT(i) && rival >= 0)
			rivals |= BIT(rival);
	}
	return rivals;
}
