// SPDX-License-Identifier: GPL-2.0
/* Tests the CRCs, lsb(k, p), the window, and the choices of control fields. */
#include <kunit/test.h>

#include "../../../rohc/field/coverage.h"
#include "../../../rohc/field/crc.h"
#include "../../../rohc/core/framework.h"
#include "../../../rohc/field/ip_id.h"
#include "../../../rohc/field/lsb.h"
#include "../../../rohc/field/rtp_ts.h"
#include "../../../rohc/core/window.h"

static u8 crc_by_bits(const u8 *data, unsigned int len, u8 crc, u8 poly)
{
	unsigned int i;

	for (i = 0; i < 8 * len; i++)
		crc = crc >> 1 ^ ((crc ^ data[i / 8] >> i % 8) & 1 ? poly : 0);
	return crc;
}

static void crcs_have_the_catalogued_check_values(struct kunit *test)
{
	const u8 *digits = (const u8 *)"123456789";

	KUNIT_EXPECT_EQ(test, rohc_crc3(digits, 9), 0x06);
	KUNIT_EXPECT_EQ(test, rohc_crc7(digits, 9), 0x53);
	KUNIT_EXPECT_EQ(test, rohc_crc8(ROHC_CRC8_INIT, digits, 9), 0xd0);
}

static void folded_crcs_equal_bitwise_ones_at_every_length(struct kunit *test)
{
	unsigned int len;
	u8 data[100];

	for (len = 1; len <= sizeof(data); len++) {
		data[len - 1] = len * len * 37 + 11;
		KUNIT_EXPECT_EQ(test, rohc_crc3(data, len), crc_by_bits(data, len, 0x07, 0x06));
		KUNIT_EXPECT_EQ(test, rohc_crc7(data, len), crc_by_bits(data, len, 0x7f, 0x79));
		KUNIT_EXPECT_EQ(test, rohc_crc8(0xff, data, len),
				crc_by_bits(data, len, 0xff, 0xe0));
	}
}

static void the_crc8_field_counts_as_zero_wherever_it_lies(struct kunit *test)
{
	unsigned int len, field;
	u8 data[40], want;

	for (len = 1; len <= sizeof(data); len++) {
		data[len - 1] = len * 29;
		for (field = 0; field < len; field++) {
			data[field] = 0;
			want = crc_by_bits(data, len, 0xff, 0xe0);
			data[field] = len * field * 37 + 11;
			KUNIT_EXPECT_EQ(test, rohc_crc8_around(data, data + field, data + len), want);
		}
	}
}

