// SPDX-License-Identifier: GPL-2.0
#include <hc/settings.h>

#define ROHC	BIT(ROHC_SCHEME_ROHC)
#define VJ	BIT(ROHC_SCHEME_VJ)
#define GHC	BIT(ROHC_SCHEME_GHC)
#define ALL	(ROHC | VJ | GHC)

#define FIELD(member)							\
	.offset = offsetof(struct hc_config, member),			\
	.size = sizeof(((struct hc_config *)0)->member)

#define NUMBER(name, member, lo, hi, for_schemes, ...) {		\
	.word = name, .values = #lo ".." #hi, .type = HC_SETTING_NUMBER, \
	.error = name " must be a number from " #lo " to " #hi,		\
	.min = lo, .max = hi##U, .schemes = for_schemes, FIELD(member),	\
	__VA_ARGS__ }

#define CHOICE(name, member, lo, names, text, for_schemes) {		\
	.word = name, .values = text, .type = HC_SETTING_CHOICE,	\
	.error = name " must be one of " text, .choices = names,	\
	.min = lo, .max = (lo) + ARRAY_SIZE(names) - 1,			\
	.schemes = for_schemes, FIELD(member) }

#define ADDRESS(name, member) {						\
	.word = name, .values = "ADDRESS", .type = HC_SETTING_ADDRESS,	\
	.error = name " must be a unicast IPv4 or IPv6 address that is not link-local IPv6", \
	.schemes = ALL, .tunnel = true, FIELD(member) }

static const char *const schemes[] = { "rohc", "vj", "ghc" };
static const char *const switches[] = { "off", "on" };
static const char *const ratios[] = { "none", "quarter", "half", "three-quarters" };
static const char *const modes[] = { "u", "o", "r" };
static const char *const ghc_uses[] = { "auto", "on", "off" };
static const char *const peers[] = { "auto", "none", "librohc", "rfc4996" };

/* The error sentences below spell these limits out, and must change with them. */
static_assert(HC_MAX_CID == 16383 && HC_MAX_REPETITIONS == 16 &&
	      HC_MAX_SLOTS == 256 && HC_MAX_PORT_RANGES == 16 &&
	      HC_MAX_PREFIXES == 16);

