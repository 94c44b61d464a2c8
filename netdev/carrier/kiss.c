// SPDX-License-Identifier: GPL-2.0
/*
 * A rohc device on a KISS modem. kiss/ has the formats and the arithmetic of the air;
 * this file joins them to a line and a link.
 */
#include <hc/kiss.h>

#include "../multipoint/multipoint.h"
#include "../serial/serial.h"

/* While the modem is full, we look at least this often whether it still is. */
#define ROHC_KISS_RECHECK_US	(10 * USEC_PER_SEC)

/**
 * struct rohc_kiss - the state of a device on a modem
 * @line: the line to the modem
 * @cfg: the modem and the stations; it never changes
 * @rx: the frames and segments under way, under the line's lock
 * @air_lock: guards @air; no other lock is taken under it
 * @air: what waits in the modem
 */
struct rohc_kiss {
	struct rohc_line *line;
	struct kiss_config cfg;
	struct kiss_receiver rx;
	spinlock_t air_lock;	/* see above */
	struct kiss_air air;
};

/* All segments of a unit go to the line in one piece, so that none is dropped alone. */
static bool rohc_kiss_send_unit(struct rohc_link *link, struct sk_buff *skb,
				struct kiss_unit *unit)
{
	struct rohc_kiss *kiss = link->priv;
	unsigned int room = kiss_room(&kiss->cfg, skb->len), octets;
	struct sk_buff *framed;

	/* The neighbour table may hold an address that stands for no call sign. */
	framed = unit->dst ? rohc_line_alloc(kiss->line, room) : NULL;
	unit->data = skb->data;
	unit->len = skb->len;
	if (framed) {
		struct hc_writer w = hc_writer(framed->data, room);

		octets = kiss_send(&w, &kiss->cfg, unit);
		skb_put(framed, w.pos - framed->data);
		spin_lock(&kiss->air_lock);
		kiss_air_sent(&kiss->air, &kiss->cfg, octets, rohc_now());
		spin_unlock(&kiss->air_lock);
	}
	netif_stop_queue(rohc_dev_of(link)->dev);
	return rohc_line_queue(kiss->line, framed, skb);
}

/* The station that a link's frames go to, or 0 if its address stands for none. */
static u64 rohc_kiss_destination(const struct rohc_link *link)
{
	const struct rohc_kiss *kiss = link->priv;

	if (link->parent)
		return ax25_station_from_mac(link->ends.dst.bytes);
	return kiss->cfg.peer ?: AX25_EVERYONE;
}

static bool rohc_kiss_send(struct rohc_link *link, struct sk_buff *skb, enum hc_frame frame)
{
	struct kiss_unit unit = { .dst = rohc_kiss_destination(link), .type = frame };

	return rohc_kiss_send_unit(link, skb, &unit);
}

static bool rohc_kiss_send_plain(struct rohc_link *link, struct sk_buff *skb)
{
	struct kiss_unit unit = {
		.dst = rohc_kiss_destination(link), .standard = true, .type = HC_FRAME_IP,
	};

	return rohc_kiss_send_unit(link, skb, &unit);
}

static bool rohc_kiss_send_arp(struct rohc_link *link, struct sk_buff *skb,
			       const struct hc_lladdr *dst)
{
	struct kiss_unit unit = { .dst = ax25_station_from_mac(dst->bytes), .arp = true };

	return rohc_kiss_send_unit(link, skb, &unit);
}

/* The serial port has drained. The queue opens once the modem has room as well. */
static void rohc_kiss_wake(struct rohc_line *line)
{
	struct rohc_dev *rd = line->user;
	struct rohc_kiss *kiss = rd->link.priv;
	u64 now = rohc_now(), ready_at;
	u32 wait;

	spin_lock(&kiss->air_lock);
	ready_at = kiss_air_ready_at(&kiss->air, &kiss->cfg);
	spin_unlock(&kiss->air_lock);

	if (ready_at <= now) {
		netif_wake_queue(rd->dev);
		return;
	}
	wait = min_t(u64, ready_at - now, ROHC_KISS_RECHECK_US);
	rohc_line_schedule(line, DIV_ROUND_UP(wait, (u32)USEC_PER_MSEC));
}

