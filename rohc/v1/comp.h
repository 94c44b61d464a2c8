/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHCv1 compressor, and the functions that its files share. */
#ifndef _ROHC_V1_COMP_H
#define _ROHC_V1_COMP_H

#include "../core/comp.h"
#include "formats.h"
#include "list.h"

/* These changes exist once for each IP level. V1_AT() shifts them to a level's bits. */
enum v1_level_change {
	V1_CHANGE_TOS		= ROHC_PROFILE_CHANGE(0),
	V1_CHANGE_TTL		= ROHC_PROFILE_CHANGE(1),
	V1_CHANGE_DF		= ROHC_PROFILE_CHANGE(2),
	V1_CHANGE_ID_FLAGS	= ROHC_PROFILE_CHANGE(3),
	V1_CHANGE_LIST		= ROHC_PROFILE_CHANGE(4),
	/* An AH or GRE sequence number did not step with the SN. */
	V1_CHANGE_EXT_SEQ	= ROHC_PROFILE_CHANGE(5),
};

#define V1_LEVEL_BITS		6
#define V1_LEVEL_CHANGES	(ROHC_PROFILE_CHANGE(V1_LEVEL_BITS) - V1_CHANGE_TOS)
#define V1_AT(level, changes)	((changes) << V1_LEVEL_BITS * (level))

#define V1_CHANGE_RTP_X		ROHC_PROFILE_CHANGE(12)
/* The payload type or the padding bit changed. */
#define V1_CHANGE_PT		ROHC_PROFILE_CHANGE(13)
#define V1_CHANGE_CSRC		ROHC_PROFILE_CHANGE(14)
#define V1_CHANGE_TS_STRIDE	ROHC_PROFILE_CHANGE(15)
#define V1_CHANGE_TIME_STRIDE	ROHC_PROFILE_CHANGE(16)
/* While this is pending, C_TRANS is P. */
#define V1_CHANGE_MODE		ROHC_PROFILE_CHANGE(17)
#define V1_CHANGE_TS_OFFSET	ROHC_PROFILE_CHANGE(18)
#define V1_CHANGE_COVERAGE	ROHC_PROFILE_CHANGE(19)
/* An AH or GRE sequence number changed above its low 7 bits. */
#define V1_CHANGE_EXT_SEQ_HIGH	ROHC_PROFILE_CHANGE(20)
/* In R-mode, the SN did not rise by one. */
#define V1_CHANGE_SN_JUMP	ROHC_CHANGE_SEQ_JUMP

#define V1_CHANGES_RTP_FLAGS						\
	(V1_CHANGE_RTP_X | V1_CHANGE_PT | V1_CHANGE_CSRC | V1_CHANGE_MODE | \
	 V1_CHANGE_TS_STRIDE | V1_CHANGE_TIME_STRIDE)
/* Among compressed headers, only a UOR-2 with extension 3 can carry these changes. */
#define V1_CHANGES_EXT3 \
	(V1_CHANGES_RTP_FLAGS | V1_LEVEL_CHANGES | V1_AT(1, V1_LEVEL_CHANGES))

/**
 * struct v1_evicted - a summary of the references that left a full window
 * @used: the decompressor may still be using one of them
 * @changes: the changes that some of them predate
 * @first_sn: the SN of the oldest
 * @settled_sn: from this SN on, the SN only rose and no change was sent
 * @steady_sn: from this SN on, the TS and the IP-IDs also followed the SN
 *
 * In R-mode and during a mode transition, a reference stays valid until a later one
 * is acknowledged (section 5.5.1.2). That may take more packets than the window has
 * slots.
 */
struct v1_evicted {
	bool used;
	u32 changes;
	u32 first_sn;
	u32 settled_sn;
	u32 steady_sn;
};

