// SPDX-License-Identifier: GPL-2.0
/*
 * Each ROHCv2 format against its bits, written down field by field from RFC 5225.
 *
 * In a pattern, 0 and 1 are bits and xAB are octets. C3 and C7 are the CRCs of
 * the packet's header, C8 that of the IR, and K the control CRC. S is the UDP
 * checksum and I the IP-ID. Where the compressor picks the MSN, m4 is four bits of
 * it and i4 four bits of the IP-ID's offset from it.
 */
#include "fixture.h"

#define RTP		HC_PROFILE_V2_RTP
#define UDP		HC_PROFILE_V2_UDP
#define ESP		HC_PROFILE_V2_ESP
#define IP		HC_PROFILE_V2_IP
#define RTP_LITE	HC_PROFILE_V2_RTP_UDPLITE
#define LITE		HC_PROFILE_V2_UDPLITE

/* After these the number is 0x1008, the IP-ID 0x2008 and ts_scaled 0x3f0. */
#define WARM		8

#define ADDRS4		"xc0000201c0000202"
#define ADDRS6		"x20010db8000000000000000000000001 x20010db8000000000000000000000002"
/* These are the ports and the SSRC. */
#define RTP_STATIC	" x0400138a x11223344 "
/*
 * These are the MSN, the IP-ID offset and ts_scaled of the usual packet in
 * co_common.
 */
#define RTP_NUMBERS	" 0 0001000 x00 0 1110000 "
/* These are reorder_ratio, ts_stride and time_stride. */
#define RTP_CONTROL	"x00 x000000a0 x00000000"

struct v2t_format {
	const char *name;
	enum hc_profile profile;
	enum rohc_kind kind;
	const char *pattern;
	const char *control;	/* what K covers */

	/* These fields describe the flow. */
	enum v2t_id id_kind;
	enum v2t_wrap wrap;
	bool v6;
	u16 coverage;
	u32 stride;
	u8 irs;		/* the packet is one of the first: 1 for the very first */

	/* These fields say how the packet differs from the flow's usual one. */
	int skip, id, ts;
	bool marker, no_df, checksum_starts;
	u8 ttl, tos, outer_ttl, type, rtp_flags, reorder;
	u16 new_coverage;
};

