# SPDX-License-Identifier: GPL-2.0
"""Runs rohc-fn and rohcctl, and finds the inputs that are not in the project.

ROHC_RFC_DIR names a folder of RFC texts, and ROHC_CAPTURES one of other
compressors' streams. Tests that need either skip without it.
"""
import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest

TOP = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(TOP / "tools/rohc-fn"))


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def _folder(variable, *files):
    folder = Path(os.environ.get(variable) or "/nonexistent")
    if not all((folder / name).is_file() for name in files):
        pytest.skip(f"{variable} names no folder with {', '.join(files)}")
    return folder


@pytest.fixture(scope="session")
def rfc_dir():
    return _folder("ROHC_RFC_DIR", *(f"rfc{n}.txt" for n in (4996, 4997, 5225, 6846)))


@pytest.fixture(scope="session")
def captures():
    return _folder("ROHC_CAPTURES", "vectors.tsv")


@pytest.fixture(scope="session")
def fn():
    """The command line, in this process so that the RFCs are parsed once."""
    from rohc_fn.cli import main

    def run(*arguments):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = main([str(each) for each in arguments])
        return Outcome(status, out.getvalue(), err.getvalue())
    return run


@pytest.fixture(scope="session")
def rohcctl():
    def run(*arguments):
        program = os.environ.get("ROHCCTL", TOP / "build/rohcctl")
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
        return Outcome(done.returncode, done.stdout, done.stderr)
    return run


@pytest.fixture
def spec(tmp_path):
    """Writes a specification, and gives its path."""
    def write(text):
        (tmp_path / "spec.fn").write_text(text)
        return tmp_path / "spec.fn"
    return write


def pytest_terminal_summary(terminalreporter):
    """Print what the tests recorded about the formats that they reached."""
    for report in terminalreporter.stats.get("passed", []):
        for name, text in report.user_properties:
            if name == "formats":
                terminalreporter.write_line(text)
