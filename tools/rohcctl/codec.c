// SPDX-License-Identifier: GPL-2.0
/* Codecs as the commands on files use them. */
#include <hc/announce.h>

#include "capture.h"

/* The key is fixed, so that the same input always gives the same frames. */
struct hc_codec *codec_create(const struct hc_config *cfg)
{
	const struct hc_codec_ops *ops = hc_scheme_ops(cfg->scheme);
	static const hsiphash_key_t key;

	if (!ops)
		die("this build has no such scheme");
	return need_memory(ops->create(cfg, &key));
}

/*
 * Makes one of two ends that have the same words, and have met: if those words let them
 * announce, each has heard the other.
 */
struct hc_codec *codec_create_end(const struct hc_config *cfg)
{
	struct hc_codec *codec = codec_create(cfg);
	struct hc_offer offer = hc_offer_of(cfg);

	offer.announced = true;
	if (hc_config_announces(cfg) && codec->ops->agree)
		codec->ops->agree(codec, &offer, 0);
	return codec;
}

/* A file has no peer that could show whether it knows GHC. */
void codec_for_files(struct hc_config *cfg)
{
	if (cfg->ghc == ROHC_GHC_USE_AUTO)
		cfg->ghc = ROHC_GHC_USE_ON;
}

/* Returns the exit status. */
int report_drops(const u64 *drops, const char *what)
{
	int status = 0;

	for (int why = 1; why < HC_DROP_COUNT; why++) {
		if (!drops[why])
			continue;
		warn("%s dropped: %llu (%s)", what, drops[why], hc_drop_names[why]);
		status = EXIT_DROPPED;
	}
	return status;
}
