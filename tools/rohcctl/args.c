// SPDX-License-Identifier: GPL-2.0
/* Reads a command's operands and words, and says what is wrong with them. */
#include <ctype.h>
#include <stdarg.h>

#include "rohcctl.h"

static void say(const char *format, va_list args)
{
	int error = errno;

	fflush(stdout);
	fputs("rohcctl: ", stderr);
	errno = error;
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

void warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	exit(EXIT_TROUBLE);
}

void *need_memory(void *p)
{
	if (!p)
		die("out of memory");
	return p;
}

const char *args_operand(struct args *args, const char *what)
{
	if (!args->count)
		die("%s is missing; see rohcctl --help", what);
	args->count--;
	return *args->word++;
}

static void take_option(const struct option *option, const char *text)
{
	char *end;

	if (option->text) {
		*option->text = text;
		return;
	}
	if (option->number) {
		if (parse_number(text, option->max, option->number) &&
		    *option->number >= option->min)
			return;
	} else {
		*option->real = strtod(text, &end);
		if (end != text && *end && !end[1] && strchr("%kKmMgG", *end)) {
			int unit = tolower(*end);

			*option->real *= unit == 'k' ? 1e3 : unit == 'm' ? 1e6 :
					 unit == 'g' ? 1e9 : 1;
			end++;
		}
		if (end != text && !*end && *option->real >= option->min &&
		    *option->real <= option->max)
			return;
	}
	die("%s must be a number from %.15g to %.15g, not \"%s\"", option->word,
	    option->min, option->max, text);
}

/*
 * Takes all that is left as words, most with a value. @options ends with an empty
 * one; either it or @cfg may be NULL. Returns the settings given, by attribute.
 */
u64 args_words(struct args *args, const struct option *options,
	       struct hc_config *cfg)
{
	u64 given = 0;

	if (cfg)
		hc_config_init(cfg);
	while (args->count) {
		const char *word = args_operand(args, "a word"), *error;
		struct suggestion s = { .typed = word };
		int attr = cfg ? word_find(word) : 0;
		const struct option *option;

		for (option = options; option && option->word; option++) {
			if (!strcmp(word, option->word))
				break;
			suggest(&s, option->word);
		}
		if (!attr && !(option && option->word)) {
			if (cfg)
				suggest_words(&s);
			die("unknown word \"%s\"%s", word, suggestion_text(&s));
		}
		if (!attr && option->flag) {
			*option->flag = true;
			continue;
		}
		if (!args->count)
			die("%s needs a value", word);

		if (!attr) {
			take_option(option, args_operand(args, word));
			continue;
		}
		error = word_apply(cfg, attr, args_operand(args, word));
		if (error)
			die("%s", error);
		given |= BIT_ULL(attr);
	}
	return given;
}
