# SPDX-License-Identifier: GPL-2.0
"""What the sections of `make bench` share."""
import json
import lzma
import os
import re
import struct
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
ROHCCTL, LIBROHC = TOP / "build/rohcctl", TOP / "build/bench-librohc"
PROFILES = {"v2": "0x0000,0x0006,0x0101,0x0102,0x0103,0x0104", "v1": "0x0000,0x0001,0x0002,0x0003,0x0004,0x0006"}
UDP_LITE = {"v2": ",0x0107,0x0108", "v1": ",0x0007,0x0008"}  # which only we have
# librohc's own period, so that neither does the work of more refreshes than the other.
ONE_WAY = ["refresh-packets", "1700", "refresh-ms", "0"]
RTP_PORT = 5002
WAYS = ("compress", "decompress")
QUICK = bool(os.environ.get("BENCH_QUICK"))
USER_CAPTURES = [Path(name) for name in os.environ.get("BENCH_CAPTURES", "").splitlines()]
Words = list[str | Path]
Record = tuple[int, bytes]  # a time in microseconds, and an IP packet


def ask(words: Words) -> dict[str, float]:
    done = subprocess.run(words, stdout=subprocess.PIPE)
    if not done.stdout.rstrip().endswith(b"}"):
        sys.exit(f"bench: {' '.join(map(str, words))} failed")
    return dict(json.loads(done.stdout))


def simulate(capture: Path, *words: str) -> dict[str, float]:
    return ask([ROHCCTL, "simulate", capture, *words, "--json"])


def link_bytes(capture: Path, *words: str) -> float:
    """The bytes of frames and feedback on a link without faults, which must deliver every packet."""
    result = simulate(capture, *words)
    if result["dropped"] or result["wrong"]:
        sys.exit(f"bench: {capture} {' '.join(words)}: packets were dropped or wrong")
    return result["wire_bytes"] + result["feedback_bytes"]


def read_capture(capture: Path) -> Iterator[Record]:
    blob, at = lzma.decompress(capture.read_bytes()) if capture.suffix == ".xz" else capture.read_bytes(), 24
    order = "<" if blob[0] in (0xD4, 0x4D) else ">"
    magic, link = struct.unpack_from(order + "I16xI", blob)
    if link != 101:
        sys.exit(f"bench: {capture} is no classic pcap of raw IP")
    while at < len(blob):
        seconds, fraction, size = struct.unpack_from(order + "III", blob, at)
        at += 16 + size
        yield seconds * 10**6 + fraction // (1 if magic == 0xA1B2C3D4 else 1000), blob[at - size:at]


def write_capture(path: Path, records: Iterable[Record]) -> Path:
    with lzma.open(path, "wb") if path.suffix == ".xz" else path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))
        for time, packet in records:
            file.write(struct.pack("<IIII", *divmod(time, 10**6), len(packet), len(packet)) + packet)
    return path


def capture_name(capture: Path) -> str:
    name = capture.name.removesuffix(".xz").removesuffix(".pcap")
    return capture.parent.name if name == "ip" else name


def payload(packet: bytes) -> int:
    """How many bytes lie behind the IP, tunnel, transport and RTP headers."""
    protocol = 4
    while protocol in (4, 41, 0, 43, 60, 47, 51) and len(packet) >= 20:
        if protocol in (4, 41):
            protocol, size = (packet[9], packet[0] % 16 * 4 or 20) if packet[0] >> 4 == 4 else (packet[6], 40)
        elif protocol == 47:
            protocol, size = 4, 4 + 4 * (packet[0] & 0xB0).bit_count()
        else:
            protocol, size = packet[0], (packet[1] + 2) * 4 if protocol == 51 else (packet[1] + 1) * 8
        packet = packet[size:]
    if protocol == 6:
        return len(packet) - packet[12] // 16 * 4
    if protocol in (17, 136) and packet[2:4] == RTP_PORT.to_bytes(2, "big"):
        return len(packet) - 20 - packet[8] % 16 * 4
    return len(packet) - 8 * (protocol in (17, 50, 136))


def instructions(words: Words) -> list[int]:
    """For one pass each way."""
    counts = []
    for way in WAYS:
        said = subprocess.run(["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null",
                               f"--toggle-collect=bench_{way}*", *words], capture_output=True, text=True).stderr
        counts.append(int(re.findall(r"Collected : (\d+)", said)[0]))
    return counts


def ours(verb: str, capture: Path, version: str, *words: str) -> Words:
    profiles = PROFILES[version] + UDP_LITE[version]
    return [ROHCCTL, verb, capture, "profiles", profiles, "rtp-ports", str(RTP_PORT), "--json", *words]


def label(name: str, version: str) -> str:
    return name + " (v1)" * (version == "v1")


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = ["=" * width for width in widths]
    for cells in [rule, rows[0], rule, *rows[1:], rule]:
        print("  ".join(cell.ljust(width) for cell, width in zip(cells, widths)).rstrip())
    print()
