// SPDX-License-Identifier: GPL-2.0
/* Prints the findings of analyze, as text or as JSON. */
#include <arpa/inet.h>

#include "analyze.h"

#define FLOWS_SHOWN	10
#define BAR_WIDTH	40

struct name {
	const char *key;
	const char *text;
};

static const struct name schemes[SCHEMES_SHOWN] = {
	[CANDIDATE_ROHC]	= { "rohc", "ROHC" },
	[CANDIDATE_ROHCV1]	= { "rohcv1", "ROHC, v1 profiles" },
	[CANDIDATE_VJ]		= { "vj", "Van Jacobson" },
	[CANDIDATE_GHC]		= { "ghc", "6LoWPAN-GHC" },
};

static const struct name methods[SPLIT_METHODS] = {
	[SPLIT_WORD]		= { "local-side", "by local-side" },
	[SPLIT_MARKS]		= { "marks", "as the capture marks them" },
	[SPLIT_LINK_ADDRESSES]	= { "link-addresses", "by link addresses" },
	[SPLIT_CONVERSATIONS]	= { "conversations", "by conversation" },
};

static const char *const directions[] = { "sent", "received" };

static double seconds(const struct analysis *a, double bytes)
{
	return bytes * a->framing->bits / a->rate;
}

static const char *flow_name(const struct flow_count *count)
{
	return count->flow.ip_version ? human_flow(&count->flow) :
					"fragments and other irregular IP";
}

/* A host of the local side, by which the reader can tell the two sides apart. */
static const char *local_host(const struct analysis *a)
{
	const struct hc_flow *first = &a->split.first;
	static char text[INET6_ADDRSTRLEN];

	return first->ip_version ? inet_ntop(first->ip_version == 4 ? AF_INET : AF_INET6,
					     first->src, text, sizeof(text)) : NULL;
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

static void json_saving(const struct analysis *a, u64 plain, u64 wire)
{
	json_uint("wire_bytes", wire);
	json_int("bytes_saved", plain - wire);
	json_real("seconds_saved", seconds(a, (s64)(plain - wire)));
}

/* What the end of that number sends, or with -1 what both do. */
static void json_traffic(const struct analysis *a, int end)
{
	struct traffic sum = end < 0 ? both_ways(a) : a->traffic[end];

	json_uint("packets", sum.packets);
	json_uint("ip_bytes", sum.ip_bytes);
	json_uint("plain_bytes", sum.plain_bytes);
	json_open("schemes", '{');
	for (int i = 0; i < SCHEMES_SHOWN; i++) {
		const struct trial *trial = &a->trials[i];

		json_open(schemes[i].key, '{');
		json_saving(a, sum.plain_bytes,
			    end < 0 ? trial_bytes(trial) : trial->ends[end].bytes);
		json_close('}');
	}
	json_close('}');
}

static void json_capture(const struct analysis *a)
{
	json_open("capture", '{');
	json_uint("cut", a->wire.cut);
	json_uint("cut_in_header", a->wire.cut_in_header);
	json_uint("unfinished_checksums", a->wire.unfinished);
	json_uint("merged", a->wire.merged);
	json_uint("merged_from", a->wire.segments);
	json_open("interfaces", '[');
	for (unsigned int i = 0; i < a->n_interfaces; i++)
		json_uint(NULL, a->interfaces[i]);
	json_close(']');
	json_close('}');
}

static void json_flows(const struct analysis *a)
{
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
}

void report_json(const struct analysis *a)
{
	struct advice advice;

	json_open(NULL, '{');
	json_traffic(a, -1);
	json_uint("rate", a->rate);
	json_real("delay", a->delay);
	json_string("carrier", a->framing->name);
	json_string("split", methods[split_method(&a->split)].key);
	if (local_host(a))
		json_string("local_host", local_host(a));
	json_open("directions", '{');
	for (int end = 0; end < 2; end++) {
		json_open(directions[end], '{');
		json_traffic(a, end);
		json_close('}');
	}
	json_close('}');
	json_capture(a);
	json_flows(a);
	json_open("header_sizes", '{');
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++)
		json_uint(size_name(i), a->sizes[i]);
	json_close('}');
	tunnel_json(a);

	advise(a, &advice);
	json_open("advice", '{');
	json_bool("pays", advice.pays);
	json_string("words", advice.words);
	json_saving(a, both_ways(a).plain_bytes, trial_bytes(advice.best));
	json_close('}');
	json_close('}');
}

static void print_link(const struct analysis *a)
{
	struct traffic all = both_ways(a);

	printf("%llu packet%s, %s; %s at %.0f bit/s\n", all.packets, plural(all.packets),
	       human_bytes(all.ip_bytes), human_time(seconds(a, all.plain_bytes)), a->rate);
	if (all.plain_bytes != all.ip_bytes)
		printf("With the framing of carrier %s, plain IP takes %s.\n", a->framing->name,
		       human_bytes(all.plain_bytes));
	if (a->delay)
		printf("The round trip is %s.\n", human_time(2 * a->delay / 1e3));
	printf("The directions are split %s", methods[split_method(&a->split)].text);
	if (local_host(a))
		printf(", with %s on the local side", local_host(a));
	printf(".\n");
}

