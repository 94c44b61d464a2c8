/* SPDX-License-Identifier: GPL-2.0 */
/* The IPv6 header as LOWPAN_IPHC (RFC 6282, section 3). */
#ifndef _GHC_IPHC_H
#define _GHC_IPHC_H

#include <hc/bytes.h>
#include <hc/config.h>
#include <hc/endpoints.h>

/* Offsets in the IPv6 header. */
#define GHC_IP6_LENGTH		4
#define GHC_IP6_NEXT		6
#define GHC_IP6_HOP_LIMIT	7
#define GHC_IP6_SRC		8
#define GHC_IP6_DST		24
#define GHC_IP6_LEN		40
#define GHC_ADDR_LEN		16
/* Where the interface identifier lies in an address. */
#define GHC_IID			8

/* The first octet. */
#define GHC_IPHC_DISPATCH	0x60
#define GHC_IPHC_DISPATCH_MASK	0xe0
#define GHC_IPHC_TF		GENMASK(4, 3)
#define GHC_IPHC_NH		BIT(2)
#define GHC_IPHC_HLIM		GENMASK(1, 0)
/* The second: CID, then SAC and SAM, then M, DAC and DAM. */
#define GHC_IPHC_CID		BIT(7)
#define GHC_IPHC_SRC		GENMASK(6, 4)
#define GHC_IPHC_DST		GENMASK(3, 0)

/**
 * struct ghc_outer - the interface identifiers that the encapsulating header yields
 * @src: that of the source, or NULL
 * @dst: that of the destination, or NULL
 * @derived: the memory for those that are derived from link-layer addresses
 * @used: set by ghc_iphc_get() if an address has needed one of them
 */
struct ghc_outer {
	const u8 *src;
	const u8 *dst;
	u8 derived[2][HC_IID_LEN];
	bool used;
};

/**
 * struct ghc_addr - how one address is coded
 * @prefixes: the contexts
 * @iid: the interface identifier that the encapsulating header yields for it, or NULL
 * @is_source: which of the two addresses it is
 * @mode: its field in the second octet
 * @context: its index into @prefixes
 */
struct ghc_addr {
	const struct hc_prefix *prefixes;
	const u8 *iid;
	bool is_source;
	u8 mode;
	u8 context;
};

bool ghc_addr_is_derived(const struct ghc_addr *a);
void ghc_addr_choose(struct ghc_addr *a, const u8 *addr);
void ghc_addr_put(struct hc_writer *w, const struct ghc_addr *a, const u8 *addr);
enum rohc_drop ghc_addr_get(struct hc_reader *r, const struct ghc_addr *a, u8 *addr);

void ghc_outer_link(struct ghc_outer *outer, const struct hc_endpoints *ends);
void ghc_outer_ipv6(struct ghc_outer *outer, const u8 *ip);
u8 *ghc_iphc_put(struct hc_writer *w, const struct hc_prefix *prefixes,
		 const struct ghc_outer *outer, const u8 *ip);
enum rohc_drop ghc_iphc_get(struct hc_reader *r, const struct hc_prefix *prefixes,
			    struct ghc_outer *outer, u8 *ip);

#endif /* _GHC_IPHC_H */
