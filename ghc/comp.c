// SPDX-License-Identifier: GPL-2.0
/*
 * Compresses an IPv6 packet header by header, until one has no compressed form.
 * No form is longer than its header, so the output fits if the input would.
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
 * @depth: how many of those there were
 * @next: in the frame, the last header's Next Header field
 * @nh_octet: and the octet with its NH bit
 * @nh_bit: that bit
 * @may_code: GHC is allowed
 * @coded: GHC was used
 */
struct ghc_comp {
	struct ghc *ghc;
	struct hc_reader r;
	struct hc_writer w;
	unsigned int room;
	const u8 *ip;
	unsigned int depth;
	u8 *next;
	u8 *nh_octet;
	u8 nh_bit;
	bool may_code;
	bool coded;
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

/* Whether GHC makes @data shorter. If so, ghc_put_code() must follow. */
static bool ghc_pays(struct ghc_comp *c, const u8 *data, unsigned int len)
{
	return c->may_code && len && data + len - c->r.pos <= c->room &&
	       ghc_plan(&c->ghc->encoder, c->ip + GHC_IP6_SRC, data, len) < len;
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
	c->next = ghc_iphc_put(&c->w, c->ghc->prefixes, c->ip, c->r.pos);
	c->ip = c->r.pos;
	c->depth++;
	ghc_consume(c, GHC_IP6_LEN);
}

static bool ghc_put_inner_ipv6(struct ghc_comp *c)
{
	if (c->depth == GHC_MAX_DEPTH || c->room < GHC_IP6_LEN ||
	    !ghc_is_ipv6(c->r.pos, hc_left(&c->r)))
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
	unsigned int len = total - GHC_EXT_FIXED;
	const u8 *body = hc_take(&r, len);
	bool coded;

	if (r.failed || total > c->room)
		return false;
	if (ghc_eid_has_options(eid))
		len = ghc_unpadded(body, len);
	coded = eid != GHC_EID_MOBILITY && ghc_pays(c, body, len);
	if (!coded && len > U8_MAX)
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
	unsigned int p = GHC_NHC_UDP_P + 1, n;
	struct ghc_port_bits bits;
	bool coded;
	u32 ports;

	if (r.failed || len != hc_left(&c->r) || c->room < GHC_UDP_LEN)
		return;
	do {
		bits = ghc_port_bits(--p);
	} while (ghc_port_expand(src, bits.src) != src ||
		 ghc_port_expand(dst, bits.dst) != dst);
	coded = ghc_pays(c, r.pos, hc_left(&r));

	ghc_put_nhc(c, (coded ? GHC_NHC_UDP_CODED : GHC_NHC_UDP) | p);
	ports = (u32)src << bits.dst | (dst & (BIT(bits.dst) - 1));
	for (n = bits.src + bits.dst; n; n -= 8)
		hc_put8(&c->w, ports >> (n - 8));
	hc_put16(&c->w, check);
	if (coded)
		ghc_put_code(c);
	ghc_consume(c, coded ? len : GHC_UDP_LEN);
}

static void ghc_put_icmp(struct ghc_comp *c)
{
	if (!ghc_pays(c, c->r.pos, hc_left(&c->r)))
		return;
	ghc_put_nhc(c, GHC_NHC_ICMP_CODED);
	ghc_put_code(c);
	ghc_consume(c, hc_left(&c->r));
}

/* Returns whether another header may follow. */
static bool ghc_put_header(struct ghc_comp *c)
{
	enum ghc_eid eid;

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

/* For a packet that passes ghc_is_ipv6(). */
void ghc_compress_chain(struct ghc *ghc, struct hc_packet *pkt, bool coded)
{
	struct ghc_comp c = {
		.ghc		= ghc,
		.r		= hc_reader(pkt->data, pkt->len),
		.w		= hc_writer(ghc->head, sizeof(ghc->head)),
		.room		= sizeof(ghc->head),
		.may_code	= coded,
	};

	ghc->encoder.steps_left = GHC_SEARCH_STEPS;
	ghc_put_ipv6(&c);
	while (ghc_put_header(&c))
		;
	pkt->frame = HC_FRAME_LOWPAN;
	pkt->kind = c.coded ? GHC_KIND_GHC : GHC_KIND_IPHC;
	pkt->head = ghc->head;
	pkt->head_len = c.w.pos - ghc->head;
	pkt->consumed = pkt->len - hc_left(&c.r);
}
