// SPDX-License-Identifier: GPL-2.0
/* The format of announcements, and what the codecs make of an offer. */
#include <hc/announce.h>
#include <hc/settings.h>

#include "../scheme.h"

/* A question from instance 7, which has 2048 CIDs and the default profiles. */
#define FIELDS		"01 11 00000007 0000 00 07ff 00ff 0000"
#define IN_FEEDBACK	"f0 15 efc5 "
#define IN_IP		"45000014 00000000 01fdd7ef 00000000 e00000fe "

static int announce_init(struct kunit *test)
{
	scheme_new(test, ROHC_SCHEME_ROHC);
	return 0;
}

/* Makes @l->wire an announcement with a right CRC. */
static void forge(struct scheme_link *l, const char *envelope, const char *fields)
{
	struct scheme_bytes *b = &l->wire;
	unsigned int start;

	scheme_hex(b, envelope);
	start = b->len;
	scheme_append(b, fields);
	put_unaligned_be32(~crc32_le(~0U, b->data + start, b->len - start), b->data + b->len);
	b->len += 4;
	b->frame = HC_FRAME_ROHC;
}

/* The frame gets memory of its exact size, so that a sanitizer sees an overrun. */
static bool parse(struct scheme_link *l, struct hc_announcement *a)
{
	u8 *data = kmalloc(l->wire.len, GFP_KERNEL);
	bool found;

	KUNIT_ASSERT_TRUE(l->test, data);
	memcpy(data, l->wire.data, l->wire.len);
	found = hc_announcement_read(data, l->wire.len, l->wire.frame, a);
	kfree(data);
	return found;
}

static void is_written_as_the_manual_says(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct hc_announcement a = { hc_offer_of(&l->cfg), .instance = 7, .question = true };

	forge(l, IN_FEEDBACK, FIELDS);
	l->out.len = hc_announcement_write(l->out.data, &a, &l->out.frame);
	scheme_same(l, &l->out, &l->wire);
	KUNIT_EXPECT_EQ(test, l->out.frame, HC_FRAME_ROHC_SMALL);

	l->cfg.scheme = ROHC_SCHEME_VJ;
	a = (struct hc_announcement){ hc_offer_of(&l->cfg), 7, .answer = true, .asker = 0x1234 };
	forge(l, IN_IP, "01 02 00000007 1234 01 000f 0000 0000");
	l->out.len = hc_announcement_write(l->out.data, &a, &l->out.frame);
	scheme_same(l, &l->out, &l->wire);
	KUNIT_EXPECT_EQ(test, l->out.frame, HC_FRAME_IP);
}

static void a_later_version_is_read_as_far_as_it_is_known(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct hc_announcement a;

	forge(l, "f0 18 efc5", "09 ef 01020304 0506 07 3fff ffff 0bb8 aabbcc");
	KUNIT_ASSERT_TRUE(test, parse(l, &a));
	KUNIT_EXPECT_TRUE(test, a.question && a.answer && a.leaving && a.offer.large_cids);
	KUNIT_EXPECT_EQ(test, a.version, 9);
	KUNIT_EXPECT_EQ(test, a.instance, 0x01020304);
	KUNIT_EXPECT_EQ(test, a.asker, 0x0506);
	KUNIT_EXPECT_EQ(test, a.offer.scheme, 7);
	KUNIT_EXPECT_EQ(test, a.offer.max_cid, HC_MAX_CID);
	KUNIT_EXPECT_EQ(test, a.offer.profiles, GENMASK(HC_PROFILE_COUNT - 1, 0));
	KUNIT_EXPECT_EQ(test, a.offer.mrru, 3000);
}

