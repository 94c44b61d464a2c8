# SPDX-License-Identifier: GPL-2.0
"""Variables, fields and goals: the state of one attempt to bind a header."""
from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from typing import Callable, Hashable, NamedTuple, Sequence

# A field's attributes are consecutive variables: UVALUE and ULENGTH from
# Field.u; CVALUE, CLENGTH and its offset in the received bits from Field.c.
LENGTH, POSITION = 1, 2
GLOBAL = "global"


class Bits(NamedTuple):
    value: int
    length: int

    @classmethod
    def from_bytes(cls, data: bytes) -> Bits:
        return cls(int.from_bytes(data, "big"), 8 * len(data))

    def to_bytes(self) -> bytes:
        return self.value.to_bytes(self.length // 8, "big")

    def cut(self, start: int, length: int) -> int:
        return self.value >> self.length - start - length & (1 << length) - 1

    def __str__(self) -> str:
        return f"{self.value:0{self.length}b}" if self.length else ""


Key = tuple[Hashable, str]
Context = dict[Key, Bits]
Values = list[int | None]


class Group(NamedTuple):
    """The context of a field group is that of its members, joined."""
    members: Sequence[Field]


class Part(NamedTuple):
    """The context of a nested method's field is cut from the caller's."""
    whole: Field
    siblings: Sequence[Field]
    number: int


@dataclass(slots=True, eq=False)
class Field:
    name: str
    u: int
    c: int
    # Where its context comes from: a key of the stored one, or other fields.
    key: Key | None = None
    origin: Group | Part | None = None
    # The field whose encoding method it belongs to, and the format in use.
    parent: Field | None = None
    format: str = ""

    def path(self) -> str:
        own = f"{self.format}.{self.name}" if self.format else self.name
        return f"{self.parent.path()} > {own}" if self.parent else own


class Mismatch(Exception):
    """A binding fails."""

    def __init__(self, field: Field, reason: str) -> None:
        self.field = field
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.field.path()}: {self.reason}"


def show(value: int) -> str:
    return str(value) if value < 256 else hex(value)


class Use(NamedTuple):
    """A format that encodes the target as these fields, in this order."""
    format: str
    target: Field
    fields: Sequence[Field]


Branch = Callable[["State"], object]


class Goal:
    """A constraint, which waits until enough of its variables are bound."""

    def run(self, state: State) -> bool:
        """Bind what follows. Return True when nothing is left to do."""
        raise NotImplementedError

    def formats(self, state: State,
                final: bool) -> Sequence[tuple[str, Branch]]:
        """The named formats between which it cannot decide."""
        return ()

    def guesses(self, state: State) -> Sequence[Branch]:
        """The values to try when nothing else moves."""
        return ()

    def abandon(self) -> None:
        """Raise Mismatch unless it may stay undecided."""


class State:
    def __init__(self, context: Context, wire: Bits | None) -> None:
        self.context = context
        self.wire = wire
        self.values: Values = []
        self.progress = 0
        self.pending: list[Goal] = []
        self.stored: dict[Key, Field] = {}
        self.initial: dict[int, Field] = {}
        self.uses: list[Use] = []

    def fork(self) -> State:
        other = copy(self)
        other.values = self.values.copy()
        other.pending = self.pending.copy()
        other.stored = self.stored.copy()
        other.initial = self.initial.copy()
        other.uses = self.uses.copy()
        return other

    def variable(self, value: int | None = None) -> int:
        self.values.append(value)
        return len(self.values) - 1

    def field(self, name: str, bits: Bits | None = None) -> Field:
        u = len(self.values)
        self.values += (*(bits or (None, None)), None, None, None)
        return Field(name, u, u + 2)

    def alias(self, other: Field, name: str) -> Field:
        """The same uncompressed field, with a compressed side of its own."""
        c = len(self.values)
        self.values += (None, None, None)
        return Field(name, other.u, c, other.key, other.origin)

    def stored_field(self, key: Key) -> Field:
        """The field that has, or will get, this entry in the context."""
        field = self.stored.get(key)
        if field is None:
            field = self.stored[key] = self.field(key[1])
            field.key = key
        return field

    def bind(self, variable: int, value: int, field: Field, what: str) -> None:
        known = self.values[variable]
        if known is None:
            self.values[variable] = value
            self.progress += 1
        elif known != value:
            raise Mismatch(field, f"{what} is {show(known)}, "
                           f"should be {show(value)}")

    def bind_bits(self, variable: int, value: int, length: int, field: Field,
                  what: str) -> None:
        """Bind a value as its bit string, so modulo 2^length (4.4.2)."""
        known = self.values[variable]
        if known is None or (known - value) % (1 << length):
            self.bind(variable, value % (1 << length), field, what)

    def bind_length(self, side: int, length: int, field: Field) -> None:
        if self.values[side + LENGTH] != length:
            what = "ULENGTH" if side == field.u else "CLENGTH"
            if not 0 <= length < 1 << 24:
                raise Mismatch(field, f"{what} would be {length}")
            self.bind(side + LENGTH, length, field, what)

    def bits(self, side: int) -> Bits | None:
        """One side of a field, once it is known."""
        value, length = self.values[side:side + 2]
        if length is None or (value is None and length):
            return None
        return Bits((value or 0) % (1 << length), length)

    def post(self, goal: Goal) -> None:
        if not goal.run(self):
            self.pending.append(goal)

    def next_context(self) -> Context:
        context = self.context.copy()
        for key, field in self.stored.items():
            if (bits := self.bits(field.u)) is not None:
                context[key] = bits
        return context
