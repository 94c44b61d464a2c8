/* SPDX-License-Identifier: GPL-2.0 */
/* Where the headers of an IP packet lie. */
#ifndef _HEADERS_H
#define _HEADERS_H

#include "capture.h"

#define IPV4_HEADER_LEN	20
#define IPV6_HEADER_LEN	40
#define UDP_HEADER_LEN	8
#define TCP_HEADER_LEN	20
#define GRE_CHECKSUM	0x8000
#define HEADERS_MAX	16

/**
 * struct headers - the IP, extension and tunnel headers of a packet
 * @count: their number
 * @list: each one's protocol number, where IPv4 is %IPPROTO_IPIP, its offset, and
 *	that of the IP header to which it belongs
 * @inner: the offset of the innermost IP header
 * @len: where they end
 * @protocol: what follows them
 * @fragment: the packet is a fragment, so the walk has gone no further
 * @cut: the data has ended within a further header
 */
struct headers {
	unsigned int count;
	struct {
		u8 protocol;
		unsigned int offset;
		unsigned int ip;
	} list[HEADERS_MAX];
	unsigned int inner;
	unsigned int len;
	u8 protocol;
	bool fragment;
	bool cut;
};

static inline bool ip_is_v4(const u8 *ip)
{
	return *ip >> 4 == 4;
}

static inline unsigned int ip_fixed_len(const u8 *ip)
{
	return ip_is_v4(ip) ? IPV4_HEADER_LEN : IPV6_HEADER_LEN;
}

static inline void flow_reverse(struct hc_flow *flow)
{
	swap(flow->src_port, flow->dst_port);
	for (size_t i = 0; i < sizeof(flow->src); i++)
		swap(flow->src[i], flow->dst[i]);
}

unsigned int ip_stated_len(const u8 *ip, unsigned int len);
bool headers_parse(struct headers *h, const u8 *data, unsigned int len);
bool headers_parse_overlays(struct headers *h, const u8 *data, unsigned int len);
void headers_addresses(const u8 *ip, struct hc_flow *flow);
void headers_flow(const u8 *data, unsigned int len, struct hc_flow *flow);

#endif /* _HEADERS_H */
