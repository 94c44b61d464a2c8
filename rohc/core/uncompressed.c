// SPDX-License-Identifier: GPL-2.0
/*
 * The uncompressed profile, 0x0000 (RFC 5795, section 5.4).
 *
 * A Normal packet has no CRC. If another flow took over the CID and its IRs
 * were lost, its compressed frames would be delivered as if they were IP
 * packets. A Normal packet is therefore accepted only if its IP length field
 * matches its length, and the compressor sends any other packet in an IR.
 */
#include "../field/crc.h"
#include "comp.h"
#include "decomp.h"

static bool starts_like_ip(u8 first)
{
	return rohc_ip_is_v4(&first) || rohc_ip_is_v6(&first);
}

/* Tells whether the IP length field is right. @rest starts at the second octet. */
static bool ip_length_matches(u8 first, struct hc_reader rest)
{
	unsigned int len = hc_left(&rest) + 1;

	if (rohc_ip_is_v4(&first))
		return len >= IPV4_LEN && hc_take(&rest, IPV4_LENGTH - 1) &&
		       hc_get16(&rest) == len;
	return rohc_ip_is_v6(&first) && hc_take(&rest, IPV6_LENGTH - 1) &&
	       hc_get16(&rest) + IPV6_LEN == len;
}

/*
 * The first octet counts as the header, because a large CID goes after it
 * (RFC 5795, section 5.4.2).
 */
static bool uncompressed_accepts(struct rohc_comp *comp, struct rohc_packet *pkt)
{
	pkt->header_len = 1;
	pkt->ctx_size = sizeof(struct rohc_comp_ctx);
	return pkt->len && starts_like_ip(pkt->data[0]);
}

static int uncompressed_compress(struct rohc_comp *comp,
				 struct rohc_comp_ctx *ctx,
				 const struct rohc_packet *pkt,
				 struct hc_writer *w)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	u8 first = hc_get8(&r);
	bool ir = (pkt->forced | ctx->window.pending) & ROHC_CHANGE_IR ||
		  !ip_length_matches(first, r);

	rohc_window_push(&ctx->window, rohc_window_msn(&ctx->window) + 1,
			 pkt->forced, ctx->window.depth);
	if (ir)
		rohc_put_ir(w, ctx, ROHC_IR);
	hc_put8(w, first);
	return ir ? ROHC_KIND_IR : ROHC_KIND_NORMAL;
}

/*
 * Accepts the profile's ACK (RFC 5795, section 5.4.5), but does not act on it.
 * It names no packet, so it may be meant for an earlier flow on the CID, and
 * the profile has no NACK to correct that. Repetitions and refreshes cost
 * little, so they continue.
 */
static bool uncompressed_feedback(struct rohc_comp *comp,
				  struct rohc_comp_ctx *ctx,
				  const struct rohc_element *element, u64 now)
{
	return hc_left(&element->data) == 1 && !hc_peek8(&element->data);
}

static enum rohc_drop uncompressed_decompress_ir(struct rohc_decomp *decomp,
						 struct rohc_decomp_ctx *ctx,
						 struct rohc_frame *frame)
{
	static const struct hc_flow any_flow;
	enum rohc_drop why;

	frame->kind = ROHC_KIND_IR;
	if (frame->type != ROHC_IR ||
	    (hc_left(&frame->r) && !starts_like_ip(hc_peek8(&frame->r))))
		return ROHC_DROP_MALFORMED;
	if (*frame->crc != rohc_crc8(ROHC_CRC8_INIT, frame->start,
				     frame->crc - frame->start))
		return ROHC_DROP_CRC;
	why = rohc_frame_end(frame, 0);
	if (why)
		return why;
	return rohc_decomp_claim(decomp, frame, &any_flow, sizeof(*ctx)) ?
	       ROHC_DROP_NONE : ROHC_DROP_NO_MEMORY;
}

static enum rohc_drop uncompressed_decompress(struct rohc_decomp *decomp,
					      struct rohc_decomp_ctx *ctx,
					      struct rohc_frame *frame)
{
	frame->kind = ROHC_KIND_NORMAL;
	if (!ip_length_matches(frame->type, frame->r))
		return ROHC_DROP_MALFORMED;
	decomp->header[0] = frame->type;
	return rohc_frame_end(frame, 1);
}

const struct rohc_profile rohc_uncompressed_profile = {
	.id		= HC_PROFILE_UNCOMPRESSED,
	.accepts	= uncompressed_accepts,
	.compress	= uncompressed_compress,
	.feedback	= uncompressed_feedback,
	.decompress_ir	= uncompressed_decompress_ir,
	.decompress	= uncompressed_decompress,
};
