// SPDX-License-Identifier: GPL-2.0
/* Van Jacobson compression. Expected frames are worked out from RFC 1144. */
#include <hc/csum.h>
#include "../scheme.h"

enum { FIN = 1, SYN = 2, RST = 4, PSH = 8, ACK = 16, URG = 32, ECE = 64 };

struct segment {
	u32 seq, ack;
	u16 window, urgent, id, len, port;
	u8 flags, tos, ip_options, tcp_options;
};

/* Builds @l->in. The ACK flag is set unless @s->flags has it. */
static void vj_build(struct scheme_link *l, const struct segment *s)
{
	unsigned int ip_len = 20 + s->ip_options, tcp_len = 20 + s->tcp_options;
	u8 *ip = l->in.data, *tcp = ip + ip_len;
	__sum16 check;

	scheme_hex(&l->in, "4500 0000 0000 4000 4006 0000 c0000201 c0000202");
	l->in.len = ip_len + tcp_len + s->len;
	memset(ip + 20, 1, l->in.len - 20);
	ip[0] = 0x40 | ip_len / 4;
	ip[1] = s->tos;
	put_unaligned_be16(l->in.len, ip + 2);
	put_unaligned_be16(s->id, ip + 4);
	check = csum_fold(csum_partial(ip, ip_len, 0));
	memcpy(ip + 10, &check, 2);

	put_unaligned_be16(s->port, tcp);
	put_unaligned_be32(s->seq, tcp + 4);
	put_unaligned_be32(s->ack, tcp + 8);
	tcp[12] = tcp_len / 4 << 4;
	tcp[13] = s->flags ^ ACK;
	put_unaligned_be16(s->window, tcp + 14);
	put_unaligned_be32(s->urgent, tcp + 16);
	check = csum_fold(csum_partial(tcp, tcp_len + s->len,
				       hc_pseudo_csum(ip, IPPROTO_TCP, tcp_len + s->len)));
	memcpy(tcp + 16, &check, 2);
}

/* Sends the flow's next segment, which the caller may lose or deliver. */
static enum hc_frame vj_send_next(struct scheme_link *l, struct segment *s)
{
	vj_build(l, s);
	scheme_send(l);
	s->seq += s->len;
	s->id++;
	return l->wire.frame;
}

