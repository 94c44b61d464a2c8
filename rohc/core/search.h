/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the recovery engine, which only its own three files use. */
#ifndef _ROHC_SEARCH_H
#define _ROHC_SEARCH_H

#include "recovery.h"

/* A frame can be late by fewer than this many frames of its context. */
#define ROHC_MOST_LATE		16
/* If more readings of a frame pass than this, it is dropped and none is kept. */
#define ROHC_MOST_CANDIDATES	8

/* CIDs that are equal modulo ROHC_COPY_SETS share one set of copies. */
#define ROHC_COPY_SETS		64
#define ROHC_COPIES_IN_SET	(ROHC_MOST_CANDIDATES + 6)

/* The bits of CRC that a reading must pass before it is delivered; see rule 4. */
#define ROHC_PROOF_EXPECTED	3
#define ROHC_PROOF_UNEXPECTED	7
#define ROHC_PROOF_RETRIED	12

/**
 * enum rohc_copy_role - why a copy of a context is kept
 * @ROHC_COPY_FREE: it is not, and its memory may be used again
 * @ROHC_COPY_BEFORE_GAP: the frames that follow it are missing, and may yet come
 * @ROHC_COPY_CANDIDATE: it has taken a reading of the last frame, which was dropped
 */
enum rohc_copy_role {
	ROHC_COPY_FREE,
	ROHC_COPY_BEFORE_GAP,
	ROHC_COPY_CANDIDATE,
};

/**
 * struct rohc_copy - a reference other than the context itself
 * @ref: the copy
 * @size: the size of its allocation
 * @tag: &rohc_decomp_ctx.tag of the original
 * @packets: how many packets the original had delivered when it was made
 * @gap_end: before a gap, the MSN of the first frame behind it
 * @phase: in a candidate, &rohc_candidate.phase of its last frame
 * @unproved: in a candidate, &rohc_candidate.unproved after that frame
 * @checksum_wrong: in a candidate, its last frame had a wrong checksum, so the next may
 * @trusted: in a candidate, &rohc_candidate.trusted
 * @role: enum rohc_copy_role
 */
struct rohc_copy {
	struct rohc_decomp_ctx *ref;
	unsigned int size;
	u32 tag;
	u32 packets;
	u32 gap_end;
	u16 phase;
	s8 unproved;
	bool checksum_wrong;
	bool trusted;
	u8 role;
};

/**
 * struct rohc_candidate - a reading of the frame in hand that has passed its checks
 * @copy: its reference, or NULL if that is the context
 * @guess: how the context was advanced, if @guessed
 * @digest: tells its header from those of other readings
 * @msn: its MSN
 * @phase: changes whenever an error in the IP-ID or the MSN would look new to a CRC
 * @unproved: how many more bits of CRC it has to pass
 * @guessed: whether @guess applies
 * @checksum_wrong: the flow's checksums hold, and this one does not
 * @trusted: it is or continues a trusted reading, so a wrong checksum does not end it
 */
struct rohc_candidate {
	struct rohc_copy *copy;
	struct rohc_guess guess;
	u32 digest;
	u32 msn;
	u16 phase;
	s8 unproved;
	bool guessed;
	bool checksum_wrong;
	bool trusted;
};

/**
 * struct rohc_search - the decision on one frame
 * @decomp: the decompressor
 * @ctx: the frame's context
 * @frame: the frame
 * @ops: its profile's operations
 * @fields: where the profile starts to read it
 * @decoded: the profile's record of it
 * @rfc: the RFC's reading, which is the one against @ctx
 * @last: the reading that was made last
 * @step: how far the RFC's reading lies ahead of @ctx, by the MSN
 * @cycle: how many MSNs the header's bits tell apart
 * @elapsed: how many packets the flow sends, at its usual pace, in the time since @ctx
 * @checked: the packet has a transport checksum, and the flow's checksums hold
 * @rereads: whether anything was read after the RFC's reading
 * @count: how many readings have passed; those beyond @candidate are not stored
 * @candidate: these readings, of which no two give the same header
 */
