// SPDX-License-Identifier: GPL-2.0
/*
 * The MAC header of IEEE 802.15.4. The radio's driver writes it, through a table of
 * operations. Its parser is in a module that we cannot link against, so we read the few
 * fields that we need ourselves.
 */
#include <hc/bytes.h>
#include <net/af_ieee802154.h>
#include <net/ieee802154_netdev.h>

#include "wpan.h"

/* The Frame Control field, which is little-endian like all others. */
#define WPAN_FC_SECURITY	BIT(3)
#define WPAN_FC_ONE_PAN		BIT(6)
#define WPAN_FC_DST_MODE	GENMASK(11, 10)
#define WPAN_FC_SRC_MODE	GENMASK(15, 14)
/* In the first octet of the auxiliary security header: a MIC of 0, 4, 8 or 16 bytes. */
#define WPAN_SECURITY_MIC	GENMASK(1, 0)

/* Frame Control, the sequence number, one PAN identifier and the frame check. */
#define WPAN_FIXED_LEN		(2 + 1 + IEEE802154_PAN_ID_LEN + IEEE802154_FCS_LEN)

/* Returns false, and leaves @address alone, if the radio has no short address. */
bool rohc_wpan_short_address(const struct net_device *radio, struct hc_lladdr *address)
{
	u16 value = le16_to_cpu(radio->ieee802154_ptr->short_addr);

	if (!rohc_wpan_is_station(value))
		return false;
	address->len = IEEE802154_SHORT_ADDR_LEN;
	put_unaligned_be16(value, address->bytes);
	return true;
}

void rohc_wpan_set_frame_limit(const struct rohc_link *link, struct hc_endpoints *ends)
{
	const struct rohc_wpan *wpan = rohc_stacked_state(link);

	ends->frame_limit = IEEE802154_MTU - WPAN_FIXED_LEN - ends->src.len - ends->dst.len -
			    READ_ONCE(wpan->security_overhead);
}

static void rohc_wpan_get_address(struct hc_reader *r, unsigned int mode, struct hc_lladdr *address)
{
	unsigned int i;

	if (mode != IEEE802154_ADDR_LONG && mode != IEEE802154_ADDR_SHORT)
		hc_reject(r);
	address->len = mode == IEEE802154_ADDR_LONG ? IEEE802154_EXTENDED_ADDR_LEN :
						      IEEE802154_SHORT_ADDR_LEN;
	for (i = address->len; i--;)
		address->bytes[i] = hc_get8(r);
}

/*
 * Reads up to the end of the addresses, both of which 6LoWPAN requires (RFC 4944, section
 * 2). Returns the length of the MIC.
 */
static unsigned int rohc_wpan_parse(struct hc_reader *r, struct hc_endpoints *ends)
{
	u16 control = swab16(hc_get16(r));
	unsigned int mic;

	hc_take(r, 1 + IEEE802154_PAN_ID_LEN);
	rohc_wpan_get_address(r, FIELD_GET(WPAN_FC_DST_MODE, control), &ends->dst);
	if (!(control & WPAN_FC_ONE_PAN))
		hc_take(r, IEEE802154_PAN_ID_LEN);
	rohc_wpan_get_address(r, FIELD_GET(WPAN_FC_SRC_MODE, control), &ends->src);
	mic = control & WPAN_FC_SECURITY ? hc_peek8(r) & WPAN_SECURITY_MIC : 0;
	return mic ? 2 << mic : 0;
}

/* For a received data frame. The driver has dropped any whose MIC did not hold. */
bool rohc_wpan_read_header(const struct sk_buff *skb, struct hc_endpoints *ends)
{
	struct hc_reader r = hc_reader(skb_mac_header(skb), skb->data - skb_mac_header(skb));

	*ends = (struct hc_endpoints){ .group = skb->pkt_type == PACKET_BROADCAST };
	ends->authenticated = rohc_wpan_parse(&r, ends);
	return !r.failed && (ends->src.len != IEEE802154_SHORT_ADDR_LEN ||
			     rohc_wpan_is_station(get_unaligned_be16(ends->src.bytes)));
}

static void rohc_wpan_convert(struct ieee802154_addr *to, const struct hc_lladdr *address,
			      __le16 pan_id)
{
	to->pan_id = pan_id;
	if (address->len == IEEE802154_SHORT_ADDR_LEN) {
		to->mode = IEEE802154_ADDR_SHORT;
		to->short_addr = cpu_to_le16(get_unaligned_be16(address->bytes));
	} else {
		to->mode = IEEE802154_ADDR_LONG;
		to->extended_addr = cpu_to_le64(get_unaligned_be64(address->bytes));
	}
}

/*
 * The settings of link-layer security cannot be read without sleeping, so each header
 * that the driver writes shows us how much room they take.
 */
static void rohc_wpan_measure_security(struct rohc_wpan *wpan, const u8 *header, unsigned int len)
{
	struct hc_reader r = hc_reader(header, len);
	struct hc_endpoints ends;
	unsigned int mic = rohc_wpan_parse(&r, &ends);

	if (!r.failed)
		WRITE_ONCE(wpan->security_overhead, hc_left(&r) + mic);
}

/* Puts the header for the link's endpoints in front of a frame. */
int rohc_wpan_write_header(struct rohc_link *link, struct sk_buff *skb)
{
	const struct wpan_dev *radio = link->lower->ieee802154_ptr;
	struct ieee802154_addr src, dst;
	struct ieee802154_mac_cb *cb;
	unsigned int len = skb->len;
	char own_cb[sizeof(skb->cb)];
	int err;

	rohc_wpan_convert(&src, &link->ends.src, radio->pan_id);
	rohc_wpan_convert(&dst, &link->ends.dst, radio->pan_id);
	memcpy(own_cb, skb->cb, sizeof(own_cb));
	cb = mac_cb_init(skb);
	cb->type = IEEE802154_FC_TYPE_DATA;
	cb->ackreq = radio->ackreq && !link->ends.group;
	err = wpan_dev_hard_header(skb, link->lower, &dst, &src, len);
	memcpy(skb->cb, own_cb, sizeof(own_cb));

	rohc_wpan_measure_security(rohc_stacked_state(link), skb->data, skb->len - len);
	return min(err, 0);
}
