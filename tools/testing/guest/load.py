# SPDX-License-Identifier: GPL-2.0
"""Load and faults, for the debug kernel: scripts/guest debug tools/testing/guest/run load

Whatever KASAN or lockdep say fails the guest. A kmemleak scan ends the run.
"""
import contextlib
import itertools
import json
import os
import select
import socket
import struct
import subprocess
import time
from pathlib import Path
from unittest import mock

from net import ETH_P_IP, PATIENCE, Case, run, wait_for
from netlink import set_link
from traffic import background, checksum, drain, incoming, inject, ipv4, replay, rtp, source, udp
from wire import PLUGIN, Pppd, attach

DEBUG = Path("/sys/kernel/debug")
V1 = "v1-rtp,v1-udp,v1-esp,v1-ip"
IFLA_ROHC_SCHEME, IFLA_ROHC_MAX_CID, IFLA_ROHC_MRRU = 1, 3, 10


def tearDownModule():
    run("rmmod rohc")
    # An object is reported once it is five seconds old, and unchanged since the scan before.
    time.sleep(5)
    for _ in range(2):
        (DEBUG / "kmemleak").write_text("scan")
    leaks = (DEBUG / "kmemleak").read_text()
    assert not leaks, leaks[:6000]
    print("kmemleak found nothing")


def ipv6(protocol, body, sum_at):
    addresses = b"".join(socket.inet_pton(socket.AF_INET6, f"2001:db8:1::{n}") for n in (1, 2))
    total = checksum(addresses + struct.pack("!HH", len(body), protocol) + body)
    head = struct.pack("!IHBB", 6 << 28, len(body), protocol, 64) + addresses
    return head + body[:sum_at] + total + body[sum_at + 2:]


def segment(port, n):
    return ipv6(6, struct.pack("!HHIIHHHH", port, 80, 10 * n, 1, 0x5010, 999, 0, 0) + b"%10d" % n, 16)


def voice(port, n):
    return ipv6(17, struct.pack("!HHHH", port, 5004, 40, 0) + rtp(n, port, 20), 6)


def arrivals(tap):
    """What has come in, also if the device has gone since."""
    tap.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
    return [packet for outgoing, packet in drain(tap) if not outgoing]


def counters(host):
    """By device: packets and drops inwards, and packets and drops outwards."""
    with host:
        rows = [line.replace(":", " ").split() for line in Path("/proc/thread-self/net/dev").read_text().splitlines()]
    return {row[0]: (int(row[2]), int(row[3]) + int(row[4]), int(row[10]), int(row[12])) for row in rows[2:]}


def failslab(**values):
    for name, value in values.items():
        (DEBUG / "failslab" / name.replace("_", "-")).write_text(str(value))


def take_tuns(case):
    """The two ends of a TUN link, whose frames the test carries. Each is received within its write()."""
    fds, case.lower = case.open_tuns(), "tun0"
    for fd in fds:
        case.addCleanup(os.close, fd)
    return fds


def frames(fd):
    while select.select([fd], [], [], 0)[0]:
        yield os.read(fd, 70000)


