/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Included ahead of each file of the kernel's lib/kunit, to build it for a kernel
 * that was configured without KUnit. Such a kernel lacks KUnit's fields in struct
 * task_struct and struct module, so these two must be defined before KUnit is
 * switched on. stock.c does the work of the missing fields.
 */
#include <linux/module.h>
#include <linux/sched.h>

#define CONFIG_KUNIT_MODULE		1
#define CONFIG_KUNIT_DEFAULT_ENABLED	1

/* Replaces current->kunit_test. One variable will do, since one test runs at a time. */
extern struct kunit *kunit_stock_current;

/* A copy that uses the variable. Its guard keeps the kernel's own out. */
#include "test-bug.h"
