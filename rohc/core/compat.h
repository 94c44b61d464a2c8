/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which a peer departs from the RFCs, and which of them are allowed for. */
#ifndef _ROHC_COMPAT_H
#define _ROHC_COMPAT_H

#include <hc/codec.h>

/* The table in compat.c describes each of these. */
enum rohc_departure {
	ROHC_DEPART_FEEDBACK_CRC,
	ROHC_DEPART_SEGMENT_CRC,
	ROHC_DEPART_TCP_NESTING,
	ROHC_DEPART_TCP_TUNNELS,
	ROHC_DEPART_TCP_PORT,
	ROHC_DEPART_TCP_LABEL,
	ROHC_DEPART_TCP_RST,
	ROHC_DEPART_V2_CHAIN,
	ROHC_DEPART_V2_BARE_IP,
	ROHC_DEPART_V2_BARE_GRE,
	ROHC_DEPART_V2_IP_ID,
	ROHC_DEPART_V1_LISTS,
	ROHC_DEPART_V1_OMITTED_LIST,
	ROHC_DEPART_V1_SID,
	ROHC_DEPART_V1_UO1_UPDATES,
	ROHC_DEPART_V1_RTP_X,
	ROHC_DEPART_RFC4996_SACK,
	ROHC_DEPART_RFC4996_ESP,
	ROHC_DEPART_COUNT
};

/**
 * struct rohc_compat - what the word `compat` has come to mean on a channel
 * @departures: a BIT() of each &enum rohc_departure that is allowed for
 * @resolved: whom the peer is taken for; %ROHC_COMPAT_AUTO if nothing tells
 * @peer_announced: the peer has announced itself, so it keeps to the RFCs.
 *	Whoever changes this or the next calls rohc_compat_resolve().
 * @peer_takes_bare_ip: it has also announced that it allows for
 *	%ROHC_DEPART_V2_BARE_IP
 */
struct rohc_compat {
	u32 departures;
	enum rohc_compat_peer resolved;
	bool peer_announced;
	bool peer_takes_bare_ip;
};

void rohc_compat_resolve(struct rohc_compat *compat, enum rohc_compat_peer word,
			 u32 profiles);
void rohc_compat_describe(const struct rohc_compat *compat, struct hc_compat *info);

static inline bool rohc_departs(const struct rohc_compat *compat,
				enum rohc_departure departure)
{
	return compat->departures & BIT(departure);
}

#endif /* _ROHC_COMPAT_H */
