/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _ROHC_PPP_IMPORTS_H
#define _ROHC_PPP_IMPORTS_H

#include <linux/ppp_channel.h>

/* Call these only through rohc_ppp_generic; imports.c says why. */
extern typeof(ppp_register_channel) ppp_register_channel __weak;
extern typeof(ppp_unregister_channel) ppp_unregister_channel __weak;
extern typeof(ppp_channel_index) ppp_channel_index __weak;
extern typeof(ppp_dev_name) ppp_dev_name __weak;
extern typeof(ppp_input) ppp_input __weak;
extern typeof(ppp_input_error) ppp_input_error __weak;
extern typeof(ppp_output_wakeup) ppp_output_wakeup __weak;

/**
 * struct rohc_ppp_imports - ppp_generic's functions, all NULL if it was not loaded
 * @register_channel: ppp_register_channel()
 * @unregister_channel: ppp_unregister_channel()
 * @channel_index: ppp_channel_index()
 * @dev_name: ppp_dev_name()
 * @input: ppp_input()
 * @input_error: ppp_input_error()
 * @output_wakeup: ppp_output_wakeup()
 */
struct rohc_ppp_imports {
	typeof(&ppp_register_channel) register_channel;
	typeof(&ppp_unregister_channel) unregister_channel;
	typeof(&ppp_channel_index) channel_index;
	typeof(&ppp_dev_name) dev_name;
	typeof(&ppp_input) input;
	typeof(&ppp_input_error) input_error;
	typeof(&ppp_output_wakeup) output_wakeup;
};

extern const struct rohc_ppp_imports rohc_ppp_generic;

#endif /* _ROHC_PPP_IMPORTS_H */
