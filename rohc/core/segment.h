/* SPDX-License-Identifier: GPL-2.0 */
/* Segmentation of frames that are too long for the link (RFC 5795, section 5.2.5). */
#ifndef _ROHC_SEGMENT_H
#define _ROHC_SEGMENT_H

#include <hc/codec.h>

#include "compat.h"
#include "framework.h"

/**
 * struct rohc_unit - a frame and its CRC-32, during segmentation or reassembly
 * @compat: the departures from the RFCs that the peer is allowed
 * @data: the buffer, with %ROHC_MAX_HEADER octets of headroom in which a
 *	restored header can grow
 * @mrru: the size of @data, or 0 if segmentation is off
 * @len: how many octets of @data are in use
 * @sent: how many of them the compressor has sent
 * @frame: the frame type of the segments received so far, which must not vary
 */
struct rohc_unit {
	const struct rohc_compat *compat;
	u8 *data;
	unsigned int mrru;
	unsigned int len;
	unsigned int sent;
	enum hc_frame frame;
};

int rohc_unit_init(struct rohc_unit *unit, unsigned int mrru,
		   const struct rohc_compat *compat);
void rohc_unit_destroy(struct rohc_unit *unit);
bool rohc_unit_load(struct rohc_unit *unit, const struct hc_packet *pkt);
bool rohc_unit_next(struct rohc_unit *unit, struct hc_packet *pkt);
enum rohc_drop rohc_unit_add(struct rohc_unit *unit, struct hc_reader *r,
			     enum hc_frame frame);

static inline bool rohc_is_segment(u8 type)
{
	return (type & ~ROHC_SEGMENT_FINAL) == ROHC_SEGMENT;
}

#endif /* _ROHC_SEGMENT_H */
