/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The numbers in this file never change. Lists grow at their end. */
#ifndef _UAPI_LINUX_ROHC_H
#define _UAPI_LINUX_ROHC_H

#include <linux/types.h>

enum rohc_scheme {
	ROHC_SCHEME_ROHC,
	ROHC_SCHEME_VJ,
	ROHC_SCHEME_GHC,
};

/* The values of reorder_ratio in RFC 5225. */
enum rohc_reorder {
	ROHC_REORDER_NONE,
	ROHC_REORDER_QUARTER,
	ROHC_REORDER_HALF,
	ROHC_REORDER_THREE_QUARTERS,
};

/* What an RFC 3095 decompressor asks for; the values of its Mode field. */
enum rohc_mode {
	ROHC_MODE_UNIDIRECTIONAL = 1,
	ROHC_MODE_OPTIMISTIC,
	ROHC_MODE_RELIABLE,
};

enum rohc_ghc_use {
	ROHC_GHC_USE_AUTO,
	ROHC_GHC_USE_ON,
	ROHC_GHC_USE_OFF,
};

/* Whose departures from the RFCs are allowed for. */
enum rohc_compat_peer {
	ROHC_COMPAT_AUTO,
	ROHC_COMPAT_NONE,
	ROHC_COMPAT_LIBROHC,
	ROHC_COMPAT_RFC4996,
};

enum rohc_drop {
	ROHC_DROP_NONE,
	ROHC_DROP_MALFORMED,	/* cut short, or breaks the format */
	ROHC_DROP_CRC,		/* the restored header failed its CRC */
	ROHC_DROP_NO_CONTEXT,	/* the full header never arrived */
	ROHC_DROP_DAMAGED,	/* the context waits for a repair */
	ROHC_DROP_UNCONFIRMED,	/* passed its CRC, but could not be trusted */
	ROHC_DROP_PROFILE,	/* a profile that is off at this end */
	ROHC_DROP_CID,		/* a CID or slot beyond this end's limit */
	ROHC_DROP_CID_SIZE,	/* a full header with the other size of CID */
	ROHC_DROP_SCHEME,	/* a frame of another scheme */
	ROHC_DROP_SEGMENT,	/* segments that make no unit within the MRRU */
	ROHC_DROP_LIMIT,	/* headers deeper or longer than we keep */
	ROHC_DROP_TOO_BIG,	/* does not fit the link or the MTU */
	ROHC_DROP_NOT_IP,
	ROHC_DROP_NO_MEMORY,
	ROHC_DROP_LINK_DOWN,	/* the lower link did not take the frame */
	ROHC_DROP_LINK_ERROR,	/* a bad frame check or framing on the line */
	ROHC_DROP_FRAGMENT,	/* 6LoWPAN fragments that make no packet */
	ROHC_DROP_NEIGHBOURS,	/* no room for another neighbour */
	ROHC_DROP_FOREIGN,	/* heard on a radio channel, but not meant for us */
	ROHC_DROP_DUPLICATE,	/* a bundle that came twice, or far out of turn */
	ROHC_DROP_CONGESTION,	/* marked CE outside, and not ECN-capable inside */
	ROHC_DROP_LOOP,		/* a frame that was routed back into the link */
};

enum rohc_context_state {
	/* compressor */
	ROHC_STATE_INITIALIZING,	/* sends full headers */
	ROHC_STATE_OPTIMISTIC,		/* compresses, has seen no feedback */
	ROHC_STATE_ACKNOWLEDGED,
	/* decompressor */
	ROHC_STATE_NO_CONTEXT,
	ROHC_STATE_REPAIR,
	ROHC_STATE_FULL_CONTEXT,
};

enum rohc_event {
	ROHC_EVENT_CREATED,
	ROHC_EVENT_REMOVED,
	ROHC_EVENT_DAMAGED,
	ROHC_EVENT_REPAIRED,
};

enum rohc_side {
	ROHC_SIDE_COMPRESSOR,
	ROHC_SIDE_DECOMPRESSOR,
};

/* What carries the frames. */
enum rohc_carrier {
	ROHC_CARRIER_IP,		/* a device that takes only IP */
	ROHC_CARRIER_ETHERNET,
	ROHC_CARRIER_SERIAL,
	ROHC_CARRIER_PPP,		/* negotiated; there is no rohc device */
	ROHC_CARRIER_IEEE802154,
	ROHC_CARRIER_KISS,
	ROHC_CARRIER_TUNNEL,		/* bundles in UDP */
};

