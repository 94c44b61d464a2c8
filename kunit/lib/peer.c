// SPDX-License-Identifier: GPL-2.0
/* When announcements are sent, and when packets go as plain IP, on a clock of our own. */
#include <kunit/test.h>
#include <hc/peer.h>

#define MS		((u64)USEC_PER_MSEC)
#define STATIONS	3

/* A codec that only records what it is told. */
struct station {
	struct hc_codec codec;
	struct hc_peer peer;
	struct hc_config cfg;
	bool agreed;
	unsigned int refreshes;
	bool deaf;
	bool mute;
};

struct medium {
	struct station at[STATIONS];
	u64 now;
	u32 instances;
};

static void station_agree(struct hc_codec *codec, const struct hc_offer *offer, u64 now)
{
	container_of(codec, struct station, codec)->agreed = offer && offer->announced;
}

static int station_refresh(struct hc_codec *codec, int cid)
{
	container_of(codec, struct station, codec)->refreshes++;
	return 0;
}

static void boot(struct medium *m, struct station *s, bool fallback)
{
	static const struct hc_codec_ops ops = {
		.agree = station_agree,
		.refresh = station_refresh,
	};

	memset(s, 0, sizeof(*s));
	s->codec.ops = &ops;
	hc_config_init(&s->cfg);
	s->cfg.fallback = fallback;
	hc_peer_init(&s->peer);
	hc_peer_configure(&s->peer, &s->cfg, &s->codec, ++m->instances, m->now);
}

/* Station 0 has @fallback, station 1 has not, and station 2 is away. */
static struct medium *medium_new(struct kunit *test, bool fallback)
{
	struct medium *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, m);
	m->now = 1000 * MS;
	boot(m, &m->at[0], fallback);
	boot(m, &m->at[1], false);
	boot(m, &m->at[2], false);
	m->at[2].deaf = true;
	return m;
}

static void broadcast(struct medium *m, const struct station *from, struct hc_announcement *a)
{
	struct station *to;

	a->offer.announced = true;
	for (to = m->at; to < m->at + STATIONS; to++)
		if (to != from && !to->deaf && !from->mute)
			hc_peer_hear(&to->peer, a, m->now);
}

/* Passes announcements around until none is due, which must be soon. */
static void settle(struct kunit *test, struct medium *m)
{
	struct hc_announcement a;
	unsigned int turn;

	for (turn = 0; turn < 4 * STATIONS; turn++)
		if (hc_peer_emit(&m->at[turn % STATIONS].peer, &a))
			broadcast(m, &m->at[turn % STATIONS], &a);
	for (turn = 0; turn < STATIONS; turn++)
		KUNIT_ASSERT_FALSE(test, hc_peer_due(&m->at[turn].peer));
}

/* Station 0 sends @count packets, one every @ms. Returns how many were compressed. */
static unsigned int stream(struct kunit *test, struct medium *m, unsigned int count, u32 ms)
{
	struct hc_peer *peer = &m->at[0].peer;
	unsigned int compressed = 0;

	while (count--) {
		m->now += ms * MS;
		if (hc_peer_may_compress(peer, m->now)) {
			hc_peer_sent(peer, HC_FRAME_ROHC);
			compressed++;
		}
		settle(test, m);
	}
	return compressed;
}

static void a_peer_that_never_answers_gets_four_questions(struct kunit *test)
{
	struct medium *m = medium_new(test, false);

	m->at[1].deaf = true;
	KUNIT_EXPECT_FALSE(test, hc_peer_due(&m->at[0].peer));
	KUNIT_EXPECT_EQ(test, stream(test, m, 3000, 100), 3000);
	KUNIT_EXPECT_EQ(test, m->at[0].peer.sent, 4);
	KUNIT_EXPECT_TRUE(test, hc_peer_silent(&m->at[0].peer, m->now));

	/* Its first frame earns one more, and ends the warning. */
	hc_peer_traffic(&m->at[0].peer, m->now);
	hc_peer_decoded(&m->at[0].peer, HC_FRAME_ROHC, m->now);
	stream(test, m, 1, 100);
	hc_peer_traffic(&m->at[0].peer, m->now);
	stream(test, m, 3000, 100);
	KUNIT_EXPECT_EQ(test, m->at[0].peer.sent, 5);
	KUNIT_EXPECT_FALSE(test, hc_peer_silent(&m->at[0].peer, m->now));
}

static void a_known_peer_is_seldom_asked_and_at_last_forgotten(struct kunit *test)
{
	struct medium *m = medium_new(test, false);

	stream(test, m, 2000, 20);
	KUNIT_EXPECT_TRUE(test, m->at[0].agreed && m->at[1].agreed);
	KUNIT_EXPECT_EQ(test, m->at[0].peer.sent, 4);
	m->at[1].deaf = true;
	KUNIT_EXPECT_EQ(test, stream(test, m, 900, 20), 900);
	KUNIT_EXPECT_FALSE(test, m->at[0].agreed);
	KUNIT_EXPECT_TRUE(test, hc_peer_silent(&m->at[0].peer, m->now));
}

