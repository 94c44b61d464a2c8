// SPDX-License-Identifier: GPL-2.0
/* The carriers that analyze can count. A new one needs only its row. */
#include "framing.h"

/* As long as the module lets feedback wait. */
#define WAIT_MS		10
/* The same on a KISS modem, at 1200 bit/s. */
#define KISS_WAIT_MS	2300

static const struct framing framings[] = {
	{ "none", "IP packets and frames alone; the default", 0, 0, {}, 8, 0 },
	{ "ip", "a device that takes IP and adds nothing, such as TUN", 0, 3, {}, 8, WAIT_MS },
	{ "ethernet", "header and FCS, and padding to 46 octets", 18, 46, {}, 8, WAIT_MS },
	{ "serial", "a bare line: flag, protocol, FCS and escapes, at 10 bits an octet",
	  4, 0, { 0x7e, 0x7d }, 10, WAIT_MS },
	{ "ppp", "PPP on a serial line, which costs the same", 4, 0, { 0x7e, 0x7d }, 10, WAIT_MS },
	{ "slip", "two END octets and escapes, at 10 bits an octet",
	  2, 3, { 0xc0, 0xdb }, 10, WAIT_MS },
	{ "kiss", "a KISS modem's frames on the air, padded to 15 octets; no key-ups",
	  3, 15, {}, 8, KISS_WAIT_MS, 1 },
	{ "ax25", "the same with a callsign, as AX.25 UI frames", 19, 0, {}, 8, KISS_WAIT_MS },
};

const struct framing *framing_find(const char *name)
{
	struct suggestion s = { .typed = name };
	char names[WORD_TEXT_MAX];
	int len = 0;

	for (size_t i = 0; i < ARRAY_SIZE(framings); i++) {
		if (!strcasecmp(name, framings[i].name))
			return &framings[i];
		suggest(&s, framings[i].name);
		len += sprintf(names + len, "%s%s", i ? ", " : "", framings[i].name);
	}
	die("carrier must be one of %s, not \"%s\"%s", names, name, suggestion_text(&s));
}

static unsigned int escapes(const struct framing *framing, const u8 *data, unsigned int from,
			    unsigned int to)
{
	unsigned int count = 0;

	for (; from < to && *framing->escaped; from++)
		count += data[from] == framing->escaped[0] || data[from] == framing->escaped[1];
	return count;
}

/* The octets that the output of @pkt takes on the carrier. */
unsigned int framing_cost(const struct framing *framing, const struct hc_packet *pkt)
{
	unsigned int len = hc_output_len(pkt) + (pkt->frame == HC_FRAME_IP ? 0 : framing->type_len);

	return framing->overhead + max(len, framing->least) +
	       escapes(framing, pkt->head, 0, pkt->head_len) +
	       escapes(framing, pkt->data, pkt->consumed, pkt->len);
}

void framing_help(void)
{
	printf("A CARRIER is one of:\n");
	for (size_t i = 0; i < ARRAY_SIZE(framings); i++)
		printf("  %-9s %s\n", framings[i].name, framings[i].does);
}
