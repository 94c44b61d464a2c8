# SPDX-License-Identifier: GPL-2.0
"""The syntax tree of a specification."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator, NamedTuple


class Place(NamedTuple):
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Number:
    value: int

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Reference:
    """A field's attribute; without one a constant, parameter or VARIABLE."""
    name: str
    attribute: str
    place: Place

    def __str__(self) -> str:
        return self.name + (f".{self.attribute}" if self.attribute else "")


@dataclass(frozen=True)
class Binary:
    operator: str
    left: Expression
    right: Expression

    def __str__(self) -> str:
        left, right = (f"({side})" if isinstance(side, Binary) else str(side)
                       for side in (self.left, self.right))
        return f"{left} {self.operator} {right}"


Expression = Number | Reference | Binary


def references(expression: Expression) -> Iterator[Reference]:
    if isinstance(expression, Reference):
        yield expression
    elif isinstance(expression, Binary):
        yield from references(expression.left)
        yield from references(expression.right)


def operands(expression: Expression, operator: str) -> list[Expression]:
    """Flatten a run of one operator, such as a && b && c."""
    if isinstance(expression, Binary) and expression.operator == operator:
        return (operands(expression.left, operator)
                + operands(expression.right, operator))
    return [expression]


@dataclass(frozen=True)
class Encoding:
    method: str
    arguments: tuple[Expression, ...]
    place: Place


@dataclass(frozen=True)
class Definition:
    """One line of a field list. Several names make a field group."""
    names: tuple[str, ...]
    encoding: Encoding | None
    lengths: tuple[Expression, ...]
    place: Place

    @property
    def name(self) -> str:
        return ":".join(self.names)


@dataclass(frozen=True)
class Enforce:
    condition: Expression
    place: Place


@dataclass(frozen=True, eq=False)
class FieldList:
    kind: str
    name: str
    definitions: tuple[Definition, ...]
    enforces: tuple[Enforce, ...]
    place: Place

    @property
    def names(self) -> list[str]:
        """Each field once, in the order of first mention."""
        return list(dict.fromkeys(
            name for line in self.definitions for name in line.names))

    def expressions(self) -> Iterator[Expression]:
        for line in self.definitions:
            yield from line.lengths
            yield from line.encoding.arguments if line.encoding else ()
        yield from (enforce.condition for enforce in self.enforces)


@dataclass(frozen=True, eq=False)
class Method:
    """An encoding method. One that is defined in prose has no lists."""
    name: str
    parameters: tuple[str, ...]
    lists: tuple[FieldList, ...]
    place: Place

    def formats(self, kind: str) -> list[FieldList]:
        """The lists of one kind, or a single empty one."""
        return ([each for each in self.lists if each.kind == kind]
                or [FieldList(kind, "", (), (), self.place)])

    def merged(self, kind: str) -> FieldList:
        lists = self.formats(kind)
        return FieldList(
            kind, "", tuple(d for each in lists for d in each.definitions),
            tuple(e for each in lists for e in each.enforces), lists[0].place)


@dataclass(frozen=True)
class Constant:
    name: str
    value: Expression
    place: Place


@dataclass(frozen=True)
class Specification:
    constants: tuple[Constant, ...]
    control: FieldList
    methods: tuple[Method, ...]
