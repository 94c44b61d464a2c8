// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a script past the CRCs, which anyone can compute but a fuzzer cannot.
 * The linker's --wrap puts these between the codecs and the real functions.
 */
#include <linux/ppp_defs.h>

#include "../../../rohc/chain/chain.h"
#include "../../../rohc/field/crc.h"
#include "script.h"

u8 rigged;
bool in_packet_path;

#define REAL(name, ...)	({ extern typeof(name) __real_##name; __real_##name(__VA_ARGS__); })

u8 __wrap_rohc_crc3(const u8 *data, unsigned int len)
{
	return rigged & RIG_HEADER_CRC ? 0 : REAL(rohc_crc3, data, len);
}

u8 __wrap_rohc_crc7(const u8 *data, unsigned int len)
{
	return rigged & RIG_HEADER_CRC ? 0 : REAL(rohc_crc7, data, len);
}

u8 __wrap_rohc_crc_folded(bool crc7, u64 folded)
{
	return rigged & RIG_HEADER_CRC ? 0 : REAL(rohc_crc_folded, crc7, folded);
}

u8 __wrap_rohc_crc8(u8 crc, const u8 *data, unsigned int len)
{
	return rigged & RIG_FRAME_CRC ? 0 : REAL(rohc_crc8, crc, data, len);
}

u8 __wrap_rohc_crc8_around(const u8 *start, const u8 *field, const u8 *end)
{
	return rigged & RIG_FRAME_CRC ? *field : REAL(rohc_crc8_around, start, field, end);
}

u32 __wrap_crc32_le(u32 crc, const u8 *data, size_t len)
{
	return rigged & RIG_FRAME_CRC ? ~0U : REAL(crc32_le, crc, data, len);
}

u16 __wrap_crc_ccitt(u16 crc, const u8 *data, size_t len)
{
	return rigged & RIG_FRAME_CRC ? PPP_GOODFCS : REAL(crc_ccitt, crc, data, len);
}

bool __wrap_rohc_checksum_ok(const struct rohc_chain *chain, const u8 *header,
			     unsigned int header_len, const u8 *payload, unsigned int len)
{
	return rigged & RIG_CHECKSUM ||
	       REAL(rohc_checksum_ok, chain, header, header_len, payload, len);
}

void *__wrap_malloc(size_t size)
{
	return rigged & RIG_MEMORY && in_packet_path ? NULL : REAL(malloc, size);
}

void *__wrap_calloc(size_t n, size_t size)
{
	return rigged & RIG_MEMORY && in_packet_path ? NULL : REAL(calloc, n, size);
}
