// SPDX-License-Identifier: GPL-2.0
/* 6LoWPAN frames. Expected bytes are worked out from RFC 6282 and RFC 7400. */
#include "../scheme.h"

#define LOCAL(iid)	"fe800000 00000000 " iid " "
#define SHORT(n)	"000000ff fe00000" #n
#define SRC		LOCAL(SHORT(1))
#define DST		LOCAL(SHORT(2))
#define FAR		"20010db9 00000000 00000000 00000009 "
/* ghc_packet() fills in the outermost length. */
#define IP6(next)	"60000000 0000" next "40 "
#define NO_NEXT		IP6("3b")
#define ZEROS		"00000000 00000000 "
/* SRC to DST, with an NHC octet to follow */
#define IPHC_NH		"7e22 0001 0002 "

enum ghc_way { PLAIN, CODED, RECEIVED_ONLY };

static const struct ghc_form {
	const char *name;
	const char *packet;
	const char *frame;
	enum ghc_way way;
} ghc_forms[] = {
	{ "short addresses", NO_NEXT SRC DST "aa", "7a22 3b 0001 0002 aa" },
	{ "class and flow", "6b912345 00003b40" SRC DST, "6222 6e012345 3b 0001 0002" },
	{ "ecn and flow", "60212345 00003b40" SRC DST, "6a22 812345 3b 0001 0002" },
	{ "class", "6b900000 00003b40" SRC DST, "7222 6e 3b 0001 0002" },
	{ "one hop", "60000000 00003b01" SRC DST, "7922 3b 0001 0002" },
	{ "255 hops", "60000000 00003bff" SRC DST, "7b22 3b 0001 0002" },
	{ "no hops", "60000000 00003b00" SRC DST, "7822 3b 00 0001 0002" },
	{ "whole and link-local", NO_NEXT FAR LOCAL("1122334455667788"),
	  "7a01 3b" FAR "1122334455667788" },
	{ "unspecified", NO_NEXT ZEROS ZEROS ZEROS ZEROS, "7a40 3b" ZEROS ZEROS },
	{ "context 0", NO_NEXT "20010db8 00000000 1122334455667788 20010db8 00000000" SHORT(2),
	  "7a56 3b 1122334455667788 0002" },
	{ "odd and whole prefix", NO_NEXT "fd001230 00000000" SHORT(1)
	  "20010db8 00000000 00000000 0000abcd", "7ae7 3f 3b 0001" },
	{ "bits beside a prefix", NO_NEXT "fd001230 00000001" SHORT(1) DST,
	  "7a02 3b fd001230 00000001" SHORT(1) "0002" },
	{ "multicast 8", NO_NEXT SRC "ff020000 00000000 00000000 0000001a", "7a2b 3b 0001 1a" },
	{ "multicast 32", NO_NEXT SRC "ff050000 00000000 00000000 00010003",
	  "7a2a 3b 0001 05010003" },
	{ "multicast 48", NO_NEXT SRC "ff020000 00000000 00000001 ff001234",
	  "7a29 3b 0001 0201ff001234" },
	{ "multicast 128", NO_NEXT SRC "ff020001 00000000" ZEROS,
	  "7a28 3b 0001 ff020001 00000000" ZEROS },
	{ "multicast with prefix", NO_NEXT SRC "ff3e0140 20010db8 00000000 11223344",
	  "7a2c 3b 0001 3e0111223344" },

	{ "ports 16 16", IP6("11") SRC DST "1633 1634 0009 cccc aa",
	  IPHC_NH "f0 1633 1634 cccc aa" },
	{ "ports 16 8", IP6("11") SRC DST "1633 f012 0008 cccc", IPHC_NH "f1 1633 12 cccc" },
	{ "ports 8 16", IP6("11") SRC DST "f012 1633 0008 cccc", IPHC_NH "f2 12 1633 cccc" },
	{ "ports 4 4", IP6("11") SRC DST "f0b1 f0b2 0008 0000", IPHC_NH "f3 12 0000" },
	{ "odd udp length", IP6("11") SRC DST "f0b1 f0b2 0009 cccc",
	  "7a22 11 0001 0002 f0b1 f0b2 0009 cccc" },
	{ "padn is left out", IP6("00") SRC DST "3a00 05020000 0100 aa",
	  IPHC_NH "e0 3a 04 05020000 aa" },
	{ "pad1 is left out", IP6("3c") SRC DST "1100 1e03112233 00 f0b1 f0b2 0008 cccc",
	  IPHC_NH "e7 05 1e03112233 f3 12 cccc" },
	{ "only padding", IP6("00") SRC DST "3b00 010400000000", IPHC_NH "e0 3b 00" },
	{ "padding with content", IP6("00") SRC DST "3b00 010400000001",
	  IPHC_NH "e0 3b 06 010400000001" },
	{ "routing and mobility", IP6("2b") SRC DST "8700 030011220100 3b00 000011220100",
	  IPHC_NH "e3 06 030011220100 e8 3b 06 000011220100" },
	{ "header cut short", IP6("2b") SRC DST "3b01 030011223344",
	  "7a22 2b 0001 0002 3b01 030011223344" },
	{ "tunnel", IP6("29") FAR DST "60000000 00013b40" LOCAL("00000000 00000009") DST "aa",
	  "7e02" FAR "0002 ee 7a33 3b aa" },
	{ "fragment", IP6("2c") SRC DST "1100 0009 11223344 aa",
	  "7a22 2c 0001 0002 1100 0009 11223344 aa" },
	{ "fragment with length", IP6("2c") SRC DST "1100 0009 11223344 aa",
	  IPHC_NH "e4 11 06 0009 11223344 aa", RECEIVED_ONLY },
	{ "fragment without", IP6("2c") SRC DST "1100 0009 11223344 aa",
	  IPHC_NH "e4 11 00 0009 11223344 aa", RECEIVED_ONLY },

	{ "ghc udp", IP6("11") SRC DST "f0b1 f0b2 0010 cccc" ZEROS,
	  IPHC_NH "d3 12 cccc 86", CODED },
	{ "ghc icmp", IP6("3a") SRC DST "8700cccc" DST, IPHC_NH "df 04 8700cccc b2 f4", CODED },
	{ "ghc extension", IP6("2b") SRC DST "3b01 fd11 00000000" ZEROS "aa",
	  IPHC_NH "b2 3b 02fd11 8a 90 aa", CODED },
	{ "ghc twice", IP6("3c") SRC DST "3a01 1e0a 0000" ZEROS "0100" ZEROS,
	  IPHC_NH "b7 021e0a 88 90 df 86", CODED },
	{ "ghc would not gain", IP6("11") SRC DST "f0b1 f0b2 000b cccc aa0000",
	  IPHC_NH "f3 12 cccc aa0000", CODED },
	{ "ghc gains one", IP6("11") SRC DST "f0b1 f0b2 000c cccc aa000000",
	  IPHC_NH "d3 12 cccc 01aa 81", CODED },
};

