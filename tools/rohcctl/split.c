// SPDX-License-Identifier: GPL-2.0
/*
 * A link has a compressor for each direction, so a capture must be split in two.
 *
 * The user's word decides where it applies. Otherwise the capture's own marks do,
 * or its link addresses, but each only once it has shown both directions: a tap
 * marks all as inbound, and some tools write the same addresses on every frame.
 * The last resort is that two hosts which talk are on opposite sides.
 */
#include <arpa/inet.h>
#include <netinet/ether.h>

#include "headers.h"
#include "linktype.h"
#include "split.h"

#define DIRECTION_BITS	3U
#define BOTH		(BIT(DIRECTION_SENT) | BIT(DIRECTION_RECEIVED))

static const struct split_name private_networks[] = {
	{ 4, 8, { 10 } }, { 4, 12, { 172, 16 } }, { 4, 16, { 192, 168 } },
	{ 4, 10, { 100, 64 } }, { 6, 7, { 0xfc } },
};

static bool parse_name(char *text, struct split_name *name)
{
	const char *addr = strsep(&text, "/");
	const struct ether_addr *mac = ether_aton(addr);
	unsigned long long bits;

	if (inet_pton(AF_INET, addr, name->addr) == 1) {
		name->version = 4;
		bits = 32;
	} else if (inet_pton(AF_INET6, addr, name->addr) == 1) {
		name->version = 6;
		bits = 128;
	} else if (mac && strlen(addr) < 3 * MAC_LEN) {
		memcpy(name->addr, mac, MAC_LEN);
		bits = 8 * MAC_LEN;
	} else {
		return false;
	}
	if (text && !parse_number(text, bits, &bits))
		return false;
	name->bits = bits;
	return true;
}

void split_name_local(struct split *split, const char *text)
{
	char *copy = need_memory(strdup(text)), *rest = copy;

	while (rest)
		if (split->n_names == SPLIT_NAMES_MAX ||
		    !parse_name(strsep(&rest, ","), &split->names[split->n_names++]))
			die("local-side must be up to %d IP addresses, prefixes or MAC addresses, with commas, not \"%s\"",
			    SPLIT_NAMES_MAX, text);
	free(copy);
}

static bool is_named(const struct split_name *names, unsigned int count, u8 version,
		     const u8 *addr)
{
	for (const struct split_name *name = names; name < names + count; name++) {
		unsigned int bytes = name->bits / 8, bits = name->bits % 8;

		if (name->version == version && !memcmp(name->addr, addr, bytes) &&
		    (!bits || !((name->addr[bytes] ^ addr[bytes]) >> (8 - bits))))
			return true;
	}
	return false;
}

/* The direction of a packet between the local side that @names describe and the rest. */
static enum direction by_names(const struct split_name *names, unsigned int count, u8 version,
			       const u8 *src, const u8 *dst)
{
	bool from = is_named(names, count, version, src);

	if (from == is_named(names, count, version, dst))
		return DIRECTION_UNKNOWN;
	return from ? DIRECTION_SENT : DIRECTION_RECEIVED;
}

static enum direction opposite(enum direction direction)
{
	return direction ? DIRECTION_SENT + DIRECTION_RECEIVED - direction : DIRECTION_UNKNOWN;
}

/*
 * The direction in which @addr sends. If that is not known, it becomes @new.
 * Addresses of different kinds differ in @len. The table is of fixed size, and an
 * address that has lost its place gets its side back from the next one it talks to.
 */
static enum direction side_of(struct split *split, const u8 *addr, unsigned int len,
			      enum direction new)
{
	static const hsiphash_key_t key;
	u32 hash = hsiphash(addr, len, &key), *entry = &split->sides[(hash >> 2) % SPLIT_SIDES];

	if ((*entry ^ hash) <= DIRECTION_BITS && *entry & DIRECTION_BITS)
		return *entry & DIRECTION_BITS;
	if (new)
		*entry = (hash & ~DIRECTION_BITS) | new;
	return new;
}

/* Puts two addresses on opposite sides, by what is known of either, or else by @guess. */
static enum direction by_pair(struct split *split, const u8 *src, const u8 *dst,
			      unsigned int len, enum direction guess)
{
	enum direction from = side_of(split, src, len,
				      opposite(side_of(split, dst, len, DIRECTION_UNKNOWN)) ?: guess);

	if (side_of(split, dst, len, opposite(from)) != from)
		return from;
	/* Both are on one side, yet the two halves of their conversation must part. */
	return memcmp(src, dst, len) < 0 ? DIRECTION_SENT : DIRECTION_RECEIVED;
}

