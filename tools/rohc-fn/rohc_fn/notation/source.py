# SPDX-License-Identifier: GPL-2.0
"""Reads a specification from its own file, or from an RFC."""
from pathlib import Path

from .amendments import amend
from .lift import lift, rfc_number
from .parser import parse
from .syntax import Specification


def _read(path: Path) -> str:
    return path.read_text(encoding="ascii", errors="replace")


def defines_profile(path: Path) -> bool:
    return rfc_number(_read(path)) in (4996, 5225, 6846)


def load(path: Path, section: str | None = None,
         literal: bool = False) -> Specification:
    text = _read(path)
    number = rfc_number(text)
    if number is not None:
        text = lift(text, section)
        if not literal and section is None:
            text = amend(text, number)
    return parse(text, str(path))
