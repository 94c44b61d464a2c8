/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The codecs' frames through a KISS modem. Documentation/kiss.rst gives the formats.
 *
 * A "frame" here is what the modem sends on the air. A "unit" is what a codec makes of
 * a packet, which takes one frame, or several segments if it is long. Like a codec,
 * this code knows no skb, lock or clock.
 */
#ifndef _HC_KISS_H
#define _HC_KISS_H

#include <hc/ax25.h>
#include <hc/codec.h>
#include <uapi/linux/rohc_tty.h>

/* The longest unit, and also the longest frame, that is received. */
#define KISS_MRU		2048
/*
 * The least that IPv6 needs. A longer packet holds the channel longer, and is lost with
 * any of its segments.
 */
#define KISS_DEFAULT_MTU	1280
/* How many stations may be in the middle of a unit's segments at once. */
#define KISS_REASSEMBLIES	8

#define KISS_FRAME_SIZE_MIN	64
#define KISS_MIN_FRAME_MAX	KISS_FRAME_SIZE_MIN
#define KISS_AIR_RATE_MIN	50
#define KISS_AIR_RATE_MAX	1000000
#define KISS_KEY_UP_MS_MAX	10000
#define KISS_PORT_MAX		15

/* What a modem adds to a frame on the air: a flag and the FCS, or LoRa's header and CRC. */
#define KISS_AIR_OVERHEAD	3

/**
 * struct kiss_config - a modem, and the stations at its ends
 * @callsign: our station, or 0 for frames without addresses
 * @peer: the only station that we talk to, or 0 for any
 * @air_rate: in bit/s, or 0 if it is not known
 * @frame_size: the longest frame that the modem sends
 * @key_up_ms: how long the transmitter is on before its first frame starts
 * @min_frame: the shortest frame that the modem sends
 * @port: which of the modem's radios is meant
 */
struct kiss_config {
	u64 callsign;
	u64 peer;
	u32 air_rate;
	u16 frame_size;
	u16 key_up_ms;
	u8 min_frame;
	u8 port;
};

/**
 * struct kiss_unit - a codec's frame, a plain IP packet or an ARP packet
 * @src: the station that sent it, or 0 without call signs; not read when sending
 * @dst: the station that it is for, likewise
 * @arp: it is an ARP packet, and @type does not apply
 * @standard: for sending IP: any station must be able to read it, not only ours
 * @type: what the codec calls it
 * @data: its octets
 * @len: their number, which is not 0
 */
struct kiss_unit {
	u64 src;
	u64 dst;
	bool arp;
	bool standard;
	enum hc_frame type;
	const u8 *data;
	unsigned int len;
};

/**
 * struct kiss_deframer - the state of a serial line between two reads
 * @w: the place in @buf; it has failed if the frame is too long or damaged
 * @escape: the last octet was FESC
 * @buf: the type indicator and the frame under way
 */
struct kiss_deframer {
	struct hc_writer w;
	bool escape;
	u8 buf[1 + KISS_MRU];
};

/**
 * struct kiss_reassembly - a unit whose segments are arriving
 * @src: the station that sends it
 * @age: the receiver's count of segments at its latest one, or 0 if it is free
 * @w: the place in @buf
 * @buf: the PID, the unit and the CRC
 */
struct kiss_reassembly {
	u64 src;
	u64 age;
	struct hc_writer w;
	u8 buf[1 + KISS_MRU + sizeof(u32)];
};

/**
 * struct kiss_receiver - turns what a modem says into units
 * @deframer: finds the frames
 * @heard: the length of the frame that kiss_receive() last reported on, or 0 if that
 *	was not heard on our port
 * @segments: how many segments have arrived
 * @reassemblies: the units in progress
 * @restored: the last packet that came in the form of short_ip.c
 */
struct kiss_receiver {
	struct kiss_deframer deframer;
	unsigned int heard;
	u64 segments;
	struct kiss_reassembly reassemblies[KISS_REASSEMBLIES];
	u8 restored[KISS_MRU];
};

enum kiss_result {
	KISS_MORE,		/* the input ran out */
	KISS_COMPLETE,
	KISS_DAMAGED,		/* on the serial line */
	KISS_FOREIGN,		/* a frame of another protocol, port or station */
	KISS_SEGMENT,		/* the unit has more to come */
	KISS_SEGMENT_LOST,	/* a unit cannot be completed */
};

/**
 * struct kiss_air - an estimate of what waits in the modem
 * @idle_at: when the modem will have sent it all, in microseconds
 * @last_heard: when another station's frame last ended
 */
struct kiss_air {
	u64 idle_at;
	u64 last_heard;
};

/* framing.c */
void kiss_frame_open(struct hc_writer *w, u8 port);
void kiss_frame_put(struct hc_writer *w, const u8 *data, unsigned int len);
void kiss_frame_close(struct hc_writer *w);
void kiss_deframer_init(struct kiss_deframer *d);
enum kiss_result kiss_frame_get(struct kiss_deframer *d, struct hc_reader *line, u8 *port,
				struct hc_reader *frame);

/* For a fault that the UART reports: the frame under way will not pass. */
static inline void kiss_spoil(struct kiss_deframer *d)
{
	d->w.failed = true;
}

/* short_ip.c */
#define KISS_SHORT_IP_HEAD	8

bool kiss_is_ip(const u8 *data, unsigned int len);
bool kiss_ip_shorten(struct hc_writer *w, struct hc_reader *r);
bool kiss_ip_restore(struct hc_writer *w, struct hc_reader r);

/* units.c */
unsigned int kiss_room(const struct kiss_config *cfg, unsigned int len);
unsigned int kiss_send(struct hc_writer *w, const struct kiss_config *cfg,
		       const struct kiss_unit *unit);
void kiss_receiver_init(struct kiss_receiver *rx);
enum kiss_result kiss_receive(struct kiss_receiver *rx, const struct kiss_config *cfg,
			      struct hc_reader *line, struct kiss_unit *unit);

/* config.c */
void kiss_request_init(struct rohc_tty_kiss *request);
const char *kiss_config_parse(struct kiss_config *cfg, const struct rohc_tty_kiss *request);

/* air.c */
unsigned int kiss_turn_ms(const struct kiss_config *cfg);
unsigned int kiss_feedback_delay_ms(const struct kiss_config *cfg);
unsigned int kiss_round_trip_ms(const struct kiss_config *cfg);
void kiss_air_sent(struct kiss_air *air, const struct kiss_config *cfg, unsigned int octets,
		   u64 now);
void kiss_air_heard(struct kiss_air *air, const struct kiss_config *cfg, unsigned int len,
		    u64 now);
u64 kiss_air_ready_at(const struct kiss_air *air, const struct kiss_config *cfg);

#endif /* _HC_KISS_H */
