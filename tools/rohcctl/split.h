/* SPDX-License-Identifier: GPL-2.0 */
/* Which way each packet of a capture would cross the link. */
#ifndef _SPLIT_H
#define _SPLIT_H

#include "capture.h"

#define SPLIT_NAMES_MAX	16
#define SPLIT_SIDES	65536

/* What can tell the direction, from the best to the last resort. */
enum split_method {
	SPLIT_WORD,
	SPLIT_MARKS,
	SPLIT_LINK_ADDRESSES,
	SPLIT_CONVERSATIONS,
	SPLIT_METHODS
};

/* An IP prefix or, with version 0, a MAC address. */
struct split_name {
	u8 version;
	u8 bits;
	u8 addr[16];
};

/**
 * struct split - what has been learnt of the two sides
 * @names: the local side, as the user has named it
 * @n_names: their number
 * @seen: for each method, BIT() of each direction that it has claimed
 * @used: for each method, whether it has placed a packet
 * @directions: BIT() of each direction in which a packet has been placed
 * @first: the first packet between two hosts, as if the local one had sent it
 * @against_guess: that packet was placed otherwise than its addresses suggest
 * @has_station: a link address has been given a side
 * @sides: hashes of addresses, with the direction in which each sends in the low bits
 */
struct split {
	struct split_name names[SPLIT_NAMES_MAX];
	unsigned int n_names;
	u8 seen[SPLIT_METHODS];
	bool used[SPLIT_METHODS];
	u8 directions;
	struct hc_flow first;
	bool against_guess;
	bool has_station;
	u32 sides[SPLIT_SIDES];
};

void split_name_local(struct split *split, const char *text);
enum direction split_direction(struct split *split, const struct record *record);
bool split_is_reversed(const struct split *split);
enum split_method split_method(const struct split *split);

#endif /* _SPLIT_H */
