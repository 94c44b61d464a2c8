/* SPDX-License-Identifier: GPL-2.0 */
/* The words that describe a KISS modem, for rohcctl attach and rohcctl show. */
#ifndef _ROHCCTL_MODEM_H
#define _ROHCCTL_MODEM_H

#include <hc/kiss.h>

#include "netlink.h"

/* The entries that modem_options() fills, with the empty one at their end. */
#define MODEM_OPTIONS	(ROHC_A_KISS_MAX + 2)

/**
 * struct modem - a modem as the command line describes it
 * @kiss: the word `kiss` was given
 * @words: by ROHC_A_KISS_*, the value of each other word, or NULL
 * @request: what modem_check() makes of them for the module
 * @cfg: the same, parsed
 */
struct modem {
	bool kiss;
	const char *words[ROHC_A_KISS_MAX + 1];
	struct rohc_tty_kiss request;
	struct kiss_config cfg;
};

/* modem.c */
void modem_options(struct modem *modem, struct option options[MODEM_OPTIONS]);
void modem_check(struct modem *modem, const struct hc_config *cfg);
void modem_json(const struct nlattr *nest);
void modem_print(const struct nlattr *nest);

/* modem_tune.c */
void modem_tune(const struct modem *modem, const struct hc_config *cfg, const char *dev);

#endif /* _ROHCCTL_MODEM_H */
