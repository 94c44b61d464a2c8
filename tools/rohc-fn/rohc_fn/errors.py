# SPDX-License-Identifier: GPL-2.0
"""Errors that the command line reports as one line."""


class InputError(Exception):
    """A file or an argument cannot be used."""


class NotationError(InputError):
    """A specification is wrong at some file, line and column."""

    def __init__(self, place: object, message: str) -> None:
        super().__init__(f"{place}: error: {message}")
