// SPDX-License-Identifier: GPL-2.0
/* Tests ROHCv1's feedback, its three modes and the transitions between them. */
#include "../../../rohc/core/channel.h"
#include "../../../rohc/v1/comp.h"
#include "../../../rohc/v1/decomp.h"
#include "fixture.h"

#define U	ROHC_MODE_UNIDIRECTIONAL
#define O	ROHC_MODE_OPTIMISTIC
#define R	ROHC_MODE_RELIABLE

static const struct v1_comp *near_end(struct v1t *t)
{
	return v1_comp(rohc_comp_ctx(&rohc_channel(t->l.near)->comp, 0));
}

static bool settled_in(struct v1t *t, int mode)
{
	const struct rohc_decomp *decomp = &rohc_channel(t->l.far)->decomp;
	const struct v1_decomp *far = v1_decomp(rohc_decomp_ctx(decomp, 0));

	return near_end(t)->mode == mode && !v1_pending(near_end(t)) &&
	       far->mode == mode && far->transition == V1_DONE &&
	       (t->kind == ROHC_KIND_UO_0) == (mode != R) &&
	       (t->kind == ROHC_KIND_R_0 || t->kind == ROHC_KIND_R_0_CRC) == (mode == R);
}

/* Returns enough packets for the longest handshake with one loss. */
static unsigned int handshake_packets(const struct v1t *t)
{
	return 6 * t->delay + 12;
}

/*
 * Runs one transition, and returns how many feedback frames it took. @from is 0
 * for a new flow. The packet and the reply to lose count from 1.
 */
static unsigned int transit(struct v1t *t, enum hc_profile profile, int from, int to,
			    unsigned int lost_packet, unsigned int lost_reply)
{
	unsigned int before, i;

	v1t_start(t, profile, from ?: to);
	t->f.payload_len = 8;
	t->f.pt = 96;
	if (from) {
		v1t_run(t, handshake_packets(t) + 8);
		KUNIT_ASSERT_TRUE(t->l.test, settled_in(t, from));
		v1t_set_mode(t, to);
	}
	before = t->replies;
	t->lost_reply = lost_reply ? before + lost_reply : 0;
	for (i = 1; i <= handshake_packets(t) + 2; i++)
		KUNIT_ASSERT_EQ(t->l.test, v1t_pass(t, i == lost_packet), ROHC_DROP_NONE);
	KUNIT_ASSERT_TRUE_MSG(t->l.test, settled_in(t, to),
			      "profile %d, mode %d to %d, delay %u, packet %u or reply %u lost",
			      profile, from, to, t->delay, lost_packet, lost_reply);
	return t->replies - before;
}

static void survive_each_loss(struct v1t *t, enum hc_profile profile, int from, int to)
{
	unsigned int replies = transit(t, profile, from, to, 0, 0), lost;

	KUNIT_EXPECT_EQ(t->l.test, !replies, !from && to == U);
	for (lost = 1; lost <= handshake_packets(t); lost++)
		transit(t, profile, from, to, lost, 0);
	for (lost = 1; lost <= replies; lost++)
		transit(t, profile, from, to, 0, lost);
}

static void transitions_survive_any_one_loss(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int last = HC_PROFILE_V1_RTP + SCHEME_ROUNDS(5), profile, from, to;

	for (profile = HC_PROFILE_V1_RTP; profile <= last; profile++)
		for (t->delay = 0; t->delay <= SCHEME_ROUNDS(6); t->delay += 3)
			for (from = 0; from <= R; from++)
				for (to = U; to <= R; to++)
					if (from != to)
						survive_each_loss(t, profile, from, to);
}

static void a_round_trip_may_outlast_the_window(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int profile;

	t->delay = 50;
	for (profile = HC_PROFILE_V1_RTP; profile <= HC_PROFILE_V1_ESP; profile++) {
		transit(t, profile, 0, R, 0, 0);
		transit(t, profile, R, O, 0, 0);
	}
}

static void r_mode_loses_nothing_to_an_outage(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	unsigned int outage;

	for (outage = 1; outage < SCHEME_ROUNDS(600); outage += outage / 4 + 1) {
		v1t_start(t, outage % 2 ? HC_PROFILE_V1_RTP : HC_PROFILE_V1_UDP, R);
		v1t_run(t, 8);
		v1t_lose(t, outage / 2);
		t->f.ip[0].id += outage;
		t->f.ip[0].ttl -= outage % 3;
		v1t_lose(t, outage - outage / 2);
		v1t_run(t, 20);
		KUNIT_EXPECT_TRUE_MSG(test, settled_in(t, R), "after %u", outage);
	}
}

/*
 * A restarted compressor's UO-0 must never be read as an R-0, which has no CRC to
 * catch that.
 */
static void a_restarted_compressor_is_not_misread(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	const hsiphash_key_t key = {};
	int profile;

	t->delay = 10;
	for (profile = HC_PROFILE_V1_RTP; profile <= HC_PROFILE_V1_IP; profile++) {
		transit(t, profile, 0, R, 0, 0);
		t->l.near->ops->destroy(t->l.near);
		t->l.near = rohc_codec_ops.create(&t->l.cfg, &key);
		KUNIT_ASSERT_NOT_NULL(test, t->l.near);
		while (t->step < 3 * handshake_packets(t))
			v1t_pass(t, false);
		KUNIT_EXPECT_TRUE(test, settled_in(t, R));
	}
}

