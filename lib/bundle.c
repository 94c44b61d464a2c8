// SPDX-License-Identifier: GPL-2.0
/* Writes and reads the bundles that include/hc/bundle.h describes. */
#include <hc/bundle.h>

#define HEADER_VERSION	GENMASK(15, 14)
#define HEADER_CLASS	GENMASK(13, 12)
#define HEADER_NUMBER	GENMASK(11, 0)

#define PREFIX_PLAIN	0x00
#define PREFIX_LONG	0xc0

/*
 * Only the top three bits count, so that a flow whose drop precedence varies stays in
 * its class. Their values are grouped as 0; 1 and 2; 3 and 4; and 5 to 7, with EF.
 */
unsigned int hc_bundle_class(u8 dsfield)
{
	return min((dsfield / 32 + 1) / 2, HC_BUNDLE_CLASSES - 1);
}

/* The longest frame that surely fits a bundle of @limit octets, of which @used are taken. */
unsigned int hc_bundle_room(unsigned int limit, unsigned int used)
{
	used += HC_BUNDLE_MAX_PREFIX;
	return used < limit ? min_t(unsigned int, limit - used, HC_BUNDLE_MAX_FRAME) : 0;
}

/* The octets that hc_bundle_put_frame() writes. */
unsigned int hc_bundle_cost(const struct hc_bundle_frame *frame)
{
	return frame->plain + (frame->len < PREFIX_LONG ? 1 : 2) + frame->len;
}

void hc_bundle_put_header(struct hc_writer *w, const struct hc_bundle_header *header)
{
	hc_put16(w, FIELD_PREP(HEADER_VERSION, HC_BUNDLE_VERSION) |
		    FIELD_PREP(HEADER_CLASS, header->class) |
		    FIELD_PREP(HEADER_NUMBER, header->number % HC_BUNDLE_NUMBERS));
}

/* The frame must have from 1 to %HC_BUNDLE_MAX_FRAME octets. */
void hc_bundle_put_frame(struct hc_writer *w, const struct hc_bundle_frame *frame)
{
	if (frame->plain)
		hc_put8(w, PREFIX_PLAIN);
	if (frame->len < PREFIX_LONG)
		hc_put8(w, frame->len);
	else
		hc_put16(w, PREFIX_LONG << 8 | frame->len);
	hc_put(w, frame->data, frame->len);
}

/* Takes the next frame. Returns false at the end, and also fails @r if that is no frame's end. */
bool hc_bundle_next(struct hc_reader *r, struct hc_bundle_frame *frame)
{
	if (!hc_left(r))
		return false;
	frame->plain = hc_peek8(r) == PREFIX_PLAIN;
	if (frame->plain)
		hc_get8(r);
	frame->len = hc_peek8(r) < PREFIX_LONG ? hc_get8(r) : hc_get16(r) & HC_BUNDLE_MAX_FRAME;
	frame->data = hc_take(r, frame->len);
	if (!frame->len)
		hc_reject(r);
	return !r->failed;
}

/*
 * Reads the header, and leaves @r at the first frame. Returns false unless the whole
 * bundle is well formed, so that no part of a bad one is ever used.
 */
bool hc_bundle_open(struct hc_reader *r, struct hc_bundle_header *header)
{
	u16 word = hc_get16(r);
	struct hc_reader ahead = *r;
	struct hc_bundle_frame frame;

	if (FIELD_GET(HEADER_VERSION, word) != HC_BUNDLE_VERSION || !hc_left(r))
		return false;
	header->class = FIELD_GET(HEADER_CLASS, word);
	header->number = FIELD_GET(HEADER_NUMBER, word);
	while (hc_bundle_next(&ahead, &frame))
		;
	return !ahead.failed;
}
