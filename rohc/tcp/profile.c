// SPDX-License-Identifier: GPL-2.0
/* Registers the operations of ROHC-TCP (RFC 6846) with the framework. */
#include "../profiles.h"
#include "tcp.h"

const struct rohc_profile rohc_tcp_profile = {
	.id		= HC_PROFILE_TCP,
	.protocol	= IPPROTO_TCP,
	.feedback_rules	= ROHC_FEEDBACK_RFC6846,
	.accepts	= rohc_tcp_accepts,
	.compress	= rohc_tcp_compress,
	.feedback	= rohc_tcp_feedback,
	.decompress_ir	= rohc_tcp_decompress_ir,
	.decompress	= rohc_tcp_decompress,
	.recovery	= &rohc_tcp_recovery,
};
