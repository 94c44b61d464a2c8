/* SPDX-License-Identifier: GPL-2.0 */
/* Defines the state of the ROHC-TCP compressor. */
#ifndef _ROHC_TCP_COMP_H
#define _ROHC_TCP_COMP_H

#include "../core/comp.h"
#include "formats.h"
#include "options.h"
#include "tcp.h"

/*
 * This flag in &rohc_comp.priv is set once any TCP flow has had feedback. Only
 * then is IR-CR used, since a failed one is repaired only after a NACK.
 */
#define TCP_CHANNEL_HAS_FEEDBACK	BIT(0)

/**
 * enum tcp_change - what a packet changes, beside the fields of its IP headers
 * @TCP_CHANGE_FLAGS: the ACK or URG flag
 * @TCP_CHANGE_RES_ECN: the reserved bits or the ECN flags
 * @TCP_CHANGE_ECN_USED: the control field ecn_used
 * @TCP_CHANGE_URG_PTR: the urgent pointer
 * @TCP_CHANGE_ACK_STRIDE: the control field ack_stride
 * @TCP_CHANGE_LIST: which options there are, or their order
 * @TCP_CHANGE_WINDOW: the window
 * @TCP_CHANGE_ALL_REFS: anything after which the newest and the oldest
 *	reference no longer bound the others, so that all must be compared
 */
enum tcp_change {
	TCP_CHANGE_FLAGS	= ROHC_PROFILE_CHANGE(0),
	TCP_CHANGE_RES_ECN	= ROHC_PROFILE_CHANGE(1),
	TCP_CHANGE_ECN_USED	= ROHC_PROFILE_CHANGE(2),
	TCP_CHANGE_URG_PTR	= ROHC_PROFILE_CHANGE(3),
	TCP_CHANGE_ACK_STRIDE	= ROHC_PROFILE_CHANGE(4),
	TCP_CHANGE_LIST		= ROHC_PROFILE_CHANGE(5),
	TCP_CHANGE_WINDOW	= ROHC_PROFILE_CHANGE(6),
	TCP_CHANGE_ALL_REFS	= ROHC_PROFILE_CHANGE(7),
};

/**
 * struct tcp_ref - a sent packet that the decompressor may have as its reference
 * @seq: its sequence number
 * @ack: its acknowledgment number
 * @ts: its TSval and TSecr, or 0 if it had no timestamp option
 * @ip_id_offset: the offset of its innermost IP-ID from its MSN
 * @window: its window
 * @has_item: a bit for each list index whose item it had, in a form that an
 *	irregular item can still update
 * @same_contents: a bit for each list index whose item has not changed since
 */
struct tcp_ref {
	u32 seq;
	u32 ack;
	u32 ts[2];
	u16 ip_id_offset;
	u16 window;
	u16 has_item;
	u16 same_contents;
};

/**
 * struct tcp_comp - the compressor's context of a TCP flow
 * @base: the part that all profiles have
 * @ctl: the control fields of the IP headers
 * @ip_id_vote: the evidence for another IP-ID behavior
 * @ecn_used: whether the irregular chain carries the ECN bits (section 6.1.3)
 * @ecn_unchanged: the number of packets since the ECN bits last changed
 * @ack_stride: the scaling factor of the acknowledgment number, or 0
 * @stride_guess: the candidate for the next ack_stride
 * @stride_votes: the number of packets that the candidate would have shortened
 * @long_step: the last step was too many candidates long to be sent scaled
 * @seq_scaled_run: for how many packets, up to a full window, the payload size
 *	and the residue of the sequence number have stayed the same
 * @ack_scaled_run: the same for ack_stride and the acknowledgment number
 * @ttl: the innermost TTL or hop limit of each reference
 * @payload_len: the payload size of the last packet
 * @replicating: whether the flow may still be set up with IR-CR
 * @base_cid: the base context of the last IR-CR
 * @last_silence: the last gap that was long enough for a timeout, in microseconds
 * @list: the option list of the last packet
 * @refs: the references, by their slot in the window
 * @th: the TCP header of the last packet; its options are left out if the list
 *	is %LIST_NOP_NOP_TS
 * @chain: the headers in front of TCP in the last packet
 */
struct tcp_comp {
	struct rohc_comp_ctx base;
	struct rohc_chain_ctl ctl;
	struct rohc_ip_id_vote ip_id_vote;
	bool ecn_used;
	u8 ecn_unchanged;
	u16 ack_stride;
	u16 stride_guess;
	u8 stride_votes;
	bool long_step;
	u8 seq_scaled_run;
	u8 ack_scaled_run;
	u8 ttl[ROHC_WINDOW_SLOTS];
	u16 payload_len;
	bool replicating;
	u16 base_cid;
	u32 last_silence;
	u64 list;
	struct tcp_ref refs[ROHC_WINDOW_SLOTS];
	u8 th[TH_LEN + OPTIONS_MAX_LEN];
	u8 chain[];
};

/**
 * struct tcp_packet - the packet that is being compressed
 * @pkt: the packet as the framework has parsed it
 * @ip: its innermost IP header
 * @th: its TCP header
 * @changes: what differs from the last packet
 * @pending: those changes, and the earlier ones that must still be repeated
 * @unusable: a bit for each field that the base header must not use
 * @flags: the 16 bits at %TH_FLAGS
 * @value: the value of each field of the base header
 * @span: how far each LSB-encoded field lies from its references
 * @opts: its TCP options
 */
struct tcp_packet {
	const struct rohc_packet *pkt;
	const u8 *ip;
	const u8 *th;
	u32 changes;
	u32 pending;
	u32 unusable;
	u16 flags;
	u32 value[F_COUNT];
	struct rohc_span span[F_SPANS];
	struct tcp_options opts;
};

static inline struct tcp_comp *tcp_comp(struct rohc_comp_ctx *base)
{
	return container_of(base, struct tcp_comp, base);
}

int tcp_put_co(struct hc_writer *w, struct tcp_comp *ctx, struct tcp_packet *cur);
int tcp_put_ir(struct hc_writer *w, struct rohc_comp *comp, struct tcp_comp *ctx,
	       struct tcp_packet *cur);

#endif /* _ROHC_TCP_COMP_H */
