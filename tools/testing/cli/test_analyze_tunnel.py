# SPDX-License-Identifier: GPL-2.0
"""What analyze says about a tunnel."""
import json
import struct
import subprocess

import pytest

from pcapfile import TOP


def packet(call, n, payload, dsfield):
    body = struct.pack("!HHHHBBHII", 4000 + 2 * call, 5004, 20 + payload, 1, 0x80, 18, n, 160 * n, call + 1)
    head = struct.pack("!BBHHHBBH4B4B", 0x45, dsfield, 40 + payload, n, 0x4000, 64, 17, 0, 192, 0, 2, 1, 192, 0, 2, 2)
    return head[:10] + struct.pack("!H", -sum(struct.unpack("!10H", head)) % 0xFFFF) + head[12:] + body + bytes(payload)


@pytest.fixture
def analyze(tmp_path):
    def run(calls, *words, payload=20, jitter=0, dsfields=(0,)):
        capture = tmp_path / "calls.pcap"
        with capture.open("wb") as file:
            file.write(struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))
            for n in range(300):
                for call in range(calls):
                    data = packet(call, n, payload, dsfields[call % len(dsfields)])
                    time = 20000 * n + 20000 * call // calls - n % 2 * jitter
                    file.write(struct.pack("<IIII", *divmod(time, 1000000), len(data), len(data)) + data)
        text, data = (subprocess.check_output([TOP / "build/rohcctl", "analyze", capture, *words, *more], text=True)
                      for more in ([], ["--json"]))
        return text, json.loads(data)["tunnel"]
    return run


def test_ten_calls_pay(analyze):
    text, tunnel = analyze(10)
    assert tunnel["pays"] and "A tunnel would pay" in text
    assert 300 <= tunnel["outer_packets"] < 320
    # Each packet takes a length, a CID unless that is 0, a header, a checksum and its payload.
    assert 300 * (30 + 10 * 25 - 1) <= tunnel["outer_bytes"] < 300 * (30 + 10 * 26)


@pytest.mark.parametrize("payload, jitter", [(20, 0), (20, 500), (160, 0)])
def test_a_single_call_does_not_pay(analyze, payload, jitter):
    text, tunnel = analyze(1, payload=payload, jitter=jitter)
    assert not tunnel["pays"] and "A tunnel would not pay: few packets" in text


def test_long_packets_do_not_pay(analyze):
    assert "would not pay: the headers are too small a part" in analyze(12, payload=400)[0]


def test_the_words_of_the_tunnel_count(analyze):
    usual, over_ipv6 = analyze(10)[1], analyze(10, "remote", "2001:db8::1")[1]
    assert over_ipv6["outer_bytes"] == usual["outer_bytes"] + 20 * usual["outer_packets"]
    assert analyze(10, "bundle-ms", "0")[1]["outer_packets"] >= 3000
    assert analyze(10, dsfields=(0, 0xB8))[1]["outer_packets"] >= 600
