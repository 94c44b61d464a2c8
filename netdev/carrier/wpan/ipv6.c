// SPDX-License-Identifier: GPL-2.0
/*
 * What IPv6 needs on IEEE 802.15.4: link-local addresses that can be derived from the
 * radio's, and short addresses in neighbour discovery (RFC 4944, sections 7 and 8).
 *
 * The stack would do the first for a device of type ARPHRD_6LOWPAN. We cannot have that
 * type, since the kernel's 6lowpan module takes the private data of every such device
 * for its own.
 */
#include <linux/module.h>
#include <net/addrconf.h>

#include "wpan.h"

#define ROHC_ND_OPT_UNIT	8
/* No option has type 0, so its place in struct ndisc_options is free for ours. */
#define ROHC_ND_OPT_SHORT	0

static struct net_device *rohc_radio_of(const struct net_device *dev)
{
	const struct rohc_dev *rd = netdev_priv(dev);

	return rd->link.lower;
}

/* The option in which a message of this type gives the address of its neighbour entry. */
static u8 rohc_address_option(u8 icmp6_type)
{
	return icmp6_type == NDISC_NEIGHBOUR_ADVERTISEMENT || icmp6_type == NDISC_REDIRECT ?
	       ND_OPT_TARGET_LL_ADDR : ND_OPT_SOURCE_LL_ADDR;
}

/* Keeps a short address from the stack, which would refuse the message for its length. */
static int rohc_ndisc_parse(const struct net_device *dev, struct nd_opt_hdr *option,
			    struct ndisc_options *options)
{
	if (option->nd_opt_len != 1 || (option->nd_opt_type != ND_OPT_SOURCE_LL_ADDR &&
					option->nd_opt_type != ND_OPT_TARGET_LL_ADDR))
		return 0;
	options->nd_opt_array[ROHC_ND_OPT_SHORT] = option;
	return 1;
}

/* A message that sets a neighbour's extended address also sets or clears its short one. */
static void rohc_ndisc_update(const struct net_device *dev, struct neighbour *entry, u32 flags,
			      u8 icmp6_type, const struct ndisc_options *options)
{
	const struct nd_opt_hdr *option = options->nd_opt_array[ROHC_ND_OPT_SHORT];
	struct rohc_wpan_neighbour *neighbour = neighbour_priv(entry);
	u8 type = rohc_address_option(icmp6_type);
	struct hc_lladdr address = {};

	if (!(flags & NEIGH_UPDATE_F_OVERRIDE) || !options->nd_opt_array[type] ||
	    READ_ONCE(entry->nud_state) & NUD_PERMANENT)
		return;
	if (option && option->nd_opt_type == type &&
	    rohc_wpan_is_station(get_unaligned_be16(option + 1))) {
		address.len = IEEE802154_SHORT_ADDR_LEN;
		memcpy(address.bytes, option + 1, IEEE802154_SHORT_ADDR_LEN);
	}
	write_seqlock_bh(&entry->ha_lock);
	neighbour->short_address = address;
	write_sequnlock_bh(&entry->ha_lock);
}

/* Returns false, and leaves @address alone, if the neighbour has no short address. */
bool rohc_wpan_second_address(const struct neighbour *entry, struct hc_lladdr *address)
{
	const struct rohc_wpan_neighbour *neighbour = neighbour_priv(entry);
	struct hc_lladdr found;
	unsigned int seq;

	do {
		seq = read_seqbegin(&entry->ha_lock);
		found = neighbour->short_address;
	} while (read_seqretry(&entry->ha_lock, seq));
	if (found.len)
		*address = found;
	return found.len;
}

/* The room is set aside even without a short address, since the radio may get one meanwhile. */
static int rohc_ndisc_space(const struct net_device *dev, u8 icmp6_type, struct neighbour *entry,
			    u8 *ha_buf, u8 **ha)
{
	return icmp6_type == NDISC_REDIRECT ? 0 : ROHC_ND_OPT_UNIT;
}

static void rohc_ndisc_fill(const struct net_device *dev, struct sk_buff *skb, u8 icmp6_type,
			    const u8 *ha)
{
	struct hc_lladdr address;
	struct nd_opt_hdr *option;

	if (icmp6_type == NDISC_REDIRECT || !rohc_wpan_short_address(rohc_radio_of(dev), &address))
		return;
	option = skb_put_zero(skb, ROHC_ND_OPT_UNIT);
	option->nd_opt_type = rohc_address_option(icmp6_type);
	option->nd_opt_len = 1;
	put_unaligned_be16(get_unaligned_be16(address.bytes), option + 1);
}

const struct ndisc_ops rohc_wpan_ndisc_ops = {
	.parse_options		= rohc_ndisc_parse,
	.update			= rohc_ndisc_update,
	.opt_addr_space		= rohc_ndisc_space,
	.fill_addr_option	= rohc_ndisc_fill,
};

/* IPv6 may be a module, but is loaded if the device has an @idev. */
static void rohc_add_link_local(struct inet6_dev *idev, const struct hc_lladdr *address)
{
	void (*add)(struct inet6_dev *idev, const struct in6_addr *addr, u32 flags);
	struct in6_addr link_local = { .s6_addr = { 0xfe, 0x80 } };

	add = symbol_get(addrconf_add_linklocal);
	if (!add)
		return;
	hc_lladdr_iid(address, link_local.s6_addr + sizeof(link_local) - HC_IID_LEN);
	add(idev, &link_local, 0);
	symbol_put(addrconf_add_linklocal);
}

/* The stack ignores an address that the device has already. */
static void rohc_add_link_locals(struct net_device *dev, struct inet6_dev *idev)
{
	struct hc_lladdr address = { .len = IEEE802154_EXTENDED_ADDR_LEN };

	memcpy(address.bytes, dev->dev_addr, IEEE802154_EXTENDED_ADDR_LEN);
	rohc_add_link_local(idev, &address);
	if (rohc_wpan_short_address(rohc_radio_of(dev), &address))
		rohc_add_link_local(idev, &address);
}

static int rohc_wpan_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct inet6_dev *idev = __in6_dev_get(dev);
	struct rohc_dev *rd = netdev_priv(dev);
	struct rohc_wpan *wpan;

	if (dev->ndisc_ops != &rohc_wpan_ndisc_ops || !idev)
		return NOTIFY_DONE;
	wpan = rohc_stacked_state(&rd->link);

	/* Asked for EUI-64 on a device of our type, the stack would draw a random address. */
	if (event == NETDEV_REGISTER) {
		wpan->makes_link_local = idev->cnf.addr_gen_mode == IN6_ADDR_GEN_MODE_EUI64;
		if (wpan->makes_link_local)
			WRITE_ONCE(idev->cnf.addr_gen_mode, IN6_ADDR_GEN_MODE_NONE);
	} else if ((event == NETDEV_UP || event == NETDEV_CHANGE) && wpan->makes_link_local &&
		   idev->cnf.addr_gen_mode == IN6_ADDR_GEN_MODE_NONE &&
		   netif_running(dev) && netif_carrier_ok(dev)) {
		rohc_add_link_locals(dev, idev);
	}
	return NOTIFY_DONE;
}

struct notifier_block rohc_wpan_notifier = {
	.notifier_call	= rohc_wpan_event,
	/* IPv6 must have seen each event first. */
	.priority	= ADDRCONF_NOTIFY_PRIORITY - 1,
};
