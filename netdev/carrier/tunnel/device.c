// SPDX-License-Identifier: GPL-2.0
/* Makes, checks and ends a tunnel. */
#include "tunnel.h"

/* A NIC frees its frames in batches, so it needs many to stay busy. */
#define ROHC_TUNNEL_BACKLOG	32768

static bool rohc_tunnel_match(const struct rohc_request *req)
{
	return req->cfg->remote.len;
}

static const char *rohc_tunnel_fault(const struct rohc_request *req)
{
	const struct hc_config *cfg = req->cfg;

	if (req->lower)
		return "remote makes a tunnel, which takes no link; the routes say where it goes";
	if (cfg->local.len && cfg->local.len != cfg->remote.len)
		return "local and remote must be both IPv4 or both IPv6";
	if (!rohc_outer_for(&cfg->remote))
		return "remote is an IPv6 address, and this kernel has no IPv6";
	return NULL;
}

static int rohc_tunnel_attach(struct rohc_link *link, const struct rohc_request *req)
{
	const char *fault = rohc_tunnel_fault(req);
	struct net_device *dev = rohc_dev_of(link)->dev;
	struct rohc_tunnel *tunnel;
	int err;

	if (fault) {
		if (req->extack)
			req->extack->_msg = fault;
		return -EINVAL;
	}
	tunnel = kvzalloc(sizeof(*tunnel), GFP_KERNEL);
	if (!tunnel)
		return -ENOMEM;
	err = rohc_backlog_init(&tunnel->backlog, dev, ROHC_TUNNEL_BACKLOG);
	if (err) {
		kvfree(tunnel);
		return err;
	}
	tunnel->link = link;
	tunnel->outer = rohc_outer_for(&req->cfg->remote);
	tunnel->remote = req->cfg->remote;
	tunnel->local = req->cfg->local;
	tunnel->port = htons(req->cfg->port);
	rohc_tunnel_send_init(tunnel);

	link->priv = tunnel;
	link->net = req->net;
	/* What the path cannot carry is fragmented, or draws an ICMP error. */
	link->frame_limit = HC_BUNDLE_MAX_FRAME;
	/* That error, and the MTU that it sets, go by the packet's route. */
	netif_keep_dst(dev);
	return 0;
}

static int rohc_tunnel_start(struct rohc_link *link, struct netlink_ext_ack *extack)
{
	struct rohc_dev *rd = rohc_dev_of(link);
	struct rohc_tunnel *tunnel = link->priv;
	int err;

	rohc_tunnel_receive_start(tunnel);
	err = rohc_socket_join(tunnel, extack);
	if (err) {
		rohc_tunnel_receive_stop(tunnel);
		return err;
	}
	/* The default MTU follows from the path, and not from the longest frame. */
	return rd->dev->mtu == rd->whole_mtu ? dev_set_mtu(rd->dev, rohc_tunnel_mtu(tunnel)) : 0;
}

static void rohc_tunnel_detach(struct rohc_link *link)
{
	struct rohc_tunnel *tunnel = link->priv;

	if (!tunnel->socket)
		return;
	rohc_tunnel_send_stop(tunnel);
	rohc_socket_leave(tunnel);
	rohc_tunnel_receive_stop(tunnel);
}

static void rohc_tunnel_release(struct rohc_link *link)
{
	struct rohc_tunnel *tunnel = link->priv;

	rohc_backlog_destroy(&tunnel->backlog);
	kvfree(tunnel);
}

const struct rohc_carrier_ops rohc_tunnel_carrier = {
	.id		= ROHC_CARRIER_TUNNEL,
	.plain_ip	= true,
	.init		= rohc_sockets_init,
	.exit		= rohc_sockets_exit,
	.match		= rohc_tunnel_match,
	.attach		= rohc_tunnel_attach,
	.start		= rohc_tunnel_start,
	.xmit		= rohc_tunnel_xmit,
	.send		= rohc_tunnel_send,
	.flush		= rohc_dev_flush,
	.detach		= rohc_tunnel_detach,
	.release	= rohc_tunnel_release,
};