const struct hc_setting hc_settings[IFLA_ROHC_MAX + 1] = {
	[IFLA_ROHC_SCHEME] = CHOICE("scheme", scheme, 0, schemes,
				    "rohc|vj|ghc", ALL),
	[IFLA_ROHC_PROFILES] = {
		.word = "profiles", .values = "PROFILE,...",
		.error = "profiles must be a list of known ROHC profiles",
		.type = HC_SETTING_PROFILES, .schemes = ROHC, FIELD(tx.profiles),
	},
	[IFLA_ROHC_MAX_CID] = NUMBER("max-cid", tx.max_cid, 0, 16383, ROHC),
	[IFLA_ROHC_FEEDBACK] = CHOICE("feedback", feedback, 0, switches,
				      "on|off", ROHC),
	[IFLA_ROHC_REPETITIONS] = NUMBER("repetitions", repetitions, 1, 16, ROHC),
	[IFLA_ROHC_REFRESH_PACKETS] = NUMBER("refresh-packets", refresh_packets,
					     0, 4294967295, ROHC),
	[IFLA_ROHC_REFRESH_MS] = NUMBER("refresh-ms", refresh_ms,
					0, 4294967295, ROHC),
	[IFLA_ROHC_REORDER] = CHOICE("reorder", reorder, 0, ratios,
				     "none|quarter|half|three-quarters", ROHC),
	[IFLA_ROHC_RTP_PORTS] = {
		.word = "rtp-ports", .values = "auto|none|PORT[-PORT],...",
		.error = "rtp-ports must be auto, none, or up to 16 ports and rising ranges from 1 to 65535",
		.type = HC_SETTING_PORTS, .schemes = ROHC,
	},
	[IFLA_ROHC_MRRU] = NUMBER("mrru", tx.mrru, 0, 65535, ROHC),
	[IFLA_ROHC_SLOTS] = NUMBER("slots", slots, 1, 256, VJ),
	[IFLA_ROHC_PEER] = {
		.word = "peer", .values = "MAC",
		.error = "peer must be a MAC address other than zero",
		.type = HC_SETTING_MAC, .schemes = ALL,
	},
	[IFLA_ROHC_MODE] = CHOICE("mode", mode, ROHC_MODE_UNIDIRECTIONAL, modes,
				  "u|o|r", ROHC),
	[IFLA_ROHC_CLOCK_RESOLUTION] = NUMBER("clock-resolution",
					      clock_resolution, 0, 255, ROHC),
	[IFLA_ROHC_GHC] = CHOICE("ghc", ghc, 0, ghc_uses, "auto|on|off", GHC),
	[IFLA_ROHC_PREFIXES] = {
		.word = "prefixes", .values = "none|ADDRESS/LENGTH,...",
		.error = "prefixes must be none, or up to 16 IPv6 prefixes with no bits set past their length",
		.type = HC_SETTING_PREFIXES, .schemes = GHC,
	},
	[IFLA_ROHC_COMPAT] = CHOICE("compat", compat, 0, peers,
				    "auto|none|librohc|rfc4996", ROHC),
	[IFLA_ROHC_MULTIPOINT] = CHOICE("multipoint", multipoint, 0, switches,
					"on|off", ALL),
	[IFLA_ROHC_REMOTE] = ADDRESS("remote", remote),
	[IFLA_ROHC_LOCAL] = ADDRESS("local", local),
	[IFLA_ROHC_PORT] = NUMBER("port", port, 1, 65535, ALL, .tunnel = true),
	[IFLA_ROHC_BUNDLE_MS] = NUMBER("bundle-ms", bundle_ms, 0, 1000, ALL, .tunnel = true),
	[IFLA_ROHC_ANNOUNCE] = CHOICE("announce", announce, 0, switches, "on|off", ALL),
	[IFLA_ROHC_FALLBACK] = CHOICE("fallback", fallback, 0, switches, "on|off", ALL),
	[IFLA_ROHC_MAX_NEIGHBOURS] = NUMBER("max-neighbours", max_neighbours, 1, 4096, ALL),
	[IFLA_ROHC_NEIGHBOUR_TIMEOUT] = NUMBER("neighbour-timeout", neighbour_timeout,
					       1, 86400, ALL),
	[IFLA_ROHC_TRANSPARENT] = CHOICE("transparent", transparent, 0, switches,
					 "on|off", ALL),
};

const char *const hc_drop_names[HC_DROP_COUNT] = {
	[ROHC_DROP_NONE]	= "none",
	[ROHC_DROP_MALFORMED]	= "malformed",
	[ROHC_DROP_CRC]		= "crc",
	[ROHC_DROP_NO_CONTEXT]	= "no_context",
	[ROHC_DROP_DAMAGED]	= "damaged",
	[ROHC_DROP_UNCONFIRMED]	= "unconfirmed",
	[ROHC_DROP_PROFILE]	= "profile",
	[ROHC_DROP_CID]		= "cid",
	[ROHC_DROP_CID_SIZE]	= "cid_size",
	[ROHC_DROP_SCHEME]	= "scheme",
	[ROHC_DROP_SEGMENT]	= "segment",
	[ROHC_DROP_LIMIT]	= "limit",
	[ROHC_DROP_TOO_BIG]	= "too_big",
	[ROHC_DROP_NOT_IP]	= "not_ip",
	[ROHC_DROP_NO_MEMORY]	= "no_memory",
	[ROHC_DROP_LINK_DOWN]	= "link_down",
	[ROHC_DROP_LINK_ERROR]	= "link_error",
	[ROHC_DROP_FRAGMENT]	= "fragment",
	[ROHC_DROP_NEIGHBOURS]	= "neighbours",
	[ROHC_DROP_FOREIGN]	= "foreign",
	[ROHC_DROP_DUPLICATE]	= "duplicate",
	[ROHC_DROP_CONGESTION]	= "congestion",
	[ROHC_DROP_LOOP]	= "loop",
};

