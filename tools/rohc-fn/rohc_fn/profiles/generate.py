# SPDX-License-Identifier: GPL-2.0
"""Compresses from the notation alone, favouring formats not yet used."""
from collections import Counter
from random import Random
from typing import Hashable, Iterator, Sequence

from ..solver.search import Search
from ..solver.state import GLOBAL, Branch, Context, Key
from . import framing
from .chains import Composition
from .channel import Channel, Stored, formats_of, methods_of
from .framing import Frame, make_frame
from .inferred import INNERMOST_BEHAVIOR
from .packet import Header
from .pcap import Record
from .profile import PROFILES, TCP, Profile, innermost
from .programs import load_program
from .scene import Kind, Scene
from .whims import choose_controls

# Failures before one attempt at a packet gives way to the next.
_PATIENCE = 100
_OFFSET = GLOBAL, "ip_id_offset"


def _flow(profile: Profile, packet: bytes, headers: list[Header]) -> Hashable:
    """Innermost addresses, and ports or SPI. The notation checks the rest."""
    ip = headers[innermost(headers)]
    at = headers[-len(profile.transport)].start
    return (profile, tuple(header.method for header in headers),
            packet[ip.start + (12 if ip.method == "ipv4" else 8):ip.end],
            packet[at:at + 4] if profile.transport else b"")


def _agreed(context: Context, controls: dict[Key, int]) -> Context:
    """Without the IP-ID offset, if the IP-ID's behaviour may change.

    The notation then keeps the old offset, whereas implementations take one
    from the last header.
    """
    before = context.get(INNERMOST_BEHAVIOR)
    if before and before.value == controls.get(INNERMOST_BEHAVIOR):
        return context
    return {key: bits for key, bits in context.items() if key != _OFFSET}


class Generator:
    def __init__(self, channel: Channel, seed: int) -> None:
        self.reached: Counter[str] = Counter()
        self._channel = channel
        self._chance = Random(seed)
        self._cids: dict[Hashable, int] = {}

    def _order(self, choices: Sequence[tuple[str, Branch]]
               ) -> Sequence[tuple[str, Branch]]:
        return sorted(choices, key=lambda choice: (
            (1 + self.reached[choice[0]]) * self._chance.random()))

    def _cid(self, flow: Hashable) -> int:
        """Spread over the whole range, and now and then taken from another."""
        if flow in self._cids:
            return self._cids[flow]
        limit = self._channel.max_cid + 1
        return self._chance.randrange(self._chance.choice((min(128, limit),
                                                           limit)))

    def _attempts(self, scene: Scene, flow: Hashable,
                  cid: int) -> Iterator[tuple[Kind, int | None]]:
        """Packet types to try, each with the CID whose context it needs."""
        contexts = self._channel.contexts
        if flow in self._cids:
            if self._chance.random() < 0.95:
                yield from [(Kind.CO, cid)] * 3
            if self._chance.random() < 0.7:
                yield Kind.IR_DYN if scene.profile is TCP else Kind.CO_REPAIR, cid
        if scene.profile is TCP:
            bases = [base for base, stored in contexts.items()
                     if stored.methods == methods_of(scene)]
            for base in self._chance.sample(bases, min(3, len(bases))):
                yield Kind.IR_CR, base
        yield Kind.IR, None

    def _base_cid(self, cid: int, base: int) -> tuple[int, int]:
        if base == cid and self._chance.random() < 0.8:
            return base, 0
        return base, 4 if not self._channel.large_cids else (
            7 if base < 128 else 14)

    def _try(self, scene: Scene, stored: Stored, cid: int, microseconds: int,
             first: bool) -> Frame | None:
        scene.milliseconds_since_last = max(
            0, microseconds - stored.microseconds) // 1000 % 2**32
        own = self._channel.contexts.get(cid, stored)
        controls = choose_controls(scene, stored.context, own.context, first)
        composition = Composition(scene, _agreed(stored.context, controls),
                                  None)
        search = Search(self._order, _PATIENCE)
        for state in composition.solutions(search, controls):
            self._channel.commit(cid, state, microseconds)
            self.reached.update(formats_of(state))
            header = composition.header(state)
            frame = make_frame(cid, header + scene.payload,
                               self._channel.large_cids)
            if scene.kind.has_crc8:
                frame = frame.with_crc8(frame.crc8(len(header)))
            return frame
        return None

    def _assign(self, flow: Hashable, cid: int) -> None:
        self._cids = {other: own for other, own in self._cids.items()
                      if own != cid} | {flow: cid}

    def _compress(self, profile: Profile, headers: list[Header],
                  packet: Record) -> Frame | None:
        scene = Scene(load_program(self._channel.rfc_dir, profile.rfc), profile,
                      Kind.IR, packet.data, headers, chance=self._chance)
        flow = _flow(profile, packet.data, headers)
        cid = self._cid(flow)
        for number, (kind, base) in enumerate(self._attempts(scene, flow, cid)):
            scene.kind = kind
            stored = Stored(profile, microseconds=packet.microseconds)
            if base is not None:
                stored = self._channel.contexts[base]
                scene.base_cid = self._base_cid(cid, base)
            if frame := self._try(scene, stored, cid, packet.microseconds,
                                  number == 0):
                self._assign(flow, cid)
                return frame
        return None

    def _uncompressed(self, packet: bytes) -> Frame:
        cid = self._cid(None)
        self._assign(None, cid)
        self._channel.contexts[cid] = Stored(None)
        frame = make_frame(cid, bytes([framing.IR_CR, 0, 0]) + packet,
                           self._channel.large_cids)
        return frame.with_crc8(frame.crc8(2))

    def frame(self, packet: Record) -> Record:
        """By the first profile whose notation binds the packet."""
        frames = (self._compress(profile, headers, packet)
                  for number, profile in PROFILES.items()
                  if number in self._channel.profiles
                  for headers in profile.chains(packet.data))
        frame = next(filter(None, frames), None)
        return Record(packet.microseconds,
                      (frame or self._uncompressed(packet.data)).to_bytes())
