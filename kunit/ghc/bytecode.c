// SPDX-License-Identifier: GPL-2.0
/* The GHC bytecode by itself. */
#include "../../ghc/bytecode.h"
#include "examples.h"
#include "../scheme.h"

/* Decodes @l->wire into @l->out, with the addresses in @l->want. */
static bool bytecode_run(struct scheme_link *l, bool until_stop)
{
	struct hc_reader r = hc_reader(l->wire.data, l->wire.len);
	struct hc_writer w = hc_writer(l->out.data, l->limit);

	ghc_decode(&r, &w, l->want.data, until_stop);
	l->out.len = w.pos - l->out.data;
	return !r.failed && !w.failed;
}

/* Codes @l->in, and checks that it decodes. Returns the steps of search. */
static int bytecode_cross(struct scheme_link *l)
{
	struct ghc_encoder *e = kunit_kzalloc(l->test, sizeof(*e), GFP_KERNEL);
	struct hc_writer w = hc_writer(l->wire.data, SCHEME_MAX_LEN);
	int steps;

	KUNIT_ASSERT_NOT_NULL(l->test, e);
	e->steps_left = GHC_SEARCH_STEPS;
	l->wire.len = ghc_plan(e, l->want.data, l->in.data, l->in.len);
	ghc_encode(e, &w);
	steps = GHC_SEARCH_STEPS - e->steps_left;
	kunit_kfree(l->test, e);
	KUNIT_ASSERT_EQ(l->test, w.pos - l->wire.data, l->wire.len);
	KUNIT_ASSERT_TRUE(l->test, bytecode_run(l, false));
	scheme_same(l, &l->out, &l->in);
	return steps;
}

static void bytecode_load(struct scheme_link *l, const struct ghc_example *example)
{
	scheme_hex(&l->want, example->addresses);
	scheme_hex(&l->in, example->payload);
	scheme_hex(&l->wire, example->code);
}

KUNIT_ARRAY_PARAM_DESC(ghc_example, ghc_examples, name);

static void the_rfcs_examples_decode(struct kunit *test)
{
	struct scheme_link *l = test->priv;

	bytecode_load(l, test->param_value);
	KUNIT_EXPECT_TRUE(test, bytecode_run(l, false));
	scheme_same(l, &l->out, &l->in);
}

/*
 * Tries every instruction at every position of @l->in, and shares nothing with
 * ghc_plan(). Builds its window behind the addresses in @l->want.
 */
static unsigned int bytecode_shortest(struct scheme_link *l)
{
	unsigned int at, n, s, prefixes, len = l->in.len;
	u16 *best = kunit_kcalloc(l->test, len + 1, sizeof(*best), GFP_KERNEL);
	u8 *data = l->want.data + 48;

	KUNIT_ASSERT_NOT_NULL(l->test, best);
	l->want.len = 32;
	scheme_append(&l->want, "16fefd17fefd00010000000000010000");
	memcpy(data, l->in.data, len);
	memset(best, 0xff, (len + 1) * sizeof(*best));
	best[0] = 0;
	for (at = 0; at < len; at++) {
		const u8 *p = data + at;
		u16 *to = best + at;

		for (n = 1; n <= 95 && at + n <= len; n++)
			to[n] = min_t(u32, to[n], *to + 1 + n);
		for (n = 2; n <= 17 && at + n <= len && !p[n - 2] && !p[n - 1]; n++)
			to[n] = min_t(u32, to[n], *to + 1);
		for (s = 2; s <= at + 48; s++) {
			for (n = 1; n <= s && at + n <= len && p[n - 1] == (p - s)[n - 1]; n++) {
				prefixes = 0;
				while (n > 9 + 8 * prefixes || s - n > 7 + 120 * prefixes)
					prefixes++;
				if (n >= 2)
					to[n] = min_t(u32, to[n], *to + 1 + prefixes);
			}
		}
	}
	return best[len];
}

/* The RFC's own code cannot be bettered in any of them, only matched. */
static void our_code_is_as_short_as_the_rfcs(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int theirs;

	bytecode_load(l, test->param_value);
	theirs = l->wire.len;
	bytecode_cross(l);
	KUNIT_EXPECT_LE(test, l->wire.len, theirs);
	KUNIT_EXPECT_EQ(test, bytecode_shortest(l), theirs);
}

/* Noise, zeros, runs and repeats, in pieces of up to @piece bytes. */
static void bytecode_invent(struct scheme_link *l, unsigned int len, unsigned int piece)
{
	u8 *data = l->in.data;
	unsigned int at = 0;

	while (at < len) {
		unsigned int n = 1 + scheme_random(l, piece), kind = scheme_random(l, 4);
		unsigned int back = at ? 1 + scheme_random(l, at) : 0;

		for (; n-- && at < len; at++) {
			if (kind == 3 && back)
				data[at] = data[at - back];
			else
				data[at] = kind ? scheme_random(l, kind == 1 ? 256 : 2) : 0;
		}
	}
	l->in.len = len;
}

