// SPDX-License-Identifier: GPL-2.0
/* Makes TCP, RTP, UDP and ESP flows, and loses, doubles, reorders and spoils their packets. */
#include <hc/bytes.h>
#include <hc/csum.h>

#include "traffic.h"

#define MOST_FLOWS	3

enum kind { TCP_DATA, TCP_ACKS, TCP_TALK, RTP, UDP, ESP, KINDS };
enum id_style { ID_COUNTS, ID_DRIFTS, ID_RANDOM, ID_ZERO, ID_STYLES };

struct flow {
	enum kind kind;
	enum id_style id_style;
	bool v6, timestamps, udp_checksum;
	u16 port, id, window;
	u32 seq, ack, ts;
	unsigned int spoiled;	/* so many more packets get a wrong checksum */
};

static u64 state;

void dice_seed(u64 seed)
{
	state = seed;
}

/* SplitMix64, so that a seed means the same everywhere. */
u32 dice(u32 below)
{
	u64 z = state += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return (z ^ z >> 31) % below;
}

static void flow_start(struct flow *f)
{
	f->kind = dice(KINDS);
	f->id_style = dice(2) ? ID_COUNTS : dice(ID_STYLES);
	f->v6 = !dice(4);
	f->timestamps = dice(3);
	f->udp_checksum = f->v6 || dice(3);
	f->port = 10000 + dice(50000);
	f->id = dice(U16_MAX);
	f->window = 500;
	f->seq = dice(U32_MAX);
	f->ack = dice(U32_MAX);
	f->ts = dice(U32_MAX / 2);
	f->spoiled = 0;
}

static unsigned int put_tcp(struct hc_writer *w, struct flow *f, u64 now)
{
	unsigned int len = f->kind == TCP_DATA ? 256 : f->kind == TCP_TALK ? dice(3) * dice(20) : 0;

	f->ack += f->kind == TCP_ACKS ? 1448 * (1 + !!dice(8)) : f->kind == TCP_TALK ? dice(9) : 0;
	f->window += dice(30) ? 0 : dice(20);
	hc_put32(w, f->port << 16 | 80);
	hc_put32(w, f->seq);
	hc_put32(w, f->ack);
	hc_put32(w, (f->timestamps ? 0x8010 : 0x5010) << 16 | f->window);
	hc_put32(w, 0);
	if (f->timestamps) {
		hc_put32(w, 0x0101080a);
		hc_put32(w, f->ts + now / USEC_PER_MSEC);
		hc_put32(w, now / USEC_PER_MSEC / 32 * 32 + 1);
	}
	f->seq += len;
	return len;
}

static unsigned int put_udp(struct hc_writer *w, struct flow *f)
{
	unsigned int len = f->kind == RTP ? 20 : 4 + dice(2) * dice(30);
	bool spurt = !dice(60);

	hc_put32(w, f->port << 16 | (f->kind == RTP ? TRAFFIC_RTP_PORT : 9));
	hc_put32(w, (8 + 12 * (f->kind == RTP) + len) << 16);
	if (f->kind == RTP) {
		f->ts += 160 * (1 + spurt * dice(40));
		hc_put32(w, (0x8060 | spurt << 7) << 16 | (u16)f->seq++);
		hc_put32(w, f->ts);
		hc_put32(w, f->ack);
	}
	return len;
}

static void put_ip(struct flow *f, u8 *ip, u8 protocol, unsigned int len)
{
	static const u8 v6_addrs[32] = { 0x20, 0x01, 0x0d, 0xb8, [15] = 1,
					 0x20, 0x01, 0x0d, 0xb8, [31] = 2 };
	struct hc_writer w = hc_writer(ip, 40);

	if (f->v6) {
		hc_put32(&w, 6 << 28);
		hc_put32(&w, (len - 40) << 16 | protocol << 8 | 64);
		hc_put(&w, v6_addrs, sizeof(v6_addrs));
		return;
	}
	f->id += 1 + (f->id_style == ID_DRIFTS ? dice(5) : f->id_style == ID_RANDOM ? dice(U16_MAX) : 0);
	hc_put32(&w, 0x4500 << 16 | len);
	hc_put32(&w, (f->id_style == ID_ZERO ? 0 : f->id) << 16 | 0x4000);
	hc_put32(&w, (64 << 8 | protocol) << 16);
	hc_put32(&w, 0xc0000201);
	hc_put32(&w, 0xc0000202);
	put_unaligned_be16(hc_ipv4_csum(ip), ip + 10);
}

