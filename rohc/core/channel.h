/* SPDX-License-Identifier: GPL-2.0 */
/* One end of a ROHC link, which has a compressor and a decompressor. */
#ifndef _ROHC_CHANNEL_H
#define _ROHC_CHANNEL_H

#include "comp.h"
#include "decomp.h"

/**
 * struct rohc_channel - the state of one end of a link
 * @codec: the handle by which callers know this end
 * @cfg: the settings in force, with &hc_config.tx cut down to what @offer allows
 * @own_tx: &hc_config.tx as it was set
 * @offer: what the peer can receive
 * @has_offer: whether it is known
 * @rx_frame: the size of CID in the frames that arrive, if the link does not tell
 * @compat: the departures from the RFCs that the peer is allowed
 * @feedback: what @decomp has queued for @comp to send
 * @comp: the compressor, for packets that go to the peer
 * @decomp: the decompressor, for frames that come from the peer
 */
struct rohc_channel {
	struct hc_codec codec;
	struct hc_config cfg;
	struct hc_channel own_tx;
	struct hc_offer offer;
	bool has_offer;
	enum hc_frame rx_frame;
	struct rohc_compat compat;
	struct rohc_feedback_queue feedback;
	struct rohc_comp comp;
	struct rohc_decomp decomp;
};

#define rohc_channel(c)	container_of(c, struct rohc_channel, codec)

#endif /* _ROHC_CHANNEL_H */
