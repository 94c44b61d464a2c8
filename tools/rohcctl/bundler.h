/* SPDX-License-Identifier: GPL-2.0 */
/* Counts the datagrams into which one end of a tunnel would put its frames. */
#ifndef _BUNDLER_H
#define _BUNDLER_H

#include <hc/bundle.h>

#include "rohcctl.h"

/**
 * struct open_bundle - the last bundle of a class
 * @due: when it leaves
 * @used: its length, or 0 once it has left
 * @serial: as in &struct hc_bundle_place
 * @dscp: that of its packets
 */
struct open_bundle {
	u64 due;
	unsigned int used;
	u32 serial;
	u8 dscp;
};

/**
 * struct bundler - one end; it starts zeroed
 * @bundles: by class
 * @current: the one that the next frame joins
 * @datagrams: how many have been started
 * @frames: how many frames they hold
 */
struct bundler {
	struct open_bundle bundles[HC_BUNDLE_CLASSES];
	struct open_bundle *current;
	u64 datagrams;
	u64 frames;
};

unsigned int bundler_datagram_cost(const struct hc_config *cfg);
void bundler_admit(struct bundler *b, const struct hc_config *cfg, struct hc_packet *pkt);
unsigned int bundler_add(struct bundler *b, const struct hc_config *cfg,
			 const struct hc_packet *pkt);

#endif /* _BUNDLER_H */
