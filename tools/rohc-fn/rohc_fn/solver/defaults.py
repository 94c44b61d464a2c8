# SPDX-License-Identifier: GPL-2.0
"""Decides which default bindings a format uses (RFC 4997 4.12.1.5)."""
from typing import Iterable, Iterator

from ..notation.syntax import (Binary, Expression, FieldList, Method,
                               Reference, operands, references)


def _subject(reference: Reference) -> str:
    """A field's value goes by its name, and each length by its own."""
    is_length = reference.attribute.endswith("LENGTH")
    return str(reference) if is_length else reference.name


def _subjects(expression: Expression, constants: Iterable[str]) -> list[str]:
    return [_subject(each) for each in references(expression)
            if each.name not in constants]


def _encoded(each: FieldList, parameters: Iterable[str]) -> Iterator[str]:
    length = "CLENGTH" if each.kind == "COMPRESSED" else "ULENGTH"
    for line in each.definitions:
        for name in line.names:
            if line.encoding:
                yield from (name, f"{name}.ULENGTH", f"{name}.CLENGTH")
            elif line.lengths:
                yield f"{name}.{length}"
        for argument in line.encoding.arguments if line.encoding else ():
            if isinstance(argument, Reference) and argument.name in parameters:
                yield argument.name


def _equations(each: FieldList) -> Iterator[Expression]:
    for enforce in each.enforces:
        for part in operands(enforce.condition, "&&"):
            if isinstance(part, Binary) and part.operator == "==":
                yield part


def used_defaults(method: Method, lists: Iterable[FieldList],
                  constants: Iterable[str],
                  elsewhere: frozenset[str]) -> FieldList:
    """The defaults for all that neither these lists nor others bind.

    An equation binds one of its terms. It displaces a default only if every
    term that it could bind has one.
    """
    default = method.merged("DEFAULT")
    enforced = {enforce: _subjects(enforce.condition, constants)[:1]
                for enforce in default.enforces}
    defaulted = set(default.names).union(*enforced.values())
    bound = set(elsewhere).union(
        *(_encoded(each, method.parameters) for each in lists))
    for each in lists:
        # A format is given its parameters, while CONTROL may export to them.
        given = (set(method.parameters) - defaulted
                 if each.kind == "COMPRESSED" else set())
        for equation in _equations(each):
            free = [subject for subject in _subjects(equation, constants)
                    if subject not in bound | given]
            if defaulted.issuperset(free):
                bound.update(free[:1])
    return FieldList(
        "DEFAULT", "",
        tuple(line for line in default.definitions
              if bound.isdisjoint(line.names)),
        tuple(enforce for enforce, subject in enforced.items()
              if bound.isdisjoint(subject)), default.place)
