# SPDX-License-Identifier: GPL-2.0
"""Loads each RFC's notation once, with the plug-ins that complete it."""
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..errors import InputError
from ..notation.source import load
from ..solver.program import Program
from .csrc import list_csrc
from .inferred import PLUGINS
from .options import list_tcp_options


@cache
def load_program(directory: Path, rfc: int) -> Program:
    path = directory / f"rfc{rfc}.txt"
    if not path.is_file():
        raise InputError(f"{path}: not found; it is the text of RFC {rfc}")
    text = load(path)
    figures = load(Path(__file__).with_name("figures.fn"))
    return Program(
        replace(text, methods=text.methods + figures.methods),
        PLUGINS | {"list_csrc": list_csrc,
                   "list_tcp_options": list_tcp_options})
