// SPDX-License-Identifier: GPL-2.0
/*
 * Tests what other implementations may send to, and expect of, the framework and
 * ROHC-TCP: the RFCs' finer rules, and the departures that `compat` allows for.
 */
#include "../../../rohc/field/crc.h"
#include "flow.h"

#define ADDRS	"c0000201 c0000202"

static void reopen(struct scheme_link *l, enum rohc_compat_peer compat)
{
	l->cfg.compat = compat;
	scheme_open(l);
}

/*
 * Delivers the header in @l->wire, with the last @payload octets of @l->in. The
 * header's last two octets before @tail become the TCP checksum.
 */
static enum rohc_drop deliver(struct scheme_link *l, const struct tcp_flow *f, unsigned int tail)
{
	unsigned int header_len = l->in.len - f->payload, at = rohc_is_add_cid(*l->wire.data);
	enum rohc_drop why;

	memcpy(l->wire.data + l->wire.len - tail - 2, l->in.data + header_len - 4, 2);
	if (rohc_is_ir(l->wire.data[at]))
		l->wire.data[at + 2] = rohc_crc8(0xff, l->wire.data, l->wire.len);
	memcpy(l->wire.data + l->wire.len, l->in.data + header_len, f->payload);
	l->wire.len += f->payload;
	l->wire.frame = HC_FRAME_ROHC;
	why = scheme_receive(l);
	if (!why)
		scheme_same(l, &l->out, &l->in);
	return why;
}

static struct tcp_flow plain_flow(u16 port)
{
	struct tcp_flow f = tcp_flow("4", port);

	f.id = 0x10;
	f.seq = 0x1000;
	f.ack = 0x3000;
	return f;
}

static void the_feedback_crc_is_rfc_6846s_unless_the_peer_departs(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	enum rohc_compat_peer compat;
	u8 *data = l->want.data;

	for (compat = ROHC_COMPAT_AUTO; compat <= ROHC_COMPAT_RFC4996; compat++) {
		bool departs = compat == ROHC_COMPAT_AUTO || compat == ROHC_COMPAT_LIBROHC;
		struct tcp_flow f = tcp_flow("4", 7);
		u8 crc;

		reopen(l, compat);
		tcp_flow_cross(l, &f, 1);
		KUNIT_ASSERT_EQ(test, tcp_link_return(l), 4);
		KUNIT_EXPECT_EQ(test, l->pkt.feedback_ignored, 0);
		crc = data[3];
		data[3] = 0;
		KUNIT_EXPECT_EQ(test, crc, rohc_crc8(0xff, data + departs, 4 - departs));
	}
}

/* Sends a packet in two segments, and returns the result for the second. */
static enum rohc_drop cross_in_two(struct scheme_link *l, u32 *crc)
{
	struct hc_packet pkt = { .limit = 40 };

	scheme_hex(&l->in, "4500003c 00000000 4063");
	memset(l->in.data + 10, 0, 50);
	l->in.len = 60;
	l->limit = 40;
	if (scheme_run(l, l->near, true, &l->in, &l->wire))
		return ROHC_DROP_TOO_BIG;
	l->limit = SCHEME_MAX_LEN;
	scheme_receive(l);
	KUNIT_ASSERT_TRUE(l->test, l->near->ops->emit(l->near, &pkt));
	l->wire.len = pkt.head_len;
	memcpy(l->wire.data, pkt.head, pkt.head_len);
	*crc = get_unaligned_le32(pkt.head + pkt.head_len - 4);
	return scheme_receive(l);
}

static void the_segment_crc_is_complemented_unless_the_peer_departs(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	u32 crc = 0;

	l->cfg.tx.mrru = 500;
	l->cfg.rx.mrru = 500;
	reopen(l, ROHC_COMPAT_AUTO);
	KUNIT_EXPECT_EQ(test, cross_in_two(l, &crc), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, crc, 0xe63d33c9);
	reopen(l, ROHC_COMPAT_LIBROHC);
	KUNIT_EXPECT_EQ(test, cross_in_two(l, &crc), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, crc, 0x19c2cc36);
}

static void no_segments_are_sent_under_a_reorder_ratio(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	u32 crc;

	l->cfg.tx.mrru = 500;
	l->cfg.rx.mrru = 500;
	scheme_open(l);
	l->cfg.reorder = ROHC_REORDER_HALF;
	l->far->ops->configure(l->far, &l->cfg, l->now);
	KUNIT_EXPECT_EQ(test, cross_in_two(l, &crc), ROHC_DROP_NONE);
	l->near->ops->configure(l->near, &l->cfg, l->now);
	KUNIT_EXPECT_EQ(test, cross_in_two(l, &crc), ROHC_DROP_TOO_BIG);
}

