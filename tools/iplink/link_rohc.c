// SPDX-License-Identifier: GPL-2.0
/* Teaches the stock `ip` the words of link type rohc. */
#include <linux/rtnetlink.h>

#include "../words.h"

/* iproute2 installs no header for its plug-ins. These are its interface. */
struct link_util {
	struct link_util *next;
	const char *id;
	int maxattr;
	int (*parse_opt)(struct link_util *lu, int argc, char **argv,
			 struct nlmsghdr *n);
	void (*print_opt)(struct link_util *lu, FILE *out, struct rtattr *tb[]);
	void (*print_xstats)(struct link_util *lu, FILE *out, struct rtattr *stats);
	void (*print_help)(struct link_util *lu, int argc, char **argv, FILE *out);
	void *unused[4];
};

#define IP_REQUEST_SIZE	1024
#define IP_PRINT_ANY	4
#define IP_NO_COLOR	(-1)

int addattr_l(struct nlmsghdr *n, int maxlen, int type, const void *data, int len);
bool is_json_context(void);
int print_color_string(int type, int color, const char *key, const char *format,
		       const char *value);
int print_color_uint(int type, int color, const char *key, const char *format,
		     unsigned int value);

static void rohc_print_help(struct link_util *lu, int argc, char **argv, FILE *out)
{
	fprintf(out, "Usage: ... link DEVICE type rohc [ WORD VALUE ]...\n\n");
	words_help(out);
}

static int rohc_parse_opt(struct link_util *lu, int argc, char **argv,
			  struct nlmsghdr *n)
{
	for (; argc > 0; argc -= 2, argv += 2) {
		struct suggestion s = { .typed = *argv };
		int attr = word_find(*argv);
		struct hc_value value;
		const char *error;

		if (!strcmp(*argv, "help")) {
			rohc_print_help(lu, argc, argv, stderr);
			return -1;
		}
		if (!attr) {
			suggest_words(&s);
			fprintf(stderr, "rohc: unknown word \"%s\"%s\n", *argv,
				suggestion_text(&s));
			return -1;
		}
		if (argc < 2) {
			fprintf(stderr, "rohc: %s needs a value\n", *argv);
			return -1;
		}
		error = word_parse(attr, argv[1], &value);
		if (error) {
			fprintf(stderr, "rohc: %s\n", error);
			return -1;
		}
		if (addattr_l(n, IP_REQUEST_SIZE, attr, value.bytes, value.len))
			return -1;
	}
	return 0;
}

static void rohc_print_one(unsigned int attr, const struct rtattr *rta)
{
	struct hc_value value = { .len = min(RTA_PAYLOAD(rta), sizeof(value.bytes)) };
	const struct hc_setting *setting = &hc_settings[attr];
	char text[WORD_TEXT_MAX], key[32];

	memcpy(value.bytes, RTA_DATA(rta), value.len);
	word_format(attr, &value, text);
	word_json_key(attr, key, sizeof(key));
	if (!is_json_context())
		printf("%s %s ", setting->word, text);
	else if (setting->type == HC_SETTING_NUMBER)
		print_color_uint(IP_PRINT_ANY, IP_NO_COLOR, key, NULL, value.number);
	else
		print_color_string(IP_PRINT_ANY, IP_NO_COLOR, key, NULL, text);
}

static void rohc_print_opt(struct link_util *lu, FILE *out, struct rtattr *tb[])
{
	u32 scheme = ROHC_SCHEME_ROHC;
	int attr;

	if (!tb)
		return;
	if (tb[IFLA_ROHC_SCHEME])
		memcpy(&scheme, RTA_DATA(tb[IFLA_ROHC_SCHEME]), sizeof(scheme));
	/* People see what matters to the scheme, and programs see all. */
	hc_for_each_setting(attr)
		if (tb[attr] && (is_json_context() ||
				 hc_settings[attr].schemes & BIT(scheme % 32)))
			rohc_print_one(attr, tb[attr]);
}

__attribute__((visibility("default")))
struct link_util rohc_link_util = {
	.id		= "rohc",
	.maxattr	= IFLA_ROHC_MAX,
	.parse_opt	= rohc_parse_opt,
	.print_opt	= rohc_print_opt,
	.print_help	= rohc_print_help,
};
