/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Feedback elements (RFC 5795, section 5.2.4), the contents that ROHC-TCP and
 * ROHCv2 share, and the queue in which they wait for a frame.
 */
#ifndef _ROHC_FEEDBACK_H
#define _ROHC_FEEDBACK_H

#include <hc/codec.h>

#include "framework.h"

#define ROHC_FEEDBACK_QUEUE	256
#define ROHC_FEEDBACK_MAX_DATA	24
#define ROHC_FEEDBACK_NO_CRC	(-1)

enum rohc_acktype {
	ROHC_ACK,
	ROHC_NACK,
	ROHC_STATIC_NACK,
};

/* An element as received. */
struct rohc_element {
	const u8 *start;	/* the type octet */
	const u8 *body;		/* the CID, if it takes any room */
	struct hc_reader data;	/* FEEDBACK-1 or FEEDBACK-2 */
	u16 cid;
};

/* The contents of RFC 6846, section 8.3, and RFC 5225, section 6.9. */
struct rohc_feedback {
	enum rohc_acktype type;
	u16 msn;
	u8 msn_bits;		/* 8 means FEEDBACK-1, and 0 that there is no MSN */
	bool reject;		/* REJECT or CONTEXT_MEMORY */
	bool has_clock;
	u8 clock_resolution;
};

/* Where the two RFCs that share this FEEDBACK-2 format differ. */
enum rohc_feedback_rules {
	ROHC_FEEDBACK_RFC5225,
	ROHC_FEEDBACK_RFC6846,
};

struct rohc_feedback_queue {
	struct hc_codec *codec;
	bool large_cid;		/* as in the frames that will carry it */
	unsigned int credit;	/* bytes received and not yet answered */
	unsigned int len;
	u8 data[ROHC_FEEDBACK_QUEUE];
};

static inline bool rohc_is_feedback(u8 type)
{
	return (type & ROHC_FEEDBACK_MASK) == ROHC_FEEDBACK;
}

/* A peer never gets more bytes of feedback than it has sent. */
static inline void rohc_feedback_earn(struct rohc_feedback_queue *queue,
				      unsigned int bytes)
{
	queue->credit = min_t(unsigned int, queue->credit + bytes, U16_MAX);
}

bool rohc_element_get(struct hc_reader *r, struct rohc_element *element,
		      bool large_cid);
bool rohc_feedback_get(const struct rohc_element *element,
		       struct rohc_feedback *fb, enum rohc_feedback_rules rules);
bool rohc_element_queue(struct rohc_feedback_queue *queue, u16 cid,
			const u8 *data, unsigned int len, int crc_at);
bool rohc_feedback_queue(struct rohc_feedback_queue *queue, u16 cid,
			 const struct rohc_feedback *fb);
unsigned int rohc_feedback_take(struct rohc_feedback_queue *queue, u8 *end,
				unsigned int room, struct hc_packet *pkt);

#endif /* _ROHC_FEEDBACK_H */
