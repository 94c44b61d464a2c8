/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a link, for every scheme. */
#ifndef _HC_CONFIG_H
#define _HC_CONFIG_H

#include <hc/base.h>
#include <uapi/linux/rohc.h>

#define HC_MAX_SMALL_CID	15
#define HC_MAX_CID		16383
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

struct hc_profile_name {
	u16 id;
	const char *name;
};

extern const struct hc_profile_name hc_profiles[HC_PROFILE_COUNT];

/* One direction of a ROHC link. The words set both alike; PPP need not. */
struct hc_channel {
	u32 profiles;		/* BIT(enum hc_profile) */
	u16 max_cid;
	u16 mrru;
	u16 max_header;		/* longest header to compress; 0 is our limit */
};

enum hc_rtp_detect {
	HC_RTP_DETECT_AUTO,
	HC_RTP_DETECT_NONE,
	HC_RTP_DETECT_PORTS,
};

struct hc_port_range {
	u16 first;
	u16 last;
};

struct hc_prefix {
	u8 addr[16];
	u8 len;			/* in bits; 0 is unused */
};

struct hc_config {
	enum rohc_scheme scheme;

	struct hc_channel tx;
	struct hc_channel rx;
	bool feedback;
	u8 repetitions;
	u32 refresh_packets;
	u32 refresh_ms;
	enum rohc_reorder reorder;
	enum rohc_mode mode;
	u8 clock_resolution;	/* ms, for timer-based timestamps; 0 is off */
	enum hc_rtp_detect rtp_detect;
	u8 n_rtp_ports;
	struct hc_port_range rtp_ports[HC_MAX_PORT_RANGES];

	u16 slots;
	u8 peer[6];		/* on Ethernet */

	enum rohc_ghc_use ghc;
	struct hc_prefix prefixes[HC_MAX_PREFIXES];	/* by context number */
};

void hc_config_init(struct hc_config *cfg);
bool hc_config_keeps_contexts(const struct hc_config *old,
			      const struct hc_config *new);
int hc_profile_by_id(u16 id);
u32 hc_profile_rivals(u32 profiles);

#endif /* _HC_CONFIG_H */
