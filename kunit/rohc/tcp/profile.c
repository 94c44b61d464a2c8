// SPDX-License-Identifier: GPL-2.0
/* Tests ROHC-TCP: its formats, options, replication, and behavior under loss. */
#include "../../../rohc/field/crc.h"
#include "../../../rohc/tcp/decomp.h"
#include "flow.h"

/*
 * @layout is the format as RFC 6846 lists it: bits of the discriminator, then a
 * letter and a width for each field. Capitals are the scaled numbers.
 */
static const struct tcp_format_case {
	const char *name;
	u8 kind;
	const char *layout;
	u16 payload, payload_step, ack_step, window_step, flags;
} tcp_format_cases[] = {
	{ "seq_1", ROHC_KIND_SEQ_1, "1010 i4 s16 m4 p1 c3", 100, 1 },
	{ "seq_2", ROHC_KIND_SEQ_2, "11010 i7 S4 m4 p1 c3", 100 },
	{ "seq_3", ROHC_KIND_SEQ_3, "1001 i4 a16 m4 p1 c3", 0, 0, 1 },
	{ "seq_4", ROHC_KIND_SEQ_4, "0 A4 i3 m4 p1 c3", 0, 0, 1000 },
	{ "seq_5", ROHC_KIND_SEQ_5, "1000 i4 a16 s16 m4 p1 c3", 100, 1, 1 },
	{ "seq_6", ROHC_KIND_SEQ_6, "11011 S4 i7 a16 m4 p1 c3", 100, 0, 1 },
	{ "seq_7", ROHC_KIND_SEQ_7, "1100 w15 i5 a16 m4 p1 c3", 0, 0, 1, 1 },
	{ "seq_8", ROHC_KIND_SEQ_8, "1011 i4 z1 c7 m4 p1 t3 z1 a15 r2 s14", 100, 0, 1, 0, THF_FIN },
	{ "rnd_1", ROHC_KIND_RND_1, "101110 s18 m4 p1 c3", 100, 1 },
	{ "rnd_2", ROHC_KIND_RND_2, "1100 S4 m4 p1 c3", 100 },
	{ "rnd_3", ROHC_KIND_RND_3, "0 a15 m4 p1 c3", 0, 0, 1 },
	{ "rnd_4", ROHC_KIND_RND_4, "1101 A4 m4 p1 c3", 0, 0, 1000 },
	{ "rnd_5", ROHC_KIND_RND_5, "100 p1 m4 c3 s14 a15", 100, 1, 1 },
	{ "rnd_6", ROHC_KIND_RND_6, "1010 c3 p1 a16 m4 S4", 100, 0, 1 },
	{ "rnd_7", ROHC_KIND_RND_7, "101111 a18 w16 m4 p1 c3", 0, 0, 1, 1 },
	{ "rnd_8", ROHC_KIND_RND_8, "10110 r2 z1 c7 m4 p1 t3 z1 s16 a16", 0, 0, 1, 0, THF_FIN },
};

KUNIT_ARRAY_PARAM_DESC(tcp_format, tcp_format_cases, name);

static u32 field_value(struct scheme_link *l, const struct tcp_flow *f, char letter,
		       unsigned int bits, u16 msn)
{
	u32 seq = f->seq - f->payload;

	switch (letter) {
	case 'i': return f->id - msn;
	case 's': return seq;
	case 'S': return seq / f->payload;
	case 'a': return f->ack;
	case 'A': return f->ack / 1000;
	case 'w': return f->window;
	case 't': return f->ttl;
	case 'm': return msn;
	case 'p': return 1;
	case 'r': return 3;
	case 'c': return rohc_header_crc(bits == 7, l->in.data, l->in.len - f->payload);
	default: return 0;
	}
}

