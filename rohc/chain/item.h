/* SPDX-License-Identifier: GPL-2.0 */
/* One protocol header's part in the chains. Only chain.c calls these. */
#ifndef _ROHC_ITEM_H
#define _ROHC_ITEM_H

#include "chain.h"

/* Which header of a chain is meant. */
struct rohc_place {
	struct rohc_chain_ctl *ctl;
	unsigned int position;
	bool innermost;
};

typedef void (*rohc_put_fn)(struct hc_writer *w, const u8 *h, struct rohc_place *at);
typedef void (*rohc_get_fn)(struct hc_reader *r, u8 *h, struct rohc_place *at);

/**
 * struct rohc_item - how one kind of header is compressed
 * @parse: its length, or 0 if it could not be restored bit for bit
 * @next: the protocol behind it
 * @put: write its item, by enum rohc_chain_part; NULL for an empty one
 * @get: read the dynamic or irregular item into the header
 * @get_static: read the static item, and append the header to @out
 * @put_replicate: write the item for a header whose static part is @base's
 * @get_replicate: read it, and append the header to @out
 * @changes: optional; enum rohc_change against @old, if this is no innermost IP
 * @infer: optional; fill in what is never sent
 *
 * @h is the header, and @left the number of bytes from there to the end.
 */
struct rohc_item {
	unsigned int (*parse)(const u8 *h, unsigned int left);
	u8 (*next)(const u8 *h);
	rohc_put_fn put[ROHC_CHAIN_IRREGULAR + 1];
	rohc_get_fn get[ROHC_CHAIN_IRREGULAR + 1];
	void (*get_static)(struct hc_reader *r, struct hc_writer *out,
			   struct rohc_place *at);
	void (*put_replicate)(struct hc_writer *w, const u8 *h, const u8 *base,
			      struct rohc_place *at);
	void (*get_replicate)(struct hc_reader *r, struct hc_writer *out,
			      const u8 *base, struct rohc_place *at);
	u32 (*changes)(const u8 *h, const u8 *old, struct rohc_place *at,
		       unsigned int depth);
	void (*infer)(u8 *h, unsigned int left);
};

extern const struct rohc_item rohc_ipv4_item, rohc_ipv6_item;
extern const struct rohc_item rohc_options_item, rohc_routing_item;
extern const struct rohc_item rohc_gre_item, rohc_mine_item, rohc_ah_item;

/* The first octet of the replicate items that have two forms. */
#define ROHC_REPLICATE_SAME	0x00
#define ROHC_REPLICATE_NEW	0x80

/* Appends a header of @len zeros, or returns NULL if the chain is too long. */
static inline u8 *rohc_item_append(struct hc_writer *out, unsigned int len)
{
	u8 *h = hc_reserve(out, len);

	return h ? memset(h, 0, len) : NULL;
}

static inline u8 *rohc_item_clone(struct hc_writer *out, const u8 *base,
				  unsigned int len)
{
	u8 *h = hc_reserve(out, len);

	return h ? memcpy(h, base, len) : NULL;
}

/* Reads the first octet of a replicate item: whether the base's fields hold. */
static inline bool rohc_item_replicates(struct hc_reader *r)
{
	u8 form = hc_get8(r);

	if (form & ~ROHC_REPLICATE_NEW)
		hc_reject(r);
	return form == ROHC_REPLICATE_SAME;
}

static inline u8 rohc_item_next_first(const u8 *h)
{
	return h[0];
}

#endif /* _ROHC_ITEM_H */
