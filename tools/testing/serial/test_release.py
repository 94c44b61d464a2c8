# SPDX-License-Identifier: GPL-2.0
"""This module in one guest, and the last release with its own tools in the other, in every carrier."""
import subprocess

import pytest

from test_two_guests import TOP, boot

NO_HISTORY = 77
KERNEL = "6.12"


@pytest.fixture(scope="module")
def booted(tmp_path_factory):
    built = subprocess.run([TOP / "scripts/build-release", KERNEL], stdout=subprocess.PIPE, text=True)
    if built.returncode == NO_HISTORY:
        pytest.skip("the release cannot be built without git's history")
    built.check_returncode()
    folder = built.stdout.strip()
    released = ["env", f"ROHC_MODULE={folder}/rohc.ko", f"IP_LIB_DIR={folder}",
                f"PATH={folder}:/run/bin:/usr/sbin:/usr/bin:/sbin:/bin"]
    yield from boot(tmp_path_factory.mktemp("release"), [[KERNEL], [KERNEL, *released]])


@pytest.fixture
def guests(booted):
    booted.cable.speed = 1000000
    yield booted
    booted.both("stop")


def exchange(guests, scheme="rohc"):
    assert guests.both("exchange", 6000) == [True, True]
    ours, theirs = links = guests.both("show")
    assert "peer" not in theirs and ours.get("peer", {}).get("state") in ("unknown", None)
    assert set(guests.each(("unexplained_drops",), None)[0]) <= {"link_error"}
    assert set(theirs["rx"]["drops"]) <= {"link_error"}
    for link in links:
        assert link["tx"]["drops"] == {}
        assert link["warnings"] == []
        assert scheme == "ghc" or link["tx"]["compressed_bytes"] < link["tx"]["header_bytes"]

    # Under VJ and GHC, the release takes our question for an IP packet, which its host discards.
    received, sent = guests.both("packets", False), guests.both("packets", True)
    assert set(received[0]) <= set(sent[1]) and set(sent[0]) & set(received[1])
    assert len(set(received[1]) - set(sent[0])) == (scheme != "rohc")


@pytest.mark.parametrize("lower, scheme", [("ppp0", "rohc"), ("ppp0", "vj"), ("eth0", "rohc"), ("eth0", "ghc")])
def test_stacked(guests, lower, scheme):
    guests.both("stack", lower, f"scheme {scheme}")
    # The release cannot restore a late frame, so its manual has its users do this.
    guests.each(None, ("receive_on_one_cpu",))
    guests.both("address")
    exchange(guests, scheme)


def test_bare_line(guests):
    guests.both("attach", 115200)
    exchange(guests)


def test_negotiated_ppp(guests):
    guests.both("dial", "")
    exchange(guests)
