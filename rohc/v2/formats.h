/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Describes the base headers and flag octets of RFC 5225, section 6.8.2.4, as
 * tables.
 */
#ifndef _ROHC_V2_FORMATS_H
#define _ROHC_V2_FORMATS_H

#include "../core/framework.h"
#include "../field/format.h"

enum v2_field {
	/* These fields are LSB-encoded, so the compressor keeps a span for each. */
	F_MSN,
	F_IP_ID,	/* ip_id_offset */
	F_TS,		/* ts_scaled */
	F_SPANS,

	F_MARKER = F_SPANS,
	F_CRC3,
	F_CRC7,
	F_SHORT_COUNT,

	/* Only co_common, co_repair and the dynamic chain have these fields. */
	F_CONTROL_CRC = F_SHORT_COUNT,
	F_FLAGS1_IND,
	F_FLAGS2_IND,
	F_TSC_IND,
	F_TSS_IND,
	F_TIS_IND,
	F_IP_ID_IND,
	F_OUTER_IND,
	F_TTL_IND,
	F_TOS_IND,
	F_LIST_IND,
	F_PT_IND,
	F_DF,
	F_BEHAVIOR,
	F_REORDER,
	F_COVERAGE,
	F_PAD,
	F_EXTENSION,
	F_RESERVED,
	F_RESERVED2,
	F_COUNT
};

/* The interpretation intervals depend on control fields, so encodings.h has them. */
#define MSN(k)		ROHC_BITS(F_MSN, k)
#define IP_ID(k)	ROHC_BITS(F_IP_ID, k)
#define TS(k)		ROHC_BITS(F_TS, k)
#define FLAG(id)	ROHC_RAW(id, 1)
#define RESERVED(k)	ROHC_RAW(F_RESERVED, k)
#define MARKER		FLAG(F_MARKER)
#define CRC3		ROHC_RAW(F_CRC3, 3)
#define CRC7		ROHC_RAW(F_CRC7, 7)
#define CONTROL_CRC	ROHC_RAW(F_CONTROL_CRC, 3)
#define BEHAVIOR	ROHC_RAW(F_BEHAVIOR, 2)
#define REORDER		ROHC_RAW(F_REORDER, 2)
#define COVERAGE	ROHC_RAW(F_COVERAGE, 2)

#define V2_COMMON_MSN_BITS	8
#define V2_COMMON_IP_ID_BITS	8

/* Each set is sorted by length, since the compressor takes the first that fits. */
static const struct rohc_format v2_seq_formats[] __maybe_unused = {
	{ ROHC_KIND_PT_0_CRC3, 0b0, 1, { MSN(4), CRC3 } },
	{ ROHC_KIND_PT_0_CRC7, 0b100, 3, { MSN(6), CRC7 } },
	{ ROHC_KIND_PT_1_SEQ_ID, 0b101, 3, { CRC3, MSN(6), IP_ID(4) } },
	{ ROHC_KIND_PT_2_SEQ_ID, 0b110, 3, { IP_ID(6), CRC7, MSN(8) } },
};

static const struct rohc_format v2_rnd_formats[] __maybe_unused = {
	{ ROHC_KIND_PT_0_CRC3, 0b0, 1, { MSN(4), CRC3 } },
	{ ROHC_KIND_PT_0_CRC7, 0b100, 3, { MSN(6), CRC7 } },
};

static const struct rohc_format v2_rtp_seq_formats[] __maybe_unused = {
	{ ROHC_KIND_PT_0_CRC3, 0b0, 1, { MSN(4), CRC3 } },
	{ ROHC_KIND_PT_0_CRC7, 0b1000, 4, { MSN(5), CRC7 } },
	{ ROHC_KIND_PT_1_SEQ_ID, 0b1001, 4, { IP_ID(4), MSN(5), CRC3 } },
	{ ROHC_KIND_PT_1_SEQ_TS, 0b101, 3, { MARKER, MSN(4), TS(5), CRC3 } },
	{ ROHC_KIND_PT_2_SEQ_ID, 0b11000, 5, { MSN(7), IP_ID(5), CRC7 } },
	{ ROHC_KIND_PT_2_SEQ_TS, 0b1101, 4, { MSN(7), TS(5), MARKER, CRC7 } },
	{ ROHC_KIND_PT_2_SEQ_BOTH, 0b11001, 5, {
		MSN(7), IP_ID(5), CRC7, TS(7), MARKER } },
};

