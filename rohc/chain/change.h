/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which a packet's headers can differ from those of the packet before. */
#ifndef _ROHC_CHANGE_H
#define _ROHC_CHANGE_H

#include <hc/base.h>

enum rohc_change {
	ROHC_CHANGE_STATIC	= BIT(0),	/* needs an IR */
	ROHC_CHANGE_REFRESH	= BIT(1),	/* one IR, not repeated */
	ROHC_CHANGE_DYNAMIC	= BIT(2),	/* needs the dynamic chain */
	/* of the innermost IP header */
	ROHC_CHANGE_DSCP	= BIT(3),
	ROHC_CHANGE_ECN		= BIT(4),
	ROHC_CHANGE_TTL		= BIT(5),
	ROHC_CHANGE_DF		= BIT(6),
	ROHC_CHANGE_IP_ID_BEHAVIOR = BIT(7),
	/* of the headers around it */
	ROHC_CHANGE_OUTER_TOS	= BIT(8),
	ROHC_CHANGE_OUTER_TTL	= BIT(9),
	ROHC_CHANGE_SEQ_JUMP	= BIT(10),	/* in GRE or AH */
};

#define ROHC_CHANGE_IR		(ROHC_CHANGE_STATIC | ROHC_CHANGE_REFRESH)
#define ROHC_PROFILE_CHANGE(n)	BIT(11 + (n))

#endif /* _ROHC_CHANGE_H */
