# SPDX-License-Identifier: GPL-2.0
"""Classic pcap files of IP packets or of ROHC frames."""
import struct
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

from ..errors import InputError

ETHERNET, RAW_IP = 1, 101
_RAW_LINKS = (12, RAW_IP, 228, 229)
_IP_TYPES, _ROHC_TYPE = (b"\x08\x00", b"\x86\xdd"), b"\x22\xf1"
_TICKS_PER_MICROSECOND = {0xA1B2C3D4: 1, 0xA1B23C4D: 1000}


class Record(NamedTuple):
    microseconds: int
    data: bytes


def _read(path: Path) -> tuple[int, list[Record]]:
    blob = path.read_bytes()
    order = ">" if blob.startswith(b"\xa1") else "<"
    magic, link = struct.unpack_from(order + "I16xI", blob.ljust(24))
    if magic not in _TICKS_PER_MICROSECOND:
        raise InputError(f"{path}: not a classic pcap file "
                         "(editcap -F pcap converts)")
    records, at = list[Record](), 24
    while at < len(blob):
        seconds, ticks, size = struct.unpack(
            order + "III4x", blob[at:at + 16].ljust(16))
        at += 16 + size
        if at > len(blob):
            raise InputError(f"{path}: record {len(records) + 1} is cut short")
        records.append(Record(
            seconds * 10**6 + ticks // _TICKS_PER_MICROSECOND[magic],
            blob[at - size:at]))
    return link, records


def _over_ethernet(records: list[Record], *types: bytes) -> Iterator[Record]:
    return (Record(time, data[14:]) for time, data in records
            if data[12:14] in types)


def _without_padding(data: bytes) -> bytes:
    if data[:1] >= b"\x60":
        return data[:40 + int.from_bytes(data[4:6], "big")]
    return data[:int.from_bytes(data[2:4], "big") or None]


def read_packets(path: Path) -> list[Record]:
    link, records = _read(path)
    if link in _RAW_LINKS:
        return records
    if link != ETHERNET:
        raise InputError(f"{path}: neither raw IP nor Ethernet")
    return [Record(time, _without_padding(data))
            for time, data in _over_ethernet(records, *_IP_TYPES)]


def read_frames(path: Path) -> list[Record]:
    link, records = _read(path)
    frames = list(_over_ethernet(records, _ROHC_TYPE))
    if link != ETHERNET or len(frames) != len(records):
        raise InputError(f"{path}: not ROHC over Ethernet (type 0x22F1)")
    return frames


def _write(path: Path, link: int, records: Iterable[Record]) -> None:
    with path.open("wb") as file:
        file.write(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 1 << 18, link))
        for time, data in records:
            file.write(struct.pack("<IIII", *divmod(time, 10**6), len(data),
                                   len(data)) + data)


def write_packets(path: Path, packets: Iterable[Record]) -> None:
    _write(path, RAW_IP, packets)


def write_frames(path: Path, frames: Iterable[Record]) -> None:
    _write(path, ETHERNET, (Record(time, bytes(12) + _ROHC_TYPE + data)
                            for time, data in frames))
