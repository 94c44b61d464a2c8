// SPDX-License-Identifier: GPL-2.0
/* rohcctl show: settings and counters, and what they mean. */
#include "modem.h"
#include "show.h"

static const char *const carriers[] = {
	"ip", "ethernet", "serial", "ppp", "ieee802154", "kiss", "tunnel",
};
static const char *const peers[] = { "unknown", "none", "librohc", "rfc4996" };

static const char *const total_keys[] = {
	[ROHC_A_STATS_PACKETS]		= "packets",
	[ROHC_A_STATS_IP_BYTES]		= "ip_bytes",
	[ROHC_A_STATS_FRAMES]		= "frames",
	[ROHC_A_STATS_WIRE_BYTES]	= "wire_bytes",
	[ROHC_A_STATS_HEADER_BYTES]	= "header_bytes",
	[ROHC_A_STATS_COMPRESSED_BYTES]	= "compressed_bytes",
	[ROHC_A_STATS_FEEDBACK]		= "feedback",
	[ROHC_A_STATS_FEEDBACK_BYTES]	= "feedback_bytes",
	[ROHC_A_STATS_FEEDBACK_IGNORED]	= "feedback_ignored",
	[ROHC_A_STATS_OUTER_PACKETS]	= "outer_packets",
	[ROHC_A_STATS_OUTER_BYTES]	= "outer_bytes",
	[ROHC_A_STATS_OUTER_MISSING]	= "outer_missing",
	[ROHC_A_STATS_OUTER_REORDERED]	= "outer_reordered",
};

u64 stats_total(const struct nlattr *stats, int type)
{
	const struct nlattr *attrs[ATTRS_MAX];

	attrs_parse(stats, attrs);
	return attr_number(attrs[type]);
}

void setting_text(unsigned int attr, const struct nlattr *setting, char *text,
		  struct hc_value *value)
{
	value->len = min(mnl_attr_get_payload_len(setting), sizeof(value->bytes));
	memcpy(value->bytes, mnl_attr_get_payload(setting), value->len);
	word_format(attr, value, text);
}

static void json_settings(const char *key, const struct nlattr *nest)
{
	const struct nlattr *settings[ATTRS_MAX];
	char text[WORD_TEXT_MAX], name[32];
	struct hc_value value;
	int attr;

	attrs_parse(nest, settings);
	json_open(key, '{');
	hc_for_each_setting(attr) {
		if (!settings[attr])
			continue;
		setting_text(attr, settings[attr], text, &value);
		word_json_key(attr, name, sizeof(name));
		if (hc_settings[attr].type == HC_SETTING_NUMBER)
			json_uint(name, value.number);
		else
			json_string(name, text);
	}
	json_close('}');
}

static void json_tallies(const char *key, const struct nlattr *stats, int type)
{
	const struct nlattr *entry, *fields[ATTRS_MAX];

	json_open(key, '{');
	for_each_tally(fields, stats, type) {
		const char *name = attr_string(fields[ROHC_A_TALLY_NAME]);

		if (type == ROHC_A_STATS_DROP) {
			json_uint(name, attr_number(fields[ROHC_A_TALLY_PACKETS]));
			continue;
		}
		json_open(name, '{');
		json_uint("packets", attr_number(fields[ROHC_A_TALLY_PACKETS]));
		json_uint("header_bytes", attr_number(fields[ROHC_A_TALLY_HEADER_BYTES]));
		json_uint("compressed_bytes",
			  attr_number(fields[ROHC_A_TALLY_COMPRESSED_BYTES]));
		json_close('}');
	}
	json_close('}');
}

static void json_stats(const char *key, const struct nlattr *stats)
{
	json_open(key, '{');
	for (size_t i = 0; i < ARRAY_SIZE(total_keys); i++)
		if (total_keys[i])
			json_uint(total_keys[i], stats_total(stats, i));
	json_tallies("profiles", stats, ROHC_A_STATS_PROFILE);
	json_tallies("types", stats, ROHC_A_STATS_TYPE);
	json_tallies("drops", stats, ROHC_A_STATS_DROP);
	json_close('}');
}

static void json_sentence(const char *sentence)
{
	json_string(NULL, sentence);
}

/* Hands the name of each departure that is allowed for to @say. */
static void each_departure(const struct nlattr **attrs, void (*say)(const char *))
{
	char names[sizeof(((struct hc_compat *)0)->departures)];

	snprintf(names, sizeof(names), "%s", attr_string(attrs[ROHC_A_DEPARTURES]));
	for (char *name = strtok(names, ","); name; name = strtok(NULL, ","))
		say(name);
}

