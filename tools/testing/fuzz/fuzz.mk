# SPDX-License-Identifier: GPL-2.0
#   make fuzz [FUZZ='--seconds 60 tcp v2']
FUZZ_DIR	:= tools/testing/fuzz
# Forced inlining copies a parser into each format, which only slows the build and the fuzzer.
FUZZ_CC		:= clang -std=gnu11 -gline-tables-only -Wall -Werror -Wno-pass-failed \
		   -D__always_inline__=__unused__ \
		   -D_GNU_SOURCE -fno-strict-aliasing -Iinclude -Itools/compat -Itools/testing/host -I.
FUZZ_SHARED	 = $(HOST_CODECS) tools/words.c $(FUZZ_DIR)/rig.c
FUZZ_TARGETS	:= $(addprefix $(FUZZ_DIR)/,announce.c kiss.c bundle.c link.c mend.c radio.c \
		   script.c serial.c targets.c)
FUZZ_WRAPS	:= $(patsubst %,-Xlinker --wrap=%,rohc_crc3 rohc_crc7 rohc_crc_folded rohc_crc8 \
		   rohc_crc8_around crc32_le crc_ccitt rohc_checksum_ok malloc calloc)
FUZZ_CHECKED	:= -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_COUNTED	:= -fprofile-instr-generate -fcoverage-mapping

fuzz_objects = $(patsubst %.c,$(B)/fuzz/$1/%.o,$(FUZZ_SHARED) $2)

# Only the codecs' own branches guide the fuzzer.
$(B)/fuzz/checked/%.o: %.c
	@mkdir -p $(@D)
	@$(FUZZ_CC) $(FUZZ_CHECKED) $(if $(filter tools/%,$<),,-fsanitize=fuzzer-no-link) -MMD -MP -c $< -o $@

$(B)/fuzz/counted/%.o: %.c
	@mkdir -p $(@D)
	@$(FUZZ_CC) $(if $(filter tools/% kunit/%,$<),,$(FUZZ_COUNTED)) -MMD -MP -c $< -o $@

-include $(shell find $(B)/fuzz/checked $(B)/fuzz/counted -name '*.d' 2>/dev/null)

# host.mk, which knows the suites, is read after this file.
.SECONDEXPANSION:
$(B)/fuzz/fuzzer: $$(call fuzz_objects,checked,$(FUZZ_TARGETS))
	@$(FUZZ_CC) $(FUZZ_CHECKED) -fsanitize=fuzzer $(FUZZ_WRAPS) $^ -o $@

$(B)/fuzz/coverage: $$(call fuzz_objects,counted,$(FUZZ_TARGETS))
	@$(FUZZ_CC) $(FUZZ_COUNTED) -fsanitize=fuzzer $(FUZZ_WRAPS) $^ -o $@

$(B)/fuzz/record-suites: $$(call fuzz_objects,counted,$$(HOST_SUITES) $$(HOST_DIR)/runner.c)
$(B)/fuzz/record-frames: $$(call fuzz_objects,counted,$$(HOST_DIR)/frames.c)
$(B)/fuzz/record-suites $(B)/fuzz/record-frames: $(B)/fuzz/counted/$(FUZZ_DIR)/record.o
	@$(FUZZ_CC) $(FUZZ_COUNTED) $(FUZZ_WRAPS) -Xlinker --wrap=hc_scheme_ops $^ -o $@

.PHONY: fuzz fuzz-tools
fuzz-tools: $(addprefix $(B)/fuzz/,fuzzer coverage record-suites record-frames)

fuzz:
	@scripts/packages fuzz
	@$(JOBS_MAKE) fuzz-tools
	@$(PYTHON) $(FUZZ_DIR)/fuzzing.py $(FUZZ)