/* What is known of the far end from its announcements. */
enum rohc_peer_state {
	ROHC_PEER_UNKNOWN,		/* it has sent none */
	ROHC_PEER_ANNOUNCED,
	ROHC_PEER_GONE,			/* it has left, or no longer answers */
};

struct rohc_port_range {
	__u16 first;
	__u16 last;
};

struct rohc_prefix {
	__u8 addr[16];
	__u8 len;			/* in bits; 0 is an unused context */
};

/* IFLA_INFO_DATA of link type "rohc". All are __u32, unless noted. */
enum {
	IFLA_ROHC_UNSPEC,
	IFLA_ROHC_SCHEME,		/* enum rohc_scheme */
	IFLA_ROHC_PROFILES,		/* array of __u16 identifiers */
	IFLA_ROHC_MAX_CID,
	IFLA_ROHC_FEEDBACK,		/* 0 or 1 */
	IFLA_ROHC_REPETITIONS,
	IFLA_ROHC_REFRESH_PACKETS,
	IFLA_ROHC_REFRESH_MS,
	IFLA_ROHC_REORDER,		/* enum rohc_reorder */
	IFLA_ROHC_RTP_PORTS,		/* array of struct rohc_port_range; 0-0 is auto */
	IFLA_ROHC_MRRU,
	IFLA_ROHC_SLOTS,
	IFLA_ROHC_PEER,			/* MAC address */
	IFLA_ROHC_MODE,			/* enum rohc_mode */
	IFLA_ROHC_CLOCK_RESOLUTION,
	IFLA_ROHC_GHC,			/* enum rohc_ghc_use */
	IFLA_ROHC_PREFIXES,		/* array of struct rohc_prefix */
	IFLA_ROHC_COMPAT,		/* enum rohc_compat_peer */
	IFLA_ROHC_MULTIPOINT,		/* 0 or 1 */
	IFLA_ROHC_REMOTE,		/* an address of 4 or 16 bytes, or empty */
	IFLA_ROHC_LOCAL,		/* the same */
	IFLA_ROHC_PORT,
	IFLA_ROHC_BUNDLE_MS,
	IFLA_ROHC_ANNOUNCE,		/* 0 or 1 */
	IFLA_ROHC_FALLBACK,		/* 0 or 1 */
	IFLA_ROHC_MAX_NEIGHBOURS,
	IFLA_ROHC_NEIGHBOUR_TIMEOUT,	/* in seconds */
	IFLA_ROHC_TRANSPARENT,		/* 0 or 1 */
	__IFLA_ROHC_MAX
};

#define IFLA_ROHC_MAX	(__IFLA_ROHC_MAX - 1)

/* The generic netlink family; Documentation/netlink/rohc.yaml has the types. */
#define ROHC_GENL_NAME		"rohc"
#define ROHC_GENL_VERSION	1
#define ROHC_GENL_GROUP		"events"

enum {
	ROHC_CMD_UNSPEC,
	ROHC_CMD_GET_LINK,
	ROHC_CMD_GET_CONTEXT,
	ROHC_CMD_REFRESH,
	ROHC_CMD_FLUSH,
	ROHC_CMD_FEEDBACK,
	ROHC_CMD_CONTEXT_NTF,
	ROHC_CMD_FEEDBACK_NTF,
	ROHC_CMD_GET_NEIGHBOUR,
	__ROHC_CMD_MAX
};

enum {
	ROHC_A_UNSPEC,
	ROHC_A_PAD,
	ROHC_A_IFINDEX,
	ROHC_A_IFNAME,
	ROHC_A_CARRIER,
	ROHC_A_LOWER,
	ROHC_A_SETTINGS,
	ROHC_A_RX_SETTINGS,
	ROHC_A_TX,
	ROHC_A_RX,
	ROHC_A_SIDE,
	ROHC_A_CID,
	ROHC_A_CONTEXT,
	ROHC_A_EVENT,
	ROHC_A_FEEDBACK,
	ROHC_A_COMPAT,
	ROHC_A_DEPARTURES,
	ROHC_A_NEIGHBOUR,
	ROHC_A_IDLE_US,
	ROHC_A_KISS,
	ROHC_A_PEER,
	ROHC_A_MAX_CONTEXTS,
	ROHC_A_WAITING_FLOWS,
	ROHC_A_DENIED_PACKETS,
	__ROHC_A_MAX
};

#define ROHC_A_MAX	(__ROHC_A_MAX - 1)

