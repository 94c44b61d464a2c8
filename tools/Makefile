# SPDX-License-Identifier: GPL-2.0
# The programs and plug-ins. Part of the Makefile above; run make there.
CFLAGS		?= -O2 -g
TOOL_CFLAGS	 = -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wno-sign-compare \
		   -Wno-missing-field-initializers -fno-strict-aliasing -fno-strict-overflow \
		   -fvisibility=hidden -fPIC -D_GNU_SOURCE -DVERSION='"$(VERSION)"' \
		   -Iinclude -Itools/compat $(CPPFLAGS) $(CFLAGS)
# The codecs are compiled as in the kernel; see Kbuild.
if_known	 = $(shell $(CC) $(CFLAGS) $(1) -include stdlib.h -fsyntax-only -xc /dev/null \
			   2>/dev/null && echo $(1))
STRINGS		:= unrolled_loop:256:noalign,libcall:-1:noalign
CODEC_CFLAGS	:= $(call if_known,-mgeneral-regs-only) \
		   $(call if_known,-mmemset-strategy=$(STRINGS) -mmemcpy-strategy=$(STRINGS))

objects		 = $(patsubst %.c,$(B)/obj/%.o,$(1))
CODEC_OBJS	:= $(call objects,$(CODEC_SRCS) tools/compat/compat.c)
WORDS_OBJS	:= $(call objects,tools/words.c lib/config.c lib/settings.c)

$(CODEC_OBJS): TOOL_CFLAGS += $(CODEC_CFLAGS)
$(B)/obj/%.o: %.c VERSION
	@mkdir -p $(@D)
	@echo "  CC      $<"
	@$(CC) $(TOOL_CFLAGS) -MMD -MP -c -o $@ $<

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)

link = @echo "  LD      $@"; $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(sort $^)

# Each decompressor that the compiler can link is used. `make UNPACKERS=` leaves all out.
probe		 = $(shell echo 'int main(void) { return 0; }' | $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
			   -include $(2) -xc - -o /dev/null -l$(1) 2>/dev/null && echo $(1))
UNPACKERS	?= $(eval UNPACKERS := $(call probe,z,zlib.h) $(call probe,zstd,zstd.h) \
			   $(call probe,lz4,lz4frame.h) $(call probe,lzma,lzma.h))$(UNPACKERS)

# The file changes only with the list, so a library that is installed later is picked up.
$(B)/obj/unpackers: FORCE
	@mkdir -p $(@D)
	@echo '$(UNPACKERS)' | cmp -s - $@ || echo '$(UNPACKERS)' >$@
$(call objects,tools/rohcctl/stream.c): $(B)/obj/unpackers
$(call objects,tools/rohcctl/stream.c): TOOL_CFLAGS += $(UNPACKERS:%=-DHAVE_LIB_%)
.PHONY: FORCE

$(B)/rohcctl: $(call objects,$(wildcard tools/rohcctl/*.c)) $(WORDS_OBJS) $(CODEC_OBJS)
	$(link) -lpcap -lmnl $(UNPACKERS:%=-l%) -lm

$(B)/link_rohc.so: $(call objects,tools/iplink/link_rohc.c) $(WORDS_OBJS)
	$(link) -shared

.PHONY: tools
tools: $(B)/rohcctl $(B)/link_rohc.so
