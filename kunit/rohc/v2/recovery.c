// SPDX-License-Identifier: GPL-2.0
/*
 * Tests the ROHCv2 decompressor after outages, pauses and reordering, and its
 * feedback.
 */
#include "fixture.h"

static struct v2t_link *v2t_running(struct kunit *test, enum hc_profile profile, bool with_feedback)
{
	struct v2t_link *t = v2t_new(test);

	t->with_feedback = with_feedback;
	v2t_start(t, profile);
	v2t_cross(t, 8);
	return t;
}

static enum rohc_context_state v2t_state(struct hc_codec *codec, enum hc_side side)
{
	struct hc_context_info info = {};

	codec->ops->context(codec, side, 0, &info);
	return info.state;
}

/* Sends until a packet arrives, and returns how many were dropped before it. */
static unsigned int v2t_drops(struct v2t_link *t, unsigned int most)
{
	unsigned int drops;

	for (drops = 0; drops < most; drops++) {
		v2t_send(t);
		if (!v2t_receive(t))
			break;
	}
	return drops;
}

static void an_outage_is_repaired_without_feedback(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;
	unsigned int lost;

	v2t_for_each_profile(profile) {
		for (lost = 4; lost <= 100; lost++) {
			/*
			 * This outage looks like a pause, and only RTP's UDP
			 * checksum reveals it.
			 */
			if (lost % 16 == 0 && !v2t_is_rtp(&(struct v2t_flow){ profile }))
				continue;
			/* In ESP, so does a small gap, which may arise in front of the compressor. */
			if (lost % 16 < 4 && profile == HC_PROFILE_V2_ESP)
				continue;
			v2t_start(t, profile);
			t->f.id += 37 * lost;
			v2t_cross(t, 70);
			v2t_lose(t, lost);
			KUNIT_EXPECT_LT_MSG(test, v2t_drops(t, 64), v2t_is_rtp(&t->f) ? 2 : 64,
					    "profile %d, %u lost", profile, lost);
			v2t_cross(t, 20);
		}
	}
}

static void an_ip_id_that_drifts_is_found_or_nothing_is_delivered(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	unsigned int lost, i, repaired = 0;

	for (lost = 20; lost < 60; lost++) {
		v2t_start(t, HC_PROFILE_V2_RTP);
		for (i = 0; i < 30 + lost + 20; i++) {
			t->f.id += 1 + scheme_random(t->l, 3);
			v2t_send(t);
			if (i < 30 || i >= 30 + lost)
				v2t_receive(t);
		}
		repaired += !!t->l->out.len;
	}
	KUNIT_EXPECT_GE(test, repaired, 36);
}

static void a_healthy_link_drops_nothing_after_any_pause(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;
	unsigned int i;

	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		for (i = 0; i < 120; i++) {
			v2t_cross(t, i % 10 ? 10 : 300);
			t->f.checksum = i % 3 ? V2T_CHECKSUM_OK : V2T_CHECKSUM_WRONG;
			/*
			 * The pause arises in front of the compressor, or in
			 * the link's own queue.
			 */
			t->l->now += i % 2 ? (u64)i * i * i * 3000 : 0;
			v2t_send(t);
			t->l->now += i % 2 ? 0 : i * V2T_INTERVAL_US;
			KUNIT_ASSERT_EQ(test, v2t_receive(t), ROHC_DROP_NONE);
		}
	}
}

static void a_pause_does_not_weaken_the_repetitions(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;
	unsigned int i;

	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		for (i = 0; i < 40; i++) {
			v2t_cross(t, i % 4 ? 15 : 300);
			t->l->now += (10 + 3 * i) * V2T_INTERVAL_US;
			v2t_lose(t, 1 + i % 3);
		}
		v2t_cross(t, 1);
	}
}

static void a_gap_in_front_of_the_compressor_costs_no_packet(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;
	int gap;

	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		for (gap = -40; gap < 140; gap++) {
			t->f.checksum = gap % 5 ? V2T_CHECKSUM_OK : V2T_CHECKSUM_WRONG;
			v2t_cross(t, gap < 0 ? 45 : 6);
			v2t_advance(t, gap);
		}
	}
}

