/* SPDX-License-Identifier: GPL-2.0 */
/* pppd's headers, made to live beside ours. */
#ifndef _PPPD_DAEMON_H
#define _PPPD_DAEMON_H

#include <hc/base.h>

/* pppd has a bool of its own, and a VERSION. */
#undef bool
#undef VERSION
#define bool	pppd_bool
#define INET6
#pragma GCC visibility push(default)
#include <pppd/pppd.h>
#include <pppd/fsm.h>
#include <pppd/ccp.h>
#include <pppd/ipcp.h>
#include <pppd/ipv6cp.h>
#include <pppd/lcp.h>

extern struct channel tty_channel;
extern int kill_link;
extern char pppd_version[];
void plugin_init(void);
#pragma GCC visibility pop
#undef bool
#define bool	_Bool

#endif /* _PPPD_DAEMON_H */
