// SPDX-License-Identifier: GPL-2.0
/* 6LoWPAN behind the codec interface: the dispatch octet, and what it selects. */
#include "ghc.h"

#define GHC_ETHERTYPE		0xa0ed
/* 6LoWPAN has no PPP number. This one is reserved, as ROHC's once were. */
#define GHC_PPP_PROTOCOL	0x001f

/* With a header of legal length, IPv4 starts like no dispatch that is in use. */
static bool ghc_is_ipv4(u8 first)
{
	return first >= 0x45 && first <= 0x4f;
}

static void ghc_configure(struct hc_codec *codec, const struct hc_config *cfg,
			  u64 now)
{
	struct ghc *ghc = ghc_of(codec);

	if (ghc->use != cfg->ghc)
		ghc->peer = (struct ghc_peer){ .announced = ghc->peer.announced };
	ghc->use = cfg->ghc;
	ghc->multipoint = cfg->multipoint;
	memcpy(ghc->prefixes, cfg->prefixes, sizeof(ghc->prefixes));
}

static void ghc_agree(struct hc_codec *codec, const struct hc_offer *offer, u64 now)
{
	ghc_of(codec)->peer.announced = offer && offer->announced;
}

static struct hc_codec *ghc_create(const struct hc_config *cfg,
				   const hsiphash_key_t *key)
{
	struct ghc *ghc = kvzalloc(sizeof(*ghc), GFP_KERNEL);

	if (!ghc)
		return NULL;
	ghc->codec.ops = &ghc_codec_ops;
	/* After a restart, our tags must not match fragments that the peer still holds. */
	ghc->fragmenter.tag = hsiphash(ghc->head, 1, key);
	ghc_configure(&ghc->codec, cfg, 0);
	return &ghc->codec;
}

static void ghc_destroy(struct hc_codec *codec)
{
	struct ghc *ghc = ghc_of(codec);

	ghc_reassembler_free(&ghc->reassembler, NULL);
	kfree(ghc->fragmenter.packet);
	kvfree(ghc);
}

/* Returns whether the head ends in bytecode. */
static bool ghc_put_packet(struct ghc *ghc, struct hc_packet *pkt, unsigned int how)
{
	const u8 *ip = pkt->data;

	/* A packet that equals our probe must not be taken for it at the far end. */
	if (ghc_is_ipv6(ip, pkt->len) &&
	    !ghc_probe_form(pkt->ends, ip, ip + GHC_IP6_LEN, pkt->len - GHC_IP6_LEN))
		return ghc_compress_chain(ghc, pkt, how);
	pkt->frame = HC_FRAME_LOWPAN;
	pkt->kind = GHC_KIND_IPV6;
	pkt->head_len = 1;
	ghc->head[0] = GHC_DISPATCH_IPV6;
	return false;
}

static enum rohc_drop ghc_put_on_radio(struct ghc *ghc, struct hc_packet *pkt, unsigned int how)
{
	unsigned int frame_limit = pkt->ends->frame_limit;
	bool ends_in_code;

	if (pkt->len > GHC_MAX_DATAGRAM || frame_limit < GHC_MIN_FRAME)
		return ROHC_DROP_TOO_BIG;
	ghc_put_packet(ghc, pkt, how);
	if (hc_output_len(pkt) <= frame_limit)
		return ROHC_DROP_NONE;
	ends_in_code = ghc_put_packet(ghc, pkt, how | GHC_FIRST_FRAGMENT);
	return ghc_fragment_first(&ghc->fragmenter, pkt, ghc->head, ends_in_code);
}

static enum rohc_drop ghc_compress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	struct ghc *ghc = ghc_of(codec);

	pkt->head = ghc->head;
	if (ghc_is_ipv4(hc_peek8(&r)) && !ghc_on_radio(pkt)) {
		pkt->frame = HC_FRAME_IP;
		pkt->kind = GHC_KIND_IP;
	} else {
		if (hc_peek8(&r) >> 4 != 6)
			return ROHC_DROP_NOT_IP;
		if (ghc_on_radio(pkt))
			return ghc_put_on_radio(ghc, pkt, ghc_peer_allows(ghc, pkt));
		ghc_put_packet(ghc, pkt, ghc_peer_allows(ghc, pkt));
	}
	return hc_output_len(pkt) > pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
}

static bool ghc_emit(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct ghc *ghc = ghc_of(codec);

	pkt->kind = GHC_KIND_FRAGMENT;
	return ghc_fragment_next(&ghc->fragmenter, pkt, ghc->head) || ghc_peer_emit(ghc, pkt);
}

/*
 * Learns from a restored packet, which is the head and then @r, and keeps it back if it is
 * the peer's probe.
 */
static void ghc_listen(struct ghc *ghc, struct hc_reader *r, struct hc_packet *pkt)
{
	struct hc_reader head = hc_reader(ghc->head, pkt->head_len), rest = *r, *payload = &head;
	const u8 *ip = hc_take(pkt->head_len ? &head : &rest, GHC_IP6_LEN);
	enum ghc_probe probe;

	if (pkt->kind == GHC_KIND_GHC)
		ghc_peer_confirm(&ghc->peer, pkt->now);
	/* ICMPv6 that follows the IPv6 header at once is never in both parts. */
	if (!ip || *ip >> 4 != 6 || (hc_left(&head) && hc_left(&rest)))
		return;
	if (hc_left(&rest))
		payload = &rest;
	ghc_peer_read_nd(&ghc->peer, ip, payload->pos, hc_left(payload), pkt->now);

	probe = ghc_probe_form(pkt->ends, ip, payload->pos, hc_left(payload));
	if (!probe || pkt->kind == GHC_KIND_IPV6)
		return;
	if (pkt->kind == GHC_KIND_IPHC)
		ghc->peer.answer = probe;
	hc_take(r, hc_left(r));
	pkt->kind = GHC_KIND_6CIO;
	pkt->head_len = 0;
	pkt->feedback_len = pkt->len;
	pkt->feedback = 1;
}

