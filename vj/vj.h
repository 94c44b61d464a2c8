/* SPDX-License-Identifier: GPL-2.0 */
/* Van Jacobson TCP/IP header compression (RFC 1144). */
#ifndef _VJ_VJ_H
#define _VJ_VJ_H

#include <hc/codec.h>
#include "header.h"

/* How many losses in a row on one slot are sure to be noticed. */
#define VJ_HISTORY	8

enum vj_kind {
	VJ_KIND_IP,
	VJ_KIND_UNCOMPRESSED,
	VJ_KIND_COMPRESSED,
};

struct vj_slot {
	struct vj_header header;
	enum hc_side side;
	enum rohc_context_state state;
	u8 id;
	bool used;
	u64 created;
	u64 last_used;
	u64 packets;
	s64 bytes_saved;
};

/* A ring of what the far end works from if it missed the last frames. */
struct vj_history {
	struct vj_fields stale[VJ_HISTORY];
	u8 len;
	u8 next;
};

/* @history outlasts a connection, as the far end's copy of the slot does. */
struct vj_comp_slot {
	struct vj_slot slot;
	struct list_head lru;
	struct vj_history history;
	bool sent_full;
};

/* @lost: a frame that named this slot failed, so only a full header helps. */
struct vj_decomp_slot {
	struct vj_slot slot;
	bool lost;
};

/**
 * struct vj - both directions of a link
 * @codec: the interface
 * @n_slots: the length of @comp and of @decomp
 * @comp: the compressor's slots
 * @lru: those, most recently used first, and free ones last
 * @last_sent: the slot of the last frame
 * @history: of all slots, for frames that name none
 * @decomp: the decompressor's slots
 * @last_received: likewise; NULL is the RFC's toss state
 * @scratch: the header that is being looked at
 * @head: the output
 */
struct vj {
	struct hc_codec codec;
	unsigned int n_slots;
	struct vj_comp_slot *comp;
	struct list_head lru;
	struct vj_comp_slot *last_sent;
	struct vj_history history;
	struct vj_decomp_slot *decomp;
	struct vj_decomp_slot *last_received;
	struct vj_header scratch;
	u8 head[VJ_MAX_HEADER];
};

#define vj_of(c)	container_of(c, struct vj, codec)

bool vj_slot_matches(const struct vj_slot *slot, const struct vj_header *h);
void vj_slot_describe(const struct vj_slot *slot, struct hc_context_info *info);
void vj_slot_notify(struct vj *vj, const struct vj_slot *slot,
		    enum rohc_event event);
void vj_slot_load(struct vj *vj, struct vj_slot *slot,
		  const struct vj_header *h, u64 now);
void vj_slot_clear(struct vj *vj, struct vj_slot *slot);
void vj_slot_count(struct vj_slot *slot, u64 now, int saved);

enum rohc_drop vj_compress(struct hc_codec *codec, struct hc_packet *pkt);
enum rohc_drop vj_decompress(struct hc_codec *codec, struct hc_packet *pkt);

#endif /* _VJ_VJ_H */
