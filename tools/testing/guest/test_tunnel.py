# SPDX-License-Identifier: GPL-2.0
"""The UDP tunnel, across a router."""
import errno
import re
import resource
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

from net import Case, run, wait_for
from traffic import checksum, connection, drain, incoming, inject, ipv4, keystrokes, ping, rtp, transfer, udp
from tunnel import OUTER4, OUTER6, PORT, Calls, Routed, datagrams, frames

V1 = "profiles v1-rtp,v1-udp,v1-ip"
EF, ECT0, CE = 0xB8, 2, 3


def marked(packet, dsfield):
    head = packet[:1] + bytes([dsfield]) + packet[2:10]
    return head + checksum(head + packet[12:20]) + packet[12:]


class TunnelCase(Case, Routed):
    def setUp(self):
        super().setUp()
        self.route()

    def keep(self, thing):
        self.addCleanup(thing.close)
        return thing

    def rx(self):
        return self.b.show()["rx"]

    def capture(self, packets):
        """Sends packets into a's device, and returns the datagrams, which the router keeps back."""
        self.router.sysctl("ipv4/ip_forward", 0)
        self.a.send_in_order("rohc0")
        found = []
        with self.router.tap("left") as tap, self.a.tap("rohc0", 0) as near:
            for packet in packets:
                inject(near, packet)
            wait_for(lambda: found.extend(datagrams(tap)) or
                     sum(len(frames(datagram[28:])) for datagram in found) >= len(packets), "the bundles")
        return found

    def forward(self, *packets):
        """Passes datagrams on to b. Their checksums were left to a NIC, so they get none."""
        with self.router.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW) as raw:
            for packet in packets:
                raw.sendto(packet[:26] + bytes(2) + packet[28:], (OUTER4[1], 0))

    def quiet_tunnel(self, words):
        """Nothing but the test's own packets goes through it."""
        for n, host in enumerate(self.hosts):
            host.sysctl("ipv6/conf/default/disable_ipv6", 1)
            host.ip(f"link add rohc0 up type rohc remote {OUTER4[1 - n]} feedback off {words}")
        return self.keep(self.b.tap("rohc0"))


class Carries(TunnelCase):
    def check(self, words, outer, mtu):
        self.tunnel(words, outer)
        self.assertEqual(self.a.link()["mtu"], mtu)
        for address, header in (self.B4, 28), (self.B6, 48):
            ping(self.a, address, mtu - header)
            transfer(self.a, self.b, address)
        self.assert_clean()

    def test_over_ipv4(self):
        self.check("", OUTER4, 1459)

    def test_over_ipv6(self):
        self.check("bundle-ms 5 port 6000", OUTER6, 1439)


class Schemes(TunnelCase):
    slow = True

    def test_each_scheme(self):
        self.tunnel("bundle-ms 2")
        for words in "scheme vj", "scheme ghc", f"scheme rohc {V1} max-cid 300":
            for host in self.hosts:
                host.ip(f"link set rohc0 type rohc {words}")
            for address in self.B4, self.B6:
                transfer(self.a, self.b, address, 10000)

    def test_fallback_and_a_far_end_that_starts_anew(self):
        self.tunnel("fallback on")
        for _ in range(3):
            with connection(self.a, self.b, self.B4) as ends:
                keystrokes(*ends, 10)
            self.b.ip("link del rohc0")
            self.add_tunnel(self.b, "fallback on")
        self.assertIn("tcp", self.a.show()["tx"]["profiles"])


