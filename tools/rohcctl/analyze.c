// SPDX-License-Identifier: GPL-2.0
/*
 * rohcctl analyze: what each scheme would save on a capture.
 *
 * source.c reads the packets, wire.c makes them what a link would carry, split.c
 * finds the direction of each, and trial.c sends it under each candidate's words.
 * advice.c and report.c then say what has come of it.
 */
#include "analyze.h"

/* The last large CID that takes one octet, and enough for a busy site. */
#define MORE_CIDS	127
#define MANY_CIDS	1023
#define ANY_INTERFACE	(~0ULL)

const unsigned int size_limits[SIZE_CLASSES] = { 2, 4, 8, 12, 16, 24, 32, 48, 64, UINT_MAX };

static void start_trials(struct analysis *a, const struct hc_config *cfg)
{
	u32 v1 = GENMASK(HC_PROFILE_V1_UDPLITE, HC_PROFILE_V1_RTP), profiles = cfg->tx.profiles;
	struct trial *t = a->trials;

	for (int i = 0; i < CANDIDATES; i++) {
		t[i] = (struct trial){ *cfg, a->framing, a->delay * USEC_PER_MSEC };
		t[i].cfg.scheme = ROHC_SCHEME_ROHC;
		t[i].cfg.remote.len = 0;
	}
	t[CANDIDATE_ROHCV1].cfg.tx.profiles = (profiles & ~hc_profile_rivals(v1)) |
					      (hc_profile_rivals(profiles) & v1);
	t[CANDIDATE_VJ].cfg.scheme = ROHC_SCHEME_VJ;
	t[CANDIDATE_GHC].cfg.scheme = ROHC_SCHEME_GHC;
	t[CANDIDATE_MORE_CIDS].cfg.tx.max_cid = MORE_CIDS;
	t[CANDIDATE_MANY_CIDS].cfg.tx.max_cid = MANY_CIDS;
	t[CANDIDATE_MORE_SLOTS].cfg.scheme = ROHC_SCHEME_VJ;
	t[CANDIDATE_MORE_SLOTS].cfg.slots = HC_MAX_SLOTS;
	t[CANDIDATE_TUNNEL].cfg = *cfg;
	tunnel_settings(&t[CANDIDATE_TUNNEL].cfg);

	for (int i = CANDIDATES - 1; i >= 0; i--) {
		t[i].cfg.rx = t[i].cfg.tx;
		trial_start(&t[i]);
		if (t[i].cfg.scheme == cfg->scheme)
			a->chosen = i;
	}
}

static struct flow_count *find_flow(struct analysis *a, const struct hc_packet *pkt)
{
	static const hsiphash_key_t key;
	struct flow_count *set, *lightest;
	struct hc_flow flow;

	headers_flow(pkt->data, pkt->len, &flow);
	set = &a->flows[hsiphash(&flow, sizeof(flow), &key) % FLOW_SETS * FLOW_WAYS];
	lightest = set;
	for (int i = 0; i < FLOW_WAYS; i++) {
		if (!memcmp(&set[i].flow, &flow, sizeof(flow)))
			return &set[i];
		if (set[i].ip_bytes < lightest->ip_bytes)
			lightest = &set[i];
	}
	*lightest = (struct flow_count){};
	memcpy(&lightest->flow, &flow, sizeof(flow));
	return lightest;
}

/* The feedback that a frame carries is the other direction's, and so is left out. */
static void count_packet(struct analysis *a, const struct hc_packet *sent)
{
	unsigned int header_len = sent->head_len - sent->feedback_len;
	struct flow_count *count = find_flow(a, sent);
	size_t i = 0;

	while (header_len > size_limits[i])
		i++;
	/* A packet that keeps its headers would look best of all. */
	a->sizes[i] += sent->consumed > 1;

	count->packets++;
	count->ip_bytes += sent->len;
	count->saved += (s64)sent->consumed - header_len;
}

static void send_packet(void *owner, const u8 *data, unsigned int len)
{
	struct analysis *a = owner;
	const struct hc_packet plain = codec_input(&(struct record){
		.data = data, .len = len, .now = a->now,
	});
	bool received;

	if (!a->direction)
		a->direction = split_direction(&a->split, &a->record);
	received = a->direction == DIRECTION_RECEIVED;
	a->traffic[received].packets++;
	a->traffic[received].ip_bytes += len;
	a->traffic[received].plain_bytes += framing_cost(a->framing, &plain);

	for (int i = 0; i < CANDIDATES; i++) {
		struct hc_packet pkt = plain;

		trial_send(&a->trials[i], received, &pkt);
		if (i == a->chosen)
			count_packet(a, &pkt);
	}
}

