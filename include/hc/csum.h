/* SPDX-License-Identifier: GPL-2.0 */
/* Internet checksums over bytes of any alignment. */
#ifndef _HC_CSUM_H
#define _HC_CSUM_H

#include <hc/base.h>

/*
 * The sum does not depend on the byte order (RFC 1071, section 2), so the next three take
 * the words low octet first, as most machines load them.
 */
static inline u16 hc_fold_words(u64 sum)
{
	/* Adding a value to itself with its halves swapped leaves their sum in the upper half. */
	u32 half = (sum + (sum << 32 | sum >> 32)) >> 32;

	return (half + (half << 16 | half >> 16)) >> 16;
}

/*
 * Computes the checksum of an IPv4 header without options, ignoring its
 * checksum field.
 */
static __always_inline u16 hc_ipv4_csum(const u8 *ip)
{
	/*
	 * The caller may just have written these fields. Read them at the width
	 * at which they were written, since a wider load would stall the CPU.
	 */
	u64 sum = (u64)get_unaligned_le16(ip) + get_unaligned_le16(ip + 2) +
		  get_unaligned_le16(ip + 4) + get_unaligned_le16(ip + 6) +
		  get_unaligned_le16(ip + 8) + get_unaligned_le32(ip + 12) +
		  get_unaligned_le32(ip + 16);

	return swab16(~hc_fold_words(sum));
}

/*
 * Tells whether that field is what hc_ipv4_csum() gives. 0xffff never is, although it
 * verifies wherever 0 does.
 */
static __always_inline bool hc_ipv4_csum_ok(const u8 *ip)
{
	u64 sum = (u64)get_unaligned_le32(ip) + get_unaligned_le32(ip + 4) +
		  get_unaligned_le32(ip + 8) + get_unaligned_le32(ip + 12) +
		  get_unaligned_le32(ip + 16);

	return hc_fold_words(sum) == 0xffff && get_unaligned_le16(ip + 10) != 0xffff;
}

/* Returns the sum of the pseudo-header for @len bytes of @protocol after @ip. */
static inline __wsum hc_pseudo_csum(const u8 *ip, u8 protocol, u32 len)
{
	u64 sum = len + protocol;

	if (*ip >> 4 != 4)
		return csum_partial(ip + 8, 32, (__force __wsum)cpu_to_be32(sum));
	sum += (u64)get_unaligned_be32(ip + 12) + get_unaligned_be32(ip + 16);
	return (__force __wsum)cpu_to_be32((sum >> 16) + (sum & 0xffff));
}

#endif /* _HC_CSUM_H */
