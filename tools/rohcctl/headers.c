// SPDX-License-Identifier: GPL-2.0
/* Walks the headers of an IP packet, up to its transport header. */
#include "headers.h"

#define IPV4_FRAGMENT_BITS	0x3fff
#define GRE_KEY			0x2000
#define GRE_SEQUENCE		0x1000
#define ETHERTYPE_BRIDGED	0x6558
#define ETHERTYPE_VLAN		0x8100
#define PORT_VXLAN		4789
#define PORT_VXLAN_LINUX	8472
#define PORT_GENEVE		6081

/* What the header says of the packet's length; 0 if offload has left that open. */
unsigned int ip_stated_len(const u8 *ip, unsigned int len)
{
	unsigned int stated;

	if (len < 6)
		return 0;
	stated = get_unaligned_be16(ip + (ip_is_v4(ip) ? 2 : 4));
	if (ip_is_v4(ip))
		return stated < IPV4_HEADER_LEN ? 0 : stated;
	return stated ? stated + IPV6_HEADER_LEN : 0;
}

/* What a tunnel carries under the Ethernet type @type, or -1 unless that is IP. */
static int tunnel_payload(struct hc_reader *r, u16 type, bool overlays)
{
	if (overlays && type == ETHERTYPE_BRIDGED) {
		hc_take(r, 12);
		type = hc_get16(r);
		if (type == ETHERTYPE_VLAN)
			type = hc_get32(r);
	}
	if (r->failed || (type != ETHERTYPE_IPV4 && type != ETHERTYPE_IPV6))
		return -1;
	return type == ETHERTYPE_IPV4 ? IPPROTO_IPIP : IPPROTO_IPV6;
}

static int step_over_overlay(struct hc_reader *r)
{
	u16 port = hc_get32(r), type;
	u8 options;

	hc_take(r, 4);
	options = hc_get16(r) >> 8 & 0x3f;
	type = hc_get16(r);
	hc_take(r, 4);
	if (port == PORT_VXLAN || port == PORT_VXLAN_LINUX)
		return tunnel_payload(r, ETHERTYPE_BRIDGED, true);
	hc_take(r, 4 * options);
	return port == PORT_GENEVE ? tunnel_payload(r, type, true) : -1;
}

/*
 * Steps over one header of type @protocol. Returns the type of the next one, or
 * -1 if this is no IP, extension or tunnel header.
 */
static int step_over(struct hc_reader *r, u8 protocol, bool overlays)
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
		return tunnel_payload(r, type, overlays);
	case IPPROTO_UDP:
		return overlays ? step_over_overlay(r) : -1;
	default:
		return -1;
	}
}

static bool walk(struct headers *h, const u8 *data, unsigned int len, bool overlays)
{
	struct hc_reader r = hc_reader(data, len);

	*h = (struct headers){ .protocol = hc_peek8(&r) >> 4 == 4 ? IPPROTO_IPIP : IPPROTO_IPV6 };
	while (h->count < HEADERS_MAX && !h->fragment) {
		int next = step_over(&r, h->protocol, overlays);

		if (next < 0)
			break;
		if (h->protocol == IPPROTO_IPIP || h->protocol == IPPROTO_IPV6)
			h->inner = h->len;
		h->fragment = h->protocol == IPPROTO_IPIP ?
			      get_unaligned_be16(data + h->len + 6) & IPV4_FRAGMENT_BITS :
			      next == IPPROTO_FRAGMENT;
		h->list[h->count].protocol = h->protocol;
		h->list[h->count].ip = h->inner;
		h->list[h->count++].offset = h->len;
		h->len = r.pos - data;
		h->protocol = next;
	}
	h->cut = r.failed;
	return h->count;
}

/* Returns false unless @data starts with a whole IP header. */
bool headers_parse(struct headers *h, const u8 *data, unsigned int len)
{
	return walk(h, data, len, false);
}

/*
 * The same, but also through VXLAN, Geneve and Ethernet in GRE. To a compressor
 * these are payload, but segmentation offload works on the packet inside.
 */
bool headers_parse_overlays(struct headers *h, const u8 *data, unsigned int len)
{
	return walk(h, data, len, true);
}

/* Sets the version and addresses of @flow from the whole header at @ip. */
void headers_addresses(const u8 *ip, struct hc_flow *flow)
{
	unsigned int len = ip_is_v4(ip) ? 4 : 16;
	const u8 *src = ip + (ip_is_v4(ip) ? 12 : 8);

	flow->ip_version = *ip >> 4;
	memcpy(flow->src, src, len);
	memcpy(flow->dst, src + len, len);
}

/* The flow of the innermost header. It is all zeros for a fragment or malformed IP. */
void headers_flow(const u8 *data, unsigned int len, struct hc_flow *flow)
{
	struct hc_reader r;
	struct headers h;

	memset(flow, 0, sizeof(*flow));
	if (!headers_parse(&h, data, len) || h.fragment)
		return;
	headers_addresses(data + h.inner, flow);
	flow->protocol = h.protocol;

	r = hc_reader(data + h.len, len - h.len);
	if (h.protocol == IPPROTO_ESP) {
		flow->id = hc_get32(&r);
	} else if (h.protocol == IPPROTO_TCP || h.protocol == IPPROTO_UDP ||
		   h.protocol == IPPROTO_UDPLITE) {
		flow->src_port = hc_get16(&r);
		flow->dst_port = hc_get16(&r);
	}
}
