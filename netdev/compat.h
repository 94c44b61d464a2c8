/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between the kernels that the module builds on. */
#ifndef _ROHC_COMPAT_H
#define _ROHC_COMPAT_H

#include <linux/version.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0)
#include <net/netdev_lock.h>
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN	GENL_UNS_ADMIN_PERM
#endif

#endif /* _ROHC_COMPAT_H */
