# SPDX-License-Identifier: GPL-2.0
# The folder above is a feed; Documentation/openwrt.rst says how to use it.
include $(TOPDIR)/rules.mk
include $(INCLUDE_DIR)/kernel.mk

# OpenWrt reaches this folder through links. The source is the checkout around it.
ROHC_TOP := $(realpath $(CURDIR)/../..)

PKG_NAME:=rohc
PKG_VERSION:=$(shell cat $(ROHC_TOP)/VERSION)
PKG_RELEASE:=1
PKG_LICENSE:=GPL-2.0-only
PKG_LICENSE_FILES:=COPYING
PKG_BUILD_DEPENDS:=ppp
PKG_BUILD_PARALLEL:=1

include $(INCLUDE_DIR)/package.mk

define KernelPackage/rohc
  SUBMENU:=Network Support
  TITLE:=Header compression for slow links
  DEPENDS:=+kmod-ppp +kmod-udptunnel4 +IPV6:kmod-udptunnel6
  FILES:=$(PKG_BUILD_DIR)/rohc.ko
  AUTOLOAD:=$(call AutoProbe,rohc)
endef

define Package/rohcctl
  SECTION:=net
  CATEGORY:=Network
  TITLE:=Make, show and steer compressed links
  DEPENDS:=+libpcap +libmnl
endef

define Package/rohc-proto
  SECTION:=net
  CATEGORY:=Network
  TITLE:=The netifd protocol rohc
  DEPENDS:=+kmod-rohc +rohcctl
  PKGARCH:=all
endef

define Package/ppp-mod-rohc
  SECTION:=net
  CATEGORY:=Network
  TITLE:=pppd plug-in that negotiates ROHC
  DEPENDS:=@(PACKAGE_ppp||PACKAGE_ppp-multilink) +kmod-rohc
endef

define Package/ip-mod-rohc
  SECTION:=net
  CATEGORY:=Network
  TITLE:=The words of link type rohc, for an ip that loads plug-ins
  DEPENDS:=+kmod-rohc
endef

define Build/Prepare
	$(INSTALL_DIR) $(PKG_BUILD_DIR)
	tar -cC $(ROHC_TOP) --exclude=./build --exclude=./.git --exclude='*.o' . | tar -xC $(PKG_BUILD_DIR)
endef

define Build/Compile
	+$(KERNEL_MAKE) $(PKG_JOBS) M=$(PKG_BUILD_DIR) modules
	+$(MAKE) $(PKG_JOBS) -C $(PKG_BUILD_DIR) install-tools CC="$(TARGET_CC)" UNPACKERS= \
		CFLAGS="$(TARGET_CFLAGS)" CPPFLAGS="$(TARGET_CPPFLAGS)" LDFLAGS="$(TARGET_LDFLAGS)" \
		DESTDIR=$(PKG_INSTALL_DIR) PREFIX=/usr IP_DIR=/usr/lib/ip PPPD_PARENT=/usr/lib/pppd
endef

define Package/rohcctl/install
	$(INSTALL_DIR) $(1)/usr/bin
	$(INSTALL_BIN) $(PKG_INSTALL_DIR)/usr/bin/rohcctl $(1)/usr/bin/
endef

define Package/rohc-proto/install
	$(INSTALL_DIR) $(1)/lib/netifd/proto
	$(INSTALL_BIN) ./files/rohc.sh $(1)/lib/netifd/proto/
endef

define Package/ppp-mod-rohc/install
	$(INSTALL_DIR) $(1)/usr/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/pppd $(1)/usr/lib/
endef

define Package/ip-mod-rohc/install
	$(INSTALL_DIR) $(1)/usr/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/ip $(1)/usr/lib/
endef

$(eval $(call KernelPackage,rohc))
$(eval $(call BuildPackage,rohcctl))
$(eval $(call BuildPackage,rohc-proto))
$(eval $(call BuildPackage,ppp-mod-rohc))
$(eval $(call BuildPackage,ip-mod-rohc))
