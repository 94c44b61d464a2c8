// SPDX-License-Identifier: GPL-2.0
/* The link type "rohc", as rtnetlink sees it. */
#include "compat.h"
#include "multipoint/multipoint.h"

static int rohc_validate(struct nlattr *tb[], struct nlattr *data[],
			 struct netlink_ext_ack *extack)
{
	struct nlattr *kind_data;

	if (tb[IFLA_ADDRESS]) {
		NL_SET_ERR_MSG_ATTR(extack, tb[IFLA_ADDRESS],
				    "a rohc device has no address; peer names the other end");
		return -EINVAL;
	}
	/* rtnetlink would ignore a setting that this module is too old for. */
	kind_data = data ? nla_find_nested(tb[IFLA_LINKINFO], IFLA_INFO_DATA) : NULL;
	if (!kind_data)
		return 0;
	return nla_validate(nla_data(kind_data), nla_len(kind_data), IFLA_ROHC_MAX,
			    rohc_settings_policy, extack);
}

static int rohc_newlink(struct net *link_net, struct net_device *dev,
			struct nlattr *tb[], struct nlattr *data[],
			struct netlink_ext_ack *extack)
{
	struct rohc_request req = { .net = link_net, .extack = extack };
	struct hc_config *cfg;
	int err;

	if (tb[IFLA_LINK]) {
		req.lower = __dev_get_by_index(link_net, nla_get_u32(tb[IFLA_LINK]));
		if (!req.lower) {
			NL_SET_ERR_MSG_ATTR(extack, tb[IFLA_LINK], "link does not exist");
			return -ENODEV;
		}
	}

	cfg = kmalloc(sizeof(*cfg), GFP_KERNEL);
	if (!cfg)
		return -ENOMEM;
	hc_config_init(cfg);
	req.cfg = cfg;
	err = rohc_link_may_change(req.lower ? link_net : NULL, extack) ?:
	      rohc_settings_parse(cfg, data, extack) ?:
	      rohc_settings_check_tunnel(NULL, cfg, data, extack) ?:
	      rohc_dev_newlink(dev, &req, tb[IFLA_MTU]);
	kfree(cfg);
	return err;
}

DEFINE_NEWLINK_OP(rohc_newlink)

static int rohc_change_settings(struct rohc_link *link, const struct hc_config *cfg,
				struct netlink_ext_ack *extack)
{
	const struct rohc_carrier_ops *carrier = link->carrier;
	int err = carrier->configure ? carrier->configure(link, cfg, extack) : 0;

	err = err ?: rohc_multipoint_configure(link, cfg);
	if (err && carrier->configure)
		carrier->configure(link, &link->cfg, NULL);
	return err;
}

static int rohc_changelink(struct net_device *dev, struct nlattr *tb[],
			   struct nlattr *data[], struct netlink_ext_ack *extack)
{
	struct rohc_dev *rd = netdev_priv(dev);
	struct hc_config *cfg = kmemdup(&rd->link.cfg, sizeof(*cfg), GFP_KERNEL);
	int err;

	if (!cfg)
		return -ENOMEM;
	err = rohc_link_may_change(rohc_link_net(&rd->link), extack) ?:
	      rohc_settings_parse(cfg, data, extack) ?:
	      rohc_settings_check_tunnel(&rd->link.cfg, cfg, data, extack) ?:
	      rohc_carrier_settle(rd->link.carrier, cfg, &rd->link.cfg, extack) ?:
	      rohc_change_settings(&rd->link, cfg, extack);
	kfree(cfg);
	if (!err)
		rohc_dev_fit_mtu(rd);
	return err;
}

static size_t rohc_get_size(const struct net_device *dev)
{
	/* No value is longer than its field or, at the least, than a u32. */
	return IFLA_ROHC_MAX * nla_total_size(sizeof(u32)) + sizeof(struct hc_config);
}

static int rohc_fill_info(struct sk_buff *msg, const struct net_device *dev)
{
	const struct rohc_dev *rd = netdev_priv(dev);

	return rohc_settings_put(msg, &rd->link.cfg, &rd->link.cfg.tx);
}

static struct net *rohc_get_link_net(const struct net_device *dev)
{
	const struct rohc_dev *rd = netdev_priv(dev);

	return rohc_link_net(&rd->link) ?: dev_net(dev);
}

struct rtnl_link_ops rohc_rtnl_ops __read_mostly = {
	.kind		= "rohc",
	.priv_size	= sizeof(struct rohc_dev),
	.setup		= rohc_dev_setup,
	.maxtype	= IFLA_ROHC_MAX,
	.policy		= rohc_settings_policy,
	.validate	= rohc_validate,
	.newlink	= rohc_newlink_op,
	.changelink	= rohc_changelink,
	.get_size	= rohc_get_size,
	.fill_info	= rohc_fill_info,
	.get_link_net	= rohc_get_link_net,
};
