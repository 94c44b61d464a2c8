/* SPDX-License-Identifier: GPL-2.0 */
/* Where the headers of an IP packet lie. */
#ifndef _HEADERS_H
#define _HEADERS_H

#include <hc/bytes.h>
#include <hc/codec.h>

#define IPV4_HEADER_LEN	20
#define IPV6_HEADER_LEN	40
#define UDP_HEADER_LEN	8
#define TCP_HEADER_LEN	20
#define HEADERS_MAX	12

/**
 * struct headers - the IP, extension and tunnel headers of a packet
 * @count: their number
 * @list: each one's protocol number and offset; IPv4 is %IPPROTO_IPIP
 * @inner: the offset of the innermost IP header
 * @len: where they end
 * @protocol: what follows them
 * @fragment: the packet is a fragment, so the walk has gone no further
 */
struct headers {
	unsigned int count;
	struct {
		u8 protocol;
		unsigned int offset;
	} list[HEADERS_MAX];
	unsigned int inner;
	unsigned int len;
	u8 protocol;
	bool fragment;
};

static inline bool ip_is_v4(const u8 *ip)
{
	return *ip >> 4 == 4;
}

bool headers_parse(struct headers *h, const u8 *data, unsigned int len);
void headers_flow(const u8 *data, unsigned int len, struct hc_flow *flow);

#endif /* _HEADERS_H */
