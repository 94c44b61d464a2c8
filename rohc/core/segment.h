/* SPDX-License-Identifier: GPL-2.0 */
/* Segmentation, RFC 5795, section 5.2.5. */
#ifndef _ROHC_SEGMENT_H
#define _ROHC_SEGMENT_H

#include <hc/codec.h>

#include "framework.h"

/* A frame with its CRC-32, while it is cut up or put together. */
struct rohc_unit {
	u8 *data;		/* has %ROHC_MAX_HEADER free bytes in front */
	unsigned int mrru;
	unsigned int len;
	unsigned int sent;
	enum hc_frame frame;	/* of the segments received so far */
};

int rohc_unit_init(struct rohc_unit *unit, unsigned int mrru);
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
