# SPDX-License-Identifier: GPL-2.0
"""The header bytes of traffic that is hard to compress, through simulate with a round trip of 40 ms."""
import json
import struct

import pytest

from forge import HOSTS, MAC_A, MAC_B, ip, noise, pcap, run, udp

V1 = "profiles v1-rtp,v1-udp,v1-esp,v1-ip"
PAYLOAD = 30


def header_bytes(packets, words="", step=10000):
    result = json.loads(run("simulate", "-", "delay", 20, *words.split(), "--json", data=pcap(packets, step=step))[0])
    assert (result["dropped"], result["wrong"]) == (0, 0)
    return (result["wire_bytes"] + result["feedback_bytes"]) / len(packets) - PAYLOAD


def video(group, period, parts):
    """`group` has the frames of one group of pictures in the order in which they are sent."""
    packets = []
    for n in range(1200):
        frame, part = divmod(n, parts)
        shown = frame // len(group) * len(group) + group[frame % len(group)]
        rtp = struct.pack("!BBHII", 0x80, 96 | (part == parts - 1) << 7, n, 90000 + period * shown, 7)
        packets.append(ip(HOSTS[4], 17, udp((20000, 30000), rtp + noise(PAYLOAD, n)), n))
    return packets


@pytest.mark.parametrize("parts", [1, 4])
@pytest.mark.parametrize("period", [3003, 3600])
@pytest.mark.parametrize("group", [(1, 0), (2, 0, 1), (3, 0, 1, 2), (3, 1, 0, 2), (7, 3, 1, 0, 2, 5, 4, 6)], ids=str)
def test_b_frames_cost_about_the_same_under_both_versions(group, period, parts):
    packets = video(group, period, parts)
    v2, v1 = header_bytes(packets), header_bytes(packets, V1)
    assert max(v1, v2) < 4.3 and abs(v2 - v1) < 0.1


def bridged(n):
    return b"\0\0\x65\x58" + MAC_A + MAC_B + b"\x08\x06" + noise(PAYLOAD - 18, n)


def pptp(n):
    """Enhanced GRE with a call ID and both numbers (RFC 2637, section 4.1)."""
    return struct.pack("!HHHHII", 0x3081, 0x880B, PAYLOAD - 16, 5, n, n // 2) + noise(PAYLOAD - 16, n)


@pytest.mark.parametrize("body", [bridged, pptp])
@pytest.mark.parametrize("words, least, most", [
    ("", 1, 1.5),
    ("announce off compat librohc", 1, 1.5),
    ("announce off compat none", 20, 21),
])
def test_gre_without_ip_loses_its_ip_header_where_the_peer_can_restore_it(body, words, least, most):
    assert least <= header_bytes([ip(HOSTS[4], 47, body(n), n) for n in range(500)], words) <= most
