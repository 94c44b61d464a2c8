// SPDX-License-Identifier: GPL-2.0
/* rohcctl simulate: two codecs, and a faulty link in each direction. */
#include <math.h>

#include "capture.h"

#define SHUFFLE_MAX	1000

/* A frame under way, and the packet that it should become. */
struct flight {
	struct list_head node;
	u64 due;
	u64 rank;		/* frames leave a shuffling link in this order */
	enum hc_frame frame;
	unsigned int len;
	unsigned int packet_len;
	u8 data[];
};

struct lane {
	struct list_head flights;
	struct hc_codec *receiver;
	unsigned long long burst_left;
	u64 sent;
};

struct simulation {
	double loss, ber, delay;
	unsigned long long burst, shuffle, seed;
	struct lane forward, back;
	u64 now;
	u64 packets, ip_bytes, wire_bytes, feedback_bytes, lost, dropped, wrong, wrong_headers;
	u64 drops[HC_DROP_COUNT];
};

static u8 output[OUTPUT_MAX_LEN];

/* SplitMix64, so that a seed means the same everywhere. From 0 to below 1. */
static double roll(struct simulation *sim)
{
	u64 z = sim->seed += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return ((z ^ z >> 31) >> 11) * 0x1p-53;
}

/* Bursts start at the rate that makes `loss` the share of all frames. */
static bool lane_loses(struct simulation *sim, struct lane *lane)
{
	double share = sim->loss / 100;

	if (!lane->burst_left &&
	    roll(sim) < share / (sim->burst * (1 - share) + share))
		lane->burst_left = sim->burst;
	if (!lane->burst_left)
		return false;
	lane->burst_left--;
	return true;
}

/* The link has no frame check, so the damage reaches the decompressor. */
static void flip_bits(struct simulation *sim, struct flight *flight)
{
	double bit = -1;

	while (sim->ber) {
		bit += 1 + floor(log1p(-roll(sim)) / log1p(-sim->ber));
		if (bit >= 8.0 * flight->len)
			break;
		flight->data[(u64)bit / 8] ^= 1 << (u64)bit % 8;
	}
}

static bool lane_send(struct simulation *sim, struct lane *lane,
		      const struct hc_packet *pkt)
{
	unsigned int len = hc_output_len(pkt);
	struct list_head *before = lane->flights.prev;
	struct flight *flight;

	lane->sent++;
	if (lane_loses(sim, lane))
		return false;
	flight = need_memory(malloc(sizeof(*flight) + len + pkt->len));
	*flight = (struct flight){
		.due = sim->now + sim->delay * USEC_PER_MSEC,
		.rank = lane->sent,
		.frame = pkt->frame, .len = len, .packet_len = pkt->len,
	};
	codec_output(pkt, flight->data);
	if (pkt->len)
		memcpy(flight->data + len, pkt->data, pkt->len);
	flip_bits(sim, flight);

	if (lane == &sim->forward)
		flight->rank += roll(sim) * (sim->shuffle + 1);
	while (before != &lane->flights &&
	       list_entry(before, struct flight, node)->rank >= flight->rank)
		before = before->prev;
	list_add(&flight->node, before);
	return true;
}

static void send_feedback(struct simulation *sim)
{
	struct hc_codec *codec = sim->forward.receiver;
	struct hc_packet pkt;

	while (codec->ops->pending && codec->ops->pending(codec)) {
		pkt = (struct hc_packet){ .now = sim->now, .limit = 1500 };
		if (!codec->ops->emit(codec, &pkt))
			break;
		sim->feedback_bytes += pkt.head_len;
		lane_send(sim, &sim->back, &pkt);
	}
}

/* A bit that has flipped behind the restored headers would have on a plain link too. */
static void compare(struct simulation *sim, const struct hc_packet *pkt,
		    const struct flight *flight)
{
	const u8 *sent = flight->data + flight->len;
	bool same_len = codec_output(pkt, output) == flight->packet_len;

	sim->wrong += !same_len || memcmp(output, sent, flight->packet_len);
	sim->wrong_headers += !same_len || memcmp(output, sent, pkt->head_len);
}

static void arrive(struct simulation *sim, struct lane *lane, struct flight *flight)
{
	struct hc_packet pkt = codec_input(&(struct record){
		.data = flight->data, .len = flight->len, .frame = flight->frame,
		.now = sim->now,
	});
	enum rohc_drop why = ROHC_DROP_NONE;

	if (pkt.frame != HC_FRAME_IP)
		why = lane->receiver->ops->decompress(lane->receiver, &pkt);
	if (lane == &sim->back)
		return;

	/* Damage can make a frame pass for feedback or a segment. */
	if (!why && !hc_output_len(&pkt))
		why = ROHC_DROP_MALFORMED;
	sim->drops[why]++;
	if (why)
		sim->dropped++;
	else
		compare(sim, &pkt, flight);
	send_feedback(sim);
}

