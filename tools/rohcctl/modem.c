// SPDX-License-Identifier: GPL-2.0
/* Reads and shows the words of a KISS modem. */
#include "modem.h"

#define WORD(name, json_key, member, text) \
	{ name, json_key, offsetof(struct rohc_tty_kiss, member), text }

/* By attribute. The first two are call signs, and the rest numbers. */
static const struct {
	const char *word;
	const char *key;
	size_t offset;
	const char *does;
} words[ROHC_A_KISS_MAX + 1] = {
	[ROHC_A_KISS_CALLSIGN] = WORD("callsign", "callsign", callsign,
				      "send AX.25 UI frames from this station, such as N0CALL-1"),
	[ROHC_A_KISS_PEER_CALLSIGN] = WORD("peer-callsign", "peer_callsign", peer,
					   "talk to this station alone"),
	[ROHC_A_KISS_FRAME_SIZE] = WORD("frame-size", "frame_size", frame_size,
					"the modem's longest frame; longer packets go in segments"),
	[ROHC_A_KISS_MIN_FRAME] = WORD("min-frame", "min_frame", min_frame,
				       "its shortest frame; 1 suits LoRa"),
	[ROHC_A_KISS_AIR_RATE] = WORD("air-rate", "air_rate", air_rate,
				      "bit/s on the air, which keeps the queue out of the modem"),
	[ROHC_A_KISS_KEY_UP_MS] = WORD("key-up-ms", "key_up_ms", key_up_ms,
				       "how long its transmitter is on before the first frame"),
	[ROHC_A_KISS_PORT] = WORD("kiss-port", "kiss_port", port, "which of its radios"),
};

#define for_each_word(attr)	for (int attr = 1; attr <= ROHC_A_KISS_MAX; attr++)

static bool is_callsign(int attr)
{
	return attr <= ROHC_A_KISS_PEER_CALLSIGN;
}

static void *member_of(struct rohc_tty_kiss *request, int attr)
{
	return (u8 *)request + words[attr].offset;
}

void modem_options(struct modem *modem, struct option options[MODEM_OPTIONS])
{
	options[0] = (struct option){ "kiss", .flag = &modem->kiss };
	for_each_word(attr)
		options[attr] = (struct option){ words[attr].word, .text = &modem->words[attr] };
	options[MODEM_OPTIONS - 1] = (struct option){};
}

/* A value that cannot be stored is replaced by one that kiss_config_parse() refuses. */
static void take_word(struct rohc_tty_kiss *request, int attr, const char *text)
{
	unsigned long long number;

	if (is_callsign(attr))
		strcpy(member_of(request, attr),
		       *text && strlen(text) < ROHC_TTY_CALLSIGN_SIZE ? text : "-");
	else
		*(u32 *)member_of(request, attr) = parse_number(text, U32_MAX, &number) ?
						   number : U32_MAX;
}

/* Ends the program if a word is wrong, or does not go with the settings in @cfg. */
void modem_check(struct modem *modem, const struct hc_config *cfg)
{
	kiss_request_init(&modem->request);
	kiss_config_parse(&modem->cfg, &modem->request);
	for_each_word(attr) {
		const char *text = modem->words[attr], *error;

		if (!text)
			continue;
		if (!modem->kiss)
			die("%s describes a KISS modem, so it needs the word kiss",
			    words[attr].word);
		take_word(&modem->request, attr, text);
		error = kiss_config_parse(&modem->cfg, &modem->request);
		if (error)
			die("%s, not \"%s\"", error, text);
	}
	if (cfg->multipoint && !modem->cfg.callsign)
		die("multipoint on needs kiss and a callsign, by which the stations are told apart");
	if (cfg->multipoint && modem->cfg.peer)
		die("multipoint on talks to every station, so it takes no peer-callsign");
}

void modem_help(void)
{
	struct rohc_tty_kiss defaults;

	kiss_request_init(&defaults);
	printf("With kiss, the line leads to a KISS modem. Its words and their defaults:\n");
	for_each_word(attr) {
		printf("  %-14s ", words[attr].word);
		if (is_callsign(attr))
			printf("%-5s", "none");
		else
			printf("%-5u", *(u32 *)member_of(&defaults, attr));
		printf(" %s\n", words[attr].does);
	}
}

/* @nest is a link's ROHC_A_KISS, or NULL if it has none. */
void modem_json(const struct nlattr *nest)
{
	const struct nlattr *attrs[ATTRS_MAX];

	if (!nest)
		return;
	attrs_parse(nest, attrs);
	json_open("kiss", '{');
	for_each_word(attr) {
		if (attrs[attr] && is_callsign(attr))
			json_string(words[attr].key, attr_string(attrs[attr]));
		else if (attrs[attr])
			json_uint(words[attr].key, attr_number(attrs[attr]));
	}
	json_close('}');
}

void modem_print(const struct nlattr *nest)
{
	const struct nlattr *attrs[ATTRS_MAX];

	if (!nest)
		return;
	attrs_parse(nest, attrs);
	if (attrs[ROHC_A_KISS_CALLSIGN])
		printf("  %-9s %s%s%s\n", "callsign", attr_string(attrs[ROHC_A_KISS_CALLSIGN]),
		       attrs[ROHC_A_KISS_PEER_CALLSIGN] ? ", to " : "",
		       attr_string(attrs[ROHC_A_KISS_PEER_CALLSIGN]));
	printf("  %-8s", "modem");
	for_each_word(attr)
		if (!is_callsign(attr))
			printf("  %s %llu", words[attr].word, attr_number(attrs[attr]));
	putchar('\n');
}
