# SPDX-License-Identifier: GPL-2.0
"""Hosts made of network namespaces, and the links between them."""
import contextlib
import ctypes
import fcntl
import json
import os
import select
import socket
import struct
import subprocess
import tempfile
import threading
import time
import tty
import unittest
from pathlib import Path

from arrivals import Arrivals

PATIENCE = 120
CLONE_NEWNET = 0x40000000
ETH_P_ALL, ETH_P_IP, ETH_P_IPV6, ETH_P_ROHC = 3, 0x0800, 0x86DD, 0x22F1
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
libc = ctypes.CDLL(None, use_errno=True)


def run(command, check=True, **options):
    """Runs a string of words, or a list, and returns the finished process."""
    words = command.split() if isinstance(command, str) else command
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE * 4, **options)
    assert not (check and done.returncode), f"{command}: {done.stdout}{done.stderr}"
    return done


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def unexplained_drops(host, link):
    """The received frames that `link`, the host's device, has dropped, less those that reordering may cost.

    Where frames were seen to pass each other, as many may be dropped as were out of place.
    On veth, where that is rare, VJ drops a run of frames and ROHC a few that it can read in two ways.
    """
    drops = link["rx"]["drops"]
    out_of_place = host.arrivals.out_of_place() if host.arrivals else 0
    if link["settings"]["scheme"] == "vj":
        excused = "crc", "damaged"
    elif sum(drops.values()) <= out_of_place:
        excused = "crc", "damaged", "malformed", "no_context", "unconfirmed"
    else:
        excused = ("unconfirmed",) if drops.get("unconfirmed", 0) <= 3 else ()
    return {why: count for why, count in drops.items() if why not in excused}


def load_module():
    if not Path("/sys/module/rohc").exists():
        run(["insmod", os.environ["ROHC_MODULE"]])


class Host:
    """Within `with host:` this thread, and what it starts, is in the host's namespace."""

    def __init__(self):
        self.children, self.fifos, self.arrivals = [], set(), None
        home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        assert not libc.unshare(CLONE_NEWNET)
        self.fd = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self.fd}"
        libc.setns(home, CLONE_NEWNET)
        os.close(home)
        self.outside = threading.local()
        for name, value in ("accept_dad", 0), ("router_solicitations", 0), ("addr_gen_mode", 1):
            self.sysctl(f"ipv6/conf/default/{name}", value)

    def __enter__(self):
        self.outside.fd = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        assert not libc.setns(self.fd, CLONE_NEWNET)

    def __exit__(self, *error):
        libc.setns(self.outside.fd, CLONE_NEWNET)
        os.close(self.outside.fd)

    def close(self):
        for child in self.children:
            child.kill()
            child.communicate()
        self.children = []
        if self.fd is not None:
            os.close(self.fd)
        self.fd = None

    def run(self, command, **options):
        with self:
            return run(command, **options)

    def ip(self, *commands):
        self.run("ip -batch -", input="\n".join(commands))

    def tc(self, *commands):
        done = self.run("tc -batch -", input="\n".join(commands), check=False)
        if "kind is unknown" in done.stderr or "classifier not found" in done.stderr:
            raise unittest.SkipTest("the kernel lacks a qdisc or a filter")
        assert not done.returncode, f"{commands}: {done.stderr}"

    def spawn(self, command, **options):
        with self:
            self.children.append(subprocess.Popen(command.split(), text=True, **options))
        return self.children[-1]

    def sysctl(self, name, value):
        with self:
            Path("/proc/sys/net", name).write_text(str(value))

    def socket(self, *args):
        with self:
            made = socket.socket(*args)
        made.settimeout(PATIENCE)
        return made

    def tap(self, dev, protocol=ETH_P_ALL):
        """A packet socket on a device, without link headers."""
        made = self.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
        made.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)  # SO_RCVBUFFORCE
        made.bind((dev, protocol))
        return made

    def send_in_order(self, dev):
        """Debian's default qdisc, fq_codel, lets one flow pass another."""
        with self:
            index = socket.if_nametoindex(dev)
        if index not in self.fifos:
            self.run(f"tc qdisc replace dev {dev} root pfifo limit 1000")
            self.fifos.add(index)

    def sysfs(self, name, value):
        """Writes a file under this host's /sys/class/net."""
        with self, tempfile.TemporaryDirectory() as folder:
            assert not libc.mount(b"sysfs", folder.encode(), b"sysfs", 0, None)
            try:
                Path(folder, "class/net", name).write_text(str(value))
            finally:
                libc.umount(folder.encode())

    def qdisc(self, dev, handle=None):
        """The statistics of the root qdisc, or of the one with this handle."""
        found = json.loads(self.run(f"tc -j -s qdisc show dev {dev}").stdout)
        return next(qdisc for qdisc in found if handle in (None, qdisc["handle"]))

    def has(self, dev):
        with self:
            return dev in (name for _, name in socket.if_nameindex())

    def link(self, dev="rohc0"):
        return json.loads(self.run(f"ip -j -d -s link show {dev}").stdout)[0]

    def show(self, dev="rohc0"):
        return json.loads(self.run(f"rohcctl show {dev} --json").stdout)[0]

    def contexts(self, side=None, dev="rohc0"):
        found = json.loads(self.run(f"rohcctl contexts {dev} --json").stdout)
        return [context for context in found if side in (None, context["side"])]


