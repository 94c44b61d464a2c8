// SPDX-License-Identifier: GPL-2.0
/* Finishes the checksums of a packet that was captured before its NIC had done so. */
#include <hc/csum.h>

#include "wire.h"

#define IPV4_CHECKSUM	10
#define TCP_CHECKSUM	16
#define UDP_CHECKSUM	6
#define ICMPV6_CHECKSUM	2

static u16 checksum(const u8 *data, unsigned int len, __wsum start)
{
	return be16_to_cpu(csum_fold(csum_partial(data, len, start)));
}

/* Makes the sum over @data right through the field at @offset. Returns whether it was wrong. */
static bool set_checksum(u8 *data, unsigned int len, unsigned int offset, __wsum start)
{
	if (!checksum(data, len, start))
		return false;
	put_unaligned_be16(0, data + offset);
	put_unaligned_be16(checksum(data, len, start), data + offset);
	return true;
}

/* A sender with offload leaves the pseudo-header's sum, with or without the length, or 0. */
static bool is_left_to_nic(u16 field, const u8 *ip, u8 protocol, unsigned int len)
{
	return !field || field == (u16)~checksum(ip, 0, hc_pseudo_csum(ip, protocol, len)) ||
	       field == (u16)~checksum(ip, 0, hc_pseudo_csum(ip, protocol, 0));
}

/* Any other wrong checksum was wrong on the wire too, and stays unless @changed. */
static bool finish_transport(const u8 *ip, u8 protocol, u8 *header, unsigned int len, bool changed)
{
	bool udp = protocol == IPPROTO_UDP || protocol == IPPROTO_UDPLITE, unfinished;
	unsigned int offset = udp ? UDP_CHECKSUM :
			      protocol == IPPROTO_TCP ? TCP_CHECKSUM :
			      protocol == IPPROTO_ICMPV6 ? ICMPV6_CHECKSUM : 0;
	unsigned int covered = len;

	/* In UDP, 0 says that there is no checksum. */
	if (!offset || len < offset + 2 || (udp && !get_unaligned_be16(header + offset)))
		return false;
	if (protocol == IPPROTO_UDPLITE)
		covered = min(get_unaligned_be16(header + 4) ?: len, len);

	unfinished = is_left_to_nic(get_unaligned_be16(header + offset), ip, protocol, len);
	if (!unfinished && !changed)
		return false;
	unfinished &= set_checksum(header, covered, offset, hc_pseudo_csum(ip, protocol, len));
	if (udp && !get_unaligned_be16(header + offset))
		put_unaligned_be16(0xffff, header + offset);
	return unfinished;
}

/*
 * Works from the inside out, since a tunnel's checksum covers the packet in it.
 * @changed says that the payload or a header is not as it was captured. Returns
 * whether a checksum had been left to the NIC. A wrong IPv4 header checksum is
 * always taken for that, because no router would forward it.
 */
bool checksums_finish(u8 *data, unsigned int len, const struct headers *h, bool changed)
{
	bool unfinished = !h->fragment && finish_transport(data + h->inner, h->protocol,
							   data + h->len, len - h->len, changed);

	for (int i = h->count - 1; i >= 0; i--) {
		u8 *header = data + h->list[i].offset;
		unsigned int rest = len - h->list[i].offset;

		if (h->list[i].protocol == IPPROTO_IPIP)
			unfinished |= set_checksum(header, (*header & 0x0f) * 4, IPV4_CHECKSUM, 0);
		else if (h->list[i].protocol == IPPROTO_UDP)
			unfinished |= finish_transport(data + h->list[i].ip, IPPROTO_UDP, header,
						       rest, changed || unfinished);
		else if (h->list[i].protocol == IPPROTO_GRE && (changed || unfinished) &&
			 get_unaligned_be16(header) & GRE_CHECKSUM)
			set_checksum(header, rest, 4, 0);
	}
	return unfinished;
}

bool checksum_holds(const struct transport_packet *p)
{
	unsigned int len = p->len - p->h.len;

	return !checksum(p->data + p->h.len, len,
			 hc_pseudo_csum(p->data + p->h.inner, p->h.protocol, len));
}
