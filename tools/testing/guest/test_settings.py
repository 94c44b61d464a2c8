# SPDX-License-Identifier: GPL-2.0
"""Settings over rtnetlink, with and without the `ip` plug-in."""
import errno
import os
import struct
import subprocess

from net import Case, run, wait_for
from netlink import set_link
from traffic import connection, keystrokes, ping, transfer

DEFAULTS = {"scheme": "rohc", "profiles": "uncompressed,tcp,rtp,udp,esp,ip,rtp-udplite,udplite", "max_cid": 15,
            "feedback": "on", "repetitions": 4, "refresh_packets": 128, "refresh_ms": 10000, "reorder": "none",
            "rtp_ports": "auto", "mrru": 0, "slots": 16, "peer": "ff:ff:ff:ff:ff:ff", "mode": "o",
            "clock_resolution": 0, "ghc": "auto", "prefixes": "none", "compat": "auto",
            "fallback": "off", "announce": "on",
            "transparent": "off", "multipoint": "off",
            "max_neighbours": 256, "neighbour_timeout": 600}
OTHERS = {"announce": "off", "fallback": "on",
          "scheme": "vj", "profiles": "uncompressed,tcp,v1-rtp", "max_cid": 300, "feedback": "off", "repetitions": 2,
          "refresh_packets": 0, "refresh_ms": 4294967295, "reorder": "three-quarters", "rtp_ports": "5002,6000-6010",
          "mrru": 3000, "slots": 256, "peer": "02:00:00:00:00:09", "mode": "r", "clock_resolution": 10, "ghc": "off",
          "prefixes": "2001:db8::/32,fd00:1::/64", "compat": "rfc4996",
          "transparent": "off", "multipoint": "off",
          "max_neighbours": 4096, "neighbour_timeout": 5}
# The numbers are written out, so that a change to one fails here.
BAD = [("scheme", 1, 3), ("profiles", 2, struct.pack("H", 0x0105)), ("profiles", 2, struct.pack("HH", 0x0001, 0x0101)),
       ("profiles", 2, b"\6"), ("max-cid", 3, 16384), ("max-cid", 3, b"\1"), ("feedback", 4, 2), ("repetitions", 5, 0),
       ("refresh-packets", 6, b""), ("refresh-ms", 7, bytes(8)), ("reorder", 8, 4),
       ("rtp-ports", 9, struct.pack("HH", 9, 8)), ("mrru", 10, 65536), ("slots", 11, 257), ("peer", 12, bytes(6)),
       ("mode", 13, 0), ("clock-resolution", 14, 256), ("ghc", 15, 3), ("prefixes", 16, bytes(16) + b"\x81"),
       ("compat", 17, 4)]
NOBODY = "setpriv --reuid 65534 --clear-groups --inh-caps -all --bounding-set -all "


def words(settings):
    return " ".join(f"{key.replace('_', '-')} {value}" for key, value in settings.items())


