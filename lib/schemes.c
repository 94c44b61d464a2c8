// SPDX-License-Identifier: GPL-2.0
/* The one place that knows which codecs there are. */
#include <hc/codec.h>

/* NULL if there is no such scheme. */
const struct hc_codec_ops *hc_scheme_ops(enum rohc_scheme scheme)
{
	switch (scheme) {
	case ROHC_SCHEME_ROHC:
		return &rohc_codec_ops;
	case ROHC_SCHEME_VJ:
		return &vj_codec_ops;
	case ROHC_SCHEME_GHC:
		return &ghc_codec_ops;
	default:
		return NULL;
	}
}
