# SPDX-License-Identifier: GPL-2.0
"""The far end of a serial line, played by the test, and the programs for the near end."""
import binascii
import os
import select
import struct
import subprocess
import tty
from pathlib import Path

from net import PATIENCE, wait_for

PLUGIN = f"plugin {Path(__file__).resolve().parents[3]}/build/rohc.so"
LCP, IPCP, IPV6CP = 0xC021, 0x8021, 0x8057
REQUEST, ACK, NAK, REJECT = 1, 2, 3, 4
MIRROR = bytes(int(f"{n:08b}"[::-1], 2) for n in range(256))


def fcs(data):
    crc = binascii.crc_hqx(data.translate(MIRROR), 0xFFFF) ^ 0xFFFF
    return struct.pack(">H", crc).translate(MIRROR)


def framed(data, escaped=()):
    stuffed = (bytes([0x7D, octet ^ 0x20] if octet in (0x7D, 0x7E, *escaped) else [octet])
               for octet in data + fcs(data))
    return b"~" + b"".join(stuffed) + b"~"


def attach(host, name, words="", number=1):
    """Returns the running rohcctl once rohc0 is up, with the addresses of end 1 or 2."""
    program = host.spawn(f"rohcctl attach {name} {words}", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert program.stdout.readline() == "rohc0\n", program.stderr.read()
    host.ip(f"addr add 192.0.2.{number} peer 192.0.2.{3 - number} dev rohc0",
            f"addr add 2001:db8::{number}/64 dev rohc0 nodad", "link set rohc0 up")
    return program


class Pppd:
    def __init__(self, host, name, options, number=1, program="pppd"):
        self.host, self.path = host, Path(os.environ["TMPDIR"], f"pppd{number}.log")
        self.path.write_text("")
        self.program = host.spawn(
            f"{program} {name} 115200 nodetach local nocrtscts noauth nolock logfile {self.path} lcp-echo-interval 0 "
            f"lcp-restart 1 lcp-max-configure 100 ipcp-restart 10 ipv6cp-restart 10 "
            f"192.0.2.{number}:192.0.2.{3 - number} ipv6 ::{number},::{3 - number} {options}")

    def log(self):
        return self.path.read_text()

    def wait_up(self, times=1, ncps=("IP", "LL")):
        wait_for(lambda: all(self.log().count(f"remote {ncp} address") >= times for ncp in ncps), "PPP")


class Wire:
    def __init__(self, cleanup):
        self.fd, self.slave = os.openpty()
        self.name, self.unread = os.ttyname(self.slave), b""
        tty.setraw(self.slave)
        cleanup(os.close, self.slave)
        cleanup(self.hang_up)

    def hang_up(self):
        if self.fd is not None:
            os.close(self.fd)
        self.fd = None

    def write(self, octets):
        os.write(self.fd, octets)

    def read(self):
        """The next frame, without its FCS, which must be right."""
        while b"~" not in self.unread.lstrip(b"~"):
            assert select.select([self.fd], [], [], PATIENCE)[0], "no frame came"
            self.unread += os.read(self.fd, 4096)
        self.raw, self.unread = self.unread.lstrip(b"~").split(b"~", 1)
        first, *rest = self.raw.split(b"}")
        frame = first + b"".join(bytes([part[0] ^ 0x20]) + part[1:] for part in rest)
        assert fcs(frame[:-2]) == frame[-2:]
        return frame[:-2]

    def send(self, protocol, data):
        self.write(framed(struct.pack("!HH", 0xFF03, protocol) + data, range(32)))

    def control(self, protocol, code, ident, options=b""):
        self.send(protocol, struct.pack("!BBH", code, ident, 4 + len(options)) + options)

    def expect(self, protocol, *codes):
        """Skips to a control packet with one of the codes, and returns (code, identifier, options)."""
        while True:
            frame = self.read()
            if frame[:4] == struct.pack("!HH", 0xFF03, protocol) and frame[4] in codes:
                return frame[4], frame[5], frame[8:]

    def ask(self, protocol, options):
        self.control(protocol, REQUEST, 1, options)
        return self.expect(protocol, ACK, NAK, REJECT)[::2]

    def open(self, protocol, options=b""):
        """Acknowledges pppd's request, then has ours acknowledged."""
        self.control(protocol, ACK, *self.expect(protocol, REQUEST)[1:])
        assert self.ask(protocol, options) == (ACK, options)