static enum hc_frame vj_cross_next(struct scheme_link *l, struct segment *s)
{
	vj_send_next(l, s);
	KUNIT_ASSERT_EQ(l->test, scheme_receive(l), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
	return l->wire.frame;
}

#define OPTION	.tcp_options = 4

/* @header is the compressed one without its checksum, or "ip", or "full". */
static const struct vj_change {
	const char *name;
	struct segment before, after;
	const char *header;
} vj_changes[] = {
	{ "data", { .len = 9, OPTION }, { .id = 1, .seq = 9, .len = 4, OPTION }, "0f" },
	{ "echo", { .len = 1, OPTION }, { .id = 1, .seq = 1, .ack = 1, OPTION }, "0b" },
	{ "data after a bare full header", { .len = 9 }, { .id = 1, .seq = 9 }, "08 09" },
	{ "push", {}, { .id = 1, .seq = 9, .flags = PSH }, "18 09" },
	{ "push ends", { .flags = PSH }, { .id = 1, .ack = 15 }, "04 0f" },
	{ "one octet", {}, { .id = 1, .ack = 255 }, "04 ff" },
	{ "three octets", {}, { .id = 1, .ack = 256 }, "04 000100" },
	{ "largest step", {}, { .id = 1, .seq = 65535 }, "08 00ffff" },
	{ "seq wraps", { .seq = U32_MAX }, { .id = 1, .seq = 2 }, "08 03" },
	{ "window shrinks", { .window = 7 }, { .id = 1, .window = 5 }, "02 00fffe" },
	{ "window grows by 128", {}, { .id = 1, .window = 128 }, "02 000080" },
	{ "id stays", {}, { .ack = 1 }, "24 01 000000" },
	{ "order", {}, { .window = 2, .ack = 3, .seq = 4, .id = 5 }, "2e 02 03 04 05" },
	{ "urgent", {}, { .id = 1, .flags = URG, .urgent = 6, .window = 2 }, "03 06 02" },
	{ "urgent zero", {}, { .id = 1, .flags = URG }, "01 000000" },
	{ "urgent ends", { .flags = URG, .len = 2, OPTION }, { .id = 1, .seq = 2, OPTION }, "08 02" },
	{ "data after ack", {}, { .id = 1, .len = 3 }, "00" },
	{ "same options", { .ip_options = 40, .tcp_options = 40 },
	  { .ip_options = 40, .tcp_options = 40, .id = 1, .ack = 1 }, "04 01" },
	{ "duplicate ack", {}, { .id = 1 }, "full" },
	{ "retransmission", { .len = 3 }, { .id = 1, .len = 3 }, "full" },
	{ "seq goes back", { .seq = 1 }, { .ack = 1 }, "full" },
	{ "seq leaps", {}, { .seq = 65536, .ack = 1 }, "full" },
	{ "ack leaps", {}, { .ack = 65536, .seq = 1 }, "full" },
	{ "looks like echo", {}, { .seq = 1, .window = 1, .flags = URG }, "full" },
	{ "looks like data", {}, { .seq = 1, .ack = 1, .window = 1, .flags = URG }, "full" },
	{ "pointer without urg", {}, { .ack = 1, .urgent = 1 }, "full" },
	{ "tos", {}, { .ack = 1, .tos = 3 }, "full" },
	{ "ecn echo", {}, { .ack = 1, .flags = ECE }, "full" },
	{ "new ip option", {}, { .ack = 1, .ip_options = 4 }, "full" },
	{ "new tcp option", {}, { .ack = 1, .tcp_options = 4 }, "full" },
	{ "syn", {}, { .ack = 1, .flags = SYN }, "ip" },
	{ "fin", {}, { .ack = 1, .flags = FIN }, "ip" },
	{ "rst", {}, { .ack = 1, .flags = RST }, "ip" },
	{ "no ack", {}, { .ack = 1, .flags = ACK }, "ip" },
};

KUNIT_ARRAY_PARAM_DESC(vj_change, vj_changes, name);

static void each_change_has_its_frame(struct kunit *test)
{
	const struct vj_change *c = test->param_value;
	struct segment before = c->before, after = c->after;
	enum hc_frame frame = HC_FRAME_VJ_COMPRESSED;
	struct scheme_link *l = test->priv;
	struct scheme_bytes *want = &l->want;

	KUNIT_EXPECT_EQ(test, vj_cross_next(l, &before), HC_FRAME_VJ_UNCOMPRESSED);
	vj_cross_next(l, &after);
	*want = l->in;
	if (!strcmp(c->header, "ip")) {
		frame = HC_FRAME_IP;
	} else if (!strcmp(c->header, "full")) {
		frame = HC_FRAME_VJ_UNCOMPRESSED;
		want->data[9] = 0;
	} else {
		scheme_hex(want, c->header);
		memmove(want->data + 3, want->data + 1, want->len - 1);
		memcpy(want->data + 1, l->in.data + 36 + after.ip_options, 2);
		memset(want->data + want->len + 2, 1, after.len);
		want->len += 2 + after.len;
	}
	KUNIT_EXPECT_EQ(test, l->wire.frame, frame);
	scheme_same(l, &l->wire, want);
}

/* Whichever bit is wrong, no slot is touched, and the packet arrives as it was. */
static void a_flawed_packet_crosses_as_ip(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct segment s = { .len = 5 };
	unsigned int bit;

	vj_cross_next(l, &s);
	for (bit = 4; bit < 45 * 8; bit++) {
		vj_build(l, &s);
		l->in.data[bit / 8] ^= 0x80 >> bit % 8;
		scheme_cross(l);
		KUNIT_EXPECT_EQ(test, l->wire.frame, HC_FRAME_IP);
	}
	/* a fragment, and an IP checksum that is right but not the usual zero */
	vj_build(l, &s);
	l->in.data[6] |= 0x20;
	put_unaligned_be16(hc_ipv4_csum(l->in.data), l->in.data + 10);
	scheme_cross(l);
	KUNIT_EXPECT_EQ(test, l->wire.frame, HC_FRAME_IP);
	vj_build(l, &s);
	s.id += get_unaligned_be16(l->in.data + 10);
	vj_build(l, &s);
	KUNIT_ASSERT_EQ(test, get_unaligned_be16(l->in.data + 10), 0);
	put_unaligned_be16(0xffff, l->in.data + 10);
	scheme_cross(l);

	KUNIT_EXPECT_EQ(test, vj_cross_next(l, &s), HC_FRAME_VJ_COMPRESSED);
}

static void the_slot_is_named_only_when_it_changes(struct kunit *test)
{
	struct segment a = { .len = 1 }, b = { .len = 1, .port = 1 };
	struct scheme_link *l = test->priv;

	vj_cross_next(l, &a);
	vj_cross_next(l, &b);
	KUNIT_EXPECT_EQ(test, l->wire.data[9], 1);
	vj_cross_next(l, &b);
	vj_cross_next(l, &b);
	KUNIT_EXPECT_EQ(test, l->wire.data[0], 0x0f);
	vj_cross_next(l, &a);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(l->wire.data), 0x4800);
	vj_cross_next(l, &b);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(l->wire.data), 0x4f01);
}

