// SPDX-License-Identifier: GPL-2.0
/* The one place that knows which codecs there are. */
#include <hc/codec.h>

static const struct hc_codec_ops *const hc_schemes[] = {
	[ROHC_SCHEME_ROHC]	= &rohc_codec_ops,
	[ROHC_SCHEME_VJ]	= &vj_codec_ops,
	[ROHC_SCHEME_GHC]	= &ghc_codec_ops,
};

/* Returns NULL if there is no such scheme. */
const struct hc_codec_ops *hc_scheme_ops(enum rohc_scheme scheme)
{
	return (unsigned int)scheme < ARRAY_SIZE(hc_schemes) ? hc_schemes[scheme] : NULL;
}

/* Returns an enum rohc_scheme, or -ENOENT. */
int hc_scheme_by_ethertype(u16 ethertype)
{
	unsigned int scheme;

	for (scheme = 0; scheme < ARRAY_SIZE(hc_schemes); scheme++)
		if (hc_schemes[scheme] && hc_schemes[scheme]->framing->ethertype == ethertype)
			return scheme;
	return -ENOENT;
}

/* Returns the enum hc_frame of any scheme that has this number, or -ENOENT. */
int hc_frame_by_ppp_protocol(u16 protocol)
{
	int frame;

	for (frame = HC_FRAME_IP + 1; protocol && frame < HC_FRAME_COUNT; frame++)
		if (hc_frame_framing(frame)->ppp_protocol[frame] == protocol)
			return frame;
	return -ENOENT;
}
