// SPDX-License-Identifier: GPL-2.0
/* Walks a chain of headers, and calls the item operations of each header's type. */
#include "item.h"

static const struct rohc_item *const rohc_items[] = {
	[ROHC_HEADER_IPV4]	= &rohc_ipv4_item,
	[ROHC_HEADER_IPV6]	= &rohc_ipv6_item,
	[ROHC_HEADER_OPTIONS]	= &rohc_options_item,
	[ROHC_HEADER_ROUTING]	= &rohc_routing_item,
	[ROHC_HEADER_GRE]	= &rohc_gre_item,
	[ROHC_HEADER_MINE]	= &rohc_mine_item,
	[ROHC_HEADER_AH]	= &rohc_ah_item,
	[ROHC_HEADER_ESP_NULL]	= &rohc_esp_null_item,
};

static bool rohc_header_is_ip(enum rohc_header_type type)
{
	return type <= ROHC_HEADER_IPV6;
}

/* Moves @at on to the header at position @i. */
static void rohc_place_at(struct rohc_place *at, const struct rohc_chain *chain, unsigned int i)
{
	at->position = i;
	at->innermost = chain->offset[i] == chain->inner;
}

/* Adds the header of @len bytes that lies at the chain's end in @data. */
static __always_inline void rohc_chain_append(struct rohc_chain *chain, const u8 *data,
					      enum rohc_header_type type, unsigned int len)
{
	unsigned int at = chain->len, position = chain->count;

	chain->type[position] = type;
	chain->offset[position] = at;
	chain->count = position + 1;
	chain->len = at + len;
	if (rohc_header_is_ip(type))
		chain->inner = at;
	if (rohc_items[type]->next)
		chain->protocol = rohc_items[type]->next(data + at);
}

static enum rohc_header_type rohc_chain_next(const struct rohc_chain *chain,
					     const u8 *data)
{
	return rohc_header_type(chain->protocol,
				rohc_ip_is_v4(data + chain->inner));
}

/*
 * Continues rohc_chain_parse() after the first header. A header that cannot be
 * restored or exceeds the limits starts the payload, so this always returns
 * true.
 */
bool rohc_chain_parse_nested(struct rohc_chain *chain, const u8 *data,
			     unsigned int len)
{
	while (chain->count < ROHC_MAX_CHAIN_HEADERS) {
		enum rohc_header_type type = rohc_chain_next(chain, data);
		unsigned int size;

		if (type == ROHC_HEADER_NONE)
			break;
		size = rohc_items[type]->parse(data + chain->len,
					       len - chain->len);
		if (!size || chain->len + size > ROHC_MAX_CHAIN)
			break;
		rohc_chain_append(chain, data, type, size);
	}
	return true;
}

/* Keeps the first @count headers, at least one. The others become payload. */
void rohc_chain_cut(struct rohc_chain *chain, const u8 *data,
		    unsigned int count)
{
	unsigned int i;

	if (count >= chain->count)
		return;
	chain->count = count;
	chain->len = chain->offset[count];
	for (i = 0; i < count; i++) {
		const u8 *h = data + chain->offset[i];

		if (rohc_header_is_ip(chain->type[i]))
			chain->inner = chain->offset[i];
		chain->protocol = rohc_items[chain->type[i]]->next(h);
	}
}

/* Sets all of @flow but the ports and the id, which become zero. */
void rohc_chain_flow(const struct rohc_chain *chain, const u8 *data,
		     struct hc_flow *flow)
{
	const u8 *ip = data + chain->inner;

	memset(flow, 0, sizeof(*flow));
	flow->ip_version = *ip >> 4;
	flow->protocol = chain->protocol;
	if (rohc_ip_is_v4(ip)) {
		memcpy(flow->src, ip + IPV4_ADDRS, 4);
		memcpy(flow->dst, ip + IPV4_ADDRS + 4, 4);
	} else {
		memcpy(flow->src, ip + IPV6_ADDRS, 16);
		memcpy(flow->dst, ip + IPV6_ADDRS + 16, 16);
	}
}

/* Guesses the IP-ID behaviours from a flow's first packet. */
void rohc_chain_start(const struct rohc_chain *chain, const u8 *data,
		      struct rohc_chain_ctl *ctl)
{
	const u8 *ip = data + chain->inner;
	unsigned int i;

	ctl->ip_id_behavior = rohc_ip_is_v4(ip) ?
			      rohc_ip_id_first(rohc_ipv4_id(ip)) :
			      ROHC_IP_ID_RANDOM;
	ctl->outer_zero = 0;
	for (i = 0; chain->offset[i] < chain->inner; i++)
		if (chain->type[i] == ROHC_HEADER_IPV4 &&
		    !rohc_ipv4_id(data + chain->offset[i]))
			ctl->outer_zero |= BIT(i);
}

/* Returns what has changed in all headers but the innermost IP header. */
u32 rohc_chain_outer_changes(const struct rohc_chain *chain, const u8 *data,
			     const u8 *last, struct rohc_chain_ctl *ctl,
			     unsigned int depth)
{
	struct rohc_place at = { .ctl = ctl };
	u32 changes = 0;
	unsigned int i;

	for (i = 0; i < chain->count; i++) {
		const struct rohc_item *item = rohc_items[chain->type[i]];
		unsigned int offset = chain->offset[i];

		rohc_place_at(&at, chain, i);
		if (item->changes && !at.innermost)
			changes |= item->changes(data + offset, last + offset,
						 &at, depth);
	}
	return changes;
}

