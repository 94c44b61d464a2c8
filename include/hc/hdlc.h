/* SPDX-License-Identifier: GPL-2.0 */
/* PPP frames on an asynchronous line (RFC 1662), with the 16-bit FCS. */
#ifndef _HC_HDLC_H
#define _HC_HDLC_H

#include <hc/bytes.h>

/* Address, control, protocol and FCS, at their longest. */
#define HDLC_OVERHEAD	6

/**
 * struct hdlc_format - how a sender writes frames; all zeros escapes least and shortens nothing
 * @escaped: a bit for each octet value to escape, besides the flag and the escape
 * @omit_address: leave out the Address and Control fields
 * @short_protocol: send a protocol number below 256 as one octet
 */
struct hdlc_format {
	u32 escaped[8];
	bool omit_address;
	bool short_protocol;
};

/**
 * struct hdlc_frame - a frame without its framing
 * @protocol: the PPP protocol number
 * @data: the Information field
 * @len: its length
 */
struct hdlc_frame {
	u16 protocol;
	const u8 *data;
	unsigned int len;
};

/**
 * struct hdlc_deframer - the state of a receiver between two reads
 * @buf: where the frame under way is collected
 * @size: the size of @buf
 * @ignored: a bit for each control character that the line may insert
 * @w: the place in @buf; it has failed if the frame is too long or damaged
 * @escape: the last octet was Control Escape
 */
struct hdlc_deframer {
	u8 *buf;
	unsigned int size;
	u32 ignored;
	struct hc_writer w;
	bool escape;
};

enum hdlc_result {
	HDLC_MORE,		/* the input ran out */
	HDLC_FRAME,
	HDLC_DAMAGED,
};

/* The room that always suffices for @len bytes of data. */
static inline unsigned int hdlc_room(unsigned int len)
{
	return 2 * (len + HDLC_OVERHEAD) + 2;
}

static inline bool hdlc_ignores(const struct hdlc_deframer *d, u8 octet)
{
	return octet < 32 && d->ignored & BIT(octet);
}

/* For a fault that the UART reports: the frame under way will not pass. */
static inline void hdlc_spoil(struct hdlc_deframer *d)
{
	d->w.failed = true;
}

void hdlc_put(struct hc_writer *w, const struct hdlc_format *format,
	      const struct hdlc_frame *frame, bool open);
void hdlc_deframer_init(struct hdlc_deframer *d, u8 *buf, unsigned int size);
enum hdlc_result hdlc_get(struct hdlc_deframer *d, struct hc_reader *r,
			  struct hdlc_frame *frame);

#endif /* _HC_HDLC_H */
