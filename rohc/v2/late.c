// SPDX-License-Identifier: GPL-2.0
/* Restores a packet that others have overtaken, and leaves the context alone. */
#include "doubt.h"

/*
 * Finds the packet that came last before a late one. It serves if the context
 * has not changed since.
 */
static const struct v2_ref *v2_predecessor(const struct v2_doubt *s, u32 sn)
{
	unsigned int age;

	for (age = 0; age < s->ctx->usable_refs; age++) {
		const struct v2_ref *ref = v2_history(s->ctx, age);
		s32 ahead = sn - ref->sn;

		if (ahead > 0)
			return v2_in_window(s, ahead) || s->frame->strong_crc ? ref : NULL;
	}
	return NULL;
}

/*
 * If the link delayed the packet, it was encoded against its predecessor. If it
 * came to the compressor out of order, against the newest reference.
 */
enum rohc_drop v2_confirm_late(struct v2_doubt *s, bool plain_ok)
{
	const struct v2_ref *ref = v2_predecessor(s, s->plain.sn);

	plain_ok &= !v2_msn_generated(&s->out->ctl);
	if (!ref) {
		s->frame->late = true;
		return ROHC_DROP_UNCONFIRMED;
	}
	if (v2_try(s, ref) && s->out->ref.sn == s->plain.sn && v2_checksum_ok(s)) {
		s->frame->late = true;
		return !plain_ok || v2_same_packet(s, &s->out->ref, &s->plain) ?
		       ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
	}
	s->frame->late = plain_ok && v2_try(s, v2_history(s->ctx, 0));
	return s->frame->late ? ROHC_DROP_NONE : ROHC_DROP_CRC;
}

/* Whether a number just behind the newest is that, and not a wrap ahead of it. */
bool v2_may_be_late(const struct v2_doubt *s)
{
	if (!v2_is_late(s->ctx, s->plain.sn))
		return false;
	if (v2_missing(s->ctx, s->plain.sn) && !s->ctx->trial.count)
		return !s->wrapped || s->ctx->until_steady;
	return !s->wrapped && !(s->ctx->base.failures & 1);
}

/*
 * A frame that comes too soon for its gap may be later than the reorder ratio
 * allows. If it passes as that, it is delivered or dropped, but no reference.
 */
enum rohc_drop v2_confirm_very_late(struct v2_doubt *s, bool plain_ok)
{
	struct v2_ref guess = v2_extrapolate(s, s->ahead - s->cycle - 1);
	const struct v2_ref *ref = v2_predecessor(s, guess.sn + 1);

	s->frame->late = v2_try(s, ref ?: &guess) && s->out->ref.sn == guess.sn + 1 &&
			 v2_checksum_ok(s);
	return s->frame->late && ref && !plain_ok && v2_missing(s->ctx, guess.sn + 1) ?
	       ROHC_DROP_NONE : ROHC_DROP_UNCONFIRMED;
}

bool v2_may_be_very_late(const struct v2_doubt *s, bool plain_ok)
{
	if (plain_ok && (s->frame->strong_crc || v2_sn_checked(s) || !v2_sn_matters(s)))
		return false;
	return s->cycle && !v2_in_window(s, s->ahead) && s->elapsed <= s->ahead / 2 &&
	       v2_is_late(s->ctx, s->plain.sn - s->cycle);
}