static void the_least_recently_used_slot_is_recycled(struct kunit *test)
{
	static const u16 sizes[] = { 1, 2, 16, 256 };
	struct scheme_link *l = test->priv;
	unsigned int i, n;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct segment first = { .len = 1 }, other = {};

		l->cfg.slots = sizes[i];
		scheme_open(l);
		vj_cross_next(l, &first);
		for (n = 1; n < sizes[i]; n++) {
			other.port++;
			vj_cross_next(l, &other);
			KUNIT_EXPECT_EQ(test, l->wire.data[9], n);
		}
		KUNIT_EXPECT_EQ(test, vj_cross_next(l, &first), HC_FRAME_VJ_COMPRESSED);
		other.port++;
		KUNIT_EXPECT_EQ(test, vj_cross_next(l, &other), HC_FRAME_VJ_UNCOMPRESSED);
		KUNIT_EXPECT_EQ(test, l->wire.data[9], sizes[i] > 1 ? 1 : 0);
	}
}

static void a_link_error_tosses_until_a_slot_is_named(struct kunit *test)
{
	struct segment a = { .len = 1 }, b = { .len = 1, .port = 1 };
	struct scheme_link *l = test->priv;

	vj_cross_next(l, &a);
	vj_cross_next(l, &b);
	l->far->ops->link_error(l->far);
	vj_send_next(l, &b);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_DAMAGED);
	vj_cross_next(l, &a);
	vj_cross_next(l, &a);
}

static void vj_count_event(struct hc_codec *codec, enum rohc_event event,
			   const struct hc_context_info *info)
{
	unsigned int *events = codec->owner;

	events[event]++;
}

static void a_silent_loss_drops_until_tcp_retransmits(struct kunit *test)
{
	unsigned int events[ROHC_EVENT_REPAIRED + 1] = {};
	struct scheme_link *l = test->priv;
	struct segment s = { .len = 10 };

	l->far->event = vj_count_event;
	l->far->owner = events;
	vj_cross_next(l, &s);
	vj_send_next(l, &s);
	vj_send_next(l, &s);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CRC);
	vj_send_next(l, &s);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_DAMAGED);
	s.seq = 10;
	s.len = 35;
	vj_cross_next(l, &s);
	vj_cross_next(l, &s);
	KUNIT_EXPECT_EQ(test, vj_cross_next(l, &s), HC_FRAME_VJ_COMPRESSED);
	KUNIT_EXPECT_EQ(test, events[ROHC_EVENT_CREATED], 1);
	KUNIT_EXPECT_EQ(test, events[ROHC_EVENT_DAMAGED], 1);
	KUNIT_EXPECT_EQ(test, events[ROHC_EVENT_REPAIRED], 1);
}

static void a_loss_spares_the_other_connection(struct kunit *test)
{
	struct segment a = { .len = 1 }, b = { .len = 1, .port = 9 };
	struct scheme_link *l = test->priv;

	vj_cross_next(l, &b);
	vj_cross_next(l, &a);
	vj_send_next(l, &b);
	vj_send_next(l, &b);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CRC);
	vj_cross_next(l, &a);
	vj_send_next(l, &b);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CRC);
	vj_cross_next(l, &a);
	vj_send_next(l, &b);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_DAMAGED);
}

/* The port and the window make up for each other in the checksum. */
static void a_frame_that_would_fit_another_slot_names_its_own(struct kunit *test)
{
	struct segment a = { .len = 1, .window = 9 }, b = { .len = 1, .port = 9 };
	struct scheme_link *l = test->priv;

	vj_cross_next(l, &a);
	vj_send_next(l, &b);
	vj_send_next(l, &b);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
}

/* Many of these changes cancel out in the TCP checksum, or are outside it. */
static void vj_stir(struct scheme_link *l, struct segment *s)
{
	u16 step = scheme_random(l, 3) * 100;

	s->len = scheme_random(l, 3) * 50;
	s->flags = scheme_random(l, 2) * PSH;
	s->ack += step;
	if (!scheme_random(l, 4))
		s->window -= step;
	if (!scheme_random(l, 8))
		s->id += scheme_random(l, 400);
	if (!scheme_random(l, 30))
		s->tos ^= 1;
	if (!scheme_random(l, 30))
		s->flags |= URG;
	if (!scheme_random(l, 15))
		s->seq -= 100;
}

