/* SPDX-License-Identifier: GPL-2.0 */
/* PPP frames on an asynchronous line (RFC 1662), with the 16-bit FCS. */
#ifndef _HC_HDLC_H
#define _HC_HDLC_H

#include <hc/bytes.h>

/* Address, control, protocol and FCS, at their longest. */
#define HDLC_OVERHEAD	6

/* How a sender writes frames. All zeros escapes least and shortens nothing. */
struct hdlc_format {
	u32 escaped[8];		/* a bit for each octet value */
	bool omit_address;
	bool short_protocol;
};

struct hdlc_frame {
	u16 protocol;
	const u8 *data;
	unsigned int len;
};

struct hdlc_deframer {
	u8 *buf;
	unsigned int size;
	u32 ignored;		/* control characters that the line may insert */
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
