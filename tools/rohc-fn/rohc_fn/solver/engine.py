# SPDX-License-Identifier: GPL-2.0
"""Applies an encoding method to a field, by posting its formats' goals."""
from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Hashable, Mapping, Sequence

from ..errors import NotationError
from .enforce import Enforcement
from .expression import Scope, variable
from .layout import Concatenation, compressed_layout, end
from .library import encode
from .plan import Binding, Plan, Steps
from .program import Program
from .scope import complete, nested_fields, outside_scope, stored_fields
from .state import (LENGTH, POSITION, Bits, Branch, Field, Goal, Group,
                    Mismatch, State, Use)

DEEPEST_NESTING = 64


@dataclass(slots=True)
class Call(Goal):
    """Encode the target in one of these ways.

    A header has a home, under which its fields are kept in the context.
    Its caller may have split it already, and gives the fields then.
    """
    program: Program
    plans: Sequence[Plan]
    target: Field
    arguments: Sequence[int]
    home: Hashable = None
    given: Mapping[str, Field] | None = None
    depth: int = 0

    def _viable(self, state: State) -> Sequence[Plan]:
        """Drop the formats that their discriminator or guards rule out."""
        plans = self.plans
        if len(plans) == 1:
            return plans
        wire, at = state.wire, state.values[self.target.c + POSITION]
        if wire is not None and at is not None:
            plans = [plan for plan in plans
                     if (bits := plan.discriminator) is None
                     or (at + bits.length <= wire.length
                         and wire.cut(at, bits.length) == bits.value)]
            if not plans:
                rest = min(8, wire.length - at)
                raise Mismatch(
                    self.target, f"no discriminator of "
                    f"{self.plans[0].method.name} matches "
                    f"'{Bits(wire.cut(at, rest), rest)}'")
        scope = outside_scope(state, plans, self.arguments)
        allowed = [plan for plan in plans if all(
            guard.term.evaluate(state.values, scope) != 0
            for guard in plan.guards)]
        # If none is left, expanding one says which guard fails.
        return allowed or plans[:1]

    def run(self, state: State) -> bool:
        plans = self._viable(state)
        if len(plans) == 1:
            self._expand(plans[0], state)
        return len(plans) == 1

    def formats(self, state: State,
                final: bool) -> Sequence[tuple[str, Branch]]:
        if state.wire and state.values[self.target.c + POSITION] is None:
            return ()
        # What sends no bits can wait, and is mostly decided by then.
        if state.values[self.target.c + LENGTH] == 0 and not final:
            return ()
        return [(plan.label, partial(self._expand, plan))
                for plan in self._viable(state)]

    def abandon(self) -> None:
        raise Mismatch(self.target, "its position stays undefined")

    def _scope(self, state: State, plan: Plan) -> Scope:
        target, home = self.target, self.home
        if home is None:
            home = target.key or target.path(), plan.method.name
            group = target.origin
            scope = nested_fields(
                state, plan, target,
                group.members if isinstance(group, Group) else ())
        else:
            given = self.given or stored_fields(state, plan, target, home)
            scope = {name: state.alias(given[name], name)
                     for name in plan.uncompressed}
        for name, argument in zip(plan.method.parameters, self.arguments):
            scope[name] = Field(name, argument, argument)
        complete(state, plan, scope, target, home, self.given or {})
        return scope

    def _expand(self, plan: Plan, state: State) -> None:
        if self.depth > DEEPEST_NESTING:
            raise NotationError(plan.method.place,
                                f"{plan.method.name} nests without end")
        scope = self._scope(state, plan)
        if plan.initial_names:
            self._initialise(state, plan, scope)
        self._prepare(state, plan.steps, scope)
        for name in plan.silent:
            state.values[scope[name].c + POSITION] = 0
        for binding in plan.unsent:
            self._bind(state, binding, scope)
        fields = [scope[name] for name in plan.order]
        state.uses.append(Use(plan.label, self.target, fields))
        # Placing each field as we go lets most of them bind in one pass.
        at = state.values[self.target.c + POSITION]
        for field, bindings in zip(fields, plan.sent.values()):
            if at is not None:
                state.values[field.c + POSITION] = at
            for binding in bindings:
                self._bind(state, binding, scope)
            at = end(state, field)
        compressed_layout(state, self.target, fields)

    def _initialise(self, state: State, plan: Plan, scope: Scope) -> None:
        """INITIAL binds stand-ins, which serve where the context is empty."""
        stand_ins = {name: state.field(name) for name in plan.initial_names}
        for name, field in stand_ins.items():
            state.initial[scope[name].u] = field
        scope = scope | stand_ins
        self._prepare(state, plan.initial, scope)
        for binding in plan.initial.bindings:
            self._bind(state, binding, scope)

    def _prepare(self, state: State, steps: Steps, scope: Scope) -> None:
        for name in steps.temporaries:
            scope[name] = state.field(name)
        for name, names in steps.groups.items():
            members = [scope[member] for member in names]
            group = scope[name] = state.field(name)
            group.origin = Group(members)
            group.parent, group.format = self.target, members[0].format
            state.post(Concatenation(group, members))
        for name, length in steps.ulengths.items():
            state.bind_length(scope[name].u, length, scope[name])
        for name, length in steps.clengths.items():
            state.bind_length(scope[name].c, length, scope[name])
        for condition in steps.conditions:
            Enforcement(condition, scope).start(state)

    def _bind(self, state: State, binding: Binding, scope: Scope) -> None:
        name, method, terms = binding
        arguments = [state.variable(term) if isinstance(term, int)
                     else variable(term, scope) for term in terms]
        native = self.program.natives.get(method)
        if native:
            encode(state, native, scope[name], arguments)
        else:
            state.post(Call(self.program, self.program.plans(method),
                            scope[name], arguments, depth=self.depth + 1))


def start(program: Program, state: State) -> None:
    """Apply the global CONTROL list, once for each header."""
    nothing = state.field("CONTROL")
    state.values[nothing.c + POSITION] = 0
    state.post(Call(program, [program.control], nothing, ()))
