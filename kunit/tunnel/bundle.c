// SPDX-License-Identifier: GPL-2.0
/* The format of a tunnel's bundles, and the order in which they are unpacked. */
#include <kunit/test.h>
#include <hc/sequence.h>

#define OCTETS(text)	(const u8 *)(text), sizeof(text) - 1
#define MS		1000

/* These octets are a promise: a released module sends and expects them. */
static void bundle_is_written_as_specified(struct kunit *test)
{
	static const u8 want[] = "\x7a\xbc\003abc\x00\002ip\xbf";
	u8 *data = kunit_kzalloc(test, 400, GFP_KERNEL);
	u8 *got = kunit_kzalloc(test, 800, GFP_KERNEL);
	struct hc_writer w = hc_writer(got, 800);

	KUNIT_ASSERT_TRUE(test, data && got);
	hc_bundle_put_header(&w, &(struct hc_bundle_header){ 3, HC_BUNDLE_NUMBERS + 0xabc });
	hc_bundle_put_frame(&w, &(struct hc_bundle_frame){ OCTETS("abc") });
	hc_bundle_put_frame(&w, &(struct hc_bundle_frame){ OCTETS("ip"), true });
	hc_bundle_put_frame(&w, &(struct hc_bundle_frame){ data, 191 });
	hc_bundle_put_frame(&w, &(struct hc_bundle_frame){ data, 192 });
	KUNIT_EXPECT_MEMEQ(test, got, want + 0, sizeof(want) - 1);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(got + 11 + 191), 0xc0c0);
	KUNIT_EXPECT_EQ(test, (int)(w.pos - got), 11 + 191 + 2 + 192);
}

static void bundle_is_read_as_specified(struct kunit *test)
{
	struct hc_reader r = hc_reader(OCTETS("\x5f\xff\001a\x00\xc0\002ip"));
	struct hc_bundle_header header;
	struct hc_bundle_frame frame;

	KUNIT_ASSERT_TRUE(test, hc_bundle_open(&r, &header));
	KUNIT_EXPECT_TRUE(test, header.class == 1 && header.number == 0xfff);
	KUNIT_ASSERT_TRUE(test, hc_bundle_next(&r, &frame));
	KUNIT_EXPECT_TRUE(test, !frame.plain && frame.len == 1 && *frame.data == 'a');
	KUNIT_ASSERT_TRUE(test, hc_bundle_next(&r, &frame));
	KUNIT_EXPECT_TRUE(test, frame.plain && frame.len == 2 && *frame.data == 'i');
	KUNIT_EXPECT_FALSE(test, hc_bundle_next(&r, &frame));
}

static const struct bad_bundle {
	const char *name;
	const u8 *data;
	unsigned int len;
} bad_bundles[] = {
	{ "empty", OCTETS("") },
	{ "half a header", OCTETS("\x40") },
	{ "no frame", OCTETS("\x40\x00") },
	{ "version 0", OCTETS("\x00\x00\x01x") },
	{ "version 2", OCTETS("\x80\x00\x01x") },
	{ "frame cut short", OCTETS("\x40\x00\x01x\x02y") },
	{ "length cut short", OCTETS("\x40\x00\x01x\xc0") },
	{ "empty frame", OCTETS("\x40\x00\xc0\x00\x01x") },
	{ "plain twice", OCTETS("\x40\x00\x00\x00\x01x") },
	{ "plain and nothing", OCTETS("\x40\x00\x01x\x00") },
};

static void bad_bundle_name(const struct bad_bundle *bad, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", bad->name);
}

KUNIT_ARRAY_PARAM(bad_bundles, bad_bundles, bad_bundle_name);

static void bad_bundle_is_refused_whole(struct kunit *test)
{
	const struct bad_bundle *bad = test->param_value;
	struct hc_reader r = hc_reader(bad->data, bad->len);
	struct hc_bundle_header header;

	KUNIT_EXPECT_FALSE(test, hc_bundle_open(&r, &header));
}

static void class_follows_the_dscp(struct kunit *test)
{
	static const u8 classes[8] = { 0, 1, 1, 2, 2, 3, 3, 3 };

	for (int dsfield = 0; dsfield <= U8_MAX; dsfield++)
		KUNIT_ASSERT_EQ(test, hc_bundle_class(dsfield), classes[dsfield >> 5]);
}

static enum hc_arrival arrive(struct hc_sequence *seq, u16 number, u64 now)
{
	return hc_sequence_arrive(seq, number % HC_BUNDLE_NUMBERS, OCTETS("bundle"), now);
}

