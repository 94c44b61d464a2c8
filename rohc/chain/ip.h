/* SPDX-License-Identifier: GPL-2.0 */
/* Reads and writes the fields of IPv4 and IPv6 headers, at any alignment. */
#ifndef _ROHC_IP_H
#define _ROHC_IP_H

#include <hc/csum.h>

/* These are the offsets of the fields, and the length of each header. */
enum {
	IPV4_TOS = 1,
	IPV4_LENGTH = 2,
	IPV4_ID = 4,
	IPV4_FLAGS = 6,
	IPV4_TTL = 8,
	IPV4_PROTOCOL = 9,
	IPV4_CHECKSUM = 10,
	IPV4_ADDRS = 12,
	IPV4_LEN = 20,

	IPV6_LENGTH = 4,
	IPV6_NEXT = 6,
	IPV6_HOP_LIMIT = 7,
	IPV6_ADDRS = 8,
	IPV6_LEN = 40,
};

#define IPV4_NO_OPTIONS	0x45
#define IPV4_DF		0x40
#define IPV6_LABEL_MASK	0xfffff
#define TOS_ECN		0x03
#define TOS_DSCP	0xfc

static inline bool rohc_ip_is_v4(const u8 *ip)
{
	return *ip >> 4 == 4;
}

static inline bool rohc_ip_is_v6(const u8 *ip)
{
	return *ip >> 4 == 6;
}

static inline u8 rohc_ip_tos(const u8 *ip)
{
	return rohc_ip_is_v4(ip) ? ip[IPV4_TOS] : get_unaligned_be16(ip) >> 4;
}

static inline void rohc_ip_set_tos(u8 *ip, u8 tos)
{
	if (rohc_ip_is_v4(ip))
		ip[IPV4_TOS] = tos;
	else
		put_unaligned_be16(0x6000 | tos << 4 | (ip[1] & 0x0f), ip);
}

static inline unsigned int rohc_ip_ttl_offset(const u8 *ip)
{
	return rohc_ip_is_v4(ip) ? IPV4_TTL : IPV6_HOP_LIMIT;
}

static inline u8 rohc_ip_ttl(const u8 *ip)
{
	return ip[rohc_ip_ttl_offset(ip)];
}

static inline void rohc_ip_set_ttl(u8 *ip, u8 ttl)
{
	ip[rohc_ip_ttl_offset(ip)] = ttl;
}

static inline bool rohc_ip_df(const u8 *ip)
{
	return rohc_ip_is_v4(ip) && ip[IPV4_FLAGS] & IPV4_DF;
}

static inline void rohc_ipv4_set_df(u8 *ip, bool df)
{
	ip[IPV4_FLAGS] = df ? IPV4_DF : 0;
}

static inline u16 rohc_ipv4_id(const u8 *ip)
{
	return get_unaligned_be16(ip + IPV4_ID);
}

static inline void rohc_ipv4_set_id(u8 *ip, u16 id)
{
	put_unaligned_be16(id, ip + IPV4_ID);
}

static inline u32 rohc_ipv6_label(const u8 *ip)
{
	return get_unaligned_be32(ip) & IPV6_LABEL_MASK;
}

/*
 * Tells whether the fields that the profiles never send can be inferred. That
 * needs a correct length and checksum, no options and no fragmentation.
 */
static inline bool rohc_ipv4_inferable(const u8 *ip, unsigned int len)
{
	return len >= IPV4_LEN && *ip == IPV4_NO_OPTIONS &&
	       get_unaligned_be16(ip + IPV4_LENGTH) == len &&
	       !(get_unaligned_be16(ip + IPV4_FLAGS) & ~(IPV4_DF << 8)) &&
	       hc_ipv4_csum_ok(ip);
}

static inline bool rohc_ipv6_inferable(const u8 *ip, unsigned int len)
{
	return len >= IPV6_LEN && rohc_ip_is_v6(ip) &&
	       get_unaligned_be16(ip + IPV6_LENGTH) == len - IPV6_LEN;
}

/* Fills in the length and the checksum of a packet of @len bytes. */
static __always_inline void rohc_ip_infer(u8 *ip, unsigned int len)
{
	if (rohc_ip_is_v4(ip)) {
		put_unaligned_be16(len, ip + IPV4_LENGTH);
		put_unaligned_be16(hc_ipv4_csum(ip), ip + IPV4_CHECKSUM);
	} else {
		put_unaligned_be16(len - IPV6_LEN, ip + IPV6_LENGTH);
	}
}

#endif /* _ROHC_IP_H */