/**
 * struct v1_comp - the compressor's context for one flow
 * @base: the part that the framework manages
 * @ctl: the control fields
 * @last: the last packet's SN, TS and IP-IDs
 * @deferred_changes: changes that the next packet must send as new
 * @top_sn: the highest recent SN
 * @in_step: how many of the newest references are one SN and one TS_STRIDE ahead of the
 *	one before, and changed nothing
 * @pause_countdown: not 0 while a pause in a steady flow is in the window
 * @repeat_countdown: not 0 while a repeated SN may be in the window
 * @mode: C_MODE (section 5.6.1)
 * @mode_inherited: @mode was taken from the channel, and no feedback has confirmed
 *	it
 * @has_lists: @header is the start of a &struct v1_comp_storage
 * @sends_time_stride: TIME_STRIDE has been sent, so every dynamic chain carries it
 * @since_update: the packets without a CRC since the last reference
 * @loss: the largest LOSS option received (section 5.7.6.9)
 * @jitter: the largest JITTER option received (section 5.7.6.8)
 * @zero_checksum_run: the packets in a row with a UDP checksum of 0
 * @coverage: what UDP-Lite's coverage has lately been
 * @id_vote: the evidence for another IP-ID behavior at each IP level
 * @ts_history: the evidence for another TS_STRIDE
 * @timer_start: the packet from which TIME_STRIDE is being measured
 * @evicted: the references that no longer fit in @refs
 * @layout: the layout of @header
 * @refs: the reference in each window slot, with IP-ID offsets for IP-IDs
 * @header: the header of the last packet that changed something; with @has_lists,
 *	of the last packet
 */
struct v1_comp {
	struct rohc_comp_ctx base;
	struct v1_control ctl;
	struct v1_ref last;
	u32 deferred_changes;
	u32 top_sn;
	u8 in_step;
	u8 pause_countdown;
	u8 repeat_countdown;
	u8 mode;
	bool mode_inherited;
	bool has_lists;
	bool sends_time_stride;
	u8 since_update;
	u8 loss;
	u8 jitter;
	u8 zero_checksum_run;
	struct rohc_coverage_history coverage;
	struct rohc_ip_id_vote id_vote[V1_IP_LEVELS];
	struct rohc_ts_history ts_history;
	struct v1_ref timer_start;
	struct v1_evicted evicted;
	struct v1_layout layout;
	struct v1_ref refs[ROHC_WINDOW_SLOTS];
	u8 header[] __aligned(8);
};

/**
 * struct v1_comp_storage - the end of a compressor context that has lists
 * @header: room for the longest header
 * @lists: the state of each list
 */
struct v1_comp_storage {
	u8 header[ROHC_MAX_HEADER];
	struct v1_comp_list lists[V1_LISTS];
};

/**
 * struct v1_need - what a header must carry to decode against every reference
 * @sn: the bits of SN
 * @ts: the bits of TS, if any are sent
 * @id: the bits of the IP-ID offset at v1_id_level()
 * @id2: the bits of the outer IP-ID offset, if @id is the inner one
 * @ts_follows: the TS follows from the SN, so it may be left out
 * @ts_scaled: the TS can be sent scaled
 * @sn_jumps: the SN skipped or went back somewhere in the window
 * @marker: the RTP marker bit is set
 * @crc7: the header must have the 7-bit CRC
 * @no_crc: the header must have no CRC, so that it does not become a reference
 */
struct v1_need {
	u8 sn;
	u8 ts;
	u8 id;
	u8 id2;
	bool ts_follows;
	bool ts_scaled;
	bool sn_jumps;
	bool marker;
	bool crc7;
	bool no_crc;
};

/**
 * struct v1_packet - what the compressor knows of the current packet
 * @pkt: the packet
 * @transport: its transport header
 * @changes: the changes that are new in this packet
 * @pending: @changes, and the earlier ones that must still be repeated
 * @features: the profile's &enum v1_feature flags
 * @bad_checksum: its transport checksum is wrong, and the decompressor may verify
 *	it
 * @cce: the type octet of the CCE to send, or 0
 * @ref: its LSB-encoded fields, with IP-ID offsets for IP-IDs
 * @need: what its compressed header must carry
 * @layout: the layout of its header
 */
