// SPDX-License-Identifier: GPL-2.0
/* Runs the KUnit suites that are linked in, or those that the arguments match. */
#include <fnmatch.h>
#include <setjmp.h>
#include <stdarg.h>
#include <kunit/test.h>

enum result { PASSED, FAILED, SKIPPED, RESULTS };

struct cleanup {
	struct cleanup *next;
	kunit_action_t *action;
	void *arg;
};

static struct kunit_suite *suites, **last_suite = &suites;
static struct cleanup *cleanups;
static enum result result;
static unsigned int totals[RESULTS];
static jmp_buf case_end;

void host_register(struct kunit_suite *const *more, unsigned int n)
{
	for (unsigned int i = 0; i < n; i++) {
		*last_suite = more[i];
		last_suite = &more[i]->next;
	}
}

void host_fail(struct kunit *test, const char *file, int line, const char *what)
{
	kunit_info(test, "%s:%d: expected %s", file, line, what);
	result = FAILED;
}

void host_show_values(long long left, long long right)
{
	printf("#   left  %lld (%#llx)\n#   right %lld (%#llx)\n",
	       left, left, right, right);
}

static void show_hex(const char *side, const u8 *bytes, size_t n)
{
	printf("#   %-5s", side);
	for (size_t i = 0; bytes && i < n; i++)
		printf(" %02x", bytes[i]);
	putchar('\n');
}

void host_show_bytes(const void *left, const void *right, size_t n)
{
	show_hex("left", left, n);
	show_hex("right", right, n);
}

void host_mark_skipped(void)
{
	if (result == PASSED)
		result = SKIPPED;
}

void host_end_case(void)
{
	longjmp(case_end, 1);
}

void kunit_info(struct kunit *test, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	printf("# %s: ", test->name);
	vprintf(fmt, args);
	putchar('\n');
	va_end(args);
}

int kunit_add_action(struct kunit *test, kunit_action_t *action, void *arg)
{
	struct cleanup *cleanup = malloc(sizeof(*cleanup));

	if (!cleanup)
		abort();
	*cleanup = (struct cleanup){ cleanups, action, arg };
	cleanups = cleanup;
	return 0;
}

void *kunit_kzalloc(struct kunit *test, size_t size, int gfp)
{
	void *p = calloc(1, size);

	kunit_add_action(test, free, p);
	return p;
}

static void clean_up(struct cleanup **link)
{
	struct cleanup *cleanup = *link;

	*link = cleanup->next;
	cleanup->action(cleanup->arg);
	free(cleanup);
}

void kunit_kfree(struct kunit *test, const void *p)
{
	for (struct cleanup **link = &cleanups; *link; link = &(*link)->next) {
		if ((*link)->arg == p && (*link)->action == free) {
			clean_up(link);
			return;
		}
	}
}

static void run_once(const struct kunit_suite *suite, const struct kunit_case *c,
		     struct kunit *test, const char *desc)
{
	result = PASSED;
	if (!setjmp(case_end)) {
		KUNIT_ASSERT_EQ(test, suite->init ? suite->init(test) : 0, 0);
		c->run_case(test);
	}
	if (suite->exit) {
		if (!setjmp(case_end))
			suite->exit(test);
	}
	while (cleanups)
		clean_up(&cleanups);
	totals[result]++;
	printf("%s %s.%s%s%s%s\n", result == FAILED ? "not ok" : "ok", suite->name,
	       c->name, *desc ? " " : "", desc, result == SKIPPED ? " # SKIP" : "");
}

static void run_case(const struct kunit_suite *suite, const struct kunit_case *c)
{
	char desc[KUNIT_PARAM_DESC_SIZE] = "";
	struct kunit test = { .name = c->name };

	if (!c->generate_params) {
		run_once(suite, c, &test, desc);
		return;
	}
	while ((test.param_value = c->generate_params(test.param_value, desc))) {
		run_once(suite, c, &test, desc);
		test.priv = NULL;
		test.param_index++;
		*desc = '\0';
	}
}

/* A pattern is a glob for "suite" or for "suite.case". */
static bool wanted(char **patterns, const char *suite, const char *name)
{
	char full[256];

	if (!*patterns)
		return true;
	snprintf(full, sizeof(full), "%s.%s", suite, name);
	for (; *patterns; patterns++)
		if (!fnmatch(*patterns, suite, 0) || !fnmatch(*patterns, full, 0))
			return true;
	return false;
}

int main(int argc, char **argv)
{
	/* A sanitizer ends the program without flushing. */
	setlinebuf(stdout);
	for (struct kunit_suite *suite = suites; suite; suite = suite->next)
		for (struct kunit_case *c = suite->test_cases; c->run_case; c++)
			if (wanted(argv + 1, suite->name, c->name))
				run_case(suite, c);
	if (totals[SKIPPED])
		printf("%u skipped, ", totals[SKIPPED]);
	printf("%u passed, %u failed\n", totals[PASSED], totals[FAILED]);
	return totals[FAILED] || !totals[PASSED];
}
