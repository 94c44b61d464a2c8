/* SPDX-License-Identifier: GPL-2.0 */
/* One end of a ROHC link: a compressor, and the decompressor beside it. */
#ifndef _ROHC_CHANNEL_H
#define _ROHC_CHANNEL_H

#include "comp.h"
#include "decomp.h"

struct rohc_channel {
	struct hc_codec codec;
	struct hc_config cfg;
	struct rohc_feedback_queue feedback;
	struct rohc_comp comp;
	struct rohc_decomp decomp;
};

#define rohc_channel(c)	container_of(c, struct rohc_channel, codec)

#endif /* _ROHC_CHANNEL_H */
