/* SPDX-License-Identifier: GPL-2.0 */
/* As much of Linux 6.12's KUnit interface as the codec suites need. */
#ifndef _HOST_KUNIT_TEST_H
#define _HOST_KUNIT_TEST_H

#include <compat.h>
#include <stdio.h>

#define KUNIT_PARAM_DESC_SIZE	128

struct kunit {
	const char *name;
	void *priv;
	const void *param_value;
	int param_index;
};

struct kunit_case {
	void (*run_case)(struct kunit *test);
	const char *name;
	const void *(*generate_params)(const void *prev, char *desc);
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	void (*exit)(struct kunit *test);
	struct kunit_case *test_cases;
	struct kunit_suite *next;
};

typedef void (kunit_action_t)(void *);

void host_register(struct kunit_suite *const *suites, unsigned int n);
void host_fail(struct kunit *test, const char *file, int line, const char *what);
void host_show_values(long long left, long long right);
void host_show_bytes(const void *left, const void *right, size_t n);
void host_mark_skipped(void);
_Noreturn void host_end_case(void);
void kunit_info(struct kunit *test, const char *fmt, ...) __printf(2, 3);
int kunit_add_action(struct kunit *test, kunit_action_t *action, void *arg);
void *kunit_kzalloc(struct kunit *test, size_t size, int gfp);
void kunit_kfree(struct kunit *test, const void *p);

#define kunit_err			kunit_info
#define kunit_add_action_or_reset	kunit_add_action
#define kunit_kmalloc			kunit_kzalloc
#define kunit_kmalloc_array		kunit_kcalloc
#define kunit_kcalloc(test, n, size, gfp) kunit_kzalloc(test, (n) * (size), gfp)
#define kunit_skip(test, ...) \
	({ kunit_info(test, __VA_ARGS__); host_mark_skipped(); host_end_case(); })
#define strscpy(to, from, size)		snprintf(to, size, "%s", from)
#define MODULE_LICENSE(text)		static_assert(sizeof(text))
#define MODULE_DESCRIPTION(text)	static_assert(sizeof(text))

#define KUNIT_CASE(fn)			{ fn, #fn, NULL }
#define KUNIT_CASE_SLOW			KUNIT_CASE
#define KUNIT_CASE_PARAM(fn, params)	{ fn, #fn, params }

#define HOST_PARAMS(name, array, describe)				\
static const void *name##_gen_params(const void *prev, char *desc)	\
{									\
	typeof(&(array)[0]) it = prev ? (typeof(it))prev + 1 : (array);	\
	bool more = it < (array) + ARRAY_SIZE(array);			\
									\
	if (more)							\
		describe;						\
	return more ? it : NULL;					\
}

#define KUNIT_ARRAY_PARAM(name, array, get_desc)			\
	HOST_PARAMS(name, array, ({					\
		void (*fn)(typeof(it), char *) = get_desc;		\
		fn ? fn(it, desc) : (void)0; }))
#define KUNIT_ARRAY_PARAM_DESC(name, array, member) \
	HOST_PARAMS(name, array, strscpy(desc, it->member, KUNIT_PARAM_DESC_SIZE))

#define HOST_PASTE(a, b)	a##b
#define HOST_UNIQUE(a, b)	HOST_PASTE(a, b)
#define kunit_test_suite(suite)	kunit_test_suites(&(suite))
#define kunit_test_suites(...)						\
static void __attribute__((__constructor__))				\
HOST_UNIQUE(register_, __LINE__)(void)					\
{									\
	struct kunit_suite *const suites[] = { __VA_ARGS__ };		\
									\
	host_register(suites, ARRAY_SIZE(suites));			\
}

/* @fatal is what tells an assertion from an expectation. */
#define HOST_CHECK(fatal, test, holds, what, show, ...)			\
do {									\
	if (unlikely(!(holds))) {					\
		host_fail(test, __FILE__, __LINE__, what);		\
		show;							\
		__VA_OPT__(kunit_info(test, __VA_ARGS__);)		\
		if (fatal)						\
			host_end_case();				\
	}								\
} while (0)

