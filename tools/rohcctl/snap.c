// SPDX-License-Identifier: GPL-2.0
/*
 * Makes up the bytes that the snap length has cut off. Payload becomes noise, so
 * that no scheme gains by it. The end of a TCP or RTP header becomes what a common
 * sender would have put there, since noise would cost more than the real bytes.
 */
#include "wire.h"

#define PORTS_LEN		4
#define TIMESTAMP_LEN		10
#define SACK_BLOCK_LEN		8
#define TCP_OPTIONS_MAX		40
#define COMMON_SEGMENT		1448
#define RTP_HEADER_LEN		12
#define RTP_TIMESTAMP		4
#define RTP_SSRC		8
#define COMMON_RTP_STRIDE	160

/* Xorshift, with a fixed seed so that a capture always gives the same figures. */
static void fill_with_noise(u8 *data, unsigned int len)
{
	static u64 state = 0x9e3779b97f4a7c15;

	for (unsigned int at = 0; at < len; at += sizeof(state)) {
		u8 noise[sizeof(state)];

		state ^= state << 13;
		state ^= state >> 7;
		state ^= state << 17;
		put_unaligned_le64(state, noise);
		memcpy(data + at, noise, min(sizeof(noise), len - at));
	}
}

/* Behind NOPs for alignment, the first option is a timestamp, and the next SACK. */
static u8 likely_kind(unsigned int room, bool had_timestamp)
{
	if (room < TIMESTAMP_LEN)
		return TCP_OPTION_NOP;
	if (!had_timestamp)
		return (room - TIMESTAMP_LEN) % 4 ? TCP_OPTION_NOP : TCP_OPTION_TIMESTAMP;
	return (room - 2) % SACK_BLOCK_LEN ? TCP_OPTION_NOP : TCP_OPTION_SACK;
}

/* Writes a whole option of @kind and @len to @w, which drops what does not fit. */
static void likely_option(struct hc_writer *w, u8 kind, u8 len, u32 ack, u64 now)
{
	hc_put8(w, kind);
	hc_put8(w, len);
	if (kind == TCP_OPTION_TIMESTAMP) {
		hc_put32(w, now / USEC_PER_MSEC);
		hc_put32(w, now / USEC_PER_MSEC);
	}
	for (unsigned int edge = 1; kind == TCP_OPTION_SACK && hc_room(w); edge++)
		hc_put32(w, ack + edge * COMMON_SEGMENT);
}

static void fill_tcp_options(u8 *tcp, unsigned int kept, unsigned int end, u64 now)
{
	static const u8 fixed_len[256] = {
		[TCP_OPTION_MSS] = 4, [TCP_OPTION_SCALE] = 3,
		[TCP_OPTION_SACK_PERMITTED] = 2, [TCP_OPTION_TIMESTAMP] = TIMESTAMP_LEN,
	};
	u32 ack = get_unaligned_be32(tcp + TCP_ACK_NUMBER);
	bool had_timestamp = false;

	for (unsigned int at = TCP_HEADER_LEN, len; at < end; at += len) {
		u8 kind = at < kept ? tcp[at] : likely_kind(end - at, had_timestamp);
		u8 option[TCP_OPTIONS_MAX] = {};
		struct hc_writer w = hc_writer(option, sizeof(option));

		if (kind == TCP_OPTION_END)
			return;
		if (kind == TCP_OPTION_NOP)
			len = 1;
		else
			len = at + 1 < kept ? tcp[at + 1] : fixed_len[kind] ?: end - at;
		if (!len || len > end - at)
			return;
		had_timestamp |= kind == TCP_OPTION_TIMESTAMP;
		likely_option(&w, kind, len, ack, now);
		for (unsigned int i = max(at, kept); i < at + len; i++)
			tcp[i] = option[i - at];
	}
}

static enum snap_result fill_tcp(u8 *tcp, unsigned int kept, unsigned int len, u64 now)
{
	unsigned int end;

	if (kept <= TCP_FLAGS)
		return SNAP_TOO_SHORT;
	end = min(tcp_header_len(tcp), len);
	if (kept >= end)
		return SNAP_PAYLOAD;
	memset(tcp + kept, 0, end - kept);
	fill_tcp_options(tcp, kept, end, now);
	return SNAP_HEADER;
}

static enum snap_result fill_udp(u8 *udp, unsigned int kept, unsigned int len, bool lite)
{
	u8 *rtp = udp + UDP_HEADER_LEN;

	if (kept < PORTS_LEN || len < UDP_HEADER_LEN)
		return SNAP_TOO_SHORT;
	if (kept < PORTS_LEN + 2)
		put_unaligned_be16(lite ? 0 : len, udp + PORTS_LEN);
	if (kept < UDP_HEADER_LEN + RTP_TIMESTAMP)
		return SNAP_HEADER;

	/* Whether this is RTP, the compressor finds out from the sequence numbers. */
	kept -= UDP_HEADER_LEN;
	if (kept >= RTP_HEADER_LEN || len < UDP_HEADER_LEN + RTP_HEADER_LEN || *rtp >> 6 != 2)
		return SNAP_PAYLOAD;
	if (kept < RTP_SSRC)
		put_unaligned_be32(get_unaligned_be16(rtp + 2) * COMMON_RTP_STRIDE,
				   rtp + RTP_TIMESTAMP);
	kept = max(kept, RTP_SSRC);
	memset(rtp + kept, 0, RTP_HEADER_LEN - kept);
	return SNAP_HEADER;
}

/* Fills @data from @kept up to @len, which is more. */
enum snap_result snap_fill(u8 *data, unsigned int kept, unsigned int len, u64 now)
{
	struct headers h;

	fill_with_noise(data + kept, len - kept);
	/* No scheme compresses IPv4 options, so it does not matter what they were. */
	if (!headers_parse(&h, data, kept))
		return SNAP_HEADER;
	if (h.fragment)
		return SNAP_PAYLOAD;

	switch (h.protocol) {
	case IPPROTO_TCP:
		return fill_tcp(data + h.len, kept - h.len, len - h.len, now);
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
		return fill_udp(data + h.len, kept - h.len, len - h.len,
				h.protocol == IPPROTO_UDPLITE);
	default:
		return h.cut ? SNAP_HEADER : SNAP_PAYLOAD;
	}
}
