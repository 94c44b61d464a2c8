// SPDX-License-Identifier: GPL-2.0
/* Finds the packets in 802.11 data frames, and behind the radio headers of monitor mode. */
#include "linktype.h"

/* The frame control field */
#define FC_VERSION_AND_TYPE	0x000f
#define FC_DATA			0x0008
#define FC_NO_BODY		0x0040
#define FC_QOS			0x0080
#define FC_TO_DS		0x0100
#define FC_FROM_DS		0x0200
#define FC_MORE_FRAGMENTS	0x0400
#define FC_RETRY		0x0800
#define FC_PROTECTED		0x4000
#define FC_ORDER		0x8000

#define SEQUENCE_FRAGMENT	0x000f
#define QOS_A_MSDU		0x0080
#define HT_CONTROL_LEN		4
#define FCS_LEN			4
#define WEP_HEADER_LEN		4
#define CCMP_HEADER_LEN		8
#define SUBFRAME_HEADER_LEN	14
#define MESH_CONTROL_LEN	6
#define MESH_ADDRESSES_MAX	2
#define HASHED_LEN		64

#define RADIOTAP_TSFT		BIT(0)
#define RADIOTAP_FLAGS		BIT(1)
#define RADIOTAP_MORE		BIT(31)
#define RADIOTAP_HAS_FCS	0x10
#define RADIOTAP_PADDED		0x20
#define RADIOTAP_BAD_FCS	0x40

#define AVS_MAGIC		0x8021100	/* and a nibble for the version */

static bool snap_at(const struct hc_reader *r, unsigned int offset)
{
	return hc_left(r) >= offset + 4 && !memcmp(r->pos + offset, "\xaa\xaa\x03\x00", 4);
}

/* In a mesh, a control field with up to two more addresses comes before LLC. */
static unsigned int mesh_control_len(const struct hc_reader *r)
{
	unsigned int addresses = hc_peek8(r), len = MESH_CONTROL_LEN + addresses * MAC_LEN;

	return addresses <= MESH_ADDRESSES_MAX && snap_at(r, len) ? len : 0;
}

static int strip_msdu(struct stripper *s)
{
	hc_take(&s->r, mesh_control_len(&s->r));
	return strip_llc(s);
}

/* Narrows the packet to the next subframe of its A-MSDU. */
static int strip_subframe(struct stripper *s)
{
	struct hc_reader *rest = &s->wifi->subframes;
	unsigned int len, kept;

	hc_take(rest, 2 * MAC_LEN);
	len = hc_get16(rest);
	kept = min(len, hc_left(rest));
	s->r = hc_reader(hc_take(rest, kept), kept);
	s->record->missing = len - kept;
	hc_take(rest, -(SUBFRAME_HEADER_LEN + len) % 4);
	/* Less than a subframe is an FCS or MIC that no header has announced. */
	if (hc_left(rest) <= SUBFRAME_HEADER_LEN)
		rest->pos = rest->end;
	return strip_msdu(s);
}

/*
 * Steps to the body's first MSDU or subframe, if it can be read. Some drivers pad
 * the header without saying so, and some decrypt a frame but leave it marked as
 * protected, with or without the cipher's header. So look for LLC/SNAP itself.
 */
static bool find_plain_text(struct hc_reader *r, bool protected, bool aggregate,
			    unsigned int padding)
{
	const unsigned int offsets[] = { 0, WEP_HEADER_LEN, CCMP_HEADER_LEN };

	for (size_t i = 0; i < (protected ? ARRAY_SIZE(offsets) : 1); i++) {
		for (unsigned int pad = 0; pad <= padding; pad += 2) {
			struct hc_reader msdu = *r;

			hc_take(&msdu, pad + offsets[i] + (aggregate ? SUBFRAME_HEADER_LEN : 0));
			if (snap_at(&msdu, mesh_control_len(&msdu)))
				return hc_take(r, pad + offsets[i]);
		}
	}
	return !protected;
}

