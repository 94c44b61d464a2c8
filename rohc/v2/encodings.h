/* SPDX-License-Identifier: GPL-2.0 */
/* Implements the LSB intervals and the self-describing lengths of RFC 5225. */
#ifndef _ROHC_V2_ENCODINGS_H
#define _ROHC_V2_ENCODINGS_H

#include <hc/bytes.h>
#include <uapi/linux/rohc.h>

#include "../field/lsb.h"

#define V2_FEWEST_BITS	4
#define V2_MOST_BITS	28
#define V2_ALL_BITS	32

/*
 * Every interpretation interval equals that of msn_lsb for some reorder ratio.
 * The IP-ID offset and the timestamp have a quarter of theirs behind the
 * reference, and a timer-based timestamp has half.
 */
#define V2_QUARTER	ROHC_REORDER_QUARTER

/* With %ROHC_DEPART_V2_IP_ID, the 8 bits of IP-ID offset in co_common have this p. */
#define V2_DEPARTING_IP_ID_P	3

static inline u8 v2_ts_ratio(u32 time_stride)
{
	return time_stride ? ROHC_REORDER_HALF : V2_QUARTER;
}

/**
 * struct v2_bits - the least significant bits of a field, as received
 * @value: the bits
 * @k: how many there are: 0 if the field was not sent, %V2_ALL_BITS if all of
 *	it was
 */
struct v2_bits {
	u32 value;
	u8 k;
};

/* Returns the offset p of lsb(k, p) for a reorder ratio. */
static inline s32 v2_p(unsigned int k, u8 ratio)
{
	return ratio ? (ratio << (k - 2)) - 1 : 1;
}

/* Returns the fewest bits that cover @span, or %V2_ALL_BITS. */
static inline unsigned int v2_bits_for(struct rohc_span span, u8 ratio)
{
	unsigned int k;

	if (likely(rohc_lsb_fits(span, V2_FEWEST_BITS, v2_p(V2_FEWEST_BITS, ratio))))
		return V2_FEWEST_BITS;
	for (k = V2_FEWEST_BITS + 1; k <= V2_MOST_BITS; k++)
		if (rohc_lsb_fits(span, k, v2_p(k, ratio)))
			return k;
	return V2_ALL_BITS;
}

static inline u32 v2_bits_decode(struct v2_bits bits, u32 ref, u8 ratio)
{
	if (unlikely(bits.k == V2_ALL_BITS))
		return bits.value;
	return rohc_lsb_decode(ref, bits.value, bits.k, v2_p(bits.k, ratio));
}

#define V2_SDVL_ESCAPE	0xff

/* Returns how many octets it takes to send @k bits of a field of @width bits. */
static inline unsigned int v2_sdvl_len(unsigned int k, unsigned int width)
{
	return min(DIV_ROUND_UP(k, 7), 1 + width / 8);
}

static inline void v2_sdvl_put(struct hc_writer *w, u32 value, unsigned int k,
			       unsigned int width)
{
	unsigned int len = v2_sdvl_len(k, width);

	if (len > width / 8) {
		hc_put8(w, V2_SDVL_ESCAPE);
		len--;
	} else {
		value = (BIT(len) - 2) << 7 * len | rohc_low_bits(value, 7 * len);
	}
	while (len--)
		hc_put8(w, value >> 8 * len);
}

static inline void v2_sdvl_put_value(struct hc_writer *w, u32 value)
{
	v2_sdvl_put(w, value, fls(value | 1), 32);
}

/* Reads a self-describing value. If it covers all @width bits, k is %V2_ALL_BITS. */
static inline struct v2_bits v2_sdvl_get(struct hc_reader *r, unsigned int width)
{
	u32 value = hc_get8(r);
	unsigned int len = 9 - fls(value ^ 0xff), k = 7 * len;

	if (value == V2_SDVL_ESCAPE) {
		len = 1 + width / 8;
		k = width;
	} else if (k > V2_MOST_BITS) {
		hc_reject(r);
		return (struct v2_bits){ 0, V2_ALL_BITS };
	}
	while (--len)
		value = value << 8 | hc_get8(r);
	return (struct v2_bits){ rohc_low_bits(value, k), k < width ? k : V2_ALL_BITS };
}

#endif /* _ROHC_V2_ENCODINGS_H */
