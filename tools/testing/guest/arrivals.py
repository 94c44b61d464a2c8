# SPDX-License-Identifier: GPL-2.0
"""Tells whether the kernel has handed a device's frames on in another order than they came."""
import mmap
import socket
import struct

SOL_PACKET, PACKET_RX_RING, PACKET_VERSION, PACKET_IGNORE_OUTGOING, TPACKET_V2 = 263, 5, 10, 23, 1
SO_TIMESTAMPNS, ETH_P_ALL = 35, 3
SLOT, SLOTS, BLOCK = 128, 4096, 4096
# The status, seconds and nanoseconds of struct tpacket2_hdr.
STAMP = struct.Struct("I12xII")


class Arrivals:
    """PPP and SLIP queue a frame on whichever CPU read it, so one CPU's frames can pass the other's.

    The kernel stamps a frame before it queues it, and a tap sees it afterwards. This tap has
    a ring, since a plain one would clone each frame and so change the path under test.
    """

    def __init__(self, host, dev):
        self.tap = host.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
        self.tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.tap.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        self.tap.setsockopt(SOL_PACKET, PACKET_VERSION, TPACKET_V2)
        self.tap.setsockopt(SOL_PACKET, PACKET_RX_RING, struct.pack("4I", BLOCK, SLOT * SLOTS // BLOCK, SLOT, SLOTS))
        self.ring = mmap.mmap(self.tap.fileno(), SLOT * SLOTS)
        self.tap.bind((dev, ETH_P_ALL))

    def out_of_place(self):
        """How many of the first SLOTS frames stand elsewhere than in the order of their stamps."""
        slots = (STAMP.unpack_from(self.ring, n * SLOT) for n in range(SLOTS))
        stamps = [stamp for filled, *stamp in slots if filled]
        return sum(seen != due for seen, due in zip(stamps, sorted(stamps)))

    def close(self):
        self.ring.close()
        self.tap.close()