/* Returns whether *@skb is now a packet for the device's stack. */
static bool rohc_kiss_receive(struct rohc_dev *rd, struct sk_buff **skb,
			      const struct kiss_unit *unit)
{
	u8 src[ETH_ALEN], dst[ETH_ALEN];
	struct hc_endpoints ends;

	ax25_station_to_mac(unit->src, src);
	if (!rd->link.multipoint) {
		if (unit->src && unit->type != HC_FRAME_IP)
			rohc_link_station(&rd->link, src);
		return rohc_dev_prepare_rx(rd, skb, unit->type);
	}

	ax25_station_to_mac(unit->dst, dst);
	rohc_ether_endpoints(&ends, src, dst);
	if (unit->arp)
		return rohc_multipoint_receive_plain(rd, skb, htons(ETH_P_ARP), &ends);
	return rohc_multipoint_receive(rd, skb, unit->type, &ends);
}

static void rohc_kiss_deliver(struct rohc_dev *rd, const struct kiss_unit *unit)
{
	struct sk_buff *skb;

	if (unit->arp && !rd->link.multipoint) {
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_FOREIGN);
		return;
	}
	skb = rohc_line_skb(unit->data, unit->len);
	if (!skb)
		rohc_link_error(&rd->link, ROHC_DROP_NO_MEMORY);
	else if (rohc_kiss_receive(rd, &skb, unit))
		netif_rx(skb);
}

static void rohc_kiss_take(struct rohc_line *line, struct hc_reader *r)
{
	struct rohc_dev *rd = line->user;
	struct rohc_kiss *kiss = rd->link.priv;
	enum kiss_result result;
	struct kiss_unit unit;

	result = kiss_receive(&kiss->rx, &kiss->cfg, r, &unit);
	if (kiss->rx.heard) {
		spin_lock(&kiss->air_lock);
		kiss_air_heard(&kiss->air, &kiss->cfg, kiss->rx.heard, rohc_now());
		spin_unlock(&kiss->air_lock);
	}

	switch (result) {
	case KISS_COMPLETE:
		rohc_kiss_deliver(rd, &unit);
		break;
	case KISS_DAMAGED:
		rohc_link_error(&rd->link, ROHC_DROP_LINK_ERROR);
		break;
	case KISS_SEGMENT_LOST:
		/* One station's loss is no reason to doubt the contexts of all. */
		if (rd->link.multipoint)
			rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_FRAGMENT);
		else
			rohc_link_error(&rd->link, ROHC_DROP_FRAGMENT);
		break;
	case KISS_FOREIGN:
		rohc_link_drop(&rd->link, HC_DECOMPRESSOR, ROHC_DROP_FOREIGN);
		break;
	case KISS_MORE:
	case KISS_SEGMENT:
		break;
	}
}

static void rohc_kiss_spoil(struct rohc_line *line)
{
	struct rohc_dev *rd = line->user;
	struct rohc_kiss *kiss = rd->link.priv;

	kiss_spoil(&kiss->rx.deframer);
}

static const struct rohc_line_ops rohc_kiss_line_ops = {
	.take	= rohc_kiss_take,
	.spoil	= rohc_kiss_spoil,
	.wake	= rohc_kiss_wake,
	.close	= rohc_line_dev_close,
};

