# SPDX-License-Identifier: GPL-2.0
"""Real traffic over each kind of lower link, and what befalls links."""
import itertools
import socket
import struct

from net import Case, EveryLink, load_module, run, unexplained_drops, wait_for
from traffic import background, connection, ipv4, keystrokes, ping, replay, rtp, transfer, udp


class Carries(EveryLink, Case):
    def check(self):
        self.rohc()
        for address, headers in (self.B4, 28), (self.B6, 48):
            transfer(self.a, self.b, address)
            ping(self.a, address, self.a.link()["mtu"] - headers)
        transfer(self.b, self.a, self.A4)
        # Frames of one byte, frames that are IP themselves, and one that looks like TCP to VJ.
        replay(self.a, self.b, [ipv4(253, b"", n) for n in range(8)] +
               [ipv4(6, bytes(40), n, flags=0x2000) for n in range(8)])
        self.assert_clean()

        sent = self.a.show()["tx"]["profiles"]["tcp"]
        self.assertLess(sent["compressed_bytes"], sent["header_bytes"] / 2)
        before = self.a.show()["tx"]["profiles"]["tcp"]["packets"]
        transfer(self.a, self.b, "10.0.0.2", 10000)
        self.assertLess(self.a.show()["tx"]["profiles"]["tcp"]["packets"] - before, 3)
        self.assert_clean()

    def test_frames_that_are_ip_get_padding(self):
        self.ppp()
        self.rohc("profiles uncompressed")
        transfer(self.a, self.b, self.B4)
        transfer(self.a, self.b, self.B6)
        self.assertGreater(self.b.show()["rx"]["types"]["normal"]["packets"], 40)
        self.assert_clean()

    def test_keystrokes_need_under_35_percent(self):
        self.ppp()
        self.rohc()
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 60)
        link = self.a.show()
        self.assertLess(link["tx"]["wire_bytes"] + link["rx"]["wire_bytes"],
                        0.35 * (link["tx"]["ip_bytes"] + link["rx"]["ip_bytes"]))

    def test_large_cids_and_segments(self):
        self.tun()
        self.rohc("max-cid 16383 mrru 5000")
        for host in self.hosts:
            host.ip("link set rohc0 mtu 4988")
        ping(self.a, self.B4, 4988 - 28)
        transfer(self.a, self.b, self.B6)
        self.assertGreater(self.a.show()["tx"]["types"]["segment"]["packets"], 10)
        self.assert_clean()

    def test_reorder_lowers_an_mtu_that_needs_segments(self):
        self.tun()
        self.rohc("mrru 5000 reorder half")
        for host in self.hosts:
            host.ip("link set rohc0 mtu 4988")
        self.a.run(f"ping -q -c 1 -w 60 -s {4988 - 28} {self.B4}")
        self.assertEqual(self.a.show()["tx"]["types"].get("segment", {}).get("packets", 0), 0)
        self.assert_clean()

    def test_more_flows_than_contexts(self):
        """Which flows hold the CIDs depends on their timing, but each gets one once the others have ended."""
        def echo_reply(n):
            return ipv4(1, struct.pack("!BBHHH", 0, 0, 0, 1, n), n)

        def esp(n):
            return ipv4(50, struct.pack("!II", 0x1234, n) + bytes(24), n)

        def received():
            return self.b.show()["rx"]["profiles"]

        self.ethernet()
        self.rohc("max-cid 3")
        flows = {"rtp": lambda n: udp(5002, rtp(n), n), "udp": lambda n: udp(9000, b"reading", n, 4001),
                 "esp": esp, "ip": echo_reply}
        packets = []
        for n in range(1, 61):
            packets += [make(n) for make in flows.values()] + [udp(53, b"query", n, 5000 + n)]
        replay(self.a, self.b, packets)
        self.assertIn("uncompressed", received())
        with self.a.tap("rohc0", 0) as tap, background(lambda: [tap.sendto(p, ("rohc0", 0x0800)) for p in packets[:5]]):
            transfer(self.a, self.b, self.B4, 20000)

        numbers = itertools.count(61)
        steps = {name: lambda make=make: replay(self.a, self.b, [make(next(numbers)) for _ in range(8)])
                 for name, make in flows.items()}
        steps["tcp"] = lambda: transfer(self.a, self.b, self.B4, 3000)
        for name, step in steps.items():
            before = received().get(name)
            wait_for(lambda: step() or received().get(name) != before, f"a context for {name}")
        self.assertEqual(unexplained_drops(self.b, self.b.show()), {})


class Survives(Case):
    def assert_no_bad_checksums(self):
        for host in self.hosts:
            with host, open("/proc/thread-self/net/snmp") as file:
                names, values = [line.split() for line in file if line.startswith("Tcp:")]
            self.assertEqual(dict(zip(names, values))["InCsumErrors"], "0")

    def test_loss(self):
        self.ethernet()
        self.rohc()
        for host in self.hosts:
            host.run("tc qdisc add dev eth0 root netem loss 8% delay 2ms")
        transfer(self.a, self.b, self.B4, 150000)
        transfer(self.a, self.b, self.B6, 150000)
        self.assertLess(self.b.show()["rx"]["frames"], self.a.show()["tx"]["frames"])
        self.assert_no_bad_checksums()

    def test_either_end_restarting(self):
        """Without announcements, so that only the dropped frames tell of the restart."""
        self.ethernet()
        self.rohc("announce off")
        self.a.run("tc qdisc add dev rohc0 root tbf rate 2mbit burst 3000 limit 100000")

        def restart(host):
            host.ip("link del rohc0")
            self.add_rohc(host, "announce off")

        transfer(self.a, self.b, self.B4, 1500000, lambda: restart(self.b))
        self.assertIn("no_context", self.b.show()["rx"]["drops"])
        transfer(self.a, self.b, self.B4, 1000000, lambda: restart(self.a))
        self.assert_no_bad_checksums()

    def flood(self):
        sender = self.a.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.addCleanup(sender.close)
        sender.settimeout(0.1)
        return background(lambda: sender.sendto(bytes(500), (self.B4, 9)))

    def test_pppd_hanging_up(self):
        self.ppp()
        self.rohc()
        with self.flood():
            wait_for(lambda: self.b.show()["rx"]["packets"], "traffic")
            self.line.close()
            for host in self.hosts:
                wait_for(lambda: not host.has("rohc0"), "rohc0 to go with ppp0")
        self.ppp()
        self.rohc()
        transfer(self.a, self.b, self.B4)

    def test_rmmod_under_traffic(self):
        self.ppp()
        self.rohc()
        with self.flood():
            wait_for(lambda: self.b.show()["rx"]["packets"], "traffic")
            # Frames that wait below must be able to outlive the module.
            self.line.flowing.clear()
            wait_for(lambda: "backlog 0b" not in self.a.run("tc -s qdisc show dev ppp0").stdout, "a queue")
            run("rmmod rohc")
            self.line.flowing.set()
        self.assertFalse(self.a.has("rohc0") or self.b.has("rohc0"))
        transfer(self.a, self.b, "10.0.0.2")
        load_module()
        self.rohc()
        transfer(self.a, self.b, self.B4)
