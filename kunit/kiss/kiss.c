// SPDX-License-Identifier: GPL-2.0
/* KISS framing, UI frames, segments, and the estimate of the modem's buffer. */
#include <kunit/test.h>
#include <hc/kiss.h>

#define OCTETS(text)	hc_reader((const u8 *)(text), sizeof(text) - 1)
#define FEND		"\xc0"

/* The addresses of AX.25's figure 3.4, from N7LEM to NJ7P, and those of its figure 3.8. */
#define TO_NJ7P		"\x9c\x94\x6e\xa0\x40\x40\xe0"
#define FROM_N7LEM	"\x9c\x6e\x98\x8a\x9a\x40\x61"
#define VIA_N7OO	"\x9c\x6e\x98\x8a\x9a\x40\x60\x9c\x6e\x9e\x9e\x40\x40\xe3"

struct radio {
	struct kiss_config sender;
	struct kiss_config receiver;
	struct kiss_receiver rx;
	struct kiss_unit got;
	u8 data[KISS_MRU];
	u8 lines[2][3 * KISS_MRU];
};

static int kiss_init(struct kunit *test)
{
	struct radio *r = kunit_kzalloc(test, sizeof(*r), GFP_KERNEL);
	struct rohc_tty_kiss request;
	unsigned int i;

	kiss_request_init(&request);
	if (!r || kiss_config_parse(&r->sender, &request))
		return -EINVAL;
	r->receiver = r->sender;
	kiss_receiver_init(&r->rx);
	for (i = 0; i < sizeof(r->data); i++)
		r->data[i] = i * 7 + i / 256;
	test->priv = r;
	return 0;
}

static void use_callsigns(struct radio *r)
{
	r->sender.callsign = ax25_station_parse("N7LEM");
	r->receiver.callsign = ax25_station_parse("NJ7P");
}

static struct hc_reader send_unit(struct radio *r, unsigned int line, enum hc_frame type,
				  struct hc_reader data)
{
	struct hc_writer w = hc_writer(r->lines[line], sizeof(r->lines[line]));

	kiss_send(&w, &r->sender, &(struct kiss_unit){
		.dst = r->receiver.callsign, .type = type, .data = data.pos, .len = hc_left(&data),
	});
	return hc_reader(r->lines[line], w.pos - r->lines[line]);
}

static enum kiss_result next(struct radio *r, struct hc_reader *line)
{
	return kiss_receive(&r->rx, &r->receiver, line, &r->got);
}

static enum kiss_result hear(struct radio *r, struct hc_reader line)
{
	return next(r, &line);
}

static void skip_frame(struct hc_reader *line)
{
	hc_get8(line);
	while (hc_left(line) && hc_get8(line) != 0xc0)
		;
}

static bool same(struct hc_reader a, struct hc_reader b)
{
	return hc_left(&a) == hc_left(&b) && !memcmp(a.pos, b.pos, hc_left(&a));
}

static bool got(const struct radio *r, struct hc_reader data)
{
	return same(hc_reader(r->got.data, r->got.len), data);
}

static void call_signs_keep_their_text_and_address(struct kunit *test)
{
	static const char *const good[] = { "N0CALL-15", "A", "9Z4ZZZ-9", "W1AW-10" };
	static const char *const bad[] = {
		"", "-1", "N0CALLS", "N0CALL-", "N0CALL-16", "N0 A", "N0 ", "N0/P", "A-1-1", "A-x",
	};
	char text[AX25_TEXT_SIZE];
	unsigned int i;
	u8 mac[6];

	for (i = 0; i < ARRAY_SIZE(good); i++) {
		ax25_station_to_mac(ax25_station_parse(good[i]), mac);
		KUNIT_EXPECT_EQ(test, mac[0], 2);
		ax25_station_format(ax25_station_from_mac(mac), text);
		KUNIT_EXPECT_STREQ(test, text, good[i]);
	}
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ_MSG(test, ax25_station_parse(bad[i]), 0, "%s", bad[i]);
	KUNIT_EXPECT_EQ(test, ax25_station_parse("qst-0"), AX25_EVERYONE);
	KUNIT_EXPECT_EQ(test, ax25_station_from_mac((const u8 *)"\x33\x33\0\0\0\1"), AX25_EVERYONE);
	KUNIT_EXPECT_EQ(test, ax25_station_from_mac((const u8 *)"\2\0\0\0\0\1"), 0);
}

