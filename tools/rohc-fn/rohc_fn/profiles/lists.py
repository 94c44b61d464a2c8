# SPDX-License-Identifier: GPL-2.0
"""The frame of a compressed list (RFC 6846 6.3.3, RFC 5225 6.6.13.3)."""
from typing import Callable, NamedTuple, Sequence

from ..solver.layout import compressed_layout
from ..solver.library import send
from ..solver.state import POSITION, Bits, Field, Mismatch, State, Use
from .scene import scene_of

LONGEST_LIST = 15


class Entry(NamedTuple):
    """An XI: a place in the item table, and whether its item is sent."""
    slot: int
    sent: bool


class Head(NamedTuple):
    wide: bool
    entries: Sequence[Entry]


def part(state: State, whole: Field, name: str,
         bits: Bits | None = None) -> Field:
    field = state.field(name, bits)
    field.parent = whole
    return field


def _read_head(wire: Bits, at: int, field: Field, count: int) -> Head:
    wide = at + 8 <= wire.length and bool(wire.cut(at + 3, 1))
    size = 8 if wide else 4
    if at + 8 + size * count > wire.length:
        raise Mismatch(field, "the compressed header ends within the list")
    starts = range(at + 8, at + 8 + size * count, size)
    return Head(wide, [Entry(wire.cut(start + 1, size - 1) % 16,
                             bool(wire.cut(start, 1))) for start in starts])


def find_head(state: State, field: Field, count: int,
              choose: Callable[[], Sequence[Entry]]) -> Head | None:
    """Read the XIs of so many items, or choose them when generating."""
    scene = scene_of(state)
    if count > LONGEST_LIST:
        raise Mismatch(field, f"a list cannot hold {count} items")
    if state.wire is None:
        entries = choose()
        return Head(any(entry.slot > 7 for entry in entries)
                    or scene.chance.random() < 0.25, entries)
    at = state.values[field.c + POSITION]
    return None if at is None else _read_head(state.wire, at, field, count)


def lay_out(state: State, field: Field, name: str, head: Head,
            items: Sequence[Field]) -> None:
    """Bind the list to its head, followed by the items that are sent."""
    size, count = 8 if head.wide else 4, len(head.entries)
    values = {"reserved": Bits(0, 3), "ps": Bits(head.wide, 1),
              "m": Bits(count, 4)}
    for number, (slot, sent) in enumerate(head.entries, 1):
        values[f"xi_{number}"] = Bits(sent << size - 1 | slot, size)
    values["padding"] = Bits(0, size * count % 8)
    fields = [part(state, field, each) for each in values]
    for each, bits in zip(fields, values.values()):
        send(state, each, bits)
    state.uses.append(Use(f"{name}.xi_{size}_bit", field, [*fields, *items]))
    compressed_layout(state, field, [*fields, *items])
    if (scene_of(state).kind.has_dynamic_chain
            and not all(entry.sent for entry in head.entries)):
        raise Mismatch(field, "a dynamic chain must carry every item")
