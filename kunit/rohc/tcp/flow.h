/* SPDX-License-Identifier: GPL-2.0 */
/* TCP flows over a ROHC link, for the suites of the framework and the profile. */
#ifndef _KUNIT_TCP_FLOW_H
#define _KUNIT_TCP_FLOW_H

#include "../../../rohc/core/channel.h"
#include "../../../rohc/tcp/tcp.h"
#include "../../scheme.h"

/*
 * @shape has a letter for each header in front of TCP: 4, 6, (h)op-by-hop,
 * (d)estination, (r)outing, (g)re with every field, (a)h and (m)ine.
 */
struct tcp_flow {
	const char *shape;
	u32 label, seq, ack, tsval, tsecho, tunnel_seq;
	u16 port, id, id_step, outer_id, flags, window, urg_ptr, payload, spoil;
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
