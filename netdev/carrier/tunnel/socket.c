// SPDX-License-Identifier: GPL-2.0
/*
 * Tunnels with the same port and IP version share a socket in the namespace where they
 * were made, wherever their devices move. A datagram's addresses say whose it is.
 */
#include <linux/jhash.h>
#include <linux/rtnetlink.h>
#include <net/dsfield.h>

#include "../../compat.h"
#include "tunnel.h"

static LIST_HEAD(rohc_sockets);

static struct hlist_head *rohc_socket_bucket(struct rohc_socket *socket, const u8 *remote)
{
	u32 hash = jhash(remote, socket->outer->address_len, socket->seed);

	return &socket->tunnels[hash % ROHC_SOCKET_BUCKETS];
}

/* A tunnel that names this local address goes before one that names none. */
static struct rohc_tunnel *rohc_socket_find(struct rohc_socket *socket, const u8 *remote,
					    const u8 *local)
{
	unsigned int len = socket->outer->address_len;
	struct rohc_tunnel *tunnel, *any = NULL;

	hlist_for_each_entry_rcu(tunnel, rohc_socket_bucket(socket, remote), node,
				 lockdep_rtnl_is_held()) {
		if (memcmp(tunnel->remote.bytes, remote, len))
			continue;
		if (!tunnel->local.len)
			any = tunnel;
		else if (!memcmp(tunnel->local.bytes, local, len))
			return tunnel;
	}
	return any;
}

/* The tunnel of the datagram at @skb's network header, which we received or else sent. */
static struct rohc_tunnel *rohc_socket_owner(struct sock *sk, struct sk_buff *skb, bool received)
{
	struct rohc_socket *socket = rcu_dereference_sk_user_data(sk);
	const u8 *source, *destination;

	if (!socket)
		return NULL;
	source = skb_network_header(skb) + socket->outer->source_offset;
	destination = source + socket->outer->address_len;
	return received ? rohc_socket_find(socket, source, destination) :
			  rohc_socket_find(socket, destination, source);
}

static int rohc_socket_receive(struct sock *sk, struct sk_buff *skb)
{
	struct rohc_tunnel *tunnel = rohc_socket_owner(sk, skb, true);

	if (!tunnel)
		kfree_skb_reason(skb, SKB_DROP_REASON_NO_SOCKET);
	else if (sk->sk_family == AF_INET)
		rohc_tunnel_receive(tunnel, skb, ipv4_get_dsfield(ip_hdr(skb)));
	else
		rohc_tunnel_receive(tunnel, skb, ipv6_get_dsfield(ipv6_hdr(skb)));
	return 0;
}

/* If an ICMP error is about one of our datagrams, UDP applies it to the route. */
static int rohc_socket_check_error(struct sock *sk, struct sk_buff *skb)
{
	return rohc_socket_owner(sk, skb, false) ? 0 : -ENOENT;
}

static int rohc_socket_bind(struct rohc_socket *socket, struct net *net, __be16 port,
			    struct netlink_ext_ack *extack)
{
	int err = sock_create_kern(net, socket->outer->family, SOCK_DGRAM, 0, &socket->sock);

	if (err)
		return err;
	err = socket->outer->bind(socket->sock, port);
	if (err)
		sock_release(socket->sock);
	if (err == -EADDRINUSE)
		NL_SET_ERR_MSG_MOD(extack, "port is in use by something other than a rohc tunnel");
	return err;
}

/* Pins the helpers, and makes the socket call us. */
static bool rohc_socket_setup(struct rohc_socket *socket)
{
	typeof(setup_udp_tunnel_sock) *setup = symbol_get(setup_udp_tunnel_sock);
	struct udp_tunnel_sock_cfg cfg = {
		.sk_user_data		= socket,
		.encap_type		= 1,
		.encap_rcv		= rohc_socket_receive,
		.encap_err_lookup	= rohc_socket_check_error,
	};
	bool pinned = setup && socket->outer->get();

	if (pinned)
		setup(sock_net(socket->sock->sk), UDP_TUNNEL_SOCKET(socket->sock), &cfg);
	if (setup)
		symbol_put(setup_udp_tunnel_sock);
	return pinned;
}

