// SPDX-License-Identifier: GPL-2.0
/*
 * A kernel without KUnit loads a module's table of suites, but tells nobody where
 * it is. scripts/run-kunit looks the table up, and writes its address and its size
 * in bytes to this module's parameter "run".
 */
#include <kunit/test.h>

struct kunit *kunit_stock_current;

static int run_suites(const char *text, const struct kernel_param *param)
{
	struct kunit_suite_set suites;
	unsigned long address, size;

	if (sscanf(text, "%lx %lu", &address, &size) != 2 || !address)
		return -EINVAL;
	suites.start = (void *)address;
	suites.end = (void *)(address + size);
	kunit_exec_run_tests(&suites, false);
	return 0;
}

static const struct kernel_param_ops run_ops = { .set = run_suites };
module_param_cb(run, &run_ops, NULL, 0200);
