/* SPDX-License-Identifier: GPL-2.0 */
/* The bytecode of RFC 7400, section 2. */
#ifndef _GHC_BYTECODE_H
#define _GHC_BYTECODE_H

#include <hc/bytes.h>

#define GHC_LITERAL_MAX		95	/* 0kkkkkkk */
#define GHC_ZEROS		0x80	/* 1000nnnn */
#define GHC_ZEROS_MAX		17
#define GHC_STOP		0x90
#define GHC_EXTEND		0xa0	/* 101nssss */
#define GHC_EXTEND_N		BIT(4)
#define GHC_EXTEND_S		GENMASK(3, 0)
#define GHC_EXTEND_UNIT		8
#define GHC_COPY		0xc0	/* 11nnnkkk */
#define GHC_COPY_N		GENMASK(5, 3)
#define GHC_COPY_K		GENMASK(2, 0)
#define GHC_RUN_MIN		2	/* of zeros, and of a copy */

#define GHC_ADDRESSES_LEN	32
#define GHC_DICTIONARY_LEN	48

/* The most bytes of one packet that are coded. 6LoWPAN's own end at 2047. */
#define GHC_MAX_CODED		2048
#define GHC_WINDOW		(GHC_DICTIONARY_LEN + GHC_MAX_CODED)

/*
 * The steps of full search that a packet gets, which no 512 bytes use up. After
 * them, a position is compared with the nearest few candidates only.
 */
#define GHC_SEARCH_STEPS	262144
#define GHC_SEARCH_FEW		8
#define GHC_HASH_BITS		10

/**
 * struct ghc_step - the best way to code the data from some position on
 * @cost: the length of all that code
 * @len: how many bytes its first instruction yields
 * @distance: how far back it copies from, or one of the two values below
 */
struct ghc_step {
	u16 cost;
	u16 len;
	u16 distance;
};

#define GHC_STEP_LITERAL	0
#define GHC_STEP_ZEROS		1

/**
 * struct ghc_encoder - the search for the shortest code; too big for a stack
 * @steps_left: of %GHC_SEARCH_STEPS; the caller sets it for each packet
 * @end: where the data ends in @window
 * @window: the dictionary, then the data; the other arrays share its positions
 * @plan: the result
 * @latest: by hash of two bytes, their last position plus one
 * @earlier: by position, the one before it with the same hash, plus one
 * @match: by distance, the last match that was seen at it
 */
struct ghc_encoder {
	int steps_left;
	unsigned int end;
	u8 window[GHC_WINDOW];
	struct ghc_step plan[GHC_WINDOW + 1];
	u16 latest[1 << GHC_HASH_BITS];
	u16 earlier[GHC_WINDOW];
	struct ghc_match {
		u16 start;
		u16 len;
	} match[GHC_WINDOW];
};

void ghc_dictionary(u8 *dictionary, const u8 *addresses);
void ghc_decode(struct hc_reader *r, struct hc_writer *w, const u8 *addresses,
		bool until_stop);
unsigned int ghc_plan(struct ghc_encoder *e, const u8 *addresses, const u8 *data,
		      unsigned int len);
void ghc_encode(const struct ghc_encoder *e, struct hc_writer *w);

#endif /* _GHC_BYTECODE_H */
