# SPDX-License-Identifier: GPL-2.0
"""Binds each frame of a stream to the packet that it stands for."""
from typing import Iterator, NamedTuple, Sequence

from ..solver.search import Search
from ..solver.state import Bits, Field, Mismatch, State
from . import framing
from .chains import Composition
from .channel import UNCOMPRESSED, Channel, Stored
from .framing import BadFrame, Deframer, Frame
from .pcap import Record
from .profile import PROFILES, TCP, Profile
from .programs import load_program
from .scene import Kind, Scene


class Verdict(NamedTuple):
    """A frame that binds has a solution, unless its profile is 0x0000."""
    number: int
    cid: int | None
    error: str = ""
    # It follows an error on its CID, so the context is unknown.
    skipped: bool = False
    solution: State | None = None
    pieces: Sequence[Field] = ()


def _profile_of_ir(channel: Channel, frame: Frame) -> Profile | None:
    if len(frame.body) < 3:
        raise BadFrame("the frame ends before its CRC")
    number = max((each for each in (UNCOMPRESSED, *channel.profiles)
                  if each % 256 == frame.body[1]), default=None)
    if number is None:
        raise BadFrame(f"profile: none in use ends in {frame.body[1]:#04x}")
    if number != UNCOMPRESSED and number not in PROFILES:
        raise BadFrame(f"profile: {number:#06x} has no formal notation")
    return PROFILES.get(number)


def _base_cid(channel: Channel, frame: Frame) -> tuple[int, int]:
    """Of an IR-CR: the CID that it copies, and how many bits say so."""
    if frame.body[3:4] < b"\x80":
        return frame.cid, 0
    if channel.large_cids:
        cid, size = framing.read_large_cid(frame.body[4:])
        return cid, 7 * size
    return int.from_bytes(frame.body[4:5], "big") % 16, 4


def _context(channel: Channel, cid: int) -> Stored:
    if cid not in channel.contexts:
        raise BadFrame(f"CID: {cid} has no context")
    return channel.contexts[cid]


def _classify(channel: Channel, frame: Frame) -> tuple[Kind, Stored]:
    """A frame's packet type, and the context that it builds on."""
    first = frame.body[0]
    if first not in (framing.IR, framing.IR_CR):
        stored = _context(channel, frame.cid)
        kinds = ({framing.IR_DYN: Kind.IR_DYN} if stored.profile is TCP
                 else {framing.CO_REPAIR: Kind.CO_REPAIR})
        return kinds.get(first, Kind.CO), stored
    profile = _profile_of_ir(channel, frame)
    if first == framing.IR_CR and profile is TCP:
        stored = _context(channel, _base_cid(channel, frame)[0])
        if stored.profile is not TCP:
            raise BadFrame("base CID: not a context of ROHC-TCP")
        return Kind.IR_CR, stored
    # Item tables outlast an IR.
    stored = channel.contexts.get(frame.cid, Stored(profile))
    return Kind.IR, stored if stored.profile is profile else Stored(profile)


def _check_uncompressed(kind: Kind, frame: Frame, packet: bytes) -> None:
    """Profile 0x0000 (RFC 5795 5.4)."""
    if kind is Kind.IR and frame.body[0] & 1:
        raise BadFrame("packet type: the reserved bit is set")
    if kind is Kind.IR and frame.body[2] != frame.crc8(2):
        raise BadFrame(f"crc8: should be {frame.crc8(2):#04x}")
    if frame.body[3 if kind is Kind.IR else 0:] != packet:
        raise BadFrame("payload: differs from the packet")


def _check_rest(composition: Composition, state: State, frame: Frame) -> None:
    length, scene = len(composition.header(state)), composition.scene
    payload = frame.body[length:]
    if payload != scene.payload:
        raise Mismatch(state.field("payload"), (
            "differs from the packet's" if len(payload) == len(scene.payload)
            else f"{len(payload)} octets follow the header, but the packet "
            f"has {len(scene.payload)}"))
    if scene.kind.has_crc8 and frame.body[2] != frame.crc8(length):
        raise Mismatch(state.field("packet type > crc8"),
                       f"should be {frame.crc8(length):#04x}")


def _bind(channel: Channel, frame: Frame, microseconds: int,
          packet: bytes) -> tuple[State | None, Sequence[Field]]:
    if frame.cid > channel.max_cid:
        raise BadFrame(f"CID: above max-cid {channel.max_cid}")
    kind, stored = _classify(channel, frame)
    if stored.profile is None:
        _check_uncompressed(kind, frame, packet)
        channel.contexts[frame.cid] = stored
        return None, ()
    program = load_program(channel.rfc_dir, stored.profile.rfc)
    search = Search()
    for headers in stored.profile.chains(packet):
        if kind is not Kind.IR and stored.methods != tuple(
                header.method for header in headers):
            continue
        scene = Scene(program, stored.profile, kind, packet, headers,
                      (microseconds - stored.microseconds) // 1000)
        if kind is Kind.IR_CR:
            scene.base_cid = _base_cid(channel, frame)
        composition = Composition(scene, stored.context,
                                  Bits.from_bytes(frame.body))
        for state in composition.solutions(search):
            try:
                _check_rest(composition, state, frame)
            except Mismatch as failure:
                search.fail(state, failure)
                continue
            channel.commit(frame.cid, state, microseconds)
            return state, composition.pieces
    raise search.failure or BadFrame(
        "the packet's headers are not those of the profile or the context")


def verify(channel: Channel, packets: Sequence[Record],
           frames: Sequence[Record]) -> Iterator[Verdict]:
    deframer, left = Deframer(channel.large_cids), iter(packets)
    damaged: set[int] = set()
    for number, (microseconds, data) in enumerate(frames, 1):
        try:
            frame = deframer.take(data)
        except BadFrame as error:
            next(left, None)
            yield Verdict(number, None, str(error))
            continue
        if frame is None:
            continue
        packet = next(left, None)
        if packet is None:
            yield Verdict(number, frame.cid, "no packet is left for it")
            return
        try:
            state, pieces = _bind(channel, frame, microseconds, packet.data)
        except (BadFrame, Mismatch) as error:
            yield Verdict(number, frame.cid, str(error), frame.cid in damaged)
            damaged.add(frame.cid)
            continue
        if frame.body[0] == framing.IR:
            damaged.discard(frame.cid)
        yield Verdict(number, frame.cid, solution=state, pieces=pieces)
    if missing := sum(1 for _ in left):
        yield Verdict(len(frames) + 1, None,
                      f"missing, with {missing} packets left")
