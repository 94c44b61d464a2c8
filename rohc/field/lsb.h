/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The encoding lsb(k, p) of RFC 4997, section 4.11.5. The k low bits identify
 * one value in the interpretation interval, from ref - p to ref - p + 2^k - 1.
 */
#ifndef _ROHC_LSB_H
#define _ROHC_LSB_H

#include <hc/base.h>

/**
 * struct rohc_span - how far a value lies above the references in the window
 * @lo: the least of the differences between the value and a reference
 * @hi: the greatest of them
 */
struct rohc_span {
	s32 lo;
	s32 hi;
};

#define ROHC_SPAN_EMPTY	((struct rohc_span){ S32_MAX, S32_MIN })
#define ROHC_SPAN_ANY	((struct rohc_span){ S32_MIN, S32_MAX })

static inline void rohc_span_add(struct rohc_span *span, s32 distance)
{
	span->lo = min(span->lo, distance);
	span->hi = max(span->hi, distance);
}

/* Tells whether the value differs from some reference. */
static inline bool rohc_span_changed(struct rohc_span span)
{
	return span.lo | span.hi;
}

/* Returns the @k low bits of @value, for @k from 1 to 32. */
static inline u32 rohc_low_bits(u32 value, unsigned int k)
{
	return value & (U32_MAX >> (32 - k));
}

/* Tells whether lsb(k, p) decodes against every reference, for @k from 1 to 31. */
static inline bool rohc_lsb_fits(struct rohc_span span, unsigned int k,
				 s32 p)
{
	return span.lo >= -p && span.hi <= (s64)rohc_low_bits(U32_MAX, k) - p;
}

/*
 * Decodes lsb(k, p). If the field has under 32 bits, the caller truncates the
 * result.
 */
static inline u32 rohc_lsb_decode(u32 ref, u32 bits, unsigned int k,
				  s32 p)
{
	u32 lowest = ref - p;

	return lowest + rohc_low_bits(bits - lowest, k);
}

/* Returns the number closest to @near whose low 16 bits are @msn. */
static inline u32 rohc_msn_near(u32 near, u16 msn)
{
	return near + (s16)(msn - near);
}

/* Returns the @i-th of 0, -1, 1, -2, 2 and so on: the order in which to try wraps. */
static inline int rohc_around(int i)
{
	return i % 2 ? -(i + 1) / 2 : i / 2;
}

#endif /* _ROHC_LSB_H */
