/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's names that the codecs use, for building them in user space. */
#ifndef _COMPAT_H
#define _COMPAT_H

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <linux/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX		UINT8_MAX
#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define S16_MAX		INT16_MAX
#define S32_MAX		INT32_MAX
#define S32_MIN		INT32_MIN
#define USEC_PER_MSEC	1000L
#define USEC_PER_SEC	1000000L

#define __force
#define __aligned(n)	__attribute__((__aligned__(n)))
#define __maybe_unused	__attribute__((__unused__))
#define __printf(f, a)	__attribute__((__format__(printf, f, a)))
#define noinline	__attribute__((__noinline__))
#define fallthrough	__attribute__((__fallthrough__))
#define likely(x)	__builtin_expect(!!(x), 1)
#define unlikely(x)	__builtin_expect(!!(x), 0)

#undef static_assert
#define static_assert(x, ...)	_Static_assert(x, #x)
#define BUILD_BUG_ON(x)		static_assert(!(x))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define container_of(p, type, member) \
	((type *)((char *)(p) - offsetof(type, member)))
#define struct_size(p, member, n) (sizeof(*(p)) + (n) * sizeof((p)->member[0]))

#define min(a, b) ({ typeof((a) + 0) a_ = (a), b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b) ({ typeof((a) + 0) c_ = (a), d_ = (b); c_ > d_ ? c_ : d_; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(x, lo, hi)	min(max(x, lo), hi)
#define swap(a, b) \
	do { typeof(a) t_ = (a); (a) = (b); (b) = t_; } while (0)
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define ALIGN(x, a)		(((x) + (a) - 1) & ~((typeof(x))(a) - 1))

#define BITS_PER_LONG		(__SIZEOF_LONG__ * 8)
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define GENMASK(h, l)		((~0UL >> (BITS_PER_LONG - 1 - (h))) & (~0UL << (l)))
#define GENMASK_ULL(h, l)	((~0ULL >> (63 - (h))) & (~0ULL << (l)))
#define FIELD_GET(mask, reg)	(((reg) & (mask)) >> __builtin_ctzll(mask))
#define FIELD_PREP(mask, val) \
	(((typeof(mask))(val) << __builtin_ctzll(mask)) & (mask))
#define hweight8(x)		__builtin_popcount((u8)(x))
#define hweight16(x)		__builtin_popcount((u16)(x))
#define hweight32(x)		__builtin_popcount(x)
#define __ffs(x)		__builtin_ctzl(x)
#define swab16(x)		__builtin_bswap16(x)
#define swab32(x)		__builtin_bswap32(x)
#define cpu_to_be16(x)		htobe16(x)
#define cpu_to_be32(x)		htobe32(x)
#define be16_to_cpu(x)		be16toh(x)
#define be32_to_cpu(x)		be32toh(x)

static inline int fls(u32 x)
{
	return x ? 32 - __builtin_clz(x) : 0;
}

static inline unsigned long roundup_pow_of_two(u32 x)
{
	return BIT(fls(x - 1));
}

static inline unsigned long gcd(unsigned long a, unsigned long b)
{
	return b ? gcd(b, a % b) : a;
}

static inline s32 sign_extend32(u32 value, int sign_bit)
{
	return (s32)(value << (31 - sign_bit)) >> (31 - sign_bit);
}

#define DEFINE_UNALIGNED(order, bits)					\
static inline u##bits get_unaligned_##order##bits(const void *p)	\
{									\
	u##bits value;							\
									\
	memcpy(&value, p, sizeof(value));				\
	return order##bits##toh(value);					\
}									\
static inline void put_unaligned_##order##bits(u##bits value, void *p)	\
{									\
	value = hto##order##bits(value);				\
	memcpy(p, &value, sizeof(value));				\
}

DEFINE_UNALIGNED(be, 16)
DEFINE_UNALIGNED(be, 32)
DEFINE_UNALIGNED(be, 64)
DEFINE_UNALIGNED(le, 16)
DEFINE_UNALIGNED(le, 32)
DEFINE_UNALIGNED(le, 64)

static inline u32 get_unaligned_be24(const void *p)
{
	return get_unaligned_be16(p) << 8 | ((const u8 *)p)[2];
}

static inline void put_unaligned_be24(u32 value, void *p)
{
	put_unaligned_be16(value >> 8, p);
	((u8 *)p)[2] = value;
}

typedef int gfp_t;

#define GFP_KERNEL	0
#define GFP_ATOMIC	0
#define __GFP_NOWARN	0
#define kmalloc(size, gfp)	malloc(size)
#define kzalloc(size, gfp)	calloc(1, size)
#define kvmalloc(size, gfp)	malloc(size)
#define kvzalloc(size, gfp)	calloc(1, size)
#define kcalloc(n, size, gfp)	calloc(n, size)
#define kvcalloc(n, size, gfp)	calloc(n, size)
#define kfree(p)		free(p)
#define kvfree(p)		free(p)

typedef struct {
	u64 key[2];
} hsiphash_key_t;

u32 hsiphash(const void *data, size_t len, const hsiphash_key_t *key);
u16 crc_ccitt(u16 crc, const u8 *data, size_t len);
u32 crc32_le(u32 crc, const u8 *data, size_t len);
__wsum csum_partial(const void *data, int len, __wsum sum);

static inline __sum16 csum_fold(__wsum sum)
{
	sum = (sum >> 16) + (sum & 0xffff);
	return ~(sum + (sum >> 16));
}

#include "list.h"

#endif /* _COMPAT_H */
