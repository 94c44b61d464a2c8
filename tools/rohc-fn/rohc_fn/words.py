# SPDX-License-Identifier: GPL-2.0
"""Reads those of rohcctl's words that say how a stream is to be parsed."""
from pathlib import Path
from typing import Sequence

from .errors import InputError
from .profiles.channel import Channel

_V2 = {"rtp": 1, "udp": 2, "esp": 3, "ip": 4, "rtp-udplite": 7, "udplite": 8}
_PROFILES = {"uncompressed": 0, "tcp": 6,
             **{name: 0x100 + low for name, low in _V2.items()},
             **{f"v1-{name}": low for name, low in _V2.items()}}
# These steer a compressor only, so one set of words serves both tools.
_IGNORED = ("feedback", "repetitions", "refresh-packets", "refresh-ms",
            "reorder", "rtp-ports", "mrru", "mode", "clock-resolution",
            "compat", "announce", "fallback")
_LARGEST_CID = 16383


def _number(word: str, text: str, largest: int) -> int:
    try:
        value = int(text, 16 if text.lower().startswith("0x") else 10)
    except ValueError:
        value = -1
    if not 0 <= value <= largest:
        raise InputError(f"{word}: cannot be {text!r}")
    return value


def channel_from(rfc_dir: Path, words: Sequence[str]) -> Channel:
    if len(words) % 2:
        raise InputError(f"{words[-1]}: needs a value")
    channel = Channel(rfc_dir)
    for word, value in zip(words[::2], words[1::2]):
        if word == "max-cid":
            channel.max_cid = _number(word, value, _LARGEST_CID)
        elif word == "profiles":
            channel.profiles = tuple(
                _PROFILES[name] if name in _PROFILES
                else _number(word, name, 0xFFFF) for name in value.lower().split(","))
        elif (word, value) == ("compat", "rfc4996"):
            raise InputError("compat rfc4996: only RFC 6846 is evaluated")
        elif word not in _IGNORED and (word, value) != ("scheme", "rohc"):
            raise InputError(f"{word} {value}: not a setting of ROHC")
    return channel
