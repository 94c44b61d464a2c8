# SPDX-License-Identifier: GPL-2.0
"""Installs outside the checkout in both ways, and runs the result in a guest."""
import os
import re
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[3]
VERSION = (TOP / "VERSION").read_text().strip()
JOBS = f"-j{os.cpu_count()}"


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **{"cwd": TOP, **options})
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


@pytest.fixture(scope="module")
def kernel():
    folder = Path(run("scripts/kernel", "6.1").strip())
    return folder, next((folder / "root/lib/modules").iterdir())


def try_in_guest(root, modules, *tests):
    """The root becomes the guest's /usr and its modules, beside the two that the test needs."""
    for name in "drivers/net/veth.ko", "fs/overlayfs/overlay.ko":
        for path in (modules / "kernel").glob(name + "*"):
            (root / "lib/modules" / modules.name / path.name).symlink_to(path)
    run("/sbin/depmod", "-b", root, modules.name)
    managers = run("scripts/sysroot", "managers").strip()
    run("scripts/guest", "--qemu", "-serial null", "6.1", "env", f"ROOT={root}", f"MANAGERS={managers}",
        "tools/testing/guest/run", "installed", *tests)


@pytest.fixture(scope="module")
def packages():
    run("make", "deb")
    return [next((TOP / "build").glob(f"rohc-{name}_{VERSION}_*.deb")) for name in ("dkms", "tools")]


def test_lintian_has_no_complaint(packages):
    run("lintian", "--allow-root", "--fail-on", "error,warning", *packages)


def test_the_tools_break_any_other_pppd(packages):
    version = re.search(r"/pppd/([\d.]+)/rohc.so", run("dpkg", "-c", packages[1]))[1]
    breaks = run("dpkg", "-f", packages[1], "Breaks")
    assert sorted(re.findall(r"ppp \((\S+) ([\d.]+)-", breaks)) == [("<<", version), (">=", version)]


def test_packages(tmp_path, kernel, packages):
    folder, modules = kernel
    root, dkms = tmp_path / "root", tmp_path / "dkms"
    for package in packages:
        run("dpkg", "-x", package, root)
    for pattern in "pppd/*/rohc.so", "rohc-attach@.service", "rohcctl.8.gz", "completions/rohcctl":
        assert list(root.rglob(pattern)), pattern

    dkms.mkdir()
    run("/usr/sbin/dkms", "build", f"rohc/{VERSION}", "-k", modules.name, "--kernelsourcedir", folder / "build",
        "--sourcetree", root / "usr/src", "--dkmstree", dkms,
        env={**os.environ, "KCFLAGS": "-g0"})
    built = next(dkms.glob("rohc/*/*/*/module/rohc.ko*"))
    (root / "lib/modules" / modules.name).mkdir(parents=True)
    built.rename(root / "lib/modules" / modules.name / built.name)
    try_in_guest(root, modules, "boot")


@pytest.mark.skipif(not (TOP / ".git").exists(), reason="this is no git checkout")
def test_make_install_from_a_clone(tmp_path, kernel):
    folder, modules = kernel
    root, clone = tmp_path / "root", tmp_path / "clone"
    run("git", "clone", TOP.as_uri(), clone)
    make = ["make", JOBS, f"KDIR={folder}/build", f"DESTDIR={root}", "CFLAGS=-O1", "KCFLAGS=-g0",
            "CONFIG_DEBUG_INFO_BTF_MODULES="]

    run(*make, "PREFIX=/opt/rohc", "install", cwd=clone)
    assert {path.name for path in root.iterdir()} - {"etc"} == {"lib", "opt"}
    assert "ExecStart=/opt/rohc/bin/rohcctl " in next(root.rglob("rohc-attach@.service")).read_text()
    run(*make, "PREFIX=/opt/rohc", "uninstall", cwd=clone)
    assert not [path for path in root.rglob("*") if path.is_file()]

    run(*make, "install", cwd=clone)
    assert run("git", "status", "--porcelain", cwd=clone) == ""
    try_in_guest(root, modules)
