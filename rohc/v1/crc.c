// SPDX-License-Identifier: GPL-2.0
/*
 * Computes the CRC of a compressed header, which covers the original header's
 * CRC-STATIC octets and then its CRC-DYNAMIC ones (section 5.9.2).
 *
 * Bits that lie 14 apart have the same effect on the CRC-3 and the CRC-7. So instead
 * of copying the fields into that order, we XOR ("fold") them into one word, each at
 * its place modulo 14, and take the CRC of that.
 *
 * The steps are forced inline. For a plain header, the common case, every place is
 * then a constant.
 */
#include "../field/crc.h"
#include "ext.h"

#define FOLD_PERIOD	14

/**
 * struct v1_fold - the fields that have been folded so far
 * @sum: their XOR
 * @place: their length in bits, modulo %FOLD_PERIOD
 */
struct v1_fold {
	u64 sum;
	unsigned int place;
};

/* Appends the @len octets at @p, which are one, two or four. */
static __always_inline void fold(struct v1_fold *f, const u8 *p, unsigned int len)
{
	u64 octets = len == 4 ? get_unaligned_le32(p) : len == 2 ? get_unaligned_le16(p) : *p;

	f->sum ^= octets << f->place;
	f->place = (f->place + 8 * len) % FOLD_PERIOD;
}

static __always_inline void fold8(struct v1_fold *f, const u8 *p)
{
	fold(f, p, 4);
	fold(f, p + 4, 4);
}

static void fold_pairs(struct v1_fold *f, const u8 *p, unsigned int len)
{
	for (; len; len -= 2, p += 2)
		fold(f, p, 2);
}

static __always_inline void fold_ip_static(struct v1_fold *f, const u8 *ip, bool v4)
{
	if (v4) {
		fold(f, ip, 2);
		fold(f, ip + IPV4_FLAGS, 4);
		fold8(f, ip + IPV4_ADDRS);
		return;
	}
	fold(f, ip, 4);
	fold(f, ip + IPV6_NEXT, 2);
	fold8(f, ip + IPV6_ADDRS);
	fold8(f, ip + IPV6_ADDRS + 8);
	fold8(f, ip + IPV6_ADDRS + 16);
	fold8(f, ip + IPV6_ADDRS + 24);
}

static __always_inline void fold_ip_dynamic(struct v1_fold *f, const u8 *ip, bool v4)
{
	if (!v4) {
		fold(f, ip + IPV6_LENGTH, 2);
		return;
	}
	fold(f, ip + IPV4_LENGTH, 2);
	fold(f, ip + IPV4_ID, 2);
	fold(f, ip + IPV4_CHECKSUM, 2);
}

/*
 * Section 5.8.7 says which octets of an extension header are static and which
 * dynamic.
 */
static void fold_ext(struct v1_fold *f, const u8 *h, struct v1_ext ext, bool dynamic)
{
	if (ext.type != IPPROTO_GRE) {
		if (dynamic == (ext.type == IPPROTO_AH))
			fold_pairs(f, h, ext.len);
		return;
	}

	if (!dynamic)
		fold_pairs(f, h, GRE_FIXED_LEN);
	/* GRE's checksum is dynamic, and the reserved octets behind it are static. */
	if (h[0] & GRE_HAS_CHECKSUM)
		fold_pairs(f, h + GRE_FIXED_LEN + (dynamic ? 0 : 2), 2);
	if (h[0] & (dynamic ? GRE_HAS_SEQ : GRE_HAS_KEY))
		fold_pairs(f, h + (dynamic ? gre_seq(h) : gre_key(h)), 4);
}

static void fold_ip_levels(struct v1_fold *f, const u8 *header, const struct v1_layout *layout,
			   bool dynamic)
{
	unsigned int level;
	struct v1_ext ext;

	for (level = 0; level < layout->ip_levels; level++) {
		const u8 *ip = header + layout->at[level];

		if (dynamic)
			fold_ip_dynamic(f, ip, rohc_ip_is_v4(ip));
		else
			fold_ip_static(f, ip, rohc_ip_is_v4(ip));
		v1_for_each_ext(ext, header, layout, level)
			fold_ext(f, header + ext.at, ext, dynamic);
	}
}

/* UDP and ESP both have four static octets, followed by four dynamic ones. */
static __always_inline void fold_transport_static(struct v1_fold *f, const u8 *transport,
						  u8 features)
{
	if (features & (V1_UDP | V1_ESP))
		fold(f, transport, 4);
	if (features & V1_RTP) {
		fold(f, transport + UDP_LEN + RTP_FLAGS, 1);
		fold(f, transport + UDP_LEN + RTP_SSRC, 4);
	}
}

/* Appends the last fields, and returns the sum as rohc_crc_folded() takes it. */
static __always_inline u64 fold_transport_dynamic(struct v1_fold *f, const u8 *transport,
						  u8 features)
{
	u64 sum;

	if (features & (V1_UDP | V1_ESP)) {
		fold(f, transport + 4, 2);
		fold(f, transport + 6, 2);
	}
	if (features & V1_RTP) {
		fold(f, transport + UDP_LEN + RTP_TYPE, 1);
		fold(f, transport + UDP_LEN + RTP_SN, 2);
		fold(f, transport + UDP_LEN + RTP_TS, 4);
	}
	sum = f->sum << (FOLD_PERIOD - f->place);
	return sum >> 56 ^ (sum & GENMASK_ULL(55, 0));
}

static noinline u64 fold_nested(u8 init, const u8 *header, const struct v1_layout *layout,
				u8 features)
{
	const u8 *transport = header + layout->transport, *rtp = transport + UDP_LEN;
	struct v1_fold f = { init };

	fold_ip_levels(&f, header, layout, false);
	fold_transport_static(&f, transport, features);
	if (features & V1_RTP)
		fold_pairs(&f, rtp + RTP_LEN, rohc_rtp_len(rtp) - RTP_LEN);
	fold_ip_levels(&f, header, layout, true);
	return fold_transport_dynamic(&f, transport, features);
}

static __always_inline u64 fold_plain_as(u8 init, const u8 *header, const u8 *same, bool v4,
					 u8 features)
{
	unsigned int transport = v4 ? IPV4_LEN : IPV6_LEN;
	struct v1_fold f = { init };

	fold_ip_static(&f, same, v4);
	fold_transport_static(&f, same + transport, features);
	fold_ip_dynamic(&f, header, v4);
	return fold_transport_dynamic(&f, header + transport, features);
}

static __always_inline u64 fold_plain(u8 init, const u8 *header, const u8 *same, bool v4,
				      u8 features)
{
	if (features & V1_RTP)
		return fold_plain_as(init, header, same, v4, V1_UDP | V1_RTP);
	if (features & (V1_UDP | V1_ESP))
		return fold_plain_as(init, header, same, v4, V1_UDP);
	return fold_plain_as(init, header, same, v4, 0);
}

/*
 * Returns the CRC-3 or CRC-7 of @header. With a plain layout, the static octets
 * are read from @same, which must have the same ones. That is faster than loading
 * octets of @header that have only just been stored.
 */
u8 v1_crc(const u8 *header, const u8 *same, const struct v1_layout *layout,
	  u8 features, bool crc7)
{
	u8 init = crc7 ? ROHC_CRC7_INIT : ROHC_CRC3_INIT;
	u64 folded;

	if (unlikely(!layout->plain))
		folded = fold_nested(init, header, layout, features);
	else if (rohc_ip_is_v4(same))
		folded = fold_plain(init, header, same, true, features);
	else
		folded = fold_plain(init, header, same, false, features);
	return rohc_crc_folded(crc7, folded);
}
