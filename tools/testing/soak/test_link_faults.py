# SPDX-License-Identifier: GPL-2.0
"""The manual's tables of faulty links hold, and their wrong packets stay within fixed bounds."""
import re

import pytest

from link_faults import FAULTS, LINKS, SCHEMES, measure
from pcapfile import CAPTURES, TOP

# Wrong headers for 1000 packets. Every other cell must have none.
MOST_WRONG_HEADERS = {("ROHCv2", "shuffle 3"): 0.3, ("ROHC-TCP", "ber 1e-5"): 0.2, ("ROHCv2", "ber 1e-5"): 0.2,
                      ("VJ", "ber 1e-5"): 2.5, ("GHC", "ber 1e-5"): 3.3}


def stated(link, fault, scheme):
    table = (TOP / "Documentation/robustness.rst").read_text().split(f"(``{link}``):")[1]
    row = re.search(rf"^``{fault}`` +(.*)", table, re.M)[1]
    return map(float, re.findall(r"(\S+) / (\S+)", row)[list(SCHEMES).index(scheme)])


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("link", LINKS.values())
def test_no_cell_is_worse_than_the_manual_says(link, scheme):
    words, takes = SCHEMES[scheme]
    for fault in FAULTS:
        counts = measure([path for path in CAPTURES if takes(path.name)], f"{words} {link} {fault}")
        dropped, wrong = stated(link, fault, scheme)
        assert counts["dropped"] <= dropped and counts["wrong"] <= wrong, (fault, counts)
        assert counts["wrong_headers"] <= MOST_WRONG_HEADERS.get((scheme, fault), 0), (fault, counts)
        # Only a flipped bit can change a payload.
        assert counts["wrong"] == counts["wrong_headers"] or fault.startswith("ber"), (fault, counts)
