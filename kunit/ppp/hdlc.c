// SPDX-License-Identifier: GPL-2.0
/* RFC 1662 framing. The expected FCS values are those of CRC-16/X-25. */
#include <kunit/test.h>
#include <hc/hdlc.h>

#define OCTETS(text)	hc_reader((const u8 *)(text), sizeof(text) - 1)
#define MAX_DATA	256

/* '1' is odd, so these digits are a frame; their FCS is the CRC's check value. */
#define DIGITS		"123456789\x6e\x90"

struct bench {
	struct hdlc_deframer d;
	struct hdlc_frame frame;
	u8 buf[MAX_DATA + HDLC_OVERHEAD];
	u8 data[MAX_DATA + 1];
	u8 line[2 * (MAX_DATA + HDLC_OVERHEAD + 2)];
};

static const struct hdlc_format full, shortest = {
	.omit_address = true,
	.short_protocol = true,
};

static int hdlc_init(struct kunit *test)
{
	struct bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);
	unsigned int i;

	if (!b)
		return -ENOMEM;
	hdlc_deframer_init(&b->d, b->buf, sizeof(b->buf));
	for (i = 0; i < sizeof(b->data); i++)
		b->data[i] = i;
	test->priv = b;
	return 0;
}

static struct hc_reader put(struct bench *b, const struct hdlc_format *format,
			    u16 protocol, struct hc_reader data, bool open)
{
	struct hdlc_frame frame = { protocol, data.pos, hc_left(&data) };
	struct hc_writer w = hc_writer(b->line, hdlc_room(frame.len));

	hdlc_put(&w, format, &frame, open);
	return hc_reader(b->line, w.pos - b->line);
}

static enum hdlc_result get(struct bench *b, struct hc_reader line)
{
	return hdlc_get(&b->d, &line, &b->frame);
}

static void expect_octets(struct kunit *test, struct hc_reader got, struct hc_reader want)
{
	KUNIT_ASSERT_EQ(test, hc_left(&got), hc_left(&want));
	KUNIT_EXPECT_MEMEQ(test, got.pos, want.pos, hc_left(&want));
}

static void expect_frame(struct kunit *test, struct hc_reader line, u16 protocol,
			 struct hc_reader data)
{
	struct bench *b = test->priv;

	KUNIT_ASSERT_EQ(test, get(b, line), HDLC_FRAME);
	KUNIT_EXPECT_EQ(test, b->frame.protocol, protocol);
	expect_octets(test, hc_reader(b->frame.data, b->frame.len), data);
}

static void shortest_frame_adds_four_octets(struct kunit *test)
{
	expect_octets(test, put(test->priv, &shortest, '1', OCTETS("23456789"), false),
		      OCTETS(DIGITS "\x7e"));
	expect_octets(test, put(test->priv, &shortest, '1', OCTETS("23456789"), true),
		      OCTETS("\x7e" DIGITS "\x7e"));
}

static void lcp_configuration_ignores_what_was_agreed(struct kunit *test)
{
	expect_octets(test, put(test->priv, &shortest, 0xc021, OCTETS("\1\1\0\4"), false),
		      OCTETS("\x7e\xff\x7d\x23\xc0\x21\x7d\x21\x7d\x21\x7d\x20\x7d\x24\xd1\xb5\x7e"));
}

static void every_form_of_the_fields_is_accepted(struct kunit *test)
{
	unsigned int form;

	for (form = 0; form < 4; form++) {
		struct hdlc_format format = {
			.omit_address = form & 1,
			.short_protocol = form & 2,
		};
		struct hc_reader line = put(test->priv, &format, 3, OCTETS("ab"), true);
		struct hc_reader head = OCTETS("\xff\x03\x00\x03");

		hc_take(&head, format.omit_address ? 2 : 0);
		KUNIT_EXPECT_EQ(test, line.pos[1], form == 3 ? 3 : *head.pos);
		KUNIT_EXPECT_EQ(test, hc_left(&line), 10 - 2 * (form & 1) - form / 2);
		expect_frame(test, line, 3, OCTETS("ab"));
	}
}

