// SPDX-License-Identifier: GPL-2.0
/* rohcctl analyze: what each scheme would save on a capture. */
#include "capture.h"
#include "headers.h"

/* Flows are counted in a table of fixed size, in which light ones give way. */
#define FLOW_SETS	1024
#define FLOW_WAYS	8
#define FLOWS_SHOWN	10
#define BAR_WIDTH	40

static const unsigned int size_limits[] = { 2, 4, 8, 12, 16, 24, 32, 48, 64, UINT_MAX };

struct candidate {
	const char *name;
	const char *label;
	struct hc_config cfg;
	struct hc_codec *near, *far;
	u64 bytes;		/* frames and feedback */
};

struct flow_count {
	struct hc_flow flow;
	u64 packets;
	u64 ip_bytes;
	s64 saved;
};

struct analysis {
	struct candidate candidates[4];
	struct candidate *chosen;
	struct flow_count flows[FLOW_SETS * FLOW_WAYS];
	u64 sizes[ARRAY_SIZE(size_limits)];
	u64 packets;
	u64 ip_bytes;
	double rate;
};

static u8 output[OUTPUT_MAX_LEN];

static void candidates_start(struct analysis *a, const struct hc_config *cfg)
{
	u32 v1 = GENMASK(HC_PROFILE_V1_UDPLITE, HC_PROFILE_V1_RTP);
	u32 profiles = cfg->tx.profiles;
	struct candidate *c = a->candidates;

	c[0] = (struct candidate){ "rohc", "ROHC", *cfg };
	c[1] = (struct candidate){ "rohcv1", "ROHC, v1 profiles", *cfg };
	c[2] = (struct candidate){ "vj", "Van Jacobson", *cfg };
	c[3] = (struct candidate){ "ghc", "6LoWPAN-GHC", *cfg };
	c[0].cfg.scheme = ROHC_SCHEME_ROHC;
	c[1].cfg.scheme = ROHC_SCHEME_ROHC;
	c[1].cfg.tx.profiles = (profiles & ~hc_profile_rivals(v1)) |
			       (hc_profile_rivals(profiles) & v1);
	c[1].cfg.rx = c[1].cfg.tx;
	c[2].cfg.scheme = ROHC_SCHEME_VJ;
	c[3].cfg.scheme = ROHC_SCHEME_GHC;
	a->chosen = &c[cfg->scheme == ROHC_SCHEME_ROHC ? 0 : cfg->scheme + 1];

	for (; c < a->candidates + ARRAY_SIZE(a->candidates); c++) {
		c->near = codec_create(&c->cfg);
		c->far = codec_create(&c->cfg);
	}
}

/* Sends a packet over a perfect link, and the feedback back at once. */
static struct hc_packet candidate_send(struct candidate *c, const struct record *record)
{
	const struct hc_codec_ops *ops = c->near->ops;
	struct hc_packet sent = codec_input(record), pkt;

	if (ops->compress(c->near, &sent))
		sent = codec_input(record);
	c->bytes += hc_output_len(&sent);
	if (!ops->feedback || !c->cfg.feedback || sent.frame == HC_FRAME_IP)
		return sent;

	pkt = codec_input(record);
	pkt.data = output;
	pkt.len = codec_output(&sent, output);
	pkt.frame = sent.frame;
	ops->decompress(c->far, &pkt);

	pkt = (struct hc_packet){ .now = record->now, .limit = 1500 };
	if (ops->pending(c->far) && ops->emit(c->far, &pkt)) {
		c->bytes += pkt.head_len;
		ops->feedback(c->near, &(struct hc_packet){
			.data = pkt.head, .len = pkt.head_len, .now = record->now,
		});
	}
	return sent;
}

static void count_packet(struct analysis *a, const struct record *record,
			 const struct hc_packet *sent)
{
	static const hsiphash_key_t key;
	struct flow_count *set, *count;
	struct hc_flow flow;
	size_t i = 0;

	while (sent->head_len > size_limits[i])
		i++;
	/* A packet that keeps its headers would look best of all. */
	a->sizes[i] += sent->consumed > 1;

	headers_flow(record->data, record->len, &flow);
	set = &a->flows[hsiphash(&flow, sizeof(flow), &key) % FLOW_SETS * FLOW_WAYS];
	count = set;
	for (i = 0; i < FLOW_WAYS && memcmp(&set[i].flow, &flow, sizeof(flow)); i++)
		if (set[i].ip_bytes < count->ip_bytes)
			count = &set[i];
	if (i < FLOW_WAYS)
		count = &set[i];
	else
		*count = (struct flow_count){};
	memcpy(&count->flow, &flow, sizeof(flow));
	count->packets++;
	count->ip_bytes += record->len;
	count->saved += (s64)record->len - hc_output_len(sent);
}

static int heavier(const void *a, const void *b)
{
	const struct flow_count *x = a, *y = b;

	if (x->ip_bytes != y->ip_bytes)
		return x->ip_bytes < y->ip_bytes ? 1 : -1;
	return memcmp(&x->flow, &y->flow, sizeof(x->flow));
}

