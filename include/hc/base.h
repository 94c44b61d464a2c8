/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Includes all that a codec needs from the kernel. For user space, tools/compat
 * provides the same names.
 */
#ifndef _HC_BASE_H
#define _HC_BASE_H

#ifdef __KERNEL__
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/crc-ccitt.h>
#include <linux/crc32.h>
#include <linux/errno.h>
#include <linux/gcd.h>
#include <linux/in.h>
#include <linux/in6.h>
#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/log2.h>
#include <linux/siphash.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/swab.h>
#include <linux/time64.h>
#include <linux/version.h>
#include <net/checksum.h>
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif
#else
#include <compat.h>
#endif

/*
 * Allocations for a packet happen in softirq, so they cannot sleep. They do not
 * warn either, because a peer could then fill the log.
 */
#define HC_GFP_PACKET	(GFP_ATOMIC | __GFP_NOWARN)

#endif /* _HC_BASE_H */
