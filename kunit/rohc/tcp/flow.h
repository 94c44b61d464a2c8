/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the TCP flows that the suites of the framework and the profile send. */
#ifndef _KUNIT_TCP_FLOW_H
#define _KUNIT_TCP_FLOW_H

#include "../../../rohc/core/channel.h"
#include "../../../rohc/tcp/tcp.h"
#include "../../scheme.h"

/**
 * struct tcp_flow - the fields of a test flow's next packet
 * @shape: a letter for each header in front of TCP: 4, 6, (h)op-by-hop,
 *	(d)estination, (r)outing, (g)re with every field, (a)h and (m)ine
 * @label: the IPv6 flow label
 * @seq: the sequence number
 * @ack: the acknowledgment number
 * @tsval: TSval of the timestamps option
 * @tsecho: TSecr of the timestamps option
 * @tunnel_seq: the sequence number of GRE and AH
 * @port: the port that tells the flow from others
 * @id: the innermost IP-ID
 * @id_step: how far the IP-ID advances in a packet
 * @outer_id: the IP-ID of the outer headers
 * @flags: the TCP flags
 * @window: the window
 * @urg_ptr: the urgent pointer
 * @payload: the payload size
 * @checksum_error: the bits to flip in the TCP checksum
 * @tos: the innermost TOS or traffic class
 * @ttl: the innermost TTL or hop limit
 * @outer_tos: the TOS of the outer headers
 * @outer_ttl: the TTL of the outer headers
 * @ext_value: an octet of the extension headers' contents
 * @df: the DF flag
 * @swapped: whether the IP-ID is byte-swapped
 * @timestamps: whether the packet has the timestamps option
 * @options_len: the length of the other options
 * @options: the other options
 */
struct tcp_flow {
	const char *shape;
	u32 label, seq, ack, tsval, tsecho, tunnel_seq;
	u16 port, id, id_step, outer_id, flags, window, urg_ptr, payload, checksum_error;
	u8 tos, ttl, outer_tos, outer_ttl, ext_value;
	bool df, swapped, timestamps;
	u8 options_len;
	u8 options[40];
};

static inline struct tcp_flow tcp_flow(const char *shape, u16 port)
{
	return (struct tcp_flow){
		.shape = shape, .port = port, .seq = 1000000U * port, .ack = 0x7fffff00,
		.tsval = 5000, .tsecho = 9000, .id = 300 + port, .id_step = 1,
		.flags = THF_ACK, .window = 502, .ttl = 64, .outer_ttl = 32, .df = true,
	};
}

u8 tcp_flow_send(struct scheme_link *l, struct tcp_flow *flow);
u8 tcp_flow_cross(struct scheme_link *l, struct tcp_flow *flow, unsigned int packets);
void tcp_flow_build(struct scheme_bytes *to, const struct tcp_flow *flow);
unsigned int tcp_link_return(struct scheme_link *l);
int tcp_link_init(struct kunit *test);

#endif /* _KUNIT_TCP_FLOW_H */
