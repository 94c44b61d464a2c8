// SPDX-License-Identifier: GPL-2.0
/*
 * ppp_generic is often a module, and the other carriers must work where it is not
 * loaded. symbol_get() is meant for that, but it takes only GPL-only exports, which
 * these are not. So they are weak references: the module loader binds them and pins
 * ppp_generic if it is there, and leaves them NULL otherwise.
 *
 * Only this table may use them, and no code may share its file. For a weak symbol
 * in code, clang emits a GOT relocation, which arm64's module loader refuses. In
 * data it emits an absolute one, which every loader takes.
 */
#include "imports.h"

const struct rohc_ppp_imports rohc_ppp_generic = {
	.register_channel	= ppp_register_channel,
	.unregister_channel	= ppp_unregister_channel,
	.channel_index		= ppp_channel_index,
	.dev_name		= ppp_dev_name,
	.input			= ppp_input,
	.input_error		= ppp_input_error,
	.output_wakeup		= ppp_output_wakeup,
};
