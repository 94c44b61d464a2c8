// SPDX-License-Identifier: GPL-2.0
/* What the carriers that put a rohc device directly on a line have in common. */
#include <linux/nsproxy.h>

#include "../device.h"
#include "serial.h"

/* Allocates the device that @arg names, in the caller's namespace. */
struct rohc_dev *rohc_line_dev_alloc(const struct rohc_tty_device __user *arg)
{
	char name[IFNAMSIZ];

	if (copy_from_user(name, arg->name, sizeof(name)))
		return ERR_PTR(-EFAULT);
	if (!dev_valid_name(name))
		return ERR_PTR(-EINVAL);
	return rohc_dev_alloc(current->nsproxy->net_ns, name) ?: ERR_PTR(-ENOMEM);
}

/*
 * Registers the device with the line's settings, makes it the line's user, and gives
 * its name back in @arg. If that fails, the device is gone.
 */
int rohc_line_dev_add(struct rohc_line *line, const struct rohc_line_ops *ops,
		      struct rohc_dev *rd, struct rohc_tty_device __user *arg)
{
	char name[IFNAMSIZ];
	int err;

	err = rohc_dev_add(rd, &line->cfg);
	if (err)
		return err;

	strscpy_pad(name, rd->dev->name, sizeof(name));
	err = copy_to_user(arg->name, name, sizeof(name)) ? -EFAULT :
	      rohc_line_claim(line, ops, rd);
	if (err)
		unregister_netdevice(rd->dev);
	return err;
}

/* The &rohc_line_ops.close of such a line. */
void rohc_line_dev_close(struct rohc_line *line)
{
	struct rohc_dev *rd = line->user;

	unregister_netdevice(rd->dev);
}
