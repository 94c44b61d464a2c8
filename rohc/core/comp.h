/* SPDX-License-Identifier: GPL-2.0 */
/* The compressor's structures, and the services that it offers to the profiles. */
#ifndef _ROHC_COMP_H
#define _ROHC_COMP_H

#include "../chain/chain.h"
#include "context.h"
#include "profile.h"
#include "rtp_detect.h"
#include "segment.h"
#include "waiting.h"
#include "window.h"

/* A flow is idle after this long without a packet. */
#define ROHC_IDLE_US		(2 * USEC_PER_SEC)

/*
 * The decompressor of version 0.1.0 takes a wrong transport checksum for a wrong header
 * after a silence of so many of a flow's usual intervals, and for so many packets after
 * a new flow has taken over a CID. The compressor allows for such a peer.
 */
#define ROHC_PAUSE_INTERVALS	6
#define ROHC_REUSE_PACKETS	16

#define ROHC_KEPT_BASES	4
/* Modulo this number, no two transports have the same protocol, nor one that of ICMP. */
#define ROHC_PROTOCOL_SLOTS	64

/**
 * struct rohc_packet - an IP packet that is being compressed
 * @data: the packet, from its outermost IP header
 * @len: its length
 * @now: the time, in microseconds
 * @header_len: how many octets the compressed header replaces
 * @ctx_size: how large a context the profile needs for these headers
 * @id: the SPI of ESP or the SSRC of RTP, or 0
 * @ports: the destination port above the source port, or 0; see rohc_ports()
 * @priv: anything that the profile's accepts() passes on to its compress()
 * @forced: the changes (&enum rohc_change) that the profile must send even if
 *	no field has changed
 * @chain: the layout of the headers before the transport header
 *
 * The profile's accepts() sets the fields from @header_len to @priv.
 */
struct rohc_packet {
	const u8 *data;
	unsigned int len;
	u64 now;

	unsigned int header_len;
	unsigned int ctx_size;
	u32 id;
	u32 ports;
	u64 priv;

	u32 forced;

	struct rohc_chain chain;
};

/* Reads the two ports at the start of a @transport header, for &rohc_packet.ports. */
static inline u32 rohc_ports(const u8 *transport)
{
	u32 both = get_unaligned_be32(transport);

	return both << 16 | both >> 16;
}

/**
 * enum rohc_key_word - the layout of a flow's key
 * @ROHC_KEY_TAG: the profile, the protocol, the IP version and the flow label
 * @ROHC_KEY_PORTS: the ports, and the SPI or SSRC
 * @ROHC_KEY_ADDRS: the start of the innermost addresses. If the chain has
 *	several headers, their static fields follow.
 * @ROHC_KEY_MIN: the number of words in the shortest key
 * @ROHC_KEY_MAX: the number of words in the longest key
 */
enum rohc_key_word {
	ROHC_KEY_TAG,
	ROHC_KEY_PORTS,
	ROHC_KEY_ADDRS,
	ROHC_KEY_MIN,
	ROHC_KEY_MAX = ROHC_KEY_ADDRS + 4 + ROHC_MAX_COMPRESSED / 8,
};

#define ROHC_TAG_LABEL	GENMASK_ULL(63, 32)

/**
 * struct rohc_key - the static fields that identify a flow
 * @words: how many words are in use
 * @hash: the hash of those words; valid only when a context is to be added
 * @word: the fields, by &enum rohc_key_word. The byte order is fixed, so that a
 *	key has the same bytes on every machine.
 */
struct rohc_key {
	unsigned int words;
	u32 hash;
	__le64 word[ROHC_KEY_MAX];
};

/**
 * struct rohc_comp_ctx - the first member of each profile's compressor context
 * @base: the part that both sides have
 * @lru: the link in &rohc_comp.lru or &rohc_comp.closing
 * @hash: the link in a bucket of &rohc_comp.buckets
 * @key: the flow's key, which is stored behind the profile's context
 * @key_words: the length of @key
 * @closing: if the flow has announced its end, how many more packets make it
 *	count as open again; otherwise 0
 * @feedback_seen: the decompressor has acknowledged a packet of this flow
 * @checksum_valid: the flow's transport checksum was valid when last verified
 * @paused_at: the number of packets that had passed before the last long pause, or 0
 * @reuse_countdown: how many of the %ROHC_REUSE_PACKETS are left
 * @acked_with_crc: an ACK that a CRC protects has arrived since the last
 *	restart, so the decompressor is known to have the static part
 * @forced: the changes (&enum rohc_change) that the next packet must carry
 * @since_ir: the number of packets since the last IR, including that IR
 * @last_ir: when the last IR was sent, in microseconds
 * @rejected_until: after a REJECT, the flow goes uncompressed until this time
 * @kept_until: until this time the context is kept as a base for replication
 * @kept_slot: its place in &rohc_comp.kept_cid meanwhile
 * @window: the references that the decompressor may hold
 * @usage: the flow's recent packets; read it with rohc_comp_usage()
 * @counted: how many of the context's packets @usage has taken in
 * @key_hash: the hash of @key
 */
