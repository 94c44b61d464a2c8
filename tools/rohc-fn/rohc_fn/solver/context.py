# SPDX-License-Identifier: GPL-2.0
"""Finds the value that a field had in the previous header."""
from .state import LENGTH, Bits, Field, Group, Mismatch, Part, State


class NoContext(Mismatch):
    def __init__(self, field: Field) -> None:
        super().__init__(field, "not in the context")


def _join(state: State, group: Group) -> Bits | None:
    value = length = 0
    for member in group.members:
        bits = previous(state, member)
        if bits is None:
            return None
        value, length = value << bits.length | bits.value, length + bits.length
    return Bits(value, length)


def _cut(state: State, part: Part, field: Field) -> Bits | None:
    whole = previous(state, part.whole)
    if whole is None:
        return None
    lengths = [state.values[each.u + LENGTH] for each in part.siblings]
    if lengths.count(None) == 1:
        rest = whole.length - sum(length or 0 for length in lengths)
        lengths[lengths.index(None)] = rest
    known = [n for n in lengths[:part.number + 1] if n is not None]
    if len(known) <= part.number:
        return None
    if min(known) < 0 or sum(known) > whole.length:
        raise NoContext(field)
    return Bits(whole.cut(sum(known[:-1]), known[-1]), known[-1])


def previous(state: State, field: Field) -> Bits | None:
    """None means that it cannot be told yet."""
    if field.key is not None and field.key in state.context:
        return state.context[field.key]
    try:
        if isinstance(field.origin, Group):
            return _join(state, field.origin)
        if isinstance(field.origin, Part):
            return _cut(state, field.origin, field)
    except NoContext:
        pass
    if field.u not in state.initial:
        raise NoContext(field)
    return state.bits(state.initial[field.u].u)
