/* SPDX-License-Identifier: GPL-2.0 */
/* The interface between a link and whatever carries its frames. */
#ifndef _ROHC_CARRIER_H
#define _ROHC_CARRIER_H

#include <hc/codec.h>
#include <linux/netdevice.h>

struct rohc_line;
struct rohc_link;

/**
 * struct rohc_request - what `ip link add` asks for
 * @net: the namespace in which to find what lies below the device
 * @lower: the device that the word `link` names, or NULL
 * @cfg: the settings, each of them checked
 * @extack: where to say why the request is refused
 */
struct rohc_request {
	struct net *net;
	struct net_device *lower;
	struct hc_config *cfg;
	struct netlink_ext_ack *extack;
};

/**
 * struct rohc_carrier_ops - one way to carry frames
 * @id: the number by which netlink reports it
 * @plain_ip: it can mark a frame as plain IP under any scheme, so a packet that
 *	the codec has no room or memory for is sent as it is
 * @prefers_plain: plain IP costs less than a frame; see &hc_packet.plain_ok
 * @negotiated: the two directions have settings of their own, which netlink
 *	reports separately
 * @multipoint: its frames have addresses, so it takes `multipoint on`; see
 *	multipoint/multipoint.h
 * @transparent: it takes the word `transparent`
 * @init: optional; called when the module is loaded
 * @exit: optional; undoes @init, after all devices are gone
 * @match: for a carrier that `ip link add` makes: whether the request is for it
 * @settle: optional; adjusts new or changed settings to what the carrier implies.
 *	Returns NULL, or a sentence on what it cannot honour.
 * @attach: called after @match and before the device is registered. It sets the
 *	link's @priv, @frame_limit and @headroom, and may change the device's type
 *	and flags. If it fails, it leaves nothing behind.
 * @start: called once that device is registered; starts to receive. If it fails,
 *	@detach and @release follow.
 * @configure: optional; called before the link takes changed settings, to set up what
 *	they need below. If this or that fails, it is called with the old ones.
 * @line_ioctl: for a carrier on a tty: the ioctl that asks for it
 * @line_open: handles that ioctl, and claims the line
 * @set_timers: optional; fits the timers of a new link, a neighbour's too, to a medium
 *	that is slow to turn around
 * @report: optional; adds the carrier's own attributes to a link's netlink message,
 *	and returns true if that is full
 * @busy: optional; whether the packet that the device is about to give to @xmit must
 *	wait. It has then stopped the queue, and will wake it.
 * @xmit: optional; takes an IP packet from the device, under its transmit lock.
 *	The default is rohc_link_send(). A carrier that keeps a link for each
 *	neighbour picks the link here.
 * @send: takes a linear, private frame with the link's @headroom in front, and
 *	returns false if it had to drop it. It may hold frames back to bundle them.
 *	While it is busy it stops the queue above, so that packets wait before they
 *	are compressed.
 * @send_plain: optional; like @send, for an IP packet that must reach a far end which
 *	may have no rohc device. The default is @send with %HC_FRAME_IP.
 * @send_arp: for a multipoint device that looks like Ethernet: like @send, for ARP
 * @second_address: optional; whether the frames of a neighbour in the kernel's table use
 *	another address than the one in its entry, and which
 * @flush: calls rohc_link_flush() under the lock that is held around
 *	rohc_link_send(). For the link of a rohc device, that is rohc_dev_flush().
 * @detach: the rohc device is being unregistered, perhaps without @start having
 *	run. Nothing may be received after it returns and an RCU grace period.
 * @release: optional; frees the link's @priv, once nothing sends or receives.
 *	It is called at most once, and not always under RTNL.
 *
 * All from @match to @line_open, and @detach, run under RTNL. A carrier hands each
 * frame that arrives to rohc_dev_prepare_rx(), or to rohc_link_receive() if it has
 * no rohc device.
 */
struct rohc_carrier_ops {
	enum rohc_carrier id;
	bool plain_ip;
	bool prefers_plain;
	bool negotiated;
	bool multipoint;
	bool transparent;

	int (*init)(void);
	void (*exit)(void);

	bool (*match)(const struct rohc_request *req);
	const char *(*settle)(struct hc_config *cfg);
	int (*attach)(struct rohc_link *link, const struct rohc_request *req);
	int (*start)(struct rohc_link *link, struct netlink_ext_ack *extack);
	int (*configure)(struct rohc_link *link, const struct hc_config *cfg,
			 struct netlink_ext_ack *extack);

	unsigned int line_ioctl;
	int (*line_open)(struct rohc_line *line, void __user *arg);

	void (*set_timers)(struct rohc_link *link);
	bool (*report)(struct sk_buff *msg, const struct rohc_link *link);

	bool (*busy)(struct rohc_link *link);
	void (*xmit)(struct rohc_link *link, struct sk_buff *skb);
	bool (*send)(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame);
	bool (*send_plain)(struct rohc_link *link, struct sk_buff *skb);
	bool (*send_arp)(struct rohc_link *link, struct sk_buff *skb, const struct hc_lladdr *dst);
	bool (*second_address)(const struct neighbour *entry, struct hc_lladdr *address);
	void (*flush)(struct rohc_link *link);

	void (*detach)(struct rohc_link *link);
	void (*release)(struct rohc_link *link);
};

extern const struct rohc_carrier_ops rohc_ip_carrier;
extern const struct rohc_carrier_ops rohc_ethernet_carrier;
extern const struct rohc_carrier_ops rohc_segment_carrier;
extern const struct rohc_carrier_ops rohc_wpan_carrier;
extern const struct rohc_carrier_ops rohc_bare_carrier;
extern const struct rohc_carrier_ops rohc_kiss_carrier;
extern const struct rohc_carrier_ops rohc_ppp_carrier;
extern const struct rohc_carrier_ops rohc_tunnel_carrier;

int rohc_carriers_init(void);
void rohc_carriers_exit(void);
const struct rohc_carrier_ops *rohc_carrier_for_request(const struct rohc_request *req);
int rohc_carrier_settle(const struct rohc_carrier_ops *carrier, struct hc_config *cfg,
			const struct hc_config *old, struct netlink_ext_ack *extack);
const struct rohc_carrier_ops *rohc_carrier_for_ioctl(unsigned int cmd);

#endif /* _ROHC_CARRIER_H */
