# SPDX-License-Identifier: GPL-2.0
"""The codecs on this machine under sanitizers, and on 32-bit big-endian MIPS."""
import os
import re
import struct
import subprocess

import pytest

import pcapfile
from pcapfile import CAPTURES, TOP

BUILD = TOP / "build/host"
RUNNERS = {"native": [], "mips": ["qemu-mips"]}
V1 = "v1-rtp,v1-udp,v1-esp,v1-ip,v1-rtp-udplite,v1-udplite"
WORDS = [
    "scheme rohc",
    "feedback off max-cid 300 reorder half",
    "clock-resolution 10 rtp-ports 5002",
    "profiles uncompressed",
    f"profiles {V1} feedback off",
    f"profiles {V1} max-cid 300 clock-resolution 10",
    f"profiles {V1} mode r",
    "scheme vj",
    "scheme ghc prefixes 2001:db8::/64",
    "scheme ghc ghc off",
]


@pytest.fixture(scope="module", autouse=True)
def programs():
    targets = [f"build/host/{cpu}/{name}" for cpu in RUNNERS for name in ("suites", "frames")]
    subprocess.run(["make", "-s", f"-j{os.cpu_count()}", *targets], cwd=TOP, check=True)


def run(cpu, program, *args, stdin=b""):
    done = subprocess.run([*RUNNERS[cpu], BUILD / cpu / program, *args], input=stdin,
                          capture_output=True)
    lines = done.stdout.decode().splitlines()
    assert done.returncode == 0, [done.stderr, *(s for s in lines if s.startswith(("#", "not")))]
    return lines


@pytest.mark.parametrize("cpu", RUNNERS)
def test_the_codec_suites_pass(cpu):
    assert re.search(r"[1-9]\d* passed, 0 failed", run(cpu, "suites")[-1])


def traffic():
    """All captures in a row, on a clock that passes 32 bits."""
    now, records = 2**32 - 5 * 10**6, []
    for capture in CAPTURES:
        stamped = pcapfile.read(capture)
        records += [(now + stamp - stamped[0][0], data) for stamp, data in stamped]
        now = records[-1][0]
    return records


@pytest.mark.parametrize("lose", [0, 7])
@pytest.mark.parametrize("words", WORDS)
def test_mips_sends_and_restores_the_same_bytes(words, lose):
    records = traffic()
    stdin = b"".join(struct.pack(">QH", now, len(data)) + data for now, data in records)
    native, mips = (run(cpu, "frames", str(lose), *words.split(), stdin=stdin) for cpu in RUNNERS)
    for number, (ours, theirs) in enumerate(zip(native, mips, strict=True)):
        assert ours == theirs, f"line {number}"
    assert sum(line.startswith("frame ") for line in mips) == len(records) > 1000
    if not lose:
        restored = [bytes.fromhex(line[7:]) for line in mips if line.startswith("packet ")]
        assert restored == [data for _, data in records]


def division_helpers(path):
    symbols = subprocess.check_output(["nm", "-u", path], text=True)
    return re.findall(r"__u?(?:div|mod|divmod)di\d", symbols)


def test_no_codec_needs_a_64_bit_division_helper():
    sources = [p for folder in ("lib", "rohc", "vj", "ghc") for p in (TOP / folder).rglob("*.c")]
    objects = [BUILD / "mips" / p.relative_to(TOP).with_suffix(".o") for p in sources]
    assert {str(path): found for path in objects if (found := division_helpers(path))} == {}
    # The driver does divide, which shows that the search can find a helper.
    assert division_helpers(BUILD / "mips/tools/testing/host/frames.o")
