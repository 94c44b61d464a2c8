// SPDX-License-Identifier: GPL-2.0
/*
 * How long things take on the air.
 *
 * A KISS modem takes frames as fast as its serial port brings them, says nothing of
 * its buffer, and drops what does not fit. A drop there harms a context, and a queue
 * there delays every flow. We therefore work out from the air rate when the modem will
 * be done, and hold packets back in the qdisc until it has only one turn's work left.
 * That much must stay, or the transmitter would go off and need another key-up.
 */
#include <hc/kiss.h>

/* TCP delays an acknowledgment by up to 200 ms. */
#define KISS_REPLY_MS		250
/* A fast radio gets the timers of any other link. */
#define KISS_MIN_ROUND_TRIP_MS	1000U

/* An octet counts as 8.25 bits, for the bits that HDLC stuffs in. */
static u64 kiss_airtime_us(const struct kiss_config *cfg, unsigned int octets)
{
	if (!cfg->air_rate)
		return 0;
	/* A sixteenth of a microsecond is exact enough, and needs no 64-bit division. */
	return (u64)octets * (16 * 8250000 / cfg->air_rate) / 16;
}

/* A turn is a key-up and one full frame. The link's timers are counted in turns. */
unsigned int kiss_turn_ms(const struct kiss_config *cfg)
{
	u32 frame_us = kiss_airtime_us(cfg, cfg->frame_size + KISS_AIR_OVERHEAD);

	return cfg->key_up_ms + frame_us / (u32)USEC_PER_MSEC;
}

/*
 * How long feedback waits for a packet to ride on, since alone it costs a key-up. The
 * peer may still be sending its next frame, and the reply may be to that one.
 */
unsigned int kiss_feedback_delay_ms(const struct kiss_config *cfg)
{
	return kiss_turn_ms(cfg) + KISS_REPLY_MS;
}

/* How long an answer may take: each modem has a turn's work before it, and then sends. */
unsigned int kiss_round_trip_ms(const struct kiss_config *cfg)
{
	return max(4 * kiss_turn_ms(cfg) + KISS_REPLY_MS, KISS_MIN_ROUND_TRIP_MS);
}

/* The modem was given frames that take @octets on the air. */
void kiss_air_sent(struct kiss_air *air, const struct kiss_config *cfg, unsigned int octets,
		   u64 now)
{
	if (air->idle_at <= now)
		air->idle_at = now + cfg->key_up_ms * USEC_PER_MSEC;
	air->idle_at += kiss_airtime_us(cfg, octets);
}

/*
 * Another station's frame of @len octets has ended. If our modem had work while that
 * was on the air, it had to wait. Only the first frame of a transmission had a key-up,
 * which the time since the previous frame accounts for. An eighth of that time is never
 * counted, so that no amount of received traffic can keep us from sending.
 */
void kiss_air_heard(struct kiss_air *air, const struct kiss_config *cfg, unsigned int len,
		    u64 now)
{
	u64 busy = cfg->key_up_ms * USEC_PER_MSEC + kiss_airtime_us(cfg, len + KISS_AIR_OVERHEAD);
	u64 elapsed = now - air->last_heard;

	busy = min(busy, elapsed - elapsed / 8);
	if (air->idle_at + busy > now)
		air->idle_at += busy;
	air->last_heard = now;
}

/* When the next packet may go to the modem. Without an air rate, that is always. */
u64 kiss_air_ready_at(const struct kiss_air *air, const struct kiss_config *cfg)
{
	u64 turn = (u64)kiss_turn_ms(cfg) * USEC_PER_MSEC;

	return cfg->air_rate && air->idle_at > turn ? air->idle_at - turn : 0;
}
