/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A rohc device among many stations, for any carrier whose frames have addresses.
 *
 * The device keeps a link for each neighbour, so contexts, feedback and announcements
 * work between each two stations as they do on a point-to-point link. These links share
 * the device's carrier and its transmit lock. The device's own link carries nothing: it
 * holds the settings and the sum of the counters.
 *
 * Broadcast and multicast go by one more link, the group link, whose settings make
 * every frame complete in itself.
 */
#ifndef _ROHC_MULTIPOINT_H
#define _ROHC_MULTIPOINT_H

#include "../device.h"

/* table.c; the first does nothing unless the link's settings say `multipoint on` */
int rohc_multipoint_init(struct rohc_link *link);
void rohc_multipoint_destroy(struct rohc_link *link);
int rohc_multipoint_configure(struct rohc_link *link, const struct hc_config *cfg);
void rohc_multipoint_fit(struct rohc_link *link);
void rohc_multipoint_error(struct rohc_link *link);
int rohc_multipoint_each(struct rohc_link *link, long *serial,
			 int (*visit)(struct rohc_link *link, void *arg), void *arg);
bool rohc_put_neighbour(struct sk_buff *msg, const struct rohc_link *link);

/* counters.c */
void rohc_multipoint_collect(struct rohc_link *link);

/* traffic.c; call them with bottom halves off */
void rohc_multipoint_send(struct rohc_link *link, struct sk_buff *skb,
			  const struct hc_endpoints *ends);
bool rohc_multipoint_receive(struct rohc_dev *rd, struct sk_buff **skb, enum hc_frame frame,
			     const struct hc_endpoints *ends);
bool rohc_multipoint_receive_plain(struct rohc_dev *rd, struct sk_buff **skb, __be16 protocol,
				   const struct hc_endpoints *ends);

/* ether.c */
void rohc_multipoint_ether_setup(struct net_device *dev, const u8 *address);
void rohc_multipoint_ether_xmit(struct rohc_link *link, struct sk_buff *skb);
void rohc_ether_endpoints(struct hc_endpoints *ends, const u8 *src, const u8 *dst);

#endif /* _ROHC_MULTIPOINT_H */
