/* SPDX-License-Identifier: GPL-2.0 */
/* Netlink requests to the module. Any failure ends the program. */
#ifndef _ROHCCTL_NETLINK_H
#define _ROHCCTL_NETLINK_H

#include <libmnl/libmnl.h>

#include "rohcctl.h"

/* More than any of our attribute sets has. */
#define ATTRS_MAX	32

typedef void (*reply_fn)(u8 cmd, const struct nlattr **attrs, void *data);

struct nlmsghdr *request_start(u8 cmd, bool dump, const char *dev);
struct nlmsghdr *request_new_link(void);
void request_run(struct nlmsghdr *request, reply_fn reply, void *data);
void request_nested(u8 cmd, u32 ifindex, reply_fn reply, void *data);
void events_listen(reply_fn reply, void *data);

void attrs_parse(const struct nlattr *nest, const struct nlattr **attrs);
u64 attr_number(const struct nlattr *attr);
const char *attr_string(const struct nlattr *attr);
const char *name_of(const char *const *names, size_t count, u64 number);

#define NAME_OF(names, attr)	name_of(names, ARRAY_SIZE(names), attr_number(attr))

#endif /* _ROHCCTL_NETLINK_H */