/*
 * Where an interface's time jumps back, as in captures that were joined, the link's
 * clock runs on from where it was. Otherwise feedback would stay under way for ever.
 */
static void follow_time(struct analysis *a, const struct record *record)
{
	u64 stamp = (u32)record->stamp.tv_sec * (u64)USEC_PER_SEC + (u32)record->stamp.tv_usec;

	if (stamp > a->latest)
		a->now += stamp - a->latest;
	if (stamp > a->latest ||
	    (stamp + USEC_PER_SEC < a->latest && record->interface == a->record.interface))
		a->latest = stamp;
}

static void note_interface(struct analysis *a, u32 interface)
{
	for (unsigned int i = 0; i < a->n_interfaces; i++)
		if (a->interfaces[i] == interface)
			return;
	if (a->n_interfaces < INTERFACES_SHOWN)
		a->interfaces[a->n_interfaces++] = interface;
}

static void read_capture(struct analysis *a, struct source *source, u64 interface)
{
	struct record record;

	while (source_next_ip(source, &record)) {
		if (interface != ANY_INTERFACE && record.interface != interface)
			continue;
		note_interface(a, record.interface);
		follow_time(a, &record);
		a->record = record;
		a->direction = DIRECTION_UNKNOWN;
		if (!wire_restore(&a->wire, &record))
			source->skipped[SKIP_CUT]++;
	}
	if (interface != ANY_INTERFACE && !a->n_interfaces)
		die("%s has no IP packets on interface %llu", source->name, interface);
}

static int heavier(const void *a, const void *b)
{
	const struct flow_count *x = a, *y = b;

	if (x->ip_bytes != y->ip_bytes)
		return x->ip_bytes < y->ip_bytes ? 1 : -1;
	return memcmp(&x->flow, &y->flow, sizeof(x->flow));
}

static void finish(struct analysis *a)
{
	for (int i = 0; i < CANDIDATES; i++)
		trial_finish(&a->trials[i]);
	qsort(a->flows, ARRAY_SIZE(a->flows), sizeof(*a->flows), heavier);

	if (!split_is_reversed(&a->split))
		return;
	flow_reverse(&a->split.first);
	swap(a->traffic[0], a->traffic[1]);
	for (int i = 0; i < CANDIDATES; i++)
		swap(a->trials[i].ends[0].bytes, a->trials[i].ends[1].bytes);
}

void analyze_help(void)
{
	printf("Words of analyze:\n"
	       "  rate        the link's bits in a second; 115200 by default\n"
	       "  delay       its milliseconds each way, so half of the round trip\n"
	       "  carrier     counts that carrier's framing too\n"
	       "  local-side  the IP addresses, prefixes or MAC addresses at this end, with commas\n"
	       "  mtu         the size to which merged packets are split; found from the capture\n"
	       "  interface   takes only that interface of a pcapng or \"tcpdump -i any\" capture\n"
	       "  bundle-ms   for the estimate of a tunnel; 20 by default\n"
	       "  remote      an IPv6 address here puts IPv6 outside that tunnel\n");
	framing_help();
}

int cmd_analyze(struct args *args)
{
	const char *name = args_operand(args, "the capture"), *carrier = "none", *local = NULL;
	unsigned long long interface = ANY_INTERFACE;
	static struct analysis a;
	const struct option options[] = {
		{ "rate", .real = &a.rate, .min = 1, .max = 1e12 },
		{ "delay", .real = &a.delay, .max = 1e6 },
		{ "carrier", .text = &carrier },
		{ "local-side", .text = &local },
		{ "mtu", .number = &a.wire.mtu, .min = 68, .max = U16_MAX },
		{ "interface", .number = &interface, .max = U32_MAX },
		{}
	};
	struct source source;
	struct hc_config cfg;

	a.rate = 115200;
	a.wire = (struct wire){ .take = send_packet, .owner = &a };
	args_words(args, options, &cfg);
	a.framing = framing_find(carrier);
	if (local)
		split_name_local(&a.split, local);
	codec_for_files(&cfg);
	source_open(&source, name);
	source.takes_cut = true;

	start_trials(&a, &cfg);
	read_capture(&a, &source, interface);
	finish(&a);

	if (args->json)
		report_json(&a);
	else
		report_text(&a);
	if (local && a.split.directions && !a.split.used[SPLIT_WORD])
		warn("no packet passes between local-side %s and another address", local);
	return source_close(&source, "IP");
}
