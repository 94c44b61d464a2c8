# SPDX-License-Identifier: GPL-2.0
"""Encodes and decodes a flow of headers with one method."""
from typing import NamedTuple, Sequence

from .engine import Call, start
from .program import Program
from .search import Search
from .state import LENGTH, POSITION, Bits, Context, Mismatch, State


class Result(NamedTuple):
    bits: Bits
    format: str
    context: Context


class Flow:
    def __init__(self, program: Program, method: str,
                 arguments: Sequence[int | None] = ()) -> None:
        self._program = program
        self._method = method
        self._arguments = arguments
        self._context: Context = {}

    def encode(self, header: Bits) -> list[Result]:
        """Every encoding, shortest first. That one updates the context."""
        return self._solve(header, None)

    def decode(self, compressed: Bits) -> list[Result]:
        """Every reading; a sound specification has only one."""
        return self._solve(None, compressed)

    def _solve(self, header: Bits | None, wire: Bits | None) -> list[Result]:
        first = State(self._context, wire)
        target = first.field(self._method, header)
        if wire is not None:
            first.values[target.c + LENGTH] = wire.length
            first.values[target.c + POSITION] = 0

        def step(state: State) -> None:
            start(self._program, state)
            state.post(Call(
                self._program, self._program.plans(self._method), target,
                [state.variable(each) for each in self._arguments], "header"))

        search, results = Search(), dict[Bits, Result]()
        for state in search.run(first, step):
            bits = state.bits(target.c if wire is None else target.u)
            if bits is None:
                search.fail(state, _undefined(state, target.name))
                continue
            label = next(use.format for use in state.uses
                         if use.target is target)
            results.setdefault(bits, Result(bits, label, state.next_context()))
        if not results:
            raise search.failure or Mismatch(target, "no format fits")
        ordered = sorted(results.values(), key=lambda each: each.bits[::-1])
        self._context = ordered[0].context
        return ordered


def _undefined(state: State, method: str) -> Mismatch:
    fields = (field for (home, _), field in state.stored.items()
              if home == "header" and state.bits(field.u) is None)
    return Mismatch(next(fields, state.field(method)), "UVALUE is undefined")
