// SPDX-License-Identifier: GPL-2.0
/* bench-memory CAPTURE PROFILES: the heap that a codec takes, idle and as a mean for each packet. */
#include <hc/codec.h>

#include "../../words.h"
#include "input.h"

int main(int argc, char **argv)
{
	static const hsiphash_key_t key;
	long idle, used[2] = {}, before;
	struct hc_codec *near, *far;
	struct hc_config cfg;
	struct input *in;
	u8 frame[2048];
	size_t count;

	if (argc != 3)
		errx(2, "name a capture of short packets, and the profiles");
	in = input_read(argv[1], &count);
	hc_config_init(&cfg);
	if (word_apply(&cfg, IFLA_ROHC_PROFILES, argv[2]))
		errx(2, "%s is no list of profiles", argv[2]);
	before = heap_in_use();
	near = rohc_codec_ops.create(&cfg, &key);
	idle = heap_in_use() - before;
	near->ops->destroy(near);

	cfg.tx.max_cid = HC_MAX_CID;
	cfg.rx = cfg.tx;
	near = rohc_codec_ops.create(&cfg, &key);
	far = rohc_codec_ops.create(&cfg, &key);
	for (size_t i = 0; i < count; i++) {
		struct hc_packet pkt = { in[i].data, in[i].len, sizeof(frame) };

		before = heap_in_use();
		if (near->ops->compress(near, &pkt))
			errx(1, "packet %zu does not compress", i + 1);
		used[0] += heap_in_use() - before;

		memcpy(frame, pkt.head, pkt.head_len);
		memcpy(frame + pkt.head_len, pkt.data + pkt.consumed, pkt.len - pkt.consumed);
		pkt = (struct hc_packet){
			frame, hc_output_len(&pkt), sizeof(frame), .frame = pkt.frame,
		};
		before = heap_in_use();
		if (far->ops->decompress(far, &pkt))
			errx(1, "frame %zu does not decompress", i + 1);
		used[1] += heap_in_use() - before;
	}
	printf("{\"idle\": %ld, \"compressor\": %zu, \"decompressor\": %zu}\n", idle,
	       used[0] / count, used[1] / count);
	return 0;
}
