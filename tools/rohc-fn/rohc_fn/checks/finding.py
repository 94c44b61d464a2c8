# SPDX-License-Identifier: GPL-2.0
"""One thing wrong with a specification."""
from typing import NamedTuple

from ..notation.syntax import Place


class Finding(NamedTuple):
    """A warning breaks a rule of RFC 4997, but leaves the meaning plain."""
    place: Place
    message: str
    severity: str = "error"

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}: {self.message}"
