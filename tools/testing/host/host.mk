# SPDX-License-Identifier: GPL-2.0
# The codecs' KUnit suites without a kernel: on this machine under ASan and
# UBSan, and on 32-bit big-endian MIPS under qemu-user.
#
#   make test-codecs [SUITE='vj ghc*.examples']
#   make test-mips [SUITE=...]
TOP ?= .
B ?= build
include $(TOP)/sources.mk

HOST_DIR := tools/testing/host
HOST_CODECS := $(CODEC_SRCS) tools/compat/compat.c
HOST_SUITES := $(filter-out kunit/netdev/%, \
	$(patsubst $(TOP)/%,%,$(sort $(wildcard $(TOP)/kunit/*/*.c $(TOP)/kunit/*/*/*.c))))
HOST_FLAGS := -std=gnu11 -g -Wall -Werror -D_GNU_SOURCE -MMD -MP -fno-strict-aliasing \
	$(addprefix -I$(TOP)/,include tools/compat $(HOST_DIR) .)
# Forced inlining copies a parser into each format, which makes this build ten times slower.
HOST_CC_native := $(CC) -O1 -fsanitize=address,undefined -fno-sanitize-recover=all \
	-D__always_inline__=__unused__
# Routers are built for size, which is also when gcc calls most helpers.
HOST_CC_mips := mips-linux-gnu-gcc -Os -static

host_objects = $(patsubst %.c,$(B)/host/$1/%.o,$(HOST_CODECS) $2)

define host_target
$(B)/host/$1/%.o: %.c
	@mkdir -p $$(@D)
	@$(HOST_CC_$1) $(HOST_FLAGS) -c $$< -o $$@

$(B)/host/$1/suites: $(call host_objects,$1,$(HOST_SUITES) $(HOST_DIR)/runner.c)
$(B)/host/$1/frames: $(call host_objects,$1,tools/words.c $(HOST_DIR)/frames.c)
$(B)/host/$1/suites $(B)/host/$1/frames:
	@$(HOST_CC_$1) $$^ -o $$@
endef
-include $(shell find $(B)/host -name '*.d' 2>/dev/null)
$(foreach target,native mips,$(eval $(call host_target,$(target))))

.PHONY: test-codecs test-mips
test-codecs: $(B)/host/native/suites
	@set -f; $< $(SUITE)

test-mips: $(B)/host/mips/suites
	@set -f; qemu-mips $< $(SUITE)
