// SPDX-License-Identifier: GPL-2.0
/*
 * Frames on the serial line to a modem ("The KISS TNC" by Chepponis and Karn, sections
 * 2 to 4). Only data frames are sent, since makers differ on what the commands mean.
 */
#include <hc/kiss.h>

#define FEND	0xc0
#define FESC	0xdb
#define TFEND	0xdc
#define TFESC	0xdd

/* The type indicator, which is the first octet. A data frame has command 0. */
#define TYPE_PORT	0xf0
#define TYPE_COMMAND	0x0f

void kiss_frame_put(struct hc_writer *w, const u8 *data, unsigned int len)
{
	while (len--) {
		u8 octet = *data++;

		if (octet == FEND || octet == FESC) {
			hc_put8(w, FESC);
			octet = octet == FEND ? TFEND : TFESC;
		}
		hc_put8(w, octet);
	}
}

void kiss_frame_open(struct hc_writer *w, u8 port)
{
	u8 type = FIELD_PREP(TYPE_PORT, port);

	hc_put8(w, FEND);
	/* The type indicator of port 12 equals FEND. */
	kiss_frame_put(w, &type, 1);
}

void kiss_frame_close(struct hc_writer *w)
{
	hc_put8(w, FEND);
}

void kiss_deframer_init(struct kiss_deframer *d)
{
	d->w = hc_writer(d->buf, sizeof(d->buf));
	d->escape = false;
}

/*
 * KISS lets a frame go on after a wrong escape. It has no checksum that would then
 * refuse the frame, so we drop it here.
 */
static void kiss_unescape(struct kiss_deframer *d, u8 octet)
{
	if (d->escape) {
		if (octet != TFEND && octet != TFESC)
			kiss_spoil(d);
		hc_put8(&d->w, octet == TFEND ? FEND : FESC);
		d->escape = false;
	} else if (octet == FESC) {
		d->escape = true;
	} else {
		hc_put8(&d->w, octet);
	}
}

/*
 * Reads up to the end of the next data frame, which is valid until the next call.
 * Other types are skipped; LoRa modems use them to report signal strength.
 */
enum kiss_result kiss_frame_get(struct kiss_deframer *d, struct hc_reader *line, u8 *port,
				struct hc_reader *frame)
{
	while (hc_left(line)) {
		u8 octet = hc_get8(line), type;
		bool damaged;

		if (octet != FEND) {
			kiss_unescape(d, octet);
			continue;
		}
		damaged = d->escape || d->w.failed;
		*frame = hc_reader(d->buf, d->w.pos - d->buf);
		kiss_deframer_init(d);
		if (damaged)
			return KISS_DAMAGED;

		type = hc_get8(frame);
		*port = FIELD_GET(TYPE_PORT, type);
		if (hc_left(frame) && !(type & TYPE_COMMAND))
			return KISS_COMPLETE;
	}
	return KISS_MORE;
}
