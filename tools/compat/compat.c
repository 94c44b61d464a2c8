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

#define CRC_BIT(crc, poly)	((crc) >> 1 ^ ((crc) & 1 ? (poly) : 0))
#define CRC_NIBBLE(n, poly)	CRC_BIT(CRC_BIT(CRC_BIT(CRC_BIT(n##U, poly), poly), poly), poly)
#define CRC_NIBBLES(poly) {									\
	CRC_NIBBLE(0, poly), CRC_NIBBLE(1, poly), CRC_NIBBLE(2, poly), CRC_NIBBLE(3, poly),	\
	CRC_NIBBLE(4, poly), CRC_NIBBLE(5, poly), CRC_NIBBLE(6, poly), CRC_NIBBLE(7, poly),	\
	CRC_NIBBLE(8, poly), CRC_NIBBLE(9, poly), CRC_NIBBLE(10, poly), CRC_NIBBLE(11, poly),	\
	CRC_NIBBLE(12, poly), CRC_NIBBLE(13, poly), CRC_NIBBLE(14, poly), CRC_NIBBLE(15, poly),	\
}

static u32 crc_reflected(u32 crc, const u8 *data, size_t len, const u32 *table)
{
	while (len--) {
		crc ^= *data++;
		crc = crc >> 4 ^ table[crc & 0xf];
		crc = crc >> 4 ^ table[crc & 0xf];
	}
	return crc;
}

u16 crc_ccitt(u16 crc, const u8 *data, size_t len)
{
	static const u32 table[] = CRC_NIBBLES(0x8408);

	return crc_reflected(crc, data, len, table);
}

u32 crc32_le(u32 crc, const u8 *data, size_t len)
{
	static const u32 table[] = CRC_NIBBLES(0xedb88320);

	return crc_reflected(crc, data, len, table);
}

static inline u64 load64(const u8 *p)
{
	return htole64(get_unaligned_le64(p));
}

/* Adds with an end-around carry. */
static inline u64 add_word(u64 sum, const u8 *p)
{
	u64 word = load64(p);

	sum += word;
	return sum + (sum < word);
}

/* By words and in two chains, to be about as fast as the kernel's assembly. */
__wsum csum_partial(const void *data, int len, __wsum start)
{
	u64 sum = start, other = 0;
	const u8 *p = data;

	for (; len >= 32; len -= 32, p += 32) {
		sum = add_word(add_word(sum, p), p + 16);
		other = add_word(add_word(other, p + 8), p + 24);
	}
	for (; len >= 8; len -= 8, p += 8)
		sum = add_word(sum, p);

	sum = (sum >> 32) + (u32)sum + (other >> 32) + (u32)other;
	for (; len >= 2; len -= 2, p += 2)
		sum += htole16(get_unaligned_le16(p));
	if (len)
		sum += htole16(*p);
	sum = (sum >> 32) + (u32)sum;
	return sum + (sum >> 32);
}
