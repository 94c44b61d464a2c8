# SPDX-License-Identifier: GPL-2.0
"""rohcctl attach: a rohc device on a bare line."""
import os
import signal
import socket
import struct
import subprocess
import termios
from pathlib import Path

from net import PATIENCE, Case, run, wait_for
from traffic import background, checksum, incoming, inject, ipv4, ping, transfer, udp
from wire import Wire, attach, framed


def tcp(n):
    """The nth of a flow's one-byte segments."""
    segment = struct.pack("!HHIIHH4xB", 1, 2, n, 1, 0x5010, 256, 7)
    pseudo = ipv4(6, b"")[12:] + struct.pack("!HH", 6, len(segment))
    return ipv4(6, segment[:16] + checksum(pseudo + segment) + segment[18:], n)


class BothEnds(Case):
    def test_every_scheme_carries_traffic(self):
        names = [name for _, name in self.cable()]
        programs = [attach(host, name, number=n) for n, (host, name) in enumerate(zip(self.hosts, names), 1)]
        for scheme in "rohc", "vj", "ghc":
            for host in self.hosts:
                host.ip(f"link set rohc0 type rohc scheme {scheme}")
            for address, headers in (self.B4, 28), (self.B6, 48):
                transfer(self.a, self.b, address, 20000)
                ping(self.a, address, self.a.link()["mtu"] - headers)
        for host in self.hosts:
            link = host.show()
            self.assertEqual((link["carrier"], link["tx"]["drops"]), ("serial", {}))
            self.assertLess(link["tx"]["wire_bytes"], link["tx"]["ip_bytes"])

        with self.a.tap("rohc0", 0) as tap, background(lambda: inject(tap, udp(9, bytes(500)))):
            programs[0].terminate()
            self.assertEqual(programs[0].wait(), 0)
            self.line.close()
            self.assertEqual(programs[1].wait(), 1)
        self.assertIn("hung up", programs[1].stderr.read())
        wait_for(lambda: not self.a.has("rohc0") and not self.b.has("rohc0"), "the devices to go")


class OneEnd(Case):
    def setUp(self):
        super().setUp()
        self.wire = Wire(self.addCleanup)

    def test_frames_are_short_and_have_the_standard_numbers(self):
        attach(self.a, self.wire.name, "announce off")
        self.a.send_in_order("rohc0")
        two = [tcp(1), tcp(2)]
        ipv6 = bytes([0x60, 0, 0, 0, 0, 0, 59, 64]) + bytes(range(32, 64))
        with self.a.tap("rohc0", 0) as tap:
            for words, packets, numbers in [("max-cid 15", two, [0x03, 0x03]), ("max-cid 16", two, [0x05, 0x05]),
                                            ("scheme vj", [*two, udp(9, b"x"), ipv6], [0x2F, 0x2D, 0x21, 0x57]),
                                            ("scheme ghc", [ipv6], [0x1F])]:
                self.a.ip(f"link set rohc0 type rohc {words}")
                for packet in packets:
                    inject(tap, packet)
                frames = [self.wire.read() for _ in packets]
                self.assertEqual([frame[0] for frame in frames], numbers)
                self.assertNotIn(b"}#", self.wire.raw)

    def test_takes_all_forms_and_counts_the_rest(self):
        attach(self.a, self.wire.name)
        packet = udp(9, bytes(range(256)))
        with self.a.tap("rohc0") as tap:
            for head in b"\xff\x03\x00\x21", b"\xff\x03\x21", b"\x00\x21", b"\x21":
                damaged = framed(head + packet).replace(b"ABC", b"ABD")
                self.wire.write(b"RING\r\n" + damaged + framed(b"\xff\x03\xc0\x21\1\1\0\4") + framed(b"\x2d\1\2\3") +
                                framed(head + packet, range(32)))
                self.assertEqual(incoming(tap), packet)
        received = self.a.show()["rx"]
        self.assertEqual((received["packets"], received["drops"]), (4, {"link_error": 8, "not_ip": 4, "scheme": 4}))

    def test_a_writer_that_blocks_is_woken(self):
        """As socat does, it writes far more than the pty holds, and sleeps until there is room."""
        attach(self.a, self.wire.name)
        path, count = Path(os.environ["TMPDIR"], "burst"), 1000
        path.write_bytes(framed(b"\x21" + udp(9, bytes(1400))) * count)
        writer = self.a.spawn(f"dd if={path} bs=2M status=none", stdout=self.wire.fd)
        self.assertEqual(writer.wait(PATIENCE), 0)
        wait_for(lambda: self.a.show()["rx"]["frames"] == count, "the frames")

    def test_vj_hears_of_an_error(self):
        attach(self.a, self.wire.name, "scheme vj")
        full = framed(b"\x2f" + tcp(1)[:9] + b"\0" + tcp(1)[10:])
        same_slot = framed(b"\x2d\x0f" + tcp(2)[36:38] + tcp(2)[40:])
        self.wire.write(full + same_slot + full + b"noise" + same_slot + full)
        wait_for(lambda: self.a.show()["rx"]["frames"] == 5, "the frames")
        self.assertEqual(self.a.show()["rx"]["packets"], 4)

    def test_ends_with_its_device_and_restores_the_port(self):
        before = termios.tcgetattr(self.wire.slave)
        program = attach(self.a, self.wire.name, "speed 9600 repetitions 2")
        self.assertEqual(termios.tcgetattr(self.wire.slave)[5], termios.B9600)
        self.assertEqual(self.a.show()["settings"]["repetitions"], 2)
        self.assertIn("in use", self.b.run(f"rohcctl attach {self.wire.name}", check=False).stderr)
        self.assertTrue(run("rmmod rohc", check=False).returncode)
        self.a.ip("link del rohc0")
        self.assertEqual(program.wait(), 0)
        self.assertEqual(termios.tcgetattr(self.wire.slave), before)

    def test_bad_words_leave_nothing_behind(self):
        for words, cause in [("/dev/null", "not a terminal"), ("/dev/none", "No such file"),
                             (f"{self.wire.name} name lo", "already is a device"),
                             (f"{self.wire.name} name a/b", "not valid"),
                             (f"{self.wire.name} sped 9600", 'did you mean "speed"')]:
            done = self.a.run(f"rohcctl attach {words}", check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
        done = self.a.run(f"setpriv --bounding-set -net_admin rohcctl attach {self.wire.name}", check=False)
        self.assertIn("CAP_NET_ADMIN", done.stderr)
        os.write(self.wire.slave, b"a plain tty again")

    def test_other_number_and_systemd(self):
        run("rmmod rohc")
        self.assertIn("not loaded", self.a.run(f"rohcctl attach {self.wire.name}", check=False).stderr)
        self.assertTrue(run(["insmod", os.environ["ROHC_MODULE"], "ldisc=3"], check=False).returncode)
        run(["insmod", os.environ["ROHC_MODULE"], "ldisc=22"])
        with self.a.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.bind("\0manager")
            program = self.a.spawn(f"rohcctl attach {self.wire.name} name radio0", stdout=subprocess.DEVNULL,
                                   env={**os.environ, "NOTIFY_SOCKET": "@manager"})
            self.assertEqual(manager.recv(100), b"READY=1")
        self.assertTrue(self.a.has("radio0"))
        self.assertRegex(run("cat /proc/tty/ldiscs").stdout, r"rohc +22")
        program.send_signal(signal.SIGINT)
        self.assertEqual(program.wait(), 0)
        run("rmmod rohc")
