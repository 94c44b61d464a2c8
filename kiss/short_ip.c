// SPDX-License-Identifier: GPL-2.0
/*
 * IP without the fields that follow from the rest: the length, and IPv4's checksum.
 *
 * A codec leaves a packet as it is when no context would pay, as with DNS. A link of
 * such packets would then cost what plain IP does, plus its announcements. This form
 * needs no state, and earns those back.
 */
#include <hc/csum.h>
#include <hc/kiss.h>

#define IPV4_NO_OPTIONS		0x45
#define IPV4_HEADER_LEN		20
#define IPV4_CHECKSUM_AT	10
#define IPV6_HEADER_LEN		40

/* Whether this is IP whose length field is right. */
bool kiss_is_ip(const u8 *data, unsigned int len)
{
	if (len < IPV4_HEADER_LEN)
		return false;
	if (*data >> 4 == 6)
		return get_unaligned_be16(data + 4) + IPV6_HEADER_LEN == len;
	return *data >> 4 == 4 && get_unaligned_be16(data + 2) == len;
}

/*
 * Reads the start of the packet at @r, and writes at most %KISS_SHORT_IP_HEAD octets in
 * its place. Returns false, and does neither, if the packet could not be restored.
 */
bool kiss_ip_shorten(struct hc_writer *w, struct hc_reader *r)
{
	const u8 *ip = r->pos;

	if (!kiss_is_ip(ip, hc_left(r)))
		return false;
	if (*ip >> 4 == 6) {
		hc_put32(w, hc_get32(r));
		hc_get16(r);
		return true;
	}
	if (*ip != IPV4_NO_OPTIONS || !hc_ipv4_csum_ok(ip))
		return false;
	hc_put16(w, hc_get16(r));
	hc_get16(r);
	hc_put32(w, hc_get32(r));
	hc_put16(w, hc_get16(r));
	hc_get16(r);
	return true;
}

/* The reverse, for the whole packet. Returns false if @r holds none, or @w is too small. */
bool kiss_ip_restore(struct hc_writer *w, struct hc_reader r)
{
	bool v6 = hc_peek8(&r) >> 4 == 6;
	unsigned int len = hc_left(&r) + (v6 ? 2 : 4);
	u8 *ip = w->pos;

	if (v6 ? len < IPV6_HEADER_LEN : len < IPV4_HEADER_LEN || hc_peek8(&r) != IPV4_NO_OPTIONS)
		return false;
	if (v6) {
		hc_put32(w, hc_get32(&r));
		hc_put16(w, len - IPV6_HEADER_LEN);
	} else {
		hc_put16(w, hc_get16(&r));
		hc_put16(w, len);
		hc_put32(w, hc_get32(&r));
		hc_put16(w, hc_get16(&r));
		hc_put16(w, 0);
	}
	hc_put(w, r.pos, hc_left(&r));
	if (!v6 && !w->failed)
		put_unaligned_be16(hc_ipv4_csum(ip), ip + IPV4_CHECKSUM_AT);
	return !w->failed;
}
