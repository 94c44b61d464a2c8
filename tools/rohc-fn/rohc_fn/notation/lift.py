# SPDX-License-Identifier: GPL-2.0
"""Lifts the notation out of an RFC's text, keeping lines and columns."""
import re

from ..errors import InputError

_NUMBER = re.compile(r"^Request for Comments: *(\d+)", re.M)
_PAGE_BREAK = re.compile(r"^\S.*\[Page \d+\] *$|\f|^RFC \d+  .*\d{4} *$", re.M)
_HEADING = re.compile(r"^(?:Appendix )?((?:\d+|[A-Z])(?:\.\d+)*)\.  \S", re.M)
_COMMENT = re.compile(r"//.*")
_DECLARATION = re.compile(r"""
    ^[ ]* (?: [A-Z][A-Z0-9_]* \s* = [^;=]+ ;
            | \w+ \s* (?: \( [\w\s,]+ \) \s* )? (?: "[^"\n]*" \s* ; | \{ ) )
    """, re.M | re.X)


def rfc_number(text: str) -> int | None:
    found = _NUMBER.search(text)
    return int(found[1]) if found else None


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


def block_end(text: str, start: int) -> int:
    """The offset after the brace that closes the first one from start."""
    depth = 0
    for brace in re.compile("[{}]").finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.end()
    return len(text)


def _sections(text: str) -> dict[str, tuple[int, int]]:
    headings = list(_HEADING.finditer(text))
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    return {heading[1]: (heading.start(), end)
            for heading, end in zip(headings, ends)}


def lift(text: str, section: str | None = None) -> str:
    """Blank all but the declarations in one section.

    By default that is the section with the most encodings.
    """
    text = _COMMENT.sub("", _PAGE_BREAK.sub("", text))
    sections = _sections(text)
    fullest = max(sections.values(), default=(0, 0),
                  key=lambda span: text.count("=:=", *span))
    start, end = sections.get(section, (0, 0)) if section else fullest
    kept, at = [], 0
    while found := _DECLARATION.search(text, max(at, start), end):
        stop = found.end()
        if found[0].endswith("{"):
            stop = block_end(text, found.start())
        kept += [_blank(text[at:found.start()]), text[found.start():stop]]
        at = stop
    if not kept:
        raise InputError(f"no notation in section {section}" if section
                         else "no notation in this RFC")
    return "".join(kept)
