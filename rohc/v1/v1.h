/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The types and helpers that the ROHCv1 compressor and decompressor share.
 *
 * Section numbers in this folder are those of RFC 3095, unless another RFC is
 * named. An IP level is one IP header with its extension headers, as in RFC 3843,
 * section 3.2. The outermost is level 0.
 */
#ifndef _ROHC_V1_H
#define _ROHC_V1_H

#include "../chain/chain.h"
#include "../chain/transport.h"
#include "../core/profile.h"
#include "../field/coverage.h"
#include "../field/rtp_ts.h"

/* These flags say how the six profiles differ. */
enum v1_feature {
	V1_UDP		= BIT(0),	/* The flow has a UDP or UDP-Lite header. */
	V1_LITE		= BIT(1),
	V1_RTP		= BIT(2),
	V1_ESP		= BIT(3),
	/*
	 * The profile has constant IP-IDs, any number of IP levels, and may
	 * decline a mode.
	 */
	V1_RFC3843	= BIT(4),
};

extern const u8 v1_profile_features[HC_PROFILE_COUNT];

/* Returns the &enum v1_feature flags, which are 0 for a profile of another family. */
static inline u8 v1_features(const struct rohc_profile *profile)
{
	return v1_profile_features[profile->id];
}

/* Without RTP or ESP, the compressor makes up the SN (section 5.11). */
static inline bool v1_generates_sn(u8 features)
{
	return !(features & (V1_RTP | V1_ESP));
}

enum {
	V1_ESP_SPI = 0,
	V1_ESP_SN = 4,
	V1_ESP_LEN = 8,
};

/*
 * A compressed header can describe two IP levels. A received static chain may
 * have more.
 */
#define V1_IP_LEVELS	2
#define V1_MAX_IP_LEVELS	12
/* A context stores this much header until it meets a list or a longer header. */
#define V1_SMALL_HEADER	(2 * IPV6_LEN + UDP_LEN + RTP_LEN)

/**
 * struct v1_layout - where the parts of an uncompressed header lie
 * @len: the length of all headers that the profile compresses
 * @transport: the offset of what follows the last IP level
 * @ip_levels: the number of IP levels; 0 in a context that has seen no packet
 * @protocol: the protocol that follows the last IP level
 * @plain: there is one IP header, and no extension header or CSRC
 * @at: the offset of each level's IP header
 */
struct v1_layout {
	u16 len;
	u16 transport;
	u8 ip_levels;
	u8 protocol;
	bool plain;
	u16 at[V1_MAX_IP_LEVELS];
};

/* The flags of IPv4's dynamic part (section 5.7.7.4; RFC 3843, section 3.3). */
#define V1_DF		0x80
#define V1_RND		0x40	/* We also set it for IPv6 and for an absent level. */
#define V1_NBO		0x20
#define V1_SID		0x10

/**
 * struct v1_control - the context fields that steer compression but are in no
 *	uncompressed header
 * @ts_stride: TS_STRIDE (section 4.5.3), or 0 if there is none
 * @time_stride: TIME_STRIDE in ms (section 4.5.4), or 0 without timer-based
 *	compression
 * @id_flags: %V1_RND, %V1_NBO and %V1_SID for each IP level
 * @udp_checksum: every compressed header carries the UDP checksum
 * @coverage_kind: an &enum rohc_coverage, for UDP-Lite
 * @coverage: the checksum coverage, while it is %ROHC_COVERAGE_STATIC
 */
struct v1_control {
	u32 ts_stride;
	u32 time_stride;
	u8 id_flags[V1_IP_LEVELS];
	bool udp_checksum;
	u8 coverage_kind;
	u16 coverage;
};

/**
 * struct v1_ref - one packet's values of the LSB-encoded fields (section 4.5.1)
 * @sn: the SN, extended so that it counts on where 16 bits wrap
 * @ts: the unscaled RTP timestamp
 * @time: when the packet was handled, in microseconds
 * @id: the IP-ID of each IP level, or its offset where the owner says so
 */
struct v1_ref {
	u32 sn;
	u32 ts;
	u32 time;
	u16 id[V1_IP_LEVELS];
};

/* The flags of an IR and its chains (section 5.7.7). */
#define V1_IR_DYNAMIC		0x01
#define V1_STATIC_LAST		0x80	/* RFC 3843, section 3.1 */
#define V1_DYNAMIC_RX		0x10
#define V1_RX_X			0x10
#define V1_RX_MODE		0x0c
#define V1_RX_TIS		0x02
#define V1_RX_TSS		0x01

/* The type octets of CCE(), CCE(ON) and CCE(OFF) (RFC 4019, section 5.3.2). */
#define V1_CCE			0xf9
#define V1_CCE_ON		0xfa
#define V1_CCE_OFF		0xfb

