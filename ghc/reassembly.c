// SPDX-License-Identifier: GPL-2.0
/*
 * Puts fragments together, in whatever order they come. There is no timer: a packet
 * whose time has run out is given up when the next fragment arrives.
 */
#include "fragment.h"
#include "iphc.h"

/* Reads the header of a fragment, and leaves @r behind it. */
enum rohc_drop ghc_fragment_get(struct hc_reader *r, struct ghc_fragment *fragment)
{
	bool first = (hc_peek8(r) & GHC_FRAG_MASK) == GHC_FRAG1;

	fragment->size = hc_get16(r) & GHC_FRAG_SIZE;
	fragment->tag = hc_get16(r);
	fragment->offset = first ? 0 : hc_get8(r) * GHC_FRAG_UNIT;
	if (!hc_left(r) || fragment->size < GHC_IP6_LEN || (!first && !fragment->offset))
		return ROHC_DROP_MALFORMED;
	return fragment->size > GHC_MAX_DATAGRAM ? ROHC_DROP_TOO_BIG : ROHC_DROP_NONE;
}

/* Frees @datagram, or all of them if it is NULL. */
void ghc_reassembler_free(struct ghc_reassembler *reassembler, struct ghc_datagram *datagram)
{
	unsigned int i;

	for (i = 0; i < GHC_REASSEMBLIES; i++) {
		if (datagram && reassembler->datagrams[i] != datagram)
			continue;
		kfree(reassembler->datagrams[i]);
		reassembler->datagrams[i] = NULL;
	}
}

static void ghc_abandon(struct ghc_reassembler *reassembler, struct ghc_datagram *datagram)
{
	ghc_reassembler_free(reassembler, datagram);
	reassembler->abandoned++;
}

static struct ghc_datagram *ghc_datagram_find(struct ghc_reassembler *reassembler,
					      const struct ghc_fragment *fragment,
					      const struct hc_packet *pkt)
{
	struct ghc_datagram *found = NULL;
	unsigned int i;

	for (i = 0; i < GHC_REASSEMBLIES; i++) {
		struct ghc_datagram *datagram = reassembler->datagrams[i];

		if (!datagram)
			continue;
		/* Frames on two CPUs may bring their times slightly out of order. */
		if ((s64)(pkt->now - datagram->started) >= GHC_REASSEMBLY_US)
			ghc_abandon(reassembler, datagram);
		else if (datagram->tag == fragment->tag && datagram->size == fragment->size &&
			 hc_lladdr_equal(&datagram->ends.src, &pkt->ends->src) &&
			 hc_lladdr_equal(&datagram->ends.dst, &pkt->ends->dst))
			found = datagram;
	}
	return found;
}

/* If no place is free, the oldest packet gives way: it has most likely lost a fragment. */
static struct ghc_datagram **ghc_free_place(struct ghc_reassembler *reassembler)
{
	struct ghc_datagram **datagrams = reassembler->datagrams;
	unsigned int i, oldest = 0;

	for (i = 0; i < GHC_REASSEMBLIES; i++) {
		if (!datagrams[i])
			return &datagrams[i];
		if (datagrams[i]->started < datagrams[oldest]->started)
			oldest = i;
	}
	ghc_abandon(reassembler, datagrams[oldest]);
	return &datagrams[oldest];
}

static struct ghc_datagram *ghc_datagram_new(struct ghc_reassembler *reassembler,
					     const struct ghc_fragment *fragment,
					     const struct hc_packet *pkt)
{
	struct ghc_datagram *datagram;

	datagram = kzalloc(struct_size(datagram, packet, fragment->size), HC_GFP_PACKET);
	if (!datagram)
		return NULL;
	datagram->ends = *pkt->ends;
	datagram->size = fragment->size;
	datagram->tag = fragment->tag;
	datagram->missing = fragment->size;
	datagram->started = pkt->now;
	*ghc_free_place(reassembler) = datagram;
	return datagram;
}

static bool ghc_same_bytes(const struct ghc_datagram *datagram, const struct ghc_fragment *fragment)
{
	const u8 *at = datagram->packet + fragment->offset;

	return (!fragment->head_len || !memcmp(at, fragment->head, fragment->head_len)) &&
	       !memcmp(at + fragment->head_len, fragment->rest.pos, hc_left(&fragment->rest));
}

/*
 * Returns false if the fragment overlaps another. An exact copy of one is no overlap:
 * the sender repeats a frame whose acknowledgment was lost.
 */
static bool ghc_datagram_add(struct ghc_datagram *datagram, const struct ghc_fragment *fragment,
			     unsigned int len)
{
	unsigned int first = fragment->offset / GHC_FRAG_UNIT, unit;
	unsigned int end = DIV_ROUND_UP(fragment->offset + len, GHC_FRAG_UNIT);
	bool copy = datagram->covered_by[first];
	struct hc_writer w;

	for (unit = first; unit < end; unit++)
		if (datagram->covered_by[unit] != (copy ? first + 1 : 0))
			return false;
	if (copy)
		return (end == sizeof(datagram->covered_by) ||
			datagram->covered_by[end] != first + 1) &&
		       ghc_same_bytes(datagram, fragment);

	memset(datagram->covered_by + first, first + 1, end - first);
	w = hc_writer(datagram->packet + fragment->offset, len);
	if (fragment->head_len)
		hc_put(&w, fragment->head, fragment->head_len);
	hc_put(&w, fragment->rest.pos, hc_left(&fragment->rest));
	datagram->missing -= len;
	return true;
}

/*
 * Adds a fragment to its packet, and returns that in *@datagram. The caller frees the
 * packet once nothing of it is missing.
 */
enum rohc_drop ghc_reassemble(struct ghc_reassembler *reassembler,
			      const struct ghc_fragment *fragment, const struct hc_packet *pkt,
			      struct ghc_datagram **datagram)
{
	unsigned int len = fragment->head_len + hc_left(&fragment->rest);
	unsigned int end = fragment->offset + len;

	if (end > fragment->size || (end < fragment->size && len % GHC_FRAG_UNIT))
		return ROHC_DROP_MALFORMED;
	*datagram = ghc_datagram_find(reassembler, fragment, pkt) ?:
		    ghc_datagram_new(reassembler, fragment, pkt);
	if (!*datagram)
		return ROHC_DROP_NO_MEMORY;
	if (!ghc_datagram_add(*datagram, fragment, len)) {
		ghc_reassembler_free(reassembler, *datagram);
		return ROHC_DROP_FRAGMENT;
	}
	(*datagram)->ends.authenticated &= pkt->ends->authenticated;
	return ROHC_DROP_NONE;
}
