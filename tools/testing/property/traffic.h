/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded traffic that has crossed a bad network before it reaches the compressor. */
#ifndef _PROPERTY_TRAFFIC_H
#define _PROPERTY_TRAFFIC_H

#include <hc/codec.h>

#define TRAFFIC_PACKETS		400
#define TRAFFIC_MAX_LEN		400
#define TRAFFIC_RTP_PORT	5002

/**
 * struct packet - an IP packet
 * @now: when it reaches the compressor, in microseconds
 * @len: its length
 * @data: its bytes
 */
struct packet {
	u64 now;
	unsigned int len;
	u8 data[TRAFFIC_MAX_LEN];
};

void dice_seed(u64 seed);
u32 dice(u32 below);
void traffic_make(struct packet packets[TRAFFIC_PACKETS]);

#endif /* _PROPERTY_TRAFFIC_H */
