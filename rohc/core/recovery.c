// SPDX-License-Identifier: GPL-2.0
/*
 * The recovery engine: decides whether a compressed header is delivered, and as what.
 *
 * A 3-bit CRC passes one wrong header in eight, and only a wrong reference gives a
 * wrong header. So the question is always whether frames are missing or late.
 *
 * 1. Without evidence of that, the RFC's reading is trusted if its CRC holds. It is
 *    delivered and becomes the reference. A wrong transport checksum is no evidence,
 *    and nor is a pause, or a gap of less than `repetitions`, which the compressor
 *    has allowed for. A 7-bit CRC outweighs any evidence, unless the checksum fails too.
 *    So does the checksum, for a gap that the link's recent reordering explains.
 *
 * 2. Evidence is a CRC that fails; a larger gap in an MSN that the compressor counts
 *    itself; a run of dropped frames that this one continues; and a wrong checksum in
 *    a frame that the CID's last flow still lacks. A larger gap in an RTP or ESP number
 *    may come from in front of the compressor. It is evidence only if the IP-ID or a
 *    steady flow's clock has moved further than it explains, or if the link reorders.
 *
 * 3. Other readings then compete with the RFC's: those against the copies from before
 *    recent gaps (references.c), for a late frame; those against the candidates that
 *    the last dropped frame left; or else guesses at an outage (search.c). A reading
 *    drops out if its CRC fails, or its checksum in a flow whose checksums hold. On a link
 *    that reorders, the RFC's also does if it leaps ahead while TCP's numbers go back.
 *
 * 4. A frame is delivered if one header is left, and its reading has passed enough bits
 *    of CRC: 3 if the estimates point to it, 7 if they do not, and 12 if earlier
 *    searches have found nothing. Otherwise it is dropped, and the readings that are
 *    left wait for the next frame as candidates. A gap in an RTP or ESP number counts as
 *    expected, unless the clock says that it wrapped and no checksum can tell, or an IP-ID
 *    offset that usually moves has stood still.
 *
 * 5. Even a trusted reading has rivals: a late frame that would fill a recent gap, and
 *    after a silence, the guesses that the checksum confirms or that a gap in a counted
 *    MSN suggests. On a link without faults they pass only by a coincidence of 16 bits
 *    or more, or if the compressor uses a shallower window.
 *
 * 6. A tunnel's bundle numbers leave less to guess. If fewer bundles than `repetitions`
 *    are missing since the context's last frame, the compressor has allowed for that
 *    however many packets they held, and the RFC's reading has no rivals. If more are
 *    missing, or the bundle is late, any gap beyond `repetitions` packets is evidence.
 *
 * 7. A frame that is a whole IP packet belongs to the uncompressed profile, whose IRs
 *    on this CID were lost. It is dropped, even if it passes as a compressed header.
 */
#include "search.h"

/* For this long after a late frame, the link counts as one that reorders. */
#define ROHC_REORDERS_US	(60 * USEC_PER_SEC)
/* Beyond this many packets, a flow's interval is known well enough to count a silence by. */
#define ROHC_EXACT_PACE_PACKETS	16

/* Returns how late a frame has lately been, in frames of its context; 0 if none was. */
static unsigned int rohc_lateness(const struct rohc_decomp *decomp, u64 now)
{
	return decomp->recovery && now < decomp->recovery->reorders_until ?
	       decomp->recovery->lateness : 0;
}

static void rohc_note_late(struct rohc_decomp *decomp, const struct rohc_decomp_ctx *ctx,
			   struct rohc_frame *frame)
{
	frame->late = true;
	decomp->recovery->lateness = max_t(s32, rohc_lateness(decomp, frame->now) ?: 1,
					   ctx->msn - frame->msn);
	decomp->recovery->reorders_until = frame->now + ROHC_REORDERS_US;
}

