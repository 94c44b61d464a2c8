/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface between a header compression scheme and whoever moves its
 * frames. A codec works on bytes and on the time it is given. It takes no lock:
 * the caller makes one call at a time.
 */
#ifndef _HC_CODEC_H
#define _HC_CODEC_H

#include <hc/config.h>
#include <hc/endpoints.h>

/* What a link with a protocol field would call the frame. */
enum hc_frame {
	HC_FRAME_IP,		/* left as it is */
	HC_FRAME_ROHC,		/* on input: CIDs of the size that is set */
	HC_FRAME_ROHC_SMALL,
	HC_FRAME_ROHC_LARGE,
	HC_FRAME_VJ_UNCOMPRESSED,
	HC_FRAME_VJ_COMPRESSED,
	HC_FRAME_LOWPAN,
};

#define HC_FRAME_COUNT	(HC_FRAME_LOWPAN + 1)

/* The scheme that makes @frame, which must not be HC_FRAME_IP. */
static inline enum rohc_scheme hc_frame_scheme(enum hc_frame frame)
{
	if (frame == HC_FRAME_LOWPAN)
		return ROHC_SCHEME_GHC;
	return frame >= HC_FRAME_VJ_UNCOMPRESSED ? ROHC_SCHEME_VJ : ROHC_SCHEME_ROHC;
}

/**
 * struct hc_bundle_place - where a frame stands on a link that loses whole bundles
 * @serial: 0 on any other link. To compress(), it tells the frame's bundle from others.
 * @missing: to decompress(), a running count of the bundles that had not come in time
 * @late: to decompress(), later bundles have been unpacked before this one
 */
struct hc_bundle_place {
	u32 serial;
	u32 missing;
	bool late;
};

/**
 * struct hc_packet - one packet or frame on its way through a codec
 * @data: the input, which the codec only reads
 * @len: its length
 * @limit: the longest output that the caller can take
 * @now: monotonic time in microseconds
 * @bundle: the frame's place, if the link bundles frames
 * @ends: the link-layer addresses of the frame, or NULL on a link without any
 * @frame: set by compress() and emit(); given to decompress()
 * @plain_ok: for compress(): the link carries plain IP at less cost than a frame, so
 *	a packet whose headers are not compressed is best left as it is
 * @head: new bytes, owned by the codec and valid until the next call to it
 * @head_len: their number
 * @consumed: how many bytes of @data they replace
 * @feedback_len: how many bytes of the frame's header are feedback
 * @feedback: how many feedback elements those are
 * @feedback_ignored: how many of the received ones were unusable
 * @context: set by compress() and emit(). Frames with the same value must reach the
 *	peer in order, and others may pass them.
 * @profile: enum hc_profile; 0 in the schemes that have none
 * @kind: the packet type, an index into &hc_codec_ops.kinds
 * @more: emit() has further segments, which must be sent next
 *
 * The caller zeroes the structure and fills in the first fields. The output is
 * @head followed by @data from @consumed on, so the payload stays where it is.
 */
struct hc_packet {
	const u8 *data;
	unsigned int len;
	unsigned int limit;
	u64 now;
	struct hc_bundle_place bundle;
	const struct hc_endpoints *ends;
	enum hc_frame frame;
	bool plain_ok;

	const u8 *head;
	unsigned int head_len;
	unsigned int consumed;
	u16 feedback_len;
	u16 feedback;
	u16 feedback_ignored;
	u16 context;
	u8 profile;
	u8 kind;
	bool more;
};

/* 0 after decompress() if the frame held only feedback or an early segment. */
static inline unsigned int hc_output_len(const struct hc_packet *pkt)
{
	return pkt->head_len + pkt->len - pkt->consumed;
}

enum hc_side {
	HC_COMPRESSOR,
	HC_DECOMPRESSOR,
};

/**
 * struct hc_flow - the innermost addresses, and what tells a flow from others between them
 * @ip_version: 4 or 6, or 0 if the context serves any flow
 * @protocol: the IP protocol number
 * @src: the source address; IPv4 uses the first four bytes
 * @dst: the destination address
 * @src_port: the source port, if the protocol has ports
 * @dst_port: the destination port
 * @id: ESP's SPI or RTP's SSRC
 *
 * Flows are cleared and compared as bytes, which the alignment lets happen by words.
 */
