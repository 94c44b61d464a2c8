/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A carrier that sends bundles of frames in UDP, across any IP path.
 *
 *   device.c   makes and ends a tunnel
 *   socket.c   the sockets that tunnels share, and which tunnel a datagram is for
 *   outer.c    what differs between IPv4 and IPv6 outside
 *   send.c     fills bundles, and sends each when it is full or due
 *   receive.c  puts the bundles back in order, and unpacks them
 *
 * All that send.c keeps is under the device's sending lock. All that receive.c keeps
 * belongs to the NAPI poll, so that a bundle's frames reach the codec in a row.
 */
#ifndef _ROHC_TUNNEL_H
#define _ROHC_TUNNEL_H

#include <hc/sequence.h>
#include <linux/hrtimer.h>
#include <net/udp_tunnel.h>

#include "../../lower/lower.h"

/**
 * struct rohc_route - the way to the far end
 * @dst: the route, with a reference
 * @source: the address to send from
 */
struct rohc_route {
	struct dst_entry *dst;
	struct hc_address source;
};

/**
 * struct rohc_bundle - the sending side of a class
 * @skb: the bundle that is being filled, or NULL
 * @route: its route
 * @due: when it leaves at the latest
 * @limit: the longest bundle that the path carries without fragments
 * @size: the longest that @skb can hold; more than @limit only for a single long frame
 * @serial: tells it from all other bundles of the tunnel; never 0
 * @number: the number that it will get
 * @frames: how many frames it has
 * @dsfield: its outer DSCP and ECN
 * @has_packets: some of its frames are packets, and not just feedback
 * @dont_fragment: its sender would rather lose the last packet than have it fragmented
 */
struct rohc_bundle {
	struct sk_buff *skb;
	struct rohc_route route;
	ktime_t due;
	unsigned int limit;
	unsigned int size;
	u32 serial;
	u16 number;
	u16 frames;
	u8 dsfield;
	bool has_packets;
	bool dont_fragment;
};

/**
 * struct rohc_inner - what the outer header takes from a packet that is being compressed
 * @bundle: the bundle of its class, or NULL while there is no such packet
 * @dsfield: its DSCP, and its ECN as it is to be outside
 * @dont_fragment: no router may fragment it
 */
struct rohc_inner {
	struct rohc_bundle *bundle;
	u8 dsfield;
	bool dont_fragment;
};

/**
 * struct rohc_arrivals - the receiving side of a class
 * @waiting: the bundles that wait for their turn, in its order
 * @sequence: the numbers that have come
 */
struct rohc_arrivals {
	struct sk_buff_head waiting;
	struct hc_sequence sequence;
};

/**
 * struct rohc_tunnel - the @priv of a tunnel's link
 * @link: that link
 * @outer: the IP version outside
 * @socket: the socket that it shares with the others on its port, once it has started
 * @node: its place in that socket's table
 * @remote: a copy of the setting, which needs no lock
 * @local: the same
 * @port: the same, in network order
 * @backlog: the bundles that wait in the devices below
 * @send_timer: runs out when the first bundle is due
 * @serial: the last &rohc_bundle.serial
 * @inner: the packet that is being compressed
 * @bundles: by class
 * @napi: unpacks what has come
 * @receive_timer: runs out when a bundle has waited long enough for a missing one
 * @received: the datagrams that @napi has yet to look at
 * @arrivals: by class
 */
struct rohc_tunnel {
	struct rohc_link *link;
	const struct rohc_outer *outer;
	struct rohc_socket *socket;
	struct hlist_node node;
	struct hc_address remote;
	struct hc_address local;
	__be16 port;

	struct rohc_backlog backlog;
	struct hrtimer send_timer;
	u32 serial;
	struct rohc_inner inner;
	struct rohc_bundle bundles[HC_BUNDLE_CLASSES];

	struct napi_struct napi;
	struct hrtimer receive_timer;
	struct sk_buff_head received;
	struct rohc_arrivals arrivals[HC_BUNDLE_CLASSES];
};

/**
 * struct rohc_outer - an IP version, as the tunnel uses it outside
 * @family: its address family
 * @header_len: the length of its header with that of UDP
 * @source_offset: where its header has the source address, which the destination follows
 * @address_len: the length of an address
 * @get: pins the kernel's helper for @send, and returns false if its module is not loaded
 * @put: undoes that
 * @bind: binds a socket to a port of all addresses
 * @route: looks up the way to the far end, and returns false if there is none
 * @send: puts the headers in front of a bundle and sends it; takes the route's reference
 */
struct rohc_outer {
	sa_family_t family;
	u8 header_len;
	u8 source_offset;
	u8 address_len;
	bool (*get)(void);
	void (*put)(void);
	int (*bind)(struct socket *sock, __be16 port);
	bool (*route)(const struct rohc_tunnel *tunnel, struct sock *sk, struct rohc_route *route);
	void (*send)(const struct rohc_tunnel *tunnel, struct sock *sk, struct rohc_bundle *bundle,
		     bool dont_fragment);
};

#define ROHC_SOCKET_BUCKETS	256

/**
 * struct rohc_socket - a UDP port of one IP version in one namespace
 * @node: its place in the list of all, under RTNL
 * @sock: the socket
 * @outer: its IP version
 * @users: the number of its tunnels
 * @seed: makes the buckets unpredictable
 * @tunnels: these, by the hash of their far end; read under RCU
 */
struct rohc_socket {
	struct list_head node;
	struct socket *sock;
	const struct rohc_outer *outer;
	unsigned int users;
	u32 seed;
	struct hlist_head tunnels[ROHC_SOCKET_BUCKETS];
};

static inline struct net_device *rohc_tunnel_dev(const struct rohc_tunnel *tunnel)
{
	return rohc_dev_of(tunnel->link)->dev;
}

/* outer.c */
const struct rohc_outer *rohc_outer_for(const struct hc_address *address);
void rohc_outer_load_helpers(void);

/* socket.c */
int rohc_sockets_init(void);
void rohc_sockets_exit(void);
int rohc_socket_join(struct rohc_tunnel *tunnel, struct netlink_ext_ack *extack);
void rohc_socket_leave(struct rohc_tunnel *tunnel);

/* send.c */
void rohc_tunnel_send_init(struct rohc_tunnel *tunnel);
void rohc_tunnel_send_stop(struct rohc_tunnel *tunnel);
unsigned int rohc_tunnel_mtu(const struct rohc_tunnel *tunnel);
void rohc_tunnel_xmit(struct rohc_link *link, struct sk_buff *skb);
bool rohc_tunnel_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame);

/* receive.c */
void rohc_tunnel_receive_start(struct rohc_tunnel *tunnel);
void rohc_tunnel_receive_stop(struct rohc_tunnel *tunnel);
void rohc_tunnel_receive(struct rohc_tunnel *tunnel, struct sk_buff *skb, u8 dsfield);

#endif /* _ROHC_TUNNEL_H */
