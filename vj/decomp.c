// SPDX-License-Identifier: GPL-2.0
/*
 * The decompressor (RFC 1144, 3.2.4). The RFC leaves it to the TCP receiver to
 * find that a header was rebuilt from a stale slot. We check the sum here, so
 * that such a packet is neither handed up nor saved.
 */
#include "vj.h"

static void vj_deliver(struct vj *vj, struct vj_decomp_slot *s,
		       struct hc_packet *pkt)
{
	struct vj_slot *slot = &s->slot;

	vj_header_put(&slot->header, &slot->header.fields, vj->head);
	pkt->head_len = slot->header.len;
	vj_slot_count(slot, pkt->now, pkt->head_len - pkt->consumed);
	vj->last_received = s;
	s->lost = false;
	if (slot->state == ROHC_STATE_REPAIR) {
		slot->state = ROHC_STATE_FULL_CONTEXT;
		vj_slot_notify(vj, slot, ROHC_EVENT_REPAIRED);
	}
}

static enum rohc_drop vj_take_uncompressed(struct vj *vj, struct hc_packet *pkt)
{
	struct vj_header *h = &vj->scratch;
	struct vj_decomp_slot *s;

	pkt->kind = VJ_KIND_UNCOMPRESSED;
	if (!vj_header_get(h, pkt->data, pkt->len))
		return ROHC_DROP_MALFORMED;
	if (pkt->data[VJ_IP_PROTOCOL] >= vj->n_slots)
		return ROHC_DROP_CID;
	if (pkt->len > pkt->limit)
		return ROHC_DROP_TOO_BIG;

	s = &vj->decomp[pkt->data[VJ_IP_PROTOCOL]];
	if (vj_slot_matches(&s->slot, h))
		s->slot.header = *h;
	else
		vj_slot_load(vj, &s->slot, h, pkt->now);
	pkt->consumed = h->len;
	vj_deliver(vj, s, pkt);
	return ROHC_DROP_NONE;
}

/*
 * A frame without a slot number may have been meant for another slot, so this
 * one gets a second chance with the next frame that names it.
 */
static void vj_distrust(struct vj *vj, struct vj_decomp_slot *s, bool named)
{
	s->lost = named;
	if (s->slot.state != ROHC_STATE_REPAIR) {
		s->slot.state = ROHC_STATE_REPAIR;
		vj_slot_notify(vj, &s->slot, ROHC_EVENT_DAMAGED);
	}
}

static enum rohc_drop vj_take_compressed(struct vj *vj, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(pkt->data, pkt->len);
	struct vj_decomp_slot *s = vj->last_received;
	struct vj_fields fields;
	struct vj_delta d;

	pkt->kind = VJ_KIND_COMPRESSED;
	vj_delta_get(&r, &d);
	if (r.failed)
		return ROHC_DROP_MALFORMED;
	if (d.mask & VJ_C) {
		if (d.slot >= vj->n_slots)
			return ROHC_DROP_CID;
		s = &vj->decomp[d.slot];
	}
	if (s && !s->slot.used)
		return ROHC_DROP_NO_CONTEXT;
	if (!s || s->lost)
		return ROHC_DROP_DAMAGED;
	if (s->slot.header.len + hc_left(&r) > min_t(u32, pkt->limit, U16_MAX))
		return ROHC_DROP_TOO_BIG;

	fields = s->slot.header.fields;
	vj_delta_apply(&d, hc_left(&r), &fields);
	if (!vj_checksum_holds(&fields, r.pos)) {
		vj_distrust(vj, s, d.mask & VJ_C);
		return ROHC_DROP_CRC;
	}
	s->slot.header.fields = fields;
	pkt->consumed = pkt->len - hc_left(&r);
	vj_deliver(vj, s, pkt);
	return ROHC_DROP_NONE;
}

enum rohc_drop vj_decompress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct vj *vj = vj_of(codec);
	enum rohc_drop drop;

	pkt->head = vj->head;
	switch (pkt->frame) {
	case HC_FRAME_IP:
		pkt->kind = VJ_KIND_IP;
		if (!pkt->len)
			return ROHC_DROP_MALFORMED;
		return pkt->len > pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
	case HC_FRAME_VJ_UNCOMPRESSED:
		drop = vj_take_uncompressed(vj, pkt);
		break;
	case HC_FRAME_VJ_COMPRESSED:
		drop = vj_take_compressed(vj, pkt);
		break;
	default:
		drop = ROHC_DROP_SCHEME;
	}
	if (drop)
		vj->last_received = NULL;
	return drop;
}