static void no_loss_yields_a_wrong_packet(struct kunit *test)
{
	struct segment s = { .seq = U32_MAX - 9999, .ack = U32_MAX - 999 };
	unsigned int i, lost = 0, compressed = 0;
	struct scheme_link *l = test->priv;

	for (i = 0; i < 10000; i++) {
		vj_stir(l, &s);
		vj_send_next(l, &s);
		if (lost < 8 && scheme_random(l, 100) < (lost ? 70 : 5)) {
			lost++;
			continue;
		}
		lost = 0;
		if (scheme_receive(l))
			continue;
		scheme_same(l, &l->out, &l->in);
		compressed += l->wire.frame == HC_FRAME_VJ_COMPRESSED;
	}
	KUNIT_EXPECT_GT(test, compressed, 3000);
}

static void bad_frames_are_refused(struct kunit *test)
{
	struct segment s = { .len = 1, .ip_options = 8, .tcp_options = 12 };
	struct scheme_link *l = test->priv;

	l->wire.frame = HC_FRAME_VJ_COMPRESSED;
	scheme_hex(&l->wire, "0f 0000");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_DAMAGED);
	scheme_hex(&l->wire, "4f 0f 0000");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
	scheme_hex(&l->wire, "4f 10 0000");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CID);
	scheme_hex(&l->wire, "6e 00 0000 000100 000100 000100 000100");
	while (l->wire.len--)
		KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);

	vj_send_next(l, &s);
	l->want = l->wire;
	while (l->wire.len--)
		KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
	l->wire = l->want;
	l->wire.data[9] = 16;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CID);
	l->wire = l->want;
	l->wire.data[40] = 0x40;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
	l->wire.data[40] = 0xf0;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
	l->wire = l->want;
	l->wire.data[8]++;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
	l->wire.frame = HC_FRAME_ROHC;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_SCHEME);

	l->wire = l->want;
	l->limit = l->in.len - 1;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_TOO_BIG);
	l->limit++;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NONE);
	vj_send_next(l, &s);
	l->limit--;
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_TOO_BIG);
}

static void slots_are_listed_refreshed_and_flushed(struct kunit *test)
{
	struct segment s = { .len = 1, .port = 23 };
	const struct hc_codec_ops *ops = &vj_codec_ops;
	struct scheme_link *l = test->priv;
	struct hc_context_info info;

	KUNIT_EXPECT_EQ(test, ops->refresh(l->near, 0), -ENOENT);
	vj_cross_next(l, &s);
	vj_cross_next(l, &s);
	KUNIT_ASSERT_TRUE(test, ops->context(l->far, HC_DECOMPRESSOR, 0, &info));
	KUNIT_EXPECT_EQ(test, info.flow.src_port, 23);
	KUNIT_EXPECT_EQ(test, get_unaligned_be32(info.flow.dst), 0xc0000202);
	KUNIT_EXPECT_EQ(test, info.packets, 2);
	KUNIT_EXPECT_EQ(test, info.bytes_saved, 36);
	KUNIT_EXPECT_FALSE(test, ops->context(l->near, HC_COMPRESSOR, 1, &info));

	KUNIT_EXPECT_EQ(test, ops->refresh(l->near, 0), 0);
	KUNIT_EXPECT_EQ(test, vj_cross_next(l, &s), HC_FRAME_VJ_UNCOMPRESSED);
	KUNIT_EXPECT_EQ(test, ops->flush(l->far, HC_DECOMPRESSOR, HC_ALL_CIDS), 0);
	vj_send_next(l, &s);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
	KUNIT_EXPECT_EQ(test, ops->flush(l->near, HC_COMPRESSOR, 0), 0);
	KUNIT_EXPECT_EQ(test, vj_cross_next(l, &s), HC_FRAME_VJ_UNCOMPRESSED);
}

static int vj_test_init(struct kunit *test)
{
	scheme_open(scheme_new(test, ROHC_SCHEME_VJ));
	return 0;
}

static struct kunit_case vj_cases[] = {
	KUNIT_CASE_PARAM(each_change_has_its_frame, vj_change_gen_params),
	KUNIT_CASE(a_flawed_packet_crosses_as_ip),
	KUNIT_CASE(the_slot_is_named_only_when_it_changes),
	KUNIT_CASE(the_least_recently_used_slot_is_recycled),
	KUNIT_CASE(a_link_error_tosses_until_a_slot_is_named),
	KUNIT_CASE(a_silent_loss_drops_until_tcp_retransmits),
	KUNIT_CASE(a_loss_spares_the_other_connection),
	KUNIT_CASE(a_frame_that_would_fit_another_slot_names_its_own),
	KUNIT_CASE_SLOW(no_loss_yields_a_wrong_packet),
	KUNIT_CASE(bad_frames_are_refused),
	KUNIT_CASE(slots_are_listed_refreshed_and_flushed),
	{}
};

static struct kunit_suite vj_suite = {
	.name		= "vj",
	.init		= vj_test_init,
	.exit		= scheme_exit,
	.test_cases	= vj_cases,
};

kunit_test_suite(vj_suite);
