/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of rohcctl show have in common. @attrs are those of one link. */
#ifndef _ROHCCTL_SHOW_H
#define _ROHCCTL_SHOW_H

#include "netlink.h"

#define for_each_tally(fields, nest, type)				\
	mnl_attr_for_each_nested(entry, nest)				\
		if (mnl_attr_get_type(entry) == (type) &&		\
		    (attrs_parse(entry, fields), true))

/* show.c */
void json_link_state(const struct nlattr **attrs);
u64 stats_total(const struct nlattr *stats, int type);
void setting_text(unsigned int attr, const struct nlattr *setting, char *text,
		  struct hc_value *value);

/* neighbours.c */
const char *neighbour_text(const struct nlattr **attrs);
bool is_multipoint(const struct nlattr **attrs);
void json_neighbours(const struct nlattr **link);
void print_neighbours(const struct nlattr **link);

/* show_peer.c */
void json_peer(const struct nlattr **attrs);
void print_peer(const struct nlattr **attrs);

/* warnings.c */
u64 stats_drops(const struct nlattr *stats, enum rohc_drop why);
void diagnose(const struct nlattr **attrs, void (*say)(const char *));
bool frames_seem_lost(const struct nlattr **attrs);

#endif /* _ROHCCTL_SHOW_H */
