# SPDX-License-Identifier: GPL-2.0
"""Simulated IEEE 802.15.4 radios, set up over generic netlink as iwpan would."""
import os
import socket
import struct

from net import ETH_P_ALL, Host, load_module, run, wait_for
from netlink import NESTED, attr
from stations import link_local

PAN = 0xBEEF
HWSIM_NEW_RADIO, HWSIM_DEL_RADIO, HWSIM_NEW_EDGE = 3, 4, 8
SET_PAN_ID, SET_SHORT_ADDR, SET_NETNS = 10, 11, 20
LLSEC_SETPARAMS, LLSEC_ADD_KEY, LLSEC_ADD_DEV, LLSEC_ADD_SECLEVEL = 37, 39, 42, 48
REQUEST, ACK, CREATE_NEW = 1, 4, 0x600


def exchange(family, command, body):
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 16) as genl:
        flags = REQUEST | ACK | CREATE_NEW
        genl.send(struct.pack("IHHIIBBH", 20 + len(body), family, flags, 1, 0, command, 1, 0) + body)
        return genl.recv(8192)


def request(name, command, attributes):
    """Returns the command's status, which is not negative."""
    reply, at = exchange(16, 3, attr(2, name.encode() + b"\0")), 20
    while struct.unpack_from("H", reply, at + 2)[0] != 1:  # CTRL_ATTR_FAMILY_ID
        at += struct.unpack_from("H", reply, at)[0] + 3 & ~3
    body = b"".join(attr(*item) for item in attributes.items())
    status = struct.unpack_from("i", exchange(struct.unpack_from("H", reply, at + 4)[0], command, body), 16)[0]
    assert status >= 0, f"{name} command {command}: {os.strerror(-status)}"
    return status


class Node(Host):
    """A host with the radio wpan0, and later with IPv6 on `dev`: rohc0, or the kernel's lowpan0."""

    def __init__(self, n, short=False, peers_with_key=()):
        super().__init__()
        self.n, self.address, self.dev = n, f"2001:db8::{n}", None
        self.sysctl("ipv6/conf/default/addr_gen_mode", 0)
        self.sysctl("ipv6/auto_flowlabels", 0)
        before = set(socket.if_nameindex())
        self.radio = request("MAC802154_HWSIM", HWSIM_NEW_RADIO, {})
        (index, name), = set(socket.if_nameindex()) - before
        run(f"ip link set {name} address {self.extended(n).hex(':')}")
        request("nl802154", SET_PAN_ID, {3: index, 9: struct.pack("<H", PAN)})
        if short:
            request("nl802154", SET_SHORT_ADDR, {3: index, 10: struct.pack("<H", 0x100 + n)})
        if peers_with_key:
            self.secure(index, peers_with_key)
        request("nl802154", SET_NETNS, {3: index, 29: self.fd})
        self.ip(f"link set {name} name wpan0", "link set wpan0 up")

    @staticmethod
    def extended(n):
        return bytes([2, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, n])

    def secure(self, index, peers):
        """Encrypts data frames, with a MIC of 8 bytes."""
        key = {2: index, 43: b"\1", 46: b"\1"}
        request("802.15.4 MAC", LLSEC_ADD_KEY, {**key, 48: bytes(range(16)), 49: b"\2"})
        for peer in peers:
            request("802.15.4 MAC", LLSEC_ADD_DEV, {2: index, 5: self.extended(peer), 47: 0, 54: b"\0", 55: b"\0"})
        request("802.15.4 MAC", LLSEC_ADD_SECLEVEL, {2: index, 51: b"\1", 53: b"\x40", 54: b"\0"})
        request("802.15.4 MAC", LLSEC_SETPARAMS, {**key, 41: b"\1", 42: b"\6"})

    def stack(self, words):
        """Adds the kernel's device if `words` is None, and else ours."""
        if self.dev:
            self.ip(f"link del {self.dev}")
        self.dev, kind = ("lowpan0", "lowpan") if words is None else ("rohc0", f"rohc scheme ghc {words}")
        self.ip(f"link add {self.dev} link wpan0 type {kind}", f"link set {self.dev} up",
                f"addr add {self.address}/64 dev {self.dev} nodad")
        self.local = link_local(self, self.dev)

    def listen(self):
        """A socket for the frames that this radio sends or takes, from their MAC header on."""
        made = self.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        made.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)  # SO_RCVBUFFORCE
        made.bind(("wpan0", ETH_P_ALL))
        return made

    def close(self):
        if self.fd is not None:
            request("MAC802154_HWSIM", HWSIM_DEL_RADIO, {1: self.radio})
        super().close()


def network(cleanup, *stacks, short=(), secure=False):
    """Nodes 1, 2, ... in range of each other; see Node.stack(). Those in `short` have short addresses."""
    load_module()
    run("modprobe -a mac802154_hwsim ieee802154_6lowpan nhc_udp")
    numbers, nodes = range(1, len(stacks) + 1), []
    for n in numbers:
        nodes.append(Node(n, n in short, [peer for peer in numbers if secure and peer != n]))
        cleanup(nodes[-1].close)
    for one in nodes:
        for other in set(nodes) - {one}:
            request("MAC802154_HWSIM", HWSIM_NEW_EDGE, {1: one.radio, 2 | NESTED: attr(1, other.radio)})
    for node, words in zip(nodes, stacks):
        node.stack(words)
    return nodes


def find_ghc(one, other):
    """Sends pings until both of our nodes have used GHC."""
    def used():
        one.run(f"ping -c 1 -W 2 -p 00 {other.address}", check=False)
        return all("ghc" in node.show()["tx"]["types"] for node in (one, other))
    wait_for(used, "GHC")


def payload(frame):
    """What follows the MAC header of a frame without security."""
    control = struct.unpack_from("<H", frame)[0]
    return frame[5 + sum(2 if control >> shift & 3 == 2 else 8 for shift in (10, 14)):]
