// SPDX-License-Identifier: GPL-2.0
/*
 * A capture shows a packet as the host had it: perhaps cut by the snap length,
 * with checksums that the NIC was still to fill in, or merged with its neighbours.
 * A slow link would carry none of these, so this makes the packets that it would.
 */
#include "wire.h"

/* BIG TCP stays under half of this. */
#define MERGED_MAX_LEN		(1 << 20)
#define IPV4_ID			4
#define IPV6_NEXT_HEADER	6
#define JUMBO_HEADER_LEN	8
#define JUMBO_OPTION		0xc2

static u8 whole[MERGED_MAX_LEN], segment[U16_MAX + IPV6_HEADER_LEN];

/* BIG TCP gives an IPv6 packet a jumbo option (RFC 2675), which its segments lack. */
static void drop_jumbo_header(struct transport_packet *p)
{
	const u8 *options = p->data + IPV6_HEADER_LEN;

	if (ip_is_v4(p->data) || p->len < IPV6_HEADER_LEN + JUMBO_HEADER_LEN ||
	    p->data[IPV6_NEXT_HEADER] != IPPROTO_HOPOPTS || options[1] ||
	    options[2] != JUMBO_OPTION || (*options != IPPROTO_TCP && *options != IPPROTO_UDP))
		return;
	p->data[IPV6_NEXT_HEADER] = *options;
	p->data = memmove(p->data + JUMBO_HEADER_LEN, p->data, IPV6_HEADER_LEN);
	p->len -= JUMBO_HEADER_LEN;
}

/* Sets p->header_len, and returns whether p->h leads to a whole TCP or UDP header. */
static bool find_transport(struct transport_packet *p)
{
	unsigned int rest = p->len - p->h.len, len = UDP_HEADER_LEN;

	if (p->h.fragment || (p->h.protocol != IPPROTO_TCP && p->h.protocol != IPPROTO_UDP))
		return false;
	if (p->h.protocol == IPPROTO_TCP) {
		len = rest < TCP_HEADER_LEN ? 0 : tcp_header_len(p->data + p->h.len);
		if (len < TCP_HEADER_LEN)
			return false;
	}
	p->header_len = p->h.len + len;
	return len <= rest;
}

/* Gives each header of a packet of @len bytes its length. */
static void set_lengths(u8 *data, unsigned int len, const struct headers *h)
{
	for (unsigned int i = 0; i < h->count; i++) {
		u8 *header = data + h->list[i].offset;
		unsigned int rest = len - h->list[i].offset;

		if (h->list[i].protocol == IPPROTO_IPIP)
			put_unaligned_be16(rest, header + 2);
		else if (h->list[i].protocol == IPPROTO_IPV6)
			put_unaligned_be16(rest - IPV6_HEADER_LEN, header + 4);
		else if (h->list[i].protocol == IPPROTO_UDP)
			put_unaligned_be16(rest, header + 4);
	}
	if (h->protocol == IPPROTO_UDP)
		put_unaligned_be16(len - h->len, data + h->len + 4);
}

static void advance_ip_ids(u8 *data, const struct headers *h, u16 step)
{
	for (unsigned int i = 0; i < h->count; i++) {
		u8 *id = data + h->list[i].offset + IPV4_ID;

		if (h->list[i].protocol == IPPROTO_IPIP)
			put_unaligned_be16(get_unaligned_be16(id) + step, id);
	}
}

/*
 * Returns by how much the IP-ID grows from one of @p's @count segments to the next:
 * by one, unless the flow keeps it constant. Where the sender has not left room for
 * that before its next packet, the rest of the flow is shifted.
 */
static u16 follow_ip_id(struct offload_flow *flow, const struct transport_packet *p,
			unsigned int count)
{
	const u8 *ip = p->data + p->h.inner;
	u16 id, gap;

	if (!ip_is_v4(ip))
		return 1;
	id = get_unaligned_be16(ip + IPV4_ID);
	gap = id - flow->last_id;
	if (gap && gap < flow->last_count)
		flow->id_shift += flow->last_count - gap;
	flow->last_id = id;
	flow->last_count = gap ? count : 1;
	return !!gap;
}

/* Sends the part of @p's payload from @at on, as segmentation offload would. */
static void send_segment(struct wire *wire, const struct transport_packet *p, unsigned int at,
			 unsigned int size, u16 id_step)
{
	unsigned int left = p->len - p->header_len - at, len = p->header_len + min(size, left);
	u8 *tcp = segment + p->h.len;

	memcpy(segment, p->data, p->header_len);
	memcpy(segment + p->header_len, p->data + p->header_len + at, min(size, left));
	if (p->h.protocol == IPPROTO_TCP) {
		put_unaligned_be32(get_unaligned_be32(tcp + TCP_SEQUENCE) + at, tcp + TCP_SEQUENCE);
		if (at)
			tcp[TCP_FLAGS] &= ~TCP_CWR;
		if (left > size)
			tcp[TCP_FLAGS] &= ~(TCP_FIN | TCP_PSH);
	}
	set_lengths(segment, len, &p->h);
	advance_ip_ids(segment, &p->h, id_step);
	checksums_finish(segment, len, &p->h, true);
	wire->take(wire->owner, segment, len);
}

/* Returns false if @p went over the wire as it is, but for its checksums. */
static bool send_segments(struct wire *wire, const struct transport_packet *p)
{
	struct offload_flow *flow = offload_flow(p);
	unsigned int payload = p->len - p->header_len;
	unsigned int size = offload_segment_size(flow, p, wire->mtu);
	unsigned int count = size ? DIV_ROUND_UP(payload, size) : 1;
	u16 id_step = follow_ip_id(flow, p, count);

	if (p->header_len + size > U16_MAX ||
	    (count == 1 && !flow->id_shift && ip_stated_len(p->data, p->len)))
		return false;
	for (unsigned int i = 0; i < count; i++)
		send_segment(wire, p, i * size, size, flow->id_shift + i * id_step);
	if (count > 1) {
		wire->merged++;
		wire->segments += count;
	}
	return true;
}

/* The header's own length is the best guide: some taps cut packets without saying so. */
static u64 original_len(const struct record *record)
{
	return ip_stated_len(record->data, record->len) ?: (u64)record->len + record->missing;
}

/* Hands wire->take() what @record stands for. Returns false if too little of it is left. */
bool wire_restore(struct wire *wire, const struct record *record)
{
	struct transport_packet p = { .data = whole, .len = original_len(record) };
	bool cut = p.len > record->len, has_transport;
	enum snap_result made_up = SNAP_PAYLOAD;

	if (record->len < ip_fixed_len(record->data) || original_len(record) > sizeof(whole))
		return false;
	memcpy(whole, record->data, min(record->len, p.len));
	if (cut)
		made_up = snap_fill(whole, record->len, p.len, record->now);
	if (made_up == SNAP_TOO_SHORT)
		return false;

	drop_jumbo_header(&p);
	has_transport = (headers_parse_overlays(&p.h, p.data, p.len) && find_transport(&p)) ||
			(headers_parse(&p.h, p.data, p.len) && find_transport(&p));
	if (!has_transport || !send_segments(wire, &p)) {
		if (p.len > CAPTURE_MAX_LEN)
			return false;
		wire->unfinished += checksums_finish(p.data, p.len, &p.h, cut);
		wire->take(wire->owner, p.data, p.len);
	}
	wire->cut += cut;
	wire->cut_in_header += made_up == SNAP_HEADER;
	return true;
}
