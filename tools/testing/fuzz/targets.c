// SPDX-License-Identifier: GPL-2.0
/*
 * libFuzzer's entry. FUZZ_TARGET names the target, and with FUZZ_TRACE a script
 * prints its settings, packets and frames.
 */
#include <err.h>

#include "fuzz.h"

#define PLAIN	BIT(HC_PROFILE_UNCOMPRESSED)
#define TCP	(PLAIN | BIT(HC_PROFILE_TCP))
#define V2	(PLAIN | GENMASK(HC_PROFILE_V2_UDPLITE, HC_PROFILE_V2_RTP))
#define V1	(PLAIN | GENMASK(HC_PROFILE_V1_UDPLITE, HC_PROFILE_V1_RTP))
#define ALL	(TCP | V2 | V1)

#define OPS_LOSSLESS	(OPS_HONEST & ~BIT(OP_LOSE))
#define OPS_FEEDBACK	(OPS_HONEST | BIT(OP_FEEDBACK) | BIT(OP_RIG))

static const struct target targets[] = {
	{ "tcp", fuzz_script, ROHC_SCHEME_ROHC, TCP, OPS_HOSTILE },
	{ "v2", fuzz_script, ROHC_SCHEME_ROHC, V2, OPS_HOSTILE },
	{ "v1", fuzz_script, ROHC_SCHEME_ROHC, V1, OPS_HOSTILE },
	{ "vj", fuzz_script, ROHC_SCHEME_VJ, PLAIN, OPS_HOSTILE },
	{ "ghc", fuzz_script, ROHC_SCHEME_GHC, PLAIN, OPS_HOSTILE },
	{ "feedback", fuzz_script, ROHC_SCHEME_ROHC, ALL, OPS_FEEDBACK },
	{ "segments", fuzz_script, ROHC_SCHEME_ROHC, ALL, OPS_HOSTILE, 1600 },
	{ "bundle", fuzz_bundle },
	{ "radio", fuzz_radio },
	{ "announce", fuzz_announce },
	{ "hdlc", fuzz_hdlc },
	{ "kiss", fuzz_kiss },
	{ "ppp-option", fuzz_ppp_option },
	{ "equal-rohc", fuzz_script, ROHC_SCHEME_ROHC, ALL, OPS_LOSSLESS },
	{ "equal-vj", fuzz_script, ROHC_SCHEME_VJ, PLAIN, OPS_LOSSLESS },
	{ "equal-ghc", fuzz_script, ROHC_SCHEME_GHC, PLAIN, OPS_HONEST },
	{ "loss-tcp", fuzz_script, ROHC_SCHEME_ROHC, TCP, OPS_HONEST },
	{ "loss-v2", fuzz_script, ROHC_SCHEME_ROHC, V2, OPS_HONEST },
	{ "loss-v1", fuzz_script, ROHC_SCHEME_ROHC, V1, OPS_HONEST },
};

static const struct target *target;

/* The defaults cost more time than the codecs do. */
const char *__asan_default_options(void)
{
	return "malloc_context_size=5:quarantine_size_mb=8";
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *name = getenv("FUZZ_TARGET") ?: "";

	tracing = getenv("FUZZ_TRACE");
	setlinebuf(stdout);
	for (target = targets; target < targets + ARRAY_SIZE(targets); target++)
		if (!strcmp(target->name, name))
			return 0;
	errx(2, "FUZZ_TARGET must name a target of %s", __FILE__);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	rigged = 0;
	target->run(target, data, size);
	return 0;
}
