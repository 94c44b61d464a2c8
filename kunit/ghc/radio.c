// SPDX-License-Identifier: GPL-2.0
/*
 * 6LoWPAN on links with addresses: derived addresses, fragments and elided checksums.
 * Expected bytes are worked out from RFC 4944, RFC 6282 and RFC 6775.
 */
#include "../scheme.h"

#define IP6(next)	"60000000 0000" next "40 "
#define LONG_SRC	"fe800000 00000000 02112233 44556677 "
#define SHORT_DST	"fe800000 00000000 000000ff fe00beef "
#define MAC_SRC		"fe800000 00000000 000000ff fe000001 "
#define MAC_DST		"fe800000 00000000 020000ff fe000002 "
#define UDP_HEADER	"f0b1 f0b2 0000 cccc "
#define EIGHT		"01020304 05060708 "

#define RADIO_FRAME	104
#define RADIO_FRAMES	32

/* The frames of one packet go from the link's near end to its far end. */
struct radio {
	struct scheme_link *link;
	struct hc_endpoints ends;
	unsigned int count;
	unsigned int bytes;
	struct {
		unsigned int len;
		u8 data[RADIO_FRAME];
	} frames[RADIO_FRAMES];
};

static struct radio *radio_new(struct kunit *test, enum rohc_ghc_use use)
{
	struct radio *r = kunit_kzalloc(test, sizeof(*r), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, r);
	r->link = test->priv;
	r->ends = (struct hc_endpoints){
		.src = { 8, { 0x00, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77 } },
		.dst = { 2, { 0xbe, 0xef } },
		.frame_limit = RADIO_FRAME,
	};
	r->link->ends = &r->ends;
	r->link->cfg.multipoint = true;
	r->link->cfg.ghc = use;
	scheme_open(r->link);
	return r;
}

static void radio_finish(struct scheme_link *l)
{
	put_unaligned_be16(l->in.len - 40, l->in.data + 4);
	if (l->in.data[6] == IPPROTO_UDP)
		put_unaligned_be16(l->in.len - 40, l->in.data + 44);
}

/* A datagram of @len bytes in all, whose payload takes @values different values. */
static void radio_udp(struct scheme_link *l, unsigned int len, unsigned int values)
{
	scheme_hex(&l->in, IP6("11") LONG_SRC SHORT_DST UDP_HEADER);
	while (l->in.len < len)
		l->in.data[l->in.len++] = scheme_random(l, values);
	radio_finish(l);
}

static void radio_keep(struct radio *r, const u8 *frame, unsigned int len)
{
	KUNIT_ASSERT_LE(r->link->test, len, r->ends.frame_limit);
	KUNIT_ASSERT_LT(r->link->test, r->count, RADIO_FRAMES);
	memcpy(r->frames[r->count].data, frame, len);
	r->frames[r->count++].len = len;
	r->bytes += len;
}

static void radio_send(struct radio *r)
{
	struct scheme_link *l = r->link;

	r->count = 0;
	r->bytes = 0;
	scheme_send(l);
	radio_keep(r, l->wire.data, l->wire.len);
	while (l->pkt.more) {
		l->pkt = (struct hc_packet){ .limit = l->limit, .ends = l->ends };
		KUNIT_ASSERT_TRUE(l->test, l->near->ops->emit(l->near, &l->pkt));
		radio_keep(r, l->pkt.head, l->pkt.head_len);
	}
}

static enum rohc_drop radio_receive(struct radio *r, unsigned int i)
{
	struct scheme_link *l = r->link;

	memcpy(l->wire.data, r->frames[i].data, r->frames[i].len);
	l->wire.len = r->frames[i].len;
	l->wire.frame = HC_FRAME_LOWPAN;
	return scheme_receive(l);
}

static enum rohc_drop radio_receive_hex(struct scheme_link *l, const char *hex)
{
	scheme_hex(&l->wire, hex);
	l->wire.frame = HC_FRAME_LOWPAN;
	return scheme_receive(l);
}

