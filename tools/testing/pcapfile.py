# SPDX-License-Identifier: GPL-2.0
"""Classic little-endian pcap files, and the captures that the tests share."""
import struct
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
CAPTURES = sorted((TOP / "tools/testing/captures").glob("*.pcap"))
RAW_IP = 101


def read(path):
    """The records, as (microseconds, bytes)."""
    blob = Path(path).read_bytes()
    per_usec = {0xA1B2C3D4: 1, 0xA1B23C4D: 1000}[struct.unpack_from("<I", blob)[0]]
    records, at = [], 24
    while at < len(blob):
        seconds, fraction, size, _ = struct.unpack_from("<IIII", blob, at)
        records.append((seconds * 10**6 + fraction // per_usec, blob[at + 16:at + 16 + size]))
        at += 16 + size
    return records


def packets(path):
    return [data for _, data in read(path)]


def write(path, frames, link=RAW_IP):
    """Writes the frames a millisecond apart."""
    with open(path, "wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, link))
        for n, data in enumerate(frames):
            file.write(struct.pack("<IIII", n // 1000, n % 1000 * 1000, len(data), len(data)))
            file.write(data)
