# SPDX-License-Identifier: GPL-2.0
"""A specification with its constants computed and its plug-ins attached."""
from typing import Mapping

from ..errors import NotationError
from ..notation.syntax import Method, Number, Specification
from .expression import fold
from .library import LIBRARY, Native, keep
from .plan import Plan

NOTHING: frozenset[str] = frozenset()


def constant_values(specification: Specification) -> dict[str, int]:
    """Constants may refer to each other in any order."""
    values: dict[str, int] = {}
    left = list(specification.constants)
    while left:
        for constant in left:
            if isinstance(value := fold(constant.value, values), Number):
                values[constant.name] = value.value
                left.remove(constant)
                break
        else:
            raise NotationError(left[0].place,
                                f"{left[0].name} has no constant value")
    return values


class Program:
    def __init__(self, specification: Specification,
                 plugins: Mapping[str, Native] | None = None) -> None:
        self.specification = specification
        self.constants = constant_values(specification)
        self.methods = {each.name: each for each in specification.methods}
        self.natives = {name: native for name, (native, _) in LIBRARY.items()
                        if name not in self.methods}
        self.natives |= {"#keep": keep, **(plugins or {})}
        # The global CONTROL list, as a method that encodes nothing.
        shared = specification.control
        host = Method("", (), (), shared.place)
        self.control = Plan(host, host.merged("UNCOMPRESSED"),
                            host.merged("COMPRESSED"), shared, self.constants,
                            NOTHING)
        self.control.add_shared(shared)
        self._plans: dict[tuple[str, str, frozenset[str]], list[Plan]] = {}

    def plans(self, name: str, suffix: str = "",
              elsewhere: frozenset[str] = NOTHING) -> list[Plan]:
        """A plan for each pair of formats whose compressed one ends so.

        Fields that are bound elsewhere do not take their defaults.
        """
        key = name, suffix, elsewhere
        if key not in self._plans:
            method = self.methods[name]
            if not method.lists:
                raise NotationError(
                    method.place,
                    f"{name} is defined in prose, and has no plug-in")
            self._plans[key] = [
                Plan(method, uncompressed, compressed,
                     self.specification.control, self.constants, elsewhere)
                for uncompressed in method.formats("UNCOMPRESSED")
                for compressed in method.formats("COMPRESSED")
                if compressed.name.endswith(suffix)]
        return self._plans[key]
