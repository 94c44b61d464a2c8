# SPDX-License-Identifier: GPL-2.0
"""Goals that say: this field is these fields, one after the other."""
from dataclasses import dataclass
from typing import Sequence

from .state import LENGTH, POSITION, Field, Goal, Mismatch, State


def read(state: State, field: Field, length: int) -> int | None:
    """Bind CLENGTH, and CVALUE too if the received bits give it."""
    state.bind_length(field.c, length, field)
    position = state.values[field.c + POSITION]
    if length and position is not None and state.wire is not None:
        if position + length > state.wire.length:
            raise Mismatch(field, "the compressed header ends before it")
        state.bind_bits(field.c, state.wire.cut(position, length), length,
                        field, "CVALUE")
    return state.values[field.c] if length else 0


def end(state: State, field: Field) -> int | None:
    """The offset in the received bits that follows a field."""
    length, position = state.values[field.c + LENGTH:field.c + POSITION + 1]
    return None if length is None or position is None else position + length


@dataclass(slots=True)
class Concatenation(Goal):
    whole: Field
    parts: Sequence[Field]
    compressed: bool = False

    def _side(self, field: Field) -> int:
        return field.c if self.compressed else field.u

    def _lengths(self, state: State, sides: list[int]) -> list[int | None]:
        whole = self._side(self.whole)
        lengths = [state.values[side + LENGTH] for side in sides]
        total, known = state.values[whole + LENGTH], sum(filter(None, lengths))
        if None not in lengths:
            state.bind_length(whole, known, self.whole)
        elif total is not None and lengths.count(None) == 1:
            last = lengths.index(None)
            state.bind_length(sides[last], total - known, self.parts[last])
            lengths[last] = total - known
        return lengths

    def run(self, state: State) -> bool:
        sides = [self._side(part) for part in self.parts]
        lengths = self._lengths(state, sides)
        what = "CVALUE" if self.compressed else "UVALUE"
        whole = state.bits(self._side(self.whole))
        if whole is not None:
            at = 0
            for part, side, length in zip(self.parts, sides, lengths):
                if length is None:
                    return False
                if at + length > whole.length:
                    raise Mismatch(part, "the header ends before it")
                if length:
                    state.bind_bits(side, whole.cut(at, length), length, part,
                                    what)
                at += length
            return True
        value = 0
        for side in sides:
            if (bits := state.bits(side)) is None:
                return False
            value = value << bits.length | bits.value
        state.bind(self._side(self.whole), value, self.whole, what)
        return True

    def abandon(self) -> None:
        if self.compressed:
            raise Mismatch(self.whole, "its compressed form stays undefined")


class Reading(Concatenation):
    """The compressed side, when its bits are given but not where it ends."""

    def run(self, state: State) -> bool:
        lengths = self._lengths(state, [part.c for part in self.parts])
        at = state.values[self.whole.c + POSITION]
        if at is None:
            return False
        for part, length in zip(self.parts, lengths):
            state.bind(part.c + POSITION, at, part, "its position")
            if length is None:
                return False
            read(state, part, length)
            at += length
        read(state, self.whole, sum(filter(None, lengths)))
        return True


def compressed_layout(state: State, whole: Field,
                      parts: Sequence[Field]) -> None:
    goal = Concatenation if state.wire is None else Reading
    state.post(goal(whole, parts, compressed=True))