static void damage_and_bad_values_are_refused(struct kunit *test)
{
	static const char *const envelopes[] = { IN_FEEDBACK, IN_IP };
	static const char *const bad[] = {
		"00 01 00000007 0000 00 07ff 00ff 0000",
		"01 01 00000007 0000 00 4000 00ff 0000",
		"01 01 00000007 0000 00 07ff 00ff 00",
		FIELDS "0000000000000000000000000000000000000000000000000000",
	};
	struct scheme_link *l = test->priv;
	struct hc_announcement a;
	unsigned int i, bit;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		forge(l, IN_IP, bad[i]);
		KUNIT_EXPECT_FALSE(test, parse(l, &a));
	}
	for (i = 0; i < ARRAY_SIZE(envelopes); i++) {
		forge(l, envelopes[i], FIELDS);
		KUNIT_EXPECT_TRUE(test, parse(l, &a));
		for (bit = 0; bit < l->wire.len * 8; bit++) {
			l->wire.data[bit / 8] ^= BIT(bit % 8);
			KUNIT_EXPECT_FALSE(test, parse(l, &a));
			l->wire.data[bit / 8] ^= BIT(bit % 8);
		}
		while (--l->wire.len)
			KUNIT_EXPECT_FALSE(test, parse(l, &a));
	}
}

static void every_scheme_finds_either_envelope(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	struct hc_announcement a;
	unsigned int i;

	for (i = 0; hc_scheme_ops(i / 2); i++) {
		forge(l, i % 2 ? IN_IP : IN_FEEDBACK, FIELDS);
		l->wire.frame = hc_scheme_ops(i / 2)->framing->classify(l->wire.data);
		KUNIT_EXPECT_TRUE(test, parse(l, &a));
	}
}

/* A UDP packet from port @flow, without a checksum. */
static void datagram(struct scheme_link *l, u16 flow)
{
	scheme_hex(&l->in, "45000020 00004000 401126cb 0a000001 0a000002 0000 1b58 000c 0000 64617461");
	put_unaligned_be16(1024 + flow, l->in.data + 20);
	l->now += 10;
}

static void return_feedback(struct scheme_link *l)
{
	struct hc_packet pkt = { .now = l->now, .limit = l->limit };

	if (!l->far->ops->emit(l->far, &pkt))
		return;
	memcpy(l->want.data, pkt.head, pkt.head_len);
	l->want.len = pkt.head_len;
	l->want.frame = HC_FRAME_ROHC;
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, l->near, false, &l->want, &l->out), ROHC_DROP_NONE);
	KUNIT_EXPECT_EQ(l->test, l->pkt.feedback_ignored, 0);
}

/* Each flow in turn sends enough packets to get a context and have it acknowledged. */
static void start_flows(struct scheme_link *l, unsigned int count)
{
	unsigned int n;

	for (n = 0; n < count * 8; n++) {
		datagram(l, n / 8);
		scheme_send(l);
		l->wire.frame = HC_FRAME_ROHC;
		KUNIT_ASSERT_EQ(l->test, scheme_receive(l), ROHC_DROP_NONE);
		scheme_same(l, &l->out, &l->in);
		return_feedback(l);
	}
}

static void a_compressor_discards_one_as_feedback(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	for (; l->cfg.tx.max_cid <= 16; l->cfg.rx.max_cid = ++l->cfg.tx.max_cid) {
		scheme_open(l);
		start_flows(l, 16);
		forge(l, IN_FEEDBACK, FIELDS);
		KUNIT_EXPECT_EQ(test, scheme_run(l, l->near, false, &l->wire, &l->out),
				ROHC_DROP_NONE);
		KUNIT_EXPECT_EQ(test, l->pkt.feedback_ignored, 1);
		KUNIT_EXPECT_EQ(test, l->out.len, 0);
	}
}

static void hear(struct hc_codec *codec, const struct hc_config *peers)
{
	struct hc_offer offer = hc_offer_of(peers);

	offer.announced = true;
	codec->ops->agree(codec, &offer, 0);
}

static bool has_context(struct hc_codec *codec, enum hc_side side, unsigned int cid,
			enum rohc_context_state state)
{
	struct hc_context_info info;

	return codec->ops->context(codec, side, cid, &info) && info.cid == cid &&
	       info.state == state;
}

