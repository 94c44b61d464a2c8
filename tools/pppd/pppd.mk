# SPDX-License-Identifier: GPL-2.0
# The pppd plug-in. pppd loads only one that was built for its own version.

$(B)/rohc.so: $(call objects,$(wildcard tools/pppd/*.c) tools/tty.c ppp/option.c) $(WORDS_OBJS)
	$(link) -shared

$(B)/rohcctl: $(call objects,tools/tty.c)
tools: $(B)/rohc.so
