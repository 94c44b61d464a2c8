/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The IP-ID behaviours (RFC 6846, section 6.1.2; RFC 5225, section 6.3.3), and
 * the choice among them.
 */
#ifndef _ROHC_IP_ID_H
#define _ROHC_IP_ID_H

#include <hc/base.h>

/**
 * enum rohc_ip_id_behavior - how an IP-ID changes, numbered as on the wire
 * @ROHC_IP_ID_SEQUENTIAL: it increases in small steps, and is sent as an offset
 *	from the MSN
 * @ROHC_IP_ID_SWAPPED: it does the same with its two octets swapped
 * @ROHC_IP_ID_RANDOM: it is sent whole in each packet. IPv6, which has no
 *	IP-ID, has this value too.
 * @ROHC_IP_ID_ZERO: it is always 0
 */
enum rohc_ip_id_behavior {
	ROHC_IP_ID_SEQUENTIAL,
	ROHC_IP_ID_SWAPPED,
	ROHC_IP_ID_RANDOM,
	ROHC_IP_ID_ZERO,
};

/**
 * struct rohc_ip_id_vote - the evidence for a change of behaviour
 * @behavior: the other &enum rohc_ip_id_behavior that packets have lately shown
 * @lead: how many more packets have shown it than the present behaviour
 */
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

/* Guesses the behaviour from the IP-ID of a flow's first packet. */
static inline enum rohc_ip_id_behavior rohc_ip_id_first(u16 id)
{
	return id ? ROHC_IP_ID_SEQUENTIAL : ROHC_IP_ID_ZERO;
}

/* Returns the behaviour that one step from @last to @id suggests. */
static inline enum rohc_ip_id_behavior rohc_ip_id_seen(u16 last, u16 id, u16 max_step)
{
	if (!last && !id)
		return ROHC_IP_ID_ZERO;
	if ((u16)(id - last - 1) < max_step)
		return ROHC_IP_ID_SEQUENTIAL;
	if ((u16)(swab16(id) - swab16(last) - 1) < max_step)
		return ROHC_IP_ID_SWAPPED;
	return ROHC_IP_ID_RANDOM;
}

enum rohc_ip_id_behavior
rohc_ip_id_choose(struct rohc_ip_id_vote *vote, enum rohc_ip_id_behavior now,
		  u16 last, u16 id, u16 max_step, u64 packets);

#endif /* _ROHC_IP_ID_H */