static void a_reused_cid_inherits_r_mode(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	t->l.cfg.tx.max_cid = 0;
	t->delay = 6;
	transit(t, HC_PROFILE_V1_UDP, 0, R, 0, 0);
	t->f.ip[0].v6 = true;
	v1t_lose(t, 10);
	KUNIT_EXPECT_EQ(test, t->kind, ROHC_KIND_IR);
	v1t_run(t, handshake_packets(t));
	KUNIT_EXPECT_TRUE(test, settled_in(t, R));
}

static void expect_reply(struct v1t *t, const char *hex)
{
	v1t_reply(t, &t->l.want, hex, true);
	scheme_same(&t->l, &t->spare, &t->l.want);
}

static void feedback_has_the_mode_and_enough_of_the_sn(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_ESP, R);
	t->f.sn = 0x89abcdef;
	v1t_run(t, 1);
	expect_reply(t, "30 89 41 ab 41 cd 41 ef");

	t->l.cfg.clock_resolution = 4;
	v1t_start(t, HC_PROFILE_V1_RTP, O);
	v1t_run(t, 1);
	expect_reply(t, "21 00 51 04");
	v1t_run(t, 7);
	KUNIT_EXPECT_EQ(test, v1t_inject(t, "c0 08 55", V1T_CRC7, 2), ROHC_DROP_CRC);
	expect_reply(t, "61 07 51 04");
}

static void the_compressor_heeds_feedback(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, 0);
	v1t_run(t, 1);
	KUNIT_EXPECT_FALSE(test, v1t_inject_feedback(t, "21 55", false));
	KUNIT_EXPECT_FALSE(test, v1t_inject_feedback(t, "21 00 11 00", false));
	KUNIT_EXPECT_FALSE(test, v1t_inject_feedback(t, "21 00 30", false));
	KUNIT_EXPECT_TRUE(test, v1t_inject_feedback(t, "00", false));
	v1t_expect(t, "08", V1T_CRC3, 0);

	/* Only a CRC starts a transition; an unknown option is passed over. */
	KUNIT_EXPECT_TRUE(test, v1t_inject_feedback(t, "31 01", false));
	KUNIT_EXPECT_EQ(test, near_end(t)->mode, U);
	KUNIT_EXPECT_TRUE(test, v1t_inject_feedback(t, "20 01 41 01 e2 aaaa", true));
	KUNIT_EXPECT_EQ(test, near_end(t)->mode, O);

	v1t_inject_feedback(t, "61 01", true);
	v1t_run(t, 1);
	KUNIT_EXPECT_EQ(test, t->kind, ROHC_KIND_IR_DYN);
	v1t_inject_feedback(t, "a0 00 30", true);
	v1t_run(t, 1);
	KUNIT_EXPECT_EQ(test, t->kind, ROHC_KIND_IR);
}

static void the_loss_option_deepens_the_window(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, 0);
	v1t_run(t, 8);
	v1t_inject_feedback(t, "21 07 71 07", true);
	t->f.ip[0].ttl--;
	v1t_lose(t, 7);
	v1t_run(t, 2);
	KUNIT_EXPECT_EQ(test, t->kind, ROHC_KIND_UO_0);
}

static void a_rejected_flow_goes_uncompressed(struct kunit *test)
{
	static const char *const refusals[] = { "21 00 20", "21 00 90" };
	struct v1t *t = v1t_new(test);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(refusals); i++) {
		v1t_start(t, HC_PROFILE_V1_RTP, 0);
		v1t_run(t, 1);
		KUNIT_EXPECT_FALSE(test, v1t_inject_feedback(t, refusals[i], false));
		KUNIT_EXPECT_TRUE(test, v1t_inject_feedback(t, refusals[i], true));
		scheme_cross(&t->l);
		KUNIT_EXPECT_EQ(test, t->l.pkt.profile, HC_PROFILE_UNCOMPRESSED);
	}
}

static void a_declined_mode_is_not_asked_for_again(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_IP, R);
	v1t_accept(t, "fd 04 00 40 01 c0000201 c0000202  00 40 1000 a0 00  0007", V1T_CRC8, 2);
	/* The first packet of a datagram flow draws no feedback, so the IR comes twice. */
	t->f.ip[0].id--;
	v1t_accept(t, "fd 04 00 40 01 c0000201 c0000202  00 40 1000 a0 00  0007", V1T_CRC8, 2);
	expect_reply(t, "30 00 41 07");
	v1t_accept(t, "c8 80 c0", V1T_CRC7, 1);
	expect_reply(t, "10 08");
	v1t_accept(t, "48", V1T_CRC3, 0);
	v1t_accept(t, "50", V1T_CRC3, 0);
	KUNIT_EXPECT_EQ(test, t->replies, 2);
}

static struct kunit_case rohcv1_modes_cases[] = {
	KUNIT_CASE(transitions_survive_any_one_loss),
	KUNIT_CASE(a_round_trip_may_outlast_the_window),
	KUNIT_CASE(r_mode_loses_nothing_to_an_outage),
	KUNIT_CASE(a_restarted_compressor_is_not_misread),
	KUNIT_CASE(a_reused_cid_inherits_r_mode),
	KUNIT_CASE(feedback_has_the_mode_and_enough_of_the_sn),
	KUNIT_CASE(the_compressor_heeds_feedback),
	KUNIT_CASE(the_loss_option_deepens_the_window),
	KUNIT_CASE(a_rejected_flow_goes_uncompressed),
	KUNIT_CASE(a_declined_mode_is_not_asked_for_again),
	{}
};

static struct kunit_suite rohcv1_modes_suite = {
	.name = "rohcv1_modes",
	.exit = scheme_exit,
	.test_cases = rohcv1_modes_cases,
};

kunit_test_suite(rohcv1_modes_suite);
