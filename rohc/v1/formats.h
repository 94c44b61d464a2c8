/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The formats of base headers and extensions (sections 5.7.1 to 5.7.5, 5.11.3 and
 * 5.11.4).
 */
#ifndef _ROHC_V1_FORMATS_H
#define _ROHC_V1_FORMATS_H

#include "../core/framework.h"
#include "../field/format.h"
#include "v1.h"

enum v1_field {
	/*
	 * These fields may be split: an extension appends their low bits
	 * (section 4.5.7).
	 */
	F_SN,
	F_TS,
	F_ID,
	F_ID2,		/* This is IP-ID2, of the outer IP header. */
	F_SPLIT,

	F_M = F_SPLIT,
	F_X,
	F_T,
	F_CRC3,
	F_CRC7,
	F_COUNT
};

/* A context has one of the first three types, which decides the formats it may use. */
enum v1_context_type {
	FOR_RTP		= BIT(0),	/* No IP-ID is compressed. */
	FOR_RTP_ID	= BIT(1),
	FOR_OTHERS	= BIT(2),
	FOR_ALL		= FOR_RTP | FOR_RTP_ID | FOR_OTHERS,
};

/*
 * The meanings of +T and -T in extensions 0 to 2 (section 5.7.5). The first two
 * are also the values of the T bit.
 */
enum v1_extension_set {
	EXT_ID_FIRST,
	EXT_TS_FIRST,
	EXT_TS_ONLY,
	EXT_ID_ONLY,
	EXT_SETS
};

/**
 * struct v1_base - the format of a base header
 * @ctx_types: the &enum v1_context_type flags of the contexts that use it
 * @ext_set: the &enum v1_extension_set of an extension behind it
 * @t_mask: the T bit in the second octet, or 0 if it is not there
 * @format: its discriminator and fields
 */
struct v1_base {
	u8 ctx_types;
	u8 ext_set;
	u8 t_mask;
	struct rohc_format format;
};

#define SN(k)	ROHC_BITS(F_SN, k)
#define TS(k)	ROHC_BITS(F_TS, k)
#define ID(k)	ROHC_BITS(F_ID, k)
#define ID2(k)	ROHC_BITS(F_ID2, k)
#define M	ROHC_RAW(F_M, 1)
#define X	ROHC_RAW(F_X, 1)
#define T	ROHC_RAW(F_T, 1)
#define CRC3	ROHC_RAW(F_CRC3, 3)
#define CRC7	ROHC_RAW(F_CRC7, 7)

/*
 * Each table starts with its shortest format, because the compressor takes the
 * first that fits.
 */
static const struct v1_base v1_uo_bases[] __maybe_unused = {
	{ FOR_ALL, 0, 0, { ROHC_KIND_UO_0, 0b0, 1, { SN(4), CRC3 } } },
	{ FOR_RTP_ID, EXT_ID_FIRST, 0,
	  { ROHC_KIND_UO_1_ID, 0b100, 3, { ID(5), X, SN(4), CRC3 } } },
	{ FOR_RTP_ID, 0, 0, { ROHC_KIND_UO_1_TS, 0b101, 3, { TS(5), M, SN(4), CRC3 } } },
	{ FOR_RTP, 0, 0, { ROHC_KIND_UO_1, 0b10, 2, { TS(6), M, SN(4), CRC3 } } },
	{ FOR_OTHERS, 0, 0, { ROHC_KIND_UO_1, 0b10, 2, { ID(6), SN(5), CRC3 } } },
};

static const struct v1_base v1_r_bases[] __maybe_unused = {
	{ FOR_ALL, 0, 0, { ROHC_KIND_R_0, 0b00, 2, { SN(6) } } },
	{ FOR_ALL, 0, 0, { ROHC_KIND_R_0_CRC, 0b01, 2, { SN(7), CRC7 } } },
	{ FOR_RTP_ID, EXT_ID_FIRST, 0x20,
	  { ROHC_KIND_R_1_ID, 0b10, 2, { SN(6), M, X, T, ID(5) } } },
	{ FOR_RTP_ID, EXT_TS_FIRST, 0x20,
	  { ROHC_KIND_R_1_TS, 0b10, 2, { SN(6), M, X, T, TS(5) } } },
	{ FOR_RTP, EXT_TS_ONLY, 0, { ROHC_KIND_R_1, 0b10, 2, { SN(6), M, X, TS(6) } } },
	{ FOR_OTHERS, EXT_ID_ONLY, 0, { ROHC_KIND_R_1, 0b10, 2, { SN(6), X, ID(7) } } },
};