class Relay:
    """Copies between two descriptors: at most `rate` bytes a second, and nothing while not `flowing`."""

    def __init__(self, one, other, rate=None, chunk=4096):
        self.fds, self.rate, self.chunk, self.closed = (one, other), rate, chunk, False
        self.flowing = threading.Event()
        self.flowing.set()
        self.bytes = [0, 0]
        self.threads = [threading.Thread(target=self.copy, args=(side,), daemon=True) for side in (0, 1)]
        for fd, thread in zip(self.fds, self.threads):
            os.set_blocking(fd, False)
            thread.start()

    def copy(self, side):
        source, target, free_at = self.fds[side], self.fds[1 - side], 0.0
        while not self.closed:
            if not self.flowing.wait(0.1) or not select.select([source], [], [], 0.1)[0]:
                continue
            with contextlib.suppress(OSError):
                data = os.read(source, self.chunk)
                self.bytes[side] += len(data)
                if self.rate:
                    free_at = max(free_at, time.monotonic() - 0.01) + len(data) / self.rate
                    time.sleep(max(0, free_at - time.monotonic()))
                while data and not self.closed:
                    if select.select([], [target], [], 0.1)[1]:
                        data = data[os.write(target, data):]

    def close(self):
        if not self.closed:
            self.closed = True
            for thread in self.threads:
                thread.join()
            for fd in self.fds:
                os.close(fd)


class Line(Relay):
    """A null-modem cable between the two ttys in `names`."""

    def __init__(self, rate=None):
        ptys = [os.openpty() for _ in range(2)]
        self.slaves = [slave for _, slave in ptys]
        self.names = [os.ttyname(slave) for slave in self.slaves]
        for slave in self.slaves:
            tty.setraw(slave)
        super().__init__(ptys[0][0], ptys[1][0], rate, 64 if rate else 4096)

    def close(self):
        super().close()
        while self.slaves:
            os.close(self.slaves.pop())


