/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the IEEE 802.15.4 carrier share. */
#ifndef _ROHC_WPAN_H
#define _ROHC_WPAN_H

#include <net/cfg802154.h>
#include <net/ndisc.h>

#include "../../lower/lower.h"

/**
 * struct rohc_wpan - the carrier's own state
 * @security_overhead: the bytes that link-layer security took in the last frame sent
 * @makes_link_local: we give the device its link-local addresses, and the stack does not
 */
struct rohc_wpan {
	u8 security_overhead;
	bool makes_link_local;
};

/**
 * struct rohc_wpan_neighbour - our part of an entry in the kernel's neighbour table
 * @short_address: the short address that the neighbour has advertised, or empty
 */
struct rohc_wpan_neighbour {
	struct hc_lladdr short_address;
};

/* mac.c */
bool rohc_wpan_short_address(const struct net_device *radio, struct hc_lladdr *address);
void rohc_wpan_set_frame_limit(const struct rohc_link *link, struct hc_endpoints *ends);
bool rohc_wpan_read_header(const struct sk_buff *skb, struct hc_endpoints *ends);
int rohc_wpan_write_header(struct rohc_link *link, struct sk_buff *skb);

/* ipv6.c */
extern const struct ndisc_ops rohc_wpan_ndisc_ops;
extern struct notifier_block rohc_wpan_notifier;
bool rohc_wpan_second_address(const struct neighbour *entry, struct hc_lladdr *address);

#define ROHC_WPAN_MAX_SECURITY	(IEEE802154_MAX_AUTH_TAG_LEN + 14)

/* 0xfffe means that there is no short address, and 0xffff is the broadcast address. */
static inline bool rohc_wpan_is_station(u16 short_address)
{
	return short_address < IEEE802154_ADDR_SHORT_UNSPEC;
}

#endif /* _ROHC_WPAN_H */
