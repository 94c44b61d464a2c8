// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the size of the segments that GRO, TSO or GSO has merged into one packet.
 * A capture does not record it, so it comes from the flow's SYNs, from headers that
 * recur in the payload, or from the sizes that divide the payload evenly.
 */
#include "wire.h"

#define FLOWS			16384
#define ETHERNET_MTU		1500
#define JUMBO_MTU_MAX		9216
/* A smaller size is more likely chance than the sender's MSS. */
#define COMMON_SEGMENT_MIN	500
#define MSS_MIN			88
#define DATAGRAM_MIN		32
#define QUIC_DATAGRAM_MIN	1200
#define RECURRING_HEADER_LEN	16
#define IPV4_DONT_FRAGMENT	0x40

static struct offload_flow *find_flow(const struct transport_packet *p, bool reverse)
{
	static struct offload_flow flows[FLOWS];
	static const hsiphash_key_t key;
	const u8 *ports = p->data + p->h.len;
	struct offload_flow *flow;
	struct hc_flow id;
	u32 hash;

	memset(&id, 0, sizeof(id));
	headers_addresses(p->data + p->h.inner, &id);
	id.protocol = p->h.protocol;
	id.src_port = get_unaligned_be16(ports);
	id.dst_port = get_unaligned_be16(ports + 2);
	if (reverse)
		flow_reverse(&id);
	hash = hsiphash(&id, sizeof(id), &key);
	flow = &flows[hash % FLOWS];
	if (flow->hash != hash)
		*flow = (struct offload_flow){ .hash = hash };
	return flow;
}

static u16 mss_option(const u8 *tcp)
{
	struct hc_reader r = hc_reader(tcp + TCP_HEADER_LEN, tcp_header_len(tcp) - TCP_HEADER_LEN);
	u8 kind;

	while ((kind = hc_get8(&r)) != TCP_OPTION_END) {
		unsigned int len = kind == TCP_OPTION_NOP ? 0 : hc_get8(&r) - 2;

		if (kind == TCP_OPTION_MSS)
			return hc_get16(&r);
		hc_take(&r, len);
	}
	return 0;
}

/* The state of @p's flow. A SYN's MSS is noted for both directions. */
struct offload_flow *offload_flow(const struct transport_packet *p)
{
	const u8 *tcp = p->data + p->h.len;
	u16 mss;

	if (p->h.protocol != IPPROTO_TCP || !(tcp[TCP_FLAGS] & TCP_SYN))
		return find_flow(p, false);
	mss = mss_option(tcp);
	for (int reverse = 0; reverse < 2 && mss >= MSS_MIN; reverse++) {
		struct offload_flow *flow = find_flow(p, reverse);

		flow->agreed = tcp[TCP_FLAGS] & TCP_ACK && flow->mss;
		flow->mss = flow->agreed ? min(flow->mss, mss) : mss;
	}
	return find_flow(p, false);
}

/* What @p has room for in a packet of @mtu bytes. */
static unsigned int room_in(const struct transport_packet *p, unsigned int mtu)
{
	return mtu - min(mtu, p->header_len);
}

static bool divides(unsigned int size, unsigned int payload)
{
	return size && payload % size == 0;
}

static unsigned int size_by_mss(const struct offload_flow *flow, const struct transport_packet *p,
				unsigned int mtu)
{
	unsigned int fixed = ip_fixed_len(p->data + p->h.inner) + TCP_HEADER_LEN;
	unsigned int options = p->header_len - p->h.inner - fixed;
	unsigned int size = flow->mss - min(flow->mss, options), payload = p->len - p->header_len;

	/* Jumbo frames need both ends. Loopback's MSS is no wire's. */
	if (!mtu)
		mtu = flow->agreed && size <= room_in(p, JUMBO_MTU_MAX) ? JUMBO_MTU_MAX :
									  ETHERNET_MTU;
	/* Some senders exceed the MSS, so a packet that fits is split only if that comes out even. */
	if (p->len <= min(mtu, ETHERNET_MTU) && !divides(size, payload))
		return payload;
	return min(size, room_in(p, mtu));
}

