# SPDX-License-Identifier: GPL-2.0
"""Seeds the fuzz targets, runs one on each core, and reports the codecs' line coverage.

The corpus grows in build/fuzz/corpus from run to run. Findings go to build/fuzz/findings.
"""
import argparse
import json
import os
import re
import shutil
import struct
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
import pcapfile  # noqa: E402

BUILD = pcapfile.TOP / "build/fuzz"
SEEDS = BUILD / "seeds"
FAMILIES = ("tcp", "v2", "v1")
# Each target, and the folders of its seeds.
TARGETS = {
    **{name: [f"{name}-frames", f"{name}-packets"] for name in (*FAMILIES, "vj", "ghc")},
    "feedback": [f"{name}-packets" for name in FAMILIES],
    "segments": ["segments"],
    "bundle": ["bundle"],
    "radio": ["radio"],
    "announce": ["announce"],
    "hdlc": ["hdlc"],
    "kiss": ["kiss"],
    "ppp-option": ["ppp-option"],
    "equal-rohc": [f"{name}-packets" for name in FAMILIES],
    **{f"equal-{name}": [f"{name}-packets"] for name in ("vj", "ghc")},
    **{f"loss-{name}": [f"{name}-packets"] for name in FAMILIES},
}
V1 = "profiles v1-rtp,v1-udp,v1-esp,v1-ip,v1-rtp-udplite,v1-udplite"
WORDS = ["", "max-cid 200 feedback off reorder half clock-resolution 10 repetitions 2", V1, f"{V1} mode r",
         f"{V1} feedback off max-cid 200 clock-resolution 10", "scheme vj", "scheme ghc ghc on prefixes 2001:db8::/64"]
MARK = b"\xa5|\x5a"
OP_PACKET, OP_LIMIT, OP_FRAME, OP_RIG, RIG_CRCS, FRAME_ROHC = 0, 3, 7, 12, 3, 1


def step(op, arg=0, size=0, body=b""):
    """As in script.h."""
    return struct.pack("!BBBH", op, 80, arg, size) + body + MARK


def save(folder, seeds):
    (SEEDS / folder).mkdir(exist_ok=True)
    for n, data in enumerate(seeds):
        (SEEDS / folder / str(n)).write_bytes(data)


def record(program, *words, rig=0, stdin=b""):
    return subprocess.run([BUILD / program, *words], input=stdin, cwd=SEEDS, stdout=subprocess.PIPE, check=True,
                          env={"FUZZ_RIG": str(rig), "LLVM_PROFILE_FILE": os.devnull}).stdout.decode()


def seed():
    """Records what the KUnit suites, and the first packets of each capture, put through the codecs."""
    shutil.rmtree(SEEDS, ignore_errors=True)
    SEEDS.mkdir()
    record("record-suites")
    for capture in pcapfile.CAPTURES:
        records = pcapfile.read(capture)[:30]
        stream = b"".join(struct.pack("!QH", time, len(data)) + data for time, data in records)
        said = [record("record-frames", "0", *words.split(), rig=RIG_CRCS, stdin=stream) for words in WORDS]
        units = [bytes.fromhex(text)[:120] + bytes(4) for text in re.findall(r"^frame (\w+)", said[0], re.M)[:6]]
        segments = [part for unit in units for part in (b"\xfe" + unit[:9], b"\xff" + unit[9:])]
        (SEEDS / "segments").mkdir(exist_ok=True)
        (SEEDS / "segments" / capture.stem).write_bytes(
            step(OP_RIG, RIG_CRCS) + b"".join(step(OP_FRAME, FRAME_ROHC, 0, part) for part in segments) +
            step(OP_LIMIT, size=80) + b"".join(step(OP_PACKET, 0, 90, data[:80]) for _, data in records[:4]))
    save("bundle", [bytes.fromhex("000004 4fff0161 050009 40010161 00c0026970 010004 40000162 c80004 48000163")])
    fragments = ["c048 0007 7e33 f7 12", "e048 0007 06" + "01" * 16, "e048 0007 08" + "02" * 8,
                 "c500 0008 7e33 e1 00 df" + "8f" * 72, "e500 0008 9f" + "03" * 8, "c030 0009 41 60" + "00" * 39,
                 "e030 0009 05" + "04" * 8, "7b4b 3a 02 850057ae00000000 2401000100000000"]
    fragments = [bytes.fromhex(text) for text in fragments]
    save("radio", [bytes([use]) + b"".join(bytes([flags, len(frame)]) + frame for frame in fragments)
                   for use in range(3) for flags in (0x08, 0x1b)])
    body = bytes.fromhex("01 01 00000007 0000 00 07ff 00ff 0000 00000000")
    envelopes = bytes.fromhex("f015efc5"), bytes.fromhex("45000014 00000000 01fdd7ef 00000000 e00000fe")
    save("announce", [bytes([words]) + bytes([0, len(envelope + body)]) + envelope + body + bytes(range(1, 250, 4))
                      for words in range(0, 256, 5) for envelope in envelopes])
    save("hdlc", [bytes.fromhex("02ff05 00000000 7eff03c021 01017d5e 0000 7e 03f87d5d 0000 7e")])
    frames = ["b7b1 01dbdc", "cd 0001", "45000014" + "00" * 16, "bf 45" + "00" * 90, "bf 60" + "00" * 40,
              "b9 b3" + "01" * 90, "bb 02", "bd 03 00000000"]
    save("kiss", [bytes.fromhex(f"{flags} 00 00 0e 07" + "".join(f"c000 {header} {frame} c0" for frame in frames))
                  for flags, header in [("02", ""), ("12", "9c946ea04040e0 9c6e988a9a4061 03")]])
    save("ppp-option", [bytes.fromhex("00ff 0306c0000201 0212 0003 000f 0000 00a8 0108 0001 0006 0102")])


