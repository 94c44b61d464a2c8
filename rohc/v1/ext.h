/* SPDX-License-Identifier: GPL-2.0 */
/* The extension headers between two IP headers, or before the transport's. */
#ifndef _ROHC_V1_EXT_H
#define _ROHC_V1_EXT_H

#include "../chain/tunnel.h"
#include "v1.h"

/* Those with a sequence number that follows the SN; a level has one of each at most. */
enum v1_counter {
	V1_COUNTER_AH,
	V1_COUNTER_GRE,
	V1_COUNTERS
};

struct v1_ext {
	unsigned int at;
	unsigned int len;	/* 0 past the last */
	u8 type;
};

struct v1_ext v1_ext_first(const u8 *header, const struct v1_layout *layout,
			   unsigned int level);
struct v1_ext v1_ext_next(const u8 *header, const struct v1_layout *layout,
			  unsigned int level, struct v1_ext ext);
unsigned int v1_ext_len(u8 type, u8 first, u8 second);
unsigned int v1_counter_at(const u8 *header, const struct v1_layout *layout,
			   unsigned int level, enum v1_counter counter);
struct v1_ext v1_ext_irregular(const u8 *header, struct v1_ext ext);

#define v1_for_each_ext(ext, header, layout, level)			\
	for (ext = v1_ext_first(header, layout, level); ext.len;	\
	     ext = v1_ext_next(header, layout, level, ext))

static inline enum v1_counter v1_ext_counter(u8 type)
{
	return type == IPPROTO_AH ? V1_COUNTER_AH : V1_COUNTER_GRE;
}

static inline bool v1_ext_counts(u8 type)
{
	return type == IPPROTO_AH || type == IPPROTO_GRE;
}

#endif /* _ROHC_V1_EXT_H */