struct hc_flow {
	u8 ip_version;
	u8 protocol;
	u8 src[16];
	u8 dst[16];
	u16 src_port;
	u16 dst_port;
	u32 id;
} __aligned(8);

/**
 * struct hc_context_info - a context, as it is reported to users
 * @side: whether it is the compressor's or the decompressor's
 * @cid: its CID, or VJ's slot number
 * @profile: its ROHC profile
 * @state: its state
 * @flow: the flow that it serves
 * @created: when it was made, on the clock of &hc_packet.now
 * @last_used: when it last had a packet
 * @packets: how many packets it has had
 * @bytes_saved: their bytes less those of their frames; may be negative
 */
struct hc_context_info {
	enum hc_side side;
	u16 cid;
	enum hc_profile profile;
	enum rohc_context_state state;
	struct hc_flow flow;
	u64 created;
	u64 last_used;
	u64 packets;
	s64 bytes_saved;
};

/**
 * struct hc_compat - what the word `compat` has come to mean on a link
 * @resolved: whom the peer is taken for; %ROHC_COMPAT_AUTO if nothing tells
 * @departures: the names of its departures from the RFCs that are allowed for,
 *	with commas
 */
struct hc_compat {
	enum rohc_compat_peer resolved;
	char departures[256];
};

/**
 * struct hc_offer - what the far end can receive
 * @scheme: its scheme
 * @profiles: its ROHC profiles, as a BIT() of each enum hc_profile
 * @max_cid: its highest CID, or VJ slot
 * @mrru: its MRRU
 * @large_cids: it reads large CIDs
 * @bare_ip: it reads an IP-only chain of ROHCv2 that ends in front of GRE
 * @announced: it has said all this itself, so it is one of ours
 */
struct hc_offer {
	u8 scheme;
	u32 profiles;
	u16 max_cid;
	u16 mrru;
	bool large_cids;
	bool bare_ip;
	bool announced;
};

/**
 * struct hc_shortage - how far the compressor's contexts fall short of the flows
 * @packets: how many packets have gone uncompressed because all were in use
 * @flows: how many flows are waiting for one now
 * @contexts: how many there can be
 */
struct hc_shortage {
	u64 packets;
	u32 flows;
	u32 contexts;
};

#define HC_ALL_CIDS	(-1)
#define HC_MAX_KINDS	48

/**
 * struct hc_framing - how a scheme's frames are marked and padded on a link
 * @ethertype: the Ethernet type of all its frames
 * @ppp_protocol: by enum hc_frame, the PPP protocol number of each of its frames,
 *	and 0 for the frames that it does not make
 * @type_bits: by enum hc_frame, the bits to set in the first octet on a link that
 *	has no field for the frame's type
 * @classify: returns the type of a frame from such a link, given its first octet
 *	after any padding, and takes @type_bits out of that octet
 * @padding: an octet that starts none of its frames, so that any number of them
 *	may be put in front of one
 * @plain_ipv4: compress() leaves some IPv4 packets as they are (%HC_FRAME_IP)
 * @plain_ipv6: compress() leaves some IPv6 packets as they are
 * @segment_overhead: the bytes of the MRRU that segmentation itself uses, or 0 if
 *	the scheme has no segments
 */
struct hc_framing {
	u16 ethertype;
	u16 ppp_protocol[HC_FRAME_COUNT];
	u8 type_bits[HC_FRAME_COUNT];
	enum hc_frame (*classify)(u8 *first);
	u8 padding;
	bool plain_ipv4;
	bool plain_ipv6;
	u8 segment_overhead;
};

struct hc_codec;