/* A sequence that has unpacked @number at time 0. */
static struct hc_sequence *started(struct kunit *test, u16 number)
{
	struct hc_sequence *seq = kunit_kzalloc(test, sizeof(*seq), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, seq);
	KUNIT_ASSERT_EQ(test, arrive(seq, number, 0), HC_ARRIVAL_NEWEST);
	KUNIT_ASSERT_EQ(test, hc_sequence_wait(seq, number, 0), 0);
	KUNIT_ASSERT_EQ(test, hc_sequence_take(seq, number), 0);
	return seq;
}

static void bundles_in_order_never_wait(struct kunit *test)
{
	struct hc_sequence *seq = started(test, 4000);

	for (u32 n = 4001; n < 4001 + 20 * HC_BUNDLE_NUMBERS; n++) {
		KUNIT_ASSERT_EQ(test, arrive(seq, n, n), HC_ARRIVAL_NEWEST);
		KUNIT_ASSERT_EQ(test, hc_sequence_wait(seq, n, n), 0);
		KUNIT_ASSERT_EQ(test, hc_sequence_take(seq, n), 0);
	}
}

static void overtaken_bundle_goes_first_and_only_once(struct kunit *test)
{
	struct hc_sequence *seq = started(test, 4094);

	KUNIT_EXPECT_EQ(test, arrive(seq, 0, MS), HC_ARRIVAL_NEWEST);
	KUNIT_EXPECT_GT(test, hc_sequence_wait(seq, 0, MS), 0);
	KUNIT_EXPECT_EQ(test, arrive(seq, 0, MS), HC_ARRIVAL_DUPLICATE);
	KUNIT_EXPECT_EQ(test, arrive(seq, 4095, 2 * MS), HC_ARRIVAL_OVERTAKEN);
	KUNIT_EXPECT_EQ(test, hc_sequence_take(seq, 4095), 0);
	KUNIT_EXPECT_EQ(test, hc_sequence_wait(seq, 0, 2 * MS), 0);
	KUNIT_EXPECT_EQ(test, hc_sequence_take(seq, 0), 0);
	KUNIT_EXPECT_EQ(test, arrive(seq, 4095, 60000 * MS), HC_ARRIVAL_DUPLICATE);
}

static void wait_follows_the_path(struct kunit *test)
{
	struct hc_sequence *seq = started(test, 0);
	u64 now = 0;
	u16 n;

	for (n = 2; n <= 20; n += 2) {
		now += 100 * MS;
		arrive(seq, n, now);
		KUNIT_EXPECT_EQ(test, hc_sequence_take(seq, n), 1);
	}
	arrive(seq, 22, now);
	KUNIT_EXPECT_LT(test, hc_sequence_wait(seq, 22, now), 3 * MS);
	hc_sequence_take(seq, 22);

	now += 80 * MS;
	KUNIT_EXPECT_EQ(test, arrive(seq, 21, now), HC_ARRIVAL_LATE);
	KUNIT_EXPECT_EQ(test, arrive(seq, 21, now), HC_ARRIVAL_DUPLICATE);
	arrive(seq, 24, now);
	KUNIT_EXPECT_EQ(test, hc_sequence_wait(seq, 24, now), 122 * MS);
	KUNIT_EXPECT_EQ(test, hc_sequence_wait(seq, 24, now + 122 * MS), 0);
}

/* A new sender may start at any number, even one that has just been used. */
static void new_sender_is_followed_once_the_old_is_quiet(struct kunit *test)
{
	static const u16 numbers[] = { 100, 50, 2000, 3900 };

	for (int i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct hc_sequence *seq = started(test, 100);
		u32 missing = seq->missing;

		KUNIT_EXPECT_EQ(test, hc_sequence_arrive(seq, numbers[i], OCTETS("other"), MS),
				HC_ARRIVAL_STRAY);
		KUNIT_EXPECT_EQ(test,
				hc_sequence_arrive(seq, numbers[i], OCTETS("other"), 100 * MS),
				HC_ARRIVAL_NEWEST);
		KUNIT_EXPECT_EQ(test, hc_sequence_take(seq, numbers[i]), 0);
		KUNIT_EXPECT_GE(test, seq->missing - missing, 16);
	}
}

static struct kunit_case bundle_cases[] = {
	KUNIT_CASE(bundle_is_written_as_specified),
	KUNIT_CASE(bundle_is_read_as_specified),
	KUNIT_CASE_PARAM(bad_bundle_is_refused_whole, bad_bundles_gen_params),
	KUNIT_CASE(class_follows_the_dscp),
	KUNIT_CASE(bundles_in_order_never_wait),
	KUNIT_CASE(overtaken_bundle_goes_first_and_only_once),
	KUNIT_CASE(wait_follows_the_path),
	KUNIT_CASE(new_sender_is_followed_once_the_old_is_quiet),
	{}
};

static struct kunit_suite bundle_suite = {
	.name = "tunnel-bundle",
	.test_cases = bundle_cases,
};

kunit_test_suite(bundle_suite);
