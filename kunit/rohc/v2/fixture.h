/* SPDX-License-Identifier: GPL-2.0 */
/* Builds flows of every ROHCv2 profile field by field, and a link to send them on. */
#ifndef _KUNIT_ROHCV2_H
#define _KUNIT_ROHCV2_H

#include "../../../rohc/core/framework.h"
#include "../../scheme.h"

#define V2T_RTP_PORT	5002
#define V2T_INTERVAL_US	20000

/* These are the headers that a flow has in addition to one IP header. */
enum v2t_wrap {
	V2T_PLAIN,
	V2T_IN_IPV4,
	V2T_IN_IPV6,
	V2T_GRE,
	V2T_AH,
	V2T_MINE,	/* IPv4 only */
	V2T_OPTIONS,	/* IPv6 only: hop-by-hop, routing and destination */
	V2T_WRAPS
};

enum v2t_id { V2T_ID_COUNTS, V2T_ID_SWAPPED, V2T_ID_RANDOM, V2T_ID_ZERO };
enum v2t_checksum_kind { V2T_CHECKSUM_OK, V2T_CHECKSUM_OFF, V2T_CHECKSUM_WRONG };

/**
 * struct v2t_flow - the fields of a test flow's next packet
 * @profile: the profile that the flow is made for
 * @wrap: its additional headers
 * @id_kind: how its IP-ID behaves
 * @checksum: whether its UDP checksum is valid, absent or wrong
 * @v6: whether the innermost IP header is IPv6
 * @df: the innermost DF flag
 * @outer_df: the outer DF flag
 * @marker: RTP's marker bit
 * @tos: the innermost TOS or traffic class
 * @ttl: the innermost TTL or hop limit
 * @outer_tos: the outer TOS or traffic class
 * @outer_ttl: the outer TTL or hop limit
 * @option: an octet of the extension headers' contents
 * @rtp_flags: RTP's padding and extension bits, and the CSRC count
 * @type: RTP's payload type
 * @id: the innermost IP-ID
 * @outer_id: the outer IP-ID
 * @port: the UDP port
 * @payload_len: the payload size
 * @coverage: UDP-Lite's coverage, where 0 stands for the packet's length
 * @sn: the sequence number of RTP or ESP
 * @ts: the RTP timestamp
 * @stride: how far the timestamp advances in a packet
 * @ssrc: the SSRC
 * @csrc: the value that the CSRCs are made from
 * @tunnel_seq: the sequence number of GRE and AH
 */
struct v2t_flow {
	enum hc_profile profile;
	enum v2t_wrap wrap;
	enum v2t_id id_kind;
	enum v2t_checksum_kind checksum;
	bool v6, df, outer_df, marker;
	u8 tos, ttl, outer_tos, outer_ttl, option;
	u8 rtp_flags, type;
	u16 id, outer_id, port, payload_len;
	u16 coverage;
	u32 sn, ts, stride, ssrc, csrc, tunnel_seq;
};

/**
 * struct v2t_link - a flow and the link that carries it
 * @l: the link
 * @f: the flow
 * @header_len: the length of the last packet's headers
 * @transport: the offset of its transport header
 * @with_feedback: whether feedback reaches the compressor after each packet
 * @back: the last feedback
 */
struct v2t_link {
	struct scheme_link *l;
	struct v2t_flow f;
	unsigned int header_len;
	unsigned int transport;
	bool with_feedback;
	struct scheme_bytes back;
};

static inline bool v2t_is_rtp(const struct v2t_flow *f)
{
	return f->profile == HC_PROFILE_V2_RTP || f->profile == HC_PROFILE_V2_RTP_UDPLITE;
}

static inline u8 v2t_protocol(const struct v2t_flow *f)
{
	switch (f->profile) {
	case HC_PROFILE_V2_RTP:
	case HC_PROFILE_V2_UDP:
		return IPPROTO_UDP;
	case HC_PROFILE_V2_ESP:
		return IPPROTO_ESP;
	case HC_PROFILE_V2_IP:
		return IPPROTO_ICMP;
	default:
		return IPPROTO_UDPLITE;
	}
}