/* The frames arrive from the @first on, round to the one before it. */
static void radio_cross(struct radio *r, unsigned int first)
{
	struct scheme_link *l = r->link;
	unsigned int i;

	radio_send(r);
	for (i = 0; i < r->count; i++) {
		KUNIT_ASSERT_EQ(l->test, radio_receive(r, (first + i) % r->count), ROHC_DROP_NONE);
		KUNIT_ASSERT_EQ(l->test, !!l->out.len, i == r->count - 1);
	}
	scheme_same(l, &l->out, &l->in);
}

static void radio_expect_frame(struct scheme_link *l, const char *hex)
{
	scheme_hex(&l->want, hex);
	scheme_same(l, &l->wire, &l->want);
}

static void long_and_short_addresses_are_derived(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	struct scheme_link *l = r->link;

	radio_udp(l, 48, 1);
	radio_cross(r, 0);
	radio_expect_frame(l, "7e33 f3 12 cccc");

	/* The broadcast address yields no interface identifier. */
	r->ends.group = true;
	radio_cross(r, 0);
	radio_expect_frame(l, "7e32 beef f3 12 cccc");
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7e33 f3 12 cccc"), ROHC_DROP_NO_CONTEXT);
}

static void a_link_of_two_derives_only_for_a_peer_that_can(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	struct scheme_link *l = r->link;

	r->ends = (struct hc_endpoints){
		.src = { 6, { 2, 0, 0, 0, 0, 1 } }, .dst = { 6, { 0, 0, 0, 0, 0, 2 } },
	};
	l->cfg.multipoint = false;
	scheme_open(l);
	scheme_hex(&l->in, IP6("3b") MAC_SRC MAC_DST);
	scheme_cross(l);
	radio_expect_frame(l, "7a21 3b 0001 020000fffe000002");

	KUNIT_ASSERT_EQ(test, radio_receive_hex(l, "7a33 3b"), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	swap(l->near, l->far);
	scheme_cross(l);
	radio_expect_frame(l, "7a33 3b");
	l->now += 120 * USEC_PER_SEC;
	scheme_cross(l);
	radio_expect_frame(l, "7a21 3b 0001 020000fffe000002");
}

static void fragments_count_the_uncompressed_bytes(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	struct scheme_link *l = r->link;
	u16 tag;

	radio_udp(l, 48 + 98, 256);
	radio_cross(r, 0);
	KUNIT_EXPECT_EQ(test, r->count, 1);

	/* 6 bytes stand for the first 48, and 88 more fit beside them. */
	radio_udp(l, 300, 256);
	radio_cross(r, 0);
	KUNIT_ASSERT_EQ(test, r->count, 3);
	tag = get_unaligned_be16(r->frames[0].data + 2);
	KUNIT_EXPECT_EQ(test, get_unaligned_be32(r->frames[0].data), 0xc12c0000 | tag);
	KUNIT_EXPECT_EQ(test, r->frames[0].len, 4 + 6 + 88);
	KUNIT_EXPECT_EQ(test, get_unaligned_be32(r->frames[1].data), 0xe12c0000 | tag);
	KUNIT_EXPECT_EQ(test, r->frames[1].data[4], (48 + 88) / 8);
	KUNIT_EXPECT_EQ(test, r->frames[1].len, 5 + 96);
	KUNIT_EXPECT_EQ(test, r->frames[2].data[4], (48 + 88 + 96) / 8);
	radio_cross(r, 0);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(r->frames[0].data + 2), (u16)(tag + 1));

	radio_udp(l, 1281, 256);
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, true, &l->in, &l->wire), ROHC_DROP_TOO_BIG);
}

static void ghc_fills_the_first_fragment_and_no_other(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_ON);
	struct scheme_link *l = r->link;
	unsigned int i, offset;

	radio_udp(l, 1280, 1);
	radio_cross(r, 0);
	KUNIT_EXPECT_EQ(test, r->count, 1);

	for (i = 800; i < 1280; i++)
		l->in.data[i] = scheme_random(l, 256);
	radio_cross(r, 0);
	offset = r->frames[1].data[4] * 8;
	KUNIT_EXPECT_GT(test, offset, 800);
	KUNIT_EXPECT_MEMEQ(test, r->frames[1].data + 5, l->in.data + offset, 96);
}

