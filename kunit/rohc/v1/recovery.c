// SPDX-License-Identifier: GPL-2.0
/* Tests that ROHCv1 delivers only exact packets under changes, loss and reordering. */
#include "fixture.h"

#define V1T_SEEDS	SCHEME_ROUNDS(120)

static u32 random_below(struct v1t *t, u32 below)
{
	return scheme_random(&t->l, below);
}

/* Returns a random step of any magnitude, forwards or backwards. */
static u32 random_step(struct v1t *t)
{
	u32 size = (random_below(t, 1 << 16) << 16 | random_below(t, 1 << 16)) >>
		   random_below(t, 32);

	return random_below(t, 4) ? size : -size;
}

static void change_exts(struct v1t *t, unsigned int level)
{
	u8 allowed = t->f.ip[level].v6 ? V1T_HOP | V1T_ROUTING | V1T_DST : V1T_MINE;

	allowed |= V1T_AH | (level + 1 < t->f.ip_levels ? V1T_GRE : 0);
	t->f.ip[level].exts ^= BIT(random_below(t, 6)) & allowed;
}

static void change_ip(struct v1t *t, u8 *id_style)
{
	unsigned int level = random_below(t, t->f.ip_levels);
	struct v1t_ip *ip = &t->f.ip[level];

	switch (random_below(t, 9)) {
	case 0:
		ip->tos = random_below(t, 256);
		break;
	case 1:
		ip->ttl = random_below(t, 256);
		break;
	case 2:
		ip->df ^= true;
		break;
	case 3:
		ip->id += random_step(t);
		break;
	case 4:
		id_style[level] = random_below(t, 5);
		break;
	case 5:
		ip->option = random_below(t, 24);
		break;
	case 6:
		ip->ah_seq += random_step(t);
		break;
	case 7:
		ip->gre_seq += random_step(t);
		break;
	default:
		change_exts(t, level);
	}
}

static void change_transport(struct v1t *t, u32 *stride)
{
	struct v1t_flow *f = &t->f;
	u32 steps = random_step(t);

	switch (random_below(t, 11)) {
	case 0:
		f->sn += steps;
		f->ts += steps * *stride;
		break;
	case 1:
		f->ts += steps;
		break;
	case 2:
		f->ts += (steps & 0xfff) * *stride;
		t->l.now += (steps & 0xfff) * V1T_PERIOD_US;
		break;
	case 3:
		*stride = steps;
		break;
	case 4:
		f->pt = random_below(t, 64);
		break;
	case 5:
		f->rtp_flags = random_below(t, 4) << 4;
		break;
	case 6:
		f->csrcs = random_below(t, 3) ? random_below(t, 16) : 0;
		f->csrc[random_below(t, 15)] = random_below(t, 24);
		break;
	case 7:
		f->checksum ^= true;
		break;
	case 8:
		f->coverage = random_below(t, 2) ? random_below(t, 2) : 8 + random_below(t, 2);
		break;
	case 9:
		f->sn -= random_below(t, 3);
		break;
	default:
		f->payload_len = 1 + random_below(t, 40);
	}
}

/* Moves the IP-ID in one of five styles. v1t_advance() has already added one. */
static void move_id(struct v1t *t, u16 *id, u8 style)
{
	if (style == 1)
		*id += random_below(t, 20);
	else if (style == 2)
		*id = swab16(swab16(*id - 1) + 1);
	else if (style == 3)
		*id = random_below(t, 1 << 16);
	else if (style == 4)
		*id -= 1;
}