def seeds_of(target):
    return [SEEDS / name for name in TARGETS[target]]


def command(program, target, *words):
    return ["env", f"FUZZ_TARGET={target}", f"LLVM_PROFILE_FILE={BUILD}/profiles/{target}", BUILD / program, *words]


def fuzz(target, corpus, *flags):
    """Returns the exit status and the log."""
    for folder in corpus, BUILD / "findings", BUILD / "logs":
        folder.mkdir(parents=True, exist_ok=True)
    log = BUILD / "logs" / target
    words = ["-max_len=2000", "-len_control=0", "-timeout=120", "-print_final_stats=1", "-reload=0",
             "-entropic=0", "-print_funcs=0",  # these two would take most of the time
             f"-artifact_prefix={BUILD}/findings/{target}.", *flags, corpus, *seeds_of(target)]
    with log.open("w") as file:
        status = subprocess.call(["bash", "-c", 'TIMEFORMAT="cpu: %0U"; time "$@"', "fuzz",
                                  *command("fuzzer", target, *words)], stdout=file, stderr=file)
    return status, log.read_text(errors="replace")


def fails(target, corpus, seconds):
    status, log = fuzz(target, corpus, f"-max_total_time={seconds}")
    runs, cpu = (int((re.findall(rf"{label}: (\d+)", log) or [0])[-1]) for label in ("executed_units", "cpu"))
    verdict = f"FAILED, see {BUILD}/logs/{target}" if status else "ok"
    print(f"{target:12} {runs:9} runs {cpu:5} CPU-s  {verdict}", flush=True)
    return bool(status)


def coverage(corpora):
    """Replays each target's corpus, and returns the lines run and all lines, by folder."""
    shutil.rmtree(BUILD / "profiles", ignore_errors=True)
    for target, corpus in corpora.items():
        replay = command("coverage", target, "-runs=0", corpus, *seeds_of(target))
        subprocess.run(replay, capture_output=True, check=True)
    profile = BUILD / "coverage.profdata"
    subprocess.run(["llvm-profdata", "merge", "-o", profile, *(BUILD / "profiles").iterdir()], check=True)
    words = [BUILD / "coverage", f"-instr-profile={profile}", "-ignore-filename-regex=tools/"]
    (BUILD / "coverage.txt").write_bytes(subprocess.check_output(["llvm-cov", "show", *words]))
    covered, lines = Counter(), Counter()
    report = json.loads(subprocess.check_output(["llvm-cov", "export", "-summary-only", *words]))
    for file in report["data"][0]["files"]:
        for name in str(Path(file["filename"]).resolve().parent.relative_to(pcapfile.TOP)), "all":
            covered[name] += file["summary"]["lines"]["covered"]
            lines[name] += file["summary"]["lines"]["count"]
    # The unary plus leaves out a folder whose headers hold no code.
    return {name: (covered[name], lines[name]) for name in sorted(+lines, key=lambda name: (name == "all", name))}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    args = parser.parse_args()
    if not set(args.targets) <= set(TARGETS):
        parser.error(f"the targets are {', '.join(TARGETS)}")
    corpora = {target: BUILD / "corpus" / target for target in args.targets or TARGETS}

    seed()
    print(f"fuzz: {len(corpora)} targets, {args.jobs} at a time, for {args.seconds} s each", flush=True)
    with ThreadPoolExecutor(args.jobs) as pool:
        failed = sum(pool.map(lambda item: fails(*item, args.seconds), corpora.items()))
    if not failed:
        for name, (covered, lines) in coverage(corpora).items():
            print(f"{name:12} {covered:5} of {lines:5} lines  {100 * covered / lines:5.1f}%")
    print(f"{len(corpora) - failed} passed, {failed} failed")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
