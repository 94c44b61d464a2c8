/* SPDX-License-Identifier: GPL-2.0 */
/* Packets as the wire had them, from what a capture has kept. */
#ifndef _WIRE_H
#define _WIRE_H

#include "headers.h"

#define TCP_SEQUENCE	4
#define TCP_ACK_NUMBER	8
#define TCP_OFFSET	12
#define TCP_FLAGS	13
#define TCP_WINDOW	14
#define TCP_FIN		0x01
#define TCP_SYN		0x02
#define TCP_PSH		0x08
#define TCP_ACK		0x10
#define TCP_CWR		0x80

enum tcp_option {
	TCP_OPTION_END,
	TCP_OPTION_NOP,
	TCP_OPTION_MSS,
	TCP_OPTION_SCALE,
	TCP_OPTION_SACK_PERMITTED,
	TCP_OPTION_SACK,
	TCP_OPTION_TIMESTAMP = 8,
};

static inline unsigned int tcp_header_len(const u8 *tcp)
{
	return (tcp[TCP_OFFSET] >> 4) * 4;
}

/**
 * struct wire - turns captured packets into those of the wire
 * @mtu: the longest packet there, or 0 to find it from the capture
 * @take: is called with each of them
 * @owner: for @take
 * @cut: how many captured packets lacked their end
 * @cut_in_header: how many of those lacked part of a header
 * @unfinished: how many had a checksum that was left to the NIC
 * @merged: how many stood for several
 * @segments: for how many in all
 */
struct wire {
	unsigned long long mtu;
	void (*take)(void *owner, const u8 *data, unsigned int len);
	void *owner;
	u64 cut;
	u64 cut_in_header;
	u64 unfinished;
	u64 merged;
	u64 segments;
};

/**
 * struct offload_flow - what is known of how one direction of a flow was cut up
 * @hash: of the flow
 * @mss: the lesser MSS of the SYNs that were seen, or 0
 * @agreed: both SYNs were
 * @largest: the largest payload that came by itself
 * @size: the payload of a segment, as last found
 * @last_id: the IP-ID of the last captured packet
 * @last_count: how many packets that one stood for; 0 before the first
 * @id_shift: what is added to each IP-ID to leave room for those
 */
struct offload_flow {
	u32 hash;
	u16 mss;
	bool agreed;
	u16 largest;
	u16 size;
	u16 last_id;
	u16 last_count;
	u16 id_shift;
};

/* A whole TCP or UDP packet, of which @header_len bytes are headers. */
struct transport_packet {
	u8 *data;
	unsigned int len;
	unsigned int header_len;
	struct headers h;
};

/* wire.c */
bool wire_restore(struct wire *wire, const struct record *record);

/* snap.c */
enum snap_result {
	SNAP_PAYLOAD,		/* only payload was made up */
	SNAP_HEADER,
	SNAP_TOO_SHORT,
};

enum snap_result snap_fill(u8 *data, unsigned int kept, unsigned int len, u64 now);

/* checksums.c */
bool checksums_finish(u8 *data, unsigned int len, const struct headers *h, bool changed);
bool checksum_holds(const struct transport_packet *p);

/* offload.c */
struct offload_flow *offload_flow(const struct transport_packet *p);
unsigned int offload_segment_size(struct offload_flow *flow, const struct transport_packet *p,
				  unsigned int mtu);

#endif /* _WIRE_H */