static void each_format_has_the_rfcs_layout(struct kunit *test)
{
	const struct tcp_format_case *c = test->param_value;
	struct tcp_flow f = tcp_flow(*c->name == 's' ? "4" : "6", 7);
	struct scheme_link *l = test->priv;
	unsigned int n, len = 0, bits;
	const char *at = c->layout;
	u64 want = 0, got = 0;
	u16 msn;

	f.payload = c->payload;
	f.flags |= THF_PSH;
	tcp_flow_cross(l, &f, 1);
	msn = get_unaligned_be16(l->wire.data + (*c->name == 's' ? 24 : 45));
	for (n = 1; n <= 20; n++) {
		f.payload += c->payload_step;
		/* A step of 1 stands for uneven ones, in which no stride can be found. */
		f.ack += c->ack_step == 1 ? 700 + n * n : c->ack_step;
		f.window += c->window_step;
		f.flags |= n == 20 ? c->flags : 0;
		/* With the sequence number at rest, co_common would be as short. */
		f.seq -= c->kind == ROHC_KIND_RND_8 ? 300 : 0;
		tcp_flow_cross(l, &f, 1);
		msn++;
	}
	KUNIT_ASSERT_EQ(test, l->pkt.kind, c->kind);

	for (; *at != ' '; at++, len++)
		want = want << 1 | (*at - '0');
	while (*at) {
		char letter = at[1];

		for (at += 2, bits = 0; *at && *at != ' '; at++)
			bits = 10 * bits + *at - '0';
		want = want << bits | rohc_low_bits(field_value(l, &f, letter, bits, msn), bits);
		len += bits;
	}
	for (n = 0; n < len / 8; n++)
		got = got << 8 | l->wire.data[n];
	KUNIT_EXPECT_EQ(test, got, want);
	KUNIT_EXPECT_EQ(test, l->wire.len, len / 8 + 2 + f.payload);
}

static void an_ir_has_the_rfcs_layout(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;

	f.timestamps = true;
	tcp_flow_cross(l, &f, 1);
	scheme_hex(&l->want, "fd 06 00  00 06 c0000201 c0000202  0007 0050  04 00 40 0134");
	scheme_append(&l->want, "1010 0000 006acfc0 7fffff00 01f6 0000  03 88c0 00001388 00002328");
	memcpy(l->want.data + 24, l->wire.data + 24, 2);
	memcpy(l->want.data + 36, l->in.data + 36, 2);
	l->want.data[2] = rohc_crc8(0xff, l->want.data, l->want.len);
	scheme_same(l, &l->wire, &l->want);
}

static void rare_changes_take_the_longer_headers(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("6d", 7);
	struct scheme_link *l = test->priv;

	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 4), ROHC_KIND_IR);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_RND_3);
	f.tos = 0x20;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 4), ROHC_KIND_CO_COMMON);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_RND_3);
	f.ext_value++;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 4), ROHC_KIND_IR_DYN);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_RND_3);
	f.flags |= THF_SYN | THF_FIN;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_DYN);
}

static const char *const option_lists[] = {
	"", "020405b4 0402 01 030307 0101", "02040564 00000000", "0101 050a 80000000 80000100",
	"0101 0512 7fffff00 ffffffff 00000000 20000000", "1e04 aabb 1e04 ccdd", "1e04 aabc 0000 0000",
	"020405b4 02040100", "fd02 fe02 0203 00 00", "01010101 01010101 01010100",
	"0101 051a 80001000 80002000 80400000 80400001 a0000000 a0000001",
};

static void set_options(struct scheme_link *l, struct tcp_flow *f, const char *hex)
{
	scheme_hex(&l->want, hex);
	f->options_len = l->want.len;
	memcpy(f->options, l->want.data, l->want.len);
}

static void options_that_no_list_can_hold_go_uncompressed(struct kunit *test)
{
	static const char *const lists[] = {
		"00000001", "1e010101", "1e050101", "01010101 01010101 01010101 01010101",
		"1002 1102 1202 1302 1402 1502 1602 1702 1802 1902",
	};
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		set_options(l, &f, lists[i]);
		tcp_flow_cross(l, &f, 1);
		KUNIT_EXPECT_EQ(test, l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
	}
}

static const char *const shapes[] = { "4", "6", "44", "46", "6hdr", "6d4", "4g4", "6g6", "4a", "4m",
				      "4646g4a46d444" };

