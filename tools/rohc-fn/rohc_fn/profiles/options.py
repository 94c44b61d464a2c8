# SPDX-License-Identifier: GPL-2.0
"""TCP options: their list and their irregular items (RFC 6846 6.3)."""
from typing import Sequence

from ..solver.context import previous
from ..solver.engine import Call
from ..solver.layout import compressed_layout
from ..solver.library import encode, static
from ..solver.scope import stored_fields
from ..solver.state import Bits, Field, Mismatch, State, Use
from .lists import Entry, find_head, lay_out, part
from .packet import split_options
from .scene import Kind, scene_of

# The reserved slots of the item table (6.3.4): each one's method, option
# kind and possible sizes.
_RESERVED = (("nop", 1, [1]), ("eol", 0, range(1, 41)), ("mss", 2, [4]),
             ("wscale", 3, [3]), ("ts", 8, [10]), ("sack_permitted", 4, [2]),
             ("sack", 5, range(10, 41, 8)))
_GENERIC = range(len(_RESERVED), 16)

# The current list, at four bits an option, and at one bit those it sends.
_SLOTS, _SENT = ("options", "slots"), ("options", "sent")


def _method(slot: int) -> str:
    return "tcp_opt_" + ("generic" if slot in _GENERIC else _RESERVED[slot][0])


def _options(state: State) -> list[bytes]:
    scene = scene_of(state)
    tcp = scene.headers[-1]
    return split_options(scene.packet[tcp.start + 20:tcp.end])


def _stored_kind(state: State, slot: int) -> int | None:
    bits = state.context.get((("option", slot), "type"))
    return bits.value if bits else None


def _choose(state: State) -> list[Entry]:
    scene = scene_of(state)
    entries: dict[bytes, Entry] = {}
    for option in dict.fromkeys(_options(state)):
        slots = [slot for slot, (_, kind, sizes) in enumerate(_RESERVED)
                 if option[0] == kind and len(option) in sizes]
        if len(option) > 1 and option[0] and scene.chance.random() < 0.1:
            slots = []
        slots += [slot for slot in _GENERIC
                  if _stored_kind(state, slot) == option[0]]
        slots += scene.chance.sample(_GENERIC, len(_GENERIC))
        taken = [entry.slot for entry in entries.values()]
        slot = next((slot for slot in slots if slot not in taken), slots[0])
        entries[option] = Entry(
            slot, _stored_kind(state, slot) != option[0]
            or scene.kind.has_dynamic_chain or scene.chance.random() < 0.3)
    return [entries[option] for option in _options(state)]


def _item(state: State, whole: Field, number: int, option: bytes) -> Field:
    return part(state, whole, f"option_{number}", Bits.from_bytes(option))


def _encode(state: State, item: Field, slot: int, suffix: str) -> None:
    scene = scene_of(state)
    ack = scene.headers[-1].start + 8
    known = {"nbits": state.values[item.u + 1],
             "ack_value": scene.bits(ack, ack + 4).value}
    plans = scene.program.plans(_method(slot), suffix)
    state.post(Call(
        scene.program, plans, item,
        [state.variable(known[name]) for name in plans[0].method.parameters],
        ("option", slot)))


def _unchanged(state: State, item: Field, slot: int) -> None:
    plan = scene_of(state).program.plans(_method(slot))[0]
    for name, field in stored_fields(state, plan, item,
                                     ("option", slot)).items():
        field = state.alias(field, name)
        field.parent = item
        encode(state, static, field)


def _remember(state: State, entries: Sequence[Entry]) -> None:
    slots = sent = 0
    for entry in entries:
        slots, sent = slots << 4 | entry.slot, sent << 1 | entry.sent
    for key, value, size in (_SLOTS, slots, 4), (_SENT, sent, 1):
        u = state.stored_field(key).u
        state.values[u:u + 2] = value, size * len(entries)


def _recall(state: State, field: Field) -> list[Entry]:
    """The list that this frame carries, or else the context's."""
    stored = state.stored_field(_SLOTS)
    slots = state.bits(stored.u) or previous(state, stored) or Bits(0, 0)
    count = slots.length // 4
    sent = state.bits(state.stored_field(_SENT).u) or Bits(0, count)
    if count != len(_options(state)):
        raise Mismatch(field, f"the packet has {len(_options(state))} "
                       f"options, but the context's list has {count}")
    return [Entry(slots.cut(4 * at, 4), bool(sent.cut(at, 1)))
            for at in range(count)]


def list_tcp_options(state: State, field: Field, _: Sequence[int]) -> bool:
    options = _options(state)
    head = find_head(state, field, len(options), lambda: _choose(state))
    if head is None:
        return False
    _remember(state, head.entries)
    items = [(_item(state, field, number, option), entry.slot)
             for number, (option, entry)
             in enumerate(zip(options, head.entries), 1) if entry.sent]
    lay_out(state, field, "list_tcp_options", head,
            [item for item, _slot in items])
    for item, slot in items:
        _encode(state, item, slot, "_list_item")
    return True


def unsent_options(state: State, field: Field) -> None:
    """Bind the options that no list in this frame carries.

    In a CO packet they have irregular items. IR-CR has no irregular chain,
    so there they are as the base context has them (6.3.7).
    """
    entries, items = _recall(state, field), []
    for number, (option, entry) in enumerate(zip(_options(state), entries), 1):
        if entry.sent:
            continue
        item = _item(state, field, number, option)
        if (_stored_kind(state, entry.slot) is None
                and Entry(entry.slot, True) not in entries):
            raise Mismatch(item, f"item {entry.slot} is not in the table")
        if scene_of(state).kind is Kind.CO:
            items.append((item, entry.slot))
        else:
            _unchanged(state, item, entry.slot)
    fields = [item for item, _ in items]
    state.uses.append(Use("", field, fields))
    compressed_layout(state, field, fields)
    for item, slot in items:
        _encode(state, item, slot, "_irregular")