/* FEEDBACK-2 (section 5.7.6). An option is named by its octet of type and length. */
#define V1_FEEDBACK_TYPE	0xc000
#define V1_FEEDBACK_MODE	0x3000
#define V1_FEEDBACK_SN		0x0fff
#define V1_FEEDBACK_SN_BITS	12
#define V1_OPTION_CRC		0x11
#define V1_OPTION_REJECT	0x20
#define V1_OPTION_SN_NOT_VALID	0x30
#define V1_OPTION_SN		0x41
#define V1_OPTION_CLOCK		0x51
#define V1_OPTION_JITTER	0x61
#define V1_OPTION_LOSS		0x71
#define V1_OPTION_CONTEXT_MEMORY 0x90

static inline unsigned int v1_ip_len(const u8 *ip)
{
	return rohc_ip_is_v4(ip) ? IPV4_LEN : IPV6_LEN;
}

static inline unsigned int v1_ip_next_offset(const u8 *ip)
{
	return rohc_ip_is_v4(ip) ? IPV4_PROTOCOL : IPV6_NEXT;
}

static inline unsigned int v1_level_end(const struct v1_layout *layout,
					unsigned int level)
{
	return level + 1 < layout->ip_levels ? layout->at[level + 1] :
					       layout->transport;
}

/* Returns the level that extension 3 calls the inner IP header. */
static inline unsigned int v1_inner(const struct v1_layout *layout)
{
	return layout->ip_levels > 1;
}

/*
 * Returns the level whose IP-ID a base header carries. If that level has RND set,
 * base headers carry no IP-ID (section 5.7.5.1).
 */
static inline unsigned int v1_id_level(const struct v1_control *ctl)
{
	return !(ctl->id_flags[1] & V1_RND);
}

static inline bool v1_id_sequential(u8 flags)
{
	return !(flags & (V1_RND | V1_SID));
}

static inline enum rohc_ip_id_behavior v1_id_order(u8 flags)
{
	return flags & V1_NBO ? ROHC_IP_ID_SEQUENTIAL : ROHC_IP_ID_SWAPPED;
}

/*
 * These two return the shift p of the interpretation interval for @k bits
 * (sections 5.7 and 5.11; RFC 4815, section 4.3).
 */
static inline s32 v1_sn_p(u8 features, unsigned int k)
{
	if (v1_generates_sn(features))
		return -1;
	return k <= 4 ? 1 : BIT(k - 5) - 1;
}

static inline s32 v1_ts_p(bool timed, unsigned int k)
{
	return BIT(k - (timed ? 1 : 2)) - 1;
}

/*
 * Returns the bits that a self-describing value of @len octets holds
 * (section 4.5.6).
 */
static inline unsigned int v1_sdvl_bits(unsigned int len)
{
	return len == 4 ? 29 : 7 * len;
}

#define V1_SDVL_MAX	(BIT(29) - 1)

/* header.c */
void v1_sdvl_put_bits(struct hc_writer *w, u32 value, unsigned int len);
void v1_sdvl_put(struct hc_writer *w, u32 value);
unsigned int v1_sdvl_peek_len(const struct hc_reader *r);
u32 v1_sdvl_get(struct hc_reader *r);
u8 v1_level_next(const u8 *header, const struct v1_layout *layout,
		 unsigned int level);
bool v1_has_lists(const u8 *header, const struct v1_layout *layout, u8 features);
void v1_layout_chain(const struct v1_layout *layout, struct rohc_chain *chain);

/* crc.c */
u8 v1_crc(const u8 *header, const u8 *same, const struct v1_layout *layout,
	  u8 features, bool crc7);

/* The two commonest lengths are spelt out, so that they are copied without a call. */
static inline void v1_header_copy(u8 *to, const u8 *from, unsigned int len)
{
	if (len == IPV4_LEN + UDP_LEN + RTP_LEN)
		memcpy(to, from, IPV4_LEN + UDP_LEN + RTP_LEN);
	else if (len == IPV4_LEN + UDP_LEN)
		memcpy(to, from, IPV4_LEN + UDP_LEN);
	else
		memcpy(to, from, len);
}

/* The operations of &struct rohc_profile, which all six profiles share. */
int rohc_v1_compress(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		     const struct rohc_packet *pkt, struct hc_writer *w);
bool rohc_v1_feedback(struct rohc_comp *comp, struct rohc_comp_ctx *base,
		      const struct rohc_element *element, u64 now);
enum rohc_drop rohc_v1_decompress_ir(struct rohc_decomp *decomp,
				     struct rohc_decomp_ctx *base,
				     struct rohc_frame *frame);
enum rohc_drop rohc_v1_decompress(struct rohc_decomp *decomp,
				  struct rohc_decomp_ctx *base,
				  struct rohc_frame *frame);
void rohc_v1_nack(struct rohc_decomp *decomp, struct rohc_decomp_ctx *base,
		  const struct rohc_frame *frame, enum rohc_acktype type);

extern const struct rohc_recovery_ops rohc_v1_recovery;

#endif /* _ROHC_V1_H */
