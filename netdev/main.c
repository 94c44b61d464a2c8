// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <net/genetlink.h>

#include "lower/lower.h"
#include "serial/serial.h"

static int __init rohc_module_init(void)
{
	int err;

	err = genl_register_family(&rohc_genl_family);
	if (err)
		return err;
	err = register_netdevice_notifier(&rohc_stacked_notifier);
	if (err)
		goto unregister_family;
	err = rohc_carriers_init();
	if (err)
		goto unregister_notifier;
	err = rtnl_link_register(&rohc_rtnl_ops);
	if (err)
		goto exit_carriers;
	err = rohc_serial_init();
	if (err)
		goto unregister_link;
	return 0;

unregister_link:
	rtnl_link_unregister(&rohc_rtnl_ops);
exit_carriers:
	rohc_carriers_exit();
unregister_notifier:
	unregister_netdevice_notifier(&rohc_stacked_notifier);
unregister_family:
	genl_unregister_family(&rohc_genl_family);
	return err;
}

static void __exit rohc_module_exit(void)
{
	rohc_serial_exit();
	rtnl_link_unregister(&rohc_rtnl_ops);
	rohc_carriers_exit();
	unregister_netdevice_notifier(&rohc_stacked_notifier);
	genl_unregister_family(&rohc_genl_family);
}

module_init(rohc_module_init);
module_exit(rohc_module_exit);

MODULE_DESCRIPTION("Header compression: ROHC, Van Jacobson and 6LoWPAN-GHC");
MODULE_LICENSE("GPL");
MODULE_VERSION(ROHC_VERSION);
MODULE_ALIAS_RTNL_LINK("rohc");
MODULE_ALIAS_GENL_FAMILY(ROHC_GENL_NAME);
