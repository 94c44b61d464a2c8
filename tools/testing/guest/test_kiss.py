# SPDX-License-Identifier: GPL-2.0
"""rohcctl attach ... kiss: a rohc device on a radio modem."""
import json
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from net import Case, wait_for
from radio import Channel, Direwolves, Modem, attach, kiss, ui
from traffic import connection, incoming, inject, keystrokes, ping, pump, transfer, udp

APRS = ui("APRS", "N0CALL-9") + b"\xf0!4903.50N/07201.75W-"


class TwoStations(Case):
    def test_every_scheme_crosses_in_small_frames(self):
        channel = Channel(self.addCleanup, 2)
        for n, (host, name) in enumerate(zip(self.hosts, channel.names), 1):
            attach(host, name, number=n)
        for scheme in "ghc", "vj", "rohc":
            for host in self.hosts:
                host.ip(f"link set rohc0 type rohc scheme {scheme}")
            transfer(self.a, self.b, self.B4, 4000)
            ping(self.a, self.B6, 1280 - 48)
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 20)
            typed = sorted(map(len, channel.log[-20:]))
        self.assertEqual(typed[10], 15)
        self.assertEqual((min(map(len, channel.log)), max(map(len, channel.log))), (15, 255))
        self.assertEqual([host.show()["tx"]["drops"] for host in self.hosts], [{}, {}])


