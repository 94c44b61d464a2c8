# SPDX-License-Identifier: GPL-2.0
"""Seeded traffic that is meant to reach every format of the notation."""
from random import Random

from fn_layers import AH, GRE, MINE, Extension, IPv4, IPv6
from fn_transports import ESP, ICMP, RTP, TCP, UDP, UDPLite
from rohc_fn.profiles.pcap import Record

BEHAVIORS = ("sequential", "swapped", "uneven", "random", "sequential", "zero")

# Each gives the layers in front of the transport, outermost first.
NETWORKS = {
    "ipv4": lambda: [IPv4("sequential", "uneven")],
    "steady": lambda: [IPv4()],
    "ip-id": lambda: [IPv4(*BEHAVIORS)],
    "ipv6": lambda: [IPv6(0xABCDE)],
    "extensions": lambda: [IPv6(), Extension(Extension.HOP_BY_HOP),
                           Extension(Extension.ROUTING),
                           Extension(Extension.DESTINATION)],
    "nested": lambda: [IPv4("random", "zero"), IPv6(5), IPv4("uneven")],
    "ipv4-in-ipv6": lambda: [IPv6(), IPv4("uneven", "random")],
    "gre": lambda: [IPv4("sequential"), GRE("cks"), IPv4("swapped")],
    "bare-gre": lambda: [IPv4("zero"), GRE(), IPv6()],
    "ah": lambda: [IPv4("zero"), AH()],
    "mine": lambda: [IPv4(), MINE(True), IPv4(), MINE(False)],
}

TRANSPORTS = {
    "tcp": TCP,
    "tcp-sack": lambda: TCP("s"),
    "tcp-timestamps": lambda: TCP("ts"),
    "tcp-odd-options": lambda: TCP("ge"),
    "rtp": lambda: UDP(RTP()),
    "rtp-strides": lambda: UDP(RTP(80, 3000, 0, 90000)),
    "rtp-long-stride": lambda: UDP(RTP(2**28 + 4, 1, 2**22, 0)),
    "rtp-udplite": lambda: UDPLite(RTP(160, 960)),
    "video": lambda: UDP(RTP(3000, video=True)),
    "video-udplite": lambda: UDPLite(RTP(3000, video=True)),
    "udp": UDP,
    "udplite": UDPLite,
    "esp": ESP,
    "ip": ICMP,
}


def _packet(layers, transport):
    ip = [layer for layer in layers if isinstance(layer, IPv4)][-1]
    protocol, packet = transport.protocol, transport.make(ip.addresses)
    for layer in reversed(layers):
        protocol, packet = layer.protocol, layer.wrap(protocol, packet)
    return packet


def traffic(network, transport, length, siblings=0, seed=0, gaps=()):
    """One long connection, then some short ones between the same hosts.

    After each 15 packets, the next of the gaps says how many are lost upstream.
    """
    chance = Random(f"{network} {transport} {seed}")
    layers, inner = NETWORKS[network](), TRANSPORTS[transport]()
    records, now = [], 10**9
    for connection, count in enumerate([length] + [3] * siblings):
        for layer in (*layers, inner):
            if connection:
                layer.sibling()
            else:
                layer.start(chance)
        for number in range(count):
            lost = gaps[number // 15 % len(gaps)] if gaps and number % 15 == 14 else 0
            for _ in range(1 + lost):
                packet = _packet(layers, inner)
                now += 20000 * inner.pause()
            records.append(Record(now, packet))
    return records