/* Takes what follows any fragment header; see ghc_decompress_chain(). */
static enum rohc_drop ghc_get_packet(struct ghc *ghc, struct hc_reader *r, struct hc_packet *pkt,
				     unsigned int datagram_size, struct ghc_elided *elided)
{
	if (hc_peek8(r) != GHC_DISPATCH_IPV6)
		return ghc_decompress_chain(ghc, r, pkt, datagram_size, elided);
	hc_get8(r);
	pkt->kind = GHC_KIND_IPV6;
	if (hc_peek8(r) >> 4 != 6)
		return ROHC_DROP_MALFORMED;
	return hc_left(r) > pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
}

/* Makes a complete packet the head. */
static enum rohc_drop ghc_take_datagram(struct ghc *ghc, struct ghc_datagram *datagram,
					struct hc_packet *pkt, struct ghc_elided *elided)
{
	enum rohc_drop drop = ROHC_DROP_NONE;

	memcpy(ghc->head, datagram->packet, datagram->size);
	pkt->head_len = datagram->size;
	pkt->kind = datagram->kind;
	*elided = datagram->elided;
	if (elided->udp && !datagram->ends.authenticated)
		drop = ROHC_DROP_UNCONFIRMED;
	else if (datagram->size > pkt->limit)
		drop = ROHC_DROP_TOO_BIG;
	ghc_reassembler_free(&ghc->reassembler, datagram);
	return drop;
}

static enum rohc_drop ghc_get_fragment(struct ghc *ghc, struct hc_reader *r,
				       struct hc_packet *pkt, struct ghc_elided *elided)
{
	struct ghc_fragment fragment = { .head = ghc->head };
	enum rohc_drop drop = ghc_fragment_get(r, &fragment);
	struct ghc_datagram *datagram;

	if (!drop && !fragment.offset)
		drop = ghc_get_packet(ghc, r, pkt, fragment.size, elided);
	fragment.head_len = pkt->head_len;
	fragment.rest = *r;
	drop = drop ?: ghc_reassemble(&ghc->reassembler, &fragment, pkt, &datagram);
	if (drop)
		return drop;

	hc_take(r, hc_left(r));
	if (!fragment.offset) {
		datagram->kind = pkt->kind;
		datagram->elided = *elided;
	}
	if (!datagram->missing)
		return ghc_take_datagram(ghc, datagram, pkt, elided);
	pkt->kind = GHC_KIND_FRAGMENT;
	pkt->head_len = 0;
	if (!ghc->reassembler.abandoned)
		return ROHC_DROP_NONE;
	/* This fragment is kept, and yields nothing yet. It reports a packet that was given up. */
	ghc->reassembler.abandoned--;
	return ROHC_DROP_FRAGMENT;
}

static enum rohc_drop ghc_decompress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	struct ghc *ghc = ghc_of(codec);
	struct ghc_elided elided = {};
	enum rohc_drop drop;

	pkt->head = ghc->head;
	if (pkt->frame == HC_FRAME_IP) {
		pkt->kind = GHC_KIND_IP;
		if (!pkt->len)
			return ROHC_DROP_MALFORMED;
		return pkt->len > pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
	}
	if (pkt->frame != HC_FRAME_LOWPAN)
		return ROHC_DROP_SCHEME;

	if (ghc_on_radio(pkt) && ghc_is_fragment(hc_peek8(&r)))
		drop = ghc_get_fragment(ghc, &r, pkt, &elided);
	else
		drop = ghc_get_packet(ghc, &r, pkt, 0, &elided);
	if (drop)
		return drop;
	if (pkt->kind != GHC_KIND_FRAGMENT) {
		ghc_restore_checksum(ghc->head, pkt->head_len, r, elided);
		ghc_listen(ghc, &r, pkt);
	}
	pkt->consumed = pkt->len - hc_left(&r);
	return ROHC_DROP_NONE;
}

/* IPv4 goes as it is. Of the dispatches in use, only IPv6's starts with a 4 too. */
static enum hc_frame ghc_classify(u8 *first)
{
	return *first >> 4 == 4 && *first != GHC_DISPATCH_IPV6 ? HC_FRAME_IP : HC_FRAME_LOWPAN;
}

static const struct hc_framing ghc_framing = {
	.ethertype	= GHC_ETHERTYPE,
	.ppp_protocol	= { [HC_FRAME_LOWPAN] = GHC_PPP_PROTOCOL },
	.classify	= ghc_classify,
	.padding	= 0x00,
	.plain_ipv4	= true,
};

static const char *const ghc_kind_names[] = {
	[GHC_KIND_IP]	= "ip",
	[GHC_KIND_IPV6]	= "ipv6",
	[GHC_KIND_IPHC]	= "iphc",
	[GHC_KIND_GHC]	= "ghc",
	[GHC_KIND_6CIO]	= "6cio",
	[GHC_KIND_FRAGMENT] = "fragment",
};

const struct hc_codec_ops ghc_codec_ops = {
	.kinds		= ghc_kind_names,
	.n_kinds	= ARRAY_SIZE(ghc_kind_names),
	.overhead	= 1,
	.framing	= &ghc_framing,
	.create		= ghc_create,
	.destroy	= ghc_destroy,
	.configure	= ghc_configure,
	.agree		= ghc_agree,
	.compress	= ghc_compress,
	.decompress	= ghc_decompress,
	.pending	= ghc_peer_pending,
	.emit		= ghc_emit,
	.peer_lost	= ghc_peer_unreachable,
};
