// SPDX-License-Identifier: GPL-2.0
/* Walks the headers of an IP packet, up to its transport header. */
#include "headers.h"

#define IPV4_FRAGMENT_BITS	0x3fff
#define GRE_CHECKSUM		0x8000
#define GRE_KEY			0x2000
#define GRE_SEQUENCE		0x1000

/*
 * Steps over one header of type @protocol. Returns the type of the next one, or
 * -1 if this is no IP, extension or tunnel header.
 */
static int step_over(struct hc_reader *r, u8 protocol)
{
	const u8 *p = r->pos;
	u16 flags, type;

	switch (protocol) {
	case IPPROTO_IPIP:
		if (hc_peek8(r) >> 4 != 4 || (*p & 0x0f) * 4 < IPV4_HEADER_LEN)
			return -1;
		return hc_take(r, (*p & 0x0f) * 4) ? p[9] : -1;
	case IPPROTO_IPV6:
		return hc_peek8(r) >> 4 == 6 && hc_take(r, IPV6_HEADER_LEN) ? p[6] : -1;
	case IPPROTO_HOPOPTS:
	case IPPROTO_ROUTING:
	case IPPROTO_DSTOPTS:
		return hc_take(r, 2) && hc_take(r, p[1] * 8 + 6) ? p[0] : -1;
	case IPPROTO_AH:
		return hc_take(r, 2) && hc_take(r, p[1] * 4 + 6) ? p[0] : -1;
	case IPPROTO_GRE:
		flags = hc_get16(r);
		type = hc_get16(r);
		if (flags & ~(GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE) ||
		    !hc_take(r, 4 * hweight16(flags)))
			return -1;
		return type == 0x0800 ? IPPROTO_IPIP : type == 0x86dd ? IPPROTO_IPV6 : -1;
	default:
		return -1;
	}
}

/* Returns false unless @data starts with a whole IP header. */
bool headers_parse(struct headers *h, const u8 *data, unsigned int len)
{
	struct hc_reader r = hc_reader(data, len);

	*h = (struct headers){ .protocol = hc_peek8(&r) >> 4 == 4 ? IPPROTO_IPIP : IPPROTO_IPV6 };
	while (h->count < HEADERS_MAX && !h->fragment) {
		int next = step_over(&r, h->protocol);

		if (next < 0)
			break;
		if (h->protocol == IPPROTO_IPIP || h->protocol == IPPROTO_IPV6)
			h->inner = h->len;
		h->fragment = h->protocol == IPPROTO_IPIP ?
			      get_unaligned_be16(data + h->len + 6) & IPV4_FRAGMENT_BITS :
			      next == IPPROTO_FRAGMENT;
		h->list[h->count].protocol = h->protocol;
		h->list[h->count++].offset = h->len;
		h->len = r.pos - data;
		h->protocol = next;
	}
	return h->count;
}

/* The flow of the innermost header. It is all zeros for a fragment or malformed IP. */
void headers_flow(const u8 *data, unsigned int len, struct hc_flow *flow)
{
	struct hc_reader r;
	struct headers h;
	const u8 *ip;

	memset(flow, 0, sizeof(*flow));
	if (!headers_parse(&h, data, len) || h.fragment)
		return;
	ip = data + h.inner;
	flow->ip_version = *ip >> 4;
	flow->protocol = h.protocol;
	memcpy(flow->src, ip + (ip_is_v4(ip) ? 12 : 8), ip_is_v4(ip) ? 4 : 16);
	memcpy(flow->dst, ip + (ip_is_v4(ip) ? 16 : 24), ip_is_v4(ip) ? 4 : 16);

	r = hc_reader(data + h.len, len - h.len);
	if (h.protocol == IPPROTO_ESP) {
		flow->id = hc_get32(&r);
	} else if (h.protocol == IPPROTO_TCP || h.protocol == IPPROTO_UDP ||
		   h.protocol == IPPROTO_UDPLITE) {
		flow->src_port = hc_get16(&r);
		flow->dst_port = hc_get16(&r);
	}
}
