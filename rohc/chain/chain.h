/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The IP, extension and tunnel headers in front of the transport header, and
 * their static, dynamic, replicate and irregular chains (RFC 6846, section 6.2;
 * RFC 5225, section 6.5).
 *
 * A context keeps these headers as they were in the last packet. To decompress,
 * a profile copies them, lets the chains and its base header overwrite what was
 * sent, and has the rest inferred.
 */
#ifndef _ROHC_CHAIN_H
#define _ROHC_CHAIN_H

#include <hc/bytes.h>
#include <hc/codec.h>

#include "../field/ip_id.h"
#include "change.h"
#include "ip.h"

/* IP, extension and tunnel headers in front of the transport header. */
#define ROHC_MAX_CHAIN_HEADERS	24
#define ROHC_MAX_CHAIN		512

#define ROHC_PROTO_MINE	55

enum rohc_header_type {
	ROHC_HEADER_IPV4,
	ROHC_HEADER_IPV6,
	ROHC_HEADER_OPTIONS,	/* hop-by-hop or destination */
	ROHC_HEADER_ROUTING,
	ROHC_HEADER_GRE,
	ROHC_HEADER_MINE,
	ROHC_HEADER_AH,
	ROHC_HEADER_NONE,
};

/* Where the headers lie. It does not change within a flow. */
struct rohc_chain {
	u16 len;
	u16 inner;	/* offset of the innermost IP header */
	u8 count;
	u8 protocol;	/* of what follows */
	u8 type[ROHC_MAX_CHAIN_HEADERS];
	u16 offset[ROHC_MAX_CHAIN_HEADERS];
};

/* The control fields, and what else shapes the items. */
struct rohc_chain_ctl {
	u32 outer_zero;		/* by position: outer IPv4 headers with IP-ID 0 */
	u8 ip_id_behavior;	/* of the innermost header */
	bool v2;		/* the items of RFC 5225, not of RFC 6846 */

	/* What the irregular chain of this packet holds. */
	bool outer_tos;
	bool outer_ttl;
	bool long_seq;		/* only for writing */

	/* Profile 0x0104 has these in its innermost dynamic item. */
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

bool rohc_checksum_ok(const struct rohc_chain *chain, const u8 *header,
		      unsigned int header_len, const u8 *payload,
		      unsigned int payload_len);

/* Nearly every packet has one IP header; what follows has a short cut for it. */
static inline bool rohc_chain_is_single_ip(const struct rohc_chain *chain)
{
	return likely(chain->count == 1);
}

/* The header that @protocol announces behind an IP header of this version. */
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
 * Takes as many headers as can be restored bit for bit. Returns false if not
 * even the first can.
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

/*
 * What differs from the @last packet, as enum rohc_change, for a window of
 * @depth. The behaviour of the innermost IP-ID is left to the profile.
 */
static inline u32 rohc_chain_changes(const struct rohc_chain *chain,
				     const u8 *data, const u8 *last,
				     struct rohc_chain_ctl *ctl,
				     unsigned int depth)
{
	const u8 *ip = data + chain->inner, *old = last + chain->inner;
	u8 tos = rohc_ip_tos(ip) ^ rohc_ip_tos(old);
	u32 changes = 0;

	if (unlikely(tos))
		changes |= (tos & TOS_DSCP ? ROHC_CHANGE_DSCP : 0) |
			   (tos & TOS_ECN ? ROHC_CHANGE_ECN : 0);
	if (unlikely(rohc_ip_ttl(ip) != rohc_ip_ttl(old)))
		changes |= ROHC_CHANGE_TTL;
	if (unlikely(rohc_ip_df(ip) != rohc_ip_df(old)))
		changes |= ROHC_CHANGE_DF;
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

/* Sets an innermost IP-ID that is random or zero, and leaves a sequential one. */
static inline void rohc_chain_get_irregular(struct hc_reader *r,
					    const struct rohc_chain *chain,
					    u8 *data,
					    struct rohc_chain_ctl *ctl)
{
	u8 behavior = ctl->ip_id_behavior;

	if (!rohc_chain_is_single_ip(chain))
		rohc_chain_get(r, ROHC_CHAIN_IRREGULAR, chain, data, ctl);
	else if (!rohc_ip_id_sequential(behavior) && rohc_ip_is_v4(data))
		rohc_ipv4_set_id(data, behavior == ROHC_IP_ID_RANDOM ?
				       hc_get16(r) : 0);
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
