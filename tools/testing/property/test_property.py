# SPDX-License-Identifier: GPL-2.0
"""Loss, doubling, reordering, pauses and bad checksums in front of a compressor, and loss behind it."""
import json
import subprocess

import pytest

from pcapfile import TOP

SEEDS = 500
V1 = "profiles tcp,v1-rtp,v1-udp,v1-esp,v1-ip"
# librohc cannot decompress ROHCv2's RTP, and has no UDP-Lite.
ENDS = [("ours", ""), ("ours", "feedback off"), ("ours", V1), ("ours", f"{V1} feedback off"),
        ("librohc", "profiles tcp,udp,esp,ip"), ("librohc", V1)]


@pytest.fixture(scope="module", autouse=True)
def driver():
    subprocess.run(["make", "-sC", TOP, "build/property"], check=True)


def run(compressor, words, most_lost):
    if compressor == "librohc" and subprocess.call(["sh", "-c", "pkg-config --exists rohc"]):
        pytest.skip("librohc is not installed")
    done = subprocess.run([TOP / "build/property", *f"{compressor} {most_lost} 1 {SEEDS} {words}".split()],
                          capture_output=True, text=True, check=True)
    counts = json.loads(done.stdout)
    assert counts["arrived"] > 250 * SEEDS
    return counts, done.stderr


@pytest.mark.parametrize("compressor, words", ENDS)
def test_a_perfect_link_drops_nothing(compressor, words):
    counts, faults = run(compressor, words, 0)
    assert (counts["dropped"], counts["wrong"]) == (0, 0), faults


@pytest.mark.parametrize("compressor, words", ENDS)
def test_three_losses_in_a_row_make_nothing_wrong(compressor, words):
    counts, faults = run(compressor, words, 3)
    assert counts["wrong"] == 0, faults
    assert counts["dropped"] < counts["arrived"] / 100
