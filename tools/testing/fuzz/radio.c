// SPDX-License-Identifier: GPL-2.0
/*
 * The target for 6LoWPAN on IEEE 802.15.4: reassembly, derived addresses and elided
 * checksums. Whatever a packet was put together from, it must cross a second link whole.
 */
#include "fuzz.h"

#define RADIO_MTU	1280

enum radio_flag {
	RADIO_SHORT_SRC		= BIT(0),
	RADIO_SHORT_DST		= BIT(1),
	RADIO_GROUP		= BIT(2),
	RADIO_AUTHENTICATED	= BIT(3),
	RADIO_SMALL_FRAMES	= BIT(4),
	RADIO_PAUSE		= BIT(5),
};

/* Returns the packet that the frame completes, if any, in memory of its exact size. */
static u8 *receive(struct hc_codec *codec, const struct hc_packet *like, const u8 *frame,
		   unsigned int len, unsigned int *packet_len)
{
	u8 *copy = exact_copy(frame, len, 0), *packet = NULL;
	struct hc_packet pkt = {
		.data = copy, .len = len, .limit = RADIO_MTU, .frame = HC_FRAME_LOWPAN,
		.now = like->now, .ends = like->ends,
	};

	if (!codec->ops->decompress(codec, &pkt) && hc_output_len(&pkt)) {
		*packet_len = hc_output_len(&pkt);
		require(*packet_len <= RADIO_MTU && pkt.consumed <= len);
		packet = exact_copy(pkt.head, pkt.head_len, len - pkt.consumed);
		memcpy(packet + pkt.head_len, copy + pkt.consumed, len - pkt.consumed);
	}
	free(copy);
	return packet;
}

static void cross(struct hc_codec *near, struct hc_codec *far, const struct hc_packet *like,
		  const u8 *packet, unsigned int len)
{
	struct hc_packet pkt = *like;
	unsigned int got_len = 0;
	u8 frame[128], *got;

	pkt.data = packet;
	pkt.len = len;
	require(!near->ops->compress(near, &pkt));
	for (;;) {
		require(hc_output_len(&pkt) <= like->ends->frame_limit);
		memcpy(frame, pkt.head, pkt.head_len);
		memcpy(frame + pkt.head_len, packet + pkt.consumed, pkt.len - pkt.consumed);
		got = receive(far, like, frame, hc_output_len(&pkt), &got_len);
		if (!pkt.more)
			break;
		pkt = *like;
		require(!got && near->ops->emit(near, &pkt));
	}
	require(got && got_len == len && !memcmp(got, packet, len));
	free(got);
}

/* The word ghc; then frames, each behind a set of enum radio_flag and its length. */
void fuzz_radio(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader r = hc_reader(data, size);
	struct hc_codec *codecs[3];
	struct hc_config cfg;
	u64 now = 0;

	hc_config_init(&cfg);
	cfg.multipoint = true;
	cfg.ghc = hc_get8(&r) % (ROHC_GHC_USE_OFF + 1);
	cfg.prefixes[0] = (struct hc_prefix){ { 0x20, 0x01, 0x0d, 0xb8 }, 64 };
	for (size_t i = 0; i < ARRAY_SIZE(codecs); i++)
		codecs[i] = ghc_codec_ops.create(&cfg, &(hsiphash_key_t){});

	while (hc_left(&r)) {
		u8 flags = hc_get8(&r), *packet;
		unsigned int len = hc_get8(&r), packet_len;
		const struct hc_endpoints ends = {
			.src = { flags & RADIO_SHORT_SRC ? 2 : 8, { 1, 2, 3, 4, 5, 6, 7, 8 } },
			.dst = { flags & RADIO_SHORT_DST ? 2 : 8, { 8, 7, 6, 5, 4, 3, 2, 1 } },
			.group = flags & RADIO_GROUP,
			.authenticated = flags & RADIO_AUTHENTICATED,
			.frame_limit = flags & RADIO_SMALL_FRAMES ? 74 : 104,
		};
		struct hc_packet like = { .limit = RADIO_MTU + 1, .ends = &ends };

		now += flags & RADIO_PAUSE ? 16 * USEC_PER_SEC : 1;
		like.now = now;
		len = min(len, hc_left(&r));
		packet = receive(codecs[0], &like, hc_take(&r, len), len, &packet_len);
		if (packet)
			cross(codecs[1], codecs[2], &like, packet, packet_len);
		free(packet);
	}
	for (size_t i = 0; i < ARRAY_SIZE(codecs); i++)
		ghc_codec_ops.destroy(codecs[i]);
}
