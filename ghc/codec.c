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
		memset(&ghc->peer, 0, sizeof(ghc->peer));
	ghc->use = cfg->ghc;
	memcpy(ghc->prefixes, cfg->prefixes, sizeof(ghc->prefixes));
}

static struct hc_codec *ghc_create(const struct hc_config *cfg,
				   const hsiphash_key_t *key)
{
	struct ghc *ghc = kvzalloc(sizeof(*ghc), GFP_KERNEL);

	if (!ghc)
		return NULL;
	ghc->codec.ops = &ghc_codec_ops;
	ghc_configure(&ghc->codec, cfg, 0);
	return &ghc->codec;
}

static void ghc_destroy(struct hc_codec *codec)
{
	kvfree(ghc_of(codec));
}

/* A packet that equals our probe must not be taken for it at the far end. */
static bool ghc_takes_iphc(const u8 *ip, unsigned int len)
{
	return ghc_is_ipv6(ip, len) &&
	       !ghc_peer_is_probe(ip, ip + GHC_IP6_LEN, len - GHC_IP6_LEN);
}

static enum rohc_drop ghc_compress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	struct ghc *ghc = ghc_of(codec);

	pkt->head = ghc->head;
	if (ghc_is_ipv4(hc_peek8(&r))) {
		pkt->frame = HC_FRAME_IP;
		pkt->kind = GHC_KIND_IP;
	} else if (hc_peek8(&r) >> 4 != 6) {
		return ROHC_DROP_NOT_IP;
	} else if (ghc_takes_iphc(pkt->data, pkt->len)) {
		ghc_compress_chain(ghc, pkt, ghc_peer_use(ghc, pkt->now));
	} else {
		pkt->frame = HC_FRAME_LOWPAN;
		pkt->kind = GHC_KIND_IPV6;
		ghc->head[pkt->head_len++] = GHC_DISPATCH_IPV6;
	}
	return hc_output_len(pkt) > pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
}

/* Learns from a restored packet, and keeps it back if it is the peer's probe. */
static void ghc_listen(struct ghc *ghc, struct hc_reader *r, struct hc_packet *pkt)
{
	bool coded = pkt->kind == GHC_KIND_GHC;
	struct hc_reader payload = *r;

	if (coded) {
		ghc_peer_confirm(&ghc->peer, pkt->now);
		if (hc_left(r))
			return;
		payload = hc_reader(ghc->head + GHC_IP6_LEN, pkt->head_len - GHC_IP6_LEN);
	} else {
		ghc_peer_read_nd(&ghc->peer, ghc->head, r->pos, hc_left(r), pkt->now);
	}
	if (!ghc_peer_is_probe(ghc->head, payload.pos, hc_left(&payload)))
		return;
	ghc->peer.answer |= !coded;
	hc_take(r, hc_left(r));
	pkt->kind = GHC_KIND_6CIO;
	pkt->head_len = 0;
	pkt->feedback_len = pkt->len;
	pkt->feedback = 1;
}

static enum rohc_drop ghc_take_plain(struct ghc *ghc, const struct hc_reader *r,
				     struct hc_packet *pkt, enum ghc_kind kind)
{
	if (hc_left(r) > pkt->limit)
		return ROHC_DROP_TOO_BIG;
	if (ghc_is_ipv6(r->pos, hc_left(r)))
		ghc_peer_read_nd(&ghc->peer, r->pos, r->pos + GHC_IP6_LEN,
				 hc_left(r) - GHC_IP6_LEN, pkt->now);
	pkt->kind = kind;
	pkt->consumed = pkt->len - hc_left(r);
	return ROHC_DROP_NONE;
}

static enum rohc_drop ghc_decompress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	struct ghc *ghc = ghc_of(codec);
	enum rohc_drop drop;

	pkt->head = ghc->head;
	if (pkt->frame == HC_FRAME_IP)
		return pkt->len ? ghc_take_plain(ghc, &r, pkt, GHC_KIND_IP) :
				  ROHC_DROP_MALFORMED;
	if (pkt->frame != HC_FRAME_LOWPAN)
		return ROHC_DROP_SCHEME;

	if (hc_peek8(&r) == GHC_DISPATCH_IPV6) {
		hc_get8(&r);
		if (hc_peek8(&r) >> 4 != 6)
			return ROHC_DROP_MALFORMED;
		return ghc_take_plain(ghc, &r, pkt, GHC_KIND_IPV6);
	}

	drop = ghc_decompress_chain(ghc, &r, pkt);
	if (drop)
		return drop;
	ghc_listen(ghc, &r, pkt);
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
};

const struct hc_codec_ops ghc_codec_ops = {
	.kinds		= ghc_kind_names,
	.n_kinds	= ARRAY_SIZE(ghc_kind_names),
	.overhead	= 1,
	.framing	= &ghc_framing,
	.create		= ghc_create,
	.destroy	= ghc_destroy,
	.configure	= ghc_configure,
	.compress	= ghc_compress,
	.decompress	= ghc_decompress,
	.pending	= ghc_peer_pending,
	.emit		= ghc_peer_emit,
};
