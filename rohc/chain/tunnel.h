/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of GRE, minimal encapsulation (MINE), AH and ESP headers. */
#ifndef _ROHC_TUNNEL_H
#define _ROHC_TUNNEL_H

#include <hc/base.h>

/* Each flag in GRE's first octet adds four octets to the header, in this order. */
#define GRE_HAS_CHECKSUM	0x80
#define GRE_HAS_KEY		0x20
#define GRE_HAS_SEQ		0x10
#define GRE_HAS_ANY		(GRE_HAS_CHECKSUM | GRE_HAS_KEY | GRE_HAS_SEQ)
#define GRE_TYPE		2
#define GRE_FIXED_LEN		4
#define GRE_TYPE_IPV4		0x0800
#define GRE_TYPE_IPV6		0x86dd

static inline unsigned int gre_len(u8 flags)
{
	return GRE_FIXED_LEN + (flags & GRE_HAS_CHECKSUM ? 4 : 0) + (flags & GRE_HAS_KEY ? 4 : 0) +
	       (flags & GRE_HAS_SEQ ? 4 : 0);
}

/* Returns the offset of the key. */
static inline unsigned int gre_key(const u8 *h)
{
	return gre_len(h[0] & GRE_HAS_CHECKSUM);
}

/* Returns the offset of the sequence number. */
static inline unsigned int gre_seq(const u8 *h)
{
	return gre_len(h[0] & ~GRE_HAS_SEQ);
}

static inline u8 gre_next(const u8 *h)
{
	return get_unaligned_be16(h + GRE_TYPE) == GRE_TYPE_IPV6 ?
	       IPPROTO_IPV6 : IPPROTO_IPIP;
}

enum {
	MINE_NEXT,
	MINE_FLAGS,
	MINE_CHECKSUM,
	MINE_ADDRS = 4,
};

#define MINE_HAS_SOURCE	0x80

static inline unsigned int mine_addrs_len(u8 flags)
{
	return flags & MINE_HAS_SOURCE ? 8 : 4;
}

enum {
	AH_NEXT,
	AH_LENGTH,
	AH_RESERVED,
	AH_SPI = 4,
	AH_SEQ = 8,
	AH_ICV = 12,
};

static inline unsigned int ah_len(const u8 *h)
{
	return (h[AH_LENGTH] + 2) * 4;
}

enum {
	ESP_SPI = 0,
	ESP_SN = 4,
	ESP_LEN = 8,
};

#endif /* _ROHC_TUNNEL_H */
