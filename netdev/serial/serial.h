/* SPDX-License-Identifier: GPL-2.0 */
/* Serial lines: frames on a tty, for a rohc device or a PPP channel. */
#ifndef _ROHC_SERIAL_H
#define _ROHC_SERIAL_H

#include <hc/hdlc.h>
#include <linux/tty.h>
#include <uapi/linux/rohc_tty.h>

#include "../link.h"

struct rohc_dev;

/**
 * struct rohc_line_ops - the user of a line
 * @mru: the longest information field that it takes
 * @receive: takes a frame, or NULL for one that was damaged
 * @take: for a framing other than that of RFC 1662, in place of those two; reads the
 *	octets that have arrived, up to the end of one frame
 * @spoil: goes with @take; the UART got the next octet wrong, or lost some
 * @wake: the line is no longer busy
 * @ioctl: optional; called under RTNL
 * @close: the line is going away; must end with rohc_line_release()
 *
 * @receive, @take and @wake are called with bottom halves off. They and @spoil are
 * called under the line's lock.
 */
struct rohc_line_ops {
	unsigned int mru;
	void (*receive)(struct rohc_line *line, const struct hdlc_frame *frame);
	void (*take)(struct rohc_line *line, struct hc_reader *r);
	void (*spoil)(struct rohc_line *line);
	void (*wake)(struct rohc_line *line);
	int (*ioctl)(struct rohc_line *line, unsigned int cmd, void __user *arg);
	void (*close)(struct rohc_line *line);
};

/**
 * struct rohc_line - a tty under the rohc line discipline
 * @tty: the tty
 * @cfg: the settings that %ROHC_TTY_SET has given, under RTNL
 * @queue: frames with their framing, which the driver has not yet taken
 * @work: writes @queue to the driver, and wakes the user when that has drained
 * @last_active: when @work last ran, in jiffies
 * @busy: the user must hold its packets back until it is woken
 * @lock: guards all below; @ops changes only under RTNL as well
 * @ops: the user's operations, or NULL while there is no user
 * @user: the user's own state
 * @deframer: collects the frame that is arriving
 * @released: the user has gone, and the line takes no other
 */
struct rohc_line {
	struct tty_struct *tty;
	struct hc_config cfg;

	struct sk_buff_head queue;
	struct delayed_work work;
	unsigned long last_active;
	bool busy;

	struct mutex lock;		/* netdev/link.c has the lock order */
	const struct rohc_line_ops *ops;
	void *user;
	struct hdlc_deframer deframer;
	bool released;
};

/* line.c */
struct rohc_line *rohc_line_create(struct tty_struct *tty);
void rohc_line_destroy(struct rohc_line *line);
int rohc_line_claim(struct rohc_line *line, const struct rohc_line_ops *ops,
		    void *user);
void rohc_line_release(struct rohc_line *line);
struct sk_buff *rohc_line_alloc(struct rohc_line *line, unsigned int room);
bool rohc_line_queue(struct rohc_line *line, struct sk_buff *framed, struct sk_buff *skb);
bool rohc_line_send(struct rohc_line *line, const struct hdlc_format *format,
		    u16 protocol, struct sk_buff *skb);
void rohc_line_schedule(struct rohc_line *line, unsigned int ms);
void rohc_line_kick(struct rohc_line *line);
struct sk_buff *rohc_line_skb(const u8 *data, unsigned int len);
void rohc_line_receive(struct rohc_line *line, const u8 *data, const u8 *flags,
		       size_t count);

/* protocol.c */
u16 rohc_ppp_protocol(const struct sk_buff *skb, enum hc_frame frame);
int rohc_ppp_frame(u16 protocol);

/* device.c */
struct rohc_dev *rohc_line_dev_alloc(const struct rohc_tty_device __user *arg);
int rohc_line_dev_add(struct rohc_line *line, const struct rohc_line_ops *ops,
		      struct rohc_dev *rd, struct rohc_tty_device __user *arg);
void rohc_line_dev_close(struct rohc_line *line);

/* ldisc.c */
int rohc_serial_init(void);
void rohc_serial_exit(void);

#endif /* _ROHC_SERIAL_H */
