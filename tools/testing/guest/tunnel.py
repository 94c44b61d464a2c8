# SPDX-License-Identifier: GPL-2.0
"""Two hosts with a router between them, a tunnel across it, and calls to send through that."""
import socket
import struct
import time

from net import Pair, run, wait_for
from traffic import drain, family, rtp

PORT = 5795
OUTER4, OUTER6 = ("198.51.100.2", "203.0.113.2"), ("2001:db8:a::2", "2001:db8:b::2")


class Routed(Pair):
    """The router's devices are named for the hosts behind them. Each host's own is eth0."""

    def route(self):
        self.router = self.host()
        self.router.sysctl("ipv4/ip_forward", 1)
        self.router.sysctl("ipv6/conf/all/forwarding", 1)
        for n, (host, dev) in enumerate(zip(self.hosts, ("left", "right"))):
            gateway4, gateway6 = OUTER4[n][:-1] + "1", OUTER6[n][:-1] + "1"
            near, far = f"02:00:00:00:0{n}:01", f"02:00:00:00:0{n}:02"
            # Fixed neighbours keep ARP and ND out of the counts, and out of a lossy path.
            self.router.ip(f"link add {dev} address {near} type veth peer name eth0 address {far} netns {host.path}",
                           f"addr add {gateway4}/24 dev {dev}", f"addr add {gateway6}/64 dev {dev} nodad",
                           f"link set {dev} up",
                           *(f"neigh add {to[n]} lladdr {far} dev {dev}" for to in (OUTER4, OUTER6)))
            host.ip(f"addr add {OUTER4[n]}/24 dev eth0", f"addr add {OUTER6[n]}/64 dev eth0 nodad", "link set eth0 up",
                    "link set lo up", *(f"neigh add {to} lladdr {near} dev eth0" for to in (gateway4, gateway6)),
                    f"route add default via {gateway4}", f"route add default via {gateway6}")

    def add_tunnel(self, host, words="", outer=OUTER4):
        n = self.hosts.index(host)
        host.ip(f"link add rohc0 type rohc remote {outer[1 - n]} {words}",
                f"addr add 192.0.2.{n + 1} peer 192.0.2.{2 - n} dev rohc0",
                f"addr add 2001:db8::{n + 1}/64 dev rohc0 nodad", "link set rohc0 up")

    def tunnel(self, words="", outer=OUTER4):
        for host in self.hosts:
            self.add_tunnel(host, words, outer)

    def impair(self, words):
        run("modprobe sch_netem", check=False)
        for dev in "left", "right":
            self.router.run(f"tc qdisc replace dev {dev} root netem limit 100000 {words}")

    def sent_by_a(self):
        """The packets and bytes, with their Ethernet headers, that have left host a."""
        sent = self.a.link("eth0")["stats64"]["tx"]
        return sent["packets"], sent["bytes"]


def frames(bundle):
    """The lengths of a bundle's frames, read as the manual says."""
    lengths, at = [], 2
    while at < len(bundle):
        at += not bundle[at]
        long = bundle[at] >= 0xC0
        lengths.append(struct.unpack_from("!H", bundle, at)[0] & 0x3FFF if long else bundle[at])
        at += 1 + long + lengths[-1]
    assert at == len(bundle) and bundle[0] >> 6 == 1
    return lengths


def datagrams(tap):
    """The IPv4 datagrams of a tunnel that have come to the tap."""
    return [packet for outgoing, packet in drain(tap)
            if not outgoing and packet[0] == 0x45 and packet[9] == 17 and packet[22:24] == struct.pack("!H", PORT)]


class Calls:
    """Calls with 20-byte payloads, each from a socket of its own to one that takes them all."""

    def __init__(self, pair, address, count):
        self.sink = pair.b.socket(family(address), socket.SOCK_DGRAM)
        self.sink.setsockopt(socket.SOL_SOCKET, 33, 1 << 26)  # SO_RCVBUFFORCE
        self.sink.bind((address, 0))
        with pair.a:
            self.ends = [socket.socket(family(address), socket.SOCK_DGRAM) for _ in range(count)]
        for end in self.ends:
            end.connect(self.sink.getsockname()[:2])
        for end in self.sink, *self.ends:
            pair.cleanup(end.close)
        self.ticks, self.sent, self.got = 0, set(), []

    def talk(self, ticks, period=0.02):
        """Each call sends a packet in each period. Their turns are spread over it."""
        start = time.monotonic()
        for tick in range(ticks):
            self.ticks += 1
            for n, end in enumerate(self.ends):
                if (wait := start + (tick + n / len(self.ends)) * period - time.monotonic()) > 0.0005:
                    time.sleep(wait)
                packet = rtp(self.ticks + 1000 * n, n + 1, 20)
                self.sent.add(packet)
                end.send(packet)

    def collect(self):
        self.sink.setblocking(False)
        try:
            while True:
                self.got.append(self.sink.recv(2000))
        except BlockingIOError:
            return self.got

    def wait(self):
        """Until all that was sent has come."""
        wait_for(lambda: len(self.collect()) >= len(self.sent), "the calls")
        assert sorted(self.got) == sorted(self.sent), "a packet changed on its way"
