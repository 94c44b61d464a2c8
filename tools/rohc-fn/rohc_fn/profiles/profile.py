# SPDX-License-Identifier: GPL-2.0
"""The profiles, and the headers that each takes from a packet."""
from typing import NamedTuple

from .packet import IP, TRANSPORT, Header, find_headers


class Profile(NamedTuple):
    number: int
    rfc: int
    base_header: str
    # The headers that end its chains, and that the base header covers too.
    transport: tuple[str, ...]

    def chains(self, packet: bytes) -> list[list[Header]]:
        """The ways to divide a packet into headers and payload.

        Only the IP profile has a choice. Its longest chain comes first.
        """
        headers = find_headers(packet)
        methods = tuple(header.method for header in headers)
        end = next((number for number, method in enumerate(methods)
                    if method in TRANSPORT), len(methods))
        if not self.transport:
            return [headers[:count] for count in range(end, 0, -1)]
        if methods[end:end + len(self.transport)] != self.transport:
            return []
        return [headers[:end + len(self.transport)]]


def innermost(headers: list[Header]) -> int:
    return max(number for number, header in enumerate(headers)
               if header.method in IP)


TCP = Profile(0x0006, 6846, "co_baseheader", ("tcp",))

# Most specific first.
PROFILES = {profile.number: profile for profile in (
    TCP,
    Profile(0x0101, 5225, "rtp_baseheader", ("udp", "rtp")),
    Profile(0x0107, 5225, "udplite_rtp_baseheader", ("udp_lite", "rtp")),
    Profile(0x0102, 5225, "udp_baseheader", ("udp",)),
    Profile(0x0108, 5225, "udplite_baseheader", ("udp_lite",)),
    Profile(0x0103, 5225, "esp_baseheader", ("esp",)),
    Profile(0x0104, 5225, "iponly_baseheader", ()),
)}
