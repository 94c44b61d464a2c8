# SPDX-License-Identifier: GPL-2.0
"""Many stations on one Ethernet segment."""
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

from net import ETH_P_ROHC, run, unexplained_drops, wait_for
from stations import Segment, group_socket, link_local, neighbours, waiting
from traffic import checksum, connection, drain, keystrokes, ping, rtp, transfer

SCHEMES = "rohc", "vj", "ghc"


def drops(host):
    """Without the frames of others that came while the station's device was still down."""
    link = host.show()
    link["rx"]["drops"].pop("link_down", None)
    return link["tx"]["drops"], unexplained_drops(host, link)


def call(sender, receiver, address, count, ssrc):
    """Sends RTP, and returns the numbers of the packets that have arrived, each as it was sent."""
    arrived = []
    with sender.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
            receiver.socket(socket.AF_INET, socket.SOCK_DGRAM) as far:
        far.bind((address, 0))
        far.settimeout(0.5)
        near.connect(far.getsockname())
        for n in range(count):
            near.send(rtp(n, ssrc))
            try:
                got = far.recv(2000)
            except TimeoutError:
                continue
            arrived.append(struct.unpack("!H", got[2:4])[0])
            assert got == rtp(arrived[-1], ssrc)
    return arrived


class Basics(Segment):
    def test_three_stations_under_each_scheme(self):
        hosts = self.stations(3)
        for scheme in SCHEMES:
            with self.subTest(scheme):
                for host in hosts:
                    host.ip(f"link set rohc0 type rohc scheme {scheme}")
                before = [drops(host) for host in hosts]
                for n, host in enumerate(hosts):
                    transfer(host, hosts[n - 1], f"192.0.2.{(n - 1) % 3 + 1}", 9000)
                    transfer(host, hosts[n - 2], f"2001:db8::{(n - 2) % 3 + 1}", 9000)
                for group in "239.1.2.3", "ff02::123":
                    ends = [group_socket(host, group) for host in hosts]
                    ends[0].sendto(b"to all", (group, 5004))
                    self.assertEqual([end.recv(99) for end in ends[1:]], [b"to all"] * 2)
                    for end in ends:
                        end.close()
                self.assertEqual([drops(host)[0] for host in hosts], [tx for tx, _ in before])
                self.assertEqual(set(neighbours(hosts[0])), {self.mac(2), self.mac(3)})
                sent = hosts[0].show()["tx"]
                self.assertLess(sent["wire_bytes"], sent["ip_bytes"])


