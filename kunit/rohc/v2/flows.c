// SPDX-License-Identifier: GPL-2.0
/* Tests how the ROHCv2 compressor handles the ways in which real flows behave. */
#include "../../../rohc/v2/comp.h"
#include "../../../rohc/v2/decomp.h"
#include "fixture.h"

static struct v2t_link *v2t_open(struct kunit *test, enum hc_profile profile)
{
	struct v2t_link *t = v2t_new(test);

	v2t_start(t, profile);
	return t;
}

static unsigned int v2t_contexts(struct v2t_link *t)
{
	struct hc_context_info info;
	unsigned int count = 0, cid = 0;

	for (; t->l->near->ops->context(t->l->near, HC_COMPRESSOR, cid, &info); count++)
		cid = info.cid + 1;
	return count;
}

static void every_profile_takes_every_chain(struct kunit *test)
{
	/* GRE and AH each send an octet of sequence number, and AH four of ICV. */
	static const u8 irregular[V2T_WRAPS] = { [V2T_GRE] = 1, [V2T_AH] = 5 };
	struct v2t_link *t = v2t_new(test);
	enum hc_profile profile;
	enum v2t_wrap wrap;

	v2t_for_each_profile(profile) {
		bool checksum = profile != HC_PROFILE_V2_ESP && profile != HC_PROFILE_V2_IP;

		for (wrap = 0; wrap < V2T_WRAPS; wrap++) {
			v2t_start(t, profile);
			t->f.wrap = wrap;
			t->f.v6 = wrap == V2T_OPTIONS;
			KUNIT_EXPECT_EQ(test, v2t_cross(t, 5), ROHC_KIND_PT_0_CRC3);
			KUNIT_EXPECT_EQ(test, t->l->pkt.profile, profile);
			KUNIT_EXPECT_EQ(test, v2t_sent_len(t), 1 + 2 * checksum + irregular[wrap]);
		}
	}
}

static void without_udplite_only_ip_headers_are_chained(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);

	t->l->cfg.tx.profiles &= ~(BIT(HC_PROFILE_V2_UDPLITE) | BIT(HC_PROFILE_V2_RTP_UDPLITE));
	v2t_start(t, HC_PROFILE_V2_UDP);
	t->f.wrap = V2T_IN_IPV6;
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);

	v2t_build(t);
	v2t_push_ip(t, false, true, IPPROTO_IPV6);
	scheme_cross(t->l);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_IP);
	KUNIT_EXPECT_EQ(test, t->l->pkt.head_len, 20 + 40);

	t->f.wrap = V2T_AH;
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
}

static void an_odd_packet_goes_by_the_next_profile(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_RTP);
	u8 *udp = t->l->in.data + 20;

	v2t_build(t);
	udp[8] |= 15;		/* more CSRCs than there are bytes */
	scheme_cross(t->l);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);
	udp[5]--;
	scheme_cross(t->l);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_IP);

	t->f.wrap = V2T_AH;
	v2t_build(t);
	udp[2] = 1;		/* AH's reserved bits */
	scheme_cross(t->l);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
}

static void the_stride_follows_the_flow(struct kunit *test)
{
	static const u32 strides[] = { 960, 1920, 960, 3003, 1, 0x12345678 };
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_RTP);
	unsigned int i, n, shortest;

	for (i = 0; i < ARRAY_SIZE(strides); i++) {
		t->f.stride = strides[i];
		v2t_cross(t, 13);
		for (n = 0, shortest = 0; n < 8; n++)
			shortest += v2t_cross(t, 1) == ROHC_KIND_PT_0_CRC3;
		/* The last one wraps every 14 packets. */
		KUNIT_EXPECT_GE(test, shortest, strides[i] > U16_MAX ? 4 : 8);
	}
}

static void silence_leaves_the_stride_alone(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_RTP);
	unsigned int spurt;

	v2t_cross(t, 8);
	for (spurt = 0; spurt < 12; spurt++) {
		t->f.ts += 10 * 160;
		t->l->now += 10 * V2T_INTERVAL_US;
		t->f.marker = true;
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_PT_1_SEQ_TS);
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 4), ROHC_KIND_PT_0_CRC3);
	}
}

static void the_number_and_the_timestamp_wrap(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_RTP);
	unsigned int i;

	t->f.sn = 0xfff8;
	t->f.ts = -20 * 160;
	v2t_cross(t, 4);
	for (i = 4; i < 30; i++)
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 1),
				i >= 20 && i < 24 ? ROHC_KIND_CO_COMMON : ROHC_KIND_PT_0_CRC3);
}

static enum rohc_kind v2t_talk_spurt(struct v2t_link *t, unsigned int silence, int jitter_ms)
{
	enum rohc_kind kind;

