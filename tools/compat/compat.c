// SPDX-License-Identifier: GPL-2.0
/* The hash and the checksums that the kernel would provide. */
#include "compat.h"

static inline u64 rotate(u64 x, int by)
{
	return x << by | x >> (64 - by);
}

static inline void sip_half_round(u64 *a, u64 *b, u64 *c, u64 *d, int s, int t)
{
	*a += *b;
	*c += *d;
	*b = rotate(*b, s) ^ *a;
	*d = rotate(*d, t) ^ *c;
	*a = rotate(*a, 32);
}

static inline void sip_round(u64 *v, u64 word)
{
	v[3] ^= word;
	sip_half_round(&v[0], &v[1], &v[2], &v[3], 13, 16);
	sip_half_round(&v[2], &v[1], &v[0], &v[3], 17, 21);
	v[0] ^= word;
}

/* SipHash-1-3, as on a 64-bit kernel, so that benchmarks pay the same. */
u32 hsiphash(const void *data, size_t len, const hsiphash_key_t *key)
{
	static const char seed[] = "somepseudorandomlygeneratedbytes";
	u64 v[4] = {
		key->key[0] ^ get_unaligned_be64(seed),
		key->key[1] ^ get_unaligned_be64(seed + 8),
		key->key[0] ^ get_unaligned_be64(seed + 16),
		key->key[1] ^ get_unaligned_be64(seed + 24),
	};
	u64 last = (u64)len << 56;
	const u8 *p = data;

	for (; len >= 8; len -= 8, p += 8)
		sip_round(v, get_unaligned_le64(p));
	while (len--)
		last |= (u64)p[len] << 8 * len;
	sip_round(v, last);
	v[2] ^= 0xff;
	sip_round(v, 0);
	sip_round(v, 0);
	sip_round(v, 0);
	return v[0] ^ v[1] ^ v[2] ^ v[3];
}

static u32 crc_reflected(u32 crc, const u8 *data, size_t len, u32 polynomial)
{
	while (len--) {
		crc ^= *data++;
		for (int i = 0; i < 8; i++)
			crc = crc >> 1 ^ (polynomial & -(crc & 1));
	}
	return crc;
}

u16 crc_ccitt(u16 crc, const u8 *data, size_t len)
{
	return crc_reflected(crc, data, len, 0x8408);
}

u32 crc32_le(u32 crc, const u8 *data, size_t len)
{
	return crc_reflected(crc, data, len, 0xedb88320);
}

static inline u64 add_around(u64 sum, u64 word)
{
	sum += word;
	return sum + (sum < word);
}

static inline u64 load64(const u8 *p)
{
	return htole64(get_unaligned_le64(p));
}

/* By words and in two chains, to be about as fast as the kernel's assembly. */
__wsum csum_partial(const void *data, int len, __wsum sum)
{
	u64 even = sum, odd = 0;
	const u8 *p = data;

	for (; len >= 32; len -= 32, p += 32) {
		even = add_around(add_around(even, load64(p)), load64(p + 8));
		odd = add_around(add_around(odd, load64(p + 16)), load64(p + 24));
	}
	for (; len >= 8; len -= 8, p += 8)
		even = add_around(even, load64(p));
	odd = add_around(odd, even);

	even = (odd >> 32) + (u32)odd;
	for (; len >= 2; len -= 2, p += 2)
		even += htole16(get_unaligned_le16(p));
	if (len)
		even += htole16(*p);
	even = (even >> 32) + (u32)even;
	return even + (even >> 32);
}
