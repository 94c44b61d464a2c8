// SPDX-License-Identifier: GPL-2.0
/*
 * The CRC of a compressed header takes the static octets first, and then the
 * dynamic ones (section 5.9.2). Octets that lie seven apart weigh the same in
 * both CRCs, so they are folded into seven in that order, and never gathered.
 */
#include "../field/crc.h"
#include "ext.h"

#define FOLD_BITS	56
#define FOLD_MASK	GENMASK_ULL(FOLD_BITS - 1, 0)

/* Appends @len octets, at most seven, of which @octets has the first lowest. */
static __always_inline u64 fold(u64 sum, u64 octets, unsigned int len)
{
	unsigned int kept = FOLD_BITS - 8 * len;

	return (sum >> 8 * len | (sum ^ octets) << kept) & FOLD_MASK;
}

static __always_inline u64 fold2(u64 sum, const u8 *p)
{
	return fold(sum, get_unaligned_le16(p), 2);
}

static __always_inline u64 fold4(u64 sum, const u8 *p)
{
	return fold(sum, get_unaligned_le32(p), 4);
}

static __always_inline u64 fold8(u64 sum, const u8 *p)
{
	u64 octets = get_unaligned_le64(p);

	return fold(sum ^ (octets & FOLD_MASK), octets >> FOLD_BITS, 1);
}

static u64 fold_pairs(u64 sum, const u8 *p, unsigned int len)
{
	for (; len; len -= 2, p += 2)
		sum = fold2(sum, p);
	return sum;
}

static __always_inline u64 fold_ip_static(u64 sum, const u8 *ip)
{
	if (rohc_ip_is_v4(ip))
		return fold8(fold4(fold2(sum, ip), ip + IPV4_FLAGS),
			     ip + IPV4_ADDRS);
	sum = fold2(fold4(sum, ip), ip + IPV6_NEXT);
	sum = fold8(fold8(sum, ip + IPV6_ADDRS), ip + IPV6_ADDRS + 8);
	return fold8(fold8(sum, ip + IPV6_ADDRS + 16), ip + IPV6_ADDRS + 24);
}

static __always_inline u64 fold_ip_dynamic(u64 sum, const u8 *ip)
{
	if (!rohc_ip_is_v4(ip))
		return fold2(sum, ip + IPV6_LENGTH);
	return fold2(fold2(fold2(sum, ip + IPV4_LENGTH), ip + IPV4_ID),
		     ip + IPV4_CHECKSUM);
}

/* Section 5.8.7 */
static u64 fold_ext(u64 sum, const u8 *h, struct v1_ext ext, bool dynamic)
{
	if (ext.type != IPPROTO_GRE)
		return dynamic == (ext.type == IPPROTO_AH) ?
		       fold_pairs(sum, h, ext.len) : sum;

	if (!dynamic)
		sum = fold4(sum, h);
	/* The checksum, or the reserved octets behind it. */
	if (h[0] & GRE_HAS_CHECKSUM)
		sum = fold2(sum, h + GRE_FIXED_LEN + (dynamic ? 0 : 2));
	if (h[0] & (dynamic ? GRE_HAS_SEQ : GRE_HAS_KEY))
		sum = fold4(sum, h + (dynamic ? gre_seq(h) : gre_key(h)));
	return sum;
}

static noinline u64 fold_levels(u64 sum, const u8 *header,
				const struct v1_layout *layout, bool dynamic)
{
	unsigned int level;
	struct v1_ext ext;

	for (level = 0; level < layout->levels; level++) {
		const u8 *ip = header + layout->at[level];

		sum = dynamic ? fold_ip_dynamic(sum, ip) : fold_ip_static(sum, ip);
		v1_for_each_ext(ext, header, layout, level)
			sum = fold_ext(sum, header + ext.at, ext, dynamic);
	}
	return sum;
}

static __always_inline u8 v1_fold_header(const u8 *header, const u8 *same,
					 const struct v1_layout *layout, u8 traits,
					 bool crc7, bool plain)
{
	const u8 *transport = same + layout->transport, *rtp = transport + UDP_LEN;
	bool has_transport = traits & (V1_UDP | V1_ESP);
	u8 init = crc7 ? 0x7f : 0x07, octets[8];
	u64 sum = init;

	sum = plain ? fold_ip_static(sum, same) : fold_levels(sum, same, layout, false);
	/* UDP and ESP are alike: four static octets, and four dynamic ones. */
	if (has_transport)
		sum = fold4(sum, transport);
	if (traits & V1_RTP)
		sum = fold4(fold(sum, rtp[RTP_FLAGS], 1), rtp + RTP_SSRC);
	if (traits & V1_RTP && !plain)
		sum = fold_pairs(sum, rtp + RTP_LEN, rohc_rtp_len(rtp) - RTP_LEN);

	transport = header + layout->transport;
	sum = plain ? fold_ip_dynamic(sum, header) : fold_levels(sum, header, layout, true);
	if (has_transport)
		sum = fold2(fold2(sum, transport + 4), transport + 6);
	if (traits & V1_RTP)
		sum ^= get_unaligned_le64(transport + UDP_LEN) >> 8;

	/* The preset is in the sum already; an octet in front cancels the second. */
	put_unaligned_le64(sum << 8 | init, octets);
	return rohc_header_crc(crc7, octets, sizeof(octets));
}

static noinline u8 v1_crc_nested(const u8 *header, const struct v1_layout *layout,
				 u8 traits, bool crc7)
{
	return v1_fold_header(header, header, layout, traits, crc7, false);
}

/*
 * If the layout is plain, the static octets come from a header that has the @same.
 * That is faster than to read those of @header, if they have just been written.
 */
u8 v1_crc(const u8 *header, const u8 *same, const struct v1_layout *layout,
	  u8 traits, bool crc7)
{
	if (unlikely(!layout->plain))
		return v1_crc_nested(header, layout, traits, crc7);
	return v1_fold_header(header, same, layout, traits, crc7, true);
}