struct rohc_comp_ctx {
	struct rohc_ctx base;
	struct list_head lru;
	struct hlist_node hash;
	__le64 *key;
	u8 key_words;
	u8 closing;
	bool feedback_seen;
	bool checksum_valid;
	u8 reuse_countdown;
	bool acked_with_crc;
	u32 forced;
	u32 paused_at;
	u32 since_ir;
	u64 last_ir;
	u64 rejected_until;
	u64 kept_until;
	u8 kept_slot;
	struct rohc_window window;
	struct rohc_usage usage;
	u32 counted;
	u32 key_hash;
};

/**
 * struct rohc_admission - the state of the rules in admission.c
 * @denied: how many packets went uncompressed because the CIDs were in use
 * @compared_cid: the last CID whose holder a waiting flow was compared with
 * @uncompressed_cid: the last CID that the uncompressed profile got
 * @datagram_cid: the last CID that a datagram flow got
 * @unpaid: how many datagram flows got a CID since one was seen to save bytes
 * @sole_hash: the hash of the last flow that went uncompressed for lack of a CID
 * @sole_from: the uncompressed profile's count of packets before that flow's run
 * @sole_packets: how many packets in a row that flow has sent in that profile
 */
struct rohc_admission {
	u64 denied;
	u16 compared_cid;
	u16 uncompressed_cid;
	u16 datagram_cid;
	u16 unpaid;
	u32 sole_hash;
	u32 sole_from;
	u32 sole_packets;
};

/**
 * struct rohc_comp - the compressor of a channel
 * @cfg: the channel's settings
 * @compat: the departures from the RFCs that the peer is allowed
 * @feedback: the elements that wait to be sent to the peer
 * @large_cid: frames are sent with large CIDs
 * @order: the profiles in use, in the order in which to try them, and then NULL
 * @first_try: by protocol, where in @order the first profile is that may accept it
 * @profiles: the profiles in use, as a mask of &enum hc_profile
 * @grace_until: when newly configured profiles come into use, or 0 if none
 *	waits
 * @table: the contexts, by CID
 * @lru: the contexts of open flows, most recently used first
 * @closing: the contexts of flows that have announced their end, in that order
 *	too
 * @buckets: the contexts, by the hash of their key
 * @bucket_mask: the number of buckets, less 1
 * @freed_msn: by CID, the last MSN of the flow that held it before; it lies
 *	behind @buckets, and has as many entries
 * @first_free: no CID below this one is free
 * @first_unused: no flow has ever had this CID or a higher one
 * @created: how many contexts have been created
 * @kept_cid: the CIDs of the contexts that may be kept as bases
 * @secret: the key of the hash function, which keeps collisions unpredictable
 * @admission: what decides which flows get a CID
 * @waiting: the flows that have none
 * @clock_resolution: the resolution of the peer's clock in milliseconds, or 0
 *	if it has offered no timer-based compression
 * @priv: what each profile has learnt about the whole channel; opaque to the
 *	core
 * @unit: the frame that is being sent in segments
 * @key: the key of the packet that is being compressed
 * @frame: where the feedback, the CID and the header of a frame are assembled
 */
struct rohc_comp {
	const struct hc_config *cfg;
	struct rohc_compat *compat;
	struct rohc_feedback_queue *feedback;
	bool large_cid;

	const struct rohc_profile *order[HC_PROFILE_COUNT];
	u8 first_try[ROHC_PROTOCOL_SLOTS];
	u32 profiles;
	u64 grace_until;

	struct rohc_table table;
	struct list_head lru;
	struct list_head closing;
	struct hlist_head *buckets;
	unsigned int bucket_mask;
	u16 *freed_msn;
	unsigned int first_free;
	unsigned int first_unused;
	u32 created;
	u16 kept_cid[ROHC_KEPT_BASES];
	hsiphash_key_t secret;
	struct rohc_admission admission;
	struct rohc_waiting waiting;
	u8 clock_resolution;
	u8 priv[HC_PROFILE_COUNT];

	struct rohc_unit unit;
	struct rohc_key key;
	u8 frame[ROHC_FEEDBACK_QUEUE + ROHC_MAX_CID_LEN + ROHC_MAX_COMPRESSED];
};

static inline struct rohc_comp_ctx *rohc_comp_ctx(const struct rohc_comp *comp,
						  unsigned int cid)
{
	struct rohc_ctx *base = rohc_table_get(&comp->table, cid);

	return base ? container_of(base, struct rohc_comp_ctx, base) : NULL;
}

static inline bool rohc_flow_idle(const struct rohc_comp_ctx *ctx, u64 now)
{
	return now - ctx->base.last_used > ROHC_IDLE_US;
}

/* admission.c */
int rohc_admit(struct rohc_comp *comp, const struct rohc_profile *profile,
	       const struct hc_flow *flow, const struct rohc_packet *pkt,
	       struct rohc_usage *usage);
