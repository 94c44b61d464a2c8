# SPDX-License-Identifier: GPL-2.0
"""Composes a packet's header from chain items and a base header.

RFC 6846 6.2 and 7, and RFC 5225 6.5 and 6.8, say how.
"""
from functools import partial
from typing import Iterator, Mapping, Sequence

from ..solver.engine import Call, start
from ..solver.layout import end
from ..solver.plan import Plan
from ..solver.program import NOTHING
from ..solver.scope import stored_fields
from ..solver.search import Search
from ..solver.state import (POSITION, Bits, Branch, Context, Field, Group, Key,
                            State)
from .inferred import INNERMOST_BEHAVIOR, RANDOM
from .options import unsent_options
from .profile import TCP, innermost
from .scene import FrameState, Kind, Scene

# Parameters that have one value in all of a frame's items.
_SHARED = ("outer_ip_flag", "ttl_irregular_chain_flag", "ip_inner_ecn")
# The base header of ROHC-TCP leaves these to the irregular chain.
_ECN = frozenset(("ip_ecn_flags", "tcp_res_flags", "tcp_ecn_flags"))


class Composition:
    """The pieces of one compressed header, and the steps that bind them."""

    def __init__(self, scene: Scene, context: Context,
                 wire: Bits | None) -> None:
        self.scene = scene
        self.pieces: list[Field] = []
        self._state = state = FrameState(scene, context, wire)
        self._steps: list[Branch] = [self._split]
        self._innermost = innermost(scene.headers)
        self._shared = {name: state.variable() for name in _SHARED}
        self._headers = [
            state.field(header.method, scene.bits(header.start, header.end))
            for header in scene.headers]
        self._fields: list[dict[str, Field]] = []
        self._whole = state.field("", scene.bits(0, scene.headers[-1].end))
        if scene.kind is Kind.CO:
            self._add_compressed()
        else:
            self._add_uncompressed()

    def solutions(self, search: Search,
                  controls: Mapping[Key, int] | None = None) -> Iterator[State]:
        """Controls are the control fields that a compressor has decided."""
        state, values = self._state, {**(controls or {})}
        if self.scene.headers[self._innermost].method == "ipv6":
            values[INNERMOST_BEHAVIOR] = RANDOM
        for key, value in values.items():
            state.values[state.stored_field(key).u] = value
        start(self.scene.program, state)
        return search.run_all(state, self._steps)

    def header(self, state: State) -> bytes:
        """The compressed header of a solution."""
        sides = (state.bits(piece.c) for piece in self.pieces)
        return b"".join(bits.to_bytes() for bits in sides if bits)

    def _plans(self, number: int, suffix: str = "",
               elsewhere: frozenset[str] = NOTHING) -> list[Plan]:
        return self.scene.program.plans(self.scene.headers[number].method,
                                        suffix, elsewhere)

    def _split(self, state: State) -> None:
        self._fields = [
            stored_fields(state, self._plans(number)[0], header, number)
            for number, header in enumerate(self._headers)]

    def _piece(self, uncompressed: Field, name: str) -> Field:
        """Add a piece, which starts where the one before it ends."""
        piece = self._state.alias(uncompressed, name)
        self.pieces.append(piece)
        return piece

    def _place(self, state: State, piece: Field) -> None:
        number = self.pieces.index(piece)
        if state.wire is not None:
            state.values[piece.c + POSITION] = (
                end(state, self.pieces[number - 1]) if number else 0)

    def _call(self, state: State, plans: Sequence[Plan], piece: Field,
              home: int | str, given: Mapping[str, Field] | None) -> None:
        scene = self.scene
        known = {"profile_value": scene.profile.number,
                 "payload_size": len(scene.payload),
                 "is_innermost": int(home == self._innermost),
                 "base_cid_value": scene.base_cid[0],
                 "base_cid_size": scene.base_cid[1]}
        arguments = [self._shared[name] if name in self._shared
                     else state.variable(known.get(name))
                     for name in plans[0].method.parameters]
        self._place(state, piece)
        state.post(Call(scene.program, plans, piece, arguments, home, given))

    def _add_chain(self, chain: str) -> None:
        for number, header in enumerate(self._headers):
            piece = self._piece(header, f"{chain} chain > {header.name}")
            self._steps.append(partial(self._item, chain, number, piece))

    def _add_options(self) -> None:
        piece = self._piece(self._state.field(""), "options not in a list")

        def step(state: State) -> None:
            self._place(state, piece)
            unsent_options(state, piece)

        self._steps.append(step)

    def _add_uncompressed(self) -> None:
        kind, piece = self.scene.kind, self._piece(self._whole, "packet type")
        plans = [plan for plan in self.scene.program.plans("packet_type")
                 if plan.name == kind.value]
        self._steps.append(lambda state: self._call(
            state, plans, piece, "type", {"headers": self._whole}))
        if kind is Kind.IR:
            self._add_chain("static")
        if kind is Kind.IR_CR:
            self._add_chain("replicate")
            self._add_options()
        else:
            self._add_chain("dynamic")

    def _add_compressed(self) -> None:
        self._steps.append(partial(self._base_header,
                                   self._piece(self._whole, "base header")))
        self._add_chain("irregular")
        if self.scene.profile is TCP:
            self._add_options()

    def _transport(self) -> range:
        count = len(self._headers)
        return range(count - len(self.scene.profile.transport), count)

    def _base_plans(self) -> list[Plan]:
        scene = self.scene
        layout = scene.headers[self._innermost].method.removeprefix("ip")
        return [plan for plan in scene.program.plans(
            scene.profile.base_header, "", _ECN) if plan.layout == layout]

    def _base_header(self, piece: Field, state: State) -> None:
        """Its fields are those of the headers it covers, by other names."""
        fields = [state.field("outer_headers"),
                  *self._fields[self._innermost].values(),
                  state.field("extension_headers")]
        for number in self._transport():
            fields += self._fields[number].values()
        plans = self._base_plans()
        for name in plans[0].uncompressed[len(fields):]:
            # IPv6's empty stand-ins for DF and IP-ID.
            fields.append(state.field(name, Bits(0, 0)))
            fields[-1].origin = Group(())
        self._call(state, plans, piece, "base",
                   dict(zip(plans[0].uncompressed, fields)))

    def _elsewhere(self, state: State, chain: str,
                   number: int) -> frozenset[str]:
        """The fields of a header that another piece of the frame binds."""
        static = self._plans(number, "_static")[0]
        if chain == "static":
            return frozenset((*static.encoded, "msn"))
        if chain == "dynamic" and self.scene.kind is Kind.IR:
            return frozenset(static.order)
        if chain == "irregular" and (number == self._innermost
                                     or number in self._transport()):
            label = next(use.format for use in state.uses
                         if use.target is self.pieces[0])
            base = next(plan for plan in self._base_plans()
                        if plan.label == label)
            return base.encoded.union(static.uncompressed)
        return NOTHING

    def _item(self, chain: str, number: int, piece: Field,
              state: State) -> None:
        plans = self._plans(number, "_" + chain,
                            self._elsewhere(state, chain, number))
        # TCP's irregular item carries the ECN bits of the innermost IP header.
        given = self._fields[self._innermost] | self._fields[number]
        self._call(state, plans, piece, number, given)
