// SPDX-License-Identifier: GPL-2.0
/* The transport's own checksum, as a second opinion on a restored header. */
#include "chain.h"
#include "transport.h"

/**
 * rohc_checksum_ok() - whether a packet has a transport checksum that holds
 * @chain: the layout of its headers
 * @header: the chain, and the whole transport header or none of it
 * @header_len: their length, which is even
 * @payload: the rest of the packet
 * @payload_len: its length
 *
 * Return: false also for a protocol or a packet without such a checksum.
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
