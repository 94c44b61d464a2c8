// SPDX-License-Identifier: GPL-2.0
/*
 * Walks uncompressed headers, and codes self-describing variable-length values
 * (section 4.5.6).
 */
#include "../field/lsb.h"
#include "ext.h"

/*
 * Returns an extension header's length from its first two octets, or 0 if no list
 * can hold it.
 */
unsigned int v1_ext_len(u8 type, u8 first, u8 second)
{
	const u8 start[] = { first, second };

	switch (type) {
	case IPPROTO_HOPOPTS:
	case IPPROTO_ROUTING:
	case IPPROTO_DSTOPTS:
		return (second + 1) * 8;
	case IPPROTO_AH:
		return ah_len(start) < AH_ICV ? 0 : ah_len(start);
	case IPPROTO_GRE:
		return gre_len(first & GRE_HAS_ANY);
	case ROHC_PROTO_MINE:
		return MINE_ADDRS + mine_addrs_len(second);
	default:
		return 0;
	}
}

static struct v1_ext v1_ext_at(const u8 *header, unsigned int at,
			       unsigned int end, u8 type)
{
	struct v1_ext ext = { .at = at, .type = type };

	if (at < end)
		ext.len = v1_ext_len(type, header[at], header[at + 1]);
	return ext;
}

struct v1_ext v1_ext_first(const u8 *header, const struct v1_layout *layout,
			   unsigned int level)
{
	const u8 *ip = header + layout->at[level];

	return v1_ext_at(header, layout->at[level] + v1_ip_len(ip),
			 v1_level_end(layout, level), ip[v1_ip_next_offset(ip)]);
}

/*
 * GRE has no Next Header octet, but it ends its level, so the type read from it
 * is unused.
 */
struct v1_ext v1_ext_next(const u8 *header, const struct v1_layout *layout,
			  unsigned int level, struct v1_ext ext)
{
	return v1_ext_at(header, ext.at + ext.len, v1_level_end(layout, level),
			 header[ext.at]);
}

/* Returns the protocol that follows a level's extension headers. */
u8 v1_level_next(const u8 *header, const struct v1_layout *layout,
		 unsigned int level)
{
	const u8 *ip = header + layout->at[level];
	u8 next = ip[v1_ip_next_offset(ip)];
	struct v1_ext ext;

	v1_for_each_ext(ext, header, layout, level)
		next = ext.type == IPPROTO_GRE ? gre_next(header + ext.at) : header[ext.at];
	return next;
}

/* Returns the offset of a level's AH or GRE sequence number, or 0 if it has none. */
unsigned int v1_ext_seq_at(const u8 *header, const struct v1_layout *layout,
			   unsigned int level, enum v1_ext_seq seq_type)
{
	struct v1_ext ext;

	v1_for_each_ext(ext, header, layout, level) {
		if (seq_type == V1_SEQ_AH && ext.type == IPPROTO_AH)
			return ext.at + AH_SEQ;
		if (seq_type == V1_SEQ_GRE && ext.type == IPPROTO_GRE &&
		    header[ext.at] & GRE_HAS_SEQ)
			return ext.at + gre_seq(header + ext.at);
	}
	return 0;
}

/* Returns the part of @ext that every compressed header carries, which may be empty. */
struct v1_ext v1_ext_irregular(const u8 *header, struct v1_ext ext)
{
	if (ext.type == IPPROTO_AH)
		return (struct v1_ext){ ext.at + AH_ICV, ext.len - AH_ICV };
	if (ext.type == IPPROTO_GRE && header[ext.at] & GRE_HAS_CHECKSUM)
		return (struct v1_ext){ ext.at + GRE_FIXED_LEN, 2 };
	return (struct v1_ext){};
}

bool v1_has_lists(const u8 *header, const struct v1_layout *layout, u8 features)
{
	unsigned int level;

	for (level = 0; level < layout->ip_levels; level++)
		if (v1_ext_first(header, layout, level).len)
			return true;
	return features & V1_RTP &&
	       layout->len > layout->transport + UDP_LEN + RTP_LEN;
}

/* Fills in as much of @chain as a flow's description and its checksum need. */
void v1_layout_chain(const struct v1_layout *layout, struct rohc_chain *chain)
{
	chain->len = layout->transport;
	chain->inner = layout->at[layout->ip_levels - 1];
	chain->protocol = layout->protocol;
}

/* Writes as many low bits of @value as a self-describing value of @len octets holds. */
void v1_sdvl_put_bits(struct hc_writer *w, u32 value, unsigned int len)
{
	static const u32 prefix[] = { 0, 0, 0x8000, 0xc00000, 0xe0000000 };

	value = prefix[len] | rohc_low_bits(value, v1_sdvl_bits(len));
	while (len--)
		hc_put8(w, value >> 8 * len);
}

void v1_sdvl_put(struct hc_writer *w, u32 value)
{
	unsigned int len = 1;

	while (len < 4 && value >> v1_sdvl_bits(len))
		len++;
	v1_sdvl_put_bits(w, value, len);
}

unsigned int v1_sdvl_peek_len(const struct hc_reader *r)
{
	u8 first = hc_peek8(r);

	return 1 + (first >= 0x80) + (first >= 0xc0) + (first >= 0xe0);
}

u32 v1_sdvl_get(struct hc_reader *r)
{
	unsigned int len = v1_sdvl_peek_len(r), i;
	u32 value = 0;

	for (i = 0; i < len; i++)
		value = value << 8 | hc_get8(r);
	return rohc_low_bits(value, v1_sdvl_bits(len));
}