/* Starts an acknowledged flow on CID 0. */
static void start_base(struct scheme_link *l, enum rohc_compat_peer compat, struct tcp_flow f)
{
	reopen(l, compat);
	tcp_flow_cross(l, &f, 1);
	tcp_link_return(l);
}

/* Delivers an IR-CR on CID 1, with base 0 and 8 bits of the source port. */
static enum rohc_drop deliver_replica(struct scheme_link *l, u16 port)
{
	struct tcp_flow f = plain_flow(port);

	tcp_flow_build(&l->in, &f);
	scheme_hex(&l->wire, "e1 fc 06 00  80 00  01 00 0010  0810 0001 00001000 00 0000");
	l->wire.data[4] |= rohc_crc7(l->in.data, l->in.len);
	l->wire.data[18] = port;
	return deliver(l, &f, 0);
}

static void a_replicated_port_may_be_a_new_low_octet(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int len;
	struct tcp_flow f;

	start_base(l, ROHC_COMPAT_AUTO, plain_flow(0x110));
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x0f0), ROHC_DROP_NONE);
	f = plain_flow(0x0f1);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_CR);
	len = l->wire.len;

	start_base(l, ROHC_COMPAT_LIBROHC, plain_flow(0x110));
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x1f0), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_CR);
	KUNIT_EXPECT_EQ(test, l->wire.len, len + 1);
}

static void librohc_gets_no_replica_that_clears_the_label_and_no_tunnels(struct kunit *test)
{
	static const char *const tunnels[] = { "4g4", "4a", "4m" };
	struct tcp_flow labelled = tcp_flow("6", 7), f = tcp_flow("6", 8);
	struct scheme_link *l = test->priv;
	unsigned int i;

	labelled.label = 5;
	start_base(l, ROHC_COMPAT_NONE, labelled);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR_CR);
	start_base(l, ROHC_COMPAT_LIBROHC, labelled);
	KUNIT_EXPECT_EQ(test, tcp_flow_cross(l, &f, 1), ROHC_KIND_IR);

	for (i = 0; i < ARRAY_SIZE(tunnels); i++) {
		f = tcp_flow(tunnels[i], 9);
		tcp_flow_cross(l, &f, 1);
		KUNIT_EXPECT_NE(test, l->pkt.profile, HC_PROFILE_TCP);
	}
}

/* Delivers an IR for CID 0 with the MSN 1, and with an ack_stride of 0x100 if @stride. */
static void deliver_ir(struct scheme_link *l, const struct tcp_flow *f, bool stride)
{
	tcp_flow_build(&l->in, f);
	scheme_hex(&l->wire, "fd 06 00  00 06" ADDRS "0000 0050  04 00 40 0010");
	scheme_append(&l->wire, "1000 0001 00001000 00003000 01f6 0000");
	scheme_append(&l->wire, stride ? "0100 00" : "00");
	put_unaligned_be16(f->port, l->wire.data + 13);
	l->wire.data[22] |= stride ? DYN_ACK_STRIDE >> 8 : 0;
	l->wire.data[23] = f->flags;
	KUNIT_ASSERT_EQ(l->test, deliver(l, f, stride ? 3 : 1), ROHC_DROP_NONE);
}

static void a_bare_rst_in_seq_8_is_taken_only_as_a_departure(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	enum rohc_compat_peer compat;

	for (compat = ROHC_COMPAT_AUTO; compat <= ROHC_COMPAT_LIBROHC; compat++) {
		struct tcp_flow f = plain_flow(7);

		reopen(l, compat);
		f.flags = THF_RST;
		deliver_ir(l, &f, false);
		f.id++;
		tcp_flow_build(&l->in, &f);
		scheme_hex(&l->wire, "bf 00 20 3000 5000  0000");
		l->wire.data[1] = rohc_crc7(l->in.data, l->in.len);
		KUNIT_EXPECT_EQ(test, deliver(l, &f, 0) == ROHC_DROP_NONE,
				compat != ROHC_COMPAT_NONE);
	}
}

static void an_ir_for_a_new_flow_keeps_the_ack_stride(struct kunit *test)
{
	struct tcp_flow old = plain_flow(7), f = plain_flow(8);
	struct scheme_link *l = test->priv;

	deliver_ir(l, &old, true);
	deliver_ir(l, &f, false);
	f.id++;
	f.ack += 0x200;
	tcp_flow_build(&l->in, &f);
	scheme_hex(&l->wire, "17 20  0000");
	l->wire.data[1] |= rohc_crc3(l->in.data, l->in.len);
	KUNIT_EXPECT_EQ(test, deliver(l, &f, 0), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, l->pkt.kind, ROHC_KIND_SEQ_4);
}

