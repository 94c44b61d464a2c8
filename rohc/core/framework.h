/* SPDX-License-Identifier: GPL-2.0 */
/* The wire format that all ROHC profiles share (RFC 5795), and our size limits. */
#ifndef _ROHC_FRAMEWORK_H
#define _ROHC_FRAMEWORK_H

#include <hc/bytes.h>
#include <hc/codec.h>

#include "../chain/chain.h"

/* The first octet gives the packet type (RFC 5795, section 5.2). */
#define ROHC_FIRST_RESERVED	0xe0	/* All below are the profiles' own. */
#define ROHC_PADDING		0xe0
#define ROHC_ADD_CID		0xe0
#define ROHC_ADD_CID_MASK	0xf0
#define ROHC_FEEDBACK		0xf0
#define ROHC_FEEDBACK_MASK	0xf8
#define ROHC_IR_DYN		0xf8
#define ROHC_IR			0xfc	/* The profile defines the last bit. */
#define ROHC_SEGMENT		0xfe
#define ROHC_SEGMENT_FINAL	0x01

/* The chain is followed by TCP with options, or at most by UDP, RTP and 15 CSRCs. */
#define ROHC_MAX_HEADER		(ROHC_MAX_CHAIN + 80)
#define ROHC_MAX_COMPRESSED	(ROHC_MAX_HEADER + 128)
#define ROHC_MAX_CID_LEN	3
#define ROHC_MAX_EXTENDED_CID	0xfff

static inline bool rohc_is_ir(u8 type)
{
	return (type & ~1) == ROHC_IR;
}

/* Tells whether a header of this type has a profile octet and a CRC-8. */
static inline bool rohc_names_profile(u8 type)
{
	return rohc_is_ir(type) || type == ROHC_IR_DYN;
}

static inline bool rohc_is_add_cid(u8 octet)
{
	return (octet & ROHC_ADD_CID_MASK) == ROHC_ADD_CID;
}

/*
 * Writes the Add-CID octets of a small CID in front of @start, and returns the first.
 * CID 0 has none. RFC 5795 allows one, but a peer that has announced more than 16 CIDs
 * takes one for each hexadecimal digit. Such a CID is called extended.
 */
static inline u8 *rohc_prepend_add_cid(u8 *start, u16 cid)
{
	for (; cid; cid >>= 4)
		*--start = ROHC_ADD_CID | (cid & 0x0f);
	return start;
}

/* Reads the digits that follow the first of an extended @cid, but never the last octet. */
static inline u16 rohc_get_extended_cid(struct hc_reader *r, u16 cid)
{
	while (cid && cid <= ROHC_MAX_EXTENDED_CID >> 4 && hc_left(r) > 1 &&
	       rohc_is_add_cid(hc_peek8(r)))
		cid = cid << 4 | (hc_get8(r) & ~ROHC_ADD_CID_MASK);
	return cid;
}

/*
 * Tells whether a frame has large CIDs. PPP gives the size in each frame's
 * protocol field (RFC 3241), and other links use @by_default.
 */
static inline bool rohc_large_cids(const struct hc_packet *pkt, bool by_default)
{
	return pkt->frame == HC_FRAME_ROHC_LARGE ||
	       (pkt->frame != HC_FRAME_ROHC_SMALL && by_default);
}

/*
 * A large CID is a self-describing value of one or two octets (RFC 5795,
 * section 5.3.2).
 */
static inline void rohc_put_large_cid(struct hc_writer *w, u16 cid)
{
	if (cid < 0x80)
		hc_put8(w, cid);
	else
		hc_put16(w, 0x8000 | cid);
}

static inline u16 rohc_get_large_cid(struct hc_reader *r)
{
	u8 first = hc_get8(r);

	if (first < 0x80)
		return first;
	if (first & 0x40)
		hc_reject(r);
	return (first & 0x3f) << 8 | hc_get8(r);
}

/* The packet types of all profiles, as the counters name them. */
#define ROHC_KINDS(X)							\
	X(IR, "ir") X(IR_DYN, "ir_dyn") X(IR_CR, "ir_cr")		\
	X(NORMAL, "normal") X(FEEDBACK, "feedback")			\
	X(SEGMENT, "segment") X(CO_COMMON, "co_common")			\
	X(SEQ_1, "seq_1") X(SEQ_2, "seq_2") X(SEQ_3, "seq_3")		\
	X(SEQ_4, "seq_4") X(SEQ_5, "seq_5") X(SEQ_6, "seq_6")		\
	X(SEQ_7, "seq_7") X(SEQ_8, "seq_8")				\
	X(RND_1, "rnd_1") X(RND_2, "rnd_2") X(RND_3, "rnd_3")		\
	X(RND_4, "rnd_4") X(RND_5, "rnd_5") X(RND_6, "rnd_6")		\
	X(RND_7, "rnd_7") X(RND_8, "rnd_8")				\
	X(CO_REPAIR, "co_repair")					\
	X(PT_0_CRC3, "pt_0_crc3") X(PT_0_CRC7, "pt_0_crc7")		\
	X(PT_1_RND, "pt_1_rnd") X(PT_1_SEQ_ID, "pt_1_seq_id")		\
	X(PT_1_SEQ_TS, "pt_1_seq_ts") X(PT_2_RND, "pt_2_rnd")		\
	X(PT_2_SEQ_ID, "pt_2_seq_id") X(PT_2_SEQ_TS, "pt_2_seq_ts")	\
	X(PT_2_SEQ_BOTH, "pt_2_seq_both")				\
	X(UO_0, "uo_0") X(UO_1, "uo_1") X(UO_1_ID, "uo_1_id")		\
	X(UO_1_TS, "uo_1_ts") X(UOR_2, "uor_2")				\
	X(UOR_2_ID, "uor_2_id") X(UOR_2_TS, "uor_2_ts")			\
	X(R_0, "r_0") X(R_0_CRC, "r_0_crc") X(R_1, "r_1")		\
	X(R_1_ID, "r_1_id") X(R_1_TS, "r_1_ts")

/* Each entry of ROHC_KINDS() becomes a constant, such as ROHC_KIND_IR. */
#define ROHC_KIND_NUMBER(kind, name)	ROHC_KIND_##kind,

enum rohc_kind {
	ROHC_KINDS(ROHC_KIND_NUMBER)
	ROHC_KIND_COUNT
};

#endif /* _ROHC_FRAMEWORK_H */
