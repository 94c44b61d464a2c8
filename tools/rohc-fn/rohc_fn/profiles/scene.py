# SPDX-License-Identifier: GPL-2.0
"""What plug-ins know of a packet beyond the field that they encode."""
from dataclasses import dataclass
from enum import Enum
from random import Random

from ..solver.program import Program
from ..solver.state import Bits, Context, State
from .packet import Header
from .profile import Profile


class Kind(Enum):
    """A packet type. Its value names a format in figures.fn, but for CO."""
    IR = "ir"
    IR_DYN = "ir_dyn"
    IR_CR = "ir_cr"
    CO_REPAIR = "co_repair"
    CO = "co"

    @property
    def has_dynamic_chain(self) -> bool:
        return self in (Kind.IR, Kind.IR_DYN, Kind.CO_REPAIR)

    @property
    def has_crc8(self) -> bool:
        return self in (Kind.IR, Kind.IR_DYN, Kind.IR_CR)


@dataclass
class Scene:
    program: Program
    profile: Profile
    kind: Kind
    packet: bytes
    headers: list[Header]
    milliseconds_since_last: int = 0
    # IR-CR: the base CID, and how many bits carry it.
    base_cid: tuple[int, int] = (0, 0)
    # Makes a compressor's choices, when there is no frame to read them from.
    chance: Random = Random(0)

    @property
    def payload(self) -> bytes:
        return self.packet[self.headers[-1].end:]

    def bits(self, start: int, end: int) -> Bits:
        return Bits.from_bytes(self.packet[start:end])


class FrameState(State):
    def __init__(self, scene: Scene, context: Context,
                 wire: Bits | None) -> None:
        super().__init__(context, wire)
        self.scene = scene


def scene_of(state: State) -> Scene:
    assert isinstance(state, FrameState)
    return state.scene
