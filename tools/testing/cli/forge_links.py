# SPDX-License-Identifier: GPL-2.0
"""Every link type that rohcctl reads, as a function that frames an IP packet."""
import struct
import zlib

from forge import MAC_A, MAC_B, ethernet, ethertype

MACS = MAC_B + MAC_A
QOS, TO_DS, FROM_DS, RETRY, PROTECTED, ORDER = 0x80, 0x100, 0x200, 0x800, 0x4000, 0x8000


def snap(p):
    return b"\xaa\xaa\3\0\0\0" + ethertype(p) + p


def ppp(p):
    return (b"\0\x57" if p[0] >> 4 == 6 else b"\0\x21") + p


def pppoe(p):
    return b"\x11\0\0\1" + struct.pack("!H", len(p) + 2) + ppp(p)


def labels(count):
    return b"\0\1\0\x40" * (count - 1) + b"\0\2\1\x40"


def cooked(body, kind=4, hardware=1, protocol=None):
    return struct.pack("!HHH8s", kind, hardware, 6, MAC_A) + (protocol or ethertype(body)) + body


def cooked2(p, kind=4, interface=2):
    return ethertype(p) + struct.pack("!HIHBB8s", 0, interface, 1, kind, 6, MAC_A) + p


def wifi(body, control=TO_DS, extra=b"", macs=MACS, sequence=0):
    return struct.pack("<HH", 8 | control, 0) + macs + MAC_B + struct.pack("<H", sequence) + extra + body


def a_msdu(packets):
    parts = [MACS + struct.pack("!H", len(snap(p))) + snap(p) for p in packets]
    return b"".join(part + bytes(-len(part) % 4) for part in parts[:-1]) + parts[-1]


def with_fcs(frame):
    return frame + struct.pack("<I", zlib.crc32(frame))


def radiotap(frame, flags=0):
    """With a second word of present bits, so that the timer needs padding."""
    return struct.pack("<HHII4xQB", 0, 25, 0xA0000003, 0, 0xFFFFFFFFFFFFFFFF, flags) + frame


def prism(order):
    return struct.pack(order + "II136x", 0x44, 144)


def ax25(body, digipeaters=0, control=b"\3", calls=(b"FAR   ", b"NEAR  ")):
    calls = [*calls] + [b"RELAY "] * digipeaters
    return b"".join(bytes(2 * c for c in call) + bytes([0x62 + (n == len(calls) - 1)])
                    for n, call in enumerate(calls)) + control + b"\xcc" + body


def nflog(p, order):
    return bytes([2 if p[0] >> 4 == 4 else 10, 0, 0, 0]) + struct.pack(order + "HH", 6, 10) + b"x\0\0\0" + \
        struct.pack(order + "HH", 4 + len(p), 9) + p + bytes(-len(p) % 4)


