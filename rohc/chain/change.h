/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which a packet's headers can differ from those of the packet before. */
#ifndef _ROHC_CHANGE_H
#define _ROHC_CHANGE_H

#include <hc/base.h>

/**
 * enum rohc_change - what a packet must convey beyond the usual fields
 * @ROHC_CHANGE_STATIC: the decompressor may lack the static part, so IRs are
 *	needed
 * @ROHC_CHANGE_REFRESH: one IR is needed, and is not repeated
 * @ROHC_CHANGE_DYNAMIC: the whole dynamic chain is needed
 * @ROHC_CHANGE_DSCP: the DSCP of the innermost IP header has changed
 * @ROHC_CHANGE_ECN: its ECN bits have changed
 * @ROHC_CHANGE_TTL: its TTL or hop limit has changed
 * @ROHC_CHANGE_DF: its DF flag has changed
 * @ROHC_CHANGE_IP_ID_BEHAVIOR: the behaviour of its IP-ID has changed
 * @ROHC_CHANGE_OUTER_TOS: the TOS or traffic class of an outer IP header has
 *	changed
 * @ROHC_CHANGE_OUTER_TTL: the TTL or hop limit of an outer IP header has
 *	changed
 * @ROHC_CHANGE_SEQ_JUMP: a GRE or AH sequence number has moved too far for 7
 *	bits
 *
 * A profile defines further bits with ROHC_PROFILE_CHANGE().
 */
enum rohc_change {
	ROHC_CHANGE_STATIC	= BIT(0),
	ROHC_CHANGE_REFRESH	= BIT(1),
	ROHC_CHANGE_DYNAMIC	= BIT(2),
	ROHC_CHANGE_DSCP	= BIT(3),
	ROHC_CHANGE_ECN		= BIT(4),
	ROHC_CHANGE_TTL		= BIT(5),
	ROHC_CHANGE_DF		= BIT(6),
	ROHC_CHANGE_IP_ID_BEHAVIOR = BIT(7),
	ROHC_CHANGE_OUTER_TOS	= BIT(8),
	ROHC_CHANGE_OUTER_TTL	= BIT(9),
	ROHC_CHANGE_SEQ_JUMP	= BIT(10),
};

#define ROHC_CHANGE_IR		(ROHC_CHANGE_STATIC | ROHC_CHANGE_REFRESH)
#define ROHC_PROFILE_CHANGE(n)	BIT(11 + (n))

#endif /* _ROHC_CHANGE_H */