static void ghc_packet(struct scheme_link *l, const char *hex)
{
	scheme_hex(&l->in, hex);
	put_unaligned_be16(l->in.len - 40, l->in.data + 4);
}

static void ghc_set_use(struct scheme_link *l, struct hc_codec *end, enum rohc_ghc_use use)
{
	l->cfg.ghc = use;
	end->ops->configure(end, &l->cfg, l->now);
}

static enum rohc_drop ghc_receive_hex(struct scheme_link *l, const char *hex)
{
	scheme_hex(&l->wire, hex);
	l->wire.frame = HC_FRAME_LOWPAN;
	return scheme_receive(l);
}

KUNIT_ARRAY_PARAM_DESC(ghc_form, ghc_forms, name);

static void each_form_has_its_bytes(struct kunit *test)
{
	const struct ghc_form *form = test->param_value;
	struct scheme_link *l = test->priv;

	ghc_packet(l, form->packet);
	KUNIT_ASSERT_EQ(test, ghc_receive_hex(l, form->frame), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	if (form->way == RECEIVED_ONLY)
		return;
	l->want = l->wire;
	ghc_set_use(l, l->near, form->way == CODED ? ROHC_GHC_USE_ON : ROHC_GHC_USE_OFF);
	scheme_send(l);
	scheme_same(l, &l->wire, &l->want);
}

static const struct ghc_refusal {
	const char *name;
	const char *frame;
	enum rohc_drop drop;
} ghc_refusals[] = {
	{ "empty", "", ROHC_DROP_MALFORMED },
	{ "first fragment", "c050 0001 7a22 3b 0001 0002", ROHC_DROP_MALFORMED },
	{ "dispatch alone", "41", ROHC_DROP_MALFORMED },
	{ "address cut short", "7a22 3b 0001 00", ROHC_DROP_MALFORMED },
	{ "reserved unicast mode", "7a24 3b 0001", ROHC_DROP_MALFORMED },
	{ "reserved multicast mode", "7a2d 3b 0001" FAR, ROHC_DROP_MALFORMED },
	{ "unset context", "7ae2 10 3b 0001 0002", ROHC_DROP_NO_CONTEXT },
	{ "link-layer address", "7a32 3b 0002", ROHC_DROP_NO_CONTEXT },
	{ "nhc is missing", IPHC_NH, ROHC_DROP_MALFORMED },
	{ "reserved eid", IPHC_NH "ea 3b 06 000000000000", ROHC_DROP_MALFORMED },
	{ "tunnel with nh", IPHC_NH "ef 7a33 3b", ROHC_DROP_MALFORMED },
	{ "ragged routing header", IPHC_NH "e2 3b 02 0000", ROHC_DROP_MALFORMED },
	{ "long fragment header", IPHC_NH "b4 3b 8c 90", ROHC_DROP_MALFORMED },
	{ "option cut short", IPHC_NH "e0 3b 06 0000", ROHC_DROP_MALFORMED },
	{ "no stop code", IPHC_NH "b0 3b 84", ROHC_DROP_MALFORMED },
	{ "udp cut short", IPHC_NH "f3 12 cc", ROHC_DROP_MALFORMED },
	{ "udp without checksum", IPHC_NH "f7 12", ROHC_DROP_UNCONFIRMED },
	{ "reserved bytecode", IPHC_NH "df 91", ROHC_DROP_MALFORMED },
	{ "copy from nowhere", IPHC_NH "df af c0", ROHC_DROP_MALFORMED },
	{ "nine deep", IPHC_NH "ee7e33 ee7e33 ee7e33 ee7e33 ee7e33 ee7e33 ee7e33 ee7a33 3b",
	  ROHC_DROP_LIMIT },
};

KUNIT_ARRAY_PARAM_DESC(ghc_refusal, ghc_refusals, name);

static void a_bad_frame_is_refused(struct kunit *test)
{
	const struct ghc_refusal *refusal = test->param_value;

	KUNIT_EXPECT_EQ(test, ghc_receive_hex(test->priv, refusal->frame), refusal->drop);
}

static void output_ends_at_the_mtu(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	l->limit = 57;
	KUNIT_EXPECT_EQ(test, ghc_receive_hex(l, IPHC_NH "df 8f"), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, ghc_receive_hex(l, IPHC_NH "df 8f 01aa"), ROHC_DROP_TOO_BIG);
	KUNIT_EXPECT_EQ(test, ghc_receive_hex(l, IPHC_NH "f3 12 cccc aaaa" ZEROS),
			ROHC_DROP_TOO_BIG);
	l->limit = SCHEME_MAX_LEN;
	scheme_hex(&l->wire, IPHC_NH "df");
	memset(l->wire.data + l->wire.len, 0x8f, 200);
	l->wire.len += 200;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_LIMIT);
}

