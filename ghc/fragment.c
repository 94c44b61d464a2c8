// SPDX-License-Identifier: GPL-2.0
/* Cuts a packet into fragments. */
#include "fragment.h"

static void ghc_fragment_put(struct hc_writer *w, const struct ghc_fragmenter *f, u8 dispatch)
{
	hc_put16(w, dispatch << 8 | f->size);
	hc_put16(w, f->tag);
}

/* Fills the frame. Every fragment but the last must end at a multiple of 8 bytes. */
static void ghc_fragment_fill(struct hc_writer *w, struct ghc_fragmenter *f)
{
	unsigned int len = f->size - f->sent;

	if (len > hc_room(w))
		len = hc_room(w) - hc_room(w) % GHC_FRAG_UNIT;
	hc_put(w, f->packet + f->sent, len);
	f->sent += len;
}

static void ghc_fragment_done(const struct ghc_fragmenter *f, struct hc_packet *pkt,
			      const u8 *frame, const struct hc_writer *w)
{
	pkt->frame = HC_FRAME_LOWPAN;
	pkt->head = frame;
	pkt->head_len = w->pos - frame;
	pkt->consumed = pkt->len;
	pkt->more = f->sent < f->size;
}

/*
 * Makes the first fragment of a packet that is compressed as far as that fragment allows,
 * with its head at @frame. Bytecode runs to the end of its frame, so nothing follows a
 * head that @ends_in_code.
 */
enum rohc_drop ghc_fragment_first(struct ghc_fragmenter *f, struct hc_packet *pkt, u8 *frame,
				  bool ends_in_code)
{
	struct hc_writer w = hc_writer(frame, pkt->ends->frame_limit);

	if (!f->packet)
		f->packet = kmalloc(GHC_MAX_DATAGRAM, HC_GFP_PACKET);
	if (!f->packet)
		return ROHC_DROP_NO_MEMORY;
	memcpy(f->packet, pkt->data, pkt->len);
	f->size = pkt->len;
	f->sent = pkt->consumed;
	f->frame_limit = pkt->ends->frame_limit;
	f->tag++;

	memmove(frame + GHC_FRAG1_LEN, frame, pkt->head_len);
	ghc_fragment_put(&w, f, GHC_FRAG1);
	hc_reserve(&w, pkt->head_len);
	if (!ends_in_code)
		ghc_fragment_fill(&w, f);
	ghc_fragment_done(f, pkt, frame, &w);
	return ROHC_DROP_NONE;
}

/* Makes the next fragment at @frame. Returns false if there is none. */
bool ghc_fragment_next(struct ghc_fragmenter *f, struct hc_packet *pkt, u8 *frame)
{
	struct hc_writer w = hc_writer(frame, f->frame_limit);

	if (f->sent == f->size)
		return false;
	ghc_fragment_put(&w, f, GHC_FRAGN);
	hc_put8(&w, f->sent / GHC_FRAG_UNIT);
	ghc_fragment_fill(&w, f);
	ghc_fragment_done(f, pkt, frame, &w);
	return true;
}
