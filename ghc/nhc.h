/* SPDX-License-Identifier: GPL-2.0 */
/* LOWPAN_NHC (RFC 6282, section 4) and its GHC forms (RFC 7400, section 3). */
#ifndef _GHC_NHC_H
#define _GHC_NHC_H

#include <hc/base.h>

#define GHC_NHC_EXT		0xe0	/* 1110EEEN */
#define GHC_NHC_EXT_MASK	0xf0
#define GHC_NHC_EXT_CODED	0xb0	/* 10110EEN */
#define GHC_NHC_EID		GENMASK(3, 1)
#define GHC_NHC_NH		BIT(0)
#define GHC_NHC_IPV6		0xee
#define GHC_NHC_UDP		0xf0	/* 11110CPP */
#define GHC_NHC_UDP_CODED	0xd0	/* 11010CPP */
#define GHC_NHC_UDP_C		BIT(2)
#define GHC_NHC_UDP_P		GENMASK(1, 0)
#define GHC_NHC_ICMP_CODED	0xdf
#define GHC_NHC_ID_MASK		0xf8	/* of the forms with three free bits */

/* The first four have a GHC form. */
enum ghc_eid {
	GHC_EID_HOP_BY_HOP,
	GHC_EID_ROUTING,
	GHC_EID_FRAGMENT,
	GHC_EID_DESTINATION,
	GHC_EID_MOBILITY,
	GHC_EIDS
};

static inline u8 ghc_eid_protocol(enum ghc_eid eid)
{
	static const u8 protocols[GHC_EIDS] = {
		IPPROTO_HOPOPTS, IPPROTO_ROUTING, IPPROTO_FRAGMENT,
		IPPROTO_DSTOPTS, IPPROTO_MH,
	};

	return protocols[eid];
}

static inline bool ghc_eid_has_options(enum ghc_eid eid)
{
	return eid == GHC_EID_HOP_BY_HOP || eid == GHC_EID_DESTINATION;
}

/* Next Header and Length come before the body of an extension header. */
#define GHC_EXT_FIXED		2
#define GHC_EXT_UNIT		8
#define GHC_SEGMENTS_LEFT	3	/* its offset in a Routing header */
#define GHC_OPT_PAD1		0
#define GHC_OPT_PADN		1

/* Writes the one option that takes up @n bytes. */
static inline void ghc_padding(u8 *to, unsigned int n)
{
	memset(to, GHC_OPT_PAD1, n);
	if (n > 1) {
		to[0] = GHC_OPT_PADN;
		to[1] = n - 2;
	}
}

#define GHC_UDP_LENGTH		4
#define GHC_UDP_CHECK		6
#define GHC_UDP_LEN		8

/* By P, how many low bits of each port are in line. The rest are these. */
#define GHC_PORT_BASE		0xf0b0

/**
 * struct ghc_port_bits - how many low bits of each UDP port are in line
 * @src: of the source port
 * @dst: of the destination port
 */
struct ghc_port_bits {
	u8 src;
	u8 dst;
};

static inline struct ghc_port_bits ghc_port_bits(unsigned int p)
{
	static const struct ghc_port_bits bits[] = {
		{ 16, 16 }, { 16, 8 }, { 8, 16 }, { 4, 4 },
	};

	return bits[p];
}

static inline u16 ghc_port_expand(u32 value, unsigned int bits)
{
	return GHC_PORT_BASE >> bits << bits | (value & (BIT(bits) - 1));
}

#endif /* _GHC_NHC_H */
