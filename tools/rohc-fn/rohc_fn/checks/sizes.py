# SPDX-License-Identifier: GPL-2.0
"""The lengths that a field can have, as far as constants tell."""
from itertools import product
from typing import Iterable, Iterator

from ..notation.syntax import (Definition, Encoding, Expression, FieldList,
                               Method, Number, Specification)
from ..solver.defaults import used_defaults
from ..solver.expression import fold
from ..solver.program import NOTHING, constant_values

# None stands for any length.
Lengths = frozenset[int] | None

# For each library method, the argument that gives the uncompressed and the
# compressed length. -1 means zero bits.
_LIBRARY = {"uncompressed_value": (0, -1), "compressed_value": (-1, 0),
            "irregular": (0, 0), "static": (None, -1), "lsb": (None, 0),
            "crc": (None, 0)}


class Format:
    """The lines that apply to a pair of formats, by field."""

    def __init__(self, method: Method, uncompressed: FieldList,
                 compressed: FieldList, constants: Iterable[str]) -> None:
        self.uncompressed, self.compressed = uncompressed, compressed
        self.lists = [uncompressed, compressed, method.merged("CONTROL")]
        self.lists.append(used_defaults(method, self.lists, constants, NOTHING))
        self.sent = list(dict.fromkeys(
            line.name for line in compressed.definitions))

    def lines(self, name: str) -> Iterator[tuple[FieldList, Definition]]:
        return ((each, line) for each in self.lists
                for line in each.definitions if line.name == name)

    def encodings(self, name: str) -> list[Encoding]:
        return [line.encoding for _, line in self.lines(name) if line.encoding]


class Sizes:
    def __init__(self, specification: Specification) -> None:
        self.constants = constant_values(specification)
        self._methods = {each.name: each for each in specification.methods}
        self._totals: dict[tuple[str, bool], Lengths] = {}

    def formats(self, method: Method) -> list[Format]:
        return [Format(method, *pair, self.constants) for pair in product(
            method.formats("UNCOMPRESSED"), method.formats("COMPRESSED"))]

    def numbers(self, expressions: Iterable[Expression]) -> list[int] | None:
        folded = [fold(each, self.constants) for each in expressions]
        values = [each.value for each in folded if isinstance(each, Number)]
        return values if values and len(values) == len(folded) else None

    def declared(self, expressions: Iterable[Expression]) -> Lengths:
        values = self.numbers(expressions)
        return frozenset(values) if values else None

    def of_encoding(self, encoding: Encoding, compressed: bool) -> Lengths:
        if encoding.method in self._methods:
            return self._of_method(self._methods[encoding.method], compressed)
        argument = _LIBRARY[encoding.method][compressed]
        if argument is None:
            return None
        return (frozenset([0]) if argument < 0
                else self.declared([encoding.arguments[argument]]))

    def claims(self, pair: Format, name: str,
               compressed: bool) -> Iterator[tuple[Definition, frozenset[int]]]:
        """Each line that limits the length of one side of a field."""
        for each, line in pair.lines(name):
            if (each.kind == "COMPRESSED") == compressed:
                if lengths := self.declared(line.lengths):
                    yield line, lengths
            if line.encoding:
                if lengths := self.of_encoding(line.encoding, compressed):
                    yield line, lengths

    def of_field(self, pair: Format, name: str, compressed: bool) -> Lengths:
        claims = [each for _, each in self.claims(pair, name, compressed)]
        return frozenset.intersection(*claims) if claims else None

    def _of_method(self, method: Method, compressed: bool) -> Lengths:
        key = method.name, compressed
        if key in self._totals or not method.lists:
            return self._totals.get(key)
        self._totals[key] = None
        totals: set[int] = set()
        for pair in self.formats(method):
            sums = {0}
            for name in pair.sent if compressed else pair.uncompressed.names:
                lengths = self.of_field(pair, name, compressed)
                if lengths is None:
                    return None
                sums = {a + b for a, b in product(sums, lengths)}
            totals |= sums
        self._totals[key] = frozenset(totals)
        return self._totals[key]
