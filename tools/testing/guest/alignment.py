# SPDX-License-Identifier: GPL-2.0
"""For `scripts/platform armhf`, after the other tests."""
import re
import unittest
from pathlib import Path


class Alignment(unittest.TestCase):
    def test_the_kernel_has_mended_no_unaligned_access(self):
        """ARMv7 traps when an unaligned address is given to an instruction that moves several words."""
        counts = Path("/proc/cpu/alignment").read_text()
        self.assertEqual(re.search(r"System:\s+(\d+)", counts)[1], "0", counts)