static struct rohc_socket *rohc_socket_get(const struct rohc_tunnel *tunnel,
					   struct netlink_ext_ack *extack)
{
	struct net *net = tunnel->link->net;
	struct rohc_socket *socket;
	int err;

	list_for_each_entry(socket, &rohc_sockets, node)
		if (net_eq(sock_net(socket->sock->sk), net) && socket->outer == tunnel->outer &&
		    inet_sk(socket->sock->sk)->inet_sport == tunnel->port)
			return socket;

	socket = kzalloc(sizeof(*socket), GFP_KERNEL);
	if (!socket)
		return ERR_PTR(-ENOMEM);
	socket->outer = tunnel->outer;
	socket->seed = get_random_u32();
	err = rohc_socket_bind(socket, net, tunnel->port, extack);
	if (!err && !rohc_socket_setup(socket)) {
		NL_SET_ERR_MSG_MOD(extack, "a tunnel needs: modprobe -a udp_tunnel ip6_udp_tunnel");
		sock_release(socket->sock);
		err = -EPROTONOSUPPORT;
	}
	if (err) {
		kfree(socket);
		return ERR_PTR(err);
	}
	list_add(&socket->node, &rohc_sockets);
	return socket;
}

/* Starts to hand @tunnel its datagrams. */
int rohc_socket_join(struct rohc_tunnel *tunnel, struct netlink_ext_ack *extack)
{
	struct rohc_socket *socket = rohc_socket_get(tunnel, extack);
	struct rohc_tunnel *twin;

	if (IS_ERR(socket))
		return PTR_ERR(socket);
	twin = rohc_socket_find(socket, tunnel->remote.bytes, tunnel->local.bytes);
	if (twin && twin->local.len == tunnel->local.len) {
		NL_SET_ERR_MSG_MOD(extack, "a tunnel with this remote, local and port exists");
		return -EEXIST;
	}
	socket->users++;
	tunnel->socket = socket;
	hlist_add_head_rcu(&tunnel->node, rohc_socket_bucket(socket, tunnel->remote.bytes));
	return 0;
}

/* When this returns, no datagram is being handed to @tunnel any more. */
void rohc_socket_leave(struct rohc_tunnel *tunnel)
{
	struct rohc_socket *socket = tunnel->socket;

	tunnel->socket = NULL;
	hlist_del_rcu(&tunnel->node);
	if (!--socket->users)
		rcu_assign_sk_user_data(socket->sock->sk, NULL);
	synchronize_net();
	if (socket->users)
		return;
	list_del(&socket->node);
	sock_release(socket->sock);
	socket->outer->put();
	kfree(socket);
}

/* A tunnel ends with the namespace of its socket, even if its device has moved away. */
static void __net_exit rohc_sockets_exit_nets(struct list_head *nets)
{
	struct rohc_link *link;
	LIST_HEAD(devices);
	struct net *net;

	rtnl_lock();
	list_for_each_entry(net, nets, exit_list)
		list_for_each_entry(link, &rohc_links, node)
			if (link->carrier == &rohc_tunnel_carrier && net_eq(link->net, net))
				unregister_netdevice_queue(link->dev, &devices);
	unregister_netdevice_many(&devices);
	rtnl_unlock();
}

static struct pernet_operations rohc_sockets_pernet = {
	.exit_batch = rohc_sockets_exit_nets,
};

int __init rohc_sockets_init(void)
{
	rohc_outer_load_helpers();
	return register_pernet_device(&rohc_sockets_pernet);
}

void rohc_sockets_exit(void)
{
	unregister_pernet_device(&rohc_sockets_pernet);
}