/* Under UBSan, this also shows that the engine's sums do not overflow. */
static void a_leap_over_half_the_esp_numbers_costs_no_packet(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	u32 leap;

	for (leap = S32_MAX - 3U; leap <= S32_MAX + 3U; leap++) {
		v2t_start(t, HC_PROFILE_V2_ESP);
		v2t_cross(t, 70);
		t->f.sn += leap;
		v2t_cross(t, 20);
	}
}

static void a_late_packet_does_not_undo_a_change(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	struct scheme_bytes *late = &t->l->want;
	unsigned int ir;

	t->with_feedback = true;
	t->l->cfg.reorder = ROHC_REORDER_QUARTER;
	for (ir = 0; ir < 2; ir++) {
		v2t_start(t, HC_PROFILE_V2_UDP);
		v2t_cross(t, 8);
		t->f.ttl = 10;
		if (ir)
			t->l->near->ops->refresh(t->l->near, 0);
		v2t_send(t);
		memcpy(late, &t->l->wire, sizeof(*late));
		t->f.ttl = 20;
		v2t_cross(t, 5);

		KUNIT_EXPECT_EQ(test, scheme_run(t->l, t->l->far, false, late, &t->l->out),
				ROHC_DROP_NONE);
		KUNIT_EXPECT_EQ(test, t->l->out.data[8], 10);
		KUNIT_EXPECT_FALSE(test, v2t_feedback(t));
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_PT_0_CRC3);
	}
}

static void a_packet_beyond_the_reorder_ratio_does_no_harm(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	struct scheme_bytes *late = &t->l->want;
	unsigned int i, delivered = 0;
	enum hc_profile profile;

	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		v2t_cross(t, 8);
		for (i = 0; i < 20; i++) {
			v2t_send(t);
			memcpy(late, &t->l->wire, sizeof(*late));
			memcpy(&t->back, &t->l->in, sizeof(t->back));
			v2t_cross(t, 2 + i % 4);
			if (!scheme_run(t->l, t->l->far, false, late, &t->l->out)) {
				scheme_same(t->l, &t->l->out, &t->back);
				delivered++;
			}
			v2t_cross(t, 1);
		}
	}
	KUNIT_EXPECT_GE(test, delivered, 100);
}

static void v2t_send_damaged(struct v2t_link *t, unsigned int octet, u8 bits, enum rohc_drop why)
{
	v2t_send(t);
	t->l->wire.data[octet] ^= bits;
	KUNIT_ASSERT_EQ(t->l->test, v2t_receive(t), why);
}

static void v2t_expect_feedback(struct v2t_link *t, const char *hex)
{
	struct scheme_bytes *want = &t->l->want;

	KUNIT_ASSERT_TRUE(t->l->test, v2t_feedback(t));
	scheme_hex(want, hex);
	want->data[3] = v2t_crc(8, want->data + 1, want->len - 1);
	t->back.len = min(t->back.len, want->len);
	scheme_same(t->l, &t->back, want);
}

static void failures_lead_down_the_three_states(struct kunit *test)
{
	struct v2t_link *t = v2t_running(test, HC_PROFILE_V2_ESP, false);
	struct hc_codec *far = t->l->far;
	unsigned int i;

	v2t_expect_feedback(t, "f3 1000 00");
	for (i = 0; i < 3; i++) {
		KUNIT_EXPECT_EQ(test, v2t_state(far, HC_DECOMPRESSOR), ROHC_STATE_FULL_CONTEXT);
		v2t_send_damaged(t, 0, 1, ROHC_DROP_CRC);
	}
	KUNIT_EXPECT_EQ(test, v2t_state(far, HC_DECOMPRESSOR), ROHC_STATE_REPAIR);
	v2t_expect_feedback(t, "f3 5007 00");
	v2t_send_damaged(t, 0, 0, ROHC_DROP_DAMAGED);

	/* A 7-bit CRC leads back up. */
	t->f.ttl++;
	KUNIT_EXPECT_EQ(test, v2t_drops(t, 4), 0);
	KUNIT_EXPECT_EQ(test, v2t_state(far, HC_DECOMPRESSOR), ROHC_STATE_FULL_CONTEXT);

	for (i = 0; v2t_state(far, HC_DECOMPRESSOR) != ROHC_STATE_NO_CONTEXT; i++) {
		KUNIT_ASSERT_LT(test, i, 16);
		t->f.ttl++;
		v2t_send_damaged(t, 1, 1, ROHC_DROP_CRC);
	}
	v2t_feedback(t);
	t->l->now += USEC_PER_SEC;
	v2t_send_damaged(t, 0, 0, ROHC_DROP_NO_CONTEXT);
	v2t_expect_feedback(t, "f3 900c 00");
	v2t_hear(t, &t->back);
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_IR);
}

