/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _ROHC_SEGMENT_OWNER_H
#define _ROHC_SEGMENT_OWNER_H

#include "../../device.h"

enum rohc_owner {
	ROHC_OWNER_LOWER,
	ROHC_OWNER_ROHC,
	ROHC_OWNER_BOTH,
};

enum rohc_owner rohc_plain_owner(const struct rohc_dev *rd, const struct sk_buff *skb);

#endif /* _ROHC_SEGMENT_OWNER_H */
