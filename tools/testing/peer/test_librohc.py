# SPDX-License-Identifier: GPL-2.0
"""A live exchange with an installed librohc, with O-mode feedback both ways."""
import json
import subprocess

import pytest

from pcapfile import CAPTURES, TOP

V1 = "tcp,v1-rtp,v1-udp,v1-esp,v1-ip"
# librohc cannot decompress ROHCv2's RTP, nor AH or GRE.
V2 = "tcp,udp,esp,ip"
TCP = [c for c in CAPTURES if c.stem.startswith("tcp")]
OTHERS = [c for c in CAPTURES if "tcp" not in c.stem]
FAMILIES = {"v1": (V1, OTHERS), "v2": (V2, [c for c in OTHERS if "ah" not in c.stem]), "tcp": (V2, TCP)}
LONG_FLOWS = {"v1": "rtp-g711-v4 rtp-opus-v6 esp-v4 udp-telemetry-v4", "v2": "esp-v4 udp-telemetry-v4",
              "tcp": "tcp-keystrokes-v4 tcp-mqtt-v4"}


@pytest.fixture(scope="module")
def exchange():
    if subprocess.call(["sh", "-c", "pkg-config --exists rohc"]):
        pytest.skip("librohc is not installed")
    subprocess.run(["make", "-sC", TOP, "build/peer-exchange"], check=True)

    def run(capture, profiles, lost=0, max_cid=15):
        words = f"20 {lost} profiles {profiles} max-cid {max_cid} rtp-ports 5002 refresh-packets 0 refresh-ms 0"
        return json.loads(subprocess.check_output([TOP / "build/peer-exchange", capture, *words.split()]))
    return run


@pytest.mark.parametrize("max_cid", [15, 500])
@pytest.mark.parametrize("family", FAMILIES)
def test_each_end_restores_all_and_takes_the_others_feedback(exchange, family, max_cid):
    profiles, captures = FAMILIES[family]
    assert captures
    for capture in captures:
        result = exchange(capture, profiles, max_cid=max_cid)
        for end in ("ours", "librohc"):
            seen = result[end]
            assert seen["right"] == result["packets"], (capture.stem, end, seen)
            assert seen["feedback_taken"] and not seen["feedback_refused"], (capture.stem, end, seen)
            # ROHCv2 and ROHC-TCP have no mode on the wire, but librohc keeps one for them too.
            assert seen["o_mode"], (capture.stem, end, seen)


@pytest.mark.parametrize("family", FAMILIES)
def test_feedback_alone_ends_an_outage(exchange, family):
    for name in LONG_FLOWS[family].split():
        result = exchange(CAPTURES[0].with_stem(name), FAMILIES[family][0], lost=40)
        assert not result["ours"]["wrong"], (name, result)
        assert result["ours"]["since_drop"] >= 40 and result["librohc"]["since_drop"] >= 40, (name, result)
