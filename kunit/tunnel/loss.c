// SPDX-License-Identifier: GPL-2.0
/* Fewer lost bundles in a row than `repetitions` cost only their own packets. */
#include <hc/bytes.h>

#include "../scheme.h"

#define V1_PROFILES	(BIT(HC_PROFILE_UNCOMPRESSED) | \
			 GENMASK(HC_PROFILE_V1_UDPLITE, HC_PROFILE_V1_RTP))
#define RTP_PORT	5004
#define PAYLOAD_LEN	20

enum traffic { TCP, RTP, UDP, ICMP };

static const struct loss_case {
	const char *name;
	enum traffic traffic;
	u32 profiles;
	enum rohc_mode mode;
} loss_cases[] = {
	{ "tcp", TCP },
	{ "v2 rtp", RTP },
	{ "v2 udp", UDP },
	{ "v2 ip", ICMP },
	{ "v1 rtp", RTP, V1_PROFILES, ROHC_MODE_OPTIMISTIC },
	{ "v1 udp", UDP, V1_PROFILES, ROHC_MODE_OPTIMISTIC },
	{ "v1 ip", ICMP, V1_PROFILES, ROHC_MODE_UNIDIRECTIONAL },
	{ "v1 rtp, reliable", RTP, V1_PROFILES, ROHC_MODE_RELIABLE },
	{ "uncompressed", UDP, BIT(HC_PROFILE_UNCOMPRESSED) },
};

static void loss_case_name(const struct loss_case *c, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", c->name);
}

KUNIT_ARRAY_PARAM(loss_cases, loss_cases, loss_case_name);

/* No transport checksum is right, so none helps the decompressor. */
struct flow {
	u16 id;
	u16 number;
	u32 clock;
	u32 ack;
	u16 window;
	u8 ttl;
};

/* Each field moves irregularly now and then, so that a lost bundle hides a change. */
static void flow_step(struct scheme_link *l, struct flow *f)
{
	f->id += 1 + !scheme_random(l, 20) * scheme_random(l, 4);
	f->number++;
	f->clock += 160 * (1 + !scheme_random(l, 50) * scheme_random(l, 40));
	f->ack += scheme_random(l, 10) ? 2896 : scheme_random(l, 5000);
	f->window += !scheme_random(l, 30);
	f->ttl ^= !scheme_random(l, 100);
}

static void flow_put_transport(struct hc_writer *w, const struct flow *f, enum traffic traffic)
{
	if (traffic == TCP) {
		hc_put32(w, 40000U << 16 | 80);
		hc_put32(w, 1);
		hc_put32(w, f->ack);
		hc_put32(w, 0x80100000 | f->window);
		hc_put32(w, 0x12340000);
		hc_put32(w, 0x0101080a);
		hc_put32(w, f->clock / 160);
		hc_put32(w, f->number / 4);
		return;
	}
	hc_put32(w, 40000U << 16 | (traffic == RTP ? RTP_PORT : 53));
	hc_put32(w, (8 + 12 + PAYLOAD_LEN) << 16);
	hc_put32(w, 0x80120000 | f->number);
	hc_put32(w, f->clock);
	hc_put32(w, 7);
	memset(hc_reserve(w, PAYLOAD_LEN), f->number, PAYLOAD_LEN);
}

static void flow_packet(struct scheme_link *l, const struct flow *f, enum traffic traffic)
{
	struct hc_writer w = hc_writer(l->in.data, SCHEME_MAX_LEN);
	u8 protocol = traffic == TCP ? IPPROTO_TCP : traffic == ICMP ? IPPROTO_ICMP : IPPROTO_UDP;
	u32 sum = 0;

	hc_put32(&w, 0x45000000);
	hc_put32(&w, (u32)f->id << 16 | 0x4000);
	hc_put32(&w, f->ttl << 24 | protocol << 16);
	hc_put32(&w, 0xc0000201);
	hc_put32(&w, 0xc0000202);
	flow_put_transport(&w, f, traffic);
	l->in.len = w.pos - l->in.data;
	put_unaligned_be16(l->in.len, l->in.data + 2);
	for (int i = 0; i < 20; i += 2)
		sum += get_unaligned_be16(l->in.data + i);
	put_unaligned_be16(0xffff - ((sum - 1) % 0xffff + 1), l->in.data + 10);
}

