# SPDX-License-Identifier: GPL-2.0
"""The vj and ghc schemes in rohcctl, with tshark as an independent decoder."""
import ipaddress
import itertools
import json
import re
import struct
import subprocess

import pytest

import pcapfile
from pcapfile import CAPTURES, TOP

MORE_CAPTURES = sorted((TOP.parent / "shared/captures").glob("*/*/ip.pcap"))
PREFIXES = ["2001:db8::/64", "fd00:1230::/28", "2001:db8::abcd/128", "2001:db8:1::aa00:0:0/88"]


def rohcctl(*args):
    done = subprocess.run([TOP / "build/rohcctl", *args], capture_output=True, text=True)
    assert done.returncode == 0 or (done.returncode == 1 and args[0] == "simulate"), done.stderr
    return done.stdout


def tshark(path, *args):
    return subprocess.run(["tshark", "-nr", path, *args], capture_output=True, text=True,
                          check=True).stdout


def round_trip(folder, capture, *words):
    rohcctl("compress", capture, folder / "frames.pcap", *words)
    rohcctl("decompress", folder / "frames.pcap", folder / "back.pcap", *words)
    assert pcapfile.read(folder / "back.pcap") == pcapfile.read(capture), capture
    return folder / "frames.pcap"


def joined(folder, packets):
    pcapfile.write(folder / "in.pcap", packets)
    return folder / "in.pcap"


def captured(pattern):
    return [p for c in CAPTURES if c.match(pattern) for p in pcapfile.packets(c)]


@pytest.mark.parametrize("words", ["vj", "vj slots 1", "vj slots 256", "ghc", "ghc ghc off"])
@pytest.mark.parametrize("captures", [CAPTURES, MORE_CAPTURES], ids=["own", "more"])
def test_every_capture_round_trips(tmp_path, captures, words):
    if not captures:
        pytest.skip("there are no further captures beside the checkout")
    for capture in captures:
        round_trip(tmp_path, capture, "scheme", *words.split())


@pytest.mark.parametrize("scheme", ["vj", "ghc"])
@pytest.mark.parametrize("faults", ["loss 5", "loss 20 burst 4"])
def test_loss_yields_no_wrong_packet(tmp_path, scheme, faults):
    capture = joined(tmp_path, captured("*"))
    for seed in range(10):
        result = json.loads(rohcctl("simulate", capture, "scheme", scheme, *faults.split(),
                                    "seed", str(seed), "--json"))
        assert result["lost"] > 0 and result["wrong"] == 0
        assert scheme == "vj" or result["dropped"] == 0


def checksum(data):
    return struct.pack(">H", -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF)


def every_vj_form():
    seq = ack = window = ident = 1000
    addresses = bytes([192, 0, 2, 1, 192, 0, 2, 2])
    for steps in itertools.product([0, 1, 200, 300], [0, 1, 200, 40000], [0, 5, 200, -1],
                                   [0, 1, 200, -1]):
        seq, ack, window, ident = (a + b for a, b in zip((seq, ack, window, ident), steps))
        tcp = struct.pack(">HHIIHH4x", 1, 2, seq, ack, 0x5010 | ident % 2 * 8, window) + b"x"
        ip = struct.pack(">HHHHH", 0x4500, 41, ident, 0x4000, 0x4006)
        yield (ip + checksum(ip + addresses) + addresses + tcp[:16]
               + checksum(addresses + bytes([0, 6, 0, 21]) + tcp) + tcp[18:])


def test_tshark_restores_the_same_tcp_headers(tmp_path):
    """Without timestamps, since tshark 4.0 keeps no TCP options in its slots."""
    capture = joined(tmp_path, [*captured("tcp-no-timestamps-v4.pcap"), *every_vj_form()])
    frames = round_trip(tmp_path, capture, "scheme", "vj")
    names = ("ip.src ip.dst ip.len ip.id ip.ttl ip.dsfield ip.flags tcp.srcport tcp.dstport "
             "tcp.seq_raw tcp.ack_raw tcp.flags tcp.window_size_value tcp.checksum "
             "tcp.urgent_pointer tcp.options tcp.len").split()
    fields = ["-Tfields", *(f"-e{name}" for name in names)]
    assert tshark(frames, *fields).splitlines() == tshark(capture, *fields).splitlines()
    assert sum(f[3:5] == b"\x00\x2d" for f in pcapfile.packets(frames)) > 100


def ipv6(payload, protocol=59, src="fe80::1", dst="fe80::2", word=0, hops=64):
    addresses = ipaddress.IPv6Address(src).packed + ipaddress.IPv6Address(dst).packed
    return struct.pack(">IHBB", 6 << 28 | word, len(payload), protocol, hops) + addresses + payload


def udp(src=5000, dst=5001):
    return struct.pack(">HHHH", src, dst, 12, 0x1234) + b"data"


def every_iphc_form():
    unicast = ["::", "fe80::1122:3344:5566:7788", "fe80::ff:fe00:12", "2001:db9::1",
               "2001:db8::1", "2001:db8::ff:fe00:34", "fd00:1230::9", "2001:db8::abcd",
               "2001:db8:1::aa00:fe00:56"]
    multicast = ["ff02::1a", "ff05::1:3", "ff02::1:ff00:1234", "ff02:1::1",
                 "ff3e:140:2001:db8::1122:3344"]
    for src, dst in itertools.product(unicast, unicast + multicast):
        yield ipv6(b"data", src=src, dst=dst)
    for word, hops in itertools.product([0, 0xB912345, 0x212345, 0xB900000], [0, 1, 64, 99, 255]):
        yield ipv6(b"data", word=word, hops=hops)
    for ports in itertools.product([5000, 0xF012, 0xF0B3], repeat=2):
        yield ipv6(udp(*ports), 17)
    for protocol, body in [(0, "05020000 0100"), (60, "1e03112233 00"), (60, "1e0411223344"),
                           (43, "fd0011223344"), (44, "000011223344")]:
        yield ipv6(bytes.fromhex("1100" + body) + udp(), protocol)
        yield ipv6(bytes.fromhex("3b00" + body), protocol)
    yield ipv6(bytes.fromhex("3b00 0000 00000000"), 135)
    yield ipv6(ipv6(udp(), 17), 41, src="2001:db9::1", dst="2001:db9::2")


def test_tshark_restores_the_same_ipv6_packets(tmp_path):
    packets = [*every_iphc_form(), *captured("*-v6.pcap")]
    frames = round_trip(tmp_path, joined(tmp_path, packets), "scheme", "ghc", "ghc", "off",
                        "prefixes", ",".join(PREFIXES))
    contexts = [f"-o6lowpan.context{n}:{prefix}" for n, prefix in enumerate(PREFIXES)]
    dumps = tshark(frames, "-x", *contexts).strip().split("\n\n")
    for packet, dump in zip(packets, dumps, strict=True):
        # Of nested headers, the outermost is restored last.
        rows = re.findall(r"Decompressed 6LoWPAN IPHC.*\n((?:[0-9a-f]{4}  .*\n?)+)", dump)[-1]
        assert "".join(row[6:53] for row in rows.splitlines()).replace(" ", "") == packet.hex()
