// SPDX-License-Identifier: GPL-2.0
/* Takes a TCP/IPv4 header apart, puts it together, and checks its sums. */
#include "header.h"

#define VJ_FRAGMENT_BITS	0x3fff

static u16 vj_fold(u32 sum)
{
	sum = (sum >> 16) + (sum & 0xffff);
	return sum + (sum >> 16);
}

static u16 vj_sum(const u8 *data, unsigned int len)
{
	return ~be16_to_cpu((__force __be16)csum_fold(csum_partial(data, len, 0)));
}

static void vj_fields_put(const struct vj_fields *f, u8 *ip, u8 *tcp)
{
	put_unaligned_be16(f->ip_id, ip + VJ_IP_ID);
	put_unaligned_be32(f->seq, tcp + VJ_TCP_SEQ);
	put_unaligned_be32(f->ack, tcp + VJ_TCP_ACK);
	put_unaligned_be16(f->window, tcp + VJ_TCP_WINDOW);
	put_unaligned_be16(f->check, tcp + VJ_TCP_CHECK);
	put_unaligned_be16(f->urgent, tcp + VJ_TCP_URGENT);
	tcp[VJ_TCP_FLAGS] &= ~(VJ_FLAG_PSH | VJ_FLAG_URG);
	tcp[VJ_TCP_FLAGS] |= f->flags;
}

/* Moves what can change from @h->fixed to @h->fields. */
static void vj_header_split(struct vj_header *h, u16 data_len)
{
	static const struct vj_fields zeros;
	u8 *ip = h->fixed, *tcp = ip + h->ip_len;
	unsigned int tcp_len = h->len - h->ip_len;

	h->fields = (struct vj_fields){
		.seq		= get_unaligned_be32(tcp + VJ_TCP_SEQ),
		.ack		= get_unaligned_be32(tcp + VJ_TCP_ACK),
		.window		= get_unaligned_be16(tcp + VJ_TCP_WINDOW),
		.urgent		= get_unaligned_be16(tcp + VJ_TCP_URGENT),
		.ip_id		= get_unaligned_be16(ip + VJ_IP_ID),
		.check		= get_unaligned_be16(tcp + VJ_TCP_CHECK),
		.data_len	= data_len,
		.flags		= tcp[VJ_TCP_FLAGS] & (VJ_FLAG_PSH | VJ_FLAG_URG),
	};
	vj_fields_put(&zeros, ip, tcp);
	put_unaligned_be16(0, ip + VJ_IP_LENGTH);
	h->fields.fixed_sum = vj_fold(vj_sum(ip + VJ_IP_SRC, 8) + IPPROTO_TCP +
				      tcp_len + vj_sum(tcp, tcp_len));
}

/*
 * Fails unless vj_header_put() would give the same header back. The protocol is
 * the caller's to check, since a frame has its slot number there.
 */
bool vj_header_get(struct vj_header *h, const u8 *packet, unsigned int len)
{
	struct hc_reader r = hc_reader(packet, len);
	unsigned int tcp_len;
	const u8 *tcp;
	u8 *ip = h->fixed;

	h->ip_len = (hc_peek8(&r) & 0xf) * 4;
	hc_take(&r, h->ip_len);
	tcp = hc_take(&r, VJ_TCP_OPTIONS);
	if (r.failed || *packet >> 4 != 4 || h->ip_len < VJ_IP_OPTIONS)
		return false;
	tcp_len = (tcp[VJ_TCP_OFFSET] >> 4) * 4;
	if (tcp_len < VJ_TCP_OPTIONS || !hc_take(&r, tcp_len - VJ_TCP_OPTIONS))
		return false;

	h->len = h->ip_len + tcp_len;
	memcpy(ip, packet, h->len);
	ip[VJ_IP_PROTOCOL] = IPPROTO_TCP;
	put_unaligned_be16(0, ip + VJ_IP_CHECK);
	if (get_unaligned_be16(ip + VJ_IP_LENGTH) != len ||
	    get_unaligned_be16(ip + VJ_IP_FRAGMENT) & VJ_FRAGMENT_BITS ||
	    get_unaligned_be16(packet + VJ_IP_CHECK) + vj_sum(ip, h->ip_len) != 0xffff)
		return false;
	vj_header_split(h, hc_left(&r));
	return true;
}

/* Writes @h->len bytes: @h, but with the fields @f. */
void vj_header_put(const struct vj_header *h, const struct vj_fields *f, u8 *ip)
{
	memcpy(ip, h->fixed, h->len);
	vj_fields_put(f, ip, ip + h->ip_len);
	put_unaligned_be16(h->len + f->data_len, ip + VJ_IP_LENGTH);
	put_unaligned_be16(~vj_sum(ip, h->ip_len), ip + VJ_IP_CHECK);
}

/* Sums all the parts of a header that the TCP checksum covers. */
u16 vj_fields_sum(const struct vj_fields *f)
{
	return vj_fold((f->seq >> 16) + (f->seq & 0xffff) +
		       (f->ack >> 16) + (f->ack & 0xffff) + f->window + f->urgent +
		       f->check + f->data_len + f->fixed_sum + f->flags);
}

bool vj_checksum_holds(const struct vj_fields *f, const u8 *data)
{
	return vj_fold(vj_fields_sum(f) + vj_sum(data, f->data_len)) == 0xffff;
}
