// SPDX-License-Identifier: GPL-2.0
/*
 * Verifies the transport checksum, which can confirm a restored header where a
 * short CRC is not enough.
 */
#include "chain.h"
#include "transport.h"

/* Whether the @len bytes at @transport have a checksum. In UDP, 0 means that there is none. */
bool rohc_has_checksum(const struct rohc_chain *chain, const u8 *transport, unsigned int len)
{
	if (len < UDP_LEN)
		return false;
	if (chain->protocol == IPPROTO_UDP || chain->protocol == IPPROTO_UDPLITE)
		return get_unaligned_be16(transport + UDP_CHECKSUM);
	return chain->protocol == IPPROTO_TCP || chain->protocol == IPPROTO_ICMPV6;
}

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

	if (!rohc_has_checksum(chain, transport, len))
		return false;
	if (chain->protocol == IPPROTO_UDPLITE) {
		covered = get_unaligned_be16(transport + UDP_LENGTH) ?: len;
		if (covered < UDP_LEN || covered > len)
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