static void any_packet_crosses_in_any_order(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	static const u8 protocols[] = { 0, 17, 41, 43, 58, 60 };
	struct scheme_link *l = r->link;
	unsigned int i, at, n;

	for (i = 0; i < SCHEME_ROUNDS(600); i++) {
		u8 *data = l->in.data, *next = data + 6;

		radio_udp(l, 48 + scheme_random(l, 1233), 1 + scheme_random(l, 1 << i % 9));
		for (at = 40, n = scheme_random(l, 5); n && at + 48 < l->in.len; n--) {
			*next = protocols[scheme_random(l, ARRAY_SIZE(protocols))];
			if (*next == IPPROTO_IPV6) {
				memcpy(data + at, data, 40);
				put_unaligned_be16(l->in.len - at - 40, data + at + 4);
				next = data + at + 6;
				at += 40;
			} else if (*next != IPPROTO_UDP && *next != IPPROTO_ICMPV6) {
				next = data + at;
				next[1] = scheme_random(l, 16);
				at += 8 + 8 * next[1];
			} else {
				put_unaligned_be16(l->in.len - at, data + at + 4);
				break;
			}
		}
		/* A wrong length field sends the packet behind the IPv6 dispatch. */
		data[5] ^= i % 16 == 0;
		r->ends.frame_limit = 56 + scheme_random(l, RADIO_FRAME - 55);
		l->cfg.ghc = i % 3 ? ROHC_GHC_USE_ON : ROHC_GHC_USE_OFF;
		l->near->ops->configure(l->near, &l->cfg, 0);
		radio_cross(r, scheme_random(l, RADIO_FRAMES));
	}
}

static void only_udp_gets_nhc_without_ghc(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_AUTO);
	struct scheme_link *l = r->link;

	scheme_hex(&l->in, IP6("00") LONG_SRC SHORT_DST "3a00 05020000 0100 aa");
	radio_finish(l);
	radio_cross(r, 0);
	radio_expect_frame(l, "7a33 00 3a00 05020000 0100 aa");
}

/* Each case follows the first 48 bytes of a packet of 72, and then its next 16. */
#define FIRST		"c048 0007 7e33 f3 12 cccc"
#define SECOND		"e048 0007 06" EIGHT EIGHT
#define LAST		"e048 0007 08" EIGHT

static const struct radio_intrusion {
	const char *name;
	const char *frame;
	enum rohc_drop drop;
	bool completes;
} radio_intrusions[] = {
	{ "a copy", SECOND, ROHC_DROP_NONE, true },
	{ "a copy of the first", FIRST, ROHC_DROP_NONE, true },
	{ "another tag", "e048 0008 07" EIGHT, ROHC_DROP_NONE, true },
	{ "another size", "e050 0007 07" EIGHT, ROHC_DROP_NONE, true },
	{ "other bytes", "e048 0007 06" EIGHT "00000000 00000000", ROHC_DROP_FRAGMENT },
	{ "shorter", "e048 0007 06" EIGHT, ROHC_DROP_FRAGMENT },
	{ "longer", SECOND EIGHT, ROHC_DROP_FRAGMENT },
	{ "inside", "e048 0007 07" EIGHT, ROHC_DROP_FRAGMENT },
	{ "into the headers", "e048 0007 05" EIGHT, ROHC_DROP_FRAGMENT },
	{ "a longer first", FIRST EIGHT, ROHC_DROP_FRAGMENT },
	{ "past the end", LAST "09", ROHC_DROP_MALFORMED, true },
	{ "ragged", "e048 0007 08 010203", ROHC_DROP_MALFORMED, true },
	{ "empty", "e048 0007 08", ROHC_DROP_MALFORMED, true },
	{ "offset 0", "e048 0007 00" EIGHT, ROHC_DROP_MALFORMED, true },
	{ "headers past the end", "c028 0007 7e33 f3 12 cccc", ROHC_DROP_MALFORMED, true },
	{ "past the mtu", "e508 0007 08" EIGHT, ROHC_DROP_TOO_BIG, true },
};

