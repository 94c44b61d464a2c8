// SPDX-License-Identifier: GPL-2.0
/* Follows the rules of netdev/carrier/tunnel/send.c, on a path with Ethernet's MTU. */
#include "bundler.h"
#include "headers.h"

#define PATH_MTU	1500
#define IPV4_HEADER	20

static unsigned int outer_len(const struct hc_config *cfg)
{
	return (cfg->remote.len == 4 ? IPV4_HEADER : IPV6_HEADER_LEN) + UDP_HEADER_LEN;
}

/* What a datagram takes besides its frames. */
unsigned int bundler_datagram_cost(const struct hc_config *cfg)
{
	return outer_len(cfg) + HC_BUNDLE_HEADER_LEN;
}

static bool has_room(const struct open_bundle *bundle, const struct hc_config *cfg,
		     unsigned int len, u64 now)
{
	return bundle->used && now < bundle->due &&
	       hc_bundle_room(PATH_MTU - outer_len(cfg), bundle->used) >= max(len, HC_BUNDLE_FULL);
}

static void start_bundle(struct bundler *b, const struct hc_config *cfg, u64 now)
{
	b->current->due = now + cfg->bundle_ms * USEC_PER_MSEC;
	b->current->used = 0;
	b->datagrams++;
	b->current->serial = (u32)b->datagrams ?: 1;
}

/* Chooses the bundle of a packet that is about to be compressed. */
void bundler_admit(struct bundler *b, const struct hc_config *cfg, struct hc_packet *pkt)
{
	u8 dsfield = ip_is_v4(pkt->data) ? pkt->data[1] : get_unaligned_be16(pkt->data) >> 4;
	unsigned int most = pkt->len + hc_scheme_ops(cfg->scheme)->overhead;

	b->current = &b->bundles[hc_bundle_class(dsfield)];
	if (b->current->dscp != dsfield >> 2 || !has_room(b->current, cfg, most, pkt->now))
		start_bundle(b, cfg, pkt->now);
	b->current->dscp = dsfield >> 2;
	pkt->bundle.serial = b->current->serial;
}

/* Feedback that goes alone joins any bundle that has room. */
static void admit_feedback(struct bundler *b, const struct hc_config *cfg, unsigned int len,
			   u64 now)
{
	for (b->current = b->bundles; b->current < b->bundles + HC_BUNDLE_CLASSES; b->current++)
		if (has_room(b->current, cfg, len, now))
			return;
	b->current = b->bundles;
	start_bundle(b, cfg, now);
}

/* Returns the octets that the output of @pkt adds, with the outer headers if it comes first. */
unsigned int bundler_add(struct bundler *b, const struct hc_config *cfg,
			 const struct hc_packet *pkt)
{
	struct hc_bundle_frame frame = {
		.len = hc_output_len(pkt), .plain = pkt->frame == HC_FRAME_IP,
	};
	unsigned int cost = hc_bundle_cost(&frame);
	bool first;

	if (!b->current)
		admit_feedback(b, cfg, frame.len, pkt->now);
	first = !b->current->used;
	b->current->used += cost + (first ? HC_BUNDLE_HEADER_LEN : 0);
	b->current = NULL;
	b->frames++;
	return cost + (first ? bundler_datagram_cost(cfg) : 0);
}
