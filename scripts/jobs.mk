# SPDX-License-Identifier: GPL-2.0
# The jobs that set themselves up: each first installs the packages that it lacks.
JOBS_MAKE = $(MAKE) --no-print-directory -j$(shell nproc)

.PHONY: demo test test-all lint bench manual compile_commands.json
demo:
	@scripts/packages guest
	@$(JOBS_MAKE) tools
	@scripts/guest 6.12 tools/testing/guest/demo

test:
	@scripts/packages $(if $(JOBS),test,basic)
	@$(JOBS_MAKE) tools
	@scripts/run-tests $(or $(JOBS),basic)

test-all:
	@$(MAKE) --no-print-directory test JOBS='$(or $(JOBS),basic rest)'

lint:
	@scripts/packages lint
	@scripts/lint

bench:
	@scripts/packages bench
	@$(JOBS_MAKE) tools bench-tools
	@scripts/bench $(BENCH)

manual:
	$(PYTHON) -m sphinx -q Documentation $(B)/manual

# For editors. Without headers in KDIR it takes those of the guest kernel.
compile_commands.json:
	@scripts/compile-commands $(or $(wildcard $(KDIR)),$$(scripts/kernel 6.12)/build) \
		tools bench-tools $(B)/host/native/suites $(B)/host/native/frames fuzz-tools $(B)/soak >$@
