// SPDX-License-Identifier: GPL-2.0
/*
 * soak MILLIONS [words]
 *
 * Sends long-lived flows over the fuzzers' honest link, which aborts at the
 * first packet that is wrong or dropped. Every counter starts just below its
 * wrap-around, and so does the clock. The link loses short runs of frames.
 */
#include <err.h>

#include "../../words.h"
#include "../fuzz/fuzz.h"
#include "../fuzz/mend.h"

#define MOST_COUNTERS	5
#define MOST_LEN	200
#define MILLION		1000000

u8 rigged;
bool in_packet_path;

struct counter {
	u8 at;
	u8 bytes;
	u32 step;
	u32 leap;	/* the most that it now and then jumps by */
};

struct flow {
	const char *hex;
	unsigned int len;
	struct counter counters[MOST_COUNTERS];
	u8 packet[MOST_LEN];
};

#define IPV4(protocol)	"450000000000400040" protocol "0000c0000201c0000202"
#define ADDRESS6(last)	"20010db800000000000000000000000" last
#define IPV6(protocol)	"600123450000" protocol "40" ADDRESS6("1") ADDRESS6("2")
#define TCP(words)	"9c4000500000000100000001" words "1001f500000000"
#define STAMPS		"0101080a0000000000000000"
#define UDP(sum)	"138c138c0000" sum
#define RTP		"800000000000000012345678"
#define IP_ID		{ 4, 2, 1, 40 }

static struct flow flows[] = {
	{ IPV4("06") TCP("8") STAMPS, 116, { IP_ID, { 24, 4, 64, 1 << 20 }, { 44, 4, 3, 1 << 20 } } },
	{ IPV6("06") TCP("8") STAMPS, 72, { { 48, 4, 2896, 1 << 16 }, { 64, 4, 1, 999 }, { 68, 4, 1, 99 } } },
	{ IPV4("06") TCP("5") "01", 41, { IP_ID, { 24, 4, 1, 1 << 20 }, { 28, 4, 1448, 9999 } } },
	{ IPV4("11") UDP("0000") RTP, 60, { IP_ID, { 30, 2, 1, 4 }, { 32, 4, 160, 1 << 20 } } },
	{ IPV6("11") UDP("0001") RTP, 80, { { 50, 2, 1, 0 }, { 52, 4, 3000, 0 } } },
	{ IPV4("11") UDP("0001") "01", 40, { IP_ID } },
	{ IPV4("32") "00000100", 44, { IP_ID, { 24, 4, 1, 300 } } },
	{ IPV4("2f") "1000080000000000" IPV4("01"), 64, { IP_ID, { 24, 4, 1, 300 }, { 32, 2, 1, 9 } } },
	{ IPV6("33") "880400000000010000000000000000000000000000000000" UDP("0001"), 80,
	  { { 48, 4, 1, 300 } } },
};

static u64 wraps[5];

static u32 roll(void)
{
	static u64 state;

	state = state * 6364136223846793005 + 1442695040888963407;
	return state >> 33;
}

static void start(struct flow *flow)
{
	for (size_t i = 0; flow->hex[2 * i]; i++)
		require(sscanf(flow->hex + 2 * i, "%2hhx", &flow->packet[i]) == 1);
	for (struct counter *c = flow->counters; c->bytes; c++)
		memset(flow->packet + c->at, 0xff, c->bytes - 1);
}

static void advance(struct flow *flow)
{
	for (struct counter *c = flow->counters; c->bytes; c++) {
		u32 step = c->step + (c->leap && roll() % 64 == 0 ? roll() % c->leap : 0);
		u8 *field = flow->packet + c->at;

		if (c->bytes == 2) {
			put_unaligned_be16(get_unaligned_be16(field) + step, field);
			wraps[2] += get_unaligned_be16(field) < step;
		} else {
			put_unaligned_be32(get_unaligned_be32(field) + step, field);
			wraps[4] += get_unaligned_be32(field) < step;
		}
	}
	mend_packet(flow->packet, flow->len, true);
}

int main(int argc, char **argv)
{
	static struct link link = { .limit = 1500, .honest = true };
	unsigned long long millions, lost = 0;

	if (argc < 2 || !parse_number(argv[1], U32_MAX, &millions))
		errx(2, "usage: soak MILLIONS [words]");
	hc_config_init(&link.cfg);
	for (char **word = argv + 2; *word; word += 2)
		if (!word_find(*word) || !word[1] || word_apply(&link.cfg, word_find(*word), word[1]))
			errx(2, "bad word or value: %s", *word);
	if (link.cfg.tx.max_cid > LINK_MAX_CID)
		errx(2, "max-cid must be at most %d", LINK_MAX_CID);

	link.now = U32_MAX * 1000ULL - 60 * USEC_PER_SEC;
	link_open(&link);
	for (size_t i = 0; i < ARRAY_SIZE(flows); i++)
		start(&flows[i]);

	for (u64 n = 0; n < millions * MILLION; n++) {
		struct flow *flow = &flows[n % ARRAY_SIZE(flows)];

		link.now += 2000 + roll() % 500;
		/* The flows take turns, so each loses up to four packets; see loses_packet(). */
		if (roll() % 2000 == 0)
			link.outage = roll() % (4 * ARRAY_SIZE(flows));
		advance(flow);
		lost += !link_send(&link, link.ends, flow->packet, flow->len);
		link_flush(&link, link.ends->peer);
	}
	link_close(&link);
	printf("%llu million packets, %llu lost, none wrong; %llu wraps of 16 bits, %llu of 32:",
	       millions, lost, wraps[2], wraps[4]);
	for (char **word = argv + 2; *word; word++)
		printf(" %s", *word);
	putchar('\n');
	return 0;
}