static inline u16 v2t_checksum(const u8 *data, unsigned int len, u32 sum)
{
	unsigned int i;

	for (i = 0; i < len; i++)
		sum += data[i] << (i % 2 ? 0 : 8);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

/* Puts @len bytes in front of the packet: those of @hex, and then zeros. */
static inline u8 *v2t_push(struct v2t_link *t, unsigned int len, const char *hex)
{
	struct scheme_bytes *b = &t->l->in;
	unsigned int total = b->len + len;

	memmove(b->data + len, b->data, b->len);
	memset(b->data, 0, len);
	scheme_hex(b, hex);
	b->len = total;
	t->header_len += len;
	t->transport += len;
	return b->data;
}

static inline void v2t_push_ip(struct v2t_link *t, bool v6, bool outer, u8 protocol)
{
	const struct v2t_flow *f = &t->f;
	u8 tos = outer ? f->outer_tos : f->tos, ttl = outer ? f->outer_ttl : f->ttl;
	u16 id = f->id_kind == V2T_ID_SWAPPED ? swab16(f->id) : f->id;
	u8 *ip;

	if (v6) {
		ip = v2t_push(t, 40, "00000000 00000000 20010db8 00000000 00000000 00000001 20010db8 00000000 00000000 00000002");
		put_unaligned_be32(6 << 28 | tos << 20 | 0x12345, ip);
		put_unaligned_be16(t->l->in.len - 40, ip + 4);
		ip[6] = protocol;
		ip[7] = ttl;
		return;
	}
	ip = v2t_push(t, 20, "45000000 00000000 00000000 c0000201 c0000202");
	ip[1] = tos;
	put_unaligned_be16(t->l->in.len, ip + 2);
	put_unaligned_be16(outer ? f->outer_id : f->id_kind == V2T_ID_ZERO ? 0 : id, ip + 4);
	ip[6] = (outer ? f->outer_df : f->df) ? 0x40 : 0;
	ip[8] = ttl;
	ip[9] = protocol;
	put_unaligned_be16(v2t_checksum(ip, 20, 0), ip + 10);
}

static inline void v2t_push_rtp(struct v2t_link *t)
{
	const struct v2t_flow *f = &t->f;
	unsigned int csrcs = f->rtp_flags & 15, i;
	u8 *rtp = v2t_push(t, 12 + 4 * csrcs, "");

	rtp[0] = 0x80 | f->rtp_flags;
	rtp[1] = f->marker << 7 | f->type;
	put_unaligned_be16(f->sn, rtp + 2);
	put_unaligned_be32(f->ts, rtp + 4);
	put_unaligned_be32(f->ssrc, rtp + 8);
	for (i = 0; i < csrcs; i++)
		put_unaligned_be32(f->csrc + i, rtp + 12 + 4 * i);
}

static inline void v2t_push_udp(struct v2t_link *t)
{
	const struct v2t_flow *f = &t->f;
	u8 *udp = v2t_push(t, 8, "0400"), protocol = v2t_protocol(f);
	unsigned int len = t->l->in.len;
	unsigned int covered = protocol == IPPROTO_UDP ? len : f->coverage ?: len;
	u32 addresses = f->v6 ? 2 * (0x2001 + 0x0db8) + 3 : 2 * 0xc000 + 0x0201 + 0x0202;
	u16 sum;

	put_unaligned_be16(f->port, udp + 2);
	put_unaligned_be16(covered, udp + 4);
	sum = v2t_checksum(udp, min(covered, len), addresses + protocol + len) ?: 0xffff;
	if (f->checksum != V2T_CHECKSUM_OFF)
		put_unaligned_be16(f->checksum == V2T_CHECKSUM_WRONG ? sum % 0xfffe + 1 : sum,
				   udp + 6);
}

/*
 * Adds the headers behind the innermost IP header, and returns the first one's
 * protocol.
 */
static inline u8 v2t_push_extensions(struct v2t_link *t, u8 protocol)
{
	const struct v2t_flow *f = &t->f;
	u8 *h;

	switch (f->wrap) {
	case V2T_AH:
		h = v2t_push(t, 16, "0002 0000 00001001");
		h[0] = protocol;
		put_unaligned_be32(f->tunnel_seq, h + 8);
		put_unaligned_be32(~f->sn, h + 12);
		return IPPROTO_AH;
	case V2T_MINE:
		h = v2t_push(t, 8, "0000 0000 c0000263");
		h[0] = protocol;
		put_unaligned_be16(v2t_checksum(h, 8, 0), h + 2);
		return 55;
	case V2T_OPTIONS:
		h = v2t_push(t, 24, "2b00 0104 00000000 3c00 fd00 00000000 0000 1e04");
		h[16] = protocol;
		h[23] = f->option;
		return IPPROTO_HOPOPTS;
	default:
		return protocol;
	}
}

/* Makes the packet of the flow's present fields. */
static inline void v2t_build(struct v2t_link *t)
{
	const struct v2t_flow *f = &t->f;
	u8 protocol = v2t_protocol(f), *h;

	t->l->in.len = f->payload_len;
	memset(t->l->in.data, f->sn & 0x3f, f->payload_len);
	t->header_len = 0;
	if (v2t_is_rtp(f))
		v2t_push_rtp(t);
	if (protocol == IPPROTO_ESP)
		put_unaligned_be32(f->sn, v2t_push(t, 8, "00001001") + 4);
	else if (protocol != IPPROTO_ICMP)
		v2t_push_udp(t);
	t->transport = 0;

	v2t_push_ip(t, f->v6, false, v2t_push_extensions(t, protocol));
	protocol = f->v6 ? IPPROTO_IPV6 : IPPROTO_IPIP;
	if (f->wrap == V2T_GRE) {
		h = v2t_push(t, 12, f->v6 ? "3000 86dd 00000007" : "3000 0800 00000007");
		put_unaligned_be32(f->tunnel_seq, h + 8);
		protocol = IPPROTO_GRE;
	}
	if (f->wrap >= V2T_IN_IPV4 && f->wrap <= V2T_GRE)
		v2t_push_ip(t, f->wrap == V2T_IN_IPV6, true, protocol);
}

/* Moves the flow on by so many packets of its usual kind. */
static inline void v2t_advance(struct v2t_link *t, int packets)
{
	struct v2t_flow *f = &t->f;

	f->sn += packets;
	f->ts += packets * f->stride;
	f->tunnel_seq += packets;
	f->id = f->id_kind == V2T_ID_RANDOM ? scheme_random(t->l, 65536) : f->id + packets;
	f->marker = false;
	t->l->now += max(packets, 1) * V2T_INTERVAL_US;
}

/* Takes the far end's feedback into @t->back, and returns whether it had any. */
static inline bool v2t_feedback(struct v2t_link *t)
{
	struct hc_packet pkt = { .limit = SCHEME_MAX_LEN, .now = t->l->now };

	t->back.len = 0;
	if (!t->l->far->ops->emit(t->l->far, &pkt))
		return false;
	t->back.len = pkt.head_len;
	memcpy(t->back.data, pkt.head, pkt.head_len);
	return true;
}

static inline void v2t_hear(struct v2t_link *t, const struct scheme_bytes *feedback)
{
	struct scheme_link *l = t->l;

	l->pkt = (struct hc_packet){
		.data = feedback->data, .len = feedback->len, .now = l->now,
		.frame = HC_FRAME_ROHC,
	};
	KUNIT_ASSERT_EQ(l->test, l->near->ops->feedback(l->near, &l->pkt), ROHC_DROP_NONE);
}

/* Compresses the flow's present packet, and moves on. Returns its kind. */
static inline enum rohc_kind v2t_send(struct v2t_link *t)
{
	v2t_build(t);
	KUNIT_ASSERT_EQ(t->l->test, scheme_run(t->l, t->l->near, true, &t->l->in, &t->l->wire),
			ROHC_DROP_NONE);
	v2t_advance(t, 1);
	return t->l->pkt.kind;
}

/* Delivers the frame, and checks that any packet that comes out equals the original. */
static inline enum rohc_drop v2t_receive(struct v2t_link *t)
{
	enum rohc_drop why = scheme_receive(t->l);

	if (!why)
		scheme_same(t->l, &t->l->out, &t->l->in);
	if (t->with_feedback && v2t_feedback(t))
		v2t_hear(t, &t->back);
	return why;
}

/* Sends packets that must all arrive. Returns the kind of the last. */
static inline enum rohc_kind v2t_cross(struct v2t_link *t, unsigned int packets)
{
	enum rohc_kind kind = ROHC_KIND_COUNT;

	while (packets--) {
		kind = v2t_send(t);
		KUNIT_ASSERT_EQ(t->l->test, v2t_receive(t), ROHC_DROP_NONE);
	}
	return kind;
}

static inline void v2t_lose(struct v2t_link *t, unsigned int packets)
{
	while (packets--)
		v2t_send(t);
}

/* Returns the length of the last frame's header. */
static inline unsigned int v2t_sent_len(const struct v2t_link *t)
{
	return t->l->wire.len - (t->l->in.len - t->header_len);
}

/* Starts both ends anew, with a flow whose numbers are easy to follow. */
static inline void v2t_start(struct v2t_link *t, enum hc_profile profile)
{
	t->f = (struct v2t_flow){
		.profile = profile, .df = true, .ttl = 64, .outer_ttl = 32,
		.id = 0x2000, .payload_len = 20, .sn = 0x1000, .ts = 160 * 1000,
		.stride = 160, .ssrc = 0x11223344, .csrc = 0xc5c50000, .tunnel_seq = 1,
	};
	t->f.port = v2t_is_rtp(&t->f) ? V2T_RTP_PORT : 9000;
	scheme_open(t->l);
}

/* RTP is recognized by its port, and periodic refreshes are off. */
static inline struct v2t_link *v2t_new(struct kunit *test)
{
	struct v2t_link *t = kunit_kzalloc(test, sizeof(*t), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, t);
	t->l = scheme_new(test, ROHC_SCHEME_ROHC);
	t->l->cfg.rtp_detect = HC_RTP_DETECT_PORTS;
	t->l->cfg.n_rtp_ports = 1;
	t->l->cfg.rtp_ports[0] = (struct hc_port_range){ V2T_RTP_PORT, V2T_RTP_PORT };
	t->l->cfg.refresh_packets = 0;
	t->l->cfg.refresh_ms = 0;
	return t;
}

#define v2t_for_each_profile(profile) \
	for (profile = HC_PROFILE_V2_RTP; profile <= HC_PROFILE_V2_UDPLITE; profile++)

/* Computes a CRC of RFC 5795 bit by bit. @poly is reflected. */
static inline u8 v2t_crc(unsigned int bits, const u8 *data, unsigned int len)
{
	u8 poly = bits == 3 ? 0x06 : bits == 7 ? 0x79 : 0xe0, crc = BIT(bits) - 1;
	unsigned int i;

	for (i = 0; i < 8 * len; i++)
		crc = crc >> 1 ^ ((crc ^ data[i / 8] >> i % 8) & 1 ? poly : 0);
	return crc;
}

#endif /* _KUNIT_ROHCV2_H */
