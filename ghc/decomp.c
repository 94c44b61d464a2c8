// SPDX-License-Identifier: GPL-2.0
/* Restores the headers of an IPHC frame, and a payload that GHC has coded. */
#include <hc/csum.h>

#include "ghc.h"
#include "nhc.h"

/**
 * struct ghc_decomp - the walk along one frame
 * @prefixes: the address contexts
 * @r: what is left of the frame
 * @w: the packet
 * @ip: its IPv6 headers, whose lengths are known last
 * @depth: their number
 * @outer: what the next of them lies in
 * @udp: its UDP header, whose length is also known last, or NULL
 * @next: the Next Header field that the next NHC octet fills in, or NULL
 * @coded: GHC was used
 * @derived: an address was derived from the link layer's
 * @authenticated: the link layer vouches for the frame
 * @indirect: since the last IPv6 header, a header has come after which the packet does
 *	not show all that a UDP checksum covers
 * @elided: the UDP checksum was left out
 *
 * Each step may fail @r or @w instead of returning a reason.
 */
struct ghc_decomp {
	const struct hc_prefix *prefixes;
	struct hc_reader *r;
	struct hc_writer w;
	u8 *ip[GHC_MAX_DEPTH];
	unsigned int depth;
	struct ghc_outer outer;
	u8 *udp;
	u8 *next;
	bool coded;
	bool derived;
	bool authenticated;
	bool indirect;
	bool elided;
};

static void ghc_get_code(struct ghc_decomp *d, bool until_stop)
{
	ghc_decode(d->r, &d->w, d->ip[d->depth - 1] + GHC_IP6_SRC, until_stop);
	d->coded = true;
}

static enum rohc_drop ghc_get_ipv6(struct ghc_decomp *d)
{
	u8 *ip = hc_reserve(&d->w, GHC_IP6_LEN);
	enum rohc_drop drop;

	if (!ip || d->depth == GHC_MAX_DEPTH)
		return ROHC_DROP_LIMIT;
	d->ip[d->depth++] = ip;
	if (hc_peek8(d->r) & GHC_IPHC_NH)
		d->next = ip + GHC_IP6_NEXT;
	drop = ghc_iphc_get(d->r, d->prefixes, &d->outer, ip);
	d->derived |= d->depth == 1 && d->outer.used;
	d->indirect = false;
	ghc_outer_ipv6(&d->outer, ip);
	return drop;
}

static void ghc_get_body(struct ghc_decomp *d, enum ghc_eid eid)
{
	unsigned int len = hc_get8(d->r);
	const u8 *body;

	/* Some send a Fragment header's reserved octet in place of a length. */
	if (eid == GHC_EID_FRAGMENT && !len)
		len = GHC_EXT_UNIT - GHC_EXT_FIXED;
	body = hc_take(d->r, len);
	if (body)
		hc_put(&d->w, body, len);
}

static enum rohc_drop ghc_get_extension(struct ghc_decomp *d, u8 id, bool coded)
{
	enum ghc_eid eid = FIELD_GET(GHC_NHC_EID, id);
	u8 *header = hc_reserve(&d->w, GHC_EXT_FIXED), *padding;
	unsigned int len, missing;

	if (!header)
		return ROHC_DROP_LIMIT;
	if (id & GHC_NHC_NH)
		d->next = header;
	else
		header[0] = hc_get8(d->r);
	if (coded)
		ghc_get_code(d, true);
	else
		ghc_get_body(d, eid);

	len = d->w.pos - header;
	missing = -len % GHC_EXT_UNIT;
	if ((missing && !ghc_eid_has_options(eid)) ||
	    (eid == GHC_EID_FRAGMENT && len != GHC_EXT_UNIT))
		return ROHC_DROP_MALFORMED;
	padding = hc_reserve(&d->w, missing);
	if (padding)
		ghc_padding(padding, missing);
	header[1] = (len - 1) / GHC_EXT_UNIT;
	/* A route with segments left ends elsewhere than the IPv6 header says. */
	d->indirect |= eid == GHC_EID_FRAGMENT ||
		       (eid == GHC_EID_ROUTING && header[GHC_SEGMENTS_LEFT]);
	return ROHC_DROP_NONE;
}

static enum rohc_drop ghc_get_udp(struct ghc_decomp *d, u8 id, bool coded)
{
	struct ghc_port_bits bits = ghc_port_bits(id & GHC_NHC_UDP_P);
	unsigned int n;
	u32 ports = 0;

	/* Allowed only under an integrity check that we know of (RFC 6282, 4.3.2). */
	d->elided = id & GHC_NHC_UDP_C;
	if (d->elided && !d->authenticated)
		return ROHC_DROP_UNCONFIRMED;
	if (d->elided && d->indirect)
		return ROHC_DROP_LIMIT;
	for (n = bits.src + bits.dst; n; n -= 8)
		ports = ports << 8 | hc_get8(d->r);
	d->udp = d->w.pos;
	hc_put16(&d->w, ghc_port_expand(ports >> bits.dst, bits.src));
	hc_put16(&d->w, ghc_port_expand(ports, bits.dst));
	hc_put16(&d->w, 0);
	hc_put16(&d->w, d->elided ? 0 : hc_get16(d->r));
	if (coded)
		ghc_get_code(d, false);
	return ROHC_DROP_NONE;
}