static void no_code_is_shorter_than_ours(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int i;

	scheme_hex(&l->want, ghc_examples[0].addresses);
	for (i = 0; i < 100; i++) {
		bytecode_invent(l, 1 + scheme_random(l, 512), 2 << i % 8);
		bytecode_cross(l);
		KUNIT_ASSERT_EQ(test, l->wire.len, bytecode_shortest(l));
	}
}

/* One byte over and over, also in the addresses, matches everywhere. */
static void the_search_is_bounded(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int i;

	memset(l->want.data, 7, GHC_ADDRESSES_LEN);
	memset(l->in.data, 7, GHC_MAX_CODED);
	l->in.len = 512;
	KUNIT_EXPECT_LT(test, bytecode_cross(l), GHC_SEARCH_STEPS);
	l->in.len = GHC_MAX_CODED;
	for (i = 0; i < 8; i++) {
		KUNIT_EXPECT_LE(test, bytecode_cross(l),
				GHC_SEARCH_STEPS + (2 * GHC_SEARCH_FEW + 2) * GHC_WINDOW);
		KUNIT_EXPECT_LT(test, l->wire.len, l->in.len);
		bytecode_invent(l, GHC_MAX_CODED, 8 << i);
	}
}

/* The addresses are 00 01 02 and so on. A NULL output means refusal. */
static const struct bytecode_case {
	const char *name;
	const char *code;
	const char *output;
	bool until_stop;
} bytecode_cases[] = {
	{ "empty literal", "00 01aa", "aa" },
	{ "most zeros", "8f", "0000000000000000 0000000000000000 00" },
	{ "first of the dictionary", "a5 c6", "0001" },
	{ "before the dictionary", "a5 c7" },
	{ "across the dictionary's end", "02 aabb d1", "aabb 010000aa" },
	{ "prefixes add up", "b1 b2 c6", "000102030405060708090a0b0c0d0e0f 1011" },
	{ "a prefix outlasts a literal", "a5 01aa c6", "aa 0102" },
	{ "a copy resets the prefix", "a5 c6 c0", "0001 0001" },
	{ "longer than all before it", "b0 b0 b0 b0 b0 b0 c0" },
	{ "literal cut short", "03 aabb" },
	{ "stop", "80 90 60", "0000", true },
	{ "stop is missing", "80", NULL, true },
	{ "payload ends in stop", "80 90", "0000" },
	{ "payload goes on after stop", "80 90 80" },
};

KUNIT_ARRAY_PARAM_DESC(bytecode_case, bytecode_cases, name);

static void each_instruction_keeps_its_bounds(struct kunit *test)
{
	const struct bytecode_case *c = test->param_value;
	struct scheme_link *l = test->priv;
	unsigned int i;

	for (i = 0; i < GHC_ADDRESSES_LEN; i++)
		l->want.data[i] = i;
	scheme_hex(&l->wire, c->code);
	KUNIT_ASSERT_EQ(test, bytecode_run(l, c->until_stop), !!c->output);
	if (!c->output)
		return;
	scheme_hex(&l->in, c->output);
	scheme_same(l, &l->out, &l->in);
	l->limit = l->in.len - 1;
	KUNIT_EXPECT_FALSE(test, bytecode_run(l, c->until_stop));
}

static void reserved_codes_are_refused(struct kunit *test)
{
	struct scheme_link *l = test->priv;
	unsigned int code;

	l->wire.len = 200;
	for (code = 0; code <= U8_MAX; code++) {
		bool reserved = code >> 5 == 3 || code >> 4 == 9;

		l->wire.data[0] = code;
		KUNIT_EXPECT_EQ_MSG(test, bytecode_run(l, false), !reserved, "%#x", code);
	}
}

static int bytecode_init(struct kunit *test)
{
	scheme_new(test, ROHC_SCHEME_GHC);
	return 0;
}

static struct kunit_case bytecode_tests[] = {
	KUNIT_CASE_PARAM(the_rfcs_examples_decode, ghc_example_gen_params),
	KUNIT_CASE_PARAM(our_code_is_as_short_as_the_rfcs, ghc_example_gen_params),
	KUNIT_CASE_SLOW(no_code_is_shorter_than_ours),
	KUNIT_CASE_SLOW(the_search_is_bounded),
	KUNIT_CASE_PARAM(each_instruction_keeps_its_bounds, bytecode_case_gen_params),
	KUNIT_CASE(reserved_codes_are_refused),
	{}
};

static struct kunit_suite bytecode_suite = {
	.name		= "ghc-bytecode",
	.init		= bytecode_init,
	.test_cases	= bytecode_tests,
};

kunit_test_suite(bytecode_suite);
