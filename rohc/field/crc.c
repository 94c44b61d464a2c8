// SPDX-License-Identifier: GPL-2.0
/*
 * Computes the 3-, 7- and 8-bit header CRCs (RFC 5795, section 5.3.1).
 *
 * The 3-bit polynomial divides x^7 + 1, and the 7-bit one divides x^14 + 1.
 * Bits that lie 14 apart therefore have the same effect on both CRCs, and a
 * header can be folded by XOR, seven octets at a time, into 14 bits with the
 * same CRC.
 *
 * The 8-bit polynomial divides x^64 + x^16 + x^8 + 1, its own eighth power. An
 * octet can therefore be moved onto the sixth, seventh and eighth after it, and a
 * header is folded in that way, eight octets at a time.
 */
#include "crc.h"

/* The polynomials are reflected, because each octet is taken low bit first. */
#define POLY3	0x06
#define POLY7	0x79
#define POLY8	0xe0

#define STEP(crc, poly)	((crc) >> 1 ^ ((crc) & 1 ? (poly) : 0))

/*
 * A CRC is linear, so the compiler can build the tables. name##n is the entry
 * for an input with only bit n set, and every other entry is an XOR of those.
 */
#define BASIS(name, top, poly)						\
	name##7 = (top), name##6 = STEP(name##7, poly),			\
	name##5 = STEP(name##6, poly), name##4 = STEP(name##5, poly),	\
	name##3 = STEP(name##4, poly), name##2 = STEP(name##3, poly),	\
	name##1 = STEP(name##2, poly), name##0 = STEP(name##1, poly)

enum {
	/* These tables take seven bits at a time, so bit 7 only starts the series. */
	BASIS(CRC3_, 1, POLY3),
	BASIS(CRC7_, 1, POLY7),
	/* These are for an octet that none, one, two or three more octets follow. */
	BASIS(CRC8A_, POLY8, POLY8),
	BASIS(CRC8B_, STEP(CRC8A_0, POLY8), POLY8),
	BASIS(CRC8C_, STEP(CRC8B_0, POLY8), POLY8),
	BASIS(CRC8D_, STEP(CRC8C_0, POLY8), POLY8),
};

#define SUMS2(b, x)	(x), (x) ^ b##0
#define SUMS4(b, x)	SUMS2(b, x), SUMS2(b, (x) ^ b##1)
#define SUMS8(b, x)	SUMS4(b, x), SUMS4(b, (x) ^ b##2)
#define SUMS16(b, x)	SUMS8(b, x), SUMS8(b, (x) ^ b##3)
#define SUMS32(b, x)	SUMS16(b, x), SUMS16(b, (x) ^ b##4)
#define SUMS64(b, x)	SUMS32(b, x), SUMS32(b, (x) ^ b##5)
#define SUMS128(b, x)	SUMS64(b, x), SUMS64(b, (x) ^ b##6)
#define SUMS256(b)	SUMS128(b, 0), SUMS128(b, b##7)

static const u8 crc3_table[128] = { SUMS128(CRC3_, 0) };
static const u8 crc7_table[128] = { SUMS128(CRC7_, 0) };
static const u8 crc8_table[4][256] = {
	{ SUMS256(CRC8A_) }, { SUMS256(CRC8B_) },
	{ SUMS256(CRC8C_) }, { SUMS256(CRC8D_) },
};

/*
 * Folds @len octets, at least one, and the CRC's initial value into seven. It
 * works from the end, because leading zeros do not change the result.
 */
static __always_inline u64 fold56(const u8 *data, size_t len, u8 init)
{
	u64 first = 0, sum = 0;
	unsigned int i;

	if (likely(len >= 8))
		first = get_unaligned_le64(data);
	else
		for (i = 0; i < len; i++)
			first |= (u64)data[i] << 8 * i;

	for (; len >= 15; len -= 14)
		sum ^= get_unaligned_le64(data + len - 8) ^ get_unaligned_le64(data + len - 15);
	if (len >= 8) {
		sum ^= get_unaligned_le64(data + len - 8);
		len -= 7;
	}
	sum ^= (first ^ init) << 8 * (8 - len);

	return sum >> 8;
}

/* Returns the CRC-3 or CRC-7 of seven octets, into which its initial value is folded. */
static __always_inline u8 crc_of_folded(bool crc7, u64 folded)
{
	u32 bits = folded ^ folded >> 28;

	bits ^= bits >> 14;
	if (crc7)
		return crc7_table[crc7_table[bits & 0x7f] ^ (bits >> 7 & 0x7f)];
	return crc3_table[(bits ^ bits >> 7) & 0x7f];
}

u8 rohc_crc_folded(bool crc7, u64 folded)
{
	return crc_of_folded(crc7, folded);
}

u8 rohc_crc3(const u8 *data, unsigned int len)
{
	return crc_of_folded(false, fold56(data, len, ROHC_CRC3_INIT));
}

u8 rohc_crc7(const u8 *data, unsigned int len)
{
	return crc_of_folded(true, fold56(data, len, ROHC_CRC7_INIT));
}

static inline u8 crc8_word(u8 crc, u32 word)
{
	return crc8_table[0][word >> 24] ^ crc8_table[1][(u8)(word >> 16)] ^
	       crc8_table[2][(u8)(word >> 8)] ^ crc8_table[3][(u8)word ^ crc];
}

/*
 * Returns the CRC-8 of @len octets, after an XOR of @change onto the first eight. That is
 * how the initial value comes in. Leading zeros, which do not change the result, make the
 * length a multiple of eight.
 */
static u8 crc8_changed(u64 change, const u8 *data, unsigned int len)
{
	unsigned int zeros = -len % 8;
	const u8 *end = data + len;
	u64 sum;

	if (len < 8) {
		while (data < end)
			change = change >> 8 ^ crc8_table[0][(u8)change ^ *data++];
		return change;
	}

	sum = (get_unaligned_le64(data) ^ change) << 8 * zeros;
	change = change >> 8 >> 8 * (7 - zeros);
	for (data += 8 - zeros; data < end; data += 8, change = 0) {
		sum ^= sum << 48 ^ sum << 56;
		sum ^= sum >> 8 ^ sum >> 16 ^ get_unaligned_le64(data) ^ change;
	}
	return crc8_word(crc8_word(0, sum), sum >> 32);
}

u8 rohc_crc8(u8 crc, const u8 *data, unsigned int len)
{
	return crc8_changed(crc, data, len);
}

/* Computes the CRC-8 of a header whose own CRC, at @field, counts as zero. */
u8 rohc_crc8_around(const u8 *start, const u8 *field, const u8 *end)
{
	u8 crc = ROHC_CRC8_INIT;

	while (unlikely(field - start >= 8))
		crc = crc8_table[0][*start++ ^ crc];
	return crc8_changed(crc ^ (u64)*field << 8 * (field - start), start, end - start);
}
