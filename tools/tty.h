/* SPDX-License-Identifier: GPL-2.0 */
/* The rohc line discipline, for rohcctl and the pppd plug-in. */
#ifndef _TTY_H
#define _TTY_H

#include <hc/config.h>
#include <uapi/linux/rohc_tty.h>

const char *rohc_tty_enter(int fd, const struct hc_config *cfg);

#endif /* _TTY_H */