/* The next frame to leave @lane, unless a later one may still overtake it. */
static struct flight *lane_next(struct lane *lane, bool draining)
{
	struct flight *flight;

	if (list_empty(&lane->flights))
		return NULL;
	flight = list_first_entry(&lane->flights, struct flight, node);
	return draining || flight->rank <= lane->sent ? flight : NULL;
}

/* Delivers, in the order of time, all that is due by @until. */
static void advance(struct simulation *sim, u64 until, bool draining)
{
	for (;;) {
		struct flight *flight = lane_next(&sim->forward, draining);
		struct flight *back = lane_next(&sim->back, true);
		struct lane *lane = &sim->forward;

		if (back && (!flight || back->due <= flight->due)) {
			flight = back;
			lane = &sim->back;
		}
		if (!flight || flight->due > until)
			break;
		sim->now = max(sim->now, flight->due);
		list_del(&flight->node);
		arrive(sim, lane, flight);
		free(flight);
	}
}

static void report(const struct simulation *sim, bool json)
{
	if (json) {
		json_open(NULL, '{');
		json_uint("packets", sim->packets);
		json_uint("ip_bytes", sim->ip_bytes);
		json_uint("wire_bytes", sim->wire_bytes);
		json_uint("feedback_bytes", sim->feedback_bytes);
		json_uint("lost", sim->lost);
		json_uint("dropped", sim->dropped);
		json_uint("wrong", sim->wrong);
		json_uint("wrong_headers", sim->wrong_headers);
		json_close('}');
		return;
	}
	printf("packets         %10llu\n", sim->packets);
	printf("IP bytes        %10llu\n", sim->ip_bytes);
	printf("wire bytes      %10llu  (%.1f%% of IP)\n", sim->wire_bytes,
	       percent(sim->wire_bytes, sim->ip_bytes));
	printf("feedback bytes  %10llu\n", sim->feedback_bytes);
	printf("lost            %10llu  (by the link)\n", sim->lost);
	printf("dropped         %10llu  (by the decompressor)\n", sim->dropped);
	printf("wrong           %10llu  (%llu in their headers)\n", sim->wrong,
	       sim->wrong_headers);
}

int cmd_simulate(struct args *args)
{
	const char *name = args_operand(args, "the input file");
	struct simulation sim = { .burst = 1, .seed = 1 };
	const char *save = NULL;
	const struct option options[] = {
		{ "loss", .real = &sim.loss, .max = 100 },
		{ "burst", .number = &sim.burst, .min = 1, .max = 1e6 },
		{ "shuffle", .number = &sim.shuffle, .max = SHUFFLE_MAX },
		{ "ber", .real = &sim.ber, .max = 1 },
		{ "delay", .real = &sim.delay, .max = 1e6 },
		{ "seed", .number = &sim.seed, .max = 1e15 },
		{ "save", .text = &save },
		{}
	};
	u64 refused[HC_DROP_COUNT] = {};
	struct hc_codec *sender;
	struct source source;
	struct hc_config cfg;
	struct record record;
	struct sink sink;

	args_words(args, options, &cfg);
	codec_for_files(&cfg);
	/* Saved frames must be readable by whoever has not heard an announcement. */
	if (save)
		cfg.announce = HC_ANNOUNCE_OFF;
	source_open(&source, name);
	if (save)
		sink_open(&sink, save, sink_link(&cfg), &source);
	sender = codec_create_end(&cfg);
	sim.back.receiver = sender;
	sim.forward.receiver = codec_create_end(&cfg);
	INIT_LIST_HEAD(&sim.forward.flights);
	INIT_LIST_HEAD(&sim.back.flights);

	while (source_next_ip(&source, &record)) {
		struct hc_packet pkt = codec_input(&record);
		enum rohc_drop why;

		advance(&sim, record.now, false);
		sim.now = record.now;
		why = sender->ops->compress(sender, &pkt);
		refused[why]++;
		if (why)
			continue;
		if (save)
			sink_write_frame(&sink, record.stamp, &pkt);
		sim.packets++;
		sim.ip_bytes += record.len;
		sim.wire_bytes += hc_output_len(&pkt);
		sim.lost += !lane_send(&sim, &sim.forward, &pkt);
	}
	advance(&sim, ~0ULL, true);
	sender->ops->destroy(sim.forward.receiver);
	sender->ops->destroy(sender);
	if (save)
		sink_close(&sink);

	report(&sim, args->json);
	return source_close(&source, "IP") | report_drops(refused, "packets") |
	       report_drops(sim.drops, "frames");
}