struct v1_packet {
	const struct rohc_packet *pkt;
	const u8 *transport;
	u32 changes;
	u32 pending;
	u8 features;
	bool bad_checksum;
	u8 cce;
	struct v1_ref ref;
	struct v1_need need;
	struct v1_layout layout;
};

/**
 * struct v1_ext3 - what extension 3 adds to a base header
 * @sn: the octets of SN
 * @ts: the octets of TS
 * @id: the octets of IP-ID
 * @rtp_flags: the RTP header flags are present
 */
struct v1_ext3 {
	u8 sn;
	u8 ts;
	u8 id;
	bool rtp_flags;
};

static inline struct v1_comp *v1_comp(struct rohc_comp_ctx *base)
{
	return container_of(base, struct v1_comp, base);
}

static inline struct v1_comp_list *v1_comp_list(struct v1_comp *ctx,
						unsigned int list)
{
	return &((struct v1_comp_storage *)ctx->header)->lists[list];
}

static inline struct v1_list_place v1_packet_list(const struct v1_packet *cur,
						  unsigned int list)
{
	return (struct v1_list_place){ cur->pkt->data, &cur->layout, list };
}

/* Returns whether the peer reads no list but IPv6 extension headers in a dynamic chain. */
static inline bool v1_lists_limited(const struct rohc_comp *comp)
{
	return rohc_departs(comp->compat, ROHC_DEPART_V1_LISTS);
}

static inline bool v1_needs_lists(const struct rohc_packet *pkt)
{
	return pkt->chain.count > 1 + !!pkt->chain.inner ||
	       pkt->header_len > pkt->chain.len + UDP_LEN + RTP_LEN;
}

static inline u32 v1_pending(const struct v1_comp *ctx)
{
	return ctx->deferred_changes | ctx->base.window.pending | ctx->evicted.changes;
}

static inline const struct v1_ref *v1_oldest_ref(const struct v1_comp *ctx, unsigned int skip)
{
	const struct rohc_window *win = &ctx->base.window;

	return &ctx->refs[rohc_window_slot(win, win->count - 1 - skip)];
}

/*
 * Returns whether an evicted reference has a TS or IP-ID that cannot be derived
 * from its SN. These fields must then be sent in full.
 */
static inline bool v1_evicted_irregular(const struct v1_comp *ctx)
{
	return unlikely(ctx->evicted.steady_sn != ctx->evicted.first_sn);
}

/*
 * In R-mode and during a transition, only an ACK removes references from the
 * window. This is the secure reference principle of section 5.5.
 */
static inline bool v1_needs_ack(const struct v1_comp *ctx, u32 pending)
{
	return ctx->mode == ROHC_MODE_RELIABLE || pending & V1_CHANGE_MODE;
}

/* comp_changes.c */
void v1_init_control(struct v1_comp *ctx, struct v1_packet *cur);
u32 v1_find_changes(struct rohc_comp *comp, struct v1_comp *ctx, struct v1_packet *cur);
u32 v1_udp_changes(struct v1_comp *ctx, struct v1_packet *cur, bool dynamic_chain);

/* comp_ir.c, comp_co.c, comp_ext3.c */
int v1_put_ir(struct hc_writer *w, const struct rohc_comp *comp, struct v1_comp *ctx,
	      const struct v1_packet *cur);
int v1_put_co(struct hc_writer *w, struct v1_comp *ctx, const struct v1_packet *cur);
void v1_put_ext3(struct hc_writer *w, struct v1_comp *ctx,
		 const struct v1_packet *cur, struct v1_ext3 ext, const u32 *value);

/* comp_feedback.c */
void v1_start_mode(const struct rohc_comp *comp, struct v1_comp *ctx);
void v1_evict_oldest(struct v1_comp *ctx);

#endif /* _ROHC_V1_COMP_H */
