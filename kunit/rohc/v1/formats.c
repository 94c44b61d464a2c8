// SPDX-License-Identifier: GPL-2.0
/* Tests each ROHCv1 format against octets worked out from the RFCs' diagrams. */
#include "fixture.h"

#define U	0
#define R	ROHC_MODE_RELIABLE

#define STATIC_V4(protocol)	"40" protocol "c0000201 c0000202"
#define SSRC		"11223344"
#define ADDRS_V6	"00000000000000000000000000000001 00000000000000000000000000000002"

enum headers { RTP4, RTP6, ESP4, ESP44 };

/* The ninth packet of a flow has SN 0x108, scaled TS 0x3f0 and IP-ID offset 0xf00. */
static const struct format_case {
	enum headers headers;
	int mode;
	const char *hex;
	enum v1t_crc crc;
	u8 crc_at;
	enum rohc_kind kind;
	/*
	 * These say how the packet differs from that. The TS and the IP-IDs move
	 * with the SN.
	 */
	u32 sn, strides, ticks, id, outer_id;
	bool marker, pause;
	u8 ttl, pt;
} format_cases[] = {
	{ RTP4, U, "40", V1T_CRC3, 0, ROHC_KIND_UO_0 },
	{ RTP4, U, "83 40", V1T_CRC3, 1, ROHC_KIND_UO_1_ID, .id = 3 },
	{ RTP4, U, "b0 c0", V1T_CRC3, 1, ROHC_KIND_UO_1_TS, .marker = true },
	{ RTP4, U, "c0 1c 00", V1T_CRC7, 2, ROHC_KIND_UOR_2_ID, .sn = 20 },
	{ RTP4, U, "dd 94 00", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS, .sn = 12, .strides = 1 },
	{ RTP6, U, "b0 c0", V1T_CRC3, 1, ROHC_KIND_UO_1, .marker = true },
	{ RTP6, U, "c2 1c 00", V1T_CRC7, 2, ROHC_KIND_UOR_2, .sn = 20 },
	{ ESP4, U, "40", V1T_CRC3, 0, ROHC_KIND_UO_0 },
	{ ESP4, U, "83 40", V1T_CRC3, 1, ROHC_KIND_UO_1, .id = 3 },
	{ ESP4, U, "c9 00", V1T_CRC7, 1, ROHC_KIND_UOR_2, .sn = 1, .pause = true },

	{ RTP4, R, "08", V1T_NO_CRC, 0, ROHC_KIND_R_0 },
	{ RTP4, R, "44 80", V1T_CRC7, 1, ROHC_KIND_R_0_CRC, .sn = 1 },
	{ RTP4, R, "88 03", V1T_NO_CRC, 0, ROHC_KIND_R_1_ID, .id = 3 },
	{ RTP4, R, "88 80", V1T_NO_CRC, 0, ROHC_KIND_R_1_ID, .marker = true },
	{ RTP4, R, "88 32", V1T_NO_CRC, 0, ROHC_KIND_R_1_TS, .strides = 2 },
	{ RTP6, R, "88 32", V1T_NO_CRC, 0, ROHC_KIND_R_1, .strides = 2 },
	{ ESP4, R, "88 03", V1T_NO_CRC, 0, ROHC_KIND_R_1, .id = 3 },
	{ RTP4, R, "a1 4c 04", V1T_NO_CRC, 0, ROHC_KIND_R_1_ID, .id = 100 },

	/* Extensions 0, 1 and 2: with T = 0, with T = 1, without T, and without RTP */
	{ RTP4, U, "8c 88 04", V1T_CRC3, 1, ROHC_KIND_UO_1_ID, .id = 100 },
	{ RTP4, U, "80 88 43 f2", V1T_CRC3, 1, ROHC_KIND_UO_1_ID, .id = 3, .strides = 2 },
	{ RTP4, U, "82 88 82e8 f2", V1T_CRC3, 1, ROHC_KIND_UO_1_ID, .id = 1000, .strides = 2 },
	{ RTP4, U, "ca e1 80 04", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS,
	  .strides = 100, .marker = true },
	{ RTP4, U, "ca e1 80 44 64", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS,
	  .strides = 100, .id = 100, .marker = true },
	{ RTP4, U, "c5 e1 80 8300 64", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS,
	  .strides = 10000, .id = 100, .marker = true },
	{ RTP6, U, "c5 21 80 04", V1T_CRC7, 2, ROHC_KIND_UOR_2, .strides = 100 },
	{ RTP6, U, "c2 a1 80 4300", V1T_CRC7, 2, ROHC_KIND_UOR_2, .strides = 10000 },
	{ RTP6, U, "c0 a1 80 874630", V1T_CRC7, 2, ROHC_KIND_UOR_2, .strides = 1000000 },
	{ ESP4, U, "cd 80 20", V1T_CRC7, 1, ROHC_KIND_UOR_2, .sn = 100 },
	{ ESP4, U, "c1 80 4764", V1T_CRC7, 1, ROHC_KIND_UOR_2, .id = 100 },
	{ ESP44, U, "c1 80 8705 00", V1T_CRC7, 1, ROHC_KIND_UOR_2, .outer_id = 5 },

	/* Extension 3 */
	{ RTP4, U, "d0 88 80 ca 64 3f", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS, .ttl = 63 },
	{ RTP4, U, "d0 88 80 c9 60 05", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS, .pt = 5 },
	{ RTP4, U, "cc 88 80 d0 01", V1T_CRC7, 2, ROHC_KIND_UOR_2_TS, .ticks = 1 },
	{ RTP4, U, "c0 11 80 e8 08", V1T_CRC7, 2, ROHC_KIND_UOR_2_ID, .sn = 0x1000 },
	{ ESP4, U, "c8 80 ca 64 3f", V1T_CRC7, 1, ROHC_KIND_UOR_2, .ttl = 63 },
	{ ESP4, U, "c8 80 cc 4f00", V1T_CRC7, 1, ROHC_KIND_UOR_2, .id = 0x4000 },
	{ ESP44, U, "c8 80 c9 25 4f00", V1T_CRC7, 1, ROHC_KIND_UOR_2, .outer_id = 0x4000 },

	{ ESP4, U, "f8 03 00  00 40 1008 a0 00  00010108", V1T_CRC8, 2, ROHC_KIND_IR_DYN,
	  .sn = 0x10000 },
};