static void only_the_ipv4_checksum_that_is_restored_is_accepted(struct kunit *test)
{
	u8 ip[IPV4_LEN] = { 0x45, 0, 0, 20, 0, 0, 0x40, 0, 64, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2 };
	unsigned int id, wrong = 0, zeros = 0;
	u16 sum;

	KUNIT_EXPECT_EQ(test, hc_ipv4_csum(ip), 0xb6d5);
	for (id = 0; id <= U16_MAX; id++) {
		rohc_ipv4_set_id(ip, id);
		sum = hc_ipv4_csum(ip);
		put_unaligned_be16(sum, ip + IPV4_CHECKSUM);
		wrong += !hc_ipv4_csum_ok(ip);
		/* The other zero of one's complement verifies, but would come out changed. */
		put_unaligned_be16(sum - 1, ip + IPV4_CHECKSUM);
		wrong += hc_ipv4_csum_ok(ip);
		zeros += !sum;
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_EQ(test, zeros, 1);
}

static void lsb_fits_exactly_where_it_decodes(struct kunit *test)
{
	static const u32 refs[] = { 0, 5, 0x7fffffff, 0xfffffffe };
	static const s32 offsets[] = { -1, 0, 3, 15 };
	unsigned int r, o;
	s32 step;

	for (r = 0; r < ARRAY_SIZE(refs); r++) {
		for (o = 0; o < ARRAY_SIZE(offsets); o++) {
			for (step = -20; step <= 20; step++) {
				struct rohc_span span = { step, step };
				u32 value = refs[r] + step;

				KUNIT_EXPECT_EQ(test, rohc_lsb_fits(span, 4, offsets[o]),
						rohc_lsb_decode(refs[r], value & 15, 4,
								offsets[o]) == value);
			}
		}
	}
}

static void a_change_is_pending_until_repeated_or_acknowledged(struct kunit *test)
{
	struct rohc_window win = { .count = 1 };
	u16 msn;

	for (msn = 1; msn <= 4; msn++) {
		rohc_window_push(&win, msn, msn == 1 ? ROHC_CHANGE_TTL : 0, 4);
		KUNIT_EXPECT_EQ(test, win.pending, msn < 4 ? ROHC_CHANGE_TTL : 0);
	}

	rohc_window_push(&win, 5, ROHC_CHANGE_DF, 4);
	KUNIT_EXPECT_TRUE(test, rohc_window_ack(&win, 4, 8));
	KUNIT_EXPECT_EQ(test, win.pending, ROHC_CHANGE_DF);
	KUNIT_EXPECT_FALSE(test, rohc_window_ack(&win, 0, 8));
	KUNIT_EXPECT_FALSE(test, rohc_window_ack(&win, 6, 8));
	KUNIT_EXPECT_TRUE(test, rohc_window_ack(&win, 5, 8));
	KUNIT_EXPECT_EQ(test, win.pending, 0);
	KUNIT_EXPECT_EQ(test, win.count, 1);
}

static void ip_id_behavior_follows_the_flow_but_not_one_jump(struct kunit *test)
{
	static const struct {
		u16 first, step;
		enum rohc_ip_id_behavior behavior;
	} flows[] = {
		{ 100, 1, ROHC_IP_ID_SEQUENTIAL }, { 100, 0x100, ROHC_IP_ID_SWAPPED },
		{ 100, 7919, ROHC_IP_ID_RANDOM }, { 0, 0, ROHC_IP_ID_ZERO },
	};
	struct rohc_ip_id_vote vote = {};
	u8 behavior = ROHC_IP_ID_RANDOM;
	unsigned int i;
	u16 n, id;

	for (i = 0; i < ARRAY_SIZE(flows); i++) {
		for (n = 0, id = flows[i].first; n < 8; n++, id += flows[i].step)
			behavior = rohc_ip_id_choose(&vote, behavior, id, id + flows[i].step,
						     4, 100);
		KUNIT_EXPECT_EQ(test, behavior, flows[i].behavior);
	}
	KUNIT_EXPECT_EQ(test, rohc_ip_id_choose(&vote, ROHC_IP_ID_SEQUENTIAL, 9, 5000, 4, 100),
			ROHC_IP_ID_SEQUENTIAL);
}

static void a_random_ip_id_stays_random_through_short_runs(struct kunit *test)
{
	struct rohc_ip_id_vote vote = {};
	u8 behavior = rohc_ip_id_choose(&vote, ROHC_IP_ID_SEQUENTIAL, 100, 120, 4, 1);
	unsigned int n;

	for (n = 4; n < 100; n++) {
		KUNIT_ASSERT_EQ(test, behavior, ROHC_IP_ID_RANDOM);
		behavior = rohc_ip_id_choose(&vote, behavior, 100, n % 8 ? 101 : 120, 4, n);
	}
}

static void the_stride_is_the_step_that_repeats_or_divides(struct kunit *test)
{
	static const struct {
		s32 steps[4];
		u32 stride;
	} flows[] = {
		{ { 160, 160, 160, 160 }, 160 }, { { 160, 160, 16000, 160 }, 160 },
		{ { 320, 320, 320, 320 }, 320 }, { { 240, 240, 240, 240 }, 240 },
		{ { 3000, 0, 0, 0 }, 3000 }, { { -7200, 3600, 14400, 0 }, 3600 },
		{ { 9009, -6006, 0, 15015 }, 3003 },
	};
	struct rohc_ts_history history = {};
	u32 stride = 0, ts = 1000000;
	enum rohc_ts_change change;
	unsigned int i, n;

	for (i = 0; i < ARRAY_SIZE(flows); i++) {
		for (n = 0; n < 100; n++) {
			change = rohc_ts_follow(&history, &stride, 1, ts,
						ts + flows[i].steps[n % 4], 100 * i + n + 1);
			ts += flows[i].steps[n % 4];
			if (n >= 50)
				KUNIT_ASSERT_EQ(test, change, ROHC_TS_SCALES);
		}
		KUNIT_EXPECT_EQ(test, stride, flows[i].stride);
	}
	KUNIT_EXPECT_EQ(test, rohc_ts_follow(&history, &stride, 1, ts, ts + 3004, 999),
			ROHC_TS_NEW_OFFSET);
	KUNIT_EXPECT_EQ(test, rohc_ts_follow(&history, &stride, 1, U32_MAX, 3002, 999),
			ROHC_TS_NEW_OFFSET);
}

static void coverage_is_irregular_until_a_run_fits(struct kunit *test)
{
	static const u16 coverage[] = { 50, 51, 20, 20, 20, 20, 20, 57, 58, 59, 60 };
	static const char wanted[] = "00222112200";
	enum rohc_coverage now = ROHC_COVERAGE_INFERRED;
	struct rohc_coverage_history history = {};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(coverage); i++) {
		now = rohc_coverage_choose(&history, now, coverage[i],
					   rohc_coverage_fits(&history, coverage[i], 50 + i), 3);
		KUNIT_EXPECT_EQ(test, (int)now, wanted[i] - '0');
	}
}