static const struct v2t_format v2t_formats[] = {
	{ "rtp ir", RTP, ROHC_KIND_IR,
	  "xfd01 C8  0 1 000000 x11" ADDRS4 RTP_STATIC
	  "00000 1 00 x00402000  S  0 00 0 0 0 0 0  0 0000000 x1000 x00027100",
	  .irs = 1 },
	{ "rtp ir with a stride", RTP, ROHC_KIND_IR,
	  "xfd01 C8  0 1 000000 x11" ADDRS4 RTP_STATIC
	  "00000 1 00 x00402001  S  0 00 0 1 0 0 0  0 0000000 x1001 x000274c0 10 00001111000000",
	  .irs = 2, .stride = 960 },
	{ "rtp co_repair", RTP, ROHC_KIND_CO_REPAIR,
	  "xfb 0 C7 00000 K  00000 1 00 x00402008  S  0 00 0 0 0 0 0  0 0000000 x1008 x00027600",
	  RTP_CONTROL " x00", .checksum_starts = true },
	{ "rtp co_common with both flags", RTP, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 1 1 1 0 0 K  0 1 1 1 00 00  0 1 0 1 0 000  xb8 x3f x08" RTP_NUMBERS "S",
	  RTP_CONTROL " x00", .ttl = 63, .tos = 0xb8, .type = 8, .rtp_flags = 0x20 },
	{ "rtp co_common with a new residue", RTP, ROHC_KIND_CO_COMMON,
	  "xfa 1 C7 0 0 0 0 0 K  0 0001000 x00 10 11011000000001 S",
	  RTP_CONTROL " x00", .ts = 1, .marker = true },
	{ "rtp co_common with whole numbers", RTP, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 0 0 1 0 1 K  xff6008 x7408 110 000000101001111110000 S",
	  RTP_CONTROL " x00", .skip = 0x5000, .id = 0x400 },
	{ "rtp co_common with csrcs", RTP, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 0 1 1 0 0 K  1 0 0 0 1 000" RTP_NUMBERS
	  "000 0 0011  1 000 1 001 1 010 0000 xc5c50000c5c50001c5c50002 S",
	  RTP_CONTROL " x00", .rtp_flags = 0x13 },
	{ "rtp pt_0_crc3", RTP, ROHC_KIND_PT_0_CRC3, "0 1000 C3 S" },
	{ "rtp pt_0_crc3 with a random ip-id", RTP, ROHC_KIND_PT_0_CRC3, "0 1000 C3 I S",
	  .id_kind = V2T_ID_RANDOM },
	{ "rtp pt_0_crc7", RTP, ROHC_KIND_PT_0_CRC7, "1000 01100 C7 S", .skip = 4 },
	{ "rtp pt_1_rnd", RTP, ROHC_KIND_PT_1_RND, "101 1 1000 11010 C3 S",
	  .v6 = true, .marker = true, .ts = 10 * 160 },
	{ "rtp pt_1_seq_id", RTP, ROHC_KIND_PT_1_SEQ_ID, "1001 0101 01000 C3 S", .id = 5 },
	{ "rtp pt_1_seq_id swapped", RTP, ROHC_KIND_PT_1_SEQ_ID, "1001 0101 01000 C3 S",
	  .id_kind = V2T_ID_SWAPPED, .id = 5 },
	{ "rtp pt_1_seq_ts", RTP, ROHC_KIND_PT_1_SEQ_TS, "101 1 1000 11010 C3 S",
	  .marker = true, .ts = 10 * 160 },
	{ "rtp pt_2_rnd", RTP, ROHC_KIND_PT_2_RND, "110 0001000 011000 0 C7 S",
	  .id_kind = V2T_ID_ZERO, .ts = 40 * 160 },
	{ "rtp pt_2_seq_id", RTP, ROHC_KIND_PT_2_SEQ_ID, "11000 0001000 10100 C7 S", .id = 20 },
	{ "rtp pt_2_seq_ts", RTP, ROHC_KIND_PT_2_SEQ_TS, "1101 0001100 10100 1 C7 S",
	  .skip = 4, .marker = true },
	{ "rtp pt_2_seq_both", RTP, ROHC_KIND_PT_2_SEQ_BOTH, "11001 0001000 00101 C7 0011000 0 S",
	  .id = 5, .ts = 40 * 160 },

	{ "rtp-udplite ir", RTP_LITE, ROHC_KIND_IR,
	  "xfd07 C8  0 1 000000 x88" ADDRS4 RTP_STATIC
	  "00000 1 00 x00402000  01 000000 x0014 S  0 00 0 0 0 0 0  0 0000000 x1000 x00027100",
	  .irs = 1, .coverage = 20 },
	{ "rtp-udplite co_common", RTP_LITE, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 0 1 1 0 0 K  0 0 0 0 0 0 10" RTP_NUMBERS "x0018 S",
	  RTP_CONTROL " x02 x00", .coverage = 20, .new_coverage = 24 },

	{ "udp ir", UDP, ROHC_KIND_IR,
	  "xfd02 C8  0 1 000000 x11" ADDRS4 " x04002328  00000 1 00 x00402000  S m16 000000 00",
	  .irs = 1 },
	{ "udp ir in a tunnel", UDP, ROHC_KIND_IR,
	  "xfd02 C8  0 0 000000 x2f" ADDRS4 " 1 0 1 1 0000 x00000007  1 1 0 1 0001 x2345 x11" ADDRS6
	  " x04002328  00000 0 11 x0020  x00000001  x0040  S m16 000000 00",
	  .irs = 1, .wrap = V2T_GRE, .v6 = true },
	{ "udp co_repair", UDP, ROHC_KIND_CO_REPAIR,
	  "xfb 0 C7 00000 K  00000 1 00 x00402008  S m16 000000 00",
	  "x00 m16 x00", .checksum_starts = true },
	{ "udp co_common", UDP, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 1 1 1 10 K  0 0 00 0000  xb8 x3f m8 i8 S",
	  "x02 m16 x00", .ttl = 63, .tos = 0xb8, .no_df = true, .reorder = ROHC_REORDER_HALF },
	{ "udp co_common with an outer ttl", UDP, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 1 0 0 00 K  1 0 10 0000  m8  x001f S",
	  "x00 m16 x03", .wrap = V2T_IN_IPV4, .v6 = true, .outer_ttl = 31 },
	{ "udp pt_0_crc3", UDP, ROHC_KIND_PT_0_CRC3, "0 m4 C3 S" },
	{ "udp pt_0_crc3 behind ah", UDP, ROHC_KIND_PT_0_CRC3, "0 m4 C3  0 0001001 xffffeff7  S",
	  .wrap = V2T_AH },
	{ "udp pt_1_seq_id", UDP, ROHC_KIND_PT_1_SEQ_ID, "101 C3 m6 i4 S", .id = 5 },
	{ "udp pt_2_seq_id", UDP, ROHC_KIND_PT_2_SEQ_ID, "110 i6 C7 m8 S", .id = 20 },

	{ "esp ir", ESP, ROHC_KIND_IR,
	  "xfd03 C8  0 1 000000 x32" ADDRS4 " x00001001  00000 1 00 x00402000  x00001000 000000 00",
	  .irs = 1 },
	{ "esp co_common", ESP, ROHC_KIND_CO_COMMON,
	  "xfa 1 C7 0 0 0 00 K  110 000010001000000001000 x2408",
	  "x00 x00", .skip = 0x10000, .id = 0x400 },
	{ "esp pt_0_crc7", ESP, ROHC_KIND_PT_0_CRC7, "100 001100 C7", .skip = 4 },
	{ "esp pt_1_seq_id", ESP, ROHC_KIND_PT_1_SEQ_ID, "101 C3 001000 0101", .id = 5 },

	{ "ip ir", IP, ROHC_KIND_IR,
	  "xfd04 C8  0 1 000000 x01" ADDRS4 " 000 00 1 00 x00402000 m16", .irs = 1 },
	{ "ip ir for ipv6", IP, ROHC_KIND_IR,
	  "xfd04 C8  1 1 0 1 0001 x2345 x01" ADDRS6 " x0040 000000 00 m16", .irs = 1, .v6 = true },
	{ "ip co_common", IP, ROHC_KIND_CO_COMMON, "xfa 0 C7 0 1 0 00 K x3f m8",
	  "x00 m16", .v6 = true, .ttl = 63 },

	{ "udplite ir", LITE, ROHC_KIND_IR,
	  "xfd08 C8  0 1 000000 x88" ADDRS4 " x04002328  00000 1 00 x00402000  0000 00 00 S m16",
	  .irs = 1 },
	{ "udplite co_common", LITE, ROHC_KIND_CO_COMMON,
	  "xfa 0 C7 1 0 0 00 K  00 0 1 00 10  m8 i8  x000c S",
	  "x00 m16 x02 x00", .new_coverage = 12 },
	{ "udplite pt_0_crc3", LITE, ROHC_KIND_PT_0_CRC3, "0 m4 C3 S", .coverage = 12 },
};