/* Whether the link has been seen to reorder frames, or it or the compressor says so. */
static bool rohc_link_reorders(const struct rohc_search *s)
{
	return s->rfc.reorder_ratio || s->frame->bundle->late ||
	       rohc_lateness(s->decomp, s->frame->now);
}

/* Whether the link numbers its bundles, and too many have gone missing for @ctx to be sure. */
static bool rohc_bundles_cast_doubt(const struct rohc_decomp *decomp,
				    const struct rohc_decomp_ctx *ctx, const struct rohc_frame *frame)
{
	return frame->bundle->late ||
	       frame->bundle->missing - ctx->bundles_missing >= decomp->cfg->repetitions;
}

/* Whether the numbers of the bundles prove that the frame was encoded against @ctx. */
static bool rohc_bundles_confirm(const struct rohc_decomp *decomp,
				 const struct rohc_decomp_ctx *ctx, const struct rohc_frame *frame)
{
	return frame->bundle->serial && !rohc_bundles_cast_doubt(decomp, ctx, frame) &&
	       !(ctx->failures & 1) && ctx->base.state == ROHC_STATE_FULL_CONTEXT;
}

/* Whether the time since the reference is nearer to a further wrap of the MSN than to none. */
static bool rohc_time_for_wrap(const struct rohc_search *s)
{
	return s->elapsed > s->step + s->cycle / 2;
}

/* Whether the flow has kept its pace for so long that a silence is more likely an outage. */
static bool rohc_pace_steady(const struct rohc_decomp_ctx *ctx)
{
	return ctx->base.packets >= ROHC_PACE_PACKETS &&
	       (!ctx->silence || (u32)ctx->base.packets - ctx->silence_at > ROHC_STEADY_PACKETS);
}

/* Whether a silence breaks a pace that is known well enough to count lost packets by. */
static bool rohc_pace_broken(const struct rohc_search *s)
{
	return rohc_time_for_wrap(s) && rohc_pace_steady(s->ctx) &&
	       s->ctx->base.packets > ROHC_EXACT_PACE_PACKETS;
}

/* Whether that silence lasted for whole wraps of the MSN, to within one packet. */
static bool rohc_time_fits_wrap(const struct rohc_search *s)
{
	return rohc_pace_broken(s) && (s->elapsed - s->step + 1) % s->cycle <= 2;
}

/* Whether the frames that were dropped just now lie before this one, and not ahead of it. */
static bool rohc_follows_failure(const struct rohc_search *s)
{
	const struct rohc_decomp_ctx *ctx = s->ctx;

	return ctx->failures & 1 &&
	       ((ctx->failures & ROHC_FAILURE_RUN) == ROHC_FAILURE_RUN || rohc_time_for_wrap(s) ||
		rohc_in_window(s->decomp, s->step - ctx->failed_step));
}

/*
 * Whether the frame could be one that was missing when the CID changed hands. A compressor
 * that lets the MSN run on from flow to flow shows such a gap.
 */
static bool rohc_may_be_of_last_flow(const struct rohc_search *s)
{
	const struct rohc_decomp_ctx *ctx = s->ctx;
	s32 back = s->step > 0 ? s->cycle - s->step : -s->step;

	return ctx->reused && back >= ctx->base.packets && back < ROHC_MOST_LATE &&
	       rohc_in_window(s->decomp, (s16)(ctx->msn - back - ctx->last_flow_msn));
}

/*
 * Whether the frame may just have passed the missing ones, as others have lately. Its
 * checksum must hold, and it must have bits of the IP-ID, which that does not cover.
 */
static bool rohc_may_be_early(const struct rohc_search *s, bool checksum_ok)
{
	return s->checked && checksum_ok && s->step > 0 && s->rfc.progress >= 0 &&
	       s->step <= rohc_lateness(s->decomp, s->frame->now) + 1 &&
	       (!s->rfc.ip_id_follows || s->rfc.ip_id_bits) &&
	       rohc_search_ip_id_usual(s, s->step, s->rfc.ip_id_moved);
}