static void pass_feedback(struct scheme_link *l)
{
	struct hc_packet pkt = { .limit = SCHEME_MAX_LEN, .now = l->now };

	if (!l->far->ops->emit(l->far, &pkt))
		return;
	l->want.len = pkt.head_len;
	l->want.frame = pkt.frame;
	memcpy(l->want.data, pkt.head, pkt.head_len);
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, l->near, false, &l->want, &l->out), ROHC_DROP_NONE);
}

/* Sends bundles of up to @most packets, and loses runs of up to three. Returns the header bytes. */
static unsigned int run_bundles(struct scheme_link *l, const struct loss_case *c,
				unsigned int least, unsigned int most, unsigned int *packets)
{
	struct flow f = { .id = 65000, .number = 65300, .window = 500, .ttl = 64 };
	unsigned int losing = scheme_random(l, 4), bytes = 0, count;
	bool answers = c->mode == ROHC_MODE_RELIABLE || scheme_random(l, 2);

	scheme_open(l);
	*packets = 0;
	for (l->bundle.serial = 1; l->bundle.serial <= 40; l->bundle.serial++) {
		l->now += 20000;
		for (count = least + scheme_random(l, most - least + 1); count; count--) {
			flow_step(l, &f);
			flow_packet(l, &f, c->traffic);
			scheme_send(l);
			bytes += l->pkt.head_len;
			++*packets;
			if (losing)
				continue;
			KUNIT_ASSERT_EQ(l->test, scheme_receive(l), ROHC_DROP_NONE);
			scheme_same(l, &l->out, &l->in);
		}
		if (losing) {
			losing--;
			l->bundle.missing++;
		} else if (!scheme_random(l, 3)) {
			losing = 3 - scheme_random(l, 5) / 3;
		} else if (answers) {
			pass_feedback(l);
		}
	}
	return bytes;
}

static struct scheme_link *loss_link(struct kunit *test, const struct loss_case *c)
{
	struct scheme_link *l = scheme_new(test, ROHC_SCHEME_ROHC);

	l->cfg.tx.profiles = c->profiles ?: l->cfg.tx.profiles;
	l->cfg.rx = l->cfg.tx;
	l->cfg.mode = c->mode ?: l->cfg.mode;
	l->cfg.rtp_detect = HC_RTP_DETECT_PORTS;
	l->cfg.n_rtp_ports = 1;
	l->cfg.rtp_ports[0] = (struct hc_port_range){ RTP_PORT, RTP_PORT };
	return l;
}

static void three_lost_bundles_cost_only_their_packets(struct kunit *test)
{
	static const u8 most[] = { 1, 2, 3, 5, 16, 200 };
	struct scheme_link *l = loss_link(test, test->param_value);
	unsigned int packets;

	for (int round = 0; round < SCHEME_ROUNDS(60); round++)
		run_bundles(l, test->param_value, 1, most[round % ARRAY_SIZE(most)], &packets);
}

/* The price is one full header in a bundle, and not longer headers throughout. */
static void full_bundles_stay_compressed(struct kunit *test)
{
	struct scheme_link *l = loss_link(test, &loss_cases[1]);
	unsigned int packets, bytes = run_bundles(l, &loss_cases[1], 50, 50, &packets);

	KUNIT_EXPECT_LT(test, bytes, 4 * packets);
}

static struct kunit_case tunnel_loss_cases[] = {
	KUNIT_CASE_PARAM(three_lost_bundles_cost_only_their_packets, loss_cases_gen_params),
	KUNIT_CASE(full_bundles_stay_compressed),
	{}
};

static struct kunit_suite tunnel_loss_suite = {
	.name = "tunnel-loss",
	.exit = scheme_exit,
	.test_cases = tunnel_loss_cases,
};

kunit_test_suite(tunnel_loss_suite);
