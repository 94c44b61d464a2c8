# SPDX-License-Identifier: GPL-2.0
"""Prints the tables of Documentation/robustness.rst: link_faults.py [CAPTURE]...

Each cell is the packets that the decompressor dropped and those that it got wrong,
per 1000 sent, over all captures and seeds. Without captures it takes the tests' own.
"""
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
SEEDS = range(1, 6)
V1 = "profiles v1-rtp,v1-udp,v1-esp,v1-ip,v1-rtp-udplite,v1-udplite"
# Each scheme's words, and the captures that it is for.
SCHEMES = {
    "ROHC-TCP": ("", lambda name: "tcp" in name),
    "ROHCv2": ("", lambda name: "tcp" not in name),
    "ROHCv1": (V1, lambda name: "tcp" not in name),
    "VJ": ("scheme vj", lambda name: name.startswith("tcp") and "v4" in name),
    "GHC": ("scheme ghc", lambda name: "v6" in name),
}
FAULTS = ["loss 1", "loss 5", "loss 20", "loss 5 burst 10", "loss 20 burst 40", "shuffle 3", "shuffle 3 reorder half",
          "ber 1e-5"]
LINKS = {"With feedback, and 50 ms each way": "delay 50", "Without feedback": "feedback off"}


def measure(captures, words):
    """The counts of `rohcctl simulate`, for 1000 packets."""
    total = Counter()
    for capture in captures:
        for seed in SEEDS:
            command = [TOP / "build/rohcctl", "simulate", capture, *words.split(), "seed", str(seed), "--json"]
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode > 1:
                sys.exit(done.stderr)
            total.update(json.loads(done.stdout))
    return {key: round(1000 * count / total["packets"], 1) for key, count in total.items()}


def cell(captures, words):
    counts = measure(captures, words)
    return " / ".join(str(counts[key] or 0) for key in ("dropped", "wrong"))


def main():
    captures = [Path(name) for name in sys.argv[1:]] or sorted(TOP.glob("tools/testing/captures/*.pcap"))
    chosen = [(words, [path for path in captures if takes(path.name)]) for words, takes in SCHEMES.values()]
    for title, link in LINKS.items():
        rows = [["Words", *SCHEMES]]
        rows += [[f"``{fault}``", *(cell(paths, f"{words} {link} {fault}") for words, paths in chosen)]
                 for fault in FAULTS]
        widths = [max(map(len, column)) for column in zip(*rows)]
        rule = ["=" * width for width in widths]
        print(f"{title} (``{link}``):\n")
        for row in rule, rows[0], rule, *rows[1:], rule:
            print(" ".join(text.ljust(width) for text, width in zip(row, widths)).rstrip())
        print()


if __name__ == "__main__":
    main()
