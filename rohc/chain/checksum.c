// SPDX-License-Identifier: GPL-2.0
/*
 * Verifies the transport checksum, which can confirm a restored header where a
 * short CRC is not enough.
 */
#include "chain.h"
#include "transport.h"

/**
 * rohc_checksum_ok() - verify the transport checksum of a packet
 * @chain: the layout of its headers
 * @header: the chain, and the whole transport header or none of it
 * @header_len: their length, which is even
 * @payload: the rest of the packet
 * @payload_len: its length
 *
 * Return: true if the packet has a transport checksum and it is valid.
 */
bool rohc_checksum_ok(const struct rohc_chain *chain, const u8 *header,
		      unsigned int header_len, const u8 *payload,
		      unsigned int payload_len)
{
	unsigned int first = header_len - chain->len;
	unsigned int len = first + payload_len, covered = len;
	const u8 *transport = first ? header + chain->len : payload;
	__wsum sum;

	if (len < UDP_LEN)
		return false;

	switch (chain->protocol) {
	case IPPROTO_UDPLITE:
		covered = get_unaligned_be16(transport + 4) ?: len;
		if (covered < UDP_LEN || covered > len)
			return false;
		fallthrough;
	case IPPROTO_UDP:
		if (!get_unaligned_be16(transport + 6))
			return false;
		break;
	case IPPROTO_TCP:
	case IPPROTO_ICMPV6:
		break;
	default:
		return false;
	}

	first = min(first, covered);
	sum = hc_pseudo_csum(header + chain->inner, chain->protocol, len);
	if (first)
		sum = csum_partial(transport, first, sum);
	if (covered > first)
		sum = csum_partial(payload, covered - first, sum);
	return !csum_fold(sum);
}
