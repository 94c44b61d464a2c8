// SPDX-License-Identifier: GPL-2.0
/* Tests which flows get contexts, the search for RTP, and what refreshes and ACKs cost. */
#include <hc/bytes.h>
#include <hc/csum.h>
#include <hc/settings.h>

#include "../tcp/flow.h"

#define PAYLOAD		12
#define CALL_US		(20 * USEC_PER_MSEC)
#define SENSOR_US	(15ULL * USEC_PER_SEC)
#define MAX_FLOWS	1000

/* A UDP flow, which carries RTP if @ssrc is set. The last members add up its costs. */
struct flow {
	u16 port;
	u16 sn;
	u32 ssrc;
	u8 csrcs;
	bool ipv6;
	u8 profile;
	int extra;
	unsigned int irs, feedback;
};

static void build(struct scheme_bytes *to, const struct flow *f)
{
	unsigned int len = UDP_LEN + PAYLOAD + (f->ssrc ? RTP_LEN + 4 * f->csrcs : 0);
	struct hc_writer w = hc_writer(to->data, sizeof(to->data));

	memset(to->data, 0, IPV6_LEN + len);
	if (f->ipv6) {
		hc_put32(&w, 6 << 28 | 0x10000 | f->port);
		hc_put32(&w, len << 16 | IPPROTO_UDP << 8 | 64);
		w.pos += 32;
	} else {
		hc_put32(&w, 0x45000000 | (IPV4_LEN + len));
		hc_put32(&w, 0x4000);
		hc_put32(&w, 64 << 24 | IPPROTO_UDP << 16);
		hc_put32(&w, 0xc0000201);
		hc_put32(&w, 0xc0000202);
		put_unaligned_be16(hc_ipv4_csum(to->data), to->data + 10);
	}
	to->len = w.pos - to->data + len;
	hc_put32(&w, (u32)f->port << 16 | (f->port + 10000));
	hc_put32(&w, len << 16);
	if (!f->ssrc)
		return;
	hc_put32(&w, (0x80U | f->csrcs) << 24 | f->sn);
	hc_put32(&w, f->sn * 160);
	hc_put32(&w, f->ssrc);
}

/* Sends the flow's next packet, and returns its feedback at once. */
static void cross(struct scheme_link *l, struct flow *f)
{
	f->sn++;
	build(&l->in, f);
	scheme_cross(l);
	f->profile = l->pkt.profile;
	f->irs += l->pkt.kind == ROHC_KIND_IR && f->profile != HC_PROFILE_UNCOMPRESSED;
	f->extra += l->wire.len - l->in.len;
	f->feedback += tcp_link_return(l);
}

/* Lets @count flows take turns for @rounds, each sending @burst packets a @period. */
static void bursts(struct scheme_link *l, struct flow *f, unsigned int count,
		   unsigned int rounds, u32 period, unsigned int burst)
{
	unsigned int i, n;

	while (rounds--) {
		for (i = 0; i < count; i++) {
			l->now += period / count;
			for (n = 0; n < burst; n++, l->now++)
				cross(l, &f[i]);
		}
	}
}

static void turns(struct scheme_link *l, struct flow *f, unsigned int count,
		  unsigned int rounds, u32 period)
{
	bursts(l, f, count, rounds, period, 1);
}

static void clear_costs(struct flow *f, unsigned int count)
{
	for (; count--; f++) {
		f->extra = 0;
		f->irs = 0;
		f->feedback = 0;
	}
}

static unsigned int with_profile(const struct flow *f, unsigned int count, u8 profile)
{
	unsigned int n = 0;

	while (count--)
		n += f[count].profile == profile;
	return n;
}

static void set(struct scheme_link *l, unsigned int attr, u32 value)
{
	KUNIT_ASSERT_TRUE(l->test, !hc_setting_set(&l->cfg, attr, &value, sizeof(value)));
	scheme_open(l);
}

/* Opens the link anew, and returns flows on consecutive even ports. */
static struct flow *start(struct scheme_link *l, unsigned int count, bool rtp, u32 max_cid)
{
	struct flow *f = kunit_kzalloc(l->test, count * sizeof(*f), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(l->test, f);
	set(l, IFLA_ROHC_MAX_CID, max_cid);
	for (i = 0; i < count; i++)
		f[i] = (struct flow){ 20000 + 2 * i, 7 * i, rtp ? 0x1234567 + i : 0 };
	return f;
}

static struct hc_shortage shortage(struct scheme_link *l)
{
	struct hc_shortage result;

