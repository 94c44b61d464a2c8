// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a script past the CRCs, which anyone can compute but a fuzzer cannot.
 * The linker's --wrap puts these between the codecs and the real functions.
 */
#include <linux/ppp_defs.h>

#include "../../../rohc/chain.h"
#include "script.h"

u8 rigged;
bool in_packet_path;

#define RIG(when, result, type, name, parameters, ...)		\
__typeof__(type) __wrap_##name parameters			\
{								\
	extern type __real_##name parameters;			\
								\
	return (when) ? (result) : __real_##name(__VA_ARGS__);	\
}

RIG(rigged & RIG_HEADER_CRC, 0, u8, rohc_crc3, (const u8 *p, unsigned int n), p, n)
RIG(rigged & RIG_HEADER_CRC, 0, u8, rohc_crc7, (const u8 *p, unsigned int n), p, n)
RIG(rigged & RIG_FRAME_CRC, 0, u8, rohc_crc8, (u8 crc, const u8 *p, unsigned int n), crc, p, n)
RIG(rigged & RIG_FRAME_CRC, *field, u8, rohc_crc8_around,
	(const u8 *start, const u8 *field, const u8 *end), start, field, end)
RIG(rigged & RIG_FRAME_CRC, ~0U, u32, crc32_le, (u32 crc, const u8 *p, size_t n), crc, p, n)
RIG(rigged & RIG_FRAME_CRC, PPP_GOODFCS, u16, crc_ccitt,
	(u16 crc, const u8 *p, size_t n), crc, p, n)
RIG(rigged & RIG_CHECKSUM, true, bool, rohc_checksum_ok,
	(const struct rohc_chain *chain, const u8 *h, unsigned int h_len, const u8 *p,
	 unsigned int n), chain, h, h_len, p, n)
RIG(rigged & RIG_MEMORY && in_packet_path, NULL, void *, malloc, (size_t size), size)
RIG(rigged & RIG_MEMORY && in_packet_path, NULL, void *, calloc, (size_t n, size_t size), n, size)