/**
 * struct hc_codec_ops - a scheme
 * @kinds: the names of its packet types; users rely on them
 * @n_kinds: their number, at most %HC_MAX_KINDS
 * @overhead: the most that a frame must be allowed to exceed its packet by.
 *	A packet that is this much under &hc_packet.limit always gets through.
 * @has_profiles: &hc_packet.profile is meaningful, and worth counting by
 * @framing: how its frames are marked and padded
 * @create: may sleep; returns NULL without memory. @key is random.
 * @destroy: frees the codec, and reports no events
 * @configure: takes settings for which hc_config_keeps_contexts() holds
 * @agree: optional; from now on, sends only what both the settings and @offer allow.
 *	With NULL, the settings alone decide again. It neither sleeps nor fails.
 * @compress: turns an IP packet into a frame, or says why not
 * @decompress: the reverse. A frame that is dropped leaves its context's
 *	fields as they were, though it may lower the trust in them.
 * @pending: optional; whether emit() has something. It is best sent a little
 *	later, since compress() may carry it for free.
 * @emit: optional; makes a frame without input, a further segment or else
 *	feedback, all of it in &hc_packet.head. Returns false if there is none.
 * @feedback: optional; takes feedback elements that came by another way.
 *	Refuses all of them if their framing is wrong.
 * @link_error: optional; the link has lost or damaged a frame
 * @peer_lost: optional; the peer has stopped answering neighbour discovery
 * @compat: optional; says whom the peer is taken for
 * @shortage: optional; says whether the compressor has too few contexts
 * @context: describes the first context with a CID of at least @cid, if any
 * @refresh: makes the compressor send full headers; -ENOENT if no such context
 * @flush: forgets contexts; -ENOENT if no such context
 *
 * A scheme without contexts leaves the last three out.
 */
struct hc_codec_ops {
	const char *const *kinds;
	unsigned int n_kinds;
	unsigned int overhead;
	bool has_profiles;
	const struct hc_framing *framing;

	struct hc_codec *(*create)(const struct hc_config *cfg,
				   const hsiphash_key_t *key);
	void (*destroy)(struct hc_codec *codec);
	void (*configure)(struct hc_codec *codec, const struct hc_config *cfg,
			  u64 now);
	void (*agree)(struct hc_codec *codec, const struct hc_offer *offer, u64 now);

	enum rohc_drop (*compress)(struct hc_codec *codec,
				   struct hc_packet *pkt);
	enum rohc_drop (*decompress)(struct hc_codec *codec,
				     struct hc_packet *pkt);

	bool (*pending)(const struct hc_codec *codec);
	bool (*emit)(struct hc_codec *codec, struct hc_packet *pkt);
	enum rohc_drop (*feedback)(struct hc_codec *codec,
				   struct hc_packet *pkt);
	void (*link_error)(struct hc_codec *codec);
	void (*peer_lost)(struct hc_codec *codec);
	void (*compat)(const struct hc_codec *codec, struct hc_compat *compat);
	void (*shortage)(const struct hc_codec *codec, u64 now, struct hc_shortage *shortage);

	bool (*context)(const struct hc_codec *codec, enum hc_side side,
			unsigned int cid, struct hc_context_info *info);
	int (*refresh)(struct hc_codec *codec, int cid);
	int (*flush)(struct hc_codec *codec, enum hc_side side, int cid);
};

/**
 * struct hc_codec - the start of every scheme's own state
 * @ops: the scheme
 * @event: set by an owner who wants to hear of contexts; called from the ops
 * @feedback_due: also set by the owner; called for each feedback element that is queued
 * @owner: for those two
 */
struct hc_codec {
	const struct hc_codec_ops *ops;
	void (*event)(struct hc_codec *codec, enum rohc_event event,
		      const struct hc_context_info *info);
	void (*feedback_due)(struct hc_codec *codec, const u8 *element,
			     unsigned int len);
	void *owner;
};

extern const struct hc_codec_ops rohc_codec_ops;
extern const struct hc_codec_ops vj_codec_ops;
extern const struct hc_codec_ops ghc_codec_ops;

const struct hc_codec_ops *hc_scheme_ops(enum rohc_scheme scheme);
int hc_scheme_by_ethertype(u16 ethertype);
int hc_frame_by_ppp_protocol(u16 protocol);

/* The framing of the scheme that makes @frame, which must not be HC_FRAME_IP. */
static inline const struct hc_framing *hc_frame_framing(enum hc_frame frame)
{
	return hc_scheme_ops(hc_frame_scheme(frame))->framing;
}

#endif /* _HC_CODEC_H */