static void what_iphc_cannot_restore_goes_whole(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	scheme_hex(&l->in, "4500 0014 0000 4000 403b 0000 c0000201 c0000202");
	scheme_cross(l);
	KUNIT_EXPECT_EQ(test, l->wire.frame, HC_FRAME_IP);
	scheme_same(l, &l->wire, &l->in);
	scheme_hex(&l->in, NO_NEXT SRC DST "aa");
	scheme_cross(l);
	scheme_hex(&l->want, "41" NO_NEXT SRC DST "aa");
	scheme_same(l, &l->wire, &l->want);
	scheme_hex(&l->in, "7a22");
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, true, &l->in, &l->wire), ROHC_DROP_NOT_IP);
}

/* Chains of many headers, and payloads, on both sides of each limit. */
static void long_packets_cross(struct kunit *test)
{
	static const u8 protocols[] = { 0, 41, 43, 60, 135, 41, 41 };
	struct scheme_link *l = test->priv;
	u8 *data = l->in.data;
	unsigned int i, at, n;

	for (i = 0; i < SCHEME_ROUNDS(300); i++) {
		unsigned int len = 1900 + scheme_random(l, 300), units = 1 << i % 9;
		u8 *next = data + 6;

		memset(data, i % 2, len);
		scheme_hex(&l->in, NO_NEXT SRC DST);
		put_unaligned_be16(len - 40, data + 4);
		for (at = 40, n = scheme_random(l, 60); n && at + 48 < len; n--) {
			*next = protocols[scheme_random(l, ARRAY_SIZE(protocols))];
			if (*next == IPPROTO_IPV6) {
				memcpy(data + at, data, 40);
				put_unaligned_be16(len - at - 40, data + at + 4);
				next = data + at + 6;
				at += 40;
			} else {
				next = data + at;
				next[1] = scheme_random(l, units);
				at += 8 + 8 * next[1];
			}
		}
		*next = i % 3 ? IPPROTO_UDP : IPPROTO_ICMPV6;
		if (at + 8 <= len)
			put_unaligned_be16(len - at, data + at + 4);
		l->in.len = len;
		ghc_set_use(l, l->near, i % 5 ? ROHC_GHC_USE_ON : ROHC_GHC_USE_OFF);
		scheme_cross(l);
	}
}

