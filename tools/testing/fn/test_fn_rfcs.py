# SPDX-License-Identifier: GPL-2.0
"""The notation of the RFCs themselves, read from their text."""
import re

import pytest

from rohc_fn.notation.lift import lift
from rohc_fn.notation.source import load

EXAMPLE = re.compile(r"Uncompressed header: +([01]+)\s+Compressed header: +([01 ;]+)")


def examples(rfc_dir, section):
    """The headers and encodings that a section of RFC 4997 prints."""
    text = re.sub(r".*\[Page \d+\]\n|\f|RFC 4997  .*", "", (rfc_dir / "rfc4997.txt").read_text())
    body = re.search(rf"^{section}\.  .*?^(B\.|Authors)", text, re.M | re.S)[0]
    return EXAMPLE.findall(body)


def assert_gives(fn, source, pairs):
    headers, encodings = zip(*pairs)
    assert fn("encode", *source, *headers) == (0, "\n".join(encodings) + "\n", "")
    for choice in 0, -1:
        sent = [each.split(" ; ")[choice] for each in encodings]
        assert fn("decode", *source, *sent) == (0, "\n".join(headers) + "\n", "")


# B.8 prints no bits, and says that it means the same as B.7.
@pytest.mark.parametrize("section, figures, count", [
    ("B.3", "B.3", 4), ("B.6", "B.6", 3), ("B.7", "B.7", 4), ("B.8", "B.7", 4), ("B.9", "B.9", 4), ("B.10", "B.10", 4),
])
def test_worked_example(fn, rfc_dir, section, figures, count):
    source, pairs = [rfc_dir / "rfc4997.txt", "--section", section], examples(rfc_dir, figures)
    assert len(pairs) == count
    assert fn("check", *source).status == 0
    assert_gives(fn, source, pairs)


def test_both_specifications_of_the_first_example(fn, rfc_dir, spec):
    _, *bodies = lift((rfc_dir / "rfc4997.txt").read_text(), "B.2").split("eg_header")
    assert len(bodies) == 2
    for body in bodies:
        assert_gives(fn, [spec("eg_header" + body)], examples(rfc_dir, "B.2"))


def test_the_example_without_initial_values_fails_as_it_says(fn, rfc_dir):
    header = examples(rfc_dir, "B.2")[0][0]
    status, _, err = fn("encode", rfc_dir / "rfc4997.txt", "--section", "B.4", header)
    assert status == 1 and "flow_id: not in the context" in err


def test_the_example_with_initial_values_suits_one_flow_only(fn, rfc_dir):
    source = rfc_dir / "rfc4997.txt", "--section", "B.5"
    assert_gives(fn, source, [("0101000100110000", "0111000")])
    assert "flow_id: static UVALUE is 2, should be 1" in fn("encode", *source, "0101001000110000").err


@pytest.mark.parametrize("number, methods, last", [
    (4996, 55, "co_baseheader"), (5225, 64, "udplite_baseheader"),
])
def test_a_profile_parses_as_published(rfc_dir, number, methods, last):
    found = load(rfc_dir / f"rfc{number}.txt", literal=True).methods
    assert (len(found), found[-1].name) == (methods, last)


@pytest.mark.parametrize("number", [5225, 6846])
def test_an_amended_profile_has_no_errors(fn, rfc_dir, number):
    status, out, _ = fn("check", rfc_dir / f"rfc{number}.txt")
    assert status == 0 and " 0 errors" in out


@pytest.mark.parametrize("number, fault", [
    (4996, "3744:35: error: block_1_end is not defined"),
    (5225, "4677:13: error: ip_id_behavior is not defined"),
    (6846, "3557:5: error: expected ';', found 'ttl_flag'"),
])
def test_the_published_text_has_faults(fn, rfc_dir, number, fault):
    status, _, err = fn("check", "--literal", rfc_dir / f"rfc{number}.txt")
    assert status == 1 and f"rfc{number}.txt:{fault}" in err