class Bundles(TunnelCase):
    slow = True

    def test_a_bundle_leaves_when_full_or_due(self):
        self.quiet_tunnel("bundle-ms 1000")
        sent = self.capture([udp(9, bytes(100), n) for n in range(20)])
        self.assertGreater(len(sent[0]), 1500 - 140)
        self.assertLessEqual(max(map(len, sent)), 1500)
        self.assertEqual(len(sent[0]), 28 + 2 + sum(1 + length for length in frames(sent[0][28:])))
        numbers = [struct.unpack_from("!H", datagram, 28)[0] & 0xFFF for datagram in sent]
        self.assertEqual(numbers, [(numbers[0] + n) % 4096 for n in range(len(sent))])
        tx = self.a.show()["tx"]
        self.assertEqual((tx["outer_packets"], tx["outer_bytes"]), (len(sent), sum(map(len, sent))))
        self.assertIn(f"in {len(sent)} datagrams", self.a.run("rohcctl show rohc0").stdout)

    def test_without_a_wait_what_is_queued_goes_together(self):
        self.quiet_tunnel("")
        self.assertEqual(len(self.capture([udp(9, b"alone")])), 1)
        self.a.run("tc qdisc add dev eth0 root tbf rate 16kbit burst 1600 limit 100000")
        self.assertLess(len(self.capture([udp(9, bytes(20), n) for n in range(200)])), 100)

    def test_three_lost_bundles_cost_only_their_packets(self):
        def ack(n):
            return ipv4(6, struct.pack("!HHIIHHHH", 4000, 80, 1, 2896 * n, 0x5010, 500 + n // 90, 1, 0), n)

        def voice(n):
            return udp(5004, rtp(n, size=20), n)

        for words, make, count in ("", ack, 2000), ("", voice, 500), (V1, voice, 500):
            with self.subTest(words=words, traffic=make.__name__):
                far = self.quiet_tunnel(f"bundle-ms 500 {words}")
                packets, wanted = [make(n) for n in range(count)], []
                sent = self.capture(packets)
                self.assertGreater(len(sent), 6)
                for n, datagram in enumerate(sent):
                    own = [packets.pop(0) for _ in frames(datagram[28:])]
                    if n % 5 not in (2, 3, 4):
                        wanted += own
                        self.forward(datagram)
                self.assertEqual([incoming(far) for _ in wanted], wanted)
                self.assertEqual(self.rx()["drops"], {})
            for host in self.hosts:
                host.ip("link del rohc0")

    def test_doubled_and_late_bundles(self):
        far = self.quiet_tunnel("")
        packets = [udp(9, bytes([n]) * 1400, n) for n in range(12)]
        sent = self.capture(packets)
        self.forward(*(sent[n] for n in (0, 1, 1, 2, 3, 4, 6, 5, 7, 9, 0, 10)))
        got = [incoming(far) for _ in range(10)]
        self.forward(sent[8], sent[8], sent[11])
        self.assertEqual(sorted(got + [incoming(far), incoming(far)]), sorted(packets))
        self.assertEqual((self.rx()["drops"], self.rx()["outer_reordered"]), ({"duplicate": 3}, 2))

    def test_malformed_bundles_and_strangers(self):
        far = self.quiet_tunnel("")
        good = self.capture([udp(9, b"good")])[0][28:]
        bad = [b"", good[:1], good[:2], good[:-1], good + b"\5x", bytes([good[0] ^ 0xC0]) + good[1:]]
        self.router.sysctl("ipv4/ip_forward", 1)
        with self.router.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
            stranger.sendto(good, (OUTER4[1], PORT))
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as remote:
            for payload in *bad, good:
                remote.sendto(payload, (OUTER4[1], PORT))
        self.assertEqual(incoming(far), udp(9, b"good"))
        wait_for(lambda: self.rx()["outer_packets"] == len(bad) + 1, "the datagrams")
        self.assertEqual((self.rx()["packets"], self.rx()["drops"]), (1, {"malformed": len(bad)}))

    def test_dscp_and_ecn(self):
        far = self.quiet_tunnel("bundle-ms 1000")
        fields = EF | ECT0, ECT0, EF | CE, 0, 0x28, 0x30
        packets = [marked(udp(9 + n, b"x"), field) for n, field in enumerate(fields)]
        sent = {datagram[1]: datagram for datagram in self.capture(packets)}
        self.assertEqual({field: len(frames(datagram[28:])) for field, datagram in sent.items()},
                         {EF | ECT0: 2, 0: 2, 0x28: 1, 0x30: 1})
        self.forward(marked(sent[EF | ECT0], EF | CE))
        self.assertEqual([incoming(far), incoming(far)], [marked(packets[0], EF | CE), packets[2]])
        self.forward(marked(sent[0], CE))
        self.assertEqual(incoming(far), marked(packets[1], CE))
        wait_for(lambda: self.rx()["drops"] == {"congestion": 1}, "the drop")


class Paths(TunnelCase):
    slow = True

    def narrow(self, outer, mtu):
        """The router's way to b is narrower than a knows, and b's own link is not."""
        self.tunnel("", outer)
        for to in outer[1:]:
            self.router.ip(f"route add {to} dev right mtu lock 1400")
        ping(self.a, self.B4)
        size = self.a.link()["mtu"]
        for address, header in (self.B4, 28), (self.B6, 48):
            wait_for(lambda: self.a.run(f"ping -c 1 -W 1 -M do -s {size - header} {address}", check=False) and
                     f"mtu {mtu} " in self.a.run(f"ip route get {address}").stdout, "the ICMP error")
            ping(self.a, address, mtu - header)
            transfer(self.a, self.b, address)
        self.a.run(f"ping -c 1 -w 60 -M dont -s {size - 28} {self.B4}")
        self.assertIn("too_big", self.a.show()["tx"]["drops"])

    def test_path_mtu_over_ipv4(self):
        self.narrow(OUTER4, 1359)

    def test_path_mtu_over_ipv6(self):
        self.narrow(OUTER6, 1339)

    def test_ipv6_gets_its_1280_octets_on_any_path(self):
        for host in self.hosts:
            host.ip("link set eth0 mtu 1280")
        self.tunnel("", OUTER6)
        ping(self.a, self.B6, 1280 - 48)

    def test_icmp_errors_do_no_harm(self):
        self.add_tunnel(self.a)
        self.a.run(f"ping -c 2 -i 0.1 -W 0.2 {self.B4}", check=False)
        self.add_tunnel(self.b)
        ping(self.a, self.B4)

    def test_routing_loops_end_in_counted_drops(self):
        def loops():
            self.a.run(f"ping -c 1 -W 0.1 {self.B4}", check=False)
            return self.a.show()["tx"]["drops"].get("loop", 0)

        self.tunnel()
        self.a.ip(f"route add {OUTER4[1]} dev rohc0")
        direct = wait_for(loops, "a drop")
        self.a.ip("link add inner type rohc remote 10.9.9.9", "link set inner up", "route add 10.9.9.9 dev rohc0",
                  f"route replace {OUTER4[1]} dev inner")
        wait_for(lambda: loops() + self.a.show("inner")["tx"]["drops"].get("loop", 0) > direct, "a drop")
        self.a.ip("link del inner")
        ping(self.a, self.B4)

    def test_a_satellite_path(self):
        self.impair("delay 300ms 20ms loss 2% duplicate 1%")
        self.tunnel("bundle-ms 20")
        calls = [Calls(self, address, 3) for address in (self.B4, self.B6)]
        with self.a.tap("rohc0") as near, self.b.tap("rohc0") as far:
            for address, call in zip((self.B4, self.B6), calls):
                transfer(self.a, self.b, address, 60000, lambda: call.talk(100))
            got = [packet for outgoing, packet in drain(far) if not outgoing]
            self.assertLessEqual(set(got), {packet for _, packet in drain(near)})
        for call in calls:
            wait_for(lambda: len(call.collect()) > 0.85 * len(call.sent), "the packets that are on their way")
            self.assertEqual(len(call.got), len(set(call.got) & call.sent))
        # A bundle that is later than any before it can cost a few packets.
        drops = self.rx()["drops"]
        self.assertLess(sum(drops.values()) - drops.get("duplicate", 0), len(got) / 50, drops)

    def test_inside_wireguard_and_through_nat(self):
        if run("modprobe -a wireguard act_nat cls_u32 sch_ingress", check=False).returncode:
            self.skipTest("this kernel has no WireGuard")
        # The router hides a behind an address of its own network, which b cannot call first.
        self.router.run("tc -batch -", input="qdisc add dev right clsact\n" + "".join(
            f"filter add dev right {way} protocol ip u32 match u32 0 0 action nat {way} {old} {new}\n"
            for way, old, new in (("egress", OUTER4[0], "192.0.2.99"), ("ingress", "192.0.2.99", OUTER4[0]))))
        keys = [run("wg genkey").stdout for _ in self.hosts]
        for n, host in enumerate(self.hosts):
            peer = run("wg pubkey", input=keys[1 - n]).stdout.strip()
            host.ip("link add wg0 up type wireguard", f"addr add 10.7.0.{n + 1}/24 dev wg0")
            with tempfile.NamedTemporaryFile("w") as key:
                Path(key.name).write_text(keys[n])
                host.run(f"wg set wg0 private-key {key.name} listen-port 51820 peer {peer} allowed-ips 10.7.0.{2 - n}" +
                         (f" endpoint {OUTER4[1]}:51820" if host is self.a else ""))
        self.tunnel("bundle-ms 5", ("10.7.0.1", "10.7.0.2"))
        self.assertEqual(self.a.link()["mtu"], 1379)
        transfer(self.a, self.b, self.B4)
        transfer(self.b, self.a, self.A6)
        self.assertIn("192.0.2.99", self.b.run("wg show wg0 endpoints").stdout)


class Load(TunnelCase):
    slow = True

    def test_ten_calls(self):
        """A bundle holds one packet of each call, as at their real pace, which `make bench` measures."""
        self.tunnel("bundle-ms 100")
        calls = Calls(self, self.B4, 10)
        before = self.sent_by_a()
        for _ in range(80):
            calls.talk(1, 0)
            calls.wait()
        packets, size = (after - start for after, start in zip(self.sent_by_a(), before))
        self.assertLess(packets, len(calls.sent) / 5)
        self.assertLess(size, 0.45 * 74 * len(calls.sent))

    def test_a_thousand_calls_stay_compressed(self):
        resource.setrlimit(resource.RLIMIT_NOFILE, (4096, 4096))
        self.tunnel("bundle-ms 20")
        ping(self.a, self.B4, count=3)
        calls = Calls(self, self.B4, 1000)
        calls.talk(12)
        calls.wait()
        before = self.a.show()["tx"]["profiles"]["rtp"]
        calls.talk(4)
        calls.wait()
        after = self.a.show()["tx"]["profiles"]["rtp"]
        self.assertEqual(after["packets"] - before["packets"], 4000)
        self.assertLess(after["compressed_bytes"] - before["compressed_bytes"], 8 * 4000)
        self.assert_clean()


class Devices(TunnelCase):
    slow = True

    def test_tunnels_share_a_port_across_namespaces(self):
        self.tunnel()
        inside = self.host()
        self.a.ip(f"link add rohc1 netns {inside.path} type rohc remote 198.51.100.1 local {OUTER4[0]}",
                  f"link add rohc6 type rohc remote {OUTER6[1]}")
        self.router.ip(f"link add rohc1 up type rohc remote {OUTER4[0]}", "addr add 10.8.0.1/24 dev rohc1")
        inside.ip("addr add 10.8.0.2/24 dev rohc1", "link set rohc1 up")
        transfer(inside, self.router, "10.8.0.1")
        transfer(self.a, self.b, self.B4)
        self.assertIn("link_netnsid", inside.link("rohc1"))
        self.a.ip("link del rohc0")
        ping(inside, "10.8.0.1")
        self.a.close()
        wait_for(lambda: not inside.has("rohc1"), "the tunnel to end with its socket's namespace")

    def test_the_port_is_free_again_and_the_module_unloads(self):
        self.tunnel("bundle-ms 1000")
        self.a.run(f"ping -c 1 -W 0.01 {self.B4}", check=False)
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
            with self.assertRaises(OSError) as caught:
                other.bind(("", PORT))
            self.assertEqual(caught.exception.errno, errno.EADDRINUSE)
            run("rmmod rohc")
            other.bind(("", PORT))

    def test_words(self):
        self.add_tunnel(self.a, f"local {OUTER4[0]} bundle-ms 20")
        self.keep(self.a.socket(socket.AF_INET, socket.SOCK_DGRAM)).bind(("", 7000))
        for words, cause in {
            f"add rohc1 type rohc remote {OUTER4[1]} local {OUTER4[0]}": "exists",
            f"add rohc1 type rohc remote {OUTER4[1]} port 7000": "in use",
            f"add rohc1 type rohc remote {OUTER4[1]} local {OUTER6[0]}": "both IPv4 or both IPv6",
            f"add rohc1 link eth0 type rohc remote {OUTER4[1]}": "takes no link",
            "add rohc1 link eth0 type rohc bundle-ms 20": "need remote",
            "add rohc1 type rohc remote 224.0.0.1": "unicast",
            "add rohc1 type rohc remote fe80::1": "link-local",
            "set rohc0 type rohc bundle-ms 5 port 1": "cannot be changed",
            "set rohc0 type rohc remote none": "cannot be changed",
        }.items():
            self.assertIn(cause, self.a.run(f"ip link {words}", check=False).stderr)
        self.assertFalse(self.a.has("rohc1"))
        self.assertIn(f"remote {OUTER4[1]} local {OUTER4[0]} port 5795 bundle-ms 20",
                      self.a.run("ip -d link show rohc0").stdout)
        self.a.ip("link set rohc0 mtu 1500 type rohc bundle-ms 0")
        self.assertEqual((self.a.show()["carrier"], self.a.show()["settings"]["bundle_ms"]), ("tunnel", 0))

    def test_changes_need_privilege_where_the_socket_is(self):
        self.add_tunnel(self.a)
        holder = self.a.spawn("unshare -Urn sleep 1000", stdin=subprocess.DEVNULL)
        wait_for(lambda: Path(f"/proc/{holder.pid}/exe").resolve().name == "sleep", "the namespace")
        self.a.ip(f"link set rohc0 netns {holder.pid}")
        said = run(f"nsenter -t {holder.pid} -U -n ip link set rohc0 type rohc bundle-ms 2", check=False).stderr
        self.assertIn("CAP_NET_ADMIN", said)


class Docs(TunnelCase):
    slow = True

    def test_a_satellite_terminal(self):
        page = Path("Documentation/satellite.rst").read_text()
        blocks = dict(re.findall(r":name: satellite-(\w+)\n\n((?:   .*\n)+)", page))
        self.impair("delay 300ms")
        for host, name in (self.a, "site"), (self.b, "hub"):
            host.run(["bash", "-ec", blocks[name]])
        self.b.ip("addr add 10.2.0.5/32 dev lo")
        calls = Calls(self, "10.2.0.5", 10)
        calls.talk(150)
        calls.wait()
        said = self.a.run(["bash", "-ec", blocks["check"]]).stdout
        self.assertRegex(said, r" 0% packet loss[\s\S]*sent .* datagrams, [\d.]+% saved")
