# SPDX-License-Identifier: GPL-2.0
"""Bare rtnetlink, to send what the `ip` plug-in would refuse."""
import socket
import struct

NEWLINK, CREATE = 16, 0x600
IFLA_IFNAME, IFLA_LINK, IFLA_LINKINFO, INFO_KIND, INFO_DATA, NESTED = 3, 5, 18, 1, 2, 0x8000


def attr(kind, value):
    data = struct.pack("I", value) if isinstance(value, int) else value
    return struct.pack("HH", 4 + len(data), kind) + data + bytes(-len(data) % 4)


def set_link(host, settings, lower=None):
    """Changes rohc0, or makes it on `lower`. Returns the errno and the kernel's sentence."""
    info = attr(INFO_KIND, b"rohc") + attr(INFO_DATA | NESTED, b"".join(attr(*item) for item in settings.items()))
    body = bytes(16) + attr(IFLA_IFNAME, b"rohc0\0") + attr(IFLA_LINKINFO | NESTED, info)
    if lower:
        with host:
            body += attr(IFLA_LINK, socket.if_nametoindex(lower))
    with host.socket(socket.AF_NETLINK, socket.SOCK_RAW, 0) as rtnl:
        for option in 10, 11:  # NETLINK_CAP_ACK, NETLINK_EXT_ACK
            rtnl.setsockopt(270, option, 1)
        rtnl.send(struct.pack("IHHII", 16 + len(body), NEWLINK, 5 | (CREATE if lower else 0), 1, 0) + body)
        reply = rtnl.recv(4096)
    return -struct.unpack_from("i", reply, 16)[0], reply[40:].split(b"\0")[0].decode(errors="replace")
