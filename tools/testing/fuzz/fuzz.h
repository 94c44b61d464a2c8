/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _FUZZ_H
#define _FUZZ_H

#include <stdio.h>

#include "script.h"

/* Not assert(), which a flag could turn off. */
#define require(condition) do {							\
	if (!(condition)) {							\
		fprintf(stderr, "%s:%d: broken: %s\n", __FILE__, __LINE__, #condition); \
		abort();							\
	}									\
} while (0)

#define OPS_HONEST	GENMASK(OP_LOSE, 0)
#define OPS_HOSTILE	GENMASK(OP_COUNT - 1, 0)

struct target {
	const char *name;
	void (*run)(const struct target *target, const u8 *data, size_t size);
	enum rohc_scheme scheme;
	u32 profiles;		/* those that a script may turn on */
	u32 ops;		/* those that it may use */
	u16 mrru;		/* unless it sets another */
};

struct frame {
	u8 *data;
	unsigned int len;
	enum hc_frame type;
};

#define LINK_MAX_CID	300
#define LINK_HISTORY	8

struct end {
	struct hc_codec *codec;
	struct end *peer;
	size_t received;	/* bytes */
	size_t answered;	/* bytes of feedback */
	u8 lost[LINK_MAX_CID + 1];	/* of its frames, in a row */
	struct frame history[LINK_HISTORY];
	unsigned int sent;
};

struct link {
	struct hc_config cfg;
	struct end ends[2];
	u64 now;
	unsigned int limit;
	bool honest;		/* so each frame that arrives must give its packet */
	bool lossy;		/* the script has asked for losses */

	/* what happens to the next frames */
	unsigned int outage;
	u64 losses;
	struct hc_reader damage;
	unsigned int damage_at;
	unsigned int damage_cut;
};

/* link.c */
extern bool tracing;

void link_open(struct link *link);
void link_close(struct link *link);
void link_receive(struct link *link, struct end *end, const struct frame *frame);
void link_side_feedback(struct link *link, struct end *end, const struct frame *frame);
bool link_send(struct link *link, struct end *end, const u8 *packet, unsigned int len);
void link_flush(struct link *link, struct end *end);
u8 *exact_copy(const u8 *data, size_t len, size_t zeros);

void fuzz_script(const struct target *target, const u8 *data, size_t size);
void fuzz_bundle(const struct target *target, const u8 *data, size_t size);
void fuzz_radio(const struct target *target, const u8 *data, size_t size);
void fuzz_announce(const struct target *target, const u8 *data, size_t size);
void fuzz_hdlc(const struct target *target, const u8 *data, size_t size);
void fuzz_kiss(const struct target *target, const u8 *data, size_t size);
void fuzz_ppp_option(const struct target *target, const u8 *data, size_t size);

#endif /* _FUZZ_H */
