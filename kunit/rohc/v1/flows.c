// SPDX-License-Identifier: GPL-2.0
/*
 * Builds packets and frames for the ROHCv1 suites. It computes the CRCs
 * independently of the codec.
 */
#include "fixture.h"

struct v1t *v1t_new(struct kunit *test)
{
	struct v1t *t = kunit_kzalloc(test, sizeof(*t), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, t);
	t->l.test = test;
	t->l.limit = SCHEME_MAX_LEN;
	hc_config_init(&t->l.cfg);
	t->l.cfg.tx.profiles = V1T_PROFILES;
	t->l.cfg.rx.profiles = V1T_PROFILES;
	t->l.cfg.refresh_packets = 0;
	t->l.cfg.refresh_ms = 0;
	t->l.cfg.rtp_detect = HC_RTP_DETECT_PORTS;
	t->l.cfg.n_rtp_ports = 1;
	t->l.cfg.rtp_ports[0] = (struct hc_port_range){ V1T_PORT, V1T_PORT };
	test->priv = &t->l;
	return t;
}

/*
 * Opens a new link with one flow at G.711's packet rate. A @mode of 0 means no
 * feedback.
 */
void v1t_start(struct v1t *t, enum hc_profile profile, int mode)
{
	unsigned int i;

	t->l.cfg.feedback = mode;
	t->l.cfg.mode = mode ?: ROHC_MODE_UNIDIRECTIONAL;
	scheme_open(&t->l);
	t->f = (struct v1t_flow){
		.profile = profile, .ip_levels = 1, .coverage = 1, .sn = 0x100,
		.ts = 160 * 1000, .ssrc = 0x11223344, .payload_len = 160,
	};
	for (i = 0; i < ARRAY_SIZE(t->f.ip); i++)
		t->f.ip[i] = (struct v1t_ip){ .df = true, .ttl = 64, .id = 0x1000 };
	t->step = 0;
	t->replies = 0;
	t->lost_reply = 0;
	memset(t->back, 0, sizeof(t->back));
}

void v1t_set_mode(struct v1t *t, enum rohc_mode mode)
{
	t->l.cfg.mode = mode;
	t->l.far->ops->configure(t->l.far, &t->l.cfg, t->l.now);
}

void v1t_advance(struct v1t *t)
{
	unsigned int i;

	t->f.sn++;
	t->f.ts += 160;
	for (i = 0; i < ARRAY_SIZE(t->f.ip); i++) {
		t->f.ip[i].id++;
		t->f.ip[i].ah_seq++;
		t->f.ip[i].gre_seq++;
	}
	t->l.now += V1T_PERIOD_US;
}

static u8 *v1t_add(struct v1t *t, u32 value, unsigned int len, bool dynamic)
{
	struct scheme_bytes *b = &t->l.in;
	u8 *at = b->data + b->len;

	while (len--) {
		t->dynamic[b->len] = dynamic;
		b->data[b->len++] = len < 4 ? value >> 8 * len : 0;
	}
	return at;
}

static void v1t_put_checksum(u8 *at, __wsum sum)
{
	__sum16 folded = csum_fold(sum);

	memcpy(at, &folded, 2);
}

/* This and v1t_add_ext() return where the type of the next header goes. */
static u8 *v1t_add_ip(struct v1t *t, const struct v1t_ip *ip)
{
	u8 *next;

	if (ip->v6) {
		v1t_add(t, 6 << 28 | ip->tos << 20 | 0x12345, 4, false);
		v1t_add(t, 0, 2, true);
		next = v1t_add(t, ip->ttl, 2, false);
		v1t_add(t, 1, 16, false);
		v1t_add(t, 2, 16, false);
		return next;
	}
	v1t_add(t, 0x4500 | ip->tos, 2, false);
	v1t_add(t, ip->id, 4, true);
	next = v1t_add(t, ip->df << 30 | ip->ttl << 8, 4, false) + 3;
	v1t_add(t, 0, 2, true);
	v1t_add(t, 0xc0000201, 4, false);
	v1t_add(t, 0xc0000202, 4, false);
	return next;
}