void rohc_chain_infer_nested(const struct rohc_chain *chain, u8 *data,
			     unsigned int len)
{
	unsigned int i;

	for (i = 0; i < chain->count; i++) {
		const struct rohc_item *item = rohc_items[chain->type[i]];

		if (item->infer)
			item->infer(data + chain->offset[i],
				    len - chain->offset[i]);
	}
}

void rohc_chain_put(struct hc_writer *w, enum rohc_chain_part part,
		    const struct rohc_chain *chain, const u8 *data,
		    struct rohc_chain_ctl *ctl)
{
	struct rohc_place at = { .ctl = ctl };
	unsigned int i;

	for (i = 0; i < chain->count; i++) {
		const struct rohc_item *item = rohc_items[chain->type[i]];

		rohc_place_at(&at, chain, i);
		if (item->put[part])
			item->put[part](w, data + chain->offset[i], &at);
	}
}

/* Reads the dynamic or the irregular chain. */
void rohc_chain_get(struct hc_reader *r, enum rohc_chain_part part,
		    const struct rohc_chain *chain, u8 *data,
		    struct rohc_chain_ctl *ctl)
{
	struct rohc_place at = { .ctl = ctl };
	unsigned int i;

	for (i = 0; i < chain->count; i++) {
		const struct rohc_item *item = rohc_items[chain->type[i]];

		rohc_place_at(&at, chain, i);
		if (item->get[part])
			item->get[part](r, data + chain->offset[i], &at);
	}
}

/**
 * rohc_chain_get_static() - read a static chain up to the transport header
 * @r: the frame
 * @chain: gets the layout
 * @data: gets the headers; %ROHC_MAX_CHAIN bytes
 * @ctl: selects the items of RFC 5225 or of RFC 6846
 * @bare: end at the IP header that is marked innermost, and take the extension
 *	headers behind it for payload. Only RFC 5225 has that mark.
 *
 * Return: %ROHC_DROP_NONE, or the reason why the chain cannot be used.
 */
enum rohc_drop rohc_chain_get_static(struct hc_reader *r,
				     struct rohc_chain *chain, u8 *data,
				     struct rohc_chain_ctl *ctl, bool bare)
{
	struct hc_writer out = hc_writer(data, ROHC_MAX_CHAIN);
	enum rohc_header_type type = ROHC_HEADER_IPV4;
	struct rohc_place at = { .ctl = ctl };

	chain->len = 0;
	chain->count = 0;
	do {
		if (chain->count == ROHC_MAX_CHAIN_HEADERS)
			return ROHC_DROP_LIMIT;
		/*
		 * The item's first bit gives the IP version. It wins over the
		 * protocol field of the header before, which may disagree.
		 */
		if (rohc_header_is_ip(type))
			type = hc_peek8(r) & 0x80 ? ROHC_HEADER_IPV6 : ROHC_HEADER_IPV4;
		rohc_items[type]->get_static(r, &out, &at);
		if (r->failed)
			return ROHC_DROP_MALFORMED;
		if (out.failed)
			return ROHC_DROP_LIMIT;
		rohc_chain_append(chain, data, type,
				  out.pos - data - chain->len);
		if (type == ROHC_HEADER_ESP_NULL)
			chain->protocol = at.next;
		type = ctl->esp_null && chain->protocol == IPPROTO_ESP ?
		       ROHC_HEADER_ESP_NULL : rohc_chain_next(chain, data);
	} while (type != ROHC_HEADER_NONE &&
		 !(at.innermost && (bare || rohc_header_is_ip(type))));
	return ROHC_DROP_NONE;
}

void rohc_chain_put_replicate(struct hc_writer *w,
			      const struct rohc_chain *chain, const u8 *data,
			      const u8 *base, struct rohc_chain_ctl *ctl)
{
	struct rohc_place at = { .ctl = ctl };
	unsigned int i;

	for (i = 0; i < chain->count; i++) {
		unsigned int offset = chain->offset[i];

		rohc_place_at(&at, chain, i);
		rohc_items[chain->type[i]]->put_replicate(w, data + offset,
							  base + offset, &at);
	}
}

/*
 * Reads a replicate chain. It has the same types of header as @base_chain, but
 * their lengths may differ.
 */
enum rohc_drop rohc_chain_get_replicate(struct hc_reader *r,
					struct rohc_chain *chain, u8 *data,
					const struct rohc_chain *base_chain,
					const u8 *base,
					struct rohc_chain_ctl *ctl)
{
	struct hc_writer out = hc_writer(data, ROHC_MAX_CHAIN);
	struct rohc_place at = { .ctl = ctl };
	unsigned int i;

	chain->len = 0;
	chain->count = 0;
	for (i = 0; i < base_chain->count; i++) {
		enum rohc_header_type type = base_chain->type[i];

		rohc_place_at(&at, base_chain, i);
		rohc_items[type]->get_replicate(r, &out,
						base + base_chain->offset[i],
						&at);
		if (r->failed)
			return ROHC_DROP_MALFORMED;
		if (out.failed)
			return ROHC_DROP_LIMIT;
		rohc_chain_append(chain, data, type,
				  out.pos - data - chain->len);
	}
	chain->protocol = base_chain->protocol;
	return ROHC_DROP_NONE;
}
