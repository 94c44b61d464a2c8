# SPDX-License-Identifier: GPL-2.0
"""The netlink spec, the man pages, the completion and the manual, held against the product."""
import re
import subprocess

import pytest
import yaml

from pcapfile import TOP

SPEC = yaml.safe_load((TOP / "Documentation/netlink/rohc.yaml").read_text())


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, text=True, cwd=TOP, **options)
    assert done.returncode == 0, done.stderr
    return done


HELP = run("build/rohcctl", "--help").stdout
COMMANDS = re.findall(r"^  rohcctl (\S+)", HELP, re.M)
WORDS = re.findall(r"^  (\S+)", HELP[HELP.index("Words"):HELP.index("A PROFILE")], re.M)


def spec_numbers():
    """Every number that the spec gives, by its name in C."""
    groups = [(d["name-prefix"], d["entries"], d.get("value-start", 0))
              for d in SPEC["definitions"] if d["type"] == "enum"]
    groups += [(s["name-prefix"], [a["name"] for a in s["attributes"]], 1) for s in SPEC["attribute-sets"]]
    groups += [("rohc-cmd-", [op["name"] for op in SPEC["operations"]["list"]], 1)]
    return {(prefix + name).upper().replace("-", "_"): number
            for prefix, names, first in groups for number, name in enumerate(names, first)}


def test_the_spec_and_the_header_agree():
    numbers, header = spec_numbers(), (TOP / "include/uapi/linux/rohc.h").read_text()
    assert set(numbers) == {name for name in re.findall(r"^\t([A-Z][A-Z0-9_]+)\b", header, re.M)
                            if "UNSPEC" not in name}
    checks = "".join(f'_Static_assert({name} == {number}, "{name}");\n' for name, number in numbers.items())
    run("cc", "-fsyntax-only", "-xc", "-", input=header + checks)
    for text in SPEC["name"], SPEC["mcast-groups"]["list"][0]["name"]:
        assert f'"{text}"' in header


def test_the_spec_refers_only_to_what_it_defines():
    sets = {s["name"]: s["attributes"] for s in SPEC["attribute-sets"]}
    definitions = {d["name"] for d in SPEC["definitions"]}
    for attribute in sum(sets.values(), []):
        assert attribute.get("nested-attributes", "rohc") in sets
        assert attribute.get("enum", "side") in definitions
    assert [attribute["name"] for attribute in sets["settings"]] == WORDS


@pytest.mark.parametrize("page, names", [
    ("tools/man/rohcctl.8", COMMANDS), ("Documentation/rohcctl.rst", COMMANDS),
    ("tools/man/ip-link-rohc.8", WORDS), ("Documentation/settings.rst", WORDS),
])
def test_every_command_and_word_is_documented(page, names):
    text = (TOP / page).read_text().replace("\\-", "-")
    assert [name for name in names if name not in text] == []


def test_every_drop_reason_is_explained():
    reasons = next(d["entries"] for d in SPEC["definitions"] if d["name"] == "drop")[1:]
    text = (TOP / "Documentation/troubleshooting.rst").read_text()
    assert [reason for reason in reasons if f"``{reason.replace('-', '_')}``" not in text] == []


@pytest.mark.parametrize("page", sorted((TOP / "tools/man").iterdir()), ids=lambda path: path.name)
def test_man_pages_render_without_warnings(page):
    done = run("man", "--warnings", "-l", page)
    assert "NAME" in done.stdout and not done.stderr


@pytest.mark.parametrize("line, offers", [
    ("si", "simulate"), ("simulate x los", "loss"), ("compress x y max-c", "max-cid"),
    ("analyze x scheme ", "rohc vj ghc"),
    ("flush x side ", "tx rx"), ("bench x profiles v1-u", "v1-udp v1-udplite"), ("compress x ", ""),
])
def test_completion(line, offers):
    script = '. tools/rohcctl/completion.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));' \
             '_rohcctl "$1"; echo ${COMPREPLY[*]}'
    assert run("bash", "-c", script, "-", "build/rohcctl", *line.split(" ")).stdout.strip() == offers


def test_version():
    assert run("build/rohcctl", "--version").stdout == "rohcctl " + (TOP / "VERSION").read_text()


def test_the_documents_name_only_make_targets_that_exist():
    text = "".join(path.read_text() for path in [TOP / "README.md", *TOP.glob("Documentation/*.rst")]
                   if path.stem != "openwrt")  # That page runs OpenWrt's own make.
    rules = subprocess.run(["make", "-qp", "clean"], capture_output=True, text=True, cwd=TOP).stdout
    named = set(re.findall(r"(?:`|^ +(?:sudo )?)make ([a-z][a-z-]*)", text, re.M))
    assert {"demo", "test"} <= named <= set(re.findall(r"^([a-z-]+):", rules, re.M))


def test_the_architecture_page_names_only_paths_that_exist():
    text = (TOP / "Documentation/architecture.rst").read_text()
    paths = set(re.findall(r"(?<![\w/.])(?:(?:[a-z][a-z0-9_]*/)+[\w.]*|\w+\.[ch]\b)", text))
    assert {"netdev/device.c", "netdev/carrier/ppp/"} <= paths
    assert sorted(path for path in paths if not (TOP / path).exists()) == []


def test_make_demo():
    said = run("make", "demo").stdout
    assert int(re.search(r"60 keystrokes +\d+ +\d+ +(\d+)%", said)[1]) < 35
    assert "voice call" in said and "profile rtp" in said
