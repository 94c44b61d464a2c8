// SPDX-License-Identifier: GPL-2.0
/* The warnings of rohcctl show: what a link's counters and its peer say is wrong. */
#include "show.h"

/* Fewer events than this are what any start or hiccup leaves behind. */
#define ENOUGH	3

/**
 * struct symptoms - what the warnings are drawn from
 * @tx: the counters of what was sent
 * @rx: those of what was received
 * @settings: the link's settings, by attribute
 * @peer: what is known of the peer, by attribute
 * @announced: the peer's announcement holds
 * @agreed: it also names our scheme, so the two ends have settled their other differences
 */
struct symptoms {
	const struct nlattr *tx;
	const struct nlattr *rx;
	const struct nlattr *settings[ATTRS_MAX];
	const struct nlattr *peer[ATTRS_MAX];
	bool announced;
	bool agreed;
};

static void gather(struct symptoms *s, const struct nlattr **attrs)
{
	s->tx = attrs[ROHC_A_TX];
	s->rx = attrs[ROHC_A_RX];
	attrs_parse(attrs[ROHC_A_SETTINGS], s->settings);
	attrs_parse(attrs[ROHC_A_PEER], s->peer);
	s->announced = attr_number(s->peer[ROHC_A_PEER_STATE]) == ROHC_PEER_ANNOUNCED;
	s->agreed = s->announced && attr_number(s->peer[ROHC_A_PEER_SCHEME]) ==
				    attr_number(s->settings[IFLA_ROHC_SCHEME]);
}

/* For ROHC_DROP_NONE, those of all reasons. */
u64 stats_drops(const struct nlattr *stats, enum rohc_drop why)
{
	const struct nlattr *entry, *fields[ATTRS_MAX];
	u64 sum = 0;

	for_each_tally(fields, stats, ROHC_A_STATS_DROP)
		if (!why || attr_number(fields[ROHC_A_TALLY_ID]) == why)
			sum += attr_number(fields[ROHC_A_TALLY_PACKETS]);
	return sum;
}

static u32 profile_mask(const struct nlattr *ids)
{
	struct hc_config cfg = {};

	if (ids)
		hc_setting_set(&cfg, IFLA_ROHC_PROFILES, mnl_attr_get_payload(ids),
			       mnl_attr_get_payload_len(ids));
	return cfg.tx.profiles;
}

/* Without an announcement, only the reasons for drops show how the two ends differ. */
static void diagnose_drops(const struct symptoms *s, void (*say)(const char *))
{
	static const struct {
		enum rohc_drop why;
		const char *sentence;
	} signs[] = {
		{ ROHC_DROP_SCHEME, "the other end has sent frames of another scheme; set the same scheme at both ends" },
		{ ROHC_DROP_CID_SIZE, "the other end has used the other CID size; set the same max-cid at both ends" },
		{ ROHC_DROP_CID, "the other end has used more contexts than this one; set the same max-cid or slots at both ends" },
		{ ROHC_DROP_PROFILE, "the other end has used profiles that are off here; set the same profiles at both ends" },
		{ ROHC_DROP_SEGMENT, "segments were lost, or exceed mrru here; set the same mrru at both ends" },
	};
	u64 failed = stats_drops(s->rx, ROHC_DROP_NONE) - stats_drops(s->rx, ROHC_DROP_LINK_DOWN) -
		     stats_drops(s->rx, ROHC_DROP_LINK_ERROR) -
		     stats_drops(s->rx, ROHC_DROP_DUPLICATE) -
		     stats_drops(s->rx, ROHC_DROP_CONGESTION) -
		     stats_drops(s->rx, ROHC_DROP_FOREIGN);
	bool said = false;

	for (size_t i = 0; i < ARRAY_SIZE(signs); i++) {
		if (stats_drops(s->rx, signs[i].why)) {
			say(signs[i].sentence);
			said = true;
		}
	}
	/* Most lower links have no field that could name the scheme. */
	if (!said && failed >= ENOUGH && failed > stats_total(s->rx, ROHC_A_STATS_PACKETS))
		say("most frames from the other end do not decode; it may use another scheme, or other versions of the profiles");
}

/* These differences lose no frame, but cost more than the operator may think. */
static void diagnose_agreement(const struct symptoms *s, void (*say)(const char *))
{
	if (hc_profile_rivals(profile_mask(s->settings[IFLA_ROHC_PROFILES])) &
	    profile_mask(s->peer[ROHC_A_PEER_PROFILES]))
		say("the other end has other versions of some profiles, so those are not used; set the same profiles at both ends");
	if (stats_drops(s->tx, ROHC_DROP_TOO_BIG) &&
	    attr_number(s->peer[ROHC_A_PEER_MRRU]) < attr_number(s->settings[IFLA_ROHC_MRRU]))
		say("packets were too big for the other end's mrru; set the same mrru at both ends, or lower the mtu");
}

