// SPDX-License-Identifier: GPL-2.0
/* Chooses the IP-ID behaviour that suits a flow. */
#include "ip_id.h"

/*
 * A change of behaviour costs several long headers, so the new behaviour must
 * first fit this many packets more than the present one.
 */
#define ROHC_IP_ID_LEAD	4

static enum rohc_ip_id_behavior rohc_ip_id_seen(u16 last, u16 id, u16 max_step)
{
	if (!last && !id)
		return ROHC_IP_ID_ZERO;
	if ((u16)(id - last - 1) < max_step)
		return ROHC_IP_ID_SEQUENTIAL;
	if ((u16)(swab16(id) - swab16(last) - 1) < max_step)
		return ROHC_IP_ID_SWAPPED;
	return ROHC_IP_ID_RANDOM;
}

/**
 * rohc_ip_id_choose() - pick the behaviour for a packet
 * @vote: the flow's history
 * @now: the behaviour so far
 * @last: the IP-ID of the packet before
 * @id: the IP-ID of this packet
 * @max_step: the largest step that the profile sends in fewer bits than the
 *	whole IP-ID
 * @free: a change costs little, since long headers are being sent anyway
 *
 * Return: a behaviour that can carry @id.
 */
enum rohc_ip_id_behavior
rohc_ip_id_choose(struct rohc_ip_id_vote *vote, enum rohc_ip_id_behavior now,
		  u16 last, u16 id, u16 max_step, bool free)
{
	enum rohc_ip_id_behavior seen = rohc_ip_id_seen(last, id, max_step);

	if (seen == now) {
		vote->lead -= !!vote->lead;
		return now;
	}
	/*
	 * Zero cannot carry this IP-ID, so change at once. Linux sends 0 in a
	 * SYN-ACK and then counts from a random number, so take a jump as
	 * sequential.
	 */
	if (now == ROHC_IP_ID_ZERO)
		return seen == ROHC_IP_ID_RANDOM ? ROHC_IP_ID_SEQUENTIAL : seen;

	if (seen != vote->behavior)
		*vote = (struct rohc_ip_id_vote){ .behavior = seen };
	if (++vote->lead < ROHC_IP_ID_LEAD &&
	    (!free || seen == ROHC_IP_ID_RANDOM))
		return now;
	vote->lead = 0;
	return seen;
}