/*
 * Each outage swallows changes that no checksum covers. Only the 3-bit CRC can tell, so
 * the one frame that follows is wrong up to one time in eight.
 */
static void with_feedback_any_outage_ends_at_once(struct kunit *test)
{
	unsigned int lost, outages = 0, wrong = 0;
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;

	t->with_feedback = true;
	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		v2t_cross(t, 70);
		for (lost = 4; lost < 700; lost += lost / 8 + 1, outages++) {
			t->f.ttl++;
			t->f.id += 1000;
			v2t_lose(t, lost + 1);
			wrong += !scheme_receive(t->l);
			KUNIT_ASSERT_TRUE(test, v2t_feedback(t));
			v2t_hear(t, &t->back);
			KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_CO_REPAIR);
			v2t_cross(t, 260);
		}
	}
	KUNIT_EXPECT_LE(test, wrong, outages / 8);
}

static void either_end_may_restart(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;

	t->with_feedback = true;
	v2t_for_each_profile(profile) {
		v2t_start(t, profile);
		v2t_cross(t, 10);

		/* With the same key, it even counts from the same MSN again. */
		t->l->near->ops->destroy(t->l->near);
		t->l->near = rohc_codec_ops.create(&t->l->cfg, &(hsiphash_key_t){});
		KUNIT_ASSERT_NOT_NULL(test, t->l->near);
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 20), ROHC_KIND_PT_0_CRC3);

		t->l->far->ops->flush(t->l->far, HC_DECOMPRESSOR, HC_ALL_CIDS);
		KUNIT_EXPECT_EQ(test, v2t_drops(t, 10), 1);
		v2t_cross(t, 2);
	}
}

static void a_new_compressor_may_start_from_an_earlier_number(struct kunit *test)
{
	struct v2t_link *t = v2t_running(test, HC_PROFILE_V2_RTP, true);

	t->l->near->ops->flush(t->l->near, HC_COMPRESSOR, HC_ALL_CIDS);
	v2t_advance(t, -7);
	t->f.ttl++;
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 5), ROHC_KIND_PT_0_CRC3);

	/* It may also start from a number that the decompressor never saw. */
	v2t_advance(t, 10);
	v2t_cross(t, 1);
	t->l->near->ops->flush(t->l->near, HC_COMPRESSOR, HC_ALL_CIDS);
	v2t_advance(t, -9);
	t->f.ttl++;
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 12), ROHC_KIND_PT_0_CRC3);
}

static void numbers_that_run_backwards_cost_no_packet(struct kunit *test)
{
	struct v2t_link *t = v2t_running(test, HC_PROFILE_V2_RTP, true);
	unsigned int n;

	v2t_advance(t, -28);
	for (n = 0; n < 40; n++) {
		v2t_cross(t, 1);
		v2t_advance(t, -2);
	}
}

static void a_wrong_checksum_crosses_after_a_flush(struct kunit *test)
{
	struct v2t_link *t = v2t_running(test, HC_PROFILE_V2_UDP, true);

	t->l->near->ops->flush(t->l->near, HC_COMPRESSOR, HC_ALL_CIDS);
	t->f.port++;
	v2t_cross(t, 6);
	t->f.checksum = V2T_CHECKSUM_WRONG;
	v2t_cross(t, 1);
}

/* Gives the compressor a FEEDBACK-2, and returns whether it was of use. */
static bool v2t_tell(struct v2t_link *t, const char *hex)
{
	scheme_hex(&t->back, hex);
	t->back.data[3] ^= v2t_crc(8, t->back.data + 1, t->back.len - 1);
	v2t_hear(t, &t->back);
	return !t->l->pkt.feedback_ignored;
}