	t->f.ts += silence * 160;
	t->l->now += silence * V2T_INTERVAL_US;
	t->f.marker = true;
	kind = v2t_send(t);
	t->l->now += jitter_ms * USEC_PER_MSEC;
	KUNIT_EXPECT_EQ(t->l->test, v2t_receive(t), ROHC_DROP_NONE);
	t->l->now -= jitter_ms * USEC_PER_MSEC;
	t->l->now += V2T_INTERVAL_US * (jitter_ms > 0);
	v2t_cross(t, 10);
	return kind;
}

static void a_timer_bridges_long_silences_if_the_far_end_has_one(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	unsigned int resolution;

	t->with_feedback = true;
	for (resolution = 0; resolution <= 10; resolution += 10) {
		enum rohc_kind kind = resolution ? ROHC_KIND_PT_1_SEQ_TS : ROHC_KIND_CO_COMMON;

		t->l->cfg.clock_resolution = resolution;
		v2t_start(t, HC_PROFILE_V2_RTP);
		v2t_cross(t, 8);
		KUNIT_EXPECT_EQ(test, v2t_talk_spurt(t, 200, 0), ROHC_KIND_CO_COMMON);
		KUNIT_EXPECT_EQ(test, v2t_talk_spurt(t, 3000, 0), kind);
		KUNIT_EXPECT_EQ(test, v2t_talk_spurt(t, 150, -100), kind);
		KUNIT_EXPECT_EQ(test, v2t_talk_spurt(t, 500, 30), kind);
	}
}

static void the_checksum_may_come_and_go(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_UDP);
	unsigned int i;

	for (i = 0; i < 6; i++) {
		t->f.checksum = i % 3;
		v2t_cross(t, 5);
		KUNIT_EXPECT_EQ(test, v2t_sent_len(t), t->f.checksum == V2T_CHECKSUM_OFF ? 1 : 3);
	}
}

static void the_coverage_is_sent_only_while_it_varies(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_UDPLITE);
	unsigned int phase, i;

	for (phase = 0; phase < 4; phase++) {
		for (i = 0; i < 24; i++) {
			t->f.payload_len = 20 + i;
			t->f.coverage = phase == 1 ? 8 + i : phase == 2 ? 12 : 0;
			v2t_cross(t, 1);
		}
		KUNIT_EXPECT_EQ(test, v2t_sent_len(t), phase == 1 ? 5 : 3);
	}
}

/* Returns the octets of 100 headers, after the compressor has adapted to the flow. */
static unsigned int v2t_bytes_with_steps(struct v2t_link *t, unsigned int most)
{
	unsigned int bytes = 0, i;

	for (i = 0; i < 200; i++) {
		t->f.id += scheme_random(t->l, most);
		v2t_cross(t, 1);
		bytes += i < 100 ? 0 : v2t_sent_len(t);
	}
	return bytes;
}

static void the_cheapest_ip_id_behaviour_wins(struct kunit *test)
{
	struct v2t_link *t = v2t_open(test, HC_PROFILE_V2_IP);

	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 1), 100);
	KUNIT_EXPECT_LE(test, v2t_bytes_with_steps(t, 4), 200);
	KUNIT_EXPECT_LE(test, v2t_bytes_with_steps(t, 12), 300);
	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 30), 300);
	t->f.id_kind = V2T_ID_SWAPPED;
	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 1), 100);
	t->f.id_kind = V2T_ID_RANDOM;
	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 1), 300);
	t->f.id_kind = V2T_ID_ZERO;
	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 1), 100);
	t->f.id_kind = V2T_ID_COUNTS;
	KUNIT_EXPECT_EQ(test, v2t_bytes_with_steps(t, 1), 100);
}

static struct v2t_link *v2t_open_auto(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);

	t->l->cfg.rtp_detect = HC_RTP_DETECT_AUTO;
	v2t_start(t, HC_PROFILE_V2_RTP);
	t->f.port = 40000;
	return t;
}

static void rtp_is_found_by_its_second_packet_and_keeps_the_cid(struct kunit *test)
{
	struct v2t_link *t = v2t_open_auto(test);

	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);
	v2t_cross(t, 1);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_RTP);
	v2t_cross(t, 4);
	KUNIT_EXPECT_EQ(test, v2t_sent_len(t), 3);
	KUNIT_EXPECT_EQ(test, v2t_contexts(t), 1);
}

