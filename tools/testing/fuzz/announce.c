// SPDX-License-Identifier: GPL-2.0
/* The target for announcements: a peer that says anything, between our own packets. */
#include <hc/peer.h>
#include <hc/settings.h>

#include "fuzz.h"

#define LIMIT	200

enum { STEP_FRAME, STEP_PACKET, STEP_WAIT, STEP_LEAVE, STEPS };

static void set(struct hc_config *cfg, unsigned int attr, u32 value)
{
	require(!hc_setting_set(cfg, attr, &value, sizeof(value)));
}

static void configure(struct hc_config *cfg, u8 words)
{
	static const u16 limits[] = { 0, 3, 40 };

	hc_config_init(cfg);
	set(cfg, IFLA_ROHC_SCHEME, (words & 3) % 3);
	set(cfg, IFLA_ROHC_FALLBACK, !!(words & 4));
	set(cfg, IFLA_ROHC_MRRU, words & 8 ? 600 : 0);
	if (words >> 4 & 3) {
		set(cfg, IFLA_ROHC_MAX_CID, limits[(words >> 4 & 3) - 1]);
		set(cfg, IFLA_ROHC_SLOTS, cfg->tx.max_cid + 1);
	}
}

/* What is no announcement goes to the codec, as in the module. */
static void receive(struct hc_peer *peer, struct hc_reader *r, u64 now)
{
	unsigned int len = hc_get8(r);
	const u8 *bytes = hc_take(r, len);
	struct hc_packet pkt = { .len = len, .limit = 1500, .now = now };
	struct hc_announcement a;
	u8 *data;

	if (!bytes || !len)
		return;
	data = exact_copy(bytes, len, 0);
	pkt.data = data;
	pkt.frame = peer->codec->ops->framing->classify(data);
	if (hc_announcement_read(data, len, pkt.frame, &a)) {
		hc_peer_hear(peer, &a, now);
	} else {
		hc_peer_traffic(peer, now);
		if (pkt.frame != HC_FRAME_IP && !peer->codec->ops->decompress(peer->codec, &pkt))
			hc_peer_decoded(peer, pkt.frame, now);
	}
	free(data);
}

/* A TCP acknowledgment on one of 64 connections, so that every scheme needs contexts. */
static void send_packet(struct hc_peer *peer, u8 flow, u64 now)
{
	const u8 packet[40] = {
		0x45, 0, 0, 40, 0, 0, 0x40, 0, 64, 6, 0x26, 0xce, 10, 0, 0, 1, 10, 0, 0, 2,
		4, flow, 0, 80, [32] = 0x50, 0x10,
	};
	struct hc_packet pkt = { .data = packet, .len = sizeof(packet), .limit = LIMIT, .now = now };

	if (!hc_peer_may_compress(peer, now))
		return;
	require(!peer->codec->ops->compress(peer->codec, &pkt));
	hc_peer_sent(peer, pkt.frame);
}

/* Whatever was heard, what we say is our own offer, and it parses. */
static void check_announcement(const struct hc_peer *peer, const struct hc_announcement *a)
{
	u8 frame[HC_ANNOUNCEMENT_MAX];
	struct hc_announcement again;
	enum hc_frame type;
	unsigned int len = hc_announcement_write(frame, a, &type);

	require(hc_announcement_read(frame, len, type, &again));
	require(again.instance == 1 && again.offer.max_cid == peer->own.offer.max_cid);
}

static void check_limits(const struct hc_codec *codec, const struct hc_offer *own)
{
	struct hc_context_info info;

	for (int side = 0; codec->ops->context && side < 2; side++)
		require(!codec->ops->context(codec, side, own->max_cid + 1, &info));
}

/* An octet of settings, and then steps of an octet each, which a frame may follow. */
void fuzz_announce(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader r = hc_reader(data, size);
	static const hsiphash_key_t key;
	struct hc_announcement a;
	struct hc_codec *codec;
	struct hc_config cfg;
	struct hc_peer peer;
	u64 now = 1;
	u8 words = hc_get8(&r);

	configure(&cfg, words);
	codec = hc_scheme_ops(cfg.scheme)->create(&cfg, &key);
	require(codec);
	hc_peer_init(&peer);
	hc_peer_configure(&peer, &cfg, codec, 1, now);
	rigged = words & 0xc0 ? RIG_HEADER_CRC | RIG_FRAME_CRC : 0;

	while (hc_left(&r)) {
		u8 step = hc_get8(&r), arg = step / STEPS;

		if (step % STEPS == STEP_FRAME)
			receive(&peer, &r, now);
		else if (step % STEPS == STEP_PACKET)
			send_packet(&peer, arg, now);
		else if (step % STEPS == STEP_WAIT)
			now += (u64)arg * arg * 10 * USEC_PER_MSEC;
		else if (hc_peer_leave(&peer, &a, now))
			check_announcement(&peer, &a);
		if (hc_peer_emit(&peer, &a))
			check_announcement(&peer, &a);
		check_limits(codec, &peer.own.offer);
	}
	codec->ops->destroy(codec);
}
