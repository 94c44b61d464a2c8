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

/**
 * struct vj_slot - the saved state of one connection, at either end
 * @header: its last header
 * @side: which end this is
 * @state: the state that is reported to users
 * @id: the connection number
 * @used: the slot holds a connection
 * @created: when it was given to this connection
 * @last_used: when it last had a packet
 * @packets: how many packets it has had
 * @bytes_saved: their bytes less those of their frames
 */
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

/**
 * struct vj_history - what the far end would work from if it had missed the last frames
 * @stale: a ring of the fields of earlier headers
 * @len: how many of them are valid
 * @next: where the next one goes
 */
struct vj_history {
	struct vj_fields stale[VJ_HISTORY];
	u8 len;
	u8 next;
};

/**
 * struct vj_comp_slot - a slot of the compressor
 * @slot: what both ends keep
 * @lru: its place in &vj.lru
 * @history: this outlasts a connection, as the far end's copy of the slot does
 * @sent_full: its last frame was UNCOMPRESSED_TCP
 */
struct vj_comp_slot {
	struct vj_slot slot;
	struct list_head lru;
	struct vj_history history;
	bool sent_full;
};

/**
 * struct vj_decomp_slot - a slot of the decompressor
 * @slot: what both ends keep
 * @lost: a frame that named this slot has failed, so only a full header can repair
 *	it
 */
struct vj_decomp_slot {
	struct vj_slot slot;
	bool lost;
};

/**
 * struct vj - both directions of a link
 * @codec: the interface
 * @n_slots: the length of @comp and of @decomp
 * @n_sending: how many of @comp the far end has too
 * @comp: the compressor's slots
 * @lru: the first @n_sending of them, most recently used first, and free ones last
 * @last_sent: the slot of the last frame
 * @history: the history across all slots, for frames that name none
 * @decomp: the decompressor's slots
 * @last_received: the slot of the last frame received; NULL is the RFC's toss state
 * @scratch: the header that is being looked at
 * @head: the output
 */
struct vj {
	struct hc_codec codec;
	unsigned int n_slots;
	unsigned int n_sending;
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
