# SPDX-License-Identifier: GPL-2.0
"""What both ends of a channel hold: its settings and a context per CID."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..solver.state import Context, State
from .framing import LARGEST_SMALL_CID
from .profile import PROFILES, Profile
from .scene import Scene, scene_of

UNCOMPRESSED = 0x0000


class Stored(NamedTuple):
    """A CID's context. It has no profile if that is the uncompressed one."""
    profile: Profile | None
    methods: tuple[str, ...] = ()
    context: Context = {}
    microseconds: int = 0


def methods_of(scene: Scene) -> tuple[str, ...]:
    return tuple(header.method for header in scene.headers)


@dataclass
class Channel:
    rfc_dir: Path
    max_cid: int = LARGEST_SMALL_CID
    profiles: tuple[int, ...] = tuple(PROFILES)
    contexts: dict[int, Stored] = field(default_factory=dict)

    @property
    def large_cids(self) -> bool:
        return self.max_cid > LARGEST_SMALL_CID

    def commit(self, cid: int, state: State, microseconds: int) -> None:
        scene = scene_of(state)
        self.contexts[cid] = Stored(scene.profile, methods_of(scene),
                                    state.next_context(), microseconds)


def formats_of(state: State) -> set[str]:
    """The formats that a solution uses, each as method.format."""
    return {use.format for use in state.uses if "." in use.format}