class Churn(Case):
    """Both CPUs send all the time. The checksums cover all that changes in their flows."""

    @contextlib.contextmanager
    def traffic(self):
        sent, turns = set(), [itertools.count(), itertools.count()]

        def send(cpu):
            os.sched_setaffinity(0, {cpu})
            n, began = next(turns[cpu]), time.thread_time()
            for packet in segment(1000 + cpu, n), voice(2000 + 2 * cpu, n), udp(3000 + n // 8 % 20, b"%d" % n, 0):
                sent.add(packet)
                inject(near, packet)
            # Under emulation, a fixed pause would leave the rest of the test no time.
            time.sleep(max(0.01, 8 * (time.thread_time() - began)))

        def check():
            got = arrivals(far)
            self.assertEqual([packet.hex() for packet in got if packet not in sent], [])
            return got

        def flows():
            """Waits until each CPU's TCP and RTP flows come through."""
            ports = set()
            check()
            wait_for(lambda: ports.update(int.from_bytes(packet[40:42], "big") for packet in check()) or
                     ports >= {1000, 1001, 2000, 2002}, "the flows")

        with self.a.tap("rohc0", 0) as near, self.b.tap("rohc0") as far:
            with background(lambda: send(0), lambda: send(1)):
                flows()
                yield flows
            check()

    def setUp(self):
        super().setUp()
        self.ethernet()
        self.rohc("refresh-packets 16")

    def test_settings_dumps_flushes_and_flaps(self):
        changes = ["repetitions 6 reorder half", "max-cid 200 mrru 2000", f"profiles {V1}", "mode r", "max-cid 15",
                   "scheme ghc", "scheme rohc profiles tcp,rtp,udp feedback off", "feedback on"]
        chores = ["contexts rohc0", "flush rohc0 side rx", "show", "flush rohc0 side tx", "refresh rohc0"]
        chores = itertools.cycle(itertools.product(chores, self.hosts))

        def chore():
            words, host = next(chores)
            host.run(f"rohcctl {words}", check=False)  # GHC has no contexts

        self.b.spawn("rohcctl monitor", stdout=subprocess.DEVNULL)
        with self.traffic() as flows:
            with background(chore):
                for n, words in enumerate(changes):
                    for host in self.hosts:
                        host.ip(f"link set rohc0 type rohc {words}")
                    self.hosts[n % 2].ip("link set eth0 down", f"link set eth0 mtu {1500 - n} up")
                    flows()
            flows()

    def test_namespace_deleted(self):
        elsewhere = self.host()
        with self.traffic() as flows:
            self.a.ip(f"link set eth0 netns {elsewhere.path}")
            elsewhere.ip("link set eth0 up")
            flows()
            elsewhere.close()
            wait_for(lambda: not self.a.has("rohc0") and not self.b.has("rohc0"), "both devices to go")

    def test_module_reloaded(self):
        for _ in range(2):
            with self.traffic():
                run("rmmod rohc")
                self.assertFalse(self.a.has("rohc0"))
                run(["insmod", os.environ["ROHC_MODULE"]])
            self.rohc()
        replay(self.a, self.b, [segment(1, n) for n in range(10)])


class Faults(Case):
    """Fails the first allocation of a call, then the second, and so on."""

    def setUp(self):
        super().setUp()
        failslab(verbose=0, ignore_gfp_wait="N")
        self.switch = os.open("/proc/thread-self/fail-nth", os.O_RDWR)
        self.addCleanup(os.close, self.switch)

    def failing(self, nth, call, *args):
        """Returns whether the call succeeded. self.struck says whether it made that many allocations."""
        os.write(self.switch, b"%d" % nth)
        try:
            call(*args)
            return True
        except OSError:
            return False
        finally:
            self.struck = not int(os.pread(self.switch, 20, 0))
            os.write(self.switch, b"0")

    def cross(self, packet, sending=0, receiving=0):
        """The packet arrives as it was, or someone has refused it or counted its drop."""
        def drops():
            return sum(row[1] + row[3] for host in self.hosts for row in counters(host).values())

        before, delivered = drops(), counters(self.b)["rohc0"][0]
        taken = self.failing(sending, inject, self.near, packet)
        struck = sending and self.struck
        for frame in frames(self.tuns[0]):
            taken &= self.failing(receiving, os.write, self.tuns[1], frame)
            struck |= bool(receiving and self.struck)
        for frame in frames(self.tuns[1]):
            os.write(self.tuns[0], frame)
        self.assertIn(arrivals(self.far), ([], [packet]))
        arrived = counters(self.b)["rohc0"][0] > delivered
        self.assertTrue(arrived or not taken or drops() > before, "a packet has vanished")
        return struck if sending or receiving else arrived

    def packets(self, words, make, mtu=1400):
        """A new flow for each failure, since its first packet allocates most."""
        self.tuns = take_tuns(self)
        for host in self.hosts:
            self.add_rohc(host, words)
        self.a.ip(f"link set rohc0 mtu {mtu}")
        flows = itertools.count(1000)
        # The further taps hold clones, so that each header is rewritten in a copy.
        with self.a.tap("rohc0") as self.near, self.b.tap("rohc0") as self.far, self.b.tap("tun0"), self.a.tap("rohc0"):
            for side in "sending", "receiving":
                for nth in itertools.count(1):
                    if not self.cross(make(next(flows), 1), **{side: nth}):
                        break
            self.assertTrue(all(self.cross(make(1, n)) for n in range(1, 9)))
        tx, rx = self.a.show()["tx"], self.b.show()["rx"]
        self.assertIn("no_memory", tx["drops"])
        self.assertIn("no_memory", rx["drops"])
        return tx

    def test_rohc(self):
        self.assertIn("uncompressed", self.packets("max-cid 200", segment)["profiles"])

    def test_rohcv1_in_segments(self):
        tx = self.packets(f"max-cid 200 mrru 2000 profiles {V1}",
                          lambda port, n: udp(port, bytes(1700), n), 1800)
        self.assertIn("segment", tx["types"])

    def test_vj(self):
        def sound(port, n):
            tcp = struct.pack("!HHIIHH", port, 80, n, 1, 0x5010, 999), bytes(2) + b"x"
            pseudo = ipv4(6, b"")[12:] + struct.pack("!HH", 6, 21)
            return ipv4(6, tcp[0] + checksum(pseudo + tcp[0] + tcp[1]) + tcp[1], n)

        self.packets("scheme vj", sound)

    def test_ghc(self):
        self.packets("scheme ghc ghc off", voice)

    def test_making_and_changing_a_device(self):
        send = socket.socket.send

        def attempt(nth, *args):
            """Returns the errno, or None if the request or its answer was lost."""
            def failing_send(*message):
                if not self.failing(nth, send, *message):
                    raise OSError

            with mock.patch.object(socket.socket, "send", failing_send), contextlib.suppress(OSError):
                return set_link(self.a, *args)[0]

        self.ethernet()
        errors = set()
        # The later allocations are all the core's own, and many.
        for nth in *range(1, 45), 64, 128, 256:
            errors.add(attempt(nth, {IFLA_ROHC_MRRU: 2000}, "eth0"))
            if self.a.has("rohc0"):
                self.a.ip("link del rohc0")
        self.rohc()
        for settings in {IFLA_ROHC_SCHEME: 1}, {IFLA_ROHC_SCHEME: 2}, {IFLA_ROHC_MAX_CID: 9, IFLA_ROHC_MRRU: 2000}:
            for nth in itertools.count(1):
                error = attempt(nth, settings)
                errors.add(error)
                if error:
                    replay(self.a, self.b, [segment(nth, 1)])
                else:
                    set_link(self.a, {IFLA_ROHC_SCHEME: 0, IFLA_ROHC_MAX_CID: 15, IFLA_ROHC_MRRU: 0})
                if not self.struck:
                    break
        self.assertLessEqual({0, 12}, errors)  # ENOMEM


class SerialFaults(Case):
    """A line sends and receives in the kernel's workers, so a share of all atomic allocations fails."""

    def check(self, dev):
        def offer(packet):
            with contextlib.suppress(OSError):
                inject(near, packet)
            time.sleep(0.01)

        sent, last, got = [segment(1000 + n // 4, n) for n in range(200)], segment(1, 1), []
        with self.a.tap(dev, 0) as near, self.b.tap(dev) as far:
            self.addCleanup(failslab, probability=0)
            failslab(verbose=0, ignore_gfp_wait="Y", times=-1, interval=7, probability=100)
            # Any one interval may happen to strike each packet at the same step.
            for n, interval in enumerate((7, 11, 17, 29)):
                failslab(interval=interval)
                for packet in sent[50 * n:50 * n + 50]:
                    offer(packet)
            failslab(probability=0)
            wait_for(lambda: offer(last) or got.extend(arrivals(far)) or last in got, "the link to go on")
        ours = [packet for packet in got if source(packet) == source(last) and packet != last]
        self.assertLess(set(ours), set(sent))
        self.assertTrue(ours)
        self.assertTrue(self.a.show(dev)["tx"]["drops"] or self.b.show(dev)["rx"]["drops"])

    def test_bare_line(self):
        for n, (host, name) in enumerate(self.cable(), 1):
            attach(host, name, "max-cid 200", n)
        self.check("rohc0")

    def test_negotiated_ppp(self):
        pppds = [Pppd(host, name, f"{PLUGIN} rohc-max-cid 200", n) for n, (host, name) in enumerate(self.cable(), 1)]
        for pppd in pppds:
            pppd.wait_up()
        self.check("ppp0")


class Loops(Case):
    def forward_into_rohc(self, host):
        for name in "ip_forward 1", "conf/all/send_redirects 0", "conf/rohc0/send_redirects 0":
            host.sysctl("ipv4/" + name.split()[0], name.split()[1])
        host.ip("route add 198.51.100.2 dev rohc0")

    def test_rohc_does_not_stack_on_rohc(self):
        self.ethernet()
        self.rohc()
        for lower, reason in ("rohc0", "is a rohc device"), ("eth0", "has a rohc device already"):
            self.assertIn(reason, self.a.run(f"ip link add rohc1 link {lower} type rohc", check=False).stderr)

    def test_a_routing_loop_over_veth_ends_with_the_ttl(self):
        self.ethernet()
        self.rohc()
        for host in self.hosts:
            self.forward_into_rohc(host)
        with self.a.tap("rohc0", 0) as near, self.a.tap("rohc0", ETH_P_IP) as back:
            inject(near, udp(9, b"round"))
            self.assertEqual([incoming(back)[8] for _ in range(32)], list(range(63, 0, -2)))
        self.assert_clean()

    def test_a_tun_that_returns_our_own_frames(self):
        tun = take_tuns(self)[0]
        self.add_rohc(self.a)
        self.forward_into_rohc(self.a)
        with self.a.tap("rohc0", 0) as near, self.a.tap("rohc0", ETH_P_IP) as back:
            inject(near, udp(9, b"round"))
            seen = []
            while len(seen) < 64:
                self.assertTrue(select.select([tun], [], [], PATIENCE)[0])
                os.write(tun, os.read(tun, 2000))
                seen += arrivals(back)
        self.assertEqual([packet[8] for packet in seen], list(range(64, 0, -1)))


class Scale(Case):
    def test_1000_devices(self):
        self.a.sysctl("ipv6/conf/default/disable_ipv6", 1)
        queues = "numtxqueues 1 numrxqueues 1"
        for first in range(0, 1000, 100):
            self.a.ip(*(line for n in range(first, first + 100, 2) for line in (
                f"link add v{n} up {queues} type veth peer name v{n + 1} {queues}",
                f"link set v{n + 1} up", f"link add r{n} link v{n} up type rohc",
                f"link add r{n + 1} link v{n + 1} up type rohc")))
        self.assertEqual(len(json.loads(self.a.run("rohcctl show --json").stdout)), 1000)

        def silent():
            rows = counters(self.a)
            waiting = [n for n in range(1000) if not rows[f"r{n ^ 1}"][0]]
            for n in waiting:
                near.sendto(udp(9, b"x"), (f"r{n}", ETH_P_IP))
            return waiting

        with self.a.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0) as near:
            wait_for(lambda: not silent(), "a packet through each device")

    def test_16384_flows(self):
        self.ethernet()
        self.rohc("max-cid 16383 feedback off repetitions 1 refresh-ms 0")
        for n in 0, 1:
            replay(self.a, self.b, [udp(9, b"%d" % n, 0, port) for port in range(1, 16385)])
        types = self.a.show()["tx"]["types"]
        self.assertEqual((types.pop("ir")["packets"], sum(kind["packets"] for kind in types.values())), (16384, 16384))
        self.assertEqual(self.b.run("rohcctl contexts rohc0").stdout.count("198.51.100.2:9"), 16384)
        self.assert_clean()
