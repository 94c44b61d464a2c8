# SPDX-License-Identifier: GPL-2.0
"""Announcements and fallback: ends that differ, and a far end that comes and goes."""
import contextlib
import socket
import struct
import time
import zlib

from net import ETH_P_ROHC, Case, wait_for
from traffic import connection, drain, keystrokes, ping, transfer
from wire import attach

QUESTION, ANSWER = 1, 2


def announcement(flags=QUESTION, instance=7, max_cid=15, profiles=0xFF, mrru=0):
    """As the manual describes it, in ROHC's envelope."""
    fields = struct.pack("!BBIHBHHH", 1, flags, instance, 0, 0, max_cid, profiles, mrru)
    return b"\xf0\x15\xef\xc5" + fields + struct.pack("!I", zlib.crc32(fields))


class Announcing(Case):
    def flows(self, count, address=Case.B4):
        """Returns a function that sends a datagram on each of `count` flows, and waits for it."""
        sink, source = (host.socket(socket.AF_INET, socket.SOCK_DGRAM) for host in (self.b, self.a))
        for end in sink, source:
            self.addCleanup(end.close)
        sink.bind(("", 7000))
        # Each address of this network is the far end's own.
        self.b.ip("route add local 198.18.0.0/16 dev lo", "link set lo up")
        self.a.ip(f"route add 198.18.0.0/16 via {address}")

        def send():
            for first in range(0, count, 32):
                batch = range(first, min(first + 32, count))
                for n in batch:
                    source.sendto(b"flow %4d" % n, (f"198.18.{n // 250}.{n % 250 + 1}", 7000))
                self.assertEqual(sorted(sink.recv(99) for _ in batch), [b"flow %4d" % n for n in batch])
        return send

    def offer(self, address=Case.B4, count=4):
        """Sends datagrams that may be lost."""
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as source:
            source.bind(("", 7001))
            for _ in range(count):
                source.sendto(b"may be lost", (address, 7001))

    def until(self, condition, what, host=None):
        """Keeps traffic flowing until the condition holds of `rohcctl show`."""
        return wait_for(lambda: self.offer() or condition((host or self.a).show()), what)

    def meet(self):
        for host in self.hosts:
            self.until(lambda link: link["peer"]["state"] == "announced", "the announcements", host)

    def assert_warns(self, words, host=None):
        warnings = (host or self.a).show()["warnings"]
        self.assertEqual([words in warning for warning in warnings], [True], warnings)


class Agreement(Announcing):
    def setUp(self):
        super().setUp()
        self.ethernet()

    def test_the_lower_max_cid_holds_from_the_first_packet(self):
        self.rohc("max-cid 255", "max-cid 31")
        send = self.flows(100)
        for _ in range(6):
            send()
        self.assertEqual(max(context["cid"] for context in self.a.contexts("tx")), 31)
        self.assertRegex(self.a.run("rohcctl show").stdout, "peer +announced scheme rohc +max-cid 31")
        self.assertEqual(self.a.show()["compat"], {"resolved": "none", "departures": ["v2-bare-ip", "v2-bare-gre"]})
        self.assert_clean()

    def test_cid_size_profiles_and_mrru(self):
        self.rohc("max-cid 255 mrru 3000", "max-cid 7 profiles tcp,ip")
        self.meet()
        self.flows(20)()
        transfer(self.a, self.b, self.B4)
        transfer(self.b, self.a, self.A6)
        link = self.a.show()
        self.assertLessEqual({"scheme": "rohc", "max_cid": 7, "large_cids": False, "mrru": 0,
                              "profiles": "uncompressed,tcp,ip"}.items(), link["peer"].items())
        self.assertGreater(link["tx"]["profiles"]["ip"]["packets"], 0)
        others = [warning for warning in link["warnings"] if not warning.startswith("contexts are short")]
        self.assertEqual((others, self.b.show()["warnings"]), ([], []))

    def test_an_announcement_raises_no_limit_of_ours(self):
        self.add_rohc(self.a, "max-cid 3 profiles udp")
        with self.b.tap("eth0", ETH_P_ROHC) as tap:
            frame = announcement(QUESTION, max_cid=16383, profiles=0xFFFF, mrru=65535)
            for sent in frame[:-1] + b"\0", frame[:9], frame:
                tap.sendto(sent, ("eth0", ETH_P_ROHC, 0, 0, b"\xff" * 6))
            # Even the damaged ones are traffic, so a question may come before the answer, or with it.
            while not (answer := tap.recv(99).lstrip(b"\xe0"))[5] & ANSWER:
                pass
        self.assertEqual(answer[:5] + answer[10:19], bytes.fromhex("f015efc5 01 0007 00 0003 0009 0000"))
        self.assertEqual(self.a.show()["peer"]["announcements_received"], 1)
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as source:
            for port in range(7000, 7020):
                source.sendto(b"x", (self.B4, port))
        self.assertLessEqual({context["cid"] for context in self.a.contexts("tx")}, {0, 1, 2, 3})


class ManyFlows(Announcing):
    count = 250

    def test_without_max_cid_all_stay_compressed(self):
        self.ethernet()
        self.rohc()
        self.meet()
        send = self.flows(self.count)
        for _ in range(8):
            send()
        before = self.a.show()["tx"]
        send()
        after = self.a.show()["tx"]
        self.assertEqual(after["profiles"]["udp"]["packets"] - before["profiles"]["udp"]["packets"], self.count)
        self.assertLess(after["compressed_bytes"] - before["compressed_bytes"], 9 * self.count)
        self.assert_clean()


