// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <ctype.h>
#include <stdarg.h>

#include "words.h"

#define SUGGEST_MAX_LEN	32

/* Returns the attribute, or 0. */
int word_find(const char *word)
{
	int attr;

	hc_for_each_setting(attr)
		if (!strcmp(word, hc_settings[attr].word))
			return attr;
	return 0;
}

/* Decimal, or hexadecimal behind 0x. */
bool parse_number(const char *text, unsigned long long max,
		  unsigned long long *number)
{
	char *end;

	errno = 0;
	*number = strtoull(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	return isdigit((unsigned char)*text) && !*end && !errno && *number <= max;
}

static bool parse_profile(char *text, struct hc_value *value, unsigned int n)
{
	unsigned long long id;

	if (n == ARRAY_SIZE(value->profiles))
		return false;
	value->len += sizeof(*value->profiles);
	for (int i = 0; i < HC_PROFILE_COUNT; i++) {
		if (!strcasecmp(text, hc_profiles[i].name)) {
			value->profiles[n] = hc_profiles[i].id;
			return true;
		}
	}
	if (!parse_number(text, U16_MAX, &id))
		return false;
	value->profiles[n] = id;
	return hc_profile_by_id(id) >= 0;
}

static bool parse_ports(char *text, struct hc_value *value, unsigned int n)
{
	char *low = strsep(&text, "-");
	unsigned long long first, last;

	if (n == ARRAY_SIZE(value->ports) || !parse_number(low, U16_MAX, &first) ||
	    !parse_number(text ?: low, U16_MAX, &last) || !first)
		return false;
	value->ports[n] = (struct rohc_port_range){ first, last };
	value->len += sizeof(*value->ports);
	return true;
}

static bool parse_prefix(char *text, struct hc_value *value, unsigned int n)
{
	char *addr = strsep(&text, "/");
	unsigned long long len;

	if (n == ARRAY_SIZE(value->prefixes) || !text ||
	    !parse_number(text, 128, &len) ||
	    inet_pton(AF_INET6, addr, value->prefixes[n].addr) != 1)
		return false;
	value->prefixes[n].len = len;
	value->len += sizeof(*value->prefixes);
	return true;
}

static bool parse_octet(char *text, struct hc_value *value, unsigned int n)
{
	size_t digits = strspn(text, "0123456789abcdefABCDEF");

	if (n == 6 || !digits || digits > 2 || text[digits])
		return false;
	value->bytes[value->len++] = strtoul(text, NULL, 16);
	return true;
}

/* On failure @bad gets the item at fault. */
static bool parse_list(const char *text, const char *separator,
		       bool (*parse)(char *, struct hc_value *, unsigned int),
		       struct hc_value *value, char *bad)
{
	char copy[WORD_TEXT_MAX], *rest = copy;

	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return false;
	for (unsigned int n = 0; rest; n++) {
		char *item = strsep(&rest, separator);

		if (*separator == ',')
			strcpy(bad, item);
		if (!parse(item, value, n))
			return false;
	}
	return true;
}

static bool parse_value(const struct hc_setting *setting, const char *text,
			struct hc_value *value, char *bad)
{
	unsigned long long number;

	switch (setting->type) {
	case HC_SETTING_NUMBER:
		if (!parse_number(text, U32_MAX, &number))
			return false;
		break;
	case HC_SETTING_CHOICE:
		for (number = setting->min; number <= setting->max; number++)
			if (!strcasecmp(text, setting->choices[number - setting->min]))
				break;
		break;
	case HC_SETTING_PROFILES:
		return parse_list(text, ",", parse_profile, value, bad);
	case HC_SETTING_PORTS:
		value->len = strcasecmp(text, "auto") ? 0 : sizeof(*value->ports);
		return value->len || !strcasecmp(text, "none") ||
		       parse_list(text, ",", parse_ports, value, bad);
	case HC_SETTING_ADDRESS:
		if (!strcasecmp(text, "none") || !strcasecmp(text, "any"))
			return true;
		value->len = strchr(text, ':') ? 16 : 4;
		return inet_pton(value->len == 4 ? AF_INET : AF_INET6, text, value->bytes) == 1;
	case HC_SETTING_MAC:
		return parse_list(strcasecmp(text, "broadcast") ? text : "ff:ff:ff:ff:ff:ff",
				  ":", parse_octet, value, bad);
	default:
		return !strcasecmp(text, "none") ||
		       parse_list(text, ",", parse_prefix, value, bad);
	}
	value->number = number;
	value->len = sizeof(value->number);
	return true;
}

/* Returns NULL, or a sentence on what is wrong, valid until the next call. */
const char *word_parse(unsigned int attr, const char *text, struct hc_value *value)
{
	const struct hc_setting *setting = &hc_settings[attr];
	static char message[2 * WORD_TEXT_MAX];
	const char *error = setting->error;
	char bad[WORD_TEXT_MAX];
	struct suggestion s = { .typed = bad };
	struct hc_config cfg;

	memset(value, 0, sizeof(*value));
	hc_config_init(&cfg);
	snprintf(bad, sizeof(bad), "%s", text);
	if (parse_value(setting, text, value, bad)) {
		error = hc_setting_set(&cfg, attr, value->bytes, value->len);
		snprintf(bad, sizeof(bad), "%s", text);
	}
	if (!error)
		return NULL;

	for (u32 i = 0; setting->choices && i <= setting->max - setting->min; i++)
		suggest(&s, setting->choices[i]);
	for (int i = 0; attr == IFLA_ROHC_PROFILES && i < HC_PROFILE_COUNT; i++)
		suggest(&s, hc_profiles[i].name);
	snprintf(message, sizeof(message), "%s, not \"%s\"%s", error, bad,
		 suggestion_text(&s));
	return message;
}

const char *word_apply(struct hc_config *cfg, unsigned int attr, const char *text)
{
	struct hc_value value;

	return word_parse(attr, text, &value) ?:
	       hc_setting_set(cfg, attr, value.bytes, value.len);
}

__attribute__((format(printf, 3, 4)))
static void append(char *text, char separator, const char *format, ...)
{
	size_t len = strlen(text);
	va_list args;

	if (len && separator && len < WORD_TEXT_MAX - 1)
		text[len++] = separator;
	va_start(args, format);
	vsnprintf(text + len, WORD_TEXT_MAX - len, format, args);
	va_end(args);
}

static void format_profiles(const struct hc_value *value, char *text)
{
	for (unsigned int i = 0; i < value->len / sizeof(*value->profiles); i++) {
		int profile = hc_profile_by_id(value->profiles[i]);

		if (profile < 0)
			append(text, ',', "0x%04x", value->profiles[i]);
		else
			append(text, ',', "%s", hc_profiles[profile].name);
	}
}

static void format_ports(const struct hc_value *value, char *text)
{
	for (unsigned int i = 0; i < value->len / sizeof(*value->ports); i++) {
		const struct rohc_port_range *range = &value->ports[i];

		if (!range->first)
			append(text, ',', "auto");
		else
			append(text, ',', "%u", range->first);
		if (range->last != range->first)
			append(text, '-', "%u", range->last);
	}
}

/* The text is what word_parse() takes. */
void word_format(unsigned int attr, const struct hc_value *value,
		 char text[WORD_TEXT_MAX])
{
	const struct hc_setting *setting = &hc_settings[attr];
	char addr[INET6_ADDRSTRLEN];

	*text = '\0';
	if (!value->len) {
		append(text, 0, "none");
	} else if (setting->type == HC_SETTING_PROFILES) {
		format_profiles(value, text);
	} else if (setting->type == HC_SETTING_PORTS) {
		format_ports(value, text);
	} else if (setting->type == HC_SETTING_ADDRESS) {
		inet_ntop(value->len == 4 ? AF_INET : AF_INET6, value->bytes, text, WORD_TEXT_MAX);
	} else if (setting->type == HC_SETTING_MAC) {
		for (unsigned int i = 0; i < value->len; i++)
			append(text, ':', "%02x", value->bytes[i]);
	} else if (setting->type == HC_SETTING_PREFIXES) {
		for (unsigned int i = 0; i < value->len / sizeof(*value->prefixes); i++)
			append(text, ',', "%s/%u",
			       inet_ntop(AF_INET6, value->prefixes[i].addr, addr,
					 sizeof(addr)), value->prefixes[i].len);
	} else if (setting->choices && value->number >= setting->min &&
		   value->number <= setting->max) {
		append(text, 0, "%s", setting->choices[value->number - setting->min]);
	} else {
		append(text, 0, "%u", value->number);
	}
}

/* The word with underscores, which JSON tools need not quote. */
void word_json_key(unsigned int attr, char *key, size_t size)
{
	snprintf(key, size, "%s", hc_settings[attr].word);
	while ((key = strchr(key, '-')))
		*key = '_';
}

void words_help(FILE *out)
{
	char text[WORD_TEXT_MAX];
	struct hc_value value;
	struct hc_config cfg;
	int attr;

	hc_config_init(&cfg);
	fprintf(out, "Words, their values and their defaults:\n");
	hc_for_each_setting(attr) {
		hc_setting_get(&cfg, &cfg.tx, attr, &value);
		word_format(attr, &value, text);
		fprintf(out, "  %-17s %-33s %s\n", hc_settings[attr].word,
			hc_settings[attr].values,
			attr == IFLA_ROHC_PROFILES ? "TCP and all of ROHCv2" : text);
	}
	fprintf(out, "A PROFILE is a number, or one of:");
	for (int i = 0; i < HC_PROFILE_COUNT; i++)
		fprintf(out, "%s%s", i % 8 ? " " : "\n  ", hc_profiles[i].name);
	fprintf(out, "\n");
}

/* Insertions, deletions, changes and swaps of neighbours that turn @a into @b. */
static unsigned int edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, SUGGEST_MAX_LEN), cols = strnlen(b, SUGGEST_MAX_LEN);
	u8 d[SUGGEST_MAX_LEN + 1][SUGGEST_MAX_LEN + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= cols; j++) {
			d[i][j] = i + j;
			if (!i || !j)
				continue;
			d[i][j] = min(d[i - 1][j], d[i][j - 1]) + 1;
			d[i][j] = min(d[i][j], d[i - 1][j - 1] +
				      (tolower((u8)a[i - 1]) != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				d[i][j] = min(d[i][j], d[i - 2][j - 2] + 1);
		}
	}
	return d[rows][cols];
}

void suggest(struct suggestion *s, const char *candidate)
{
	unsigned int distance = edit_distance(s->typed, candidate);
	size_t len = strlen(s->typed);

	if (len >= 3 && !strncmp(s->typed, candidate, len))
		distance = 1;
	if (distance <= (strlen(candidate) + 2) / 3 && (!s->best || distance < s->distance)) {
		s->best = candidate;
		s->distance = distance;
	}
}

void suggest_words(struct suggestion *s)
{
	int attr;

	hc_for_each_setting(attr)
		suggest(s, hc_settings[attr].word);
}

/* The end of a message: empty if nothing was close. */
const char *suggestion_text(const struct suggestion *s)
{
	static char text[64];

	if (!s->best)
		return "";
	snprintf(text, sizeof(text), "; did you mean \"%s\"?", s->best);
	return text;
}
