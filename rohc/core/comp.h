/* SPDX-License-Identifier: GPL-2.0 */
/* The compressor's side of a channel, as the profiles see it. */
#ifndef _ROHC_COMP_H
#define _ROHC_COMP_H

#include "../chain/chain.h"
#include "context.h"
#include "profile.h"
#include "rtp_detect.h"
#include "segment.h"
#include "window.h"

#define ROHC_WAITING_FLOWS	32

/* An IP packet on its way to a profile. */
struct rohc_packet {
	const u8 *data;
	unsigned int len;
	u64 now;

	/* set by the profile's accepts() */
	unsigned int header_len;
	unsigned int ctx_size;
	u16 src_port;
	u16 dst_port;
	u32 id;			/* SPI or SSRC */
	u64 priv;		/* for its own compress() */

	/* enum rohc_change: what the framework wants sent, whatever changed */
	u32 forced;

	struct rohc_chain chain;
};

/* All that is static in a flow, in words that hash alike on any machine. */
enum {
	ROHC_KEY_TAG,		/* profile, protocol, flow label */
	ROHC_KEY_PORTS,
	ROHC_KEY_ADDRS,		/* innermost; then the static chain, if nested */
	ROHC_KEY_MAX = ROHC_KEY_ADDRS + 4 + ROHC_MAX_COMPRESSED / 8,
};

struct rohc_key {
	unsigned int words;
	u32 hash;		/* only of a flow that has no context yet */
	__le64 word[ROHC_KEY_MAX];
};

/* The start of each profile's compressor context. */
struct rohc_comp_ctx {
	struct rohc_ctx base;
	struct list_head lru;
	struct hlist_node hash;
	__le64 *key;
	u8 key_words;
	u8 closing;		/* packets that an ending flow may still send */
	bool feedback_seen;		/* the decompressor sends feedback */
	bool acked_with_crc;	/* it has acknowledged this flow with a CRC */
	u32 forced;
	u32 since_ir;
	u64 last_ir;
	u64 rejected_until;
	struct rohc_window window;
};

/* A flow that was denied a context. */
struct rohc_waiting_flow {
	u32 hash;
	u64 seen;
};

struct rohc_comp {
	const struct hc_config *cfg;
	struct rohc_feedback_queue *feedback;
	bool large_cid;

	/* The profiles in use, in the order to try them; ends with NULL. */
	const struct rohc_profile *order[HC_PROFILE_COUNT];
	u32 profiles;
	u64 grace_until;

	struct rohc_table table;
	struct list_head lru;
	struct list_head closing;
	struct hlist_head *buckets;
	unsigned int bucket_mask;
	unsigned int first_free;
	unsigned int first_unused;	/* no flow has ever had this CID, or a higher one */
	u32 created;
	hsiphash_key_t secret;
	struct rohc_waiting_flow waiting[ROHC_WAITING_FLOWS];
	struct rohc_rtp_candidate rtp[ROHC_RTP_CANDIDATES];
	u8 clock_resolution;	/* of the far end, in ms; 0 if it has no timer */
	u8 priv[HC_PROFILE_COUNT];	/* what each profile has learnt about the whole channel */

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

/*
 * librohc reads less than the RFCs define, and nothing on the wire says so. The one
 * sign of such a peer is its profiles: all that it @has of a family, and no UDP-Lite.
 */
static inline bool rohc_peer_is_librohc(const struct rohc_comp *comp, u32 has)
{
	return (comp->profiles & (has | HC_PROFILES_UDPLITE)) == has;
}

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
struct rohc_comp_ctx *rohc_flows_get(struct rohc_comp *comp,
				     const struct rohc_profile *profile,
				     const struct rohc_packet *pkt);
bool rohc_flows_known(struct rohc_comp *comp, const struct rohc_profile *profile,
		      const struct rohc_packet *pkt);
void rohc_flows_remove(struct rohc_comp *comp, struct rohc_comp_ctx *ctx);
void rohc_flows_close(struct rohc_comp *comp, struct rohc_comp_ctx *ctx);
unsigned int rohc_flows_relatives(const struct rohc_comp *comp,
				  const struct rohc_comp_ctx *ctx,
				  struct rohc_comp_ctx **found,
				  unsigned int max);

/* The start of an IR, an IR-DYN or an IR-CR. */
static inline void rohc_put_ir(struct hc_writer *w,
			       const struct rohc_comp_ctx *ctx, u8 type)
{
	hc_put24(w, type << 16 | rohc_profile_octet(ctx->base.profile) << 8);
}

/*
 * When our decompressor is wary, it takes a wrong transport checksum for a wrong
 * header. Such a packet must then go in an IR, which needs no confirmation.
 * @changes is all that is to be sent; the result is to be added to it.
 */
static inline u32 rohc_comp_guard_checksum(struct rohc_comp_ctx *ctx,
				  const struct rohc_packet *pkt, u32 changes)
{
	/* Half the far end's pause, since the link may stretch a gap. */
	if (likely(!(changes & ROHC_CHANGE_IR) && !ctx->base.reuse_countdown &&
		   !rohc_ctx_paused(&ctx->base, pkt->now, ROHC_PAUSE_INTERVALS / 2)))
		return 0;
	return rohc_comp_check_checksum(ctx, pkt, changes & ROHC_CHANGE_IR);
}

#endif /* _ROHC_COMP_H */