KUNIT_ARRAY_PARAM_DESC(radio_intrusion, radio_intrusions, name);

static void an_overlap_discards_the_packet(struct kunit *test)
{
	const struct radio_intrusion *intrusion = test->param_value;
	struct scheme_link *l = radio_new(test, ROHC_GHC_USE_OFF)->link;

	KUNIT_ASSERT_EQ(test, radio_receive_hex(l, FIRST), ROHC_DROP_NONE);
	KUNIT_ASSERT_EQ(test, radio_receive_hex(l, SECOND), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, intrusion->frame), intrusion->drop);
	KUNIT_EXPECT_EQ(test, l->out.len, 0);
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, LAST), ROHC_DROP_NONE);
	scheme_hex(&l->in, IP6("11") LONG_SRC SHORT_DST UDP_HEADER EIGHT EIGHT EIGHT);
	radio_finish(l);
	if (intrusion->completes)
		scheme_same(l, &l->out, &l->in);
	else
		KUNIT_EXPECT_EQ(test, l->out.len, 0);
}

static void reassembly_is_bounded_in_time_and_number(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	struct scheme_link *l = r->link;
	unsigned int i;

	radio_udp(l, 200, 256);
	radio_send(r);
	KUNIT_ASSERT_EQ(test, r->count, 2);
	KUNIT_EXPECT_EQ(test, radio_receive(r, 0), ROHC_DROP_NONE);
	l->now += 30 * USEC_PER_SEC;
	KUNIT_EXPECT_EQ(test, radio_receive(r, 1), ROHC_DROP_FRAGMENT);

	/* That last fragment waits now. Three more packets fit beside it, and no fourth. */
	for (i = 0; i < 4; i++) {
		l->now++;
		radio_send(r);
		KUNIT_EXPECT_EQ(test, radio_receive(r, 0),
				i < 3 ? ROHC_DROP_NONE : ROHC_DROP_FRAGMENT);
	}
	l->now += 29 * USEC_PER_SEC;
	KUNIT_EXPECT_EQ(test, radio_receive(r, 1), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);

	/* The same tag from another station is another packet. */
	radio_send(r);
	radio_receive(r, 0);
	r->ends.src.bytes[7]++;
	radio_receive(r, 1);
	KUNIT_EXPECT_EQ(test, l->out.len, 0);
}

static void an_elided_checksum_needs_an_integrity_check(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_OFF);
	struct scheme_link *l = r->link;

	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7e33 f7 12" EIGHT "09"), ROHC_DROP_UNCONFIRMED);
	r->ends.authenticated = true;
	scheme_hex(&l->in, IP6("11") LONG_SRC SHORT_DST "f0b1 f0b2 0000 7b51" EIGHT "09");
	radio_finish(l);
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7e33 f7 12" EIGHT "09"), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7e33 d7 12 09" EIGHT "09"), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);

	radio_receive_hex(l, "c039 0001 7e33 f7 12" EIGHT);
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "e039 0001 07 09"), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	/* A routing header hides the address that the checksum covers. */
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7e33 e3 06 030100000000 f7 12"),
			ROHC_DROP_LIMIT);

	radio_receive_hex(l, "c039 0002 7e33 f7 12" EIGHT);
	r->ends.authenticated = false;
	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "e039 0002 07 09"), ROHC_DROP_UNCONFIRMED);
}

static bool radio_uses_ghc(struct scheme_link *l, struct hc_codec *end)
{
	radio_udp(l, 100, 1);
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, end, true, &l->in, &l->wire), ROHC_DROP_NONE);
	return l->wire.len < 50;
}

static bool radio_emits(struct scheme_link *l, struct hc_codec *end)
{
	struct hc_packet pkt = { .limit = l->limit, .now = l->now, .ends = l->ends };

	if (!end->ops->emit(end, &pkt))
		return false;
	memcpy(l->wire.data, pkt.head, pkt.head_len);
	l->wire.len = pkt.head_len;
	return true;
}

