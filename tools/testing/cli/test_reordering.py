# SPDX-License-Identifier: GPL-2.0
"""A bulk transfer whose frames pass one another further than the MSN's interval reaches, as under jitter."""
import struct

import pytest

from forge import ETHERNET, HOSTS, ip, noise, pcap, run, tcp, timestamps

SIZE = 1448
PACKETS = [ip(HOSTS[4], 6, tcp((1, 2), 1 + SIZE * n, 1, payload=noise(SIZE, n), options=timestamps(n // 4)), 7 + n)
           for n in range(1000)]


def records(capture):
    at = 24
    while at < len(capture):
        size = struct.unpack_from("<I", capture, at + 8)[0]
        at += 16 + size
        yield capture[at - size:at]


def cross(moves):
    """Each move takes the frame at one place to another. The frames keep arriving at an even pace."""
    frames = list(records(run("compress", "-", "-", data=pcap(PACKETS))[0]))
    for source, target in moves:
        frames.insert(target, frames.pop(source))
    assert sorted(records(run("decompress", "-", "-", data=pcap(frames, ETHERNET))[0])) == sorted(PACKETS)


@pytest.mark.parametrize("places", range(5, 8))
def test_late_frames_all_arrive(places):
    cross([(20, 22)] + [(at, at + places) for at in range(40, 980, 17)])


@pytest.mark.parametrize("places", range(4, 7))
def test_early_frames_all_arrive(places):
    cross([(20, 20 + places)] + [(at + places, at) for at in range(40, 980, 17)])
