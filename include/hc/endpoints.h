/* SPDX-License-Identifier: GPL-2.0 */
/* The link-layer addresses of a frame, on a link that has any. */
#ifndef _HC_ENDPOINTS_H
#define _HC_ENDPOINTS_H

#include <hc/base.h>

#define HC_LLADDR_MAX	16

/**
 * struct hc_lladdr - a link-layer address
 * @len: its length, or 0 if there is none
 * @bytes: the address, in the order in which people write it
 */
struct hc_lladdr {
	u8 len;
	u8 bytes[HC_LLADDR_MAX];
};

/**
 * struct hc_endpoints - what the link layer says about one frame
 * @src: the station that sends it
 * @dst: the station or group that it goes to
 * @group: @dst is a broadcast or multicast address
 * @authenticated: it has arrived under a message integrity check, which held
 * @frame_limit: on IEEE 802.15.4, how many bytes a frame between these addresses holds,
 *	so that a longer packet goes in fragments. It is 0 on any other link.
 */
struct hc_endpoints {
	struct hc_lladdr src;
	struct hc_lladdr dst;
	bool group;
	bool authenticated;
	u16 frame_limit;
};

static inline bool hc_lladdr_equal(const struct hc_lladdr *a, const struct hc_lladdr *b)
{
	return a->len == b->len && !memcmp(a->bytes, b->bytes, a->len);
}

#define HC_IID_LEN	8

/*
 * Derives an IPv6 interface identifier from a short or an extended address of IEEE
 * 802.15.4 (RFC 6282, 3.2.2), or from a MAC address (RFC 4291, appendix A). Returns false
 * for any other address.
 */
static inline bool hc_lladdr_iid(const struct hc_lladdr *addr, u8 *iid)
{
	const u8 universal = 0x02;

	memset(iid, 0, HC_IID_LEN);
	iid[3] = 0xff;
	iid[4] = 0xfe;
	switch (addr->len) {
	case 2:
		memcpy(iid + 6, addr->bytes, 2);
		return true;
	case 6:
		memcpy(iid, addr->bytes, 3);
		memcpy(iid + 5, addr->bytes + 3, 3);
		break;
	case HC_IID_LEN:
		memcpy(iid, addr->bytes, HC_IID_LEN);
		break;
	default:
		return false;
	}
	iid[0] ^= universal;
	return true;
}

#endif /* _HC_ENDPOINTS_H */