KUNIT_ARRAY_PARAM_DESC(v2t_format, v2t_formats, name);

/* This is the state of turning a pattern into bytes. */
struct v2t_encoder {
	struct v2t_link *t;
	u16 msn;
	u16 id;
	u8 control_crc;
	struct scheme_bytes *to;
	unsigned int bits;
};

static void v2t_put(struct v2t_encoder *enc, u32 value, unsigned int bits)
{
	u8 *data = enc->to->data;

	for (; bits--; enc->bits++)
		data[enc->bits / 8] = data[enc->bits / 8] << 1 | (value >> bits & 1);
}

static unsigned int v2t_width(const char **p)
{
	unsigned int width = 0;

	while (**p && **p != ' ')
		width = 10 * width + *(*p)++ - '0';
	return width;
}

static void v2t_write(struct v2t_encoder *enc, struct scheme_bytes *to, const char *p)
{
	const u8 *packet = enc->t->l->in.data;
	unsigned int width;
	bool ir = false;

	enc->to = to;
	enc->bits = 0;
	while (*p) {
		switch (*p++) {
		case '0':
		case '1':
			v2t_put(enc, p[-1] - '0', 1);
			break;
		case 'x':
			for (; *p && *p != ' ' && *p != 'x'; p++)
				v2t_put(enc, *p <= '9' ? *p - '0' : *p - 'a' + 10, 4);
			break;
		case 'C':
			width = v2t_width(&p);
			ir = width == 8;
			v2t_put(enc, ir ? 0 : v2t_crc(width, packet, enc->t->header_len), width);
			break;
		case 'K':
			v2t_put(enc, enc->control_crc, 3);
			break;
		case 'S':
			v2t_put(enc, get_unaligned_be16(packet + enc->t->transport + 6), 16);
			break;
		case 'I':
			v2t_put(enc, enc->id, 16);
			break;
		case 'm':
			v2t_put(enc, enc->msn, v2t_width(&p));
			break;
		case 'i':
			v2t_put(enc, enc->id - enc->msn, v2t_width(&p));
			break;
		}
	}
	KUNIT_ASSERT_EQ(enc->t->l->test, enc->bits % 8, 0);
	to->len = enc->bits / 8;
	if (ir)
		to->data[2] = v2t_crc(8, to->data, to->len);
}

