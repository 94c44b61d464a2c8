/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fragments of IEEE 802.15.4 (RFC 4944, 5.3). Sizes and offsets are those of the
 * packet before compression, and only the first fragment is compressed (RFC 6282,
 * section 2).
 */
#ifndef _GHC_FRAGMENT_H
#define _GHC_FRAGMENT_H

#include <hc/bytes.h>
#include <hc/codec.h>

#define GHC_FRAG1		0xc0
#define GHC_FRAGN		0xe0
#define GHC_FRAG_MASK		0xf8
#define GHC_FRAG_SIZE		GENMASK(10, 0)
#define GHC_FRAG1_LEN		4
#define GHC_FRAGN_LEN		5
#define GHC_FRAG_UNIT		8

/* The MTU of IEEE 802.15.4 (RFC 4944, section 4). */
#define GHC_MAX_DATAGRAM	1280
/* A first fragment must have room for the longest IPHC header. */
#define GHC_MIN_FRAME		56

/* How many packets one codec reassembles at a time, and for how long. */
#define GHC_REASSEMBLIES	4
#define GHC_REASSEMBLY_US	(30 * USEC_PER_SEC)

/**
 * struct ghc_fragmenter - the packet whose fragments are being sent
 * @packet: a copy of it; allocated for the first packet that needs fragments
 * @size: its length
 * @sent: how much of it has gone
 * @frame_limit: the longest frame that it may go in
 * @tag: its datagram_tag
 */
struct ghc_fragmenter {
	u8 *packet;
	u16 size;
	u16 sent;
	u16 frame_limit;
	u16 tag;
};

/**
 * struct ghc_fragment - one fragment, as a part of the restored packet
 * @size: its datagram_size
 * @tag: its datagram_tag
 * @offset: where in the packet it starts, in bytes
 * @head: what decompression has made of the start of a first fragment
 * @head_len: the length of that
 * @rest: the bytes that follow as they are
 */
struct ghc_fragment {
	u16 size;
	u16 tag;
	u16 offset;
	const u8 *head;
	unsigned int head_len;
	struct hc_reader rest;
};

/**
 * struct ghc_elided - where a UDP checksum has to be computed (RFC 6282, 4.3.2)
 * @ip: the offset of the IPv6 header that it covers
 * @udp: the offset of the UDP header, or 0 if no checksum was left out
 */
struct ghc_elided {
	u16 ip;
	u16 udp;
};

/**
 * struct ghc_datagram - a packet that is being reassembled
 * @ends: the addresses of its fragments; it is authenticated if they all were
 * @size: its datagram_size
 * @tag: its datagram_tag
 * @missing: how many of its bytes have yet to come
 * @started: when the first of them came
 * @kind: the packet type of its first fragment
 * @elided: what that fragment has left to be computed
 * @covered_by: for each unit of 8 bytes, one more than the first unit of the fragment
 *	that has brought it, or 0
 * @packet: its bytes
 */
struct ghc_datagram {
	struct hc_endpoints ends;
	u16 size;
	u16 tag;
	u16 missing;
	u64 started;
	u8 kind;
	struct ghc_elided elided;
	u8 covered_by[GHC_MAX_DATAGRAM / GHC_FRAG_UNIT];
	u8 packet[];
};

/**
 * struct ghc_reassembler - the packets that are being reassembled
 * @datagrams: each of them, or NULL
 * @abandoned: how many were given up, and have yet to be counted as dropped
 */
struct ghc_reassembler {
	struct ghc_datagram *datagrams[GHC_REASSEMBLIES];
	unsigned int abandoned;
};

static inline bool ghc_is_fragment(u8 dispatch)
{
	return (dispatch & GHC_FRAG_MASK) == GHC_FRAG1 || (dispatch & GHC_FRAG_MASK) == GHC_FRAGN;
}

/* fragment.c */
enum rohc_drop ghc_fragment_first(struct ghc_fragmenter *f, struct hc_packet *pkt, u8 *frame,
				  bool ends_in_code);
bool ghc_fragment_next(struct ghc_fragmenter *f, struct hc_packet *pkt, u8 *frame);

/* reassembly.c */
enum rohc_drop ghc_fragment_get(struct hc_reader *r, struct ghc_fragment *fragment);
enum rohc_drop ghc_reassemble(struct ghc_reassembler *reassembler,
			      const struct ghc_fragment *fragment, const struct hc_packet *pkt,
			      struct ghc_datagram **datagram);
void ghc_reassembler_free(struct ghc_reassembler *reassembler, struct ghc_datagram *datagram);

#endif /* _GHC_FRAGMENT_H */