/* Rules 1 and 2, for the RFC's reading while it is in hand. */
static bool rohc_trusts_rfc(const struct rohc_search *s, bool checksum_ok)
{
	bool strong = s->frame->strong_crc;

	if (!s->frame->crc_ok || (!checksum_ok && rohc_may_be_of_last_flow(s)))
		return false;
	if (rohc_follows_failure(s) || s->ctx->base.state == ROHC_STATE_REPAIR)
		return strong && checksum_ok &&
		       rohc_search_ip_id_usual(s, s->step, s->rfc.ip_id_moved);
	if (strong && checksum_ok)
		return true;
	/* Without a CRC the mode is reliable, so that the reference is one that we acknowledged. */
	if (rohc_in_window(s->decomp, s->step) || !s->rfc.crc_bits ||
	    rohc_may_be_early(s, checksum_ok))
		return true;
	if (!s->rfc.msn_in_packet || rohc_bundles_cast_doubt(s->decomp, s->ctx, s->frame))
		return false;
	if (strong)
		return true;
	return !rohc_link_reorders(s) && (s->checked || !rohc_pace_broken(s)) &&
	       (s->step <= 0 || rohc_search_ip_id_usual(s, s->step, s->rfc.ip_id_moved));
}

/*
 * Whether the RFC's reading leaves the IP-ID offset as it was across a gap, although that
 * moves by two or more in an average packet. It has then most likely moved in the gap.
 */
static bool rohc_ip_id_stood_still(const struct rohc_search *s)
{
	return s->rfc.ip_id_follows && !s->rfc.ip_id_bits &&
	       s->step > 2 * s->decomp->cfg->repetitions &&
	       s->ctx->ip_id_drift >= 2 << ROHC_DRIFT_SHIFT;
}

/*
 * Whether the RFC's reading leaps further ahead than the time allows, on a link that
 * reorders, while the fields that the checksum covers go back.
 */
static bool rohc_looks_late(const struct rohc_search *s)
{
	return s->rfc.progress < 0 && 2 * s->elapsed < s->step && rohc_link_reorders(s);
}

/* Adds the RFC's reading, which is in hand, if it has passed. */
static void rohc_add_rfc(struct rohc_search *s, bool trusted, bool checksum_ok)
{
	struct rohc_candidate rfc = { .checksum_wrong = !checksum_ok, .trusted = trusted };
	int proof = ROHC_PROOF_UNEXPECTED;

	if (!trusted && (!s->frame->crc_ok || !checksum_ok || rohc_looks_late(s)))
		return;
	/* A guess that gives the same header lowers the proof, if the estimates point to it. */
	if (rohc_search_retried(s))
		proof = ROHC_PROOF_RETRIED;
	else if (s->rfc.msn_in_packet && !(s->ctx->failures & 1) &&
		 (s->checked || !rohc_time_fits_wrap(s)) && !rohc_ip_id_stood_still(s))
		proof = ROHC_PROOF_EXPECTED;
	rfc.unproved = trusted ? 0 : proof - s->rfc.crc_bits;
	rohc_search_add(s, rfc);
}

/*
 * Whether a late frame with this @msn, read against @copy, casts doubt on a trusted
 * reading. It does if frames have been that late, or if the trusted reading goes back too.
 * Otherwise the gap must be recent, and the two must have the same MSN, or the trusted
 * one must lie too far ahead for the time.
 */
static bool rohc_late_contests(const struct rohc_search *s, const struct rohc_copy *copy, u32 msn)
{
	bool in_window = rohc_in_window(s->decomp, s->step);

	if (!s->rfc.reorder_ratio && s->ctx->msn - msn - 1 < rohc_lateness(s->decomp, s->frame->now))
		return true;
	if (!in_window && (rohc_link_reorders(s) || !s->rfc.msn_in_packet))
		return true;
	return (u32)s->ctx->base.packets - copy->packets <= s->decomp->cfg->repetitions &&
	       (msn == s->ctx->msn + s->step || (!in_window && 2 * s->elapsed < s->step));
}