static const struct v1_base v1_uor_bases[] __maybe_unused = {
	{ FOR_OTHERS, EXT_ID_ONLY, 0, { ROHC_KIND_UOR_2, 0b110, 3, { SN(5), X, CRC7 } } },
	{ FOR_RTP_ID, EXT_ID_FIRST, 0x80,
	  { ROHC_KIND_UOR_2_ID, 0b110, 3, { ID(5), T, M, SN(6), X, CRC7 } } },
	{ FOR_RTP_ID, EXT_TS_FIRST, 0x80,
	  { ROHC_KIND_UOR_2_TS, 0b110, 3, { TS(5), T, M, SN(6), X, CRC7 } } },
	{ FOR_RTP, EXT_TS_ONLY, 0,
	  { ROHC_KIND_UOR_2, 0b110, 3, { TS(6), M, SN(6), X, CRC7 } } },
};

/* The formats of extensions 0, 1 and 2. */
static const struct rohc_format v1_extensions[EXT_SETS][3] __maybe_unused = {
	[EXT_ID_FIRST] = {
		{ 0, 0b00, 2, { SN(3), ID(3) } },
		{ 0, 0b01, 2, { SN(3), ID(3), TS(8) } },
		{ 0, 0b10, 2, { SN(3), ID(11), TS(8) } },
	},
	[EXT_TS_FIRST] = {
		{ 0, 0b00, 2, { SN(3), TS(3) } },
		{ 0, 0b01, 2, { SN(3), TS(3), ID(8) } },
		{ 0, 0b10, 2, { SN(3), TS(11), ID(8) } },
	},
	[EXT_TS_ONLY] = {
		{ 0, 0b00, 2, { SN(3), TS(3) } },
		{ 0, 0b01, 2, { SN(3), TS(11) } },
		{ 0, 0b10, 2, { SN(3), TS(19) } },
	},
	[EXT_ID_ONLY] = {
		{ 0, 0b00, 2, { SN(3), ID(3) } },
		{ 0, 0b01, 2, { SN(3), ID(11) } },
		{ 0, 0b10, 2, { SN(3), ID2(11), ID(8) } },
	},
};

#undef SN
#undef TS
#undef ID
#undef ID2
#undef M
#undef X
#undef T
#undef CRC3
#undef CRC7

/*
 * These apply rohc_first_of() to the base headers of a @mode, or to a @set of
 * extensions.
 */
#define v1_first_base(mode, ...)						\
	(((mode) == ROHC_MODE_RELIABLE ? rohc_first_of(v1_r_bases, __VA_ARGS__) :	\
					 rohc_first_of(v1_uo_bases, __VA_ARGS__)) ?:	\
	 rohc_first_of(v1_uor_bases, __VA_ARGS__))
#define v1_first_extension(set, ...)							\
	((set) == EXT_ID_FIRST ? rohc_first_of(v1_extensions[EXT_ID_FIRST], __VA_ARGS__) :	\
	 (set) == EXT_TS_FIRST ? rohc_first_of(v1_extensions[EXT_TS_FIRST], __VA_ARGS__) :	\
	 (set) == EXT_TS_ONLY ? rohc_first_of(v1_extensions[EXT_TS_ONLY], __VA_ARGS__) :	\
	 rohc_first_of(v1_extensions[EXT_ID_ONLY], __VA_ARGS__))

static inline enum v1_context_type v1_context_type(u8 features, const struct v1_control *ctl)
{
	if (!(features & V1_RTP))
		return FOR_OTHERS;
	return ctl->id_flags[0] & ctl->id_flags[1] & V1_RND ? FOR_RTP : FOR_RTP_ID;
}

/* The first octet of extension 3 (sections 5.7.5 and 5.11.4). */
#define EXT3_TYPE	0xc0
#define EXT3_S		0x20
#define EXT3_R_TS	0x10	/* with RTP */
#define EXT3_TSC	0x08	/* with RTP */
#define EXT3_MODE	0x18	/* without RTP */
#define EXT3_I		0x04
#define EXT3_IP		0x02
#define EXT3_RTP	0x01	/* with RTP */
#define EXT3_IP2	0x01	/* without RTP */

/* The inner and outer IP header flags of extension 3. */
#define IP_FLAG_TOS	0x80
#define IP_FLAG_TTL	0x40
#define IP_FLAG_DF	0x20
#define IP_FLAG_PR	0x10
#define IP_FLAG_IPX	0x08
#define IP_FLAG_NBO	0x04
#define IP_FLAG_RND	0x02
#define IP_FLAG_IP2	0x01	/* in the inner flags, with RTP */
#define IP_FLAG_I2	0x01	/* in the outer flags */

/* The RTP header flags of extension 3. */
#define RTP_FLAG_MODE	0xc0
#define RTP_FLAG_PT	0x20
#define RTP_FLAG_M	0x10
#define RTP_FLAG_X	0x08
#define RTP_FLAG_CSRC	0x04
#define RTP_FLAG_TSS	0x02
#define RTP_FLAG_TIS	0x01
#define RTP_PT_PAD	0x80	/* R-P, in the octet of the payload type */

/* The flags of extension 3's IP extension headers field (section 5.8.5.1). */
#define IPX_LIST	0x80
#define IPX_AH_SEQ	0x40
#define IPX_ESP_SEQ	0x20
#define IPX_GRE_SEQ	0x10

#endif /* _ROHC_V1_FORMATS_H */
