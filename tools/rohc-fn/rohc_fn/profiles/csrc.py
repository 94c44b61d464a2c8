# SPDX-License-Identifier: GPL-2.0
"""The plug-in for RTP's CSRC list (RFC 5225 6.6.13)."""
from typing import Sequence

from ..solver.library import encode, irregular, static
from ..solver.state import Field, Key, State
from .lists import Entry, find_head, lay_out
from .scene import scene_of


def _key(slot: int) -> Key:
    return ("csrc", slot), "item"


def _choose(state: State, sources: list[int]) -> list[Entry]:
    scene = scene_of(state)
    known = {state.context[_key(slot)].value: slot for slot in range(16)
             if _key(slot) in state.context}
    slots = {source: known[source] for source in sources if source in known}
    free = [slot for slot in range(16) if slot not in slots.values()]
    if scene.chance.random() < 0.5:
        scene.chance.shuffle(free)
    for source in sources:
        if source not in slots:
            slots[source] = free.pop(0)
    return [Entry(slots[source], source not in known
                  or scene.kind.has_dynamic_chain
                  or scene.chance.random() < 0.25) for source in sources]


def list_csrc(state: State, field: Field, arguments: Sequence[int]) -> bool:
    bits = state.bits(field.u)
    if bits is None:
        return False
    sources = [bits.cut(at, 32) for at in range(0, bits.length, 32)]
    state.bind(arguments[0], len(sources), field, "cc")
    head = find_head(state, field, len(sources),
                     lambda: _choose(state, sources))
    if head is None:
        return False
    items = []
    for number, (source, entry) in enumerate(zip(sources, head.entries), 1):
        item = state.alias(state.stored_field(_key(entry.slot)),
                           f"item_{number}")
        item.parent = field
        state.bind_length(item.u, 32, item)
        state.bind(item.u, source, item, "UVALUE")
        if entry.sent:
            encode(state, irregular, item, [state.variable(32)])
            items.append(item)
        else:
            encode(state, static, item)
    lay_out(state, field, "list_csrc", head, items)
    return True