static void every_format_is_sent_and_read(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	const struct format_case *c;
	u64 kinds = 0;

	for (c = format_cases; c < format_cases + ARRAY_SIZE(format_cases); c++) {
		struct v1t_ip *inner = &t->f.ip[c->headers == ESP44];

		v1t_start(t, c->headers <= RTP6 ? HC_PROFILE_V1_RTP : HC_PROFILE_V1_ESP, c->mode);
		t->f.ip[0].v6 = c->headers == RTP6;
		t->f.ip_levels += c->headers == ESP44;
		v1t_run(t, 8);

		t->f.sn += c->sn;
		t->f.ts += (c->sn + c->strides) * 160 + c->ticks;
		t->f.ip[0].id += c->outer_id;
		inner->id += c->sn + c->id;
		inner->ttl = c->ttl ?: inner->ttl;
		t->f.marker = c->marker;
		t->f.pt = c->pt;
		t->l.now += c->pause * USEC_PER_SEC;
		v1t_expect(t, c->hex, c->crc, c->crc_at);
		KUNIT_EXPECT_EQ(test, t->kind, c->kind);
		kinds |= BIT_ULL(t->kind);
	}
	KUNIT_EXPECT_EQ(test, kinds >> ROHC_KIND_UO_0,
			GENMASK_ULL(ROHC_KIND_R_1_TS - ROHC_KIND_UO_0, 0));
}

static void rtp_ir_has_both_chains(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_expect(t, "fd 01 00" STATIC_V4("11") "1234 138a" SSRC
		   "00 40 1000 a0 00  0000  90 00 0100 00027100 00 05 80a0", V1T_CRC8, 2);

	v1t_start(t, HC_PROFILE_V1_RTP_UDPLITE, U);
	t->f.ip[0].v6 = true;
	t->f.pt = 96;
	t->f.csrcs = 1;
	v1t_expect(t, "fd 07 00 612345 88" ADDRS_V6 "1234 138a" SSRC
		   "00 40 00  00b8 0000  81 60 0100 00027100 21 01 80 cc000000", V1T_CRC8, 2);
}

