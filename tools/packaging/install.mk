# SPDX-License-Identifier: GPL-2.0
# make install, make uninstall and make deb
PREFIX		?= /usr/local

# ip and pppd look for plug-ins in one place each, whatever the system's prefix.
PLUGIN_PREFIX	 = $(if $(filter /usr /usr/local,$(PREFIX)),/usr,$(PREFIX))
IP_DIR		?= $(PLUGIN_PREFIX)/lib/$(shell $(CC) -print-multiarch)/ip
PPPD_DIR	?= $(PLUGIN_PREFIX)/lib/pppd/$(shell \
			sed -n 's/.*define[[:space:]]*VERSION.*"\(.*\)"/\1/p' /usr/include/pppd/patchlevel.h)
KRELEASE	?= $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
			$(KDIR)/include/generated/utsrelease.h 2>/dev/null || uname -r)
MODULE		 = /lib/modules/$(KRELEASE)/updates/rohc.ko
UNIT		 = $(PREFIX)/lib/systemd/system/rohc-attach@.service

# mode:source:destination
INSTALLED = \
	755:$(B)/rohcctl:$(PREFIX)/bin/rohcctl \
	644:$(B)/link_rohc.so:$(IP_DIR)/link_rohc.so \
	644:$(B)/rohc.so:$(PPPD_DIR)/rohc.so \
	644:tools/systemd/rohc-attach@.service:$(UNIT) \
	644:tools/rohcctl/completion.bash:$(PREFIX)/share/bash-completion/completions/rohcctl \
	$(foreach file,$(wildcard include/uapi/linux/*.h),644:$(file):$(PREFIX)/include/linux/$(notdir $(file))) \
	$(foreach page,$(wildcard tools/man/*.8),644:$(page):$(PREFIX)/share/man/man8/$(notdir $(page)))

part = $(word $(1),$(subst :, ,$(2)))
define install_one
	install -D -m $(call part,1,$(1)) $(call part,2,$(1)) "$(DESTDIR)$(call part,3,$(1))"

endef

.PHONY: install install-tools install-module uninstall deb
install: install-tools install-module

install-tools: tools
	$(foreach entry,$(INSTALLED),$(call install_one,$(entry)))
	sed -i 's|^ExecStart=[^ ]*|ExecStart=$(PREFIX)/bin/rohcctl|' "$(DESTDIR)$(UNIT)"

install-module: module
	install -D -m 644 rohc.ko "$(DESTDIR)$(MODULE)"
	$(if $(DESTDIR),,/sbin/depmod $(KRELEASE))

uninstall:
	rm -f $(foreach entry,$(INSTALLED),"$(DESTDIR)$(call part,3,$(entry))") "$(DESTDIR)$(MODULE)"
	$(if $(DESTDIR),,-/sbin/depmod $(KRELEASE))

deb:
	@scripts/packages tools
	@$(JOBS_MAKE) tools
	@scripts/build-deb $(B)
