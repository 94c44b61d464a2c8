/* SPDX-License-Identifier: GPL-2.0 */
/* 6LoWPAN header compression (RFC 6282) with GHC (RFC 7400). */
#ifndef _GHC_GHC_H
#define _GHC_GHC_H

#include <hc/codec.h>
#include "bytecode.h"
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
};

/**
 * struct ghc_peer - what we know of the other end's GHC
 * @capable_until: when its last indication runs out
 * @ask_at: when to ask it next, if there is traffic
 * @unanswered: how often we have asked since that indication
 * @ask: a question waits to be sent
 * @answer: an answer waits to be sent
 */
struct ghc_peer {
	u64 capable_until;
	u64 ask_at;
	u8 unanswered;
	bool ask;
	bool answer;
};

/**
 * struct ghc - both directions of a link
 * @codec: the interface
 * @use: when to use GHC, as the settings say
 * @prefixes: the address contexts
 * @peer: what we know of the other end's GHC
 * @encoder: the working memory of the search for bytecode
 * @head: the output
 */
struct ghc {
	struct hc_codec codec;
	enum rohc_ghc_use use;
	struct hc_prefix prefixes[HC_MAX_PREFIXES];
	struct ghc_peer peer;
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

void ghc_compress_chain(struct ghc *ghc, struct hc_packet *pkt, bool coded);
enum rohc_drop ghc_decompress_chain(struct ghc *ghc, struct hc_reader *r,
				    struct hc_packet *pkt);

bool ghc_peer_use(struct ghc *ghc, u64 now);
void ghc_peer_confirm(struct ghc_peer *peer, u64 now);
void ghc_peer_read_nd(struct ghc_peer *peer, const u8 *ip, const u8 *payload,
		      unsigned int len, u64 now);
bool ghc_peer_is_probe(const u8 *ip, const u8 *payload, unsigned int len);
bool ghc_peer_pending(const struct hc_codec *codec);
bool ghc_peer_emit(struct hc_codec *codec, struct hc_packet *pkt);

#endif /* _GHC_GHC_H */
