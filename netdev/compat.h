/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between the kernels that the module builds on. */
#ifndef _ROHC_COMPAT_H
#define _ROHC_COMPAT_H

#include <linux/ppp_channel.h>
#include <linux/netdevice.h>
#include <linux/version.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 10)
#include <net/gso.h>
#endif
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0)
#include <net/netdev_lock.h>
#endif

/* Defines fn_op(), the newlink of rtnl_link_ops, for a function with the older arguments. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0)
#define DEFINE_NEWLINK_OP(fn)								\
static int fn##_op(struct net_device *dev, struct rtnl_newlink_params *params,		\
		   struct netlink_ext_ack *extack)					\
{											\
	return fn(rtnl_newlink_link_net(params), dev, params->tb, params->data, extack); \
}
#else
#define DEFINE_NEWLINK_OP(fn)								\
static int fn##_op(struct net *net, struct net_device *dev, struct nlattr *tb[],	\
		   struct nlattr *data[], struct netlink_ext_ack *extack)		\
{											\
	return fn(net, dev, tb, data, extack);						\
}
#endif

/* The arguments of a line discipline's receive_buf(). */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
#define TTY_FLAG_TYPE	u8
#define TTY_COUNT_TYPE	size_t
#else
#define TTY_FLAG_TYPE	char
#define TTY_COUNT_TYPE	int
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define system_percpu_wq	system_wq
#endif

/*
 * ppp_input_error() has lost its second argument, a code that it never read. Without
 * that it has the type of ppp_output_wakeup().
 */
static inline void ppp_error_without_code(void (*input_error)(struct ppp_channel *),
					  struct ppp_channel *chan)
{
	input_error(chan);
}

static inline void ppp_error_with_code(void (*input_error)(struct ppp_channel *, int),
				       struct ppp_channel *chan)
{
	input_error(chan, 0);
}

#define ppp_call_input_error							\
	__builtin_choose_expr(__same_type(ppp_input_error, ppp_output_wakeup),	\
			      ppp_error_without_code, ppp_error_with_code)

static inline void rohc_dev_forgo_addrconf(struct net_device *dev)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 2, 0)
	dev->priv_flags |= IFF_NO_ADDRCONF;
#else
	dev->flags |= IFF_SLAVE;
#endif
}

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, handler, clock, mode) do {	\
	hrtimer_init(timer, clock, mode);		\
	(timer)->function = handler;			\
} while (0)
#endif

/* The last arguments of udp_tunnel_xmit_skb() and udp_tunnel6_xmit_skb(). */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
#define UDP_TUNNEL_WITH_CHECKSUM	false, 0
#else
#define UDP_TUNNEL_WITH_CHECKSUM	false
#endif

/* Later kernels give setup_udp_tunnel_sock() a struct sock. */
#define UDP_TUNNEL_SOCKET(s)							\
	__builtin_choose_expr(__same_type(setup_udp_tunnel_sock,		\
					  void (struct net *, struct socket *,	\
						struct udp_tunnel_sock_cfg *)), s, (s)->sk)

/* sparse does not know this operator. */
#ifdef __CHECKER__
#define __has_include(file)	1
#endif

/* The stub went when IPv6 could no longer be a module. */
#if __has_include("net/ipv6_stubs.h")
#define rohc_ip6_route(net, sk, flow)	ipv6_stub->ipv6_dst_lookup_flow(net, sk, flow, NULL)
#else
#define rohc_ip6_route(net, sk, flow)	ip6_dst_lookup_flow(net, sk, flow, NULL)
#endif

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN	GENL_UNS_ADMIN_PERM
#endif

#endif /* _ROHC_COMPAT_H */