/* A wrong checksum is noise, off by one bit, or left to a network card. */
static void put_checksum(struct flow *f, const u8 *ip, u8 *transport, u8 protocol, unsigned int len)
{
	__wsum pseudo = hc_pseudo_csum(ip, protocol, len);
	u16 sum = be16_to_cpu((__force __be16)csum_fold(csum_partial(transport, len, pseudo)));

	sum = sum ?: 0xffff;
	if (!f->spoiled && !dice(25))
		f->spoiled = dice(4) ? 1 : dice(60);
	if (f->spoiled) {
		f->spoiled--;
		sum = dice(2) ? sum ^ BIT(dice(16)) : dice(2) ? dice(U16_MAX) :
		      dice(2) ? 0 : ~be16_to_cpu((__force __be16)csum_fold(pseudo));
	}
	put_unaligned_be16(sum, transport + (protocol == IPPROTO_TCP ? 16 : 6));
}

static void flow_next(struct flow *f, struct packet *p, u64 now)
{
	u8 protocol = f->kind == ESP ? IPPROTO_ESP : f->kind >= RTP ? IPPROTO_UDP : IPPROTO_TCP;
	u8 *transport = p->data + (f->v6 ? 40 : 20);
	struct hc_writer w = hc_writer(transport, sizeof(p->data) - 40);
	unsigned int payload = 32;

	if (protocol == IPPROTO_ESP) {
		hc_put32(&w, f->ack);
		hc_put32(&w, ++f->seq);
	} else {
		payload = protocol == IPPROTO_TCP ? put_tcp(&w, f, now) : put_udp(&w, f);
	}
	while (payload--)
		hc_put8(&w, dice(128));
	p->len = w.pos - p->data;
	put_ip(f, p->data, protocol, p->len);
	if (protocol == IPPROTO_TCP || (protocol == IPPROTO_UDP && f->udp_checksum))
		put_checksum(f, p->data, transport, protocol, w.pos - transport);
}

/* Moves some packets to another place in the order. The times stay where they are. */
static void reorder(struct packet *packets)
{
	for (unsigned int i = 0; i < TRAFFIC_PACKETS - 20; i++) {
		unsigned int by = dice(40) ? 0 : dice(2) ? 1 : dice(20);
		bool early = dice(2);

		for (unsigned int n = 0; n < by; n++) {
			struct packet *p = packets + i + (early ? by - 1 - n : n);

			swap(p[0], p[1]);
			swap(p[0].now, p[1].now);
		}
	}
}

void traffic_make(struct packet packets[TRAFFIC_PACKETS])
{
	unsigned int count = 1 + dice(2) * dice(MOST_FLOWS), lost = 0, n = 0;
	u64 now = USEC_PER_SEC, jitter = dice(2) * 8000;
	struct flow flows[MOST_FLOWS];

	for (struct flow *f = flows; f < flows + count; f++)
		flow_start(f);
	while (n < TRAFFIC_PACKETS) {
		struct flow *f = &flows[dice(count)];

		if (!dice(150))
			flow_start(f);
		now += 20000 - jitter + dice(2 * jitter + 1) + (dice(50) ? 0 : 20000 * dice(100));
		flow_next(f, &packets[n], now);
		packets[n].now = now;

		if (!lost && !dice(30))
			lost = dice(4) ? 1 + dice(3) : dice(40);
		if (lost) {
			lost--;
		} else if (++n < TRAFFIC_PACKETS && !dice(50)) {
			packets[n] = packets[n - 1];
			n++;
		}
	}
	reorder(packets);
}
