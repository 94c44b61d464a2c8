/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bundle is the payload of one datagram of a tunnel. Documentation/tunnel.rst
 * specifies it. It has a header, and then one or more frames, each behind its length:
 *
 *   header        VVCCNNNN NNNNNNNN   version, class and number
 *   short length  LLLLLLLL            1 to 191
 *   long length   11LLLLLL LLLLLLLL   1 to 16383
 *
 * A zero octet in front of a length says that the frame is a plain IP packet.
 */
#ifndef _HC_BUNDLE_H
#define _HC_BUNDLE_H

#include <hc/bytes.h>

#define HC_BUNDLE_VERSION	1
#define HC_BUNDLE_HEADER_LEN	2
#define HC_BUNDLE_CLASSES		4
#define HC_BUNDLE_NUMBERS	4096
#define HC_BUNDLE_MAX_FRAME	16383
/* The most that stands in front of a frame. */
#define HC_BUNDLE_MAX_PREFIX	3
/* A bundle with less room than this is full, since hardly a packet would be let in. */
#define HC_BUNDLE_FULL		80

/**
 * struct hc_bundle_header - the place of a bundle among the others
 * @class: follows from its DSCP. Routers may serve the classes apart, so each is
 *	numbered by itself.
 * @number: rises by one with each bundle of the class, modulo %HC_BUNDLE_NUMBERS
 */
struct hc_bundle_header {
	u8 class;
	u16 number;
};

/**
 * struct hc_bundle_frame - a frame in a bundle
 * @data: its first octet
 * @len: its length, which is not 0
 * @plain: it is an IP packet that no codec has touched
 */
struct hc_bundle_frame {
	const u8 *data;
	unsigned int len;
	bool plain;
};

unsigned int hc_bundle_class(u8 dsfield);
unsigned int hc_bundle_room(unsigned int limit, unsigned int used);
unsigned int hc_bundle_cost(const struct hc_bundle_frame *frame);
void hc_bundle_put_header(struct hc_writer *w, const struct hc_bundle_header *header);
void hc_bundle_put_frame(struct hc_writer *w, const struct hc_bundle_frame *frame);
bool hc_bundle_open(struct hc_reader *r, struct hc_bundle_header *header);
bool hc_bundle_next(struct hc_reader *r, struct hc_bundle_frame *frame);

#endif /* _HC_BUNDLE_H */