static const struct rohc_format v2_rtp_rnd_formats[] __maybe_unused = {
	{ ROHC_KIND_PT_0_CRC3, 0b0, 1, { MSN(4), CRC3 } },
	{ ROHC_KIND_PT_0_CRC7, 0b1000, 4, { MSN(5), CRC7 } },
	{ ROHC_KIND_PT_1_RND, 0b101, 3, { MARKER, MSN(4), TS(5), CRC3 } },
	{ ROHC_KIND_PT_2_RND, 0b110, 3, { MSN(7), TS(6), MARKER, CRC7 } },
};

/* Applies rohc_first_of() to the set of formats that the context uses. */
#define v2_first_format(rtp, sequential, ...)					\
	((rtp) && (sequential) ? rohc_first_of(v2_rtp_seq_formats, __VA_ARGS__) :\
	 (rtp) ? rohc_first_of(v2_rtp_rnd_formats, __VA_ARGS__) :			\
	 (sequential) ? rohc_first_of(v2_seq_formats, __VA_ARGS__) :		\
	 rohc_first_of(v2_rnd_formats, __VA_ARGS__))

/* In co_repair, the dynamic chain follows these fields. */
static const struct rohc_format v2_co_repair __maybe_unused = {
	ROHC_KIND_CO_REPAIR, 0b11111011, 8, {
		RESERVED(1), CRC7, ROHC_RAW(F_RESERVED2, 5), CONTROL_CRC }
};

/* In co_common, the flag octets follow, and then the fields that are indicated. */
static const struct rohc_format v2_co_common __maybe_unused = {
	ROHC_KIND_CO_COMMON, 0b11111010, 8, {
		FLAG(F_IP_ID_IND), CRC7, FLAG(F_FLAGS1_IND), FLAG(F_TTL_IND),
		FLAG(F_TOS_IND), REORDER, CONTROL_CRC }
};

static const struct rohc_format v2_rtp_co_common __maybe_unused = {
	ROHC_KIND_CO_COMMON, 0b11111010, 8, {
		MARKER, CRC7, FLAG(F_FLAGS1_IND), FLAG(F_FLAGS2_IND),
		FLAG(F_TSC_IND), FLAG(F_TSS_IND), FLAG(F_IP_ID_IND), CONTROL_CRC }
};

static const struct rohc_format v2_profile_2_3_4_flags __maybe_unused = { .fields = {
	FLAG(F_OUTER_IND), FLAG(F_DF), BEHAVIOR, RESERVED(4)
} };

static const struct rohc_format v2_profile_8_flags __maybe_unused = { .fields = {
	RESERVED(2), FLAG(F_OUTER_IND), FLAG(F_DF), BEHAVIOR, COVERAGE
} };

static const struct rohc_format v2_profile_1_7_flags1 __maybe_unused = { .fields = {
	FLAG(F_OUTER_IND), FLAG(F_TTL_IND), FLAG(F_TOS_IND), FLAG(F_DF), BEHAVIOR,
	REORDER
} };

static const struct rohc_format v2_profile_1_flags2 __maybe_unused = { .fields = {
	FLAG(F_LIST_IND), FLAG(F_PT_IND), FLAG(F_TIS_IND), FLAG(F_PAD),
	FLAG(F_EXTENSION), RESERVED(3)
} };

static const struct rohc_format v2_profile_7_flags2 __maybe_unused = { .fields = {
	RESERVED(1), FLAG(F_LIST_IND), FLAG(F_PT_IND), FLAG(F_TIS_IND), FLAG(F_PAD),
	FLAG(F_EXTENSION), COVERAGE
} };

/* These are the first octets of the dynamic items of RTP and UDP-Lite. */
static const struct rohc_format v2_rtp_dynamic __maybe_unused = { .fields = {
	RESERVED(1), REORDER, FLAG(F_LIST_IND), FLAG(F_TSS_IND), FLAG(F_TIS_IND),
	FLAG(F_PAD), FLAG(F_EXTENSION)
} };

static const struct rohc_format v2_udp_lite_endpoint_dynamic __maybe_unused = { .fields = {
	RESERVED(4), COVERAGE, REORDER
} };

static const struct rohc_format v2_udp_lite_regular_dynamic __maybe_unused = { .fields = {
	COVERAGE, RESERVED(6)
} };

/*
 * Reads an octet of flags, and rejects it if a reserved bit is set. Inlining
 * lets the compiler turn the constant format into plain shifts.
 */
static __always_inline void v2_flags_get(const struct rohc_format *format,
					 struct hc_reader *r, u32 *value)
{
	rohc_format_get(format, hc_get8(r), r, value);
	if (rohc_format_bits(format, F_RESERVED) && value[F_RESERVED])
		hc_reject(r);
}

#endif /* _ROHC_V2_FORMATS_H */
