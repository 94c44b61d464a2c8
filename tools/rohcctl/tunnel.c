// SPDX-License-Identifier: GPL-2.0
/* What analyze says about a tunnel: its trial, and whether it would pay. */
#include "analyze.h"

#define USUAL_BUNDLE_MS		20
/* In percent. A tunnel has to save more than a link, since it also costs MTU and delay. */
#define WORTH_A_TUNNEL		15
/* A single call can reach this many frames in a datagram, just by being delayed. */
#define WORTH_THE_WAIT		2

/**
 * struct verdict - the tunnel in both directions
 * @bytes: what it takes, with the outer IP and UDP headers
 * @bytes_alone: the same, if each frame had its own datagram
 * @datagrams: their number
 * @shared: enough frames share a datagram to be worth the wait
 * @pays: it saves enough to be worth running
 */
struct verdict {
	u64 bytes;
	u64 bytes_alone;
	u64 datagrams;
	bool shared;
	bool pays;
};

/* Fills in what the user has left open. */
void tunnel_settings(struct hc_config *cfg)
{
	if (!cfg->remote.len)
		cfg->remote.len = 4;
	if (!hc_config_given(cfg, IFLA_ROHC_BUNDLE_MS))
		cfg->bundle_ms = USUAL_BUNDLE_MS;
}

static struct verdict judge(const struct analysis *a)
{
	const struct trial *trial = &a->trials[CANDIDATE_TUNNEL];
	const struct bundler *near = &trial->ends[0].bundler, *far = &trial->ends[1].bundler;
	struct verdict v = { trial_bytes(trial), .datagrams = near->datagrams + far->datagrams };
	double plain = both_ways(a).ip_bytes;
	u64 frames = near->frames + far->frames;

	v.bytes_alone = v.bytes + (frames - v.datagrams) * bundler_datagram_cost(&trial->cfg);
	v.shared = both_ways(a).packets > WORTH_THE_WAIT * v.datagrams;
	v.pays = percent(plain - (v.shared ? v.bytes : v.bytes_alone), plain) >= WORTH_A_TUNNEL;
	return v;
}

void tunnel_json(const struct analysis *a)
{
	const struct hc_config *cfg = &a->trials[CANDIDATE_TUNNEL].cfg;
	struct verdict v = judge(a);

	json_open("tunnel", '{');
	json_string("outer", cfg->remote.len == 4 ? "ipv4" : "ipv6");
	json_uint("bundle_ms", cfg->bundle_ms);
	json_uint("outer_packets", v.datagrams);
	json_uint("outer_bytes", v.bytes);
	json_int("bytes_saved", both_ways(a).ip_bytes - v.bytes);
	json_bool("pays", v.pays);
	json_close('}');
}

void tunnel_text(const struct analysis *a)
{
	const struct hc_config *cfg = &a->trials[CANDIDATE_TUNNEL].cfg;
	struct traffic all = both_ways(a);
	struct verdict v = judge(a);

	if (!all.packets)
		return;
	printf("\nThrough a tunnel over IPv%d with bundle-ms %u: %llu datagram%s of %s, %s.\n",
	       cfg->remote.len == 4 ? 4 : 6, cfg->bundle_ms, v.datagrams, plural(v.datagrams),
	       human_bytes(v.bytes), human_saving(all.ip_bytes, v.bytes));
	if (v.pays)
		printf("A tunnel would pay, where the link itself is not yours to compress.\n");
	else if (v.shared)
		printf("A tunnel would not pay: the headers are too small a part of this traffic.\n");
	else
		printf("A tunnel would not pay: few packets would share a datagram.\n");
}
