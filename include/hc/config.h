/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a link, for every scheme. */
#ifndef _HC_CONFIG_H
#define _HC_CONFIG_H

#include <hc/base.h>
#include <uapi/linux/rohc.h>

#define HC_MAX_SMALL_CID	15
#define HC_MAX_CID		16383
/*
 * The highest CID between two of our ends that were given no `max-cid`. The first is
 * enough for 1000 calls with their RTCP; the second applies to each of many neighbours.
 */
#define HC_DEFAULT_MAX_CID	2047
#define HC_NEIGHBOUR_MAX_CID	255
#define HC_MAX_REPETITIONS	16
#define HC_MAX_SLOTS		256
#define HC_MAX_PORT_RANGES	16
#define HC_MAX_PREFIXES		16

/* Dense numbers for the ROHC profiles; hc_profiles[] has their identifiers. */
enum hc_profile {
	HC_PROFILE_UNCOMPRESSED,
	HC_PROFILE_TCP,
	HC_PROFILE_V2_RTP,
	HC_PROFILE_V2_UDP,
	HC_PROFILE_V2_ESP,
	HC_PROFILE_V2_IP,
	HC_PROFILE_V2_RTP_UDPLITE,
	HC_PROFILE_V2_UDPLITE,
	HC_PROFILE_V1_RTP,
	HC_PROFILE_V1_UDP,
	HC_PROFILE_V1_ESP,
	HC_PROFILE_V1_IP,
	HC_PROFILE_V1_RTP_UDPLITE,
	HC_PROFILE_V1_UDPLITE,
	HC_PROFILE_COUNT
};

#define HC_PROFILES_UDPLITE							\
	(BIT(HC_PROFILE_V2_RTP_UDPLITE) | BIT(HC_PROFILE_V2_UDPLITE) |		\
	 BIT(HC_PROFILE_V1_RTP_UDPLITE) | BIT(HC_PROFILE_V1_UDPLITE))

/**
 * struct hc_profile_name - what a ROHC profile is called
 * @id: its identifier on the wire
 * @name: its name in the word `profiles`
 */
struct hc_profile_name {
	u16 id;
	const char *name;
};

extern const struct hc_profile_name hc_profiles[HC_PROFILE_COUNT];

/**
 * struct hc_channel - one direction of a ROHC link; only PPP lets the two differ
 * @profiles: PROFILES, as a BIT() of each enum hc_profile
 * @max_cid: MAX_CID; above %HC_MAX_SMALL_CID the channel has large CIDs
 * @mrru: MRRU, the longest unit that is sent in segments, or 0 for no segments
 * @max_header: RFC 3241's MAX_HEADER, the longest header to compress, or 0 for as
 *	long as we can
 */
struct hc_channel {
	u32 profiles;
	u16 max_cid;
	u16 mrru;
	u16 max_header;
};

enum hc_announce {
	HC_ANNOUNCE_OFF,
	HC_ANNOUNCE_ON,
	HC_ANNOUNCE_DEFAULT,
};

enum hc_rtp_detect {
	HC_RTP_DETECT_AUTO,
	HC_RTP_DETECT_NONE,
	HC_RTP_DETECT_PORTS,
};

/**
 * struct hc_port_range - a range of UDP ports
 * @first: the lowest
 * @last: the highest, which is included
 */
struct hc_port_range {
	u16 first;
	u16 last;
};

/**
 * struct hc_prefix - a 6LoWPAN address context
 * @addr: the IPv6 prefix
 * @len: its length in bits, or 0 if the context is unused
 */
struct hc_prefix {
	u8 addr[16];
	u8 len;
};

/**
 * struct hc_address - an IP address, or none
 * @bytes: the address, and then zeros
 * @len: 4 or 16, or 0 for none
 */
struct hc_address {
	u8 bytes[16] __aligned(4);
	u32 len;
};