static void large_cids_take_one_octet_or_two(struct kunit *test)
{
	static const u8 wanted[] = { 0x00, 0x7f, 0x80, 0x80, 0xbf, 0xff, 0xc0, 0x00 };
	static const u16 cids[] = { 0, 127, 128, 16383 };
	struct hc_reader r = hc_reader(wanted, sizeof(wanted));
	u8 got[6];
	struct hc_writer w = hc_writer(got, sizeof(got));
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cids); i++) {
		rohc_put_large_cid(&w, cids[i]);
		KUNIT_EXPECT_EQ(test, rohc_get_large_cid(&r), cids[i]);
	}
	KUNIT_EXPECT_MEMEQ(test, got + 0, wanted + 0, sizeof(got));
	rohc_get_large_cid(&r);
	KUNIT_EXPECT_TRUE(test, r.failed);
}

static struct kunit_case rohc_encodings_cases[] = {
	KUNIT_CASE(crcs_have_the_catalogued_check_values),
	KUNIT_CASE(folded_crcs_equal_bitwise_ones_at_every_length),
	KUNIT_CASE(the_crc8_field_counts_as_zero_wherever_it_lies),
	KUNIT_CASE(only_the_ipv4_checksum_that_is_restored_is_accepted),
	KUNIT_CASE(lsb_fits_exactly_where_it_decodes),
	KUNIT_CASE(a_change_is_pending_until_repeated_or_acknowledged),
	KUNIT_CASE(ip_id_behavior_follows_the_flow_but_not_one_jump),
	KUNIT_CASE(a_random_ip_id_stays_random_through_short_runs),
	KUNIT_CASE(the_stride_is_the_step_that_repeats_or_divides),
	KUNIT_CASE(coverage_is_irregular_until_a_run_fits),
	KUNIT_CASE(large_cids_take_one_octet_or_two),
	{}
};

static struct kunit_suite rohc_encodings_suite = {
	.name = "rohc-encodings",
	.test_cases = rohc_encodings_cases,
};

kunit_test_suite(rohc_encodings_suite);
