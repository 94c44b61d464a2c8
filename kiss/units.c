// SPDX-License-Identifier: GPL-2.0
/*
 * Units in frames. A frame is the UI header if we have a call sign, any padding, a
 * PID, and the unit or a segment of it.
 *
 * Segments are made here and not by ROHC, because VJ, GHC and plain IP need them as
 * well. AX.25's own segments only count down, so after a burst of loss they could join
 * the halves of two packets. Ours end with a CRC-32 over the whole unit.
 */
#include <hc/kiss.h>

/* AX.25, section 3.4. */
#define PID_VJ_COMPRESSED	0x06
#define PID_VJ_UNCOMPRESSED	0x07
#define PID_IP			0xcc
#define PID_ARP			0xcd

/*
 * Ours, from a range that AX.25 leaves to agreement. An AX.25 address starts with an
 * even octet, so a frame that starts with one of these cannot be mistaken for AX.25.
 */
#define PID_ROHC_SMALL		0xb1
#define PID_ROHC_LARGE		0xb3
#define PID_LOWPAN		0xb5
#define PID_PADDING		0xb7
#define PID_FIRST_SEGMENT	0xb9
#define PID_MIDDLE_SEGMENT	0xbb
#define PID_LAST_SEGMENT	0xbd
#define PID_SHORT_IP		0xbf

#define UNIT_CRC_LEN		4
/* Two FENDs, and a type indicator that may be escaped. */
#define LINE_OVERHEAD		4

/* Our ARP packets hold the addresses of ax25_station_to_mac(). */
#define ARP_HARDWARE_ETHERNET	1

static const u8 kiss_pids[HC_FRAME_COUNT] = {
	[HC_FRAME_IP]			= PID_IP,
	[HC_FRAME_ROHC_SMALL]		= PID_ROHC_SMALL,
	[HC_FRAME_ROHC_LARGE]		= PID_ROHC_LARGE,
	[HC_FRAME_VJ_UNCOMPRESSED]	= PID_VJ_UNCOMPRESSED,
	[HC_FRAME_VJ_COMPRESSED]	= PID_VJ_COMPRESSED,
	[HC_FRAME_LOWPAN]		= PID_LOWPAN,
};

static unsigned int kiss_header_len(const struct kiss_config *cfg)
{
	return cfg->callsign ? AX25_UI_HEADER_LEN : 0;
}

/* How many octets a frame has room for after its PID. */
static unsigned int kiss_capacity(const struct kiss_config *cfg)
{
	return cfg->frame_size - kiss_header_len(cfg) - 1;
}

/* The room on the serial line that always suffices for a unit of @len octets. */
unsigned int kiss_room(const struct kiss_config *cfg, unsigned int len)
{
	unsigned int frames = DIV_ROUND_UP(1 + len + UNIT_CRC_LEN, kiss_capacity(cfg));

	return frames * (2 * cfg->frame_size + LINE_OVERHEAD);
}

/*
 * Writes all that comes before @len octets of PID and data. Returns the octets that the
 * whole frame takes on the air.
 */
static unsigned int kiss_start_frame(struct hc_writer *w, const struct kiss_config *cfg,
				     u64 dst, unsigned int len)
{
	u8 header[AX25_UI_HEADER_LEN];
	struct hc_writer h = hc_writer(header, sizeof(header));

	if (cfg->callsign)
		ax25_ui_put(&h, dst, cfg->callsign);
	kiss_frame_open(w, cfg->port);
	kiss_frame_put(w, header, h.pos - header);
	for (len += h.pos - header; len < cfg->min_frame; len++)
		hc_put8(w, PID_PADDING);
	return len + KISS_AIR_OVERHEAD;
}

/* @head starts with the PID. */
static unsigned int kiss_send_segments(struct hc_writer *w, const struct kiss_config *cfg,
				       u64 dst, struct hc_reader head, struct hc_reader rest)
{
	unsigned int left = hc_left(&head) + hc_left(&rest) + UNIT_CRC_LEN, octets = 0, i;
	u8 crc[UNIT_CRC_LEN], pid = PID_FIRST_SEGMENT;
	struct hc_reader parts[] = { head, rest, hc_reader(crc, sizeof(crc)) };

	put_unaligned_le32(~crc32_le(crc32_le(~0U, head.pos, hc_left(&head)), rest.pos,
				     hc_left(&rest)), crc);
	while (left) {
		unsigned int len = min(left, kiss_capacity(cfg));

		left -= len;
		octets += kiss_start_frame(w, cfg, dst, 1 + len);
		hc_put8(w, left ? pid : PID_LAST_SEGMENT);
		for (i = 0; i < ARRAY_SIZE(parts); i++) {
			unsigned int n = min(len, hc_left(&parts[i]));

			kiss_frame_put(w, hc_take(&parts[i], n), n);
			len -= n;
		}
		kiss_frame_close(w);
		pid = PID_MIDDLE_SEGMENT;
	}
	return octets;
}

