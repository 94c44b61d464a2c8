// SPDX-License-Identifier: GPL-2.0
/* The compressed header (RFC 1144, 3.2.2), and what it does to a saved one. */
#include "header.h"

static u16 vj_number_get(struct hc_reader *r)
{
	return hc_get8(r) ?: hc_get16(r);
}

static void vj_number_put(struct hc_writer *w, u16 value)
{
	if (value && value <= U8_MAX)
		hc_put8(w, value);
	else
		hc_put24(w, value);
}

/* The fields that are on the wire. */
static u8 vj_present(u8 mask)
{
	return vj_is_special(mask) ? mask & ~VJ_SAWU : mask;
}

void vj_delta_get(struct hc_reader *r, struct vj_delta *d)
{
	u8 present;

	d->mask = hc_get8(r);
	present = vj_present(d->mask);
	d->slot = present & VJ_C ? hc_get8(r) : 0;
	d->check = hc_get16(r);
	d->urgent = present & VJ_U ? vj_number_get(r) : 0;
	d->window = present & VJ_W ? vj_number_get(r) : 0;
	d->ack = present & VJ_A ? vj_number_get(r) : 0;
	d->seq = present & VJ_S ? vj_number_get(r) : 0;
	d->ip_id = present & VJ_I ? vj_number_get(r) : 1;
}

void vj_delta_put(struct hc_writer *w, const struct vj_delta *d)
{
	u8 present = vj_present(d->mask);

	hc_put8(w, d->mask);
	if (present & VJ_C)
		hc_put8(w, d->slot);
	hc_put16(w, d->check);
	if (present & VJ_U)
		vj_number_put(w, d->urgent);
	/*
	 * Wireshark reads a one-octet window change as signed, so from 0x80 on use
	 * the three-octet form, which every reader takes alike.
	 */
	if (present & VJ_W && d->window >= 0x80)
		hc_put24(w, d->window);
	else if (present & VJ_W)
		vj_number_put(w, d->window);
	if (present & VJ_A)
		vj_number_put(w, d->ack);
	if (present & VJ_S)
		vj_number_put(w, d->seq);
	if (present & VJ_I)
		vj_number_put(w, d->ip_id);
}

/* Turns @f into the fields of the next packet, which has @data_len bytes. */
void vj_delta_apply(const struct vj_delta *d, u16 data_len, struct vj_fields *f)
{
	f->flags = d->mask & VJ_P ? VJ_FLAG_PSH : 0;
	if (vj_is_special(d->mask)) {
		f->seq += f->data_len;
		if ((d->mask & VJ_SAWU) == VJ_ECHO)
			f->ack += f->data_len;
	} else {
		f->seq += d->seq;
		f->ack += d->ack;
		f->window += d->window;
		if (d->mask & VJ_U) {
			f->flags |= VJ_FLAG_URG;
			f->urgent = d->urgent;
		}
	}
	f->ip_id += d->ip_id;
	f->check = d->check;
	f->data_len = data_len;
}