static unsigned int size_by_length(struct offload_flow *flow, const struct transport_packet *p,
				   unsigned int mtu)
{
	static const u16 common_mtus[] = {
		1500, 1492, 1480, 1476, 1460, 1452, 1450, 1440, 1428, 1420, 1400, 1380, 1280,
		9000, 9001,
	};
	unsigned int payload = p->len - p->header_len, room = room_in(p, mtu ?: ETHERNET_MTU);

	if (payload <= room)
		return payload;
	if (divides(flow->size, payload))
		return flow->size;
	if (divides(room, payload))
		return room;
	if (flow->largest >= COMMON_SEGMENT_MIN && divides(flow->largest, payload))
		return flow->largest;
	for (size_t i = 0; i < ARRAY_SIZE(common_mtus); i++)
		if ((!mtu || common_mtus[i] <= mtu) && divides(room_in(p, common_mtus[i]), payload))
			return room_in(p, common_mtus[i]);
	return flow->size ?: room;
}

/* Whether four bytes at @offset, such as an ID, are the same in each datagram of @size. */
static bool recurs(const u8 *payload, unsigned int len, unsigned int size, unsigned int offset)
{
	const u8 *first = payload + offset;

	/* Filler recurs at any distance. */
	if (!memcmp(first, first + 1, 3))
		return false;
	for (unsigned int at = size; at + RECURRING_HEADER_LEN <= len; at += size)
		if (memcmp(first, first + at, 4) || !memcmp(payload, payload + at, RECURRING_HEADER_LEN))
			return false;
	return size + RECURRING_HEADER_LEN <= len;
}

static unsigned int size_by_content(const struct transport_packet *p, unsigned int room)
{
	/* A magic number, QUIC's connection ID, WireGuard's receiver, and RTP's SSRC. */
	static const u8 offsets[] = { 0, 1, 4, 8 };

	for (unsigned int size = DATAGRAM_MIN; size <= room; size++)
		for (size_t i = 0; i < ARRAY_SIZE(offsets); i++)
			if (recurs(p->data + p->header_len, p->len - p->header_len, size, offsets[i]))
				return size;
	return 0;
}

/* A datagram is not the link's to cut up, so @mtu counts only if it allows for more. */
static unsigned int udp_size(struct offload_flow *flow, const struct transport_packet *p,
			     unsigned int mtu)
{
	unsigned int payload = p->len - p->header_len, room, size;
	const u8 *ip = p->data + p->h.inner;

	mtu = max(mtu, ETHERNET_MTU);
	room = room_in(p, mtu);
	if (payload <= room)
		return payload;
	size = size_by_content(p, room);
	if (size)
		return size;
	/* With a finished checksum, and free to be fragmented, it is one large datagram. */
	if (ip_is_v4(ip) && !(ip[6] & IPV4_DONT_FRAGMENT) && p->len <= U16_MAX && checksum_holds(p))
		return payload;
	size = size_by_length(flow, p, mtu);
	for (unsigned int n = room; !divides(size, payload) && n >= QUIC_DATAGRAM_MIN; n--)
		if (divides(n, payload))
			return n;
	return size;
}

/*
 * How much of @p's payload each packet on the wire had. That is all of it if @p
 * was not merged. @mtu is 0 unless the user has given one.
 */
unsigned int offload_segment_size(struct offload_flow *flow, const struct transport_packet *p,
				  unsigned int mtu)
{
	unsigned int payload = p->len - p->header_len, size;

	if (p->h.protocol == IPPROTO_UDP)
		size = udp_size(flow, p, mtu);
	else
		size = flow->mss ? size_by_mss(flow, p, mtu) : size_by_length(flow, p, mtu);

	if (p->len <= (mtu ?: ETHERNET_MTU) && size >= payload)
		flow->largest = max(flow->largest, payload);
	else if (p->h.protocol == IPPROTO_TCP || size < payload)
		flow->size = size;
	return min(size ?: payload, payload);
}