class Pair:
    """Hosts a and b. Their lower devices get 10.0.0.1 and .2, their rohc0 A4, B4, A6 and B6."""

    A4, B4, A6, B6 = "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2"

    def start(self, cleanup):
        load_module()
        self.cleanup = cleanup
        self.a, self.b = self.hosts = [self.host(), self.host()]

    def host(self):
        made = Host()
        self.cleanup(made.close)
        return made

    def use_lower(self, dev):
        self.lower = dev

    def address_lower(self, dev):
        for n, host in enumerate(self.hosts, 1):
            wait_for(lambda: host.has(dev), dev)
            host.ip(f"addr add 10.0.0.{n} peer 10.0.0.{3 - n} dev {dev}", f"link set {dev} mtu 1500 up")

    def cable(self, rate=None):
        self.line = Line(rate)
        self.cleanup(self.line.close)
        return zip(self.hosts, self.line.names)

    def ppp(self, rate=None, options=""):
        """pppd with its default compression: VJ, and CCP where the kernel has it."""
        run("modprobe -a ppp_async ppp_deflate bsd_comp", check=False)
        self.pppds = [host.spawn(f"pppd {name} 115200 nodetach local noauth nolock nolog lcp-echo-interval 0 "
                                 f"lcp-restart 1 lcp-max-configure 100 10.0.0.{n}:10.0.0.{3 - n} {options}")
                      for n, (host, name) in enumerate(self.cable(rate), 1)]
        for host in self.hosts:
            wait_for(lambda: "10.0.0" in host.run("ip -4 addr show up").stdout, "PPP to come up")
        self.use_lower("ppp0")

    def slip(self, protocols=("slip", "slip")):
        """The SLIP driver numbers its devices across namespaces, and makes them in the first."""
        run("modprobe slip", check=False)
        for (host, name), protocol in zip(self.cable(), protocols):
            host.children.append(subprocess.Popen(["slattach", "-L", "-p", protocol, name]))
            made = wait_for(lambda: [dev for _, dev in socket.if_nameindex() if dev.startswith("sl")], "SLIP")[0]
            run(f"ip link set {made} netns {host.path}")
            host.ip(f"link set {made} name slip0")
        self.address_lower("slip0")
        self.use_lower("slip0")

    def open_tuns(self, info=True):
        run("modprobe tun", check=False)
        fds = []
        for host in self.hosts:
            with host:
                fds.append(os.open("/dev/net/tun", os.O_RDWR))
            fcntl.ioctl(fds[-1], TUNSETIFF, struct.pack("16sH22x", b"tun0", IFF_TUN if info else IFF_TUN | IFF_NO_PI))
        self.address_lower("tun0")
        return fds

    def tun(self, info=True):
        self.line = Relay(*self.open_tuns(info))
        self.cleanup(self.line.close)
        self.use_lower("tun0")

    def ethernet(self):
        self.a.ip(f"link add eth0 type veth peer name eth0 netns {self.b.path}")
        self.address_lower("eth0")
        self.use_lower("eth0")

    def add_rohc(self, host, words=""):
        here, there = (1, 2) if host is self.a else (2, 1)
        host.ip(f"link add rohc0 link {self.lower} type rohc {words}",
                f"addr add 192.0.2.{here} peer 192.0.2.{there} dev rohc0",
                f"addr add 2001:db8::{here}/64 dev rohc0 nodad", "link set rohc0 up")

    def add_transparent(self, host, words=""):
        host.ip(f"link add rohc0 link {self.lower} up type rohc transparent on {words}")

    def rohc(self, words="", other=None):
        self.add_rohc(self.a, words)
        self.add_rohc(self.b, words if other is None else other)
        for host in self.hosts:
            wait_for(lambda: "NO-CARRIER" not in host.link()["flags"], "carrier")


class Case(unittest.TestCase, Pair):
    def setUp(self):
        self.start(self.addCleanup)

    def use_lower(self, dev):
        super().use_lower(dev)
        for host in self.hosts if dev in ("ppp0", "slip0") else ():
            host.arrivals = Arrivals(host, dev)
            self.cleanup(host.arrivals.close)

    def need(self, module):
        if run(f"modprobe {module}", check=False).returncode and not Path("/sys/module", module).exists():
            self.skipTest(f"the kernel lacks {module}")

    def assert_clean(self):
        """Nothing was dropped once both ends were up."""
        for host in self.hosts:
            link = host.show()
            self.assertEqual((link["tx"]["drops"], unexplained_drops(host, link)), ({}, {}))


class EveryLink:
    """Runs a Case's check() over each kind of lower link."""

    def test_ppp(self):
        self.ppp()
        self.check()

    def test_slip(self):
        self.slip()
        self.check()

    def test_tun(self):
        self.tun()
        self.check()

    def test_ethernet(self):
        self.ethernet()
        self.check()
