// SPDX-License-Identifier: GPL-2.0
/*
 * Lists every departure from the RFCs that we allow a peer, and decides which
 * are in force. No other file asks who the peer is: it asks rohc_departs() about
 * one departure. Documentation/conformance.rst has the same table for users.
 */
#include <hc/bytes.h>

#include "compat.h"

/**
 * enum rohc_auto_rule - when `compat auto` allows for a departure
 * @AUTO_NEVER: only the word that names the peer does
 * @AUTO_UNKNOWN: while the peer has not announced itself
 * @AUTO_GUESS: likewise, if the profiles in use are a set that librohc could have
 * @AUTO_ALWAYS: always, because our own ends make use of it too
 * @AUTO_OFFERED: once the peer has announced that it allows for it
 *
 * These rules are how a link without the word behaves, so they must not change.
 */
enum rohc_auto_rule {
	AUTO_NEVER,
	AUTO_UNKNOWN,
	AUTO_GUESS,
	AUTO_ALWAYS,
	AUTO_OFFERED,
};

/**
 * struct rohc_departure_rule - one row of the table of departures
 * @name: what `rohcctl show` and the manual call it
 * @peer: the value of `compat` that allows for it
 * @automatic: when `compat auto` does
 * @guess_from: for %AUTO_GUESS, the profiles that must all be in use. None for
 *	UDP-Lite may be, since librohc has none.
 */
struct rohc_departure_rule {
	const char *name;
	enum rohc_compat_peer peer;
	enum rohc_auto_rule automatic;
	u32 guess_from;
};

#define LIBROHC_V2	(BIT(HC_PROFILE_V2_UDP) | BIT(HC_PROFILE_V2_ESP) | BIT(HC_PROFILE_V2_IP))
#define LIBROHC_V1	(BIT(HC_PROFILE_V1_UDP) | BIT(HC_PROFILE_V1_ESP) | BIT(HC_PROFILE_V1_IP))

static const struct rohc_departure_rule rohc_departures[ROHC_DEPART_COUNT] = {
	/* The CRC of ROHC-TCP's feedback leaves out the type and Size octets. */
	[ROHC_DEPART_FEEDBACK_CRC]	= { "feedback-crc", ROHC_COMPAT_LIBROHC, AUTO_UNKNOWN },
	/* The CRC-32 of a segmented frame is not complemented. */
	[ROHC_DEPART_SEGMENT_CRC]	= { "segment-crc", ROHC_COMPAT_LIBROHC },
	/* It drops TCP under more than two IP headers. */
	[ROHC_DEPART_TCP_NESTING]	= { "tcp-nesting", ROHC_COMPAT_LIBROHC, AUTO_GUESS },
	/* It cannot read ROHC-TCP's items for GRE, AH and MINE. */
	[ROHC_DEPART_TCP_TUNNELS]	= { "tcp-tunnels", ROHC_COMPAT_LIBROHC },
	/* An IR-CR's 8 bits of a port replace the low octet of the base's. */
	[ROHC_DEPART_TCP_PORT]		= { "tcp-port", ROHC_COMPAT_LIBROHC },
	/* An IR-CR without a flow label has the base's label, and not 0. */
	[ROHC_DEPART_TCP_LABEL]		= { "tcp-label", ROHC_COMPAT_LIBROHC },
	/* It sends a RST without the ACK flag in seq_8 and rnd_8, which imply that flag. */
	[ROHC_DEPART_TCP_RST]		= { "tcp-rst", ROHC_COMPAT_LIBROHC, AUTO_UNKNOWN },
	/* It reads at most two IP headers, and no other item of a ROHCv2 chain. */
	[ROHC_DEPART_V2_CHAIN]		= { "v2-chain", ROHC_COMPAT_LIBROHC, AUTO_GUESS,
					    LIBROHC_V2 },
	/* Its IP-only profile leaves the headers behind the last IP header in the payload. */
	[ROHC_DEPART_V2_BARE_IP]	= { "v2-bare-ip", ROHC_COMPAT_LIBROHC, AUTO_ALWAYS },
	/* It reads that form too, so we send it for GRE that a chain cannot describe. */
	[ROHC_DEPART_V2_BARE_GRE]	= { "v2-bare-gre", ROHC_COMPAT_LIBROHC, AUTO_OFFERED },
	/* It reads the 8 bits of IP-ID offset in co_common with p = 3, and not 63. */
	[ROHC_DEPART_V2_IP_ID]		= { "v2-ip-id", ROHC_COMPAT_LIBROHC },
	/* The only list that it reads is one of IPv6 extension headers in a dynamic chain. */
	[ROHC_DEPART_V1_LISTS]		= { "v1-lists", ROHC_COMPAT_LIBROHC, AUTO_GUESS,
					    LIBROHC_V1 },
	/* Its dynamic chain leaves out list items, or a whole list, that have not changed. */
	[ROHC_DEPART_V1_OMITTED_LIST]	= { "v1-omitted-list", ROHC_COMPAT_LIBROHC, AUTO_UNKNOWN },
	/* It sets RFC 3843's flag for a constant IP-ID in the profiles of RFC 3095 too. */
	[ROHC_DEPART_V1_SID]		= { "v1-sid", ROHC_COMPAT_LIBROHC, AUTO_UNKNOWN },
	/* It takes the fields in extension 3 of a UO-1-ID to update the context. */
	[ROHC_DEPART_V1_UO1_UPDATES]	= { "v1-uo1-updates", ROHC_COMPAT_LIBROHC, AUTO_UNKNOWN },
	/* Its IR-DYN leaves out RTP's extension bit if that has not changed. */
	[ROHC_DEPART_V1_RTP_X]		= { "v1-rtp-x", ROHC_COMPAT_LIBROHC },
	/* SACK blocks have the coding of RFC 4996. */
	[ROHC_DEPART_RFC4996_SACK]	= { "rfc4996-sack", ROHC_COMPAT_RFC4996 },
	/* A ROHC-TCP chain may have an item for ESP with NULL encryption. */
	[ROHC_DEPART_RFC4996_ESP]	= { "rfc4996-esp", ROHC_COMPAT_RFC4996 },
};

