// SPDX-License-Identifier: GPL-2.0
/* The life of a slot, at either end. */
#include "vj.h"

/* Whether @slot holds the connection of @h. */
bool vj_slot_matches(const struct vj_slot *slot, const struct vj_header *h)
{
	const struct vj_header *own = &slot->header;

	return slot->used &&
	       !memcmp(own->fixed + own->ip_len, h->fixed + h->ip_len, 4) &&
	       !memcmp(own->fixed + VJ_IP_SRC, h->fixed + VJ_IP_SRC, 8);
}

void vj_slot_describe(const struct vj_slot *slot, struct hc_context_info *info)
{
	const u8 *ip = slot->header.fixed, *tcp = ip + slot->header.ip_len;

	*info = (struct hc_context_info){
		.side		= slot->side,
		.cid		= slot->id,
		.state		= slot->state,
		.flow = {
			.ip_version	= 4,
			.protocol	= IPPROTO_TCP,
			.src_port	= get_unaligned_be16(tcp),
			.dst_port	= get_unaligned_be16(tcp + 2),
		},
		.created	= slot->created,
		.last_used	= slot->last_used,
		.packets	= slot->packets,
		.bytes_saved	= slot->bytes_saved,
	};
	memcpy(info->flow.src, ip + VJ_IP_SRC, 4);
	memcpy(info->flow.dst, ip + VJ_IP_DST, 4);
}

void vj_slot_notify(struct vj *vj, const struct vj_slot *slot,
		    enum rohc_event event)
{
	struct hc_context_info info;

	if (!vj->codec.event)
		return;
	vj_slot_describe(slot, &info);
	vj->codec.event(&vj->codec, event, &info);
}

void vj_slot_clear(struct vj *vj, struct vj_slot *slot)
{
	if (slot->used)
		vj_slot_notify(vj, slot, ROHC_EVENT_REMOVED);
	slot->used = false;
}

/* Gives @slot to a new connection. */
void vj_slot_load(struct vj *vj, struct vj_slot *slot,
		  const struct vj_header *h, u64 now)
{
	vj_slot_clear(vj, slot);
	slot->header = *h;
	slot->state = slot->side == HC_COMPRESSOR ? ROHC_STATE_INITIALIZING :
						    ROHC_STATE_FULL_CONTEXT;
	slot->used = true;
	slot->created = now;
	slot->last_used = now;
	slot->packets = 0;
	slot->bytes_saved = 0;
	vj_slot_notify(vj, slot, ROHC_EVENT_CREATED);
}

void vj_slot_count(struct vj_slot *slot, u64 now, int saved)
{
	slot->last_used = now;
	slot->packets++;
	slot->bytes_saved += saved;
}
