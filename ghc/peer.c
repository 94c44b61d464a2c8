// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out whether the other end knows GHC (RFC 7400, 3.3).
 *
 * Adding the 6CIO to the user's neighbour discovery would change it, so the
 * option travels in a Router Solicitation of our own, the probe. Sent without
 * GHC it is a question; the answer is the answerer's probe with GHC.
 *
 * On a link of two, the probe comes from the unspecified address, as RFC 4861 allows.
 * Among many stations RFC 6775 applies, whose section 5.3 demands a link-local source
 * and the link-layer address in an option. A real host's solicitation looks the same
 * and must reach the stack, so a flow label marks ours. A question is answered in its
 * own form.
 */
#include <hc/csum.h>

#include "ghc.h"

/*
 * Neighbor Unreachability Detection does not run on a link of two, and elsewhere it can
 * miss that the peer was replaced. An indication of a capability therefore expires.
 */
#define GHC_CAPABLE_US		(120 * USEC_PER_SEC)
#define GHC_ASK_AGAIN_US	(60 * USEC_PER_SEC)
/* The pause between questions doubles from a second, this many times. */
#define GHC_MAX_BACKOFF		9
/* RTR_SOLICITATION_INTERVAL of RFC 6775, the shortest pause where that applies. */
#define GHC_RS_INTERVAL_US	(10 * USEC_PER_SEC)

#define GHC_ND_FIRST_TYPE	133
#define GHC_ND_HOP_LIMIT	255
#define GHC_ND_OPT_UNIT		8
#define GHC_ND_OPT_SLLAO	1
#define GHC_ND_OPT_6CIO		36
#define GHC_6CIO_G		BIT(0)

#define GHC_PROBE_FLOW_LABEL	0x07400
#define GHC_RS_LEN		8
#define GHC_ICMP_CHECK		2
/* With the longest address that yields an interface identifier. */
#define GHC_PROBE_MAX		(GHC_IP6_LEN + GHC_RS_LEN + 3 * GHC_ND_OPT_UNIT)

/* Returns the probe's length, or 0 if the source in @ends allows no probe of this form. */
static unsigned int ghc_probe_write(u8 *ip, enum ghc_probe form, const struct hc_endpoints *ends)
{
	u8 *icmp = ip + GHC_IP6_LEN, *option = icmp + GHC_RS_LEN;
	unsigned int len;
	__sum16 check;

	memset(ip, 0, GHC_PROBE_MAX);
	if (form == GHC_PROBE_LINK_LOCAL) {
		if (!ends || !hc_lladdr_iid(&ends->src, ip + GHC_IP6_SRC + GHC_IID))
			return 0;
		put_unaligned_be32(GHC_PROBE_FLOW_LABEL, ip);
		put_unaligned_be16(0xfe80, ip + GHC_IP6_SRC);
		option[0] = GHC_ND_OPT_SLLAO;
		option[1] = DIV_ROUND_UP(2 + ends->src.len, GHC_ND_OPT_UNIT);
		memcpy(option + 2, ends->src.bytes, ends->src.len);
		option += option[1] * GHC_ND_OPT_UNIT;
	}
	option[0] = GHC_ND_OPT_6CIO;
	option[1] = 1;
	put_unaligned_be16(GHC_6CIO_G, option + 2);
	len = option + GHC_ND_OPT_UNIT - icmp;

	ip[0] = 6 << 4;
	put_unaligned_be16(len, ip + GHC_IP6_LENGTH);
	ip[GHC_IP6_NEXT] = IPPROTO_ICMPV6;
	ip[GHC_IP6_HOP_LIMIT] = GHC_ND_HOP_LIMIT;
	/* to all routers, ff02::2 */
	put_unaligned_be16(0xff02, ip + GHC_IP6_DST);
	ip[GHC_IP6_LEN - 1] = 2;
	icmp[0] = GHC_ND_FIRST_TYPE;
	check = csum_fold(csum_partial(icmp, len, hc_pseudo_csum(ip, IPPROTO_ICMPV6, len)));
	memcpy(icmp + GHC_ICMP_CHECK, &check, sizeof(check));
	return GHC_IP6_LEN + len;
}

