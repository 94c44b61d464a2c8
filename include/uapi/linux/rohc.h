/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The numbers in this file never change. Lists grow at their end. */
#ifndef _UAPI_LINUX_ROHC_H
#define _UAPI_LINUX_ROHC_H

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

enum rohc_rtp_detect {
	ROHC_RTP_DETECT_AUTO,
	ROHC_RTP_DETECT_NONE,
	ROHC_RTP_DETECT_PORTS,
};

enum rohc_ghc_use {
	ROHC_GHC_USE_AUTO,
	ROHC_GHC_USE_ON,
	ROHC_GHC_USE_OFF,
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

#endif /* _UAPI_LINUX_ROHC_H */