class Settings(Case):
    def setUp(self):
        super().setUp()
        self.ethernet()

    def settings(self):
        return self.a.link()["linkinfo"]["info_data"]

    def test_given_changed_and_read_back(self):
        self.rohc("", words(OTHERS))
        self.assertEqual(self.settings(), DEFAULTS)
        self.assertEqual(self.b.link()["linkinfo"]["info_data"], OTHERS)
        expected = dict(DEFAULTS)
        for key, value in OTHERS.items():
            self.a.ip(f"link set rohc0 type rohc {words({key: value})}")
            expected[key] = value
            self.assertEqual(self.settings(), expected)
        self.assertEqual(self.a.show()["settings"], OTHERS)

    def test_show_says_what_compat_has_resolved_to(self):
        self.rohc("profiles tcp,udp,esp,ip", "")
        self.assertEqual(self.a.show()["compat"]["resolved"], "librohc")
        self.assertIn("v2-chain", self.a.show()["compat"]["departures"])
        self.assertEqual(self.b.show()["compat"]["resolved"], "unknown")
        self.assertNotIn("v2-chain", self.b.show()["compat"]["departures"])
        self.a.ip("link set rohc0 type rohc compat none")
        self.assertEqual(self.a.show()["compat"], {"resolved": "none", "departures": []})

    def test_ip_shows_helps_and_suggests(self):
        self.rohc("profiles 0x0006,0x0101")
        shown = self.a.run("ip -d link show rohc0").stdout
        self.assertIn("scheme rohc profiles uncompressed,tcp,rtp max-cid 15", shown)
        helped = self.a.run("ip link help rohc", check=False)
        for key in DEFAULTS:
            self.assertIn(key.replace("_", "-"), helped.stdout + helped.stderr)
        self.assertIn('did you mean "max-cid"', self.a.run("ip link set rohc0 type rohc maxcid 3", check=False).stderr)

    def test_without_the_plug_in(self):
        environment = {key: value for key, value in os.environ.items() if key != "IP_LIB_DIR"}
        self.a.run("ip link add rohc0 link eth0 type rohc", env=environment)
        self.a.ip(f"addr add {self.A4} peer {self.B4} dev rohc0", "link set rohc0 up")
        self.add_rohc(self.b)
        transfer(self.a, self.b, self.B4)

    def test_a_bad_one_is_named_and_changes_nothing(self):
        self.assertEqual(set_link(self.a, {3: 16384}, "eth0")[0], errno.EINVAL)
        self.assertFalse(self.a.has("rohc0"))
        self.rohc()
        for word, number, value in BAD:
            code, sentence = set_link(self.a, {5: 9, 11: 9, number: value})
            self.assertEqual((code, sentence.split()[0]), (errno.EINVAL, word))
        self.assertEqual(set_link(self.a, {5: 9, 999: 1})[0], errno.EINVAL)
        self.assertEqual(self.settings(), DEFAULTS)

    def test_unfit_lower_links(self):
        self.rohc()
        causes = {"": "must name", "link lo": "must be", "link eth0": "already", "link rohc0": "is a rohc"}
        for link, cause in causes.items():
            self.assertIn(cause, self.a.run(f"ip link add rohc1 {link} type rohc", check=False).stderr)
        self.assertFalse(self.a.has("rohc1"))

    def test_peer(self):
        self.rohc(f"peer {self.b.link('eth0')['address']}", "peer 02:00:00:00:00:09")
        self.a.run(f"ping -c 1 -w 1 {self.B4}", check=False)
        self.assertEqual(self.b.show()["rx"]["frames"], 0)
        self.b.ip(f"link set rohc0 type rohc peer {self.a.link('eth0')['address']}")
        self.a.run("rohcctl refresh rohc0")
        ping(self.a, self.B4)

    def test_changes_need_privilege_in_both_namespaces(self):
        self.rohc()
        self.assertIn("not permitted", self.a.run(NOBODY + "ip link set rohc0 type rohc", check=False).stderr)
        # The root of a user namespace gets rohc0, but has no say over eth0.
        holder = self.a.spawn("unshare -Urn sleep 1000", stdin=subprocess.DEVNULL)
        wait_for(lambda: os.readlink(f"/proc/{holder.pid}/exe").endswith("sleep"), "the namespace")
        self.a.ip(f"link set rohc0 netns {holder.pid}")
        inside = f"nsenter -t {holder.pid} -U -n "
        run(inside + "ip link set rohc0 up")
        for command in "ip link set rohc0 type rohc repetitions 2", "rohcctl flush rohc0":
            self.assertIn("CAP_NET_ADMIN in the namespace of the lower", run(inside + command, check=False).stderr)

    def test_live_changes_lose_no_packet(self):
        self.rohc()
        changes = ["profiles udp", "feedback off", "refresh-packets 3 refresh-ms 20", "repetitions 8 reorder half",
                   "profiles tcp,ip", "feedback on repetitions 1"]
        with connection(self.a, self.b, self.B4) as ends:
            for change in changes:
                for host in self.hosts:
                    keystrokes(*ends, 5)
                    host.ip(f"link set rohc0 type rohc {change}")
            before = self.a.show()["tx"]["profiles"]["tcp"]["packets"]
            wait_for(lambda: keystrokes(*ends, 5) or self.a.show()["tx"]["profiles"]["tcp"]["packets"] > before + 9,
                     "the TCP profile to return")
        self.assert_clean()
