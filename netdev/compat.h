/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between the kernels that the module builds on. */
#ifndef _ROHC_COMPAT_H
#define _ROHC_COMPAT_H

#include <linux/version.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0)
#include <net/netdev_lock.h>
#endif

/* The arguments of a line discipline's receive_buf(). */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
#define TTY_FLAG_TYPE	u8
#define TTY_COUNT_TYPE	size_t
#else
#define TTY_FLAG_TYPE	char
#define TTY_COUNT_TYPE	int
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define system_percpu_wq	system_wq
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN	GENL_UNS_ADMIN_PERM
#endif

#endif /* _ROHC_COMPAT_H */
