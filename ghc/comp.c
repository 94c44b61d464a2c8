// SPDX-License-Identifier: GPL-2.0
/*
 * Compresses an IPv6 packet header by header, until one has no compressed form.
 * No form is longer than its header, so the output fits if the input would. In a
 * first fragment, the walk also ends at a header that the frame has no room for.
 */
#include "ghc.h"
#include "nhc.h"

/**
 * struct ghc_comp - the walk along one packet
 * @ghc: the codec
 * @r: what is left of the packet
 * @w: the frame
 * @room: how many more bytes of the packet the far end can restore
 * @ip: the innermost IPv6 header so far
 * @outer: what the next IPv6 header lies in
 * @depth: how many of those there were
 * @next: in the frame, the last header's Next Header field
 * @nh_octet: and the octet with its NH bit
 * @nh_bit: that bit
 * @how: a set of enum ghc_how
 * @coded: GHC was used
 * @ends_in_code: it was used for the payload
 */
struct ghc_comp {
	struct ghc *ghc;
	struct hc_reader r;
	struct hc_writer w;
	unsigned int room;
	const u8 *ip;
	struct ghc_outer outer;
	unsigned int depth;
	u8 *next;
	u8 *nh_octet;
	u8 nh_bit;
	unsigned int how;
	bool coded;
	bool ends_in_code;
};

static void ghc_consume(struct ghc_comp *c, unsigned int len)
{
	hc_take(&c->r, len);
	c->room -= len;
}

/* Starts a header in NHC form, which makes the last one's Next Header needless. */
static void ghc_put_nhc(struct ghc_comp *c, u8 id)
{
	*c->nh_octet |= c->nh_bit;
	c->w.pos--;
	memmove(c->next, c->next + 1, c->w.pos - c->next);
	hc_put8(&c->w, id);
}

/* Whether GHC makes @data shorter, and at most @space. If so, ghc_put_code() may follow. */
static bool ghc_pays(struct ghc_comp *c, const u8 *data, unsigned int len, unsigned int space)
{
	return c->how & GHC_MAY_CODE && len && data + len - c->r.pos <= c->room &&
	       ghc_plan(&c->ghc->encoder, c->ip + GHC_IP6_SRC, data, len) <= min(len - 1, space);
}

/* Each trial gets the same share of the search, so that repeating one gives the same code. */
static bool ghc_units_pay(struct ghc_comp *c, const u8 *data, unsigned int units,
			  unsigned int space)
{
	c->ghc->encoder.steps_left = GHC_SEARCH_STEPS / 8;
	return ghc_pays(c, data, units * GHC_FRAG_UNIT, space);
}

/*
 * Returns how many bytes of a payload to code in the @space that is left of the frame.
 * Bytecode cannot run on into the next fragment (RFC 7400, section 2), so a first
 * fragment takes the longest start of the payload whose code fits, if that is more
 * than it would hold without GHC.
 */
static unsigned int ghc_plan_payload(struct ghc_comp *c, const u8 *data, unsigned int len,
				     unsigned int space)
{
	unsigned int fits = space / GHC_FRAG_UNIT + 1, too_many = DIV_ROUND_UP(len, GHC_FRAG_UNIT);

	if (!(c->how & GHC_FIRST_FRAGMENT))
		return ghc_pays(c, data, len, space) ? len : 0;
	if (fits >= too_many || !ghc_units_pay(c, data, fits, space))
		return 0;
	while (fits + 1 < too_many) {
		unsigned int middle = (fits + too_many) / 2;

		if (ghc_units_pay(c, data, middle, space))
			fits = middle;
		else
			too_many = middle;
	}
	return ghc_units_pay(c, data, fits, space) ? fits * GHC_FRAG_UNIT : 0;
}

static void ghc_put_code(struct ghc_comp *c)
{
	ghc_encode(&c->ghc->encoder, &c->w);
	c->coded = true;
}

static void ghc_put_ipv6(struct ghc_comp *c)
{
	c->nh_octet = c->w.pos;
	c->nh_bit = GHC_IPHC_NH;
	c->next = ghc_iphc_put(&c->w, c->ghc->prefixes, &c->outer, c->r.pos);
	c->ip = c->r.pos;
	ghc_outer_ipv6(&c->outer, c->ip);
	c->depth++;
	ghc_consume(c, GHC_IP6_LEN);
}

static bool ghc_put_inner_ipv6(struct ghc_comp *c)
{
	if (c->depth == GHC_MAX_DEPTH || c->room < GHC_IP6_LEN ||
	    hc_room(&c->w) < GHC_IP6_LEN || !ghc_is_ipv6(c->r.pos, hc_left(&c->r)))
		return false;
	ghc_put_nhc(c, GHC_NHC_IPV6);
	ghc_put_ipv6(c);
	return true;
}

/*
 * Returns the length of @options, less a trailing padding option if the decompressor
 * will restore exactly that one.
 */
static unsigned int ghc_unpadded(const u8 *options, unsigned int len)
{
	struct hc_reader r = hc_reader(options, len);
	u8 padding[GHC_EXT_UNIT];
	unsigned int last;

	do {
		last = hc_left(&r);
		if (hc_get8(&r) != GHC_OPT_PAD1)
			hc_take(&r, hc_get8(&r));
	} while (hc_left(&r));
	if (last >= GHC_EXT_UNIT)
		return len;
	ghc_padding(padding, last);
	return memcmp(options + len - last, padding, last) ? len : len - last;
}

