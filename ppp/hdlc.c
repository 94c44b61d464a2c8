// SPDX-License-Identifier: GPL-2.0
/* RFC 1662 framing, from frames to line octets and back. */
#include <hc/hdlc.h>
#include <linux/ppp_defs.h>

#define HDLC_ADDRESS_CONTROL	(PPP_ALLSTATIONS << 8 | PPP_UI)
#define HDLC_MIN_FRAME		4
#define LCP_CODE_REJECT		7

static void hdlc_stuff(struct hc_writer *w, const struct hdlc_format *format,
		       const u8 *data, unsigned int len)
{
	while (len--) {
		u8 octet = *data++;

		if (octet == PPP_FLAG || octet == PPP_ESCAPE ||
		    format->escaped[octet / 32] & BIT(octet % 32)) {
			hc_put8(w, PPP_ESCAPE);
			octet ^= PPP_TRANS;
		}
		hc_put8(w, octet);
	}
}

/*
 * LCP's configuration packets are sent in the default format, so that a peer that
 * has forgotten what was agreed can read them.
 */
static bool hdlc_configures_link(const struct hdlc_frame *frame)
{
	return frame->protocol == PPP_LCP && frame->len &&
	       *frame->data <= LCP_CODE_REJECT;
}

/* Without @open, the flag that closed the previous frame opens this one. */
void hdlc_put(struct hc_writer *w, const struct hdlc_format *format,
	      const struct hdlc_frame *frame, bool open)
{
	u8 head[PPP_HDRLEN], fcs[PPP_FCSLEN];
	struct hc_writer h = hc_writer(head, sizeof(head));
	struct hdlc_format use = *format;
	u16 crc;

	if (hdlc_configures_link(frame)) {
		use.escaped[0] = U32_MAX;
		open = true;
	}
	if (!use.omit_address || frame->protocol == PPP_LCP)
		hc_put16(&h, HDLC_ADDRESS_CONTROL);
	if (use.short_protocol && frame->protocol <= U8_MAX && frame->len)
		hc_put8(&h, frame->protocol);
	else
		hc_put16(&h, frame->protocol);

	crc = crc_ccitt(PPP_INITFCS, head, h.pos - head);
	put_unaligned_le16(~crc_ccitt(crc, frame->data, frame->len), fcs);

	if (open)
		hc_put8(w, PPP_FLAG);
	hdlc_stuff(w, &use, head, h.pos - head);
	hdlc_stuff(w, &use, frame->data, frame->len);
	hdlc_stuff(w, &use, fcs, sizeof(fcs));
	hc_put8(w, PPP_FLAG);
}

static void hdlc_restart(struct hdlc_deframer *d)
{
	d->w = hc_writer(d->buf, d->size);
	d->escape = false;
}

/* A frame that is longer than @size, its fields included, counts as damaged. */
void hdlc_deframer_init(struct hdlc_deframer *d, u8 *buf, unsigned int size)
{
	d->buf = buf;
	d->size = size;
	d->ignored = 0;
	hdlc_restart(d);
}

static bool hdlc_parse(const u8 *buf, unsigned int len, struct hdlc_frame *frame)
{
	struct hc_reader r, ahead;

	if (len < HDLC_MIN_FRAME || crc_ccitt(PPP_INITFCS, buf, len) != PPP_GOODFCS)
		return false;

	r = hc_reader(buf, len - PPP_FCSLEN);
	ahead = r;
	if (hc_get16(&ahead) == HDLC_ADDRESS_CONTROL)
		r = ahead;
	/* Only the last octet of a protocol number is odd. */
	frame->protocol = hc_peek8(&r) & 1 ? hc_get8(&r) : hc_get16(&r);
	frame->data = r.pos;
	frame->len = hc_left(&r);
	return frame->protocol & 1;
}

/* Reads up to the end of the next frame, which is valid until the next call. */
enum hdlc_result hdlc_get(struct hdlc_deframer *d, struct hc_reader *r,
			  struct hdlc_frame *frame)
{
	while (hc_left(r)) {
		u8 octet = hc_get8(r);

		if (octet == PPP_FLAG) {
			unsigned int len = d->w.pos - d->buf;
			bool aborted = d->escape || d->w.failed;

			hdlc_restart(d);
			if (aborted)
				return HDLC_DAMAGED;
			if (len)
				return hdlc_parse(d->buf, len, frame) ?
				       HDLC_FRAME : HDLC_DAMAGED;
		} else if (hdlc_ignores(d, octet)) {
			continue;
		} else if (d->escape) {
			hc_put8(&d->w, octet ^ PPP_TRANS);
			d->escape = false;
		} else if (octet == PPP_ESCAPE) {
			d->escape = true;
		} else {
			hc_put8(&d->w, octet);
		}
	}
	return HDLC_MORE;
}
