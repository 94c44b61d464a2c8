# SPDX-License-Identifier: GPL-2.0
"""Prints a bound frame field by field."""
from typing import Iterator, Sequence

from ..solver.state import Bits, Field, State, Use, show

_WIDEST_BINARY = 16


def _sent(bits: Bits) -> str:
    if bits.length <= _WIDEST_BINARY:
        return str(bits)
    return f"0x{bits.value:0{(bits.length + 3) // 4}x}/{bits.length}"


def _lines(state: State, uses: dict[int, Use], field: Field,
           depth: int) -> Iterator[str]:
    sent, value = state.bits(field.c), state.bits(field.u)
    use = uses.get(field.c)
    if depth and not (sent and sent.length):
        return
    line = "  " * (depth + 1) + field.name
    if use and use.format:
        line += f" ({use.format})"
    if not use and sent:
        line = f"{line:<44} {_sent(sent):<17}"
    if depth and value and value.length and not (use and value.length > 32):
        line += f" = {show(value.value)}"
    if not use or use.format or use.fields:
        yield line.rstrip()
    for inner in use.fields if use else ():
        yield from _lines(state, uses, inner, depth + 1)


def explain(state: State, pieces: Sequence[Field]) -> Iterator[str]:
    """Each field that sends bits: its format, those bits, and its value."""
    uses = {use.target.c: use for use in state.uses}
    for piece in pieces:
        yield from _lines(state, uses, piece, 0)