static bool rohc_auto_allows(const struct rohc_compat *compat,
			     const struct rohc_departure_rule *rule, u32 profiles)
{
	switch (rule->automatic) {
	case AUTO_UNKNOWN:
		return !compat->peer_announced;
	case AUTO_GUESS:
		return !compat->peer_announced &&
		       (profiles & (rule->guess_from | HC_PROFILES_UDPLITE)) == rule->guess_from;
	case AUTO_ALWAYS:
		return true;
	case AUTO_OFFERED:
		return compat->peer_announced && compat->peer_takes_bare_ip;
	default:
		return false;
	}
}

/* Works out the departures for the setting @word, and the @profiles that are sent. */
void rohc_compat_resolve(struct rohc_compat *compat, enum rohc_compat_peer word,
			 u32 profiles)
{
	bool automatic = word == ROHC_COMPAT_AUTO;
	unsigned int i;

	compat->resolved = automatic && compat->peer_announced ? ROHC_COMPAT_NONE : word;
	compat->departures = 0;

	for (i = 0; i < ROHC_DEPART_COUNT; i++) {
		const struct rohc_departure_rule *rule = &rohc_departures[i];

		if (automatic ? !rohc_auto_allows(compat, rule, profiles) : word != rule->peer)
			continue;
		compat->departures |= BIT(i);
		if (rule->automatic == AUTO_GUESS)
			compat->resolved = rule->peer;
	}
}

void rohc_compat_describe(const struct rohc_compat *compat, struct hc_compat *info)
{
	struct hc_writer w = hc_writer((u8 *)info->departures, sizeof(info->departures) - 1);
	u32 left;

	info->resolved = compat->resolved;
	for (left = compat->departures; left; left &= left - 1) {
		const char *name = rohc_departures[__ffs(left)].name;

		if (left != compat->departures)
			hc_put8(&w, ',');
		hc_put(&w, name, strlen(name));
	}
	*w.pos = 0;
}