/* Adds the readings as a late frame, and counts them. */
static unsigned int rohc_add_late(struct rohc_search *s, bool trusted)
{
	struct rohc_decomp_ctx *ctx = s->ctx;
	struct rohc_frame *frame = s->frame;
	unsigned int passed = 0;
	struct rohc_copy *copy;
	bool near, checksum_ok;
	s32 step;

	rohc_for_each_copy(copy, s->decomp->recovery, ctx, ROHC_COPY_BEFORE_GAP) {
		if (!rohc_search_read(s, copy->ref) || !frame->crc_ok ||
		    !rohc_gap_holds(copy, frame->msn) ||
		    (s32)(ctx->msn - frame->msn) >= ROHC_MOST_LATE ||
		    (trusted && !rohc_late_contests(s, copy, frame->msn)))
			continue;
		step = frame->msn - copy->ref->msn;
		near = rohc_in_window(s->decomp, step);
		checksum_ok = rohc_search_checksum_ok(s);
		if (!checksum_ok && (!near || s->elapsed > s->cycle / 2))
			continue;
		rohc_search_add(s, (struct rohc_candidate){
			.copy = copy, .checksum_wrong = !checksum_ok,
			.unproved = !near && !frame->strong_crc &&
				    !rohc_search_ip_id_usual(s, step, s->last.ip_id_moved),
		});
		passed++;
	}
	return passed;
}

/* Adds the readings against the last frame's candidates, and counts them. */
static unsigned int rohc_add_successors(struct rohc_search *s)
{
	struct rohc_frame *frame = s->frame;
	unsigned int passed = 0;
	struct rohc_copy *copy;
	bool checksum_ok;
	int proved;

	rohc_for_each_copy(copy, s->decomp->recovery, s->ctx, ROHC_COPY_CANDIDATE) {
		if (!rohc_search_read(s, copy->ref) || !frame->crc_ok ||
		    !rohc_in_window(s->decomp, frame->msn - copy->ref->msn))
			continue;
		checksum_ok = rohc_search_checksum_ok(s);
		if (!checksum_ok && !copy->checksum_wrong && !copy->trusted)
			continue;
		proved = frame->strong_crc || rohc_search_phase(s) != copy->phase ?
			 s->last.crc_bits : 0;
		rohc_search_add(s, (struct rohc_candidate){
			.copy = copy, .unproved = max(copy->unproved - proved, 0),
			.checksum_wrong = !checksum_ok, .trusted = copy->trusted,
		});
		passed++;
	}
	return passed;
}

/*
 * A reading with a wrong checksum gives way to one that has a right one. A guess tries so
 * many that it also needs the estimates, and a gap beyond the window, on its side.
 */
static void rohc_prefer_checksum(struct rohc_search *s)
{
	unsigned int kept = 0, i;
	bool far = !rohc_in_window(s->decomp, s->step), confirmed = false;

	if (s->count > ROHC_MOST_CANDIDATES)
		return;
	for (i = 0; i < s->count; i++)
		confirmed |= !s->candidate[i].checksum_wrong &&
			     (!s->candidate[i].guessed || (far && s->candidate[i].unproved <= 0));
	for (i = 0; i < s->count; i++)
		if (!confirmed || !s->candidate[i].checksum_wrong)
			s->candidate[kept++] = s->candidate[i];
	s->count = kept;
}

static bool rohc_is_late(const struct rohc_search *s, const struct rohc_candidate *candidate)
{
	return candidate->copy && candidate->copy->role == ROHC_COPY_BEFORE_GAP &&
	       (s32)(candidate->msn - s->ctx->msn) <= 0;
}

