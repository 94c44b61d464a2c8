/* SPDX-License-Identifier: GPL-2.0 */
/* What rohcctl analyze finds in a capture. */
#ifndef _ANALYZE_H
#define _ANALYZE_H

#include "split.h"
#include "trial.h"
#include "wire.h"

/* Flows are counted in a table of fixed size, in which light ones give way. */
#define FLOW_SETS	1024
#define FLOW_WAYS	8
#define SIZE_CLASSES	10
#define INTERFACES_SHOWN 8

/* The schemes come first, then the variants that only the advice may name, and the tunnel. */
enum candidate {
	CANDIDATE_ROHC,
	CANDIDATE_ROHCV1,
	CANDIDATE_VJ,
	CANDIDATE_GHC,
	SCHEMES_SHOWN,
	CANDIDATE_MORE_CIDS = SCHEMES_SHOWN,
	CANDIDATE_MANY_CIDS,
	CANDIDATE_MORE_SLOTS,
	CANDIDATE_TUNNEL,
	CANDIDATES
};

struct flow_count {
	struct hc_flow flow;
	u64 packets;
	u64 ip_bytes;
	s64 saved;
};

/* One direction, or both. @plain_bytes is what IP takes on the carrier. */
struct traffic {
	u64 packets;
	u64 ip_bytes;
	u64 plain_bytes;
};

/**
 * struct analysis - the words of the command, and its findings
 * @rate: the link's bits in a second
 * @delay: its milliseconds each way
 * @framing: its carrier
 * @wire: makes the packets that it would carry
 * @split: finds their directions
 * @trials: by enum candidate
 * @chosen: the one that the words name, under which flows and sizes are counted
 * @traffic: what the local side sends, and what it receives
 * @flows: the heaviest first, once the capture has been read
 * @sizes: how many compressed headers are of each class in size_limits[]
 * @interfaces: the first few on which packets were captured
 * @n_interfaces: their number
 * @record: the captured packet at hand
 * @direction: its direction, once that has been asked for
 * @latest: the latest time of the capture, in microseconds
 * @now: the link's own clock
 */
struct analysis {
	double rate;
	double delay;
	const struct framing *framing;
	struct wire wire;
	struct split split;
	struct trial trials[CANDIDATES];
	enum candidate chosen;
	struct traffic traffic[2];
	struct flow_count flows[FLOW_SETS * FLOW_WAYS];
	u64 sizes[SIZE_CLASSES];
	u32 interfaces[INTERFACES_SHOWN];
	unsigned int n_interfaces;
	struct record record;
	enum direction direction;
	u64 latest;
	u64 now;
};

/**
 * struct advice - what to do
 * @best: the trial that is worth its words
 * @pays: whether it saves enough to be worth running
 * @words: its settings, where they are not the defaults
 */
struct advice {
	const struct trial *best;
	bool pays;
	char words[4 * WORD_TEXT_MAX];
};

extern const unsigned int size_limits[SIZE_CLASSES];

static inline struct traffic both_ways(const struct analysis *a)
{
	const struct traffic *t = a->traffic;

	return (struct traffic){
		t[0].packets + t[1].packets, t[0].ip_bytes + t[1].ip_bytes,
		t[0].plain_bytes + t[1].plain_bytes,
	};
}

/* advice.c */
void advise(const struct analysis *a, struct advice *advice);

/* tunnel.c */
void tunnel_settings(struct hc_config *cfg);
void tunnel_json(const struct analysis *a);
void tunnel_text(const struct analysis *a);

/* report.c */
void report_json(const struct analysis *a);
void report_text(const struct analysis *a);

#endif /* _ANALYZE_H */