	l->near->ops->shortage(l->near, l->now, &result);
	return result;
}

static void as_many_flows_as_fit_stay_compressed(struct kunit *test)
{
	static const struct {
		unsigned int count, burst;
		u32 period;
		bool rtp;
	} loads[] = {
		{ 16, 1, CALL_US, true }, { 17, 1, CALL_US, true }, { 64, 1, CALL_US, true },
		{ 16, 1, SENSOR_US }, { 20, 1, SENSOR_US }, { 64, 1, SENSOR_US },
		{ 20, 3, 2 * CALL_US, true }, { 20, 3, SENSOR_US },
	};
	struct scheme_link *l = test->priv;
	unsigned int n, i;

	for (n = 0; n < ARRAY_SIZE(loads); n++) {
		unsigned int count = loads[n].count, waiting = count > 16 ? count - 15 : 0;
		struct flow *f = start(l, count, loads[n].rtp, 15);
		unsigned int extra = 0;

		bursts(l, f, count, 8, loads[n].period, loads[n].burst);
		clear_costs(f, count);
		bursts(l, f, count, 10, loads[n].period, loads[n].burst);
		KUNIT_EXPECT_EQ(test, with_profile(f, count, HC_PROFILE_UNCOMPRESSED), waiting);
		KUNIT_EXPECT_EQ(test, shortage(l).flows, waiting);
		KUNIT_EXPECT_EQ(test, !shortage(l).packets, !waiting);
		for (i = 0; i < count; i++) {
			KUNIT_EXPECT_EQ(test, f[i].irs + f[i].feedback, 0);
			extra += max(f[i].extra, 0);
		}
		KUNIT_EXPECT_LE(test, extra, waiting * 10 * loads[n].burst);
	}
}

static void flows_in_random_order_do_not_replace_one_another(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 40, false, 15);
	unsigned int n, compressed = 0;

	for (n = 0; n < 2000; n++) {
		struct flow *next = &f[scheme_random(l, 40)];

		l->now += scheme_random(l, USEC_PER_SEC);
		cross(l, next);
		compressed += l->wire.len < l->in.len - 20;
	}
	/* At best 15 flows of 40 are compressed, which is 750 packets. */
	KUNIT_EXPECT_GE(test, compressed, 650);
}

static void a_faster_flow_takes_the_cid_of_a_slow_one(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 20, false, 15), call = { .port = 5000, .ssrc = 1 };

	turns(l, f, 20, 10, SENSOR_US);
	turns(l, &call, 1, 8, CALL_US);
	KUNIT_EXPECT_EQ(test, call.profile, HC_PROFILE_V2_RTP);
	turns(l, f, 20, 1, SENSOR_US / 100);
	KUNIT_EXPECT_EQ(test, with_profile(f, 20, HC_PROFILE_V2_UDP), 14);
}

static void at_the_same_rate_longer_headers_win(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 6, false, 2);

	f[4].ipv6 = true;
	f[5].ipv6 = true;
	turns(l, f, 6, 100, CALL_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, 4, HC_PROFILE_V2_UDP), 0);
	KUNIT_EXPECT_EQ(test, with_profile(f + 4, 2, HC_PROFILE_V2_UDP), 2);
}

static void a_flow_that_has_ended_makes_room(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 6, true, 3);

	turns(l, f, 6, 100, CALL_US);
	KUNIT_ASSERT_EQ(test, f[1].profile, HC_PROFILE_V2_RTP);
	swap(f[1], f[5]);
	turns(l, f, 5, 52, CALL_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, 5, HC_PROFILE_V2_RTP), 3);

	/* With as many flows as CIDs, the uncompressed profile gives up its own. */
	turns(l, f, 4, 100, CALL_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, 4, HC_PROFILE_V2_RTP), 4);
	KUNIT_EXPECT_EQ(test, shortage(l).flows, 0);
}

static void waiting_flows_never_get_a_long_cid(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 140, true, 135);
	u16 port = 20000;

	set(l, IFLA_ROHC_FEEDBACK, 0);
	l->cfg.rtp_detect = HC_RTP_DETECT_PORTS;
	l->cfg.n_rtp_ports = 1;
	l->cfg.rtp_ports[0] = (struct hc_port_range){ port, U16_MAX };
	scheme_open(l);
	turns(l, f, 140, 2, CALL_US);
	KUNIT_EXPECT_EQ(test, f[139].profile, HC_PROFILE_UNCOMPRESSED);
	KUNIT_EXPECT_EQ(test, l->wire.len, l->in.len + 1);
}

static void a_freed_cid_continues_its_msn(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 2, false, 15);
	struct rohc_comp *comp = &rohc_channel(l->near)->comp;
	u16 msn;

	turns(l, f, 1, 5, CALL_US);
	msn = rohc_window_msn(&rohc_comp_ctx(comp, 0)->window);
	l->near->ops->flush(l->near, HC_COMPRESSOR, 0);
	cross(l, &f[1]);
	KUNIT_EXPECT_EQ(test, rohc_window_msn(&rohc_comp_ctx(comp, 0)->window), (u16)(msn + 1));
}

