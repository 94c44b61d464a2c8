/* SPDX-License-Identifier: GPL-2.0 */
/* A flow whose every field a test can set, on a ROHCv1 link with a way back. */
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

struct v1t_ip {
	bool v6;
	bool df;
	u8 tos;
	u8 ttl;
	u16 id;
	u8 exts;
	u8 option;	/* in the destination options */
	u32 ah_seq;
	u32 gre_seq;
};

struct v1t_flow {
	enum hc_profile profile;
	unsigned int levels;
	struct v1t_ip ip[3];
	bool checksum;
	bool bad_checksum;
	u16 coverage;	/* 1 stands for the length */
	u32 sn;
	u32 ts;
	u32 ssrc;
	u8 rtp_flags;	/* P and X */
	u8 pt;
	bool marker;
	u8 csrcs;
	u8 csrc[15];
	u16 payload_len;
};

struct v1t_reply {
	u8 len;
	u8 data[63];
};

struct v1t {
	struct scheme_link l;
	struct v1t_flow f;
	unsigned int header_len;
	bool dynamic[ROHC_MAX_HEADER];	/* CRC-DYNAMIC, by octet */
	unsigned int step;
	unsigned int delay;		/* of feedback, in packets */
	unsigned int replies;		/* so far */
	unsigned int lost_reply;	/* counted from 1 */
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
bool v1t_tell(struct v1t *t, const char *hex, bool crc);

#define v1t_accept(t, ...) \
	KUNIT_ASSERT_EQ((t)->l.test, v1t_inject(t, __VA_ARGS__), ROHC_DROP_NONE)

#endif /* _KUNIT_ROHCV1_H */
