# SPDX-License-Identifier: GPL-2.0
"""pppd 2.5 against 2.4.9, each with the plug-in built for it. For `scripts/platform newest`."""
from pathlib import Path

from net import Case, run
from test_pppd import setUpModule  # noqa: F401
from traffic import transfer
from wire import PLUGIN, Pppd

OLD = Path.cwd() / "build/pppd-2.4"


class TwoVersions(Case):
    def test_both_directions_and_families_are_compressed(self):
        for program, version in ("pppd", "2.5."), (f"{OLD}/pppd", "2.4.9"):
            done = run(f"{program} --version")
            self.assertIn(f"version {version}", done.stdout + done.stderr)
        ends = list(self.cable())
        pppds = Pppd(*ends[0], PLUGIN, 1), Pppd(*ends[1], f"plugin {OLD}/rohc.so", 2, program=f"{OLD}/pppd")
        for n, pppd in enumerate(pppds, 1):
            pppd.wait_up()
            pppd.host.ip(f"addr add 2001:db8::{n}/64 dev ppp0 nodad")
        transfer(self.a, self.b, self.B4)
        transfer(self.b, self.a, self.A6)
        for pppd in pppds:
            self.assertNotIn("no ROHC", pppd.log())
            link = pppd.host.show("ppp0")
            for side in "tx", "rx":
                tcp = link[side]["profiles"]["tcp"]
                self.assertLess(tcp["compressed_bytes"], tcp["header_bytes"] / 2)
