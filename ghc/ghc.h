/* SPDX-License-Identifier: GPL-2.0 */
/* 6LoWPAN header compression (RFC 6282) with GHC (RFC 7400). */
#ifndef _GHC_GHC_H
#define _GHC_GHC_H

#include <hc/codec.h>
#include "bytecode.h"
#include "fragment.h"
#include "iphc.h"

/* An IPv6 packet follows as it is (RFC 4944, 5.1). */
#define GHC_DISPATCH_IPV6	0x41
/* How many nested IPv6 headers are compressed. */
#define GHC_MAX_DEPTH		8

enum ghc_kind {
	GHC_KIND_IP,
	GHC_KIND_IPV6,
	GHC_KIND_IPHC,
	GHC_KIND_GHC,
	GHC_KIND_6CIO,
	GHC_KIND_FRAGMENT,
};

/* What ghc_compress_chain() may and must do. */
enum ghc_how {
	GHC_MAY_CODE		= BIT(0),	/* use GHC */
	GHC_MAY_DERIVE		= BIT(1),	/* rely on the link-layer addresses */
	GHC_ONLY_UDP		= BIT(2),	/* use NHC for no other header */
	GHC_FIRST_FRAGMENT	= BIT(3),	/* fit the head into a first fragment */
};

/* The two forms of the Router Solicitation by which peer.c asks for GHC. */
enum ghc_probe {
	GHC_PROBE_NONE,
	GHC_PROBE_UNSPECIFIED,
	GHC_PROBE_LINK_LOCAL,
};

/**
 * struct ghc_peer - what we know of the other end's GHC
 * @capable_until: when its last indication runs out
 * @ask_at: when to ask it next, if there is traffic
 * @unanswered: how often we have asked since that indication
 * @ask: a question waits to be sent
 * @answer: the form of the answer that waits to be sent, if any
 * @announced: it has announced itself, as no release does that cannot derive addresses
 * @derives_until: when its last frame with a derived address stops showing that it can
 */
struct ghc_peer {
	u64 capable_until;
	u64 ask_at;
	u8 unanswered;
	bool ask;
	enum ghc_probe answer;
	bool announced;
	u64 derives_until;
};

/**
 * struct ghc - both directions of a link
 * @codec: the interface
 * @use: when to use GHC, as the settings say
 * @multipoint: the link is one of many between stations that have addresses
 * @prefixes: the address contexts
 * @peer: what we know of the other end's GHC
 * @fragmenter: the packet that is being sent in fragments
 * @reassembler: the packets that are being received in fragments
 * @encoder: the working memory of the search for bytecode
 * @head: the output
 */
struct ghc {
	struct hc_codec codec;
	enum rohc_ghc_use use;
	bool multipoint;
	struct hc_prefix prefixes[HC_MAX_PREFIXES];
	struct ghc_peer peer;
	struct ghc_fragmenter fragmenter;
	struct ghc_reassembler reassembler;
	struct ghc_encoder encoder;
	u8 head[GHC_MAX_CODED];
};

#define ghc_of(c)	container_of(c, struct ghc, codec)

/* Whether IPHC can restore this header, whose length field it leaves out. */
static inline bool ghc_is_ipv6(const u8 *ip, unsigned int len)
{
	return len >= GHC_IP6_LEN && *ip >> 4 == 6 &&
	       get_unaligned_be16(ip + GHC_IP6_LENGTH) == len - GHC_IP6_LEN;
}

/* Whether the frame is one of IEEE 802.15.4. */
static inline bool ghc_on_radio(const struct hc_packet *pkt)
{
	return pkt->ends && pkt->ends->frame_limit;
}

/* comp.c and decomp.c */
bool ghc_compress_chain(struct ghc *ghc, struct hc_packet *pkt, unsigned int how);
enum rohc_drop ghc_decompress_chain(struct ghc *ghc, struct hc_reader *r, struct hc_packet *pkt,
				    unsigned int datagram_size, struct ghc_elided *elided);
void ghc_restore_checksum(u8 *head, unsigned int head_len, struct hc_reader rest,
			  struct ghc_elided elided);

/* peer.c */
unsigned int ghc_peer_allows(struct ghc *ghc, const struct hc_packet *pkt);
void ghc_peer_confirm(struct ghc_peer *peer, u64 now);
void ghc_peer_derives(struct ghc_peer *peer, u64 now);
void ghc_peer_unreachable(struct hc_codec *codec);
void ghc_peer_read_nd(struct ghc_peer *peer, const u8 *ip, const u8 *payload,
		      unsigned int len, u64 now);
enum ghc_probe ghc_probe_form(const struct hc_endpoints *ends, const u8 *ip, const u8 *payload,
			      unsigned int len);
bool ghc_peer_pending(const struct hc_codec *codec);
bool ghc_peer_emit(struct ghc *ghc, struct hc_packet *pkt);

#endif /* _GHC_GHC_H */
