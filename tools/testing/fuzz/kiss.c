// SPDX-License-Identifier: GPL-2.0
/* The target for what a KISS modem brings: frames, UI headers and segments. */
#include <hc/kiss.h>

#include "fuzz.h"

/* A station that was heard is the same as text and as an Ethernet address. */
static void check_station(u64 station)
{
	char text[AX25_TEXT_SIZE];
	u8 mac[6];

	ax25_station_format(station, text);
	ax25_station_to_mac(station, mac);
	require(ax25_station_parse(text) == station && ax25_station_from_mac(mac) == station);
}

/* Whatever was taken for a unit can be sent in frames that fit, and arrives the same. */
static void resend(const struct kiss_config *cfg, const struct kiss_unit *unit)
{
	unsigned int room = kiss_room(cfg, unit->len), octets;
	struct kiss_config sender = *cfg;
	u8 *line = exact_copy(NULL, 0, room);
	struct hc_writer w = hc_writer(line, room);
	static struct kiss_receiver rx;
	enum kiss_result result;
	struct kiss_unit again;
	struct hc_reader r;
	u8 was = rigged;

	rigged = 0;
	sender.callsign = unit->src;
	octets = kiss_send(&w, &sender, unit);
	require(!w.failed);
	kiss_deframer_init(&rx.deframer);
	r = hc_reader(line, w.pos - line);
	do {
		result = kiss_receive(&rx, cfg, &r, &again);
		require(rx.heard >= cfg->min_frame && rx.heard <= cfg->frame_size);
		octets -= rx.heard + KISS_AIR_OVERHEAD;
	} while (result == KISS_SEGMENT);
	require(result == KISS_COMPLETE && !hc_left(&r) && !octets);
	require(again.src == unit->src && again.dst == unit->dst && again.arp == unit->arp &&
		again.type == unit->type && again.len == unit->len &&
		!memcmp(again.data, unit->data, unit->len));
	rigged = was;
	free(line);
}

/* Flags, the port, the two frame sizes and the size of each read; then the line. */
void fuzz_kiss(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader line = hc_reader(data, size);
	u8 flags = hc_get8(&line), chunk;
	static struct kiss_receiver rx;
	struct kiss_config cfg = {};
	struct kiss_unit unit;

	cfg.callsign = flags & 0x10 ? ax25_station_parse("NJ7P") : 0;
	cfg.port = hc_get8(&line) % (KISS_PORT_MAX + 1);
	cfg.frame_size = KISS_FRAME_SIZE_MIN + hc_get8(&line);
	cfg.min_frame = 1 + hc_get8(&line) % KISS_MIN_FRAME_MAX;
	chunk = hc_get8(&line) ?: 1;
	rigged = flags & RIG_FRAME_CRC;
	kiss_receiver_init(&rx);
	if (flags & 0x80)
		kiss_spoil(&rx.deframer);

	while (hc_left(&line)) {
		unsigned int len = min(hc_left(&line), chunk);
		struct hc_reader r = hc_reader(hc_take(&line, len), len);

		while (hc_left(&r)) {
			if (kiss_receive(&rx, &cfg, &r, &unit) != KISS_COMPLETE)
				continue;
			require(unit.len && unit.len <= KISS_MRU);
			if (cfg.callsign)
				check_station(unit.src);
			unit.standard = flags & 0x20;
			resend(&cfg, &unit);
		}
	}
}
