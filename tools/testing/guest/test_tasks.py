# SPDX-License-Identifier: GPL-2.0
"""The commands of the pages on dial-up PPP and on a router, as they stand there."""
import os
import re
import subprocess
import tempfile
from pathlib import Path

from net import Case, run, wait_for
from traffic import connection, keystrokes


def blocks(page):
    return dict(re.findall(rf":name: {page}-(\w+)\n\n((?:   .*\n)+)", Path(f"Documentation/{page}.rst").read_text()))


class Tasks(Case):
    slow = True

    def follow(self, host, commands):
        return host.run(["bash", "-ec", commands]).stdout

    def test_dial_up(self):
        """/etc is read-only here, so pppd is told where the hook and its file are."""
        steps, folder = blocks("dial-up"), self.enterContext(tempfile.TemporaryDirectory())
        self.follow(self.a, steps["setup"].replace("/etc/rohc", folder))
        run("modprobe ppp_async")
        environment = " ".join(f"set {name}={os.environ[name]}" for name in ("PATH", "IP_LIB_DIR"))
        for n, (host, name) in enumerate(self.cable(), 1):
            host.spawn(f"pppd {name} 115200 nodetach local noauth nolock nolog noipv6 lcp-echo-interval 0 "
                       f"lcp-restart 1 lcp-max-configure 100 10.0.0.{n}:10.0.0.{3 - n} {environment} "
                       f"set ROHC_CONF_DIR={folder} ip-up-script {Path('tools/pppd/ip-up').resolve()}",
                       stdin=subprocess.DEVNULL)
        wait_for(lambda: all(host.has("rohc0") for host in self.hosts), "the hook")
        self.assertRegex(self.follow(self.a, steps["check"]), r"repetitions 6[\s\S]*peer +announced")
        wait_for(lambda: self.follow(self.a, steps["check"].splitlines()[0]) or
                 "ip" in self.b.show()["rx"]["profiles"], "compression")

    def test_router(self):
        steps, lans = blocks("router"), [self.host(), self.host()]
        self.ethernet()
        for n, (router, lan) in enumerate(zip(self.hosts, lans), 1):
            lan.ip(f"link add lan up type veth peer name lan netns {router.path}", f"addr add 10.{n}.0.2/24 dev lan")
            router.ip("link set lan up", f"addr add 10.{n}.0.1/24 dev lan",
                      f"route add 10.{3 - n}.0.0/24 via 10.0.0.{3 - n}")
            lan.ip(f"route add default via 10.{n}.0.1")
            router.sysctl("ipv4/ip_forward", 1)
            self.follow(router, steps["setup"])
        with connection(*lans, "10.2.0.2") as ends:
            wait_for(lambda: keystrokes(*ends, 30) or len(self.a.contexts()) >= 2, "compression")
            self.assertRegex(self.follow(self.a, steps["check"]), r"tx .*10\.1\.0\.2[\s\S]*rx .*10\.2\.0\.2")
            self.a.ip("link del rohc0")
            keystrokes(*ends, 5)