/* Makes the frame of the flow's present packet from patterns, in @l->want. */
static void v2t_frame(struct v2t_encoder *enc, const char *pattern, const char *control)
{
	struct scheme_link *l = enc->t->l;
	unsigned int payload_len = l->in.len - enc->t->header_len;

	v2t_write(enc, &l->want, control ?: "");
	enc->control_crc = v2t_crc(3, l->want.data, l->want.len);
	v2t_write(enc, &l->want, pattern);
	memcpy(l->want.data + l->want.len, l->in.data + enc->t->header_len, payload_len);
	l->want.len += payload_len;
}

/* A generated MSN is the last field of an IR, apart from UDP's reorder ratio. */
static u16 v2t_ir_msn(const struct v2t_link *t)
{
	return get_unaligned_be16(t->l->wire.data + v2t_sent_len(t) - 2 - (t->f.profile == UDP));
}

static void v2t_apply_row(struct v2t_link *t, const struct v2t_format *row)
{
	struct v2t_flow *f = &t->f;

	if (row->skip)
		v2t_advance(t, row->skip);
	f->id += row->id;
	f->ts += row->ts;
	f->marker = row->marker;
	f->df = !row->no_df;
	f->checksum = V2T_CHECKSUM_OK;
	f->ttl = row->ttl ?: f->ttl;
	f->tos = row->tos;
	f->outer_ttl = row->outer_ttl ?: f->outer_ttl;
	f->type = row->type;
	f->rtp_flags = row->rtp_flags;
	f->coverage = row->new_coverage ?: f->coverage;
	t->l->cfg.reorder = row->reorder;
	t->l->near->ops->configure(t->l->near, &t->l->cfg, t->l->now);
}

static enum rohc_kind v2t_check_format(struct v2t_link *t, const struct v2t_format *row)
{
	unsigned int before = row->irs ? row->irs - 1 : WARM;
	struct v2t_encoder enc = { t };
	enum rohc_kind kind;

	t->l->cfg.reorder = ROHC_REORDER_NONE;
	v2t_start(t, row->profile);
	t->f.id_kind = row->id_kind;
	t->f.wrap = row->wrap;
	t->f.v6 = row->v6;
	t->f.coverage = row->coverage;
	t->f.stride = row->stride ?: t->f.stride;
	t->f.checksum = row->checksum_starts ? V2T_CHECKSUM_OFF : V2T_CHECKSUM_OK;
	if (before) {
		v2t_cross(t, 1);
		enc.msn = v2t_ir_msn(t) + before;
		v2t_cross(t, before - 1);
	}

