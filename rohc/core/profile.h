/* SPDX-License-Identifier: GPL-2.0 */
/* The interface between the ROHC framework and a profile. */
#ifndef _ROHC_PROFILE_H
#define _ROHC_PROFILE_H

#include "feedback.h"

struct rohc_comp;
struct rohc_comp_ctx;
struct rohc_decomp;
struct rohc_decomp_ctx;
struct rohc_frame;
struct rohc_packet;
struct rohc_recovery_ops;

/**
 * struct rohc_profile - the operations of one profile
 * @id: which profile this is
 * @protocol: the protocol that it expects after the IP headers, or 0 for any
 * @ip_only_key: only the IP headers identify its flows, and extension headers
 *	do not
 * @feedback_rules: how its FEEDBACK-2 is protected
 * @accepts: tells whether the profile can restore the packet bit for bit. If
 *	so, it fills in its part of @pkt, and may shorten the chain.
 * @compress: writes the header, without a CID and with 0 for an IR's CRC-8, and
 *	updates the context. The profile's part of a new context is zeroed.
 *	Returns an &enum rohc_kind, or a negative errno to have the packet sent
 *	uncompressed.
 * @feedback: applies an element to @ctx, and returns false if it could not be
 *	used
 * @decompress_ir: like @decompress, but for an IR. @ctx is the context that now
 *	holds the CID, or NULL. rohc_decomp_claim() gives the context to fill
 *	in.
 * @decompress: restores the headers of any other packet type, IR-DYN included,
 *	in &rohc_decomp.header, and leaves the frame's reader at the payload. It
 *	changes the context only if it returns %ROHC_DROP_NONE.
 * @nack: optional; queues a NACK in the profile's own format. @ctx is NULL if
 *	the CID has no context, in which case the frame may be of any profile.
 * @recovery: what the recovery engine needs, if @decompress calls that
 */
struct rohc_profile {
	enum hc_profile id;
	u8 protocol;
	bool ip_only_key;
	enum rohc_feedback_rules feedback_rules;

	bool (*accepts)(struct rohc_comp *comp, struct rohc_packet *pkt);
	int (*compress)(struct rohc_comp *comp, struct rohc_comp_ctx *ctx,
			const struct rohc_packet *pkt, struct hc_writer *w);
	bool (*feedback)(struct rohc_comp *comp, struct rohc_comp_ctx *ctx,
			 const struct rohc_element *element, u64 now);

	enum rohc_drop (*decompress_ir)(struct rohc_decomp *decomp,
					struct rohc_decomp_ctx *ctx,
					struct rohc_frame *frame);
	enum rohc_drop (*decompress)(struct rohc_decomp *decomp,
				     struct rohc_decomp_ctx *ctx,
				     struct rohc_frame *frame);
	void (*nack)(struct rohc_decomp *decomp, struct rohc_decomp_ctx *ctx,
		     const struct rohc_frame *frame, enum rohc_acktype type);
	const struct rohc_recovery_ops *recovery;
};

extern const struct rohc_profile *const rohc_profiles[HC_PROFILE_COUNT];

extern const struct rohc_profile rohc_uncompressed_profile;

/* An IR carries the low octet of the profile's number (RFC 5795, section 5.2.2.1). */
static inline u8 rohc_profile_octet(const struct rohc_profile *profile)
{
	return hc_profiles[profile->id].id;
}

#endif /* _ROHC_PROFILE_H */
