# SPDX-License-Identifier: GPL-2.0
"""The pppd plug-in: against itself, a stock pppd, and a peer with ideas of its own."""
import json
import select
import signal
import struct
from pathlib import Path

from net import Case, run, wait_for
from traffic import connection, incoming, inject, keystrokes, ping, pump, replay, transfer, udp
from wire import ACK, IPCP, IPV6CP, LCP, NAK, PLUGIN, REJECT, REQUEST, Pppd, Wire, framed

ADDRESS, IDENTIFIER, VJ = bytes([3, 6, 192, 0, 2, 2]), bytes([1, 10, *bytes(7), 2]), bytes([2, 6, 0, 0x2D, 15, 1])
XON, XOFF = b"\x11", b"\x13"
IPV6 = bytes([0x60, 0, 0, 0, 0, 0, 59, 64]) + bytes(range(32, 64))


def setUpModule():
    run("modprobe -a ppp_async ppp_deflate", check=False)
    if Path("/sys/module/rohc").exists():
        run("rmmod rohc")


def option(max_cid, *profiles, mrru=0):
    return struct.pack(f"!BBHHHHBB{len(profiles)}H", 2, 12 + 2 * len(profiles), 3, max_cid, mrru, 168,
                       1, 2 + 2 * len(profiles), *profiles)


def links(host):
    return json.loads(host.run("rohcctl show --json").stdout)


class TwoPppds(Case):
    def dial(self, *options):
        self.pppds = [Pppd(host, name, options[n], n + 1) for n, (host, name) in enumerate(self.cable())]
        self.wait_up()

    def wait_up(self, times=1):
        for n, pppd in enumerate(self.pppds, 1):
            pppd.wait_up(times)
            pppd.host.ip(f"addr replace 2001:db8::{n}/64 dev ppp0 nodad")

    def test_compresses_and_starts_afresh_on_redial(self):
        self.dial(f"{PLUGIN} persist holdoff 0 rohc-repetitions 3", f"{PLUGIN} persist holdoff 0")
        for address, headers in (self.B4, 28), (self.B6, 48):
            with connection(self.a, self.b, address) as ends:
                pump(*ends, 60000, midway=lambda: self.a.run("rohcctl refresh ppp0"))
                keystrokes(*ends, 5)
            ping(self.a, address, 1500 - headers)
        for host in self.hosts:
            link = host.show("ppp0")
            tcp = link["tx"]["profiles"]["tcp"]
            self.assertLess(tcp["compressed_bytes"], tcp["header_bytes"] / 2)
            compressed = sum(profile["packets"] for profile in link["tx"]["profiles"].values())
            self.assertEqual((compressed, host.link("ppp0")["mtu"]), (link["tx"]["packets"], 1500))
            self.assertEqual((link["carrier"], link["tx"]["drops"]), ("ppp", {}))
        self.assertEqual(self.a.show("ppp0")["settings"]["repetitions"], 3)
        self.assertIn("tcp", [context["profile"] for context in self.b.contexts(dev="ppp0")])

        self.pppds[0].program.send_signal(signal.SIGHUP)
        self.wait_up(2)
        for host in self.hosts:
            self.assertNotIn("tcp", [context["profile"] for context in host.contexts(dev="ppp0")])
        transfer(self.b, self.a, self.A4, 5000)

        self.pppds[0].program.kill()
        self.pppds[1].program.terminate()
        self.line.close()
        wait_for(lambda: not links(self.a) and not links(self.b), "the links to go")

    def test_unequal_ends(self):
        self.dial(f"{PLUGIN} rohc-max-cid 2 rohc-profiles tcp,ip asyncmap a0000 escape ff",
                  f"{PLUGIN} rohc-max-cid 300 rohc-profiles tcp,udp rohc-mrru 1600")
        flows = [udp(9, b"hello", n, source=4000 + n % 20) for n in range(100)]
        for near, far, address in (self.a, self.b, self.B4), (self.b, self.a, self.A6):
            replay(near, far, flows, "ppp0")
            transfer(near, far, address, 10000)
        a, b = self.a.show("ppp0"), self.b.show("ppp0")
        self.assertEqual([(end[key]["max_cid"], end[key]["mrru"]) for end in (a, b)
                          for key in ("settings", "rx_settings")], [(300, 1600), (2, 0), (2, 0), (300, 1600)])
        for end in a, b:
            self.assertEqual(set(end["tx"]["profiles"]), {"uncompressed", "tcp"})
            self.assertEqual((end["rx"]["drops"], end["rx"]["feedback_ignored"]), ({}, 0))
            self.assertGreater(end["rx"]["feedback"], 0)

    def test_rohcv1_where_both_ends_name_it(self):
        self.dial(f"{PLUGIN} rohc-profiles v1-udp,v1-ip", f"{PLUGIN} rohc-profiles v1-udp,v1-ip,tcp")
        for near, far, address in (self.a, self.b, self.B4), (self.b, self.a, self.A6):
            replay(near, far, [udp(9, b"hello", n) for n in range(30)], "ppp0")
            transfer(near, far, address, 10000)
        for host in self.hosts:
            link = host.show("ppp0")
            self.assertEqual(set(link["tx"]["profiles"]) - {"uncompressed"}, {"v1-udp", "v1-ip"})
            self.assertIn("uo_0", link["rx"]["types"])
            self.assertEqual(link["rx"]["drops"], {})

    def test_falls_back_against_stock_pppd(self):
        self.dial(PLUGIN, "")
        for host in self.hosts:
            host.sysctl("ipv4/tcp_timestamps", 0)
        transfer(self.a, self.b, self.B4, 10000)
        transfer(self.b, self.a, self.A6, 10000)
        self.assertEqual(links(self.a), [])
        for ncp in "IPCP", "IPV6CP":
            self.assertIn(f"{ncp}: no ROHC from the peer: it rejected the option", self.pppds[0].log())
            self.assertIn(f"{ncp}: no ROHC to the peer: it did not ask for it", self.pppds[0].log())
        counts = self.a.run("pppstats -c 1 ppp0").stdout.splitlines()[1].split("|")
        self.assertTrue(all(int(way.split()[2]) for way in counts), "VJ took over in both directions")

    def test_refuses_what_cannot_work(self):
        for options, cause in [("rohc-max-cid 16384", "rohc-max-cid must be"), ("require-mppe", "MPPE"),
                               ("multilink", "multilink"), ("sync", "sync")]:
            done = self.a.run(f"pppd notty noauth {PLUGIN} {options}", check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stdout + done.stderr)


