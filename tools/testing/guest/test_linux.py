# SPDX-License-Identifier: GPL-2.0
"""What Linux does to a device like this."""
import os
import random
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

from net import ETH_P_ROHC, Case, wait_for
from traffic import background, connection, drain, incoming, inject, ipv4, keystrokes, ping, replay, transfer, udp

UDP_SEGMENT = 103


class Offloads(Case):
    def test_forwarded_offloads_and_clones(self):
        """veth hands over GSO packets with unfinished checksums, and a tap holds a clone of each."""
        # Under veth, the bursts of two CPUs can pass each other by more than a frame can be late.
        self.tun()
        self.rohc()
        behind = self.host()
        behind.ip(f"link add in0 type veth peer name in0 netns {self.a.path}", "addr add 203.0.113.2/24 dev in0",
                  "link set in0 up", "route add default via 203.0.113.1 mtu 1400")
        self.a.ip("addr add 203.0.113.1/24 dev in0", "link set in0 up")
        self.a.sysctl("ipv4/ip_forward", 1)
        self.b.ip("route add 203.0.113.0/24 dev rohc0")
        with self.a.tap("in0") as entering, self.a.tap("rohc0") as near, self.b.tap("rohc0") as far:
            transfer(behind, self.b, self.B4, 300000)
            transfer(self.a, self.b, self.B4, 100000)
            self.assertGreater(max(len(packet) for _, packet in drain(entering)), self.a.link("in0")["mtu"])
            sent = [packet for outgoing, packet in drain(near) if outgoing]
            got = [packet for outgoing, packet in drain(far) if not outgoing]
        self.assertGreater(len(sent), 280)
        self.assertTrue(set(sent) <= set(got) or set(got) <= set(sent))
        self.assert_clean()


