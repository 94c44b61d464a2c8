# SPDX-License-Identifier: GPL-2.0
"""Expressions, compiled to closures. None stands for undefined."""
from __future__ import annotations

import operator
from typing import Callable, Mapping

from ..notation.syntax import Binary, Expression, Number, Reference
from .state import LENGTH, Field, Values

Scope = dict[str, Field]
Evaluator = Callable[[Values, Scope], int | None]


def _power(base: int, exponent: int) -> int | None:
    if exponent < 0:
        return 1 // base ** min(-exponent, 2 + exponent % 2) if base else None
    return base ** exponent if exponent < 1 << 24 else None


OPERATORS: dict[str, Callable[[int, int], int | None]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "^": _power,
    "/": lambda a, b: a // b if b else None,
    "%": lambda a, b: a % b if b else None,
    "==": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "&&": lambda a, b: bool(a and b), "||": lambda a, b: bool(a or b),
}


def fold(expression: Expression, constants: Mapping[str, int]) -> Expression:
    """Put in the constants, and compute what depends on nothing else."""
    if isinstance(expression, Reference) and expression.name in constants:
        return Number(constants[expression.name])
    if not isinstance(expression, Binary):
        return expression
    left = fold(expression.left, constants)
    right = fold(expression.right, constants)
    if isinstance(left, Number) and isinstance(right, Number):
        value = OPERATORS[expression.operator](left.value, right.value)
        if value is not None:
            return Number(int(value))
    return Binary(expression.operator, left, right)


def variable(reference: Reference, scope: Scope) -> int:
    """A parameter is held like a field's UVALUE."""
    field, attribute = scope[reference.name], reference.attribute
    side = field.c if attribute.startswith("C") else field.u
    return side + LENGTH if attribute.endswith("LENGTH") else side


def evaluator(expression: Expression) -> Evaluator:
    if isinstance(expression, Number):
        constant = expression.value
        return lambda values, scope: constant
    if isinstance(expression, Reference):
        reference, name = expression, expression.name
        if reference.attribute in ("", "UVALUE"):
            return lambda values, scope: values[scope[name].u]
        return lambda values, scope: values[variable(reference, scope)]
    left, right = evaluator(expression.left), evaluator(expression.right)
    apply = OPERATORS[expression.operator]

    def evaluate(values: Values, scope: Scope) -> int | None:
        a = left(values, scope)
        if a is None:
            return None
        b = right(values, scope)
        return None if b is None else apply(a, b)

    return evaluate
