/* SPDX-License-Identifier: GPL-2.0 */
/* A TCP/IPv4 header, and the changes to it that RFC 1144 can express. */
#ifndef _VJ_HEADER_H
#define _VJ_HEADER_H

#include <hc/bytes.h>

#define VJ_MAX_HEADER	120

/* Offsets in the IP header, and in the TCP header. */
#define VJ_IP_LENGTH	2
#define VJ_IP_ID	4
#define VJ_IP_FRAGMENT	6
#define VJ_IP_PROTOCOL	9
#define VJ_IP_CHECK	10
#define VJ_IP_SRC	12
#define VJ_IP_DST	16
#define VJ_IP_OPTIONS	20

#define VJ_TCP_SEQ	4
#define VJ_TCP_ACK	8
#define VJ_TCP_OFFSET	12
#define VJ_TCP_FLAGS	13
#define VJ_TCP_WINDOW	14
#define VJ_TCP_CHECK	16
#define VJ_TCP_URGENT	18
#define VJ_TCP_OPTIONS	20

#define VJ_FLAG_FIN	0x01
#define VJ_FLAG_SYN	0x02
#define VJ_FLAG_RST	0x04
#define VJ_FLAG_PSH	0x08
#define VJ_FLAG_ACK	0x10
#define VJ_FLAG_URG	0x20

/* The change mask. */
#define VJ_U		0x01
#define VJ_W		0x02
#define VJ_A		0x04
#define VJ_S		0x08
#define VJ_P		0x10
#define VJ_I		0x20
#define VJ_C		0x40
#define VJ_SAWU		(VJ_S | VJ_A | VJ_W | VJ_U)
/*
 * Two masks that real traffic hardly has stand for the special cases, in which the
 * numbers advance by the length of the last packet's data.
 */
#define VJ_ECHO		(VJ_S | VJ_W | VJ_U)
#define VJ_DATA		VJ_SAWU

/**
 * struct vj_fields - what a compressed header can change
 * @seq: sequence number
 * @ack: acknowledgment number
 * @window: window
 * @urgent: urgent pointer
 * @ip_id: IP identification
 * @check: TCP checksum
 * @data_len: length of the payload
 * @fixed_sum: what the other header fields add to the TCP checksum
 * @flags: PSH and URG
 */
struct vj_fields {
	u32 seq;
	u32 ack;
	u16 window;
	u16 urgent;
	u16 ip_id;
	u16 check;
	u16 data_len;
	u16 fixed_sum;
	u8 flags;
};

/**
 * struct vj_header - a TCP/IPv4 header, taken apart
 * @fields: what a compressed header can change
 * @ip_len: the length of the IP header
 * @len: the length of both headers
 * @fixed: both headers, with zeros for @fields and for the IP checksum
 */
struct vj_header {
	struct vj_fields fields;
	u8 ip_len;
	u8 len;
	u8 fixed[VJ_MAX_HEADER];
};

/**
 * struct vj_delta - a compressed header; a field that @mask leaves out has its implied value
 * @mask: the change mask
 * @slot: the connection number
 * @check: the TCP checksum
 * @urgent: the urgent pointer
 * @window: the change of the window
 * @ack: the change of the acknowledgment number
 * @seq: the change of the sequence number
 * @ip_id: the change of the IP identification
 */
struct vj_delta {
	u8 mask;
	u8 slot;
	u16 check;
	u16 urgent;
	u16 window;
	u16 ack;
	u16 seq;
	u16 ip_id;
};

static inline bool vj_is_special(u8 mask)
{
	return (mask & VJ_ECHO) == VJ_ECHO;
}

bool vj_header_get(struct vj_header *h, const u8 *packet, unsigned int len);
void vj_header_put(const struct vj_header *h, const struct vj_fields *f, u8 *ip);
u16 vj_fields_sum(const struct vj_fields *f);
bool vj_checksum_holds(const struct vj_fields *f, const u8 *data);

void vj_delta_get(struct hc_reader *r, struct vj_delta *d);
void vj_delta_put(struct hc_writer *w, const struct vj_delta *d);
void vj_delta_apply(const struct vj_delta *d, u16 data_len, struct vj_fields *f);

#endif /* _VJ_HEADER_H */
