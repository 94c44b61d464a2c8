# SPDX-License-Identifier: GPL-2.0
"""ENFORCE: tests a condition, or binds the one term it leaves open."""
from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Iterator, Sequence

from ..notation.syntax import (Binary, Expression, Reference, operands,
                               references)
from .expression import Scope, evaluator, variable
from .state import LENGTH, Branch, Goal, Mismatch, State, Values, show

WIDEST_SEARCH = 16


class Term:
    """An expression that can be evaluated, and often run backwards."""

    def __init__(self, expression: Expression) -> None:
        self.evaluate = evaluator(expression)
        self.reference = (expression if isinstance(expression, Reference)
                          else None)
        self.operator = ""
        self.sides: tuple[Term, ...] = ()
        if isinstance(expression, Binary):
            self.operator = expression.operator
            self.sides = Term(expression.left), Term(expression.right)

    def solve(self, goal: int, values: Values,
              scope: Scope) -> tuple[Reference, int] | None:
        """The only value of its open term that could make it equal goal."""
        if self.reference:
            return self.reference, goal
        if not self.sides:
            return None
        left, right = (side.evaluate(values, scope) for side in self.sides)
        known = right if left is None else left
        if known is None:
            return None
        if self.operator == "==" and goal:
            goal = known
        elif self.operator == "+":
            goal -= known
        elif self.operator == "-":
            goal = goal + known if left is None else known - goal
        elif self.operator == "*" and known:
            goal //= known
        else:
            return None
        return self.sides[left is not None].solve(goal, values, scope)


class Condition:
    """A compiled ENFORCE. A failure is laid on the subject, a field."""

    def __init__(self, expression: Expression, subject: str) -> None:
        self.expression = expression
        self.subject = subject
        self.term = Term(expression)
        self.references = list(references(expression))
        self.cases = [Term(case) for case in operands(expression, "||")]


def _width(state: State, reference: Reference, scope: Scope) -> int | None:
    if not reference.attribute.endswith("VALUE"):
        return None
    return state.values[variable(reference, scope) + LENGTH]


@dataclass(slots=True)
class Enforcement(Goal):
    condition: Condition
    scope: Scope

    def start(self, state: State) -> None:
        """Post it, but let the format's fields bind before terms are solved.

        A wrong field is then blamed itself, and not one that follows it.
        """
        term = self.condition.term
        if term.evaluate(state.values, self.scope):
            return
        if len(self.condition.references) > 2 or not self.run(state):
            state.pending.append(self)

    def run(self, state: State) -> bool:
        term = self.condition.term
        holds = term.evaluate(state.values, self.scope)
        if holds is None:
            solution = term.solve(True, state.values, self.scope)
            if solution is None:
                return False
            self._bind(*solution, state)
            holds = term.evaluate(state.values, self.scope)
        if not holds and not self._holds_as_bits(state):
            raise Mismatch(self.scope[self.condition.subject],
                           self._explain(state))
        return True

    def _bind(self, reference: Reference, value: int, state: State) -> None:
        field, index = self.scope[reference.name], variable(reference,
                                                            self.scope)
        if reference.attribute.endswith("LENGTH"):
            state.bind_length(index - LENGTH, value, field)
        else:
            state.bind(index, int(value), field, str(reference))

    def _holds_as_bits(self, state: State) -> bool:
        """A field equals a negative number if its bits do (4.4.2)."""
        term = self.condition.term
        if term.operator != "==":
            return False
        for one, other in (term.sides, term.sides[::-1]):
            width = one.reference and _width(state, one.reference, self.scope)
            value = other.evaluate(state.values, self.scope)
            if width and value is not None and value < 0:
                return (one.evaluate(state.values, self.scope)
                        == value % (1 << width))
        return False

    def _explain(self, state: State) -> str:
        known = {str(each): state.values[variable(each, self.scope)]
                 for each in self.condition.references}
        terms = ", ".join(f"{name} = {show(value)}"
                          for name, value in known.items()
                          if value is not None)
        return f"ENFORCE({self.condition.expression}) fails with {terms}"

    def _candidates(self, state: State) -> Iterator[tuple[Reference, int]]:
        unknown = {variable(each, self.scope): each
                   for each in self.condition.references
                   if state.values[variable(each, self.scope)] is None}
        if len(unknown) != 1:
            return
        reference, = unknown.values()
        cases = [case for case in self.condition.cases
                 if case.evaluate(state.values, self.scope) != 0]
        solutions = [case.solve(True, state.values, self.scope)
                     for case in cases]
        width = _width(state, reference, self.scope)
        if all(solutions):
            yield from filter(None, solutions)
        elif width is not None and width <= WIDEST_SEARCH:
            values = state.values.copy()
            for value in range(1 << width):
                values[variable(reference, self.scope)] = value
                if self.condition.term.evaluate(values, self.scope):
                    yield reference, value
            # So that the search fails, and names this, if nothing fits.
            if not self.condition.term.evaluate(values, self.scope):
                yield reference, (1 << width) - 1

    def guesses(self, state: State) -> Sequence[Branch]:
        return [partial(self._bind, *each) for each in self._candidates(state)]