static void frame_without_call_sign_adds_one_octet(struct kunit *test)
{
	struct radio *r = test->priv;
	struct hc_reader data = OCTETS("\xc0\xdb\xdc\xdd"), line;

	r->sender.min_frame = 1;
	line = send_unit(r, 0, HC_FRAME_ROHC_SMALL, data);
	KUNIT_EXPECT_TRUE(test, same(line, OCTETS(FEND "\0\xb1\xdb\xdc\xdb\xdd\xdc\xdd" FEND)));
	KUNIT_ASSERT_EQ(test, hear(r, line), KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, data) && r->got.type == HC_FRAME_ROHC_SMALL);
}

/* The packet has a wrong checksum, which must arrive as it is. */
static void short_frame_is_padded_and_plain_ip_is_bare(struct kunit *test)
{
	struct hc_reader ip = OCTETS("\x45\0\0\x14\0\0\0\0\x40\x3b\0\0\1\1\1\1\2\2\2\2");
	struct radio *r = test->priv;

	KUNIT_ASSERT_EQ(test, hear(r, send_unit(r, 0, HC_FRAME_LOWPAN, OCTETS("\xb7"))),
			KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, OCTETS("\xb7")) && r->rx.heard == 15);
	KUNIT_ASSERT_EQ(test, hear(r, send_unit(r, 0, HC_FRAME_IP, ip)), KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, ip) && r->got.type == HC_FRAME_IP && r->rx.heard == 20);
}

static void ip_loses_only_what_can_be_restored(struct kunit *test)
{
	static const u8 ipv6[48] = { 0x60, 1, 2, 3, 0, 8, 59, 64, [47] = 1 };
	struct hc_reader ipv4 = OCTETS("\x45\0\0\x14\0\0\0\0\x40\x3b\x74\xaa\1\1\1\1\2\2\2\2");
	struct radio *r = test->priv;

	KUNIT_ASSERT_EQ(test, hear(r, send_unit(r, 0, HC_FRAME_IP, ipv4)), KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, ipv4) && r->got.type == HC_FRAME_IP && r->rx.heard == 17);
	KUNIT_ASSERT_EQ(test, hear(r, send_unit(r, 0, HC_FRAME_IP, hc_reader(ipv6, 48))),
			KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, hc_reader(ipv6, 48)) && r->rx.heard == 47);
	KUNIT_ASSERT_EQ(test, hear(r, send_unit(r, 0, HC_FRAME_IP, hc_reader(ipv6, 47))),
			KISS_COMPLETE);
	KUNIT_EXPECT_TRUE(test, got(r, hc_reader(ipv6, 47)) && r->rx.heard == 48);
	KUNIT_EXPECT_EQ(test, hear(r, OCTETS(FEND "\0\xbf\x45\0\0\0" FEND)), KISS_FOREIGN);
}

