// SPDX-License-Identifier: GPL-2.0
/* Splits a frame into segments, and reassembles it (RFC 5795, section 5.2.5.2). */
#include "segment.h"

#define UNIT_CRC_LEN	4

/* A unit ends in the FCS-32 of RFC 1662, which is sent low octet first. */
static u32 rohc_unit_crc(const struct rohc_unit *unit, unsigned int len)
{
	u32 crc = crc32_le(~0U, unit->data, len);

	return rohc_departs(unit->compat, ROHC_DEPART_SEGMENT_CRC) ? crc : ~crc;
}

int rohc_unit_init(struct rohc_unit *unit, unsigned int mrru,
		   const struct rohc_compat *compat)
{
	u8 *buf;

	unit->compat = compat;
	if (!mrru)
		return 0;
	buf = kvmalloc(ROHC_MAX_HEADER + mrru, GFP_KERNEL);
	if (!buf)
		return -ENOMEM;
	unit->data = buf + ROHC_MAX_HEADER;
	unit->mrru = mrru;
	return 0;
}

void rohc_unit_destroy(struct rohc_unit *unit)
{
	if (unit->data)
		kvfree(unit->data - ROHC_MAX_HEADER);
}

/*
 * Copies the frame that @pkt describes into the unit. Returns false if it
 * exceeds the MRRU, or if the link has no room for a segment.
 */
bool rohc_unit_load(struct rohc_unit *unit, const struct hc_packet *pkt)
{
	unsigned int len = hc_output_len(pkt);

	if (len + UNIT_CRC_LEN > unit->mrru || pkt->limit < 2)
		return false;
	memcpy(unit->data, pkt->head, pkt->head_len);
	memcpy(unit->data + pkt->head_len, pkt->data + pkt->consumed,
	       pkt->len - pkt->consumed);
	put_unaligned_le32(rohc_unit_crc(unit, len), unit->data + len);
	unit->len = len + UNIT_CRC_LEN;
	unit->sent = 0;
	return true;
}

/* Makes the next segment the whole output of @pkt. Returns false if none is left. */
bool rohc_unit_next(struct rohc_unit *unit, struct hc_packet *pkt)
{
	unsigned int left = unit->len - unit->sent, len;
	u8 *type;

	if (!left || pkt->limit < 2)
		return false;
	len = min(left, pkt->limit - 1);
	pkt->more = len < left;

	/* The type overwrites an octet that is already sent, or the headroom. */
	type = unit->data + unit->sent - 1;
	*type = ROHC_SEGMENT | (pkt->more ? 0 : ROHC_SEGMENT_FINAL);
	unit->sent += len;
	pkt->head = type;
	pkt->head_len = len + 1;
	pkt->consumed = pkt->len;
	return true;
}

/*
 * Appends the segment at @r to the unit. After a final segment with a valid
 * CRC, @r reads the reassembled unit. After any earlier segment, @r is empty.
 */
enum rohc_drop rohc_unit_add(struct rohc_unit *unit, struct hc_reader *r,
			     enum hc_frame frame)
{
	bool final = hc_get8(r) & ROHC_SEGMENT_FINAL;
	unsigned int len = hc_left(r);

	if (!unit->mrru || len > unit->mrru - unit->len ||
	    (unit->len && frame != unit->frame)) {
		unit->len = 0;
		return ROHC_DROP_SEGMENT;
	}
	unit->frame = frame;
	hc_get(r, unit->data + unit->len, len);
	unit->len += len;
	if (!final)
		return ROHC_DROP_NONE;

	len = unit->len;
	unit->len = 0;
	if (len <= UNIT_CRC_LEN)
		return ROHC_DROP_SEGMENT;
	len -= UNIT_CRC_LEN;
	if (get_unaligned_le32(unit->data + len) != rohc_unit_crc(unit, len))
		return ROHC_DROP_SEGMENT;
	*r = hc_reader(unit->data, len);
	return ROHC_DROP_NONE;
}