static const char *flow_name(const struct flow_count *count)
{
	return count->flow.ip_version ? human_flow(&count->flow) :
					"fragments and other irregular IP";
}

static const char *size_name(size_t i)
{
	unsigned int from = i ? size_limits[i - 1] + 1 : 0;
	static char text[24];

	if (size_limits[i] == UINT_MAX)
		snprintf(text, sizeof(text), "%u+", from);
	else
		snprintf(text, sizeof(text), "%u-%u", from, size_limits[i]);
	return text;
}

static void print_json(const struct analysis *a)
{
	json_open(NULL, '{');
	json_uint("packets", a->packets);
	json_uint("ip_bytes", a->ip_bytes);
	json_uint("rate", a->rate);
	json_open("schemes", '{');
	for (size_t i = 0; i < ARRAY_SIZE(a->candidates); i++) {
		s64 saved = a->ip_bytes - a->candidates[i].bytes;

		json_open(a->candidates[i].name, '{');
		json_uint("wire_bytes", a->candidates[i].bytes);
		json_int("bytes_saved", saved);
		json_real("seconds_saved", saved * 8 / a->rate);
		json_close('}');
	}
	json_close('}');
	json_open("flows", '[');
	for (size_t i = 0; i < FLOWS_SHOWN && a->flows[i].packets; i++) {
		json_open(NULL, '{');
		json_string("flow", flow_name(&a->flows[i]));
		json_uint("packets", a->flows[i].packets);
		json_uint("ip_bytes", a->flows[i].ip_bytes);
		json_int("bytes_saved", a->flows[i].saved);
		json_close('}');
	}
	json_close(']');
	json_open("header_sizes", '{');
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++)
		json_uint(size_name(i), a->sizes[i]);
	json_close('}');
	json_close('}');
}

static void print_text(const struct analysis *a)
{
	u64 most = 1, whole = a->packets;

	printf("%llu packets, %s; %s at %.0f bit/s\n\n", a->packets,
	       human_bytes(a->ip_bytes), human_time(a->ip_bytes * 8 / a->rate), a->rate);
	printf("%-18s %11s %11s %7s %10s %11s\n", "SCHEME", "ON THE WIRE", "SAVED",
	       "SHARE", "A PACKET", "TIME SAVED");
	for (size_t i = 0; i < ARRAY_SIZE(a->candidates); i++) {
		const struct candidate *c = &a->candidates[i];
		double saved = (s64)(a->ip_bytes - c->bytes);

		printf("%-18s %11s %11s %6.1f%% %8.1f B %11s\n", c->label,
		       human_bytes(c->bytes), human_bytes(saved), percent(saved, a->ip_bytes),
		       saved / (a->packets ?: 1), human_time(saved * 8 / a->rate));
	}

	printf("\nHeaviest flows, under %s\n%9s %11s %7s  FLOW\n", a->chosen->label,
	       "PACKETS", "BYTES", "SAVED");
	for (size_t i = 0; i < FLOWS_SHOWN && a->flows[i].packets; i++)
		printf("%9llu %11s %6.1f%%  %s\n", a->flows[i].packets,
		       human_bytes(a->flows[i].ip_bytes),
		       percent(a->flows[i].saved, a->flows[i].ip_bytes),
		       flow_name(&a->flows[i]));

	printf("\nCompressed header sizes in bytes, under %s\n", a->chosen->label);
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++) {
		most = max(most, a->sizes[i]);
		whole -= a->sizes[i];
	}
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++) {
		printf("%9s %9llu ", size_name(i), a->sizes[i]);
		for (u64 n = DIV_ROUND_UP(a->sizes[i] * BAR_WIDTH, most); n; n--)
			putchar('#');
		putchar('\n');
	}
	if (whole)
		printf("%llu packets keep their headers.\n", whole);
}

int cmd_analyze(struct args *args)
{
	const char *name = args_operand(args, "the capture");
	static struct analysis a;
	const struct option options[] = {
		{ "rate", .real = &a.rate, .min = 1, .max = 1e12 }, {}
	};
	struct source source;
	struct hc_config cfg;
	struct record record;

	a.rate = 115200;
	args_words(args, options, &cfg);
	codec_for_files(&cfg);
	source_open(&source, name);
	candidates_start(&a, &cfg);

	while (source_next_ip(&source, &record)) {
		a.packets++;
		a.ip_bytes += record.len;
		for (size_t i = 0; i < ARRAY_SIZE(a.candidates); i++) {
			struct hc_packet sent = candidate_send(&a.candidates[i], &record);

			if (&a.candidates[i] == a.chosen)
				count_packet(&a, &record, &sent);
		}
	}

	qsort(a.flows, ARRAY_SIZE(a.flows), sizeof(*a.flows), heavier);
	if (args->json)
		print_json(&a);
	else
		print_text(&a);
	return source_close(&source, "IP");
}
