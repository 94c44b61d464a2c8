# SPDX-License-Identifier: GPL-2.0
"""Gives the names of a format the fields that they stand for."""
from typing import Hashable, Mapping, Sequence

from .expression import Scope
from .layout import Concatenation
from .plan import Plan
from .state import GLOBAL, LENGTH, Field, Part, State


def split(state: State, plan: Plan, whole: Field,
          fields: Sequence[Field]) -> None:
    """Divide a field into those of the uncompressed format."""
    lengths = plan.steps.ulengths
    for name, field in zip(plan.uncompressed, fields):
        if name in lengths:
            state.bind_length(field.u, lengths[name], field)
    state.post(Concatenation(whole, fields))


def stored_fields(state: State, plan: Plan, whole: Field,
                  home: Hashable) -> dict[str, Field]:
    """Split a header into fields that each have a place in the context."""
    fields = {name: state.stored_field((home, name))
              for name in plan.uncompressed}
    split(state, plan, whole, list(fields.values()))
    return fields


def _pairs_up(state: State, plan: Plan, members: Sequence[Field]) -> bool:
    """Whether a group's members are the method's fields, one for one."""
    if len(members) != len(plan.uncompressed):
        return False
    lengths = ((state.values[member.u + LENGTH], plan.steps.ulengths.get(name))
               for member, name in zip(members, plan.uncompressed))
    return all(None in pair or pair[0] == pair[1] for pair in lengths)


def nested_fields(state: State, plan: Plan, target: Field,
                  members: Sequence[Field]) -> Scope:
    """The uncompressed fields of a method that encodes another's field."""
    names = plan.uncompressed
    if members and _pairs_up(state, plan, members):
        # Both sides are shared, so the caller can read a member's CVALUE.
        return {name: Field(name, each.u, each.c, each.key, each.origin)
                for name, each in zip(names, members)}
    if len(names) == 1:
        return {names[0]: state.alias(target, names[0])}
    fields = [state.field(name) for name in names]
    for number, field in enumerate(fields):
        field.origin = Part(target, fields, number)
    split(state, plan, target, fields)
    return dict(zip(names, fields))


def outside_scope(state: State, plans: Sequence[Plan],
                  arguments: Sequence[int]) -> Scope:
    """Parameters and global fields: all that a format's guards may read."""
    scope = {name: state.stored_field((GLOBAL, name))
             for plan in plans for name in plan.shared}
    for name, argument in zip(plans[0].method.parameters, arguments):
        scope[name] = Field(name, argument, argument)
    return scope


def complete(state: State, plan: Plan, scope: Scope, target: Field,
             home: Hashable, given: Mapping[str, Field]) -> None:
    """Add control fields and those that exist only in compressed form."""
    for name in plan.control:
        scope[name] = state.alias(state.stored_field((home, name)), name)
    for name in plan.shared:
        scope[name] = state.alias(state.stored_field((GLOBAL, name)), name)
    for name in plan.others:
        scope[name] = (state.alias(given[name], name) if name in given
                       else state.field(name))
    for field in scope.values():
        field.parent, field.format = target, plan.name
    scope["THIS"] = target
