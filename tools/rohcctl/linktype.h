/* SPDX-License-Identifier: GPL-2.0 */
/* The link headers that captures have in front of IP. */
#ifndef _LINKTYPE_H
#define _LINKTYPE_H

#include "capture.h"

#define MAC_LEN		6

/**
 * struct stripper - a packet whose link headers are being taken off
 * @r: what is left of it
 * @record: gets the direction and the addresses that the headers give
 * @wifi: the state of 802.11
 * @depth: how many headers have held another so far
 *
 * Each strip_...() steps over one kind of header and all that follow it. It
 * returns the enum hc_frame of what is then left, or an enum skip, negated.
 */
struct stripper {
	struct hc_reader r;
	struct record *record;
	struct wifi *wifi;
	unsigned int depth;
};

static inline u16 get_le16(struct hc_reader *r)
{
	return swab16(hc_get16(r));
}

static inline u32 get_le32(struct hc_reader *r)
{
	return swab32(hc_get32(r));
}

static inline void get_mac(struct hc_reader *r, struct station *station)
{
	hc_get(r, station->addr, MAC_LEN);
	station->group = *station->addr & 1;
}

/* The rest of the packet follows in other frames, which are not IP by themselves. */
static inline void mark_first_part(struct stripper *s)
{
	s->record->missing = max(s->record->missing, 1U);
}

/* linktype.c */
bool link_is_known(int link);
bool link_has_trailer(int link);
int link_strip(struct record *record, struct wifi *wifi);
int strip_link(struct stripper *s, int link);
int strip_llc(struct stripper *s);

/* wifi.c */
int strip_wifi(struct stripper *s);
int strip_radiotap(struct stripper *s);
int strip_prism(struct stripper *s);

#endif /* _LINKTYPE_H */
