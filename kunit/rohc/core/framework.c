// SPDX-License-Identifier: GPL-2.0
/* Tests CIDs, padding, feedback, segmentation and the uncompressed profile. */
#include "../../../rohc/field/crc.h"
#include "../tcp/flow.h"

static void reopen(struct scheme_link *l, u16 max_cid, u16 mrru)
{
	l->cfg.tx.max_cid = max_cid;
	l->cfg.tx.mrru = mrru;
	l->cfg.rx = l->cfg.tx;
	scheme_open(l);
}

/* Returns the small CID of the frame that was sent last. */
static unsigned int wire_cid(const struct scheme_link *l)
{
	return rohc_is_add_cid(*l->wire.data) ? *l->wire.data & 15 : 0;
}

static void what_a_profile_cannot_restore_goes_uncompressed(struct kunit *test)
{
	static const struct {
		u8 at, flip;
		bool sealed;
	} faults[] = {
		{ 0, 0x03, true }, { 6, 0x20, true }, { 7, 0x01, true }, { 6, 0x80, true },
		{ 10, 0x01 }, { 3, 0x01 }, { 32, 0xf0 }, { 32, 0x10 },
	};
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		tcp_flow_build(&l->in, &f);
		l->in.data[faults[i].at] ^= faults[i].flip;
		if (faults[i].sealed)
			put_unaligned_be16(hc_ipv4_csum(l->in.data), l->in.data + 10);
		scheme_cross(l);
		KUNIT_EXPECT_EQ(test, l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
		if (!i)
			KUNIT_EXPECT_EQ(test, get_unaligned_be24(l->wire.data), 0xfc00b7);
	}
	scheme_same(l, &l->wire, &l->in);

	scheme_hex(&l->in, "00112233");
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, true, &l->in, &l->wire), ROHC_DROP_NOT_IP);
}

static void padding_is_skipped(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;

	tcp_flow_send(l, &f);
	memmove(l->wire.data + 3, l->wire.data, l->wire.len);
	memset(l->wire.data, ROHC_PADDING, 3);
	l->wire.len += 3;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	l->wire.len = 3;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
}

static void large_cids_follow_the_first_octet(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct tcp_flow f;
	unsigned int cid;

	reopen(l, 16383, 0);
	for (cid = 0; cid < 200; cid++) {
		f = tcp_flow("4", cid);
		tcp_flow_cross(l, &f, 5);
		KUNIT_EXPECT_EQ(test, l->wire.data[1], cid < 128 ? cid : 0x80);
	}
	KUNIT_EXPECT_EQ(test, l->wire.data[2], 199);

	f.port++;
	tcp_flow_send(l, &f);
	l->wire.frame = HC_FRAME_ROHC_SMALL;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CID_SIZE);
	reopen(l, 100, 0);
	l->wire.frame = HC_FRAME_ROHC;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CID);
}

static void closed_flows_go_first_and_then_the_least_recent(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct tcp_flow f;
	unsigned int i;

	reopen(l, 3, 0);
	for (i = 0; i < 5; i++) {
		f = tcp_flow("4", i % 4);
		f.flags |= i == 3 ? THF_FIN : 0;
		tcp_flow_cross(l, &f, 1);
	}
	l->now += USEC_PER_SEC;
	for (i = 0; i < 3; i++) {
		f = tcp_flow("4", 10 + i);
		tcp_flow_cross(l, &f, 1);
		KUNIT_EXPECT_EQ(test, wire_cid(l), i ?: 3);
	}
}

static void one_packet_flows_do_not_displace_busy_ones(struct kunit *test)
{
	struct tcp_flow a = tcp_flow("4", 1), b = tcp_flow("4", 2), stray = tcp_flow("4", 100);
	struct scheme_link *l = test->priv;

	reopen(l, 2, 0);
	scheme_hex(&l->in, "45");
	scheme_cross(l);
	tcp_flow_cross(l, &a, 10);
	tcp_flow_cross(l, &b, 10);
	for (; stray.port < 130; stray.port++) {
		tcp_flow_cross(l, &stray, 1);
		KUNIT_EXPECT_NE(test, tcp_flow_cross(l, &a, 1), ROHC_KIND_IR);
		KUNIT_EXPECT_NE(test, tcp_flow_cross(l, &b, 1), ROHC_KIND_IR);
	}
	tcp_flow_cross(l, &stray, 30);
	KUNIT_EXPECT_EQ(test, l->pkt.profile, HC_PROFILE_TCP);
}

static void a_long_flow_takes_over_an_idle_cid_0(struct kunit *test)
{
	struct tcp_flow brief = tcp_flow("4", 1), lasting = tcp_flow("4", 2);
	struct scheme_link *l = test->priv;

	tcp_flow_cross(l, &brief, 3);
	tcp_flow_cross(l, &lasting, 500);
	KUNIT_EXPECT_EQ(test, wire_cid(l), 1);
	tcp_flow_cross(l, &lasting, 20);
	KUNIT_EXPECT_EQ(test, wire_cid(l), 0);
}