static void random_flow(struct v1t *t, unsigned int seed)
{
	unsigned int pace, losses = 0, level;
	u8 id_style[2] = {};
	u32 stride = 160;
	bool lost;

	t->l.dice = seed * 2654435761U;
	t->l.cfg.repetitions = 1 + random_below(t, 8);
	t->l.cfg.refresh_packets = random_below(t, 2) * 50;
	t->l.cfg.clock_resolution = random_below(t, 2);
	t->delay = random_below(t, 4) ? random_below(t, 4) : random_below(t, 40);
	v1t_start(t, HC_PROFILE_V1_RTP + seed % 6, seed / 6 % 4);
	t->f.ip_levels += random_below(t, 2);
	t->f.ip[0].v6 = random_below(t, 2);
	t->f.ip[1].v6 = random_below(t, 2);
	t->f.payload_len = 8;
	t->f.sn = -random_below(t, 300);
	t->f.ts = -random_below(t, 50000);
	pace = 2 << random_below(t, 5);

	while (t->step < 300) {
		if (!random_below(t, pace))
			change_ip(t, id_style);
		if (!random_below(t, pace))
			change_transport(t, &stride);
		if (t->l.cfg.feedback && !random_below(t, 100))
			v1t_set_mode(t, 1 + random_below(t, 3));
		for (level = 0; level < t->f.ip_levels; level++)
			move_id(t, &t->f.ip[level].id, id_style[level]);
		t->f.marker = !random_below(t, pace);
		t->f.ts += stride - 160;

		lost = losses + 1 < t->l.cfg.repetitions && random_below(t, 3);
		losses = lost ? losses + 1 : 0;
		KUNIT_ASSERT_EQ_MSG(t->l.test, v1t_pass(t, lost), ROHC_DROP_NONE,
				    "seed %u, packet %u", seed, t->step);
	}
}

static void any_change_survives_the_promised_loss(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	unsigned int seed;

	for (seed = 0; seed < V1T_SEEDS; seed++)
		random_flow(t, seed);
}

static void a_pause_costs_no_packet(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int profile, pause;

	for (profile = HC_PROFILE_V1_RTP; profile <= HC_PROFILE_V1_UDPLITE; profile++) {
		v1t_start(t, profile, 0);
		t->f.checksum = true;
		for (pause = 1; pause < 100000; pause += pause / 3 + 1) {
			v1t_run(t, 12);
			t->l.now += (u64)pause * V1T_PERIOD_US;
			t->f.bad_checksum = pause % 5 == 4;
			v1t_run(t, 1);
			t->f.bad_checksum = false;
		}
	}
}

/*
 * The gap is too short to count as a pause, but long enough for the IP-ID's bits
 * to wrap.
 */
static void a_gap_in_front_of_the_compressor_costs_no_packet(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	unsigned int n;

	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	for (n = 0; n < 40; n++) {
		t->f.ip[0].id += n < 30 ? 5 : 0;
		v1t_run(t, 1);
	}
	t->f.sn += 4;
	t->f.ip[0].id += 4;
	t->l.now += 7 * V1T_PERIOD_US / 4;
	v1t_run(t, 10);
}

/*
 * The decompressor has had one packet, so it knows no packet rate to judge the
 * gap by.
 */
static void a_jump_among_the_first_losses_costs_no_packet(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	t->f.ip[0].v6 = true;
	v1t_lose(t, 3);
	v1t_run(t, 1);
	v1t_lose(t, 2);
	t->f.sn += 16;
	v1t_lose(t, 1);
	v1t_run(t, 10);
}

static unsigned int drops_until_delivery(struct v1t *t)
{
	unsigned int drops = 0;

	while (drops < 20 && v1t_pass(t, false))
		drops++;
	return drops;
}

/*
 * Tests RFC 3095, section 5.3.2.2.4. If the UDP checksum confirms the SN, no
 * packet is dropped.
 */
static void the_clock_repairs_a_wrapped_sn(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	unsigned int outage, drops;

	for (outage = 20; outage < 20 + SCHEME_ROUNDS(80); outage++) {
		v1t_start(t, HC_PROFILE_V1_RTP, 0);
		t->f.ip[0].v6 = true;
		t->f.checksum = true;
		v1t_run(t, 30);
		v1t_lose(t, outage);
		v1t_run(t, 10);
	}

	/* Without a checksum, headers are dropped until one count of wraps is left. */
	for (outage = 20; outage < 32; outage++) {
		v1t_start(t, HC_PROFILE_V1_ESP, 0);
		v1t_run(t, 30);
		v1t_lose(t, outage);
		drops = drops_until_delivery(t);
		KUNIT_EXPECT_TRUE_MSG(test, drops >= 2 && drops < 20, "%u after %u", drops, outage);
		v1t_run(t, 10);
	}
}

/* Tests the repair from "ref -1" (RFC 3095, section 5.3.2.2.5). */
static void the_reference_before_repairs_a_wrong_one(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	struct v1t_flow right;

	v1t_start(t, HC_PROFILE_V1_RTP, 0);
	t->f.ip[0].v6 = true;
	v1t_run(t, 8);

	/* This header is damaged, but passes its CRC. */
	right = t->f;
	t->f.sn += 7;
	t->f.ts += 7 * 160;
	v1t_accept(t, "78", V1T_CRC3, 0);
	t->f = right;
	v1t_lose(t, 1);

	v1t_run(t, 10);
}