#define SLLAO_AND_6CIO	"00000000 0102 0011223344556677 000000000000 2401 0001 00000000"

static void the_solicitation_follows_rfc_6775(struct kunit *test)
{
	struct radio *r = radio_new(test, ROHC_GHC_USE_AUTO);
	struct scheme_link *l = r->link;

	KUNIT_EXPECT_FALSE(test, radio_uses_ghc(l, l->near));
	KUNIT_ASSERT_TRUE(test, radio_emits(l, l->near));
	radio_expect_frame(l, "6b3b 007400 3a 02 8500 bbf9" SLLAO_AND_6CIO);
	l->now += 9 * USEC_PER_SEC;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, l->out.len, 0);
	KUNIT_EXPECT_FALSE(test, radio_uses_ghc(l, l->near) || radio_emits(l, l->near));

	swap(r->ends.src, r->ends.dst);
	KUNIT_ASSERT_TRUE(test, radio_emits(l, l->far));
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, false, &l->wire, &l->out), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, l->out.len, 0);
	swap(r->ends.src, r->ends.dst);
	KUNIT_EXPECT_TRUE(test, radio_uses_ghc(l, l->near) && radio_uses_ghc(l, l->far));

	l->near->ops->peer_lost(l->near);
	KUNIT_EXPECT_FALSE(test, radio_uses_ghc(l, l->near));
	KUNIT_EXPECT_TRUE(test, radio_emits(l, l->near));
}

static void a_hosts_own_solicitation_reaches_the_stack(struct kunit *test)
{
	struct scheme_link *l = radio_new(test, ROHC_GHC_USE_AUTO)->link;

	KUNIT_EXPECT_EQ(test, radio_receive_hex(l, "7b3b 3a 02 8500 bbf9" SLLAO_AND_6CIO),
			ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, l->out.len, 72);
	KUNIT_EXPECT_TRUE(test, radio_uses_ghc(l, l->far));
	KUNIT_EXPECT_FALSE(test, radio_emits(l, l->far));
}

static void the_released_question_gets_the_released_answer(struct kunit *test)
{
	struct scheme_link *l = radio_new(test, ROHC_GHC_USE_AUTO)->link;

	radio_receive_hex(l, "7b4b 3a 02 8500 57ae 00000000 2401 0001 00000000");
	KUNIT_EXPECT_EQ(test, l->out.len, 0);
	KUNIT_ASSERT_TRUE(test, radio_emits(l, l->far));
	/* from :: to ff02::2, and then ICMPv6 in GHC */
	KUNIT_EXPECT_EQ(test, get_unaligned_be32(l->wire.data), 0x7f4b02df);
}

static int radio_test_init(struct kunit *test)
{
	scheme_new(test, ROHC_SCHEME_GHC);
	return 0;
}

static struct kunit_case radio_cases[] = {
	KUNIT_CASE(long_and_short_addresses_are_derived),
	KUNIT_CASE(a_link_of_two_derives_only_for_a_peer_that_can),
	KUNIT_CASE(fragments_count_the_uncompressed_bytes),
	KUNIT_CASE(ghc_fills_the_first_fragment_and_no_other),
	KUNIT_CASE_SLOW(any_packet_crosses_in_any_order),
	KUNIT_CASE(only_udp_gets_nhc_without_ghc),
	KUNIT_CASE_PARAM(an_overlap_discards_the_packet, radio_intrusion_gen_params),
	KUNIT_CASE(reassembly_is_bounded_in_time_and_number),
	KUNIT_CASE(an_elided_checksum_needs_an_integrity_check),
	KUNIT_CASE(the_solicitation_follows_rfc_6775),
	KUNIT_CASE(a_hosts_own_solicitation_reaches_the_stack),
	KUNIT_CASE(the_released_question_gets_the_released_answer),
	{}
};

static struct kunit_suite radio_suite = {
	.name		= "ghc-radio",
	.init		= radio_test_init,
	.exit		= scheme_exit,
	.test_cases	= radio_cases,
};

kunit_test_suite(radio_suite);
