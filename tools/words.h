/* SPDX-License-Identifier: GPL-2.0 */
/* The settings as text, for `ip`, rohcctl and the pppd plug-in. */
#ifndef _WORDS_H
#define _WORDS_H

#include <stdio.h>
#include <hc/settings.h>

#define WORD_TEXT_MAX	800

/* The closest of the candidates seen so far. */
struct suggestion {
	const char *typed;
	const char *best;
	unsigned int distance;
};

int word_find(const char *word);
const char *word_parse(unsigned int attr, const char *text, struct hc_value *value);
const char *word_apply(struct hc_config *cfg, unsigned int attr, const char *text);
void word_format(unsigned int attr, const struct hc_value *value,
		 char text[WORD_TEXT_MAX]);
void word_json_key(unsigned int attr, char *key, size_t size);
void words_help(FILE *out);
bool parse_number(const char *text, unsigned long long max,
		  unsigned long long *number);

void suggest(struct suggestion *s, const char *candidate);
void suggest_words(struct suggestion *s);
const char *suggestion_text(const struct suggestion *s);

#endif /* _WORDS_H */
