# SPDX-License-Identifier: GPL-2.0
# The pppd plug-in. pppd loads only one that was built for its own version.
PPPD_VERSION := $(shell $(CC) $(CPPFLAGS) $(CFLAGS) -E -dM -include pppd/pppd.h -xc /dev/null 2>/dev/null | \
		  sed -nE 's/^.define (PPPD_)?VERSION "(.*)"/\2/p')
PPPD_OBJS    := $(call objects,$(wildcard tools/pppd/*.c))

# The file changes only with the version, so the plug-in follows an upgrade of pppd.
$(B)/obj/pppd-version: FORCE
	@mkdir -p $(@D)
	@echo '$(PPPD_VERSION)' | cmp -s - $@ || echo '$(PPPD_VERSION)' >$@
$(PPPD_OBJS): $(B)/obj/pppd-version
$(PPPD_OBJS): TOOL_CFLAGS += $(if $(filter 2.4.%,$(PPPD_VERSION)),-DPPPD_2_4)

$(B)/rohc.so: $(PPPD_OBJS) $(call objects,tools/tty.c ppp/option.c) $(WORDS_OBJS)
	$(link) -shared

$(B)/rohcctl: $(call objects,tools/tty.c)

.PHONY: no-pppd-plugin
no-pppd-plugin:
	@echo "Left out the pppd plug-in rohc.so: pppd's headers are missing (package ppp-dev or ppp-devel)." >&2

tools: $(if $(PPPD_VERSION),$(B)/rohc.so,no-pppd-plugin)