	v2t_apply_row(t, row);
	enc.id = t->f.id;
	kind = v2t_send(t);
	KUNIT_EXPECT_EQ(t->l->test, t->l->pkt.profile, row->profile);
	if (!before)
		enc.msn = v2t_ir_msn(t);
	v2t_frame(&enc, row->pattern, row->control);
	scheme_same(t->l, &t->l->wire, &t->l->want);
	KUNIT_EXPECT_EQ(t->l->test, v2t_receive(t), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(t->l->test, t->l->pkt.kind, row->kind);
	return kind;
}

static void each_format_has_the_rfcs_bits(struct kunit *test)
{
	const struct v2t_format *row = test->param_value;

	KUNIT_EXPECT_EQ(test, v2t_check_format(v2t_new(test), row), row->kind);
}

static void every_format_is_produced(struct kunit *test)
{
	u64 all = BIT_ULL(ROHC_KIND_IR) | BIT_ULL(ROHC_KIND_CO_COMMON) |
		  GENMASK_ULL(ROHC_KIND_PT_2_SEQ_BOTH, ROHC_KIND_CO_REPAIR);
	u64 rtp_only = BIT_ULL(ROHC_KIND_PT_1_RND) | BIT_ULL(ROHC_KIND_PT_1_SEQ_TS) |
		       BIT_ULL(ROHC_KIND_PT_2_RND) | BIT_ULL(ROHC_KIND_PT_2_SEQ_TS) |
		       BIT_ULL(ROHC_KIND_PT_2_SEQ_BOTH);
	struct v2t_link *t = v2t_new(test);
	u64 seen[2] = {};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(v2t_formats); i++) {
		enum rohc_kind kind = v2t_check_format(t, &v2t_formats[i]);

		seen[v2t_is_rtp(&t->f)] |= BIT_ULL(kind);
	}
	KUNIT_EXPECT_EQ(test, seen[true], all);
	KUNIT_EXPECT_EQ(test, seen[false], all & ~rtp_only);
}

/*
 * Sends the flow's next packet as the pattern spells it, as another compressor
 * might.
 */
static enum rohc_drop v2t_foreign(struct v2t_link *t, const char *pattern, const char *control)
{
	struct v2t_encoder enc = { t, .msn = t->f.sn, .id = t->f.id };
	enum rohc_drop why;

	v2t_build(t);
	v2t_frame(&enc, pattern, control);
	memcpy(t->l->wire.data, t->l->want.data, t->l->want.len);
	t->l->wire.len = t->l->want.len;
	why = v2t_receive(t);
	if (!why)
		v2t_advance(t, 1);
	return why;
}

static struct v2t_link *v2t_warm_rtp(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);

	v2t_start(t, RTP);
	v2t_cross(t, WARM);
	return t;
}

#define EXPECT_FOREIGN(t, pattern, control, why) \
	KUNIT_EXPECT_EQ(test, v2t_foreign(t, pattern, control), why)

/* This is a co_common up to its CSRC list. */
#define WITH_LIST	"xfa 0 C7 0 1 0 0 0 K  1 0 0 0 0 000  0 m7 x00 "

static void an_ir_for_a_new_flow_keeps_the_csrc_table(struct kunit *test)
{
	struct v2t_link *t = v2t_warm_rtp(test);
	const char *control = RTP_CONTROL " x00";

	t->f.stride = 0;
	t->f.rtp_flags = 1;
	EXPECT_FOREIGN(t, WITH_LIST "xff00027600 000 1 0001 x8f xc5c50000 S", control,
		       ROHC_DROP_NONE);
	t->f.rtp_flags = 0;
	t->f.ssrc++;
	EXPECT_FOREIGN(t, "xfd01 C8  0 1 000000 x11" ADDRS4
		       " x0400138a x11223345 00000 1 00 x00402009  S  x00 x00 x1009 x00027600",
		       NULL, ROHC_DROP_NONE);
	t->f.rtp_flags = 1;
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 1 0001 x0f S", control, ROHC_DROP_NONE);
}

