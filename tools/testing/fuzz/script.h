/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The input of the codecs' fuzz targets: a script for a link with two ends.
 * Its steps are parted by a mark, not by lengths, so that a mutation which
 * inserts or removes bytes changes one step only.
 */
#ifndef _FUZZ_SCRIPT_H
#define _FUZZ_SCRIPT_H

#include <hc/bytes.h>
#include <hc/codec.h>
#include <hc/settings.h>

#define SCRIPT_MARK	"\xa5|\x5a"
#define SCRIPT_MARK_LEN	3
#define SCRIPT_SLOTS	4
#define SCRIPT_MAX_LEN	(U16_MAX + 1024)

enum op {
	OP_PACKET,	/* arg: a slot. Sends the body and size zeros, and keeps them. */
	OP_EDIT,	/* arg: a slot, and above it a count. See script_edit(). */
	OP_SETTING,	/* arg: the attribute, whose value is the body */
	OP_LIMIT,	/* frames may be size long from now on */
	OP_REFRESH,	/* arg: a CID plus one, or 0 for all */
	OP_RESTART,	/* likewise; the compressor forgets */
	OP_LOSE,	/* arg: how many frames. The body has a bit for each of those after. */

	/* Only for the targets that play a hostile peer or link. */
	OP_FRAME,	/* arg: enum hc_frame. The body and size zeros arrive. */
	OP_FEEDBACK,	/* likewise at the sender; HC_FRAME_IP is by another way */
	OP_DAMAGE,	/* the next frame gets the body XORed in at arg, and loses size */
	OP_REPLAY,	/* arg: how many frames ago this one was sent */
	OP_FORGET,	/* as OP_RESTART, for the decompressor */
	OP_RIG,		/* arg: the new value of rigged */
	OP_COUNT
};

#define OP_MASK		0x0f
#define OP_REVERSE	0x10	/* the ends swap roles */
#define OP_HOLD		0x20	/* feedback waits */
#define OP_RAW_SUMS	0x40	/* the transport checksum is not mended */
#define OP_RAW		0x80	/* nothing is */

/* The body follows. */
struct step {
	u8 op;
	u8 wait;
	u8 arg;
	u8 size[2];
};

/* From none to an hour, in microseconds. */
static inline u64 script_wait(u8 wait)
{
	return wait ? (8ULL + wait % 8) << wait / 8 >> 3 : 0;
}

/* Adds to the 16-bit word number @word, with a carry into the one before. */
static inline void script_edit(u8 *packet, u8 word, s16 by)
{
	u8 *p = packet + 2 * word;

	if (word)
		put_unaligned_be32(get_unaligned_be32(p - 2) + by, p - 2);
	else
		put_unaligned_be16(get_unaligned_be16(p) + by, p);
}

/* rig.c: which of the codecs' checks and resources are tampered with */
#define RIG_HEADER_CRC	0x01	/* CRC-3 and CRC-7 are always 0 */
#define RIG_FRAME_CRC	0x02	/* the longer ones always hold, or are 0 */
#define RIG_CHECKSUM	0x04	/* transport checksums always hold */
#define RIG_MEMORY	0x08	/* there is none for packets */

extern u8 rigged;
extern bool in_packet_path;

#endif /* _FUZZ_SCRIPT_H */
