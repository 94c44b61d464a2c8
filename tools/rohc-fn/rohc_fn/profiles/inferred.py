# SPDX-License-Identifier: GPL-2.0
"""Plug-ins for fields that follow from others (RFC 6846 6.4, 5225 6.6)."""
from typing import Callable, Sequence

from ..solver.context import previous
from ..solver.crc import crc
from ..solver.layout import read
from ..solver.library import Native, lsb_from, send
from ..solver.state import GLOBAL, Bits, Field, Key, State
from .packet import Header
from .profile import innermost
from .scene import scene_of

SEQUENTIAL, SEQUENTIAL_SWAPPED, RANDOM, ZERO = range(4)
INNERMOST_BEHAVIOR = GLOBAL, "ip_id_behavior_innermost"


def derived(state: State, field: Field, _: Sequence[int]) -> bool:
    state.bind_length(field.c, 0, field)
    return True


def _infer(state: State, field: Field, value: int, length: int) -> bool:
    state.bind_bits(field.u, value, length, field, "inferred UVALUE")
    return True


def _from_header(rule: Callable[[bytes, Header], int]) -> Native:
    """A field that the packet and the place of its own header give."""
    def method(state: State, field: Field, arguments: Sequence[int]) -> bool:
        scene = scene_of(state)
        assert field.key and isinstance(field.key[0], int)
        return derived(state, field, arguments) and _infer(
            state, field, rule(scene.packet, scene.headers[field.key[0]]), 16)
    return method


def _checksum_at(offset: int) -> Native:
    def rule(packet: bytes, header: Header) -> int:
        total = sum(int.from_bytes(packet[at:at + 2], "big")
                    for at in range(header.start, header.end, 2)
                    if at != header.start + offset)
        while total >> 16:
            total = (total >> 16) + (total & 0xFFFF)
        return total ^ 0xFFFF
    return _from_header(rule)


def _control(state: State, name: str) -> int | None:
    return state.values[state.stored_field((GLOBAL, name)).u]


def _msn_step(state: State) -> int | None:
    msn = state.stored_field((GLOBAL, "msn"))
    now, before = state.values[msn.u], previous(state, msn)
    if now is None or before is None:
        return None
    return (now - before.value + 0x8000) % 0x10000 - 0x8000


def scaled_field(state: State, field: Field, arguments: Sequence[int]) -> bool:
    derived(state, field, arguments)
    step, stride = _msn_step(state), _control(state, "ts_stride")
    before = previous(state, field)
    if step is None or stride is None or before is None:
        return False
    return _infer(state, field, before.value + step * stride, before.length)


def sequential_ip_id(state: State, field: Field,
                     arguments: Sequence[int]) -> bool:
    derived(state, field, arguments)
    behavior = _control(state, "ip_id_behavior_innermost")
    if behavior not in (SEQUENTIAL, SEQUENTIAL_SWAPPED):
        return behavior is not None
    step, before = _msn_step(state), previous(state, field)
    if step is None or before is None:
        return False

    def in_order(value: int) -> int:
        value %= 0x10000
        return value if behavior == SEQUENTIAL else value % 256 << 8 | value >> 8

    return _infer(state, field, in_order(in_order(before.value) + step), 16)


def timer_based_lsb(state: State, field: Field,
                    arguments: Sequence[int]) -> bool:
    stride, width, offset = (state.values[each] for each in arguments)
    before = previous(state, field)
    if not stride or width is None or offset is None or before is None:
        return False
    advanced = before.value + scene_of(state).milliseconds_since_last // stride
    return lsb_from(state, field, Bits(advanced, before.length), width, offset)


def _protected_controls(state: State) -> list[tuple[Key, int]]:
    """The fields under the control CRC, and the octets that each fills."""
    scene = scene_of(state)
    transport = scene.profile.transport
    sizes = {"reorder_ratio": 1}
    if "rtp" in transport:
        sizes |= {"ts_stride": 4, "time_stride": 4}
    elif "esp" not in transport:
        sizes["msn"] = 2
    if "udp_lite" in transport:
        sizes["coverage_behavior"] = 1
    fields: list[tuple[Key, int]] = [((GLOBAL, name), size)
                                     for name, size in sizes.items()]
    # Erratum 2703: IPv6 headers add nothing.
    for number, header in enumerate(scene.headers):
        if header.method == "ipv4" and number == innermost(scene.headers):
            fields.append((INNERMOST_BEHAVIOR, 1))
        elif header.method == "ipv4":
            fields.append(((number, "ip_id_behavior_outer"), 1))
    return fields


def control_crc3(state: State, field: Field, _: Sequence[int]) -> bool:
    read(state, field, 3)
    data = b""
    for key, size in _protected_controls(state):
        if (bits := state.bits(state.stored_field(key).u)) is None:
            return False
        data += bits.value.to_bytes(size, "big")
    return send(state, field, Bits(crc(3, 6, 7, Bits.from_bytes(data)), 3))


def ir_crc(state: State, field: Field, _: Sequence[int]) -> bool:
    """Holds the place of the CRC-8, which framing.py computes."""
    if state.wire is None:
        return send(state, field, Bits(0, 8))
    return read(state, field, 8) is not None


_rest_of_packet = _from_header(lambda packet, own: len(packet) - own.start)

PLUGINS: dict[str, Native] = {
    "derived": derived,
    "baseheader_outer_headers": derived,
    "baseheader_extension_headers": derived,
    "inferred_ip_v4_header_checksum": _checksum_at(10),
    "inferred_mine_header_checksum": _checksum_at(2),
    # Erratum 1421: this is Total Length.
    "inferred_ip_v4_length": _rest_of_packet,
    "inferred_udp_length": _rest_of_packet,
    "inferred_ip_v6_length": _from_header(
        lambda packet, own: len(packet) - own.end),
    "inferred_offset": _from_header(lambda _, own: (own.end - own.start) // 4),
    "inferred_scaled_field": scaled_field,
    "inferred_sequential_ip_id": sequential_ip_id,
    "timer_based_lsb": timer_based_lsb,
    "control_crc3_encoding": control_crc3,
    "ir_crc": ir_crc,
}