/* Delivers one packet's frame after those of the next @by packets. */
static void overtake(struct v1t *t, struct scheme_bytes held[2], unsigned int by, u16 id_step)
{
	v1t_lose(t, 1);
	memcpy(&held[0], &t->l.in, sizeof(*held));
	memcpy(&held[1], &t->l.wire, sizeof(*held));
	while (by--) {
		t->f.ip[0].id += id_step;
		v1t_run(t, 1);
	}
	t->l.now -= V1T_PERIOD_US;
	if (!scheme_run(&t->l, t->l.far, false, &held[1], &t->l.out))
		scheme_same(&t->l, &t->l.out, &held[0]);
	t->l.now += V1T_PERIOD_US;
}

static void a_late_frame_is_exact_or_dropped(struct kunit *test)
{
	struct scheme_bytes *held = kunit_kcalloc(test, 2, sizeof(*held), GFP_KERNEL);
	struct v1t *t = v1t_new(test);
	unsigned int n;

	KUNIT_ASSERT_NOT_NULL(test, held);
	v1t_start(t, HC_PROFILE_V1_ESP, 0);
	for (n = 0; n < 40; n++) {
		v1t_run(t, 9);
		overtake(t, held, 2 + n % 2, 0);
	}

	v1t_start(t, HC_PROFILE_V1_RTP, 0);
	t->f.checksum = true;
	for (n = 0; n < 40; n++) {
		t->f.ip[0].id += 3;
		v1t_run(t, 3);
		overtake(t, held, 1, 3);
	}
}

static void a_nack_repairs_what_the_clock_cannot(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int profile;

	for (profile = HC_PROFILE_V1_RTP; profile <= HC_PROFILE_V1_UDPLITE; profile++) {
		v1t_start(t, profile, ROHC_MODE_OPTIMISTIC);
		v1t_run(t, 30);
		t->f.ip[0].ttl--;
		v1t_lose(t, 6);
		KUNIT_EXPECT_EQ(test, drops_until_delivery(t), 1);
		v1t_run(t, 10);
	}
}

static void use_profiles(struct v1t *t, u32 profiles)
{
	t->l.cfg.tx.profiles = profiles;
	t->l.cfg.rx.profiles = profiles;
	t->l.near->ops->configure(t->l.near, &t->l.cfg, t->l.now);
	t->l.far->ops->configure(t->l.far, &t->l.cfg, t->l.now);
}

static void a_later_setting_does_not_delay_the_change_of_version(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_UDP, 0);
	use_profiles(t, BIT(HC_PROFILE_UNCOMPRESSED) | BIT(HC_PROFILE_V2_UDP));
	v1t_build(t);
	scheme_cross(&t->l);
	KUNIT_ASSERT_EQ(test, t->l.pkt.profile, HC_PROFILE_V2_UDP);

	use_profiles(t, V1T_PROFILES);
	t->l.now += 10 * USEC_PER_SEC;
	t->l.cfg.refresh_packets = 100;
	t->l.far->ops->configure(t->l.far, &t->l.cfg, t->l.now);
	v1t_run(t, 1);
}

static struct kunit_case rohcv1_recovery_cases[] = {
	KUNIT_CASE(any_change_survives_the_promised_loss),
	KUNIT_CASE(a_pause_costs_no_packet),
	KUNIT_CASE(a_gap_in_front_of_the_compressor_costs_no_packet),
	KUNIT_CASE(a_jump_among_the_first_losses_costs_no_packet),
	KUNIT_CASE(the_clock_repairs_a_wrapped_sn),
	KUNIT_CASE(the_reference_before_repairs_a_wrong_one),
	KUNIT_CASE(a_late_frame_is_exact_or_dropped),
	KUNIT_CASE(a_nack_repairs_what_the_clock_cannot),
	KUNIT_CASE(a_later_setting_does_not_delay_the_change_of_version),
	{}
};

static struct kunit_suite rohcv1_recovery_suite = {
	.name = "rohcv1_recovery",
	.exit = scheme_exit,
	.test_cases = rohcv1_recovery_cases,
};

kunit_test_suite(rohcv1_recovery_suite);