static void a_large_cid_splits_the_base_header(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	t->l.cfg.tx.max_cid = 100;
	t->l.cfg.rx.max_cid = 100;
	v1t_start(t, HC_PROFILE_V1_RTP, R);
	v1t_run(t, 8);
	t->f.sn++;
	t->f.ts += 160;
	t->f.ip[0].id++;
	v1t_expect(t, "44 00 80", V1T_CRC7, 2);
}

static void a_new_rnd_flag_changes_the_base_header(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_run(t, 8);
	/*
	 * This UOR-2 has six bits of TS. With the old RND flag, the last would be
	 * read as T.
	 */
	t->f.ip[0].id = 0xbeef;
	t->f.ts += 160;
	v1t_accept(t, "d8 88 80 ca 26 beef", V1T_CRC7, 2);
	t->f.ip[0].id = 0x0042;
	v1t_accept(t, "48 0042", V1T_CRC3, 0);
	/* The IP-ID goes back to an offset, now with its octets swapped. */
	t->f.ip[0].id = 0x0b21;
	v1t_accept(t, "c0 0a 80 ce 20 2001", V1T_CRC7, 2);
	t->f.ip[0].id = 0x0c21;
	v1t_accept(t, "58", V1T_CRC3, 0);

	t->l.cfg.compat = ROHC_COMPAT_NONE;
	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_run(t, 8);
	t->f.pt = 8;
	v1t_accept(t, "80 c0 c9 60 08", V1T_CRC3, 1);
	KUNIT_EXPECT_NE(test, v1t_inject(t, "48", V1T_CRC3, 0), ROHC_DROP_NONE);
}

static void an_omitted_extension_bit_is_0_unless_the_peer_departs(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int departs;

	for (departs = 0; departs <= 1; departs++) {
		t->l.cfg.compat = departs ? ROHC_COMPAT_LIBROHC : ROHC_COMPAT_AUTO;
		v1t_start(t, HC_PROFILE_V1_RTP, U);
		t->f.rtp_flags = 0x10;
		v1t_run(t, 8);
		t->f.rtp_flags = departs ? 0x10 : 0;
		v1t_accept(t, "f8 01 00  00 40 1008 a0 00  0000  80 00 0108 00027600 00",
			   V1T_CRC8, 2);
	}
}

static void rfc_3095_has_a_constant_ip_id_only_as_a_departure(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int departs;

	for (departs = 0; departs <= 1; departs++) {
		t->l.cfg.compat = departs ? ROHC_COMPAT_AUTO : ROHC_COMPAT_NONE;
		v1t_start(t, HC_PROFILE_V1_ESP, U);
		v1t_run(t, 8);
		v1t_accept(t, "f8 03 00  00 40 1008 b0 00  00000108", V1T_CRC8, 2);
		t->f.ip[0].id -= departs;
		v1t_accept(t, "48", V1T_CRC3, 0);
	}
}

static void an_empty_list_means_no_change_only_as_a_departure(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	int departs;

	for (departs = 0; departs <= 1; departs++) {
		t->l.cfg.compat = departs ? ROHC_COMPAT_AUTO : ROHC_COMPAT_NONE;
		v1t_start(t, HC_PROFILE_V1_ESP, U);
		t->f.ip[0].v6 = true;
		t->f.ip[0].exts = V1T_HOP;
		v1t_run(t, 8);
		t->f.ip[0].exts = departs ? V1T_HOP : 0;
		v1t_accept(t, "f8 03 00  00 40 00  00000108", V1T_CRC8, 2);
	}
}

