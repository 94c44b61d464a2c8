// SPDX-License-Identifier: GPL-2.0
/*
 * Tests ROHCv2 with seeded flows in which every field changes, under loss and
 * reordering.
 */
#include "fixture.h"

#define V2T_PACKETS	400

struct v2t_impairment {
	const char *name;
	bool loss;		/* up to repetitions - 1 frames, at each change */
	enum rohc_reorder reorder;
	u8 feedback_delay;	/* in packets; 0 is no feedback */
	u8 repetitions;
};

static const struct v2t_impairment v2t_impairments[] = {
	{ "calm", .repetitions = 1 },
	{ "calm with feedback", .feedback_delay = 1, .repetitions = 16 },
	{ "loss", true, .repetitions = 4 },
	{ "long losses", true, .repetitions = 9 },
	{ "loss with late feedback", true, .feedback_delay = 3, .repetitions = 4 },
	{ "a quarter reordered", false, ROHC_REORDER_QUARTER, .repetitions = 4 },
	{ "half reordered, with loss and feedback", true, ROHC_REORDER_HALF, 2, 4 },
	{ "three quarters reordered, with loss", true, ROHC_REORDER_THREE_QUARTERS, 0, 4 },
};

KUNIT_ARRAY_PARAM_DESC(v2t_impairment, v2t_impairments, name);

struct v2t_run {
	struct v2t_link *t;
	const struct v2t_impairment *impairment;
	unsigned int to_lose;
	unsigned int since_gap;
	/* the frame that is being overtaken */
	struct scheme_bytes late_wire;
	struct scheme_bytes late_packet;
	unsigned int late_left;
	struct scheme_bytes feedback;
	unsigned int feedback_left;
	unsigned int late, late_delivered, compressed;
};

/* Returns a random number that is as likely to be small as large. */
static u32 v2t_amount(struct scheme_link *l)
{
	u32 bits = scheme_random(l, 65536) << 16;

	bits |= scheme_random(l, 65536);
	return bits >> scheme_random(l, 32);
}

static void v2t_change_number(struct v2t_link *t)
{
	int step = v2t_amount(t->l);

	if (scheme_random(t->l, 2))
		step %= 40;
	step = scheme_random(t->l, 3) ? step : -step;
	t->f.sn += step;
	if (scheme_random(t->l, 2)) {
		t->f.ts += step * t->f.stride;
		t->f.id += step;
	}
}

/*
 * Changes a random field. While a frame is being overtaken, it avoids large
 * jumps, since a link delays a frame by only a few packets and for a short
 * time.
 */
static void v2t_change(struct v2t_link *t, bool overtaking)
{
	u32 which = scheme_random(t->l, 24), amount = v2t_amount(t->l);
	u8 octet = scheme_random(t->l, 256);
	struct v2t_flow *f = &t->f;

	switch (which) {
	case 0:
		f->tos = octet;
		break;
	case 1:
		f->ttl = octet;
		break;
	case 2:
		f->df ^= 1;
		break;
	case 3:
		f->id_kind = octet % 4;
		break;
	case 4:
		f->id += amount;
		break;
	case 5:
		f->id += octet % 30 - 4;
		break;
	case 6:
		f->outer_tos = octet;
		break;
	case 7:
		f->outer_ttl = octet;
		break;
	case 8:
		f->outer_df ^= 1;
		break;
	case 9:
		f->outer_id = octet % 2 ? amount : 0;
		break;
	case 10:
		f->option = octet;
		break;
	case 11:
		f->tunnel_seq += octet % 4 ? amount : -amount;
		break;
	case 12:
		f->checksum = octet % 2 ? V2T_CHECKSUM_OK : V2T_CHECKSUM_OFF;
		break;
	case 13:
		f->coverage = octet % 2 ? 0 : 8 + octet % 12;
		break;
	case 14:
		f->payload_len = 12 + octet % 50;
		break;
	case 15:
		f->marker = true;
		break;
	case 16:
		f->type = octet % 2 ? octet % 64 : 96 + octet % 32;
		break;
	case 17:
		f->rtp_flags = octet & (octet & 0x80 ? 0x3f : 0x30);
		break;
	case 18:
		f->csrc = amount;
		break;
	case 19:
		f->ts += octet % 2 ? amount : -amount;
		break;
	case 20:
		f->ts += (octet - 20) * f->stride;
		t->l->now += overtaking ? 0 : octet * V2T_INTERVAL_US;
		break;
	case 21:
		f->stride = amount;
		break;
	default:
		if (!overtaking)
			v2t_change_number(t);
	}
}

static void v2t_copy(struct scheme_bytes *to, const struct scheme_bytes *from)
{
	to->len = from->len;
	to->frame = from->frame;
	memcpy(to->data, from->data, from->len);
}