static void describe_shape(const char *const *shape, char *desc)
{
	strscpy(desc, *shape, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(shape, shapes, describe_shape);

static u32 any_step(struct scheme_link *l)
{
	u32 size = BIT(scheme_random(l, 32)) - 1;

	return (scheme_random(l, BIT(24)) * 257 & size) * (scheme_random(l, 4) ? 1 : -1);
}

static void change_something(struct scheme_link *l, struct tcp_flow *f)
{
	static const u16 id_steps[] = { 0, 1, 1, 3, 9973 };
	u32 *const wide[] = { &f->seq, &f->ack, &f->tsval, &f->tsecho, &f->tunnel_seq };
	u16 *const half[] = { &f->id, &f->outer_id, &f->window, &f->urg_ptr };
	u8 *const small[] = { &f->tos, &f->ttl, &f->outer_tos, &f->outer_ttl, &f->ext_value };
	bool *const flags[] = { &f->df, &f->swapped, &f->timestamps };

	switch (scheme_random(l, 10)) {
	case 0 ... 2:
		*wide[scheme_random(l, ARRAY_SIZE(wide))] += any_step(l);
		break;
	case 3:
		*half[scheme_random(l, ARRAY_SIZE(half))] += any_step(l);
		break;
	case 4:
		*small[scheme_random(l, ARRAY_SIZE(small))] += any_step(l);
		break;
	case 5:
		*flags[scheme_random(l, ARRAY_SIZE(flags))] ^= true;
		break;
	case 6:
		f->flags = scheme_random(l, 2) ? THF_ACK : f->flags ^ BIT(scheme_random(l, 12));
		break;
	case 7:
		f->payload = scheme_random(l, 3) * scheme_random(l, 40);
		break;
	case 8:
		f->id_step = id_steps[scheme_random(l, ARRAY_SIZE(id_steps))];
		f->id *= !!f->id_step;
		f->outer_id *= !!f->id_step;
		break;
	default:
		set_options(l, f, option_lists[scheme_random(l, ARRAY_SIZE(option_lists))]);
	}
}

static void any_change_survives_all_but_one_repetition_lost(struct kunit *test)
{
	struct tcp_flow f = tcp_flow(*(const char *const *)test->param_value, 7);
	struct scheme_link *l = test->priv;
	unsigned int round, n;

	l->dice = *f.shape + strlen(f.shape);
	for (round = 0; round < SCHEME_ROUNDS(600); round++) {
		bool feedback = round >= SCHEME_ROUNDS(300);

		for (n = scheme_random(l, 3); n; n--)
			change_something(l, &f);
		for (n = scheme_random(l, l->cfg.repetitions); n; n--)
			tcp_flow_send(l, &f);
		for (n = 1 + scheme_random(l, 3); n; n--) {
			f.ack += round % 100 < 30 ? 1448 : 0;
			f.tsval += scheme_random(l, 3);
			tcp_flow_cross(l, &f, 1);
			KUNIT_ASSERT_EQ(test, l->pkt.profile, HC_PROFILE_TCP);
		}
		if (feedback)
			tcp_link_return(l);
	}
}

static void new_flows_replicate_an_acknowledged_one(struct kunit *test)
{
	const char *shape = *(const char *const *)test->param_value;
	struct tcp_flow base = tcp_flow(shape, 7), near = tcp_flow(shape, 9);
	struct tcp_flow far = tcp_flow(shape, 4000);
	struct scheme_link *l = test->priv;
	unsigned int ir_len;

	tcp_flow_cross(l, &base, 1);
	ir_len = l->wire.len;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &near, 1), ROHC_KIND_IR);
	tcp_link_return(l);

	far.ext_value = 1;
	far.window = 9;
	far.flags |= 0x00c0;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &far, 4), ROHC_KIND_IR_CR);
	KUNIT_EXPECT_NE(test, tcp_flow_cross(l, &far, 1), ROHC_KIND_IR_CR);
	near.port++;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &near, 1), ROHC_KIND_IR_CR);
	KUNIT_EXPECT_LT(test, l->wire.len, ir_len - 8);
}

static void a_base_outlasts_the_connections_that_end_before_its_ack(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int n;
	u8 kind;

	/* Only the second flow's ACK comes back, when each CID has been used twice. */
	for (n = 0; n < 400; n++) {
		struct tcp_flow f = tcp_flow("4", 100 + n);
		struct hc_packet pkt = { .limit = l->limit, .now = l->now };

		kind = tcp_flow_cross(l, &f, 1);
		KUNIT_ASSERT_EQ(test, kind, n > 32 ? ROHC_KIND_IR_CR : ROHC_KIND_IR);
		tcp_flow_cross(l, &f, 3);
		f.flags |= THF_FIN;
		tcp_flow_cross(l, &f, 1);
		if (l->far->ops->emit(l->far, &pkt) && n == 1) {
			l->want.len = pkt.head_len;
			l->want.frame = pkt.frame;
			memcpy(l->want.data, pkt.head, pkt.head_len);
		}
		if (n == 32)
			scheme_run(l, l->near, false, &l->want, &l->out);
	}
}

