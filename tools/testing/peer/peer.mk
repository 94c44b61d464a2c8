# SPDX-License-Identifier: GPL-2.0
# The driver of test_librohc.py. It needs an installed librohc.
$(call objects,tools/testing/peer/exchange.c): TOOL_CFLAGS += $(shell pkg-config --cflags rohc 2>/dev/null)
$(B)/peer-exchange: $(call objects,tools/testing/peer/exchange.c) $(WORDS_OBJS) $(CODEC_OBJS)
	$(link) $(shell pkg-config --libs rohc) -lpcap