/* Takes the reading in hand into @copy. Returns false, and frees that, if it does not fit. */
static bool rohc_commit_copy(struct rohc_search *s, struct rohc_copy *copy)
{
	if (copy && !s->ops->commit(s->decomp, copy->ref, s->frame, s->decoded))
		copy->role = ROHC_COPY_FREE;
	return copy && copy->role;
}

/* Keeps the readings that are left for the next frame, in place of the last frame's. */
static void rohc_keep_candidates(struct rohc_search *s)
{
	struct rohc_recovery *recovery = s->decomp->recovery;
	unsigned int count = s->count <= ROHC_MOST_CANDIDATES ? s->count : 0, i;
	struct rohc_candidate *candidate;
	struct rohc_copy *copy;

	rohc_for_each_copy(copy, recovery, s->ctx, ROHC_COPY_CANDIDATE) {
		for (i = 0; i < count && s->candidate[i].copy != copy; i++)
			;
		if (i == count)
			copy->role = ROHC_COPY_FREE;
	}

	for (candidate = s->candidate; candidate < s->candidate + count; candidate++) {
		copy = candidate->copy;
		if ((copy && copy->role != ROHC_COPY_CANDIDATE) || !rohc_search_repeat(s, candidate))
			continue;
		copy = copy ?: rohc_copy_new(recovery, s->ctx, s->ctx, ROHC_COPY_CANDIDATE);
		if (!rohc_commit_copy(s, copy)) {
			/* Without this one, a wrong candidate could be the last that is left. */
			rohc_recovery_forget(s->ctx);
			return;
		}
		copy->phase = candidate->phase;
		copy->unproved = candidate->unproved;
		copy->checksum_wrong = candidate->checksum_wrong;
		copy->trusted = candidate->trusted;
	}
}

/* The late frame in hand splits its gap, and is the reference for the rest of it. */
static void rohc_fill_gap(struct rohc_search *s, struct rohc_copy *before)
{
	struct rohc_recovery *recovery = s->decomp->recovery;
	u32 msn = s->frame->msn, end = before->gap_end;
	struct rohc_copy *copy = before;

	rohc_note_late(s->decomp, s->ctx, s->frame);
	before->gap_end = msn;
	if (msn + 1 == end) {
		if (msn == before->ref->msn + 1)
			before->role = ROHC_COPY_FREE;
		return;
	}
	if (msn != before->ref->msn + 1)
		copy = rohc_copy_new(recovery, s->ctx, before->ref, ROHC_COPY_BEFORE_GAP);
	if (rohc_commit_copy(s, copy))
		copy->gap_end = end;
}

/*
 * Whether a silence may be an outage that has wrapped the MSN, with consequences. The fields
 * that the checksum covers must have moved that far, and about as far as the clock. Without
 * them, the flow must have kept a steady pace.
 */
static bool rohc_may_have_wrapped(const struct rohc_search *s)
{
	if (s->checked && s->rfc.variants)
		return s->rfc.progress > s->step + s->cycle / 2 && s->rfc.progress < 2 * s->elapsed;
	return rohc_search_wraps_matter(s) && rohc_pace_steady(s->ctx);
}

/*
 * A change that a long gap has swallowed passes a 3-bit CRC one time in eight, and may go
 * on passing. After such a gap a NACK asks for a repair, although the packet is delivered.
 */
static bool rohc_may_have_missed_change(const struct rohc_search *s, s32 step)
{
	if (!s->last.crc_bits || s->frame->strong_crc || s->ctx->failures & 1)
		return false;
	if (rohc_time_for_wrap(s))
		return step != 1 || rohc_may_have_wrapped(s);
	return step > s->decomp->cfg->repetitions && !rohc_link_reorders(s);
}