static void calls_that_start_together_are_found_at_their_second_packet(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, MAX_FLOWS, true, 1023);

	turns(l, f, MAX_FLOWS, 2, CALL_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, MAX_FLOWS, HC_PROFILE_V2_RTP), MAX_FLOWS);
	KUNIT_EXPECT_EQ(test, rohc_channel(l->near)->comp.waiting.count, 0);
	/* The calls and the uncompressed profile hold the lowest CIDs, and nothing else any. */
	KUNIT_EXPECT_EQ(test, rohc_channel(l->near)->comp.first_unused, MAX_FLOWS + 1);
}

static void rtp_is_found_with_doubled_packets(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 1, true, 15);
	unsigned int n;

	cross(l, f);
	f->sn--;
	cross(l, f);
	KUNIT_EXPECT_EQ(test, f->profile, HC_PROFILE_V2_UDP);
	cross(l, f);
	KUNIT_EXPECT_EQ(test, f->profile, HC_PROFILE_V2_RTP);
	KUNIT_EXPECT_EQ(test, *l->wire.data, ROHC_IR | 1);

	/* A copy draws no feedback, and does not lengthen the header after it. */
	turns(l, f, 1, 8, CALL_US);
	clear_costs(f, 1);
	for (n = 0; n < 20; n++) {
		f->sn--;
		cross(l, f);
		turns(l, f, 1, 1, CALL_US);
		KUNIT_EXPECT_EQ(test, l->wire.len, PAYLOAD + 1);
	}
	KUNIT_EXPECT_EQ(test, f->feedback, 0);
}

static void streams_that_share_their_ports_are_all_found(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 8, true, 15);
	unsigned int i;

	for (i = 0; i < 8; i++)
		f[i].port = 5000;
	turns(l, f, 8, 10, CALL_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, 8, HC_PROFILE_V2_RTP), 8);
}

static void data_that_only_looks_like_rtp_stays_udp(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 1, true, 15);
	unsigned int n;

	for (n = 0; n < 100; n++) {
		f->ssrc = 1 + scheme_random(l, 1 << 23);
		turns(l, f, 1, 1, CALL_US);
		KUNIT_EXPECT_EQ(test, f->profile, HC_PROFILE_V2_UDP);
	}
	KUNIT_EXPECT_EQ(test, rohc_channel(l->near)->comp.waiting.count, 1);
}

static void rohcv1_compresses_rtp_with_csrcs(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int limited;

	/* librohc reads no CSRC list, so for it the flow stays UDP. */
	l->cfg.tx.profiles = BIT(HC_PROFILE_UNCOMPRESSED) | BIT(HC_PROFILE_V1_RTP) |
			     BIT(HC_PROFILE_V1_UDP);
	l->cfg.rx = l->cfg.tx;
	for (limited = 0; limited <= 1; limited++) {
		struct flow *f = start(l, 1, true, 15);

		set(l, IFLA_ROHC_COMPAT, limited ? ROHC_COMPAT_LIBROHC : ROHC_COMPAT_NONE);
		f->csrcs = 1;
		turns(l, f, 1, 20, CALL_US);
		KUNIT_EXPECT_EQ(test, f->profile, limited ? HC_PROFILE_V1_UDP : HC_PROFILE_V1_RTP);
		KUNIT_EXPECT_LE(test, f->irs, 4);
		KUNIT_EXPECT_LE(test, l->wire.len, PAYLOAD + 3 + limited * (RTP_LEN + 4));
	}
}

static void a_flood_of_flows_takes_bounded_memory_and_gives_it_back(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 1, false, 15);
	const struct rohc_waiting *waiting = &rohc_channel(l->near)->comp.waiting;

	for (f->port = 0; f->port < 2200; f->port++)
		turns(l, f, 1, 1, 100);
	KUNIT_EXPECT_EQ(test, waiting->count, 2048);
	l->now += 3600ULL * USEC_PER_SEC;
	for (; f->port < 2300; f->port++)
		turns(l, f, 1, 1, 100);
	KUNIT_EXPECT_LE(test, waiting->count, 2048 - 90);
}

static void a_slow_flow_is_refreshed_by_time_only_if_the_user_says_so(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, 3, false, 15);

	set(l, IFLA_ROHC_FEEDBACK, 0);
	turns(l, &f[0], 1, 4 + 3 * 32, SENSOR_US);
	KUNIT_EXPECT_EQ(test, f[0].irs, 4 + 3);
	/* At 5 packets a second, the default period of 10 s holds. */
	turns(l, &f[1], 1, 4 + 2 * 50, USEC_PER_SEC / 5);
	KUNIT_EXPECT_EQ(test, f[1].irs, 4 + 2);

	set(l, IFLA_ROHC_REFRESH_MS, l->cfg.refresh_ms);
	turns(l, &f[2], 1, 20, SENSOR_US);
	KUNIT_EXPECT_EQ(test, f[2].irs, 20);
}