static void fields_of_a_uo_1_id_do_not_last(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_run(t, 8);
	t->f.pt = 13;
	v1t_accept(t, "80 c0 c9 60 0d", V1T_CRC3, 1);
	t->f.pt = 0;
	v1t_accept(t, "48", V1T_CRC3, 0);

	/*
	 * They do last if the next header decodes only with them, as librohc
	 * sends it.
	 */
	t->f.pt = 8;
	v1t_accept(t, "80 d0 c9 60 08", V1T_CRC3, 1);
	v1t_accept(t, "58", V1T_CRC3, 0);
}

static void forbidden_headers_change_nothing(struct kunit *test)
{
	static const char *const headers[] = {
		"c0 08 80 c0",		/* unscaled, but no TS */
		"d0 88 80 c9 50",	/* two markers that differ */
		"d0 88 80 ca 25 24",	/* an outer header that is not there */
		"d0 88 80 ca 34 06",	/* another protocol than UDP */
		"d0 88 80 ca 2c 40 01",	/* a sequence number for no AH */
		"d0 88 80 c9 44 01 30",	/* an index that was never sent */
		"f9 40 0000 0000",	/* a CCE without UDP-Lite */
	};
	struct v1t *t = v1t_new(test);
	unsigned int i;

	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_run(t, 8);
	for (i = 0; i < ARRAY_SIZE(headers); i++) {
		v1t_frame(t, &t->l.wire, headers[i], V1T_CRC7, 2);
		KUNIT_EXPECT_EQ_MSG(test, scheme_receive(&t->l), ROHC_DROP_MALFORMED,
				    "%s", headers[i]);
	}
	v1t_run(t, 8);
}

static void an_ir_may_come_in_two_halves(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_UDP, U);
	t->f.payload_len = 0;
	v1t_frame(t, &t->l.wire, "fc 02 00" STATIC_V4("11") "1234 0009", V1T_CRC8, 2);
	KUNIT_EXPECT_EQ(test, scheme_receive(&t->l), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, t->l.out.len, 0);

	t->f.payload_len = 4;
	KUNIT_EXPECT_EQ(test, v1t_inject(t, "00", V1T_CRC3, 0), ROHC_DROP_DAMAGED);
	v1t_accept(t, "f8 02 00  00 40 1001 a0 00  0000 0007", V1T_CRC8, 2);
	v1t_accept(t, "40", V1T_CRC3, 0);
}

static void an_ir_dyn_may_shorten_the_chain(struct kunit *test)
{
	struct v1t *t = v1t_new(test);
	struct hc_context_info info;

	v1t_start(t, HC_PROFILE_V1_RTP, U);
	v1t_run(t, 8);
	v1t_frame(t, &t->l.wire, "f8 03 00  00 40 1008 a0 00  00000007", V1T_CRC8, 2);
	KUNIT_EXPECT_EQ(test, scheme_receive(&t->l), ROHC_DROP_NO_CONTEXT);

	/* The RTP header becomes payload. */
	t->f.payload_len = 0;
	v1t_frame(t, &t->l.wire, "f8 02 00  00 40 1008 a0 00  0000 0108", V1T_CRC8, 2);
	scheme_append(&t->l.wire, "80 00 0108 00027600 11223344");
	KUNIT_ASSERT_EQ(test, scheme_receive(&t->l), ROHC_DROP_NONE);
	scheme_same(&t->l, &t->l.out, &t->l.in);
	KUNIT_ASSERT_TRUE(test, t->l.far->ops->context(t->l.far, HC_DECOMPRESSOR, 0, &info));
	KUNIT_EXPECT_EQ(test, info.profile, HC_PROFILE_V1_UDP);
}

static void a_third_ip_header_comes_as_a_dynamic_part(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_IP, U);
	t->f.ip_levels = 3;
	v1t_accept(t, "fd 04 00" STATIC_V4("04") STATIC_V4("04") STATIC_V4("01")
		   "00 40 1000 b0 00  00 40 1000 a0 00  00 40 1000 a0 00  0007", V1T_CRC8, 2);
	t->f.ip[0].id = 0x1000;
	t->f.ip[2].ttl = 9;
	v1t_accept(t, "40  00 09 1001 a0 00", V1T_CRC3, 0);

	/* Our own compressor ends the static chain at the second IP header instead. */
	v1t_run(t, 1);
	KUNIT_EXPECT_EQ(test, t->l.wire.data[3], 0x40);
	KUNIT_EXPECT_EQ(test, t->l.wire.data[13], 0xc0);
}

