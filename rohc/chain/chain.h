/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The IP, extension and tunnel headers in front of the transport header, and
 * their static, dynamic, replicate and irregular chains (RFC 6846, section 6.2;
 * RFC 5225, section 6.5).
 *
 * A context keeps these headers as they were in the last packet. To decompress,
 * a profile copies them, overwrites the fields that the chains and its base
 * header carry, and then calls rohc_chain_infer() for the lengths and
 * checksums.
 */
#ifndef _ROHC_CHAIN_H
#define _ROHC_CHAIN_H

#include <hc/bytes.h>
#include <hc/codec.h>

#include "../field/ip_id.h"
#include "change.h"
#include "ip.h"

/* A chain holds at most this many headers and this many octets. */
#define ROHC_MAX_CHAIN_HEADERS	24
#define ROHC_MAX_CHAIN		512

#define ROHC_PROTO_MINE	55

/**
 * enum rohc_header_type - the headers that a chain can hold
 * @ROHC_HEADER_IPV4: IPv4 without options
 * @ROHC_HEADER_IPV6: IPv6
 * @ROHC_HEADER_OPTIONS: IPv6 hop-by-hop or destination options
 * @ROHC_HEADER_ROUTING: an IPv6 routing header
 * @ROHC_HEADER_GRE: generic routing encapsulation
 * @ROHC_HEADER_MINE: minimal encapsulation
 * @ROHC_HEADER_AH: an authentication header
 * @ROHC_HEADER_ESP_NULL: ESP with NULL encryption, as in RFC 4996; only received
 * @ROHC_HEADER_NONE: any other protocol, which ends the chain
 */
enum rohc_header_type {
	ROHC_HEADER_IPV4,
	ROHC_HEADER_IPV6,
	ROHC_HEADER_OPTIONS,
	ROHC_HEADER_ROUTING,
	ROHC_HEADER_GRE,
	ROHC_HEADER_MINE,
	ROHC_HEADER_AH,
	ROHC_HEADER_ESP_NULL,
	ROHC_HEADER_NONE,
};

/**
 * struct rohc_chain - the layout of the headers before the transport header
 * @len: their total length
 * @inner: the offset of the innermost IP header
 * @count: the number of headers
 * @protocol: the protocol that follows the last of them
 * @type: the &enum rohc_header_type of each header, outermost first
 * @offset: the offset of each header
 */
struct rohc_chain {
	u16 len;
	u16 inner;
	u8 count;
	u8 protocol;
	u8 type[ROHC_MAX_CHAIN_HEADERS];
	u16 offset[ROHC_MAX_CHAIN_HEADERS];
};

/**
 * struct rohc_chain_ctl - the control fields and flags that shape the chain
 * items
 * @outer_zero: a bit for each position in the chain, set for an outer IPv4
 *	header whose IP-ID behaviour is zero. The other outer IP-IDs are random.
 * @ip_id_behavior: the &enum rohc_ip_id_behavior of the innermost IP header
 * @v2: the items are those of RFC 5225, and not those of RFC 6846
 * @esp_null: ESP has an item, as in RFC 4996, and does not end the chain
 * @outer_tos: this packet's irregular chain has the TOS of each outer IP header
 * @outer_ttl: it has the TTL of each outer IP header
 * @long_seq: it is written with 31 bits of each GRE or AH sequence number, and
 *	not 7. A reader learns the width from the item.
 * @endpoint: the innermost IP header's dynamic item also carries @reorder_ratio
 *	and @msn, as in the IP-only profile 0x0104
 * @reorder_ratio: the reordering ratio, if @endpoint is set
 * @msn: the MSN, if @endpoint is set
 */
struct rohc_chain_ctl {
	u32 outer_zero;
	u8 ip_id_behavior;
	bool v2;
	bool esp_null;

	bool outer_tos;
	bool outer_ttl;
	bool long_seq;

	bool endpoint;
	u8 reorder_ratio;
	u16 msn;
};

bool rohc_chain_parse_nested(struct rohc_chain *chain, const u8 *data,
			     unsigned int len);
void rohc_chain_cut(struct rohc_chain *chain, const u8 *data,
		    unsigned int count);
void rohc_chain_flow(const struct rohc_chain *chain, const u8 *data,
		     struct hc_flow *flow);
