// SPDX-License-Identifier: GPL-2.0
/* The ROHC option of RFC 3241. */
#include <kunit/test.h>
#include <hc/ppp_option.h>

#define OPTION(text)	{ (const u8 *)(text), sizeof(text) - 1 }
#define P(name)		(BIT(HC_PROFILE_##name) | BIT(HC_PROFILE_UNCOMPRESSED))
#define PREFERRED	(P(TCP) | P(V1_UDP))

/* ROHC, MAX_CID 15, MRRU 0, MAX_HEADER 168 */
#define FIXED		"\x00\x03\x00\x0f\x00\x00\x00\xa8"

static const struct option_case {
	const char *name;
	struct {
		const u8 *data;
		unsigned int len;
	} option;
	enum ppp_verdict verdict;
	u32 profiles;
} options[] = {
	{ "profile 0 goes without saying", OPTION("\x02\x0e" FIXED "\x01\x04\x00\x06"),
	  PPP_OPTION_ACK, P(TCP) },
	{ "unknown profile", OPTION("\x02\x10" FIXED "\x01\x06\x00\x05\x01\x02"),
	  PPP_OPTION_ACK, P(V2_UDP) },
	{ "empty list", OPTION("\x02\x0c" FIXED "\x01\x02"),
	  PPP_OPTION_ACK, P(UNCOMPRESSED) },
	{ "no list", OPTION("\x02\x0a" FIXED),
	  PPP_OPTION_NAK, PREFERRED },
	{ "two lists", OPTION("\x02\x12" FIXED "\x01\x04\x00\x01\x01\x04\x01\x01"),
	  PPP_OPTION_NAK, P(V2_RTP) },
	{ "both versions", OPTION("\x02\x14" FIXED "\x01\x0a\x00\x01\x00\x02\x01\x01\x01\x02"),
	  PPP_OPTION_NAK, P(V2_RTP) | P(V1_UDP) },
	{ "an unknown version too", OPTION("\x02\x10" FIXED "\x01\x06\x00\x06\x01\x06"),
	  PPP_OPTION_NAK, P(TCP) },
	{ "unknown suboption", OPTION("\x02\x11" FIXED "\x01\x04\x00\x06\x80\x03\x00"),
	  PPP_OPTION_NAK, P(TCP) },
	{ "half a profile", OPTION("\x02\x0d" FIXED "\x01\x03\x00"), PPP_OPTION_REJECT },
	{ "suboption too long", OPTION("\x02\x0e" FIXED "\x01\x06\x00\x06"), PPP_OPTION_REJECT },
	{ "suboption too short", OPTION("\x02\x0c" FIXED "\x01\x00"), PPP_OPTION_REJECT },
	{ "half a suboption", OPTION("\x02\x0b" FIXED "\x01"), PPP_OPTION_REJECT },
	{ "no MAX_HEADER", OPTION("\x02\x08\x00\x03\x00\x0f\x00\x00"), PPP_OPTION_REJECT },
	{ "Van Jacobson", OPTION("\x02\x06\x00\x2d\x0f\x01"), PPP_OPTION_REJECT },
};

KUNIT_ARRAY_PARAM_DESC(options, options, name);

static void request_gets_its_answer(struct kunit *test)
{
	const struct option_case *c = test->param_value;
	struct hc_reader option = hc_reader(c->option.data, c->option.len);
	struct hc_channel channel;

	KUNIT_ASSERT_EQ(test, ppp_option_get(option, PREFERRED, &channel), c->verdict);
	if (c->verdict == PPP_OPTION_REJECT)
		return;
	KUNIT_EXPECT_EQ(test, channel.profiles, c->profiles);
	KUNIT_EXPECT_EQ(test, channel.max_cid, 15);
	KUNIT_EXPECT_EQ(test, channel.mrru, 0);
	KUNIT_EXPECT_EQ(test, channel.max_header, 168);
}

static void max_cid_is_talked_down(struct kunit *test)
{
	static const u8 option[] = { 2, 12, 0, 3, 0x40, 0, 0, 0, 0, 168, 1, 2 };
	struct hc_channel channel;

	KUNIT_EXPECT_EQ(test, ppp_option_get(hc_reader(option, sizeof(option)), 0, &channel),
			PPP_OPTION_NAK);
	KUNIT_EXPECT_EQ(test, channel.max_cid, 16383);
}

static void profiles_are_written_in_ascending_order(struct kunit *test)
{
	static const u8 want[] = {
		2, 20, 0, 3, 0x01, 0x2c, 0x05, 0xdc, 0, 100,
		1, 10, 0, 0, 0, 2, 0, 6, 1, 1,
	};
	const struct hc_channel channel = {
		.profiles = P(TCP) | P(V2_RTP) | P(V1_UDP),
		.max_cid = 300,
		.mrru = 1500,
		.max_header = 100,
	};
	u8 got[PPP_OPTION_ROHC_MAX];
	struct hc_writer w = hc_writer(got, sizeof(got));

	ppp_option_put(&w, &channel);
	KUNIT_ASSERT_EQ(test, (size_t)(w.pos - got), sizeof(want));
	KUNIT_EXPECT_MEMEQ(test, got, want, sizeof(want));
}

static struct kunit_case ppp_option_cases[] = {
	KUNIT_CASE_PARAM(request_gets_its_answer, options_gen_params),
	KUNIT_CASE(max_cid_is_talked_down),
	KUNIT_CASE(profiles_are_written_in_ascending_order),
	{}
};

static struct kunit_suite ppp_option_suite = {
	.name = "ppp_option",
	.test_cases = ppp_option_cases,
};

kunit_test_suite(ppp_option_suite);
