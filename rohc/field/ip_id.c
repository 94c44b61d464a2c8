// SPDX-License-Identifier: GPL-2.0
/* Chooses the IP-ID behaviour that suits a flow. */
#include "ip_id.h"

/*
 * A change of behaviour costs several long headers, so the new behaviour must
 * first fit this many packets more than the present one. A flow that has sent
 * fewer needs only as many as it has had steps, since its behaviour is a guess.
 */
#define ROHC_IP_ID_LEAD	4
/*
 * A step that is too large for an offset lengthens a whole window of headers,
 * while a small one saves only an octet or two. So a random IP-ID stays random
 * until this many packets in a row have fitted another behaviour.
 */
#define ROHC_IP_ID_RUN	8

/**
 * rohc_ip_id_choose() - pick the behaviour for a packet
 * @vote: the flow's history
 * @now: the behaviour so far
 * @last: the IP-ID of the packet before
 * @id: the IP-ID of this packet
 * @max_step: the largest step that the profile sends in fewer bits than the
 *	whole IP-ID
 * @packets: how many packets the flow has sent before this one
 *
 * Return: a behaviour that can carry @id.
 */
enum rohc_ip_id_behavior
rohc_ip_id_choose(struct rohc_ip_id_vote *vote, enum rohc_ip_id_behavior now,
		  u16 last, u16 id, u16 max_step, u64 packets)
{
	enum rohc_ip_id_behavior seen = rohc_ip_id_seen(last, id, max_step);
	bool random = now == ROHC_IP_ID_RANDOM;
	unsigned int needed = packets - 1;

	if (seen == now) {
		vote->lead -= random ? vote->lead : !!vote->lead;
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
	if (packets >= ROHC_IP_ID_LEAD)
		needed = random ? ROHC_IP_ID_RUN : ROHC_IP_ID_LEAD;
	if (++vote->lead < needed)
		return now;
	vote->lead = 0;
	return seen;
}