static void the_ip_id_of_co_common_may_have_another_interval(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	unsigned int len;

	v2t_start(t, ESP);
	v2t_cross(t, WARM);
	t->f.id -= 40;
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_CO_COMMON);
	len = v2t_sent_len(t);

	t->l->cfg.compat = ROHC_COMPAT_LIBROHC;
	v2t_start(t, ESP);
	v2t_cross(t, WARM);
	t->f.id -= 40;
	KUNIT_EXPECT_EQ(test, v2t_cross(t, 1), ROHC_KIND_CO_COMMON);
	KUNIT_EXPECT_EQ(test, v2t_sent_len(t), len + 1);
	t->f.id += 240;
	EXPECT_FOREIGN(t, "xfa 0 C7 0 0 0 00 K  0 m7 xc8", "x00 x00", ROHC_DROP_NONE);
}

/* Sends a packet of GRE that carries Ethernet, and returns what the far end says. */
static enum rohc_drop v2t_cross_gretap(struct v2t_link *t)
{
	scheme_hex(&t->l->in, "0000 6558 020000000002 020000000001 0800");
	v2t_push_ip(t, t->f.v6, false, IPPROTO_GRE);
	scheme_send(t->l);
	v2t_advance(t, 1);
	return v2t_receive(t);
}

static void gre_without_an_item_is_payload_only_by_agreement(struct kunit *test)
{
	struct hc_offer offer = { .profiles = U32_MAX, .max_cid = 15, .announced = true };
	struct v2t_link *t = v2t_new(test);
	unsigned int n;

	v2t_start(t, IP);
	KUNIT_EXPECT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);

	t->l->near->ops->agree(t->l->near, &offer, t->l->now);
	KUNIT_EXPECT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, HC_PROFILE_UNCOMPRESSED);
	offer.bare_ip = true;
	t->l->near->ops->agree(t->l->near, &offer, t->l->now);
	t->l->far->ops->agree(t->l->far, &offer, t->l->now);
	KUNIT_EXPECT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, t->l->pkt.profile, IP);

	/* About one of these IRs in 256 also passes its CRC if a GRE item is read. */
	t->l->cfg.compat = ROHC_COMPAT_LIBROHC;
	v2t_start(t, IP);
	t->f.df = false;
	for (n = 0; n < SCHEME_ROUNDS(4000); n++) {
		t->f.v6 = n % 2;
		t->f.ttl = scheme_random(t->l, 256);
		t->l->near->ops->refresh(t->l->near, HC_ALL_CIDS);
		KUNIT_ASSERT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_NONE);
	}
	t->f.v6 = false;
	for (n = 0; n < 24; n++)
		KUNIT_EXPECT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(test, t->l->wire.len, t->l->in.len - 20 + 1);

	t->l->near->ops->refresh(t->l->near, HC_ALL_CIDS);
	t->l->cfg.compat = ROHC_COMPAT_NONE;
	t->l->far->ops->configure(t->l->far, &t->l->cfg, t->l->now);
	t->f.df = true;
	KUNIT_EXPECT_EQ(test, v2t_cross_gretap(t), ROHC_DROP_MALFORMED);
}

static void an_uncompressed_packet_is_not_read_as_a_header(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	unsigned int n;

	/* IPv4 and IPv6 both start like a pt_0_crc3, and one in eight passes its CRC. */
	for (n = 0; n < 256; n++) {
		v2t_start(t, UDP);
		t->f.v6 = n % 2;
		t->f.port += n;
		v2t_cross(t, 1);
		t->f.port++;
		t->l->now += USEC_PER_SEC;
		v2t_build(t);
		t->l->in.frame = HC_FRAME_ROHC;
		KUNIT_ASSERT_NE(test, scheme_run(t->l, t->l->far, false, &t->l->in, &t->l->out),
				ROHC_DROP_NONE);
	}
}

