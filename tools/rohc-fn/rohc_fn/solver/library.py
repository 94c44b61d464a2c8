# SPDX-License-Identifier: GPL-2.0
"""The library of encoding methods (RFC 4997 4.11).

Each takes a field and the variables that hold its arguments, binds what it
can, and says whether it is done. Plug-ins have the same form.
"""
from dataclasses import dataclass
from functools import partial
from typing import Callable, Sequence

from .context import NoContext, previous
from .crc import crc as compute_crc
from .layout import read
from .state import LENGTH, Bits, Branch, Field, Goal, Mismatch, State, show

Native = Callable[[State, Field, Sequence[int]], bool]
WIDEST_FREE_FIELD = 8


@dataclass(slots=True)
class Waiting(Goal):
    """A library method or plug-in that could not finish at once."""
    method: Native
    field: Field
    arguments: Sequence[int]

    def run(self, state: State) -> bool:
        return self.method(state, self.field, self.arguments)

    def guesses(self, state: State) -> Sequence[Branch]:
        """A flag that nothing determines is the compressor's free choice."""
        length = state.values[self.field.c + LENGTH]
        if (self.method not in (irregular, compressed_value) or state.wire
                or length is None or length > WIDEST_FREE_FIELD):
            return ()
        return [partial(State.bind, variable=self.field.c, value=value,
                        field=self.field, what="CVALUE")
                for value in range(1 << length)]

    def abandon(self) -> None:
        raise Mismatch(self.field, "its encoding stays undefined")


def encode(state: State, method: Native, field: Field,
           arguments: Sequence[int] = ()) -> None:
    if not method(state, field, arguments):
        state.pending.append(Waiting(method, field, arguments))


def _length(state: State, argument: int, side: int,
            field: Field) -> int | None:
    """Unify an argument with the length of one side of a field."""
    length = state.values[argument]
    if length is not None:
        state.bind_length(side, length, field)
    elif (length := state.values[side + LENGTH]) is not None:
        state.bind(argument, length, field, "its length")
    return length


def _same(state: State, source: int, target: int, length: int, field: Field,
          what: str) -> bool:
    """Unify two variables as bit strings."""
    if (value := state.values[source]) is not None:
        state.bind_bits(target, value, length, field, what)
    elif (value := state.values[target]) is not None:
        state.bind(source, value, field, what)
    return value is not None or not length


def uncompressed_value(state: State, field: Field,
                       arguments: Sequence[int]) -> bool:
    state.bind_length(field.c, 0, field)
    length = _length(state, arguments[0], field.u, field)
    return length is not None and _same(state, arguments[1], field.u, length,
                                        field, "UVALUE")


def compressed_value(state: State, field: Field,
                     arguments: Sequence[int]) -> bool:
    state.bind_length(field.u, 0, field)
    length = _length(state, arguments[0], field.c, field)
    if length is None:
        return False
    read(state, field, length)
    return _same(state, arguments[1], field.c, length, field, "CVALUE")


def irregular(state: State, field: Field, arguments: Sequence[int]) -> bool:
    _length(state, arguments[0], field.c, field)
    length = _length(state, arguments[0], field.u, field)
    if length is None:
        return False
    read(state, field, length)
    return _same(state, field.u, field.c, length, field, "CVALUE")


def static(state: State, field: Field, _: Sequence[int]) -> bool:
    state.bind_length(field.c, 0, field)
    bits = previous(state, field)
    if bits is None:
        return False
    state.bind_length(field.u, bits.length, field)
    state.bind_bits(field.u, bits.value, bits.length, field, "static UVALUE")
    return True


def keep(state: State, field: Field, arguments: Sequence[int]) -> bool:
    """A control field's default of static: it may never have been set."""
    try:
        return static(state, field, arguments)
    except NoContext:
        return True


def lsb_from(state: State, field: Field, reference: Bits, width: int,
             offset: int) -> bool:
    """The interval wraps around as the field does."""
    state.bind_length(field.u, reference.length, field)
    sent, known = read(state, field, width), state.bits(field.u)
    if sent is None:
        if known is None:
            return False
        sent = known.value % (1 << width)
        state.bind(field.c, sent, field, "CVALUE")
    lowest = reference.value - offset
    value = (lowest + (sent - lowest) % (1 << width)) % (1 << reference.length)
    if known is not None and known.value != value:
        raise Mismatch(field, f"UVALUE is {show(known.value)}, but "
                       f"lsb({width}, {offset}) of {show(sent)} from "
                       f"{show(reference.value)} gives {show(value)}")
    state.bind_bits(field.u, value, reference.length, field, "UVALUE")
    return True


def lsb(state: State, field: Field, arguments: Sequence[int]) -> bool:
    width = _length(state, arguments[0], field.c, field)
    offset, reference = state.values[arguments[1]], previous(state, field)
    return (width is not None and offset is not None and reference is not None
            and lsb_from(state, field, reference, width, offset))


def send(state: State, field: Field, bits: Bits) -> bool:
    """Bind the compressed side to a computed value."""
    read(state, field, bits.length)
    state.bind_bits(field.c, bits.value, bits.length, field, "CVALUE")
    return True


def crc(state: State, field: Field, arguments: Sequence[int]) -> bool:
    """The data's length is in bits, as every use in the RFCs has it."""
    _length(state, arguments[0], field.c, field)
    known = [n for each in arguments if (n := state.values[each]) is not None]
    if len(known) < len(arguments):
        return False
    width, pattern, initial, value, length = known
    if length < 0:
        raise Mismatch(field, f"a CRC over {length} bits")
    data = Bits(value % (1 << length), length)
    return send(state, field,
                Bits(compute_crc(width, pattern, initial, data), width))


# Each method, and how many arguments it takes.
LIBRARY: dict[str, tuple[Native, int]] = {
    "uncompressed_value": (uncompressed_value, 2),
    "compressed_value": (compressed_value, 2),
    "irregular": (irregular, 1),
    "static": (static, 0),
    "lsb": (lsb, 2),
    "crc": (crc, 5),
}
