# SPDX-License-Identifier: GPL-2.0
# The codec sources, which the tools and the tests compile too. Kbuild lists the module's.
# Set TOP to the root of the tree first; the paths are relative to it.
CODEC_DIRS := lib ppp kiss rohc rohc/* vj ghc
CODEC_SRCS := $(patsubst $(TOP)/%,%,$(sort $(wildcard $(CODEC_DIRS:%=$(TOP)/%/*.c))))
