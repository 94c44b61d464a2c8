// SPDX-License-Identifier: GPL-2.0
/* Parses, builds and queues feedback elements (RFC 5795, section 5.2.4.1). */
#include "../field/crc.h"
#include "feedback.h"

#define FEEDBACK_CODE		0x07
/* The type, Size and Add-CID octets are written backwards, in front of the rest. */
#define FEEDBACK_FRONT		(2 + ROHC_MAX_CID_LEN)
#define FEEDBACK2_ACKTYPE	0xc000
#define FEEDBACK2_MSN		0x3fff
#define FEEDBACK2_MSN_BITS	14
#define FEEDBACK2_CRC_AT	2

/* The first octet of an option holds its type and the length of its data. */
#define OPTION_REJECT		0x20
#define OPTION_MSN_NOT_VALID	0x30
#define OPTION_MSN		0x41	/* ROHC-TCP only */
#define OPTION_CONTEXT_MEMORY	0x90
#define OPTION_CLOCK_RESOLUTION	0xa1	/* ROHCv2 only */
#define OPTION_BIT(option)	BIT((option) >> 4)

/* Steps over the element at @r, and returns a reader of its CID and data. */
static struct hc_reader rohc_element_body(struct hc_reader *r)
{
	unsigned int size = hc_get8(r) & FEEDBACK_CODE ?: hc_get8(r);
	const u8 *body = hc_take(r, size);

	return hc_reader(body ?: r->end, body ? size : 0);
}

/*
 * Reads the element at @r, and marks @r as failed if the element is truncated.
 * Returns false if it is truncated or holds no feedback data.
 */
bool rohc_element_get(struct hc_reader *r, struct rohc_element *element,
		      bool large_cid)
{
	struct hc_reader *data = &element->data;

	element->start = r->pos;
	*data = rohc_element_body(r);
	element->body = data->pos;
	element->cid = 0;

	/* A single octet is FEEDBACK-1 for CID 0, even if it looks like Add-CID. */
	if (large_cid)
		element->cid = rohc_get_large_cid(data);
	else if (hc_left(data) > 1 && rohc_is_add_cid(hc_peek8(data)))
		element->cid = rohc_get_extended_cid(data, hc_get8(data) & ~ROHC_ADD_CID_MASK);
	return hc_left(data);
}

static bool rohc_feedback_get_options(struct hc_reader *r,
				      struct rohc_feedback *fb,
				      enum rohc_feedback_rules rules)
{
	bool rfc6846 = rules == ROHC_FEEDBACK_RFC6846;
	u8 option_with_data = rfc6846 ? OPTION_MSN : OPTION_CLOCK_RESOLUTION;
	u32 seen = 0;
	u8 value = 0;

	while (hc_left(r)) {
		u8 option = hc_get8(r);

		if (option == option_with_data) {
			value = hc_get8(r);
		} else if (option != OPTION_REJECT &&
			   option != OPTION_MSN_NOT_VALID &&
			   option != OPTION_CONTEXT_MEMORY) {
			/*
			 * ROHC-TCP skips an unknown option (RFC 6846,
			 * section 8.3.2.5), but ROHCv2 discards the whole
			 * element (RFC 5225, section 6.9.2.5).
			 */
			if (!rfc6846)
				return false;
			hc_take(r, option & 0x0f);
			continue;
		}
		if (seen & OPTION_BIT(option))
			return false;
		seen |= OPTION_BIT(option);
	}

	if (seen & OPTION_BIT(OPTION_MSN)) {
		if (seen & OPTION_BIT(OPTION_MSN_NOT_VALID))
			return false;
		fb->msn = fb->msn << 2 | value >> 6;
		fb->msn_bits += 2;
	}
	if (seen & OPTION_BIT(OPTION_MSN_NOT_VALID))
		fb->msn_bits = 0;
	fb->reject = seen & (OPTION_BIT(OPTION_REJECT) |
			     OPTION_BIT(OPTION_CONTEXT_MEMORY));
	fb->has_clock = seen & OPTION_BIT(OPTION_CLOCK_RESOLUTION);
	fb->clock_resolution = fb->has_clock ? value : 0;
	return !r->failed;
}

/* Parses FEEDBACK-1 or FEEDBACK-2. Returns false if the element is to be discarded. */
bool rohc_feedback_get(const struct rohc_element *element,
		       struct rohc_feedback *fb, enum rohc_feedback_rules rules)
{
	struct hc_reader r = element->data;
	const u8 *crc;
	u16 first;

	if (hc_left(&r) == 1) {
		*fb = (struct rohc_feedback){ ROHC_ACK, hc_get8(&r), 8 };
		return true;
	}

