# SPDX-License-Identifier: GPL-2.0
# The jobs that set themselves up: each first installs the packages that it lacks.
JOBS_MAKE = $(MAKE) --no-print-directory -j$(shell nproc)

.PHONY: demo test lint bench manual
demo:
	@scripts/packages guest
	@$(JOBS_MAKE) tools
	@scripts/guest 6.1 tools/testing/guest/demo

test:
	@scripts/packages test
	@$(JOBS_MAKE) tools
	@for kernel in 6.1 6.12 debug; do scripts/build-module $$kernel || exit; done
	@scripts/run-tests $(JOBS)

lint:
	@scripts/packages lint
	@scripts/lint

bench:
	@scripts/packages bench
	@$(JOBS_MAKE) tools bench-tools
	@scripts/bench $(BENCH)

manual:
	$(PYTHON) -m sphinx -q Documentation $(B)/manual