class Packets(Case):
    def setUp(self):
        super().setUp()
        self.ethernet()
        self.rohc()

    def test_udp_segmentation_offload(self):
        self.a.run("ethtool -K rohc0 tx on")
        data = random.Random(1).randbytes(8000)
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
                self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as far:
            far.bind((self.B4, 9000))
            near.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 1000)
            near.sendto(data, (self.B4, 9000))
            self.assertEqual(b"".join(far.recv(2000) for _ in range(8)), data)

    def test_full_size_packets_of_any_kind(self):
        mtu = self.a.link()["mtu"]
        wrong_checksum = bytearray(udp(9, bytes(mtu - 28)))
        wrong_checksum[10] ^= 1
        # So many IP headers that the full header outgrows the packet's own.
        deep = ipv4(253, bytes(mtu - 20 * 12))
        for _ in range(11):
            deep = ipv4(4, deep)
        options = struct.pack("!IHBB32x", 6 << 28, mtu - 40, 60, 64) + b"\x3c\x00\x01\x04\0\0\0\0" * 22
        replay(self.a, self.b, [ipv4(17, bytes(mtu - 24), options=b"\1\1\1\1"), ipv4(17, bytes(mtu - 20), flags=0x2000),
                                ipv4(17, bytes(mtu - 20), length=100), bytes(wrong_checksum), deep,
                                options + bytes(mtu - len(options)), udp(9, bytes(mtu - 28))] * 6)
        self.assert_clean()

    def test_short_frames_are_padded_in_front(self):
        with self.b.tap("eth0", ETH_P_ROHC) as tap, self.a.tap("eth0") as wire:
            replay(self.a, self.b, [udp(9, b"x", n) for n in range(10)])
            frames = [frame for outgoing, frame in drain(wire) if outgoing]
            self.assertEqual(drain(tap), [])
        self.assertEqual({len(frame) for frame in frames}, {46})
        self.assertEqual(frames[-1][0], 0xE0)

    def test_a_flow_from_two_cpus_arrives_whole(self):
        """veth delivers each frame on the CPU that sent it, where whole bursts could pass each other."""
        def send(cpu):
            os.sched_setaffinity(0, {cpu})
            for first in range(0, count, 50):
                near.sendto(b"".join(struct.pack("!II", cpu, first + n) for n in range(50)), (self.B4, 9000))

        count = 3000
        self.a.run("ethtool -K rohc0 tx on")
        self.a.tc("qdisc replace dev rohc0 root pfifo limit 1000")
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
                self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as far, ThreadPoolExecutor(2) as pool:
            near.setsockopt(socket.IPPROTO_UDP, 103, 8)  # UDP_SEGMENT
            far.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)
            far.bind((self.B4, 9000))
            list(pool.map(send, (0, 1)))
            wait_for(lambda: self.b.show()["rx"]["frames"] >= 2 * count, "all frames")
            self.assert_clean()
            got = [struct.unpack("!II", far.recv(99)) for _ in range(2 * count)]
        self.assertEqual(sorted(got), [(cpu, n) for cpu in (0, 1) for n in range(count)])

    def test_flow_label_and_uneven_ip_ids(self):
        dice = random.Random(2)
        tcp = [struct.pack("!HHIIHHHH", 1, 2, n, 1, 0x5010, 9, n, 0) + b"x" for n in range(60)]
        ids = [sum(dice.choice([1, 1, 2, 9, 300]) for _ in range(n)) for n in range(60)]
        labelled = [struct.pack("!IHBB32x", 6 << 28 | n // 10 * 4099, 21, 6, 64) + tcp[n] for n in range(60)]
        replay(self.a, self.b, labelled + [ipv4(6, segment, ident) for segment, ident in zip(tcp, ids)])
        self.assertEqual(self.a.show()["tx"]["profiles"]["tcp"]["packets"], 120)

    def test_counters(self):
        packets = [udp(9, bytes(n), n) for n in range(1, 21)]
        replay(self.a, self.b, packets)
        with self.a.tap("eth0", 0) as wire, self.a.tap("rohc0", 0) as upper:
            wire.sendto(b"\xe7\xfd", ("eth0", ETH_P_ROHC, 0, 0, b"\xff" * 6))
            inject(upper, bytes(30))
        wait_for(lambda: self.b.link()["stats64"]["rx"]["errors"], "the error")
        sent, got = self.a.link()["stats64"]["tx"], self.b.link()["stats64"]["rx"]
        size = sum(map(len, packets))
        self.assertEqual((sent["packets"], sent["bytes"], sent["dropped"]), (20, size, 1))
        self.assertEqual((got["packets"], got["bytes"], got["errors"]), (20, size, 1))
        self.assertEqual(self.a.show()["tx"]["drops"], {"not_ip": 1})
        self.assertEqual(self.b.show()["rx"]["drops"], {"malformed": 1})

    def test_random_frames(self):
        dice = random.Random(3)
        with connection(self.a, self.b, self.B4) as ends, self.a.tap("eth0", 0) as wire:
            keystrokes(*ends, 10)
            for _ in range(500):
                wire.sendto(dice.randbytes(dice.randrange(1, 80)), ("eth0", ETH_P_ROHC, 0, 0, b"\xff" * 6))
            keystrokes(*ends, 10)
        link = self.b.show()
        self.assertGreater(sum(link["rx"]["drops"].values()), 400)
        self.assertLess(link["tx"]["feedback_bytes"], link["rx"]["wire_bytes"])

    def test_feedback_goes_alone_when_nothing_is_going_out(self):
        replay(self.a, self.b, [udp(9, b"x", n) for n in (1, 2)])
        wait_for(lambda: self.a.show()["rx"]["feedback"], "feedback")
        self.assertEqual((self.b.show()["tx"]["packets"], self.a.contexts()[0]["state"]), (0, "acknowledged"))


class Lower(Case):
    def test_the_queue_forms_above(self):
        self.ppp(options="nodeflate nobsdcomp")
        self.rohc()
        self.a.run("tc qdisc replace dev ppp0 root fq_codel")
        self.a.run("tc qdisc replace dev rohc0 root pfifo limit 500")
        self.line.flowing.clear()
        packets = [udp(9000 + n % 7, random.Random(n).randbytes(1000), n) for n in range(200)]
        queue = self.a.qdisc

        with self.a.tap("rohc0", 0) as near, self.b.tap("rohc0") as far:
            near.setsockopt(socket.SOL_SOCKET, 32, 1 << 24)  # SO_SNDBUFFORCE
            for packet in packets:
                inject(near, packet)
            self.assertLessEqual(queue("ppp0")["qlen"], 3)
            self.assertGreater(queue("rohc0")["qlen"], 100)
            self.line.flowing.set()
            self.assertCountEqual([incoming(far) for _ in packets], packets)
        self.assertEqual(queue("ppp0")["drops"], 0)
        self.assert_clean()

    def test_down_and_up(self):
        self.ethernet()
        self.rohc()

        def flap():
            self.a.ip("link set eth0 down")
            wait_for(lambda: "NO-CARRIER" in self.a.link()["flags"], "no carrier")
            self.a.ip("link set eth0 up")

        transfer(self.a, self.b, self.B4, 600000, flap)
        self.assertIn("LOWER_UP", self.a.link()["flags"])

    def test_mtu(self):
        self.ethernet()
        self.rohc()
        self.assertEqual(self.a.link()["mtu"], 1492)
        self.assertTrue(self.a.run("ip link set rohc0 mtu 1493", check=False).returncode)
        for lower, upper in (600, 592), (9000, 8992):
            for host in self.hosts:
                host.ip(f"link set eth0 mtu {lower}")
                self.assertEqual(host.link()["mtu"], upper)
            ping(self.a, self.B4, upper - 28)
        self.a.ip("link set rohc0 mtu 1000", "link set eth0 mtu 1500")
        self.assertEqual(self.a.link()["mtu"], 1000)

    def test_both_going_in_one_batch(self):
        self.ethernet()
        self.rohc()
        self.a.ip("link set eth0 group 7", "link set rohc0 group 7", "link del group 7")
        self.assertFalse(self.a.has("rohc0") or self.b.has("rohc0"))

    def test_moving_to_another_namespace_and_vanishing(self):
        self.ethernet()
        self.rohc()
        elsewhere = self.host()
        self.a.ip(f"link set eth0 netns {elsewhere.path}")
        elsewhere.ip("link set eth0 up")
        transfer(self.a, self.b, self.B4)
        self.assertIn("link_netnsid", self.a.link())
        with self.a.tap("rohc0", 0) as tap, background(lambda: inject(tap, udp(9, b"x"))):
            elsewhere.close()
            wait_for(lambda: not self.a.has("rohc0") and not self.b.has("rohc0"), "both devices to go")
