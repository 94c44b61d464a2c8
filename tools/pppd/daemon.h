/* SPDX-License-Identifier: GPL-2.0 */
/* pppd's headers, made to live beside ours, and all that differs between its versions. */
#ifndef _PPPD_DAEMON_H
#define _PPPD_DAEMON_H

#include <stdio.h>
#include <hc/base.h>

#pragma GCC visibility push(default)
#ifndef PPPD_2_4

#include <linux/ppp_defs.h>
#include <pppd/pppd.h>
#include <pppd/eui64.h>
#include <pppd/options.h>

/* pppd 2.5 exports these, but declares them in no header that it installs. */
extern char *current_option;
extern bool multilink;
void tty_disestablish_ppp(int fd);

#else

/* pppd 2.4 has a bool of its own, and a VERSION. */
#undef bool
#undef VERSION
#define bool	pppd_bool
#define INET6
#include <pppd/pppd.h>

/* The plug-in uses the names of pppd 2.5. */
#define PPPD_VERSION			VERSION
#define NF_PHASE_CHANGE			(&phasechange)
#define ppp_add_notify			add_notifier
#define ppp_add_options			add_options
#define ppp_generic_establish		generic_establish_ppp
#define ppp_option_error		option_error
#define ppp_set_status(code)		(status = (code))
#define ppp_sync_serial()		sync_serial

#endif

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
