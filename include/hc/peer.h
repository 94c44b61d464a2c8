/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What one end knows of the other, and what follows from that: when to announce, what
 * the codec may send, and when to send plain IP. Like a codec it knows no lock or clock.
 */
#ifndef _HC_PEER_H
#define _HC_PEER_H

#include <hc/announce.h>

#define HC_PEER_UNIT_MS		1000
#define HC_PEER_SENDERS		4

/**
 * struct hc_senders - the last few senders on a channel
 * @id: what tells them apart, the latest first
 * @count: how many of @id are in use
 * @changed_at: when the latest took over
 */
struct hc_senders {
	u32 id[HC_PEER_SENDERS];
	u8 count;
	u64 changed_at;
};

/**
 * struct hc_mark - a moment, for asking how much has happened since
 * @at: its time, in microseconds
 * @packets: how many packets have been sent since
 */
struct hc_mark {
	u64 at;
	u32 packets;
};

/**
 * struct hc_peer - one end's view of the other
 * @codec: this end's codec
 * @unit_ms: the unit of all timeouts. A carrier whose round trip can be longer than
 *	the default raises it.
 * @round_trip_ms: how long the last answer took; it replaces a shorter @unit_ms
 * @announces: this end sends announcements, and acts on the peer's
 * @falls_back: it sends plain IP unless the peer is known to decompress
 * @expects_feedback: its scheme has feedback, and that is on
 * @own: what it announces
 * @heard: the peer's last announcement, unless @state is %ROHC_PEER_UNKNOWN
 * @state: whether that announcement still holds
 * @confirmed: it does, and no answer is awaited to show that our frames reach its sender
 * @awaiting_first: the first question has had no time to be answered
 * @responded: something has come from the peer, and it has not left since
 * @ask_on_arrival: the next thing that arrives earns a question, if they have run out
 * @changed: the peer has yet to be told of new settings
 * @question_due: hc_peer_emit() has a question to send
 * @answer_due: it has an answer to send
 * @asker: the low half of the instance number that this answer is for
 * @questions: how many questions have gone unanswered in a row
 * @first_asked: when the first of those was asked
 * @asked: when the last of those was asked, and all packets since
 * @announced: when the peer was last confirmed, and all packets since
 * @evidence: when the peer last showed that it runs this scheme, and the compressed
 *	packets since
 * @instances: the senders of announcements, by their instance numbers
 * @stations: the senders of frames, by their link-layer addresses
 * @shared_until: until when several stations are taken to share the channel
 * @sent: how many announcements were sent
 * @received: how many were received
 * @plain_packets: how many packets were sent as plain IP
 */
struct hc_peer {
	struct hc_codec *codec;
	u32 unit_ms;
	u32 round_trip_ms;
	bool announces;
	bool falls_back;
	bool expects_feedback;
	struct hc_announcement own;
	struct hc_announcement heard;
	enum rohc_peer_state state;
	bool confirmed;

	bool awaiting_first;
	bool responded;
	bool ask_on_arrival;
	bool changed;
	bool question_due;
	bool answer_due;
	u16 asker;
	u8 questions;
	u64 first_asked;
	struct hc_mark asked;
	struct hc_mark announced;
	struct hc_mark evidence;

	struct hc_senders instances;
	struct hc_senders stations;
	u64 shared_until;

	u64 sent;
	u64 received;
	u64 plain_packets;
};

void hc_peer_init(struct hc_peer *peer);
void hc_peer_configure(struct hc_peer *peer, const struct hc_config *cfg,
		       struct hc_codec *codec, u32 instance, u64 now);

bool hc_peer_may_compress(struct hc_peer *peer, u64 now);
void hc_peer_traffic(struct hc_peer *peer, u64 now);
void hc_peer_station(struct hc_peer *peer, u32 id, u64 now);
void hc_peer_hear(struct hc_peer *peer, const struct hc_announcement *a, u64 now);
bool hc_peer_emit(struct hc_peer *peer, struct hc_announcement *a);
bool hc_peer_leave(struct hc_peer *peer, struct hc_announcement *a, u64 now);

bool hc_peer_gets_plain(const struct hc_peer *peer, u64 now);
bool hc_peer_silent(const struct hc_peer *peer, u64 now);

static inline void hc_mark_count(struct hc_mark *mark)
{
	mark->packets += mark->packets < U32_MAX;
}

/* The codec has made a frame of this type from a packet. */
static inline void hc_peer_sent(struct hc_peer *peer, enum hc_frame frame)
{
	hc_mark_count(&peer->asked);
	hc_mark_count(&peer->announced);
	if (frame != HC_FRAME_IP)
		hc_mark_count(&peer->evidence);
}

/* A frame has been decoded. Plain IP does not show that the peer decompresses. */
static inline void hc_peer_decoded(struct hc_peer *peer, enum hc_frame frame, u64 now)
{
	peer->responded = true;
	if (frame != HC_FRAME_IP)
		peer->evidence = (struct hc_mark){ now };
}

/* Whether hc_peer_emit() has something. */
static inline bool hc_peer_due(const struct hc_peer *peer)
{
	return peer->question_due || peer->answer_due;
}

/* Whether several stations have lately taken turns on the channel. */
static inline bool hc_peer_shared(const struct hc_peer *peer, u64 now)
{
	return now < peer->shared_until;
}

#endif /* _HC_PEER_H */