static void any_packet_crosses_and_ghc_never_adds(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int i, n, plain;

	for (i = 0; i < SCHEME_ROUNDS(3000); i++) {
		ghc_packet(l, ghc_forms[i % ARRAY_SIZE(ghc_forms)].packet);
		for (n = scheme_random(l, 4); n; n--)
			l->in.data[1 + scheme_random(l, l->in.len - 1)] ^= BIT(scheme_random(l, 8));
		ghc_set_use(l, l->near, ROHC_GHC_USE_OFF);
		scheme_cross(l);
		plain = l->wire.len;
		ghc_set_use(l, l->near, ROHC_GHC_USE_ON);
		scheme_cross(l);
		KUNIT_ASSERT_LE(test, l->wire.len, plain);

		/* For the sanitizers: the frame is cut short and damaged. */
		l->wire.len = 1 + scheme_random(l, l->wire.len);
		l->wire.data[scheme_random(l, l->wire.len)] ^= BIT(scheme_random(l, 8));
		scheme_receive(l);
	}
}

#define ALL_ROUTERS	"ff020000 00000000 00000000 00000002 "
#define SOLICITATION	"8500 57ae 00000000 "
#define OPTION_6CIO	"2401 0001 00000000 "

/* Sends a packet that GHC would shorten, and tells whether it was. */
static bool ghc_is_used(struct scheme_link *l, struct hc_codec *end)
{
	ghc_packet(l, IP6("3a") SRC DST ZEROS);
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, end, true, &l->in, &l->wire), ROHC_DROP_NONE);
	return l->wire.len == 8;
}

static bool ghc_emits(struct scheme_link *l, struct hc_codec *end)
{
	struct hc_packet pkt = { .limit = l->limit, .now = l->now };
	bool pending = end->ops->pending(end);

	KUNIT_ASSERT_EQ(l->test, end->ops->emit(end, &pkt), pending);
	if (pending) {
		memcpy(l->wire.data, pkt.head, pkt.head_len);
		l->wire.len = pkt.head_len;
		l->wire.frame = pkt.frame;
	}
	return pending;
}