static u8 state_of_cid_1(struct scheme_link *l)
{
	struct hc_context_info info;

	KUNIT_ASSERT_TRUE(l->test, l->far->ops->context(l->far, HC_DECOMPRESSOR, 1, &info));
	return info.state;
}

static void only_a_failed_first_ir_cr_invalidates_the_cid(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	start_base(l, ROHC_COMPAT_NONE, plain_flow(0x110));
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x111), ROHC_DROP_NONE);
	l->wire.data[4] ^= 1;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CRC);
	KUNIT_EXPECT_EQ(test, state_of_cid_1(l), ROHC_STATE_FULL_CONTEXT);

	/* This port is out of reach of 8 bits, so it is restored wrongly. */
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x212), ROHC_DROP_CRC);
	KUNIT_EXPECT_EQ(test, state_of_cid_1(l), ROHC_STATE_NO_CONTEXT);
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x113), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, state_of_cid_1(l), ROHC_STATE_FULL_CONTEXT);

	l->far->ops->flush(l->far, HC_DECOMPRESSOR, 0);
	KUNIT_EXPECT_EQ(test, deliver_replica(l, 0x114), ROHC_DROP_NO_CONTEXT);
	KUNIT_EXPECT_EQ(test, state_of_cid_1(l), ROHC_STATE_NO_CONTEXT);
}

static void one_flipped_bit_draws_no_reject_but_two_refusals_do(struct kunit *test)
{
	struct tcp_flow f = tcp_flow("6d", 7);
	struct scheme_link *l = test->priv;
	unsigned int bit;

	for (bit = 0; bit < 8 * 48; bit++) {
		l->now += USEC_PER_SEC;
		l->near->ops->refresh(l->near, HC_ALL_CIDS);
		KUNIT_ASSERT_EQ(test, tcp_flow_send(l, &f), ROHC_KIND_IR);
		l->wire.data[bit / 8] ^= BIT(bit % 8);
		scheme_receive(l);
		tcp_link_return(l);
		tcp_flow_cross(l, &f, 1);
		KUNIT_ASSERT_EQ(test, l->pkt.profile, HC_PROFILE_TCP);
	}

	l->cfg.rx.profiles &= ~BIT(HC_PROFILE_TCP);
	reopen(l, ROHC_COMPAT_NONE);
	for (bit = 0; bit < 2; bit++) {
		KUNIT_EXPECT_EQ(test, tcp_flow_send(l, &f), ROHC_KIND_IR);
		KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_PROFILE);
		tcp_link_return(l);
	}
	tcp_flow_cross(l, &f, 1);
	KUNIT_EXPECT_EQ(test, l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
}

static void profile_0_draws_no_feedback_2(struct kunit *test)
{
	static const char *const frames[] = { "fc 00 00 45", "45 00 0099", "60", "a0 0000 00" };
	struct scheme_link *l = test->priv;
	unsigned int i;

	scheme_hex(&l->in, "45000000 00000000 00000000 00000000 00000000");
	scheme_cross(l);
	for (i = 0; i < ARRAY_SIZE(frames); i++) {
		if (i == 3)
			scheme_cross(l);
		scheme_hex(&l->wire, frames[i]);
		KUNIT_EXPECT_NE(test, scheme_receive(l), ROHC_DROP_NONE);
		KUNIT_EXPECT_EQ(test, tcp_link_return(l), 0);
	}

	/* A second frame that cannot be IP shows that another profile has the CID. */
	scheme_receive(l);
	KUNIT_EXPECT_NE(test, tcp_link_return(l), 0);
}

static void rfc_4996_has_its_own_sack_coding(struct kunit *test)
{
	static const struct {
		enum rohc_compat_peer compat;
		const char *option, *list;
	} cases[] = {
		{ ROHC_COMPAT_NONE, "0101050a 20003000 20013000", "0388e0 01 ff20000000 810000" },
		{ ROHC_COMPAT_RFC4996, "0101050a 20003000 20013000", "0388e0 01 e0000000 810000" },
		/* A block below the acknowledgment number goes as a generic item. */
		{ ROHC_COMPAT_RFC4996, "0101050a 00001000 00002000",
		  "0388f0 050a 00001000 00002000" },
	};
	struct scheme_link *l = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct tcp_flow f = plain_flow(7);

		reopen(l, cases[i].compat);
		scheme_hex(&l->want, cases[i].option);
		f.options_len = l->want.len;
		memcpy(f.options, l->want.data, l->want.len);
		tcp_flow_cross(l, &f, 1);
		scheme_hex(&l->want, cases[i].list);
		KUNIT_EXPECT_MEMEQ(test, l->wire.data + l->wire.len - l->want.len,
				   l->want.data + 0, l->want.len);
		for (; f.ack < 0x3010; f.ack++) {
			f.options[11]++;
			tcp_flow_cross(l, &f, 1);
		}
	}
}