static void only_the_later_profiles_have_constant_ip_ids(struct kunit *test)
{
	static const u8 lengths[][2] = {
		{ HC_PROFILE_V1_IP, 1 }, { HC_PROFILE_V1_UDPLITE, 3 }, { HC_PROFILE_V1_UDP, 3 },
	};
	struct v1t *t = v1t_new(test);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		v1t_start(t, lengths[i][0], U);
		while (t->step < 8) {
			t->f.ip[0].id = 7;
			v1t_run(t, 1);
		}
		KUNIT_EXPECT_EQ(test, t->l.wire.len, lengths[i][1] + t->f.payload_len);
	}
}

static void cce_follows_the_coverage(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	v1t_start(t, HC_PROFILE_V1_RTP_UDPLITE, U);
	v1t_run(t, 16);
	v1t_expect(t, "00 0000", V1T_CRC3, 0);
	t->f.coverage = 20;
	v1t_expect(t, "f9 08 0014 0000", V1T_CRC3, 1);
	v1t_expect(t, "fa 10 0014 0000", V1T_CRC3, 1);
	v1t_run(t, 3);
	v1t_expect(t, "30 0014 0000", V1T_CRC3, 0);
	v1t_run(t, 2);
	v1t_expect(t, "fb 48 0014 0000", V1T_CRC3, 1);
	v1t_run(t, 3);
	t->f.payload_len = 33;
	v1t_expect(t, "68 0000", V1T_CRC3, 0);
}

static void a_timer_spans_a_silence(struct kunit *test)
{
	struct v1t *t = v1t_new(test);

	t->l.cfg.clock_resolution = 1;
	v1t_start(t, HC_PROFILE_V1_RTP, ROHC_MODE_OPTIMISTIC);
	v1t_run(t, 64);
	v1t_expect(t, "c0 80 80 d1 e0029900 81 14", V1T_CRC7, 2);
	v1t_run(t, 7);
	/* The first silence in a steady flow gets a 7-bit CRC. */
	t->f.ts += 160 * 1024;
	t->l.now += 1024 * V1T_PERIOD_US;
	v1t_run(t, 32);
	t->f.ts += 160 * 1000;
	t->l.now += 1003 * V1T_PERIOD_US;
	t->f.marker = true;
	v1t_expect(t, "b8 c0", V1T_CRC3, 1);
}

static struct kunit_case rohcv1_formats_cases[] = {
	KUNIT_CASE(every_format_is_sent_and_read),
	KUNIT_CASE(rtp_ir_has_both_chains),
	KUNIT_CASE(a_large_cid_splits_the_base_header),
	KUNIT_CASE(a_new_rnd_flag_changes_the_base_header),
	KUNIT_CASE(fields_of_a_uo_1_id_do_not_last),
	KUNIT_CASE(an_omitted_extension_bit_is_0_unless_the_peer_departs),
	KUNIT_CASE(rfc_3095_has_a_constant_ip_id_only_as_a_departure),
	KUNIT_CASE(an_empty_list_means_no_change_only_as_a_departure),
	KUNIT_CASE(forbidden_headers_change_nothing),
	KUNIT_CASE(an_ir_may_come_in_two_halves),
	KUNIT_CASE(an_ir_dyn_may_shorten_the_chain),
	KUNIT_CASE(a_third_ip_header_comes_as_a_dynamic_part),
	KUNIT_CASE(only_the_later_profiles_have_constant_ip_ids),
	KUNIT_CASE(cce_follows_the_coverage),
	KUNIT_CASE(a_timer_spans_a_silence),
	{}
};

static struct kunit_suite rohcv1_formats_suite = {
	.name = "rohcv1_formats",
	.exit = scheme_exit,
	.test_cases = rohcv1_formats_cases,
};

kunit_test_suite(rohcv1_formats_suite);
