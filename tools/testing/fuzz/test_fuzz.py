# SPDX-License-Identifier: GPL-2.0
"""A short seeded pass of every fuzz target."""
import os
import subprocess

import pytest

import fuzzing


@pytest.fixture(scope="module", autouse=True)
def seeds():
    subprocess.run(["make", "-s", f"-j{os.cpu_count()}", "fuzz-tools"], cwd=fuzzing.pcapfile.TOP, check=True)
    fuzzing.seed()


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_a_short_pass_finds_nothing(target, tmp_path):
    runs = 500 + sum(len(os.listdir(folder)) for folder in fuzzing.seeds_of(target))
    status, log = fuzzing.fuzz(target, tmp_path, "-seed=1", f"-runs={runs}")
    assert status == 0 and f"Done {runs} runs" in log, log[-6000:]