static u8 *v1t_add_ext(struct v1t *t, u8 *next, u8 type, u32 first, u32 second)
{
	*next = type;
	next = v1t_add(t, first, 4, type == IPPROTO_AH);
	v1t_add(t, second, 4, type == IPPROTO_AH);
	return next;
}

static u8 *v1t_add_level(struct v1t *t, const struct v1t_ip *ip, u8 protocol)
{
	u8 *start = t->l.in.data + t->l.in.len, *next = v1t_add_ip(t, ip), *mine = NULL;

	if (ip->exts & V1T_HOP)
		next = v1t_add_ext(t, next, IPPROTO_HOPOPTS, 0x0104, 0);
	if (ip->exts & V1T_ROUTING)
		next = v1t_add_ext(t, next, IPPROTO_ROUTING, 0xfd00, 0);
	if (ip->exts & V1T_DST)
		next = v1t_add_ext(t, next, IPPROTO_DSTOPTS, 0x1e04, ip->option);
	if (ip->exts & V1T_MINE) {
		next = v1t_add_ext(t, next, 55, 0, 0xc0000203);
		mine = next;
	}
	if (ip->exts & V1T_AH) {
		next = v1t_add_ext(t, next, IPPROTO_AH, 0x020000, 0x777);
		v1t_add(t, ip->ah_seq, 4, true);
		v1t_add(t, 0xa1a2a300 | (u8)t->f.sn, 4, true);
	}
	*next = ip->exts & V1T_GRE ? IPPROTO_GRE : protocol;
	if (ip->exts & V1T_GRE) {
		v1t_add(t, 0xb0000000 | (protocol == IPPROTO_IPV6 ? 0x86dd : 0x0800), 4, false);
		v1t_add(t, 0xc100 | (u8)t->f.sn, 2, true);
		v1t_add(t, 0x42, 6, false);
		v1t_add(t, ip->gre_seq, 4, true);
	}
	if (mine)
		v1t_put_checksum(mine + 2, csum_partial(mine, 8, 0));
	return start;
}

static u8 v1t_protocol(enum hc_profile profile)
{
	if (profile >= HC_PROFILE_V1_RTP_UDPLITE)
		return IPPROTO_UDPLITE;
	if (profile == HC_PROFILE_V1_ESP)
		return IPPROTO_ESP;
	return profile == HC_PROFILE_V1_IP ? IPPROTO_ICMP : IPPROTO_UDP;
}

static void v1t_add_transport(struct v1t *t)
{
	const struct v1t_flow *f = &t->f;
	bool rtp = f->profile == HC_PROFILE_V1_RTP || f->profile == HC_PROFILE_V1_RTP_UDPLITE;
	unsigned int i;

	if (f->profile == HC_PROFILE_V1_IP)
		return;
	v1t_add(t, 0x1234 << 16 | (rtp ? V1T_PORT : 9), 4, false);
	v1t_add(t, f->profile == HC_PROFILE_V1_ESP ? f->sn : 0, 4, true);
	if (!rtp)
		return;
	v1t_add(t, 0x80 | f->rtp_flags | f->csrcs, 1, false);
	v1t_add(t, f->marker << 23 | f->pt << 16 | (u16)f->sn, 3, true);
	v1t_add(t, f->ts, 4, true);
	v1t_add(t, f->ssrc, 4, false);
	for (i = 0; i < f->csrcs; i++)
		v1t_add(t, 0xcc000000 | f->csrc[i], 4, false);
}

static void v1t_finish_udp(struct v1t *t, const u8 *ip, u8 *udp, u8 protocol)
{
	unsigned int len = t->l.in.data + t->l.in.len - udp;
	u16 field = protocol == IPPROTO_UDP || t->f.coverage == 1 ? len : t->f.coverage;

	put_unaligned_be16(field, udp + 4);
	if (!t->f.checksum)
		return;
	v1t_put_checksum(udp + 6,
			 csum_partial(udp, field ?: len, hc_pseudo_csum(ip, protocol, len)));
	udp[7] ^= t->f.bad_checksum;
}