class Stations(Segment):
    slow = True

    def test_show_and_contexts_name_the_neighbours(self):
        a, b, c = self.stations(3)
        with connection(a, b, "192.0.2.2") as to_b, connection(a, c, "192.0.2.3") as to_c:
            keystrokes(*to_b, 20)
            keystrokes(*to_c, 5)
            flows = {(context["neighbour"], context["flow"]["dst"]) for context in a.contexts("tx")
                     if context["profile"] == "tcp"}
            self.assertEqual(flows, {(self.mac(2), "192.0.2.2"), (self.mac(3), "192.0.2.3")})
            known = neighbours(a)
            self.assertGreater(known[self.mac(2)]["tx"]["packets"], known[self.mac(3)]["tx"]["packets"])
            self.assertGreaterEqual(a.link()["stats64"]["tx"]["packets"],
                                    sum(neighbour["tx"]["packets"] for neighbour in known.values()))
            for command in "show", "contexts":
                self.assertIn(self.mac(3), a.run(f"rohcctl {command} rohc0").stdout)
            a.run("rohcctl flush rohc0 side tx")
            keystrokes(*to_b, 3)
            self.assertEqual(drops(b), ({}, {}))
        self.assertIn("cid names no context", a.run("rohcctl flush rohc0 cid 14", check=False).stderr)

    def test_a_late_station_decodes_the_first_multicast_that_it_hears(self):
        a, = self.stations(1)
        with group_socket(a, "239.1.2.3") as sender:
            for n in range(30):
                sender.sendto(rtp(n), ("239.1.2.3", 5004))
            b = self.add_rohc(self.plug(2), 2)
            with group_socket(b, "239.1.2.3") as receiver:
                sender.sendto(rtp(30), ("239.1.2.3", 5004))
                self.assertEqual(receiver.recv(999), rtp(30))
        self.assertEqual(drops(b), ({}, {}))

    def test_a_station_that_restarts_harms_no_other(self):
        a, b, c = self.stations(3)
        with connection(a, b, "192.0.2.2") as steady:
            for _ in range(2):
                keystrokes(*steady, 10)
                transfer(a, c, "192.0.2.3", 9000)
                c.ip("link del rohc0")
                keystrokes(*steady, 10)
                self.add_rohc(c, 3)
            transfer(a, c, "192.0.2.3", 9000)
        self.assertEqual(drops(b), ({}, {}))
        self.assertEqual(neighbours(a)[self.mac(2)]["rx"]["drops"], {})

    def test_fallback_is_decided_for_each_neighbour(self):
        a, b = self.stations(2, "fallback on")
        plain = self.plug(3)
        self.address(plain, 3, "eth0")
        for address in "192.0.2.", "2001:db8::":
            transfer(a, b, address + "2", 30000)
            transfer(a, plain, address + "3", 30000)
            transfer(plain, a, address + "1", 30000)
        ping(plain, link_local(a, "rohc0") + "%eth0")
        with group_socket(a, "239.1.2.3") as sender, group_socket(plain, "239.1.2.3", "eth0") as receiver:
            sender.sendto(b"to all", ("239.1.2.3", 5004))
            self.assertEqual(receiver.recv(99), b"to all")
        known = neighbours(a)
        self.assertIn("tcp", known[self.mac(2)]["tx"]["profiles"])
        self.assertEqual(known[self.mac(3)]["tx"]["profiles"], {})

    def test_the_lower_device_keeps_its_own_traffic(self):
        a, b = self.stations(2)
        for n, host in enumerate((a, b), 1):
            host.ip(f"addr add 10.0.0.{n}/24 dev eth0")
            host.sysctl("ipv4/conf/all/rp_filter", 1)
        ping(a, "10.0.0.2")
        ping(a, link_local(b, "eth0") + "%eth0")
        self.assertEqual(neighbours(a), {})
        ping(a, "192.0.2.2")
        ping(a, link_local(b, "rohc0") + "%rohc0")
        b.ip(f"link set eth0 address {self.mac(9)}")
        self.assertEqual(b.link()["address"], self.mac(9))
        ping(b, "192.0.2.1")

    def test_a_link_of_two_derives_addresses_once_the_peer_has_announced_itself(self):
        a, b = hosts = [self.plug(1), self.plug(2)]
        for announce, header in ("off", 7), ("on", 3):
            for n, host in enumerate(hosts, 1):
                host.ip(f"link add rohc0 link eth0 type rohc scheme ghc ghc off peer {self.mac(3 - n)} "
                        f"announce {announce}", "link set rohc0 addrgenmode none up",
                        f"addr add fe80::ff:fe00:{n}/64 dev rohc0 nodad")
                host.sysctl("ipv6/auto_flowlabels", 0)
            ping(a, "fe80::ff:fe00:2%rohc0", count=5)
            with b.tap("eth0") as tap:
                ping(a, "fe80::ff:fe00:2%rohc0")
                self.assertIn(header + 64, [len(frame) for _, frame in drain(tap)])
            for host in hosts:
                host.ip("link del rohc0")

    def test_idle_neighbours_expire_and_keep_their_counts(self):
        a, b = self.stations(2, "neighbour-timeout 2")
        with connection(a, b, "192.0.2.2") as ends:
            keystrokes(*ends, 10)
            sent = a.show()["tx"]["packets"]
            wait_for(lambda: not neighbours(a) and not neighbours(b), "the neighbours to expire")
            self.assertGreaterEqual(a.show()["tx"]["packets"], sent)
            keystrokes(*ends, 3)
        self.assertEqual(drops(b), ({}, {}))

    def test_bad_settings_are_refused(self):
        a, = self.stations(1)
        run("modprobe tun")
        a.ip("tuntap add tun0 mode tun pi")
        for command, sentence in [("link set rohc0 type rohc multipoint off", "multipoint cannot be changed"),
                                  (f"link set rohc0 type rohc peer {self.mac(2)}", "peer"),
                                  ("link add rohc1 link tun0 type rohc multipoint on", "multipoint needs")]:
            self.assertIn(sentence, a.run("ip " + command, check=False).stderr)

    def test_a_hub_holds_250_neighbours_and_no_more_than_its_limit(self):
        hub, = self.stations(1, "announce off")
        hub.ip("addr add 10.1.0.1/16 dev rohc0", *(f"neigh add 10.1.{n >> 8}.{n & 255} lladdr {self.mac(n)} dev rohc0"
                                                   for n in range(2, 302)))
        wire = self.switch.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ROHC))
        self.addCleanup(wire.close)
        wire.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)  # SO_RCVBUFFORCE
        self.switch.ip("link set port1 nomaster")
        wire.bind(("port1", ETH_P_ROHC))
        # Each station sends from a UDP context of its own on CID 0, as a real device has made it.
        with hub.socket(socket.AF_INET, socket.SOCK_DGRAM) as end:
            end.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)
            end.bind(("10.1.0.1", 4000))
            for turn in range(8):
                for n in range(2, 252):
                    end.sendto(b"%d %d" % (n, turn) + bytes(50), (f"10.1.0.{n}", 4000))
            frames = []
            while len(frames) < 2000:
                frame = wire.recv(999)
                if not frame[0] & 1:  # The hub's MLD reports come at times of their own.
                    frames.append(frame)
            self.assertEqual(len(neighbours(hub)), 250)
            self.assertEqual(len([context for context in hub.contexts("tx") if context["profile"] == "udp"]), 250)

            # Sent back, the frames restore the hub's own packets, each by its station's contexts.
            with hub.tap("rohc0", 0x0800) as tap:
                got = set()
                for frame in frames:
                    wire.send(frame[6:12] + frame[:6] + frame[12:])
                    packet = tap.recv(999)
                    self.assertEqual(checksum(packet[:20]), bytes(2))
                    got.add((packet[19], packet[28:]))
            self.assertEqual(got, {(n, b"%d %d" % (n, turn) + bytes(50)) for n in range(2, 252) for turn in range(8)})

            # Stations past the limit displace none that is active, and get plain IP.
            hub.ip("link set rohc0 type rohc max-neighbours 2")
            wait_for(lambda: len(neighbours(hub)) == 2, "the limit to hold")
            for address in neighbours(hub):
                end.sendto(b"stay", (f"10.1.0.{int(address[-2:], 16)}", 4000))
            with self.switch.tap("port1", 0x0800) as tap:
                end.sendto(b"plain", ("10.1.1.40", 4000))
                self.assertEqual(tap.recv(999)[28:], b"plain")
                self.assertEqual(len(neighbours(hub)), 2)
                self.assertEqual(drain(tap), [])


