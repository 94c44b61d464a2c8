# SPDX-License-Identifier: GPL-2.0
"""Checks identifiers and what they refer to (RFC 4997 4.2)."""
from typing import Iterable, Iterator

from ..notation.syntax import (Encoding, FieldList, Method, Place, Reference,
                               Specification, references)
from ..solver.library import LIBRARY
from .finding import Finding

_RESERVED = {"false", "true", "enforce", "this", "variable", "ulength",
             "uvalue", "clength", "cvalue", "uncompressed", "compressed",
             "control", "initial", "default"}
_FORMATS = ("UNCOMPRESSED", "COMPRESSED")

Declaration = tuple[str, Place]


def _clashes(declarations: Iterable[Declaration]) -> Iterator[Finding]:
    seen: dict[str, Declaration] = {}
    for name, place in sorted(declarations, key=lambda each: each[1]):
        if name.lower() in _RESERVED:
            yield Finding(place, f"{name} is a reserved word")
        elif name.lower() in seen:
            first, where = seen[name.lower()]
            yield Finding(place, f"{name} clashes with {first} "
                          f"of line {where.line}")
        seen.setdefault(name.lower(), (name, place))


def _fields(lists: Iterable[FieldList]) -> dict[str, Place]:
    """Each field, and its first mention."""
    places: dict[str, Place] = {}
    for each in lists:
        for line in each.definitions:
            for name in line.names:
                places.setdefault(name, line.place)
    return places


class _Scopes:
    def __init__(self, specification: Specification) -> None:
        self.constants = {each.name for each in specification.constants}
        self.shared = _fields([specification.control])
        self.arities = {name: count for name, (_, count) in LIBRARY.items()}
        self.arities |= {each.name: len(each.parameters)
                         for each in specification.methods}
        self.declarations = [*self.shared.items()]
        self.declarations += [(each.name, each.place)
                              for each in specification.constants]
        self.declarations += [(each.name, each.place)
                              for each in specification.methods]

    def _call(self, encoding: Encoding) -> Iterator[Finding]:
        name, count = encoding.method, len(encoding.arguments)
        if name not in self.arities:
            yield Finding(encoding.place, f"no encoding method {name}")
        elif count != self.arities[name]:
            yield Finding(encoding.place, f"{name} takes {self.arities[name]} "
                          f"arguments, not {count}")

    def _reference(self, reference: Reference, fields: set[str],
                   values: set[str]) -> Iterator[Finding]:
        name, place = reference.name, reference.place
        if name == "VARIABLE" and name not in values:
            yield Finding(place, "VARIABLE stands only in a field's length")
        elif name in values:
            if reference.attribute:
                yield Finding(place, f"{name} is not a field")
        elif name not in fields:
            yield Finding(place, f"{name} is not defined")
        elif not reference.attribute:
            yield Finding(place, f"{name} is a field; taking its UVALUE",
                          "warning")

    def field_list(self, each: FieldList, fields: set[str],
                   parameters: Iterable[str]) -> Iterator[Finding]:
        values = self.constants.union(parameters)
        in_lengths = {reference for line in each.definitions
                      for length in line.lengths
                      for reference in references(length)}
        for expression in each.expressions():
            for reference in references(expression):
                extra = {"VARIABLE"} if reference in in_lengths else set()
                yield from self._reference(reference, fields, values | extra)
        for line in each.definitions:
            if line.encoding:
                yield from self._call(line.encoding)
            yield from (Finding(line.place, f"{name} is not a field")
                        for name in line.names
                        if name not in fields or name in self.constants)

    def method(self, method: Method) -> Iterator[Finding]:
        own = _fields(each for each in method.lists
                      if each.kind in (*_FORMATS, "CONTROL"))
        for each in method.lists:
            yield from self.field_list(each, {*own, *self.shared, "THIS"},
                                       method.parameters)
        # A compressed format may send a global field without hiding it.
        declared = _fields(each for each in method.lists
                           if each.kind in ("UNCOMPRESSED", "CONTROL"))
        local = [(name, place) for name, place in own.items()
                 if name in declared or name not in self.shared]
        local += [(name, method.place) for name in method.parameters]
        local += [(each.name, each.place) for each in method.lists if each.name]
        yield from _clashes(local)
        outer = {name.lower() for name, _ in self.declarations}
        yield from (Finding(place, f"{name} hides a global name", "warning")
                    for name, place in local if name.lower() in outer)
        for kind in _FORMATS:
            unnamed = [each for each in method.formats(kind) if not each.name]
            yield from (Finding(each.place, f"a second unnamed {kind} format")
                        for each in unnamed[1:])


def check_scopes(specification: Specification) -> Iterator[Finding]:
    scopes = _Scopes(specification)
    yield from _clashes(scopes.declarations)
    for constant in specification.constants:
        if constant.name != constant.name.upper():
            yield Finding(constant.place,
                          f"constant {constant.name} is not in upper case")
        yield from (Finding(each.place, f"{each} is not a constant")
                    for each in references(constant.value)
                    if str(each) not in scopes.constants)
    yield from scopes.field_list(specification.control, set(scopes.shared), ())
    for method in specification.methods:
        yield from scopes.method(method)