static void frames_of_a_cids_other_user_are_never_delivered(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct tcp_flow f;
	unsigned int n, i;

	reopen(l, 0, 0);
	for (n = 1; n < SCHEME_ROUNDS(200); n++) {
		/* A late frame of the old flow arrives at the new flow's context. */
		f = tcp_flow("4", n);
		tcp_flow_cross(l, &f, 6);
		tcp_flow_send(l, &f);
		l->want = l->wire;
		f = tcp_flow("4", 1000 + n);
		tcp_flow_cross(l, &f, 1 + n % 14);
		KUNIT_EXPECT_NE(test, scheme_run(l, l->far, false, &l->want, &l->out),
				ROHC_DROP_NONE);

		/*
		 * A frame of the new flow arrives at the old flow's context. After a
		 * multiple of 16 losses, it would look like the next one after a pause.
		 */
		f = tcp_flow("4", 2000 + n);
		for (i = 0; i < 5 + n % 30 + ((4 + n % 30) % 16 == 0); i++)
			tcp_flow_send(l, &f);
		KUNIT_EXPECT_NE(test, scheme_receive(l), ROHC_DROP_NONE);
	}
}

static void an_ack_ends_the_repetitions_and_the_refreshes(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7), g = tcp_flow("4", 8);
	struct scheme_link *l = test->priv;
	unsigned int n, irs = 0;

	l->cfg.refresh_packets = 10;
	l->cfg.refresh_ms = 1000;
	l->cfg.given = BIT_ULL(IFLA_ROHC_REFRESH_MS);
	scheme_open(l);
	for (n = 0; n < 54; n++)
		irs += tcp_flow_cross(l, &f, 1) == ROHC_KIND_IR;
	KUNIT_EXPECT_EQ(test, irs, 4 + 5);
	l->now += USEC_PER_SEC;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR);

	tcp_flow_cross(l, &g, 1);
	tcp_link_return(l);
	for (n = 0; n < 50; n++)
		KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &g, 1), ROHC_KIND_SEQ_1);
}

static void feedback_rides_on_a_packet_if_there_is_room(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;

	tcp_flow_cross(l, &f, 1);
	l->limit = l->wire.len + 3;
	swap(l->near, l->far);
	tcp_flow_cross(l, &f, 1);
	KUNIT_EXPECT_TRUE(test, l->near->ops->pending(l->near));
	l->limit++;
	tcp_flow_cross(l, &f, 1);
	KUNIT_EXPECT_EQ(test, l->wire.data[0], ROHC_FEEDBACK | 3);
	KUNIT_EXPECT_EQ(test, l->pkt.feedback - l->pkt.feedback_ignored, 1);
	KUNIT_EXPECT_FALSE(test, l->near->ops->pending(l->near));
}

/* Gives the compressor FEEDBACK-2 for CID 0; returns whether it was of use. */
static bool feed_back(struct scheme_link *l, u16 first, const char *options, bool whole_crc)
{
	u8 *data = l->want.data;

	scheme_hex(&l->want, "f0 0000 00");
	scheme_append(&l->want, options);
	data[0] |= l->want.len - 1;
	put_unaligned_be16(first, data + 1);
	data[3] = rohc_crc8(0xff, data + !whole_crc, l->want.len - !whole_crc);
	l->want.frame = HC_FRAME_ROHC;
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, l->near, false, &l->want, &l->out), ROHC_DROP_NONE);
	return !l->pkt.feedback_ignored;
}

static void feedback_options_are_obeyed(struct kunit *test)
{
	static const char *const low_bits[] = { "4100e100", "4140e100", "4180e100", "41c0e100" };
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	u16 msn;

	tcp_flow_cross(l, &f, 1);
	msn = get_unaligned_be16(l->wire.data + 24);
	KUNIT_EXPECT_FALSE(test, feed_back(l, (msn - 1) & 0x3fff, "", false));
	KUNIT_EXPECT_FALSE(test, feed_back(l, 0xc000 | msn, "", false));
	KUNIT_EXPECT_FALSE(test, feed_back(l, msn & 0x3fff, "20 20", false));
	KUNIT_EXPECT_FALSE(test, feed_back(l, msn & 0x3fff, "30 4100", false));
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR);

	KUNIT_EXPECT_TRUE(test, feed_back(l, msn >> 2, low_bits[msn & 3], true));
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_SEQ_1);
	KUNIT_EXPECT_TRUE(test, feed_back(l, 0x4000 | (msn & 0x3fff), "", false));
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 4), ROHC_KIND_IR_DYN);
	KUNIT_EXPECT_TRUE(test, feed_back(l, 0x4000, "30", false));
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 4), ROHC_KIND_IR);

	KUNIT_EXPECT_TRUE(test, feed_back(l, 0x8000, "30 20", false));
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 5), ROHC_KIND_NORMAL);
	l->now += 10 * USEC_PER_SEC;
	tcp_flow_cross(l, &f, 1);
	KUNIT_EXPECT_EQ(test, l->pkt.profile, HC_PROFILE_TCP);
}

