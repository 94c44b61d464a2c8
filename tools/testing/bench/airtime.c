// SPDX-License-Identifier: GPL-2.0
/*
 * bench-airtime CAPTURE SCHEME|plain [CALLSIGN CALLSIGN]
 *
 * Plays a capture of raw IP between two stations on a half-duplex channel, through the
 * module's own codecs, announcements and KISS framing. Prints the airtime as JSON.
 *
 * A packet is offered as long after the one before it as in the capture. If that one
 * came from the other station, the time counts from its arrival, so a reply never
 * overtakes its cause. A frame shares the key-up of its station's previous frame if it
 * is offered before that has ended.
 */
#include <hc/kiss.h>
#include <hc/peer.h>

#include "../../words.h"
#include "input.h"

#define AIR_RATE	1200
#define NEVER		UINT64_MAX

struct station {
	struct kiss_config modem;
	struct kiss_receiver rx;
	struct hc_codec *codec;
	struct hc_peer peer;
	u64 feedback_due;
	struct station *other;
};

static struct {
	const struct station *sender;
	u64 busy_until;
	u64 airtime;
	unsigned int key_ups;
	unsigned int units;
	unsigned int octets;
} channel;

static unsigned int output(const struct hc_packet *pkt, u8 *buf)
{
	memcpy(mempcpy(buf, pkt->head, pkt->head_len), pkt->data + pkt->consumed,
	       pkt->len - pkt->consumed);
	return hc_output_len(pkt);
}

/* @expected is the packet that @unit must give, or NULL if it holds none. */
static void receive(struct station *s, const struct kiss_unit *unit, const struct input *expected)
{
	struct hc_packet pkt = {
		.data = unit->data, .len = unit->len, .limit = KISS_MRU,
		.now = channel.busy_until, .frame = unit->type,
	};
	struct hc_announcement a;
	u8 packet[2 * KISS_MRU];
	unsigned int len;

	if (s->codec && hc_announcement_read(pkt.data, pkt.len, pkt.frame, &a)) {
		hc_peer_hear(&s->peer, &a, pkt.now);
		return;
	}
	if (s->codec)
		hc_peer_traffic(&s->peer, pkt.now);
	if (pkt.frame != HC_FRAME_IP) {
		if (s->codec->ops->decompress(s->codec, &pkt))
			errx(1, "a frame was dropped");
		hc_peer_decoded(&s->peer, pkt.frame, pkt.now);
		if (s->feedback_due == NEVER && s->codec->ops->pending &&
		    s->codec->ops->pending(s->codec))
			s->feedback_due = pkt.now + kiss_feedback_delay_ms(&s->modem) * 1000;
	}
	len = output(&pkt, packet);
	if (expected ? len != expected->len || memcmp(packet, expected->data, len) : len)
		errx(1, "a packet came out wrong");
}

static void transmit(struct station *s, const struct hc_packet *pkt, const struct input *packet)
{
	u8 data[2 * KISS_MRU], line[8 * KISS_MRU];
	struct hc_writer w = hc_writer(line, sizeof(line));
	struct kiss_unit unit = {
		.dst = AX25_EVERYONE, .standard = !s->codec, .type = pkt->frame,
		.data = data, .len = output(pkt, data),
	};
	unsigned int octets = kiss_send(&w, &s->modem, &unit);
	struct hc_reader r = hc_reader(line, w.pos - line);
	u64 duration = (u64)octets * 8 * USEC_PER_SEC / AIR_RATE;

	if (channel.sender != s || pkt->now > channel.busy_until) {
		duration += s->modem.key_up_ms * USEC_PER_MSEC;
		channel.key_ups++;
	}
	channel.sender = s;
	channel.busy_until = max(channel.busy_until, pkt->now) + duration;
	channel.airtime += duration;
	channel.units++;
	channel.octets += octets;

	while (kiss_receive(&s->other->rx, &s->other->modem, &r, &unit) != KISS_COMPLETE)
		if (!hc_left(&r))
			errx(1, "a frame was not understood");
	receive(s->other, &unit, packet);
}

