/* SPDX-License-Identifier: GPL-2.0 */
/* What a carrier adds to each frame. */
#ifndef _FRAMING_H
#define _FRAMING_H

#include "rohcctl.h"

/**
 * struct framing - a carrier, as far as it decides what a frame costs
 * @name: the value of the word `carrier`
 * @does: for the help text
 * @overhead: the octets around each frame
 * @least: the length to which a shorter frame is padded
 * @escaped: the two octets that are sent as two, if there are any
 * @bits: how many bit times an octet takes
 * @feedback_wait_ms: how long feedback waits for a packet that would carry it
 * @type_len: the octets in front of a frame that plain IP does without
 */
struct framing {
	const char *name;
	const char *does;
	u8 overhead;
	u8 least;
	u8 escaped[2];
	u8 bits;
	u16 feedback_wait_ms;
	u8 type_len;
};

const struct framing *framing_find(const char *name);
unsigned int framing_cost(const struct framing *framing, const struct hc_packet *pkt);
void framing_help(void);

#endif /* _FRAMING_H */
