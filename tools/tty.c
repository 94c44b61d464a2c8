// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/ioctl.h>
#include <linux/tty.h>
#include <hc/settings.h>

#include "tty.h"

#define LDISC_PARAMETER	"/sys/module/rohc/parameters/ldisc"

static int ldisc_number(void)
{
	FILE *file = fopen(LDISC_PARAMETER, "re");
	int number;

	if (!file)
		return -1;
	if (fscanf(file, "%d", &number) != 1)
		number = -1;
	fclose(file);
	return number;
}

static int set_given(int fd, const struct hc_config *cfg)
{
	struct hc_value value;
	int attr;

	hc_for_each_setting(attr) {
		struct rohc_tty_setting setting = { .attr = attr };

		static_assert(sizeof(value.bytes) <= sizeof(setting.value));
		if (!hc_config_given(cfg, attr))
			continue;
		hc_setting_get(cfg, &cfg->tx, attr, &value);
		setting.len = value.len;
		memcpy(setting.value, value.bytes, value.len);
		if (ioctl(fd, ROHC_TTY_SET, &setting))
			return -1;
	}
	return 0;
}

/* Returns NULL, or why not. Either way the caller restores the old discipline. */
const char *rohc_tty_enter(int fd, const struct hc_config *cfg)
{
	int number = ldisc_number(), attr;

	hc_for_each_setting(attr) {
		if (hc_settings[attr].tunnel && hc_config_given(cfg, attr))
			return "remote and its words make a tunnel, which is added with ip link and needs no tty";
	}
	if (number < 0) {
		/* Asking for the default number loads an installed module. */
		ioctl(fd, TIOCSETD, &(int){ N_DEVELOPMENT });
		number = ldisc_number();
	}
	if (number < 0)
		return "the rohc module is not loaded";
	if (!number)
		return "the rohc module was loaded with ldisc=0";
	if (ioctl(fd, TIOCSETD, &number) || set_given(fd, cfg))
		return errno == EPERM ? "this needs CAP_NET_ADMIN; run it as root" :
					strerror(errno);
	return NULL;
}
