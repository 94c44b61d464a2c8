// SPDX-License-Identifier: GPL-2.0
/*
 * Computes the CRC of a compressed header, which covers the original header's
 * CRC-STATIC octets and then its CRC-DYNAMIC ones (section 5.9.2).
 *
 * Octets that lie seven apart have the same effect on the CRC-3 and the CRC-7. So
 * instead of copying them into that order, we XOR ("fold") them into seven
 * octets, and take the CRC of those.
 */
#include "../field/crc.h"
#include "ext.h"

#define FOLD_BITS	56
#define FOLD_MASK	GENMASK_ULL(FOLD_BITS - 1, 0)

/* Appends @len octets, at most seven. The first is the lowest octet of @octets. */
static u64 fold(u64 folded, u64 octets, unsigned int len)
{
	unsigned int kept = FOLD_BITS - 8 * len;

	return (folded >> 8 * len | (folded ^ octets) << kept) & FOLD_MASK;
}

static u64 fold2(u64 folded, const u8 *p)
{
	return fold(folded, get_unaligned_le16(p), 2);
}

static u64 fold4(u64 folded, const u8 *p)
{
	return fold(folded, get_unaligned_le32(p), 4);
}

static u64 fold8(u64 folded, const u8 *p)
{
	u64 octets = get_unaligned_le64(p);

	return fold(folded ^ (octets & FOLD_MASK), octets >> FOLD_BITS, 1);
}

static u64 fold_pairs(u64 folded, const u8 *p, unsigned int len)
{
	for (; len; len -= 2, p += 2)
		folded = fold2(folded, p);
	return folded;
}

/*
 * The three larger steps are forced inline, so that a plain header, the common case,
 * is folded without a call or a loop.
 */
static __always_inline u64 fold_ip_static(u64 folded, const u8 *ip)
{
	if (rohc_ip_is_v4(ip))
		return fold8(fold4(fold2(folded, ip), ip + IPV4_FLAGS),
			     ip + IPV4_ADDRS);
	folded = fold2(fold4(folded, ip), ip + IPV6_NEXT);
	folded = fold8(fold8(folded, ip + IPV6_ADDRS), ip + IPV6_ADDRS + 8);
	return fold8(fold8(folded, ip + IPV6_ADDRS + 16), ip + IPV6_ADDRS + 24);
}

static __always_inline u64 fold_ip_dynamic(u64 folded, const u8 *ip)
{
	if (!rohc_ip_is_v4(ip))
		return fold2(folded, ip + IPV6_LENGTH);
	return fold2(fold2(fold2(folded, ip + IPV4_LENGTH), ip + IPV4_ID),
		     ip + IPV4_CHECKSUM);
}

/*
 * Section 5.8.7 says which octets of an extension header are static and which
 * dynamic.
 */
static u64 fold_ext(u64 folded, const u8 *h, struct v1_ext ext, bool dynamic)
{
	if (ext.type != IPPROTO_GRE)
		return dynamic == (ext.type == IPPROTO_AH) ?
		       fold_pairs(folded, h, ext.len) : folded;

	if (!dynamic)
		folded = fold4(folded, h);
	/* GRE's checksum is dynamic, and the reserved octets behind it are static. */
	if (h[0] & GRE_HAS_CHECKSUM)
		folded = fold2(folded, h + GRE_FIXED_LEN + (dynamic ? 0 : 2));
	if (h[0] & (dynamic ? GRE_HAS_SEQ : GRE_HAS_KEY))
		folded = fold4(folded, h + (dynamic ? gre_seq(h) : gre_key(h)));
	return folded;
}

static u64 fold_ip_levels(u64 folded, const u8 *header, const struct v1_layout *layout,
			  bool dynamic)
{
	unsigned int level;
	struct v1_ext ext;

	for (level = 0; level < layout->ip_levels; level++) {
		const u8 *ip = header + layout->at[level];

		folded = dynamic ? fold_ip_dynamic(folded, ip) : fold_ip_static(folded, ip);
		v1_for_each_ext(ext, header, layout, level)
			folded = fold_ext(folded, header + ext.at, ext, dynamic);
	}
	return folded;
}

static __always_inline u8 v1_fold_header(const u8 *header, const u8 *same,
					 const struct v1_layout *layout, u8 features,
					 bool crc7, bool plain)
{
	const u8 *transport = same + layout->transport, *rtp = transport + UDP_LEN;
	bool has_transport = features & (V1_UDP | V1_ESP);
	u8 init = crc7 ? 0x7f : 0x07, octets[8];
	u64 folded = init;

	folded = plain ? fold_ip_static(folded, same) :
			 fold_ip_levels(folded, same, layout, false);
	/* UDP and ESP both have four static octets, followed by four dynamic ones. */
	if (has_transport)
		folded = fold4(folded, transport);
	if (features & V1_RTP)
		folded = fold4(fold(folded, rtp[RTP_FLAGS], 1), rtp + RTP_SSRC);
	if (features & V1_RTP && !plain)
		folded = fold_pairs(folded, rtp + RTP_LEN, rohc_rtp_len(rtp) - RTP_LEN);

	transport = header + layout->transport;
	folded = plain ? fold_ip_dynamic(folded, header) :
			 fold_ip_levels(folded, header, layout, true);
	if (has_transport)
		folded = fold2(fold2(folded, transport + 4), transport + 6);
	if (features & V1_RTP)
		folded ^= get_unaligned_le64(transport + UDP_LEN) >> 8;

	/*
	 * The initial value is already folded in. rohc_header_crc() applies it
	 * again, so a leading octet of the same value cancels that.
	 */
	put_unaligned_le64(folded << 8 | init, octets);
	return rohc_header_crc(crc7, octets, sizeof(octets));
}

static u8 v1_crc_nested(const u8 *header, const struct v1_layout *layout, u8 features,
			bool crc7)
{
	return v1_fold_header(header, header, layout, features, crc7, false);
}

/*
 * Returns the CRC-3 or CRC-7 of @header. With a plain layout, the static octets
 * are read from @same, which must have the same ones. That is faster than loading
 * octets of @header that have only just been stored.
 */
u8 v1_crc(const u8 *header, const u8 *same, const struct v1_layout *layout,
	  u8 features, bool crc7)
{
	if (unlikely(!layout->plain))
		return v1_crc_nested(header, layout, features, crc7);
	return v1_fold_header(header, same, layout, features, crc7, true);
}
