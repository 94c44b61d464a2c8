# SPDX-License-Identifier: GPL-2.0
"""What lies below a rohc device does its frames no harm: qdiscs, queues, routes and odd devices."""
import os
import random
import socket
from pathlib import Path

from net import Case, run, wait_for
from traffic import incoming, inject, ping, source, transfer, udp

SO_SNDBUFFORCE = 32
# With ce_threshold, fq_codel marks whatever it takes for ECN-capable, with no need for a long queue.
MARKING = "fq_codel ce_threshold 1us"
STALLED = "tbf rate 8bit burst 1600 limit 1000000"


def datagrams(count, flows=3, size=200):
    """They have no UDP checksum, so nothing but the test would notice a change."""
    return [udp(9000 + n % flows, random.Random(n).randbytes(size), n // flows) for n in range(count)]


def complaints():
    """How often the core has logged that a tap met a network header outside its packet."""
    return run("dmesg").stdout.count("is buggy")


class Below(Case):
    slow = True

    def send(self, packets, mark=0, priority=0):
        with self.a.tap("rohc0", 0) as near:
            for option, value in (SO_SNDBUFFORCE, 1 << 24), (socket.SO_MARK, mark), (socket.SO_PRIORITY, priority):
                near.setsockopt(socket.SOL_SOCKET, option, value)
            for packet in packets:
                inject(near, packet)

    def expect(self, far, packets):
        missing = set(packets)
        while missing:
            packet = incoming(far)
            if source(packet) == source(packets[0]):
                self.assertIn(packet, missing)
                missing.remove(packet)

    def cross(self, packets, **options):
        """A few at a time, so that the qdisc of rohc0 has no reason to drop."""
        with self.b.tap("rohc0") as far:
            for start in range(0, len(packets), 3):
                self.send(packets[start:start + 3], **options)
                self.expect(far, packets[start:start + 3])


class Qdiscs(Below):
    def check(self, *commands):
        self.ppp(options="noccp noipv6")
        self.rohc()
        self.a.tc(*commands)
        self.cross(datagrams(90))
        self.assert_clean()

    def test_fq_codel_under_tbf_marks_no_frame(self):
        self.check("qdisc replace dev ppp0 root handle 1: tbf rate 1mbit burst 1600 limit 99999",
                   f"qdisc add dev ppp0 parent 1: {MARKING}")

    def test_htb_reads_no_header_from_a_frame(self):
        self.check("qdisc replace dev ppp0 root handle 1: htb default 1",
                   *(f"class add dev ppp0 parent 1: classid 1:{n} htb rate 1mbit" for n in (1, 2)),
                   "qdisc add dev ppp0 parent 1:1 handle 11: pfifo", "qdisc add dev ppp0 parent 1:2 handle 12: pfifo",
                   "filter add dev ppp0 parent 1: protocol ip u32 match u8 0 1 at 8 flowid 1:2")
        self.assertEqual(self.a.qdisc("ppp0", "12:")["packets"], 0)

    def test_cake_finds_no_dscp_and_the_right_length(self):
        self.check("qdisc replace dev ppp0 root cake bandwidth 1mbit diffserv4 wash ack-filter nat overhead 10")
        cake = self.a.qdisc("ppp0")
        self.assertEqual([bool(tin["sent_packets"]) for tin in cake["tins"]], [False, True, False, False])
        self.assertGreater(cake["max_adj_size"], 210)
        self.assertGreater(cake["min_adj_size"], 10, "a frame was counted as nothing but overhead")

    def test_cake_as_a_child_finds_the_right_length_while_a_tap_listens(self):
        self.check("qdisc replace dev ppp0 root handle 1: prio bands 2 priomap" + " 0" * 16,
                   "qdisc add dev ppp0 parent 1:1 handle 11: cake bandwidth 1mbit")
        cost = Path("/proc/sys/net/core/message_cost")
        self.addCleanup(cost.write_text, cost.read_text())
        cost.write_text("0")  # the rate limit on messages would pass for silence

        def new_complaints():
            before = complaints()
            self.cross(datagrams(9))
            return complaints() - before

        with self.a.tap("ppp0"):
            wait_for(lambda: not new_complaints(), "CAKE to have been asked for its options")
            self.assertEqual(new_complaints(), 0)
            self.a.tc("qdisc change dev ppp0 parent 1:1 handle 11: cake overhead 100")
            wait_for(lambda: self.cross(datagrams(3)) or self.a.qdisc("ppp0", "11:")["max_adj_size"] > 300,
                     "CAKE to count the frame and the overhead")

    def test_a_context_stays_on_one_transmit_queue(self):
        self.a.ip(f"link add eth0 numtxqueues 2 type veth peer name eth0 netns {self.b.path}")
        self.address_lower("eth0")
        self.use_lower("eth0")
        self.rohc()
        self.a.tc("qdisc add dev eth0 root handle 1: mq",
                  *(f"qdisc add dev eth0 parent 1:{n} handle 1{n}: pfifo" for n in (1, 2)))
        for cpu in 0, 1:
            self.a.sysfs(f"eth0/queues/tx-{cpu}/xps_cpus", 1 << cpu)
        self.addCleanup(os.sched_setaffinity, 0, os.sched_getaffinity(0))
        for n, packet in enumerate(datagrams(20, flows=1)):
            os.sched_setaffinity(0, {n % 2})  # a sender that moves, as any may
            self.cross([packet])
        self.assertGreaterEqual(max(self.a.qdisc("eth0", handle)["packets"] for handle in ("11:", "12:")), 20)


class Queues(Below):
    def setUp(self):
        super().setUp()
        self.ethernet()
        self.rohc()

    def test_a_frame_that_the_shaper_holds_stops_the_queue(self):
        self.a.tc("qdisc replace dev rohc0 root pfifo", f"qdisc add dev eth0 root {STALLED}")
        self.send(datagrams(40, size=1000))
        self.assertEqual(self.a.qdisc("eth0")["qlen"], 1)
        self.assertGreaterEqual(self.a.qdisc("rohc0")["qlen"], 38)

    def test_no_gso_packet_takes_one_turn_for_many_segments(self):
        def longest(address):
            self.a.tc("qdisc add dev rohc0 root fq_codel")
            transfer(self.a, self.b, address, 200000)
            return self.a.qdisc("rohc0")["maxpacket"]

        self.a.tc("qdisc add dev eth0 root tbf rate 1mbit burst 1600 limit 1000000")
        self.assertEqual(longest(self.B4), 1492)
        for host in self.hosts:
            host.ip("link del rohc0")
            self.add_transparent(host)
        wait_for(lambda: transfer(self.a, self.b, "10.0.0.2", 3000) or self.b.show()["rx"]["profiles"], "compression")
        self.assertEqual(longest("10.0.0.2"), 1500)

    def test_frames_on_a_long_path_do_not(self):
        self.a.tc("qdisc add dev eth0 root netem delay 200s")
        self.send(datagrams(600, size=1400))
        self.assertGreaterEqual(self.a.qdisc("eth0")["qlen"], 600)

    def test_without_a_qdisc_the_queue_forms_below(self):
        self.a.tc("qdisc replace dev rohc0 root noqueue", f"qdisc add dev eth0 root {STALLED}")
        self.send(datagrams(40, size=1000))
        self.assertGreaterEqual(self.a.qdisc("eth0")["qlen"], 39)

    def test_the_lower_qdisc_tells_contexts_apart(self):
        self.a.tc("qdisc replace dev rohc0 root noqueue", f"qdisc add dev eth0 root handle 1: {STALLED}",
                  "qdisc add dev eth0 parent 1: handle 2: fq_codel")
        self.send(datagrams(40, flows=5, size=1000))
        self.assertGreaterEqual(self.a.qdisc("eth0", "2:")["new_flows_len"], 4)

    def classes(self):
        """Class 1:1 is the default. 1:2 takes mark 2, and 1:3 takes mark 3 and is stalled."""
        self.a.tc("qdisc add dev eth0 root handle 1: htb default 1",
                  *(f"class add dev eth0 parent 1: classid 1:{n} htb rate 100mbit quantum 1500" for n in (1, 2, 3)),
                  *(f"filter add dev eth0 parent 1: handle {n} fw flowid 1:{n}" for n in (2, 3)),
                  "qdisc add dev eth0 parent 1:2 handle 12: pfifo",
                  f"qdisc add dev eth0 parent 1:3 handle 13: {STALLED}")

    def test_marks_and_priorities_choose_the_class_and_a_slow_one_blocks_no_other(self):
        self.classes()
        self.send([udp(1, bytes(1000), n) for n in range(40)], mark=3)
        self.cross([udp(2, bytes(1000), n) for n in range(9)], mark=2)
        self.cross([udp(3, bytes(1000), n) for n in range(9)], priority=0x10002)
        self.cross([udp(4, bytes(1000), n) for n in range(9)])
        self.assertEqual((self.a.qdisc("eth0", "12:")["packets"], self.a.qdisc("eth0", "13:")["qlen"]), (18, 39))

    def test_a_context_changes_its_class_only_when_none_of_its_frames_waits(self):
        self.classes()
        packets = datagrams(15, flows=1, size=1000)
        self.cross(packets[:5], mark=2)
        self.send(packets[5:10], mark=3)
        self.send(packets[10:], mark=2)
        self.assertEqual((self.a.qdisc("eth0", "12:")["packets"], self.a.qdisc("eth0", "13:")["qlen"]), (5, 9))


class Loops(Below):
    def setUp(self):
        super().setUp()
        self.ethernet()
        self.need("ip_gre")
        for n, host in enumerate(self.hosts, 1):
            host.ip(f"link add tap0 up type gretap local 10.0.0.{n} remote 10.0.0.{3 - n}")
        self.use_lower("tap0")
        self.rohc()

    def loop(self):
        self.a.ip("route replace 10.0.0.2 dev rohc0")

    def mend(self):
        self.a.ip("route replace 10.0.0.2 dev eth0")
        transfer(self.a, self.b, self.B4)

    def draw_feedback(self):
        self.loop()
        with self.b.tap("rohc0", 0) as far:
            inject(far, udp(9, b"x"))

    def test_feedback_that_goes_alone(self):
        self.draw_feedback()
        wait_for(lambda: "loop" in self.a.show()["tx"]["drops"], "the drop")
        self.mend()

    def test_feedback_without_a_qdisc(self):
        self.a.tc("qdisc replace dev rohc0 root noqueue")
        self.draw_feedback()
        wait_for(lambda: self.a.link()["stats64"]["tx"]["dropped"], "the drop")
        self.mend()

    def test_a_burst_that_fills_the_queue(self):
        self.a.tc("qdisc replace dev rohc0 root pfifo", f"qdisc replace dev tap0 root {STALLED}")
        self.send(datagrams(60, size=1000))
        self.loop()
        self.a.tc("qdisc replace dev tap0 root pfifo")
        wait_for(lambda: self.a.show()["tx"]["drops"].get("loop", 0) >= 58, "the drops")
        self.mend()


class Devices(Below):
    def test_tun_without_packet_information(self):
        self.tun(info=False)
        self.rohc()
        for scheme in "rohc", "vj", "ghc":
            for host in self.hosts:
                host.ip(f"link set rohc0 type rohc scheme {scheme}")
            for address, headers in (self.B4, 28), (self.B6, 48):
                transfer(self.a, self.b, address, 10000)
                ping(self.a, address, self.a.link()["mtu"] - headers)
            if scheme == "rohc":
                self.assert_clean()
        transfer(self.a, self.b, "10.0.0.2", 10000)

    def test_wireguard_is_refused_with_what_to_use_instead(self):
        self.need("wireguard")
        self.a.ip("link add wg0 type wireguard")
        self.assertIn("give remote", self.a.run("ip link add rohc0 link wg0 type rohc", check=False).stderr)
        self.assertFalse(self.a.has("rohc0"))

    def test_a_multicast_peer_is_joined_and_left(self):
        """A macvlan filters by address as a NIC does."""
        self.need("macvlan")
        self.ethernet()
        for host in self.hosts:
            host.ip("link add nic0 link eth0 up type macvlan")
        self.use_lower("nic0")
        first, second = "03:00:00:00:00:07", "03:00:00:00:00:08"
        self.rohc(f"peer {first}")
        transfer(self.a, self.b, self.B4)

        def joined():
            return [group for group in (first, second) if group in self.a.run("ip maddr show dev nic0").stdout]

        self.assertEqual(joined(), [first])
        self.a.ip(f"link set rohc0 type rohc peer {second}")
        self.assertEqual(joined(), [second])
        self.a.ip("link del rohc0")
        self.assertEqual(joined(), [])
