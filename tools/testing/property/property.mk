# SPDX-License-Identifier: GPL-2.0
# The driver of test_property.py. It includes librohc if that is installed.
PROPERTY_OBJS := $(call objects,$(wildcard tools/testing/property/*.c))
$(PROPERTY_OBJS): TOOL_CFLAGS += $(shell pkg-config --cflags rohc 2>/dev/null && echo -DHAVE_LIBROHC)
$(B)/property: $(PROPERTY_OBJS) $(WORDS_OBJS) $(CODEC_OBJS)
	$(link) $(shell pkg-config --libs rohc 2>/dev/null)
