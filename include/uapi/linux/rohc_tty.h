/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of the rohc line discipline. After TIOCSETD, give ROHC_TTY_SET once
 * for each setting, then one of ROHC_TTY_DEVICE, ROHC_TTY_KISS and ROHC_TTY_PPP. What
 * they make lasts as long as the discipline; poll() reports POLLHUP if the device goes
 * first.
 */
#ifndef _UAPI_LINUX_ROHC_TTY_H
#define _UAPI_LINUX_ROHC_TTY_H

#include <linux/ioctl.h>
#include <linux/types.h>

struct rohc_tty_setting {
	__u32 attr;		/* IFLA_ROHC_* */
	__u32 len;
	__u8 value[288];	/* the attribute's payload */
};

struct rohc_tty_device {
	char name[16];		/* may hold %d; comes back as the name given */
};

#define ROHC_TTY_CALLSIGN_SIZE	12

/* Documentation/kiss.rst gives the limits. Call signs are text, and empty for none. */
struct rohc_tty_kiss {
	struct rohc_tty_device device;
	char callsign[ROHC_TTY_CALLSIGN_SIZE];
	char peer[ROHC_TTY_CALLSIGN_SIZE];
	__u32 frame_size;	/* the longest frame that the modem sends */
	__u32 min_frame;	/* the shortest */
	__u32 air_rate;		/* in bit/s, or 0 if it is not known */
	__u32 key_up_ms;
	__u32 port;		/* which of the modem's radios */
};

#define ROHC_TTY_IPV4	1
#define ROHC_TTY_IPV6	2

struct rohc_tty_direction {
	__u32 families;		/* ROHC_TTY_IPV*: the NCPs that agreed on it */
	__u8 option[256];	/* as in RFC 3241; not read without a family */
};

struct rohc_tty_agreement {
	__u32 peer_mru;		/* 0 ends the link, and its contexts */
	struct rohc_tty_direction tx;
	struct rohc_tty_direction rx;
};

#define ROHC_TTY_IOC	0xD7

#define ROHC_TTY_SET	_IOW(ROHC_TTY_IOC, 1, struct rohc_tty_setting)
/* Makes a rohc device on the bare line. */
#define ROHC_TTY_DEVICE	_IOWR(ROHC_TTY_IOC, 2, struct rohc_tty_device)
/* Makes the line a PPP channel, whose number PPPIOCGCHAN then gives. */
#define ROHC_TTY_PPP	_IO(ROHC_TTY_IOC, 3)
/* Tells a channel that is connected to a unit what was negotiated. */
#define ROHC_TTY_AGREE	_IOW(ROHC_TTY_IOC, 4, struct rohc_tty_agreement)
/* Makes a rohc device on a KISS modem. */
#define ROHC_TTY_KISS	_IOWR(ROHC_TTY_IOC, 5, struct rohc_tty_kiss)

#endif /* _UAPI_LINUX_ROHC_TTY_H */
