// SPDX-License-Identifier: GPL-2.0
/* Settings to and from netlink attributes. */
#include <net/netlink.h>

#include "link.h"

/* The table of settings checks the lengths, so that each error names its word. */
const struct nla_policy rohc_settings_policy[IFLA_ROHC_MAX + 1] = {
	[1 ... IFLA_ROHC_MAX] = { .type = NLA_BINARY },
};

/* Netlink has checked the device's namespace, but not always the lower one's. */
int rohc_link_may_change(const struct net *below, struct netlink_ext_ack *extack)
{
	if (!below || ns_capable(below->user_ns, CAP_NET_ADMIN))
		return 0;
	NL_SET_ERR_MSG_MOD(extack, "this needs CAP_NET_ADMIN in the namespace of the lower link");
	return -EPERM;
}

/* Refuses the words of a tunnel on another link, and any move of a tunnel's ends. */
int rohc_settings_check_tunnel(const struct hc_config *old, const struct hc_config *cfg,
			       struct nlattr *data[], struct netlink_ext_ack *extack)
{
	unsigned int attr;

	if (old && (memcmp(&old->remote, &cfg->remote, sizeof(cfg->remote)) ||
		    memcmp(&old->local, &cfg->local, sizeof(cfg->local)) || old->port != cfg->port)) {
		NL_SET_ERR_MSG_MOD(extack, "remote, local and port cannot be changed; add a new device");
		return -EOPNOTSUPP;
	}
	hc_for_each_setting(attr) {
		if (hc_settings[attr].tunnel && data && data[attr] && !cfg->remote.len) {
			NL_SET_ERR_MSG_ATTR(extack, data[attr],
					    "local, port and bundle-ms are for a tunnel, and need remote");
			return -EINVAL;
		}
	}
	return 0;
}

/* On failure @cfg is partly changed, so give it a copy. */
int rohc_settings_parse(struct hc_config *cfg, struct nlattr *data[],
			struct netlink_ext_ack *extack)
{
	const char *error;
	unsigned int attr;

	hc_for_each_setting(attr) {
		if (!data || !data[attr])
			continue;
		error = hc_setting_set(cfg, attr, nla_data(data[attr]),
				       nla_len(data[attr]));
		if (!error)
			continue;
		NL_SET_BAD_ATTR(extack, data[attr]);
		if (extack)
			extack->_msg = error;
		return -EINVAL;
	}
	return 0;
}

int rohc_settings_put(struct sk_buff *msg, const struct hc_config *cfg,
		      const struct hc_channel *channel)
{
	struct hc_value value;
	unsigned int attr;

	hc_for_each_setting(attr) {
		if (hc_settings[attr].tunnel && !cfg->remote.len)
			continue;
		hc_setting_get(cfg, channel, attr, &value);
		if (nla_put(msg, attr, value.len, value.bytes))
			return -EMSGSIZE;
	}
	return 0;
}
