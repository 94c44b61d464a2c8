# SPDX-License-Identifier: GPL-2.0
# Outside a kernel tree nothing reads Kconfig. Inside one, $(src) is relative to
# the source tree before Linux 6.10.
ifdef KBUILD_EXTMOD
CONFIG_ROHC := m
endif
ROHC_KUNIT ?= $(CONFIG_ROHC_KUNIT_TEST)
ROHC_TOP := $(if $(wildcard $(src)/VERSION),$(src),$(srctree)/$(src))

ccflags-y := -I$(ROHC_TOP)/include -I$(ROHC_TOP) -DROHC_VERSION='"$(shell cat $(ROHC_TOP)/VERSION)"'
# Frames are parsed in softirq. KASAN pads every variable, so it is no measure.
ifndef CONFIG_KASAN
ccflags-y += -Wframe-larger-than=512
endif

# gcc would clear and copy small structures with x86's "rep", which is slow to start.
ROHC_STRINGS := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(ROHC_STRINGS) -mmemcpy-strategy=$(ROHC_STRINGS))

obj-$(CONFIG_ROHC) += rohc.o

rohc-y += \
	kiss/air.o \
	kiss/ax25.o \
	kiss/config.o \
	kiss/framing.o \
	kiss/short_ip.o \
	kiss/units.o \
	lib/announce.o \
	lib/bundle.o \
	lib/config.o \
	lib/peer.o \
	lib/schemes.o \
	lib/sequence.o \
	lib/settings.o \
	ppp/hdlc.o \
	ppp/option.o

rohc-y += \
	rohc/chain/chain.o \
	rohc/chain/checksum.o \
	rohc/chain/item_ext.o \
	rohc/chain/item_ip.o \
	rohc/chain/item_tunnel.o \
	rohc/core/admission.o \
	rohc/core/bases.o \
	rohc/core/channel.o \
	rohc/core/comp.o \
	rohc/core/comp_feedback.o \
	rohc/core/compat.o \
	rohc/core/context.o \
	rohc/core/decomp.o \
	rohc/core/feedback.o \
	rohc/core/flows.o \
	rohc/core/framing.o \
	rohc/core/recovery.o \
	rohc/core/references.o \
	rohc/core/rtp_detect.o \
	rohc/core/search.o \
	rohc/core/segment.o \
	rohc/core/states.o \
	rohc/core/uncompressed.o \
	rohc/core/waiting.o \
	rohc/core/window.o \
	rohc/field/crc.o \
	rohc/field/ip_id.o \
	rohc/field/rtp_ts.o \
	rohc/field/ts_guess.o \
	rohc/profiles.o \
	rohc/tcp/comp.o \
	rohc/tcp/comp_co.o \
	rohc/tcp/comp_ir.o \
	rohc/tcp/decomp.o \
	rohc/tcp/decomp_co.o \
	rohc/tcp/decomp_ir.o \
	rohc/tcp/options_comp.o \
	rohc/tcp/options_decomp.o \
	rohc/tcp/profile.o \
	rohc/tcp/recovery.o \
	rohc/v1/comp.o \
	rohc/v1/comp_changes.o \
	rohc/v1/comp_co.o \
	rohc/v1/comp_ext3.o \
	rohc/v1/comp_feedback.o \
	rohc/v1/comp_ir.o \
	rohc/v1/context.o \
	rohc/v1/crc.o \
	rohc/v1/decomp.o \
	rohc/v1/decomp_ext3.o \
	rohc/v1/decomp_feedback.o \
	rohc/v1/decomp_ir.o \
	rohc/v1/header.o \
	rohc/v1/list_comp.o \
	rohc/v1/list_decomp.o \
	rohc/v1/profiles.o \
	rohc/v1/recovery.o \
	rohc/v1/table.o \
	rohc/v2/comp.o \
	rohc/v2/comp_co.o \
	rohc/v2/comp_steady.o \
	rohc/v2/comp_ts.o \
	rohc/v2/control.o \
	rohc/v2/csrc.o \
	rohc/v2/decomp.o \
	rohc/v2/decomp_common.o \
	rohc/v2/decomp_ir.o \
	rohc/v2/profiles.o \
	rohc/v2/recovery.o \
	rohc/v2/transport.o