static void extended_cids_cost_an_octet_a_digit(struct kunit *test)
{
	static const struct {
		u16 cid;
		const char *octets;
	} cids[] = { { 0, "" }, { 15, "ef" }, { 16, "e1e0" }, { 255, "efef" }, { 257, "e1e0e1" } };
	struct scheme_link *l = test->priv;
	unsigned int i;

	scheme_open(l);
	hear(l->near, &l->cfg);
	hear(l->far, &l->cfg);
	start_flows(l, 258);
	for (i = 0; i < ARRAY_SIZE(cids); i++) {
		datagram(l, cids[i].cid);
		scheme_cross(l);
		scheme_hex(&l->want, cids[i].octets);
		KUNIT_EXPECT_EQ(test, memcmp(l->wire.data, l->want.data, l->want.len), 0);
		/* One octet of header, and four of payload. */
		KUNIT_EXPECT_EQ(test, l->wire.len, l->want.len + 5);
	}

	l->near->ops->agree(l->near, NULL, l->now);
	KUNIT_EXPECT_FALSE(test, l->near->ops->context(l->near, HC_COMPRESSOR, 16,
						       &(struct hc_context_info){}));
	start_flows(l, 20);
}

static void feedback_finds_an_extended_cid(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	scheme_open(l);
	hear(l->near, &l->cfg);
	hear(l->far, &l->cfg);
	start_flows(l, 20);
	KUNIT_ASSERT_EQ(test, l->far->ops->flush(l->far, HC_DECOMPRESSOR, 19), 0);
	scheme_send(l);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
	return_feedback(l);
	scheme_cross(l);
	KUNIT_EXPECT_TRUE(test, has_context(l->far, HC_DECOMPRESSOR, 19, ROHC_STATE_FULL_CONTEXT));
}

static void extended_cids_need_an_announcement_and_have_a_limit(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	scheme_open(l);
	scheme_hex(&l->wire, "e1 e0 00 64617461");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
	hear(l->far, &l->cfg);
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_NO_CONTEXT);
	scheme_hex(&l->wire, "e8 e0 e0 00 64617461");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_CID);
	scheme_hex(&l->wire, "e1 e0 e0 e0 00 64617461");
	KUNIT_EXPECT_EQ(test, scheme_receive(l), ROHC_DROP_MALFORMED);
}

static void each_end_sends_the_size_of_cid_that_the_other_reads(struct kunit *test)
{
	struct hc_config *large = kunit_kzalloc(test, sizeof(*large), GFP_KERNEL);
	struct scheme_link *l = test->priv;
	const hsiphash_key_t key = {};
	const u32 max_cid = 40;
	unsigned int way;

	KUNIT_ASSERT_NOT_NULL(test, large);
	*large = l->cfg;
	hc_setting_set(large, IFLA_ROHC_MAX_CID, &max_cid, sizeof(max_cid));
	l->near = rohc_codec_ops.create(&l->cfg, &key);
	l->far = rohc_codec_ops.create(large, &key);
	KUNIT_ASSERT_TRUE(test, l->near && l->far);
	hear(l->near, large);
	hear(l->far, &l->cfg);
	for (way = 0; way < 2; way++) {
		start_flows(l, 60);
		KUNIT_EXPECT_TRUE(test, has_context(l->far, HC_DECOMPRESSOR, max_cid,
						    ROHC_STATE_FULL_CONTEXT));
		swap(l->near, l->far);
	}
}

static struct kunit_case announce_cases[] = {
	KUNIT_CASE(is_written_as_the_manual_says),
	KUNIT_CASE(a_later_version_is_read_as_far_as_it_is_known),
	KUNIT_CASE(damage_and_bad_values_are_refused),
	KUNIT_CASE(every_scheme_finds_either_envelope),
	KUNIT_CASE(a_compressor_discards_one_as_feedback),
	KUNIT_CASE(extended_cids_cost_an_octet_a_digit),
	KUNIT_CASE(feedback_finds_an_extended_cid),
	KUNIT_CASE(extended_cids_need_an_announcement_and_have_a_limit),
	KUNIT_CASE(each_end_sends_the_size_of_cid_that_the_other_reads),
	{}
};

static struct kunit_suite announce_suite = {
	.name = "announce",
	.init = announce_init,
	.exit = scheme_exit,
	.test_cases = announce_cases,
};

kunit_test_suite(announce_suite);
