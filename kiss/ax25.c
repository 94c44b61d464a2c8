// SPDX-License-Identifier: GPL-2.0
/* Stations as text, as Ethernet addresses, and in a UI frame (AX.25, section 3.12). */
#include <hc/ax25.h>

#define CALL_LEN	6
#define CHAR_BITS	6
#define SSID_BITS	4
#define SSID_MAX	15

/* The last octet of an address is CRRSSSSE. Reserved bits are sent as ones. */
#define ADDRESS_COMMAND		0x80
#define ADDRESS_RESERVED	0x60
#define ADDRESS_SSID		0x1e
#define ADDRESS_LAST		0x01

#define CONTROL_UNNUMBERED_INFO	0x03

/* The first octet of a locally administered unicast address. */
#define MAC_LOCAL	0x02

static char ax25_char(u64 station, unsigned int i)
{
	unsigned int shift = SSID_BITS + CHAR_BITS * (CALL_LEN - 1 - i);

	return ' ' + (station >> shift & GENMASK(CHAR_BITS - 1, 0));
}

/* Returns 0 unless @call is capitals and digits, with spaces only at its end. */
static u64 ax25_station(const char call[CALL_LEN], unsigned int ssid)
{
	u64 station = 0;
	unsigned int i;

	for (i = 0; i < CALL_LEN; i++) {
		char c = call[i];
		bool alphanumeric = (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');

		if (alphanumeric ? i && call[i - 1] == ' ' : !i || c != ' ')
			return 0;
		station = station << CHAR_BITS | (c - ' ');
	}
	return station << SSID_BITS | ssid;
}

/* Takes CALL or CALL-SSID in either letter case. Returns 0 for anything else. */
u64 ax25_station_parse(const char *text)
{
	unsigned int len = 0, ssid = 0;
	char call[CALL_LEN];

	memset(call, ' ', sizeof(call));
	for (; *text && *text != '-'; text++) {
		if (len == CALL_LEN || *text == ' ')
			return 0;
		call[len++] = *text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text;
	}
	if (*text && !*++text)
		return 0;
	for (; *text; text++) {
		ssid = ssid * 10 + *text - '0';
		if (*text < '0' || *text > '9' || ssid > SSID_MAX)
			return 0;
	}
	return ax25_station(call, ssid);
}

/* An SSID of 0 is left out, as operators do. */
void ax25_station_format(u64 station, char text[AX25_TEXT_SIZE])
{
	unsigned int ssid = station & SSID_MAX, i;

	for (i = 0; i < CALL_LEN && ax25_char(station, i) != ' '; i++)
		*text++ = ax25_char(station, i);
	if (ssid) {
		*text++ = '-';
		if (ssid >= 10)
			*text++ = '1';
		*text++ = '0' + ssid % 10;
	}
	*text = '\0';
}

/* The address under which the IP stack knows a station of a multipoint link. */
void ax25_station_to_mac(u64 station, u8 mac[6])
{
	mac[0] = MAC_LOCAL;
	mac[1] = station >> 32;
	put_unaligned_be32(station, mac + 2);
	if (station == AX25_EVERYONE)
		memset(mac, 0xff, 6);
}

/* Every group address stands for all stations. Returns 0 if @mac names none. */
u64 ax25_station_from_mac(const u8 mac[6])
{
	u64 station = (u64)mac[1] << 32 | get_unaligned_be32(mac + 2);
	char call[CALL_LEN];
	unsigned int i;

	if (mac[0] != MAC_LOCAL)
		return mac[0] & 1 ? AX25_EVERYONE : 0;
	for (i = 0; i < CALL_LEN; i++)
		call[i] = ax25_char(station, i);
	return ax25_station(call, station & SSID_MAX);
}

static void ax25_address_put(struct hc_writer *w, u64 station, u8 bits)
{
	unsigned int i;

	for (i = 0; i < CALL_LEN; i++)
		hc_put8(w, ax25_char(station, i) << 1);
	hc_put8(w, bits | ADDRESS_RESERVED | (station & SSID_MAX) << 1);
}

/* Returns 0 if the address is not valid, or if @last is wrong about it. */
static u64 ax25_address_get(struct hc_reader *r, bool last)
{
	char call[CALL_LEN];
	unsigned int i;
	u8 octet;

	for (i = 0; i < CALL_LEN; i++) {
		octet = hc_get8(r);
		if (octet & ADDRESS_LAST)
			return 0;
		call[i] = octet >> 1;
	}
	octet = hc_get8(r);
	if ((octet & ADDRESS_LAST) != last)
		return 0;
	return ax25_station(call, FIELD_GET(ADDRESS_SSID, octet));
}

/* Writes a UI command up to its PID, without repeaters and without the P bit. */
void ax25_ui_put(struct hc_writer *w, u64 dst, u64 src)
{
	ax25_address_put(w, dst, ADDRESS_COMMAND);
	ax25_address_put(w, src, ADDRESS_LAST);
	hc_put8(w, CONTROL_UNNUMBERED_INFO);
}

/*
 * Reads what ax25_ui_put() writes, whatever its C and reserved bits are. Returns false
 * for any other frame. That includes those with repeaters, which may be heard twice.
 */
bool ax25_ui_get(struct hc_reader *r, u64 *dst, u64 *src)
{
	*dst = ax25_address_get(r, false);
	*src = ax25_address_get(r, true);
	return *dst && *src && hc_get8(r) == CONTROL_UNNUMBERED_INFO;
}