static void a_replica_of_a_lost_base_is_sent_again_in_full(struct kunit *test)
{
	struct tcp_flow base = tcp_flow("4", 7), next = tcp_flow("4", 8);
	struct scheme_link *l = test->priv;

	tcp_flow_cross(l, &base, 1);
	tcp_link_return(l);
	l->far->ops->flush(l->far, HC_DECOMPRESSOR, HC_ALL_CIDS);
	KUNIT_EXPECT_EQ(test, tcp_flow_send(l, &next), ROHC_KIND_IR_CR);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
	tcp_link_return(l);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &next, 1), ROHC_KIND_IR);
	base.port = 9;
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &base, 1), ROHC_KIND_IR);
}

static struct rohc_decomp_ctx *far_context(struct scheme_link *l)
{
	return rohc_decomp_ctx(&rohc_channel(l->far)->decomp, 0);
}

static void a_frame_cut_anywhere_leaves_the_context_alone(struct kunit *test)
{
	struct tcp_flow f = tcp_flow(*(const char *const *)test->param_value, 7);
	size_t from = offsetof(struct tcp_decomp, ctl), size;
	struct scheme_link *l = test->priv;
	unsigned int round, full_len;

	tcp_flow_cross(l, &f, 1);
	size = far_context(l)->base.size - from;
	for (round = 0; round < SCHEME_ROUNDS(60); round++) {
		change_something(l, &f);
		f.payload = 0;
		tcp_flow_send(l, &f);
		memcpy(l->want.data, (u8 *)far_context(l) + from, size);
		for (full_len = l->wire.len, l->wire.len = 0; l->wire.len < full_len; l->wire.len++)
			KUNIT_ASSERT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
		KUNIT_ASSERT_MEMEQ(test, l->want.data + 0, (u8 *)far_context(l) + from, size);
		KUNIT_ASSERT_EQ(test, scheme_receive(l), ROHC_DROP_NONE);
		scheme_same(l, &l->out, &l->in);
	}
}

static void a_checksum_that_was_wrong_crosses_a_healthy_link(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	unsigned int n;

	for (n = 0; n < 500; n++) {
		f.checksum_error = !scheme_random(l, 4);
		f.port += !scheme_random(l, 10);
		l->now += scheme_random(l, 10) ? 0 : scheme_random(l, 10000000);
		tcp_flow_cross(l, &f, 1);
		if (n > 250)
			tcp_link_return(l);
	}
}

static void outages_are_repaired_without_feedback(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int lost, n, right = 0;

	for (lost = 12; lost < 12 + SCHEME_ROUNDS(100); lost++) {
		struct tcp_flow f = tcp_flow("4", lost);

		f.payload = 1000;
		tcp_flow_cross(l, &f, 40);
		for (n = 0; n < lost + 10; n++) {
			tcp_flow_send(l, &f);
			if (n < lost || scheme_receive(l))
				continue;
			scheme_same(l, &l->out, &l->in);
			right++;
		}
	}
	KUNIT_EXPECT_GT(test, right, SCHEME_ROUNDS(850));
}

/*
 * A flow that has stood still has no usual step, so a leap counts as very many packets.
 * Under UBSan, this also shows that the engine's sums do not overflow.
 */
static void a_leap_after_lost_frames_is_restored(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int lost, n;

	for (lost = 1; lost < 40; lost++) {
		struct tcp_flow f = tcp_flow("4", lost);

		tcp_flow_cross(l, &f, 40);
		for (n = 0; n < lost; n++)
			tcp_flow_send(l, &f);
		f.ack += BIT(30);
		for (n = 0; n < 10; n++) {
			tcp_flow_send(l, &f);
			if (!scheme_receive(l))
				scheme_same(l, &l->out, &l->in);
			tcp_link_return(l);
		}
		tcp_flow_cross(l, &f, 10);
	}
}

/* The outage swallows a change that no search would find. */
static void the_packet_that_ends_an_outage_stands_alone(struct kunit *test)
{
	enum { RETRANSMISSION, DUPLICATE_ACK, NEW_ACK, NEW_DATA };
	struct scheme_link *l = test->priv;
	unsigned int next, n;

	for (next = RETRANSMISSION; next <= NEW_DATA; next++) {
		struct tcp_flow f = tcp_flow("4", 1 + next);

		f.payload = next == RETRANSMISSION || next == NEW_DATA ? 1000 : 0;
		tcp_flow_cross(l, &f, 20);
		f.ttl--;
		f.ack += 1000000;
		for (n = 0; n < 60; n++)
			tcp_flow_send(l, &f);

		l->now += 5 * USEC_PER_SEC;
		f.seq -= next == RETRANSMISSION ? 60 * f.payload : 0;
		f.ack += next == NEW_ACK ? 1000 : 0;
		if (next == NEW_DATA)
			KUNIT_EXPECT_NE(test, tcp_flow_send(l, &f), ROHC_KIND_IR_DYN);
		else
			KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_DYN);
	}
}

