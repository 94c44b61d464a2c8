# SPDX-License-Identifier: GPL-2.0
"""The vj and ghc schemes on live links."""
import contextlib
import os
import random
import select
import socket
import struct
import subprocess

from net import Case, EveryLink, Line, unexplained_drops, wait_for
from traffic import connection, incoming, ipv4, keystrokes, ping, replay, transfer

SLIP_END = b"\xc0"


def frames_of(host, direction, kind):
    return host.show()[direction]["types"].get(kind, {"packets": 0})["packets"]


class Scheme(EveryLink):
    def carry_both_versions(self):
        for there, back, headers in (self.B4, self.A4, 28), (self.B6, self.A6, 48):
            transfer(self.a, self.b, there)
            transfer(self.b, self.a, back, 10000)
            ping(self.a, there, self.a.link()["mtu"] - headers)


class VanJacobson(Scheme, Case):
    def check(self):
        for host in self.hosts:
            host.sysctl("ipv4/tcp_timestamps", 0)
        self.rohc("scheme vj")
        self.carry_both_versions()
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 20)
        for direction in "tx", "rx":
            self.assertGreater(frames_of(self.a, direction, "compressed_tcp"), 20)
        self.assert_clean()


class Lowpan(Scheme, Case):
    def check(self):
        self.rohc("scheme ghc prefixes 2001:db8::/64")
        ping(self.a, self.B6)
        wait_for(lambda: frames_of(self.a, "rx", "6cio"), "the peer's answer")
        self.carry_both_versions()
        # Frames of 44 bytes with every small value where IPv6 has its length.
        addresses = socket.inet_pton(socket.AF_INET6, "2001:db9::1") * 2
        replay(self.a, self.b, [struct.pack("!IHBB", 0x60001200, 6, n, 64) + addresses + bytes(6)
                                for n in range(8)])
        for direction in "tx", "rx":
            self.assertGreater(frames_of(self.a, direction, "ghc"), 0)
            self.assertGreater(frames_of(self.a, direction, "iphc"), 10)
        self.assert_clean()

    def test_ipv4_is_on_the_wire_as_it_was(self):
        self.tun()
        self.rohc("scheme ghc")
        packet = ipv4(253, bytes(100))
        with self.a.tap("rohc0", 0) as near, self.b.tap("tun0", 0x0800) as wire:
            near.sendto(packet, ("rohc0", 0x0800))
            while (frame := incoming(wire))[0] >> 4 != 4:
                continue
            self.assertEqual(frame, packet)

    def test_neighbour_discovery(self):
        self.tun()
        self.rohc("scheme ghc ghc on")
        target = socket.inet_pton(socket.AF_INET6, self.B6)
        with self.a.socket(socket.AF_INET6, socket.SOCK_RAW, socket.IPPROTO_ICMPV6) as icmp:
            icmp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, 255)
            icmp.sendto(b"\x87" + bytes(7) + target, (self.B6, 0))
            while (reply := icmp.recv(1500))[0] != 0x88:
                continue
        self.assertEqual(reply[8:], target)
        for direction in "tx", "rx":
            self.assertGreater(frames_of(self.a, direction, "ghc"), 0)
        self.assert_clean()

    def test_coap(self):
        self.slip()
        self.rohc("scheme ghc")
        self.b.spawn(f"coap-server-notls -A {self.B6}", stdout=subprocess.DEVNULL)
        wait_for(lambda: ":5683" in self.b.run("ss -lun").stdout, "the CoAP server")
        client, uri = "coap-client-notls -B 60", f"coap://[{self.B6}]/example_data"
        text = "temperature=21.5;" * 20
        self.a.run(f"{client} -m put -e {text} {uri}")
        wait_for(lambda: frames_of(self.b, "rx", "6cio"), "the peer's 6CIO")
        before = self.a.show()["rx"]["wire_bytes"]
        self.assertEqual(self.a.run(f"{client} {uri}").stdout.strip(), text)
        self.assertLess(self.a.show()["rx"]["wire_bytes"] - before, len(text))
        self.assert_clean()

    def test_a_peer_that_shows_no_ghc_gets_none(self):
        self.tun()
        self.rohc("scheme ghc", "scheme ghc ghc off")
        ping(self.a, self.B6)
        wait_for(lambda: frames_of(self.b, "rx", "6cio"), "the question")
        ping(self.a, self.B6, count=3)
        for direction in "tx", "rx":
            self.assertEqual(frames_of(self.a, direction, "ghc"), 0)
        self.b.ip("link set rohc0 type rohc ghc on")
        ping(self.a, self.B6, count=3)
        self.assertGreater(frames_of(self.a, "tx", "ghc"), 0)


class LossyLine(Line):
    """Loses SLIP frames without a trace. A qdisc would drop before CSLIP compresses."""

    def __init__(self):
        self.loss, self.lost = 0.0, [0, 0]
        super().__init__()

    def copy(self, side):
        source, target, dice, rest = self.fds[side], self.fds[1 - side], random.Random(side), b""
        while not self.closed:
            if not select.select([source], [], [], 0.1)[0]:
                continue
            with contextlib.suppress(OSError):
                *frames, rest = (rest + os.read(source, 4096)).split(SLIP_END)
                for frame in filter(None, frames):
                    data = frame + SLIP_END
                    if dice.random() < self.loss:
                        self.lost[side] += 1
                        continue
                    while data and not self.closed:
                        if select.select([], [target], [], 0.1)[1]:
                            data = data[os.write(target, data):]


class StockCslip(Case):
    """Host b has no rohc device, only the kernel's own CSLIP."""

    def cable(self):
        self.line = LossyLine()
        self.cleanup(self.line.close)
        return zip(self.hosts, self.line.names)

    def connect(self, timestamps):
        self.slip(("slip", "cslip"))
        for host in self.hosts:
            host.ip("addr flush dev slip0")
            host.sysctl("ipv4/tcp_timestamps", timestamps)
        self.add_rohc(self.a, "scheme vj")
        self.b.ip(f"addr add {self.B4} peer {self.A4} dev slip0")

    def checksum_errors(self, host):
        with host, open("/proc/thread-self/net/snmp") as file:
            names, values = [line.split() for line in file if line.startswith("Tcp:")]
        return int(values[names.index("InCsumErrors")])

    def talk(self):
        transfer(self.a, self.b, self.B4, 60000)
        transfer(self.b, self.a, self.A4, 60000)
        for direction in "tx", "rx":
            self.assertGreater(frames_of(self.a, direction, "compressed_tcp"), 0)
            self.assertGreater(frames_of(self.a, direction, "uncompressed_tcp"), 0)
        self.assertEqual(self.checksum_errors(self.a), 0)

    def without_loss(self):
        self.talk()
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 20)
        self.assertEqual(unexplained_drops(self.a, self.a.show()), {})
        self.assertEqual(self.checksum_errors(self.b), 0)

    def with_loss(self):
        self.line.loss = 0.04
        self.talk()
        self.assertTrue(all(self.line.lost))

    def test_without_timestamps(self):
        self.connect(0)
        self.without_loss()
        self.with_loss()
        self.assertIn("crc", self.a.show()["rx"]["drops"])

    def test_with_timestamps(self):
        self.connect(1)
        self.without_loss()
        self.with_loss()
