/* SPDX-License-Identifier: GPL-2.0 */
/* The header CRCs of RFC 5795, section 5.3.1. */
#ifndef _ROHC_CRC_H
#define _ROHC_CRC_H

#include <hc/base.h>

#define ROHC_CRC3_INIT	0x07
#define ROHC_CRC7_INIT	0x7f
#define ROHC_CRC8_INIT	0xff

u8 rohc_crc3(const u8 *data, unsigned int len);
u8 rohc_crc7(const u8 *data, unsigned int len);
u8 rohc_crc_folded(bool crc7, u64 folded);
u8 rohc_crc8(u8 crc, const u8 *data, unsigned int len);
u8 rohc_crc8_around(const u8 *start, const u8 *field, const u8 *end);

static inline u8 rohc_header_crc(bool crc7, const u8 *data, unsigned int len)
{
	return crc7 ? rohc_crc7(data, len) : rohc_crc3(data, len);
}

#endif /* _ROHC_CRC_H */
