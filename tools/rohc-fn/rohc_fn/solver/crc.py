# SPDX-License-Identifier: GPL-2.0
"""The CRC of RFC 4997 4.11.6, which takes each octet's low bit first."""
from functools import cache

from .state import Bits


def _shift(register: int, pattern: int, count: int) -> int:
    for _ in range(count):
        register = register >> 1 ^ (pattern if register & 1 else 0)
    return register


@cache
def _table(pattern: int) -> list[int]:
    return [_shift(octet, pattern, 8) for octet in range(256)]


def crc(width: int, pattern: int, initial: int, data: Bits) -> int:
    table, odd = _table(pattern), data.length % 8
    register = initial % (1 << width)
    for octet in Bits(data.value >> odd, data.length - odd).to_bytes():
        register = register >> 8 ^ table[(register ^ octet) & 0xFF]
    return _shift(register ^ data.value % (1 << odd), pattern, odd)
