// SPDX-License-Identifier: GPL-2.0
/* rohcctl bench: the best of many passes, each from bytes to bytes. */
#include <time.h>

#include "capture.h"

static u8 output[OUTPUT_MAX_LEN];

static double nanoseconds(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1e9 + t.tv_nsec;
}

static struct record keep(const struct record *record)
{
	struct record copy = *record;

	copy.data = memcpy(need_memory(malloc(record->len + 1)), record->data,
			   record->len);
	return copy;
}

/* Named, so that a profiler can tell the two apart. */
static noinline void bench_compress(struct hc_codec *codec,
				    const struct record *packets, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct hc_packet pkt = codec_input(&packets[i]);

		if (codec->ops->compress(codec, &pkt))
			die("packet %zu does not compress", i + 1);
		codec_output(&pkt, output);
		asm volatile("" : : "r"(output) : "memory");
	}
}

static noinline void bench_decompress(struct hc_codec *codec,
				      const struct record *frames, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct hc_packet pkt = codec_input(&frames[i]);

		if (pkt.frame != HC_FRAME_IP && codec->ops->decompress(codec, &pkt))
			die("frame %zu does not decompress", i + 1);
		codec_output(&pkt, output);
		asm volatile("" : : "r"(output) : "memory");
	}
}

static double best_pass(const struct hc_config *cfg, unsigned int passes,
			void (*run)(struct hc_codec *, const struct record *, size_t),
			const struct record *records, size_t count)
{
	double best = 1e18;

	while (passes--) {
		struct hc_codec *codec = codec_create(cfg);
		double start = nanoseconds();

		run(codec, records, count);
		best = min(best, nanoseconds() - start);
		codec->ops->destroy(codec);
	}
	return best / count;
}

static struct record *make_frames(const struct hc_config *cfg,
				  const struct record *packets, size_t count)
{
	struct record *frames = need_memory(calloc(count, sizeof(*frames)));
	struct hc_codec *codec = codec_create(cfg);

	for (size_t i = 0; i < count; i++) {
		struct hc_packet pkt = codec_input(&packets[i]);

		if (codec->ops->compress(codec, &pkt))
			die("packet %zu does not compress", i + 1);
		frames[i] = keep(&(struct record){
			.data = output, .len = codec_output(&pkt, output),
			.frame = pkt.frame, .now = pkt.now,
		});
	}
	codec->ops->destroy(codec);
	return frames;
}

int cmd_bench(struct args *args)
{
	const char *name = args_operand(args, "the input file");
	unsigned long long passes = 200;
	const struct option options[] = {
		{ "passes", .number = &passes, .min = 1, .max = 1e6 }, {}
	};
	static struct record *packets, *frames;
	double compress_ns, decompress_ns;
	struct source source;
	struct hc_config cfg;
	struct record record;
	size_t count = 0;

	args_words(args, options, &cfg);
	codec_for_files(&cfg);
	cfg.feedback = false;
	source_open(&source, name);
	while (source_next_ip(&source, &record)) {
		if (!(count & (count - 1)))
			packets = need_memory(reallocarray(packets, 2 * count + 1,
							   sizeof(*packets)));
		packets[count++] = keep(&record);
	}
	if (!count)
		die("%s: there is no IP packet to time", source.name);

	frames = make_frames(&cfg, packets, count);
	compress_ns = best_pass(&cfg, passes, bench_compress, packets, count);
	decompress_ns = best_pass(&cfg, passes, bench_decompress, frames, count);

	if (args->json) {
		json_open(NULL, '{');
		json_uint("packets", count);
		json_real("compress_ns", compress_ns);
		json_real("decompress_ns", decompress_ns);
		json_close('}');
	} else {
		printf("compress    %7.1f ns a packet\ndecompress  %7.1f ns a packet\n",
		       compress_ns, decompress_ns);
	}
	return source_close(&source, "IP");
}