	first = hc_get16(&r);
	crc = hc_take(&r, 1);
	if (!crc)
		return false;
	/*
	 * The CRC of RFC 5225 leaves out the type and Size octets. That of
	 * RFC 6846, section 8.3.1, covers them, but ROHC-TCP accepts both: a
	 * decompressor without a context cannot know which one to send.
	 */
	if (*crc != rohc_crc8_around(element->body, crc, r.end) &&
	    (rules != ROHC_FEEDBACK_RFC6846 ||
	     *crc != rohc_crc8_around(element->start, crc, r.end)))
		return false;

	fb->type = FIELD_GET(FEEDBACK2_ACKTYPE, first);
	fb->msn = first & FEEDBACK2_MSN;
	fb->msn_bits = FEEDBACK2_MSN_BITS;
	return fb->type <= ROHC_STATIC_NACK &&
	       rohc_feedback_get_options(&r, fb, rules);
}

/**
 * rohc_element_queue() - frame and queue a profile's feedback
 * @queue: the queue
 * @cid: the context
 * @data: FEEDBACK-1 or FEEDBACK-2
 * @len: at most %ROHC_FEEDBACK_MAX_DATA
 * @crc_at: where in @data the CRC-8 goes, or %ROHC_FEEDBACK_NO_CRC
 * @rules: what that CRC covers; ROHCv1's covers the same as ROHCv2's
 *
 * Return: false if the element is not queued, because the queue is full, it
 * exceeds &rohc_feedback_queue.credit, or a small CID cannot express @cid.
 */
bool rohc_element_queue(struct rohc_feedback_queue *queue, u16 cid,
			const u8 *data, unsigned int len, int crc_at,
			enum rohc_feedback_rules rules)
{
	u8 buf[FEEDBACK_FRONT + ROHC_MAX_CID_LEN + ROHC_FEEDBACK_MAX_DATA];
	struct hc_writer w = hc_writer(buf + FEEDBACK_FRONT, sizeof(buf) - FEEDBACK_FRONT);
	u8 *body = w.pos, *start, *crc;
	unsigned int size;

	if (queue->large_cid)
		rohc_put_large_cid(&w, cid);
	else if (cid <= (queue->compat->peer_announced ? ROHC_MAX_EXTENDED_CID : HC_MAX_SMALL_CID))
		body = rohc_prepend_add_cid(body, cid);
	else
		return false;
	start = body;
	crc = w.pos + crc_at;
	hc_put(&w, data, len);
	if (w.failed)
		return false;

	size = w.pos - start;
	if (size > FEEDBACK_CODE)
		*--start = size;
	*--start = ROHC_FEEDBACK | (size > FEEDBACK_CODE ? 0 : size);
	size = w.pos - start;
	if (crc_at != ROHC_FEEDBACK_NO_CRC)
		*crc = rohc_crc8_around(rohc_feedback_crc_covers_type(queue, rules) ? start : body,
					crc, w.pos);

	if (size > queue->credit || size > sizeof(queue->data) - queue->len)
		return false;
	queue->credit -= size;
	memcpy(queue->data + queue->len, start, size);
	queue->len += size;
	if (queue->codec->feedback_due)
		queue->codec->feedback_due(queue->codec, start, size);
	return true;
}

/* Queues @fb in the format that ROHC-TCP and ROHCv2 share. */
bool rohc_feedback_queue(struct rohc_feedback_queue *queue, u16 cid,
			 const struct rohc_feedback *fb)
{
	u8 data[ROHC_FEEDBACK_MAX_DATA] = { fb->msn };
	struct hc_writer w = hc_writer(data, sizeof(data));

	if (fb->msn_bits == 8)
		return rohc_element_queue(queue, cid, data, 1,
					  ROHC_FEEDBACK_NO_CRC, fb->rules);

	hc_put16(&w, FIELD_PREP(FEEDBACK2_ACKTYPE, fb->type) |
		     (fb->msn & FEEDBACK2_MSN));
	hc_put8(&w, 0);
	if (fb->reject)
		hc_put8(&w, OPTION_REJECT);
	if (!fb->msn_bits)
		hc_put8(&w, OPTION_MSN_NOT_VALID);
	if (fb->has_clock)
		hc_put16(&w, OPTION_CLOCK_RESOLUTION << 8 | fb->clock_resolution);
	return rohc_element_queue(queue, cid, data, w.pos - data,
				  FEEDBACK2_CRC_AT, fb->rules);
}

/*
 * Moves as many elements as fit in @room to just before @end, counts them in
 * @pkt, and returns their length.
 */
unsigned int rohc_feedback_take(struct rohc_feedback_queue *queue, u8 *end,
				unsigned int room, struct hc_packet *pkt)
{
	struct hc_reader r = hc_reader(queue->data, min(queue->len, room));
	unsigned int len = 0;

	while (hc_left(&r)) {
		rohc_element_body(&r);
		if (r.failed)
			break;
		len = r.pos - queue->data;
		pkt->feedback++;
	}
	memcpy(end - len, queue->data, len);
	queue->len -= len;
	memmove(queue->data, queue->data + len, queue->len);
	pkt->feedback_len = len;
	return len;
}
