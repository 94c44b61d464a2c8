/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _ROHC_FRAMING_H
#define _ROHC_FRAMING_H

#include <hc/codec.h>

extern const struct hc_framing rohc_framing;

#endif /* _ROHC_FRAMING_H */
