// SPDX-License-Identifier: GPL-2.0
/* The target for what a tunnel receives: bundles, and the order of their numbers. */
#include <hc/sequence.h>

#include "fuzz.h"

static struct hc_sequence sequence;
static bool waiting[HC_BUNDLE_NUMBERS];
static unsigned int n_waiting;

/* The frames lie inside the bundle, and are the same when they have been bundled anew. */
static void rebundle(struct hc_reader r, const struct hc_bundle_header *header)
{
	unsigned int size = HC_BUNDLE_HEADER_LEN + hc_left(&r);
	u8 *buf = exact_copy(NULL, 0, size);
	struct hc_writer w = hc_writer(buf, size);
	struct hc_bundle_frame frame, same;
	struct hc_reader first = r, again;
	struct hc_bundle_header read;

	hc_bundle_put_header(&w, header);
	while (hc_bundle_next(&r, &frame)) {
		unsigned int room = hc_room(&w);

		hc_bundle_put_frame(&w, &frame);
		require(!w.failed && room - hc_room(&w) == hc_bundle_cost(&frame));
	}
	require(!r.failed);
	again = hc_reader(buf, w.pos - buf);
	require(hc_bundle_open(&again, &read));
	require(read.class == header->class && read.number == header->number);
	while (hc_bundle_next(&first, &frame))
		require(hc_bundle_next(&again, &same) && same.plain == frame.plain &&
			same.len == frame.len && !memcmp(same.data, frame.data, frame.len));
	require(!hc_left(&again));
	free(buf);
}

/* Every bundle that waits lies in the window, and gets its turn within a second. */
static void take_turns(u64 now)
{
	while (n_waiting) {
		u16 number = sequence.next % HC_BUNDLE_NUMBERS;

		while (!waiting[number])
			number = (number + 1) % HC_BUNDLE_NUMBERS;
		require(hc_sequence_ahead(&sequence, number) < HC_SEQUENCE_WINDOW);
		require(!hc_sequence_wait(&sequence, number, now + USEC_PER_SEC));
		if (hc_sequence_wait(&sequence, number, now))
			return;
		hc_sequence_take(&sequence, number);
		waiting[number] = false;
		n_waiting--;
	}
}

/* For each datagram: the milliseconds since the last, its length, and its octets. */
void fuzz_bundle(const struct target *target, const u8 *data, size_t size)
{
	struct hc_reader script = hc_reader(data, size);
	struct hc_bundle_header header;
	u64 now = 0;

	memset(&sequence, 0, sizeof(sequence));
	while (hc_left(&script)) {
		unsigned int pause = hc_get8(&script), wanted = hc_get16(&script);
		unsigned int len = min(wanted, hc_left(&script));
		u8 *copy = exact_copy(hc_take(&script, len), len, 0);
		struct hc_reader r = hc_reader(copy, len);

		now += pause * USEC_PER_MSEC;
		if (hc_bundle_open(&r, &header)) {
			rebundle(r, &header);
			if (hc_sequence_arrive(&sequence, header.number, copy, len, now) <=
			    HC_ARRIVAL_OVERTAKEN) {
				require(!waiting[header.number]);
				waiting[header.number] = true;
				n_waiting++;
			}
		}
		take_turns(now);
		free(copy);
	}
	take_turns(now + USEC_PER_SEC);
	require(!n_waiting);
}
