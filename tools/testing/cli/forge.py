# SPDX-License-Identifier: GPL-2.0
"""Makes packets and capture files of known content, and runs analyze on them."""
import ipaddress
import json
import random
import struct
import subprocess

from pcapfile import TOP

ROHCCTL = TOP / "build/rohcctl"
HOSTS = {4: ("192.0.2.1", "198.51.100.1"), 6: ("2001:db8:1::1", "2001:db8:2::1")}
SYN, PSH, ACK = 2, 8, 16
RAW, ETHERNET = 101, 1
MAC_A, MAC_B = b"\2\0\0\0\0\1", b"\2\0\0\0\0\2"


def run(*words, data=None, status=0, tool=ROHCCTL):
    done = subprocess.run([tool, *map(str, words)], input=data, capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout, done.stderr.decode()


def analyze(data, *words, status=0):
    return json.loads(run("analyze", "-", *words, "--json", data=data, status=status)[0])


def text(data, *words, status=0):
    return run("analyze", "-", *words, data=data, status=status)[0].decode()


def share(report, scheme="rohc"):
    return 100 * report["schemes"][scheme]["bytes_saved"] / report["plain_bytes"]


def figures(report):
    return report["packets"], report["ip_bytes"], report["schemes"]


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def checksum(data):
    return -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF


def put16(data, at, value):
    return data[:at] + struct.pack("!H", value) + data[at + 2:]


def ip(hosts, protocol, body, ident=0, offload=False, flags=0x4000, options=b""):
    """With `offload`, the checksums are as a sender leaves them to its NIC. Too long a packet gets length 0."""
    src, dst = (ipaddress.ip_address(host).packed for host in hosts)
    if protocol in (6, 17) and not flags & 0x3FFF:
        pseudo = src + dst + struct.pack("!II", len(body), protocol)
        body = put16(body, 16 if protocol == 6 else 6,
                     0xFFFF - checksum(pseudo) if offload else checksum(pseudo + body) or 0xFFFF)
    if len(src) == 16:
        return struct.pack("!IHBB", 6 << 28, len(body) if len(body) < 65536 else 0, protocol, 64) + src + dst + body
    size = 20 + len(options) + len(body)
    head = struct.pack("!BBHHHBBH", 0x45 + len(options) // 4, 0, size if size < 65536 else 0, ident, flags, 64,
                       protocol, 0) + src + dst + options
    return (head if offload else put16(head, 10, checksum(head))) + body


def udp(ports, payload):
    return struct.pack("!HHHH", *ports, (8 + len(payload)) % 65536, 0) + payload


def tcp(ports, seq, ack, flags=ACK, payload=b"", options=b""):
    return struct.pack("!HHIIBBHHH", *ports, seq, ack, 80 + 4 * len(options), flags, 502, 0, 0) + options + payload


def timestamps(n):
    return b"\1\1\x08\x0a" + struct.pack("!II", 7000 + n, 9000 + n)


def rtp(n, ssrc=0x1234ABCD, size=20):
    return struct.pack("!BBHII", 0x80, 18, n, 160 * n, ssrc) + noise(size, n)


def call(count=40, hosts=HOSTS[4], ports=(20000, 30000), size=20, **options):
    return [ip(hosts, 17, udp(ports, rtp(n, 0x1234ABCD + ports[0], size)), n, **options) for n in range(count)]


def calls(pairs, count=40):
    """A two-way call for each pair of (local, far) hosts, as (packet, sent). Every other starts at the far side."""
    flows = []
    for n, hosts in enumerate(pairs):
        ports = (20000 + 2 * n, 10000 + 2 * n)
        both = [[(p, True) for p in call(count, hosts, ports)],
                [(p, False) for p in call(count, hosts[::-1], ports[::-1])]]
        flows += both[::-1] if n % 2 else both
    return [item for turn in zip(*flows) for item in turn]


def ethertype(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\0"


def ethernet(packet, sent=True):
    return (MAC_B + MAC_A if sent else MAC_A + MAC_B) + ethertype(packet) + packet


def pcap(frames, link=RAW, snap=262144, order="<", nano=False, step=1000):
    """The frames are `step` microseconds apart."""
    head = struct.pack(order + "IHHiIII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0, 0, snap, link)
    return head + b"".join(
        struct.pack(order + "IIII", 7 + n * step // 10**6, n * step % 10**6 * (1000 if nano else 1),
                    min(len(frame), snap), len(frame)) + frame[:snap] for n, frame in enumerate(frames))


class Section:
    """The blocks of a pcapng section in one byte order."""

    def __init__(self, order="<"):
        self.order = order

    def pack(self, fields, *values):
        return struct.pack(self.order + fields, *values)

    def block(self, kind, body):
        body += bytes(-len(body) % 4)
        return self.pack("II", kind, len(body) + 12) + body + self.pack("I", len(body) + 12)

    def option(self, code, value):
        return self.pack("HH", code, len(value)) + value + bytes(-len(value) % 4)

    def header(self):
        return self.block(0x0A0D0D0A, self.pack("IHHq", 0x1A2B3C4D, 1, 0, -1) + self.option(1, b"hello"))

    def interface(self, link=RAW, snap=0, options=b""):
        return self.block(1, self.pack("HHI", link, 0, snap) + options)

    def packet(self, frame, ticks, interface=0, flags=None, snap=None):
        kept = frame[:snap]
        options = b"" if flags is None else self.option(1, b"note!") + self.option(2, self.pack("I", flags))
        return self.block(6, self.pack("5I", interface, ticks >> 32, ticks % 2**32, len(kept), len(frame))
                          + kept + bytes(-len(kept) % 4) + options)