static void csrcs_come_from_the_item_table(struct kunit *test)
{
	struct v2t_link *t = v2t_warm_rtp(test);
	const char *control = RTP_CONTROL " x00";

	t->f.stride = 0;
	t->f.rtp_flags = 2;
	EXPECT_FOREIGN(t, WITH_LIST "xff00027600 000 1 0010 x8f x83 xc5c50000c5c50001 S",
		       control, ROHC_DROP_NONE);
	t->f.csrc++;
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 0 0010 0 011 1 000 xc5c50002 S",
		       control, ROHC_DROP_NONE);
	t->f.csrc--;
	t->f.rtp_flags = 3;
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 1 0011 x0f x03 x00 S", control, ROHC_DROP_NONE);

	/*
	 * An unknown index, reserved bits in two places and nonzero padding are
	 * refused.
	 */
	t->f.rtp_flags = 1;
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 1 0001 x0e S", control, ROHC_DROP_MALFORMED);
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 001 1 0001 x0f S", control, ROHC_DROP_MALFORMED);
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 1 0001 x1f S", control, ROHC_DROP_MALFORMED);
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 0 0001 0 011 0001 S", control,
		       ROHC_DROP_MALFORMED);
	EXPECT_FOREIGN(t, WITH_LIST "0 0000000 000 1 0001 x0f S", control, ROHC_DROP_NONE);
}

static void a_stride_of_zero_holds_the_timestamp(struct kunit *test)
{
	struct v2t_link *t = v2t_warm_rtp(test);

	t->f.stride = 0;
	EXPECT_FOREIGN(t, "xfa 0 C7 0 0 0 1 0 K  1110 x0001008 x00 1110 x0027600 x00 S",
		       "x00 x00000000 x00000000 x00", ROHC_DROP_NONE);
	EXPECT_FOREIGN(t, "0 m4 C3 S", NULL, ROHC_DROP_NONE);
	EXPECT_FOREIGN(t, "101 0 m4 00000 C3 S", NULL, ROHC_DROP_CRC);
}

static void numbers_may_jump_and_a_checksum_be_left_out(struct kunit *test)
{
	struct v2t_link *t = v2t_warm_rtp(test);
	int gap, i;

	for (gap = 1; gap < 14; gap++) {
		for (i = 0; i < 16; i++)
			EXPECT_FOREIGN(t, "0 m4 C3 S", NULL, ROHC_DROP_NONE);
		t->f.checksum = gap % 2 ? V2T_CHECKSUM_OFF : V2T_CHECKSUM_OK;
		v2t_advance(t, gap);
		EXPECT_FOREIGN(t, "0 m4 C3 S", NULL, ROHC_DROP_NONE);
	}
}

static void a_timer_that_was_not_offered_is_turned_down(struct kunit *test)
{
	struct v2t_link *t = v2t_warm_rtp(test);

	v2t_feedback(t);
	EXPECT_FOREIGN(t, "xfa 0 C7 0 1 0 0 0 K  0 0 1 0 0 000  0 m7 x00 xff00027600 x14 S",
		       "x00 x000000a0 x00000014 x00", ROHC_DROP_NONE);
	KUNIT_ASSERT_TRUE(test, v2t_feedback(t));
	scheme_hex(&t->l->want, "f5 1008 00 a100");
	t->l->want.data[3] = v2t_crc(8, t->l->want.data + 1, 5);
	scheme_same(t->l, &t->back, &t->l->want);

	/* Two seconds are 100 strides, so ts_scaled is 0x455. */
	t->l->now += 2 * USEC_PER_SEC;
	t->f.ts += 100 * 160;
	EXPECT_FOREIGN(t, "101 0 m4 10101 C3 S", NULL, ROHC_DROP_NONE);
}

static void forbidden_values_are_refused(struct kunit *test)
{
	static const char *const patterns[] = {
		"xfb 1 C7 00000 K  x04004020 x08 S x0000100800027600",
		"xfb 0 C7 00001 K  x04004020 x08 S x0000100800027600",
		"xfb 0 C7 00000 K  x04004020 x08 S x8000100800027600",
		/* both timestamp indicators; flags2; the payload type; a length */
		"xfa 0 C7 0 0 1 1 0 K  x08 x00 x70 x50 S",
		"xfa 0 C7 0 1 1 0 0 K  x01 x08 x00 x70 S",
		"xfa 0 C7 0 1 1 0 0 K  x40 x80 x08 x00 x70 S",
		"xfa 0 C7 0 0 1 0 0 K  xf0001008 x00 x70 S",
		/* no such header; an IR without a dynamic chain */
		"xf9 x0000 S",
		"xfc01 C8 x4011" ADDRS4 RTP_STATIC,
	};
	struct v2t_link *t = v2t_warm_rtp(test);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(patterns); i++)
		KUNIT_EXPECT_EQ_MSG(test, v2t_foreign(t, patterns[i], RTP_CONTROL " x00"),
				    ROHC_DROP_MALFORMED, "%s", patterns[i]);
	v2t_cross(t, 1);
}

