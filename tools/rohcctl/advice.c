// SPDX-License-Identifier: GPL-2.0
/* Picks the words to use from the trials of analyze. */
#include "analyze.h"

/* In percent of what plain IP takes. */
#define WORTH_RUNNING	3
#define WORTH_A_CHANGE	1

/* What is less robust, or needs more memory, comes later and must earn its place. */
static const enum candidate preferred[] = {
	CANDIDATE_ROHC, CANDIDATE_MORE_CIDS, CANDIDATE_MANY_CIDS, CANDIDATE_ROHCV1,
	CANDIDATE_VJ, CANDIDATE_MORE_SLOTS, CANDIDATE_GHC,
};

static void format_setting(const struct hc_config *cfg, int attr, char *text)
{
	struct hc_value value;

	hc_setting_get(cfg, &cfg->tx, attr, &value);
	word_format(attr, &value, text);
}

/* These two are defaults that adapt, unless they are given. */
static bool fixes_default(const struct hc_config *cfg, int attr)
{
	return (attr == IFLA_ROHC_MAX_CID || attr == IFLA_ROHC_REFRESH_MS) &&
	       hc_config_given(cfg, attr);
}

/* The scheme, and those of its settings that do not act as the defaults do. */
static void format_words(const struct hc_config *cfg, char *words, size_t size)
{
	char text[WORD_TEXT_MAX], usual[WORD_TEXT_MAX];
	struct hc_config defaults;
	size_t len = 0;
	int attr;

	hc_config_init(&defaults);
	hc_for_each_setting(attr) {
		format_setting(cfg, attr, text);
		format_setting(&defaults, attr, usual);
		if (len < size && hc_settings[attr].schemes & BIT(cfg->scheme) &&
		    (attr == IFLA_ROHC_SCHEME || strcmp(text, usual) || fixes_default(cfg, attr)))
			len += snprintf(words + len, size - len, "%s%s %s", len ? " " : "",
					hc_settings[attr].word, text);
	}
}

void advise(const struct analysis *a, struct advice *advice)
{
	const struct trial *best = &a->trials[*preferred];
	double plain = both_ways(a).plain_bytes;

	for (size_t i = 1; i < ARRAY_SIZE(preferred); i++) {
		const struct trial *trial = &a->trials[preferred[i]];

		if (percent((double)trial_bytes(best) - trial_bytes(trial), plain) >= WORTH_A_CHANGE)
			best = trial;
	}
	advice->best = best;
	advice->pays = percent(plain - trial_bytes(best), plain) >= WORTH_RUNNING;
	format_words(&best->cfg, advice->words, sizeof(advice->words));
}