class Loss(Segment):
    slow = True

    def exchange(self, hosts):
        """Each station sends TCP and RTP to the next, and multicast to all, at once."""
        count = len(hosts)
        members = [group_socket(host, "239.1.2.3") for host in hosts]

        def multicast(n):
            for i in range(40):
                members[n].sendto(rtp(i, 100 + n), ("239.1.2.3", 5004))

        with ThreadPoolExecutor(3 * count) as pool:
            pairs = [(hosts[n], hosts[(n + 1) % count], f"192.0.2.{(n + 1) % count + 1}") for n in range(count)]
            calls = [pool.submit(call, *pair, 150, n) for n, pair in enumerate(pairs)]
            others = [pool.submit(transfer, *pair, 30000) for pair in pairs]
            others += [pool.submit(multicast, n) for n in range(count)]
            for future in others:
                future.result()
            for future in calls:
                self.assertGreater(len(future.result()), 150 * 0.85)
        for n, member in enumerate(members):
            got = waiting(member)
            member.close()
            self.assertLessEqual(set(got), {rtp(i, 100 + m) for i in range(40) for m in range(count) if m != n})
            self.assertGreater(len(got), 40 * (count - 1) * 0.85)

    def lose(self, count):
        for n in range(1, count + 1):
            self.switch.run(f"tc qdisc add dev port{n} root netem loss 3%")

    def test_five_stations_lose_no_more_and_send_no_more_than_two(self):
        hosts = self.stations(5)
        self.lose(5)
        self.exchange(hosts)
        rtp_headers = [host.show()["tx"]["profiles"]["rtp"] for host in hosts]
        among_five = sum(t["compressed_bytes"] for t in rtp_headers) / sum(t["packets"] for t in rtp_headers)

        for n, host in enumerate(hosts, 1):
            host.ip("link del rohc0")
            if n <= 2:
                host.ip(f"link add rohc0 link eth0 type rohc peer {self.mac(3 - n)}")
                self.address(host, n, "rohc0")
        ping(hosts[0], "192.0.2.2")
        call(hosts[0], hosts[1], "192.0.2.2", 150, 1)
        tally = hosts[0].show()["tx"]["profiles"]["rtp"]
        between_two = tally["compressed_bytes"] / tally["packets"]
        # A flow that finds CID 0 taken pays one byte for its own.
        self.assertLess(among_five, between_two + 1.5)

    def test_five_stations_under_vj_and_ghc(self):
        hosts = self.stations(5)
        self.lose(5)
        for scheme in SCHEMES[1:]:
            for host in hosts:
                host.ip(f"link set rohc0 type rohc scheme {scheme}")
            self.exchange(hosts)