static bool in_channel(const struct hc_setting *setting)
{
	return setting->offset - offsetof(struct hc_config, tx) <
	       sizeof(struct hc_channel);
}

static void store(struct hc_config *cfg, const struct hc_setting *setting,
		  u32 number)
{
	void *field = (u8 *)cfg + setting->offset;

	if (setting->size == sizeof(u8))
		*(u8 *)field = number;
	else if (setting->size == sizeof(u16))
		*(u16 *)field = number;
	else
		*(u32 *)field = number;

	if (in_channel(setting))
		memcpy((u8 *)&cfg->rx + ((u8 *)field - (u8 *)&cfg->tx), field,
		       setting->size);
}

static u32 load(const struct hc_config *cfg, const struct hc_channel *channel,
		const struct hc_setting *setting)
{
	const void *field = (const u8 *)cfg + setting->offset;

	if (in_channel(setting))
		field = (const u8 *)channel + ((const u8 *)field - (const u8 *)&cfg->tx);
	if (setting->size == sizeof(u8))
		return *(const u8 *)field;
	return setting->size == sizeof(u16) ? *(const u16 *)field :
					      *(const u32 *)field;
}

static const char *set_profiles(struct hc_config *cfg,
				const struct hc_setting *setting,
				const u16 *ids, unsigned int len)
{
	u32 profiles = BIT(HC_PROFILE_UNCOMPRESSED);
	unsigned int i;

	if (len % sizeof(*ids))
		return setting->error;
	for (i = 0; i < len / sizeof(*ids); i++) {
		int profile = hc_profile_by_id(ids[i]);

		if (profile < 0)
			return setting->error;
		profiles |= BIT(profile);
	}
	if (profiles & hc_profile_rivals(profiles))
		return "profiles must not hold two versions of one profile";
	store(cfg, setting, profiles);
	return NULL;
}

static bool set_ports(struct hc_config *cfg, const struct rohc_port_range *ports,
		      unsigned int len)
{
	unsigned int n = len / sizeof(*ports), i;
	bool automatic = n == 1 && !ports->first && !ports->last;

	if (len % sizeof(*ports) || n > HC_MAX_PORT_RANGES)
		return false;
	if (automatic)
		n = 0;
	for (i = 0; i < n; i++)
		if (!ports[i].first || ports[i].first > ports[i].last)
			return false;

	cfg->rtp_detect = automatic ? HC_RTP_DETECT_AUTO :
			  n ? HC_RTP_DETECT_PORTS : HC_RTP_DETECT_NONE;
	cfg->n_rtp_ports = n;
	memcpy(cfg->rtp_ports, ports, n * sizeof(*ports));
	return true;
}

static bool set_prefixes(struct hc_config *cfg,
			 const struct rohc_prefix *prefixes, unsigned int len)
{
	unsigned int i, bit;

	if (len % sizeof(*prefixes) || len > sizeof(cfg->prefixes))
		return false;
	for (i = 0; i < len / sizeof(*prefixes); i++) {
		if (prefixes[i].len > 128)
			return false;
		for (bit = prefixes[i].len; bit < 128; bit++)
			if (prefixes[i].addr[bit / 8] & 0x80 >> bit % 8)
				return false;
	}
	memset(cfg->prefixes, 0, sizeof(cfg->prefixes));
	memcpy(cfg->prefixes, prefixes, len);
	return true;
}

/* A link-local IPv6 address would need a device to go with it, and a tunnel names none. */
static bool address_is_routable(const u8 *bytes, unsigned int len)
{
	static const u8 ipv4_mapped[12] = { [10] = 0xff, [11] = 0xff };

	if (len == 4)
		return (bytes[0] & 0xf0) != 0xe0 && get_unaligned_be32(bytes) != U32_MAX;
	return len == 16 && bytes[0] != 0xff && (get_unaligned_be16(bytes) & 0xffc0) != 0xfe80 &&
	       memcmp(bytes, ipv4_mapped, sizeof(ipv4_mapped));
}

