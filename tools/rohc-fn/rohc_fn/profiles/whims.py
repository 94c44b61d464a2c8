# SPDX-License-Identifier: GPL-2.0
"""The control fields that a compressor is free to choose, chosen by chance."""
from ..solver.state import GLOBAL, Context, Key
from .inferred import (INNERMOST_BEHAVIOR, RANDOM, SEQUENTIAL,
                       SEQUENTIAL_SWAPPED, ZERO)
from .profile import TCP, innermost
from .scene import Kind, Scene

_MSN = GLOBAL, "msn"
_BEHAVIORS = (INNERMOST_BEHAVIOR, (GLOBAL, "coverage_behavior"))
# Strides that no flow is likely to suggest, one for each size of their code.
_ODD_STRIDES = (0, 1, 160, 1 << 13, 1 << 20, 1 << 27, 1 << 31)


def _step(scene: Scene, context: Context, name: str, offset: int) -> int:
    """How far a 32-bit field of the last header has moved."""
    at = scene.headers[-1].start + offset
    before = context.get((len(scene.headers) - 1, name))
    return (scene.bits(at, at + 4).value - before.value) % 2**32 if before else 0


def _outer_behaviors(scene: Scene) -> dict[Key, int]:
    outer = enumerate(scene.headers[:innermost(scene.headers)])
    return {(number, "ip_id_behavior_outer"):
            RANDOM if scene.bits(start + 4, start + 6).value
            or scene.chance.random() < 0.2 else ZERO
            for number, (method, start, _) in outer if method == "ipv4"}


def _fitting_behavior(scene: Scene, context: Context) -> int:
    """A sequential one if the innermost IP-ID has just moved like that."""
    number = innermost(scene.headers)
    at, before = scene.headers[number].start + 4, context.get((number, "ip_id"))
    if before:
        for behavior, octet in (SEQUENTIAL, 1), (SEQUENTIAL_SWAPPED, 0):
            if 0 < scene.packet[at + octet] - before.to_bytes()[octet] < 8:
                return behavior
    return RANDOM


def choose_controls(scene: Scene, base: Context, own: Context,
                    first_try: bool) -> dict[Key, int]:
    """Most stay as they were, so that the small formats get their turn.

    The frame builds on the base context, and replaces its CID's own.
    """
    chance, transport = scene.chance, scene.profile.transport
    controls = {} if scene.kind is Kind.CO else _outer_behaviors(scene)

    def choose(name: str, odds: float, value: int) -> None:
        key = GLOBAL, name
        keep = key in base and chance.random() >= odds
        controls[key] = base[key].value if keep else value

    if "rtp" not in transport and "esp" not in transport:
        controls[_MSN] = ((own[_MSN].value + 1) % 2**16 if _MSN in own
                          else chance.getrandbits(16))
    if scene.profile is TCP:
        step = _step(scene, base, "ack_number", 8)
        choose("ack_stride", 0.2 if step else 0, step % 2**16)
    else:
        choose("reorder_ratio", 0.05, chance.randrange(4))
    if "rtp" in transport:
        if chance.random() < 0.04:
            choose("ts_stride", 1, chance.choice(_ODD_STRIDES))
        else:
            choose("ts_stride", 0.25, _step(scene, base, "timestamp", 4))
        choose("time_stride", 0.05,
               chance.choice((0, 0, scene.milliseconds_since_last)))
    if first_try and chance.random() < 0.9:
        controls |= {key: base[key].value for key in _BEHAVIORS if key in base}
        if chance.random() < 0.15:
            controls[INNERMOST_BEHAVIOR] = _fitting_behavior(scene, base)
    return controls