/* Builds the packet @t->l.in from the fields in @t->f. */
void v1t_build(struct v1t *t)
{
	const struct v1t_flow *f = &t->f;
	u8 protocol = v1t_protocol(f->profile), *ip[ARRAY_SIZE(f->ip)], *transport;
	struct scheme_bytes *b = &t->l.in;
	unsigned int i, left;

	b->len = 0;
	for (i = 0; i < f->ip_levels; i++)
		ip[i] = v1t_add_level(t, &f->ip[i], i + 1 == f->ip_levels ? protocol :
				      f->ip[i + 1].v6 ? IPPROTO_IPV6 : IPPROTO_IPIP);
	transport = b->data + b->len;
	v1t_add_transport(t);
	t->header_len = b->len;
	memset(b->data + b->len, 0x55, f->payload_len);
	b->len += f->payload_len;

	for (i = 0; i < f->ip_levels; i++) {
		left = b->data + b->len - ip[i];
		put_unaligned_be16(f->ip[i].v6 ? left - 40 : left, ip[i] + (f->ip[i].v6 ? 4 : 2));
		if (!f->ip[i].v6)
			v1t_put_checksum(ip[i] + 10, csum_partial(ip[i], 20, 0));
	}
	if (protocol == IPPROTO_UDP || protocol == IPPROTO_UDPLITE)
		v1t_finish_udp(t, ip[f->ip_levels - 1], transport, protocol);
}

static bool v1t_deliver_feedback(struct v1t *t, const u8 *data, unsigned int len)
{
	struct hc_packet pkt = { .data = data, .len = len, .now = t->l.now };

	KUNIT_ASSERT_EQ(t->l.test, t->l.near->ops->feedback(t->l.near, &pkt), ROHC_DROP_NONE);
	return !pkt.feedback_ignored;
}

/*
 * Queues the decompressor's feedback, with a copy in @t->spare, and delivers what
 * is due.
 */
static void v1t_return_feedback(struct v1t *t)
{
	struct v1t_reply *reply = &t->back[(t->step + t->delay) % ARRAY_SIZE(t->back)];
	struct hc_packet pkt = { .limit = sizeof(reply->data) };

	t->spare.len = 0;
	if (t->l.far->ops->emit(t->l.far, &pkt) && ++t->replies != t->lost_reply) {
		reply->len = pkt.head_len;
		memcpy(reply->data, pkt.head, pkt.head_len);
		t->spare.len = pkt.head_len;
		memcpy(t->spare.data, pkt.head, pkt.head_len);
	}
	reply = &t->back[t->step++ % ARRAY_SIZE(t->back)];
	if (reply->len)
		v1t_deliver_feedback(t, reply->data, reply->len);
	reply->len = 0;
}

static enum rohc_drop v1t_receive(struct v1t *t)
{
	enum rohc_drop drop = scheme_receive(&t->l);

	if (!drop)
		scheme_same(&t->l, &t->l.out, &t->l.in);
	return drop;
}

/*
 * Sends the flow's packet and advances the flow. A packet that is delivered must
 * be exact.
 */
enum rohc_drop v1t_pass(struct v1t *t, bool lost)
{
	enum rohc_drop drop;

	v1t_build(t);
	KUNIT_ASSERT_EQ(t->l.test, scheme_run(&t->l, t->l.near, true, &t->l.in, &t->l.wire),
			ROHC_DROP_NONE);
	t->kind = t->l.pkt.kind;
	KUNIT_ASSERT_EQ(t->l.test, t->l.pkt.profile, t->f.profile);
	drop = lost ? ROHC_DROP_NONE : v1t_receive(t);
	v1t_return_feedback(t);
	v1t_advance(t);
	return drop;
}

void v1t_run(struct v1t *t, unsigned int packets)
{
	while (packets--)
		KUNIT_ASSERT_EQ_MSG(t->l.test, v1t_pass(t, false), ROHC_DROP_NONE,
				    "packet %u", t->step);
}

void v1t_lose(struct v1t *t, unsigned int packets)
{
	while (packets--)
		v1t_pass(t, true);
}