/**
 * struct hc_config - the settings of a link, one for each word
 * @scheme: which codec runs
 * @announce: whether to send announcements; ask hc_config_announces()
 * @fallback: send plain IP unless the peer is known to decompress; ask
 *	hc_config_falls_back()
 * @tx: the parameters of the ROHC channel that we send on
 * @rx: those of the channel that we receive on
 * @feedback: the decompressor sends feedback
 * @repetitions: how many packets carry a change before the far end is taken to have
 *	it
 * @refresh_packets: the number of packets between periodic refreshes of a context
 * @refresh_ms: the time between those refreshes
 * @reorder: how much reordering the compressor allows for
 * @mode: the ROHCv1 mode that the decompressor asks for
 * @clock_resolution: in ms, for timer-based RTP timestamps; 0 turns them off
 * @compat: whose departures from the RFCs are allowed for
 * @given: the words that the user has set, as a BIT_ULL() of each one's
 *	IFLA_ROHC_* attribute. Some defaults adapt, where a given value does not.
 * @rtp_detect: how RTP is told from other UDP
 * @n_rtp_ports: how many of @rtp_ports are in use
 * @rtp_ports: the ports that carry RTP, under %HC_RTP_DETECT_PORTS
 * @slots: the number of VJ slots in each direction
 * @peer: the Ethernet address to which frames are sent
 * @transparent: the device compresses the traffic of its lower device
 * @multipoint: the device keeps a link for each neighbour
 * @max_neighbours: how many of those it may have
 * @neighbour_timeout: after how many idle seconds it forgets one
 * @ghc: when 6LoWPAN uses GHC
 * @prefixes: the 6LoWPAN address contexts, by context number
 * @remote: the far end of a tunnel; no other link has one
 * @local: the tunnel's own address, if it is not left to the route
 * @port: its UDP port at both ends
 * @bundle_ms: how long a frame may wait there for others
 */
struct hc_config {
	enum rohc_scheme scheme;
	enum hc_announce announce;
	bool fallback;

	struct hc_channel tx;
	struct hc_channel rx;
	bool feedback;
	u8 repetitions;
	u32 refresh_packets;
	u32 refresh_ms;
	enum rohc_reorder reorder;
	enum rohc_mode mode;
	u8 clock_resolution;
	enum rohc_compat_peer compat;
	u64 given;
	enum hc_rtp_detect rtp_detect;
	u8 n_rtp_ports;
	struct hc_port_range rtp_ports[HC_MAX_PORT_RANGES];

	u16 slots;
	u8 peer[6];
	bool transparent;
	bool multipoint;
	u16 max_neighbours;
	u32 neighbour_timeout;

	enum rohc_ghc_use ghc;
	struct hc_prefix prefixes[HC_MAX_PREFIXES];

	struct hc_address remote;
	struct hc_address local;
	u16 port;
	u16 bundle_ms;
};

static_assert(IFLA_ROHC_MAX < 64);

static inline bool hc_config_given(const struct hc_config *cfg, unsigned int attr)
{
	return cfg->given & BIT_ULL(attr);
}

void hc_config_init(struct hc_config *cfg);
bool hc_config_keeps_contexts(const struct hc_config *old,
			      const struct hc_config *new);
int hc_profile_by_id(u16 id);
u32 hc_profile_rivals(u32 profiles);

static inline bool hc_config_falls_back(const struct hc_config *cfg)
{
	return cfg->fallback || cfg->transparent;
}

/* By default an end announces if it uses the way back, as feedback and fallback do. */
static inline bool hc_config_announces(const struct hc_config *cfg)
{
	if (cfg->announce == HC_ANNOUNCE_DEFAULT)
		return cfg->feedback || hc_config_falls_back(cfg);
	return cfg->announce == HC_ANNOUNCE_ON;
}

/*
 * Tells whether frames may be sent in segments. ROHCv2 forbids that on a channel
 * that reorders (RFC 5225, section 6.1).
 */
static inline bool hc_config_segments(const struct hc_config *cfg)
{
	u32 v2 = GENMASK(HC_PROFILE_V2_UDPLITE, HC_PROFILE_V2_RTP);

	return cfg->tx.mrru && !(cfg->reorder && cfg->tx.profiles & v2);
}

/* The highest CID on @channel, one of the two in @cfg, if the peer announces as many. */
static inline u16 hc_config_max_cid(const struct hc_config *cfg, const struct hc_channel *channel)
{
	if (hc_config_given(cfg, IFLA_ROHC_MAX_CID) || channel->max_cid != HC_MAX_SMALL_CID)
		return channel->max_cid;
	return cfg->multipoint ? HC_NEIGHBOUR_MAX_CID : HC_DEFAULT_MAX_CID;
}

#endif /* _HC_CONFIG_H */