static void json_compat(const struct nlattr **attrs)
{
	json_open("compat", '{');
	json_string("resolved", NAME_OF(peers, attrs[ROHC_A_COMPAT]));
	json_open("departures", '[');
	each_departure(attrs, json_sentence);
	json_close(']');
	json_close('}');
}

static void json_shortage(const struct nlattr **attrs)
{
	json_open("shortage", '{');
	json_uint("max_contexts", attr_number(attrs[ROHC_A_MAX_CONTEXTS]));
	json_uint("waiting_flows", attr_number(attrs[ROHC_A_WAITING_FLOWS]));
	json_uint("denied_packets", attr_number(attrs[ROHC_A_DENIED_PACKETS]));
	json_close('}');
}

/* What a link and a neighbour have in common. */
void json_link_state(const struct nlattr **attrs)
{
	if (attrs[ROHC_A_COMPAT])
		json_compat(attrs);
	json_peer(attrs);
	if (attrs[ROHC_A_MAX_CONTEXTS])
		json_shortage(attrs);
	json_stats("tx", attrs[ROHC_A_TX]);
	json_stats("rx", attrs[ROHC_A_RX]);
	json_open("warnings", '[');
	diagnose(attrs, json_sentence);
	json_close(']');
}

static void json_link(const struct nlattr **attrs)
{
	json_open(NULL, '{');
	json_string("name", attr_string(attrs[ROHC_A_IFNAME]));
	json_uint("ifindex", attr_number(attrs[ROHC_A_IFINDEX]));
	json_string("carrier", NAME_OF(carriers, attrs[ROHC_A_CARRIER]));
	if (attrs[ROHC_A_LOWER])
		json_string("lower", attr_string(attrs[ROHC_A_LOWER]));
	modem_json(attrs[ROHC_A_KISS]);
	json_settings("settings", attrs[ROHC_A_SETTINGS]);
	if (attrs[ROHC_A_RX_SETTINGS])
		json_settings("rx_settings", attrs[ROHC_A_RX_SETTINGS]);
	json_link_state(attrs);
	if (is_multipoint(attrs))
		json_neighbours(attrs);
	json_close('}');
}

/* Prints the settings that matter to the scheme, and that @besides has otherwise. */
static void print_settings(const char *title, const struct nlattr *nest,
			   const struct nlattr *besides)
{
	const struct nlattr *settings[ATTRS_MAX], *others[ATTRS_MAX];
	int attr, column = 0;
	char text[WORD_TEXT_MAX];
	struct hc_value value;

	attrs_parse(nest, settings);
	attrs_parse(besides, others);
	hc_for_each_setting(attr) {
		const struct nlattr *setting = settings[attr], *other = others[attr];
		u32 scheme = attr_number(settings[IFLA_ROHC_SCHEME]) % 32;

		if (!setting || !(hc_settings[attr].schemes & BIT(scheme)) ||
		    (other && !memcmp(setting, other, min(setting->nla_len, other->nla_len))))
			continue;
		setting_text(attr, setting, text, &value);
		if (column && column + strlen(hc_settings[attr].word) + strlen(text) > 76)
			column = !putchar('\n');
		if (!column)
			column = printf("  %-9s", title);
		title = "";
		column += printf(" %s %s ", hc_settings[attr].word, text);
	}
	if (column)
		putchar('\n');
}

static void print_row(const char *side, const char *name, u64 packets, u64 before,
		      u64 after)
{
	printf("  %-9s %-19s %10llu %11s %11s %7.1f B\n", side, name, packets,
	       human_bytes(before), human_bytes(after), (double)after / (packets ?: 1));
}

static void print_tallies(const struct nlattr *stats, int type, const char *prefix)
{
	const struct nlattr *entry, *fields[ATTRS_MAX];
	char name[64];

	for_each_tally(fields, stats, type) {
		snprintf(name, sizeof(name), "%s %s", prefix,
			 attr_string(fields[ROHC_A_TALLY_NAME]));
		print_row("", name, attr_number(fields[ROHC_A_TALLY_PACKETS]),
			  attr_number(fields[ROHC_A_TALLY_HEADER_BYTES]),
			  attr_number(fields[ROHC_A_TALLY_COMPRESSED_BYTES]));
	}
}

