# SPDX-License-Identifier: GPL-2.0
# make install, make uninstall and make deb
PREFIX		?= /usr/local
WITH_SBIN	 = PATH=$$PATH:/usr/sbin:/sbin

# ip and pppd look for plug-ins in one place each, whatever the system's prefix.
# ip has its place among its strings. pppd has a folder for each version in its.
SYSTEM_IP_DIR	 = $(shell $(WITH_SBIN); grep -aoE '(/usr)?/lib[-_a-z0-9/]*/ip\b' "$$(command -v ip)" 2>/dev/null)
SYSTEM_PPPD_DIR	 = $(shell pkg-config --variable=plugindir pppd 2>/dev/null) \
		   $(wildcard /usr/lib*/pppd/$(PPPD_VERSION))
plugin_dir	 = $(if $(filter /usr /usr/local,$(PREFIX)),$(firstword $(1) /usr/lib/$(2)),$(PREFIX)/lib/$(2))
IP_DIR		?= $(call plugin_dir,$(SYSTEM_IP_DIR),ip)
PPPD_PARENT	?= $(call plugin_dir,$(patsubst %/,%,$(dir $(SYSTEM_PPPD_DIR))),pppd)
PPPD_DIR	?= $(PPPD_PARENT)/$(PPPD_VERSION)
KRELEASE	?= $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
			$(KDIR)/include/generated/utsrelease.h 2>/dev/null || uname -r)
MODULE		 = /lib/modules/$(KRELEASE)/updates/rohc.ko
PPP_HOOK_DIR	?= $(call plugin_dir,/etc/ppp,ppp)
UNIT_DIR	?= $(PREFIX)/lib/systemd/system
UNITS		 = $(notdir $(wildcard tools/systemd/*.service))

# mode:source:destination
INSTALLED = \
	755:$(B)/rohcctl:$(PREFIX)/bin/rohcctl \
	644:$(B)/link_rohc.so:$(IP_DIR)/link_rohc.so \
	$(if $(PPPD_VERSION),644:$(B)/rohc.so:$(PPPD_DIR)/rohc.so) \
	$(foreach unit,$(UNITS),644:tools/systemd/$(unit):$(UNIT_DIR)/$(unit)) \
	$(foreach event,up down,755:tools/pppd/ip-up:$(PPP_HOOK_DIR)/ip-$(event).d/rohc) \
	$(foreach event,up down,755:tools/pppd/ip-up:$(PREFIX)/libexec/rohc/$(event)) \
	644:tools/rohcctl/completion.bash:$(PREFIX)/share/bash-completion/completions/rohcctl \
	$(foreach file,$(wildcard include/uapi/linux/*.h),644:$(file):$(PREFIX)/include/linux/$(notdir $(file))) \
	$(foreach page,$(wildcard tools/man/*.8),644:$(page):$(PREFIX)/share/man/man8/$(notdir $(page)))

part = $(word $(1),$(subst :, ,$(2)))
define install_one
	install -D -m $(call part,1,$(1)) $(call part,2,$(1)) "$(DESTDIR)$(call part,3,$(1))"

endef

.PHONY: install install-tools install-module install-source uninstall deb
install: install-tools install-module

install-tools: tools
	$(foreach entry,$(INSTALLED),$(call install_one,$(entry)))
	cd "$(DESTDIR)$(UNIT_DIR)" && \
		sed -i -e 's|=rohcctl |=$(PREFIX)/bin/rohcctl |; s|=/usr/libexec/|=$(PREFIX)/libexec/|' $(UNITS)

install-module: module
	install -D -m 644 rohc.ko "$(DESTDIR)$(MODULE)"
	$(if $(DESTDIR),,$(WITH_SBIN) depmod $(KRELEASE))

# What DKMS needs: the folders that Kbuild names, less the tests.
SOURCE_DIR	?= /usr/src/rohc-$(VERSION)
MODULE_DIRS	 = $(filter-out kunit,$(sort include $(shell sed -n 's|^\t\([a-z0-9]*\)/.*|\1|p' Kbuild)))
install-source:
	find Kbuild VERSION $(MODULE_DIRS) \( -name '*.[ch]' ! -name '*.mod.c' -o -type f ! -path '*/*' \) \
		-exec install -D -m 644 {} "$(DESTDIR)$(SOURCE_DIR)/{}" \;

uninstall:
	rm -f $(foreach entry,$(INSTALLED),"$(DESTDIR)$(call part,3,$(entry))") "$(DESTDIR)$(MODULE)"
	$(if $(DESTDIR),,-$(WITH_SBIN) depmod $(KRELEASE))

deb:
	@scripts/packages deb
	@scripts/build-deb $(B)