/* An address of all zeros is none, as is an empty one. */
static bool set_address(struct hc_address *address, const u8 *bytes, unsigned int len)
{
	static const struct hc_address none;

	if (len && !address_is_routable(bytes, len))
		return false;
	*address = none;
	if (len && memcmp(bytes, none.bytes, len)) {
		memcpy(address->bytes, bytes, len);
		address->len = len;
	}
	return true;
}

static_assert(sizeof(struct hc_prefix) == sizeof(struct rohc_prefix) &&
	      sizeof(struct hc_port_range) == sizeof(struct rohc_port_range));

static const char *set_value(struct hc_config *cfg, unsigned int attr,
			     const void *data, unsigned int len)
{
	static const u8 zero_mac[sizeof(cfg->peer)];
	const struct hc_setting *setting = &hc_settings[attr];
	const u32 *number = data;

	switch (setting->type) {
	case HC_SETTING_PROFILES:
		return set_profiles(cfg, setting, data, len);
	case HC_SETTING_PORTS:
		return set_ports(cfg, data, len) ? NULL : setting->error;
	case HC_SETTING_PREFIXES:
		return set_prefixes(cfg, data, len) ? NULL : setting->error;
	case HC_SETTING_ADDRESS:
		return set_address((void *)cfg + setting->offset, data, len) ? NULL :
		       setting->error;
	case HC_SETTING_MAC:
		if (len != sizeof(cfg->peer) || !memcmp(data, zero_mac, len))
			return setting->error;
		memcpy(cfg->peer, data, sizeof(cfg->peer));
		return NULL;
	default:
		if (len != sizeof(*number) || *number < setting->min ||
		    *number > setting->max)
			return setting->error;
		store(cfg, setting, *number);
		return NULL;
	}
}

/*
 * Takes an attribute's payload, for both directions. Returns NULL, or a sentence
 * on what is wrong with it; @cfg is then unchanged.
 */
const char *hc_setting_set(struct hc_config *cfg, unsigned int attr,
			   const void *data, unsigned int len)
{
	const char *error = set_value(cfg, attr, data, len);

	if (!error)
		cfg->given |= BIT_ULL(attr);
	return error;
}

/* @channel is one of the two in @cfg. */
void hc_setting_get(const struct hc_config *cfg, const struct hc_channel *channel,
		    unsigned int attr, struct hc_value *value)
{
	const struct hc_address *address;
	unsigned int n = 0, i;

	switch (hc_settings[attr].type) {
	case HC_SETTING_PROFILES:
		for (i = 0; i < HC_PROFILE_COUNT; i++)
			if (channel->profiles & BIT(i))
				value->profiles[n++] = hc_profiles[i].id;
		value->len = n * sizeof(*value->profiles);
		break;
	case HC_SETTING_PORTS:
		value->len = cfg->n_rtp_ports * sizeof(*value->ports);
		memcpy(value->ports, cfg->rtp_ports, sizeof(value->ports));
		if (cfg->rtp_detect == HC_RTP_DETECT_AUTO) {
			value->ports[0] = (struct rohc_port_range){};
			value->len = sizeof(*value->ports);
		}
		break;
	case HC_SETTING_PREFIXES:
		for (i = 0; i < HC_MAX_PREFIXES; i++)
			n = cfg->prefixes[i].len ? i + 1 : n;
		value->len = n * sizeof(*value->prefixes);
		memcpy(value->prefixes, cfg->prefixes, sizeof(value->prefixes));
		break;
	case HC_SETTING_ADDRESS:
		address = (const void *)cfg + hc_settings[attr].offset;
		value->len = address->len;
		memcpy(value->bytes, address->bytes, sizeof(address->bytes));
		break;
	case HC_SETTING_MAC:
		value->len = sizeof(cfg->peer);
		memcpy(value->bytes, cfg->peer, sizeof(cfg->peer));
		break;
	default:
		value->len = sizeof(value->number);
		value->number = load(cfg, channel, &hc_settings[attr]);
		if (attr == IFLA_ROHC_ANNOUNCE)
			value->number = hc_config_announces(cfg);
		if (attr == IFLA_ROHC_FALLBACK)
			value->number = hc_config_falls_back(cfg);
	}
}