/* Readies the context for the reading in hand, which the profile will commit. */
static void rohc_accept(struct rohc_search *s, const struct rohc_candidate *winner)
{
	struct rohc_decomp_ctx *ctx = s->ctx;
	s32 step = rohc_packet_count(winner->msn - ctx->msn);

	if (s->checked)
		rohc_note_checksum(ctx, !winner->checksum_wrong);
	if (rohc_is_late(s, winner)) {
		rohc_fill_gap(s, winner->copy);
		return;
	}
	/* An MSN that the compressor counts never goes back, so this frame has come twice. */
	if (step <= 0 && step > -ROHC_MOST_LATE && !s->last.msn_in_packet &&
	    !(ctx->failures & 1) && !rohc_time_for_wrap(s)) {
		s->frame->late = true;
		return;
	}

	if (rohc_may_have_missed_change(s, step))
		rohc_decomp_nack(s->decomp, ctx, s->frame);
	if (s->elapsed >= step + ROHC_SILENCE_INTERVALS) {
		ctx->silence = s->elapsed > step + s->cycle / 2 ? s->elapsed - step : 1;
		ctx->silence_at = ctx->base.packets;
	}
	/* The lost packets have had their share of the time, which must not slow the pace. */
	if (step > 1 && rohc_in_window(s->decomp, step))
		ctx->base.last_used += rohc_ctx_gap(&ctx->base, s->frame->now) / step * (step - 1);

	if (winner->copy)
		rohc_copy_adopt(ctx, winner->copy);
	rohc_gap_open(s->decomp, ctx, winner->msn);
}

/* Takes in the RFC's reading, which is in hand, and returns whether it is trusted. */
static bool rohc_search_start(struct rohc_search *s)
{
	struct rohc_decomp_ctx *ctx = s->ctx;
	struct rohc_frame *frame = s->frame;
	bool checksum_ok, trusted;

	s->ops->describe(ctx, ctx, frame, s->decoded, &s->rfc);
	s->last = s->rfc;
	s->step = rohc_packet_count(frame->msn - ctx->msn);
	s->cycle = BIT(min_t(int, s->rfc.msn_bits, 16));

	checksum_ok = rohc_frame_checksum_ok(s->decomp, frame, s->rfc.chain);
	s->checked = checksum_ok || (rohc_checksums_hold(ctx) &&
				     rohc_frame_has_checksum(s->decomp, frame, s->rfc.chain));
	checksum_ok |= !s->checked;
	trusted = rohc_trusts_rfc(s, checksum_ok);
	if (frame->strong_crc ||
	    (ctx->base.state != ROHC_STATE_REPAIR && (u8)ctx->failures != U8_MAX))
		rohc_add_rfc(s, trusted, checksum_ok);
	return trusted;
}

/* Lets guesses compete with a trusted reading that follows a silence. */
static void rohc_contest(struct rohc_search *s)
{
	bool gap = s->step != 1 && !s->frame->strong_crc;
	struct rohc_candidate *rfc = s->candidate;
	unsigned int rivals = s->count, i;
	bool refuted;

	if (!rfc->checksum_wrong) {
		if (gap && !s->rfc.msn_in_packet && rohc_may_have_wrapped(s))
			rohc_search_guess(s);
		return;
	}
	refuted = rohc_search_guess(s);
	if (gap && (refuted || !s->rfc.msn_in_packet)) {
		/* Any further frame settles this, whatever its checksum. */
		rfc->unproved = 1;
		rfc->phase = ~rfc->phase;
	} else if (s->step == 1 && s->count <= ROHC_MOST_CANDIDATES) {
		/* Without any gap, only a guess that the estimates point to is a rival. */
		for (i = rivals; i < s->count; i++)
			if (s->candidate[i].unproved <= 0)
				return;
		s->count = rivals;
	}
}