struct rohc_search {
	struct rohc_decomp *decomp;
	struct rohc_decomp_ctx *ctx;
	struct rohc_frame *frame;
	const struct rohc_recovery_ops *ops;
	const u8 *fields;
	void *decoded;
	struct rohc_reading rfc;
	struct rohc_reading last;
	s32 step;
	s32 cycle;
	s32 elapsed;
	bool checked;
	bool rereads;
	unsigned int count;
	struct rohc_candidate candidate[ROHC_MOST_CANDIDATES];
};

/**
 * struct rohc_recovery - what a decompressor allocates at its first irregular frame
 * @search: the decision under way, which is too large for the stack
 * @guessed: the copy that guesses are tried on
 * @reorders_until: the link has lately reordered frames, if this time lies ahead
 * @lateness: by how many frames of their context, at most
 * @tags: the last value given to a &rohc_decomp_ctx.tag
 * @set: the copies, each set allocated when it is first needed
 */
struct rohc_recovery {
	struct rohc_search search;
	struct rohc_copy guessed;
	u64 reorders_until;
	u32 lateness;
	u32 tags;
	struct rohc_copy *set[ROHC_COPY_SETS];
};

/* references.c */
struct rohc_recovery *rohc_recovery_get(struct rohc_decomp *decomp);
bool rohc_copy_fill(struct rohc_copy *copy, const struct rohc_decomp_ctx *from);
struct rohc_copy *rohc_copy_new(struct rohc_recovery *recovery, struct rohc_decomp_ctx *ctx,
				const struct rohc_decomp_ctx *from, enum rohc_copy_role role);
struct rohc_copy *rohc_copy_next(const struct rohc_recovery *recovery,
				 const struct rohc_decomp_ctx *ctx, enum rohc_copy_role role,
				 struct rohc_copy *after);
void rohc_copy_adopt(struct rohc_decomp_ctx *ctx, struct rohc_copy *copy);
void rohc_gap_open(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx, u32 msn);

#define rohc_for_each_copy(copy, recovery, ctx, role)				\
	for (copy = rohc_copy_next(recovery, ctx, role, NULL); copy;		\
	     copy = rohc_copy_next(recovery, ctx, role, copy))

/* Whether @msn is one of the missing frames that follow @copy. */
static inline bool rohc_gap_holds(const struct rohc_copy *copy, u32 msn)
{
	return msn - copy->ref->msn - 1 < copy->gap_end - copy->ref->msn - 1;
}

/* search.c */
bool rohc_search_read(struct rohc_search *s, struct rohc_decomp_ctx *ref);
bool rohc_search_repeat(struct rohc_search *s, const struct rohc_candidate *candidate);
bool rohc_search_checksum_ok(const struct rohc_search *s);
void rohc_search_add(struct rohc_search *s, struct rohc_candidate candidate);
bool rohc_search_ip_id_usual(const struct rohc_search *s, s32 step, s32 moved);
bool rohc_search_guess(struct rohc_search *s);

/* Whether the compressor must have allowed for a reference @step packets back. */
static inline bool rohc_in_window(const struct rohc_decomp *decomp, s32 step)
{
	return step > 0 && step <= decomp->cfg->repetitions;
}

/* Whether a wrap of the MSN would change a field that no checksum confirms. */
static inline bool rohc_search_wraps_matter(const struct rohc_search *s)
{
	return s->rfc.ip_id_follows || s->rfc.msn_unchecked || (s->rfc.variants && !s->checked);
}

/* Whether the last frames of @ctx were dropped, and this search is not the first. */
static inline bool rohc_search_retried(const struct rohc_search *s)
{
	return (s->ctx->failures & 3) == 3;
}

/*
 * An MSN or IP-ID that is wrong by a multiple of 16 passes or fails a CRC in the same
 * way from packet to packet, until a carry leaves the low bits of that field or of the
 * IPv4 checksum. That happens twice in 16 packets, and whenever the length changes.
 */
static inline u16 rohc_search_phase(const struct rohc_search *s)
{
	if (!s->last.ip_id_follows && !s->last.msn_in_packet)
		return s->frame->msn;
	return (s->frame->msn + s->last.ip_id_offset + 8 * rohc_frame_packet_len(s->frame)) / 8;
}

#endif /* _ROHC_SEARCH_H */