static bool is_group(const struct hc_flow *flow)
{
	return flow->ip_version == 4 ? *flow->dst >= 224 : *flow->dst == 0xff;
}

/* With nothing else to go by, a private address is local, or else the sender. */
static enum direction first_guess(const struct hc_flow *flow)
{
	return by_names(private_networks, ARRAY_SIZE(private_networks), flow->ip_version,
			flow->src, flow->dst) ?: DIRECTION_SENT;
}

/* A new host is likely on the side of others in its /24 or /64. */
static enum direction guess_by_networks(struct split *split, const struct hc_flow *flow,
					enum direction marked)
{
	unsigned int len = flow->ip_version == 4 ? 3 : 8;

	if (marked || !memcmp(flow->src, flow->dst, len))
		return marked ?: first_guess(flow);
	return by_pair(split, flow->src, flow->dst, len, first_guess(flow));
}

static enum direction by_conversation(struct split *split, const struct record *record,
				      const struct hc_flow *flow, enum direction marked)
{
	unsigned int len = flow->ip_version == 4 ? 4 : 16;
	struct hc_flow inner;

	if (is_group(flow))
		return side_of(split, flow->src, len, DIRECTION_UNKNOWN) ?: marked ?: DIRECTION_SENT;
	if (memcmp(flow->src, flow->dst, len))
		return by_pair(split, flow->src, flow->dst, len,
			       guess_by_networks(split, flow, marked));
	/* A host that talks to itself: the client, with the higher port, is local. */
	headers_flow(record->data, record->len, &inner);
	return inner.src_port >= inner.dst_port ? DIRECTION_SENT : DIRECTION_RECEIVED;
}

static enum direction by_link_addresses(struct split *split, const struct record *record,
					enum direction guess)
{
	const struct station *from = &record->from, *to = &record->to;
	const unsigned int len = sizeof(from->addr);
	bool first = !split->has_station;

	if (!memcmp(from->addr, to->addr, len))
		return DIRECTION_UNKNOWN;
	split->has_station = true;
	if (!to->group)
		return by_pair(split, from->addr, to->addr, len, guess);
	/* Of stations that only broadcast, the first is taken for the local one. */
	return side_of(split, from->addr, len, first ? guess : DIRECTION_UNKNOWN) ?:
	       DIRECTION_RECEIVED;
}

static enum direction by_word(const struct split *split, const struct record *record,
			      const struct hc_flow *flow)
{
	return by_names(split->names, split->n_names, flow->ip_version, flow->src, flow->dst) ?:
	       by_names(split->names, split->n_names, 0, record->from.addr, record->to.addr);
}

static void note_first(struct split *split, const struct hc_flow *flow, enum direction direction)
{
	if (split->first.ip_version || is_group(flow))
		return;
	split->first = *flow;
	split->against_guess = direction != first_guess(flow);
	if (direction == DIRECTION_RECEIVED)
		flow_reverse(&split->first);
}

/* @record has at least the fixed part of an IP header. */
enum direction split_direction(struct split *split, const struct record *record)
{
	enum direction claims[SPLIT_METHODS];
	struct hc_flow flow = {};
	int method;

	headers_addresses(record->data, &flow);
	claims[SPLIT_WORD] = by_word(split, record, &flow);
	claims[SPLIT_MARKS] = record->direction;
	claims[SPLIT_CONVERSATIONS] = by_conversation(split, record, &flow,
						      claims[SPLIT_WORD] ?: record->direction);
	claims[SPLIT_LINK_ADDRESSES] = by_link_addresses(split, record,
							 claims[SPLIT_CONVERSATIONS]);

	for (method = 0; method < SPLIT_CONVERSATIONS; method++) {
		if (!claims[method])
			continue;
		split->seen[method] |= BIT(claims[method]);
		if (method == SPLIT_WORD || split->seen[method] == BOTH)
			break;
	}
	note_first(split, &flow, claims[method]);
	split->used[method] = true;
	split->directions |= BIT(claims[method]);
	return claims[method];
}

/* Whether sent and received must swap names, because marks that proved false gave them. */
bool split_is_reversed(const struct split *split)
{
	return split->against_guess && split->seen[SPLIT_MARKS] &&
	       split_method(split) > SPLIT_MARKS;
}

/* The best method that has placed a packet. */
enum split_method split_method(const struct split *split)
{
	int method;

	/* In a capture of one direction, marks cannot show both, but have not been wrong. */
	for (method = 0; method < SPLIT_CONVERSATIONS; method++)
		if (split->used[method] || (method == SPLIT_MARKS && split->directions &&
					    split->seen[method] == split->directions))
			break;
	return method;
}
