/* SPDX-License-Identifier: GPL-2.0 */
/* Two ends of a link, for testing a scheme through the codec interface. */
#ifndef _KUNIT_SCHEME_H
#define _KUNIT_SCHEME_H

#include <kunit/test.h>
#include <hc/codec.h>

#define SCHEME_MAX_LEN	4096

/* An emulated KASAN kernel is a hundred times slower, and does a tenth of the rounds. */
#ifdef __KERNEL__
#define SCHEME_ROUNDS(n)	((n) / 10)
#else
#define SCHEME_ROUNDS(n)	(n)
#endif

struct scheme_bytes {
	unsigned int len;
	enum hc_frame frame;
	u8 data[SCHEME_MAX_LEN];
};

/* @in is compressed by @near into @wire, which @far restores into @out. */
struct scheme_link {
	struct kunit *test;
	struct hc_config cfg;
	struct hc_codec *near;
	struct hc_codec *far;
	unsigned int limit;
	const struct hc_endpoints *ends;
	u64 now;
	u32 dice;
	struct hc_bundle_place bundle;
	struct hc_packet pkt;
	struct scheme_bytes in;
	struct scheme_bytes wire;
	struct scheme_bytes out;
	struct scheme_bytes want;
};

static inline u32 scheme_random(struct scheme_link *l, u32 below)
{
	l->dice = l->dice * 1664525 + 1013904223;
	return (l->dice >> 8) % below;
}

/* Spaces are skipped. */
static inline void scheme_append(struct scheme_bytes *b, const char *hex)
{
	unsigned int digits = 0, value = 0;

	for (; *hex; hex++) {
		if (*hex == ' ')
			continue;
		value = value << 4 | (*hex <= '9' ? *hex - '0' : *hex - 'a' + 10);
		if (++digits % 2 == 0)
			b->data[b->len++] = value;
	}
}

static inline void scheme_hex(struct scheme_bytes *b, const char *hex)
{
	b->len = 0;
	scheme_append(b, hex);
}

static inline void scheme_close(struct scheme_link *l)
{
	if (l->near)
		l->near->ops->destroy(l->near);
	if (l->far)
		l->far->ops->destroy(l->far);
}

/* Makes both ends anew from @l->cfg. */
static inline void scheme_open(struct scheme_link *l)
{
	const struct hc_codec_ops *ops = hc_scheme_ops(l->cfg.scheme);
	const hsiphash_key_t key = {};

	scheme_close(l);
	l->near = ops->create(&l->cfg, &key);
	l->far = ops->create(&l->cfg, &key);
	KUNIT_ASSERT_TRUE(l->test, l->near && l->far);
}

static inline struct scheme_link *scheme_new(struct kunit *test, enum rohc_scheme scheme)
{
	struct scheme_link *l = kunit_kzalloc(test, sizeof(*l), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, l);
	l->test = test;
	l->limit = SCHEME_MAX_LEN;
	hc_config_init(&l->cfg);
	l->cfg.scheme = scheme;
	test->priv = l;
	return l;
}

static inline void scheme_exit(struct kunit *test)
{
	if (test->priv)
		scheme_close(test->priv);
}

/* The input gets memory of its exact size, so that a sanitizer sees an overrun. */
static inline enum rohc_drop
scheme_run(struct scheme_link *l, struct hc_codec *codec, bool compress,
	   const struct scheme_bytes *from, struct scheme_bytes *to)
{
	u8 *data = kmalloc(from->len, GFP_KERNEL);
	struct hc_packet *pkt = &l->pkt;
	enum rohc_drop drop;

	KUNIT_ASSERT_TRUE(l->test, data);
	memcpy(data, from->data, from->len);
	*pkt = (struct hc_packet){
		.data = data, .len = from->len, .limit = l->limit, .now = l->now,
		.bundle = l->bundle, .ends = l->ends, .frame = compress ? 0 : from->frame,
	};
	drop = compress ? codec->ops->compress(codec, pkt) : codec->ops->decompress(codec, pkt);
	kfree(data);
	to->len = 0;
	if (drop)
		return drop;
	KUNIT_ASSERT_LE(l->test, hc_output_len(pkt), l->limit);
	KUNIT_ASSERT_LT(l->test, pkt->kind, codec->ops->n_kinds);
	to->len = hc_output_len(pkt);
	to->frame = pkt->frame;
	memcpy(to->data, pkt->head, pkt->head_len);
	memcpy(to->data + pkt->head_len, from->data + pkt->consumed, pkt->len - pkt->consumed);
	return ROHC_DROP_NONE;
}

static inline void scheme_send(struct scheme_link *l)
{
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, l->near, true, &l->in, &l->wire), ROHC_DROP_NONE);
	KUNIT_ASSERT_LE(l->test, l->wire.len, l->in.len + l->near->ops->overhead);
}

static inline enum rohc_drop scheme_receive(struct scheme_link *l)
{
	return scheme_run(l, l->far, false, &l->wire, &l->out);
}

static inline void scheme_same(struct scheme_link *l, const struct scheme_bytes *got,
			       const struct scheme_bytes *want)
{
	KUNIT_EXPECT_MEMEQ(l->test, got->data + 0, want->data + 0, min(got->len, want->len));
	KUNIT_ASSERT_EQ(l->test, got->len, want->len);
}

static inline void scheme_cross(struct scheme_link *l)
{
	scheme_send(l);
	KUNIT_ASSERT_EQ(l->test, scheme_receive(l), ROHC_DROP_NONE);
	scheme_same(l, &l->out, &l->in);
}

#endif /* _KUNIT_SCHEME_H */