class OtherPeer(Case):
    def setUp(self):
        super().setUp()
        self.wire = Wire(self.addCleanup)
        self.pppd = Pppd(self.a, self.wire.name, f"{PLUGIN} rohc-profiles tcp,udp ipcp-restart 100 ipv6cp-restart 100")
        self.wire.open(LCP)
        self.requests = {ncp: self.wire.expect(ncp, REQUEST)[1:] for ncp in (IPCP, IPV6CP)}

    def answer(self, ncp, code, options):
        self.wire.control(ncp, code, self.requests[ncp][0], options)
        self.requests[ncp] = self.wire.expect(ncp, REQUEST)[1:]
        return self.requests[ncp][1].replace(ADDRESS[:-1] + b"\1", b"")

    def agree(self, ncp, options):
        self.wire.control(ncp, ACK, *self.requests[ncp])
        self.assertEqual(self.wire.ask(ncp, options), (ACK, options))
        self.pppd.wait_up(ncps=["IP" if ncp == IPCP else "LL"])

    def sent_as(self, packet):
        with self.a.tap("ppp0", 0) as tap:
            inject(tap, packet)
        return self.wire.read()[:4].hex()

    def test_haggling(self):
        self.assertEqual(self.requests[IPCP][1][6:], option(15, 0, 6, 0x102))
        self.assertEqual(self.answer(IPCP, NAK, option(3, 6, 0x101, mrru=500)), option(3, 0, 6))
        self.assertEqual(self.answer(IPCP, NAK, option(200, 6)), VJ)
        self.assertIn("it wants more than we offer", self.pppd.log())

        self.assertEqual(self.wire.ask(IPCP, option(20000, 2, 6, 0x102) + ADDRESS), (NAK, option(16383, 0, 6, 0x102)))
        self.assertEqual(self.wire.ask(IPCP, ADDRESS + b"\2\4\0\3"), (REJECT, b"\2\4\0\3"))
        self.assertEqual(self.wire.ask(IPCP, option(1, 6) + ADDRESS + b"\x63\2"), (REJECT, b"\x63\2"))
        self.agree(IPCP, VJ + option(1, 6) + ADDRESS)
        self.assertEqual(self.sent_as(udp(9, b"x")), "ff030003")

    def test_families_sizes_and_restart(self):
        self.agree(IPCP, ADDRESS + option(3, 6))
        self.agree(IPV6CP, IDENTIFIER)
        self.assertEqual([self.sent_as(udp(9, b"x")), self.sent_as(IPV6)], ["ff030003", "ff030057"])

        # One context of the uncompressed profile, whose CID comes in both sizes.
        packet = udp(9, b"x")
        with self.a.tap("ppp0") as tap:
            for protocol, frame in (3, b"\xfc\0\xb7" + packet), (5, packet[:1] + b"\0" + packet[1:]), (3, packet):
                self.wire.send(protocol, frame)
                self.assertEqual(incoming(tap), packet)

        self.wire.control(IPV6CP, REQUEST, 2, IDENTIFIER + option(2, 0x102))
        self.wire.control(IPV6CP, ACK, *self.wire.expect(IPV6CP, REQUEST)[1:])
        self.pppd.wait_up(2, ["LL"])
        settings = self.a.show("ppp0")["settings"]
        self.assertEqual((settings["max_cid"], settings["profiles"]), (3, "uncompressed,tcp,udp"))
        self.assertTrue(self.a.contexts("rx", "ppp0"))

        self.wire.control(LCP, REQUEST, 2)
        wait_for(lambda: not links(self.a), "the link to end with LCP")