/* Says which probe of the source in @ends a packet equals, if any. */
enum ghc_probe ghc_probe_form(const struct hc_endpoints *ends, const u8 *ip, const u8 *payload,
			      unsigned int len)
{
	enum ghc_probe form = ip[GHC_IP6_SRC] ? GHC_PROBE_LINK_LOCAL : GHC_PROBE_UNSPECIFIED;
	u8 probe[GHC_PROBE_MAX];

	if (ip[GHC_IP6_NEXT] != IPPROTO_ICMPV6 || !len || *payload != GHC_ND_FIRST_TYPE ||
	    ghc_probe_write(probe, form, ends) != GHC_IP6_LEN + len ||
	    memcmp(ip, probe, GHC_IP6_LEN) || memcmp(payload, probe + GHC_IP6_LEN, len))
		return GHC_PROBE_NONE;
	return form;
}

static bool ghc_peer_knows_ghc(struct ghc *ghc, u64 now)
{
	struct ghc_peer *peer = &ghc->peer;

	if (ghc->use != ROHC_GHC_USE_AUTO)
		return ghc->use == ROHC_GHC_USE_ON;
	if (now >= peer->ask_at) {
		peer->ask = true;
		peer->ask_at = now + max_t(u64, USEC_PER_SEC << peer->unanswered,
					   ghc->multipoint ? GHC_RS_INTERVAL_US : 0);
		if (peer->unanswered < GHC_MAX_BACKOFF)
			peer->unanswered++;
	}
	return now < peer->capable_until;
}

/* Release 9c9d378 drops a frame with a derived address. It has no multipoint devices. */
static unsigned int ghc_peer_may_derive(const struct ghc *ghc, u64 now)
{
	const struct ghc_peer *peer = &ghc->peer;

	return ghc->multipoint || peer->announced || now < peer->derives_until ? GHC_MAY_DERIVE : 0;
}

/* Returns the enum ghc_how for a packet that leaves now. May make a question due. */
unsigned int ghc_peer_allows(struct ghc *ghc, const struct hc_packet *pkt)
{
	unsigned int how = ghc_peer_may_derive(ghc, pkt->now);

	if (ghc_peer_knows_ghc(ghc, pkt->now))
		return how | GHC_MAY_CODE;
	/* Linux's own 6LoWPAN drops a frame with NHC for any other header. */
	return ghc_on_radio(pkt) ? how | GHC_ONLY_UDP : how;
}

void ghc_peer_derives(struct ghc_peer *peer, u64 now)
{
	peer->derives_until = now + GHC_CAPABLE_US;
}

/* The station may have been replaced by one that lacks GHC (RFC 7400, 3.3). */
void ghc_peer_unreachable(struct hc_codec *codec)
{
	struct ghc_peer *peer = &ghc_of(codec)->peer;

	if (!peer->capable_until)
		return;
	peer->capable_until = 0;
	peer->ask_at = 0;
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

bool ghc_peer_emit(struct ghc *ghc, struct hc_packet *pkt)
{
	enum ghc_probe form = ghc->multipoint ? GHC_PROBE_LINK_LOCAL : GHC_PROBE_UNSPECIFIED;
	unsigned int how = ghc_peer_may_derive(ghc, pkt->now);
	u8 packet[GHC_PROBE_MAX];
	struct hc_packet probe = { .data = packet, .ends = pkt->ends };

	if (!ghc_peer_pending(&ghc->codec))
		return false;
	probe.len = ghc_probe_write(packet, ghc->peer.answer ?: form, pkt->ends) ?:
		    ghc_probe_write(packet, GHC_PROBE_UNSPECIFIED, NULL);
	ghc_compress_chain(ghc, &probe, ghc->peer.answer ? how | GHC_MAY_CODE : how);
	ghc->peer.ask = false;
	ghc->peer.answer = GHC_PROBE_NONE;
	memcpy(ghc->head + probe.head_len, packet + probe.consumed, probe.len - probe.consumed);

	pkt->frame = HC_FRAME_LOWPAN;
	pkt->kind = GHC_KIND_6CIO;
	pkt->head = ghc->head;
	pkt->head_len = hc_output_len(&probe);
	pkt->feedback_len = pkt->head_len;
	pkt->feedback = 1;
	return pkt->head_len <= pkt->limit;
}