static void diagnose_silence(const struct symptoms *s, void (*say)(const char *))
{
	bool silent = s->peer[ROHC_A_PEER_SILENT], plain = s->peer[ROHC_A_PEER_PLAIN];

	if (plain && !attr_number(s->settings[IFLA_ROHC_ANNOUNCE]))
		say("announce is off here, so packets go as plain IP; fallback needs announce on at both ends");
	else if (silent && plain)
		say("nothing comes back from the other end, so packets go as plain IP; it may have no rohc device");
	else if (silent)
		say("nothing comes back from the other end, so all that is sent may be lost; give it a rohc device or set fallback on, or on a one-way link set feedback off");
	else if (plain && !s->announced &&
		 attr_number(s->peer[ROHC_A_PEER_PLAIN_PACKETS]) >= ENOUGH)
		say("the other end has not announced itself, so packets go as plain IP; fallback needs announce on at both ends");
}

/* A queue that overflows now and then drops a few; one frame in 100 is a fault. */
static bool lower_link_drops(const struct symptoms *s)
{
	u64 dropped = stats_drops(s->tx, ROHC_DROP_LINK_DOWN);

	return dropped >= ENOUGH && dropped * 100 >= stats_total(s->tx, ROHC_A_STATS_FRAMES);
}

/* Short flows are gone before they count as waiting, so their packets tell too. */
static void diagnose_shortage(const struct nlattr **attrs, void (*say)(const char *))
{
	u32 contexts = attr_number(attrs[ROHC_A_MAX_CONTEXTS]);
	u32 flows = attr_number(attrs[ROHC_A_WAITING_FLOWS]);
	u64 denied = attr_number(attrs[ROHC_A_DENIED_PACKETS]);
	char sentence[200];
	int len;

	if (denied < ENOUGH ||
	    (!flows && denied * 100 < stats_total(attrs[ROHC_A_TX], ROHC_A_STATS_PACKETS)))
		return;
	len = sprintf(sentence, "contexts are short: %llu packets have gone uncompressed, and %u %s now",
		      denied, flows, flows == 1 ? "flow waits" : "flows wait");
	if (contexts <= HC_MAX_CID)
		sprintf(sentence + len, "; set max-cid %lu at both ends",
			clamp(roundup_pow_of_two(contexts + flows + 1) - 1, HC_MAX_SMALL_CID,
			      HC_MAX_CID));
	say(sentence);
}

/* Only a carrier whose frames have addresses can tell the stations apart. */
static const char *cure_for_sharing(const struct nlattr **attrs)
{
	const struct nlattr *modem[ATTRS_MAX];

	attrs_parse(attrs[ROHC_A_KISS], modem);
	if (attrs[ROHC_A_NEIGHBOUR] || modem[ROHC_A_KISS_PEER_CALLSIGN])
		return "give each an address of its own";
	if (modem[ROHC_A_KISS_CALLSIGN])
		return "attach again with peer-callsign, or with multipoint on";
	if (attrs[ROHC_A_KISS])
		return "attach each with a callsign, and with peer-callsign or multipoint on";
	if (attr_number(attrs[ROHC_A_CARRIER]) == ROHC_CARRIER_ETHERNET)
		return "name one with peer, or make the devices anew with multipoint on";
	return "this kind of link has room for only two";
}

static void diagnose_sharing(const struct nlattr **attrs, void (*say)(const char *))
{
	char sentence[200];

	snprintf(sentence, sizeof(sentence),
		 "several stations share this channel, and overwrite each other's contexts; %s",
		 cure_for_sharing(attrs));
	say(sentence);
}

/* Hands each sentence on what is wrong with a link to @say. */
void diagnose(const struct nlattr **attrs, void (*say)(const char *))
{
	struct symptoms s;

	gather(&s, attrs);
	if (s.peer[ROHC_A_PEER_SHARED])
		diagnose_sharing(attrs, say);
	else if (s.agreed)
		diagnose_agreement(&s, say);
	else if (s.announced)
		say("the other end has announced another scheme, so packets go as plain IP; set the same scheme at both ends");
	else
		diagnose_drops(&s, say);
	diagnose_silence(&s, say);
	diagnose_shortage(attrs, say);
	if (lower_link_drops(&s))
		say("the lower link drops our frames; see that it is up, and look at its qdisc and its counters");
}

/* Whether to doubt that what was sent has arrived, and so that it has saved anything. */
bool frames_seem_lost(const struct nlattr **attrs)
{
	struct symptoms s;

	gather(&s, attrs);
	return s.peer[ROHC_A_PEER_SILENT] || (!s.announced && stats_drops(s.rx, ROHC_DROP_SCHEME));
}