void rohc_chain_start(const struct rohc_chain *chain, const u8 *data,
		      struct rohc_chain_ctl *ctl);
u32 rohc_chain_outer_changes(const struct rohc_chain *chain, const u8 *data,
			     const u8 *last, struct rohc_chain_ctl *ctl,
			     unsigned int depth);
void rohc_chain_infer_nested(const struct rohc_chain *chain, u8 *data,
			     unsigned int len);

/**
 * enum rohc_chain_part - which chain is written or read
 * @ROHC_CHAIN_STATIC: the fields that are constant in a flow
 * @ROHC_CHAIN_DYNAMIC: the fields that may change, in full
 * @ROHC_CHAIN_IRREGULAR: the fields that follow a compressed base header
 */
enum rohc_chain_part {
	ROHC_CHAIN_STATIC,
	ROHC_CHAIN_DYNAMIC,
	ROHC_CHAIN_IRREGULAR,
};

void rohc_chain_put(struct hc_writer *w, enum rohc_chain_part part,
		    const struct rohc_chain *chain, const u8 *data,
		    struct rohc_chain_ctl *ctl);
void rohc_chain_get(struct hc_reader *r, enum rohc_chain_part part,
		    const struct rohc_chain *chain, u8 *data,
		    struct rohc_chain_ctl *ctl);
enum rohc_drop rohc_chain_get_static(struct hc_reader *r,
				     struct rohc_chain *chain, u8 *data,
				     struct rohc_chain_ctl *ctl, bool bare);
void rohc_chain_put_replicate(struct hc_writer *w,
			      const struct rohc_chain *chain, const u8 *data,
			      const u8 *base, struct rohc_chain_ctl *ctl);
enum rohc_drop rohc_chain_get_replicate(struct hc_reader *r,
					struct rohc_chain *chain, u8 *data,
					const struct rohc_chain *base_chain,
					const u8 *base,
					struct rohc_chain_ctl *ctl);

bool rohc_has_checksum(const struct rohc_chain *chain, const u8 *transport, unsigned int len);
bool rohc_checksum_ok(const struct rohc_chain *chain, const u8 *header,
		      unsigned int header_len, const u8 *payload,
		      unsigned int payload_len);

/*
 * Nearly every packet has one IP header and nothing else in its chain. The
 * functions below handle that case inline, without the item operations.
 */
static inline bool rohc_chain_is_single_ip(const struct rohc_chain *chain)
{
	return likely(chain->count == 1);
}

/* Returns the type of header that @protocol means after IPv4, or after IPv6. */
static inline enum rohc_header_type rohc_header_type(u8 protocol, bool v4)
{
	switch (protocol) {
	case IPPROTO_IPIP:
		return ROHC_HEADER_IPV4;
	case IPPROTO_IPV6:
		return ROHC_HEADER_IPV6;
	case IPPROTO_HOPOPTS:
	case IPPROTO_DSTOPTS:
		return v4 ? ROHC_HEADER_NONE : ROHC_HEADER_OPTIONS;
	case IPPROTO_ROUTING:
		return v4 ? ROHC_HEADER_NONE : ROHC_HEADER_ROUTING;
	case IPPROTO_GRE:
		return ROHC_HEADER_GRE;
	case ROHC_PROTO_MINE:
		return v4 ? ROHC_HEADER_MINE : ROHC_HEADER_NONE;
	case IPPROTO_AH:
		return ROHC_HEADER_AH;
	default:
		return ROHC_HEADER_NONE;
	}
}

/*
 * Fills @chain with as many of the packet's headers as can be restored bit for
 * bit. Returns false if not even the first one can.
 */
static inline bool rohc_chain_parse(struct rohc_chain *chain, const u8 *data,
				    unsigned int len)
{
	bool v4 = rohc_ipv4_inferable(data, len);

	if (!v4 && !rohc_ipv6_inferable(data, len))
		return false;
	chain->len = v4 ? IPV4_LEN : IPV6_LEN;
	chain->inner = 0;
	chain->count = 1;
	chain->protocol = data[v4 ? IPV4_PROTOCOL : IPV6_NEXT];
	chain->type[0] = v4 ? ROHC_HEADER_IPV4 : ROHC_HEADER_IPV6;
	chain->offset[0] = 0;
	return rohc_header_type(chain->protocol, v4) == ROHC_HEADER_NONE ||
	       rohc_chain_parse_nested(chain, data, len);
}

