/* SPDX-License-Identifier: GPL-2.0 */
/* Walks the extension headers of one IP level. */
#ifndef _ROHC_V1_EXT_H
#define _ROHC_V1_EXT_H

#include "../chain/tunnel.h"
#include "v1.h"

/*
 * AH and GRE have a sequence number that is compressed as an offset from the SN
 * (sections 5.8.4.2 and 5.8.4.4). We allow one of each in an IP level.
 */
enum v1_ext_seq {
	V1_SEQ_AH,
	V1_SEQ_GRE,
	V1_EXT_SEQS
};

/**
 * struct v1_ext - an extension header, or another part of an uncompressed header
 * @at: its offset from the start of the packet
 * @len: its length, or 0 when the walk has passed the last one
 * @type: its protocol number
 */
struct v1_ext {
	unsigned int at;
	unsigned int len;
	u8 type;
};

struct v1_ext v1_ext_first(const u8 *header, const struct v1_layout *layout,
			   unsigned int level);
struct v1_ext v1_ext_next(const u8 *header, const struct v1_layout *layout,
			  unsigned int level, struct v1_ext ext);
unsigned int v1_ext_len(u8 type, u8 first, u8 second);
unsigned int v1_ext_seq_at(const u8 *header, const struct v1_layout *layout,
			   unsigned int level, enum v1_ext_seq seq_type);
struct v1_ext v1_ext_irregular(const u8 *header, struct v1_ext ext);

#define v1_for_each_ext(ext, header, layout, level)			\
	for (ext = v1_ext_first(header, layout, level); ext.len;	\
	     ext = v1_ext_next(header, layout, level, ext))

static inline enum v1_ext_seq v1_ext_seq_type(u8 type)
{
	return type == IPPROTO_AH ? V1_SEQ_AH : V1_SEQ_GRE;
}

static inline bool v1_ext_has_seq(u8 type)
{
	return type == IPPROTO_AH || type == IPPROTO_GRE;
}

#endif /* _ROHC_V1_EXT_H */
