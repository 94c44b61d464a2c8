# SPDX-License-Identifier: GPL-2.0
"""Finds where the headers of an IP packet begin, and which they are."""
from typing import NamedTuple

IP = ("ipv4", "ipv6")
TRANSPORT = ("tcp", "udp", "udp_lite", "esp")

# Protocol numbers, and the encoding methods that the RFCs name for them.
# Which IP follows is up to its version field, as it is in a static chain.
_METHODS = {0: "ip_hop_opt", 4: "ip", 6: "tcp", 17: "udp", 41: "ip",
            43: "ip_rout_opt", 47: "gre", 50: "esp", 51: "ah", 55: "mine",
            60: "ip_dest_opt", 136: "udp_lite"}
_GRE_PAYLOADS = {b"\x08\x00": "ip", b"\x86\xdd": "ip"}
_EOL, _NOP = 0, 1


class Header(NamedTuple):
    method: str
    start: int
    end: int


def _measure(method: str, head: bytes) -> tuple[int, str | None]:
    """A header's size, and the method of the next."""
    match method:
        case "ipv4":
            return 20, _METHODS.get(head[9])
        case "ipv6":
            return 40, _METHODS.get(head[6])
        case "ah":
            return 8 + 4 * head[1], _METHODS.get(head[0])
        case "mine":
            return 12 if head[1] & 0x80 else 8, _METHODS.get(head[0])
        case "gre":
            return (4 + 4 * (head[0] & 0xB0).bit_count(),
                    _GRE_PAYLOADS.get(head[2:4]))
        case "tcp":
            return max(20, 4 * (head[12] >> 4)), None
        case "udp" | "udp_lite":
            return 8, "rtp"
        case "rtp":
            return 12 + 4 * (head[0] & 15), None
        case "esp":
            return 8, None
    return 8 + 8 * head[1], _METHODS.get(head[0])


def find_headers(packet: bytes) -> list[Header]:
    """All that could be headers. Any UDP payload could be RTP."""
    headers, at = [], 0
    method: str | None = "ip"
    while method:
        if method == "ip":
            method = "ipv6" if packet[at:at + 1] >= b"\x60" else "ipv4"
        size, following = _measure(method, packet[at:at + 16].ljust(16))
        if at + size > len(packet):
            break
        headers.append(Header(method, at, at + size))
        at, method = at + size, following
    return headers


def split_options(options: bytes) -> list[bytes]:
    """EOL takes its padding along, as a malformed option takes the rest."""
    found = []
    while options:
        size = len(options)
        if options[0] == _NOP:
            size = 1
        elif options[0] != _EOL and size > 1 and options[1] > 1:
            size = options[1]
        found.append(options[:size])
        options = options[size:]
    return found
