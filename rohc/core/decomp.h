/* SPDX-License-Identifier: GPL-2.0 */
/* The decompressor's structures, and the services that it offers to the profiles. */
#ifndef _ROHC_DECOMP_H
#define _ROHC_DECOMP_H

#include "../chain/chain.h"
#include "context.h"
#include "profile.h"
#include "segment.h"
#include "window.h"

#define ROHC_NO_CONTEXT_THROTTLES	16
#define ROHC_DECOMP_SCRATCH		512

/* In &rohc_decomp_ctx.failures: more drops in a row than frames that came early explain. */
#define ROHC_FAILURE_RUN		0x0f

/**
 * struct rohc_frame - a header and its payload that are being decompressed
 * @r: the reader. A profile gets it after the first octet and the CID, or after
 *	the CRC-8 in an IR or IR-DYN.
 * @start: the start of the header, including any Add-CID octet
 * @crc: the CRC-8 of an IR or IR-DYN, and NULL in any other header
 * @profile: the profile that an IR or IR-DYN names, or else the context's
 * @bundle: its place, if the link bundles frames
 * @now: the time of arrival, in microseconds
 * @limit: the length of the longest packet that may be delivered
 * @cid: the context identifier
 * @type: the first octet of the header
 * @large_cid: the frame has a large CID
 * @extended_cids: if it has a small CID, that may be extended
 * @probe: the caller only asks whether this is a valid IR, and no context may
 *	change
 * @strong_crc: the header has a CRC of 7 or 8 bits
 * @crc_ok: the CRC of a compressed header holds for the restored one
 * @late: later frames have overtaken this one. If it is delivered, it leaves the
 *	context alone, and if not, that is no sign of context damage.
 * @kind: the packet type, as an &enum rohc_kind
 * @header_len: the length of the restored headers
 * @msn: the header's MSN, continued from &rohc_decomp_ctx.msn
 *
 * The profile sets the fields from @strong_crc on.
 */
struct rohc_frame {
	struct hc_reader r;
	const u8 *start;
	const u8 *crc;
	const struct rohc_profile *profile;
	const struct hc_bundle_place *bundle;
	u64 now;
	unsigned int limit;
	u16 cid;
	u8 type;
	bool large_cid;
	bool extended_cids;
	bool probe;

	bool strong_crc;
	bool crc_ok;
	bool late;
	u8 kind;
	unsigned int header_len;
	u32 msn;
};

/**
 * struct rohc_throttle - limits the feedback for a run of similar events
 * @until: from this time on, in microseconds, the next event is answered
 * @skip: how many more events go unanswered before that time
 */
struct rohc_throttle {
	u64 until;
	u8 skip;
};

/**
 * struct rohc_refusal - the headers that were refused since a CID's last valid IR
 * @cid: the context identifier
 * @octet: the profile octet that they had
 * @count: how many there were, up to %U8_MAX
 */
struct rohc_refusal {
	u16 cid;
	u8 octet;
	u8 count;
};

/**
 * struct rohc_decomp_ctx - the first member of each profile's decompressor
 * context
 * @base: the part that both sides have
 * @msn: the MSN of the last header that was committed, continued to 32 bits;
 *	the profile keeps it up to date
 * @tag: marks the recovery engine's copies of this context; 0 if it has none
 * @silence_at: the number of packets that had passed before the last silence
 * @silence: how many packets the flow could have sent unseen in that silence
 * @ip_id_drift: how far the IP-ID offset moves in a packet, smoothed
 * @last_flow_msn: the last MSN of the flow that had the CID before, if @reused
 * @reused: whether there was such a flow
 * @failed_step: how far ahead of @msn the last dropped frame claimed to be
 * @bundles_missing: the &hc_bundle_place.missing of the last frame that came in turn
 * @failures: a bit for each of the last 16 frames, set if it failed. Bit 0 is
 *	the latest frame.
 * @checksums: a bit for each recent transport checksum that was verified, set if
 *	it was valid. Bit 0 is the latest.
 * @strong_failures: how many headers with a CRC of 7 or 8 bits have failed in a
 *	row in the Repair Context state
 * @ack: limits the ACKs of IRs
 * @nack: limits the NACKs and STATIC-NACKs
 */
struct rohc_decomp_ctx {
	struct rohc_ctx base;
	u32 msn;
	u32 bundles_missing;
	u32 tag;
	u32 silence_at;
	u16 silence;
	u16 ip_id_drift;
	u16 last_flow_msn;
	bool reused;
	s16 failed_step;
	u16 failures;
	u8 checksums;
	u8 strong_failures;
	struct rohc_throttle ack;
	struct rohc_throttle nack;
};

/**
 * struct rohc_decomp - the decompressor of a channel
 * @cfg: the channel's settings
 * @compat: the departures from the RFCs that the peer is allowed
 * @feedback: where feedback waits until the compressor sends it
 * @used: a valid IR has arrived on this channel
 * @profiles: the profiles that are accepted, as a mask of &enum hc_profile
 * @grace_until: when newly configured profiles replace their other versions, or
 *	0 if none waits
 * @extended_cids: a peer has been told that it may send extended CIDs
 * @table: the contexts, by CID
 * @no_context_nacks: limits the feedback for CIDs that have no context. It is
 *	indexed by the CID modulo its size.
 * @refusals: decides when a REJECT is due, and is indexed in the same way
 * @recovery: the recovery engine's state, or NULL until it is needed
 * @unit: the frame that is being reassembled from segments
 * @header: where the profile restores the headers
 * @scratch: room for what a profile must keep across rohc_decomp_claim(), which
 *	may clear or free the old context
 */