/* Rule 3. Returns whether the frame may be a late one. */
static bool rohc_add_rivals(struct rohc_search *s, bool readable, bool trusted)
{
	bool strong = s->frame->strong_crc, late = false;

	/* After a run of drops, the MSN no longer says how far back a gap lies. */
	if ((s->ctx->failures & ROHC_FAILURE_RUN) != ROHC_FAILURE_RUN &&
	    (!trusted || s->step <= 0 || (s->step > 1 && !strong)))
		late = rohc_add_late(s, trusted);
	if (trusted) {
		if (rohc_time_for_wrap(s) && s->rfc.crc_bits)
			rohc_contest(s);
	} else if (!rohc_add_successors(s) && readable && !(late && s->elapsed < s->cycle / 2) &&
		   (s->ctx->base.state != ROHC_STATE_REPAIR || strong)) {
		rohc_search_guess(s);
	}
	rohc_prefer_checksum(s);
	return late;
}

/*
 * A late frame often reads the same against the context. It still must not become the
 * reference, unless it may have come to the compressor out of order.
 */
static void rohc_prefer_late(struct rohc_search *s)
{
	struct rohc_candidate *winner = s->candidate;
	struct rohc_copy *copy;

	if (winner->copy || (s->rfc.msn_in_packet && !rohc_link_reorders(s)))
		return;
	rohc_for_each_copy(copy, s->decomp->recovery, s->ctx, ROHC_COPY_BEFORE_GAP) {
		if (rohc_search_read(s, copy->ref) && rohc_gap_holds(copy, s->frame->msn) &&
		    crc32_le(0, s->decomp->header, s->frame->header_len) == winner->digest) {
			winner->copy = copy;
			winner->msn = s->frame->msn;
			return;
		}
	}
}

/*
 * Tells whether the frame is a whole IP packet, by its length and a checksum. @fields is
 * what follows its first octet and its CID.
 */
static bool rohc_frame_is_normal(const struct rohc_frame *frame, const u8 *fields)
{
	unsigned int len = frame->r.end - fields + 1;
	struct rohc_chain chain;
	u8 ip[IPV6_LEN];

	ip[0] = frame->type;
	if (len < IPV4_LEN || (ip[0] != IPV4_NO_OPTIONS && !rohc_ip_is_v6(ip)))
		return false;
	memcpy(ip + 1, fields, min_t(unsigned int, len, IPV6_LEN) - 1);
	if (!rohc_ipv6_inferable(ip, len))
		return rohc_ipv4_inferable(ip, len);
	chain = (struct rohc_chain){ .len = IPV6_LEN, .count = 1, .protocol = ip[IPV6_NEXT] };
	return rohc_checksum_ok(&chain, ip, IPV6_LEN, fields + IPV6_LEN - 1, len - IPV6_LEN);
}

/**
 * rohc_recover() - decide on a compressed header that is not simply the next one
 * @decomp: the decompressor
 * @ctx: the context, which the profile has read the header against
 * @frame: the frame. If it is marked late, its packet is delivered but not committed.
 * @fields: where the profile started to read
 * @decoded: the profile's record of the header; replaced by that of another reading
 * @why: what the profile's read() returned
 *
 * Return: why the frame is dropped, if it is. If not, the profile commits the header.
 */
enum rohc_drop rohc_recover(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			    struct rohc_frame *frame, const u8 *fields, void *decoded,
			    enum rohc_drop why)
{
	struct rohc_recovery *recovery = rohc_recovery_get(decomp);
	bool crc_ok = !why && frame->crc_ok, strong = frame->strong_crc, trusted, late;
	struct rohc_search *s;

	if (rohc_frame_is_normal(frame, fields))
		return ROHC_DROP_NO_CONTEXT;
	if (crc_ok && rohc_bundles_confirm(decomp, ctx, frame)) {
		rohc_gap_open(decomp, ctx, frame->msn);
		return ROHC_DROP_NONE;
	}
	if (unlikely(!recovery)) {
		if (crc_ok && !(ctx->failures & 1) && rohc_in_window(decomp, frame->msn - ctx->msn))
			return ROHC_DROP_NONE;
		return why ?: crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
	}