static void the_compressor_heeds_each_kind_of_feedback(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);

	v2t_start(t, HC_PROFILE_V2_RTP);
	v2t_cross(t, 1);
	/*
	 * An ACK is ignored if its packet was never sent, or an option is
	 * unknown or repeated.
	 */
	KUNIT_EXPECT_FALSE(test, v2t_tell(t, "f3 0fff 00"));
	KUNIT_EXPECT_FALSE(test, v2t_tell(t, "f4 1000 00 70"));
	KUNIT_EXPECT_FALSE(test, v2t_tell(t, "f7 1000 00 a10a a10a"));
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_IR);

	KUNIT_EXPECT_TRUE(test, v2t_tell(t, "f3 1001 00"));
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 4), ROHC_KIND_PT_0_CRC3);
	KUNIT_EXPECT_TRUE(test, v2t_tell(t, "f3 5005 00"));
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_CO_REPAIR);

	/* An old ACK does not end the repetitions; a FEEDBACK-1 does. */
	v2t_tell(t, "f3 1001 00");
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_CO_REPAIR);
	scheme_hex(&t->back, "f1 07");
	v2t_hear(t, &t->back);
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_PT_0_CRC3);

	/* Send a NACK with ACKNUMBER-NOT-VALID, then REJECT, then CONTEXT_MEMORY. */
	KUNIT_EXPECT_TRUE(test, v2t_tell(t, "f4 4000 00 30"));
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_IR);
	KUNIT_EXPECT_TRUE(test, v2t_tell(t, "f4 1009 00 20"));
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
	t->l->now += 60 * USEC_PER_SEC;
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_RTP);
	KUNIT_EXPECT_TRUE(test, v2t_tell(t, "f4 100b 00 90"));
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
}

static void a_frame_of_the_cids_last_user_is_dropped(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	struct scheme_bytes *stale = &t->l->want;
	unsigned int flow;

	t->l->cfg.tx.max_cid = 0;
	v2t_start(t, HC_PROFILE_V2_UDP);
	v2t_cross(t, 8);
	for (flow = 0; flow < 100; flow++) {
		v2t_send(t);
		memcpy(stale, &t->l->wire, sizeof(*stale));
		t->f.port++;
		v2t_cross(t, 1 + flow % 14);
		KUNIT_EXPECT_NE(test, scheme_run(t->l, t->l->far, false, stale, &t->l->out),
				ROHC_DROP_NONE);
		v2t_cross(t, 8);
	}
}

static struct kunit_case rohcv2_trust_cases[] = {
	KUNIT_CASE(an_outage_is_repaired_without_feedback),
	KUNIT_CASE(an_ip_id_that_drifts_is_found_or_nothing_is_delivered),
	KUNIT_CASE(a_healthy_link_drops_nothing_after_any_pause),
	KUNIT_CASE(a_pause_does_not_weaken_the_repetitions),
	KUNIT_CASE(a_gap_in_front_of_the_compressor_costs_no_packet),
	KUNIT_CASE(a_leap_over_half_the_esp_numbers_costs_no_packet),
	KUNIT_CASE(a_late_packet_does_not_undo_a_change),
	KUNIT_CASE(a_packet_beyond_the_reorder_ratio_does_no_harm),
	KUNIT_CASE(failures_lead_down_the_three_states),
	KUNIT_CASE(with_feedback_any_outage_ends_at_once),
	KUNIT_CASE(either_end_may_restart),
	KUNIT_CASE(a_new_compressor_may_start_from_an_earlier_number),
	KUNIT_CASE(numbers_that_run_backwards_cost_no_packet),
	KUNIT_CASE(a_wrong_checksum_crosses_after_a_flush),
	KUNIT_CASE(the_compressor_heeds_each_kind_of_feedback),
	KUNIT_CASE(a_frame_of_the_cids_last_user_is_dropped),
	{}
};

static struct kunit_suite rohcv2_trust_suite = {
	.name		= "rohcv2_trust",
	.exit		= scheme_exit,
	.test_cases	= rohcv2_trust_cases,
};

kunit_test_suite(rohcv2_trust_suite);
