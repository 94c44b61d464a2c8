// SPDX-License-Identifier: GPL-2.0
/* The one place that knows which profiles there are. */
#include "profile.h"

const struct rohc_profile *const rohc_profiles[HC_PROFILE_COUNT] = {
	[HC_PROFILE_UNCOMPRESSED]	= &rohc_uncompressed_profile,
	[HC_PROFILE_TCP]		= &rohc_tcp_profile,
};