class Line(Case):
    """What the line discipline owes pppd, as the kernel's own does."""

    def start_pppd(self, options=""):
        self.wire = Wire(self.addCleanup)
        self.pppd = Pppd(self.a, self.wire.name, f"{PLUGIN} debug noipv6 ipcp-restart 100 lcp-restart 100 {options}")

    def test_xoff_holds_the_output_until_xon(self):
        self.start_pppd("xonxoff")
        self.wire.open(LCP)
        self.wire.expect(IPCP, REQUEST)
        request = framed(struct.pack("!HHBBH", 0xFF03, IPCP, REQUEST, 1, 10) + ADDRESS, range(32))
        self.wire.write(request[:9] + XOFF + request[9:])
        wait_for(lambda: "sent [IPCP ConfAck" in self.pppd.log(), "pppd to answer")
        self.assertEqual(select.select([self.wire.fd], [], [], 1)[0], [])
        self.wire.write(XON)
        self.assertEqual(self.wire.expect(IPCP, ACK), (ACK, 1, ADDRESS))

    def test_a_frame_right_behind_the_lcp_ack_arrives(self):
        """It has control characters that the peer need no longer escape."""
        self.start_pppd()
        _, ident, options = self.wire.expect(LCP, REQUEST)
        self.assertEqual(self.wire.ask(LCP, b""), (ACK, b""))
        ack = framed(struct.pack("!HHBBH", 0xFF03, LCP, ACK, ident, 4 + len(options)) + options, range(32))
        self.wire.write(ack + framed(struct.pack("!HHBcH", 0xFF03, IPCP, REQUEST, XOFF, 10) + ADDRESS))
        self.wire.control(IPCP, REQUEST, 99, ADDRESS)
        self.assertEqual(self.wire.expect(IPCP, ACK), (ACK, XOFF[0], ADDRESS))
