/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _FUZZ_MEND_H
#define _FUZZ_MEND_H

#include <hc/base.h>

void mend_packet(u8 *packet, unsigned int len, bool transport_sum);

#endif /* _FUZZ_MEND_H */
