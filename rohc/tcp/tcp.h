/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Defines what the compressor and the decompressor of ROHC-TCP (RFC 6846)
 * share: the layout of the TCP header and of its chain items (section 8.2).
 */
#ifndef _ROHC_TCP_H
#define _ROHC_TCP_H

#include "../core/profile.h"

#define TCP_IR		(ROHC_IR | 1)
#define TCP_IR_CR	ROHC_IR

/* These are the offsets of the TCP header's fields. */
enum {
	TH_SRC_PORT = 0,
	TH_DST_PORT = 2,
	TH_SEQ = 4,
	TH_ACK = 8,
	TH_FLAGS = 12,
	TH_WINDOW = 14,
	TH_CHECKSUM = 16,
	TH_URG_PTR = 18,
	TH_LEN = 20,
};

/* These are the masks of the 16 bits at TH_FLAGS. */
#define THF_OFFSET	0xf000
#define THF_RES_ECN	0x0fc0	/* tcp_res_flags and tcp_ecn_flags */
#define THF_URG		0x0020
#define THF_ACK		0x0010
#define THF_PSH		0x0008
#define THF_RST		0x0004
#define THF_SYN		0x0002
#define THF_FIN		0x0001
#define THF_RSF		(THF_RST | THF_SYN | THF_FIN)

/* tcp_dynamic starts with these flags, and then the low 12 bits at TH_FLAGS. */
#define DYN_ECN_USED	0x8000
#define DYN_ACK_STRIDE	0x4000
#define DYN_ACK_ZERO	0x2000
#define DYN_URP_ZERO	0x1000

/* This octet follows the CRC-8 of an IR-CR. */
#define CR_HAS_BASE_CID	0x80
#define CR_CRC7		0x7f

/* tcp_replicate starts with these 16 bits. */
#define REP_RESERVED	0x8000
#define REP_WINDOW	0x4000
#define REP_LIST	0x2000
#define REP_SRC_PORT	0x1800
#define REP_DST_PORT	0x0600
#define REP_ACK_STRIDE	0x0100
#define REP_ACK		0x0080
#define REP_URG_PTR	0x0040
/* The URG, ACK and PSH flags have the same positions as in the TCP header. */
#define REP_FLAGS	(THF_URG | THF_ACK | THF_PSH)
#define REP_RSF		0x0006
#define REP_ECN_USED	0x0001

/* Each form of port_replicate is numbered by its length in octets. */
enum {
	REP_PORT_STATIC,
	REP_PORT_LSB,
	REP_PORT_IRREGULAR,
};

#define REP_PORT_P	64

/* While ecn_used is set, tcp_irregular starts with this octet. */
#define IRR_IP_ECN	0xc0
#define IRR_RES_ECN	0x3f

static inline u16 th_get16(const u8 *th, unsigned int field)
{
	return get_unaligned_be16(th + field);
}

static inline u32 th_get32(const u8 *th, unsigned int field)
{
	return get_unaligned_be32(th + field);
}

static inline void th_set16(u8 *th, unsigned int field, u16 value)
{
	put_unaligned_be16(value, th + field);
}

static inline void th_set32(u8 *th, unsigned int field, u32 value)
{
	put_unaligned_be32(value, th + field);
}

static inline unsigned int th_len(const u8 *th)
{
	return FIELD_GET(THF_OFFSET, th_get16(th, TH_FLAGS)) * 4;
}

/* rsf_index_enc can carry one of RST, SYN and FIN at most. */
static inline bool rsf_has_index(u16 flags)
{
	return !(flags & THF_RSF & ((flags & THF_RSF) - 1));
}

static inline u8 rsf_to_index(u16 flags)
{
	return flags & THF_RSF ? 4 - fls(flags & THF_RSF) : 0;
}

static inline u16 rsf_from_index(u8 index)
{
	return 8 >> index & THF_RSF;
}

bool rohc_tcp_accepts(struct rohc_comp *comp, struct rohc_packet *pkt);
int rohc_tcp_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_packet *pkt, struct hc_writer *w);
bool rohc_tcp_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		       const struct rohc_element *element, u64 now);
enum rohc_drop rohc_tcp_decompress_ir(struct rohc_decomp *decomp,
				      struct rohc_decomp_ctx *base,
				      struct rohc_frame *frame);
enum rohc_drop rohc_tcp_decompress(struct rohc_decomp *decomp,
				   struct rohc_decomp_ctx *base,
				   struct rohc_frame *frame);

extern const struct rohc_recovery_ops rohc_tcp_recovery;

#endif /* _ROHC_TCP_H */