/* The receiver drops a retransmission of what it has had, so IP never sees it. */
static bool is_repeated(struct stripper *s, u16 control, u16 sequence)
{
	static const hsiphash_key_t key;
	u32 hash = hsiphash(s->r.pos, min(hc_left(&s->r), HASHED_LEN), &key) ^ sequence;
	u32 *seen = &s->wifi->seen[hash % ARRAY_SIZE(s->wifi->seen)];
	bool repeated = control & FC_RETRY && *seen == hash;

	*seen = hash;
	return repeated;
}

static int strip_frame(struct stripper *s, bool padded)
{
	const u8 *start = s->r.pos;
	u16 control = get_le16(&s->r), ds = control & (FC_TO_DS | FC_FROM_DS);
	u16 sequence, qos = 0;
	unsigned int padding;

	if ((control & (FC_VERSION_AND_TYPE | FC_NO_BODY)) != FC_DATA)
		return -SKIP_FOREIGN;
	hc_take(&s->r, 2);
	get_mac(&s->r, &s->record->to);
	get_mac(&s->r, &s->record->from);
	hc_take(&s->r, MAC_LEN);
	sequence = get_le16(&s->r);
	/* The stations are the local side, and their access point the far one. */
	if (ds == (FC_TO_DS | FC_FROM_DS))
		hc_take(&s->r, MAC_LEN);
	else if (ds)
		s->record->direction = ds == FC_TO_DS ? DIRECTION_SENT : DIRECTION_RECEIVED;
	if (hc_left(&s->wifi->subframes))
		return strip_subframe(s);

	if (control & FC_QOS)
		qos = get_le16(&s->r);
	if (control & FC_QOS && control & FC_ORDER)
		hc_take(&s->r, HT_CONTROL_LEN);
	padding = (s->r.pos - start) % 4;
	if (padded)
		hc_take(&s->r, padding);
	if (!find_plain_text(&s->r, control & FC_PROTECTED, qos & QOS_A_MSDU, padded ? 0 : padding))
		return -SKIP_ENCRYPTED;
	if (sequence & SEQUENCE_FRAGMENT)
		return -SKIP_FOREIGN;
	if (is_repeated(s, control, sequence))
		return -SKIP_REPEATED;
	if (control & FC_MORE_FRAGMENTS)
		mark_first_part(s);
	if (!(qos & QOS_A_MSDU))
		return strip_msdu(s);
	s->wifi->subframes = s->r;
	return strip_subframe(s);
}

int strip_wifi(struct stripper *s)
{
	return strip_frame(s, false);
}

static void drop_fcs(struct stripper *s)
{
	unsigned int missing = min(s->record->missing, FCS_LEN);

	s->record->missing -= missing;
	s->r.end -= min(FCS_LEN - missing, hc_left(&s->r));
}

/* Of radiotap's fields only the flags matter, and only the timer comes before them. */
int strip_radiotap(struct stripper *s)
{
	struct hc_reader header = s->r;
	u16 len = get_le32(&header) >> 16;
	u32 present = get_le32(&header);
	u8 flags;

	for (u32 word = present; word & RADIOTAP_MORE;)
		word = get_le32(&header);
	if (present & RADIOTAP_TSFT)
		hc_take(&header, (header.pos - s->r.pos) % 8 + 8);
	flags = present & RADIOTAP_FLAGS ? hc_get8(&header) : 0;

	hc_take(&s->r, len);
	if (flags & RADIOTAP_BAD_FCS)
		return -SKIP_DAMAGED;
	if (flags & RADIOTAP_HAS_FCS)
		drop_fcs(s);
	return strip_frame(s, flags & RADIOTAP_PADDED);
}

/*
 * Prism and AVS headers both have their length in the second word, and either is
 * found under Prism's link type. AVS is big-endian, and Prism as its writer was.
 */
int strip_prism(struct stripper *s)
{
	struct hc_reader header = s->r;
	bool avs = hc_get32(&header) >> 4 == AVS_MAGIC;
	u32 len = hc_get32(&header);

	hc_take(&s->r, avs || len <= U16_MAX ? len : swab32(len));
	return strip_wifi(s);
}
