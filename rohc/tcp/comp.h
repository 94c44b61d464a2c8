/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the ROHC-TCP compressor. */
#ifndef _ROHC_TCP_COMP_H
#define _ROHC_TCP_COMP_H

#include "../core/comp.h"
#include "formats.h"
#include "options.h"
#include "tcp.h"

/* In &rohc_comp.priv: feedback has come for some TCP flow, so IR-CR is safe to try. */
#define TCP_CHANNEL_HAS_FEEDBACK	BIT(0)

enum tcp_change {
	TCP_CHANGE_FLAGS	= ROHC_PROFILE_CHANGE(0),	/* ACK or URG */
	TCP_CHANGE_RES_ECN	= ROHC_PROFILE_CHANGE(1),
	TCP_CHANGE_ECN_USED	= ROHC_PROFILE_CHANGE(2),
	TCP_CHANGE_URG_PTR	= ROHC_PROFILE_CHANGE(3),
	TCP_CHANGE_ACK_STRIDE	= ROHC_PROFILE_CHANGE(4),
	TCP_CHANGE_LIST		= ROHC_PROFILE_CHANGE(5),
	TCP_CHANGE_WINDOW	= ROHC_PROFILE_CHANGE(6),
	/* Anything for which the newest and oldest references are not the bounds. */
	TCP_CHANGE_UNUSUAL	= ROHC_PROFILE_CHANGE(7),
};

/* A packet that the decompressor may hold as its reference. */
struct tcp_ref {
	u32 seq;
	u32 ack;
	u32 ts[2];
	u16 ip_id_offset;
	u16 window;
	/* Masks by index, cleared when an item changes. */
	u16 holds;	/* it had this item, as far as irregular items build on it */
	u16 same;	/* and with the present contents */
};

struct tcp_comp {
	struct rohc_comp_ctx base;
	struct rohc_chain_ctl ctl;
	struct rohc_ip_id_vote ip_id_vote;
	bool ecn_used;
	u8 ecn_quiet;		/* packets since the ECN bits changed */
	u16 ack_stride;
	u16 stride_guess;
	u8 stride_votes;
	/* For how many packets, up to a window, the scaling has held. */
	u8 seq_scaled;
	u8 ack_scaled;
	u8 ttl[ROHC_WINDOW_SLOTS];
	u16 payload_len;
	bool replicating;
	u16 base_cid;
	u64 list;
	struct tcp_ref refs[ROHC_WINDOW_SLOTS];
	u8 th[TH_LEN + OPTIONS_MAX_LEN];	/* of the last packet */
	u8 chain[];
};

/* What is known of the packet in hand. */
struct tcp_job {
	const struct rohc_packet *pkt;
	const u8 *ip;
	const u8 *th;
	u32 changes;		/* new in this packet */
	u32 pending;		/* those, and the window's pending ones */
	u32 refuse;		/* fields that cannot be used */
	u16 flags;
	u32 value[F_COUNT];
	struct rohc_span span[F_SPANS];
	struct tcp_options opts;
};

static inline struct tcp_comp *tcp_comp(struct rohc_comp_ctx *base)
{
	return container_of(base, struct tcp_comp, base);
}

int tcp_put_co(struct hc_writer *w, struct tcp_comp *ctx, struct tcp_job *job);
int tcp_put_ir(struct hc_writer *w, struct rohc_comp *comp, struct tcp_comp *ctx,
	       struct tcp_job *job);

#endif /* _ROHC_TCP_COMP_H */
