/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ppp_generic is often a module, and the other lower links must work where it is
 * not loaded. symbol_get() refuses these exports, so they are weak.
 */
#ifndef _ROHC_PPP_WEAK_H
#define _ROHC_PPP_WEAK_H

#include <linux/ppp_channel.h>

extern typeof(ppp_register_channel) ppp_register_channel __weak;
extern typeof(ppp_unregister_channel) ppp_unregister_channel __weak;
extern typeof(ppp_channel_index) ppp_channel_index __weak;
extern typeof(ppp_dev_name) ppp_dev_name __weak;
extern typeof(ppp_input) ppp_input __weak;
extern typeof(ppp_input_error) ppp_input_error __weak;
extern typeof(ppp_output_wakeup) ppp_output_wakeup __weak;

static inline bool rohc_have_ppp(void)
{
	void *symbol = ppp_register_channel;

	return symbol;
}

#endif /* _ROHC_PPP_WEAK_H */
