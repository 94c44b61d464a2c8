/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The operations that write and read the chain items of one type of header.
 * Only chain.c calls them.
 */
#ifndef _ROHC_ITEM_H
#define _ROHC_ITEM_H

#include "chain.h"

/**
 * struct rohc_place - where in its chain a header lies
 * @ctl: the control fields of the chain
 * @position: the index of the header, which is 0 for the outermost
 * @innermost: this is the innermost IP header
 * @next: the protocol that the static item names, for a header that does not
 *	hold it
 */
struct rohc_place {
	struct rohc_chain_ctl *ctl;
	unsigned int position;
	bool innermost;
	u8 next;
};

typedef void (*rohc_put_fn)(struct hc_writer *w, const u8 *h, struct rohc_place *at);
typedef void (*rohc_get_fn)(struct hc_reader *r, u8 *h, struct rohc_place *at);

/**
 * struct rohc_item - how one type of header is compressed
 * @parse: returns the header's length, or 0 if it cannot be restored bit for
 *	bit
 * @next: returns the protocol that follows the header; NULL if the header does
 *	not hold it
 * @put: writes the item for each &enum rohc_chain_part; NULL if the item is
 *	empty
 * @get: reads the dynamic or irregular item into the header; NULL likewise
 * @get_static: reads the static item, and appends the header to @out
 * @put_replicate: writes the replicate item of a header that has the same
 *	static part as @base
 * @get_replicate: reads the replicate item, and appends the header to @out
 * @changes: optional; returns how the header differs from @old, as a mask of
 *	&enum rohc_change. It is not called for the innermost IP header.
 * @infer: optional; fills in the fields that are never sent
 *
 * @h is the header, and @left is the number of octets from there to the end of
 * the packet.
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
extern const struct rohc_item rohc_gre_item, rohc_mine_item, rohc_ah_item, rohc_esp_null_item;

/*
 * Some replicate items have two forms. Their first octet says whether the base
 * context's fields are kept or new ones follow.
 */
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

/* Reads the first octet of such an item. Returns true if the base's fields are kept. */
static inline bool rohc_item_replicates(struct hc_reader *r)
{
	u8 form = hc_get8(r);

	if (form & ~ROHC_REPLICATE_NEW)
		hc_reject(r);
	return form == ROHC_REPLICATE_SAME;
}

/* This is next() for the headers that start with their Next Header field. */
static inline u8 rohc_item_next_first(const u8 *h)
{
	return h[0];
}

#endif /* _ROHC_ITEM_H */
