// SPDX-License-Identifier: GPL-2.0
/*
 * Decides when to announce, and whether the peer can be sent compressed packets.
 *
 * An announcement is a question or an answer. Either tells what its sender can receive,
 * and a question also gets an answer. Only an answer shows that our own frames get
 * through, so fallback waits for one. There are no timers: a question is asked only
 * when a packet passes, so an idle link is silent. An end asks
 *
 * - while it knows no peer, and after a change of its settings;
 * - now and then, to find out whether a known peer is still one of ours;
 * - with fallback, whenever its compressed packets have drawn nothing for a while.
 *
 * A question without an answer is repeated at doubling intervals. After two units of
 * time without any sign of the peer, fallback sends plain IP. At the fourth question the
 * peer's announcement is forgotten, and that question is the last, unless there is
 * fallback or a lost peer to wait for.
 *
 * Times are in units of &hc_peer.unit_ms. The periodic questions also wait for a number
 * of packets, so that on a slow flow they cost less than compression saves.
 */
#include <hc/peer.h>

#define QUESTIONS		4
#define LONGEST_INTERVAL_SHIFT	5
#define LATE_QUESTION_PACKETS	16
#define CONFIRM_UNITS		10
#define CONFIRM_PACKETS		512
#define EVIDENCE_UNITS		1
#define EVIDENCE_PACKETS	3
#define FALLBACK_UNITS		2
#define SHARED_UNITS		30
/* A slow answer stretches the unit to at most this many times its length. */
#define LONGEST_STRETCH		8

static u64 peer_units(const struct hc_peer *peer, unsigned int n)
{
	return (u64)max(peer->unit_ms, peer->round_trip_ms) * n * USEC_PER_MSEC;
}

/*
 * Callers read the clock before they take their lock, so @now may lie a little before
 * the mark. The comparisons in this file therefore add, and never subtract.
 */
static bool peer_passed(const struct hc_peer *peer, const struct hc_mark *mark,
			unsigned int units, unsigned int packets, u64 now)
{
	return mark->packets >= packets && now >= mark->at + peer_units(peer, units);
}

static bool peer_has_our_scheme(const struct hc_peer *peer)
{
	return peer->state == ROHC_PEER_ANNOUNCED &&
	       peer->heard.offer.scheme == peer->own.offer.scheme;
}

/* Tells the codec what it may send. */
static void peer_agree(struct hc_peer *peer, u64 now)
{
	struct hc_offer assumed = peer->own.offer;
	const struct hc_offer *offer = NULL;

	if (peer_has_our_scheme(peer) && !hc_peer_shared(peer, now)) {
		offer = &peer->heard.offer;
	} else if (peer->announces && peer->awaiting_first) {
		/* The peer may have fewer CIDs, so use the high ones only once it could say so. */
		assumed.max_cid = min_t(u16, assumed.max_cid, HC_MAX_SMALL_CID);
		offer = &assumed;
	}
	if (peer->codec->ops->agree)
		peer->codec->ops->agree(peer->codec, offer, now);
}

static void peer_forget(struct hc_peer *peer, u64 now)
{
	if (peer->state != ROHC_PEER_ANNOUNCED)
		return;
	peer->state = ROHC_PEER_GONE;
	peer->confirmed = false;
	peer->ask_on_arrival = true;
	peer->round_trip_ms = 0;
	peer_agree(peer, now);
}

void hc_peer_init(struct hc_peer *peer)
{
	*peer = (struct hc_peer){
		.unit_ms	= HC_PEER_UNIT_MS,
		.awaiting_first	= true,
		.ask_on_arrival	= true,
	};
}

/**
 * hc_peer_configure() - take the first or new settings
 * @peer: this end's view
 * @cfg: the settings
 * @codec: the codec, which has those settings already
 * @instance: a random number, which is used if @codec is new
 * @now: the time
 */
void hc_peer_configure(struct hc_peer *peer, const struct hc_config *cfg,
		       struct hc_codec *codec, u32 instance, u64 now)
{
	bool announces = hc_config_announces(cfg), falls_back = hc_config_falls_back(cfg);
	struct hc_offer offer = hc_offer_of(cfg);

	/* The rest of the offer changes only with the codec. */
	if (codec != peer->codec || offer.profiles != peer->own.offer.profiles ||
	    offer.bare_ip != peer->own.offer.bare_ip ||
	    announces != peer->announces || falls_back != peer->falls_back) {
		peer->changed = true;
		peer->questions = 0;
	}
	if (codec != peer->codec)
		peer->own.instance = instance;
	peer->own.offer = offer;
	peer->codec = codec;
	peer->announces = announces;
	peer->falls_back = falls_back;
	peer->expects_feedback = cfg->scheme == ROHC_SCHEME_ROHC && cfg->feedback;
	if (!announces) {
		peer->state = ROHC_PEER_UNKNOWN;
		peer->confirmed = false;
		peer->question_due = false;
		peer->answer_due = false;
	}
	peer_agree(peer, now);
}

