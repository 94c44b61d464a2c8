// SPDX-License-Identifier: GPL-2.0
/*
 * IPv4 and IPv6 outside the tunnel.
 *
 * The kernel's UDP tunnel helpers are often modules, and rohc.ko must load without
 * them. So they are bound by name, and pinned by each socket. They get no device to
 * count in, since the link has its own counters.
 */
#include <linux/kmod.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "../../compat.h"
#include "tunnel.h"

static typeof(udp_tunnel_xmit_skb) *rohc_xmit4;

static bool rohc_get4(void)
{
	typeof(rohc_xmit4) helper = symbol_get(udp_tunnel_xmit_skb);

	WRITE_ONCE(rohc_xmit4, helper);
	return helper;
}

static void rohc_put4(void)
{
	symbol_put(udp_tunnel_xmit_skb);
}

static int rohc_bind4(struct socket *sock, __be16 port)
{
	struct sockaddr_in any = { .sin_family = AF_INET, .sin_port = port };

	return kernel_bind(sock, (void *)&any, sizeof(any));
}

static __be32 rohc_address4(const struct hc_address *address)
{
	return *(const __be32 *)address->bytes;
}

static bool rohc_route4(const struct rohc_tunnel *tunnel, struct sock *sk,
			struct rohc_route *route)
{
	struct flowi4 flow = {
		.flowi4_proto	= IPPROTO_UDP,
		.daddr		= rohc_address4(&tunnel->remote),
		.saddr		= rohc_address4(&tunnel->local),
		.fl4_dport	= tunnel->port,
		.fl4_sport	= tunnel->port,
	};
	struct rtable *rt = ip_route_output_flow(sock_net(sk), &flow, sk);

	if (IS_ERR(rt))
		return false;
	route->dst = &rt->dst;
	memcpy(route->source.bytes, &flow.saddr, sizeof(flow.saddr));
	return true;
}

static void rohc_send4(const struct rohc_tunnel *tunnel, struct sock *sk,
		       struct rohc_bundle *bundle, bool dont_fragment)
{
	struct dst_entry *dst = bundle->route.dst;

	bundle->skb->protocol = htons(ETH_P_IP);
	READ_ONCE(rohc_xmit4)(container_of(dst, struct rtable, dst), sk, bundle->skb,
			      rohc_address4(&bundle->route.source), rohc_address4(&tunnel->remote),
			      bundle->dsfield, ip4_dst_hoplimit(dst),
			      dont_fragment ? htons(IP_DF) : 0, tunnel->port, tunnel->port, false,
			      UDP_TUNNEL_WITH_CHECKSUM);
}

static const struct rohc_outer rohc_outer4 = {
	.family		= AF_INET,
	.header_len	= sizeof(struct iphdr) + sizeof(struct udphdr),
	.source_offset	= offsetof(struct iphdr, saddr),
	.address_len	= sizeof(struct in_addr),
	.get		= rohc_get4,
	.put		= rohc_put4,
	.bind		= rohc_bind4,
	.route		= rohc_route4,
	.send		= rohc_send4,
};

#if IS_ENABLED(CONFIG_IPV6)
static typeof(udp_tunnel6_xmit_skb) *rohc_xmit6;

static bool rohc_get6(void)
{
	typeof(rohc_xmit6) helper = symbol_get(udp_tunnel6_xmit_skb);

	WRITE_ONCE(rohc_xmit6, helper);
	return helper;
}

static void rohc_put6(void)
{
	symbol_put(udp_tunnel6_xmit_skb);
}

static int rohc_bind6(struct socket *sock, __be16 port)
{
	struct sockaddr_in6 any = { .sin6_family = AF_INET6, .sin6_port = port };

	return ip6_sock_set_v6only(sock->sk) ?: kernel_bind(sock, (void *)&any, sizeof(any));
}

static struct in6_addr rohc_address6(const struct hc_address *address)
{
	return *(const struct in6_addr *)address->bytes;
}

static bool rohc_route6(const struct rohc_tunnel *tunnel, struct sock *sk,
			struct rohc_route *route)
{
	struct flowi6 flow = {
		.flowi6_proto	= IPPROTO_UDP,
		.daddr		= rohc_address6(&tunnel->remote),
		.saddr		= rohc_address6(&tunnel->local),
		.fl6_dport	= tunnel->port,
		.fl6_sport	= tunnel->port,
	};

	route->dst = rohc_ip6_route(sock_net(sk), sk, &flow);
	memcpy(route->source.bytes, &flow.saddr, sizeof(flow.saddr));
	return !IS_ERR(route->dst);
}

static void rohc_send6(const struct rohc_tunnel *tunnel, struct sock *sk,
		       struct rohc_bundle *bundle, bool dont_fragment)
{
	struct in6_addr source = rohc_address6(&bundle->route.source);
	struct in6_addr remote = rohc_address6(&tunnel->remote);
	struct dst_entry *dst = bundle->route.dst;

	bundle->skb->protocol = htons(ETH_P_IPV6);
	READ_ONCE(rohc_xmit6)(dst, sk, bundle->skb, NULL, &source, &remote, bundle->dsfield,
			      ip6_dst_hoplimit(dst), 0, tunnel->port, tunnel->port,
			      UDP_TUNNEL_WITH_CHECKSUM);
}

static const struct rohc_outer rohc_outer6 = {
	.family		= AF_INET6,
	.header_len	= sizeof(struct ipv6hdr) + sizeof(struct udphdr),
	.source_offset	= offsetof(struct ipv6hdr, saddr),
	.address_len	= sizeof(struct in6_addr),
	.get		= rohc_get6,
	.put		= rohc_put6,
	.bind		= rohc_bind6,
	.route		= rohc_route6,
	.send		= rohc_send6,
};
#endif

/* Returns NULL if the kernel lacks that version of IP. */
const struct rohc_outer *rohc_outer_for(const struct hc_address *address)
{
#if IS_ENABLED(CONFIG_IPV6)
	if (address->len == rohc_outer6.address_len)
		return &rohc_outer6;
#endif
	return address->len == rohc_outer4.address_len ? &rohc_outer4 : NULL;
}

/*
 * This cannot wait for the first tunnel: that is made under RTNL, which udp_tunnel takes
 * as it loads. Nothing is pinned yet, and a failure matters only to tunnels.
 */
void __init rohc_outer_load_helpers(void)
{
	if (!IS_MODULE(CONFIG_NET_UDP_TUNNEL))
		return;
	request_module("udp_tunnel");
	if (IS_ENABLED(CONFIG_IPV6))
		request_module("ip6_udp_tunnel");
}
