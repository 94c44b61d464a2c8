# SPDX-License-Identifier: GPL-2.0
"""The ROHC framework around a header (RFC 5795 5.2)."""
import zlib
from typing import NamedTuple

from ..solver.crc import crc
from ..solver.state import Bits

PADDING = 0xE0
IR, IR_CR, IR_DYN, CO_REPAIR = 0xFD, 0xFC, 0xF8, 0xFB
LARGEST_SMALL_CID = 15


class BadFrame(Exception):
    """A frame breaks a rule that is not one of the notation's."""


class Frame(NamedTuple):
    """A header and its payload, with the octets of its CID set apart."""
    cid: int
    body: bytes
    add_cid: bytes = b""
    large_cid: bytes = b""

    def to_bytes(self, length: int | None = None) -> bytes:
        return (self.add_cid + self.body[:1] + self.large_cid
                + self.body[1:length])

    def with_crc8(self, value: int) -> "Frame":
        return self._replace(
            body=self.body[:2] + bytes([value]) + self.body[3:])

    def crc8(self, length: int) -> int:
        """Over so many octets of the body, and the CID (5.3.1.1)."""
        covered = self.with_crc8(0).to_bytes(length)
        return crc(8, 0xE0, 0xFF, Bits.from_bytes(covered))


def read_large_cid(data: bytes) -> tuple[int, int]:
    """The CID, and how many octets hold it."""
    size = 1 if data[:1] < b"\x80" else 2
    if len(data) < size or data[0] >= 0xC0:
        raise BadFrame("CID: not one or two self-describing octets")
    return int.from_bytes(data[:size], "big") % (1 << 7 * size), size


def make_frame(cid: int, body: bytes, large: bool) -> Frame:
    if large:
        return Frame(cid, body, large_cid=bytes([cid]) if cid < 128
                     else (0x8000 | cid).to_bytes(2, "big"))
    return Frame(cid, body, bytes([PADDING | cid]) if cid else b"")


def _skip_feedback(data: bytes) -> bytes:
    while data and data[0] >> 3 == 0b11110:
        size = 1 + (data[0] & 7 or 1 + int.from_bytes(data[1:2], "big"))
        if size > len(data):
            raise BadFrame("feedback: longer than the frame")
        data = data[size:]
    return data


class Deframer:
    def __init__(self, large: bool) -> None:
        self._large = large
        self._segments = b""

    def _reassemble(self, data: bytes) -> bytes:
        self._segments += data[1:]
        if not data[0] & 1:
            return b""
        unit, self._segments = self._segments, b""
        if (len(unit) <= 4
                or zlib.crc32(unit[:-4]).to_bytes(4, "little") != unit[-4:]):
            raise BadFrame("segments: wrong CRC-32")
        return unit[:-4]

    def take(self, data: bytes) -> Frame | None:
        """None for feedback alone, and for any segment but the last."""
        data = _skip_feedback(data.lstrip(bytes([PADDING])))
        if data and data[0] >= 0xFE:
            data = self._reassemble(data)
        elif data:
            self._segments = b""
        if not data:
            return None
        if self._large:
            cid, size = read_large_cid(data[1:])
            return Frame(cid, data[:1] + data[1 + size:],
                         large_cid=data[1:1 + size])
        if data[0] >> 4 != PADDING >> 4:
            return Frame(0, data)
        if len(data) == 1:
            raise BadFrame("Add-CID: no header follows")
        return Frame(data[0] & 15, data[1:], data[:1])