static void a_wrong_control_crc_is_a_failure(struct kunit *test)
{
	const char *common = "xfa 0 C7 0 0 1 0 0 K  x08 x00 x70 S";
	struct v2t_link *t = v2t_warm_rtp(test);

	EXPECT_FOREIGN(t, common, RTP_CONTROL " x01", ROHC_DROP_CRC);
	EXPECT_FOREIGN(t, "xfb 0 C7 00000 K  x04004020 x08 S x0000100800027600",
		       RTP_CONTROL " x01", ROHC_DROP_CRC);
	EXPECT_FOREIGN(t, "xfb 0 C7 00000 K  x04004020 x08 S x0000100800027600",
		       RTP_CONTROL " x00", ROHC_DROP_NONE);
}

static void an_ip_chain_may_end_before_its_extensions(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	struct v2t_encoder enc = { t };

	v2t_start(t, IP);
	t->f.wrap = V2T_AH;
	v2t_build(t);
	t->header_len = 20;
	v2t_frame(&enc, "xfd04 C8  0 1 000000 x33" ADDRS4 " 000 00 1 00 x00402000 x0001", NULL);
	KUNIT_ASSERT_EQ(test, scheme_run(t->l, t->l->far, false, &t->l->want, &t->l->out),
			ROHC_DROP_NONE);
	scheme_same(t->l, &t->l->out, &t->l->in);
}

static void a_frame_that_is_cut_short_changes_nothing(struct kunit *test)
{
	struct v2t_link *t = v2t_new(test);
	unsigned int i, len, full_len;

	for (i = 0; i < ARRAY_SIZE(v2t_formats); i++) {
		v2t_check_format(t, &v2t_formats[i]);
		v2t_send(t);
		full_len = t->l->wire.len;
		for (len = v2t_sent_len(t); --len;) {
			t->l->wire.len = len;
			KUNIT_EXPECT_EQ(test, scheme_receive(t->l), ROHC_DROP_MALFORMED);
		}
		t->l->wire.len = full_len;
		KUNIT_EXPECT_EQ(test, v2t_receive(t), ROHC_DROP_NONE);
	}
}

static struct kunit_case rohcv2_formats_cases[] = {
	KUNIT_CASE_PARAM(each_format_has_the_rfcs_bits, v2t_format_gen_params),
	KUNIT_CASE(every_format_is_produced),
	KUNIT_CASE(an_ir_for_a_new_flow_keeps_the_csrc_table),
	KUNIT_CASE(the_ip_id_of_co_common_may_have_another_interval),
	KUNIT_CASE(gre_without_an_item_is_payload_only_by_agreement),
	KUNIT_CASE(an_uncompressed_packet_is_not_read_as_a_header),
	KUNIT_CASE(csrcs_come_from_the_item_table),
	KUNIT_CASE(a_stride_of_zero_holds_the_timestamp),
	KUNIT_CASE(numbers_may_jump_and_a_checksum_be_left_out),
	KUNIT_CASE(a_timer_that_was_not_offered_is_turned_down),
	KUNIT_CASE(forbidden_values_are_refused),
	KUNIT_CASE(a_wrong_control_crc_is_a_failure),
	KUNIT_CASE(an_ip_chain_may_end_before_its_extensions),
	KUNIT_CASE(a_frame_that_is_cut_short_changes_nothing),
	{}
};

static struct kunit_suite rohcv2_formats_suite = {
	.name		= "rohcv2_formats",
	.exit		= scheme_exit,
	.test_cases	= rohcv2_formats_cases,
};

kunit_test_suite(rohcv2_formats_suite);