static void fallback_follows_a_crash_and_a_return(struct kunit *test)
{
	struct medium *m = medium_new(test, true);

	KUNIT_EXPECT_EQ(test, stream(test, m, 500, 20), 499);
	m->at[1].deaf = true;
	/* Three seconds of a call */
	KUNIT_EXPECT_LE(test, stream(test, m, 5000, 20), 150);

	boot(m, &m->at[1], true);
	hc_peer_traffic(&m->at[1].peer, m->now);
	settle(test, m);
	KUNIT_EXPECT_EQ(test, stream(test, m, 500, 20), 500);
	KUNIT_EXPECT_EQ(test, m->at[0].refreshes, 1);
}

static void fallback_ends_after_an_outage(struct kunit *test)
{
	struct medium *m = medium_new(test, true);

	stream(test, m, 100, 20);
	m->at[0].mute = true;
	stream(test, m, 3000, 100);
	m->at[0].mute = false;
	stream(test, m, 320, 100);
	KUNIT_EXPECT_EQ(test, stream(test, m, 10, 100), 10);
}

static void fallback_needs_our_own_frames_to_arrive(struct kunit *test)
{
	struct medium *m = medium_new(test, true);

	m->at[0].mute = true;
	hc_peer_traffic(&m->at[1].peer, m->now);
	settle(test, m);
	KUNIT_EXPECT_EQ(test, m->at[0].peer.state, ROHC_PEER_ANNOUNCED);
	KUNIT_EXPECT_EQ(test, stream(test, m, 100, 20), 0);
}

static void a_peer_that_leaves_costs_no_packet(struct kunit *test)
{
	struct medium *m = medium_new(test, true);
	struct hc_announcement a;

	stream(test, m, 10, 20);
	KUNIT_ASSERT_TRUE(test, hc_peer_leave(&m->at[1].peer, &a, m->now));
	m->at[1].deaf = true;
	broadcast(m, &m->at[1], &a);
	KUNIT_EXPECT_EQ(test, stream(test, m, 100, 20), 0);
	KUNIT_EXPECT_FALSE(test, hc_peer_leave(&m->at[1].peer, &a, m->now));
}

static void the_unit_scales_every_timeout(struct kunit *test)
{
	struct medium *m = medium_new(test, true);

	m->at[0].peer.unit_ms = 10000;
	stream(test, m, 1, 200);
	m->at[1].deaf = true;
	KUNIT_EXPECT_EQ(test, stream(test, m, 500, 200), 149);
	KUNIT_EXPECT_EQ(test, m->at[0].peer.sent, 1 + 4);
}

static void an_echo_is_no_peer(struct kunit *test)
{
	struct medium *m = medium_new(test, true);
	struct hc_peer *peer = &m->at[0].peer;
	struct hc_announcement a;

	hc_peer_may_compress(peer, m->now);
	KUNIT_ASSERT_TRUE(test, hc_peer_emit(peer, &a));
	hc_peer_hear(peer, &a, m->now);
	KUNIT_EXPECT_EQ(test, peer->state, ROHC_PEER_UNKNOWN);
	KUNIT_EXPECT_FALSE(test, hc_peer_due(peer));
}

static void restarts_are_not_several_stations(struct kunit *test)
{
	struct medium *m = medium_new(test, true);
	unsigned int i;

	for (i = 0; i < 6; i++) {
		boot(m, &m->at[1], false);
		stream(test, m, 100, 20);
		KUNIT_EXPECT_FALSE(test, hc_peer_shared(&m->at[0].peer, m->now));
	}
	boot(m, &m->at[2], true);
	stream(test, m, 200, 20);
	KUNIT_EXPECT_TRUE(test, hc_peer_shared(&m->at[0].peer, m->now));
	KUNIT_EXPECT_EQ(test, stream(test, m, 2000, 100), 0);
	m->at[2].deaf = true;
	stream(test, m, 400, 100);
	KUNIT_EXPECT_EQ(test, stream(test, m, 10, 100), 10);
}

static struct kunit_case peer_cases[] = {
	KUNIT_CASE(a_peer_that_never_answers_gets_four_questions),
	KUNIT_CASE(a_known_peer_is_seldom_asked_and_at_last_forgotten),
	KUNIT_CASE(fallback_follows_a_crash_and_a_return),
	KUNIT_CASE(fallback_ends_after_an_outage),
	KUNIT_CASE(fallback_needs_our_own_frames_to_arrive),
	KUNIT_CASE(a_peer_that_leaves_costs_no_packet),
	KUNIT_CASE(the_unit_scales_every_timeout),
	KUNIT_CASE(an_echo_is_no_peer),
	KUNIT_CASE(restarts_are_not_several_stations),
	{}
};

static struct kunit_suite peer_suite = {
	.name = "announce-peer",
	.test_cases = peer_cases,
};

kunit_test_suite(peer_suite);
