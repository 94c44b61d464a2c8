// SPDX-License-Identifier: GPL-2.0
/* The line discipline: a line's life, and the ioctls that give it a user. */
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/ppp-ioctl.h>
#include <linux/rtnetlink.h>

#include "../compat.h"
#include "serial.h"

static int ldisc = N_DEVELOPMENT;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline, or 0 for none (default 29)");
MODULE_ALIAS_LDISC(N_DEVELOPMENT);
MODULE_SOFTDEP("pre: ppp_generic");

static int rohc_ldisc_open(struct tty_struct *tty)
{
	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;
	tty->disc_data = rohc_line_create(tty);
	tty->receive_room = U16_MAX;
	return tty->disc_data ? 0 : -ENOMEM;
}

/* A hang-up ends here too. */
static void rohc_ldisc_close(struct tty_struct *tty)
{
	rohc_line_destroy(tty->disc_data);
	tty->disc_data = NULL;
}

static int rohc_ldisc_set(struct rohc_line *line, const void __user *arg)
{
	struct rohc_tty_setting *setting = memdup_user(arg, sizeof(*setting));
	bool valid;

	if (IS_ERR(setting))
		return PTR_ERR(setting);
	valid = setting->attr && setting->attr <= IFLA_ROHC_MAX &&
		setting->len <= sizeof(setting->value) &&
		!hc_setting_set(&line->cfg, setting->attr, setting->value, setting->len);
	kfree(setting);
	return valid ? 0 : -EINVAL;
}

static int rohc_ldisc_control(struct rohc_line *line, unsigned int cmd, void __user *arg)
{
	const struct rohc_carrier_ops *carrier = rohc_carrier_for_ioctl(cmd);

	if (cmd == PPPIOCGCHAN || cmd == ROHC_TTY_AGREE)
		return line->ops && line->ops->ioctl ? line->ops->ioctl(line, cmd, arg) : -ENXIO;
	if (line->ops || line->released)
		return -EBUSY;
	if (cmd == ROHC_TTY_SET)
		return rohc_ldisc_set(line, arg);
	if (rohc_carrier_settle(carrier, &line->cfg, NULL, NULL))
		return -EOPNOTSUPP;
	return carrier->line_open(line, arg);
}

static int rohc_ldisc_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	int err;

	if (cmd != ROHC_TTY_SET && cmd != ROHC_TTY_AGREE && cmd != PPPIOCGCHAN &&
	    !rohc_carrier_for_ioctl(cmd))
		return n_tty_ioctl_helper(tty, cmd, arg);
	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	rtnl_lock();
	err = rohc_ldisc_control(tty->disc_data, cmd, (void __user *)arg);
	rtnl_unlock();
	return err;
}

static __poll_t rohc_ldisc_poll(struct tty_struct *tty, struct file *file,
				struct poll_table_struct *wait)
{
	struct rohc_line *line = tty->disc_data;

	poll_wait(file, &tty->read_wait, wait);
	return READ_ONCE(line->released) ? EPOLLHUP : 0;
}

static void rohc_ldisc_receive(struct tty_struct *tty, const u8 *data,
			       const TTY_FLAG_TYPE *flags, TTY_COUNT_TYPE count)
{
	rohc_line_receive(tty->disc_data, data, (const u8 *)flags, count);
	/* A pty wakes a writer that waits for room only when it is unthrottled. */
	tty_unthrottle(tty);
}

static void rohc_ldisc_write_wakeup(struct tty_struct *tty)
{
	rohc_line_kick(tty->disc_data);
}

static struct tty_ldisc_ops rohc_ldisc_ops = {
	.owner		= THIS_MODULE,
	.name		= "rohc",
	.open		= rohc_ldisc_open,
	.close		= rohc_ldisc_close,
	.ioctl		= rohc_ldisc_ioctl,
	.poll		= rohc_ldisc_poll,
	.receive_buf	= rohc_ldisc_receive,
	.write_wakeup	= rohc_ldisc_write_wakeup,
};

int __init rohc_serial_init(void)
{
	if (!ldisc)
		return 0;
	/*
	 * Registering replaces the discipline that has the number, so refuse those
	 * that our lower links and the tty core depend on.
	 */
	if (ldisc < 0 || ldisc >= NR_LDISCS || ldisc == N_SLIP || ldisc == N_PPP ||
	    ldisc == N_NULL) {
		pr_err("rohc: ldisc must be below %d, and not SLIP's, PPP's or the null discipline's\n",
		       NR_LDISCS);
		return -EINVAL;
	}

	rohc_ldisc_ops.num = ldisc;
	return tty_register_ldisc(&rohc_ldisc_ops);
}

void rohc_serial_exit(void)
{
	if (ldisc)
		tty_unregister_ldisc(&rohc_ldisc_ops);
}
