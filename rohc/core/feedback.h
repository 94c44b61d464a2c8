/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Feedback elements (RFC 5795, section 5.2.4), the contents that ROHC-TCP and
 * ROHCv2 share, and the queue in which they wait for a frame.
 */
#ifndef _ROHC_FEEDBACK_H
#define _ROHC_FEEDBACK_H

#include <hc/codec.h>

#include "compat.h"
#include "framework.h"

#define ROHC_FEEDBACK_QUEUE	256
#define ROHC_FEEDBACK_MAX_DATA	24
#define ROHC_FEEDBACK_NO_CRC	(-1)

/**
 * enum rohc_acktype - the Acktype field of FEEDBACK-2
 * @ROHC_ACK: a packet was decompressed
 * @ROHC_NACK: the dynamic part of the context is damaged
 * @ROHC_STATIC_NACK: the static part is missing or damaged too
 */
enum rohc_acktype {
	ROHC_ACK,
	ROHC_NACK,
	ROHC_STATIC_NACK,
};

/**
 * struct rohc_element - a feedback element as it was received
 * @start: its type octet
 * @body: what follows the type and Size octets, which is the CID if one is
 *	present
 * @data: a reader of the FEEDBACK-1 or FEEDBACK-2 that follows the CID
 * @cid: the context that it concerns
 */
struct rohc_element {
	const u8 *start;
	const u8 *body;
	struct hc_reader data;
	u16 cid;
};

/**
 * enum rohc_feedback_rules - whose options and CRC coverage FEEDBACK-2 has
 * @ROHC_FEEDBACK_RFC5225: those of ROHCv2
 * @ROHC_FEEDBACK_RFC6846: those of ROHC-TCP
 */
enum rohc_feedback_rules {
	ROHC_FEEDBACK_RFC5225,
	ROHC_FEEDBACK_RFC6846,
};

/**
 * struct rohc_feedback - the contents of ROHC-TCP or ROHCv2 feedback
 * @type: the Acktype, which is %ROHC_ACK for FEEDBACK-1
 * @msn: the LSBs of the MSN
 * @msn_bits: how many bits @msn has; 8 means FEEDBACK-1, and 0 that the MSN is
 *	not valid
 * @reject: a REJECT or CONTEXT_MEMORY option is present
 * @has_clock: a CLOCK_RESOLUTION option is present
 * @clock_resolution: the value of that option, in milliseconds
 * @rules: whose CRC it is sent with
 *
 * RFC 6846, section 8.3, and RFC 5225, section 6.9, define the formats.
 */
struct rohc_feedback {
	enum rohc_acktype type;
	u16 msn;
	u8 msn_bits;
	bool reject;
	bool has_clock;
	u8 clock_resolution;
	enum rohc_feedback_rules rules;
};

/**
 * struct rohc_feedback_queue - feedback elements that wait for a frame
 * @codec: the codec whose owner is told of each new element
 * @compat: the departures from the RFCs that the peer is allowed
 * @large_cid: the frames that will carry the elements have large CIDs
 * @credit: how many octets of feedback may still be queued
 * @len: how many octets of @data are in use
 * @data: the elements as they go on the wire, oldest first
 */
struct rohc_feedback_queue {
	struct hc_codec *codec;
	const struct rohc_compat *compat;
	bool large_cid;
	unsigned int credit;
	unsigned int len;
	u8 data[ROHC_FEEDBACK_QUEUE];
};

static inline bool rohc_is_feedback(u8 type)
{
	return (type & ROHC_FEEDBACK_MASK) == ROHC_FEEDBACK;
}

/*
 * Allows @bytes more of feedback, for a frame of that length. A peer thus never
 * gets more feedback than it has sent, and bad frames cannot be amplified.
 */
static inline void rohc_feedback_earn(struct rohc_feedback_queue *queue,
				      unsigned int bytes)
{
	queue->credit = min_t(unsigned int, queue->credit + bytes, U16_MAX);
}

/* Tells whether the CRC of the FEEDBACK-2 that we send covers the type and Size octets. */
static inline bool rohc_feedback_crc_covers_type(const struct rohc_feedback_queue *queue,
						 enum rohc_feedback_rules rules)
{
	return rules == ROHC_FEEDBACK_RFC6846 &&
	       !rohc_departs(queue->compat, ROHC_DEPART_FEEDBACK_CRC);
}

bool rohc_element_get(struct hc_reader *r, struct rohc_element *element,
		      bool large_cid);
bool rohc_feedback_get(const struct rohc_element *element,
		       struct rohc_feedback *fb, enum rohc_feedback_rules rules);
bool rohc_element_queue(struct rohc_feedback_queue *queue, u16 cid,
			const u8 *data, unsigned int len, int crc_at,
			enum rohc_feedback_rules rules);
bool rohc_feedback_queue(struct rohc_feedback_queue *queue, u16 cid,
			 const struct rohc_feedback *fb);
unsigned int rohc_feedback_take(struct rohc_feedback_queue *queue, u8 *end,
				unsigned int room, struct hc_packet *pkt);

#endif /* _ROHC_FEEDBACK_H */
