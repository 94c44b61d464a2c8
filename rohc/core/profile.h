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

/**
 * struct rohc_profile - a profile
 * @id: which one
 * @protocol: what it expects behind the IP headers, or 0 for anything
 * @ip_only_key: only the IP headers tell its flows apart, not their extensions
 * @accepts: whether it can restore the packet bit for bit. If so, it fills in
 *	its part of @pkt, and may shorten the chain.
 * @compress: writes the header, without a CID and with 0 for an IR's CRC-8, and
 *	updates the context. That is zeroed until it has counted a packet.
 *	Returns enum rohc_kind, or an errno to have the packet sent uncompressed.
 * @feedback: takes an element for @ctx; returns false if it was of no use
 * @decompress_ir: like @decompress, for an IR. @ctx is whatever holds the CID, or
 *	NULL; rohc_decomp_claim() gives the context to fill in.
 * @decompress: for any other header, IR-DYN included. Restores the headers in
 *	&rohc_decomp.header and leaves the frame's reader at the payload. It
 *	changes the context only if it returns %ROHC_DROP_NONE.
 * @nack: optional; queues a NACK in the profile's own form. @ctx is NULL if the
 *	CID has no context, so that the frame may be of any profile.
 */
struct rohc_profile {
	enum hc_profile id;
	u8 protocol;
	bool ip_only_key;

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
};

extern const struct rohc_profile *const rohc_profiles[HC_PROFILE_COUNT];

extern const struct rohc_profile rohc_uncompressed_profile;

/* The profile octet of an IR. */
static inline u8 rohc_profile_octet(const struct rohc_profile *profile)
{
	return hc_profiles[profile->id].id;
}

#endif /* _ROHC_PROFILE_H */