static void print_summary(const char *side, const struct nlattr *stats, bool lost)
{
	double ip = stats_total(stats, ROHC_A_STATS_IP_BYTES);
	u64 datagrams = stats_total(stats, ROHC_A_STATS_OUTER_PACKETS);
	double wire = stats_total(stats, datagrams ? ROHC_A_STATS_OUTER_BYTES : ROHC_A_STATS_WIRE_BYTES);
	u64 missing = stats_total(stats, ROHC_A_STATS_OUTER_MISSING);
	u64 reordered = stats_total(stats, ROHC_A_STATS_OUTER_REORDERED);
	u64 feedback = stats_total(stats, ROHC_A_STATS_FEEDBACK);
	char units[48] = "of frames";
	const struct nlattr *entry, *fields[ATTRS_MAX];

	if (datagrams)
		snprintf(units, sizeof(units), "in %llu datagram%s", datagrams, plural(datagrams));
	printf("  %-9s %s of IP as %s %s, %s; %llu feedback message%s\n",
	       side, human_bytes(ip), human_bytes(wire), units,
	       lost ? "not known to arrive" : human_saving(ip, wire), feedback, plural(feedback));
	if (missing || reordered)
		printf("  %-9s %llu datagram%s missing, %llu out of order\n", "", missing,
		       plural(missing), reordered);
	for_each_tally(fields, stats, ROHC_A_STATS_DROP)
		printf("  %-9s %llu dropped: %s\n", "",
		       attr_number(fields[ROHC_A_TALLY_PACKETS]),
		       attr_string(fields[ROHC_A_TALLY_NAME]));
}

static void print_sentence(const char *sentence)
{
	printf("  warning: %s\n", sentence);
}

static void print_departure(const char *name)
{
	printf(" %s", name);
}

static void print_compat(const struct nlattr **attrs)
{
	printf("  %-9s %s", "compat", NAME_OF(peers, attrs[ROHC_A_COMPAT]));
	if (*attr_string(attrs[ROHC_A_DEPARTURES]))
		printf("%s; allows for",
		       attr_number(attrs[ROHC_A_COMPAT]) == ROHC_COMPAT_NONE ? "" : " peer");
	each_departure(attrs, print_departure);
	putchar('\n');
}

static void print_link(const struct nlattr **attrs)
{
	static const char *const sides[] = { "sent", "received" };

	printf("%s: %s link%s%s\n", attr_string(attrs[ROHC_A_IFNAME]),
	       NAME_OF(carriers, attrs[ROHC_A_CARRIER]), attrs[ROHC_A_LOWER] ? " on " : "",
	       attr_string(attrs[ROHC_A_LOWER]));
	modem_print(attrs[ROHC_A_KISS]);
	print_settings("settings", attrs[ROHC_A_SETTINGS], NULL);
	print_settings("receiving", attrs[ROHC_A_RX_SETTINGS], attrs[ROHC_A_SETTINGS]);
	if (attrs[ROHC_A_COMPAT])
		print_compat(attrs);
	print_peer(attrs);
	print_summary(sides[0], attrs[ROHC_A_TX], frames_seem_lost(attrs));
	print_summary(sides[1], attrs[ROHC_A_RX], false);

	printf("\n  %-29s %10s %11s %11s %9s\n", "", "PACKETS", "HEADERS", "COMPRESSED",
	       "A PACKET");
	for (int i = 0; i < 2; i++) {
		const struct nlattr *stats = attrs[ROHC_A_TX + i];

		print_row(sides[i], "all", stats_total(stats, ROHC_A_STATS_PACKETS),
			  stats_total(stats, ROHC_A_STATS_HEADER_BYTES),
			  stats_total(stats, ROHC_A_STATS_COMPRESSED_BYTES));
		print_tallies(stats, ROHC_A_STATS_PROFILE, "profile");
		print_tallies(stats, ROHC_A_STATS_TYPE, "type");
	}
	diagnose(attrs, print_sentence);
	if (is_multipoint(attrs))
		print_neighbours(attrs);
}

struct listing {
	bool json;
	unsigned int links;
};

static void on_link(u8 cmd, const struct nlattr **attrs, void *data)
{
	struct listing *listing = data;

	if (!attrs[ROHC_A_TX] || !attrs[ROHC_A_RX])
		return;
	if (listing->json && !listing->links)
		json_open(NULL, '[');
	else if (!listing->json && listing->links)
		putchar('\n');
	listing->links++;
	if (listing->json)
		json_link(attrs);
	else
		print_link(attrs);
}

int cmd_show(struct args *args)
{
	const char *dev = args->count ? args_operand(args, "the device") : NULL;
	struct listing listing = { .json = args->json };

	args_words(args, NULL, NULL);
	request_run(request_start(ROHC_CMD_GET_LINK, !dev, dev), on_link, &listing);
	if (args->json && !listing.links)
		json_open(NULL, '[');
	if (args->json)
		json_close(']');
	else if (!listing.links)
		printf("There are no rohc links. Add one: ip link add rohc0 link DEVICE type rohc\n");
	return 0;
}