static void rtcp_stun_and_dtls_share_one_other_context(struct kunit *test)
{
	static const u16 starts[] = { 0x80c8, 0x81c9, 0x0001, 0x0101, 0x16fe, 0x17fe };
	struct v2t_link *t = v2t_open_auto(test);
	unsigned int i;

	t->f.checksum = V2T_CHECKSUM_OFF;
	v2t_cross(t, 8);
	for (i = 0; i < 60; i++) {
		v2t_build(t);
		put_unaligned_be16(starts[i % ARRAY_SIZE(starts)], t->l->in.data + 28);
		scheme_cross(t->l);
		KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);
		KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_PT_0_CRC3);
	}
	KUNIT_EXPECT_EQ(test, v2t_contexts(t), 2);
}

static void udp_that_only_resembles_rtp_stays_udp(struct kunit *test)
{
	struct v2t_link *t = v2t_open_auto(test);
	unsigned int i;

	for (i = 0; i < 300; i++) {
		if (i < 100)
			t->f.ssrc = scheme_random(t->l, 1 << 24);
		else
			t->f.sn += i < 200 ? -1 : 100 + scheme_random(t->l, 60000);
		v2t_cross(t, 1);
		KUNIT_ASSERT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);
	}
	KUNIT_EXPECT_EQ(test, v2t_contexts(t), 1);
}

static void many_calls_that_start_at_once_are_all_found(struct kunit *test)
{
	const unsigned int calls = 100;
	struct v2t_link *t = v2t_new(test);
	unsigned int round, call, found;

	t->l->cfg.rtp_detect = HC_RTP_DETECT_AUTO;
	t->l->cfg.tx.max_cid = 255;
	t->l->cfg.rx.max_cid = 255;
	v2t_start(t, HC_PROFILE_V2_RTP);
	for (round = 0; round < 25; round++) {
		for (call = 0, found = 0; call < calls; call++) {
			/* Each pair of ports carries two streams. */
			t->f.port = 40000 + (call & ~1);
			t->f.ssrc = 1000 + call;
			v2t_build(t);
			scheme_cross(t->l);
			found += t->l->pkt.profile == HC_PROFILE_V2_RTP;
		}
		v2t_advance(t, 1);
	}
	KUNIT_EXPECT_EQ(test, found, calls);
}

static void rtp_ports_are_obeyed(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	u16 port;

	t->l->cfg.rtp_ports[0].last = V2T_RTP_PORT + 1;
	v2t_start(t, HC_PROFILE_V2_RTP);
	for (port = V2T_RTP_PORT - 1; port <= V2T_RTP_PORT + 2; port++) {
		t->f.port = port;
		v2t_cross(t, 5);
		KUNIT_EXPECT_EQ(test, t->l->pkt.profile == HC_PROFILE_V2_RTP,
				port == V2T_RTP_PORT || port == V2T_RTP_PORT + 1);
	}

	t->l->cfg.rtp_detect = HC_RTP_DETECT_NONE;
	v2t_start(t, HC_PROFILE_V2_RTP);
	v2t_cross(t, 5);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_V2_UDP);
}

static void a_context_fits_in_a_kibibyte(struct kunit *test)
{
	size_t headers = IPV6_LEN + UDP_LEN + RTP_MAX_LEN, key = 8 * (ROHC_KEY_ADDRS + 4);

	KUNIT_EXPECT_LE(test, ALIGN(sizeof(struct v2_comp) + headers, 8) + key, 1024);
	KUNIT_EXPECT_LE(test, sizeof(struct v2_decomp) + headers, 1024);
}

static struct kunit_case rohcv2_flows_cases[] = {
	KUNIT_CASE(every_profile_takes_every_chain),
	KUNIT_CASE(without_udplite_only_ip_headers_are_chained),
	KUNIT_CASE(an_odd_packet_goes_by_the_next_profile),
	KUNIT_CASE(the_stride_follows_the_flow),
	KUNIT_CASE(silence_leaves_the_stride_alone),
	KUNIT_CASE(the_number_and_the_timestamp_wrap),
	KUNIT_CASE(a_timer_bridges_long_silences_if_the_far_end_has_one),
	KUNIT_CASE(the_checksum_may_come_and_go),
	KUNIT_CASE(the_coverage_is_sent_only_while_it_varies),
	KUNIT_CASE(the_cheapest_ip_id_behaviour_wins),
	KUNIT_CASE(rtp_is_found_by_its_second_packet_and_keeps_the_cid),
	KUNIT_CASE(rtcp_stun_and_dtls_share_one_other_context),
	KUNIT_CASE(udp_that_only_resembles_rtp_stays_udp),
	KUNIT_CASE(many_calls_that_start_at_once_are_all_found),
	KUNIT_CASE(rtp_ports_are_obeyed),
	KUNIT_CASE(a_context_fits_in_a_kibibyte),
	{}
};

static struct kunit_suite rohcv2_flows_suite = {
	.name		= "rohcv2_flows",
	.exit		= scheme_exit,
	.test_cases	= rohcv2_flows_cases,
};

kunit_test_suite(rohcv2_flows_suite);
