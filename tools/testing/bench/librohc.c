// SPDX-License-Identifier: GPL-2.0
/*
 * bench-librohc CAPTURE PROFILES MAX_CID PASSES [ROUND_TRIP_MS]
 *
 * Measures an installed librohc by the method of `rohcctl bench`, with our
 * repetitions, and RTP on port 5002. Prints JSON.
 */
#include <rohc/rohc_comp.h>
#include <rohc/rohc_decomp.h>
#include <time.h>

#include "input.h"

#define REPETITIONS	4
#define RTP_PORT	5002
#define ROOM		70000

struct ends {
	struct rohc_comp *comp;
	struct rohc_decomp *decomp;
};

static struct input *packets, *frames;
static unsigned char output[ROOM];
static const char *profiles;
static size_t count, max_cid;
static long round_trip_us;

static int not_random(const struct rohc_comp *const comp, void *const user)
{
	return 1;
}

static bool is_rtp(const unsigned char *const ip, const unsigned char *const udp,
		   const unsigned char *const payload, const unsigned int len,
		   void *const user)
{
	return udp && udp[2] * 256 + udp[3] == RTP_PORT;
}

static struct ends ends_new(rohc_mode_t mode)
{
	rohc_cid_type_t cids = max_cid > ROHC_SMALL_CID_MAX ? ROHC_LARGE_CID : ROHC_SMALL_CID;
	struct ends e = {
		rohc_comp_new2(cids, max_cid, not_random, NULL),
		rohc_decomp_new2(cids, max_cid, mode),
	};

	if (!e.comp || !e.decomp || !rohc_comp_set_optimistic_approach(e.comp, REPETITIONS) ||
	    !rohc_comp_set_rtp_detection_cb(e.comp, is_rtp, NULL))
		errx(2, "librohc does not start");
	for (char *at = (char *)profiles; *at; at += *at == ',') {
		int profile = strtol(at, &at, 0);

		if (!rohc_comp_enable_profile(e.comp, profile) ||
		    !rohc_decomp_enable_profile(e.decomp, profile))
			errx(2, "librohc lacks profile %#x", profile);
	}
	return e;
}

static void ends_free(struct ends *e)
{
	rohc_comp_free(e->comp);
	rohc_decomp_free(e->decomp);
}

static struct rohc_buf as_buf(const struct input *in)
{
	struct rohc_ts stamp = { in->stamp.tv_sec, in->stamp.tv_usec * 1000 };

	return (struct rohc_buf)rohc_buf_init_full(in->data, in->len, stamp);
}

static size_t compress(struct ends *e, size_t i)
{
	struct rohc_buf out = rohc_buf_init_empty(output, ROOM);

	if (rohc_compress4(e->comp, as_buf(&packets[i]), &out) != ROHC_STATUS_OK)
		errx(1, "librohc refuses packet %zu", i + 1);
	return out.len;
}

static void decompress(struct ends *e, size_t i, struct rohc_buf *feedback)
{
	struct rohc_buf out = rohc_buf_init_empty(output, ROOM);

	if (rohc_decompress3(e->decomp, as_buf(&frames[i]), &out, NULL, feedback) !=
	    ROHC_STATUS_OK)
		errx(1, "librohc refuses frame %zu", i + 1);
}

static long long microseconds(const struct input *in)
{
	return in->stamp.tv_sec * 1000000LL + in->stamp.tv_usec;
}

static struct input copy(const struct input *at, const unsigned char *data, size_t len)
{
	return (struct input){ at->stamp, len ? memcpy(malloc(len), data, len) : NULL, len };
}

/*
 * Leaves the frames in @frames, and returns their bytes with those of feedback.
 * Feedback reaches the compressor a round trip after the packet that drew it.
 */
static size_t cross(rohc_mode_t mode, long *heap)
{
	struct input *answers = calloc(count, sizeof(*answers));
	struct ends e = ends_new(mode);
	size_t bytes = 0, due = 0;

	for (size_t i = 0; i < count; i++) {
		unsigned char room[512];
		struct rohc_buf feedback = rohc_buf_init_empty(room, sizeof(room));
		long long sent_by = microseconds(&packets[i]) - round_trip_us;
		long before;
		size_t len;

		for (; due < i && microseconds(&answers[due]) <= sent_by; due++)
			if (answers[due].len)
				(void)!rohc_comp_deliver_feedback2(e.comp, as_buf(&answers[due]));

		before = heap_in_use();
		len = compress(&e, i);
		heap[0] += heap_in_use() - before;
		frames[i] = copy(&packets[i], output, len);
		before = heap_in_use();
		decompress(&e, i, mode == ROHC_O_MODE ? &feedback : NULL);
		heap[1] += heap_in_use() - before;
		answers[i] = copy(&packets[i], rohc_buf_data(feedback), feedback.len);
		bytes += len + feedback.len;
	}
	ends_free(&e);
	return bytes;
}

/* These two have the names that the profiler is told to look for. */
__attribute__((noinline)) static void bench_compress(struct ends *e)
{
	for (size_t i = 0; i < count; i++)
		compress(e, i);
}

__attribute__((noinline)) static void bench_decompress(struct ends *e)
{
	for (size_t i = 0; i < count; i++)
		decompress(e, i, NULL);
}

static double best_pass(void (*run)(struct ends *), int passes)
{
	double best = 1e18;

	while (passes--) {
		struct ends e = ends_new(ROHC_U_MODE);
		struct timespec from, to;
		double spent;

		clock_gettime(CLOCK_MONOTONIC, &from);
		run(&e);
		clock_gettime(CLOCK_MONOTONIC, &to);
		spent = (to.tv_sec - from.tv_sec) * 1e9 + (to.tv_nsec - from.tv_nsec);
		best = spent < best ? spent : best;
		ends_free(&e);
	}
	return best / count;
}

int main(int argc, char **argv)
{
	long ignored[2] = {}, heap[2] = {}, before;
	struct ends e;

	if (argc != 5 && argc != 6)
		errx(2, "usage: bench-librohc CAPTURE PROFILES MAX_CID PASSES [ROUND_TRIP_MS]");
	packets = input_read(argv[1], &count);
	frames = calloc(count, sizeof(*frames));
	profiles = argv[2];
	max_cid = atoi(argv[3]);
	round_trip_us = argc == 6 ? 1000 * atol(argv[5]) : 0;

	before = heap_in_use();
	e = ends_new(ROHC_U_MODE);
	printf("{\"idle\": %ld, ", heap_in_use() - before);
	ends_free(&e);

	printf("\"with_feedback\": %zu, ", cross(ROHC_O_MODE, ignored));
	printf("\"one_way\": %zu, ", cross(ROHC_U_MODE, heap));
	printf("\"compressor\": %zu, \"decompressor\": %zu, ", heap[0] / count, heap[1] / count);
	printf("\"compress_ns\": %.1f, ", best_pass(bench_compress, atoi(argv[4])));
	printf("\"decompress_ns\": %.1f}\n", best_pass(bench_decompress, atoi(argv[4])));
	return 0;
}