/* Copies the headers. The two usual lengths are constants, to avoid a call. */
static inline void rohc_chain_copy(const struct rohc_chain *chain, u8 *to,
				   const u8 *from)
{
	if (chain->len == IPV4_LEN)
		memcpy(to, from, IPV4_LEN);
	else if (chain->len == IPV6_LEN)
		memcpy(to, from, IPV6_LEN);
	else
		memcpy(to, from, chain->len);
}

/* Returns how the innermost IP header differs from @old, but for its IP-ID. */
static inline u32 rohc_ip_changes(const u8 *ip, const u8 *old)
{
	u32 changes = 0;
	u8 tos;

	/* In both versions of IP, these fields all lie in octets 0, 1 and 6 to 9. */
	if (likely(get_unaligned_le16(ip) == get_unaligned_le16(old) &&
		   get_unaligned_le32(ip + 6) == get_unaligned_le32(old + 6)))
		return 0;
	tos = rohc_ip_tos(ip) ^ rohc_ip_tos(old);
	if (tos & TOS_DSCP)
		changes |= ROHC_CHANGE_DSCP;
	if (tos & TOS_ECN)
		changes |= ROHC_CHANGE_ECN;
	if (rohc_ip_ttl(ip) != rohc_ip_ttl(old))
		changes |= ROHC_CHANGE_TTL;
	if (rohc_ip_df(ip) != rohc_ip_df(old))
		changes |= ROHC_CHANGE_DF;
	return changes;
}

/*
 * Returns what differs from the @last packet, as a mask of enum rohc_change.
 * @depth is the size of the window. The profile itself tracks the behaviour of
 * the innermost IP-ID.
 */
static inline u32 rohc_chain_changes(const struct rohc_chain *chain,
				     const u8 *data, const u8 *last,
				     struct rohc_chain_ctl *ctl,
				     unsigned int depth)
{
	u32 changes = rohc_ip_changes(data + chain->inner, last + chain->inner);

	if (!rohc_chain_is_single_ip(chain))
		changes |= rohc_chain_outer_changes(chain, data, last, ctl,
						    depth);
	return changes;
}

static inline void rohc_chain_put_irregular(struct hc_writer *w,
					    const struct rohc_chain *chain,
					    const u8 *data,
					    struct rohc_chain_ctl *ctl)
{
	if (!rohc_chain_is_single_ip(chain))
		rohc_chain_put(w, ROHC_CHAIN_IRREGULAR, chain, data, ctl);
	else if (ctl->ip_id_behavior == ROHC_IP_ID_RANDOM &&
		 rohc_ip_is_v4(data))
		hc_put16(w, rohc_ipv4_id(data));
}

/* The part of rohc_chain_get_irregular() for a chain of one header. */
static __always_inline void rohc_ip_get_irregular(struct hc_reader *r, u8 *ip,
						  enum rohc_ip_id_behavior behavior)
{
	if (!rohc_ip_id_sequential(behavior) && rohc_ip_is_v4(ip))
		rohc_ipv4_set_id(ip, behavior == ROHC_IP_ID_RANDOM ? hc_get16(r) : 0);
}

/*
 * Reads the irregular chain. It sets an innermost IP-ID that is random or zero.
 * A sequential one is left to the profile, whose base header carries it.
 */
static inline void rohc_chain_get_irregular(struct hc_reader *r,
					    const struct rohc_chain *chain,
					    u8 *data,
					    struct rohc_chain_ctl *ctl)
{
	if (rohc_chain_is_single_ip(chain))
		rohc_ip_get_irregular(r, data, ctl->ip_id_behavior);
	else
		rohc_chain_get(r, ROHC_CHAIN_IRREGULAR, chain, data, ctl);
}

/* Fills in the lengths and checksums of a packet of @len bytes. */
static inline void rohc_chain_infer(const struct rohc_chain *chain, u8 *data,
				    unsigned int len)
{
	if (rohc_chain_is_single_ip(chain))
		rohc_ip_infer(data, len);
	else
		rohc_chain_infer_nested(chain, data, len);
}

#endif /* _ROHC_CHAIN_H */
