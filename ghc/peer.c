// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out whether the other end knows GHC (RFC 7400, 3.3).
 *
 * Adding the 6CIO to the user's neighbour discovery would change it, so the
 * option travels in a Router Solicitation of our own, the probe. Sent without
 * GHC it is a question; the answer is the same packet with GHC.
 */
#include "ghc.h"

/*
 * The link has no Neighbor Unreachability Detection to tell us that the peer was
 * replaced, so an indication of GHC capability expires.
 */
#define GHC_CAPABLE_US		(120 * USEC_PER_SEC)
#define GHC_ASK_AGAIN_US	(60 * USEC_PER_SEC)
/* The pause between questions doubles from a second, this many times. */
#define GHC_MAX_BACKOFF		9

#define GHC_ND_FIRST_TYPE	133
#define GHC_ND_HOP_LIMIT	255
#define GHC_ND_OPT_UNIT		8
#define GHC_ND_OPT_6CIO		36
#define GHC_6CIO_G		BIT(0)

static const u8 ghc_probe[] = {
	0x60, 0, 0, 0, 0, 16, IPPROTO_ICMPV6, GHC_ND_HOP_LIMIT,
	/* from :: to all routers */
	[GHC_IP6_DST] = 0xff, 0x02, [GHC_IP6_LEN - 1] = 2,
	/* a Router Solicitation and its checksum */
	GHC_ND_FIRST_TYPE, 0, 0x57, 0xae, 0, 0, 0, 0,
	GHC_ND_OPT_6CIO, 1, 0, GHC_6CIO_G, 0, 0, 0, 0,
};

bool ghc_peer_is_probe(const u8 *ip, const u8 *payload, unsigned int len)
{
	return len == sizeof(ghc_probe) - GHC_IP6_LEN &&
	       !memcmp(ip, ghc_probe, GHC_IP6_LEN) &&
	       !memcmp(payload, ghc_probe + GHC_IP6_LEN, len);
}

/* Whether to code a packet that leaves now. May make a question due. */
bool ghc_peer_use(struct ghc *ghc, u64 now)
{
	struct ghc_peer *peer = &ghc->peer;

	if (ghc->use != ROHC_GHC_USE_AUTO)
		return ghc->use == ROHC_GHC_USE_ON;
	if (now >= peer->ask_at) {
		peer->ask = true;
		peer->ask_at = now + (USEC_PER_SEC << peer->unanswered);
		if (peer->unanswered < GHC_MAX_BACKOFF)
			peer->unanswered++;
	}
	return now < peer->capable_until;
}

void ghc_peer_confirm(struct ghc_peer *peer, u64 now)
{
	peer->capable_until = now + GHC_CAPABLE_US;
	peer->ask_at = now + GHC_ASK_AGAIN_US;
	peer->unanswered = 0;
}

/* Looks for the 6CIO in any packet that arrived. */
void ghc_peer_read_nd(struct ghc_peer *peer, const u8 *ip, const u8 *payload,
		      unsigned int len, u64 now)
{
	/* By type: RS, RA, NS, NA and Redirect. */
	static const u8 options_at[] = { 8, 16, 24, 24, 40 };
	struct hc_reader r = hc_reader(payload, len);
	u8 type = hc_peek8(&r) - GHC_ND_FIRST_TYPE;

	if (ip[GHC_IP6_NEXT] != IPPROTO_ICMPV6 ||
	    ip[GHC_IP6_HOP_LIMIT] != GHC_ND_HOP_LIMIT || type >= ARRAY_SIZE(options_at))
		return;
	hc_take(&r, options_at[type]);
	while (hc_left(&r)) {
		u8 option = hc_get8(&r);
		u8 units = hc_get8(&r);
		u16 flags = hc_get16(&r);

		if (!units || !hc_take(&r, units * GHC_ND_OPT_UNIT - 4))
			return;
		if (option == GHC_ND_OPT_6CIO && flags & GHC_6CIO_G)
			ghc_peer_confirm(peer, now);
	}
}

bool ghc_peer_pending(const struct hc_codec *codec)
{
	const struct ghc *ghc = ghc_of(codec);

	return ghc->use != ROHC_GHC_USE_OFF && (ghc->peer.ask || ghc->peer.answer);
}

bool ghc_peer_emit(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct hc_packet probe = { .data = ghc_probe, .len = sizeof(ghc_probe) };
	struct ghc *ghc = ghc_of(codec);

	if (!ghc_peer_pending(codec))
		return false;
	ghc_compress_chain(ghc, &probe, ghc->peer.answer);
	ghc->peer.ask = false;
	ghc->peer.answer = false;
	memcpy(ghc->head + probe.head_len, ghc_probe + probe.consumed,
	       probe.len - probe.consumed);

	pkt->frame = HC_FRAME_LOWPAN;
	pkt->kind = GHC_KIND_6CIO;
	pkt->head = ghc->head;
	pkt->head_len = hc_output_len(&probe);
	pkt->feedback_len = pkt->head_len;
	pkt->feedback = 1;
	return pkt->head_len <= pkt->limit;
}