static void v2t_carry_feedback(struct v2t_run *s)
{
	if (!s->feedback_left && s->impairment->feedback_delay && v2t_feedback(s->t)) {
		v2t_copy(&s->feedback, &s->t->back);
		s->feedback_left = s->impairment->feedback_delay;
	}
	if (s->feedback_left && !--s->feedback_left)
		v2t_hear(s->t, &s->feedback);
}

/* Carries a frame across the link. Only a late one may be dropped. */
static void v2t_carry(struct v2t_run *s)
{
	/* This is how far back the four MSN bits of the shortest header reach. */
	unsigned int reach = 4 * s->impairment->reorder - 1;
	struct scheme_link *l = s->t->l;

	if (s->to_lose) {
		s->to_lose--;
		s->since_gap = 0;
	} else if (s->impairment->reorder && !s->late_left && s->since_gap > 1 &&
		   !scheme_random(l, 6)) {
		v2t_copy(&s->late_wire, &l->wire);
		v2t_copy(&s->late_packet, &l->in);
		s->late_left = 2 + scheme_random(l, reach);
		s->since_gap = 0;
	} else {
		KUNIT_ASSERT_EQ(l->test, v2t_receive(s->t), ROHC_DROP_NONE);
		s->since_gap++;
	}

	if (s->late_left && !--s->late_left) {
		v2t_copy(&l->wire, &s->late_wire);
		v2t_copy(&l->in, &s->late_packet);
		s->late++;
		s->late_delivered += !v2t_receive(s->t);
	}
}

static void v2t_run_packet(struct v2t_run *s)
{
	struct v2t_link *t = s->t;
	unsigned int i, kind;
	u32 top = t->f.sn;

	s->to_lose = 0;
	s->late_left = 0;
	s->feedback_left = 0;
	s->since_gap = 0;
	for (i = 0; i < V2T_PACKETS; i++) {
		if (!scheme_random(t->l, 10)) {
			v2t_change(t, s->late_left);
			if (s->impairment->loss && !s->to_lose && s->since_gap)
				s->to_lose = scheme_random(t->l, s->impairment->repetitions);
		}
		/*
		 * A packet that is out of order does not become a reference, so
		 * the gap goes on.
		 */
		if ((u16)(top - t->f.sn) < 32 && i)
			s->since_gap = 0;
		else
			top = t->f.sn;
		kind = v2t_send(t);
		KUNIT_ASSERT_EQ(t->l->test, t->l->pkt.profile, t->f.profile);
		s->compressed += kind != ROHC_KIND_IR && kind != ROHC_KIND_CO_REPAIR;
		v2t_carry(s);
		v2t_carry_feedback(s);
	}
}

static void what_is_delivered_is_exact(struct kunit *test)
{
	struct v2t_run *s = kunit_kzalloc(test, sizeof(*s), GFP_KERNEL);
	struct v2t_link *t = v2t_new(test);
	unsigned int seed, flows = 0;
	enum hc_profile profile;

	KUNIT_ASSERT_NOT_NULL(test, s);
	s->t = t;
	s->impairment = test->param_value;
	t->l->cfg.reorder = s->impairment->reorder;
	t->l->cfg.repetitions = s->impairment->repetitions;

	for (seed = 0; seed < 2 * V2T_WRAPS; seed += 10 / SCHEME_ROUNDS(10)) {
		v2t_for_each_profile(profile) {
			t->l->dice = seed * 100 + profile;
			t->l->cfg.clock_resolution = seed % 3 ? 0 : 10;
			t->l->cfg.refresh_packets = seed % 4 ? 0 : 50;
			v2t_start(t, profile);
			t->f.wrap = seed / 2;
			t->f.v6 = t->f.wrap == V2T_OPTIONS || (seed % 2 && t->f.wrap != V2T_MINE);
			t->f.sn = -scheme_random(t->l, V2T_PACKETS);
			t->f.ts = -160 * scheme_random(t->l, V2T_PACKETS);
			t->f.id = -scheme_random(t->l, V2T_PACKETS);
			v2t_run_packet(s);
			flows++;
		}
	}
	KUNIT_EXPECT_GT(test, s->compressed, flows * V2T_PACKETS / 2);
	KUNIT_EXPECT_GE(test, s->late_delivered, s->late / 2);
	KUNIT_EXPECT_EQ(test, s->late > 0, s->impairment->reorder != ROHC_REORDER_NONE);
}

static struct kunit_case rohcv2_random_cases[] = {
	KUNIT_CASE_PARAM(what_is_delivered_is_exact, v2t_impairment_gen_params),
	{}
};

static struct kunit_suite rohcv2_random_suite = {
	.name		= "rohcv2_random",
	.exit		= scheme_exit,
	.test_cases	= rohcv2_random_cases,
};

kunit_test_suite(rohcv2_random_suite);