static __always_inline bool peer_wants_first_question(const struct hc_peer *peer, u64 now)
{
	if (unlikely(!peer->confirmed || peer->changed))
		return true;
	if (peer->falls_back &&
	    peer_passed(peer, &peer->evidence, EVIDENCE_UNITS, EVIDENCE_PACKETS, now))
		return true;
	/* Stations that send only plain IP show by their answers that they are still there. */
	return peer_passed(peer, &peer->announced, CONFIRM_UNITS,
			   hc_peer_shared(peer, now) ? LATE_QUESTION_PACKETS : CONFIRM_PACKETS, now);
}

static bool peer_wants_next_question(const struct hc_peer *peer, u64 now)
{
	unsigned int units = BIT(min(peer->questions - 1, LONGEST_INTERVAL_SHIFT));

	if (peer->questions < QUESTIONS)
		return peer_passed(peer, &peer->asked, units, 0, now);
	return (peer->falls_back || peer->state == ROHC_PEER_GONE) &&
	       peer_passed(peer, &peer->asked, units, LATE_QUESTION_PACKETS, now);
}

static void peer_ask(struct hc_peer *peer, u64 now)
{
	if (!peer->questions) {
		peer->first_asked = now;
	} else if (peer->awaiting_first) {
		peer->awaiting_first = false;
		peer_agree(peer, now);
	}
	peer->questions += peer->questions < U8_MAX;
	peer->asked = (struct hc_mark){ now };
	peer->question_due = true;
	peer->changed = false;
	if (peer->questions == QUESTIONS)
		peer_forget(peer, now);
}

static __always_inline void peer_consider_asking(struct hc_peer *peer, u64 now)
{
	if (peer->announces && (peer->questions ? peer_wants_next_question(peer, now) :
						  peer_wants_first_question(peer, now)))
		peer_ask(peer, now);
}

/* Whether a question has had its time, and nothing at all has come since. */
static bool peer_overdue(const struct hc_peer *peer, u64 now)
{
	return peer->questions && peer->evidence.at < peer->first_asked &&
	       now >= peer->first_asked + peer_units(peer, FALLBACK_UNITS);
}

/* Whether packets go as plain IP. They always do to a peer that has another scheme. */
bool hc_peer_gets_plain(const struct hc_peer *peer, u64 now)
{
	if (!peer_has_our_scheme(peer))
		return peer->falls_back || peer->state == ROHC_PEER_ANNOUNCED;
	return peer->falls_back &&
	       (!peer->confirmed || hc_peer_shared(peer, now) || peer_overdue(peer, now));
}

/* Whether what we send should have drawn something from the peer, and has not. */
bool hc_peer_silent(const struct hc_peer *peer, u64 now)
{
	if (!peer->responded)
		return (peer->announces || peer->expects_feedback) &&
		       peer->announced.packets >= EVIDENCE_PACKETS;
	return peer->state != ROHC_PEER_UNKNOWN && peer->questions > 1 && peer_overdue(peer, now);
}

/*
 * Call this before each packet is sent. If it returns false, the packet is counted and
 * goes as plain IP. Otherwise it goes through the codec, and hc_peer_sent() follows.
 */
bool hc_peer_may_compress(struct hc_peer *peer, u64 now)
{
	peer_consider_asking(peer, now);
	if (likely(!hc_peer_gets_plain(peer, now)))
		return true;
	peer->plain_packets++;
	hc_peer_sent(peer, HC_FRAME_IP);
	return false;
}

/*
 * Something has arrived, whether or not it was of use. If our questions ran out while
 * the link was broken, this is the time to ask once more.
 */
void hc_peer_traffic(struct hc_peer *peer, u64 now)
{
	if (unlikely(peer->ask_on_arrival) && peer->announces && peer->questions >= QUESTIONS)
		peer_ask(peer, now);
	else
		peer_consider_asking(peer, now);
	peer->ask_on_arrival = false;
}

/*
 * Notes who has sent something. A new sender may have replaced the old one. But if an
 * earlier one soon returns, both are there.
 */
