# SPDX-License-Identifier: GPL-2.0
"""Runs the goals, and tries each way wherever they leave a choice."""
from typing import Callable, Iterator, Sequence

from .state import Branch, Goal, Mismatch, State

Order = Callable[[Sequence[tuple[str, Branch]]], Sequence[tuple[str, Branch]]]


def _propagate(state: State) -> None:
    before = None
    while state.pending and before != (state.progress, len(state.uses)):
        before = state.progress, len(state.uses)
        goals, state.pending = state.pending, []
        for goal in goals:
            state.post(goal)


class Search:
    """Depth first. It remembers the failure that came furthest."""

    def __init__(self, order: Order = list, patience: int = -1) -> None:
        """Order sorts the formats to try; patience limits the failures."""
        self._order = order
        self._patience = patience
        self._furthest = -1
        self.failure: Mismatch | None = None

    def fail(self, state: State, failure: Mismatch) -> None:
        if self._patience > 0:
            self._patience -= 1
        if state.progress > self._furthest:
            self._furthest, self.failure = state.progress, failure

    def _choice(self, state: State,
                final: bool) -> tuple[Goal | None, Sequence[Branch]]:
        for goal in state.pending:
            if formats := goal.formats(state, final):
                return goal, [branch for _, branch in self._order(formats)]
        for goal in state.pending if final else ():
            if guesses := goal.guesses(state):
                ordered = self._order([("", guess) for guess in guesses])
                return None, [branch for _, branch in ordered]
        return None, ()

    def run(self, state: State, step: Branch,
            final: bool = True) -> Iterator[State]:
        """Take a step, and yield each state in which all formats are chosen.

        Unless it is final, goals may be left waiting for a later step.
        """
        try:
            step(state)
            _propagate(state)
            decided, branches = self._choice(state, final)
            if final and not branches:
                for goal in state.pending:
                    goal.abandon()
        except Mismatch as failure:
            self.fail(state, failure)
            return
        if not branches:
            yield state
            return
        state.pending = [goal for goal in state.pending if goal is not decided]
        for branch in branches:
            if self._patience:
                yield from self.run(state.fork(), branch, final)

    def run_all(self, state: State, steps: Sequence[Branch]) -> Iterator[State]:
        """Take several steps in turn."""
        for after in self.run(state, steps[0], final=len(steps) == 1):
            if len(steps) == 1:
                yield after
            else:
                yield from self.run_all(after, steps[1:])