static void empty_frame_keeps_the_minimum_length(struct kunit *test)
{
	expect_frame(test, put(test->priv, &shortest, 0x21, OCTETS(""), true), 0x21, OCTETS(""));
}

static void all_octets_cross_one_at_a_time(struct kunit *test)
{
	struct hdlc_format format = { .escaped = { 0x000a0000, [7] = BIT(31) } };
	struct bench *b = test->priv;
	struct hc_reader data = hc_reader(b->data, MAX_DATA);
	struct hc_reader line = put(b, &format, 0x57, data, false);

	while (hc_left(&line) > 1) {
		const u8 *octet = hc_take(&line, 1);

		KUNIT_ASSERT_FALSE(test, *octet == 0x11 || *octet == 0x13 ||
				   *octet == 0x7e || *octet == 0xff);
		KUNIT_ASSERT_EQ(test, get(b, hc_reader(octet, 1)), HDLC_MORE);
	}
	expect_frame(test, line, 0x57, data);
}

static void inserted_control_characters_are_removed(struct kunit *test)
{
	struct bench *b = test->priv;

	b->d.ignored = BIT(021);
	expect_frame(test, OCTETS("12\0213\x7d\021\02456789\x6e\x90\x7e"), '1', OCTETS("23456789"));
}

static void idle_flags_are_no_error(struct kunit *test)
{
	expect_frame(test, OCTETS("\x7e\x7e\x7e" DIGITS "\x7e"), '1', OCTETS("23456789"));
}

static void damage_costs_one_frame(struct kunit *test)
{
	struct bench *b = test->priv;
	const struct hc_reader damaged[] = {
		OCTETS("NO CARRIER\r\n\x7e"),
		OCTETS("\0\0\x7e"),		/* its FCS is right */
		OCTETS(DIGITS "\x7d\x7e"),
		put(b, &full, 0x21, hc_reader(b->data, MAX_DATA + 1), false),
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(damaged); i++) {
		KUNIT_EXPECT_EQ(test, get(b, damaged[i]), HDLC_DAMAGED);
		expect_frame(test, OCTETS(DIGITS "\x7e"), '1', OCTETS("23456789"));
	}
	KUNIT_EXPECT_EQ(test, get(b, put(b, &full, 0x22, OCTETS("ab"), true)), HDLC_DAMAGED);

	hdlc_spoil(&b->d);
	KUNIT_EXPECT_EQ(test, get(b, OCTETS(DIGITS "\x7e")), HDLC_DAMAGED);
	expect_frame(test, OCTETS(DIGITS "\x7e"), '1', OCTETS("23456789"));
}

static void no_flipped_bit_passes(struct kunit *test)
{
	struct bench *b = test->priv;
	struct hc_reader whole = put(b, &shortest, 3, hc_reader(b->data + 100, 40), false);
	unsigned int bit;

	for (bit = 0; bit < 8 * (hc_left(&whole) - 1); bit++) {
		struct hc_reader line = whole;

		b->line[bit / 8] ^= BIT(bit % 8);
		while (hc_left(&line))
			KUNIT_ASSERT_NE(test, hdlc_get(&b->d, &line, &b->frame), HDLC_FRAME);
		b->line[bit / 8] ^= BIT(bit % 8);
	}
	expect_frame(test, whole, 3, hc_reader(b->data + 100, 40));
}

static struct kunit_case hdlc_cases[] = {
	KUNIT_CASE(shortest_frame_adds_four_octets),
	KUNIT_CASE(lcp_configuration_ignores_what_was_agreed),
	KUNIT_CASE(every_form_of_the_fields_is_accepted),
	KUNIT_CASE(empty_frame_keeps_the_minimum_length),
	KUNIT_CASE(all_octets_cross_one_at_a_time),
	KUNIT_CASE(inserted_control_characters_are_removed),
	KUNIT_CASE(idle_flags_are_no_error),
	KUNIT_CASE(damage_costs_one_frame),
	KUNIT_CASE(no_flipped_bit_passes),
	{}
};

static struct kunit_suite hdlc_suite = {
	.name = "hdlc",
	.init = hdlc_init,
	.test_cases = hdlc_cases,
};

kunit_test_suite(hdlc_suite);
