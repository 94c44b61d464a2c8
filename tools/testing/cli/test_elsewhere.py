# SPDX-License-Identifier: GPL-2.0
"""The build and the scripts on systems that lack something of Debian's."""
import os
import subprocess
from pathlib import Path

from pcapfile import TOP


def run(*words, **env):
    return subprocess.run(words, capture_output=True, text=True, cwd=TOP, env={**os.environ, "MAKEFLAGS": "", **env})


def test_without_pppds_headers_make_says_what_it_leaves_out(tmp_path):
    (tmp_path / "pppd").mkdir()
    (tmp_path / "pppd/pppd.h").write_text("#include <no such header.h>\n")
    done = run("make", "-n", "install-tools", f"B={tmp_path}/build", f"CPPFLAGS=-I{tmp_path}")
    assert done.returncode == 0, done.stderr
    assert "Left out the pppd plug-in" in done.stdout
    assert "/bin/rohcctl" in done.stdout and "/link_rohc.so" in done.stdout and "/rohc.so" not in done.stdout


def test_the_plug_in_goes_where_this_ip_looks(tmp_path):
    (tmp_path / "ip").write_bytes(b"\0IP_LIB_DIR\0/usr/lib64/ip\0/usr/lib/iproute2\0")
    (tmp_path / "ip").chmod(0o755)
    assert '"/usr/lib64/ip/link_rohc.so"' in run("make", "-n", "install-tools",
                                                 PATH=f"{tmp_path}:{os.environ['PATH']}").stdout


def test_without_dpkg_what_is_missing_is_named(tmp_path):
    for program in Path("/usr/bin").iterdir():
        if program.name != "dpkg-query":
            (tmp_path / program.name).symlink_to(program)
    done = run("scripts/packages", "basic", PATH=str(tmp_path))
    assert (done.returncode, done.stderr) == (0, "")

    (tmp_path / "qemu-system-x86_64").unlink()
    done = run("scripts/packages", "basic", PATH=str(tmp_path))
    assert done.returncode == 1
    assert done.stderr == "packages: install the package that has qemu-system-x86_64; Debian calls it qemu-system-x86\n"