class OneStation(Case):
    def setUp(self):
        super().setUp()
        self.modem = Modem(self.addCleanup)

    def next_frames(self, count):
        frames = []
        while len(frames) < count:
            frames += self.modem.frames()
        return frames

    def test_ui_frames_name_us_and_others_are_left_alone(self):
        attach(self.a, self.modem.name, "callsign n0call-1 peer-callsign N0CALL-2 frame-size 508")
        packet = udp(9, bytes(range(256)))
        others = [APRS, ui("N0CALL-3", "N0CALL-2") + b"\xb1\0", ui("N0CALL-1", "N0CALL-3") + b"\xb1\0", b"LoRa"]
        with self.a.tap("rohc0") as tap:
            self.modem.write(b"".join(map(kiss, others)) + b"\xc0\x23\x50\xc0" +
                             kiss(ui("N0CALL-1", "N0CALL-2") + b"\xcc" + packet))
            self.assertEqual(incoming(tap), packet)
            link = self.a.show()
            self.assertEqual((link["rx"]["drops"], link["tx"]["feedback"], link["warnings"]), ({"foreign": 4}, 0, []))
            self.assertEqual(self.a.link()["stats64"]["rx"]["errors"], 0)
            inject(tap, packet)
        self.assertEqual(self.next_frames(1)[0][:15], ui("N0CALL-2", "N0CALL-1"))
        self.assertEqual((link["carrier"], link["kiss"]["callsign"], link["kiss"]["frame_size"]),
                         ("kiss", "N0CALL-1", 508))

    def test_a_shared_channel_names_the_word_for_kiss(self):
        attach(self.a, self.modem.name, "callsign N0CALL-1")
        self.modem.write(b"".join(kiss(ui("QST", f"N0CALL-{n}") + b"\xb1\0") for n in (2, 3, 2)))
        wait_for(lambda: self.a.show()["peer"]["shared"], "both stations to be heard")
        self.assertIn("attach again with peer-callsign", self.a.show()["warnings"][0])

    def test_the_queue_stays_above_the_compressor(self):
        """A frame takes 44 s at this rate, so the modem has its fill with two of them."""
        attach(self.a, self.modem.name, "air-rate 50")
        with self.a.tap("rohc0", 0) as tap:
            for n in range(5):
                inject(tap, udp(9, bytes(200), n))
        self.next_frames(2)
        time.sleep(0.5)
        qdisc = json.loads(self.a.run("tc -s -j qdisc show dev rohc0").stdout)[0]
        self.assertGreaterEqual(qdisc["qlen"], 3)
        self.assertEqual(self.a.show()["tx"]["packets"] + qdisc["qlen"], 5)
        self.assertGreater(qdisc["options"]["target"], 1280 * 8 / 50 * 1e6)

    def test_a_burst_goes_whole_and_no_faster_than_the_air(self):
        attach(self.a, self.modem.name, "air-rate 19200 key-up-ms 1000")
        began = time.monotonic()
        with self.a.tap("rohc0", 0) as tap:
            for n in range(12):
                inject(tap, udp(9, bytes(212), n))
        frames = []
        while sum(len(frame) > 212 for frame in frames) < 12:
            frames += self.modem.frames()
        self.assertGreater(time.monotonic() - began, 0.8)

    def test_feedback_waits_for_a_packet_and_an_idle_link_is_silent(self):
        other = Modem(self.addCleanup)
        self.a.sysctl("ipv6/conf/default/addr_gen_mode", 3)
        self.a.sysctl("ipv6/conf/default/router_solicitations", -1)
        attach(self.a, self.modem.name, "air-rate 50")
        attach(self.b, other.name, number=2)
        with self.b.tap("rohc0", 0) as tap:
            for n in range(8):
                inject(tap, udp(9, b"x", n))
        frames = []
        while len(frames) < 9:
            frames += other.frames()
        announcement, *packets = frames[:9]
        self.modem.write(kiss(announcement))
        self.next_frames(1)
        self.modem.write(b"".join(map(kiss, packets)))
        wait_for(lambda: self.a.show()["rx"]["packets"] == 8, "the packets")
        time.sleep(2)
        self.assertEqual(self.a.show()["tx"]["frames"], 1)
        with self.a.tap("rohc0", 0) as tap:
            inject(tap, udp(9, b"x"))
        sent = wait_for(lambda: (tx := self.a.show()["tx"])["packets"] and tx, "the packet")
        self.assertTrue(sent["feedback"])

    def test_a_connection_that_ends_is_a_hang_up(self):
        self.a.ip("link set lo up")
        with self.a.socket(socket.AF_INET6) as listener:
            listener.bind(("::1", 8001))
            listener.listen()
            program = attach(self.a, "[::1]:8001")
            with listener.accept()[0] as modem, self.a.tap("rohc0") as tap:
                modem.sendall(kiss(udp(9, b"x")))
                self.assertEqual(incoming(tap), udp(9, b"x"))
        self.assertEqual(program.wait(), 1)
        self.assertIn("hung up", program.stderr.read())
        self.assertFalse(self.a.has("rohc0"))
        self.assertIn("refused", self.a.run("rohcctl attach [::1]:8001 kiss", check=False).stderr)

    def test_bad_words_leave_nothing_behind(self):
        for words, cause in [("callsign N0CALL", "needs the word kiss"), ("kiss callsign N0CALL-16", "callsign must"),
                             ("kiss frame-size 63", "from 64"), ("kiss air-rate fast", "air-rate must"),
                             ("kiss peer-callsign N0CALL", "needs a callsign"), ("kiss multipoint on", "callsign"),
                             ("kiss name lo", "already is a device")]:
            done = self.a.run(f"rohcctl attach {self.modem.name} {words}", check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
        program = self.a.spawn(f"rohcctl attach {self.modem.name} speed 9600 kiss", stdout=subprocess.PIPE,
                               stderr=subprocess.DEVNULL)
        self.assertEqual(program.stdout.readline(), "rohc0\n")


class ManyStations(Case):
    slow = True

    def exchange(self, scheme):
        hosts = [*self.hosts, self.host()]
        channel = Channel(self.addCleanup, len(hosts))
        for n, (host, name) in enumerate(zip(hosts, channel.names), 1):
            attach(host, name, f"callsign N0CALL-{n} multipoint on scheme {scheme}", n)
        channel.broadcast(APRS)
        with ThreadPoolExecutor() as pool:
            runs = [pool.submit(transfer, hosts[n - 2], hosts[n - 1], address, 3000)
                    for n in (1, 2, 3) for address in (f"192.0.2.{n}", f"2001:db8::{n}")]
        for run in runs:
            run.result()

        news = bytes(range(256)) * 4
        listeners = [self.enterContext(host.socket(socket.AF_INET6, socket.SOCK_DGRAM)) for host in hosts]
        for listener in listeners:
            listener.bind(("::", 9))
        listeners[0].setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"rohc0")
        listeners[0].sendto(news, ("ff02::1", 9))
        self.assertEqual([listener.recv(2000) for listener in listeners[1:]], [news, news])

        self.assertLessEqual(max(map(len, channel.log)), 255)
        self.assertIn(ui("N0CALL-3", "N0CALL-2"), {frame[:15] for frame in channel.log})
        for n, host in enumerate(hosts, 1):
            link = host.show()
            self.assertEqual({neighbour["address"] for neighbour in link["neighbours"]},
                             {f"N0CALL-{other}" for other in (1, 2, 3) if other != n})
            self.assertEqual((link["tx"]["drops"], set(link["rx"]["drops"]) - {"link_down"}), ({}, {"foreign"}))
            for neighbour in link["neighbours"]:
                self.assertLess(neighbour["tx"]["compressed_bytes"], neighbour["tx"]["header_bytes"])

    def test_rohc(self):
        self.exchange("rohc")

    def test_vj(self):
        """VJ cannot compress a header whose timestamp has changed. Each connection has a or b at one end."""
        for host in self.hosts:
            host.sysctl("ipv4/tcp_timestamps", 0)
        self.exchange("vj")

    def test_ghc(self):
        self.exchange("ghc")


class Direwolf(Case):
    slow = True

    def test_tcp_and_ipv6_cross_by_audio(self):
        """With a call sign there are segments, and without one there are frames of the least length."""
        wolves = Direwolves(self.addCleanup, self.hosts, 9600)
        for words, address, size in ("callsign N0CALL-{}", self.B6, 300), ("", self.B4, 1):
            programs = [attach(host, "127.0.0.1:8001", "air-rate 9600 key-up-ms 100 " + words.format(n), n)
                        for n, host in enumerate(self.hosts, 1)]
            with connection(self.a, self.b, address) as ends:
                pump(*ends, size)
                keystrokes(*ends, 2)
            self.assertTrue(self.b.show()["rx"]["profiles"]["tcp"]["packets"])
            for program in programs:
                program.terminate()
                self.assertEqual(program.wait(), 0)
        self.assertRegex(wolves.log(0), r"\[0L\] N0CALL-1>QST:")
        self.assertRegex(wolves.log(1), r"\[0(\.\d+)*\] N0CALL-1>QST:")
