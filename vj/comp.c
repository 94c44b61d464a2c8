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
	/*
	 * If nothing has changed, this is a retransmission or a duplicate ACK. The
	 * far end may have lost a frame, so send the full header.
	 */
	if (!d->mask && (!new->data_len || old->data_len))
		return false;
	d->mask |= (d->ip_id != 1 ? VJ_I : 0) | (new->flags & VJ_FLAG_PSH ? VJ_P : 0);
	return true;
}

static void vj_use_special(const struct vj_comp_slot *c, struct vj_delta *d)
{
	const struct vj_header *old = &c->slot.header;
	u8 changes = d->mask & VJ_SAWU;

	/*
	 * Avoid the special cases after URG, since other decompressors leave that
	 * flag set in them.
	 */
	if (d->seq != old->fields.data_len || old->fields.flags & VJ_FLAG_URG)
		return;
	/*
	 * Wireshark counts a full TCP header as data. It cannot follow a flow
	 * with TCP options anyway, so only the others pay for that.
	 */
	if (c->sent_full && old->len - old->ip_len == VJ_TCP_OPTIONS)
		return;
	if (changes == VJ_S)
		d->mask |= VJ_DATA;
	else if (changes == (VJ_S | VJ_A) && d->ack == d->seq)
		d->mask = (d->mask & ~VJ_SAWU) | VJ_ECHO;
}

/*
 * Whether a far end that missed the last frames would find the TCP checksum
 * right all the same. That happens if they changed only the IP header, as a
 * duplicate ACK does, or if the window shrank by what was acknowledged.
 */
static bool vj_hides_loss(const struct vj_history *history,
			  const struct vj_delta *d, const struct vj_fields *new)
{
	u16 sum = vj_fields_sum(new);
	unsigned int i;

	for (i = 0; i < history->len; i++) {
		struct vj_fields stale = history->stale[i];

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

	if (!c->slot.used || c->slot.state == ROHC_STATE_INITIALIZING ||
	    old->len != h->len || memcmp(old->fixed, h->fixed, h->len) ||
	    !vj_delta_make(d, &old->fields, &h->fields))
		return false;
	vj_use_special(c, d);
	return !vj_hides_loss(&c->history, d, &h->fields);
}

static void vj_remember(struct vj_history *history, const struct vj_comp_slot *c)
{
	if (!c || !c->slot.packets)
		return;
	history->stale[history->next] = c->slot.header.fields;
	history->next = (history->next + 1) % VJ_HISTORY;
	if (history->len < VJ_HISTORY)
		history->len++;
}

static void vj_send_compressed(struct vj *vj, struct vj_comp_slot *c,
			       struct vj_delta *d, struct hc_packet *pkt)
{
	struct hc_writer w = hc_writer(vj->head, sizeof(vj->head));

	d->slot = c->slot.id;
	if (c != vj->last_sent || vj_hides_loss(&vj->history, d, &vj->scratch.fields))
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
	/*
	 * Refuse a packet over the limit even if it would shrink enough, because its
	 * retransmission goes uncompressed and would not fit.
	 */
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

	vj_remember(&c->history, c);
	vj_remember(&vj->history, vj->last_sent);
	c->sent_full = pkt->kind == VJ_KIND_UNCOMPRESSED;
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
