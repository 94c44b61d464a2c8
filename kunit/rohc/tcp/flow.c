// SPDX-License-Identifier: GPL-2.0
/* Builds the packets of a TCP flow, and carries them over a ROHC link. */
#include "flow.h"

#define PACE_US	10000

static u8 protocol_of(char letter)
{
	static const char letters[] = "46hdrgam";
	static const u8 protocols[] = { 4, 41, 0, 60, 43, 47, 51, 55, 6 };

	return protocols[strchr(letters, letter) - letters];
}

static void put_checksum(u8 *field, const u8 *data, unsigned int len, __wsum sum)
{
	__sum16 folded = csum_fold(csum_partial(data, len, sum));

	memcpy(field, &folded, sizeof(folded));
}

static void put_header(struct hc_writer *w, const struct tcp_flow *f, const char *letter)
{
	bool inner = !strchr(letter + 1, '4') && !strchr(letter + 1, '6');
	u8 tos = inner ? f->tos : f->outer_tos, ttl = inner ? f->ttl : f->outer_ttl;
	u8 next = protocol_of(letter[1]), *h = w->pos;

	switch (*letter) {
	case '4':
		hc_put32(w, 0x45 << 24 | tos << 16);
		hc_put16(w, !inner ? f->outer_id : f->swapped ? swab16(f->id) : f->id);
		hc_put16(w, f->df << 14);
		hc_put32(w, (u32)ttl << 24 | next << 16);
		hc_put(w, "\xc0\x00\x02\x01\xc0\x00\x02\x02", 8);
		break;
	case '6':
		hc_put32(w, 6 << 28 | tos << 20 | f->label);
		hc_put32(w, next << 8 | ttl);
		hc_put(w, "source address  destination addr", 32);
		break;
	case 'g':
		hc_put32(w, 0xb0000000 | (letter[1] == '4' ? 0x0800 : 0x86dd));
		hc_put32(w, f->seq << 16);
		hc_put32(w, 0x12345678);
		hc_put32(w, f->tunnel_seq);
		break;
	case 'a':
		hc_put32(w, (u32)next << 24 | 2 << 16);
		hc_put32(w, 0xabcd);
		hc_put32(w, f->tunnel_seq);
		hc_put32(w, f->seq ^ f->ack);
		break;
	case 'm':
		hc_put32(w, (u32)next << 24 | 0x80 << 16);
		hc_put(w, "dst src ", 8);
		put_checksum(h + 2, h, 12, 0);
		break;
	default:
		hc_put32(w, (u32)next << 24 | 0x1e04);
		hc_put32(w, *letter == 'r' ? 0 : f->ext_value);
	}
}

void tcp_flow_build(struct scheme_bytes *to, const struct tcp_flow *f)
{
	struct hc_writer w = hc_writer(to->data, sizeof(to->data));
	unsigned int options = f->options_len + 12 * f->timestamps, i;
	u8 *starts[ROHC_MAX_CHAIN_HEADERS + 2], *th, *ip = NULL;

	for (i = 0; f->shape[i]; i++) {
		starts[i] = w.pos;
		put_header(&w, f, f->shape + i);
	}
	th = w.pos;
	hc_put32(&w, (u32)f->port << 16 | 80);
	hc_put32(&w, f->seq);
	hc_put32(&w, f->ack);
	hc_put16(&w, (5 + options / 4) << 12 | f->flags);
	hc_put16(&w, f->window);
	hc_put32(&w, f->urg_ptr);
	if (f->timestamps) {
		hc_put32(&w, 0x0101080a);
		hc_put32(&w, f->tsval);
		hc_put32(&w, f->tsecho);
	}
	hc_put(&w, f->options, f->options_len);
	for (i = 0; i < f->payload; i++)
		hc_put8(&w, f->seq + i);
	to->len = w.pos - to->data;

	for (i = 0; f->shape[i]; i++) {
		if (f->shape[i] == '4' || f->shape[i] == '6') {
			ip = starts[i];
			rohc_ip_infer(ip, w.pos - ip);
		}
	}
	put_checksum(th + TH_CHECKSUM, th, w.pos - th, hc_pseudo_csum(ip, 6, w.pos - th));
	th[TH_CHECKSUM] ^= f->checksum_error;
}

/* Compresses the flow's next packet, and returns its type. */
u8 tcp_flow_send(struct scheme_link *l, struct tcp_flow *flow)
{
	l->now += PACE_US;
	flow->id += flow->id_step;
	flow->tunnel_seq++;
	tcp_flow_build(&l->in, flow);
	flow->seq += flow->payload;
	scheme_send(l);
	return l->pkt.kind;
}

/* Sends so many packets that must all arrive, and returns the type of the last. */
u8 tcp_flow_cross(struct scheme_link *l, struct tcp_flow *flow, unsigned int packets)
{
	u8 kind = 0;

	while (packets--) {
		kind = tcp_flow_send(l, flow);
		KUNIT_ASSERT_EQ(l->test, scheme_receive(l), ROHC_DROP_NONE);
		KUNIT_ASSERT_EQ(l->test, l->pkt.kind, kind);
		scheme_same(l, &l->out, &l->in);
	}
	return kind;
}

/*
 * Returns the decompressor's feedback to the compressor, leaves a copy in
 * @l->want, and returns its length.
 */
unsigned int tcp_link_return(struct scheme_link *l)
{
	struct hc_packet pkt = { .limit = l->limit, .now = l->now };

	l->want.len = 0;
	if (!l->far->ops->emit(l->far, &pkt))
		return 0;
	l->want.len = pkt.head_len;
	l->want.frame = pkt.frame;
	memcpy(l->want.data, pkt.head, pkt.head_len);
	KUNIT_ASSERT_EQ(l->test, scheme_run(l, l->near, false, &l->want, &l->out),
			ROHC_DROP_NONE);
	return l->want.len;
}

int tcp_link_init(struct kunit *test)
{
	struct scheme_link *l = scheme_new(test, ROHC_SCHEME_ROHC);

	l->cfg.tx.profiles = BIT(HC_PROFILE_UNCOMPRESSED) | BIT(HC_PROFILE_TCP) |
			     BIT(HC_PROFILE_V2_UDPLITE);
	l->cfg.rx = l->cfg.tx;
	l->cfg.refresh_packets = 0;
	l->cfg.refresh_ms = 0;
	scheme_open(l);
	return 0;
}