AVS = struct.pack("!II56x", 0x80211001, 64)
LINKS = {
    "ethernet with fcs": (1, lambda p: with_fcs(ethernet(p))),
    "three vlans": (1, lambda p: MACS + b"\x91\0\0\1\x88\xa8\0\2\x81\0\0\3" + ethertype(p) + p),
    "llc snap": (1, lambda p: MACS + struct.pack("!H", len(p) + 8) + snap(p)),
    "llc snap in a vlan": (1, lambda p: MACS + b"\x81\0\0\3" + struct.pack("!H", len(p) + 8) + snap(p)),
    "mpls": (1, lambda p: MACS + b"\x88\x47" + labels(1) + p),
    "mpls stack in a vlan": (1, lambda p: MACS + b"\x81\0\0\3\x88\x48" + labels(4) + p),
    "pseudowire": (1, lambda p: MACS + b"\x88\x47" + labels(2) + bytes(4) + ethernet(p)),
    "pseudowire without control word": (1, lambda p: MACS + b"\x88\x47" + labels(2) + ethernet(p)),
    "provider backbone": (1, lambda p: MACS + b"\x88\xe7\0\0\0\1" + ethernet(p)),
    "dsa": (284, lambda p: MACS + b"\x40\x08\0\0" + ethertype(p) + p),
    "edsa": (285, lambda p: MACS + b"\xda\xda\0\0\x40\x08\0\0" + ethertype(p) + p),
    "pppoe in a vlan": (1, lambda p: MACS + b"\x81\0\0\3\x88\x64" + pppoe(p)),
    "bare pppoe": (51, pppoe),
    "ppp with a short protocol": (9, lambda p: ppp(p)[1:]),
    "mpls in ppp": (9, lambda p: b"\xff\3\2\x81" + labels(2) + p),
    "multilink": (9, lambda p: b"\xff\3\0\x3d\xc0\0\0\1" + ppp(p)),
    "ppp with direction": (204, lambda p: b"\1\xff\3" + ppp(p)),
    "pppd": (166, lambda p: b"\1\3" + ppp(p)),
    "cisco hdlc": (104, lambda p: b"\x0f\0" + ethertype(p) + p),
    "cisco hdlc as ppp": (50, lambda p: b"\x0f\0" + ethertype(p) + p),
    "cisco hdlc with direction": (205, lambda p: b"\1\x0f\0" + ethertype(p) + p),
    "mpls in cisco hdlc": (104, lambda p: b"\x0f\0\x88\x47" + labels(1) + p),
    "slip": (8, lambda p: b"\1" + p[:15] + p),
    "slip without compression header": (8, lambda p: b"\1" + p),
    "ax.25": (3, ax25),
    "kiss with eight digipeaters": (202, lambda p: b"\x10" + ax25(p, 8)),
    "ax.25 connected": (3, lambda p: ax25(p, 1, b"\xcc")),
    "ax.25 modulo 128": (3, lambda p: ax25(p, 0, b"\x02\x08")),
    "cooked llc": (113, lambda p: cooked(snap(p), protocol=b"\0\4")),
    "cooked vlan": (113, lambda p: cooked(b"\0\3" + ethertype(p) + p, protocol=b"\x81\0")),
    "cooked kiss": (113, lambda p: cooked(b"\0" + ax25(p), hardware=3, protocol=b"\0\2")),
    "cooked 2": (276, cooked2),
    "802.11": (105, lambda p: wifi(snap(p))),
    "802.11 ad hoc": (105, lambda p: wifi(snap(p), 0)),
    "802.11 qos with fcs": (105, lambda p: with_fcs(wifi(snap(p), TO_DS | QOS, bytes(2)))),
    "802.11 ht control": (105, lambda p: wifi(snap(p), TO_DS | QOS | ORDER, bytes(6))),
    "802.11 four addresses": (105, lambda p: wifi(snap(p), TO_DS | FROM_DS | QOS, MAC_A + bytes(2))),
    "802.11 mesh": (105, lambda p: wifi(b"\1\x1f\0\0\0\0" + MAC_A + snap(p), TO_DS | FROM_DS | QOS, MAC_A + b"\0\1")),
    "802.11 decrypted": (105, lambda p: wifi(b"\1\0\0\x20\0\0\0\0" + snap(p) + bytes(8), TO_DS | PROTECTED)),
    "802.11 padded unsaid": (105, lambda p: wifi(snap(p), TO_DS | QOS, bytes(4))),
    "radiotap": (127, lambda p: b"\0\0\x08\0\0\0\0\0" + wifi(snap(p))),
    "radiotap padded with fcs": (127, lambda p: radiotap(with_fcs(wifi(snap(p), TO_DS | QOS, bytes(4))), 0x30)),
    "a-msdu of one": (127, lambda p: radiotap(wifi(a_msdu([p]), TO_DS | QOS, b"\x80\0"))),
    "prism": (119, lambda p: prism("<") + wifi(snap(p))),
    "big-endian prism": (119, lambda p: prism(">") + wifi(snap(p))),
    "avs as prism": (119, lambda p: AVS + wifi(snap(p))),
    "avs": (163, lambda p: AVS + wifi(snap(p))),
    "ppi": (192, lambda p: struct.pack("<HHIHH20x", 0, 32, 105, 2, 20) + wifi(snap(p))),
    "ppi ethernet": (192, lambda p: struct.pack("<HHI", 0, 8, 1) + ethernet(p)),
    "frame relay": (107, lambda p: b"\x18\x41\3" + (b"\x8e" if p[0] >> 4 == 6 else b"\xcc") + p),
    "frame relay snap": (107, lambda p: b"\x18\x41\3\0\x80" + snap(p)[3:]),
    "cisco frame relay": (107, lambda p: b"\x18\x41" + ethertype(p) + p),
    "fddi": (10, lambda p: b"\x50" + MACS + snap(p)),
    "atm": (100, snap),
    "bridged atm": (100, lambda p: b"\xaa\xaa\3\0\x80\xc2\0\7\0\0" + ethernet(p)),
    "classical ip": (106, snap),
    "nflog": (239, lambda p: nflog(p, "<")),
    "big-endian nflog": (239, lambda p: nflog(p, ">")),
    "pflog": (117, lambda p: b"\x3d" + bytes(63) + p),
    "pktap": (258, lambda p: struct.pack("<III96x", 108, 1, 1) + ethernet(p)),
}