static void ghc_swallows(struct scheme_link *l, struct hc_codec *end)
{
	KUNIT_EXPECT_EQ(l->test, scheme_run(l, end, false, &l->wire, &l->out), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(l->test, l->out.len, 0);
}

static void two_ends_find_each_other(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	KUNIT_EXPECT_FALSE(test, ghc_emits(l, l->near));
	KUNIT_EXPECT_FALSE(test, ghc_is_used(l, l->near));
	KUNIT_ASSERT_TRUE(test, ghc_emits(l, l->near));
	scheme_hex(&l->want, "7b4b 3a 02" SOLICITATION OPTION_6CIO);
	scheme_same(l, &l->wire, &l->want);
	ghc_swallows(l, l->far);
	KUNIT_EXPECT_TRUE(test, ghc_is_used(l, l->far));
	KUNIT_ASSERT_TRUE(test, ghc_emits(l, l->far));
	KUNIT_EXPECT_LT(test, l->wire.len, l->want.len);
	ghc_swallows(l, l->near);
	KUNIT_EXPECT_TRUE(test, ghc_is_used(l, l->near));
	KUNIT_EXPECT_FALSE(test, ghc_emits(l, l->near) || ghc_emits(l, l->far));
}

static void a_silent_peer_gets_plain_frames_and_few_questions(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int second, questions = 0;

	ghc_set_use(l, l->far, ROHC_GHC_USE_OFF);
	for (second = 0; second < 3600; second++, l->now += USEC_PER_SEC) {
		KUNIT_ASSERT_FALSE(test, ghc_is_used(l, l->near));
		if (!ghc_emits(l, l->near))
			continue;
		questions++;
		ghc_swallows(l, l->far);
		KUNIT_EXPECT_FALSE(test, ghc_is_used(l, l->far) || ghc_emits(l, l->far));
	}
	KUNIT_EXPECT_EQ(test, questions, 16);
}

static void a_ghc_frame_is_an_indication_for_a_while(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	ghc_receive_hex(l, IPHC_NH "df 91");
	KUNIT_EXPECT_FALSE(test, ghc_is_used(l, l->far));
	ghc_emits(l, l->far);
	ghc_receive_hex(l, IPHC_NH "df 86");
	KUNIT_EXPECT_TRUE(test, ghc_is_used(l, l->far));
	KUNIT_EXPECT_FALSE(test, ghc_emits(l, l->far));
	l->now += 119 * USEC_PER_SEC;
	KUNIT_EXPECT_TRUE(test, ghc_is_used(l, l->far));
	KUNIT_EXPECT_TRUE(test, ghc_emits(l, l->far));
	l->now += USEC_PER_SEC;
	KUNIT_EXPECT_FALSE(test, ghc_is_used(l, l->far));
}

static const struct ghc_discovery {
	const char *name;
	const char *packet;
	bool indicates;
} ghc_discoveries[] = {
#define ND "60000000 00003aff"
	{ "equal to our probe", ND ZEROS ZEROS ALL_ROUTERS SOLICITATION OPTION_6CIO, true },
	{ "second option", ND SRC DST SOLICITATION "0101 112233445566" OPTION_6CIO, true },
	{ "longer option", ND SRC DST "8700cccc 00000000" DST "2402 ffff 00000000" ZEROS, true },
	{ "no g bit", ND SRC DST SOLICITATION "2401 fffe ffffffff" },
	{ "option of length 0", ND SRC DST SOLICITATION "0100 000000000000" OPTION_6CIO },
	{ "option cut short", ND SRC DST SOLICITATION "2402 0001 00000000" },
	{ "routed here", IP6("3a") SRC DST SOLICITATION OPTION_6CIO },
	{ "echo request", ND SRC DST "8000cccc 00000000" OPTION_6CIO },
};

KUNIT_ARRAY_PARAM_DESC(ghc_discovery, ghc_discoveries, name);

static void the_users_discovery_is_read_and_unchanged(struct kunit *test)
{
	const struct ghc_discovery *discovery = test->param_value;
	struct scheme_link *l = test->priv;

	ghc_packet(l, discovery->packet);
	scheme_cross(l);
	KUNIT_EXPECT_EQ(test, ghc_is_used(l, l->far), discovery->indicates);
}

static int ghc_test_init(struct kunit *test)
{
	struct scheme_link *l = scheme_new(test, ROHC_SCHEME_GHC);

	l->cfg.prefixes[0] = (struct hc_prefix){ { 0x20, 0x01, 0x0d, 0xb8 }, 64 };
	l->cfg.prefixes[3] = (struct hc_prefix){ { 0xfd, 0x00, 0x12, 0x3f }, 28 };
	l->cfg.prefixes[15] = (struct hc_prefix){
		{ 0x20, 0x01, 0x0d, 0xb8, [14] = 0xab, 0xcd }, 128
	};
	scheme_open(l);
	return 0;
}

static struct kunit_case ghc_cases[] = {
	KUNIT_CASE_PARAM(each_form_has_its_bytes, ghc_form_gen_params),
	KUNIT_CASE_PARAM(a_bad_frame_is_refused, ghc_refusal_gen_params),
	KUNIT_CASE(output_ends_at_the_mtu),
	KUNIT_CASE(what_iphc_cannot_restore_goes_whole),
	KUNIT_CASE_SLOW(long_packets_cross),
	KUNIT_CASE_SLOW(any_packet_crosses_and_ghc_never_adds),
	KUNIT_CASE(two_ends_find_each_other),
	KUNIT_CASE_SLOW(a_silent_peer_gets_plain_frames_and_few_questions),
	KUNIT_CASE(a_ghc_frame_is_an_indication_for_a_while),
	KUNIT_CASE_PARAM(the_users_discovery_is_read_and_unchanged, ghc_discovery_gen_params),
	{}
};

static struct kunit_suite ghc_suite = {
	.name		= "ghc",
	.init		= ghc_test_init,
	.exit		= scheme_exit,
	.test_cases	= ghc_cases,
};

kunit_test_suite(ghc_suite);
