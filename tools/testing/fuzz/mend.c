// SPDX-License-Identifier: GPL-2.0
/* Sets the lengths and checksums of a packet, without which no profile takes it. */
#include <hc/csum.h>

#include "../../../rohc/chain/chain.h"
#include "../../../rohc/chain/transport.h"
#include "../../../rohc/chain/tunnel.h"
#include "mend.h"

static void set_sum(u8 *field, const u8 *data, unsigned int len, __wsum sum)
{
	__sum16 folded;

	memset(field, 0, sizeof(folded));
	folded = csum_fold(csum_partial(data, len, sum));
	memcpy(field, &folded, sizeof(folded));
}

/* A UDP checksum of zero says that there is none, and stays. */
static void mend_transport(const u8 *ip, u8 protocol, u8 *h, unsigned int len, bool with_sum)
{
	bool udp = protocol == IPPROTO_UDP || protocol == IPPROTO_UDPLITE;
	unsigned int at = udp ? 6 : protocol == IPPROTO_TCP ? 16 : 2, covered = len;

	if (!udp && protocol != IPPROTO_TCP && protocol != IPPROTO_ICMPV6)
		return;
	if (len < max(at + 2, UDP_LEN))
		return;
	if (protocol == IPPROTO_UDP)
		put_unaligned_be16(len, h + 4);
	if (!with_sum || (protocol == IPPROTO_UDP && !get_unaligned_be16(h + at)))
		return;
	if (udp && get_unaligned_be16(h + 4)) {
		covered = clamp(get_unaligned_be16(h + 4), UDP_LEN, len);
		put_unaligned_be16(covered, h + 4);
	}
	set_sum(h + at, h, covered, hc_pseudo_csum(ip, protocol, len));
	if (udp && !get_unaligned_be16(h + at))
		put_unaligned_be16(U16_MAX, h + at);
}

/* Returns the length of the header, or 0 if it is the last. */
static unsigned int mend_header(u8 *h, unsigned int left, u8 *protocol, const u8 **ip)
{
	unsigned int len;

	switch (*protocol) {
	case IPPROTO_IPIP:
		len = (*h & 0x0f) * 4;
		if (*h >> 4 != 4 || len < IPV4_LEN || len > left)
			return 0;
		put_unaligned_be16(left, h + IPV4_LENGTH);
		set_sum(h + IPV4_CHECKSUM, h, len, 0);
		*protocol = h[IPV4_PROTOCOL];
		*ip = h;
		return len;
	case IPPROTO_IPV6:
		if (*h >> 4 != 6 || left < IPV6_LEN)
			return 0;
		put_unaligned_be16(left - IPV6_LEN, h + IPV6_LENGTH);
		*protocol = h[IPV6_NEXT];
		*ip = h;
		return IPV6_LEN;
	case IPPROTO_GRE:
		*protocol = gre_next(h);
		return gre_len(*h & GRE_HAS_ANY);
	case ROHC_PROTO_MINE:
		len = MINE_ADDRS + mine_addrs_len(h[MINE_FLAGS]);
		set_sum(h + MINE_CHECKSUM, h, min(len, left), 0);
		break;
	case IPPROTO_AH:
		len = ah_len(h);
		break;
	case IPPROTO_HOPOPTS:
	case IPPROTO_DSTOPTS:
	case IPPROTO_ROUTING:
		len = (h[1] + 1) * 8;
		break;
	default:
		return 0;
	}
	*protocol = *h;
	return len;
}

void mend_packet(u8 *packet, unsigned int len, bool transport_sum)
{
	u8 protocol = len && *packet >> 4 == 6 ? IPPROTO_IPV6 : IPPROTO_IPIP;
	const u8 *ip = NULL;
	unsigned int at, n;

	for (at = 0; at + 4 <= len; at += n) {
		n = mend_header(packet + at, len - at, &protocol, &ip);
		if (!n)
			break;
	}
	mend_transport(ip, protocol, packet + at, len - min(at, len), transport_sum);
}
