// SPDX-License-Identifier: GPL-2.0
/* The neighbours of a multipoint link, for show and contexts. */
#include <hc/ax25.h>
#include <hc/endpoints.h>

#include "show.h"

/* The address that a message names. The text holds until the next call. */
const char *neighbour_text(const struct nlattr **attrs)
{
	const struct nlattr *address = attrs[ROHC_A_NEIGHBOUR];
	const u8 *bytes = mnl_attr_get_payload(address);
	int len = min(mnl_attr_get_payload_len(address), HC_LLADDR_MAX);
	static char text[3 * HC_LLADDR_MAX + 1];

	if (attr_number(attrs[ROHC_A_CARRIER]) == ROHC_CARRIER_KISS && len == 6 &&
	    ax25_station_from_mac(bytes)) {
		ax25_station_format(ax25_station_from_mac(bytes), text);
		return text;
	}
	for (int i = 0; i < len; i++)
		sprintf(text + 3 * i, "%02x:", bytes[i]);
	text[len ? 3 * len - 1 : 0] = '\0';
	return text;
}

bool is_multipoint(const struct nlattr **attrs)
{
	const struct nlattr *settings[ATTRS_MAX];

	attrs_parse(attrs[ROHC_A_SETTINGS], settings);
	return attr_number(settings[IFLA_ROHC_MULTIPOINT]);
}

/* This runs inside the dump of links, and so needs a socket of its own. */
static void each_neighbour(const struct nlattr **link, reply_fn reply, void *data)
{
	request_nested(ROHC_CMD_GET_NEIGHBOUR, attr_number(link[ROHC_A_IFINDEX]), reply, data);
}

static void json_neighbour(u8 cmd, const struct nlattr **attrs, void *data)
{
	json_open(NULL, '{');
	json_string("address", neighbour_text(attrs));
	json_uint("idle_ms", attr_number(attrs[ROHC_A_IDLE_US]) / 1000);
	json_link_state(attrs);
	json_close('}');
}

void json_neighbours(const struct nlattr **link)
{
	json_open("neighbours", '[');
	each_neighbour(link, json_neighbour, NULL);
	json_close(']');
}

static void print_warning(const char *sentence)
{
	printf("    warning: %s\n", sentence);
}

static void print_neighbour(u8 cmd, const struct nlattr **attrs, void *data)
{
	const struct nlattr *tx = attrs[ROHC_A_TX], *rx = attrs[ROHC_A_RX];
	unsigned int *count = data;

	if (!(*count)++)
		printf("\n  %-23s %9s %10s %10s %9s  %s\n", "NEIGHBOUR", "IDLE", "SENT", "RECEIVED",
		       "DROPPED", "SENDING");
	printf("  %-23s %9s %10llu %10llu %9llu  %s\n", neighbour_text(attrs),
	       human_time(attr_number(attrs[ROHC_A_IDLE_US]) / 1e6),
	       stats_total(tx, ROHC_A_STATS_PACKETS), stats_total(rx, ROHC_A_STATS_PACKETS),
	       stats_drops(tx, ROHC_DROP_NONE) + stats_drops(rx, ROHC_DROP_NONE),
	       frames_seem_lost(attrs) ? "not known to arrive" :
	       human_saving(stats_total(tx, ROHC_A_STATS_IP_BYTES),
			    stats_total(tx, ROHC_A_STATS_WIRE_BYTES)));
	diagnose(attrs, print_warning);
}

void print_neighbours(const struct nlattr **link)
{
	unsigned int count = 0;

	each_neighbour(link, print_neighbour, &count);
	if (!count)
		printf("\n  There are no neighbours.\n");
}