/* Says where the figures rest on more than the capture shows. */
static void print_capture(const struct analysis *a)
{
	const struct wire *wire = &a->wire;

	if (wire->cut)
		printf("The snap length has cut %llu packet%s; the full length counts.\n",
		       wire->cut, plural(wire->cut));
	if (wire->cut_in_header)
		printf("Part of a header is missing in %llu of them, so the figures are estimates.\n",
		       wire->cut_in_header);
	if (wire->unfinished)
		printf("%llu packet%s had checksums left to the NIC (offload), which count as finished.\n",
		       wire->unfinished, plural(wire->unfinished));
	if (wire->merged)
		printf("Offload (GRO, TSO) has merged %llu packets on the wire into %llu; the former count.\n",
		       wire->segments, wire->merged);
	if (a->n_interfaces < 2)
		return;
	printf("Interfaces");
	for (unsigned int i = 0; i < a->n_interfaces; i++)
		printf("%s %u", i ? "," : "", a->interfaces[i]);
	printf("%s count as one link; \"interface N\" takes one alone.\n",
	       a->n_interfaces == INTERFACES_SHOWN ? " and any others" : "");
}

static void print_schemes(const struct analysis *a)
{
	struct traffic all = both_ways(a);

	printf("\n%-18s %11s %11s %7s %10s %11s\n", "SCHEME", "ON THE WIRE", "SAVED",
	       "SHARE", "A PACKET", "TIME SAVED");
	for (int i = 0; i < SCHEMES_SHOWN; i++) {
		double wire = trial_bytes(&a->trials[i]), saved = all.plain_bytes - wire;

		printf("%-18s %11s %11s %7s %8.1f B %11s\n", schemes[i].text, human_bytes(wire),
		       human_bytes(saved), human_share(saved, all.plain_bytes),
		       saved / (all.packets ?: 1), human_time(seconds(a, saved)));
	}
}

static void print_directions(const struct analysis *a)
{
	printf("\nEach direction, under %s\n%9s %11s %11s %7s\n", schemes[a->chosen].text,
	       "PACKETS", "PLAIN", "ON THE WIRE", "SAVED");
	for (int end = 0; end < 2; end++) {
		double plain = a->traffic[end].plain_bytes;
		double wire = a->trials[a->chosen].ends[end].bytes;

		printf("%9llu %11s %11s %7s  %s%s\n", a->traffic[end].packets, human_bytes(plain),
		       human_bytes(wire), human_share(plain - wire, plain), directions[end],
		       wire && !plain ? " (only feedback)" : "");
	}
}

static void print_flows(const struct analysis *a)
{
	printf("\nHeaviest flows, under %s\n%9s %11s %7s  FLOW\n", schemes[a->chosen].text,
	       "PACKETS", "BYTES", "SAVED");
	for (size_t i = 0; i < FLOWS_SHOWN && a->flows[i].packets; i++)
		printf("%9llu %11s %7s  %s\n", a->flows[i].packets,
		       human_bytes(a->flows[i].ip_bytes),
		       human_share(a->flows[i].saved, a->flows[i].ip_bytes),
		       flow_name(&a->flows[i]));
}

static void print_sizes(const struct analysis *a)
{
	u64 most = 1, whole = both_ways(a).packets;

	printf("\nCompressed header sizes in bytes, under %s\n", schemes[a->chosen].text);
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++) {
		most = max(most, a->sizes[i]);
		whole -= a->sizes[i];
	}
	for (size_t i = 0; i < ARRAY_SIZE(a->sizes); i++) {
		printf("%9s %9llu%s", size_name(i), a->sizes[i], a->sizes[i] ? " " : "");
		for (u64 n = DIV_ROUND_UP(a->sizes[i] * BAR_WIDTH, most); n; n--)
			putchar('#');
		putchar('\n');
	}
	if (whole)
		printf("The headers stay as they are in %llu packet%s.\n", whole, plural(whole));
}

static void print_advice(const struct analysis *a)
{
	double plain = both_ways(a).plain_bytes, saved;
	struct advice advice;

	advise(a, &advice);
	saved = plain - trial_bytes(advice.best);
	if (!plain)
		printf("\nAdvice: none, since the capture has no IP packets that can be counted.\n");
	else if (advice.pays)
		printf("\nAdvice: use \"%s\" at both ends. That saves %s.\n", advice.words,
		       human_share(saved, plain));
	else if (saved > 0)
		printf("\nAdvice: compression will not pay here. \"%s\" saves only %s.\n",
		       advice.words, human_share(saved, plain));
	else
		printf("\nAdvice: compression will not pay here.\n");
}

void report_text(const struct analysis *a)
{
	print_link(a);
	print_capture(a);
	print_schemes(a);
	print_directions(a);
	print_flows(a);
	print_sizes(a);
	tunnel_text(a);
	print_advice(a);
}
