# SPDX-License-Identifier: GPL-2.0
TOP := $(src)
include $(TOP)/sources.mk

ROHC_SRCS := $(CODEC_SRCS) $(patsubst $(TOP)/%,%,$(wildcard $(TOP)/netdev/*.c $(TOP)/netdev/*/*.c))

ccflags-y := -I$(src)/include -I$(src) -DROHC_VERSION='"$(shell cat $(TOP)/VERSION)"'
# Frames are parsed in softirq. KASAN pads every variable, so it is no measure.
ifndef CONFIG_KASAN
ccflags-y += -Wframe-larger-than=512
endif

obj-m := rohc.o
rohc-y := $(ROHC_SRCS:.c=.o)

# ROHC_KUNIT=y builds the suites into the module, to run when it is loaded.
ifdef ROHC_KUNIT
rohc-y += $(patsubst $(TOP)/%.c,%.o,$(wildcard $(TOP)/kunit/*.c))
endif