static bool ghc_put_extension(struct ghc_comp *c, enum ghc_eid eid)
{
	struct hc_reader r = c->r;
	u8 next = hc_get8(&r);
	unsigned int total = (hc_get8(&r) + 1) * GHC_EXT_UNIT;
	unsigned int len = total - GHC_EXT_FIXED, space;
	const u8 *body = hc_take(&r, len);
	bool coded;

	if (r.failed || total > c->room || hc_room(&c->w) < GHC_EXT_FIXED)
		return false;
	if (ghc_eid_has_options(eid))
		len = ghc_unpadded(body, len);
	/* Either form takes two octets besides the body. */
	space = hc_room(&c->w) - GHC_EXT_FIXED;
	coded = eid != GHC_EID_MOBILITY && ghc_pays(c, body, len, space);
	if (!coded && len > min_t(unsigned int, space, U8_MAX))
		return false;

	ghc_put_nhc(c, (coded ? GHC_NHC_EXT_CODED : GHC_NHC_EXT) |
		       FIELD_PREP(GHC_NHC_EID, eid));
	c->nh_octet = c->w.pos - 1;
	c->nh_bit = GHC_NHC_NH;
	c->next = c->w.pos;
	hc_put8(&c->w, next);
	if (coded) {
		ghc_put_code(c);
		hc_put8(&c->w, GHC_STOP);
	} else {
		hc_put8(&c->w, len);
		hc_put(&c->w, body, len);
	}
	ghc_consume(c, total);
	return true;
}

static void ghc_put_udp(struct ghc_comp *c)
{
	struct hc_reader r = c->r;
	u16 src = hc_get16(&r);
	u16 dst = hc_get16(&r);
	u16 len = hc_get16(&r);
	u16 check = hc_get16(&r);
	unsigned int p = GHC_NHC_UDP_P + 1, n, header, coded;
	struct ghc_port_bits bits;
	u32 ports;

	if (r.failed || len != hc_left(&c->r) || c->room < GHC_UDP_LEN)
		return;
	do {
		bits = ghc_port_bits(--p);
	} while (ghc_port_expand(src, bits.src) != src ||
		 ghc_port_expand(dst, bits.dst) != dst);
	header = (bits.src + bits.dst) / 8 + sizeof(check);
	if (header > hc_room(&c->w))
		return;
	coded = ghc_plan_payload(c, r.pos, hc_left(&r), hc_room(&c->w) - header);

	ghc_put_nhc(c, (coded ? GHC_NHC_UDP_CODED : GHC_NHC_UDP) | p);
	ports = (u32)src << bits.dst | (dst & (BIT(bits.dst) - 1));
	for (n = bits.src + bits.dst; n; n -= 8)
		hc_put8(&c->w, ports >> (n - 8));
	hc_put16(&c->w, check);
	if (coded)
		ghc_put_code(c);
	c->ends_in_code = coded;
	ghc_consume(c, GHC_UDP_LEN + coded);
}

static void ghc_put_icmp(struct ghc_comp *c)
{
	unsigned int coded = ghc_plan_payload(c, c->r.pos, hc_left(&c->r), hc_room(&c->w));

	if (!coded)
		return;
	ghc_put_nhc(c, GHC_NHC_ICMP_CODED);
	ghc_put_code(c);
	c->ends_in_code = true;
	ghc_consume(c, coded);
}

/* Returns whether another header may follow. */
static bool ghc_put_header(struct ghc_comp *c)
{
	enum ghc_eid eid;

	if (c->how & GHC_ONLY_UDP && *c->next != IPPROTO_UDP)
		return false;
	switch (*c->next) {
	case IPPROTO_UDP:
		ghc_put_udp(c);
		return false;
	case IPPROTO_ICMPV6:
		ghc_put_icmp(c);
		return false;
	case IPPROTO_IPV6:
		return ghc_put_inner_ipv6(c);
	case IPPROTO_FRAGMENT:
		/*
		 * Leave a Fragment header as it is: NHC saves nothing on it, and
		 * peers disagree about its Length field.
		 */
		return false;
	}
	for (eid = 0; eid < GHC_EIDS; eid++)
		if (ghc_eid_protocol(eid) == *c->next)
			return ghc_put_extension(c, eid);
	return false;
}

/*
 * For a packet that passes ghc_is_ipv6(); @how is a set of enum ghc_how. Returns whether
 * the head ends in bytecode.
 */
bool ghc_compress_chain(struct ghc *ghc, struct hc_packet *pkt, unsigned int how)
{
	unsigned int space = how & GHC_FIRST_FRAGMENT ? pkt->ends->frame_limit - GHC_FRAG1_LEN :
							sizeof(ghc->head);
	struct ghc_comp c = {
		.ghc		= ghc,
		.r		= hc_reader(pkt->data, pkt->len),
		.w		= hc_writer(ghc->head, space),
		.room		= sizeof(ghc->head),
		.how		= how,
	};

	ghc->encoder.steps_left = GHC_SEARCH_STEPS;
	ghc_outer_link(&c.outer, how & GHC_MAY_DERIVE ? pkt->ends : NULL);
	ghc_put_ipv6(&c);
	while (ghc_put_header(&c))
		;
	pkt->frame = HC_FRAME_LOWPAN;
	pkt->kind = c.coded ? GHC_KIND_GHC : GHC_KIND_IPHC;
	pkt->head = ghc->head;
	pkt->head_len = c.w.pos - ghc->head;
	pkt->consumed = pkt->len - hc_left(&c.r);
	return c.ends_in_code;
}
