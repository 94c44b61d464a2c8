// SPDX-License-Identifier: GPL-2.0
/* Runs GHC bytecode. */
#include "bytecode.h"

/* @addresses are the source and destination, as they lie in the IPv6 header. */
void ghc_dictionary(u8 *dictionary, const u8 *addresses)
{
	static const u8 fixed[GHC_DICTIONARY_LEN - GHC_ADDRESSES_LEN] = {
		0x16, 0xfe, 0xfd, 0x17, 0xfe, 0xfd, 0x00, 0x01,
		0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0x00, 0x00,
	};

	memcpy(dictionary, addresses, GHC_ADDRESSES_LEN);
	memcpy(dictionary + GHC_ADDRESSES_LEN, fixed, sizeof(fixed));
}

/* Copies as if @dictionary lay in front of @start. @n is at most @distance. */
static bool ghc_copy_back(struct hc_writer *w, const u8 *dictionary,
			  const u8 *start, unsigned int n, unsigned int distance)
{
	unsigned int done = w->pos - start;

	if (distance > done + GHC_DICTIONARY_LEN)
		return false;
	if (distance > done) {
		unsigned int before = distance - done, part = min(n, before);

		hc_put(w, dictionary + GHC_DICTIONARY_LEN - before, part);
		n -= part;
	}
	if (n && !w->failed)
		hc_put(w, w->pos - distance, n);
	return true;
}

/*
 * Decodes all of @r, or up to its stop code. Bad code fails @r, and too much
 * output fails @w.
 */
void ghc_decode(struct hc_reader *r, struct hc_writer *w, const u8 *addresses,
		bool until_stop)
{
	u8 dictionary[GHC_DICTIONARY_LEN];
	unsigned int sa = 0, na = 0, n;
	const u8 *start = w->pos;

	ghc_dictionary(dictionary, addresses);
	while (hc_left(r) && !w->failed) {
		u8 code = hc_get8(r);

		if (code <= GHC_LITERAL_MAX) {
			const u8 *literal = hc_take(r, code);

			if (literal)
				hc_put(w, literal, code);
		} else if (code >= GHC_COPY) {
			n = na + FIELD_GET(GHC_COPY_N, code) + GHC_RUN_MIN;
			sa += FIELD_GET(GHC_COPY_K, code) + n;
			if (!ghc_copy_back(w, dictionary, start, n, sa))
				hc_reject(r);
			sa = 0;
			na = 0;
		} else if (code >= GHC_EXTEND) {
			sa += FIELD_GET(GHC_EXTEND_S, code) * GHC_EXTEND_UNIT;
			na += FIELD_GET(GHC_EXTEND_N, code) * GHC_EXTEND_UNIT;
		} else if (code >= GHC_ZEROS && code < GHC_STOP) {
			for (n = code - GHC_ZEROS + GHC_RUN_MIN; n; n--)
				hc_put8(w, 0);
		} else {
			if (code != GHC_STOP || (!until_stop && hc_left(r)))
				hc_reject(r);
			return;
		}
	}
	if (until_stop && !w->failed)
		hc_reject(r);
}