/* Sends the announcement that is due, if any. */
static void announce(struct station *s, u64 now)
{
	u8 frame[HC_ANNOUNCEMENT_MAX];
	struct hc_packet pkt = { .data = frame, .now = now };
	struct hc_announcement a;

	if (!s->codec || !hc_peer_emit(&s->peer, &a))
		return;
	pkt.len = hc_announcement_write(frame, &a, &pkt.frame);
	transmit(s, &pkt, NULL);
}

/* Sends what has found no packet to ride on by @now. */
static void flush(struct station *s, u64 now)
{
	struct hc_packet pkt = { .limit = KISS_MRU, .now = s->feedback_due };

	if (s->feedback_due > now)
		return;
	s->feedback_due = NEVER;
	if (s->codec->ops->emit(s->codec, &pkt))
		transmit(s, &pkt, NULL);
}

static void offer(struct station *s, const struct input *packet, u64 now)
{
	struct hc_packet pkt = {
		.data = packet->data, .len = packet->len, .limit = KISS_MRU, .now = now,
		.plain_ok = true,
	};
	bool compress = s->codec && hc_peer_may_compress(&s->peer, now);

	announce(s, now);
	if (compress) {
		if (s->codec->ops->compress(s->codec, &pkt))
			errx(1, "a packet was refused");
		hc_peer_sent(&s->peer, pkt.frame);
	}
	transmit(s, &pkt, packet);
}

static void start(struct station *s, const char *scheme, const char *callsign, u32 instance)
{
	struct rohc_tty_kiss request;
	struct hc_config cfg;
	const char *error;

	kiss_request_init(&request);
	request.air_rate = AIR_RATE;
	snprintf(request.callsign, sizeof(request.callsign), "%s", callsign);
	error = kiss_config_parse(&s->modem, &request);
	if (error)
		errx(2, "%s", error);
	kiss_receiver_init(&s->rx);
	s->feedback_due = NEVER;
	if (!strcmp(scheme, "plain"))
		return;

	hc_config_init(&cfg);
	error = word_apply(&cfg, IFLA_ROHC_SCHEME, scheme);
	if (error)
		errx(2, "%s", error);
	s->codec = hc_scheme_ops(cfg.scheme)->create(&cfg, &(hsiphash_key_t){ { instance } });
	hc_peer_init(&s->peer);
	s->peer.unit_ms = kiss_round_trip_ms(&s->modem);
	hc_peer_configure(&s->peer, &cfg, s->codec, instance, 0);
}

/* Whether two packets have the same source address. */
static bool same_source(const struct input *a, const struct input *b)
{
	return *a->data >> 4 == 6 ? !memcmp(a->data + 8, b->data + 8, 16) :
				    !memcmp(a->data + 12, b->data + 12, 4);
}

static u64 stamp(const struct input *packet)
{
	return (u64)packet->stamp.tv_sec * USEC_PER_SEC + packet->stamp.tv_usec;
}

int main(int argc, char **argv)
{
	static struct station stations[2];
	u64 now = USEC_PER_SEC, arrival = 0;
	struct input *packets;
	size_t count;

	if (argc != 3 && argc != 5)
		errx(2, "usage: bench-airtime CAPTURE SCHEME|plain [CALLSIGN CALLSIGN]");
	packets = input_read(argv[1], &count);
	for (int i = 0; i < 2; i++) {
		start(&stations[i], argv[2], argc == 5 ? argv[3 + i] : "", 0x10001 * (i + 1));
		stations[i].other = &stations[!i];
	}

	for (struct input *packet = packets; packet < packets + count; packet++) {
		struct station *s = &stations[!same_source(packet, packets)];

		if (packet > packets)
			now = (same_source(packet, packet - 1) ? now : arrival) +
			      stamp(packet) - stamp(packet - 1);
		flush(s->other, now);
		flush(s, now);
		offer(s, packet, now);
		arrival = channel.busy_until;
		announce(s->other, arrival);
	}
	for (int i = 0; i < 2; i++)
		flush(&stations[i], NEVER - 1);

	printf("{\"packets\": %zu, \"seconds\": %.3f, \"key_ups\": %u, \"frames\": %u, \"octets\": %u}\n",
	       count, channel.airtime / 1e6, channel.key_ups, channel.units, channel.octets);
	return 0;
}