#define HOST_IS(fatal, test, holds, ...) \
	HOST_CHECK(fatal, test, holds, #holds, (void)0, __VA_ARGS__)

#define HOST_CMP(fatal, op, test, left, right, ...)			\
do {									\
	const typeof((left) + 0) left_ = (left);			\
	const typeof((right) + 0) right_ = (right);			\
									\
	HOST_CHECK(fatal, test, left_ op right_, #left " " #op " " #right, \
		   host_show_values(left_, right_), __VA_ARGS__);	\
} while (0)

#define HOST_MEM(fatal, op, test, left, right, size, ...)		\
do {									\
	const void *left_ = (left), *right_ = (right);			\
	const size_t size_ = (size);					\
									\
	HOST_CHECK(fatal, test,						\
		   left_ && right_ && memcmp(left_, right_, size_) op 0, \
		   #left " " #op " " #right,				\
		   host_show_bytes(left_, right_, size_), __VA_ARGS__);	\
} while (0)

#define KUNIT_FAIL(t, ...)	HOST_IS(0, t, false, __VA_ARGS__)

#define KUNIT_EXPECT_TRUE(t, x, ...)		HOST_IS(0, t, x, __VA_ARGS__)
#define KUNIT_EXPECT_FALSE(t, x, ...)		HOST_IS(0, t, !(x), __VA_ARGS__)
#define KUNIT_EXPECT_NULL(t, p, ...)		HOST_IS(0, t, !(p), __VA_ARGS__)
#define KUNIT_EXPECT_NOT_NULL(t, p, ...)	HOST_IS(0, t, p, __VA_ARGS__)
#define KUNIT_EXPECT_PTR_EQ(t, a, b, ...)	HOST_IS(0, t, (a) == (b), __VA_ARGS__)
#define KUNIT_EXPECT_PTR_NE(t, a, b, ...)	HOST_IS(0, t, (a) != (b), __VA_ARGS__)
#define KUNIT_EXPECT_STREQ(t, a, b, ...)	HOST_IS(0, t, !strcmp(a, b), __VA_ARGS__)
#define KUNIT_EXPECT_EQ(...)			HOST_CMP(0, ==, __VA_ARGS__)
#define KUNIT_EXPECT_NE(...)			HOST_CMP(0, !=, __VA_ARGS__)
#define KUNIT_EXPECT_LT(...)			HOST_CMP(0, <, __VA_ARGS__)
#define KUNIT_EXPECT_LE(...)			HOST_CMP(0, <=, __VA_ARGS__)
#define KUNIT_EXPECT_GT(...)			HOST_CMP(0, >, __VA_ARGS__)
#define KUNIT_EXPECT_GE(...)			HOST_CMP(0, >=, __VA_ARGS__)
#define KUNIT_EXPECT_MEMEQ(...)			HOST_MEM(0, ==, __VA_ARGS__)
#define KUNIT_EXPECT_MEMNEQ(...)		HOST_MEM(0, !=, __VA_ARGS__)
#define KUNIT_EXPECT_NOT_ERR_OR_NULL		KUNIT_EXPECT_NOT_NULL
#define KUNIT_EXPECT_TRUE_MSG			KUNIT_EXPECT_TRUE
#define KUNIT_EXPECT_FALSE_MSG			KUNIT_EXPECT_FALSE
#define KUNIT_EXPECT_NULL_MSG			KUNIT_EXPECT_NULL
#define KUNIT_EXPECT_NOT_NULL_MSG		KUNIT_EXPECT_NOT_NULL
#define KUNIT_EXPECT_PTR_EQ_MSG			KUNIT_EXPECT_PTR_EQ
#define KUNIT_EXPECT_PTR_NE_MSG			KUNIT_EXPECT_PTR_NE
#define KUNIT_EXPECT_STREQ_MSG			KUNIT_EXPECT_STREQ
#define KUNIT_EXPECT_EQ_MSG			KUNIT_EXPECT_EQ
#define KUNIT_EXPECT_NE_MSG			KUNIT_EXPECT_NE
#define KUNIT_EXPECT_LT_MSG			KUNIT_EXPECT_LT
#define KUNIT_EXPECT_LE_MSG			KUNIT_EXPECT_LE
#define KUNIT_EXPECT_GT_MSG			KUNIT_EXPECT_GT
#define KUNIT_EXPECT_GE_MSG			KUNIT_EXPECT_GE
#define KUNIT_EXPECT_MEMEQ_MSG			KUNIT_EXPECT_MEMEQ
#define KUNIT_EXPECT_MEMNEQ_MSG			KUNIT_EXPECT_MEMNEQ

#define KUNIT_ASSERT_TRUE(t, x, ...)		HOST_IS(1, t, x, __VA_ARGS__)
#define KUNIT_ASSERT_FALSE(t, x, ...)		HOST_IS(1, t, !(x), __VA_ARGS__)
#define KUNIT_ASSERT_NULL(t, p, ...)		HOST_IS(1, t, !(p), __VA_ARGS__)
#define KUNIT_ASSERT_NOT_NULL(t, p, ...)	HOST_IS(1, t, p, __VA_ARGS__)
#define KUNIT_ASSERT_PTR_EQ(t, a, b, ...)	HOST_IS(1, t, (a) == (b), __VA_ARGS__)
#define KUNIT_ASSERT_PTR_NE(t, a, b, ...)	HOST_IS(1, t, (a) != (b), __VA_ARGS__)
#define KUNIT_ASSERT_STREQ(t, a, b, ...)	HOST_IS(1, t, !strcmp(a, b), __VA_ARGS__)
#define KUNIT_ASSERT_EQ(...)			HOST_CMP(1, ==, __VA_ARGS__)
#define KUNIT_ASSERT_NE(...)			HOST_CMP(1, !=, __VA_ARGS__)
#define KUNIT_ASSERT_LT(...)			HOST_CMP(1, <, __VA_ARGS__)
#define KUNIT_ASSERT_LE(...)			HOST_CMP(1, <=, __VA_ARGS__)
#define KUNIT_ASSERT_GT(...)			HOST_CMP(1, >, __VA_ARGS__)
#define KUNIT_ASSERT_GE(...)			HOST_CMP(1, >=, __VA_ARGS__)
#define KUNIT_ASSERT_MEMEQ(...)			HOST_MEM(1, ==, __VA_ARGS__)
#define KUNIT_ASSERT_MEMNEQ(...)		HOST_MEM(1, !=, __VA_ARGS__)
#define KUNIT_ASSERT_NOT_ERR_OR_NULL		KUNIT_ASSERT_NOT_NULL
#define KUNIT_ASSERT_TRUE_MSG			KUNIT_ASSERT_TRUE
#define KUNIT_ASSERT_FALSE_MSG			KUNIT_ASSERT_FALSE
#define KUNIT_ASSERT_NULL_MSG			KUNIT_ASSERT_NULL
#define KUNIT_ASSERT_NOT_NULL_MSG		KUNIT_ASSERT_NOT_NULL
#define KUNIT_ASSERT_PTR_EQ_MSG			KUNIT_ASSERT_PTR_EQ
#define KUNIT_ASSERT_PTR_NE_MSG			KUNIT_ASSERT_PTR_NE
#define KUNIT_ASSERT_STREQ_MSG			KUNIT_ASSERT_STREQ
#define KUNIT_ASSERT_EQ_MSG			KUNIT_ASSERT_EQ
#define KUNIT_ASSERT_NE_MSG			KUNIT_ASSERT_NE
#define KUNIT_ASSERT_LT_MSG			KUNIT_ASSERT_LT
#define KUNIT_ASSERT_LE_MSG			KUNIT_ASSERT_LE
#define KUNIT_ASSERT_GT_MSG			KUNIT_ASSERT_GT
#define KUNIT_ASSERT_GE_MSG			KUNIT_ASSERT_GE
#define KUNIT_ASSERT_MEMEQ_MSG			KUNIT_ASSERT_MEMEQ
#define KUNIT_ASSERT_MEMNEQ_MSG			KUNIT_ASSERT_MEMNEQ

#endif /* _HOST_KUNIT_TEST_H */
