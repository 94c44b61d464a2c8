// SPDX-License-Identifier: GPL-2.0
/* The one place that knows which carriers there are. */
#include "carrier.h"

/* The first that matches a request gets it. */
static const struct rohc_carrier_ops *const rohc_carriers[] = {
	&rohc_tunnel_carrier,
	&rohc_ip_carrier,
	&rohc_segment_carrier,
	&rohc_ethernet_carrier,
#if IS_ENABLED(CONFIG_IEEE802154) && IS_ENABLED(CONFIG_IPV6)
	&rohc_wpan_carrier,
#endif
	&rohc_bare_carrier,
	&rohc_kiss_carrier,
	&rohc_ppp_carrier,
};

/* Returns NULL, and says why in the request's extack, if none matches. */
const struct rohc_carrier_ops *rohc_carrier_for_request(const struct rohc_request *req)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rohc_carriers); i++)
		if (rohc_carriers[i]->match && rohc_carriers[i]->match(req))
			return rohc_carriers[i];

	if (req->lower)
		NL_SET_ERR_MSG(req->extack,
			       "link must be an Ethernet, PPP, SLIP or TUN device, or an IEEE 802.15.4 radio");
	else
		NL_SET_ERR_MSG_MOD(req->extack, "link must name the lower device, or remote the far end of a tunnel");
	return NULL;
}

/* Returns the carrier that this ioctl of the line discipline asks for, or NULL. */
const struct rohc_carrier_ops *rohc_carrier_for_ioctl(unsigned int cmd)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rohc_carriers); i++)
		if (rohc_carriers[i]->line_open && rohc_carriers[i]->line_ioctl == cmd)
			return rohc_carriers[i];
	return NULL;
}

static const char *rohc_multipoint_refusal(const struct rohc_carrier_ops *carrier,
					   const struct hc_config *cfg, const struct hc_config *old)
{
	if (old && old->multipoint != cfg->multipoint)
		return "multipoint cannot be changed; delete the device and make it anew";
	if (cfg->multipoint && !carrier->multipoint)
		return "multipoint needs Ethernet, IEEE 802.15.4, or KISS with a callsign";
	if (cfg->multipoint && memchr_inv(cfg->peer, 0xff, sizeof(cfg->peer)))
		return "peer does not go with multipoint, which finds each station itself";
	return NULL;
}

/* Adjusts settings to @carrier, or refuses them. @old is NULL for a new device. */
int rohc_carrier_settle(const struct rohc_carrier_ops *carrier, struct hc_config *cfg,
			const struct hc_config *old, struct netlink_ext_ack *extack)
{
	const char *refusal = carrier->settle ? carrier->settle(cfg) : NULL;

	refusal = refusal ?: rohc_multipoint_refusal(carrier, cfg, old);
	if (!refusal && cfg->transparent && !carrier->transparent)
		refusal = "transparent needs an Ethernet, PPP, SLIP or TUN device as link, and multipoint off";
	if (refusal && extack)
		extack->_msg = refusal;
	return refusal ? -EINVAL : 0;
}

static void rohc_carriers_exit_first(unsigned int count)
{
	while (count--)
		if (rohc_carriers[count]->exit)
			rohc_carriers[count]->exit();
}

int __init rohc_carriers_init(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rohc_carriers); i++) {
		int err = rohc_carriers[i]->init ? rohc_carriers[i]->init() : 0;

		if (err) {
			rohc_carriers_exit_first(i);
			return err;
		}
	}
	return 0;
}

void rohc_carriers_exit(void)
{
	rohc_carriers_exit_first(ARRAY_SIZE(rohc_carriers));
}