	s = &recovery->search;
	memset(s, 0, offsetof(struct rohc_search, candidate));
	s->decomp = decomp;
	s->ctx = ctx;
	s->frame = frame;
	s->ops = ctx->base.profile->recovery;
	s->fields = fields;
	s->decoded = decoded;
	s->cycle = ROHC_MOST_LATE;
	/* A flow has no pace before its second packet. */
	if (ctx->base.packets > 1)
		s->elapsed = min_t(u32, rohc_ctx_elapsed(&ctx->base, frame->now), S16_MAX);
	s->checked = rohc_checksums_hold(ctx);

	trusted = !why && rohc_search_start(s);
	late = rohc_add_rivals(s, !why, trusted);
	if (s->count == 1 && late && !(trusted && s->step > 0))
		rohc_prefer_late(s);
	if (s->count == 1 && s->candidate->unproved <= 0 && rohc_search_repeat(s, s->candidate)) {
		rohc_accept(s, s->candidate);
		return ROHC_DROP_NONE;
	}

	/* A frame that may be late, or doubled, says nothing about the context. */
	frame->late = !(ctx->failures & 1) && !rohc_time_for_wrap(s) &&
		      (late || (!why && (s->step <= 0 || rohc_may_be_of_last_flow(s))));
	if (!frame->late) {
		ctx->failed_step = s->step;
		rohc_keep_candidates(s);
	}
	frame->strong_crc = strong;
	if (why || s->count)
		return why ?: ROHC_DROP_UNCONFIRMED;
	if (ctx->base.state == ROHC_STATE_REPAIR && !strong)
		return ROHC_DROP_DAMAGED;
	return crc_ok ? ROHC_DROP_UNCONFIRMED : ROHC_DROP_CRC;
}

/**
 * rohc_recovery_check_static() - decide on a header that has only a dynamic chain
 * @decomp: the decompressor, with the restored header
 * @ctx: the context
 * @frame: the frame, with its MSN
 * @chain: the layout of the header
 * @msn_in_packet: as in &struct rohc_reading
 *
 * If all the IRs of a CID's new flow were lost, its dynamic chain fits the old flow's
 * static part and passes its CRC. So with evidence of such a loss, the checksum has to
 * hold in a flow whose checksums do.
 *
 * Return: why the frame is dropped, if it is.
 */
enum rohc_drop rohc_recovery_check_static(struct rohc_decomp *decomp,
					  struct rohc_decomp_ctx *ctx,
					  const struct rohc_frame *frame,
					  const struct rohc_chain *chain, bool msn_in_packet)
{
	bool ok;

	if (rohc_bundles_confirm(decomp, ctx, frame) ||
	    (!(ctx->failures & 1) &&
	     (msn_in_packet || rohc_in_window(decomp, frame->msn - ctx->msn))) ||
	    !rohc_frame_has_checksum(decomp, frame, chain))
		return ROHC_DROP_NONE;
	ok = rohc_frame_checksum_ok(decomp, frame, chain);
	if (!ok && rohc_checksums_hold(ctx))
		return ROHC_DROP_UNCONFIRMED;
	rohc_note_checksum(ctx, ok);
	return ROHC_DROP_NONE;
}

/* The slow path of rohc_frame_is_late(). */
bool rohc_recovery_reorders(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
			    struct rohc_frame *frame, bool any_order)
{
	struct rohc_recovery *recovery = decomp->recovery;
	struct rohc_copy *copy;

	/* An IR that fills no gap may come from a compressor that has started anew. */
	if (recovery && !(ctx->failures & 1) && ctx->msn - frame->msn < ROHC_MOST_LATE &&
	    (!any_order || rohc_lateness(decomp, frame->now))) {
		rohc_for_each_copy(copy, recovery, ctx, ROHC_COPY_BEFORE_GAP)
			frame->late |= rohc_gap_holds(copy, frame->msn);
	}
	if (frame->late)
		rohc_note_late(decomp, ctx, frame);
	else
		rohc_gap_open(decomp, ctx, frame->msn);
	return frame->late;
}