class AThousandFlows(ManyFlows):
    slow, count = True, 1000


class Fallback(Announcing):
    """The far end has its address on the lower device for as long as it has no rohc device."""

    def without_device(self):
        self.b.ip(f"addr add {self.B4} peer {self.A4} dev {self.lower}")

    def check(self, words=""):
        self.without_device()
        self.add_rohc(self.a, f"fallback on {words}")
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 3)
            self.assertEqual(self.a.show()["tx"]["types"], {})
            self.assert_warns("plain IP")

            self.b.ip(f"addr del {self.B4} peer {self.A4} dev {self.lower}")
            self.add_rohc(self.b, words)
            wait_for(lambda: keystrokes(*ends, 3) or not self.a.show()["peer"]["plain"], "compression")
            before = self.b.show()["rx"]["packets"]
            keystrokes(*ends, 10)
            self.assertGreaterEqual(self.b.show()["rx"]["packets"], before + 10)
            self.assertEqual(self.a.show()["warnings"], [])

            self.b.ip("link del rohc0")
            self.without_device()
            wait_for(lambda: self.a.show()["peer"]["state"] == "gone", "the peer's last word")
            keystrokes(*ends, 3)

    def test_ethernet(self):
        self.ethernet()
        self.check()


class FallbackElsewhere(Fallback):
    slow = True

    def test_ethernet(self):
        self.ethernet()
        self.check("scheme ghc")

    def test_slip(self):
        self.slip()
        self.check("scheme vj")

    def test_tun(self):
        self.tun()
        self.check()

    def test_a_peer_that_vanishes_without_a_word(self):
        self.ethernet()
        self.rohc("fallback on")
        self.until(lambda link: not link["peer"]["plain"], "compression")
        self.b.ip("link set rohc0 type rohc announce off", "link del rohc0")
        self.without_device()
        with self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as sink:
            sink.bind(("", 7001))
            self.until(lambda link: link["peer"]["plain"], "fallback")
            self.offer()
            self.assertEqual(sink.recv(99), b"may be lost")

    def test_bare_line(self):
        for number, (host, name) in enumerate(self.cable(), 1):
            attach(host, name, "fallback on", number)
        ping(self.a, self.B4)
        self.until(lambda link: link["tx"]["profiles"], "compression")
        self.b.ip("link set rohc0 type rohc scheme ghc")
        self.until(lambda link: link["peer"]["scheme"] == "ghc", "the new scheme")
        transfer(self.a, self.b, self.B4)


class Warnings(Announcing):
    slow = True

    def test_a_black_hole_saves_nothing_and_gets_few_questions(self):
        self.ethernet()
        self.add_rohc(self.a)
        time.sleep(1.2)
        self.assertEqual(self.a.show()["tx"]["frames"] > 0, self.a.show()["tx"]["packets"] > 0)
        self.until(lambda link: link["peer"]["announcements_sent"] == 4, "the last question")
        self.assert_warns("nothing comes back")
        self.assertNotRegex(self.a.run("rohcctl show").stdout, "sent .* saved")

    def test_a_one_way_link_is_left_alone(self):
        self.ethernet()
        self.rohc("feedback off")
        with self.b.tap("eth0") as tap:
            send = self.flows(2)
            for _ in range(5):
                send()
            self.assertNotIn(b"\xef\xc5\1", b"".join(frame for _, frame in drain(tap)))
        self.assertEqual([host.show()["warnings"] for host in self.hosts], [[], []])

    def differ(self, here, there):
        self.rohc(f"scheme {here}", f"scheme {there}")
        self.meet()
        transfer(self.a, self.b, self.B4)
        for host, scheme in zip(self.hosts, (there, here)):
            self.assertEqual(host.show()["peer"]["scheme"], scheme)
            self.assert_warns("another scheme", host)

    def test_schemes_that_differ_on_ethernet(self):
        self.ethernet()
        self.differ("rohc", "ghc")

    def test_schemes_that_differ_where_the_link_names_none(self):
        self.tun()
        self.differ("rohc", "vj")

    def test_several_stations(self):
        third, switch = self.host(), self.host()
        switch.ip("link add br0 up type bridge")
        for n, host in enumerate((*self.hosts, third)):
            switch.ip(f"link add p{n} up master br0 type veth peer name eth0 netns {host.path}")
            host.ip("link set eth0 up")
        self.lower = "eth0"
        self.rohc()
        self.meet()
        self.assertEqual(self.a.show()["warnings"], [])
        self.add_rohc(third)
        self.until(lambda link: link["peer"]["shared"], "the third station to show")
        self.assert_warns("several stations")
        self.assert_warns("name one with peer,")

    def test_fallback_without_announcements(self):
        self.ethernet()
        self.rohc("fallback on announce off")
        self.assert_warns("announce is off here")

    def test_a_lower_link_that_drops(self):
        self.ethernet()
        self.rohc()
        self.meet()
        self.a.run("tc qdisc replace dev eth0 root pfifo limit 0")
        with contextlib.suppress(OSError):
            self.offer(count=10)
        wait_for(lambda: any("lower link drops" in warning for warning in self.a.show()["warnings"]), "the warning")
