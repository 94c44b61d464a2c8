// SPDX-License-Identifier: GPL-2.0
/* rohcctl add: makes a device where ip loads no plug-in, as on OpenWrt and with BusyBox. */
#include <net/if.h>
#include <linux/rtnetlink.h>

#include "netlink.h"

static void put_link_info(struct nlmsghdr *request, const struct hc_config *cfg, u64 given)
{
	struct nlattr *info = mnl_attr_nest_start(request, IFLA_LINKINFO), *data;
	struct hc_value value;
	int attr;

	mnl_attr_put_strz(request, IFLA_INFO_KIND, "rohc");
	data = mnl_attr_nest_start(request, IFLA_INFO_DATA);
	hc_for_each_setting(attr) {
		if (!(given >> attr & 1))
			continue;
		hc_setting_get(cfg, &cfg->tx, attr, &value);
		mnl_attr_put(request, attr, value.len, value.bytes);
	}
	mnl_attr_nest_end(request, data);
	mnl_attr_nest_end(request, info);
}

int cmd_add(struct args *args)
{
	const char *name = args_operand(args, "the device's name"), *lower = NULL;
	const struct option options[] = { { "link", .text = &lower }, {} };
	struct nlmsghdr *request;
	struct ifinfomsg *link;
	struct hc_config cfg;
	u64 given = args_words(args, options, &cfg);

	if (!*name || strlen(name) >= IFNAMSIZ)
		die("a device's name has 1 to %d characters, unlike \"%s\"", IFNAMSIZ - 1, name);
	if (if_nametoindex(name))
		die("there is a device %s already", name);
	if (lower && !if_nametoindex(lower))
		die("there is no device %s", lower);

	request = request_new_link();
	link = mnl_nlmsg_put_extra_header(request, sizeof(*link));
	link->ifi_flags = IFF_UP;
	link->ifi_change = IFF_UP;
	mnl_attr_put_strz(request, IFLA_IFNAME, name);
	if (lower)
		mnl_attr_put_u32(request, IFLA_LINK, if_nametoindex(lower));
	put_link_info(request, &cfg, given);
	request_run(request, NULL, NULL);
	return 0;
}
