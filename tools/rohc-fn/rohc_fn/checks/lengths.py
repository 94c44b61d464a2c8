# SPDX-License-Identifier: GPL-2.0
"""Checks that lengths are defined, and agree (RFC 4997 4.10, 4.12.1)."""
from typing import Iterator

from ..notation.syntax import Method, references
from .finding import Finding
from .sizes import Format, Sizes


def _choices(lengths: frozenset[int]) -> str:
    return " or ".join(map(str, sorted(lengths)))


def _conflicts(sizes: Sizes, pair: Format, name: str) -> Iterator[Finding]:
    for compressed, side in enumerate(("ULENGTH", "CLENGTH")):
        so_far = None
        for line, lengths in sizes.claims(pair, name, bool(compressed)):
            if min(lengths) < 0:
                yield Finding(line.place, f"{name}.{side} is negative")
            elif so_far and not so_far & lengths:
                yield Finding(line.place, f"{name}.{side} cannot be both "
                              f"{_choices(so_far)} and {_choices(lengths)}")
            so_far = (so_far or lengths) & lengths


def _has_length(pair: Format, name: str, side: str) -> bool:
    if any(name in (line.name, *line.names) and (
            line.encoding or line.lengths
            and (each.kind == "COMPRESSED") == (side == "CLENGTH"))
           for each in pair.lists for line in each.definitions):
        return True
    return any(str(reference) == f"{name}.{side}"
               for each in pair.lists for enforce in each.enforces
               for reference in references(enforce.condition))


def _check_format(sizes: Sizes, pair: Format,
                  shared: list[str]) -> Iterator[Finding]:
    where = f"format {pair.compressed.name}".strip()
    fields = {*pair.uncompressed.names, *pair.lists[2].names, *shared}
    for name in fields.union(pair.sent):
        yield from _conflicts(sizes, pair, name)
    for line in pair.compressed.definitions:
        if not _has_length(pair, line.name, "CLENGTH"):
            yield Finding(line.place, f"{line.name}.CLENGTH is undefined")
    for name in fields.difference(pair.compressed.names):
        if min(sizes.of_field(pair, name, True) or [0]) > 0:
            yield Finding(pair.compressed.place,
                          f"{name} sends bits, but {where} does not list it")
    # One length can follow from that of the whole.
    vague = [name for name in pair.uncompressed.names
             if not _has_length(pair, name, "ULENGTH")]
    if len(vague) > 1:
        yield Finding(pair.compressed.place, f"{where} leaves the ULENGTH of "
                      f"{' and '.join(vague)} undefined")


def check_lengths(sizes: Sizes, method: Method,
                  shared: list[str]) -> Iterator[Finding]:
    for line in method.merged("DEFAULT").definitions:
        if line.lengths:
            yield Finding(line.place, "DEFAULT takes no length in brackets")
    for line in method.merged("INITIAL").definitions:
        if line.encoding and line.encoding.method in ("static", "lsb"):
            yield Finding(line.encoding.place,
                          "INITIAL cannot depend on the context")
    # Two formats need not fit each other, but each must fit some partner.
    faults = {pair: set(_check_format(sizes, pair, shared))
              for pair in sizes.formats(method)}
    for each in method.lists:
        found = [findings for pair, findings in faults.items()
                 if each in (pair.uncompressed, pair.compressed)]
        if found and all(found):
            yield from found[0]
