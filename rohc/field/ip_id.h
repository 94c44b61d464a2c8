/* SPDX-License-Identifier: GPL-2.0 */
/* The IP-ID behaviours of RFC 6846 and RFC 5225, and the choice among them. */
#ifndef _ROHC_IP_ID_H
#define _ROHC_IP_ID_H

#include <hc/base.h>

enum rohc_ip_id_behavior {
	ROHC_IP_ID_SEQUENTIAL,
	ROHC_IP_ID_SWAPPED,
	ROHC_IP_ID_RANDOM,	/* also what IPv6 counts as */
	ROHC_IP_ID_ZERO,
};

/* The case for leaving the present behaviour. */
struct rohc_ip_id_vote {
	u8 behavior;
	u8 lead;
};

static inline bool rohc_ip_id_sequential(enum rohc_ip_id_behavior behavior)
{
	return behavior <= ROHC_IP_ID_SWAPPED;
}

static inline u16 rohc_ip_id_offset(enum rohc_ip_id_behavior behavior, u16 id,
				    u16 msn)
{
	return (behavior == ROHC_IP_ID_SWAPPED ? swab16(id) : id) - msn;
}

static inline u16 rohc_ip_id_from_offset(enum rohc_ip_id_behavior behavior,
					 u16 offset, u16 msn)
{
	u16 id = offset + msn;

	return behavior == ROHC_IP_ID_SWAPPED ? swab16(id) : id;
}

/* A guess from a flow's first packet. */
static inline enum rohc_ip_id_behavior rohc_ip_id_first(u16 id)
{
	return id ? ROHC_IP_ID_SEQUENTIAL : ROHC_IP_ID_ZERO;
}

enum rohc_ip_id_behavior
rohc_ip_id_choose(struct rohc_ip_id_vote *vote, enum rohc_ip_id_behavior now,
		  u16 last, u16 id, u16 max_step, bool free);

#endif /* _ROHC_IP_ID_H */