static void damage_lowers_the_state_and_feedback_repairs_it(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;
	unsigned int n;

	tcp_flow_cross(l, &f, 6);
	tcp_link_return(l);
	f.window = 9;
	for (n = 0; n < 4; n++)
		tcp_flow_send(l, &f);
	for (n = 0; n < 16; n++) {
		KUNIT_EXPECT_EQ(test, far_context(l)->base.state, ROHC_STATE_FULL_CONTEXT);
		tcp_flow_send(l, &f);
		KUNIT_EXPECT_NE(test, scheme_receive(l), ROHC_DROP_NONE);
	}
	tcp_flow_send(l, &f);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_DAMAGED);

	/* Four NACKs of four octets answer the 17 failures. */
	KUNIT_EXPECT_EQ(test, tcp_link_return(l), 16);
	KUNIT_EXPECT_EQ(test, l->want.data[1] >> 6, ROHC_NACK);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_DYN);
	KUNIT_EXPECT_EQ(test, far_context(l)->base.state, ROHC_STATE_FULL_CONTEXT);

	for (n = 0; n < 32; n++) {
		f.tos += 4;
		tcp_flow_send(l, &f);
		l->wire.data[l->wire.len - 1] ^= 1;
		l->wire.data[4] ^= 1;
		scheme_receive(l);
	}
	KUNIT_EXPECT_EQ(test, far_context(l)->base.state, ROHC_STATE_NO_CONTEXT);
	tcp_link_return(l);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR);
}

static void a_late_packet_is_delivered_and_harms_nothing(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("4", 7);
	struct scheme_link *l = test->priv;

	f.payload = 100;
	tcp_flow_cross(l, &f, 10);
	tcp_flow_send(l, &f);
	l->want = l->wire;
	tcp_flow_cross(l, &f, 2);
	KUNIT_EXPECT_EQ(test, scheme_run(l, l->far, false, &l->want, &l->out), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, get_unaligned_be32(l->out.data + 24), f.seq - 300);
	KUNIT_EXPECT_EQ(test, rohc_ipv4_id(l->out.data), f.id - 2);
	tcp_flow_cross(l, &f, 2);
}

static void plain_contexts_fit_in_a_kibibyte(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("6", 7);
	struct scheme_link *l = test->priv;

	tcp_flow_cross(l, &f, 1);
	KUNIT_EXPECT_LE(test, far_context(l)->base.size, 1024);
	KUNIT_EXPECT_LE(test, rohc_comp_ctx(&rohc_channel(l->near)->comp, 0)->base.size, 1024);
}

static struct kunit_case rohc_tcp_cases[] = {
	KUNIT_CASE_PARAM(each_format_has_the_rfcs_layout, tcp_format_gen_params),
	KUNIT_CASE(an_ir_has_the_rfcs_layout),
	KUNIT_CASE(rare_changes_take_the_longer_headers),
	KUNIT_CASE(options_that_no_list_can_hold_go_uncompressed),
	KUNIT_CASE_PARAM(any_change_survives_all_but_one_repetition_lost, shape_gen_params),
	KUNIT_CASE_PARAM(new_flows_replicate_an_acknowledged_one, shape_gen_params),
	KUNIT_CASE(a_base_outlasts_the_connections_that_end_before_its_ack),
	KUNIT_CASE(a_replica_of_a_lost_base_is_sent_again_in_full),
	KUNIT_CASE_PARAM(a_frame_cut_anywhere_leaves_the_context_alone, shape_gen_params),
	KUNIT_CASE(a_checksum_that_was_wrong_crosses_a_healthy_link),
	KUNIT_CASE(outages_are_repaired_without_feedback),
	KUNIT_CASE(a_leap_after_lost_frames_is_restored),
	KUNIT_CASE(the_packet_that_ends_an_outage_stands_alone),
	KUNIT_CASE(damage_lowers_the_state_and_feedback_repairs_it),
	KUNIT_CASE(a_late_packet_is_delivered_and_harms_nothing),
	KUNIT_CASE(plain_contexts_fit_in_a_kibibyte),
	{}
};

static struct kunit_suite rohc_tcp_suite = {
	.name = "rohc-tcp",
	.init = tcp_link_init,
	.exit = scheme_exit,
	.test_cases = rohc_tcp_cases,
};

kunit_test_suite(rohc_tcp_suite);