void rohc_admission_evicted(struct rohc_comp *comp, struct rohc_comp_ctx *ctx, u64 now);
void rohc_admission_report(const struct rohc_comp *comp, u64 now,
			   struct hc_shortage *shortage);
const struct rohc_usage *rohc_comp_usage(struct rohc_comp_ctx *ctx);

/* comp.c */
int rohc_comp_init(struct rohc_comp *comp, struct hc_codec *codec,
		   const struct hc_config *cfg,
		   struct rohc_feedback_queue *feedback,
		   const hsiphash_key_t *secret);
void rohc_comp_destroy(struct rohc_comp *comp);
void rohc_comp_configure(struct rohc_comp *comp, u64 grace_until);
void rohc_comp_end_grace(struct rohc_comp *comp, u64 now);
enum rohc_drop rohc_compress(struct rohc_comp *comp, struct hc_packet *out);
bool rohc_comp_emit(struct rohc_comp *comp, struct hc_packet *out);
u32 rohc_comp_check_checksum(struct rohc_comp_ctx *ctx,
			     const struct rohc_packet *pkt, bool ir);

/* comp_feedback.c */
bool rohc_comp_take_feedback(struct rohc_comp *comp, struct hc_reader *r,
			     struct hc_packet *pkt);
bool rohc_comp_apply_feedback(struct rohc_comp_ctx *ctx,
			      const struct rohc_feedback *fb, u64 now);
void rohc_comp_restart(struct rohc_comp_ctx *ctx);

/* flows.c */
int rohc_flows_init(struct rohc_comp *comp, struct hc_codec *codec);
void rohc_flows_destroy(struct rohc_comp *comp);
struct rohc_comp_ctx *rohc_flows_search(struct rohc_comp *comp, const struct rohc_profile *profile,
					const struct rohc_packet *pkt);
struct rohc_comp_ctx *rohc_flows_lookup(struct rohc_comp *comp,
					const struct rohc_profile *profile,
					const struct rohc_packet *pkt, u32 id);
void rohc_flows_remove(struct rohc_comp *comp, struct rohc_comp_ctx *ctx);
void rohc_flows_close(struct rohc_comp *comp, struct rohc_comp_ctx *ctx);

/* bases.c */
void rohc_bases_keep(struct rohc_comp *comp, struct rohc_comp_ctx *ctx, u64 now);
unsigned int rohc_bases_find(const struct rohc_comp *comp, const struct rohc_comp_ctx *ctx,
			     struct rohc_comp_ctx **found, unsigned int max);

static inline bool rohc_ctx_is_kept(const struct rohc_comp_ctx *ctx, u64 now)
{
	return now < ctx->kept_until;
}

/*
 * Writes the type and profile octets of an IR, IR-DYN or IR-CR, and a zero
 * octet that the core replaces with the CRC-8.
 */
static inline void rohc_put_ir(struct hc_writer *w,
			       const struct rohc_comp_ctx *ctx, u8 type)
{
	hc_put24(w, type << 16 | rohc_profile_octet(ctx->base.profile) << 8);
}

/*
 * The decompressor cannot tell a pause in a steady flow from an outage. Returns whether
 * this packet ends one, so that the next headers need a 7-bit CRC if a wrap of the MSN
 * would matter. Only a pause that the far end has surely seen makes the flow unsteady.
 */
static inline bool rohc_comp_ends_pause(struct rohc_comp_ctx *ctx, u64 now)
{
	u32 packets = ctx->base.packets;
	bool steady;

	if (likely(!rohc_ctx_paused(&ctx->base, now, ROHC_PAUSE_INTERVALS)) ||
	    ctx->base.packets < ROHC_PACE_PACKETS)
		return false;
	steady = !ctx->paused_at || packets - ctx->paused_at >= ROHC_STEADY_PACKETS;
	if (rohc_ctx_paused(&ctx->base, now, 2 * ROHC_PAUSE_INTERVALS))
		ctx->paused_at = packets;
	return steady;
}

/* Tells whether the decompressor may verify the transport checksum of the next packet. */
static inline bool rohc_comp_must_verify(const struct rohc_comp_ctx *ctx, u64 now)
{
	/* The link may stretch a gap, so use half of the decompressor's threshold. */
	return ctx->reuse_countdown || rohc_ctx_paused(&ctx->base, now, ROHC_PAUSE_INTERVALS / 2);
}

/*
 * Where the far end may take a wrong checksum for a wrong header (see
 * %ROHC_PAUSE_INTERVALS), a packet whose checksum was wrong from the start goes in
 * an IR. @changes is all that is to be sent, and the caller adds the result to it.
 */
static inline u32 rohc_comp_guard_checksum(struct rohc_comp_ctx *ctx,
					   const struct rohc_packet *pkt,
					   u32 changes)
{
	if (likely(!(changes & ROHC_CHANGE_IR) && !rohc_comp_must_verify(ctx, pkt->now)))
		return 0;
	return rohc_comp_check_checksum(ctx, pkt, changes & ROHC_CHANGE_IR);
}

#endif /* _ROHC_COMP_H */
