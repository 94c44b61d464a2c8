// SPDX-License-Identifier: GPL-2.0
/* Writes and reads the CSRC list of RTP as list_csrc (RFC 5225, section 6.6.13). */
#include "v2.h"

/* These are the bits of a list's first octet. */
#define LIST_WIDE	0x10	/* PS: an XI takes an octet, not half of one */
#define LIST_COUNT	0x0f

#define XI_PRESENT	0x80
#define XI_INDEX	0x0f
#define XI4_PRESENT	0x08
#define XI4_INDEX	0x07

/*
 * Sends every item, with its position as its index. The list then depends on no
 * earlier packet, so loss and reordering cannot harm it.
 */
void v2_csrcs_put(struct hc_writer *w, const u8 *rtp)
{
	unsigned int count = rtp[RTP_FLAGS] & RTP_CC, i;
	bool wide = count > XI4_INDEX + 1;

	hc_put8(w, count | (wide ? LIST_WIDE : 0));
	for (i = 0; wide && i < count; i++)
		hc_put8(w, XI_PRESENT | i);
	for (i = 0; !wide && i < count; i += 2)
		hc_put8(w, (XI4_PRESENT | i) << 4 |
			   (i + 1 < count ? XI4_PRESENT | (i + 1) : 0));
	hc_put(w, rtp + RTP_LEN, 4 * count);
}

/* Returns the mask of the positions whose items follow. */
static u16 csrcs_get_indexes(struct hc_reader *r, struct v2_csrc_list *list)
{
	u8 first = hc_get8(r), octet = 0, xi;
	u16 present = 0;
	unsigned int i;

	*list = (struct v2_csrc_list){ .count = first & LIST_COUNT };
	for (i = 0; i < list->count; i++) {
		if (first & LIST_WIDE) {
			xi = hc_get8(r);
		} else {
			octet = i % 2 ? octet << 4 : hc_get8(r);
			xi = (octet & XI_PRESENT) | (octet >> 4 & XI4_INDEX);
		}
		if (xi & ~(XI_PRESENT | XI_INDEX))
			hc_reject(r);
		list->indexes |= (u64)(xi & XI_INDEX) << 4 * i;
		present |= xi & XI_PRESENT ? BIT(i) : 0;
	}

	/* The reserved bits and the padding must be zero. */
	if (first & ~(LIST_WIDE | LIST_COUNT) || octet & 0x0f)
		hc_reject(r);
	return present;
}

/* Sets the CSRCs and their count. @table is NULL where all items must be sent. */
void v2_csrcs_get(struct hc_reader *r, u8 *rtp, const struct v2_csrc_table *table,
		  struct v2_csrc_list *list)
{
	u16 present = csrcs_get_indexes(r, list);
	u8 *item = rtp + RTP_LEN;
	u64 indexes = list->indexes;
	unsigned int i;

	rtp[RTP_FLAGS] = (rtp[RTP_FLAGS] & ~RTP_CC) | list->count;
	for (i = 0; i < list->count; i++, item += 4, indexes >>= 4) {
		if (present & BIT(i))
			hc_get(r, item, 4);
		else if (table && table->known & BIT(indexes & XI_INDEX))
			memcpy(item, table->item[indexes & XI_INDEX], 4);
		else
			hc_reject(r);
	}
}

void v2_csrcs_store(struct v2_csrc_table *table, const struct v2_csrc_list *list,
		    const u8 *rtp)
{
	u64 indexes = list->indexes;
	unsigned int i;

	for (i = 0; i < list->count; i++, indexes >>= 4) {
		memcpy(table->item[indexes & XI_INDEX], rtp + RTP_LEN + 4 * i, 4);
		table->known |= BIT(indexes & XI_INDEX);
	}
}
