# SPDX-License-Identifier: GPL-2.0
"""Finds formats that a decompressor cannot tell apart (RFC 4997 4.12.3.2)."""
from itertools import combinations, islice, product
from typing import Iterator

from ..notation.syntax import (Binary, Expression, Method, Number, Reference,
                               operands, references)
from ..solver.expression import OPERATORS, fold
from .finding import Finding
from .sizes import Format, Sizes

# In the profiles' RFCs, the chain being read selects among these.
CHAINS = ("_static", "_dynamic", "_replicate", "_irregular", "_list_item")
_MOST_TRIALS = 100_000


class _Pattern:
    """What a format has at fixed offsets: constant bits, and plain fields."""

    def __init__(self, sizes: Sizes, pair: Format) -> None:
        self.bits: dict[int, int] = {}
        self.plain: set[tuple[str, int, int]] = set()
        at = 0
        for name in pair.sent:
            lengths = sizes.of_field(pair, name, True)
            if lengths is None or len(lengths) != 1:
                return
            length, = lengths
            for encoding in pair.encodings(name):
                numbers = sizes.numbers(encoding.arguments)
                if encoding.method == "compressed_value" and numbers:
                    self.bits |= {at + bit: numbers[1] >> length - 1 - bit & 1
                                  for bit in range(length)}
                elif encoding.method == "irregular":
                    self.plain.add((name, at, length))
            at += length

    def differs(self, other: "_Pattern") -> bool:
        return any(other.bits.get(at, bit) != bit
                   for at, bit in self.bits.items())


def _numbers(expression: Expression) -> Iterator[int]:
    if isinstance(expression, Number):
        yield expression.value
    elif isinstance(expression, Binary):
        yield from _numbers(expression.left)
        yield from _numbers(expression.right)


def _value(expression: Expression, terms: dict[str, int]) -> int:
    if isinstance(expression, Reference):
        return terms[str(expression)]
    if isinstance(expression, Number):
        return expression.value
    return OPERATORS[expression.operator](_value(expression.left, terms),
                                          _value(expression.right, terms)) or 0


def _can_all_hold(guards: list[Expression]) -> bool:
    """Tries the values around each number that the guards mention."""
    terms = sorted({str(term) for guard in guards
                    for term in references(guard)})
    values = {number + step for guard in guards
              for number in (0, *_numbers(guard)) for step in (-1, 0, 1)}
    trials = islice(product(values, repeat=len(terms)), _MOST_TRIALS)
    return any(all(_value(guard, dict(zip(terms, trial))) for guard in guards)
               for trial in trials)


def _guards(sizes: Sizes, pair: Format, known: set[str]) -> list[Expression]:
    """The conditions that depend only on what a decompressor knows."""
    parts = (fold(part, sizes.constants)
             for enforce in pair.compressed.enforces
             for part in operands(enforce.condition, "&&"))
    return [part for part in parts
            if all(each.name in known for each in references(part))]


def _chain(pair: Format) -> list[str]:
    return [each for each in CHAINS if pair.compressed.name.endswith(each)]


def check_discriminators(sizes: Sizes, method: Method, shared: list[str],
                         chains: bool) -> Iterator[Finding]:
    outside = {*method.parameters, *shared, *method.merged("CONTROL").names}
    patterns = {pair: _Pattern(sizes, pair) for pair in sizes.formats(method)}
    for one, other in combinations(patterns, 2):
        if (one.uncompressed.name != other.uncompressed.name
                or chains and _chain(one) != _chain(other)
                or patterns[one].differs(patterns[other])):
            continue
        known = outside.union(
            name for name, _, _ in patterns[one].plain & patterns[other].plain)
        if _can_all_hold(_guards(sizes, one, known)
                         + _guards(sizes, other, known)):
            yield Finding(
                other.compressed.place,
                f"no discriminator or guard tells {other.compressed.name!r} "
                f"from {one.compressed.name!r}")