static void frame_with_call_sign_is_a_ui_command(struct kunit *test)
{
	struct radio *r = test->priv;
	struct hc_reader line;

	use_callsigns(r);
	line = send_unit(r, 0, HC_FRAME_VJ_COMPRESSED, OCTETS("x"));
	KUNIT_EXPECT_TRUE(test, same(line, OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\3\6x" FEND)));
	KUNIT_ASSERT_EQ(test, hear(r, line), KISS_COMPLETE);
	KUNIT_EXPECT_EQ(test, r->got.src, r->sender.callsign);
	KUNIT_EXPECT_EQ(test, r->got.dst, r->receiver.callsign);
}

static void frames_of_others_are_foreign(struct kunit *test)
{
	const struct hc_reader others[] = {
		OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\3\xf0text" FEND),
		OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\x3e\xb1x" FEND),
		OCTETS(FEND "\0" TO_NJ7P VIA_N7OO "\3\xb1x" FEND),
		OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\3\xcd\0\3" FEND),
		OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\3\xb1" FEND),
		OCTETS(FEND "\x10" TO_NJ7P FROM_N7LEM "\3\xb1x" FEND),
		OCTETS(FEND "\0" TO_NJ7P FEND),
	};
	struct hc_reader ours = OCTETS(FEND "\0" TO_NJ7P FROM_N7LEM "\3\xb1x" FEND);
	struct radio *r = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(others); i++)
		KUNIT_EXPECT_EQ_MSG(test, hear(r, others[i]), KISS_FOREIGN, "%u", i);
	KUNIT_EXPECT_EQ(test, hear(r, ours), KISS_FOREIGN);

	use_callsigns(r);
	for (i = 0; i < ARRAY_SIZE(others); i++)
		KUNIT_EXPECT_EQ_MSG(test, hear(r, others[i]), KISS_FOREIGN, "%u", i);
	KUNIT_EXPECT_EQ(test, hear(r, ours), KISS_COMPLETE);
	r->receiver.peer = ax25_station_parse("N7LEM-1");
	KUNIT_EXPECT_EQ(test, hear(r, ours), KISS_FOREIGN);
	r->receiver.peer = 0;
	r->receiver.callsign = ax25_station_parse("NJ7P-1");
	KUNIT_EXPECT_EQ(test, hear(r, ours), KISS_FOREIGN);
}

static void damage_costs_one_frame(struct kunit *test)
{
	struct hc_reader line = OCTETS(FEND FEND "\x23\x50" FEND "\0\xb1\xdbx" FEND
				       "\0\xb1\xdb" FEND "\0\xb1x" FEND);
	struct radio *r = test->priv;

	KUNIT_EXPECT_EQ(test, next(r, &line), KISS_DAMAGED);
	KUNIT_EXPECT_EQ(test, next(r, &line), KISS_DAMAGED);
	KUNIT_EXPECT_EQ(test, next(r, &line), KISS_COMPLETE);
	KUNIT_EXPECT_EQ(test, hear(r, hc_reader(r->lines[0], KISS_MRU + 2)), KISS_MORE);
	KUNIT_EXPECT_EQ(test, hear(r, OCTETS(FEND)), KISS_DAMAGED);
	KUNIT_EXPECT_EQ(test, hear(r, OCTETS("\0\xb1x" FEND)), KISS_COMPLETE);
}

static void cross(struct kunit *test, unsigned int len)
{
	struct radio *r = test->priv;
	struct hc_reader data = hc_reader(r->data, len);
	struct hc_reader line = send_unit(r, 0, HC_FRAME_ROHC_LARGE, data);
	enum kiss_result result;

	KUNIT_ASSERT_LE(test, hc_left(&line), kiss_room(&r->sender, len));
	do {
		result = next(r, &line);
		KUNIT_ASSERT_GE(test, r->rx.heard, r->sender.min_frame);
		KUNIT_ASSERT_LE(test, r->rx.heard, r->sender.frame_size);
	} while (result == KISS_SEGMENT);
	KUNIT_ASSERT_EQ(test, result, KISS_COMPLETE);
	KUNIT_ASSERT_TRUE(test, got(r, data) && r->got.type == HC_FRAME_ROHC_LARGE);
	KUNIT_ASSERT_EQ(test, hc_left(&line), 0);
}

static void every_length_crosses_within_the_frame_size(struct kunit *test)
{
	struct radio *r = test->priv;
	unsigned int len;

	for (len = 1; len <= 520; len++)
		cross(test, len);
	use_callsigns(r);
	r->sender.frame_size = KISS_FRAME_SIZE_MIN;
	r->sender.port = 12;
	r->receiver.port = 12;
	for (len = 1; len <= 200; len++)
		cross(test, len);
	cross(test, KISS_MRU);
}

/* Each unit has three segments, and the bits of @lost say which of the six are lost. */
static void no_loss_joins_two_units(struct kunit *test)
{
	struct radio *r = test->priv;
	unsigned int lost, i;

	for (lost = 0; lost < BIT(6); lost++) {
		struct hc_reader data[] = { hc_reader(r->data, 600), hc_reader(r->data + 1, 600) };
		struct hc_reader lines[] = {
			send_unit(r, 0, HC_FRAME_IP, data[0]), send_unit(r, 1, HC_FRAME_IP, data[1])
		};

		kiss_receiver_init(&r->rx);
		for (i = 0; i < 6; i++) {
			bool whole = i % 3 == 2 && !(lost >> (i - 2) & 7);

			if (lost & BIT(i))
				skip_frame(&lines[i / 3]);
			else if (next(r, &lines[i / 3]) == KISS_COMPLETE)
				KUNIT_ASSERT_TRUE(test, whole && got(r, data[i / 3]));
			else
				KUNIT_ASSERT_FALSE(test, whole);
		}
	}
}

static void segments_of_two_stations_may_alternate(struct kunit *test)
{
	struct radio *r = test->priv;
	struct hc_reader data[] = { hc_reader(r->data, 300), hc_reader(r->data + 1, 300) };
	struct hc_reader lines[2];
	unsigned int i;

	use_callsigns(r);
	for (i = 0; i < 2; i++) {
		r->sender.callsign += i;
		lines[i] = send_unit(r, i, HC_FRAME_IP, data[i]);
		KUNIT_ASSERT_EQ(test, next(r, &lines[i]), KISS_SEGMENT);
	}
	for (i = 0; i < 2; i++) {
		KUNIT_ASSERT_EQ(test, next(r, &lines[i]), KISS_COMPLETE);
		KUNIT_EXPECT_TRUE(test, got(r, data[i]));
	}
}

/* At this rate an octet takes 1 ms, and so a turn takes 558 ms. */
#define RATE	8250
#define MS(n)	((n) * 1000ULL)

static void modem_keeps_one_turn_of_work(struct kunit *test)
{
	struct kiss_config *cfg = &((struct radio *)test->priv)->sender;
	struct kiss_air air = {};

	cfg->air_rate = RATE;
	kiss_air_sent(&air, cfg, 258, MS(1000));
	KUNIT_EXPECT_EQ(test, kiss_air_ready_at(&air, cfg), MS(1000));
	kiss_air_sent(&air, cfg, 100, MS(1001));
	KUNIT_EXPECT_EQ(test, kiss_air_ready_at(&air, cfg), MS(1100));
	cfg->air_rate = 0;
	KUNIT_EXPECT_EQ(test, kiss_air_ready_at(&air, cfg), 0);
}

static void others_delay_the_modem_but_not_for_ever(struct kunit *test)
{
	struct kiss_config *cfg = &((struct radio *)test->priv)->sender;
	struct kiss_air air = {};
	u64 now = MS(10000);

	cfg->air_rate = RATE;
	kiss_air_heard(&air, cfg, 97, MS(5000));
	KUNIT_EXPECT_EQ(test, air.idle_at, 0);
	kiss_air_sent(&air, cfg, 1000, now);
	kiss_air_heard(&air, cfg, 97, now);
	KUNIT_EXPECT_EQ(test, air.idle_at, now + MS(1300 + 400));
	for (; now < MS(20000); now += MS(10))
		kiss_air_heard(&air, cfg, 255, now);
	KUNIT_EXPECT_LE(test, kiss_air_ready_at(&air, cfg), now);
}

static struct kunit_case kiss_cases[] = {
	KUNIT_CASE(call_signs_keep_their_text_and_address),
	KUNIT_CASE(frame_without_call_sign_adds_one_octet),
	KUNIT_CASE(short_frame_is_padded_and_plain_ip_is_bare),
	KUNIT_CASE(ip_loses_only_what_can_be_restored),
	KUNIT_CASE(frame_with_call_sign_is_a_ui_command),
	KUNIT_CASE(frames_of_others_are_foreign),
	KUNIT_CASE(damage_costs_one_frame),
	KUNIT_CASE(every_length_crosses_within_the_frame_size),
	KUNIT_CASE(no_loss_joins_two_units),
	KUNIT_CASE(segments_of_two_stations_may_alternate),
	KUNIT_CASE(modem_keeps_one_turn_of_work),
	KUNIT_CASE(others_delay_the_modem_but_not_for_ever),
	{}
};

static struct kunit_suite kiss_suite = {
	.name = "kiss",
	.init = kiss_init,
	.test_cases = kiss_cases,
};

kunit_test_suite(kiss_suite);
