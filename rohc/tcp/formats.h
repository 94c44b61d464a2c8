/* SPDX-License-Identifier: GPL-2.0 */
/* Describes the base headers of RFC 6846, section 8.2, as tables. */
#ifndef _ROHC_TCP_FORMATS_H
#define _ROHC_TCP_FORMATS_H

#include "../core/framework.h"
#include "../field/format.h"

enum tcp_field {
	/* These fields are LSB-encoded, so the compressor keeps a span for each. */
	F_MSN,
	F_SEQ,
	F_ACK,
	F_SEQ_SCALED,
	F_ACK_SCALED,
	F_IP_ID,	/* ip_id_offset */
	F_WINDOW,
	F_TTL,
	F_SPANS,

	F_PSH = F_SPANS,
	F_RSF,
	F_ECN_USED,
	F_LIST,
	F_CRC3,
	F_CRC7,

	/* Only co_common has these fields. */
	F_OUTER_TTL,
	F_ACK_FLAG,
	F_SEQ_IND,
	F_ACK_IND,
	F_STRIDE_IND,
	F_WINDOW_IND,
	F_IP_ID_IND,
	F_URG_PTR_IND,
	F_RESERVED,
	F_DSCP_IND,
	F_TTL_IND,
	F_BEHAVIOR,
	F_URG_FLAG,
	F_DF,
	F_COUNT
};

#define MSN	ROHC_LSB(F_MSN, 4, 4)
#define PSH	ROHC_RAW(F_PSH, 1)
#define CRC3	ROHC_RAW(F_CRC3, 3)
#define CRC7	ROHC_RAW(F_CRC7, 7)
#define SEQ_SCALED	ROHC_SCALED(F_SEQ_SCALED, F_SEQ, 4, 7)
#define ACK_SCALED	ROHC_SCALED(F_ACK_SCALED, F_ACK, 4, 3)

/* Each set is sorted by length, since the compressor takes the first that fits. */
static const struct rohc_format tcp_seq_formats[] __maybe_unused = {
	{ ROHC_KIND_SEQ_4, 0b0, 1, {
		ACK_SCALED, ROHC_LSB(F_IP_ID, 3, 1), MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_2, 0b11010, 5, {
		ROHC_LSB(F_IP_ID, 7, 3), SEQ_SCALED, MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_1, 0b1010, 4, {
		ROHC_LSB(F_IP_ID, 4, 3), ROHC_LSB(F_SEQ, 16, 32767),
		MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_3, 0b1001, 4, {
		ROHC_LSB(F_IP_ID, 4, 3), ROHC_LSB(F_ACK, 16, 16383),
		MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_6, 0b11011, 5, {
		SEQ_SCALED, ROHC_LSB(F_IP_ID, 7, 3), ROHC_LSB(F_ACK, 16, 16383),
		MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_5, 0b1000, 4, {
		ROHC_LSB(F_IP_ID, 4, 3), ROHC_LSB(F_ACK, 16, 16383),
		ROHC_LSB(F_SEQ, 16, 32767), MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_7, 0b1100, 4, {
		ROHC_LSB(F_WINDOW, 15, 16383), ROHC_LSB(F_IP_ID, 5, 3),
		ROHC_LSB(F_ACK, 16, 32767), MSN, PSH, CRC3 } },
	{ ROHC_KIND_SEQ_8, 0b1011, 4, {
		ROHC_LSB(F_IP_ID, 4, 3), ROHC_RAW(F_LIST, 1), CRC7, MSN, PSH,
		ROHC_LSB(F_TTL, 3, 3), ROHC_RAW(F_ECN_USED, 1),
		ROHC_LSB(F_ACK, 15, 8191), ROHC_RAW(F_RSF, 2),
		ROHC_LSB(F_SEQ, 14, 8191) } },
};

static const struct rohc_format tcp_rnd_formats[] __maybe_unused = {
	{ ROHC_KIND_RND_2, 0b1100, 4, { SEQ_SCALED, MSN, PSH, CRC3 } },
	{ ROHC_KIND_RND_4, 0b1101, 4, { ACK_SCALED, MSN, PSH, CRC3 } },
	{ ROHC_KIND_RND_3, 0b0, 1, {
		ROHC_LSB(F_ACK, 15, 8191), MSN, PSH, CRC3 } },
	{ ROHC_KIND_RND_1, 0b101110, 6, {
		ROHC_LSB(F_SEQ, 18, 65535), MSN, PSH, CRC3 } },
	{ ROHC_KIND_RND_6, 0b1010, 4, {
		CRC3, PSH, ROHC_LSB(F_ACK, 16, 16383), MSN, SEQ_SCALED } },
	{ ROHC_KIND_RND_5, 0b100, 3, {
		PSH, MSN, CRC3, ROHC_LSB(F_SEQ, 14, 8191),
		ROHC_LSB(F_ACK, 15, 8191) } },
	{ ROHC_KIND_RND_7, 0b101111, 6, {
		ROHC_LSB(F_ACK, 18, 65535), ROHC_RAW(F_WINDOW, 16),
		MSN, PSH, CRC3 } },
	{ ROHC_KIND_RND_8, 0b10110, 5, {
		ROHC_RAW(F_RSF, 2), ROHC_RAW(F_LIST, 1), CRC7, MSN, PSH,
		ROHC_LSB(F_TTL, 3, 3), ROHC_RAW(F_ECN_USED, 1),
		ROHC_LSB(F_SEQ, 16, 65535), ROHC_LSB(F_ACK, 16, 16383) } },
};

/*
 * This is the fixed part of co_common. Each indicator announces a field that
 * follows it, in the order of the indicators.
 */
static const struct rohc_format tcp_co_common __maybe_unused = {
	ROHC_KIND_CO_COMMON, 0b1111101, 7, {
		ROHC_RAW(F_OUTER_TTL, 1),
		ROHC_RAW(F_ACK_FLAG, 1), PSH, ROHC_RAW(F_RSF, 2), MSN,
		ROHC_RAW(F_SEQ_IND, 2), ROHC_RAW(F_ACK_IND, 2),
		ROHC_RAW(F_STRIDE_IND, 1), ROHC_RAW(F_WINDOW_IND, 1),
		ROHC_RAW(F_IP_ID_IND, 1), ROHC_RAW(F_URG_PTR_IND, 1),
		ROHC_RAW(F_RESERVED, 1), ROHC_RAW(F_ECN_USED, 1),
		ROHC_RAW(F_DSCP_IND, 1), ROHC_RAW(F_TTL_IND, 1),
		ROHC_RAW(F_LIST, 1), ROHC_RAW(F_BEHAVIOR, 2),
		ROHC_RAW(F_URG_FLAG, 1),
		ROHC_RAW(F_DF, 1), CRC7,
	},
};

#undef MSN
#undef PSH
#undef CRC3
#undef CRC7
#undef SEQ_SCALED
#undef ACK_SCALED

/* The four MSN bits of a base header tell 16 values apart, 11 of them ahead. */
#define TCP_MSN_BITS	4
#define TCP_MSN_REACH	11

/* These are the forms of variable_length_32_enc, by indicator. */
static const struct {
	u8 len;
	u16 p;
} tcp_var32[] __maybe_unused = { { 0, 0 }, { 1, 63 }, { 2, 16383 }, { 4, 0 } };

/* The short form of optional_ip_id_lsb is lsb(8, 3). */
#define TCP_COMMON_IP_ID_P	3

#endif /* _ROHC_TCP_FORMATS_H */
