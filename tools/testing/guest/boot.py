# SPDX-License-Identifier: GPL-2.0
"""Follows the recipes of Documentation/boot.rst, and boots the system that results.

That system is the installation under $ROOT laid over `scripts/sysroot managers`, which is in
$MANAGERS. Its systemd runs in host a, with an Ethernet device for each manager.
"""
import os
import re
import subprocess
import textwrap
import time
from pathlib import Path

import net
from net import Case, run
from traffic import transfer

PAGE = (Path.cwd() / "Documentation/boot.rst").read_text()
RECIPES = [textwrap.dedent(block) for block in re.findall(r"code-block:: sh\n\n((?:   .*\n|\n)+)", PAGE)]
MANAGERS = {1: "ifupdown", 2: "systemd-networkd", 3: "NetworkManager"}
# What an installer would have left, and a connection for NetworkManager.
INSTALL = r"""
set -f
systemd-sysusers
echo 0123456789abcdef0123456789abcdef >/etc/machine-id
mkdir -p /etc/network/interfaces.d
echo 'source /etc/network/interfaces.d/*' >/etc/network/interfaces
printf '%s\n' [main] 'no-auto-default=*' [keyfile] \
    'unmanaged-devices=interface-name:eth1;interface-name:eth2;interface-name:radio0' \
    >/etc/NetworkManager/conf.d/others.conf
umask 077
printf '%s\n' [connection] id=eth3 type=ethernet interface-name=eth3 [ipv4] method=manual address1=10.0.3.1/24 \
    [ipv6] method=disabled >/etc/NetworkManager/system-connections/eth3.nmconnection
umask 022
systemctl enable networking NetworkManager
systemctl mask getty.target systemd-hwdb-update.service ldconfig.service systemd-journal-catalog-update.service
printf '[Manager]\nDefaultTimeoutStartSec=infinity\nDefaultDeviceTimeoutSec=infinity\n' >/etc/systemd/system.conf
"""
BOOT = """
cd "$1"
mount -t proc proc proc
mount -t sysfs sysfs sys
mount --rbind /dev dev
mount --bind /dev/null dev/console
pivot_root . tmp
umount -l /tmp
exec env -i container=test /lib/systemd/systemd --unit=multi-user.target
"""


def wait_for(condition, what):
    """Asks seldom, since starting programs would take an emulated processor away from systemd."""
    net.wait_for(lambda: condition() or time.sleep(2), what)


class Boot(Case):
    def install(self):
        self.root, upper, work = (Path("/run/boot", name) for name in ("root", "upper", "work"))
        for folder in self.root, upper, work:
            folder.mkdir(parents=True)
        layers = f"{os.environ['MANAGERS']}:{os.environ['ROOT']}"
        run(f"mount -t overlay overlay -o lowerdir={layers},upperdir={upper},workdir={work} {self.root}")
        *ethernet, serial = RECIPES
        recipes = [recipe.replace("eth0", f"eth{n}").replace("192.0.2.", f"10.0.{n}.")
                   for n, recipe in zip(MANAGERS, ethernet, strict=True)]
        run(["unshare", "--mount", "sh", "-ec", 'mount -t proc proc $0/proc; mount --rbind /dev $0/dev; chroot $0 "$@"',
             self.root, "sh", "-ec", "\n".join([INSTALL, *recipes, serial])])

    def plug(self, n):
        self.b.ip(f"link add eth{n} up type veth peer name eth{n} netns {self.a.path}",
                  f"addr add 10.0.{n}.2/24 dev eth{n}", f"link add far{n} link eth{n} up type rohc transparent on")

    def inside(self, command):
        init = Path(f"/proc/{self.boot.pid}/task/{self.boot.pid}/children").read_text()
        return run(f"nsenter --all --target {init} {command}", check=False).stdout

    def device_on(self, n):
        return re.findall(rf"(\w+)@eth{n}: ", self.a.run("ip -o link show up type rohc").stdout)

    def check(self, n):
        try:
            wait_for(lambda: f"10.0.{n}.1/" in self.a.run("ip addr").stdout and self.device_on(n), MANAGERS[n])
        except AssertionError:
            print(self.inside("journalctl -n 80"))
            raise
        self.assertEqual(self.a.show(*self.device_on(n))["settings"]["repetitions"], 6)

        def compressed():
            transfer(self.a, self.b, f"10.0.{n}.2", 5000)
            return "tcp" in self.b.show(f"far{n}")["rx"]["profiles"]
        wait_for(compressed, "compressed traffic")

    def test_each_recipe_brings_its_link_up(self):
        # An emulated machine boots slowly.
        self.addCleanup(setattr, net, "PATIENCE", net.PATIENCE)
        net.PATIENCE *= 3
        self.install()
        for n in MANAGERS:
            self.plug(n)
        with self.a:
            self.boot = subprocess.Popen(["unshare", "--mount", "--pid", "--cgroup", "--kill-child",
                                          "sh", "-ec", BOOT, "-", self.root], stdin=subprocess.DEVNULL)
        self.a.children.append(self.boot)
        for n in MANAGERS:
            self.check(n)
        wait_for(lambda: "198.51.100.1 peer" in self.a.run("ip addr").stdout, "the serial line")

        self.b.ip("link del eth2")
        wait_for(lambda: self.inside("systemctl is-active rohc@eth2") == "inactive\n", "the unit to end")
        self.plug(2)
        self.check(2)

        self.inside("ifdown eth1")
        self.inside("systemctl stop rohc@eth2")
        self.inside("nmcli connection down eth3")
        wait_for(lambda: not any(map(self.device_on, MANAGERS)), "the devices to go")
