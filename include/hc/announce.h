/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The announcement, a frame by which one end tells the other what it can receive.
 * Documentation/announcements.rst has the format.
 */
#ifndef _HC_ANNOUNCE_H
#define _HC_ANNOUNCE_H

#include <hc/codec.h>

/* The longest announcement that any version may send. */
#define HC_ANNOUNCEMENT_MAX	64

/**
 * struct hc_announcement - the contents of an announcement
 * @offer: what the sender can receive
 * @instance: a random number that changes when the sender has lost its contexts
 * @version: the version of the format
 * @question: the sender wants an announcement in return
 * @answer: it answers a question
 * @asker: for an answer, the low half of the @instance of the end that asked
 * @leaving: the sender is about to stop receiving
 */
struct hc_announcement {
	struct hc_offer offer;
	u32 instance;
	u8 version;
	bool question;
	bool answer;
	u16 asker;
	bool leaving;
};

struct hc_offer hc_offer_of(const struct hc_config *cfg);
unsigned int hc_announcement_write(u8 *buf, const struct hc_announcement *a,
				   enum hc_frame *frame);
bool hc_announcement_read(const u8 *data, unsigned int len, enum hc_frame frame,
			  struct hc_announcement *a);

#endif /* _HC_ANNOUNCE_H */
