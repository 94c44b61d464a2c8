/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ROHCv1 suites' fixture: a flow whose every field a test can set, on a link
 * with feedback.
 */
#ifndef _KUNIT_ROHCV1_H
#define _KUNIT_ROHCV1_H

#include <hc/csum.h>

#include "../../../rohc/core/framework.h"
#include "../../scheme.h"

#define V1T_PROFILES	((u32)GENMASK(HC_PROFILE_V1_UDPLITE, HC_PROFILE_V1_RTP) | 1)
#define V1T_MAX_DELAY	63
#define V1T_PORT	5002
#define V1T_PERIOD_US	20000

/* The headers that may follow an IP header, in this order. */
enum v1t_ext {
	V1T_HOP = BIT(0),
	V1T_ROUTING = BIT(1),
	V1T_DST = BIT(2),
	V1T_MINE = BIT(3),
	V1T_AH = BIT(4),
	V1T_GRE = BIT(5),
};

/**
 * struct v1t_ip - one IP level of the test flow
 * @v6: it is IPv6 rather than IPv4
 * @df: IPv4's Don't Fragment flag
 * @tos: the Type of Service or Traffic Class
 * @ttl: the Time to Live or Hop Limit
 * @id: the IP-ID
 * @exts: the &enum v1t_ext flags of its extension headers
 * @option: a value within the destination options
 * @ah_seq: AH's sequence number
 * @gre_seq: GRE's sequence number
 */
struct v1t_ip {
	bool v6;
	bool df;
	u8 tos;
	u8 ttl;
	u16 id;
	u8 exts;
	u8 option;
	u32 ah_seq;
	u32 gre_seq;
};

/**
 * struct v1t_flow - the fields of the test flow's next packet
 * @profile: the profile that must compress it
 * @ip_levels: the entries of @ip that are in use
 * @ip: the IP levels, outermost first
 * @checksum: the UDP or UDP-Lite checksum is filled in
 * @bad_checksum: one bit of that checksum is flipped
 * @coverage: the UDP-Lite coverage, where 1 stands for the length
 * @sn: the RTP or ESP sequence number
 * @ts: the RTP timestamp
 * @ssrc: the RTP SSRC
 * @rtp_flags: RTP's P and X bits
 * @pt: the RTP payload type
 * @marker: the RTP marker bit
 * @csrcs: the number of CSRCs
 * @csrc: the low octet of each CSRC
 * @payload_len: the length of the payload
 */
struct v1t_flow {
	enum hc_profile profile;
	unsigned int ip_levels;
	struct v1t_ip ip[3];
	bool checksum;
	bool bad_checksum;
	u16 coverage;
	u32 sn;
	u32 ts;
	u32 ssrc;
	u8 rtp_flags;
	u8 pt;
	bool marker;
	u8 csrcs;
	u8 csrc[15];
	u16 payload_len;
};

/**
 * struct v1t_reply - feedback on its way to the compressor
 * @len: its length, or 0 if there is none
 * @data: its octets
 */
struct v1t_reply {
	u8 len;
	u8 data[63];
};

/**
 * struct v1t - the state of one test
 * @l: the link with both codecs
 * @f: the flow
 * @header_len: the header length of the packet last built
 * @dynamic: for each octet of that header, whether it is CRC-DYNAMIC
 * @step: the number of packets so far
 * @delay: the delay of feedback, in packets
 * @replies: the number of feedback frames so far
 * @lost_reply: the feedback frame to lose, counted from 1, or 0
 * @kind: the &enum rohc_kind of the last header sent
 * @back: the feedback in transit, indexed by the step of its arrival
 * @spare: the last feedback sent; tests also use it as scratch space
 */
struct v1t {
	struct scheme_link l;
	struct v1t_flow f;
	unsigned int header_len;
	bool dynamic[ROHC_MAX_HEADER];
	unsigned int step;
	unsigned int delay;
	unsigned int replies;
	unsigned int lost_reply;
	u8 kind;
	struct v1t_reply back[V1T_MAX_DELAY + 1];
	struct scheme_bytes spare;
};

enum v1t_crc {
	V1T_NO_CRC,
	V1T_CRC3,
	V1T_CRC7,
	V1T_CRC8,
};

struct v1t *v1t_new(struct kunit *test);
void v1t_start(struct v1t *t, enum hc_profile profile, int mode);
void v1t_set_mode(struct v1t *t, enum rohc_mode mode);
void v1t_advance(struct v1t *t);
void v1t_build(struct v1t *t);
enum rohc_drop v1t_pass(struct v1t *t, bool lost);
void v1t_run(struct v1t *t, unsigned int packets);
void v1t_lose(struct v1t *t, unsigned int packets);
void v1t_frame(struct v1t *t, struct scheme_bytes *to, const char *hex,
	       enum v1t_crc crc, unsigned int crc_at);
void v1t_expect(struct v1t *t, const char *hex, enum v1t_crc crc, unsigned int crc_at);
enum rohc_drop v1t_inject(struct v1t *t, const char *hex, enum v1t_crc crc,
			  unsigned int crc_at);
void v1t_reply(struct v1t *t, struct scheme_bytes *to, const char *hex, bool crc);
bool v1t_inject_feedback(struct v1t *t, const char *hex, bool crc);

#define v1t_accept(t, ...) \
	KUNIT_ASSERT_EQ((t)->l.test, v1t_inject(t, __VA_ARGS__), ROHC_DROP_NONE)

#endif /* _KUNIT_ROHCV1_H */
