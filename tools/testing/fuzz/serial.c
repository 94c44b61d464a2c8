// SPDX-License-Identifier: GPL-2.0
/* The targets for what a serial line brings: RFC 1662 frames, and PPP's ROHC option. */
#include <hc/hdlc.h>
#include <hc/ppp_option.h>

#include "fuzz.h"

/* Whatever was taken for a frame can be sent, and arrives the same. */
static void reframe(const struct hdlc_frame *frame, u8 flags, u32 escaped)
{
	struct hdlc_format format = { { escaped }, flags & 0x10, flags & 0x20 };
	unsigned int room = hdlc_room(frame->len), size = frame->len + HDLC_OVERHEAD;
	u8 *line = exact_copy(NULL, 0, room), *buf = exact_copy(NULL, 0, size);
	struct hc_writer w = hc_writer(line, room);
	struct hdlc_deframer deframer;
	struct hdlc_frame again;
	struct hc_reader r;
	u8 was = rigged;

	/* Protocol 0x00ff is reserved, since it can pass for the address. */
	format.short_protocol &= frame->protocol != U8_MAX;
	rigged = 0;
	hdlc_put(&w, &format, frame, flags & 0x40);
	require(!w.failed);
	hdlc_deframer_init(&deframer, buf, size);
	deframer.ignored = escaped;
	r = hc_reader(line, w.pos - line);
	require(hdlc_get(&deframer, &r, &again) == HDLC_FRAME && !hc_left(&r));
	require(again.protocol == frame->protocol && again.len == frame->len &&
		!memcmp(again.data, frame->data, frame->len));
	rigged = was;
	free(line);
	free(buf);
}

/* Flags, the size of the buffer and of each read, the control characters; then the line. */
void fuzz_hdlc(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader line = hc_reader(data, size);
	u8 flags = hc_get8(&line), room = hc_get8(&line), chunk = hc_get8(&line) ?: 1;
	u8 *buf = exact_copy(NULL, 0, room);
	struct hdlc_deframer deframer;
	struct hdlc_frame frame;

	rigged = flags & RIG_FRAME_CRC;
	hdlc_deframer_init(&deframer, buf, room);
	deframer.ignored = hc_get32(&line);
	if (flags & 0x80)
		hdlc_spoil(&deframer);

	while (hc_left(&line)) {
		unsigned int len = min(hc_left(&line), chunk);
		struct hc_reader r = hc_reader(hc_take(&line, len), len);
		enum hdlc_result result;

		while ((result = hdlc_get(&deframer, &r, &frame)) != HDLC_MORE) {
			if (result != HDLC_FRAME)
				continue;
			require(frame.data >= buf && frame.data + frame.len <= buf + room);
			reframe(&frame, flags, deframer.ignored);
		}
	}
	free(buf);
}

/* What we accept, or propose instead, is valid, and we would accept it from ourselves. */
static void judge(struct hc_reader option, u32 preferred)
{
	struct hc_channel channel = {}, again = {};
	u8 buf[PPP_OPTION_ROHC_MAX];
	struct hc_writer w = hc_writer(buf, sizeof(buf));

	if (ppp_option_get(option, preferred, &channel) == PPP_OPTION_REJECT)
		return;
	require(channel.max_cid <= HC_MAX_CID);
	require(!(channel.profiles & hc_profile_rivals(channel.profiles)));
	ppp_option_put(&w, &channel);
	require(!w.failed);
	require(ppp_option_get(hc_reader(buf, w.pos - buf), preferred, &again) == PPP_OPTION_ACK);
	require(!memcmp(&channel, &again, sizeof(channel)));
}

/* Our profiles, and then the options of a Configure-Request. */
void fuzz_ppp_option(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader list = hc_reader(data, size), option;
	u32 preferred = hc_get16(&list) & GENMASK(HC_PROFILE_COUNT - 1, 0);

	preferred &= ~hc_profile_rivals(preferred);
	while (ppp_option_next(&list, &option)) {
		u8 *copy = exact_copy(option.pos, hc_left(&option), 0);

		judge(hc_reader(copy, hc_left(&option)), preferred | BIT(HC_PROFILE_UNCOMPRESSED));
		free(copy);
	}
}
