# SPDX-License-Identifier: GPL-2.0
# The helpers of scripts/bench. librohc takes part if pkg-config finds it.
.PHONY: bench-tools
bench-tools: $(B)/bench-memory $(if $(shell pkg-config --exists rohc && echo y),$(B)/bench-librohc)

$(B)/bench-memory: $(call objects,tools/testing/bench/memory.c tools/words.c) $(CODEC_OBJS)
	$(link) -lpcap

$(call objects,tools/testing/bench/librohc.c): TOOL_CFLAGS += $(shell pkg-config --cflags rohc 2>/dev/null)
$(B)/bench-librohc: $(call objects,tools/testing/bench/librohc.c)
	$(link) $(shell pkg-config --libs rohc) -lpcap

bench-tools: $(B)/bench-airtime
$(B)/bench-airtime: $(call objects,tools/testing/bench/airtime.c tools/words.c) $(CODEC_OBJS)
	$(link) -lpcap
