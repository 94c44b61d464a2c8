# SPDX-License-Identifier: GPL-2.0
"""Compiles one pair of uncompressed and compressed formats for the engine."""
from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import Mapping, NamedTuple

from ..notation.syntax import (Binary, Definition, Encoding, Expression,
                               FieldList, Method, Number, Reference, operands,
                               references)
from .defaults import used_defaults
from .enforce import Condition
from .expression import fold
from .state import Bits


class Binding(NamedTuple):
    """A field or group, and its encoding with plain arguments only."""
    name: str
    method: str
    arguments: tuple[int | Reference, ...]


class Steps:
    """Field lists, reduced to lengths, bindings and conditions."""

    def __init__(self, constants: Mapping[str, int]) -> None:
        self.constants = constants
        self.groups: dict[str, tuple[str, ...]] = {}
        self.temporaries: list[str] = []
        self.ulengths: dict[str, int] = {}
        self.clengths: dict[str, int] = {}
        self.bindings: list[Binding] = []
        self.conditions: list[Condition] = []

    def add(self, each: FieldList) -> Steps:
        for line in each.definitions:
            if len(line.names) > 1:
                self.groups[line.name] = line.names
            if line.lengths:
                self._add_lengths(line, each.kind == "COMPRESSED")
            if line.encoding:
                self._add_encoding(line.name, line.encoding)
        for enforce in each.enforces:
            for part in operands(enforce.condition, "&&"):
                self._add_condition(part)
        return self

    def _temporary(self, like: Reference) -> Reference:
        self.temporaries.append(f"{like.name}#{len(self.temporaries)}")
        return Reference(self.temporaries[-1], "", like.place)

    def _add_condition(self, expression: Expression) -> None:
        expression = fold(expression, self.constants)
        fields = [r.name for r in references(expression) if r.attribute]
        self.conditions.append(Condition(expression, (*fields, "THIS")[0]))

    def _name_variables(self, expression: Expression) -> Expression:
        """Each VARIABLE stands for a natural number of its own."""
        if isinstance(expression, Binary):
            return replace(expression,
                           left=self._name_variables(expression.left),
                           right=self._name_variables(expression.right))
        if isinstance(expression, Reference) and expression.name == "VARIABLE":
            expression = self._temporary(expression)
            self._add_condition(Binary(">=", expression, Number(0)))
        return expression

    def _add_lengths(self, line: Definition, compressed: bool) -> None:
        lengths = [fold(each, self.constants) for each in line.lengths]
        fixed = self.clengths if compressed else self.ulengths
        if "VARIABLE" in map(str, lengths):
            return
        if (len(lengths) == 1 and isinstance(lengths[0], Number)
                and line.name not in fixed):
            fixed[line.name] = lengths[0].value
            return
        attribute = Reference(
            line.name, "CLENGTH" if compressed else "ULENGTH", line.place)
        self._add_condition(reduce(
            lambda left, right: Binary("||", left, right),
            (Binary("==", attribute, self._name_variables(length))
             for length in lengths)))

    def _add_encoding(self, name: str, encoding: Encoding) -> None:
        arguments: list[int | Reference] = []
        for argument in encoding.arguments:
            argument = fold(argument, self.constants)
            if isinstance(argument, Binary):
                result = self._temporary(Reference(name, "", encoding.place))
                self._add_condition(Binary("==", result, argument))
                argument = result
            arguments.append(argument.value if isinstance(argument, Number)
                             else argument)
        self.bindings.append(Binding(name, encoding.method, tuple(arguments)))


class Plan:
    """All that applies when a method uses these two formats."""

    def __init__(self, method: Method, uncompressed: FieldList,
                 compressed: FieldList, shared: FieldList,
                 constants: Mapping[str, int],
                 elsewhere: frozenset[str]) -> None:
        self.method = method
        self.name = compressed.name
        self.label = ".".join(filter(None, (method.name, compressed.name)))
        self.layout = uncompressed.name
        self.uncompressed = uncompressed.names
        control = method.merged("CONTROL")
        self.control = [name for name in control.names
                        if name not in self.uncompressed]
        local = {*self.uncompressed, *self.control, *method.parameters}
        self.order = list(dict.fromkeys(
            line.name for line in compressed.definitions))

        lists = [uncompressed, compressed, control]
        default = used_defaults(method, lists, constants, elsewhere)
        # A default may be for a field of another uncompressed format.
        present = local.union(compressed.names, shared.names)
        default = replace(default, definitions=tuple(
            line for line in default.definitions
            if present.issuperset(line.names)))
        initial = method.merged("INITIAL")

        names = {name for each in (*lists, default, initial)
                 for name in each.names}
        names |= {reference.name for each in (*lists, default, initial)
                  for expression in each.expressions()
                  for reference in references(expression)}
        names -= {*local, *constants, "THIS", "VARIABLE"}
        self.shared = sorted(names.intersection(shared.names))
        self.others = sorted(names.difference(shared.names))

        self.steps = Steps(constants).add(default)
        self.steps.bindings = [self._soften(binding)
                               for binding in self.steps.bindings]
        for each in lists:
            self.steps.add(each)
        self.initial = Steps(constants).add(initial)
        self.initial_names = initial.names
        self._arrange(compressed, {*method.parameters, *self.shared})

    def add_shared(self, shared: FieldList) -> None:
        """Make an empty plan apply the global CONTROL list."""
        self.shared = shared.names
        self.steps.add(shared)
        self._arrange(self.method.merged("COMPRESSED"), set())

    def _soften(self, binding: Binding) -> Binding:
        if (binding.method == "static"
                and binding.name in (*self.control, *self.shared)):
            return binding._replace(method="#keep")
        return binding

    def _arrange(self, compressed: FieldList, outside: set[str]) -> None:
        """Sort out what is sent, and what rules the format out cheaply."""
        bindings = self.steps.bindings
        listed = {*self.order, *compressed.names}
        self.sent = {name: [each for each in bindings if each.name == name]
                     for name in self.order}
        self.unsent = [each for each in bindings if each.name not in self.sent]
        self.silent = [each.name for each in self.unsent
                       if listed.isdisjoint(each.name.split(":"))]
        self.steps.clengths |= dict.fromkeys(self.silent, 0)
        self.encoded = frozenset(
            name for each in bindings for name in each.name.split(":"))
        self.guards = [
            condition for condition in self.steps.conditions
            if all(each.name in outside and each.attribute in ("", "UVALUE")
                   for each in condition.references)]
        self.discriminator: Bits | None = None
        for binding in self.sent[self.order[0]] if self.order else ():
            match binding:
                case (_, "compressed_value", (int(length), int(value))):
                    if length > 0:
                        self.discriminator = Bits(value % 2**length, length)