static void a_datagram_flow_is_acknowledged_from_its_second_packet(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int id;

	for (id = HC_PROFILE_V2_UDP; id <= HC_PROFILE_V1_UDP;
	     id += HC_PROFILE_V1_UDP - HC_PROFILE_V2_UDP) {
		struct flow *f;

		l->cfg.tx.profiles = BIT(HC_PROFILE_UNCOMPRESSED) | BIT(id);
		l->cfg.rx = l->cfg.tx;
		f = start(l, 1, false, 15);
		turns(l, f, 1, 1, SENSOR_US);
		KUNIT_EXPECT_EQ(test, f->feedback, 0);
		turns(l, f, 1, 1, SENSOR_US);
		KUNIT_EXPECT_GT(test, f->feedback, 0);
		turns(l, f, 1, 8, SENSOR_US);
		KUNIT_EXPECT_EQ(test, f->irs, 2);
	}
}

static void brief_flows_cost_next_to_nothing(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int packets, i;

	for (packets = 1; packets <= 2; packets++) {
		struct flow *f = start(l, 201, false, 15);
		int extra = 0, irs = 0, feedback = 0;

		for (i = 0; i < 200; i++) {
			f[i].ipv6 = true;
			bursts(l, &f[i], 1, 1, USEC_PER_SEC / 2, packets);
			extra += f[i].extra;
			irs += f[i].irs;
			feedback += f[i].feedback;
		}
		KUNIT_EXPECT_EQ(test, irs, 16 * packets);
		KUNIT_EXPECT_LE(test, feedback, 16 * 5 * (packets - 1));
		KUNIT_EXPECT_LE(test, extra + feedback, 200 * packets);
		KUNIT_EXPECT_EQ(test, shortage(l).packets, 0);

		/* A flow that goes on still gets a context, and restores the trust in the next. */
		turns(l, &f[200], 1, 10, CALL_US);
		KUNIT_EXPECT_EQ(test, f[200].profile, HC_PROFILE_V2_UDP);
		f[0].port++;
		cross(l, &f[0]);
		KUNIT_EXPECT_EQ(test, f[0].profile, HC_PROFILE_V2_UDP);
	}
}

static void a_very_large_table_takes_more_flows_than_can_wait(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct flow *f = start(l, ROHC_WAITING_MAX + 100, false, 4095);

	turns(l, f, ROHC_WAITING_MAX + 100, 1, SENSOR_US);
	KUNIT_EXPECT_EQ(test, with_profile(f, ROHC_WAITING_MAX + 100, HC_PROFILE_UNCOMPRESSED), 0);
}

static int flows_init(struct kunit *test)
{
	scheme_new(test, ROHC_SCHEME_ROHC);
	return 0;
}

static struct kunit_case rohc_flows_cases[] = {
	KUNIT_CASE(as_many_flows_as_fit_stay_compressed),
	KUNIT_CASE(flows_in_random_order_do_not_replace_one_another),
	KUNIT_CASE(a_faster_flow_takes_the_cid_of_a_slow_one),
	KUNIT_CASE(at_the_same_rate_longer_headers_win),
	KUNIT_CASE(a_flow_that_has_ended_makes_room),
	KUNIT_CASE(waiting_flows_never_get_a_long_cid),
	KUNIT_CASE(a_freed_cid_continues_its_msn),
	KUNIT_CASE(calls_that_start_together_are_found_at_their_second_packet),
	KUNIT_CASE(rtp_is_found_with_doubled_packets),
	KUNIT_CASE(streams_that_share_their_ports_are_all_found),
	KUNIT_CASE(data_that_only_looks_like_rtp_stays_udp),
	KUNIT_CASE(rohcv1_compresses_rtp_with_csrcs),
	KUNIT_CASE(a_flood_of_flows_takes_bounded_memory_and_gives_it_back),
	KUNIT_CASE(a_slow_flow_is_refreshed_by_time_only_if_the_user_says_so),
	KUNIT_CASE(a_datagram_flow_is_acknowledged_from_its_second_packet),
	KUNIT_CASE(brief_flows_cost_next_to_nothing),
	KUNIT_CASE(a_very_large_table_takes_more_flows_than_can_wait),
	{}
};

static struct kunit_suite rohc_flows_suite = {
	.name = "rohc-flows",
	.init = flows_init,
	.exit = scheme_exit,
	.test_cases = rohc_flows_cases,
};

kunit_test_suite(rohc_flows_suite);
