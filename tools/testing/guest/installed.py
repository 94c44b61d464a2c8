# SPDX-License-Identifier: GPL-2.0
"""Uses the installation under $ROOT, and nothing that the checkout has built."""
import os
import unittest
from pathlib import Path

from net import Pair, run
from traffic import transfer


class Installed(unittest.TestCase, Pair):
    def test_the_module_loads_by_itself_and_compresses(self):
        root = os.environ["ROOT"]
        Path("/run/bin/modprobe").write_text(f'#!/bin/sh\nexec /sbin/modprobe -d {root} "$@"\n')
        run(f"mount -t overlay overlay -o lowerdir={root}/usr:/usr /usr")
        os.environ["PATH"] = "/usr/local/bin:/usr/sbin:/usr/bin"
        del os.environ["IP_LIB_DIR"]

        self.cleanup = self.addCleanup
        self.a, self.b = self.hosts = [self.host(), self.host()]
        self.ethernet()
        self.assertFalse(Path("/sys/module/rohc").exists())
        self.rohc("max-cid 20")
        transfer(self.a, self.b, self.B4)
        link = self.a.show()
        self.assertEqual(link["settings"]["max_cid"], 20)
        self.assertLess(link["tx"]["compressed_bytes"], link["tx"]["header_bytes"] / 2)
