# SPDX-License-Identifier: GPL-2.0
"""`transparent on`: the lower device's own traffic is compressed, and nothing else about it changes."""
import os
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from net import Case, EveryLink, wait_for
from traffic import connection, drain, keystrokes, ping, transfer

A, B, B6 = "10.0.0.1", "10.0.0.2", "fd00::2"
HOOK = Path("tools/pppd/ip-up").resolve()


class Transparent(Case):
    def wait_compressed(self, host=None, address=B):
        def compressed():
            return sum(end.show()["rx"]["profiles"].get("tcp", {}).get("packets", 0) for end in self.hosts)

        before = compressed()
        with connection(host or self.a, self.b, address) as ends:
            wait_for(lambda: keystrokes(*ends, 20) or compressed() > before + 30, "compression")


class Carries(EveryLink, Transparent):
    slow = True

    def state(self):
        return [self.a.run(f"{show} dev {self.lower}").stdout for show in ("ip -4 addr show", "tc qdisc show")] + \
               [self.a.run(f"ip {family} route show table all").stdout for family in ("-4", "-6")]

    def check(self):
        addresses = [(B, 28)] if self.lower == "slip0" else [(B, 28), (B6, 48)]
        for n, host in enumerate(self.hosts, 1):
            host.sysctl("ipv4/conf/all/rp_filter", 1)
            host.ip(f"addr add fd00::{n}/64 dev {self.lower} nodad")
        transfer(self.a, self.b, B, 3000)
        before = self.state()

        self.add_transparent(self.a)
        transfer(self.a, self.b, B, 3000)
        self.add_transparent(self.b)
        for address, headers in addresses:
            self.wait_compressed(address=address)
            transfer(self.a, self.b, address)
            ping(self.a, address, 1500 - headers)
        self.assert_clean()
        self.assertEqual(self.state()[:3], before[:3])

        self.a.ip("link del rohc0")
        transfer(self.b, self.a, A, 3000)
        self.assertEqual(self.state(), before)

    def test_tun_without_packet_information(self):
        self.tun(info=False)
        self.check()


class Keeps(Transparent):
    slow = True

    def begin(self, link, words=""):
        link()
        for host in self.hosts:
            self.add_transparent(host, words)

    def test_nat_firewall_and_the_full_mtu_of_a_router(self):
        self.need("nf_tables")
        self.begin(self.ppp)
        behind = self.host()
        behind.ip(f"link add in0 type veth peer name in0 netns {self.a.path}", "addr add 203.0.113.2/24 dev in0",
                  "link set in0 up", "route add default via 203.0.113.1")
        self.a.ip("addr add 203.0.113.1/24 dev in0", "link set in0 up")
        self.a.sysctl("ipv4/ip_forward", 1)
        self.a.run("nft -f -", input="""table ip t {
            chain nat { type nat hook postrouting priority 100; oifname ppp0 masquerade; }
            chain out { type filter hook output priority 0; ip protocol icmp drop; }
            chain via { type filter hook forward priority 0; policy drop; oifname ppp0 accept; iifname ppp0 accept; }
        }
        table netdev t {
            chain out { type filter hook egress device ppp0 priority 0; policy drop; ip protocol { tcp, udp } accept; }
        }
        """)
        self.b.run("nft -f -", input="table ip t { chain in { type filter hook input priority 0; "
                                     "iifname ppp0 @th,64,8 0x78 ip protocol udp drop; }; }")
        self.wait_compressed(behind)
        transfer(behind, self.b, B, 100000)
        with behind.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
                self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as far:
            far.bind((B, 9000))
            for payload in b"x", b"x", b"y":
                near.sendto(payload, (B, 9000))
            payload, sender = far.recvfrom(9)
        self.assertEqual((payload, sender[0]), (b"y", A))
        self.assertEqual(self.b.show()["rx"]["profiles"]["udp"]["packets"], 3)

    def test_taps_see_each_packet_once(self):
        self.begin(self.ethernet)
        self.wait_compressed()
        payloads = [bytes([n]) * (1472 if n % 3 else 20) for n in range(1, 10)]
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
                self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as far, \
                self.a.tap("eth0") as leaving, self.b.tap("eth0") as arriving:
            far.bind((B, 9000))
            for payload in payloads:
                near.sendto(payload, (B, 9000))
                self.assertEqual(far.recv(2000), payload)
            for tap in leaving, arriving:
                self.assertEqual([packet[28:] for _, packet in drain(tap) if packet[0] == 0x45 and
                                  packet[22:24] == (9000).to_bytes(2, "big")], payloads)

    def test_the_filters_of_the_lower_qdisc_still_choose_the_class(self):
        self.begin(self.ethernet)
        self.a.tc("qdisc add dev eth0 root handle 1: htb default 1",
                  *(f"class add dev eth0 parent 1: classid 1:{n} htb rate 100mbit quantum 1500" for n in (1, 2)),
                  "qdisc add dev eth0 parent 1:2 handle 12: pfifo",
                  "filter add dev eth0 parent 1: protocol ip u32 match ip dport 9000 0xffff flowid 1:2")
        self.wait_compressed()
        with self.a.socket(socket.AF_INET, socket.SOCK_DGRAM) as near, \
                self.b.socket(socket.AF_INET, socket.SOCK_DGRAM) as far:
            far.bind((B, 9000))
            for _ in range(10):
                near.sendto(b"x", (B, 9000))
                far.recv(9)
        self.assertEqual(self.a.qdisc("eth0", "12:")["packets"], 10)
        self.assertGreater(self.a.show()["tx"]["profiles"]["udp"]["packets"], 0)

    def test_other_stations_get_plain_ip(self):
        self.need("macvlan")
        self.begin(self.ethernet)
        third = self.host()
        self.b.ip("link del rohc0", "addr flush dev eth0", "link add nic0 link eth0 up type macvlan",
                  f"addr add {B}/24 dev nic0", "link add rohc0 link nic0 up type rohc transparent on",
                  f"link add nic1 link eth0 netns {third.path} type macvlan")
        third.ip("addr add 10.0.0.3/24 dev nic1", "link set nic1 up")
        self.a.ip("route add 10.0.0.3 dev eth0")
        self.wait_compressed()
        transfer(self.a, third, "10.0.0.3")
        self.wait_compressed()
        self.assert_clean()

    def test_the_other_schemes_and_a_live_change(self):
        self.begin(self.tun)
        for n, host in enumerate(self.hosts, 1):
            host.ip(f"addr add fd00::{n}/64 dev tun0 nodad")
            host.sysctl("ipv4/tcp_timestamps", 0)  # VJ cannot compress an option that changes
        for scheme, kind in ("vj", "compressed_tcp"), ("ghc", "iphc"):
            for host in self.hosts:
                host.ip(f"link set rohc0 type rohc scheme {scheme}")
            wait_for(lambda: transfer(self.a, self.b, B, 9000) or transfer(self.a, self.b, B6, 9000) or
                     kind in self.b.show()["rx"]["types"], scheme)
        self.a.ip("link set rohc0 type rohc transparent off")
        before = self.a.show()["tx"]["packets"]
        transfer(self.a, self.b, B6, 9000)
        self.assertEqual(self.a.show()["tx"]["packets"], before)


