# SPDX-License-Identifier: GPL-2.0
# See "Tests" in Documentation/rohc-fn.rst for ROHC_RFC_DIR and ROHC_CAPTURES.
.PHONY: test-fn test-fn-all

test-fn: $(B)/rohcctl
	ROHCCTL=$(abspath $<) $(PYTHON) -m pytest -q -rs tools/testing/fn

test-fn-all:
	ROHC_FN_ALL=1 $(PYTHON) -m pytest -q -rs tools/testing/fn/test_fn_peer.py
