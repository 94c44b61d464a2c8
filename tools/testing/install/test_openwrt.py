# SPDX-License-Identifier: GPL-2.0
"""The OpenWrt package's Makefile, run by a stand-in for OpenWrt's build system with musl and pppd 2.5."""
import os
import re
from pathlib import Path

from test_install import JOBS, TOP, run

RULES = """
INCLUDE_DIR := $(TOPDIR)
PKG_BUILD_DIR := $(TOPDIR)/source
PKG_INSTALL_DIR := $(TOPDIR)/installed
INSTALL_DIR := install -d
INSTALL_BIN := install -m 755
CP := cp -R
KERNEL_MAKE := true
TARGET_CC := musl-gcc
TARGET_CFLAGS := -Os -Werror
TARGET_CPPFLAGS := -isystem $(TOPDIR)/include
# These two libraries are built for glibc. All that our own code needs must be in musl.
TARGET_LDFLAGS := -L$(TOPDIR)/lib -Wl,--allow-shlib-undefined
"""
PACKAGE = """
compile:
\t$(Build/Prepare)
\t$(Build/Compile)
define BuildPackage
packages: package-$(1)
package-$(1): compile
\t$$(call Package/$(1)/install,$(TOPDIR)/packages/$(1))
endef
"""


def test_the_packages_build_against_musl(tmp_path):
    for name, text in ("rules.mk", RULES), ("kernel.mk", ""), ("package.mk", PACKAGE):
        (tmp_path / name).write_text(text)
    multiarch, pppd = run("gcc", "-print-multiarch").strip(), run("scripts/sysroot", "pppd-2.5").strip()
    headers = [Path("/usr/include", name) for name in ("linux", "asm-generic", f"{multiarch}/asm", "pcap", "pcap.h",
                                                       "libmnl", f"{pppd}/usr/include/pppd")]
    libraries = [Path("/usr/lib", multiarch, f"lib{name}.so") for name in ("pcap", "mnl")]
    for folder, paths in ("include", headers), ("lib", libraries):
        (tmp_path / folder).mkdir()
        for path in paths:
            (tmp_path / folder / path.name).symlink_to(path)
    (tmp_path / "feed").symlink_to(TOP / "openwrt")

    run("make", JOBS, "-C", tmp_path / "feed/rohc", f"TOPDIR={tmp_path}", "packages",
        env={**os.environ, "MAKEFLAGS": ""})
    packages = tmp_path / "packages"
    made = [re.sub(r"2\.5\.\d+", "2.5", str(path.relative_to(packages))) for path in packages.rglob("*")
            if path.is_file()]
    assert sorted(made) == ["ip-mod-rohc/usr/lib/ip/link_rohc.so", "ppp-mod-rohc/usr/lib/pppd/2.5/rohc.so",
                            "rohc-proto/lib/netifd/proto/rohc.sh", "rohcctl/usr/bin/rohcctl"]
    assert "ld-musl" in run("readelf", "-l", packages / "rohcctl/usr/bin/rohcctl")