/* Writes a unit for the serial line. Returns the octets that it takes on the air. */
unsigned int kiss_send(struct hc_writer *w, const struct kiss_config *cfg,
		       const struct kiss_unit *unit)
{
	u8 buf[1 + KISS_SHORT_IP_HEAD] = { unit->arp ? PID_ARP : kiss_pids[unit->type] };
	struct hc_reader rest = hc_reader(unit->data, unit->len), head;
	struct hc_writer h = hc_writer(buf + 1, KISS_SHORT_IP_HEAD);
	unsigned int octets, len;
	bool bare;

	if (*buf == PID_IP && !unit->standard && kiss_ip_shorten(&h, &rest))
		*buf = PID_SHORT_IP;
	head = hc_reader(buf, h.pos - buf);
	/* Without a UI header, plain IP is known by its version and length alone. */
	bare = *buf == PID_IP && !cfg->callsign && kiss_is_ip(unit->data, unit->len);
	len = hc_left(&head) - bare + hc_left(&rest);
	if (len > 1 + kiss_capacity(cfg))
		return kiss_send_segments(w, cfg, unit->dst, head, rest);

	octets = kiss_start_frame(w, cfg, unit->dst, len);
	kiss_frame_put(w, head.pos, hc_left(&head) - bare);
	kiss_frame_put(w, rest.pos, hc_left(&rest));
	kiss_frame_close(w);
	return octets;
}

void kiss_receiver_init(struct kiss_receiver *rx)
{
	memset(rx, 0, sizeof(*rx));
	kiss_deframer_init(&rx->deframer);
}

/* Makes what is left of @r the unit, if @pid is one that we carry. */
static enum kiss_result kiss_complete(struct kiss_receiver *rx, struct kiss_unit *unit, u8 pid,
				      struct hc_reader r)
{
	struct hc_writer w = hc_writer(rx->restored, sizeof(rx->restored));
	unsigned int type;

	if (pid == PID_SHORT_IP && kiss_ip_restore(&w, r)) {
		r = hc_reader(rx->restored, w.pos - rx->restored);
		pid = PID_IP;
	}
	unit->data = r.pos;
	unit->len = hc_left(&r);
	unit->arp = pid == PID_ARP;
	if (!pid || !unit->len)
		return KISS_FOREIGN;
	if (unit->arp)
		return hc_get16(&r) == ARP_HARDWARE_ETHERNET ? KISS_COMPLETE : KISS_FOREIGN;

	for (type = 0; type < HC_FRAME_COUNT; type++) {
		if (kiss_pids[type] == pid) {
			unit->type = type;
			return KISS_COMPLETE;
		}
	}
	return KISS_FOREIGN;
}

/* Returns the reassembly of @src, or else a free one, or else the oldest. */
static struct kiss_reassembly *kiss_reassembly_for(struct kiss_receiver *rx, u64 src)
{
	struct kiss_reassembly *best = rx->reassemblies, *each;

	for (each = best; each < rx->reassemblies + KISS_REASSEMBLIES; each++) {
		if (each->age && each->src == src)
			return each;
		if (each->age < best->age)
			best = each;
	}
	return best;
}

/*
 * A missing segment shows when the CRC fails, or when the reassembly is needed for
 * another unit. So a lost unit is reported once, however many of its segments came.
 */
static enum kiss_result kiss_reassemble(struct kiss_receiver *rx, struct kiss_unit *unit,
					u8 pid, struct hc_reader segment)
{
	struct kiss_reassembly *re = kiss_reassembly_for(rx, unit->src);
	bool abandoned = false;
	unsigned int len;

	if (!re->age || re->src != unit->src || pid == PID_FIRST_SEGMENT) {
		abandoned = re->age;
		re->src = unit->src;
		re->w = hc_writer(re->buf, sizeof(re->buf));
	}
	re->age = ++rx->segments;
	hc_put(&re->w, segment.pos, hc_left(&segment));
	if (pid != PID_LAST_SEGMENT)
		return abandoned ? KISS_SEGMENT_LOST : KISS_SEGMENT;

	re->age = 0;
	len = re->w.pos - re->buf;
	if (re->w.failed || len <= UNIT_CRC_LEN)
		return KISS_SEGMENT_LOST;
	len -= UNIT_CRC_LEN;
	if (get_unaligned_le32(re->buf + len) != ~crc32_le(~0U, re->buf, len))
		return KISS_SEGMENT_LOST;
	return kiss_complete(rx, unit, *re->buf, hc_reader(re->buf + 1, len - 1));
}

/* A modem or a repeater may echo our own frames, which are not for us either. */
static bool kiss_is_for_us(const struct kiss_config *cfg, const struct kiss_unit *unit)
{
	return (unit->dst == cfg->callsign || unit->dst == AX25_EVERYONE) &&
	       unit->src != cfg->callsign && unit->src != AX25_EVERYONE &&
	       (!cfg->peer || unit->src == cfg->peer);
}

/*
 * Reads @line up to the end of the next frame, and says what that was. With
 * %KISS_COMPLETE, @unit is filled in and is valid until the next call.
 */
enum kiss_result kiss_receive(struct kiss_receiver *rx, const struct kiss_config *cfg,
			      struct hc_reader *line, struct kiss_unit *unit)
{
	enum kiss_result result;
	struct hc_reader r;
	u8 port, pid;

	*unit = (struct kiss_unit){};
	rx->heard = 0;
	result = kiss_frame_get(&rx->deframer, line, &port, &r);
	if (result != KISS_COMPLETE)
		return result;
	if (port != cfg->port)
		return KISS_FOREIGN;
	rx->heard = hc_left(&r);
	if (cfg->callsign &&
	    !(ax25_ui_get(&r, &unit->dst, &unit->src) && kiss_is_for_us(cfg, unit)))
		return KISS_FOREIGN;

	while (hc_peek8(&r) == PID_PADDING)
		hc_get8(&r);
	pid = !cfg->callsign && kiss_is_ip(r.pos, hc_left(&r)) ? PID_IP : hc_get8(&r);
	if (pid == PID_FIRST_SEGMENT || pid == PID_MIDDLE_SEGMENT || pid == PID_LAST_SEGMENT)
		return kiss_reassemble(rx, unit, pid, r);
	return kiss_complete(rx, unit, pid, r);
}