/* Computes a CRC bit by bit, from the polynomials of RFC 3095, section 5.9. */
static u8 v1t_crc_octet(enum v1t_crc kind, u8 crc, u8 octet)
{
	static const u8 reflected[] = { 0, 0x06, 0x79, 0xe0 };
	unsigned int bit;

	for (bit = 0; bit < 8; bit++)
		crc = crc >> 1 ^ ((crc ^ octet >> bit) & 1 ? reflected[kind] : 0);
	return crc;
}

static u8 v1t_crc8(const u8 *data, unsigned int len)
{
	u8 crc = 0xff;

	while (len--)
		crc = v1t_crc_octet(V1T_CRC8, crc, *data++);
	return crc;
}

static u8 v1t_header_crc(const struct v1t *t, enum v1t_crc kind)
{
	u8 crc = kind == V1T_CRC3 ? 0x07 : 0x7f;
	unsigned int dynamic, i;

	for (dynamic = 0; dynamic <= 1; dynamic++)
		for (i = 0; i < t->header_len; i++)
			if (t->dynamic[i] == dynamic)
				crc = v1t_crc_octet(kind, crc, t->l.in.data[i]);
	return crc;
}

/*
 * Builds a frame from the header @hex and the flow's payload. The CRC is ORed
 * into octet @crc_at.
 */
void v1t_frame(struct v1t *t, struct scheme_bytes *to, const char *hex,
	       enum v1t_crc crc, unsigned int crc_at)
{
	v1t_build(t);
	scheme_hex(to, hex);
	to->frame = HC_FRAME_ROHC;
	if (crc)
		to->data[crc_at] |= crc == V1T_CRC8 ? v1t_crc8(to->data, to->len) :
						      v1t_header_crc(t, crc);
	memcpy(to->data + to->len, t->l.in.data + t->header_len, t->f.payload_len);
	to->len += t->f.payload_len;
}

/*
 * Expects the compressor to send exactly this header, and the decompressor to
 * accept it.
 */
void v1t_expect(struct v1t *t, const char *hex, enum v1t_crc crc, unsigned int crc_at)
{
	v1t_frame(t, &t->l.want, hex, crc, crc_at);
	KUNIT_EXPECT_EQ_MSG(t->l.test, v1t_pass(t, false), ROHC_DROP_NONE, "%s", hex);
	KUNIT_EXPECT_TRUE_MSG(t->l.test, t->l.wire.len == t->l.want.len &&
			      !memcmp(t->l.wire.data, t->l.want.data, t->l.want.len),
			      "not %s", hex);
	scheme_same(&t->l, &t->l.wire, &t->l.want);
}

/* Gives the decompressor a header as another compressor might send it. */
enum rohc_drop v1t_inject(struct v1t *t, const char *hex, enum v1t_crc crc,
			  unsigned int crc_at)
{
	enum rohc_drop drop;

	v1t_frame(t, &t->l.wire, hex, crc, crc_at);
	drop = v1t_receive(t);
	v1t_return_feedback(t);
	v1t_advance(t);
	return drop;
}

/* Builds a feedback element for CID 0 from @hex, and appends a CRC option if @crc. */
void v1t_reply(struct v1t *t, struct scheme_bytes *to, const char *hex, bool crc)
{
	scheme_hex(to, "f0 00");
	scheme_append(to, hex);
	if (crc) {
		scheme_append(to, "11 00");
		to->data[to->len - 1] = v1t_crc8(to->data + 2, to->len - 2);
	}
	to->data[1] = to->len - 2;
	if (to->data[1] < 8) {
		to->data[1] |= 0xf0;
		memmove(to->data, to->data + 1, --to->len);
	}
}

/*
 * Gives the compressor feedback as another decompressor might send it. Returns
 * whether it was used.
 */
bool v1t_inject_feedback(struct v1t *t, const char *hex, bool crc)
{
	v1t_reply(t, &t->l.want, hex, crc);
	return v1t_deliver_feedback(t, t->l.want.data, t->l.want.len);
}
