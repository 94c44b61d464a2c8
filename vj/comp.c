// SPDX-License-Identifier: GPL-2.0
/* The compressor (RFC 1144, 3.2.3). */
#include "vj.h"

#define VJ_CONTROL_FLAGS (VJ_FLAG_SYN | VJ_FLAG_FIN | VJ_FLAG_RST | VJ_FLAG_ACK)

/*
 * The far end takes a wrong TCP checksum for a sign of loss, so a packet that
 * has one already must not use a slot.
 */
static bool vj_eligible(struct vj_header *h, const struct hc_packet *pkt)
{
	return pkt->len > VJ_IP_PROTOCOL && pkt->data[VJ_IP_PROTOCOL] == IPPROTO_TCP &&
	       vj_header_get(h, pkt->data, pkt->len) &&
	       (h->fixed[h->ip_len + VJ_TCP_FLAGS] & VJ_CONTROL_FLAGS) == VJ_FLAG_ACK &&
	       vj_checksum_holds(&h->fields, pkt->data + h->len);
}

/* The connection's slot, or else the one to take for it. */
static struct vj_comp_slot *vj_find(struct vj *vj, const struct vj_header *h)
{
	struct vj_comp_slot *c;

	list_for_each_entry(c, &vj->lru, lru)
		if (vj_slot_matches(&c->slot, h))
			return c;
	return list_last_entry(&vj->lru, struct vj_comp_slot, lru);
}

static bool vj_delta_make(struct vj_delta *d, const struct vj_fields *old,
			  const struct vj_fields *new)
{
	u32 seq = new->seq - old->seq, ack = new->ack - old->ack;
	bool urgent = new->flags & VJ_FLAG_URG;

	if (seq > U16_MAX || ack > U16_MAX || (!urgent && new->urgent != old->urgent))
		return false;
	*d = (struct vj_delta){
		.check	= new->check,
		.urgent	= new->urgent,
		.window	= new->window - old->window,
		.ack	= ack,
		.seq	= seq,
		.ip_id	= new->ip_id - old->ip_id,
	};
	d->mask = (seq ? VJ_S : 0) | (ack ? VJ_A : 0) | (d->window ? VJ_W : 0) |
		  (urgent ? VJ_U : 0);
	if (vj_is_special(d->mask))
		return false;
	/* A retransmission or a duplicate ACK: TCP is asking for a repair. */
	if (!d->mask && (!new->data_len || old->data_len))
		return false;

	/* Other decompressors leave URG as it was in the special cases. */
	if (seq == old->data_len && !(old->flags & VJ_FLAG_URG)) {
		if (d->mask == VJ_S)
			d->mask = VJ_DATA;
		else if (d->mask == (VJ_S | VJ_A) && ack == seq)
			d->mask = VJ_ECHO;
	}
	d->mask |= (d->ip_id != 1 ? VJ_I : 0) | (new->flags & VJ_FLAG_PSH ? VJ_P : 0);
	return true;
}

/*
 * Whether a far end that missed the last frames would find the TCP checksum
 * right all the same. That happens if they changed only the IP header, as a
 * duplicate ACK does, or if the window shrank by what was acknowledged.
 */
static bool vj_hides_loss(const struct vj_comp_slot *c, const struct vj_delta *d,
			  const struct vj_fields *new)
{
	u16 sum = vj_fields_sum(new);
	unsigned int i;

	for (i = 0; i < c->history_len; i++) {
		struct vj_fields stale = c->history[i];

		vj_delta_apply(d, new->data_len, &stale);
		if (vj_fields_sum(&stale) == sum)
			return true;
	}
	return false;
}

static bool vj_compressible(const struct vj_comp_slot *c,
			    const struct vj_header *h, struct vj_delta *d)
{
	const struct vj_header *old = &c->slot.header;

	return c->slot.used && c->slot.state != ROHC_STATE_INITIALIZING &&
	       old->len == h->len && !memcmp(old->fixed, h->fixed, h->len) &&
	       vj_delta_make(d, &old->fields, &h->fields) &&
	       !vj_hides_loss(c, d, &h->fields);
}

/* The history outlasts a connection, as the far end's copy of the slot does. */
static void vj_remember(struct vj_comp_slot *c)
{
	if (!c->slot.packets)
		return;
	c->history[c->history_next] = c->slot.header.fields;
	c->history_next = (c->history_next + 1) % VJ_HISTORY;
	if (c->history_len < VJ_HISTORY)
		c->history_len++;
}

static void vj_send_compressed(struct vj *vj, struct vj_comp_slot *c,
			       struct vj_delta *d, struct hc_packet *pkt)
{
	struct hc_writer w = hc_writer(vj->head, sizeof(vj->head));

	d->slot = c->slot.id;
	if (c != vj->last_sent)
		d->mask |= VJ_C;
	vj_delta_put(&w, d);
	pkt->head_len = w.pos - vj->head;
	pkt->frame = HC_FRAME_VJ_COMPRESSED;
	pkt->kind = VJ_KIND_COMPRESSED;
}

static void vj_send_uncompressed(struct vj *vj, struct vj_comp_slot *c,
				 struct hc_packet *pkt)
{
	memcpy(vj->head, pkt->data, pkt->consumed);
	vj->head[VJ_IP_PROTOCOL] = c->slot.id;
	pkt->head_len = pkt->consumed;
	pkt->frame = HC_FRAME_VJ_UNCOMPRESSED;
	pkt->kind = VJ_KIND_UNCOMPRESSED;
}

enum rohc_drop vj_compress(struct hc_codec *codec, struct hc_packet *pkt)
{
	struct vj *vj = vj_of(codec);
	struct vj_header *h = &vj->scratch;
	struct vj_comp_slot *c;
	struct vj_delta d;

	if (!pkt->len || (*pkt->data >> 4 != 4 && *pkt->data >> 4 != 6))
		return ROHC_DROP_NOT_IP;
	/* Even if it would shrink enough: its retransmission would not. */
	if (pkt->len > pkt->limit)
		return ROHC_DROP_TOO_BIG;
	pkt->head = vj->head;
	if (!vj_eligible(h, pkt)) {
		pkt->frame = HC_FRAME_IP;
		pkt->kind = VJ_KIND_IP;
		return ROHC_DROP_NONE;
	}

	c = vj_find(vj, h);
	pkt->consumed = h->len;
	if (vj_compressible(c, h, &d))
		vj_send_compressed(vj, c, &d, pkt);
	else
		vj_send_uncompressed(vj, c, pkt);

	vj_remember(c);
	if (vj_slot_matches(&c->slot, h))
		c->slot.header = *h;
	else
		vj_slot_load(vj, &c->slot, h, pkt->now);
	c->slot.state = ROHC_STATE_OPTIMISTIC;
	vj_slot_count(&c->slot, pkt->now, pkt->consumed - pkt->head_len);
	list_move(&c->lru, &vj->lru);
	vj->last_sent = c;
	return ROHC_DROP_NONE;
}