static enum rohc_drop ghc_get_nhc(struct ghc_decomp *d)
{
	u8 id = hc_get8(d->r), form = id & GHC_NHC_ID_MASK, *next = d->next;
	enum ghc_eid eid = FIELD_GET(GHC_NHC_EID, id);

	d->next = NULL;
	if (form == GHC_NHC_UDP || form == GHC_NHC_UDP_CODED) {
		*next = IPPROTO_UDP;
		return ghc_get_udp(d, id, form == GHC_NHC_UDP_CODED);
	}
	if (id == GHC_NHC_ICMP_CODED) {
		*next = IPPROTO_ICMPV6;
		ghc_get_code(d, false);
		return ROHC_DROP_NONE;
	}
	if (id == GHC_NHC_IPV6) {
		*next = IPPROTO_IPV6;
		return ghc_get_ipv6(d);
	}
	if (form == GHC_NHC_EXT_CODED ||
	    ((id & GHC_NHC_EXT_MASK) == GHC_NHC_EXT && eid < GHC_EIDS)) {
		*next = ghc_eid_protocol(eid);
		return ghc_get_extension(d, id, form == GHC_NHC_EXT_CODED);
	}
	return ROHC_DROP_MALFORMED;
}

/* Fills in the lengths of a packet of @len bytes. */
static void ghc_put_lengths(const struct ghc_decomp *d, const u8 *packet, unsigned int len)
{
	unsigned int i;

	for (i = 0; i < d->depth; i++)
		put_unaligned_be16(len - (d->ip[i] - packet) - GHC_IP6_LEN,
				   d->ip[i] + GHC_IP6_LENGTH);
	if (d->udp)
		put_unaligned_be16(len - (d->udp - packet), d->udp + GHC_UDP_LENGTH);
}

/* Computes a checksum that was left out, of the packet that is @head and then @rest. */
void ghc_restore_checksum(u8 *head, unsigned int head_len, struct hc_reader rest,
			  struct ghc_elided elided)
{
	unsigned int len = head_len - elided.udp;
	u8 *udp = head + elided.udp;
	__wsum sum;
	u16 check;

	if (!elided.udp)
		return;
	sum = hc_pseudo_csum(head + elided.ip, IPPROTO_UDP, len + hc_left(&rest));
	/* If anything follows the head, that ends with the UDP header, at an even offset. */
	sum = csum_partial(udp, len, sum);
	if (hc_left(&rest))
		sum = csum_partial(rest.pos, hc_left(&rest), sum);
	check = (__force u16)csum_fold(sum) ?: U16_MAX;
	memcpy(udp + GHC_UDP_CHECK, &check, sizeof(check));
}

/*
 * Leaves @r at the bytes that follow unchanged. @datagram_size is that of a first
 * fragment, or 0 for a frame that holds all of its packet.
 */
enum rohc_drop ghc_decompress_chain(struct ghc *ghc, struct hc_reader *r, struct hc_packet *pkt,
				    unsigned int datagram_size, struct ghc_elided *elided)
{
	unsigned int size = min_t(unsigned int, pkt->limit, sizeof(ghc->head));
	struct ghc_decomp d = {
		.prefixes	= ghc->prefixes,
		.r		= r,
		.w		= hc_writer(ghc->head, size),
		.authenticated	= pkt->ends && pkt->ends->authenticated,
	};
	enum rohc_drop drop;
	unsigned int len;

	ghc_outer_link(&d.outer, pkt->ends);
	drop = ghc_get_ipv6(&d);
	while (!drop && d.next && !d.w.failed)
		drop = ghc_get_nhc(&d);
	if (d.w.failed)
		return size == pkt->limit ? ROHC_DROP_TOO_BIG : ROHC_DROP_LIMIT;
	if (r->failed)
		return ROHC_DROP_MALFORMED;
	if (drop)
		return drop;

	pkt->head_len = d.w.pos - ghc->head;
	len = datagram_size ?: pkt->head_len + hc_left(r);
	if (len > pkt->limit || len - GHC_IP6_LEN > U16_MAX)
		return ROHC_DROP_TOO_BIG;
	if (len < pkt->head_len)
		return ROHC_DROP_MALFORMED;
	ghc_put_lengths(&d, ghc->head, len);
	if (d.elided)
		*elided = (struct ghc_elided){ d.ip[d.depth - 1] - ghc->head, d.udp - ghc->head };
	if (d.derived)
		ghc_peer_derives(&ghc->peer, pkt->now);
	pkt->kind = d.coded ? GHC_KIND_GHC : GHC_KIND_IPHC;
	return ROHC_DROP_NONE;
}