static int rohc_kiss_open(struct rohc_line *line, void __user *user)
{
	struct rohc_tty_kiss __user *arg = user;
	struct rohc_tty_kiss request;
	struct kiss_config cfg;
	struct rohc_kiss *kiss;
	struct rohc_dev *rd;
	u8 mac[ETH_ALEN];

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (kiss_config_parse(&cfg, &request) ||
	    (line->cfg.multipoint && (!cfg.callsign || cfg.peer)))
		return -EINVAL;

	kiss = kvzalloc(sizeof(*kiss), GFP_KERNEL);
	if (!kiss)
		return -ENOMEM;
	kiss->line = line;
	kiss->cfg = cfg;
	kiss_receiver_init(&kiss->rx);
	spin_lock_init(&kiss->air_lock);

	rd = rohc_line_dev_alloc(&arg->device);
	if (IS_ERR(rd)) {
		kvfree(kiss);
		return PTR_ERR(rd);
	}
	rd->link.carrier = &rohc_kiss_carrier;
	rd->link.priv = kiss;
	rd->link.frame_limit = KISS_MRU;
	rd->dev->mtu = KISS_DEFAULT_MTU;
	if (line->cfg.multipoint) {
		ax25_station_to_mac(cfg.callsign, mac);
		rohc_multipoint_ether_setup(rd->dev, mac);
	}
	return rohc_line_dev_add(line, &rohc_kiss_line_ops, rd, &arg->device);
}

static void rohc_kiss_set_timers(struct rohc_link *link)
{
	const struct rohc_kiss *kiss = link->priv;

	link->feedback_delay_ms = kiss_feedback_delay_ms(&kiss->cfg);
	link->peer.unit_ms = kiss_round_trip_ms(&kiss->cfg);
}

static bool rohc_put_station(struct sk_buff *msg, int attr, u64 station)
{
	char text[AX25_TEXT_SIZE];

	ax25_station_format(station, text);
	return station && nla_put_string(msg, attr, text);
}

static bool rohc_kiss_report(struct sk_buff *msg, const struct rohc_link *link)
{
	const struct rohc_kiss *kiss = link->priv;
	const struct kiss_config *cfg = &kiss->cfg;
	struct nlattr *nest = nla_nest_start(msg, ROHC_A_KISS);

	if (!nest || rohc_put_station(msg, ROHC_A_KISS_CALLSIGN, cfg->callsign) ||
	    rohc_put_station(msg, ROHC_A_KISS_PEER_CALLSIGN, cfg->peer) ||
	    nla_put_u32(msg, ROHC_A_KISS_FRAME_SIZE, cfg->frame_size) ||
	    nla_put_u32(msg, ROHC_A_KISS_MIN_FRAME, cfg->min_frame) ||
	    nla_put_u32(msg, ROHC_A_KISS_AIR_RATE, cfg->air_rate) ||
	    nla_put_u32(msg, ROHC_A_KISS_KEY_UP_MS, cfg->key_up_ms) ||
	    nla_put_u32(msg, ROHC_A_KISS_PORT, cfg->port))
		return true;
	nla_nest_end(msg, nest);
	return false;
}

static void rohc_kiss_detach(struct rohc_link *link)
{
	struct rohc_kiss *kiss = link->priv;

	rohc_line_release(kiss->line);
}

static void rohc_kiss_release(struct rohc_link *link)
{
	kvfree(link->priv);
}

const struct rohc_carrier_ops rohc_kiss_carrier = {
	.id		= ROHC_CARRIER_KISS,
	.plain_ip	= true,
	.prefers_plain	= true,
	.multipoint	= true,
	.line_ioctl	= ROHC_TTY_KISS,
	.line_open	= rohc_kiss_open,
	.set_timers	= rohc_kiss_set_timers,
	.report		= rohc_kiss_report,
	.xmit		= rohc_multipoint_ether_xmit,
	.send		= rohc_kiss_send,
	.send_arp	= rohc_kiss_send_arp,
	.send_plain	= rohc_kiss_send_plain,
	.flush		= rohc_dev_flush,
	.detach		= rohc_kiss_detach,
	.release	= rohc_kiss_release,
};