rohc-y += \
	vj/codec.o \
	vj/comp.o \
	vj/decomp.o \
	vj/delta.o \
	vj/header.o \
	vj/slot.o

rohc-y += \
	ghc/address.o \
	ghc/codec.o \
	ghc/comp.o \
	ghc/decode.o \
	ghc/decomp.o \
	ghc/encode.o \
	ghc/fragment.o \
	ghc/iphc.o \
	ghc/peer.o \
	ghc/reassembly.o

rohc-y += \
	netdev/announce.o \
	netdev/carrier/bare.o \
	netdev/carrier/carrier.o \
	netdev/carrier/ethernet.o \
	netdev/carrier/ethernet_plain.o \
	netdev/carrier/ip.o \
	netdev/carrier/ip_hide.o \
	netdev/carrier/kiss.o \
	netdev/carrier/ppp/channel.o \
	netdev/carrier/ppp/imports.o \
	netdev/carrier/ppp/lcp.o \
	netdev/carrier/segment/carrier.o \
	netdev/carrier/segment/owner.o \
	netdev/carrier/tunnel/device.o \
	netdev/carrier/tunnel/outer.o \
	netdev/carrier/tunnel/receive.o \
	netdev/carrier/tunnel/send.o \
	netdev/carrier/tunnel/socket.o \
	netdev/device.o \
	netdev/ethtool.o \
	netdev/events.o \
	netdev/link.o \
	netdev/lower/backlog.o \
	netdev/lower/framing.o \
	netdev/lower/order.o \
	netdev/lower/stacked.o \
	netdev/lower/transparent.o \
	netdev/main.o \
	netdev/multipoint/counters.o \
	netdev/multipoint/ether.o \
	netdev/multipoint/table.o \
	netdev/multipoint/traffic.o \
	netdev/netlink.o \
	netdev/receive.o \
	netdev/report.o \
	netdev/rtnl.o \
	netdev/send.o \
	netdev/serial/device.o \
	netdev/serial/ldisc.o \
	netdev/serial/line.o \
	netdev/serial/protocol.o \
	netdev/settings.o

# The module needs only the headers of these two, which may themselves be modules.
ifneq ($(and $(CONFIG_IEEE802154),$(CONFIG_IPV6)),)
rohc-y += \
	netdev/carrier/wpan/carrier.o \
	netdev/carrier/wpan/ipv6.o \
	netdev/carrier/wpan/mac.o
endif

# ROHC_KUNIT=y builds the suites into the module, to run when it is loaded.
rohc-$(ROHC_KUNIT) += \
	kunit/ghc/bytecode.o \
	kunit/ghc/codec.o \
	kunit/ghc/radio.o \
	kunit/kiss/kiss.o \
	kunit/lib/announce.o \
	kunit/lib/peer.o \
	kunit/netdev/device.o \
	kunit/ppp/hdlc.o \
	kunit/ppp/option.o \
	kunit/rohc/core/flows.o \
	kunit/rohc/core/framework.o \
	kunit/rohc/field/encodings.o \
	kunit/rohc/tcp/flow.o \
	kunit/rohc/tcp/peers.o \
	kunit/rohc/tcp/profile.o \
	kunit/rohc/v1/flows.o \
	kunit/rohc/v1/formats.o \
	kunit/rohc/v1/lists.o \
	kunit/rohc/v1/modes.o \
	kunit/rohc/v1/recovery.o \
	kunit/rohc/v2/flows.o \
	kunit/rohc/v2/formats.o \
	kunit/rohc/v2/random.o \
	kunit/rohc/v2/recovery.o \
	kunit/tunnel/bundle.o \
	kunit/tunnel/loss.o \
	kunit/vj/codec.o