static void peer_note_sender(struct hc_peer *peer, struct hc_senders *senders, u32 id, u64 now)
{
	u64 lately = peer_units(peer, SHARED_UNITS);
	bool was_shared, returned = false;
	unsigned int i;

	if (likely(senders->count && senders->id[0] == id))
		return;
	if (now >= senders->changed_at + lately)
		senders->count = min_t(u8, senders->count, 1);
	for (i = 1; i < senders->count; i++)
		returned |= senders->id[i] == id;
	memmove(senders->id + 1, senders->id, sizeof(senders->id) - sizeof(id));
	senders->id[0] = id;
	senders->count += senders->count < HC_PEER_SENDERS;
	senders->changed_at = now;
	if (!returned)
		return;

	was_shared = hc_peer_shared(peer, now);
	peer->shared_until = now + lately;
	if (!was_shared)
		peer_agree(peer, now);
}

/* A frame has come from the station whose address has this hash. */
void hc_peer_station(struct hc_peer *peer, u32 id, u64 now)
{
	peer_note_sender(peer, &peer->stations, id, now);
}

/* A queue on a slow line delays every answer, which must not look like a lost peer. */
static void peer_measure(struct hc_peer *peer, u64 now)
{
	u32 took = min_t(u64, now - min(now, peer->first_asked), U32_MAX);

	peer->round_trip_ms = min_t(u32, took / USEC_PER_MSEC, peer->unit_ms * LONGEST_STRETCH);
}

static void peer_hear_leaving(struct hc_peer *peer, const struct hc_announcement *a, u64 now)
{
	if (peer->state != ROHC_PEER_ANNOUNCED || a->instance != peer->heard.instance)
		return;
	peer_forget(peer, now);
	peer->responded = false;
	peer->questions = 0;
	peer->announced.packets = 0;
}

static void peer_confirm(struct hc_peer *peer, u64 now)
{
	peer->confirmed = true;
	peer->questions = 0;
	peer->announced = (struct hc_mark){ now };
	peer->evidence = peer->announced;
}

static void peer_answer(struct hc_peer *peer, const struct hc_announcement *a, u64 now)
{
	peer->answer_due = true;
	peer->asker = a->instance;
	peer->changed = false;
	/* Ask in return, but never in return for that, or three stations would never stop. */
	if (!peer->confirmed && !a->answer) {
		peer->questions = 0;
		peer_ask(peer, now);
	}
}

/* Takes an announcement that has arrived. */
void hc_peer_hear(struct hc_peer *peer, const struct hc_announcement *a, u64 now)
{
	bool restarted = peer->state == ROHC_PEER_GONE ||
			 (peer->state == ROHC_PEER_ANNOUNCED && a->instance != peer->heard.instance);
	bool answered = a->answer && a->asker == (u16)peer->own.instance;
	const struct hc_codec_ops *ops = peer->codec->ops;

	peer->received++;
	/* A line that echoes brings our own back. */
	if (!peer->announces || a->instance == peer->own.instance)
		return;
	if (a->leaving) {
		peer_hear_leaving(peer, a, now);
		return;
	}

	peer_note_sender(peer, &peer->instances, a->instance, now);
	if (answered && peer->questions && peer->questions < QUESTIONS)
		peer_measure(peer, now);
	peer->heard = *a;
	peer->state = ROHC_PEER_ANNOUNCED;
	peer->confirmed &= !restarted;
	peer->awaiting_first = false;
	peer->responded = true;
	if (answered || !peer->falls_back)
		peer_confirm(peer, now);
	if (a->question)
		peer_answer(peer, a, now);

	peer_agree(peer, now);
	if (restarted && ops->refresh && !hc_peer_shared(peer, now))
		ops->refresh(peer->codec, HC_ALL_CIDS);
}

/* Returns whether an announcement is due, which is then in @a. */
bool hc_peer_emit(struct hc_peer *peer, struct hc_announcement *a)
{
	if (!hc_peer_due(peer))
		return false;
	*a = peer->own;
	a->question = peer->question_due;
	a->answer = peer->answer_due;
	a->asker = a->answer ? peer->asker : 0;
	peer->question_due = false;
	peer->answer_due = false;
	peer->sent++;
	return true;
}

/* This end stops receiving. Returns whether there is a peer to send @a to. */
bool hc_peer_leave(struct hc_peer *peer, struct hc_announcement *a, u64 now)
{
	bool known = peer->state == ROHC_PEER_ANNOUNCED;

	*a = peer->own;
	a->leaving = true;
	peer->sent += known;
	peer->state = ROHC_PEER_UNKNOWN;
	peer->confirmed = false;
	peer->ask_on_arrival = true;
	peer->questions = 0;
	peer->question_due = false;
	peer->answer_due = false;
	peer_agree(peer, now);
	return known;
}
