# SPDX-License-Identifier: GPL-2.0
"""Many hosts on one Ethernet segment, and checked traffic among them."""
import contextlib
import json
import socket
import struct
import unittest

from net import Host, load_module, wait_for
from traffic import family


def neighbours(host):
    """By link-layer address."""
    return {neighbour["address"]: neighbour for neighbour in host.show()["neighbours"]}


def link_local(host, dev):
    """Waits until the device has one that may be used."""
    def usable():
        shown = json.loads(host.run(f"ip -j -6 addr show dev {dev} scope link -tentative").stdout)
        return [entry["local"] for link in shown for entry in link["addr_info"] if entry]
    return wait_for(usable, "a link-local address")[-1]


def index_of(host, dev):
    with host:
        return socket.if_nametoindex(dev)


def group_socket(host, group, dev="rohc0", port=5004):
    """A UDP socket that has joined the group, and sends to it without hearing itself."""
    made, index = host.socket(family(group), socket.SOCK_DGRAM), index_of(host, dev)
    made.setsockopt(socket.SOL_SOCKET, 33, 1 << 22)  # SO_RCVBUFFORCE
    made.bind(("", port))
    packed = socket.inet_pton(family(group), group)
    if ":" in group:
        made.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, packed + struct.pack("I", index))
        made.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, index)
        made.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
    else:
        for option in socket.IP_ADD_MEMBERSHIP, socket.IP_MULTICAST_IF:
            made.setsockopt(socket.IPPROTO_IP, option, packed + struct.pack("II", 0, index))
        made.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
    return made


def waiting(receiver):
    """The datagrams that the socket holds now."""
    got = []
    receiver.setblocking(False)
    with contextlib.suppress(BlockingIOError):
        while True:
            got.append(receiver.recv(2000))
    return got


class Segment(unittest.TestCase):
    """Station n has the MAC address mac(n), and 192.0.2.n and 2001:db8::n on its rohc0."""

    def setUp(self):
        load_module()
        self.switch = self.host()
        self.switch.ip("link add br0 up type bridge mcast_snooping 0")

    def host(self):
        made = Host()
        self.addCleanup(made.close)
        return made

    @staticmethod
    def mac(n):
        return f"02:00:00:00:{n >> 8:02x}:{n & 255:02x}"

    def plug(self, n):
        host = self.host()
        host.sysctl("ipv6/conf/default/addr_gen_mode", 0)
        self.switch.ip(f"link add port{n} master br0 up type veth peer name eth0 address {self.mac(n)} "
                       f"netns {host.path}")
        host.ip("link set eth0 up")
        return host

    def address(self, host, n, dev):
        host.ip(f"addr add 192.0.2.{n}/24 brd + dev {dev}", f"addr add 2001:db8::{n}/64 dev {dev} nodad",
                f"link set {dev} up")

    def add_rohc(self, host, n, words=""):
        host.ip(f"link add rohc0 link eth0 type rohc multipoint on {words}")
        self.address(host, n, "rohc0")
        wait_for(lambda: "NO-CARRIER" not in host.link()["flags"], "carrier")
        return host

    def stations(self, count, words=""):
        return [self.add_rohc(self.plug(n), n, words) for n in range(1, count + 1)]
