// SPDX-License-Identifier: GPL-2.0
/*
 * frames LOSE [words] <packets >frames
 *
 * Sends packets over a link that loses every LOSEth frame (0 for none), and
 * prints all that happens, for comparison between processors. A packet is a
 * 64-bit time in microseconds, a 16-bit length, both big-endian, and its bytes.
 * Debian has no libpcap to cross-compile rohcctl with.
 */
#include <err.h>
#include <hc/codec.h>

#include "../../words.h"

#define MAX_LEN	(U16_MAX + 1024)

/* Prints the output of @pkt, and makes it the input of the next step. */
static struct hc_packet pass_on(const char *label, const struct hc_packet *pkt, u8 *to)
{
	unsigned int len = hc_output_len(pkt);

	printf("%s ", label);
	for (unsigned int i = 0; i < len; i++) {
		to[i] = i < pkt->head_len ? pkt->head[i] :
					    pkt->data[pkt->consumed + i - pkt->head_len];
		printf("%02x", to[i]);
	}
	putchar('\n');
	return (struct hc_packet){
		.data = to, .len = len, .limit = MAX_LEN, .now = pkt->now, .frame = pkt->frame,
	};
}

static void cross(struct hc_codec *near, struct hc_codec *far, struct hc_packet pkt,
		  bool lose)
{
	/* The odd offset makes the headers unaligned. */
	static u8 frame[1 + MAX_LEN], output[MAX_LEN];
	enum rohc_drop drop = near->ops->compress(near, &pkt);

	if (drop)
		errx(1, "compress: %s", hc_drop_names[drop]);
	pkt = pass_on("frame", &pkt, frame + 1);
	if (lose)
		return;
	drop = far->ops->decompress(far, &pkt);
	if (drop)
		printf("drop %s\n", hc_drop_names[drop]);
	else
		pass_on("packet", &pkt, output);

	pkt = (struct hc_packet){ .limit = MAX_LEN, .now = pkt.now };
	if (far->ops->emit && far->ops->emit(far, &pkt)) {
		pkt = pass_on("feedback", &pkt, frame + 1);
		near->ops->decompress(near, &pkt);
	}
}

static void parse_words(struct hc_config *cfg, char **words)
{
	hc_config_init(cfg);
	for (; *words; words += 2) {
		int attr = word_find(words[0]);

		if (!attr || !words[1] || word_apply(cfg, attr, words[1]))
			errx(2, "bad word or value: %s", words[0]);
	}
}

int main(int argc, char **argv)
{
	static const hsiphash_key_t key;
	static u8 packet[1 + MAX_LEN];
	unsigned long long lose, count = 0;
	struct hc_codec *near, *far;
	struct hc_config cfg;
	u8 record[10];

	if (argc < 2 || !parse_number(argv[1], U32_MAX, &lose))
		errx(2, "usage: frames LOSE [words] <packets");
	parse_words(&cfg, argv + 2);
	near = hc_scheme_ops(cfg.scheme)->create(&cfg, &key);
	far = hc_scheme_ops(cfg.scheme)->create(&cfg, &key);
	if (!near || !far)
		errx(1, "out of memory");

	while (fread(record, sizeof(record), 1, stdin)) {
		struct hc_packet pkt = {
			.data = packet + 1, .len = get_unaligned_be16(record + 8),
			.limit = MAX_LEN, .now = get_unaligned_be64(record),
		};

		if (!fread(packet + 1, pkt.len, 1, stdin))
			errx(2, "a packet is cut short");
		cross(near, far, pkt, lose && ++count % lose == 0);
	}
	near->ops->destroy(near);
	far->ops->destroy(far);
	return 0;
}