static void old_and_repeated_feedback_does_no_harm(struct kunit *test)
{
	struct scheme_bytes *old = kunit_kzalloc(test, 8 * sizeof(*old), GFP_KERNEL);
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	unsigned int n, lost;

	KUNIT_ASSERT_NOT_NULL(test, old);
	reopen(l, 0, 0);
	for (n = 0; n < 400; n++) {
		struct scheme_bytes *kept = &old[scheme_random(l, 8)];

		f.port += !scheme_random(l, 8);
		f.window += !scheme_random(l, 3);
		for (lost = scheme_random(l, 4); lost; lost--) {
			tcp_flow_send(l, &f);
			if (kept->len)
				scheme_run(l, l->near, false, kept, &l->out);
		}
		tcp_flow_cross(l, &f, 1);
		if (tcp_link_return(l))
			*kept = l->want;
	}
}

static void a_flood_gets_less_feedback_than_it_sends(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int n, answered = 0;

	l->wire.frame = HC_FRAME_ROHC;
	for (n = 0; n < 1000; n++) {
		l->now += USEC_PER_SEC;
		scheme_hex(&l->wire, "00");
		KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
		answered += tcp_link_return(l);
	}
	KUNIT_EXPECT_EQ(test, answered, 1000);
}

/*
 * Sends a packet in segments, and drops segment number @lose. Returns the
 * decompressor's result for the last one.
 */
static enum rohc_drop cross_in_segments(struct scheme_link *l, struct tcp_flow *f, int lose)
{
	enum rohc_drop why = ROHC_DROP_NONE;
	struct hc_packet pkt = { .more = true };
	bool more;

	l->limit = 100;
	tcp_flow_send(l, f);
	l->limit = SCHEME_MAX_LEN;
	for (more = l->pkt.more; ; more = pkt.more) {
		KUNIT_EXPECT_EQ(l->test, *l->wire.data, more ? 0xfe : 0xff);
		if (lose--)
			why = scheme_receive(l);
		if (!more)
			return why;
		pkt = (struct hc_packet){ .limit = 100 };
		KUNIT_ASSERT_TRUE(l->test, l->near->ops->emit(l->near, &pkt));
		l->wire.len = pkt.head_len;
		memcpy(l->wire.data, pkt.head, pkt.head_len);
	}
}

static void frames_over_the_limit_go_in_segments_up_to_the_mrru(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;

	reopen(l, 15, 500);
	for (f.payload = 100; f.payload < 450; f.payload += 7) {
		KUNIT_EXPECT_EQ(test, cross_in_segments(l, &f, 0), ROHC_DROP_SEGMENT);
		KUNIT_EXPECT_EQ(test, cross_in_segments(l, &f, -1), ROHC_DROP_NONE);
		scheme_same(l, &l->out, &l->in);
	}

	f.payload = 500;
	tcp_flow_build(&l->in, &f);
	l->limit = 100;
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, true, &l->in, &l->out), ROHC_DROP_TOO_BIG);
	reopen(l, 15, 0);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_SEGMENT);
}

static void chains_past_the_limits_are_refused(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int n;

	l->wire.frame = HC_FRAME_ROHC;
	scheme_hex(&l->wire, "fd 06 00");
	for (n = 0; n <= ROHC_MAX_CHAIN_HEADERS; n++)
		scheme_append(&l->wire, "00 04 c0000201 c0000202");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_LIMIT);

	scheme_hex(&l->wire, "fd 06 00  80 3c");
	l->wire.len += 32;
	scheme_append(&l->wire, "06 ff");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_LIMIT);
	scheme_hex(&l->wire, "fd 02 00 00");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_PROFILE);
}

static struct kunit_case rohc_framework_cases[] = {
	KUNIT_CASE(what_a_profile_cannot_restore_goes_uncompressed),
	KUNIT_CASE(padding_is_skipped),
	KUNIT_CASE(large_cids_follow_the_first_octet),
	KUNIT_CASE(closed_flows_go_first_and_then_the_least_recent),
	KUNIT_CASE(one_packet_flows_do_not_displace_busy_ones),
	KUNIT_CASE(a_long_flow_takes_over_an_idle_cid_0),
	KUNIT_CASE(frames_of_a_cids_other_user_are_never_delivered),
	KUNIT_CASE(an_ack_ends_the_repetitions_and_the_refreshes),
	KUNIT_CASE(feedback_rides_on_a_packet_if_there_is_room),
	KUNIT_CASE(feedback_options_are_obeyed),
	KUNIT_CASE(old_and_repeated_feedback_does_no_harm),
	KUNIT_CASE(a_flood_gets_less_feedback_than_it_sends),
	KUNIT_CASE(frames_over_the_limit_go_in_segments_up_to_the_mrru),
	KUNIT_CASE(chains_past_the_limits_are_refused),
	{}
};

static struct kunit_suite rohc_framework_suite = {
	.name = "rohc-framework",
	.init = tcp_link_init,
	.exit = scheme_exit,
	.test_cases = rohc_framework_cases,
};

kunit_test_suite(rohc_framework_suite);
