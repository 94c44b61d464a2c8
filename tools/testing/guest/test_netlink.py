# SPDX-License-Identifier: GPL-2.0
"""The generic netlink family through rohcctl; ethtool; tracepoints."""
import json
import select
import subprocess
from pathlib import Path

from net import Case, load_module, run, wait_for
from test_settings import NOBODY
from traffic import background, connection, inject, keystrokes, ping, replay, rtp, udp


def readings(first, last, port=9):
    return [udp(port, b"x", n) for n in range(first, last)]


class Operating(Case):
    def setUp(self):
        super().setUp()
        self.ethernet()

    def irs(self):
        return self.a.show()["tx"]["types"]["ir"]["packets"]

    def test_counters_agree_everywhere(self):
        self.rohc()
        replay(self.a, self.b, readings(1, 41))
        with connection(self.a, self.b, self.B4) as ends:
            keystrokes(*ends, 20)
        wait_for(lambda: self.a.show()["tx"]["types"] == self.b.show()["rx"]["types"], "both ends to agree")
        tx = self.a.show()["tx"]
        self.assertEqual((tx["profiles"]["udp"]["packets"], tx["profiles"]["udp"]["header_bytes"]), (40, 40 * 28))
        self.assertEqual(tx["profiles"], self.b.show()["rx"]["profiles"])
        self.assertEqual(tx["ip_bytes"] - tx["header_bytes"],
                         tx["wire_bytes"] - tx["compressed_bytes"] - tx["feedback_bytes"])
        self.assertGreater(tx["feedback"], 0)
        table = dict(line.strip().split(": ") for line in self.a.run("ethtool -S rohc0").stdout.splitlines()[1:])
        names = "tx_udp_packets", "tx_udp_before", "tx_type_ir_packets", "rx_drop_crc"
        self.assertEqual([int(table[name]) for name in names], [40, 40 * 28, self.irs(), 0])
        text = self.a.run("rohcctl").stdout
        self.assertRegex(text, r"rohc0: ethernet link on eth0[\s\S]*% saved[\s\S]*profile udp +40 +1.1 KiB")

    def test_rohcv1_has_counters_and_contexts(self):
        self.rohc("profiles v1-rtp,v1-udp rtp-ports 5002 mode r")
        for n in range(1, 41):
            replay(self.a, self.b, [udp(5002, rtp(n), n), udp(9, b"x", n)])
        for way in self.a.show()["tx"], self.b.show()["rx"]:
            self.assertEqual({name: (got["packets"], got["header_bytes"]) for name, got in way["profiles"].items()
                              if name != "uncompressed"}, {"v1-rtp": (40, 40 * 40), "v1-udp": (40, 40 * 28)})
            self.assertIn("r_0", way["types"])
        self.assertRegex(self.a.run("ethtool -S rohc0").stdout, r"tx_v1.rtp_packets: 40\n")
        for host, side, state in (self.a, "tx", "acknowledged"), (self.b, "rx", "full-context"):
            self.assertEqual([(c["profile"], c["flow"]["dst_port"], c["flow"]["id"], c["packets"], c["state"])
                              for c in host.contexts(side) if c["profile"] != "uncompressed"],
                             [("v1-rtp", 5002, 7, 40, state), ("v1-udp", 9, 0, 40, state)])

    def test_show_says_when_contexts_are_short(self):
        self.rohc("max-cid 15")
        replay(self.a, self.b, [udp(9, b"reading", n, 4000 + flow) for n in range(10) for flow in range(40)])
        shown = self.a.show()
        self.assertEqual(shown["shortage"]["max_contexts"], 16)
        self.assertGreaterEqual(shown["shortage"]["denied_packets"], 100)
        self.assertRegex(shown["warnings"][0], r"^contexts are short: .*; set max-cid (31|63) at both ends$")
        self.assertEqual(self.b.show()["warnings"], [])

    def test_contexts_refresh_and_flush(self):
        self.rohc("feedback off")
        replay(self.a, self.b, readings(1, 21) + readings(1, 11, 10))
        first, second = self.a.contexts("tx")
        self.assertEqual([first[key] for key in ("cid", "profile", "state", "packets")], [0, "udp", "optimistic", 20])
        self.assertEqual(second["flow"], {"protocol": 17, "src": "198.51.100.1", "dst": "198.51.100.2",
                                          "src_port": 4000, "dst_port": 10, "id": 0})
        self.assertEqual([(c["flow"], c["bytes_saved"], c["state"]) for c in self.b.contexts("rx")],
                         [(c["flow"], c["bytes_saved"], "full-context") for c in (first, second)])
        self.assertIn("udp 198.51.100.1:4000 > 198.51.100.2:10", self.a.run("rohcctl contexts rohc0").stdout)

        self.a.run("rohcctl refresh rohc0 cid 1")
        replay(self.a, self.b, readings(21, 31) + readings(11, 21, 10))
        self.assertEqual(self.irs(), 12)
        self.assertIn("no context", self.a.run("rohcctl refresh rohc0 cid 7", check=False).stderr)
        self.a.run("rohcctl flush rohc0 side rx")
        self.assertEqual(json.loads(self.a.run("rohcctl flush rohc0 cid 0 --json").stdout)["result"], "done")
        self.assertEqual([context["cid"] for context in self.a.contexts()], [1])
        self.a.run("rohcctl flush rohc0")
        self.assertEqual(self.a.contexts(), [])

    def test_a_dump_of_16384_contexts_under_traffic(self):
        self.rohc("max-cid 16383 feedback off")
        self.a.run("tc qdisc replace dev rohc0 root pfifo limit 20000")
        template = udp(9, b"x")
        with self.a.tap("rohc0", 0) as tap:
            for port in range(16384):
                inject(tap, template[:20] + port.to_bytes(2, "big") + template[22:])
            with background(lambda: inject(tap, template)):
                rows = [line.split() for line in self.a.run("rohcctl contexts rohc0").stdout.splitlines()[1:]]
        self.assertEqual([int(row[1]) for row in rows], list(range(16384)))
        self.assertEqual([row[-3] for row in rows], [f"198.51.100.1:{port}" for port in range(16384)])

    def test_monitor_carries_feedback_to_a_one_way_link(self):
        self.rohc()
        self.b.run("tc qdisc add dev eth0 root pfifo limit 0")
        monitor = self.b.spawn("rohcctl monitor rohc0 --json", stdout=subprocess.PIPE)
        ports = iter(range(100, 10000))
        wait_for(lambda: replay(self.a, self.b, readings(1, 3, next(ports))) or
                 select.select([monitor.stdout], [], [], 0.5)[0], "an event")
        events = [json.loads(monitor.stdout.readline())]
        while events[-1]["event"] != "feedback":
            events.append(json.loads(monitor.stdout.readline()))
        self.assertEqual({context["state"] for context in self.a.contexts()}, {"initializing"})
        self.a.run(f"rohcctl feedback rohc0 {events[-1]['feedback']}")
        self.assertEqual([context["state"] for context in self.a.contexts()].count("acknowledged"), 1)

        self.b.run("rohcctl flush rohc0")
        while events[-1]["event"] != "removed":
            events.append(json.loads(monitor.stdout.readline()))
        self.assertEqual((events[-1]["name"], events[-1]["context"]["side"]), ("rohc0", "rx"))
        self.assertIn("whole ROHC feedback", self.a.run("rohcctl feedback rohc0 f5 00", check=False).stderr)

    def test_privilege_and_module_are_named(self):
        self.rohc()
        run("install -m 755 build/rohcctl /run/bin/rohcctl")
        self.a.run(NOBODY + "rohcctl show")
        for command in "contexts rohc0", "monitor", "refresh rohc0", "flush rohc0", "feedback rohc0 f100":
            done = self.a.run(NOBODY + "rohcctl " + command, check=False)
            self.assertEqual((done.returncode, "CAP_NET_ADMIN" in done.stderr), (2, True), command)
        self.assertIn("no rohc link", self.a.run("rohcctl contexts eth0", check=False).stderr)
        self.assertIn("no device", self.a.run("rohcctl show nothing0", check=False).stderr)
        self.assertEqual(run("rohcctl --json").stdout, "[]\n")
        run("rmmod rohc")
        self.assertIn("module is not loaded", run("rohcctl", check=False).stderr)
        load_module()

    def disagree(self, here, there, sentence):
        """Ends that announce would settle these differences; here only the drops tell."""
        self.rohc(f"announce off {here}", f"announce off {there}")
        with self.a.tap("rohc0", 0) as tap:
            for packet in readings(1, 9):
                inject(tap, packet)
        wait_for(lambda: sentence in self.b.run("rohcctl show").stdout, sentence)
        for host in self.hosts:
            host.ip("link del rohc0")

    def test_ends_that_disagree(self):
        self.disagree("", "scheme vj", "another scheme")
        self.disagree("max-cid 16", "", "other CID size")
        self.disagree("", "max-cid 16", "other CID size")
        self.disagree("", "profiles tcp", "profiles that are off here")
        self.tun()
        self.disagree("", "scheme vj", "the other end")
        self.disagree("", "scheme ghc", "another scheme")

    def test_a_refused_profile_falls_back(self):
        self.rohc("", "profiles tcp")
        ping(self.a, self.B4, count=3)
        self.assertIn("uncompressed", self.a.show()["tx"]["profiles"])

    def test_tracepoints(self):
        self.rohc()
        tracing = Path("/sys/kernel/debug/tracing")
        (tracing / "events/rohc/enable").write_text("1")
        self.addCleanup((tracing / "events/rohc/enable").write_text, "0")
        replay(self.a, self.b, readings(1, 3))
        with self.a.tap("rohc0", 0) as tap:
            inject(tap, bytes(30))
        for line in ("rohc_compress: dev=rohc0 profile=0x0102 type=ir in=29",
                     "rohc_decompress: dev=rohc0 profile=0x0102 type=ir",
                     "rohc_drop: dev=rohc0 dir=tx reason=not_ip", "rohc_feedback: dev=rohc0 dir=rx elements=1"):
            wait_for(lambda: line in (tracing / "trace").read_text(), line)