/* In ROHC_A_TX and ROHC_A_RX */
enum {
	ROHC_A_STATS_UNSPEC,
	ROHC_A_STATS_PAD,
	ROHC_A_STATS_PACKETS,
	ROHC_A_STATS_IP_BYTES,
	ROHC_A_STATS_FRAMES,
	ROHC_A_STATS_WIRE_BYTES,
	ROHC_A_STATS_HEADER_BYTES,
	ROHC_A_STATS_COMPRESSED_BYTES,
	ROHC_A_STATS_FEEDBACK,
	ROHC_A_STATS_FEEDBACK_BYTES,
	ROHC_A_STATS_FEEDBACK_IGNORED,
	ROHC_A_STATS_PROFILE,
	ROHC_A_STATS_TYPE,
	ROHC_A_STATS_DROP,
	ROHC_A_STATS_OUTER_PACKETS,
	ROHC_A_STATS_OUTER_BYTES,
	ROHC_A_STATS_OUTER_MISSING,
	ROHC_A_STATS_OUTER_REORDERED,
	__ROHC_A_STATS_MAX
};

#define ROHC_A_STATS_MAX	(__ROHC_A_STATS_MAX - 1)

/* In each ROHC_A_STATS_PROFILE, ROHC_A_STATS_TYPE and ROHC_A_STATS_DROP */
enum {
	ROHC_A_TALLY_UNSPEC,
	ROHC_A_TALLY_PAD,
	ROHC_A_TALLY_NAME,
	ROHC_A_TALLY_ID,
	ROHC_A_TALLY_PACKETS,
	ROHC_A_TALLY_HEADER_BYTES,
	ROHC_A_TALLY_COMPRESSED_BYTES,
	__ROHC_A_TALLY_MAX
};

#define ROHC_A_TALLY_MAX	(__ROHC_A_TALLY_MAX - 1)

/* In ROHC_A_KISS; the members of struct rohc_tty_kiss */
enum {
	ROHC_A_KISS_UNSPEC,
	ROHC_A_KISS_CALLSIGN,
	ROHC_A_KISS_PEER_CALLSIGN,
	ROHC_A_KISS_FRAME_SIZE,
	ROHC_A_KISS_MIN_FRAME,
	ROHC_A_KISS_AIR_RATE,
	ROHC_A_KISS_KEY_UP_MS,
	ROHC_A_KISS_PORT,
	__ROHC_A_KISS_MAX
};

#define ROHC_A_KISS_MAX	(__ROHC_A_KISS_MAX - 1)

/* In ROHC_A_CONTEXT */
enum {
	ROHC_A_CONTEXT_UNSPEC,
	ROHC_A_CONTEXT_PAD,
	ROHC_A_CONTEXT_SIDE,
	ROHC_A_CONTEXT_CID,
	ROHC_A_CONTEXT_PROFILE,
	ROHC_A_CONTEXT_STATE,
	ROHC_A_CONTEXT_AGE_US,
	ROHC_A_CONTEXT_IDLE_US,
	ROHC_A_CONTEXT_PACKETS,
	ROHC_A_CONTEXT_BYTES_SAVED,
	ROHC_A_CONTEXT_SRC,
	ROHC_A_CONTEXT_DST,
	ROHC_A_CONTEXT_PROTOCOL,
	ROHC_A_CONTEXT_SRC_PORT,
	ROHC_A_CONTEXT_DST_PORT,
	ROHC_A_CONTEXT_FLOW_ID,
	__ROHC_A_CONTEXT_MAX
};

#define ROHC_A_CONTEXT_MAX	(__ROHC_A_CONTEXT_MAX - 1)

/* In ROHC_A_PEER */
enum {
	ROHC_A_PEER_UNSPEC,
	ROHC_A_PEER_PAD,
	ROHC_A_PEER_STATE,
	ROHC_A_PEER_VERSION,
	ROHC_A_PEER_SCHEME,
	ROHC_A_PEER_PROFILES,
	ROHC_A_PEER_MAX_CID,
	ROHC_A_PEER_MRRU,
	ROHC_A_PEER_LARGE_CIDS,
	ROHC_A_PEER_PLAIN,
	ROHC_A_PEER_SILENT,
	ROHC_A_PEER_SHARED,
	ROHC_A_PEER_SENT,
	ROHC_A_PEER_RECEIVED,
	ROHC_A_PEER_PLAIN_PACKETS,
	__ROHC_A_PEER_MAX
};

#define ROHC_A_PEER_MAX	(__ROHC_A_PEER_MAX - 1)

#endif /* _UAPI_LINUX_ROHC_H */