struct rohc_decomp {
	const struct hc_config *cfg;
	const struct rohc_compat *compat;
	struct rohc_feedback_queue *feedback;
	bool used;
	u32 profiles;
	u64 grace_until;
	bool extended_cids;
	struct rohc_table table;
	struct rohc_throttle no_context_nacks[ROHC_NO_CONTEXT_THROTTLES];
	struct rohc_refusal refusals[ROHC_NO_CONTEXT_THROTTLES];
	struct rohc_recovery *recovery;
	struct rohc_unit unit;
	u8 header[ROHC_MAX_HEADER] __aligned(8);
	u8 scratch[ROHC_DECOMP_SCRATCH] __aligned(8);
};

static inline struct rohc_decomp_ctx *
rohc_decomp_ctx(const struct rohc_decomp *decomp, unsigned int cid)
{
	struct rohc_ctx *base = rohc_table_get(&decomp->table, cid);

	return base ? container_of(base, struct rohc_decomp_ctx, base) : NULL;
}

/* decomp.c */
int rohc_decomp_init(struct rohc_decomp *decomp, struct hc_codec *codec,
		     const struct hc_config *cfg,
		     struct rohc_feedback_queue *feedback);
void rohc_decomp_destroy(struct rohc_decomp *decomp);
void rohc_decomp_configure(struct rohc_decomp *decomp, u64 grace_until);
void rohc_decomp_end_grace(struct rohc_decomp *decomp, u64 now);
enum rohc_drop rohc_decompress(struct rohc_decomp *decomp, struct hc_packet *out,
			       const u8 *start, const u8 *end);
enum rohc_drop rohc_decompress_segment(struct rohc_decomp *decomp, struct hc_packet *out,
				       struct hc_reader *r);
bool rohc_frame_crc8_ok(const struct rohc_frame *frame);
struct rohc_decomp_ctx *rohc_decomp_claim(struct rohc_decomp *decomp,
					  const struct rohc_frame *frame,
					  const struct hc_flow *flow,
					  unsigned int size);

/* states.c */
bool rohc_throttle_passes(struct rohc_throttle *throttle, u64 now);
bool rohc_decomp_ack_pays(const struct rohc_decomp_ctx *ctx);
void rohc_decomp_ack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		     const struct rohc_frame *frame, bool with_crc);
void rohc_decomp_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		      const struct rohc_frame *frame);
void rohc_decomp_recovered(struct rohc_decomp *decomp,
			   struct rohc_decomp_ctx *ctx,
			   const struct rohc_frame *frame);
void rohc_decomp_invalidate(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx);
void rohc_decomp_failed(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			const struct rohc_frame *frame, enum rohc_drop why);

/*
 * A profile calls this when it has read the whole header. It records the length
 * of the restored headers, and returns the reason if the packet cannot be
 * delivered.
 */
static inline enum rohc_drop rohc_frame_end(struct rohc_frame *frame,
					    unsigned int header_len)
{
	unsigned int len = header_len + hc_left(&frame->r);

	frame->header_len = header_len;
	if (unlikely(frame->r.failed))
		return ROHC_DROP_MALFORMED;
	/*
	 * A restored length field holds at most U16_MAX. The uncompressed
	 * profile restores one octet at most and no length, so it is exempt.
	 */
	if (unlikely(len > frame->limit || (len > U16_MAX && header_len > 1)))
		return ROHC_DROP_TOO_BIG;
	return ROHC_DROP_NONE;
}

/* Lets a profile read the header once more, from @fields. */
static inline void rohc_frame_rewind(struct rohc_frame *frame, const u8 *fields)
{
	frame->r = hc_reader(fields, frame->r.end - fields);
}

/* Returns the length of the restored packet. rohc_frame_end() must come first. */
static inline unsigned int rohc_frame_packet_len(const struct rohc_frame *frame)
{
	return frame->header_len + hc_left(&frame->r);
}

static inline bool rohc_frame_checksum_ok(const struct rohc_decomp *decomp,
					  const struct rohc_frame *frame,
					  const struct rohc_chain *chain)
{
	return rohc_checksum_ok(chain, decomp->header, frame->header_len,
				frame->r.pos, hc_left(&frame->r));
}

static inline bool rohc_frame_has_checksum(const struct rohc_decomp *decomp,
					   const struct rohc_frame *frame,
					   const struct rohc_chain *chain)
{
	return rohc_has_checksum(chain, frame->header_len > chain->len ?
				 decomp->header + chain->len : frame->r.pos,
				 rohc_frame_packet_len(frame) - chain->len);
}

/* Whether one of the last two transport checksums that were verified was valid. */
static inline bool rohc_checksums_hold(const struct rohc_decomp_ctx *ctx)
{
	return ctx->checksums & 3;
}

#endif /* _ROHC_DECOMP_H */