/* Builds the flow's packet with an ESP header. The payload stands for the trailer. */
static void build_in_esp(struct scheme_link *l, const struct tcp_flow *f, u32 sn)
{
	u8 *esp = l->in.data + IPV4_LEN;

	tcp_flow_build(&l->in, f);
	memmove(esp + 8, esp, l->in.len - IPV4_LEN);
	put_unaligned_be64(0xabcdULL << 32 | sn, esp);
	l->in.len += 8;
	l->in.data[IPV4_PROTOCOL] = IPPROTO_ESP;
	rohc_ip_infer(l->in.data, l->in.len);
}

static enum rohc_drop deliver_esp_ir(struct scheme_link *l, const struct tcp_flow *f)
{
	build_in_esp(l, f, 9);
	scheme_hex(&l->wire, "fd 06 00  00 32" ADDRS "06 0000abcd  0007 0050  04 00 40 0010");
	scheme_append(&l->wire, "00000009  1010 0001 00001000 00003000 01f6 0000 00");
	return deliver(l, f, 1);
}

static void rfc_4996s_esp_item_is_received(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct tcp_flow f = plain_flow(7);

	f.payload = 16;
	KUNIT_EXPECT_EQ(test, deliver_esp_ir(l, &f), ROHC_DROP_MALFORMED);
	reopen(l, ROHC_COMPAT_RFC4996);
	KUNIT_EXPECT_EQ(test, deliver_esp_ir(l, &f), ROHC_DROP_NONE);

	f.id++;
	f.seq += 2;
	build_in_esp(l, &f, 10);
	scheme_hex(&l->wire, "af 1002 20  0a  0000");
	l->wire.data[3] |= rohc_crc3(l->in.data, l->in.len - f.payload);
	KUNIT_EXPECT_EQ(test, deliver(l, &f, 0), ROHC_DROP_NONE);

	f.port++;
	build_in_esp(l, &f, 11);
	scheme_hex(&l->wire, "e1 fc 06 00  80 00  01 00 0011  00 0000000b");
	scheme_append(&l->wire, "0810 0001 00001002 08 0000");
	l->wire.data[4] |= rohc_crc7(l->in.data, l->in.len - f.payload);
	KUNIT_EXPECT_EQ(test, deliver(l, &f, 0), ROHC_DROP_NONE);
}

static void compat_none_has_no_departure(struct kunit *test)
{
	struct rohc_compat compat = { .peer_announced = true, .peer_takes_bare_ip = true };

	rohc_compat_resolve(&compat, ROHC_COMPAT_NONE, U32_MAX & ~HC_PROFILES_UDPLITE);
	KUNIT_EXPECT_EQ(test, compat.departures, 0);
	rohc_compat_resolve(&compat, ROHC_COMPAT_AUTO, U32_MAX & ~HC_PROFILES_UDPLITE);
	KUNIT_EXPECT_EQ(test, compat.resolved, ROHC_COMPAT_NONE);
	KUNIT_EXPECT_EQ(test, compat.departures,
			BIT(ROHC_DEPART_V2_BARE_IP) | BIT(ROHC_DEPART_V2_BARE_GRE));
}

static struct kunit_case rohc_peers_cases[] = {
	KUNIT_CASE(the_feedback_crc_is_rfc_6846s_unless_the_peer_departs),
	KUNIT_CASE(the_segment_crc_is_complemented_unless_the_peer_departs),
	KUNIT_CASE(no_segments_are_sent_under_a_reorder_ratio),
	KUNIT_CASE(a_replicated_port_may_be_a_new_low_octet),
	KUNIT_CASE(librohc_gets_no_replica_that_clears_the_label_and_no_tunnels),
	KUNIT_CASE(a_bare_rst_in_seq_8_is_taken_only_as_a_departure),
	KUNIT_CASE(an_ir_for_a_new_flow_keeps_the_ack_stride),
	KUNIT_CASE(only_a_failed_first_ir_cr_invalidates_the_cid),
	KUNIT_CASE(one_flipped_bit_draws_no_reject_but_two_refusals_do),
	KUNIT_CASE(profile_0_draws_no_feedback_2),
	KUNIT_CASE(rfc_4996_has_its_own_sack_coding),
	KUNIT_CASE(rfc_4996s_esp_item_is_received),
	KUNIT_CASE(compat_none_has_no_departure),
	{}
};

static struct kunit_suite rohc_peers_suite = {
	.name = "rohc-peers",
	.init = tcp_link_init,
	.exit = scheme_exit,
	.test_cases = rohc_peers_cases,
};

kunit_test_suite(rohc_peers_suite);
