// SPDX-License-Identifier: GPL-2.0
/* The part of rohcctl show that says what the far end has announced. */
#include "show.h"

static const char *const states[] = { "unknown", "announced", "gone" };
static const char *const schemes[] = { "rohc", "vj", "ghc" };

static const char *profiles_text(const struct nlattr **peer, char *text)
{
	struct hc_value value;

	*text = 0;
	if (peer[ROHC_A_PEER_PROFILES])
		setting_text(IFLA_ROHC_PROFILES, peer[ROHC_A_PEER_PROFILES], text, &value);
	return text;
}

static void json_announcement(const struct nlattr **peer)
{
	u64 scheme = attr_number(peer[ROHC_A_PEER_SCHEME]);
	char text[WORD_TEXT_MAX];

	json_uint("version", attr_number(peer[ROHC_A_PEER_VERSION]));
	json_string("scheme", NAME_OF(schemes, peer[ROHC_A_PEER_SCHEME]));
	if (scheme == ROHC_SCHEME_VJ)
		json_uint("slots", attr_number(peer[ROHC_A_PEER_MAX_CID]) + 1);
	if (scheme != ROHC_SCHEME_ROHC)
		return;
	json_string("profiles", profiles_text(peer, text));
	json_uint("max_cid", attr_number(peer[ROHC_A_PEER_MAX_CID]));
	json_bool("large_cids", peer[ROHC_A_PEER_LARGE_CIDS]);
	json_uint("mrru", attr_number(peer[ROHC_A_PEER_MRRU]));
}

void json_peer(const struct nlattr **attrs)
{
	const struct nlattr *peer[ATTRS_MAX];

	if (!attrs[ROHC_A_PEER])
		return;
	attrs_parse(attrs[ROHC_A_PEER], peer);
	json_open("peer", '{');
	json_string("state", NAME_OF(states, peer[ROHC_A_PEER_STATE]));
	if (peer[ROHC_A_PEER_VERSION])
		json_announcement(peer);
	json_bool("plain", peer[ROHC_A_PEER_PLAIN]);
	json_bool("silent", peer[ROHC_A_PEER_SILENT]);
	json_bool("shared", peer[ROHC_A_PEER_SHARED]);
	json_uint("plain_packets", attr_number(peer[ROHC_A_PEER_PLAIN_PACKETS]));
	json_uint("announcements_sent", attr_number(peer[ROHC_A_PEER_SENT]));
	json_uint("announcements_received", attr_number(peer[ROHC_A_PEER_RECEIVED]));
	json_close('}');
}

static void print_announcement(const struct nlattr **peer)
{
	u64 scheme = attr_number(peer[ROHC_A_PEER_SCHEME]);
	u64 max_cid = attr_number(peer[ROHC_A_PEER_MAX_CID]);
	char text[WORD_TEXT_MAX];

	printf("announced scheme %s", NAME_OF(schemes, peer[ROHC_A_PEER_SCHEME]));
	if (scheme == ROHC_SCHEME_VJ)
		printf("  slots %llu", max_cid + 1);
	if (scheme == ROHC_SCHEME_ROHC)
		printf("  max-cid %llu  mrru %llu\n  %-9s profiles %s", max_cid,
		       attr_number(peer[ROHC_A_PEER_MRRU]), "", profiles_text(peer, text));
}

void print_peer(const struct nlattr **attrs)
{
	const struct nlattr *peer[ATTRS_MAX];
	u64 plain_packets;

	if (!attrs[ROHC_A_PEER])
		return;
	attrs_parse(attrs[ROHC_A_PEER], peer);
	printf("  %-9s ", "peer");
	if (attr_number(peer[ROHC_A_PEER_STATE]) == ROHC_PEER_GONE)
		printf("is gone; it had ");
	if (peer[ROHC_A_PEER_VERSION])
		print_announcement(peer);
	else
		printf("has not announced itself");
	putchar('\n');

	plain_packets = attr_number(peer[ROHC_A_PEER_PLAIN_PACKETS]);
	if (peer[ROHC_A_PEER_PLAIN] || plain_packets)
		printf("  %-9s %s now; %llu %s gone as plain IP\n", "fallback",
		       peer[ROHC_A_PEER_PLAIN] ? "sending plain IP" : "compressing", plain_packets,
		       plain_packets == 1 ? "packet has" : "packets have");
}
