/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one table of settings: each has a word for `ip` and rohcctl, a netlink
 * attribute, and a place in struct hc_config. The kernel and the tools check a
 * value with the same code.
 */
#ifndef _HC_SETTINGS_H
#define _HC_SETTINGS_H

#include <hc/config.h>

enum hc_setting_type {
	HC_SETTING_NUMBER,
	HC_SETTING_CHOICE,
	HC_SETTING_PROFILES,
	HC_SETTING_PORTS,
	HC_SETTING_MAC,
	HC_SETTING_PREFIXES,
	HC_SETTING_ADDRESS,
};

/**
 * struct hc_setting - one row of the table of settings
 * @word: its name on command lines
 * @values: what it takes, for the help text
 * @error: the sentence for a bad value, which names the word
 * @choices: for %HC_SETTING_CHOICE, the name of each value from @min to @max
 * @type: how its value is written and checked
 * @schemes: a BIT() of each scheme for which it matters
 * @min: the least value of a number or a choice
 * @max: the greatest
 * @offset: where its field lies in struct hc_config
 * @size: the size of that field
 * @tunnel: only a tunnel has it
 */
struct hc_setting {
	const char *word;
	const char *values;
	const char *error;
	const char *const *choices;
	enum hc_setting_type type;
	u32 schemes;
	u32 min;
	u32 max;
	u16 offset;
	u16 size;
	bool tunnel;
};

/**
 * struct hc_value - the payload of a setting's netlink attribute
 * @len: its length in bytes
 * @number: the payload of a number or a choice
 * @profiles: that of a list of profile identifiers
 * @ports: that of a list of port ranges
 * @prefixes: that of a list of address contexts
 * @bytes: any payload, as bytes
 */
struct hc_value {
	unsigned int len;
	union {
		u32 number;
		u16 profiles[2 * HC_PROFILE_COUNT];
		struct rohc_port_range ports[HC_MAX_PORT_RANGES];
		struct rohc_prefix prefixes[HC_MAX_PREFIXES];
		u8 bytes[HC_MAX_PREFIXES * sizeof(struct rohc_prefix)];
	};
};

/* By attribute; the first is empty. */
extern const struct hc_setting hc_settings[IFLA_ROHC_MAX + 1];

#define hc_for_each_setting(attr)	for (attr = 1; attr <= IFLA_ROHC_MAX; attr++)

const char *hc_setting_set(struct hc_config *cfg, unsigned int attr,
			   const void *data, unsigned int len);
void hc_setting_get(const struct hc_config *cfg, const struct hc_channel *channel,
		    unsigned int attr, struct hc_value *value);

#define HC_DROP_COUNT	(ROHC_DROP_LOOP + 1)

extern const char *const hc_drop_names[HC_DROP_COUNT];

#endif /* _HC_SETTINGS_H */
