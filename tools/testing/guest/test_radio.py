# SPDX-License-Identifier: GPL-2.0
"""6LoWPAN on IEEE 802.15.4, judged by the kernel's own and by tshark."""
import random
import shutil
import socket
import struct
import tempfile
import unittest
from pathlib import Path

from net import run, wait_for
from radios import Node, find_ghc, network, payload
from stations import group_socket, neighbours
from traffic import drain, ping, transfer

KERNEL = None
DLT_IEEE802_15_4_NOFCS = 230


def datagrams(sender, receiver, sizes, address=None):
    with sender.socket(socket.AF_INET6, socket.SOCK_DGRAM) as near, \
            receiver.socket(socket.AF_INET6, socket.SOCK_DGRAM) as far:
        far.bind(("", 0xF0B1))
        for size in sizes:
            for data in random.Random(size).randbytes(size), bytes(size // 2) + b"text " * (size // 10):
                near.sendto(data, (address or receiver.address, 0xF0B1))
                assert far.recv(2000) == data


def types_sent(node, peer):
    return set(neighbours(node)[Node.extended(peer.n).hex(":")]["tx"]["types"])


class Radio(unittest.TestCase):
    def nodes(self, *stacks, **options):
        if run("modprobe mac802154_hwsim", check=False).returncode:
            self.skipTest("this kernel has no mac802154_hwsim")
        return network(self.addCleanup, *stacks, **options)

    def talk(self, one, other):
        """Pings, UDP, TCP and multicast, both ways."""
        for near, far in (one, other), (other, one):
            for size in 0, 56, 100, 1232:
                ping(near, far.address, size)
                ping(near, f"{far.local}%{near.dev}", size)
            datagrams(near, far, [1, *range(58, 70), 500, 1232])
            transfer(near, far, far.address, 6000)
            with group_socket(near, "ff02::123", near.dev) as sender, \
                    group_socket(far, "ff02::123", far.dev) as receiver:
                for data in b"to all", bytes(range(250)) * 4:
                    sender.sendto(data, ("ff02::123", 5004))
                    self.assertEqual(receiver.recv(2000), data)

    def assert_clean(self, node):
        link = node.show()
        self.assertEqual((link["tx"]["drops"], link["rx"]["drops"]), ({}, {}))


class WithTheKernel(Radio):
    slow = True

    def check(self, **options):
        ours, kernel = self.nodes("", KERNEL, **options)
        self.talk(ours, kernel)
        self.assertNotIn("ghc", ours.show()["tx"]["types"])
        self.assert_clean(ours)
        return ours

    def test_long_addresses(self):
        ours = self.check()
        self.assertEqual((ours.link()["mtu"], ours.local), (1280, "fe80::11:2233:4455:6601"))
        self.assertEqual(ours.show()["carrier"], "ieee802154")

    def test_short_addresses(self):
        ours = self.check(short=(1, 2))
        self.assertGreater(neighbours(ours)["01:02"]["tx"]["packets"], 30)
        self.assertIn("fe80::ff:fe00:101/64", ours.run("ip addr show rohc0").stdout)

    def test_link_layer_security(self):
        self.check(secure=True)

    def test_the_kernel_takes_our_multicast_listener_reports(self):
        """They have a Hop-by-Hop header, whose NHC form it drops."""
        ours, kernel = self.nodes("", KERNEL)
        with kernel.tap("lowpan0", 0x86DD) as tap, group_socket(ours, "ff02::4567"):
            while socket.inet_pton(socket.AF_INET6, "ff02::4567") not in tap.recv(2000):
                pass

    def test_a_radio_takes_only_what_it_can_carry(self):
        node, = self.nodes(KERNEL)
        add = "ip link add rohc0 link wpan0 type rohc "
        self.assertIn("has a lowpan device", node.run(add, check=False).stderr)
        node.ip("link del lowpan0")
        for words in "scheme vj", "multipoint off", "fallback on":
            self.assertIn(words.split()[0] + " must be", node.run(add + words, check=False).stderr)
        node.run(add)
        self.assertEqual(node.show()["settings"]["multipoint"], "on")
        self.assertIn("scheme must be", node.run("ip link set rohc0 type rohc scheme rohc", check=False).stderr)


class AmongThree(Radio):
    slow = True

    def test_ghc_goes_only_to_the_node_that_knows_it(self):
        a, b, kernel = self.nodes("", "", KERNEL)
        find_ghc(a, b)
        self.talk(a, b)
        self.talk(a, kernel)
        self.assertIn("ghc", types_sent(a, b))
        self.assertNotIn("ghc", types_sent(a, kernel))
        self.assert_clean(a)

    def test_nodes_with_and_without_a_short_address_find_ghc(self):
        a, b, c = self.nodes("", "", "", short=(1, 2))
        find_ghc(c, a)
        find_ghc(a, b)
        self.talk(a, c)

    def test_with_loss(self):
        a, b, kernel = nodes = self.nodes("", "", KERNEL)
        for node in nodes:
            node.run("tc qdisc add dev wpan0 root netem loss 3%")
        find_ghc(a, b)
        for near, far in (a, b), (b, kernel), (kernel, a):
            sent = [bytes([n]) * 200 + random.Random(n).randbytes(300) for n in range(60)]
            with near.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender, \
                    far.socket(socket.AF_INET6, socket.SOCK_DGRAM) as receiver:
                receiver.bind((far.address, 5683))
                receiver.settimeout(0.3)
                got = []
                for data in sent:
                    sender.sendto(data, (far.address, 5683))
                    try:
                        got.append(receiver.recv(2000))
                    except TimeoutError:
                        pass
            self.assertLessEqual(set(got), set(sent))
            self.assertGreater(len(got), 30)
        transfer(a, b, b.address, 3000)
        self.assertIn("ghc", types_sent(a, b))
        self.assertNotIn("ghc", types_sent(b, kernel))
        self.assertEqual([snmp(node, "Udp6InCsumErrors") for node in nodes], [0, 0, 0])
        self.assertLessEqual(set(b.show()["rx"]["drops"]), {"fragment"})

    def test_ghc_is_forgotten_when_the_neighbour_becomes_unreachable(self):
        a, b = self.nodes("", "")
        find_ghc(a, b)
        b.stack(KERNEL)
        a.sysctl("ipv6/neigh/rohc0/retrans_time_ms", 200)
        a.ip(f"neigh change {b.address} dev rohc0 lladdr {Node.extended(2).hex(':')} nud probe")
        # The capability would otherwise last for two minutes.
        a.run(f"ping -c 1 -i 0.5 -w 45 -p 00 {b.address}", check=False)
        a.run(f"ping -c 1 -w 15 -p 00 {b.address}")


def snmp(node, name):
    with node:
        return int(dict(line.split() for line in Path("/proc/thread-self/net/snmp6").read_text().splitlines())[name])


class Frames(Radio):
    slow = True

    def test_an_elided_checksum_is_restored_only_under_a_mic(self):
        for secure in False, True:
            ours, other = self.nodes("", KERNEL, secure=secure)
            with ours.socket(socket.AF_INET6, socket.SOCK_DGRAM) as receiver, \
                    other.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0) as sender:
                receiver.bind(("", 0xF0B2))
                sender.sendto(bytes.fromhex("7e33 f7 12") + b"reading", ("wpan0", 0xF6, 0, 0, Node.extended(1)))
                if secure:
                    self.assertEqual(receiver.recv(99), b"reading")
                else:
                    wait_for(lambda: ours.show()["rx"]["drops"] == {"unconfirmed": 1}, "the drop")
            ours.close()
            other.close()

    @unittest.skipUnless(shutil.which("tshark"), "tshark is not installed")
    def test_tshark_reassembles_and_decodes_them(self):
        a, b = self.nodes("ghc off", "ghc off", short=(2,))
        sizes = [10, 200, 1232]
        with a.listen() as air, tempfile.NamedTemporaryFile() as file:
            datagrams(a, b, sizes)
            datagrams(b, a, sizes)
            ping(a, f"{b.local}%rohc0", 1232)
            frames = [frame for _, frame in drain(air)]
            file.write(struct.pack("<IHHQII", 0xA1B2C3D4, 2, 4, 0, 999, DLT_IEEE802_15_4_NOFCS) +
                       b"".join(struct.pack("<QII", n, len(frame), len(frame)) + frame
                                for n, frame in enumerate(frames)))
            file.flush()
            said = run(f"tshark -n -r {file.name} -o udp.check_checksum:TRUE --disable-protocol zbee_nwk -Y ipv6 "
                       "-T fields -e udp.length -e udp.checksum.status -e icmpv6.type -e icmpv6.checksum.status").stdout
        rows = [line.split("\t") for line in said.splitlines()]
        self.assertEqual(len(rows), sum(payload(frame)[0] >> 3 != 0x1C for frame in frames))
        self.assertEqual({row[1] or row[3] for row in rows}, {"1"})
        self.assertEqual([int(row[0]) - 8 for row in rows if row[0]][::2], sizes * 2)
        self.assertLessEqual({"128", "129", "135", "136"}, {row[2] for row in rows})
