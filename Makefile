# SPDX-License-Identifier: GPL-2.0
TOP	:= .
B	?= build
KDIR	?= /lib/modules/$(shell uname -r)/build
VERSION	:= $(shell cat VERSION)
PYTHON	?= /usr/bin/python3

.PHONY: all module clean
all: module tools

include sources.mk
include tools/Makefile
include $(sort $(wildcard tools/*/*.mk tools/*/*/*.mk scripts/*.mk))

module:
	@test -d $(KDIR) || { echo "There are no kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

clean:
	rm -rf $(B)
	test ! -d $(KDIR) || $(MAKE) -C $(KDIR) M=$(CURDIR) clean