class Hook(Transparent):
    slow = True

    def setUp(self):
        super().setUp()
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "ip-down").symlink_to(HOOK)

    def call(self):
        return self.a.run([HOOK, "eth0"], check=False, env={**os.environ, "ROHC_CONF_DIR": str(self.folder)})

    def test_the_file_as_people_save_it(self):
        self.ethernet()
        self.call()
        self.assertFalse(self.a.has("rohc0"))
        text = '# For the radio\r\n\r\nWORDS="repetitions 6 max-cid 9"  # it\'s lossy\r\n'
        for content in (text.encode("utf-8-sig"), text.encode("utf-16"), b"repetitions 6\nmax-cid\t9",
                        "export WORDS = \u201crepetitions\u00a06 \\\n max-cid 9\u201d\n".encode()):
            (self.folder / "eth0.conf").write_bytes(content)
            self.assertEqual(self.call().stderr, "")
            settings = self.a.show()["settings"]
            self.assertEqual([settings[key] for key in ("transparent", "repetitions", "max_cid")], ["on", 6, 9])
        (self.folder / "eth0.conf").write_text("repetitions 99")
        self.assertRegex(self.call().stderr, "eth0.conf: .*repetitions must be")
        self.assertFalse(self.a.has("rohc0"))

    def test_each_dial_on_demand(self):
        (self.folder / "ppp.conf").touch()
        environment = " ".join(f"set {name}={os.environ[name]}" for name in ("PATH", "IP_LIB_DIR"))
        common = (f"115200 nodetach local noauth nolock nolog noccp noipv6 lcp-echo-interval 0 lcp-restart 1 "
                  f"lcp-max-configure 100 holdoff 0 {environment} set ROHC_CONF_DIR={self.folder} "
                  f"ip-up-script {HOOK} ip-down-script {self.folder}/ip-down")
        (_, near), (_, far) = self.cable()
        caller = self.a.spawn(f"pppd {near} {common} {A}:{B} demand connect /bin/true", stdin=subprocess.DEVNULL)
        self.b.spawn(f"pppd {far} {common} {B}:{A} persist silent", stdin=subprocess.DEVNULL)
        wait_for(lambda: A in self.a.run("ip -4 addr show up").stdout, "ppp0")
        for _ in range(2):
            ping(self.a, B)
            wait_for(lambda: all(host.has("rohc0") for host in self.hosts), "the hook")
            self.wait_compressed()
            caller.send_signal(signal.SIGHUP)
            wait_for(lambda: not any(host.has("rohc0") for host in self.hosts), "the hang-up")
